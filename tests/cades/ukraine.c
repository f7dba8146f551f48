/* Policy ua against Ukraine's requirements for the format of signed data, item by item. */
#include "base/bytes.h"
#include "cades/cades.h"
#include "crypto/key.h"
#include "tests/pki/parties.h"
#include "ukraine-sample.h"
#include "validate/report.h"

#define HOUR (3600 * DDC_SECOND)

typedef struct
{
  DdcTestCa *ca;
  DdcTestParty *user;
  DdcPolicy *policy;
  DdcTime proof_time, now;
  gboolean withholds_evidence;
  DdcSignatureReport *report;
} Scene;

static void
set_up (Scene *scene, gconstpointer data G_GNUC_UNUSED)
{
  scene->ca = ddc_test_ca_new ("dstu4145");
  scene->user = ddc_test_party_ref (scene->ca->user);
  scene->policy = ddc_policy_load ("ua", NULL);
  scene->proof_time = NOON + DDC_SECOND;
  scene->now = NOON + 2 * DDC_SECOND;
}

static void
tear_down (Scene *scene, gconstpointer data G_GNUC_UNUSED)
{
  ddc_signature_report_free (scene->report);
  ddc_policy_unref (scene->policy);
  ddc_test_party_unref (scene->user);
  ddc_test_ca_free (scene->ca);
}

static void
replace_user (Scene *scene, DdcTestParty *user)
{
  ddc_test_party_unref (scene->user);
  scene->user = user;
}

static DdcSignatureReport *
validate (const DdcValidation *validation, GBytes *file)
{
  g_autoptr (DdcCms) cms = ddc_cms_new (file, NULL);
  g_assert_nonnull (cms);
  g_autoptr (GPtrArray) signatures = ddc_cades_read (cms, NULL);
  DdcSignatureReport *report = ddc_validate_signature (validation, signatures->pdata[0]);
  g_test_message ("%s %s", ddc_status_name (report->status), report->reason);
  return report;
}

/* A signature made at noon. Whatever a flaw takes out of it is supplied from outside, so that
 * nothing but the rule itself can fail. */
static DdcStatus
judge (Scene *scene, UaForm form, UaFlaw flaw)
{
  const DdcTestCa *ca = scene->ca;
  g_autoptr (GBytes) answer = DDC_TEST_OCSP (ca->responder, scene->user, scene->proof_time);
  g_autoptr (GBytes) crl = DDC_TEST_CRL (ca->root, NOON - HOUR);
  g_autoptr (GBytes) file =
    ua_sample_encode (&(UaSample){ ca, scene->user, NOON, answer, crl, form, flaw });

  g_autoptr (DdcEvidence) evidence = ddc_evidence_new ();
  pool_take (evidence, DDC_TEST_OCSP (ca->responder, ca->tsa, NOON));
  if (!scene->withholds_evidence)
    {
      pool_add (evidence, scene->user);
      pool_add (evidence, ca->issuing);
      pool_take (evidence, g_bytes_ref (answer));
      pool_take (evidence, g_bytes_ref (crl));
    }
  g_autoptr (DdcTrust) trust = ddc_trust_new ();
  trust_party (trust, ca->root, DDC_ANCHOR_TEST);
  ddc_signature_report_free (scene->report);
  scene->report = validate (&(DdcValidation){ trust, scene->policy, scene->now, evidence }, file);
  return scene->report->status;
}

static DdcVerdict
verdict (Scene *scene, UaForm form)
{
  return ddc_status_verdict (judge (scene, form, UA_SOUND));
}

static void
test_sound_forms (Scene *scene, gconstpointer data G_GNUC_UNUSED)
{
  for (int form = UA_BES; form <= UA_X_LONG; form++)
    for (int flaw = UA_SOUND; flaw <= UA_ANSWER_WITHOUT_HASH; flaw++)
      g_assert_cmpint (judge (scene, (UaForm)form, (UaFlaw)flaw), ==, DDC_STATUS_OK);
  g_assert_cmpint (judge (scene, UA_C, UA_CRL_IN_SIGNED_DATA), ==, DDC_STATUS_OK);
  g_assert_cmpint (judge (scene, UA_BES, UA_NO_OWN_CERTIFICATE), ==, DDC_STATUS_OK);
}

