/* Which proofs of status may speak, and for what moment. */
#include "tests/validate/scene.h"

#include <openssl/x509v3.h>

#define SOON (NOON + DDC_HOUR)
#define SERVICES_WHEN_USED "[time-stamps]\njudge-services-when-used = yes\n"

/* It lacks only the signer's status. */
static void
sign_and_stamp (Scene *scene)
{
  SIGN (scene->ca->user, .level = DDC_LEVEL_CARD);
  STAMP (scene->ca->tsa, .time = NOON);
  scene_carry (scene, CRL (scene->ca->root, .this_update = NOON));
  scene_carry (scene, OCSP (scene->ca->responder, scene->ca->tsa, .this_update = NOON));
}

static void
make_card (Scene *scene)
{
  sign_and_stamp (scene);
  scene_embed (scene, OCSP (scene->ca->responder, scene->ca->user, NOON - DDC_MINUTE));
}

static DdcTestParty *
expired_responder (Scene *scene)
{
  return ISSUE (scene->ca->issuing, .role = DDC_TEST_RESPONDER, .not_after = NOON - YEAR);
}

static void
test_answer_dated_ahead (Scene *scene)
{
  sign_and_stamp (scene);
  scene_embed (scene, OCSP (expired_responder (scene), scene->ca->user, .this_update = NOON,
                            .produced_at = NOON - 2 * YEAR));
  EXPECT ("kz-card", SOON, NO_POE, "cannot be relied on");
}

static void
test_answer_outlasts_responder (Scene *scene)
{
  sign_and_stamp (scene);
  scene_carry (scene, OCSP (scene->ca->responder, scene->ca->tsa, NOON, SOON));
  scene_embed (scene, OCSP (expired_responder (scene), scene->ca->user, NOON - 2 * YEAR, SOON));
  EXPECT (SERVICES_WHEN_USED, SOON, NO_POE, "cannot be relied on");
  scene_embed (scene, OCSP (scene->ca->responder, scene->ca->user, NOON - 2 * YEAR, SOON));
  EXPECT (SERVICES_WHEN_USED, SOON, OK, "");
}

static void
test_delta_without_base (Scene *scene)
{
  make_card (scene);
  scene_supply (scene, CRL (scene->ca->issuing, .this_update = NOON, .number = 9, .delta_of = 8));
  EXPECT ("kz-card", SOON, OK, "");
  ddc_test_revoke (scene->ca->user, NOON - DDC_SECOND, CRL_REASON_KEY_COMPROMISE);
  scene_supply (scene, CRL (scene->ca->issuing, .this_update = SOON, .number = 10, .delta_of = 8));
  EXPECT ("kz-card", SOON, REVOKED, "before signing");
}

static void
test_signed_while_on_hold (Scene *scene)
{
  ddc_test_revoke (scene->ca->user, NOON - 2 * DDC_HOUR, CRL_REASON_CERTIFICATE_HOLD);
  ddc_test_revoke (scene->ca->user, NOON + DDC_DAY, CRL_REASON_REMOVE_FROM_CRL);
  sign_and_stamp (scene);
  scene_carry (scene, CRL (scene->ca->issuing, .this_update = NOON - DDC_HOUR));
  scene_supply (scene, CRL (scene->ca->issuing, .this_update = NOON + 2 * DDC_DAY));
  EXPECT ("stb", NOON + 2 * DDC_DAY, TRY_LATER, "suspended");
}

static void
test_hold_released_in_time (Scene *scene)
{
  ddc_test_revoke (scene->ca->user, NOON - 3 * DDC_DAY, CRL_REASON_CERTIFICATE_HOLD);
  ddc_test_revoke (scene->ca->user, NOON - DDC_MINUTE, CRL_REASON_REMOVE_FROM_CRL);
  sign_and_stamp (scene);
  scene_supply (scene, CRL (scene->ca->issuing, .this_update = NOON - 2 * DDC_DAY));
  scene_supply (scene, CRL (scene->ca->issuing, .this_update = SOON));
  EXPECT ("stb", SOON, OK, "");

  /* A signer's answer always comes a moment after the stamp. */
  scene_supply (scene, CRL (scene->ca->issuing, .this_update = NOON - DDC_HOUR));
  scene_embed (scene, OCSP (scene->ca->responder, scene->ca->user, NOON + DDC_SECOND));
  EXPECT ("kz-card", SOON, OK, "");
}

