/* What the CA in memory makes, read back by OpenSSL's own parsers and verifiers. */
#include "base/bytes.h"
#include "base/time.h"
#include "crypto/key.h"
#include "tests/support/fixture.h"
#include "tests/support/support.h"

#include <curl/curl.h>

#define NOON_SECONDS 1748779200 /* 2025-06-01T12:00:00Z */
#define NOON (NOON_SECONDS * DDC_SECOND)
#define DECODE(type, bytes)                                                                        \
  d2i_##type (NULL, &(const guint8 *){ ddc_bytes_data (bytes) }, (long)g_bytes_get_size (bytes))

G_DEFINE_AUTOPTR_CLEANUP_FUNC (PKCS7, PKCS7_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC (TS_VERIFY_CTX, TS_VERIFY_CTX_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC (CURL, curl_easy_cleanup)

static X509_STORE *
store_at_noon (const DdcTestCa *ca)
{
  X509_STORE *store = X509_STORE_new ();

  X509_STORE_add_cert (store, ca->root->x509);
  X509_STORE_add_cert (store, ca->issuing->x509);
  X509_VERIFY_PARAM_set_time (X509_STORE_get0_param (store), NOON_SECONDS);
  return store;
}

/* OpenSSL's X509_V_* for PARTY at noon, under the CRLs given. */
static int
verdict (const DdcTestCa *ca, const DdcTestParty *party, GBytes *base, GBytes *delta)
{
  g_autoptr (X509_STORE) store = store_at_noon (ca);
  g_autoptr (X509_STORE_CTX) context = X509_STORE_CTX_new ();
  g_autoptr (X509_CRL) base_crl = base != NULL ? DECODE (X509_CRL, base) : NULL;
  g_autoptr (X509_CRL) delta_crl = delta != NULL ? DECODE (X509_CRL, delta) : NULL;
  STACK_OF (X509_CRL) *crls = sk_X509_CRL_new_null ();

  X509_STORE_CTX_init (context, store, party->x509, NULL);
  if (base != NULL)
    {
      sk_X509_CRL_push (crls, base_crl);
      X509_STORE_CTX_set_flags (context, X509_V_FLAG_CRL_CHECK | X509_V_FLAG_USE_DELTAS);
    }
  if (delta != NULL)
    sk_X509_CRL_push (crls, delta_crl);
  X509_STORE_CTX_set0_crls (context, crls);
  X509_verify_cert (context);
  sk_X509_CRL_free (crls);
  return X509_STORE_CTX_get_error (context);
}

static gboolean
stamp_verifies (const DdcTestCa *ca, GBytes *token, const char *data)
{
  g_autoptr (GBytes) granted = ddc_test_stamp_granted (token);
  g_autoptr (TS_RESP) response = DECODE (TS_RESP, granted);
  g_autoptr (TS_VERIFY_CTX) context = TS_VERIFY_CTX_new ();

  TS_VERIFY_CTX_set_flags (context,
                           TS_VFY_VERSION | TS_VFY_SIGNATURE | TS_VFY_DATA | TS_VFY_SIGNER);
  TS_VERIFY_CTX_set_data (context, BIO_new_mem_buf (data, -1));
  TS_VERIFY_CTX_set_store (context, store_at_noon (ca));
  g_assert_nonnull (response);
  return TS_RESP_verify_response (context, response) == 1;
}

static void
test_every_family_makes_a_hierarchy (void)
{
  static const char *const promised[] = { "gost512", "gost2004", "rsa", "ecdsa", NULL };
  g_autoptr (GBytes) data = test_bytes ("data");

  for (guint i = 0; ddc_key_family_at (i) != NULL; i++)
    {
      const DdcKeyFamily *family = ddc_key_family_at (i);
      g_autoptr (DdcTestCa) ca = ddc_test_ca_new (family->name);
      if (ca == NULL && family->country == NULL && !g_strv_contains (promised, family->name))
        continue;

      g_test_message ("%s", family->name);
      g_assert_nonnull (ca);
      g_autoptr (GBytes) crl = DDC_TEST_CRL (ca->issuing, .this_update = NOON);
      g_autoptr (GBytes) token = DDC_TEST_STAMP (ca->tsa, .time = NOON, .data = data);
      g_autoptr (GBytes) answer = DDC_TEST_OCSP (ca->responder, ca->user, .this_update = NOON);
      g_autoptr (OCSP_BASICRESP) basic = DECODE (OCSP_BASICRESP, answer);
      g_autoptr (X509_STORE) store = store_at_noon (ca);
      g_assert_cmpstr (ca->user->family, ==, family->name);
      g_assert_cmpint (verdict (ca, ca->user, crl, NULL), ==, X509_V_OK);
      g_assert_cmpint (OCSP_basic_verify (basic, NULL, store, OCSP_NOEXPLICIT), ==, 1);
      g_assert_nonnull (token);
      if (family->scheme == NULL)
        g_assert_true (stamp_verifies (ca, token, "data"));
    }
}

static char *
subject_of (const DdcTestParty *party)
{
  g_autoptr (BIO) memory = BIO_new (BIO_s_mem ());
  char *text = NULL;

  X509_NAME_print_ex (memory, X509_get_subject_name (party->x509), 0,
                      XN_FLAG_SEP_COMMA_PLUS | ASN1_STRFLGS_UTF8_CONVERT);
  long size = BIO_get_mem_data (memory, &text);
  return g_strndup (text, (gsize)size);
}

static void
test_certificates_follow_their_description (void)
{
  g_autoptr (DdcTestCa) ca = ddc_test_ca_new ("ecdsa");
  g_autoptr (DdcTestParty) head =
    DDC_TEST_ISSUE (ca->issuing, .role = DDC_TEST_HEAD, .name = "ӘЛІ БЕК", .iin = "12",
                    .organization = "АО \"Х\"", .bin = "34", .patronymic = "", .serial = "80ff",
                    .family = "gost512", .digest = "2.16.840.1.101.3.4.2.3");
  g_autofree char *subject = subject_of (head);
  g_assert_cmpstr (subject, ==, "CN=ӘЛІ БЕК,SN=ӘЛІ,serialNumber=IIN12,C=KZ,O=АО \"Х\",OU=BIN34");
  g_assert_cmpint (ASN1_INTEGER_get (X509_get0_serialNumber (head->x509)), ==, 0x80ff);
  g_assert_cmpint (X509_get_signature_nid (head->x509), ==, NID_ecdsa_with_SHA512);
  g_assert_cmpuint (X509_get_key_usage (head->x509), ==, KU_DIGITAL_SIGNATURE | KU_NON_REPUDIATION);
  g_assert_cmpint (verdict (ca, head, NULL, NULL), ==, X509_V_OK);

  g_autoptr (DdcTestParty) bare =
    DDC_TEST_ISSUE (ca->issuing, .subject = "O=a=b\nCN=c", .key_usage = "", .address = "");
  g_autofree char *bare_subject = subject_of (bare);
  g_assert_cmpstr (bare_subject, ==, "O=a=b,CN=c");
  g_assert_cmpint (X509_get_ext_by_NID (bare->x509, NID_key_usage, -1), <, 0);
  g_assert_cmpint (X509_get_ext_by_NID (bare->x509, NID_info_access, -1), <, 0);

  g_autoptr (DdcTestParty) expired = DDC_TEST_ISSUE (ca->issuing, .not_after = NOON - DDC_SECOND);
  g_autoptr (DdcTestParty) odd =
    DDC_TEST_ISSUE (ca->issuing, .extensions = "1.2.3=critical,DER:0500");
  g_assert_cmpint (verdict (ca, expired, NULL, NULL), ==, X509_V_ERR_CERT_HAS_EXPIRED);
  g_assert_cmpint (verdict (ca, odd, NULL, NULL), ==, X509_V_ERR_UNHANDLED_CRITICAL_EXTENSION);

  g_assert_null (DDC_TEST_ISSUE (ca->issuing, .family = "enigma"));
  g_assert_null (DDC_TEST_ISSUE (ca->issuing, .key_usage = "everything"));
  g_assert_null (DDC_TEST_ISSUE (ca->issuing, .subject = "no equals sign"));
}

static void
test_stamps_follow_their_description (void)
{
  g_autoptr (DdcTestCa) ca = ddc_test_ca_new ("ecdsa");
  g_autoptr (GBytes) data = test_bytes ("data");
  g_autoptr (GBytes) nonce = test_bytes ("\x81\x02");
  g_autoptr (GBytes) token =
    DDC_TEST_STAMP (ca->tsa, .time = NOON + 250000, .data = data, .accuracy = 2000003,
                    .ordering = TRUE, .nonce = nonce, .policy = "1.2.3", .tsa_name = ca->tsa,
                    .with_chain = TRUE, .signature_digest = "2.16.840.1.101.3.4.2.2");
  g_autoptr (PKCS7) signed_data = DECODE (PKCS7, token);
  g_autoptr (TS_TST_INFO) info = PKCS7_to_TS_TST_INFO (signed_data);
  const TS_ACCURACY *accuracy = TS_TST_INFO_get_accuracy (info);

  g_assert_true (stamp_verifies (ca, token, "data"));
  g_assert_false (stamp_verifies (ca, token, "other data"));
  g_assert_cmpstr ((const char *)TS_TST_INFO_get_time (info)->data, ==, "20250601120000.25Z");
  g_assert_cmpint (ASN1_INTEGER_get (TS_ACCURACY_get_seconds (accuracy)), ==, 2);
  g_assert_null (TS_ACCURACY_get_millis (accuracy));
  g_assert_cmpint (ASN1_INTEGER_get (TS_ACCURACY_get_micros (accuracy)), ==, 3);
  g_assert_true (TS_TST_INFO_get_ordering (info));
  g_assert_cmpint (ASN1_INTEGER_get (TS_TST_INFO_get_nonce (info)), ==, 0x8102);
  g_assert_cmpint (sk_X509_num (signed_data->d.sign->cert), ==, 3);

  const struct
  {
    DdcTestStamp stamp;
    gboolean verifies;
  } cases[] = {
    { { .ess = DDC_TEST_ESS_V1 }, TRUE },   { { .ess = DDC_TEST_ESS_NONE }, FALSE },
    { { .ess_party = ca->user }, FALSE },   { { .tsa_name = ca->user }, FALSE },
    { { .no_certificates = TRUE }, FALSE },
  };
  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      DdcTestStamp stamp = cases[i].stamp;
      stamp.time = NOON;
      stamp.data = data;
      g_autoptr (GBytes) varied = ddc_test_stamp (ca->tsa, &stamp);
      g_assert_cmpint (stamp_verifies (ca, varied, "data"), ==, cases[i].verifies);
    }
}

/* OpenSSL's V_OCSP_CERTSTATUS_* for the user. */
static int
ocsp_status (const DdcTestCa *ca, const DdcTestOcsp *ocsp, int *reason)
{
  g_autoptr (GBytes) answer = ddc_test_ocsp (ca->responder, ca->user, ocsp);
  g_autoptr (GBytes) wrapped = ddc_test_ocsp_response (OCSP_RESPONSE_STATUS_SUCCESSFUL, answer);
  g_autoptr (OCSP_RESPONSE) response = DECODE (OCSP_RESPONSE, wrapped);
  g_autoptr (OCSP_BASICRESP) basic = OCSP_response_get1_basic (response);
  g_autoptr (OCSP_CERTID) id = OCSP_cert_to_id (EVP_sha256 (), ca->user->x509, ca->issuing->x509);
  g_autoptr (X509_STORE) store = store_at_noon (ca);
  ASN1_GENERALIZEDTIME *this_update = NULL, *next_update = NULL;
  int status = -1;

  g_assert_cmpint (OCSP_basic_verify (basic, NULL, store, OCSP_NOEXPLICIT), ==, 1);
  g_assert_true (
    OCSP_resp_find_status (basic, id, &status, reason, NULL, &this_update, &next_update));
  g_assert_cmpint (ASN1_TIME_cmp_time_t (this_update, ocsp->this_update / DDC_SECOND), ==, 0);
  g_assert_cmpint (next_update != NULL, ==, ocsp->next_update != 0);
  return status;
}

static void
test_ocsp_shows_records_up_to_its_time (void)
{
  g_autoptr (DdcTestCa) ca = ddc_test_ca_new ("ecdsa");
  const struct
  {
    DdcTestOcsp ocsp;
    int status, reason;
  } cases[] = {
    { { NOON - DDC_SECOND }, V_OCSP_CERTSTATUS_GOOD },
    { { NOON, .by_key = TRUE }, V_OCSP_CERTSTATUS_REVOKED, CRL_REASON_CERTIFICATE_HOLD },
    { { NOON + DDC_HOUR, NOON + DDC_DAY }, V_OCSP_CERTSTATUS_GOOD },
    { { NOON, .status = DDC_TEST_GOOD }, V_OCSP_CERTSTATUS_GOOD },
    { { NOON, .status = DDC_TEST_UNKNOWN }, V_OCSP_CERTSTATUS_UNKNOWN },
    { { NOON, .status = DDC_TEST_REVOKED, .reason = CRL_REASON_NONE },
      V_OCSP_CERTSTATUS_REVOKED,
      CRL_REASON_NONE },
  };

  ddc_test_revoke (ca->user, NOON, CRL_REASON_CERTIFICATE_HOLD);
  ddc_test_revoke (ca->user, NOON + DDC_HOUR, CRL_REASON_REMOVE_FROM_CRL);
  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      int reason = 0;
      g_assert_cmpint (ocsp_status (ca, &cases[i].ocsp, &reason), ==, cases[i].status);
      g_assert_cmpint (reason, ==, cases[i].reason);
    }
}