static void
test_field_rules (Scene *scene, gconstpointer data G_GNUC_UNUSED)
{
  static const struct
  {
    UaForm form;
    UaFlaw flaw;
    const char *item, *words;
  } cases[] = {
    { UA_BES, UA_LONG_LENGTH, "1.4", "DER" },
    { UA_BES, UA_INDEFINITE_LENGTH, "1.4", "DER" },
    { UA_BES, UA_DIGEST_PARAMETERS, "1.10", "parameters" },
    { UA_BES, UA_NO_ESS, "2.3.3", "signing-certificate-v2" },
    { UA_C, UA_NO_STAMP, "2.5.1", "time stamp" },
    { UA_C, UA_NO_REVOCATION_REFERENCES, "2.5.1", "revocation references" },
    { UA_X_LONG, UA_NO_REVOCATION_VALUES, "2.5.2", "revocation-values" },
    { UA_BES, UA_VERSION_3, "4.2.1", "version" },
    { UA_BES, UA_TWO_DIGESTS, "4.2.2", "more than one" },
    { UA_C, UA_NO_OWN_CERTIFICATE, "4.2.4", "signer's certificate" },
    { UA_X_LONG, UA_CRL_IN_SIGNED_DATA, "4.2.5", "must not have" },
    { UA_BES, UA_ANSWER_IN_SIGNED_DATA, "4.2.5", "only CRLs" },
    { UA_BES, UA_SIGNER_VERSION_3, "4.3.1", "version" },
    { UA_BES, UA_UNLISTED_DIGEST, "4.3.3", "does not list" },
    { UA_BES, UA_ALGORITHM_PARAMETERS, "4.3.5", "parameters" },
    { UA_BES, UA_EMPTY_TIME, "4.4-4.9", "one value" },
    { UA_BES, UA_TWO_CONTENT_STAMPS, "4.4-4.9", "one value" },
    { UA_BES, UA_ESS_DEFAULT_HASH, "4.6", "hashAlgorithm" },
    { UA_BES, UA_ESS_WITHOUT_ISSUER, "4.6", "issuerSerial" },
    { UA_BES, UA_ESS_OF_ANOTHER, "4.6", "different certificates" },
    { UA_EPES, UA_IMPLIED_POLICY, "4.7", "identifier" },
    { UA_BES, UA_GENERALIZED_TIME, "4.8", "YYMMDD" },
    { UA_BES, UA_CONTENT_STAMP_BY_SHA256, "4.9", "message-digest" },
    { UA_C, UA_REFERS_TO_SIGNER, "4.11", "own certificate" },
    { UA_C, UA_ROOT_NOT_REFERRED_TO, "4.11", "leave out" },
    { UA_C, UA_CERTIFICATE_BY_SHA256, "4.11", "hash" },
    { UA_C, UA_CRL_BY_SHA256, "4.12", "hash" },
    { UA_C, UA_ENTRY_MISSING, "4.12", "one for each" },
    { UA_C, UA_ENTRY_EMPTY, "4.12", "other than the root" },
    { UA_C, UA_ENTRIES_SWAPPED, "4.12", "order" },
    { UA_X_LONG, UA_ENTRIES_SWAPPED, "4.12", "order" },
    { UA_X_LONG, UA_WRONG_CRL_TIME, "4.12", "misstates" },
    { UA_X_LONG, UA_WRONG_PRODUCED_AT, "4.12", "misstates" },
    { UA_X_LONG, UA_CERTIFICATE_VALUE_MISSING, "4.13", "not among its values" },
    { UA_X_LONG, UA_CRL_VALUE_MISSING, "4.14", "not among its values" },
  };
  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_autofree char *item = g_strdup_printf ("item %s of", cases[i].item);
      g_assert_cmpint (judge (scene, cases[i].form, cases[i].flaw), ==, DDC_STATUS_FORMAT_FAILURE);
      test_assert_contains (scene->report->reason, item);
      test_assert_contains (scene->report->reason, cases[i].words);
    }

  replace_user (scene, DDC_TEST_ISSUE (scene->ca->issuing, .family = "ecdsa"));
  g_assert_cmpint (judge (scene, UA_BES, UA_SOUND), ==, DDC_STATUS_FORMAT_FAILURE);
  test_assert_contains (scene->report->reason, "item 1.8 of");
}

static void
test_mathematics (Scene *scene, gconstpointer data G_GNUC_UNUSED)
{
  g_assert_cmpint (judge (scene, UA_BES, UA_WRONG_VALUE), ==, DDC_STATUS_SIG_CRYPTO_FAILURE);
  g_assert_cmpint (judge (scene, UA_BES, UA_WRONG_MESSAGE_DIGEST), ==, DDC_STATUS_HASH_FAILURE);
  g_assert_cmpint (judge (scene, UA_BES, UA_WRONG_CONTENT_TYPE), ==, DDC_STATUS_FORMAT_FAILURE);
  g_assert_cmpint (judge (scene, UA_C, UA_STAMP_OF_OTHER_DATA), ==, DDC_STATUS_HASH_FAILURE);
}