static void
test_unreliable_release (Scene *scene)
{
  sign_and_stamp (scene);
  ddc_test_revoke (scene->ca->user, NOON - 2 * DDC_HOUR, CRL_REASON_CERTIFICATE_HOLD);
  scene_supply (scene, CRL (scene->ca->issuing, .this_update = NOON - DDC_HOUR));
  scene_carry (scene,
               OCSP (expired_responder (scene), scene->ca->user, NOON, .status = DDC_TEST_GOOD));
  EXPECT ("stb", SOON, TRY_LATER, "suspended");
}

static void
test_unknown_stands (Scene *scene)
{
  sign_and_stamp (scene);
  scene_carry_crls (scene, NOON);
  scene_supply (scene,
                OCSP (scene->ca->responder, scene->ca->user, NOON, .status = DDC_TEST_UNKNOWN));
  scene_carry (scene, OCSP (expired_responder (scene), scene->ca->user, NOON));
  EXPECT ("stb", SOON, TRY_LATER, "does not know");
  scene_carry (scene, OCSP (scene->ca->responder, scene->ca->user, NOON + DDC_MINUTE));
  EXPECT ("stb", SOON, OK, "");
}

static void
test_revoked_anchor (Scene *scene)
{
  static const DdcStatus statuses[] = { DDC_STATUS_REVOKED, DDC_STATUS_REVOKED_CA_NO_POE };
  for (gsize i = 0; i < G_N_ELEMENTS (statuses); i++)
    {
      g_autoptr (Scene) own = scene_new (scene->ca->root->family);
      const DdcTestParty *anchor = i == 0 ? own->ca->user : own->ca->issuing;
      make_card (own);
      trust_party (own->trust, anchor, DDC_ANCHOR_OTHER);
      scene_expect (own, "kz", SOON, DDC_STATUS_OK, "", G_STRLOC);
      ddc_test_revoke (anchor, NOON - DDC_SECOND, CRL_REASON_KEY_COMPROMISE);
      scene_carry_crls (own, SOON);
      scene_expect (own, "kz", SOON, statuses[i], "was revoked", G_STRLOC);
    }
}

static void
test_trusted_signer_in_card (Scene *scene)
{
  trust_party (scene->trust, scene->ca->user, DDC_ANCHOR_OTHER);
  sign_and_stamp (scene);
  scene_embed (scene, OCSP (scene->ca->responder, scene->ca->user, NOON - DDC_DAY));
  EXPECT ("kz-card", SOON, TRY_LATER, "five minutes");
  scene_embed (scene, OCSP (scene->ca->responder, scene->ca->user, NOON));
  EXPECT ("kz-card", SOON, OK, "");

  DdcTestParty *loner = ISSUE (NULL, .family = "ecdsa");
  trust_party (scene->trust, loner, DDC_ANCHOR_OTHER);
  SIGN (loner, .level = DDC_LEVEL_CARD);
  STAMP (scene->ca->tsa, .time = NOON, .with_chain = TRUE);
  scene_embed (scene, CRL (scene->ca->root, .this_update = NOON));
  EXPECT ("kz-card", SOON, TRY_LATER, "is missing");
}

static void
test_values_hold_another_proof (Scene *scene)
{
  sign_and_stamp (scene);
  scene_carry (scene, OCSP (scene->ca->responder, scene->ca->user, NOON));
  scene_embed (scene, CRL (scene->ca->root, .this_update = NOON));
  EXPECT ("kz-card", SOON, TRY_LATER, "revocation-values");
}

void
proofs_add_tests (void)
{
  scene_add_test ("/proof/expired-responder-cannot-date-ahead", test_answer_dated_ahead);
  scene_add_test ("/proof/answer-does-not-outlast-its-responder", test_answer_outlasts_responder);
  scene_add_test ("/proof/delta-revokes-without-its-base", test_delta_without_base);
  scene_add_test ("/proof/release-does-not-undo-a-hold-at-signing", test_signed_while_on_hold);
  scene_add_test ("/proof/hold-released-in-time-is-forgotten", test_hold_released_in_time);
  scene_add_test ("/proof/expired-responder-cannot-release-a-hold", test_unreliable_release);
  scene_add_test ("/proof/expired-responder-cannot-undo-unknown", test_unknown_stands);
  scene_add_test ("/proof/revocation-counts-against-an-anchor", test_revoked_anchor);
  scene_add_test ("/proof/card-needs-one-for-a-trusted-signer", test_trusted_signer_in_card);
  scene_add_test ("/proof/card-needs-it-in-revocation-values", test_values_hold_another_proof);
}
