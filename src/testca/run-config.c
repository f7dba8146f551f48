/* Of two settings of one key the later wins, so every change here is a few lines at the end. */
#include "testca/run-config.h"

#include "base/config.h"
#include "base/file.h"
#include "base/text.h"

#include <glib/gstdio.h>

#define CONFIG_LIMIT (1 << 20)

struct DdcTestRunConfig
{
  char *path;
  char *cache; /* this run's own, or NULL */
};

static GString *
read_config (const char *path, GError **error)
{
  g_autoptr (GBytes) file = ddc_file_read (path, CONFIG_LIMIT, error);
  if (file == NULL)
    return NULL;

  g_autofree char *text = ddc_text_decode (file);
  if (text == NULL)
    {
      ddc_test_fail_damaged (error, path);
      return NULL;
    }
  return g_string_new (text);
}

static gboolean
write_config (const char *path, const GString *text, DdcWriteFlags flags, GError **error)
{
  g_autoptr (GBytes) bytes = g_bytes_new (text->str, text->len);

  return ddc_file_write (path, bytes, flags, error);
}

gboolean
ddc_test_config_append (const DdcTestFolder *folder, const char *groups, GError **error)
{
  g_autofree char *path = ddc_test_folder_path (folder, "ddcard.conf");
  g_autoptr (GString) text = read_config (path, error);

  if (text == NULL)
    return FALSE;

  g_auto (GStrv) paragraphs = g_strsplit (groups, "\n\n", -1);
  for (char **group = paragraphs; *group != NULL; group++)
    if (strstr (text->str, g_strchomp (*group)) == NULL)
      g_string_append_printf (text, "\n%s\n", *group);
  return write_config (path, text, DDC_WRITE_REPLACE, error);
}

DdcTestRunConfig *
ddc_test_run_config_new (const DdcTestFolder *folder, const char *address,
                         const DdcTestFaults *faults, GError **error)
{
  g_autofree char *base_path = ddc_test_folder_path (folder, "ddcard.conf");
  g_autoptr (DdcConfig) base = ddc_config_load (base_path, error);
  g_autoptr (GString) text = base != NULL ? read_config (base_path, error) : NULL;
  if (text == NULL)
    return NULL;

  g_autoptr (DdcTestRunConfig) config = g_new0 (DdcTestRunConfig, 1);
  g_autofree char *name = g_uuid_string_random ();
  const char *own_rules = ddc_config_text (base, "services", "rewrite");
  g_string_append_printf (text, "\n[services]\nrewrite = %s%s" DDC_TEST_ADDRESS " %s\n",
                          own_rules != NULL ? own_rules : "", own_rules != NULL ? ";" : "",
                          address);
  if (ddc_test_faults_touch_cache (faults))
    {
      config->cache = ddc_test_folder_path (folder, "cache/run-%s", name);
      g_string_append_printf (text, "cache = cache/run-%s\n", name);
    }
  if (faults->in[DDC_TEST_IN_ISSUER] == DDC_TEST_MISSING)
    g_string_append (text, "\n[trust]\ncertificates =\n");

  /* Beside ddcard.conf, so that relative paths mean the same. */
  config->path = ddc_test_folder_path (folder, ".run-%s.conf", name);
  return write_config (config->path, text, DDC_WRITE_NEW, error) ? g_steal_pointer (&config) : NULL;
}

const char *
ddc_test_run_config_path (const DdcTestRunConfig *config)
{
  return config->path;
}

void
ddc_test_run_config_free (DdcTestRunConfig *config)
{
  if (config->cache != NULL)
    ddc_test_remove_tree (config->cache);
  g_unlink (config->path);
  g_free (config->cache);
  g_free (config->path);
  g_free (config);
}
