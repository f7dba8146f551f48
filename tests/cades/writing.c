/* Making and extending signatures with the practice services, judged by OpenSSL too. */
#include "base/bytes.h"
#include "cades/cades.h"
#include "cades/reading.h"
#include "cades/values.h"
#include "crypto/digest.h"
#include "tests/pki/parties.h"
#include "tests/support/fixture.h"
#include "validate/report.h"

#include <openssl/pem.h>

typedef struct
{
  TestFixture *fixture;
  DdcExtension extension;
  DdcPolicy *policy;
  DdcContent *document;
  DdcCms *cms; /* the latest result */
} Desk;

static void
use_policy (Desk *desk, const char *name)
{
  ddc_policy_unref (desk->policy);
  desk->extension.validation.policy = desk->policy = ddc_policy_load (name, NULL);
}

static void
desk_open (Desk *desk, gconstpointer family)
{
  desk->fixture = test_fixture_new (family, TEST_FIXTURE_SERVICES);
  DdcValidation *validation = &desk->extension.validation;
  validation->trust = ddc_trust_load (desk->fixture->config, NULL);
  validation->services = ddc_services_new (desk->fixture->config, validation->trust, NULL);
  desk->extension.referenced = ddc_evidence_new ();
  desk->extension.warnings = g_ptr_array_new_with_free_func (g_free);
  use_policy (desk, "stb");
  g_autoptr (GBytes) text = test_bytes ("A contract.\n");
  test_write ("document", text);
  desk->document = ddc_content_new (text);
}

static void
desk_close (Desk *desk, G_GNUC_UNUSED gconstpointer family)
{
  ddc_cms_free (desk->cms);
  ddc_content_unref (desk->document);
  ddc_policy_unref (desk->policy);
  g_ptr_array_unref (desk->extension.warnings);
  ddc_evidence_unref (desk->extension.referenced);
  ddc_services_unref (desk->extension.validation.services);
  ddc_trust_unref (desk->extension.validation.trust);
  test_fixture_free (desk->fixture);
}

/* Takes BYTES, the result of a call that has set ERROR or not. */
static void
keep (Desk *desk, GBytes *bytes, GError *const *error)
{
  g_assert_no_error (*error);
  ddc_cms_free (desk->cms);
  desk->cms = ddc_cms_new (bytes, NULL);
  g_assert_nonnull (desk->cms);
  g_bytes_unref (bytes);
}

static void
sign_as (Desk *desk, const DdcTestParty *party, DdcCadesRequest request, int countersigned)
{
  g_autoptr (DdcSigner) signer = ddc_test_party_signer (party);
  g_autoptr (GPtrArray) chain = ddc_certificate_array_new ();
  for (const DdcTestParty *each = party; each != NULL; each = each->issuer)
    g_ptr_array_add (chain, certificate_of (each));
  request.signer = signer;
  request.chain = chain;
  request.extension = &desk->extension;
  GError *error = NULL;
  keep (desk,
        countersigned < 0
          ? ddc_cades_sign (&request, desk->document, &error)
          : ddc_cades_countersign (&request, desk->cms, (guint)countersigned, &error),
        &error);
}
#define SIGN(...) sign_as (desk, desk->fixture->ca->user, (DdcCadesRequest){ __VA_ARGS__ }, -1)

static GBytes *
try_extend (const Desk *desk, DdcLevel level, GError **error)
{
  return ddc_cades_extend (desk->cms, DDC_EVERY_SIGNER, desk->cms->content ? NULL : desk->document,
                           level, &desk->extension, error);
}

static void
extend (Desk *desk, DdcLevel level)
{
  GError *error = NULL;
  keep (desk, try_extend (desk, level, &error), &error);
}

static void
expect_refusal (const Desk *desk, DdcLevel level, DdcErrorCode code, const char *words)
{
  g_autoptr (GError) error = NULL;
  g_assert_null (try_extend (desk, level, &error));
  g_assert_error (error, DDC_ERROR, (int)code);
  test_assert_contains (error->message, words);
}

