/* STB 34.101.80, 8.2: each status of 8.2.1, and the rules of time and revocation. */
#include "tests/validate/scene.h"

#include "cades/reading.h"
#include "crypto/digest.h"

#include <openssl/x509v3.h>

#define SOON (NOON + DDC_HOUR)
#define LATER (NOON + 30 * DDC_DAY)
#define STB(time, status, reason) EXPECT ("stb", time, status, reason)
#define RETIRING_SHA256(date) "[trusted-until]\nsha256 = " date "\n"

static void
sign_with_crls (Scene *scene, const DdcTestParty *signer)
{
  SIGN (signer, .level = DDC_LEVEL_B_B);
  scene_carry_crls (scene, NOON - DDC_MINUTE);
}

static void
sign_and_stamp (Scene *scene, const DdcTestParty *signer)
{
  sign_with_crls (scene, signer);
  STAMP (scene->ca->tsa, .time = NOON);
}

/* Adds a signed attribute, or replaces the one of that type, and signs again. */
static void
sign_again (Scene *scene, const char *oid, GBytes *value, gboolean replaces)
{
  const DdcSignerInfo *info = ddc_cades_edit_signer (scene->edit);
  g_autoptr (DdcDerWriter) writer = ddc_der_writer_new ();
  ddc_der_begin (writer, DDC_TAG_SET);
  for (guint i = 0; i < info->signed_attributes->len; i++)
    {
      const DdcAttribute *each = &g_array_index (info->signed_attributes, DdcAttribute, i);
      if (!replaces || !g_str_equal (each->oid, oid))
        ddc_der_put_element (writer, &each->whole);
    }
  if (value != NULL)
    ddc_cades_put_attribute (writer, oid, value);
  ddc_der_end_sorted (writer);
  GBytes *message = scene_keep (scene, ddc_der_finish (writer));

  DdcDer set;
  g_assert_true (ddc_der_parse (message, &set));
  ddc_der_put (writer, DDC_TAG_CONTEXT (0), set.body, set.body_size);
  ddc_cades_edit_replace (scene->edit, info->signed_set,
                          scene_keep (scene, ddc_der_finish (writer)));
  g_autoptr (DdcSigner) signer = ddc_test_party_signer (scene->ca->user);
  ddc_der_put_bytes (writer, DDC_TAG_OCTET_STRING,
                     scene_keep (scene, ddc_signer_sign (signer, message, NULL)));
  ddc_cades_edit_replace (scene->edit, ddc_cades_edit_signer (scene->edit)->signature,
                          scene_keep (scene, ddc_der_finish (writer)));
}

static GBytes *
oid_value (Scene *scene, const char *oid)
{
  g_autoptr (DdcDerWriter) writer = ddc_der_writer_new ();
  ddc_der_put_oid (writer, oid);
  return scene_keep (scene, ddc_der_finish (writer));
}

static void
stamp_content (Scene *scene, DdcTime time)
{
  GBytes *data = scene_keep (scene, ddc_content_bytes (scene->document, NULL));
  sign_again (scene, DDC_OID_CONTENT_STAMP,
              scene_keep (scene, DDC_TEST_STAMP (scene->ca->tsa, .time = time, .data = data)),
              FALSE);
}

static void
test_ok (Scene *scene)
{
  sign_with_crls (scene, scene->ca->user);
  STB (SOON, OK, "");
  g_assert_cmpint (scene->report->time, ==, DDC_TIME_NONE);
  g_assert_cmpint (scene->report->valid_until, ==, NOON - DDC_MINUTE + DDC_DAY);
}

static void
test_format_failure (Scene *scene)
{
  sign_with_crls (scene, scene->ca->user);
  sign_again (scene, DDC_OID_CONTENT_TYPE, oid_value (scene, DDC_OID_TST_INFO), TRUE);
  STB (SOON, FORMAT_FAILURE, "type of the content");

  sign_with_crls (scene, scene->ca->user);
  sign_again (scene, DDC_OID_CONTENT_TYPE, oid_value (scene, DDC_OID_DATA), FALSE);
  STB (SOON, FORMAT_FAILURE, "repeated");
}

