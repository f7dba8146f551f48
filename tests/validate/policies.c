/* Policy files: each key alone turns a signature that passes into one that does not. */
#include "tests/validate/scene.h"

#define SOON (NOON + DDC_HOUR)
#define PLAIN "[signature]\n"

static void
sign_and_stamp (Scene *scene)
{
  SIGN (scene->ca->user, .claims.commitment = "approval");
  STAMP (scene->ca->tsa, .time = NOON + DDC_MINUTE, .ess = DDC_TEST_ESS_V1, .policy = "2.999.3");
  scene_carry_crls (scene, NOON - DDC_HOUR);
}

static void
test_keys (Scene *scene)
{
  static const struct
  {
    const char *key, *met, *unmet;
    DdcStatus status;
  } rows[] = {
    { "[signature]\nlevel", "b-lt", "b-lta", DDC_STATUS_SIG_CONSTRAINTS_FAILURE },
    { "[signature]\nattributes", "commitment-type", "mime-type",
      DDC_STATUS_SIG_CONSTRAINTS_FAILURE },
    { "[signature-policies]\naccepted", "", "2.999.1", DDC_STATUS_SIG_CONSTRAINTS_FAILURE },
    { "[certificate]\nkey-usage", "nonRepudiation", "nonRepudiation; keyAgreement",
      DDC_STATUS_CHAIN_CONSTRAINTS_FAILURE },
    { "[certificate]\nkey-usage-any", "nonRepudiation; keyAgreement", "keyAgreement",
      DDC_STATUS_CHAIN_CONSTRAINTS_FAILURE },
    { "[certificate]\naccepted-policies", "1.2.398.3.3.2", "2.999.1",
      DDC_STATUS_CHAIN_CONSTRAINTS_FAILURE },
    { "[certificate]\nrefused-policies", "2.999.1", "1.2.398.3.3.2",
      DDC_STATUS_CHAIN_CONSTRAINTS_FAILURE },
    { "[certificate]\nrefused-purposes", "2.999.1", "1.3.6.1.5.5.7.3.4",
      DDC_STATUS_CHAIN_CONSTRAINTS_FAILURE },
    { "[revocation]\ndelta-required", "no", "yes", DDC_STATUS_TRY_LATER },
    { "[revocation]\ncrl-freshness", "61 min", "60 min", DDC_STATUS_TRY_LATER },
    { "[revocation]\ngrace-period", "0", "1 min", DDC_STATUS_TRY_LATER },
    { "[time-stamps]\ndelay", "61 s", "59 s", DDC_STATUS_SIG_CONSTRAINTS_FAILURE },
    { "[time-stamps]\nrequired = yes\nsigning-certificate-v2", "no", "yes",
      DDC_STATUS_SIG_CONSTRAINTS_FAILURE },
    { "[time-stamps]\nrequired = yes\naccepted-policies", "2.999.3", "2.999.4",
      DDC_STATUS_SIG_CONSTRAINTS_FAILURE },
  };
  sign_and_stamp (scene);
  for (gsize i = 0; i < G_N_ELEMENTS (rows); i++)
    {
      g_autofree char *met = g_strdup_printf ("%s = %s\n", rows[i].key, rows[i].met);
      g_autofree char *unmet = g_strdup_printf ("%s = %s\n", rows[i].key, rows[i].unmet);
      scene_expect (scene, met, SOON, DDC_STATUS_OK, "", met);
      scene_expect (scene, unmet, SOON, rows[i].status, "", unmet);
    }
}

static void
test_whose_status (Scene *scene)
{
  const DdcTestCa *ca = scene->ca;
  const DdcTestParty *subjects[] = { ca->user, ca->issuing, ca->tsa };
  static const char *const keys[] = { "signer", "ca", "tsa" };
  for (gsize missing = 0; missing < G_N_ELEMENTS (subjects); missing++)
    {
      SIGN (ca->user, .level = DDC_LEVEL_B_B);
      STAMP (ca->tsa, .time = NOON);
      for (gsize i = 0; i < G_N_ELEMENTS (subjects); i++)
        if (i != missing)
          scene_carry (scene, OCSP (subjects[i]->issuer, subjects[i], NOON, NOON + DDC_DAY));
      g_autofree char *waived = g_strdup_printf (
        "[time-stamps]\nrequired = yes\n[revocation]\n%s-required = no\n", keys[missing]);
      EXPECT ("[time-stamps]\nrequired = yes\n", SOON, TRY_LATER, "is missing");
      EXPECT (waived, SOON, OK, "");
    }
}

