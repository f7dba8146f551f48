/* QR payloads, and getting a signature back from paper. */

#include "card/qr.h"
#include "card/recover.h"
#include "tests/support/sample-card.h"
#include "tests/support/support.h"

#define SIZE 5500
#define CODES 8

static GPtrArray *
pack (GBytes *signature, guint sign_id)
{
  g_autofree char **list = ddc_qr_pack (signature, sign_id, 0, 100, NULL);
  GPtrArray *texts = g_ptr_array_new_with_free_func (g_free);
  for (guint i = 0; list[i] != NULL; i++)
    g_ptr_array_add (texts, list[i]);
  return texts;
}

static void
replace_in (GPtrArray *texts, const char *old, const char *new)
{
  for (guint i = 0; i < texts->len; i++)
    {
      GString *text = g_string_new (texts->pdata[i]);
      g_string_replace (text, old, new, 1);
      g_free (texts->pdata[i]);
      texts->pdata[i] = g_string_free (text, FALSE);
    }
}

static void
assert_recovered (const GPtrArray *found, guint index, const char *file_name, GBytes *signature)
{
  const DdcRecovered *recovered = found->pdata[index];
  g_assert_cmpstr (recovered->problem, ==, "");
  g_assert_cmpstr (recovered->file_name, ==, file_name);
  g_assert_true (g_bytes_equal (recovered->signature, signature));
}

static void
assert_problem (const GPtrArray *texts, const char *words)
{
  g_autoptr (GPtrArray) found = ddc_card_recover_texts (texts);
  g_assert_cmpuint (found->len, ==, 1);
  const DdcRecovered *recovered = found->pdata[0];
  g_assert_null (recovered->signature);
  test_assert_contains (recovered->problem, words);
}

/* 997 bytes fit; less the 42 of the estimate and the 10 reserved, that leaves 945 for data. */
static void
test_payloads (void)
{
  static const char *const script =
    "import base64, io, json, sys, zipfile\n"
    "codes = [json.loads(line) for line in open('codes')]\n"
    "assert [(c['signId'], c['total'], c['index']) for c in codes] == "
    "[(9, 8, i) for i in range(1, 9)]\n"
    "assert {len(c['data']) for c in codes[:-1]} == {945}\n"
    "z = zipfile.ZipFile(io.BytesIO(base64.b64decode(''.join(c['data'] for c in codes))))\n"
    "assert z.getinfo('9.cms').compress_type == zipfile.ZIP_DEFLATED\n"
    "assert z.read('9.cms') == open('signature', 'rb').read()\n";
  g_autoptr (SampleCard) card = sample_card_new (1, SIZE);
  g_auto (GStrv) texts = ddc_qr_pack (card->signatures[0].bytes, 9, card->time, CODES, NULL);
  g_autofree char *lines = g_strjoinv ("\n", texts);
  g_autoptr (GBytes) file = test_bytes (lines);
  test_write ("codes", file);
  test_write ("signature", card->signatures[0].bytes);
  g_autofree char *output = NULL;
  test_run (&output, "/usr/bin/python3", "-c", script, NULL);
  g_assert_cmpstr (output, ==, "");

  g_auto (GStrv) none = ddc_qr_pack (card->signatures[0].bytes, 9, card->time, CODES - 1, NULL);
  g_assert_null (none[0]);
}

static void
test_any_order (void)
{
  g_autoptr (SampleCard) card = sample_card_new (2, SIZE);
  g_autoptr (GPtrArray) texts = pack (card->signatures[0].bytes, 10);
  g_ptr_array_extend_and_steal (texts, pack (card->signatures[1].bytes, 2));
  g_ptr_array_add (texts, g_ptr_array_steal_index (texts, 1));
  g_ptr_array_add (texts, g_strdup (texts->pdata[3]));
  g_ptr_array_add (texts, g_strdup ("https://example.org/"));
  g_ptr_array_add (texts, g_strdup ("{\"signId\":2,\"total\":8,\"index\":9,\"data\":\"\"}"));
  g_ptr_array_add (texts,
                   g_strdup ("{\"signId\":3,\"total\":4000000000,\"index\":1,\"data\":\"\"}"));
  g_autoptr (GPtrArray) found = ddc_card_recover_texts (texts);
  g_assert_cmpuint (found->len, ==, 2);
  assert_recovered (found, 0, "2.cms", card->signatures[1].bytes);
  assert_recovered (found, 1, "10.cms", card->signatures[0].bytes);
}

