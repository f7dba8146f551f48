/* Real NCA material. Expected values come from the corpus manifest and from openssl. */
#include "base/bytes.h"
#include "parties.h"
#include "pki/pins.h"
#include "pki/timestamp.h"
#include "pki/tsp-response.h"

static DdcCertificate *
load (const char *name)
{
  g_autofree char *relative = g_strconcat ("corpus/kz/", name, NULL);
  g_autoptr (GBytes) der = test_shared_bytes (relative);
  g_assert_nonnull (der);
  DdcCertificate *certificate = ddc_certificate_new (der, NULL);
  g_assert_nonnull (certificate);
  return certificate;
}

/* Everything in the named folder; NULL, with the test skipped, without the corpus. */
static DdcEvidence *
load_pool (const char *name)
{
  g_autofree char *relative = g_strconcat ("corpus/kz/", name, NULL);
  g_autofree char *path = test_shared_path (relative);
  if (path == NULL)
    return NULL;
  DdcEvidence *pool = ddc_evidence_new ();
  g_assert_true (ddc_evidence_add_path (pool, path, NULL));
  return pool;
}

static void
check_signed_by (const char *name, const char *issuer_name)
{
  g_test_message ("%s under %s", name, issuer_name);
  g_autoptr (DdcEvidence) contents = load_pool (name);
  g_autoptr (DdcCertificate) issuer = load (issuer_name);
  g_autoptr (GError) error = NULL;
  if (g_str_has_prefix (name, "crl/"))
    ddc_crl_check_signer (ddc_evidence_crls (contents)->pdata[0], issuer, &error);
  else
    ddc_certificate_check_issuer (ddc_evidence_certificates (contents)->pdata[0], issuer, &error);
  g_assert_no_error (error);
}

static void
test_everything_verifies_under_its_issuer (void)
{
  g_autoptr (GBytes) manifest = test_shared_bytes ("corpus/kz/MANIFEST.tsv");
  if (manifest == NULL)
    return;
  g_autofree char *text =
    g_strndup ((const char *)ddc_bytes_data (manifest), g_bytes_get_size (manifest));
  g_autoptr (GRegex) row = g_regex_new (
    "^((?:ca|certs|crl|ocsp)/\\S+)\t.*verifies under (ca/\\S+\\.cer)", G_REGEX_MULTILINE, 0, NULL);
  g_autoptr (GMatchInfo) match = NULL;
  guint count = 0;
  for (g_regex_match (row, text, 0, &match); g_match_info_matches (match);
       g_match_info_next (match, NULL), count++)
    {
      g_autofree char *name = g_match_info_fetch (match, 1);
      g_autofree char *issuer = g_match_info_fetch (match, 2);
      check_signed_by (name, issuer);
    }
  g_assert_cmpuint (count, >=, 70);
}

static void
test_chains_end_as_the_pins_say (void)
{
  g_autoptr (DdcEvidence) cas = load_pool ("ca");
  g_autoptr (DdcEvidence) users = load_pool ("certs");
  if (cas == NULL)
    return;
  g_autoptr (DdcTrust) pins = ddc_trust_new ();
  g_autoptr (DdcTrust) testing = ddc_trust_new ();
  gsize pin_count;
  ddc_pins (&pin_count);
  g_assert_cmpuint (ddc_evidence_certificates (cas)->len, ==, pin_count);
  for (guint i = 0; i < pin_count; i++)
    {
      DdcCertificate *ca = ddc_evidence_certificates (cas)->pdata[i];
      const DdcPin *pin = ddc_pin_find (ca);
      g_assert_nonnull (pin);
      g_assert_cmpint (pin->is_root, ==, ddc_certificate_is_root (ca));
      if (pin->is_root && pin->is_test)
        ddc_trust_add (testing, ca, DDC_ANCHOR_ACCREDITED);
    }

  guint production = 0;
  for (guint i = 0; i < ddc_evidence_certificates (users)->len; i++)
    {
      DdcCertificate *user = ddc_evidence_certificates (users)->pdata[i];
      g_assert_true (ddc_certificate_is_nca (user));
      g_autoptr (GPtrArray) by_pins = ddc_paths_build (pins, cas, user);
      g_autoptr (GPtrArray) by_choice = ddc_paths_build (testing, cas, user);
      const DdcPath *pinned = by_pins->pdata[0];
      const DdcPath *chosen = by_choice->pdata[0];
      g_assert_cmpstr (chosen->reason, ==, "");
      g_assert_cmpuint (chosen->certificates->len, ==, 3);
      gboolean is_test = ddc_pin_guess_issuer (user)->is_test;
      g_assert_cmpint (chosen->anchor_kind, ==, is_test ? DDC_ANCHOR_TEST : DDC_ANCHOR_ACCREDITED);
      g_assert_cmpint (pinned->status, ==, is_test ? DDC_PATH_UNKNOWN_ROOT : DDC_PATH_OK);
      production += !is_test;
    }
  g_assert_cmpuint (production, ==, 9);
}