/* The signed attributes of a real signature, offered as a document signed without any. */
static void
test_stripped_attributes (Scene *scene)
{
  sign_with_crls (scene, scene->ca->user);
  const DdcDer *set = &ddc_cades_edit_signer (scene->edit)->signed_set;
  g_autoptr (DdcDerWriter) writer = ddc_der_writer_new ();
  ddc_der_put (writer, DDC_TAG_SET, set->body, set->body_size);
  ddc_content_unref (scene->document);
  scene->document = ddc_content_new (scene_keep (scene, ddc_der_finish (writer)));
  ddc_cades_edit_replace (scene->edit, *set, NULL);
  EXPECT ("basic", SOON, FORMAT_FAILURE, "attributes are missing");
}

static void
test_hash_failure (Scene *scene)
{
  sign_with_crls (scene, scene->ca->user);
  sign_again (scene, DDC_OID_MESSAGE_DIGEST, NULL, TRUE);
  STB (SOON, HASH_FAILURE, "");
}

static void
test_attached_differs (Scene *scene)
{
  SIGN (scene->ca->user, .attached = TRUE);
  scene_carry_crls (scene, NOON);
  STB (SOON, OK, "");
  const DdcCms *cms = scene->edit->cms;
  gsize last = (gsize)(cms->encapsulated.start - cms->root.start) + cms->encapsulated.size - 1;
  scene_load (scene, scene_keep (scene, test_flip (cms->bytes, last)));
  STB (SOON, HASH_FAILURE, "holds another document");
}

static void
test_sig_crypto_failure (Scene *scene)
{
  sign_with_crls (scene, ISSUE (scene->ca->issuing, .role = DDC_TEST_PERSON));
  sign_again (scene, DDC_OID_MIME_TYPE, NULL, TRUE);
  STB (SOON, SIG_CRYPTO_FAILURE, "");
}

static void
test_signed_data_not_found (Scene *scene)
{
  sign_with_crls (scene, scene->ca->user);
  g_clear_pointer (&scene->document, ddc_content_unref);
  STB (SOON, SIGNED_DATA_NOT_FOUND, "is needed");
  test_assert_contains (scene->report->advice, "--document");
}

static void
test_no_signing_certificate (Scene *scene)
{
  const DdcTestParty *user = ISSUE (scene->ca->issuing, .serial = "07");
  sign_with_crls (scene, user);
  ddc_cades_edit_replace (scene->edit, scene->edit->cms->certificates, NULL);
  scene_supply (scene, scene->ca->issuing->der);
  STB (SOON, NO_SIGNING_CERTIFICATE_FOUND, "is missing");

  /* The same key, issuer and serial number under another name. */
  scene_supply (
    scene, ISSUE (scene->ca->issuing, .serial = "07", .key = user->key, .name = "TEST TWIN")->der);
  STB (SOON, NO_SIGNING_CERTIFICATE_FOUND, "not the one");
  scene_supply (scene, user->der);
  STB (SOON, OK, "");
}

static void
test_plain_signature (Scene *scene)
{
  sign_with_crls (scene, scene->ca->user);
  sign_again (scene, DDC_OID_SIGNING_CERTIFICATE_V2, NULL, TRUE);
  STB (SOON, SIG_CONSTRAINTS_FAILURE, "not an advanced signature");
  EXPECT ("basic", SOON, OK, "");
  g_assert_cmpint (scene->report->level, ==, DDC_LEVEL_NONE);

  /* The NCA's rules ask for the attribute from 6 September 2026. */
  STAMP (scene->ca->tsa, .time = NOON);
  scene_embed (scene, OCSP (scene->ca->responder, scene->ca->user, .this_update = NOON));
  EXPECT ("kz", NOON + 2 * YEAR, OK, "");
  ddc_cades_edit_remove_attributes (scene->edit, DDC_OID_SIGNATURE_STAMP);
  STAMP (scene->ca->tsa, .time = NOON + 2 * YEAR);
  scene_embed (scene, OCSP (scene->ca->responder, scene->ca->user, .this_update = NOON + 2 * YEAR));
  scene_carry_crls (scene, NOON + 2 * YEAR);
  EXPECT ("kz", NOON + 2 * YEAR, SIG_CONSTRAINTS_FAILURE, "signing-certificate-v2");
}

static void
test_no_chain (Scene *scene)
{
  g_autoptr (GPtrArray) none = ddc_certificate_array_new ();
  SIGN (scene->ca->user, .chain = none);
  scene_carry_crls (scene, NOON);
  STB (SOON, NO_CERTIFICATE_CHAIN_FOUND, "");
  scene_supply (scene, scene->ca->issuing->der);
  STB (SOON, OK, "");
}