/* Offline where the level carries its validation data. */
static DdcSignatureReport *
passing_report (const Desk *desk, guint index, DdcLevel level)
{
  DdcValidation validation = desk->extension.validation;
  if (ddc_level_rank (level) >= DDC_RANK_LONG_TERM)
    validation.services = NULL;
  g_autoptr (DdcSignature) signature = ddc_cades_read_one (desk->cms, index, desk->document);
  DdcSignatureReport *report = ddc_validate_signature (&validation, signature);
  g_assert_cmpstr (report->reason, ==, "");
  g_assert_cmpint (report->status, ==, DDC_STATUS_OK);
  g_assert_cmpstr (ddc_level_name (report->level), ==, ddc_level_name (level));
  for (guint i = 0; i < report->timestamps->len; i++)
    g_assert_cmpstr (((const DdcStampReport *)report->timestamps->pdata[i])->reason, ==, "");
  return report;
}

static void
expect_level (const Desk *desk, DdcLevel level)
{
  for (guint i = 0; i < desk->cms->signers->len; i++)
    ddc_signature_report_free (passing_report (desk, i, level));
  if (g_str_has_prefix (desk->fixture->ca->root->family, "gost"))
    return;

  test_write ("signature", desk->cms->bytes);
  g_autofree char *root = test_fixture_path (desk->fixture, "root.pem");
  g_autofree char *output = NULL;
  test_run (&output, "openssl", "cms", "-verify", "-cades", "-binary", "-inform", "DER", "-in",
            "signature", "-CAfile", root, "-purpose", "any",
            desk->cms->content == NULL ? "-content" : NULL, "document", NULL);
  test_assert_contains (output, "Verification successful");
}

static void
test_every_level (Desk *desk, G_GNUC_UNUSED gconstpointer family)
{
  g_autoptr (GBytes) rules = test_bytes ("Rules of signing.");
  for (DdcLevel level = DDC_LEVEL_CARD; level <= DDC_LEVEL_E_A; level++)
    {
      use_policy (desk, level == DDC_LEVEL_CARD ? "kz-card" : "stb");
      const DdcClaims policy = { .policy_oid = "2.999.1", .policy_document = rules };
      SIGN (.level = level, .attached = level % 2 == 0,
            .claims = level == DDC_LEVEL_E_EPES ? policy : (DdcClaims){ 0 });
      extend (desk, level);
      expect_level (desk, level);
    }
}

static void
assert_keeps (const DdcCms *before, const DdcCms *after)
{
  const DdcSignerInfo *info = before->signers->pdata[0];
  const DdcDer *lists[] = { &before->certificates, &before->crls, &before->encapsulated,
                            &info->signed_set, &info->unsigned_set };
  for (gsize i = 0; i < G_N_ELEMENTS (lists); i++)
    {
      DdcDerIter iter = ddc_der_children (lists[i]);
      for (DdcDer each; ddc_der_next (&iter, &each);)
        g_assert_nonnull (memmem (after->root.start, after->root.size, each.start, each.size));
    }
}

static void
climb (Desk *desk, const DdcLevel *levels)
{
  for (; *levels != DDC_LEVEL_NONE; levels++)
    {
      g_autoptr (DdcCms) before = ddc_cms_new (desk->cms->bytes, NULL);
      extend (desk, *levels);
      assert_keeps (before, desk->cms);
      expect_level (desk, *levels);
    }
}

static guint
count (const Desk *desk, const char *oid)
{
  const DdcSignerInfo *info = desk->cms->signers->pdata[0];
  return ddc_attributes_count (info->unsigned_attributes, oid);
}

