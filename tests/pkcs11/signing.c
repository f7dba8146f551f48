#include "tests/pkcs11/rig.h"

#include "base/bytes.h"
#include "crypto/key.h"

/* More than the sessions that our module allows, so that a leak of one per signature shows. */
#define MANY 6

static void
run_suite (const char *family, DdcPracticeStore store)
{
  g_autoptr (Rig) rig = rig_new ();
  rig_add (rig, rig_party (family, 0), (DdcPracticeKey){ .store = store });
  rig_add (rig, rig_party (family, 0),
           (DdcPracticeKey){ .store = store, .token = "Strict", .always_authenticate = TRUE });

  g_autoptr (DdcTokenKey) key = rig_key (rig, "pkcs11:token=" RIG_TOKEN);
  g_assert_cmpstr (key->token->module->name, ==,
                   store == DDC_PRACTICE_STORE_OWN ? "practice" : "softhsm");
  g_assert_null (rig_login_key (rig, key, RIG_WRONG_PIN));
  g_assert_error (rig->error, DDC_ERROR, DDC_ERROR_PIN_INCORRECT);

  rig_login_and_sign (rig, key->uri, MANY);
  g_assert_no_error (rig->error);
  rig_login_and_sign (rig, "pkcs11:token=Strict", 2);
  g_assert_no_error (rig->error);

  if (store == DDC_PRACTICE_STORE_OWN)
    {
      DdcPracticeCounts counts = rig_counts (rig);
      g_assert_cmpuint (counts.logins, ==, 2);
      g_assert_cmpuint (counts.signatures, ==, MANY);
      g_assert_cmpuint (counts.logouts, ==, 1);
    }
}

static void
test_softhsm (gconstpointer family)
{
  run_suite (family, DDC_PRACTICE_STORE_SOFTHSM);
}

static void
test_own_module (gconstpointer family)
{
  run_suite (family, DDC_PRACTICE_STORE_OWN);
}

/* libp11 sees no key at all on such a token. */
static void
test_all_families_share_a_token (void)
{
  g_autoptr (Rig) rig = rig_new ();
  guint count = 0;
  const DdcKeyFamily *family;
  for (guint i = 0; (family = ddc_key_family_at (i)) != NULL; i++)
    if (family->scheme != NULL || family->kind == DDC_KEY_RSA || family->kind == DDC_KEY_ECDSA)
      {
        rig_add (rig, rig_party (family->name, 0),
                 (DdcPracticeKey){ .store = DDC_PRACTICE_STORE_OWN, .label = family->name });
        count++;
      }

  g_autoptr (DdcTokenList) list = rig_list (rig, NULL);
  g_assert_cmpuint (list->keys->len, ==, count);
  for (guint i = 0; i < count; i++)
    {
      g_autoptr (DdcTokenSession) session = rig_login_key (rig, list->keys->pdata[i], RIG_PIN);
      g_assert_no_error (rig->error);
      g_autoptr (DdcSigner) signer = rig_signer (session);
      rig_sign (rig, signer);
      g_assert_no_error (rig->error);
    }
}

static void
test_rsa_pss (void)
{
  g_autoptr (Rig) rig = rig_new ();
  rig_add (rig, rig_party ("rsa", 0), (DdcPracticeKey){ 0 });
  g_autoptr (DdcTokenSession) session = rig_login (rig, RIG_PIN);
  g_autoptr (DdcSigner) signer = rig_signer (session);
  g_assert_true (ddc_signer_choose (signer, ddc_digest_by_name ("sha384"), TRUE, NULL));
  rig_sign (rig, signer);
  g_assert_no_error (rig->error);
}

static void
test_copes_with_quirks (void)
{
  const char *const cases[][2] = {
    { "gost512", "token-signature-reversed" }, { "gost512", "token-halves-swapped" },
    { "gost2004", "token-digest-reversed" },   { "gost512", "token-no-public-keys" },
    { "ecdsa", "token-no-public-keys" },       { "rsa", "token-one-session" },
  };
  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_autoptr (Rig) rig = rig_new_with (cases[i][0], cases[i][1]);
      rig_login_and_sign (rig, NULL, 2);
      g_assert_no_error (rig->error);
    }
}

static void
test_public_key_outranks_id (void)
{
  const char *const cases[][2] = { { "gost512", "token-other-id" },
                                   { "gost512", "token-crossed-ids" },
                                   { "ecdsa", "token-crossed-ids" },
                                   { "rsa", "token-crossed-ids,token-no-public-keys" } };
  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_autoptr (Rig) rig = rig_new_with (cases[i][0], cases[i][1]);
      rig_add (rig, rig_party (g_str_equal (cases[i][0], "rsa") ? "ecdsa" : cases[i][0], 1),
               (DdcPracticeKey){ .store = DDC_PRACTICE_STORE_OWN, .label = "other" });
      rig_login_and_sign (rig, "pkcs11:object=key", 1);
      g_assert_no_error (rig->error);
    }
}

