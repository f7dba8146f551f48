/* The card specification's procedure. Each test spoils one thing in a signature that passes. */
#include "tests/validate/scene.h"

#include "base/bytes.h"

#include <openssl/x509v3.h>

#define CARD(status, reason) EXPECT ("kz-card", NOON + YEAR, status, reason)

static void
sign_and_stamp (Scene *scene, const DdcTestParty *signer)
{
  SIGN (signer, .level = DDC_LEVEL_CARD);
  STAMP (scene->ca->tsa, .time = NOON, .ess = DDC_TEST_ESS_V1);
}

static void
prove (Scene *scene, const DdcTestParty *signer)
{
  scene_embed (scene, OCSP (scene->ca->responder, signer, .this_update = NOON));
}

static void
complete (Scene *scene, const DdcTestParty *signer)
{
  sign_and_stamp (scene, signer);
  prove (scene, signer);
}

static void
stamp_with (Scene *scene, const DdcTestParty *tsa, const DdcTestStamp *stamp)
{
  SIGN (scene->ca->user, .level = DDC_LEVEL_CARD);
  scene_stamp (scene, tsa, stamp);
  prove (scene, scene->ca->user);
}

static void
answer_with (Scene *scene, const DdcTestParty *responder, const DdcTestOcsp *answer)
{
  sign_and_stamp (scene, scene->ca->user);
  scene_embed (scene, scene_keep (scene, ddc_test_ocsp (responder, scene->ca->user, answer)));
}

static DdcTestParty *
foreign_ca (Scene *scene, gboolean trusted)
{
  DdcTestParty *root = ISSUE (NULL, .role = DDC_TEST_CA, .family = "ecdsa");
  if (trusted)
    trust_party (scene->trust, root, DDC_ANCHOR_TEST);
  return root;
}

static void
test_passes (Scene *scene)
{
  complete (scene, scene->ca->user);
  CARD (OK, "");
  g_assert_true (scene->report->intact);
  g_assert_cmpint (scene->report->level, ==, DDC_LEVEL_CARD);
  g_assert_cmpint (scene->report->time, ==, NOON);
  g_assert_cmpint (scene->report->revocation->proof->kind, ==, DDC_PROOF_OCSP);
  g_assert_cmpint (scene->report->valid_until, ==, DDC_TEST_NOT_AFTER);
}

static void
test_outlives_certificates (Scene *scene)
{
  complete (scene, scene->ca->user);
  EXPECT ("kz-card", DDC_TEST_NOT_AFTER + YEAR, OK, "");
}

static void
test_altered_original (Scene *scene)
{
  complete (scene, scene->ca->user);
  ddc_content_unref (scene->document);
  scene->document = ddc_content_new (scene_keep (scene, test_bytes ("A contract!\n")));
  CARD (HASH_FAILURE, "not the one that was signed");
  g_assert_false (scene->report->intact);
}

static gsize
offset_of (const Scene *scene, const guint8 *at)
{
  return (gsize)(at - scene->edit->cms->root.start);
}

/* Before stamping, so that the stamp holds. */
static void
test_altered_signature (Scene *scene)
{
  SIGN (scene->ca->user, .level = DDC_LEVEL_CARD);
  gsize offset = offset_of (scene, ddc_cades_edit_signer (scene->edit)->signature.body + 20);
  scene_load (scene, scene_keep (scene, test_flip (scene->edit->cms->bytes, offset)));
  STAMP (scene->ca->tsa, .time = NOON);
  prove (scene, scene->ca->user);
  CARD (SIG_CRYPTO_FAILURE, "damaged or forged");
}

static void
test_stamp_over_other_data (Scene *scene)
{
  GBytes *data = scene_keep (scene, ddc_content_bytes (scene->document, NULL));
  stamp_with (scene, scene->ca->tsa, &(DdcTestStamp){ .time = NOON, .data = data });
  CARD (HASH_FAILURE, "other data");
  g_assert_true (scene->report->intact);
}