static void
test_chain_general_failure (Scene *scene)
{
  sign_with_crls (scene, ISSUE (scene->ca->issuing, .extensions = "2.999.7=critical,DER:0500"));
  STB (SOON, CERTIFICATE_CHAIN_GENERAL_FAILURE, "");
  sign_with_crls (scene, ISSUE (scene->ca->user, .role = DDC_TEST_PERSON));
  STB (SOON, CERTIFICATE_CHAIN_GENERAL_FAILURE, "");
}

static void
test_chain_constraints (Scene *scene)
{
  sign_with_crls (scene, ISSUE (scene->ca->issuing, .key_usage = "critical,keyAgreement"));
  STB (SOON, CHAIN_CONSTRAINTS_FAILURE, "key usage");
}

static void
test_try_later (Scene *scene)
{
  SIGN (scene->ca->user, .level = DDC_LEVEL_B_B);
  scene_carry (scene, CRL (scene->ca->issuing, .this_update = NOON));
  STB (SOON, TRY_LATER, "is missing");
  test_assert_contains (scene->report->advice, "--online");
  scene_carry (scene, CRL (scene->ca->root, .this_update = NOON));
  STB (NOON + DDC_DAY, OK, "");
  STB (NOON + DDC_DAY + DDC_SECOND, TRY_LATER, "does not speak for");
}

static void
test_hold (Scene *scene)
{
  ddc_test_revoke (scene->ca->user, NOON - DDC_HOUR, CRL_REASON_CERTIFICATE_HOLD);
  sign_with_crls (scene, scene->ca->user);
  STB (SOON, TRY_LATER, "suspended");
  ddc_test_revoke (scene->ca->user, SOON, CRL_REASON_REMOVE_FROM_CRL);
  scene_carry_crls (scene, SOON + DDC_MINUTE);
  STB (SOON + DDC_HOUR, OK, "");
}

static void
test_unknown_outweighs_crl (Scene *scene)
{
  sign_with_crls (scene, scene->ca->user);
  scene_supply (scene, OCSP (scene->ca->responder, scene->ca->user, .this_update = NOON,
                             .status = DDC_TEST_UNKNOWN));
  STB (NOON, TRY_LATER, "does not know");
}

static void
test_revoked (Scene *scene)
{
  ddc_test_revoke (scene->ca->user, NOON - DDC_HOUR, CRL_REASON_KEY_COMPROMISE);
  sign_with_crls (scene, scene->ca->user);
  stamp_content (scene, NOON);
  STB (SOON, REVOKED, "before signing");
}

static void
test_revoked_no_poe (Scene *scene)
{
  sign_with_crls (scene, scene->ca->user);
  ddc_test_revoke (scene->ca->user, SOON, CRL_REASON_KEY_COMPROMISE);
  scene_carry_crls (scene, LATER);
  STB (LATER, REVOKED_NO_POE, "nothing proves");
  STAMP (scene->ca->tsa, .time = SOON - DDC_SECOND, .accuracy = DDC_SECOND);
  STB (LATER, REVOKED_NO_POE, "nothing proves");
  STAMP (scene->ca->tsa, .time = SOON - DDC_SECOND, .accuracy = DDC_SECOND - 1);
  STB (LATER, OK, "");
}

/* Not even with a list from before the revocation inside, and one from long after beside it. */
static void
test_signed_after_revocation (Scene *scene)
{
  static const char *const policies[] = { "stb", "basic", "kz", "ru", "ua" };
  ddc_test_revoke (scene->ca->user, NOON, CRL_REASON_KEY_COMPROMISE);
  SIGN (scene->ca->user, .time = NOON - YEAR);
  scene_carry_crls (scene, NOON - DDC_MINUTE);
  scene_supply (scene, CRL (scene->ca->issuing, .this_update = LATER));
  for (int stamped = 0; stamped < 2; stamped++)
    {
      for (gsize i = 0; i < G_N_ELEMENTS (policies); i++)
        {
          g_assert_cmpint (scene_validate (scene, policies[i], SOON)->status, !=, DDC_STATUS_OK);
          g_assert_cmpint (scene_validate (scene, policies[i], LATER)->status, !=, DDC_STATUS_OK);
        }
      STB (LATER, REVOKED_NO_POE, "");
      STAMP (scene->ca->tsa, .time = NOON + DDC_SECOND);
    }
}

