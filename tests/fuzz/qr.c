/* The texts of a card's QR codes, one on each line, or the archive that they carry. */
#include "tests/fuzz/target.h"

#include "base/bytes.h"
#include "base/time.h"
#include "card/qr.h"
#include "card/recover.h"

static gboolean
run_texts (GBytes *input)
{
  g_autofree char *text = g_strndup (g_bytes_get_data (input, NULL), g_bytes_get_size (input));
  g_auto (GStrv) lines = g_strsplit (text != NULL ? text : "", "\n", -1);
  g_autoptr (GPtrArray) texts = g_ptr_array_new ();
  for (gsize i = 0; lines[i] != NULL; i++)
    g_ptr_array_add (texts, lines[i]);

  g_autoptr (GPtrArray) signatures = ddc_card_recover_texts (texts);
  gboolean rebuilt = FALSE;
  for (guint i = 0; i < signatures->len; i++)
    {
      const DdcRecovered *recovered = signatures->pdata[i];
      g_assert_true (*recovered->file_name != '.' && strchr (recovered->file_name, '/') == NULL);
      g_assert_true ((recovered->signature == NULL) == (*recovered->problem != '\0'));
      rebuilt = rebuilt || recovered->signature != NULL;
    }
  return rebuilt;
}

static gboolean
run_qr (GBytes *input)
{
  g_autofree char *data = g_base64_encode (ddc_bytes_data (input), g_bytes_get_size (input));
  g_autoptr (GBytes) signature = ddc_qr_unpack (data, "1");
  return signature != NULL || run_texts (input);
}

static void
sample_qr (GPtrArray *samples)
{
  g_autoptr (DdcTestCa) ca = ddc_test_ca_new ("ecdsa");
  g_autoptr (GBytes) cms = DDC_TEST_STAMP (ca->tsa, .data = ca->user->der, .time = ddc_time_now ());
  g_auto (GStrv) texts = ddc_qr_pack (cms, 1, ddc_time_now (), 100, NULL);
  g_autofree char *lines = g_strjoinv ("\n", texts);
  g_ptr_array_add (samples, test_bytes (lines));

  g_autoptr (GString) data = g_string_new (NULL);
  for (gsize i = 0; texts[i] != NULL; i++)
    {
      g_autoptr (DdcQrPart) part = ddc_qr_part_parse (texts[i], strlen (texts[i]));
      g_string_append (data, part->data);
    }
  gsize size = 0;
  guint8 *archive = g_base64_decode (data->str, &size);
  g_ptr_array_add (samples, g_bytes_new_take (archive, size));
}

const FuzzTarget fuzz_qr = { "qr", run_qr, sample_qr };