static void
test_a_delta_revokes_and_lifts_a_hold (void)
{
  const DdcTime morning = NOON - 3 * DDC_HOUR;
  g_autoptr (DdcTestCa) ca = ddc_test_ca_new ("ecdsa");
  g_autoptr (DdcTestParty) held = DDC_TEST_ISSUE (ca->issuing, .name = "HELD");

  ddc_test_revoke (held, morning, CRL_REASON_CERTIFICATE_HOLD);
  ddc_test_revoke (held, morning + DDC_HOUR, CRL_REASON_REMOVE_FROM_CRL);
  ddc_test_revoke (ca->user, morning + DDC_HOUR, CRL_REASON_NONE);
  g_autoptr (GBytes) base = DDC_TEST_CRL (ca->issuing, .this_update = morning, .number = 14);
  g_autoptr (GBytes) delta =
    DDC_TEST_CRL (ca->issuing, .this_update = NOON, .number = 15, .delta_of = 14, .since = morning);
  g_autoptr (GBytes) next = DDC_TEST_CRL (ca->issuing, .this_update = NOON, .number = 16);
  g_autoptr (GBytes) forged = DDC_TEST_CRL (ca->issuing, .this_update = NOON, .signer = ca->tsa,
                                            .extensions = "authorityKeyIdentifier=");

  g_assert_cmpint (verdict (ca, held, base, NULL), ==, X509_V_ERR_CERT_REVOKED);
  g_assert_cmpint (verdict (ca, held, base, delta), ==, X509_V_OK);
  g_assert_cmpint (verdict (ca, held, next, NULL), ==, X509_V_OK);
  g_assert_cmpint (verdict (ca, ca->user, base, NULL), ==, X509_V_OK);
  g_assert_cmpint (verdict (ca, ca->user, base, delta), ==, X509_V_ERR_CERT_REVOKED);
  g_assert_cmpint (verdict (ca, held, forged, NULL), ==, X509_V_ERR_CRL_SIGNATURE_FAILURE);
}