static void
test_ocsp_freshness (Scene *scene)
{
  SIGN (scene->ca->user, .level = DDC_LEVEL_B_B);
  scene_carry (scene, CRL (scene->ca->root, .this_update = NOON));
  scene_carry (scene, OCSP (scene->ca->responder, scene->ca->user, .this_update = NOON));
  EXPECT (PLAIN, NOON, TRY_LATER, "");
  EXPECT ("[revocation]\nfallback-freshness = 1 h\n", SOON, OK, "");
  EXPECT ("[revocation]\nfallback-freshness = 1 h\nocsp-freshness = 59 min\n", SOON, TRY_LATER, "");
}

static void
test_grace_period (Scene *scene)
{
  const char *policy = "[revocation]\ngrace-period = 30 min\n";
  sign_and_stamp (scene);
  scene_carry_crls (scene, NOON + 30 * DDC_MINUTE);
  EXPECT (policy, SOON, TRY_LATER, "grace period");
  scene_carry_crls (scene, NOON + 31 * DDC_MINUTE);
  EXPECT (policy, SOON, OK, "");
}

static void
test_grace_period_without_stamp (Scene *scene)
{
  const char *policy = "[revocation]\ngrace-period = 30 min\n";
  SIGN (scene->ca->user, .level = DDC_LEVEL_E_BES);
  scene_carry_crls (scene, NOON);
  EXPECT (policy, NOON, TRY_LATER, "grace period");
  SIGN (scene->ca->user, .time = NOON - DDC_DAY);
  scene_carry_crls (scene, NOON);
  EXPECT (policy, NOON, TRY_LATER, "grace period");
  test_assert_contains (scene->report->advice, "--at");
  scene_carry_crls (scene, SOON);
  EXPECT (policy, NOON, OK, "");
  g_assert_cmpint (scene->report->valid_until, ==, SOON - 30 * DDC_MINUTE);
}

static void
test_required_attribute_must_hold (Scene *scene)
{
  const char *stamped = "[signature]\nattributes = signature-time-stamp\n";
  const char *countersigned = "[signature]\nattributes = countersignature\n";
  SIGN (scene->ca->user, .level = DDC_LEVEL_B_B);
  scene_carry_crls (scene, NOON);
  STAMP (scene->ca->tsa, .time = NOON, .data = scene->ca->root->der);
  EXPECT (stamped, SOON, SIG_CONSTRAINTS_FAILURE, "does not pass");
  STAMP (scene->ca->tsa, .time = NOON);
  EXPECT (stamped, SOON, OK, "");

  scene_countersign (scene, ISSUE (NULL, .family = "ecdsa"));
  EXPECT (countersigned, SOON, SIG_CONSTRAINTS_FAILURE, "does not pass");
  scene_countersign (scene, ISSUE (scene->ca->issuing, .role = DDC_TEST_HEAD));
  EXPECT (countersigned, SOON, OK, "");
}

static void
test_long_term_needs_its_proof (Scene *scene)
{
  const char *policy = "[signature]\nlevel = b-lt\n";
  SIGN (scene->ca->user, .level = DDC_LEVEL_B_B);
  STAMP (scene->ca->tsa, .time = NOON);
  scene_supply (scene, CRL (scene->ca->root, .this_update = NOON));
  scene_supply (scene, CRL (scene->ca->issuing, .this_update = NOON));
  scene_carry (scene, CRL (scene->ca->issuing, .this_update = NOON, .signer = scene->ca->user));
  EXPECT (policy, SOON, SIG_CONSTRAINTS_FAILURE, "b-lt");
  scene_carry (scene, CRL (scene->ca->issuing, .this_update = NOON - YEAR));
  EXPECT (policy, SOON, SIG_CONSTRAINTS_FAILURE, "b-lt");
  scene_carry (scene, CRL (scene->ca->issuing, .this_update = NOON - DDC_HOUR));
  EXPECT (policy, SOON, OK, "");
}

/* Order 580, item 8.3: the stated time itself must lie within the certificate's period. */
static void
test_ru_period (Scene *scene)
{
  SIGN (ISSUE (scene->ca->issuing, .not_before = NOON), .level = DDC_LEVEL_B_B);
  scene_carry_crls (scene, NOON);
  STAMP (scene->ca->tsa, .time = NOON, .accuracy = DDC_MINUTE);
  EXPECT ("ru", SOON, OK, "");
  STAMP (scene->ca->tsa, .time = NOON - DDC_SECOND, .accuracy = DDC_MINUTE);
  EXPECT ("ru", SOON, NOT_YET_VALID, "not valid before");
}

/* One foreign co-signer makes stb the default for a file, and so for its NCA signatures. */
static void
test_stb_refuses_login_keys (Scene *scene)
{
  SIGN (ISSUE (scene->ca->issuing, .extensions = "certificatePolicies=1.2.398.3.3.2.4"), 0);
  scene_carry_crls (scene, NOON);
  EXPECT ("stb", SOON, CHAIN_CONSTRAINTS_FAILURE, "another purpose");
}

