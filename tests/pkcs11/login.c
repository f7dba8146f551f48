#include "tests/pkcs11/rig.h"

static void
test_each_wrong_pin_costs_one_attempt (void)
{
  static const struct
  {
    DdcTokenFlags before;
    DdcErrorCode code;
    const char *text;
  } attempts[] = {
    { 0, DDC_ERROR_PIN_INCORRECT, "The PIN is wrong" },
    { DDC_TOKEN_PIN_COUNT_LOW, DDC_ERROR_PIN_INCORRECT, "Only one attempt is left" },
    { DDC_TOKEN_PIN_COUNT_LOW | DDC_TOKEN_PIN_FINAL_TRY, DDC_ERROR_PIN_LOCKED, "is locked" },
  };
  g_autoptr (Rig) rig = rig_new_with ("gost512", "");
  for (guint i = 0; i < G_N_ELEMENTS (attempts); i++)
    {
      g_autoptr (DdcTokenKey) key = rig_key (rig, NULL);
      g_assert_cmphex (key->token->flags, ==, DDC_TOKEN_NEEDS_PIN | attempts[i].before);
      g_assert_null (rig_login_key (rig, key, RIG_WRONG_PIN));
      g_assert_error (rig->error, DDC_ERROR, (int)attempts[i].code);
      test_assert_contains (rig->error->message, attempts[i].text);
      g_assert_cmpuint (rig_counts (rig).logins, ==, i + 1);
    }

  g_assert_null (rig_login (rig, RIG_PIN));
  g_assert_error (rig->error, DDC_ERROR, DDC_ERROR_PIN_LOCKED);
  g_assert_cmpuint (rig_counts (rig).logins, ==, 3);

  g_assert_true (ddc_practice_token_reset (rig->dir, RIG_TOKEN, NULL));
  g_assert_true (rig_login_and_sign (rig, NULL, 1));
}

static void
test_lock_is_told_without_flags (void)
{
  g_autoptr (Rig) rig = rig_new_with ("gost512", "pin-locked,pin-silent");
  g_assert_null (rig_login (rig, RIG_PIN));
  g_assert_error (rig->error, DDC_ERROR, DDC_ERROR_PIN_LOCKED);
  test_assert_contains (rig->error->message, "CKR_PIN_LOCKED");
}

static void
test_impossible_pins_are_not_sent (void)
{
  g_autoptr (Rig) rig = rig_new_with ("gost512", "");
  g_autoptr (DdcTokenKey) key = rig_key (rig, NULL);
  const char *const pins[] = { NULL, "", "123", "123456789012345678901234567890123" };
  for (gsize i = 0; i < G_N_ELEMENTS (pins); i++)
    {
      g_assert_null (rig_login_key (rig, key, pins[i]));
      g_assert_error (rig->error, DDC_ERROR, DDC_ERROR_PIN_INCORRECT);
      test_assert_contains (rig->error->message, "from 4 to 32");
    }
  g_assert_cmpuint (rig_counts (rig).logins, ==, 0);
}

static void
test_general_failure_is_not_a_wrong_pin (void)
{
  g_autoptr (Rig) rig = rig_new_with ("gost512", "token-failure-at-login");
  g_assert_null (rig_login (rig, RIG_PIN));
  g_assert_error (rig->error, DDC_ERROR, DDC_ERROR_TOKEN);
  test_assert_contains (rig->error->message, "Module practice, C_Login: CKR_GENERAL_ERROR, 0x5");
  g_assert_null (strstr (rig->error->message, "PIN"));
  g_assert_cmpuint (rig_counts (rig).logins, ==, 1);
}

static void
test_pin_goes_only_to_the_listed_token (void)
{
  g_autoptr (Rig) rig = rig_new_with ("gost512", "");
  rig_add (rig, rig_party ("gost512", 0), (DdcPracticeKey){ .token = "Neighbour" });
  g_autoptr (DdcTokenKey) key = rig_key (rig, "pkcs11:token=" RIG_TOKEN);
  rig_set_faults (rig, "token-unplugged");
  g_assert_null (rig_login_key (rig, key, RIG_PIN));
  g_assert_error (rig->error, DDC_ERROR, DDC_ERROR_TOKEN_REMOVED);

  DdcPracticeCounts neighbour;
  g_assert_true (ddc_practice_token_counts (rig->dir, "Neighbour", &neighbour, NULL));
  g_assert_cmpuint (neighbour.logins, ==, 0);
}

static void
test_foreign_login_proves_nothing (void)
{
  g_autoptr (Rig) rig = rig_new_with ("gost512", "token-foreign-login");
  g_assert_null (rig_login (rig, RIG_WRONG_PIN));
  g_assert_error (rig->error, DDC_ERROR, DDC_ERROR_PIN_INCORRECT);
  g_assert_cmpuint (rig_counts (rig).logins, ==, 1);
}

static void
test_pin_pad (void)
{
  g_autoptr (Rig) rig = rig_new_with ("gost512", "pin-pad,token-always-authenticate");
  g_autoptr (DdcTokenSession) session = rig_login (rig, NULL);
  g_autoptr (DdcSigner) signer = rig_signer (session);
  g_assert_true (rig_sign (rig, signer));
  g_assert_cmpuint (rig_counts (rig).logins, ==, 2);
}