static void
test_missing_nca_certificate_says_what_to_run (void)
{
  g_autoptr (DdcEvidence) pool = load_pool ("ca/prod/nca_gost_2022.cer");
  if (pool == NULL)
    return;
  g_autoptr (DdcTrust) trust = ddc_trust_new ();
  g_autoptr (DdcCertificate) tsa = load ("certs/service/tsa_prod_gost512_20251028.cer");
  g_autoptr (GPtrArray) paths = ddc_paths_build (trust, pool, tsa);
  const DdcPath *path = paths->pdata[0];
  g_assert_cmpint (path->status, ==, DDC_PATH_NO_ISSUER);
  test_assert_contains (path->advice, "ddcard trust update");
  g_assert_true (ddc_certificate_is_tsa (tsa));
}

static GPtrArray *
find_statements (const DdcEvidence *pool, const char *name, const char *issuer_name)
{
  g_autoptr (DdcTrust) trust = ddc_trust_new ();
  g_autoptr (DdcCertificate) certificate = load (name);
  g_autoptr (DdcCertificate) issuer = load (issuer_name);
  return ddc_statements_find (trust, pool, certificate, issuer, NULL);
}

static void
test_ocsp_answers (void)
{
  static const struct
  {
    const char *certificate, *issuer;
    DdcCertStatus status;
    DdcReason reason;
  } cases[] = {
    { "certs/rsa_2021_individual_4279.cer", "ca/test/nca_rsa_test_2019.cer", DDC_CERT_GOOD,
      DDC_REASON_NONE },
    { "certs/gost2004_2022_head_12e3.cer", "ca/test/nca_gost_test_2019.cer", DDC_CERT_REVOKED,
      DDC_REASON_SUPERSEDED },
    { "certs/gost512_2022_head_3a90.cer", "ca/test/nca_gost2022_test.cer", DDC_CERT_REVOKED,
      DDC_REASON_CERTIFICATE_HOLD },
    { "certs/gost512_2022_individual_ff0.cer", "ca/test/nca_gost2022_test.cer", DDC_CERT_REVOKED,
      DDC_REASON_CERTIFICATE_HOLD },
  };
  g_autoptr (DdcEvidence) pool = load_pool ("ocsp");
  for (gsize i = 0; pool != NULL && i < G_N_ELEMENTS (cases); i++)
    {
      g_autoptr (GPtrArray) found = find_statements (pool, cases[i].certificate, cases[i].issuer);
      g_assert_cmpuint (found->len, ==, 1);
      const DdcStatement *statement = found->pdata[0];
      g_assert_cmpint (statement->status, ==, cases[i].status);
      g_assert_cmpint (statement->reason, ==, cases[i].reason);
      g_assert_cmpint (statement->proof->role, ==, DDC_SIGNER_RESPONDER);
      g_assert_true (ddc_certificate_has_ocsp_nocheck (statement->proof->signer));
    }
}

static void
test_crls (void)
{
  g_autoptr (DdcEvidence) pool = load_pool ("crl");
  if (pool == NULL)
    return;
  const char *issuer = "ca/test/nca_gost2022_test.cer";
  g_autoptr (GPtrArray) revoked =
    find_statements (pool, "certs/gost512_2026_head_revoked.cer", issuer);
  g_autoptr (GPtrArray) good = find_statements (pool, "certs/gost512_2026_head_valid.cer", issuer);
  g_assert_cmpint (((DdcStatement *)revoked->pdata[0])->status, ==, DDC_CERT_REVOKED);

  /* Five bases, two of them also with the delta that carries a lower number. */
  g_assert_cmpuint (good->len, ==, 7);
  const DdcStatement *newest = good->pdata[0];
  const DdcStatement *with_delta = good->pdata[1];
  g_assert_cmpint (newest->status, ==, DDC_CERT_GOOD);
  g_assert_true (newest->lacks_delta);
  g_assert_nonnull (with_delta->delta);
  g_assert_cmpint (with_delta->this_update, ==, ddc_time_parse ("2025-04-29T04:46:49Z"));
}