static void
test_missing_codes (void)
{
  g_autoptr (SampleCard) card = sample_card_new (1, SIZE);
  g_autoptr (GPtrArray) texts = pack (card->signatures[0].bytes, 1);
  g_ptr_array_remove_range (texts, 4, 3);
  g_ptr_array_remove_index (texts, 1);
  assert_problem (texts, "Of the 8 QR codes of signature 1, these were not read: 2, 5-7.");
}

static void
test_two_cards (void)
{
  g_autoptr (SampleCard) card = sample_card_new (2, SIZE);
  g_autoptr (GPtrArray) texts = pack (card->signatures[0].bytes, 1);
  g_autoptr (GPtrArray) others = pack (card->signatures[1].bytes, 1);
  g_ptr_array_add (texts, g_strdup (others->pdata[3]));
  assert_problem (texts, "do not fit together");
  g_ptr_array_remove_index (texts, 3);
  assert_problem (texts, "do not fit together");
}

static void
test_foreign_codes (void)
{
  g_autoptr (SampleCard) card = sample_card_new (2, 1000);
  g_autoptr (GPtrArray) texts = pack (card->signatures[0].bytes, 1);
  g_ptr_array_extend_and_steal (texts, pack (card->signatures[1].bytes, 2));
  replace_in (texts, "\"signId\":1", "\"signId\": \"../a\", \"more\": []");
  replace_in (texts, "\"signId\":2", "\"signId\": \"/./A\"");
  replace_in (texts, "\"index\":1", "\"index\":0");
  replace_in (texts, "\"index\":2", "\"index\":1");
  g_autoptr (GPtrArray) found = ddc_card_recover_texts (texts);
  assert_recovered (found, 0, "___a.cms", card->signatures[0].bytes);
  assert_recovered (found, 1, "___A-2.cms", card->signatures[1].bytes);
}

/* Leaves the signature's page in "page.pgm". Its long texts make the codes as small as they get. */
static SampleCard *
print_card (void)
{
  SampleCard *card = sample_card_new (1, SIZE);
  static char organization[] =
    "ТОВАРИЩЕСТВО С ОГРАНИЧЕННОЙ ОТВЕТСТВЕННОСТЬЮ «ҮЛГІ», ФИЛИАЛ В ГОРОДЕ "
    "АСТАНЕ, ОТДЕЛ ИСПЫТАНИЙ ПЕЧАТНЫХ КАРТОЧЕК И ВОССТАНОВЛЕНИЯ ПОДПИСЕЙ ПО БУМАЖНЫМ КОПИЯМ";
  card->options.language = DDC_CARD_LANGUAGE_KK_RU;
  card->signatures[0].signer.organization = organization;
  sample_card_write (card, "card.pdf");
  g_autofree char *last = NULL;
  g_assert_cmpint (test_run (&last, "qpdf", "--show-npages", "card.pdf", NULL), ==, 0);
  g_autofree char *text =
    sample_pdf_text ("card.pdf", (guint)g_ascii_strtoull (g_strchomp (last), NULL, 10));
  test_assert_contains (text, "(OCSP)");
  test_assert_contains (text, "8 / 8");
  if (!g_file_test ("page.pgm", G_FILE_TEST_EXISTS))
    g_assert_cmpint (test_run (NULL, "pdftoppm", "-gray", "-r", "300", "-f", last, "-singlefile",
                               "card.pdf", "page", NULL),
                     ==, 0);
  return card;
}

static void
assert_scans_give (const SampleCard *card, const char *const *paths)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (GPtrArray) found = ddc_card_recover (paths, card->warnings, NULL, &error);
  g_assert_no_error (error);
  g_assert_cmpuint (card->warnings->len, ==, 0);
  g_assert_cmpuint (found->len, ==, 1);
  assert_recovered (found, 0, "1.cms", card->signatures[0].bytes);
}