static void
test_missing_stamp (Scene *scene)
{
  SIGN (scene->ca->user, .level = DDC_LEVEL_CARD);
  prove (scene, scene->ca->user);
  CARD (SIG_CONSTRAINTS_FAILURE, "no time stamp");
}

static void
test_missing_proof (Scene *scene)
{
  sign_and_stamp (scene, scene->ca->user);
  CARD (TRY_LATER, "is missing");
  scene_supply (scene, OCSP (scene->ca->responder, scene->ca->user, .this_update = NOON));
  CARD (TRY_LATER, "not inside");
}

static void
test_proof_in_crls_field (Scene *scene)
{
  sign_and_stamp (scene, scene->ca->user);
  scene_carry (scene, OCSP (scene->ca->responder, scene->ca->user, .this_update = NOON));
  CARD (SIG_CONSTRAINTS_FAILURE, "revocation-values");
}

static void
test_five_minutes (Scene *scene)
{
  for (DdcTime sign = -1; sign <= 1; sign += 2)
    {
      const DdcTestParty *responder = scene->ca->responder;
      answer_with (scene, responder, &(DdcTestOcsp){ NOON + sign * 300 * DDC_SECOND });
      CARD (OK, "");
      answer_with (scene, responder,
                   &(DdcTestOcsp){ NOON + sign * 301 * DDC_SECOND, NOON + 2 * YEAR });
      CARD (TRY_LATER, "five minutes");
    }
}

static void
test_revoked (Scene *scene)
{
  ddc_test_revoke (scene->ca->user, NOON - DDC_HOUR, CRL_REASON_KEY_COMPROMISE);
  complete (scene, scene->ca->user);
  CARD (REVOKED, "before signing");
}

static void
test_on_hold (Scene *scene)
{
  ddc_test_revoke (scene->ca->user, NOON - DDC_HOUR, CRL_REASON_CERTIFICATE_HOLD);
  complete (scene, scene->ca->user);
  CARD (REVOKED, "");
}

static void
test_revocation_learnt_later (Scene *scene)
{
  complete (scene, scene->ca->user);
  ddc_test_revoke (scene->ca->user, NOON + DDC_HOUR, CRL_REASON_KEY_COMPROMISE);
  scene_supply (scene, CRL (scene->ca->issuing, .this_update = NOON + DDC_DAY));
  CARD (OK, "");
  scene_supply (scene, OCSP (scene->ca->responder, scene->ca->user, .this_update = NOON + DDC_DAY,
                             .status = DDC_TEST_REVOKED, .revoked_at = NOON - DDC_SECOND));
  CARD (REVOKED, "before signing");
}

static void
test_unknown (Scene *scene)
{
  answer_with (scene, scene->ca->responder, &(DdcTestOcsp){ NOON, .status = DDC_TEST_UNKNOWN });
  CARD (TRY_LATER, "does not know");
}

static void
test_proof_about_another (Scene *scene)
{
  sign_and_stamp (scene, scene->ca->user);
  prove (scene, ISSUE (scene->ca->issuing, .role = DDC_TEST_PERSON));
  CARD (TRY_LATER, "is missing");
}

static void
test_responder_of_another_ca (Scene *scene)
{
  answer_with (scene, ISSUE (foreign_ca (scene, TRUE), .role = DDC_TEST_RESPONDER),
               &(DdcTestOcsp){ NOON });
  CARD (TRY_LATER, "no usable status proof");
}

static void
test_signer_vouches_for_itself (Scene *scene)
{
  answer_with (scene, scene->ca->user, &(DdcTestOcsp){ NOON });
  CARD (TRY_LATER, "no usable status proof");
}

static void
test_responder_expired (Scene *scene)
{
  answer_with (scene, ISSUE (scene->ca->issuing, .role = DDC_TEST_RESPONDER, .not_after = NOON - 1),
               &(DdcTestOcsp){ NOON });
  CARD (NO_POE, "cannot be relied on");
}

static void
test_tsa_without_usage (Scene *scene)
{
  stamp_with (scene, ISSUE (scene->ca->issuing, .role = DDC_TEST_TSA, .extended_key_usage = ""),
              &(DdcTestStamp){ NOON });
  CARD (CHAIN_CONSTRAINTS_FAILURE, "not for time stamping");
}