/* OpenSSL's streaming output is BER with indefinite lengths. */
static void
test_baseline_from_ber (Desk *desk, G_GNUC_UNUSED gconstpointer family)
{
  const DdcTestParty *user = desk->fixture->ca->user;
  g_autoptr (BIO) file = BIO_new_file ("key.pem", "w");
  PEM_write_bio_PrivateKey (file, user->key, NULL, NULL, 0, NULL, NULL);
  PEM_write_bio_X509 (file, user->x509);
  BIO_flush (file);
  g_autoptr (GBytes) issuer = ddc_test_party_pem (user->issuer);
  test_write ("issuer.pem", issuer);
  g_assert_cmpint (test_run (NULL, "openssl", "cms", "-sign", "-cades", "-binary", "-stream",
                             "-nodetach", "-in", "document", "-signer", "key.pem", "-certfile",
                             "issuer.pem", "-outform", "DER", "-out", "foreign", NULL),
                   ==, 0);
  keep (desk, test_read ("foreign"), &(GError *){ NULL });

  climb (desk, (DdcLevel[]){ DDC_LEVEL_B_T, DDC_LEVEL_B_T, DDC_LEVEL_B_LT, DDC_LEVEL_B_LTA,
                             DDC_LEVEL_B_LTA, DDC_LEVEL_NONE });
  g_assert_cmpint (desk->cms->root.start[1], ==, 0x80);
  g_assert_cmpuint (count (desk, DDC_OID_SIGNATURE_STAMP), ==, 1);
  g_assert_cmpuint (count (desk, DDC_OID_ARCHIVE_STAMP), ==, 2);
}

static void
test_references (Desk *desk, G_GNUC_UNUSED gconstpointer family)
{
  static const char *const faults[] = { "", "ocsp-down" };
  for (gsize i = 0; i < G_N_ELEMENTS (faults); i++)
    {
      test_fixture_set_faults (desk->fixture, faults[i]);
      SIGN (.level = DDC_LEVEL_E_BES);
      desk->extension.validation.evidence = NULL;
      climb (desk, (DdcLevel[]){ DDC_LEVEL_E_T, DDC_LEVEL_E_C, DDC_LEVEL_E_X1, DDC_LEVEL_NONE });
      expect_refusal (desk, DDC_LEVEL_E_X_L1, DDC_ERROR_INDETERMINATE, "--evidence");
      expect_refusal (desk, DDC_LEVEL_B_LT, DDC_ERROR_USAGE, "e-a");
      desk->extension.validation.evidence = desk->extension.referenced;
      climb (desk, (DdcLevel[]){ DDC_LEVEL_E_X_L1, DDC_LEVEL_E_A, DDC_LEVEL_NONE });
    }
}

static void
test_card_for_the_archive (Desk *desk, G_GNUC_UNUSED gconstpointer family)
{
  use_policy (desk, "kz-card");
  SIGN (.level = DDC_LEVEL_CARD);
  extend (desk, DDC_LEVEL_CARD);
  guint requests = test_fixture_requests (desk->fixture, TEST_SERVICE_OCSP);
  g_autoptr (GBytes) again = try_extend (desk, DDC_LEVEL_CARD, NULL);
  g_assert_true (g_bytes_equal (again, desk->cms->bytes));
  g_assert_cmpuint (test_fixture_requests (desk->fixture, TEST_SERVICE_OCSP), ==, requests);

  climb (desk, (DdcLevel[]){ DDC_LEVEL_E_A, DDC_LEVEL_E_A, DDC_LEVEL_NONE });
  use_policy (desk, "stb");
  expect_level (desk, DDC_LEVEL_E_A);
}

static void
add_stamp (Desk *desk, DdcTime time, GBytes *data)
{
  g_autoptr (DdcCadesEdit) edit = ddc_cades_edit_new (desk->cms, 0);
  g_autoptr (GBytes) token =
    DDC_TEST_STAMP (desk->fixture->ca->tsa, .time = time,
                    .data = data ? data : ddc_cades_edit_signer (edit)->value);
  ddc_cades_edit_add_attribute (edit, DDC_OID_SIGNATURE_STAMP, token);
  GError *error = NULL;
  keep (desk, ddc_cades_edit_finish (edit, &error), &error);
}