/* Item 3.2: revoked, blocked or expired at the moment of signing. */
static void
test_invalid_certificate (Scene *scene, gconstpointer data G_GNUC_UNUSED)
{
  static const int reasons[] = { CRL_REASON_KEY_COMPROMISE, CRL_REASON_CERTIFICATE_HOLD };
  for (gsize i = 0; i < G_N_ELEMENTS (reasons); i++)
    {
      replace_user (scene, DDC_TEST_ISSUE (scene->ca->issuing, DDC_TEST_PERSON));
      ddc_test_revoke (scene->user, NOON - DDC_SECOND, reasons[i]);
      g_assert_cmpint (judge (scene, UA_X_LONG, UA_SOUND), ==, DDC_STATUS_REVOKED);
    }
  replace_user (scene, DDC_TEST_ISSUE (scene->ca->issuing, .not_after = NOON - DDC_SECOND));
  g_assert_cmpint (judge (scene, UA_X_LONG, UA_SOUND), ==, DDC_STATUS_EXPIRED);
  replace_user (scene, DDC_TEST_ISSUE (scene->ca->issuing, .not_before = NOON + DDC_SECOND));
  g_assert_cmpint (judge (scene, UA_X_LONG, UA_SOUND), ==, DDC_STATUS_NOT_YET_VALID);
}

/* Items 2.3.1 and 2.5: only the long-term forms outlive the certificate. */
static void
test_later_lapse (Scene *scene, gconstpointer data G_GNUC_UNUSED)
{
  ddc_test_revoke (scene->user, NOON + DDC_SECOND, CRL_REASON_KEY_COMPROMISE);
  g_assert_cmpint (verdict (scene, UA_BES), ==, DDC_VERDICT_INDETERMINATE);
  g_assert_cmpint (verdict (scene, UA_X_LONG), ==, DDC_VERDICT_PASSED);

  replace_user (scene, DDC_TEST_ISSUE (scene->ca->issuing, .not_after = NOON + HOUR));
  scene->now = NOON + 400 * DDC_DAY;
  g_assert_cmpint (verdict (scene, UA_BES), ==, DDC_VERDICT_INDETERMINATE);
  g_assert_cmpint (verdict (scene, UA_C), ==, DDC_VERDICT_PASSED);
  g_assert_cmpint (verdict (scene, UA_X_LONG), ==, DDC_VERDICT_PASSED);
}

/* Items 3.1 and 3.3. */
static void
test_missing_data (Scene *scene, gconstpointer data G_GNUC_UNUSED)
{
  scene->withholds_evidence = TRUE;
  g_assert_cmpint (verdict (scene, UA_BES), ==, DDC_VERDICT_INDETERMINATE);
  g_assert_cmpint (verdict (scene, UA_C), ==, DDC_VERDICT_INDETERMINATE);
  g_assert_cmpint (verdict (scene, UA_X_LONG), ==, DDC_VERDICT_PASSED);
}

static void
test_grace_period (Scene *scene, gconstpointer data G_GNUC_UNUSED)
{
  /* Each answer is still fresh, so its age alone decides. */
  scene->policy->ocsp_freshness = DDC_DAY;
  scene->proof_time = NOON - 5 * DDC_MINUTE - DDC_SECOND;
  g_assert_cmpint (judge (scene, UA_X_LONG, UA_SOUND), ==, DDC_STATUS_TRY_LATER);
  test_assert_contains (scene->report->reason, "grace period");
  g_assert_cmpint (judge (scene, UA_BES, UA_SOUND), ==, DDC_STATUS_OK);
  scene->proof_time = NOON - 5 * DDC_MINUTE;
  g_assert_cmpint (judge (scene, UA_X_LONG, UA_SOUND), ==, DDC_STATUS_OK);

  scene->policy->grace_period = 2 * HOUR;
  scene->now = NOON + 3 * HOUR;
  scene->proof_time = NOON + 2 * HOUR - DDC_SECOND;
  g_assert_cmpint (judge (scene, UA_X_LONG, UA_SOUND), ==, DDC_STATUS_TRY_LATER);
  test_assert_contains (scene->report->reason, "grace period");
  scene->proof_time = NOON + 2 * HOUR;
  g_assert_cmpint (judge (scene, UA_X_LONG, UA_SOUND), ==, DDC_STATUS_OK);
}