static void
test_revoked_ca (Scene *scene)
{
  sign_with_crls (scene, scene->ca->user);
  ddc_test_revoke (scene->ca->issuing, SOON, CRL_REASON_CA_COMPROMISE);
  scene_carry_crls (scene, LATER);
  STB (LATER, REVOKED_CA_NO_POE, "authority");
}

static void
test_out_of_bounds (Scene *scene)
{
  sign_with_crls (scene, ISSUE (scene->ca->issuing, .not_after = SOON));
  STB (SOON, OK, "");
  STB (SOON + DDC_SECOND, OUT_OF_BOUNDS_NO_POE, "nothing proves");
  STAMP (scene->ca->tsa, .time = NOON);
  STB (LATER, OK, "");
}

/* A CA may drop an expired certificate from its lists. */
static void
test_silence_after_expiry (Scene *scene)
{
  SIGN (ISSUE (scene->ca->issuing, .not_after = SOON), .level = DDC_LEVEL_B_B);
  STAMP (scene->ca->tsa, .time = NOON);
  scene_carry_crls (scene, LATER);
  STB (LATER, TRY_LATER, "does not speak for");
}

static void
test_expired (Scene *scene)
{
  DdcTestParty *user = scene_keep_party (scene, scene->ca->user);
  scene->ca->user = DDC_TEST_ISSUE (user->issuer, .not_after = NOON - DDC_SECOND);
  sign_with_crls (scene, scene->ca->user);
  stamp_content (scene, NOON);
  STB (SOON, EXPIRED, "before signing");
}

static void
test_not_yet_valid (Scene *scene)
{
  sign_and_stamp (scene, ISSUE (scene->ca->issuing, .not_before = SOON));
  STB (SOON + DDC_HOUR, NOT_YET_VALID, "not valid before");
}

static void
test_crypto_constraints (Scene *scene)
{
  sign_with_crls (scene, scene->ca->user);
  EXPECT ("[trusted-until]\necdsa below 384 = never\n", SOON, CRYPTO_CONSTRAINTS_FAILURE, "ECDSA");
  EXPECT ("[trusted-until]\necdsa below 256 = never\n", SOON, OK, "");
  EXPECT (RETIRING_SHA256 ("2025-01-01"), SOON, CRYPTO_CONSTRAINTS_FAILURE_NO_POE, "SHA-256");
  EXPECT (RETIRING_SHA256 ("2026-01-01"), SOON, OK, "");
}

static void
test_weak_certificate (Scene *scene)
{
  sign_with_crls (scene, ISSUE (scene->ca->issuing, .digest = OID_SHA512));
  EXPECT ("[trusted-until]\nsha512 = never\n", SOON, CRYPTO_CONSTRAINTS_FAILURE, "SHA-512");
}

static void
test_unknown_algorithm (Scene *scene)
{
  sign_with_crls (scene, scene->ca->user);
  DdcDer algorithm = ddc_der_child (&ddc_cades_edit_signer (scene->edit)->algorithm, 0);
  ddc_cades_edit_replace (scene->edit, algorithm, oid_value (scene, "2.999.5"));
  STB (SOON, CRYPTO_CONSTRAINTS_FAILURE, "2.999.5");
  g_assert_false (scene->report->intact);
}

static void
test_signature_policy (Scene *scene)
{
  GBytes *text = scene_keep (scene, test_bytes ("Rules of signing."));
  SIGN (scene->ca->user, .claims = { .policy_oid = "2.999.1", .policy_document = text });
  scene_carry_crls (scene, NOON);
  STB (SOON, OK, "");

  const GArray *attributes = ddc_cades_edit_signer (scene->edit)->unsigned_attributes;
  DdcDer store = ddc_attributes_find (attributes, DDC_OID_POLICY_STORE);
  gsize last = (gsize)(store.start - scene->edit->cms->root.start) + store.size - 1;
  scene_load (scene, scene_keep (scene, test_flip (scene->edit->cms->bytes, last)));
  STB (SOON, POLICY_PROCESSING_ERROR, "not the text that was signed");

  ddc_cades_edit_remove_attributes (scene->edit, DDC_OID_POLICY_STORE);
  STB (SOON, SIGNATURE_POLICY_NOT_AVAILABLE, "2.999.1");
  test_write ("rules.txt", text);
  EXPECT ("[signature-policies]\ndocument-required = yes\ndocuments = rules.txt\n", SOON, OK, "");
}