static void
test_restamp (Desk *desk, G_GNUC_UNUSED gconstpointer family)
{
  use_policy (desk, "kz-card");
  DdcTime then = ddc_time_now () - 3 * DDC_DAY;
  SIGN (.level = DDC_LEVEL_B_B);
  add_stamp (desk, then, NULL);
  expect_refusal (desk, DDC_LEVEL_CARD, DDC_ERROR_INDETERMINATE, "--restamp");

  desk->extension.restamp = TRUE;
  extend (desk, DDC_LEVEL_CARD);
  g_autoptr (DdcSignatureReport) report = passing_report (desk, 0, DDC_LEVEL_CARD);
  g_assert_cmpint (report->time, >, then + DDC_DAY);
  test_assert_contains (desk->extension.warnings->pdata[0], "signing time");
}

static void
test_validates_first (Desk *desk, G_GNUC_UNUSED gconstpointer family)
{
  SIGN (.level = DDC_LEVEL_B_B);
  add_stamp (desk, ddc_time_now (), desk->fixture->ca->root->der);
  expect_refusal (desk, DDC_LEVEL_B_LT, DDC_ERROR_FAILED, "other data");

  SIGN (.level = DDC_LEVEL_B_B);
  ddc_content_unref (desk->document);
  desk->document = ddc_content_new (desk->fixture->ca->root->der);
  expect_refusal (desk, DDC_LEVEL_B_T, DDC_ERROR_FAILED, "not the one that was signed");
  g_assert_cmpuint (test_fixture_requests (desk->fixture, TEST_SERVICE_TSA), ==, 0);

  SIGN (.level = DDC_LEVEL_B_B);
  test_fixture_revoke (desk->fixture, desk->fixture->ca->user, ddc_time_now () - DDC_DAY, 1);
  expect_refusal (desk, DDC_LEVEL_B_LT, DDC_ERROR_INDETERMINATE, "revoked");
}

static void
test_several_signers (Desk *desk, G_GNUC_UNUSED gconstpointer family)
{
  g_autoptr (DdcTestParty) head =
    test_fixture_issue (desk->fixture, &(DdcTestCertificate){ .role = DDC_TEST_HEAD });
  SIGN (.level = DDC_LEVEL_B_LTA, .attached = TRUE);
  extend (desk, DDC_LEVEL_B_LTA);
  g_autoptr (DdcCms) first = g_steal_pointer (&desk->cms);
  sign_as (desk, head, (DdcCadesRequest){ .level = DDC_LEVEL_B_B }, -1);
  GError *error = NULL;
  keep (desk, ddc_cades_merge (first, desk->cms, &error), &error);
  assert_keeps (first, desk->cms);
  g_assert_cmpint (ddc_cades_find_signer (desk->cms, NULL, head->der), ==, 1);

  sign_as (desk, head, (DdcCadesRequest){ .level = DDC_LEVEL_B_T }, 0);
  climb (desk, (DdcLevel[]){ DDC_LEVEL_B_LTA, DDC_LEVEL_NONE });
  g_autoptr (DdcSignatureReport) report = passing_report (desk, 0, DDC_LEVEL_B_LTA);
  g_assert_cmpuint (report->countersignatures->len, ==, 1);
  const DdcSignatureReport *counter = report->countersignatures->pdata[0];
  g_assert_cmpint (counter->status, ==, DDC_STATUS_OK);
  g_assert_cmpint (counter->time, !=, DDC_TIME_NONE);

  g_autoptr (GPtrArray) parts = ddc_cades_split (desk->cms, NULL);
  g_assert_cmpuint (parts->len, ==, 2);
  use_policy (desk, "kz-card");
  for (guint i = 0; i < parts->len; i++)
    {
      keep (desk, g_bytes_ref (parts->pdata[i]), &error);
      extend (desk, DDC_LEVEL_CARD);
      expect_level (desk, DDC_LEVEL_E_A);
    }
}

