#include "tests/pkcs11/rig.h"

#include "pkcs11/registry.h"

static const DdcModule *
module_named (const DdcTokenList *list, const char *name)
{
  for (guint i = 0; i < list->modules->len; i++)
    if (g_str_equal (((const DdcModule *)list->modules->pdata[i])->name, name))
      return list->modules->pdata[i];
  g_error ("there is no module %s", name);
}

static char *
explanation (const DdcTokenList *list)
{
  g_autoptr (GError) error = NULL;
  g_assert_cmpuint (list->keys->len, ==, 0);
  g_assert_false (ddc_token_list_explain_empty (list, &error));
  g_assert_error (error, DDC_ERROR, DDC_ERROR_TOKEN);
  return g_strdup (error->message);
}

static void
test_shows_keys_without_a_pin (void)
{
  g_autoptr (Rig) rig = rig_new_with ("gost512", "");
  g_autoptr (DdcTokenKey) key = rig_key (rig, NULL);
  const DdcToken *token = key->token;
  g_assert_true (g_bytes_equal (key->certificate, rig_party ("gost512", 0)->der));
  g_assert_no_error (key->problem);
  g_assert_cmpstr (token->label, ==, RIG_TOKEN);
  g_assert_cmpstr (token->module->name, ==, "practice");
  g_assert_cmphex (token->flags, ==, DDC_TOKEN_NEEDS_PIN);
  g_assert_cmpuint (token->min_pin_size, ==, 4);
  g_assert_cmpuint (token->max_pin_size, ==, 32);
  g_assert_cmphex (g_array_index (token->mechanisms, guint64, 0), ==, 0xD4321006);
  g_assert_cmphex (g_array_index (token->key_types, guint64, 0), ==, 0xD4321003);
  g_assert_cmpuint (rig_counts (rig).logins, ==, 0);
  g_assert_cmpint (rig_helper (), ==, 0);
}

static void
test_sets_ca_certificates_apart (void)
{
  g_autoptr (Rig) rig = rig_new_with ("gost512", "token-no-public-keys");
  g_autoptr (DdcTestParty) ca = DDC_TEST_ISSUE (NULL, .role = DDC_TEST_CA, .family = "gost512");
  rig_add (rig, ca, (DdcPracticeKey){ 0 });
  g_autoptr (DdcTokenSession) session = rig_login (rig, RIG_PIN);
  g_autoptr (DdcSigner) signer = rig_signer (session);
  const GPtrArray *others = ddc_signer_other_certificates (signer);
  g_assert_cmpuint (others->len, ==, 1);
  g_assert_true (g_bytes_equal (others->pdata[0], ca->der));
}

static void
test_bad_tokens_and_modules_hide_nothing (void)
{
  g_autoptr (Rig) rig = rig_new_with ("gost512", "token-hang");
  rig_add (rig, rig_party ("gost512", 0), (DdcPracticeKey){ .token = "Crashing" });
  rig_add (rig, rig_party ("gost512", 0), (DdcPracticeKey){ .token = "Sound" });
  rig_add (rig, rig_party ("ecdsa", 0), (DdcPracticeKey){ .token = "Soft" });
  g_assert_true (ddc_practice_token_set_faults (rig->dir, "Crashing", "token-crash", NULL));
  g_autofree char *not_a_module = g_build_filename (rig->dir, "ddcard.conf", NULL);
  rig_configure (rig, "module text", "path", not_a_module);
  rig_configure (rig, "tokens", "modules", "/nonexistent/libgone.so.1");
  rig_configure (rig, "tokens", "timeout", "5");

  g_autoptr (DdcTokenList) list = rig_list (rig, NULL);
  g_assert_cmpuint (list->tokens->len, ==, 4);
  g_assert_cmpuint (list->keys->len, ==, 2);
  const DdcToken *hanging = list->tokens->pdata[0], *crashing = list->tokens->pdata[1];
  test_assert_contains (hanging->problem->message, "practice did not answer within 5 s");
  test_assert_contains (crashing->problem->message, "practice crashed");
  test_assert_contains (module_named (list, "libgone")->problem->message, "No such file");
  test_assert_contains (module_named (list, "text")->problem->message, "could not be loaded");
  g_assert_cmpint (rig_helper (), ==, 0);
}

static void
test_explains_an_empty_list (void)
{
  g_autoptr (Rig) bare = rig_new ();
  g_autoptr (DdcTokenList) no_modules = rig_list (bare, NULL);
  g_autofree char *first = explanation (no_modules);
  test_assert_contains (first, "No token module is installed");

  g_autoptr (Rig) rig = rig_new_with ("gost512", "token-unplugged");
  rig_configure (rig, "module gone", "path", "/nonexistent/gone.so");
  g_autoptr (DdcTokenList) no_tokens = rig_list (rig, NULL);
  g_autofree char *second = explanation (no_tokens);
  test_assert_contains (second, "No token was found");
  test_assert_contains (second, "/nonexistent/gone.so");
}

