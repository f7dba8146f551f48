#include "ddcard-settings.h"

#include "base/config.h"
#include "base/error.h"
#include "base/file.h"
#include "base/i18n.h"
#include "base/settings.h"
#include "base/text.h"

#include <string.h>

#define FILE_LIMIT ((guint64)1 << 20)

struct DdcSettings
{
  char *path;
  GPtrArray *lines;  /* the file, without line ends */
  GPtrArray *parsed; /* the DdcSetting of those lines */
};

static GBytes *
join_lines (const DdcSettings *settings)
{
  GString *text = g_string_new (NULL);
  for (guint i = 0; i < settings->lines->len; i++)
    g_string_append_printf (text, "%s\n", (const char *)settings->lines->pdata[i]);
  return g_string_free_to_bytes (text);
}

static gboolean
parse (DdcSettings *settings, GBytes *file, GError **error)
{
  GPtrArray *parsed = ddc_settings_parse (file, settings->path, error);
  if (parsed == NULL)
    return FALSE;
  g_clear_pointer (&settings->parsed, g_ptr_array_unref);
  settings->parsed = parsed;
  return TRUE;
}

DdcSettings *
ddc_settings_open (const char *path, GError **error)
{
  g_autoptr (DdcSettings) settings = g_new0 (DdcSettings, 1);
  if (path == NULL)
    path = g_getenv ("DDCARD_CONFIG");
  settings->path = path != NULL && *path != '\0' ? g_strdup (path) : ddc_config_user_path ();
  settings->lines = g_ptr_array_new_with_free_func (g_free);

  g_autoptr (GBytes) file = g_file_test (settings->path, G_FILE_TEST_EXISTS)
                              ? ddc_file_read (settings->path, FILE_LIMIT, error)
                              : g_bytes_new_static ("", 0);
  if (file == NULL || !parse (settings, file, error))
    return NULL;

  g_autofree char *text = ddc_text_decode_settings (file);
  g_auto (GStrv) lines = g_strsplit (g_strchomp (text), "\n", -1);
  for (GStrv line = lines; *line != NULL; line++)
    g_ptr_array_add (settings->lines, g_strdup (*line));
  return g_steal_pointer (&settings);
}

void
ddc_settings_free (DdcSettings *settings)
{
  if (settings == NULL)
    return;
  g_clear_pointer (&settings->parsed, g_ptr_array_unref);
  g_ptr_array_unref (settings->lines);
  g_free (settings->path);
  g_free (settings);
}

/* The last setting of GROUP that has KEY, or any key if that is NULL. */
static const DdcSetting *
find (const DdcSettings *settings, const char *group, const char *key)
{
  g_autofree char *normal_group = ddc_settings_normal_group (group);
  g_autofree char *normal_key = key != NULL ? ddc_settings_normal_key (key) : NULL;
  for (guint i = settings->parsed->len; i > 0; i--)
    {
      const DdcSetting *setting = settings->parsed->pdata[i - 1];
      if (g_str_equal (setting->group, normal_group)
          && (key == NULL || g_str_equal (setting->key, normal_key)))
        return setting;
    }
  return NULL;
}

char *
ddc_settings_get (const DdcSettings *settings, const char *group, const char *key)
{
  const DdcSetting *setting = find (settings, group, key);
  return setting != NULL ? g_strdup (setting->value) : NULL;
}

GStrv
ddc_settings_groups (const DdcSettings *settings, const char *kind)
{
  g_autoptr (GStrvBuilder) groups = g_strv_builder_new ();
  g_autofree char *prefix = g_strconcat (kind, " ", NULL);
  for (guint i = 0; i < settings->parsed->len; i++)
    {
      const DdcSetting *setting = settings->parsed->pdata[i];
      if (g_str_has_prefix (setting->group, prefix)
          && find (settings, setting->group, NULL) == setting)
        g_strv_builder_add (groups, setting->group);
    }
  return g_strv_builder_end (groups);
}

static gboolean
parse_lines (DdcSettings *settings, GError **error)
{
  g_autoptr (GBytes) file = join_lines (settings);
  return parse (settings, file, error);
}

static gboolean
is_heading (const DdcSettings *settings, guint index)
{
  return index < settings->lines->len && *(const char *)settings->lines->pdata[index] == '[';
}

static gboolean
remove_key (DdcSettings *settings, const char *group, const char *key, GError **error)
{
  for (const DdcSetting *setting; (setting = find (settings, group, key)) != NULL;)
    {
      guint index = setting->line - 1;
      g_ptr_array_remove_index (settings->lines, index);
      if (!parse_lines (settings, error))
        return FALSE;
      if (find (settings, group, NULL) == NULL && is_heading (settings, index - 1))
        g_ptr_array_remove_index (settings->lines, index - 1);
    }
  return parse_lines (settings, error);
}

/* Quotes protect a value that reading would otherwise trim or unquote. */
static char *
format_line (const char *key, const char *value)
{
  gboolean is_fragile = strchr ("\"' \t", value[0]) || strchr (" \t", value[strlen (value) - 1]);
  const char *quote = !is_fragile ? "" : strchr (value, '"') == NULL ? "\"" : "'";
  if (is_fragile && strchr (value, *quote) != NULL)
    quote = "";
  return g_strconcat (key, " = ", quote, value, quote, NULL);
}

gboolean
ddc_settings_set (DdcSettings *settings, const char *group, const char *key, const char *value,
                  GError **error)
{
  if (value == NULL || *value == '\0')
    return remove_key (settings, group, key, error);

  g_autoptr (DdcConfig) trial = ddc_config_new ();
  if (!g_utf8_validate (value, -1, NULL) || strpbrk (value, "\r\n") || strpbrk (group, "]\r\n"))
    return ddc_fail (error, DDC_ERROR_CONFIG, "%s", _ ("A setting must be one line of text."));
  if (!ddc_config_set (trial, group, key, value, error))
    return FALSE;

  const DdcSetting *same = find (settings, group, key);
  const DdcSetting *neighbour = same != NULL ? same : find (settings, group, NULL);
  if (neighbour == NULL)
    {
      if (settings->lines->len > 0)
        g_ptr_array_add (settings->lines, g_strdup (""));
      g_ptr_array_add (settings->lines, g_strdup_printf ("[%s]", group));
    }
  g_ptr_array_insert (settings->lines, neighbour != NULL ? (int)neighbour->line : -1,
                      format_line (key, value));
  if (same != NULL)
    g_ptr_array_remove_index (settings->lines, same->line - 1);
  return parse_lines (settings, error);
}

gboolean
ddc_settings_save (const DdcSettings *settings, GError **error)
{
  g_autofree char *folder = g_path_get_dirname (settings->path);
  g_autoptr (GBytes) file = join_lines (settings);
  if (g_mkdir_with_parents (folder, 0700) != 0)
    return ddc_fail_writing (error, folder);
  return ddc_file_write (settings->path, file, DDC_WRITE_REPLACE | DDC_WRITE_PRIVATE, error);
}