static void
test_filler_entries_are_distinct (void)
{
  g_autoptr (DdcTestCa) ca = ddc_test_ca_new ("ecdsa");
  g_autoptr (GBytes) der = DDC_TEST_CRL (ca->issuing, .this_update = NOON, .filler = 2000);
  g_autoptr (X509_CRL) crl = DECODE (X509_CRL, der);
  STACK_OF (X509_REVOKED) *entries = X509_CRL_get_REVOKED (crl);

  g_assert_cmpint (verdict (ca, ca->user, der, NULL), ==, X509_V_OK);
  g_assert_cmpint (sk_X509_REVOKED_num (entries), ==, 2000);
  X509_CRL_sort (crl);
  for (int i = 1; i < 2000; i++)
    g_assert_cmpint (
      ASN1_INTEGER_cmp (X509_REVOKED_get0_serialNumber (sk_X509_REVOKED_value (entries, i - 1)),
                        X509_REVOKED_get0_serialNumber (sk_X509_REVOKED_value (entries, i))),
      <, 0);
}

static size_t
collect (const char *data, size_t size, size_t count, GByteArray *body)
{
  g_byte_array_append (body, (const guint8 *)data, (guint)(size * count));
  return size * count;
}

/* NULL unless the answer is HTTP 200. */
static X509_CRL *
download_delta (const TestFixture *fixture)
{
  g_autofree char *url = g_strconcat (fixture->address, "issuing-delta.crl", NULL);
  g_autoptr (GByteArray) body = g_byte_array_new ();
  g_autoptr (CURL) curl = curl_easy_init ();

  curl_easy_setopt (curl, CURLOPT_URL, url);
  curl_easy_setopt (curl, CURLOPT_PROXY, "");
  curl_easy_setopt (curl, CURLOPT_FAILONERROR, 1L);
  curl_easy_setopt (curl, CURLOPT_WRITEFUNCTION, collect);
  curl_easy_setopt (curl, CURLOPT_WRITEDATA, body);
  if (curl_easy_perform (curl) != CURLE_OK)
    return NULL;
  return d2i_X509_CRL (NULL, &(const guint8 *){ body->data }, body->len);
}