static void
test_two_tsas (Desk *desk, G_GNUC_UNUSED gconstpointer family)
{
  g_autoptr (TestFixture) other = test_fixture_new ("ecdsa", TEST_FIXTURE_SERVICES);
  trust_party (desk->extension.validation.trust, other->ca->root, DDC_ANCHOR_TEST);
  g_autoptr (DdcEvidence) evidence = ddc_evidence_new ();
  pool_add (evidence, other->ca->issuing);
  pool_take (evidence, DDC_TEST_CRL (other->ca->root, .this_update = ddc_time_now () - DDC_HOUR));
  pool_take (evidence,
             DDC_TEST_CRL (other->ca->issuing, .this_update = ddc_time_now () - DDC_HOUR));
  g_autofree char *one = g_strconcat (desk->fixture->address, "tsa", NULL);
  g_autofree char *two = g_strconcat (other->address, "tsa", NULL);
  desk->extension.tsas = (const char *const[]){ one, two, NULL };
  desk->extension.validation.evidence = evidence;

  SIGN (.level = DDC_LEVEL_E_X_L1);
  extend (desk, DDC_LEVEL_E_X_L1);
  extend (desk, DDC_LEVEL_E_A);
  desk->extension.validation.evidence = NULL;
  g_autoptr (DdcSignatureReport) report = passing_report (desk, 0, DDC_LEVEL_E_A);
  g_assert_cmpuint (report->timestamps->len, ==, 6);
}

static void
test_digest_alone (Desk *desk, G_GNUC_UNUSED gconstpointer family)
{
  const DdcDigest *digest = ddc_digest_by_name ("sha256");
  g_autoptr (DdcContent) whole = desk->document;
  g_autoptr (GBytes) value = ddc_digest_content (digest, whole, NULL);
  g_assert_null (ddc_cades_digest_content (ddc_digest_by_name ("sha512"), value, NULL));
  desk->document = ddc_cades_digest_content (digest, value, NULL);
  SIGN (.level = DDC_LEVEL_B_LTA);
  extend (desk, DDC_LEVEL_B_LTA);
  ddc_content_unref (desk->document);
  desk->document = ddc_content_ref (whole);
  expect_level (desk, DDC_LEVEL_B_LTA);
}

static void
test_claims (Desk *desk, G_GNUC_UNUSED gconstpointer family)
{
  SIGN (.claims.content_identifier = "order 17");
  g_autoptr (GBytes) earlier = g_bytes_ref (desk->cms->bytes);
  g_autoptr (GBytes) rules = test_bytes ("Rules of signing.");
  SIGN (.claims = { .commitment = "approval",
                    .country = "KZ",
                    .location = "Қостанай",
                    .role = "Бас есепші",
                    .policy_oid = "2.999.1",
                    .policy_document = rules,
                    .policy_url = "http://example.org/rules",
                    .mime_type = "text/plain",
                    .content_hint = "a reply",
                    .content_reference = earlier,
                    .content_stamp = TRUE });
  expect_level (desk, DDC_LEVEL_B_B);

  g_autoptr (DdcSignatureReport) report = passing_report (desk, 0, DDC_LEVEL_B_B);
  g_autoptr (GString) lines = g_string_new (NULL);
  for (guint i = 0; i < report->attributes->len; i++)
    {
      const DdcAttributeReport *each = report->attributes->pdata[i];
      g_string_append_printf (lines, "%s=%s\n", each->name, each->value);
    }
  static const char *const expected[] = {
    "commitment-type=approval\n",     "signer-location=KZ, Қостанай\n",
    "signer-attributes=Бас есепші\n", "signature-policy=2.999.1, http://example.org/rules\n",
    "mime-type=text/plain\n",         "content-hints=a reply\n",
    "content-reference=order 17\n",   "content-time-stamp=",
    "signature-policy-store=",
  };
  for (gsize i = 0; i < G_N_ELEMENTS (expected); i++)
    test_assert_contains (lines->str, expected[i]);

  g_assert_false (ddc_cades_check_request (&(DdcClaims){ 0 }, DDC_LEVEL_E_EPES, NULL));
  g_assert_false (ddc_cades_check_request (&(DdcClaims){ .content_reference = desk->cms->bytes },
                                           DDC_LEVEL_B_B, NULL));
}