/* Items 1.10 and 5.3.4. The key has the hash standard's test table. */
static void
test_key_with_own_dke (Scene *scene, gconstpointer data G_GNUC_UNUSED)
{
  g_autoptr (GBytes) stored = ddc_bytes_from_hex (
    "3069 020100 3060 060b2a86240201010101030101 3051 060d2a862402010101010301010206 0440"
    "4a92d80e6b1c7f53eb4c6dfa23810759581da342efc7609b7da1089fe46cb253"
    "6c715fd84a9e03b24ba0721d36859cfedb413f590ae7682c1fd057a4923e6b8c 0402 3930");
  g_autoptr (EVP_PKEY) key = ddc_key_from_pkcs8 (stored, NULL);
  replace_user (scene, DDC_TEST_ISSUE (scene->ca->issuing, .key = key));
  g_assert_cmpint (verdict (scene, UA_X_LONG), ==, DDC_VERDICT_PASSED);
  g_assert_cmpint (judge (scene, UA_X_LONG, UA_ESS_BY_OWN_DKE), ==, DDC_STATUS_OK);

  g_autoptr (DdcSigner) signer = ddc_test_party_signer (scene->user);
  g_autoptr (GBytes) text = test_bytes ("abc");
  g_autoptr (DdcContent) document = ddc_content_new (text);
  g_autoptr (GBytes) file =
    ddc_cades_sign (&(DdcCadesRequest){ signer, .level = DDC_LEVEL_E_BES }, document, NULL);
  g_autoptr (DdcCms) cms = ddc_cms_new (file, NULL);
  const DdcSignerInfo *info = cms->signers->pdata[0];
  DdcDer stated = ddc_attributes_find (info->signed_attributes, DDC_OID_MESSAGE_DIGEST);
  g_autoptr (GBytes) digest = ddc_der_octets (&stated);
  g_autofree char *hex = ddc_bytes_to_hex (digest);
  g_assert_cmpstr (hex, ==, "a34a53504d8ba070cb73a583146167a0a3c226d793440d9cea24465fe02251f2");
  g_assert_cmpint (ddc_cades_find_signer (cms, document, scene->user->der), ==, 0);
}

/* The form alone, as most of these chains cannot be completed. */
static void
test_real_files (Scene *scene, gconstpointer data G_GNUC_UNUSED)
{
  static const struct
  {
    const char *name, *item; /* NULL if it fits */
  } cases[] = {
    { "czo-test/bes.p7s", NULL },
    { "czo-test/x-long.p7s", NULL },
    { "jkurwa/detached.p7s", NULL },
    { "uapki/bes.p7s", NULL },
    { "uapki/bes-custom-attributes.p7s", NULL },
    { "uapki/bes-no-certificate.p7s", NULL },
    { "uapki/3da-epes.p7s", NULL },
    { "uapki/t.p7s", NULL },
    { "uapki/c.p7s", NULL },
    { "czo-test/c.p7s", "item 4.12 " },
    { "uapki/x-long-early.p7s", "item 4.2.4 " },
    { "uapki/3da-key-identifier.p7s", "item 2.3.3 " },
  };
  g_autofree char *folder = test_shared_path ("corpus/national/ua");
  if (folder == NULL)
    return;
  g_autoptr (DdcTrust) trust = ddc_trust_new ();
  g_autoptr (DdcEvidence) evidence = ddc_evidence_new ();
  g_assert_true (ddc_evidence_add_path (evidence, folder, NULL));
  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_autofree char *path = g_build_filename (folder, cases[i].name, NULL);
      g_autoptr (GBytes) file = test_read (path);
      g_autoptr (DdcSignatureReport) report =
        validate (&(DdcValidation){ trust, scene->policy, NOON, evidence }, file);
      g_assert_cmpint (report->status == DDC_STATUS_FORMAT_FAILURE, ==, cases[i].item != NULL);
      if (cases[i].item != NULL)
        test_assert_contains (report->reason, cases[i].item);
    }
}

int
main (int argc, char **argv)
{
  static const struct
  {
    const char *name;
    void (*run) (Scene *, gconstpointer);
  } tests[] = {
    { "/ukraine/accepts-the-four-forms", test_sound_forms },
    { "/ukraine/each-field-rule-fails-alone", test_field_rules },
    { "/ukraine/fails-wrong-value-digest-type-and-stamp", test_mathematics },
    { "/ukraine/fails-a-certificate-invalid-at-signing", test_invalid_certificate },
    { "/ukraine/long-term-forms-outlive-the-certificate", test_later_lapse },
    { "/ukraine/abstains-without-validation-data", test_missing_data },
    { "/ukraine/abstains-during-the-grace-period", test_grace_period },
    { "/ukraine/hashes-the-document-with-dke-1", test_key_with_own_dke },
    { "/ukraine/judges-the-form-of-real-files", test_real_files },
  };
  test_init (&argc, &argv);
  for (gsize i = 0; i < G_N_ELEMENTS (tests); i++)
    g_test_add (tests[i].name, Scene, NULL, set_up, tests[i].run, tear_down);
  return g_test_run ();
}
