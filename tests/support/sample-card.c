#include "tests/support/sample-card.h"

#include "base/time.h"
#include "layout/original.h"
#include "tests/support/support.h"

/* The reports' fields are not const, as the library owns and frees real ones. */
#define TEXT(literal) ((char[]){ literal })
#define ISSUER "CN=ҰЛТТЫҚ КУӘЛАНДЫРУШЫ ОРТАЛЫҚ (GOST) SAMPLE,C=KZ"

static const DdcCertificateInfo signer = {
  .name = TEXT ("ҮЛГІЕВА ӘСЕМ ҚАЙРАТҚЫЗЫ"),
  .iin = TEXT ("123456789011"),
  .organization = TEXT ("ТОО \"ҮЛГІ\""),
  .bin = TEXT ("123456789021"),
  .subject = TEXT ("GN=ҚАЙРАТҚЫЗЫ,OU=BIN123456789021,O=ТОО \\\"ҮЛГІ\\\",C=KZ,"
                   "serialNumber=IIN123456789011,SN=ҮЛГІЕВА,CN=ҮЛГІЕВА ӘСЕМ"),
  .issuer = TEXT (ISSUER),
  .serial = TEXT ("1a2b3c4d5e6f708192a3b4c5d6e7f8091a2b3c4d"),
  .key_usage = DDC_KEY_USAGE_DIGITAL_SIGNATURE | DDC_KEY_USAGE_NON_REPUDIATION,
  .extended_key_usages = (char *[]){ TEXT ("1.3.6.1.5.5.7.3.4"), TEXT ("1.2.398.3.3.4.1.2"),
                                     TEXT ("1.2.398.3.3.4.1.2.1"), TEXT ("2.999.7"), NULL },
  .policies = (char *[]){ TEXT ("1.2.398.3.3.2.1"), NULL },
};

static const DdcCertificateInfo service = {
  .subject = TEXT ("O=SAMPLE SERVICES,C=KZ,CN=SAMPLE RESPONDER"),
  .issuer = TEXT (ISSUER),
  .serial = TEXT ("5e41ce005e41ce005e41ce005e41ce005e41ce00"),
};

static GBytes *
random_bytes (guint seed, gsize size)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (seed);
  guint8 *data = g_malloc (size);
  for (gsize i = 0; i < size; i++)
    data[i] = (guint8)g_rand_int (random);
  return g_bytes_new_take (data, size);
}

static void
fill_signature (SampleSignature *signature, DdcTime time)
{
  static char nothing[] = "";
  signature->signer = signer;
  signature->signer.not_before = ddc_time_parse ("2024-01-15T00:00:00Z");
  signature->signer.not_after = ddc_time_parse ("2027-01-15T00:00:00Z");
  signature->service = service;
  signature->stamp = (DdcStampReport){ .time = time, .authority = &signature->service };
  signature->proof = (DdcProofReport){ DDC_PROOF_OCSP, DDC_CERT_GOOD, time + DDC_SECOND,
                                       DDC_TIME_NONE, &signature->service };
  signature->revocation = (DdcRevocationReport){ .proof = &signature->proof };
  signature->report = (DdcSignatureReport){
    .reason = nothing,
    .time = time,
    .signer = &signature->signer,
    .anchor_kind = DDC_ANCHOR_ACCREDITED,
    .revocation = &signature->revocation,
    .proving_stamp = &signature->stamp,
  };
}

SampleCard *
sample_card_new (guint n_signatures, gsize signature_size)
{
  const char *text = "Sample agreement";
  SampleCard *card = g_new0 (SampleCard, 1);
  card->name = "Шарт №1.pdf";
  card->original = ddc_layout_text (text, strlen (text), 1, NULL);
  card->config = ddc_config_new ();
  card->time = ddc_time_parse ("2026-03-02T10:00:00Z");
  card->signatures = g_new0 (SampleSignature, n_signatures);
  card->n_signatures = n_signatures;
  card->warnings = g_ptr_array_new_with_free_func (g_free);
  for (guint i = 0; i < n_signatures; i++)
    {
      card->signatures[i].bytes = random_bytes (i, signature_size);
      fill_signature (&card->signatures[i], card->time - DDC_HOUR + i * DDC_MINUTE);
    }
  return card;
}

void
sample_card_free (SampleCard *card)
{
  for (guint i = 0; i < card->n_signatures; i++)
    g_bytes_unref (card->signatures[i].bytes);
  g_free (card->signatures);
  g_bytes_unref (card->original);
  ddc_config_unref (card->config);
  g_ptr_array_unref (card->warnings);
  g_free (card);
}

void
sample_card_set_original (SampleCard *card, GBytes *original)
{
  g_assert_nonnull (original);
  g_bytes_unref (card->original);
  card->original = original;
}

gboolean
sample_card_try (SampleCard *card, const char *path, GError **error)
{
  g_autofree DdcCardSignature *signatures = g_new (DdcCardSignature, card->n_signatures);
  for (guint i = 0; i < card->n_signatures; i++)
    signatures[i] = (DdcCardSignature){ card->signatures[i].bytes, &card->signatures[i].report };
  g_autoptr (DdcContent) original = ddc_content_new (card->original);
  g_autoptr (DdcPdfPages) pages = ddc_pdf_pages_new (original, NULL, NULL);
  DdcVisual visual = { pages, pages != NULL ? DDC_GAP_NONE : DDC_GAP_UNKNOWN_TYPE };

  const DdcCardParts parts = { original,       card->name,   "application/pdf",
                               &visual,        signatures,   card->n_signatures,
                               &card->options, card->config, card->time };
  g_autoptr (DdcOutput) output = ddc_output_new (path, DDC_WRITE_REPLACE, error);
  return output != NULL && ddc_card_assemble (&parts, output, card->warnings, error)
         && ddc_output_commit (output, error);
}

void
sample_card_write (SampleCard *card, const char *path)
{
  g_autoptr (GError) error = NULL;
  sample_card_try (card, path, &error);
  g_assert_no_error (error);
}

char *
sample_pdf_text (const char *path, guint page)
{
  g_autofree char *number = g_strdup_printf ("%u", page);
  g_autofree char *text = NULL;
  g_assert_cmpint (
    test_run (&text, "pdftotext", "-raw", "-f", number, "-l", number, path, "-", NULL), ==, 0);
  GString *result = g_string_new (NULL);
  for (const char *at = text; *at != '\0'; at = g_utf8_next_char (at))
    if (!g_unichar_isspace (g_utf8_get_char (at)))
      g_string_append_unichar (result, g_utf8_get_char (at));
    else if (result->len > 0 && result->str[result->len - 1] != ' ')
      g_string_append_c (result, ' ');
  return g_string_free (result, FALSE);
}

void
sample_run_script (const char *script, const char *first, const char *second, const char *third)
{
  g_autofree char *path =
    g_build_filename (g_getenv ("DDC_TEST_SOURCE"), "tests", "card", script, NULL);
  g_autofree char *output = NULL;
  if (test_run (&output, "/usr/bin/python3", path, first, second, third, NULL) != 0)
    g_error ("%s: %s", script, output);
}