static void
test_stamp_order (Scene *scene)
{
  sign_with_crls (scene, scene->ca->user);
  stamp_content (scene, NOON + DDC_SECOND / 2);
  STAMP (scene->ca->tsa, .time = NOON, .accuracy = DDC_SECOND / 2);
  STB (SOON, OK, "");
  STAMP (scene->ca->tsa, .time = NOON + DDC_SECOND / 4);
  STB (SOON, TIMESTAMP_ORDER_FAILURE, "contradict");
}

/* RFC 3161, 2.4.2: a service that promises ordering is held to it whatever the accuracy. */
static void
test_stamp_ordering (Scene *scene)
{
  sign_with_crls (scene, scene->ca->user);
  GBytes *data = scene_keep (scene, ddc_content_bytes (scene->document, NULL));
  sign_again (scene, DDC_OID_CONTENT_STAMP,
              scene_keep (scene, DDC_TEST_STAMP (scene->ca->tsa, .time = NOON + 1000, .data = data,
                                                 .accuracy = DDC_SECOND, .ordering = TRUE)),
              FALSE);
  STAMP (scene->ca->tsa, .time = NOON, .accuracy = DDC_SECOND, .ordering = TRUE);
  STB (SOON, TIMESTAMP_ORDER_FAILURE, "contradict");
}

static void
test_no_poe (Scene *scene)
{
  DdcTestParty *responder =
    ISSUE (scene->ca->issuing, .role = DDC_TEST_RESPONDER, .not_after = SOON);
  SIGN (scene->ca->user, .level = DDC_LEVEL_B_B);
  STAMP (scene->ca->tsa, .time = NOON);
  scene_carry (scene, CRL (scene->ca->root, .this_update = NOON));
  scene_carry (scene, OCSP (scene->ca->responder, scene->ca->tsa, .this_update = NOON));
  scene_carry (scene, OCSP (responder, scene->ca->user, .this_update = NOON));
  STB (SOON, OK, "");
  g_assert_cmpint (scene->report->valid_until, ==, SOON);
  STB (LATER, NO_POE, "cannot be relied on");
  scene_archive (scene, scene->ca->tsa, NOON + DDC_MINUTE, DDC_OID_SHA256);
  STB (LATER, OK, "");
}

/* A signature beyond our limits is not known to be bad. */
static void
test_generic (Scene *scene)
{
  sign_with_crls (scene, scene->ca->user);
  g_autoptr (DdcDerWriter) writer = ddc_der_writer_new ();
  for (guint i = 0; i < 257; i++)
    ddc_der_put_number (writer, DDC_TAG_INTEGER, i);
  ddc_cades_edit_add_attribute (scene->edit, DDC_OID_SIGNATURE_STAMP,
                                scene_keep (scene, ddc_der_finish (writer)));
  STB (SOON, GENERIC, "more than 256 time stamps");
}

/* 8.2.4 step 3b: a stamp that does not pass proves nothing. */
static void
test_bad_stamp_is_set_aside (Scene *scene)
{
  sign_with_crls (scene, ISSUE (scene->ca->issuing, .not_after = SOON));
  STAMP (scene->ca->tsa, .time = NOON, .data = scene->ca->root->der);
  STB (SOON, OK, "");
  g_assert_true (
    g_str_has_prefix (scene->report->warnings->pdata[1], "A time stamp was set aside"));
  STB (SOON + DDC_SECOND, OUT_OF_BOUNDS_NO_POE, "");
}

static void
test_misplaced_attributes (Scene *scene)
{
  SIGN (scene->ca->user, .level = DDC_LEVEL_E_BES);
  scene_carry_crls (scene, NOON);
  g_autoptr (DdcDerWriter) writer = ddc_der_writer_new ();
  ddc_der_put_time (writer, NOON);
  ddc_cades_edit_add_attribute (scene->edit, DDC_OID_SIGNING_TIME,
                                scene_keep (scene, ddc_der_finish (writer)));
  EXPECT ("[signature]\nattributes = signing-time\n", SOON, SIG_CONSTRAINTS_FAILURE,
          "signing-time");
  g_assert_cmpint (scene->report->claimed_time, ==, DDC_TIME_NONE);
}