static void
test_tsa_of_unknown_root (Scene *scene)
{
  stamp_with (scene, ISSUE (foreign_ca (scene, FALSE), .role = DDC_TEST_TSA),
              &(DdcTestStamp){ NOON, .with_chain = TRUE });
  CARD (NO_CERTIFICATE_CHAIN_FOUND, "time stamp does not pass");
}

static void
test_tsa_expired (Scene *scene)
{
  stamp_with (scene,
              ISSUE (scene->ca->issuing, .role = DDC_TEST_TSA, .not_after = NOON - DDC_SECOND),
              &(DdcTestStamp){ NOON });
  CARD (EXPIRED, "time stamp does not pass");
}

/* RFC 3161, section 4, item 1. */
static void
test_tsa_revoked_later (Scene *scene)
{
  complete (scene, scene->ca->user);
  scene_supply (scene, OCSP (scene->ca->responder, scene->ca->tsa,
                             .this_update = NOON + 2 * DDC_DAY, .status = DDC_TEST_REVOKED,
                             .revoked_at = NOON + DDC_DAY, .reason = CRL_REASON_SUPERSEDED));
  CARD (OK, "");
  ddc_test_revoke (scene->ca->tsa, NOON + DDC_DAY, CRL_REASON_KEY_COMPROMISE);
  scene_supply (scene, CRL (scene->ca->issuing, .this_update = NOON + 3 * DDC_DAY));
  CARD (REVOKED_NO_POE, "time stamp does not pass");
}

static void
test_stamp_names_no_certificate (Scene *scene)
{
  stamp_with (scene, scene->ca->tsa, &(DdcTestStamp){ NOON, .ess = DDC_TEST_ESS_NONE });
  CARD (FORMAT_FAILURE, "lacks the attribute");
  stamp_with (scene, scene->ca->tsa, &(DdcTestStamp){ NOON, .ess_party = scene->ca->user });
  CARD (NO_SIGNING_CERTIFICATE_FOUND, "not the one");
  stamp_with (scene, scene->ca->tsa, &(DdcTestStamp){ NOON, .tsa_name = scene->ca->user });
  CARD (FORMAT_FAILURE, "another service");
}

static void
test_unknown_root (Scene *scene)
{
  complete (scene, scene->ca->user);
  ddc_trust_unref (scene->trust);
  scene->trust = ddc_trust_new ();
  scene_supply (scene, scene->ca->root->der);
  CARD (NO_CERTIFICATE_CHAIN_FOUND, "");
  g_assert_true (scene->report->intact);
  test_assert_contains (scene->report->advice, "--trust");
}

static void
test_ca_revoked (Scene *scene)
{
  complete (scene, scene->ca->user);
  ddc_test_revoke (scene->ca->issuing, NOON - DDC_DAY, CRL_REASON_CA_COMPROMISE);
  scene_supply (scene, CRL (scene->ca->root, .this_update = NOON));
  CARD (REVOKED_CA_NO_POE, "authority");
}

static void
test_period (Scene *scene)
{
  complete (scene, ISSUE (scene->ca->issuing, .not_before = NOON, .not_after = NOON));
  CARD (OK, "");
  complete (scene, ISSUE (scene->ca->issuing, .not_after = NOON - DDC_SECOND));
  CARD (EXPIRED, "before signing");
  EXPECT ("kz-card", NOON - DDC_DAY, EXPIRED, "before signing");
  complete (scene, ISSUE (scene->ca->issuing, .not_before = NOON + DDC_SECOND));
  CARD (NOT_YET_VALID, "not valid before");
}