/* Written here by RFC 5126, 6.4.1; the corpus shows that others' stamps are read the same way. */
static void
test_renews_archive_v2 (Desk *desk, G_GNUC_UNUSED gconstpointer family)
{
  SIGN (.level = DDC_LEVEL_B_T, .attached = TRUE);
  extend (desk, DDC_LEVEL_B_T);
  g_autoptr (DdcCadesEdit) edit = ddc_cades_edit_new (desk->cms, 0);
  const DdcDer *signer = &ddc_cades_edit_signer (edit)->whole;
  g_autoptr (GByteArray) data = g_byte_array_new ();
  g_byte_array_append (data, edit->cms->encapsulated.start,
                       (guint)(edit->cms->encapsulated.size + edit->cms->certificates.size));
  g_byte_array_append (data, signer->body, (guint)signer->body_size);
  g_autoptr (GBytes) message = g_bytes_new (data->data, data->len);
  g_autoptr (GBytes) token =
    DDC_TEST_STAMP (desk->fixture->ca->tsa, .time = ddc_time_now (), .data = message);
  ddc_cades_edit_add_attribute (edit, DDC_OID_ARCHIVE_STAMP_V2, token);
  GError *error = NULL;
  keep (desk, ddc_cades_edit_finish (edit, &error), &error);

  g_assert_false (ddc_cades_check_open (desk->cms, NULL));
  g_usleep (G_USEC_PER_SEC);
  extend (desk, DDC_LEVEL_E_A);
  g_autoptr (DdcSignatureReport) report = passing_report (desk, 0, DDC_LEVEL_E_A);
  g_assert_cmpuint (report->timestamps->len, ==, 3);
}

int
main (int argc, char **argv)
{
  static const struct
  {
    const char *path, *family;
    void (*run) (Desk *desk, gconstpointer family);
  } tests[] = {
    { "/cades/every-level/ecdsa", "ecdsa", test_every_level },
    { "/cades/every-level/rsa", "rsa", test_every_level },
    { "/cades/every-level/gost512", "gost512", test_every_level },
    { "/cades/raises-foreign-ber-and-keeps-its-bytes", "ecdsa", test_baseline_from_ber },
    { "/cades/raises-through-references", "ecdsa", test_references },
    { "/cades/archives-a-card-signature", "ecdsa", test_card_for_the_archive },
    { "/cades/replaces-an-old-stamp-only-when-asked", "ecdsa", test_restamp },
    { "/cades/validates-before-extending", "ecdsa", test_validates_first },
    { "/cades/cosigns-countersigns-and-splits", "ecdsa", test_several_signers },
    { "/cades/stamps-with-two-services", "ecdsa", test_two_tsas },
    { "/cades/signs-a-digest", "ecdsa", test_digest_alone },
    { "/cades/writes-and-reports-every-claim", "ecdsa", test_claims },
    { "/cades/renews-an-archive-stamp-v2", "ecdsa", test_renews_archive_v2 },
  };
  test_init (&argc, &argv);
  for (gsize i = 0; i < G_N_ELEMENTS (tests); i++)
    g_test_add (tests[i].path, Desk, tests[i].family, desk_open, tests[i].run, desk_close);
  return g_test_run ();
}