typedef struct
{
  const char *test;
  const char *file;
  const char *dpi_and_degrees;
} Scan;

static const Scan scans[] = {
  { "/recovery/reads-a-skewed-noisy-scan-at-300-dpi", "scan.jpg", "300 1.5" },
  { "/recovery/reads-a-skewed-noisy-scan-at-200-dpi", "scan.jpg", "200 -1.5" },
  { "/recovery/reads-a-pdf-of-a-page-upside-down", "scan.pdf", "200 181.5" },
};

static void
test_scan (gconstpointer data)
{
  const Scan *scan = data;
  g_autoptr (SampleCard) card = print_card ();
  sample_run_script ("spoil-page.py", "page.pgm", scan->file, scan->dpi_and_degrees);
  assert_scans_give (card, (const char *[]){ scan->file, NULL });
}

static void
test_several_files (void)
{
  static const char *const script = "from PIL import Image\n"
                                    "page = Image.open('page.pgm').crop((0, 1700, 2480, 3400))\n"
                                    "page.crop((0, 0, 1380, 1700)).save('left.png')\n"
                                    "page.crop((1340, 0, 2480, 1700)).save('-right.tif')\n";
  g_autoptr (SampleCard) card = print_card ();
  g_assert_cmpint (test_run (NULL, "/usr/bin/python3", "-c", script, NULL), ==, 0);
  assert_scans_give (card, (const char *[]){ "-right.tif", "left.png", NULL });
}

static void
test_unscanned_signature (void)
{
  g_autoptr (SampleCard) card = sample_card_new (3, 300);
  sample_card_write (card, "three.pdf");
  g_assert_cmpint (
    test_run (NULL, "qpdf", "--empty", "--pages", "three.pdf", "5,3", "--", "two.pdf", NULL), ==,
    0);
  g_autoptr (GPtrArray) found =
    ddc_card_recover ((const char *[]){ "two.pdf", NULL }, card->warnings, NULL, NULL);
  assert_recovered (found, 0, "1.cms", card->signatures[0].bytes);
  assert_recovered (found, 1, "3.cms", card->signatures[2].bytes);
  g_assert_cmpuint (card->warnings->len, ==, 1);
  test_assert_contains (card->warnings->pdata[0], "with these numbers: 2.");
}

static void
test_not_a_scan (void)
{
  g_autoptr (SampleCard) card = sample_card_new (1, SIZE);
  g_autoptr (GError) error = NULL;
  const char *const paths[] = { "input", NULL };
  test_write ("input", card->signatures[0].bytes);
  g_assert_null (ddc_card_recover (paths, card->warnings, NULL, &error));
  g_assert_error (error, DDC_ERROR, DDC_ERROR_INPUT);
  test_assert_contains (error->message, "input: It is not a scan");
  g_clear_error (&error);

  test_write ("input", card->original);
  g_assert_null (ddc_card_recover (paths, card->warnings, NULL, &error));
  test_assert_contains (error->message, "No QR code of a signature was read");
}

int
main (int argc, char **argv)
{
  test_init (&argc, &argv);
  g_test_add_func ("/recovery/payloads-follow-the-specification", test_payloads);
  g_test_add_func ("/recovery/takes-codes-in-any-order-among-others", test_any_order);
  g_test_add_func ("/recovery/names-missing-codes", test_missing_codes);
  g_test_add_func ("/recovery/never-mixes-two-cards", test_two_cards);
  g_test_add_func ("/recovery/keeps-a-foreign-sign-id-inside-the-folder", test_foreign_codes);
  for (gsize i = 0; i < G_N_ELEMENTS (scans); i++)
    g_test_add_data_func (scans[i].test, &scans[i], test_scan);
  g_test_add_func ("/recovery/joins-several-files", test_several_files);
  g_test_add_func ("/recovery/names-a-signature-that-was-not-scanned", test_unscanned_signature);
  g_test_add_func ("/recovery/refuses-what-holds-no-codes", test_not_a_scan);
  return g_test_run ();
}