static void
test_certificate_without_key (void)
{
  g_autoptr (Rig) rig = rig_new_with ("gost512", "token-other-id,token-no-public-keys");
  g_assert_null (rig_login (rig, RIG_PIN));
  g_assert_error (rig->error, DDC_ERROR, DDC_ERROR_TOKEN);
  test_assert_contains (rig->error->message, "no private key");
  g_assert_cmpuint (rig_counts (rig).logouts, ==, 1);
}

static void
test_signature_by_another_key_is_withheld (void)
{
  g_autoptr (Rig) rig = rig_new ();
  g_autoptr (GBytes) other = ddc_key_to_pkcs8 (rig_party ("gost512", 1)->key);
  rig_add (rig, rig_party ("gost512", 0), (DdcPracticeKey){ .private_key = other });
  g_assert_false (rig_login_and_sign (rig, NULL, 1));
  g_assert_error (rig->error, DDC_ERROR, DDC_ERROR_TOKEN);
}

static void
test_failures_are_named (void)
{
  static const struct
  {
    const char *family, *fault;
    DdcErrorCode code;
    const char *text;
  } cases[] = {
    { "gost512", "token-pulled-while-signing", DDC_ERROR_TOKEN_REMOVED, "was removed" },
    { "rsa", "token-pulled-while-signing", DDC_ERROR_TOKEN_REMOVED, "was removed" },
    { "gost512", "token-crash-while-signing", DDC_ERROR_TOKEN, "practice crashed" },
    { "gost512", "token-failure-while-signing", DDC_ERROR_TOKEN, "practice, C_Sign: 0x8000DDC2" },
    { "rsa", "token-failure-while-signing", DDC_ERROR_TOKEN, "practice, C_Sign: 0x8000DDC2" },
    { "gost512", "pin-expired", DDC_ERROR_TOKEN, "PIN has expired" },
    { "gost512", "token-bad-signature", DDC_ERROR_TOKEN, "certificate" },
  };
  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_autoptr (Rig) rig = rig_new_with (cases[i].family, cases[i].fault);
      g_assert_false (rig_login_and_sign (rig, NULL, 1));
      g_assert_error (rig->error, DDC_ERROR, (int)cases[i].code);
      test_assert_contains (rig->error->message, cases[i].text);
      g_assert_cmpuint (rig_counts (rig).logins, ==, 1);
    }
}

/* With RSA this is where libp11 would wait for ever for a session. */
static void
test_token_pulled_after_login (void)
{
  for (guint replugged = 0; replugged < 2; replugged++)
    {
      g_autoptr (Rig) rig = rig_new_with ("rsa", "");
      g_autoptr (DdcTokenSession) session = rig_login (rig, RIG_PIN);
      g_autoptr (DdcSigner) signer = rig_signer (session);
      rig_set_faults (rig, "token-unplugged");
      if (replugged)
        rig_set_faults (rig, "");
      g_assert_false (rig_sign (rig, signer));
      g_assert_error (rig->error, DDC_ERROR, DDC_ERROR_TOKEN_REMOVED);
      g_assert_cmpuint (rig_counts (rig).logins, ==, 1);
    }
}

static void
test_mechanism_is_explained_and_configurable (void)
{
  g_autoptr (Rig) rig = rig_new_with ("gost512", "token-no-mechanism");
  g_autoptr (DdcTokenKey) key = rig_key (rig, NULL);
  g_assert_error (key->problem, DDC_ERROR, DDC_ERROR_TOKEN);

  rig_set_faults (rig, "token-vendor-mechanism");
  g_assert_null (rig_login (rig, RIG_PIN));
  test_assert_contains (rig->error->message, "practice does not offer mechanism 0xD4321006");
  test_assert_contains (rig->error->message, "gost512:NUMBER");
  g_assert_cmpuint (rig_counts (rig).logins, ==, 0);

  rig_configure (rig, "module practice", "mechanisms", "gost512:0x8000DDC1");
  g_assert_true (rig_login_and_sign (rig, NULL, 1));
}

typedef struct
{
  Rig *rig;
  DdcSigner *signer;
} Job;

static gpointer
sign_in_thread (gpointer data)
{
  Job *job = data;
  rig_sign (job->rig, job->signer);
  return NULL;
}

static void
test_hanging_signature_can_be_interrupted (void)
{
  for (guint by_logout = 0; by_logout < 2; by_logout++)
    {
      g_autoptr (Rig) rig = rig_new_with ("gost512", "token-hang-while-signing");
      g_autoptr (DdcTokenKey) key = rig_key (rig, NULL);
      g_autoptr (DdcSecret) pin = ddc_secret_new (RIG_PIN, strlen (RIG_PIN));
      g_autoptr (GCancellable) cancellable = g_cancellable_new ();
      g_autoptr (DdcTokenSession) session =
        ddc_token_login (key, &(DdcTokenLogin){ .pin = pin }, cancellable, NULL);
      g_autoptr (DdcSigner) signer = rig_signer (session);

      Job job = { rig, signer };
      GThread *thread = g_thread_new ("signing", sign_in_thread, &job);
      while (rig_counts (rig).signatures == 0)
        g_usleep (1000);
      if (by_logout)
        ddc_token_logout (session);
      else
        g_cancellable_cancel (cancellable);
      g_thread_join (thread);
      g_assert_error (rig->error, DDC_ERROR, DDC_ERROR_CANCELLED);
      g_assert_cmpint (rig_helper (), ==, 0);
    }
}