static void
test_key_purpose (Scene *scene)
{
  DdcTestParty *issuing = scene->ca->issuing;
  complete (scene, ISSUE (issuing, .key_usage = "critical,digitalSignature"));
  CARD (CHAIN_CONSTRAINTS_FAILURE, "key usage");
  complete (scene, ISSUE (issuing, .extensions = "certificatePolicies=1.2.398.3.3.2.4"));
  CARD (CHAIN_CONSTRAINTS_FAILURE, "another purpose");
  complete (scene, ISSUE (issuing, .extended_key_usage = "timeStamping"));
  CARD (CHAIN_CONSTRAINTS_FAILURE, "another purpose");
}

static void
test_form (Scene *scene)
{
  SIGN (scene->ca->user, .attached = TRUE);
  STAMP (scene->ca->tsa, .time = NOON);
  prove (scene, scene->ca->user);
  CARD (FORMAT_FAILURE, "holds its document");

  complete (scene, scene->ca->user);
  ddc_cades_edit_replace (scene->edit, scene->edit->cms->certificates, NULL);
  scene_embed (scene, scene->ca->user->der);
  scene_embed (scene, scene->ca->issuing->der);
  CARD (FORMAT_FAILURE, "not among the certificates");
}

static void
prove_by_crls (Scene *scene, DdcTime base, DdcTime delta)
{
  sign_and_stamp (scene, scene->ca->user);
  scene_embed (scene, CRL (scene->ca->issuing, .this_update = base, .number = 14));
  if (delta != 0)
    scene_embed (scene, CRL (scene->ca->issuing, .this_update = delta,
                             .next_update = delta + DDC_HOUR, .number = 10, .delta_of = 14));
}

static void
test_crls (Scene *scene)
{
  prove_by_crls (scene, NOON - 5 * DDC_HOUR, NOON - DDC_MINUTE);
  CARD (OK, "");
  g_assert_nonnull (scene->report->revocation->delta);
  prove_by_crls (scene, NOON - 5 * DDC_HOUR, 0);
  CARD (TRY_LATER, "delta");
  prove_by_crls (scene, NOON - 5 * DDC_HOUR, NOON - 2 * DDC_HOUR);
  CARD (TRY_LATER, "");
  prove_by_crls (scene, NOON + DDC_SECOND, NOON + DDC_MINUTE);
  CARD (TRY_LATER, "");
  ddc_test_revoke (scene->ca->user, NOON - DDC_HOUR, CRL_REASON_SUPERSEDED);
  prove_by_crls (scene, NOON - 5 * DDC_HOUR, NOON - DDC_MINUTE);
  CARD (REVOKED, "before signing");
}

static gboolean
passes (Scene *scene, GBytes *bytes, DdcContent *document, const DdcPolicy *policy)
{
  g_autoptr (DdcCms) cms = ddc_cms_new (bytes, NULL);
  g_autoptr (GPtrArray) signatures = cms != NULL ? ddc_cades_read (cms, document) : NULL;
  if (signatures == NULL || signatures->len == 0)
    return FALSE;
  g_autoptr (DdcSignatureReport) report = ddc_validate_signature (
    &(DdcValidation){ scene->trust, policy, NOON + YEAR }, signatures->pdata[0]);
  return report->status == DDC_STATUS_OK;
}

static GBytes *
changed_at (GBytes *bytes, gsize offset, GRand *random)
{
  guint8 *copy = g_memdup2 (ddc_bytes_data (bytes), g_bytes_get_size (bytes));
  copy[offset] ^= (guint8)g_rand_int_range (random, 1, 256);
  return g_bytes_new_take (copy, g_bytes_get_size (bytes));
}

/* Every byte of the original, the signed attributes, the signature value, what the TSA signed and
 * what the responder signed, each changed to a seeded value. */