static void
test_stamps_must_pass (Scene *scene)
{
  sign_and_stamp (scene);
  STAMP (scene->ca->tsa, .time = NOON, .data = scene->ca->root->der);
  EXPECT ("[time-stamps]\nrequired = yes\n", SOON, OK, "");
  EXPECT ("[time-stamps]\nmust-pass = yes\n", SOON, HASH_FAILURE, "other data");
}

static void
test_countersignatures (Scene *scene)
{
  const char *policy = "[signature]\ncountersignatures-must-pass = yes\n";
  sign_and_stamp (scene);
  scene_countersign (scene, ISSUE (scene->ca->issuing, .role = DDC_TEST_HEAD));
  EXPECT (policy, SOON, OK, "");
  scene_countersign (scene, ISSUE (scene->ca->issuing, .not_after = NOON));
  EXPECT (PLAIN, SOON, OK, "");
  EXPECT (policy, SOON, SIG_CONSTRAINTS_FAILURE, "countersignature");
}

/* Order 580, item 8. */
static void
test_ru (Scene *scene)
{
  SIGN (scene->ca->user, .level = DDC_LEVEL_B_B);
  scene_carry_crls (scene, NOON);
  STAMP (scene->ca->tsa, .time = NOON);
  EXPECT ("ru", SOON, OK, "");
  ddc_cades_edit_remove_attributes (scene->edit, DDC_OID_SIGNATURE_STAMP);
  STAMP (scene->ca->tsa, .time = NOON, .ess = DDC_TEST_ESS_V1);
  EXPECT ("ru", SOON, SIG_CONSTRAINTS_FAILURE, "ESSCertIDv2");
}

static void
test_refuses_mistakes (Scene *scene)
{
  static const char *const texts[][2] = {
    { "[revocation]\nsigner-requried = no\n", "signer-requried" },
    { "[revocations]\nsigner-required = no\n", "revocations" },
    { "[revocation]\nsigner-required = maybe\n", "maybe" },
    { "[revocation]\ngrace-period = 5 fortnights\n", "fortnights" },
    { "[trusted-until]\nsha-one = never\n", "sha-one" },
    { "[trusted-until]\nsha1 = 2017-13-01\n", "2017-13-01" },
    { "[certificate]\nrefused-policies = one.two\n", "one.two" },
    { "[signature]\nlevel = b-x\n", "b-x" },
  };
  for (gsize i = 0; i < G_N_ELEMENTS (texts); i++)
    {
      g_autoptr (GError) error = NULL;
      g_assert_null (
        ddc_policy_parse (scene_keep (scene, test_bytes (texts[i][0])), "own.policy", &error));
      g_assert_error (error, DDC_ERROR, DDC_ERROR_CONFIG);
      test_assert_contains (error->message, texts[i][1]);
    }
}

static void
test_as_people_save_it (Scene *scene)
{
  gsize size = 0;
  char *wide = g_convert ("\xef\xbb\xbf[Revocation]\r\nGrace-Period=2 H\r\n", -1, "UTF-16LE",
                          "UTF-8", NULL, &size, NULL);
  g_autoptr (GError) error = NULL;
  g_autoptr (DdcPolicy) policy =
    ddc_policy_parse (scene_keep (scene, g_bytes_new_take (wide, size)), "own.policy", &error);
  g_assert_no_error (error);
  g_assert_cmpint (policy->grace_period, ==, 2 * DDC_HOUR);
}

void
policies_add_tests (void)
{
  scene_add_test ("/policy/each-key-decides", test_keys);
  scene_add_test ("/policy/whose-status-is-needed", test_whose_status);
  scene_add_test ("/policy/ocsp-freshness", test_ocsp_freshness);
  scene_add_test ("/policy/grace-period", test_grace_period);
  scene_add_test ("/policy/grace-period-ignores-the-claimed-time", test_grace_period_without_stamp);
  scene_add_test ("/policy/required-attribute-must-pass", test_required_attribute_must_hold);
  scene_add_test ("/policy/long-term-level-needs-a-real-proof", test_long_term_needs_its_proof);
  scene_add_test ("/policy/ru-needs-gentime-within-the-period", test_ru_period);
  scene_add_test ("/policy/stb-refuses-nca-authentication-keys", test_stb_refuses_login_keys);
  scene_add_test ("/policy/stamps-must-pass", test_stamps_must_pass);
  scene_add_test ("/policy/countersignatures-must-pass", test_countersignatures);
  scene_add_test ("/policy/ru-demands-ess-v2", test_ru);
  scene_add_test ("/policy/refuses-mistakes", test_refuses_mistakes);
  scene_add_test ("/policy/reads-utf16-crlf-and-any-case", test_as_people_save_it);
}