/* The time of validation is the user's word, and a stamp among the signed attributes is proof. */
static void
test_validation_before_content_stamp (Scene *scene)
{
  ddc_test_revoke (scene->ca->user, SOON, CRL_REASON_KEY_COMPROMISE);
  sign_with_crls (scene, scene->ca->user);
  stamp_content (scene, SOON + DDC_MINUTE);
  scene_carry_crls (scene, SOON + DDC_MINUTE);
  STB (NOON, REVOKED, "before signing");
}

/* 8.2.2.5 step 2 */
static void
test_periods_never_meet (Scene *scene)
{
  DdcTestParty *ca = ISSUE (scene->ca->root, .role = DDC_TEST_CA, .not_before = SOON);
  for (int late = 0; late < 2; late++)
    {
      sign_and_stamp (scene, ISSUE (ca, .not_after = SOON - late * DDC_SECOND));
      scene_supply (scene, scene->ca->issuing->der);
      scene_carry (scene, CRL (ca, .this_update = NOON));
      scene_expect (scene, "stb", LATER, late ? DDC_STATUS_OUT_OF_BOUNDS_NO_POE : DDC_STATUS_OK,
                    late ? "had expired" : "", G_STRLOC);
    }
}

void
statuses_add_tests (void)
{
  scene_add_test ("/status/ok", test_ok);
  scene_add_test ("/status/format-failure", test_format_failure);
  scene_add_test ("/status/hash-failure", test_hash_failure);
  scene_add_test ("/status/sig-crypto-failure", test_sig_crypto_failure);
  scene_add_test ("/status/revoked", test_revoked);
  scene_add_test ("/status/sig-constraints-failure", test_plain_signature);
  scene_add_test ("/status/chain-constraints-failure", test_chain_constraints);
  scene_add_test ("/status/certificate-chain-general-failure", test_chain_general_failure);
  scene_add_test ("/status/crypto-constraints-failure-with-and-without-poe",
                  test_crypto_constraints);
  scene_add_test ("/status/expired", test_expired);
  scene_add_test ("/status/not-yet-valid", test_not_yet_valid);
  scene_add_test ("/status/policy-error-and-policy-not-available", test_signature_policy);
  scene_add_test ("/status/timestamp-order-failure", test_stamp_order);
  scene_add_test ("/status/no-signing-certificate-found", test_no_signing_certificate);
  scene_add_test ("/status/no-certificate-chain-found", test_no_chain);
  scene_add_test ("/status/revoked-no-poe", test_revoked_no_poe);
  scene_add_test ("/status/revoked-ca-no-poe", test_revoked_ca);
  scene_add_test ("/status/out-of-bounds-no-poe", test_out_of_bounds);
  scene_add_test ("/status/no-poe", test_no_poe);
  scene_add_test ("/status/try-later", test_try_later);
  scene_add_test ("/status/signed-data-not-found", test_signed_data_not_found);
  scene_add_test ("/status/generic", test_generic);
  scene_add_test ("/rule/rejects-attributes-offered-as-document", test_stripped_attributes);
  scene_add_test ("/rule/attached-document-must-match-too", test_attached_differs);
  scene_add_test ("/rule/hold-lasts-until-released", test_hold);
  scene_add_test ("/rule/unknown-outweighs-a-crl", test_unknown_outweighs_crl);
  scene_add_test ("/rule/signed-after-revocation-never-passes", test_signed_after_revocation);
  scene_add_test ("/rule/silence-after-expiry-proves-nothing", test_silence_after_expiry);
  scene_add_test ("/rule/judges-the-algorithms-of-the-chain", test_weak_certificate);
  scene_add_test ("/rule/names-an-unknown-algorithm", test_unknown_algorithm);
  scene_add_test ("/rule/holds-a-tsa-to-ordering", test_stamp_ordering);
  scene_add_test ("/rule/bad-stamp-proves-nothing", test_bad_stamp_is_set_aside);
  scene_add_test ("/rule/ignores-unsigned-copy-of-signed-attribute", test_misplaced_attributes);
  scene_add_test ("/rule/content-stamp-outweighs-the-validation-time",
                  test_validation_before_content_stamp);
  scene_add_test ("/rule/periods-of-a-chain-must-meet", test_periods_never_meet);
}