static void
test_stamps (void)
{
  static const struct
  {
    const char *file, *time, *issuer;
  } cases[] = {
    { "prod_gost2004_2020.tst", "2020-09-06T16:30:51Z", "ca/prod/nca_gost.cer" },
    { "test_gost2004_sha1imprint.tst", "2022-09-18T13:20:14Z", "ca/test/nca_gost_test_2019.cer" },
    { "test_gost2004_sha1imprint.tsr", "2022-09-18T13:20:14Z", "ca/test/nca_gost_test_2019.cer" },
  };
  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_autofree char *name = g_strconcat ("corpus/kz/tsp/", cases[i].file, NULL);
      g_autoptr (GBytes) file = test_shared_bytes (name);
      if (file == NULL)
        return;
      g_autoptr (GBytes) token = g_str_has_suffix (name, ".tsr")
                                   ? ddc_tsp_response_token (file, NULL, NULL)
                                   : g_bytes_ref (file);
      g_autoptr (DdcTimestamp) stamp = ddc_timestamp_new (token, NULL);
      g_autoptr (DdcBasicResult) result = ddc_timestamp_check (stamp, NULL, NULL);
      g_autoptr (DdcCertificate) issuer = load (cases[i].issuer);
      g_assert_cmpint (result->status, ==, DDC_STATUS_OK);
      g_assert_cmpint (stamp->time, ==, ddc_time_parse (cases[i].time));
      g_assert_true (ddc_certificate_check_issuer (result->certificate, issuer, NULL));
    }
}

static void
test_holders (void)
{
  g_autofree char *corpus = test_shared_path ("corpus/kz");
  if (corpus == NULL)
    return;
  g_autoptr (DdcCertificate) head = load ("certs/gost512_2026_head_valid.cer");
  g_autoptr (DdcCertificateInfo) original = ddc_certificate_info_new (head);
  g_autoptr (DdcCertificateInfo) info = ddc_certificate_info_copy (original);
  g_assert_cmpstr (info->name, ==, "ТЕСТОВ ТЕСТ ТЕСТОВИЧ");
  g_assert_cmpstr (info->iin, ==, "123456789011");
  g_assert_cmpstr (info->bin, ==, "123456789021");
  g_assert_cmpstr (info->organization, ==, "АО \"ТЕСТ\"");
  g_assert_cmpstr (info->serial, ==, "303eebdf17969f3edede9bd9828fb1355aabbe4e");
  g_assert_cmpstr (info->subject, ==,
                   "givenName=ТЕСТОВИЧ,OU=BIN123456789021,O=АО \\\"ТЕСТ\\\",C=KZ,"
                   "serialNumber=IIN123456789011,SN=ТЕСТОВ,CN=ТЕСТОВ ТЕСТ");
  g_assert_true (
    g_strv_contains ((const char *const *)info->extended_key_usages, "1.2.398.3.3.4.1.2.1"));
  g_assert_cmpstr (ddc_oid_describe ("1.2.398.3.3.4.1.1", DDC_LANGUAGE_KK), ==, "Жеке тұлға");
  g_assert_cmpstr (ddc_key_usage_describe (DDC_KEY_USAGE_NON_REPUDIATION, DDC_LANGUAGE_RU), ==,
                   "Неотрекаемость");

  g_autoptr (DdcCertificate) system = load ("certs/gost512_2026_infosystem_valid.cer");
  g_autoptr (DdcCertificateInfo) system_info = ddc_certificate_info_new (system);
  g_assert_cmpstr (system_info->name, ==, "ИС \"Тест\"");
  g_assert_cmpstr (system_info->iin, ==, "");

  g_autoptr (DdcCertificate) old_ca = load ("ca/prod/nca_rsa.cer");
  g_auto (GStrv) lists = ddc_certificate_addresses (old_ca, DDC_ADDRESS_CRL);
  const char *expected[] = { "http://crl.root.gov.kz/rsa.crl", "http://crl1.root.gov.kz/rsa.crl",
                             NULL };
  g_assert_cmpstrv (lists, expected);
}

int
main (int argc, char **argv)
{
  test_init (&argc, &argv);
  g_test_add_func ("/corpus/everything-verifies-under-its-issuer",
                   test_everything_verifies_under_its_issuer);
  g_test_add_func ("/corpus/chains-end-as-the-pins-say", test_chains_end_as_the_pins_say);
  g_test_add_func ("/corpus/missing-nca-certificate-says-what-to-run",
                   test_missing_nca_certificate_says_what_to_run);
  g_test_add_func ("/corpus/ocsp-answers", test_ocsp_answers);
  g_test_add_func ("/corpus/crls", test_crls);
  g_test_add_func ("/corpus/stamps", test_stamps);
  g_test_add_func ("/corpus/holders", test_holders);
  return g_test_run ();
}