static void
test_faults_come_from_the_environment_too (void)
{
  g_autoptr (Rig) rig = rig_new_with ("gost512", "");
  g_autofree char *environment =
    g_strconcat (ddc_config_text (rig->config, "module practice", "environment"),
                 ";" DDC_PRACTICE_FAULTS_VARIABLE "=pin-pad,pin-final-try", NULL);
  rig_configure (rig, "module practice", "environment", environment);
  g_autoptr (DdcTokenKey) key = rig_key (rig, NULL);
  g_assert_true (key->token->flags & DDC_TOKEN_PIN_PAD);
  test_assert_contains (ddc_token_pin_warning (key->token->flags), "Only one attempt");
}

static void
test_uri_selects (void)
{
  g_autoptr (Rig) rig = rig_new_with ("gost512", "");
  rig_add (rig, rig_party ("gost512", 1), (DdcPracticeKey){ .label = "Қолтаңба; 2\x1b" });
  g_autoptr (DdcTokenList) all = rig_list (rig, "PKCS11:token=Test token;type=private");
  g_assert_cmpuint (all->keys->len, ==, 2);
  const DdcTokenKey *second = all->keys->pdata[1];
  g_assert_cmpstr (second->label, ==, "Қолтаңба; 2<U+001B>");

  g_autoptr (DdcTokenKey) again = rig_key (rig, second->uri);
  g_assert_true (g_bytes_equal (again->certificate, rig_party ("gost512", 1)->der));

  const char *const misses[] = { "pkcs11:token=Other", "pkcs11:id=%01", "pkcs11:slot-id=9",
                                 "pkcs11:?module-name=other", "pkcs11:?x-certificate-sha256=00" };
  for (gsize i = 0; i < G_N_ELEMENTS (misses); i++)
    {
      g_autoptr (DdcTokenList) none = rig_list (rig, misses[i]);
      g_autofree char *text = explanation (none);
      test_assert_contains (text, "matches the URI");
    }
}

static void
test_uri_names_a_module (void)
{
  g_autoptr (Rig) rig = rig_new_with ("gost512", "");
  rig_configure (rig, "module gone", "path", "/nonexistent/gone.so");
  g_autofree char *uri = g_strconcat (
    "pkcs11:?module-path=", ddc_config_text (rig->config, "module practice", "path"), NULL);
  g_autoptr (DdcTokenList) list = rig_list (rig, uri);
  g_assert_cmpuint (list->modules->len, ==, 1);
  g_assert_cmpuint (list->keys->len, ==, 1);

  g_autoptr (DdcTokenList) other = rig_list (rig, "pkcs11:?module-path=/nonexistent/vendor.so");
  g_assert_cmpuint (other->modules->len, ==, 1);
  g_assert_nonnull (module_named (other, "vendor")->problem);
}

static void
test_bad_uris_are_refused_and_not_quoted (void)
{
  g_autoptr (Rig) rig = rig_new ();
  const char *const uris[] = { "pkcs11:token=a?pin-value=4321",
                               "pkcs11:PIN-VALUE=4321",
                               "pkcs11:?pin-source=/4321",
                               "pkcs11:tokne=4321",
                               "pkcs11:id=%zz4321",
                               "4321" };
  for (gsize i = 0; i < G_N_ELEMENTS (uris); i++)
    {
      g_autoptr (GError) error = NULL;
      g_assert_null (ddc_tokens_list (rig->config, uris[i], NULL, &error));
      g_assert_error (error, DDC_ERROR, DDC_ERROR_USAGE);
      g_assert_null (strstr (error->message, "4321"));
    }
}

static void
write_user_file (const char *name, const char *text)
{
  g_autofree char *path = g_build_filename (g_get_user_config_dir (), "pkcs11", name, NULL);
  g_autofree char *folder = g_path_get_dirname (path);
  g_autoptr (GBytes) bytes = test_bytes (text);
  g_assert_cmpint (g_mkdir_with_parents (folder, 0700), ==, 0);
  test_write (path, bytes);
}