static void
test_logs_in_again_on_demand (void)
{
  static const struct
  {
    const char *family, *fault;
    guint logins;
  } cases[] = {
    { "gost512", "token-forgets-login", 3 },       { "ecdsa", "token-forgets-login", 3 },
    { "gost512", "token-always-authenticate", 4 }, { "gost512", "token-unmarked-authenticate", 4 },
    { "rsa", "token-unmarked-authenticate", 4 },
  };
  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_autoptr (Rig) rig = rig_new_with (cases[i].family, cases[i].fault);
      rig_login_and_sign (rig, NULL, 3);
      g_assert_no_error (rig->error);
      g_assert_cmpuint (rig_counts (rig).logins, ==, cases[i].logins);
    }
}

static DdcSecret *
type_right_then_wrong (G_GNUC_UNUSED const DdcTokenKey *key, gpointer data,
                       G_GNUC_UNUSED GError **error)
{
  guint *asked = data;
  const char *pin = (*asked)++ == 0 ? RIG_PIN : RIG_WRONG_PIN;
  return ddc_secret_new (pin, strlen (pin));
}

static void
test_rejected_pin_stops_a_batch (void)
{
  g_autoptr (Rig) rig = rig_new_with ("gost512", "token-always-authenticate");
  g_autoptr (DdcTokenKey) key = rig_key (rig, NULL);
  g_autoptr (DdcSecret) pin = ddc_secret_new (RIG_PIN, strlen (RIG_PIN));
  guint asked = 0;
  DdcTokenLogin login = { pin, type_right_then_wrong, &asked };
  g_autoptr (DdcTokenSession) session = ddc_token_login (key, &login, NULL, NULL);
  g_autoptr (DdcSigner) signer = rig_signer (session);

  g_assert_true (rig_sign (rig, signer));
  for (guint i = 0; i < 5; i++)
    {
      g_assert_false (rig_sign (rig, signer));
      g_assert_error (rig->error, DDC_ERROR, DDC_ERROR_PIN_INCORRECT);
    }
  g_assert_cmpuint (asked, ==, 2);
  g_assert_cmpuint (rig_counts (rig).wrong_pins, ==, 1);
}

static void
test_logout_ends_login_and_helper (void)
{
  g_autoptr (Rig) rig = rig_new_with ("gost512", "");
  g_autoptr (DdcTokenSession) session = rig_login (rig, RIG_PIN);
  g_autoptr (DdcSigner) signer = rig_signer (session);
  g_assert_cmpint (rig_helper (), !=, 0);

  ddc_token_logout (session);
  g_assert_cmpint (rig_helper (), ==, 0);
  g_assert_cmpuint (rig_counts (rig).logouts, ==, 1);
  g_assert_false (rig_sign (rig, signer));
  g_assert_error (rig->error, DDC_ERROR, DDC_ERROR_CANCELLED);
}

static GBytes *
helper_file (const char *name)
{
  g_autofree char *path = g_strdup_printf ("/proc/%d/%s", rig_helper (), name);
  char *text;
  gsize size;
  return g_file_get_contents (path, &text, &size, NULL) ? g_bytes_new_take (text, size) : NULL;
}

static gboolean
mentions (GBytes *file, const char *text)
{
  return file != NULL
         && memmem (g_bytes_get_data (file, NULL), g_bytes_get_size (file), text, strlen (text));
}

static void
test_helper_shows_no_pin_and_dumps_no_core (void)
{
  g_autoptr (Rig) rig = rig_new_with ("gost512", "");
  g_autoptr (DdcTokenSession) session = rig_login (rig, RIG_PIN);
  g_assert_nonnull (session);
  g_autoptr (GBytes) arguments = helper_file ("cmdline");
  g_autoptr (GBytes) environment = helper_file ("environ");
  g_autoptr (GBytes) limits = helper_file ("limits");

  g_assert_true (mentions (arguments, "ddcard-token-helper"));
  g_assert_false (mentions (arguments, RIG_PIN));
  g_assert_false (mentions (environment, RIG_PIN));
  /* The kernel shows an undumpable process's environment to root alone. */
  g_assert_true (environment == NULL || geteuid () == 0);
  g_assert_true (mentions (limits, "Max core file size        0                    0 "));
}

void
add_login_tests (void)
{
  g_test_add_func ("/login/each-wrong-pin-costs-one-attempt",
                   test_each_wrong_pin_costs_one_attempt);
  g_test_add_func ("/login/lock-is-told-without-flags", test_lock_is_told_without_flags);
  g_test_add_func ("/login/impossible-pins-are-not-sent", test_impossible_pins_are_not_sent);
  g_test_add_func ("/login/general-failure-is-not-a-wrong-pin",
                   test_general_failure_is_not_a_wrong_pin);
  g_test_add_func ("/login/pin-goes-only-to-the-listed-token",
                   test_pin_goes_only_to_the_listed_token);
  g_test_add_func ("/login/foreign-login-proves-nothing", test_foreign_login_proves_nothing);
  g_test_add_func ("/login/pin-pad", test_pin_pad);
  g_test_add_func ("/login/logs-in-again-on-demand", test_logs_in_again_on_demand);
  g_test_add_func ("/login/rejected-pin-stops-a-batch", test_rejected_pin_stops_a_batch);
  g_test_add_func ("/login/logout-ends-login-and-helper", test_logout_ends_login_and_helper);
  g_test_add_func ("/login/helper-shows-no-pin-and-dumps-no-core",
                   test_helper_shows_no_pin_and_dumps_no_core);
}