static void
test_threads_share_a_session (void)
{
  g_autoptr (Rig) rig = rig_new_with ("gost512", "");
  g_autoptr (DdcTokenSession) session = rig_login (rig, RIG_PIN);
  Rig results[MANY] = { 0 };
  Job jobs[MANY];
  GThread *threads[MANY];
  for (guint i = 0; i < MANY; i++)
    {
      jobs[i] = (Job){ &results[i], rig_signer (session) };
      threads[i] = g_thread_new ("signing", sign_in_thread, &jobs[i]);
    }
  for (guint i = 0; i < MANY; i++)
    {
      g_thread_join (threads[i]);
      ddc_signer_unref (jobs[i].signer);
      g_assert_no_error (results[i].error);
    }
  g_assert_cmpuint (rig_counts (rig).logins, ==, 1);
}

/* Stands in for a token with what pkcs11-tool got from ours. */
static GBytes *
sign_with_pkcs11_tool (gpointer backend, const DdcSignRequest *request,
                       G_GNUC_UNUSED GError **error)
{
  const Rig *rig = backend;
  g_autofree char *output = NULL;
  test_write ("digest", request->input);
  int status =
    test_run (&output, "env", ddc_config_text (rig->config, "module practice", "environment"),
              "pkcs11-tool", "--module", ddc_config_text (rig->config, "module practice", "path"),
              "--login", "--pin", RIG_PIN, "--list-objects", "--sign", "--mechanism", "0xD4321006",
              "--input-file", "digest", "--output-file", "signature", NULL);
  test_assert_contains (output, "Certificate Object");
  test_assert_contains (output, "Private Key Object");
  test_assert_contains (output, "Using signature algorithm GOSTR3410_512");
  g_assert_cmpint (status, ==, 0);
  return test_read ("signature");
}

static void
test_pkcs11_tool_signs_with_our_module (void)
{
#ifdef __SANITIZE_ADDRESS__
  g_test_skip ("pkcs11-tool cannot load a module built with AddressSanitizer");
  return;
#endif
  if (!test_need_program ("pkcs11-tool"))
    return;
  g_autoptr (Rig) rig = rig_new_with ("gost512", "");
  g_autoptr (DdcSigner) signer =
    ddc_signer_new (rig_party ("gost512", 0)->der, NULL, sign_with_pkcs11_tool, rig, NULL, NULL);
  g_assert_true (rig_sign (rig, signer));

  /* Cryptoki's s, r in big-endian is NCA's form backwards. */
  g_autoptr (GBytes) message = test_bytes ("another message");
  g_autoptr (GBytes) signature = ddc_signer_sign (signer, message, NULL);
  g_autoptr (GBytes) raw = test_read ("signature");
  g_autoptr (GBytes) reversed = ddc_bytes_reversed (raw);
  g_assert_true (g_bytes_equal (signature, reversed));
  g_assert_cmpuint (rig_counts (rig).signatures, ==, 2);
}

void
add_signing_tests (void)
{
  g_test_add_data_func ("/signing/softhsm/rsa", "rsa", test_softhsm);
  g_test_add_data_func ("/signing/softhsm/ecdsa", "ecdsa", test_softhsm);
  g_test_add_func ("/signing/softhsm/rsa-pss", test_rsa_pss);
  g_test_add_data_func ("/signing/practice/gost512", "gost512", test_own_module);
  g_test_add_data_func ("/signing/practice/gost2004", "gost2004", test_own_module);
  g_test_add_data_func ("/signing/practice/rsa", "rsa", test_own_module);
  g_test_add_func ("/signing/all-families-share-a-token", test_all_families_share_a_token);
  g_test_add_func ("/signing/copes-with-quirks", test_copes_with_quirks);
  g_test_add_func ("/signing/public-key-outranks-id", test_public_key_outranks_id);
  g_test_add_func ("/signing/certificate-without-key", test_certificate_without_key);
  g_test_add_func ("/signing/signature-by-another-key-is-withheld",
                   test_signature_by_another_key_is_withheld);
  g_test_add_func ("/signing/failures-are-named", test_failures_are_named);
  g_test_add_func ("/signing/token-pulled-after-login", test_token_pulled_after_login);
  g_test_add_func ("/signing/mechanism-is-explained-and-configurable",
                   test_mechanism_is_explained_and_configurable);
  g_test_add_func ("/signing/hanging-signature-can-be-interrupted",
                   test_hanging_signature_can_be_interrupted);
  g_test_add_func ("/signing/threads-share-a-session", test_threads_share_a_session);
  g_test_add_func ("/signing/pkcs11-tool-signs-with-our-module",
                   test_pkcs11_tool_signs_with_our_module);
}
