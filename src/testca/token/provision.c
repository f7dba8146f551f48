#include "testca/token/provision.h"

#include "base/child.h"
#include "base/error.h"
#include "base/file.h"
#include "base/resource.h"
#include "testca/token/attributes.h"

#include <errno.h>

#define MAX_LABEL_SIZE 32
#define MIN_PIN_SIZE 4
#define IMPORT_SECONDS 120

static char *
tokens_path (const char *dir, const char *name)
{
  g_autofree char *path = g_build_filename (dir, "tokens", name, NULL);
  return g_canonicalize_filename (path, NULL);
}

static gboolean
make_folder (const char *path, GError **error)
{
  return g_mkdir_with_parents (path, 0700) == 0
         || ddc_fail (error, DDC_ERROR_FILE, "The folder %s cannot be made: %s.", path,
                      g_strerror (errno));
}

static gboolean
store_key (const char *folder, const DdcPracticeKey *key, GError **error)
{
  g_autoptr (StoredToken) token = ddc_stored_token_find (folder, key->token, key->pin, error);
  if (token == NULL)
    return FALSE;
  ddc_stored_token_add_key (token, key);
  return ddc_stored_token_save (token, error);
}

static const char *
softhsm_path (void)
{
  static const char *const places[] = { "/usr/lib/softhsm/libsofthsm2.so",
                                        DDC_P11_MODULE_PATH "/libsofthsm2.so",
                                        "/usr/local/lib/softhsm/libsofthsm2.so" };
  for (gsize i = 0; i < G_N_ELEMENTS (places); i++)
    if (g_file_test (places[i], G_FILE_TEST_EXISTS))
      return places[i];
  return NULL;
}

/* SoftHSM2 takes its settings from the environment and changes OpenSSL's, so another process does
 * the work. The key and the PIN reach it as a token file in a private folder. */
static gboolean
add_to_softhsm (const char *dir, const DdcPracticeKey *key, GError **error)
{
  if (softhsm_path () == NULL)
    return ddc_fail (error, DDC_ERROR_CONFIG,
                     "RSA and ECDSA practice keys live in SoftHSM2. Install the package softhsm2.");

  g_autofree char *folder = tokens_path (dir, "softhsm");
  g_autofree char *settings = tokens_path (dir, "softhsm2.conf");
  g_autofree char *text =
    g_strdup_printf ("directories.tokendir = %s\nlog.level = ERROR\n", folder);
  g_autoptr (GBytes) bytes = g_bytes_new (text, strlen (text));
  g_autoptr (DdcScratchDir) scratch = ddc_scratch_dir_new (error);
  if (scratch == NULL || !make_folder (folder, error)
      || !ddc_file_write (settings, bytes, DDC_WRITE_REPLACE, error)
      || !store_key (ddc_scratch_dir_path (scratch), key, error))
    return FALSE;

  g_autofree char *program = ddc_resource_path (DDC_RESOURCE_HELPER, "ddcard-softhsm-import");
  const char *argv[] = { program, softhsm_path (), ddc_scratch_dir_path (scratch), NULL };
  g_auto (GStrv) environment = g_environ_setenv (g_get_environ (), "SOFTHSM2_CONF", settings, TRUE);
  DdcChild child = { .argv = argv,
                     .environment = (const char *const *)environment,
                     .timeout_seconds = IMPORT_SECONDS };
  return ddc_child_run (&child, error);
}

gboolean
ddc_practice_token_add (const char *dir, const DdcPracticeKey *key, GError **error)
{
  const DdcKeyFamily *family = ddc_practice_family (key->certificate);
  gboolean common =
    family != NULL && (family->kind == DDC_KEY_RSA || family->kind == DDC_KEY_ECDSA);
  if (!common
      && (family == NULL || family->scheme == NULL || key->store == DDC_PRACTICE_STORE_SOFTHSM))
    return ddc_fail (error, DDC_ERROR_UNSUPPORTED,
                     "This practice token cannot hold the kind of key that \"%s\" is.", key->label);
  if (strlen (key->token) > MAX_LABEL_SIZE || strlen (key->pin) < MIN_PIN_SIZE)
    return ddc_fail (error, DDC_ERROR_USAGE,
                     "A token's label has at most %d bytes, and its PIN at least %d.",
                     MAX_LABEL_SIZE, MIN_PIN_SIZE);

  /* These would split a list in ddcard.conf or start a comment in softhsm2.conf. */
  g_autofree char *place = tokens_path (dir, NULL);
  if (strpbrk (place, ";#\n") != NULL)
    return ddc_fail (error, DDC_ERROR_USAGE,
                     "Practice tokens cannot live in %s. Choose a path without \";\" or \"#\".",
                     place);

  if (common && key->store != DDC_PRACTICE_STORE_OWN)
    return add_to_softhsm (dir, key, error);
  g_autofree char *folder = tokens_path (dir, "practice");
  return make_folder (folder, error) && store_key (folder, key, error);
}

static void
append_module (GString *text, const char *name, const char *path, const char *variable,
               const char *value)
{
  if (path != NULL && g_file_test (value, G_FILE_TEST_EXISTS))
    g_string_append_printf (text, "\n[module %s]\npath = %s\nenvironment = %s=%s\n", name, path,
                            variable, value);
}

char *
ddc_practice_token_config (const char *dir)
{
  g_autofree char *module = ddc_resource_path (DDC_RESOURCE_MODULE, "ddcard-practice-token.so");
  g_autofree char *folder = tokens_path (dir, "practice");
  g_autofree char *settings = tokens_path (dir, "softhsm2.conf");
  GString *text = g_string_new ("[tokens]\nuse-registry = false\n");
  append_module (text, "practice", module, DDC_PRACTICE_FOLDER_VARIABLE, folder);
  append_module (text, "softhsm", softhsm_path (), "SOFTHSM2_CONF", settings);
  return g_string_free (text, FALSE);
}

static StoredToken *
open_token (const char *dir, const char *label, GError **error)
{
  g_autofree char *folder = tokens_path (dir, "practice");
  return ddc_stored_token_find (folder, label, NULL, error);
}

gboolean
ddc_practice_token_set_faults (const char *dir, const char *token, const char *faults,
                               GError **error)
{
  g_auto (GStrv) names = g_strsplit (faults, ",", -1);
  for (GStrv name = names; *name != NULL; name++)
    if (!ddc_practice_token_is_fault (*name))
      return ddc_fail (error, DDC_ERROR_USAGE, "A practice token has no fault \"%s\".", *name);

  g_autoptr (StoredToken) stored = open_token (dir, token, error);
  if (stored == NULL)
    return FALSE;
  g_free (stored->faults);
  stored->faults = g_strdup (faults);
  if (ddc_practice_faults_include (faults, TOKEN_UNPLUGGED))
    stored->removals++;
  return ddc_stored_token_save (stored, error);
}

gboolean
ddc_practice_token_counts (const char *dir, const char *token, DdcPracticeCounts *counts,
                           GError **error)
{
  g_autoptr (StoredToken) stored = open_token (dir, token, error);
  if (stored != NULL)
    *counts = stored->counts;
  return stored != NULL;
}

gboolean
ddc_practice_token_reset (const char *dir, const char *token, GError **error)
{
  g_autoptr (StoredToken) stored = open_token (dir, token, error);
  if (stored == NULL)
    return FALSE;
  stored->counts = (DdcPracticeCounts){ 0 };
  return ddc_stored_token_save (stored, error);
}