static void
test_reads_the_registry (void)
{
  write_user_file ("pkcs11.conf", "user-config: only\n");
  write_user_file ("modules/a.module", "# module: no.so\r\n  module:  relative.so \r\n");
  write_user_file ("modules/b.module", "module: /b.so\nenable-in: firefox, ddcard\n");
  write_user_file ("modules/c.module", "remote: |ssh elsewhere\n");
  write_user_file ("modules/blank.module", "module:\n");
  write_user_file ("modules/configured.module", "module: /configured.so\n");
  write_user_file ("modules/disabled.module", "module: /d.so\ndisable-in: ddcard\n");
  write_user_file ("modules/foreign.module", "module: /e.so\nenable-in: firefox\n");
  write_user_file ("modules/trust.module", "module: /f.so\ntrust-policy: yes\n");

  g_autoptr (Rig) rig = rig_new ();
  rig_configure (rig, "tokens", "use-registry", "true");
  rig_configure (rig, "module mine", "path", "/configured.so");
  rig_configure (rig, "module b", "mechanisms", "GOST512: 0x10; rsa=17");
  g_autoptr (GPtrArray) specs = ddc_module_specs (rig->config, NULL);
  g_assert_cmpuint (specs->len, ==, 4);
  const DdcModuleSpec *mine = specs->pdata[0], *a = specs->pdata[1], *b = specs->pdata[2],
                      *remote = specs->pdata[3];
  g_assert_cmpstr (mine->name, ==, "mine");
  g_assert_cmpstr (a->path, ==, DDC_P11_MODULE_PATH "/relative.so");
  g_assert_cmpuint (*(const guint64 *)g_hash_table_lookup (b->mechanisms, "gost512"), ==, 16);
  g_assert_cmpuint (*(const guint64 *)g_hash_table_lookup (b->mechanisms, "rsa"), ==, 17);
  test_assert_contains (remote->problem->message, "drops GOST mechanisms");
}

static void
test_bad_module_settings_are_named (void)
{
  const char *const settings[][2] = { { "mechanisms", "gost513:1" },
                                      { "mechanisms", "gost512:many" },
                                      { "mechanisms", "0x1201" },
                                      { "environment", "NO_VALUE" } };
  for (gsize i = 0; i < G_N_ELEMENTS (settings); i++)
    {
      g_autoptr (Rig) rig = rig_new ();
      rig_configure (rig, "module m", "path", "/m.so");
      rig_configure (rig, "module m", settings[i][0], settings[i][1]);
      g_autoptr (DdcTokenList) list = rig_list (rig, NULL);
      g_assert_error (module_named (list, "m")->problem, DDC_ERROR, DDC_ERROR_CONFIG);
      test_assert_contains (module_named (list, "m")->problem->message, settings[i][0]);
    }
}

static void
test_watch_sees_tokens_come_and_go (void)
{
  g_autoptr (Rig) rig = rig_new_with ("gost512", "");
  g_autoptr (DdcTokenKey) key = rig_key (rig, NULL);
  g_autoptr (DdcTokenWatch) watch = ddc_token_watch_new (rig->config);
  g_assert_true (ddc_token_watch_wait (watch, NULL, NULL));
  g_assert_true (ddc_token_watch_has (watch, key->token));

  rig_set_faults (rig, "token-unplugged");
  for (guint i = 0; i < 2 && ddc_token_watch_has (watch, key->token); i++)
    g_assert_true (ddc_token_watch_wait (watch, NULL, NULL));
  g_assert_false (ddc_token_watch_has (watch, key->token));

  rig_set_faults (rig, "");
  g_assert_true (ddc_token_watch_wait (watch, NULL, NULL));
  g_assert_true (ddc_token_watch_has (watch, key->token));

  g_autoptr (GCancellable) cancellable = g_cancellable_new ();
  g_autoptr (GError) error = NULL;
  g_cancellable_cancel (cancellable);
  g_assert_false (ddc_token_watch_wait (watch, cancellable, &error));
  g_assert_error (error, DDC_ERROR, DDC_ERROR_CANCELLED);
  g_clear_error (&error);
  g_assert_null (ddc_tokens_list (rig->config, NULL, cancellable, &error));
  g_assert_error (error, DDC_ERROR, DDC_ERROR_CANCELLED);
}

void
add_listing_tests (void)
{
  g_test_add_func ("/listing/shows-keys-without-a-pin", test_shows_keys_without_a_pin);
  g_test_add_func ("/listing/sets-ca-certificates-apart", test_sets_ca_certificates_apart);
  g_test_add_func ("/listing/bad-tokens-and-modules-hide-nothing",
                   test_bad_tokens_and_modules_hide_nothing);
  g_test_add_func ("/listing/explains-an-empty-list", test_explains_an_empty_list);
  g_test_add_func ("/listing/faults-come-from-the-environment-too",
                   test_faults_come_from_the_environment_too);
  g_test_add_func ("/listing/uri-selects", test_uri_selects);
  g_test_add_func ("/listing/uri-names-a-module", test_uri_names_a_module);
  g_test_add_func ("/listing/bad-uris-are-refused-and-not-quoted",
                   test_bad_uris_are_refused_and_not_quoted);
  g_test_add_func ("/listing/reads-the-registry", test_reads_the_registry);
  g_test_add_func ("/listing/bad-module-settings-are-named", test_bad_module_settings_are_named);
  g_test_add_func ("/listing/watch-sees-tokens-come-and-go", test_watch_sees_tokens_come_and_go);
}