static void
test_no_changed_byte_passes (Scene *scene)
{
  complete (scene, scene->ca->user);
  g_autoptr (DdcPolicy) policy = ddc_policy_load ("kz-card", NULL);
  g_autoptr (GRand) random = g_rand_new_with_seed (398);
  GBytes *good = scene->edit->cms->bytes;
  g_assert_true (passes (scene, good, scene->document, policy));

  const DdcSignerInfo *info = ddc_cades_edit_signer (scene->edit);
  DdcDer stamp = ddc_attributes_find (info->unsigned_attributes, DDC_OID_SIGNATURE_STAMP);
  g_autoptr (DdcCms) token = ddc_cms_new (scene_keep (scene, ddc_der_bytes (&stamp)), NULL);
  DdcDer answered = ddc_attributes_find (info->unsigned_attributes, DDC_OID_REVOCATION_VALUES);
  for (int depth = 0; depth < 4; depth++)
    answered = ddc_der_child (&answered, 0);
  const DdcDer parts[] = { info->signed_set, info->signature, token->encapsulated, answered,
                           ((const DdcSignerInfo *)token->signers->pdata[0])->signed_set };
  for (gsize i = 0; i < G_N_ELEMENTS (parts); i++)
    {
      g_assert_cmpuint (parts[i].body_size, >, 60);
      for (gsize j = 0; j < parts[i].body_size; j++)
        {
          g_autoptr (GBytes) bad = changed_at (good, offset_of (scene, parts[i].body + j), random);
          if (passes (scene, bad, scene->document, policy))
            g_test_fail_printf ("passed with byte %zu of part %zu changed", j, i);
        }
    }

  GBytes *original = scene_keep (scene, ddc_content_bytes (scene->document, NULL));
  for (gsize i = 0; i < g_bytes_get_size (original); i++)
    {
      g_autoptr (DdcContent) bad =
        ddc_content_new (scene_keep (scene, changed_at (original, i, random)));
      g_assert_false (passes (scene, good, bad, policy));
    }
}

void
card_add_tests (void)
{
  scene_add_test ("/card/passes", test_passes);
  scene_add_test ("/card/outlives-its-certificates", test_outlives_certificates);
  scene_add_test ("/card/rejects-altered-original", test_altered_original);
  scene_add_test ("/card/rejects-altered-signature", test_altered_signature);
  scene_add_test ("/card/rejects-stamp-over-other-data", test_stamp_over_other_data);
  scene_add_test ("/card/needs-a-stamp", test_missing_stamp);
  scene_add_test ("/card/needs-a-proof-inside", test_missing_proof);
  scene_add_test ("/card/needs-the-proof-in-revocation-values", test_proof_in_crls_field);
  scene_add_test ("/card/takes-ocsp-at-300-seconds-and-not-at-301", test_five_minutes);
  scene_add_test ("/card/rejects-revoked", test_revoked);
  scene_add_test ("/card/rejects-certificate-on-hold", test_on_hold);
  scene_add_test ("/card/judges-later-word-of-revocation-by-date", test_revocation_learnt_later);
  scene_add_test ("/card/rejects-unknown-status", test_unknown);
  scene_add_test ("/card/rejects-proof-about-another-certificate", test_proof_about_another);
  scene_add_test ("/card/rejects-responder-of-another-ca", test_responder_of_another_ca);
  scene_add_test ("/card/rejects-responder-without-its-usage", test_signer_vouches_for_itself);
  scene_add_test ("/card/rejects-expired-responder", test_responder_expired);
  scene_add_test ("/card/rejects-tsa-without-its-usage", test_tsa_without_usage);
  scene_add_test ("/card/rejects-tsa-of-unknown-root", test_tsa_of_unknown_root);
  scene_add_test ("/card/rejects-expired-tsa", test_tsa_expired);
  scene_add_test ("/card/judges-revoked-tsa-by-reason", test_tsa_revoked_later);
  scene_add_test ("/card/rejects-stamp-not-bound-to-its-tsa", test_stamp_names_no_certificate);
  scene_add_test ("/card/rejects-unknown-root", test_unknown_root);
  scene_add_test ("/card/rejects-revoked-ca", test_ca_revoked);
  scene_add_test ("/card/judges-the-period-at-gentime", test_period);
  scene_add_test ("/card/rejects-keys-for-other-purposes", test_key_purpose);
  scene_add_test ("/card/needs-detached-cms-with-certificate", test_form);
  scene_add_test ("/card/takes-base-and-delta-that-cover-gentime", test_crls);
  scene_add_test ("/card/no-changed-byte-passes", test_no_changed_byte_passes);
}