static void
test_a_fixture_changes_while_it_runs (void)
{
  g_autoptr (TestFixture) fixture = test_fixture_new ("ecdsa", TEST_FIXTURE_SERVICES);
  g_autoptr (DdcTestParty) user = test_fixture_issue (fixture, &(DdcTestCertificate){ 0 });
  g_autoptr (X509_CRL) before = download_delta (fixture);

  test_fixture_revoke (fixture, user, ddc_time_now (), CRL_REASON_SUPERSEDED);
  test_fixture_set_faults (fixture, "tsa-down crl-500");
  g_assert_null (download_delta (fixture));
  test_fixture_set_faults (fixture, "");
  g_autoptr (X509_CRL) after = download_delta (fixture);

  g_assert_cmpint (X509_CRL_get0_by_cert (before, NULL, user->x509), ==, 0);
  g_assert_cmpint (X509_CRL_get0_by_cert (after, NULL, user->x509), ==, 1);
  g_assert_cmpuint (test_fixture_requests (fixture, TEST_SERVICE_CRL), ==, 3);
  g_assert_cmpuint (test_fixture_requests (fixture, TEST_SERVICE_TSA), ==, 0);
  test_assert_contains (ddc_config_text (fixture->config, "services", "rewrite"), fixture->address);
  g_assert_null (ddc_config_warnings (fixture->config)[0]);
}

int
main (int argc, char **argv)
{
  test_init (&argc, &argv);
  g_test_add_func ("/testca/every-family-makes-a-hierarchy", test_every_family_makes_a_hierarchy);
  g_test_add_func ("/testca/certificates-follow-their-description",
                   test_certificates_follow_their_description);
  g_test_add_func ("/testca/stamps-follow-their-description", test_stamps_follow_their_description);
  g_test_add_func ("/testca/ocsp-shows-records-up-to-its-time",
                   test_ocsp_shows_records_up_to_its_time);
  g_test_add_func ("/testca/a-delta-revokes-and-lifts-a-hold",
                   test_a_delta_revokes_and_lifts_a_hold);
  g_test_add_func ("/testca/filler-entries-are-distinct", test_filler_entries_are_distinct);
  g_test_add_func ("/testca/a-fixture-changes-while-it-runs", test_a_fixture_changes_while_it_runs);
  return g_test_run ();
}
