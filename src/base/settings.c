#include "base/settings.h"

#include "base/error.h"
#include "base/file.h"
#include "base/i18n.h"
#include "base/text.h"

#include <string.h>

#define FILE_LIMIT ((guint64)1 << 20)

static void
setting_free (DdcSetting *setting)
{
  g_free (setting->group);
  g_free (setting->key);
  g_free (setting->value);
  g_free (setting);
}

/* Also drops the no-break spaces that come with text pasted from a web page. */
static char *
trimmed (const char *text)
{
  while (g_unichar_isspace (g_utf8_get_char (text)))
    text = g_utf8_next_char (text);
  const char *end = text + strlen (text);
  while (end > text && g_unichar_isspace (g_utf8_get_char (g_utf8_prev_char (end))))
    end = g_utf8_prev_char (end);
  return g_strndup (text, (gsize)(end - text));
}

char *
ddc_settings_normal_group (const char *group)
{
  g_autofree char *whole = trimmed (group);
  gsize length = strcspn (whole, " \t");
  g_autofree char *kind = g_ascii_strdown (whole, (gssize)length);
  g_autofree char *name = trimmed (whole + length);
  return *name == '\0' ? g_steal_pointer (&kind) : g_strconcat (kind, " ", name, NULL);
}

char *
ddc_settings_normal_key (const char *key)
{
  g_autofree char *whole = trimmed (key);
  return g_strdelimit (g_ascii_strdown (whole, -1), "_", '-');
}

static char *
unquoted (const char *value)
{
  g_autofree char *text = trimmed (value);
  gsize length = strlen (text);
  if (length >= 2 && (text[0] == '"' || text[0] == '\'')
      && strchr (text + 1, text[0]) == text + length - 1)
    return g_strndup (text + 1, length - 2);
  return g_steal_pointer (&text);
}

gboolean
ddc_settings_locate_error (GError **error, const char *name, guint line)
{
  g_autofree char *shown = ddc_text_printable (name);
  g_prefix_error (error, _ ("%s, line %u: "), shown, line);
  return FALSE;
}

static gboolean
parse_line (const char *raw, guint number, char **group, GPtrArray *settings, GError **error)
{
  g_autofree char *line = trimmed (raw);
  if (*line == '\0' || *line == '#' || *line == ';')
    return TRUE;

  char *separator = strchr (line, *line == '[' ? ']' : '=');
  if (separator == NULL || separator == line)
    return ddc_fail (error, DDC_ERROR_CONFIG, "%s", _ ("expected \"[group]\" or \"key = value\"."));
  *separator = '\0';
  if (*line == '[')
    {
      g_free (*group);
      *group = ddc_settings_normal_group (line + 1);
      return TRUE;
    }
  if (*group == NULL)
    return ddc_fail (error, DDC_ERROR_CONFIG, "%s", _ ("a key must follow a \"[group]\" line."));

  DdcSetting *setting = g_new0 (DdcSetting, 1);
  setting->group = g_strdup (*group);
  setting->key = ddc_settings_normal_key (line);
  setting->value = unquoted (separator + 1);
  setting->line = number;
  g_ptr_array_add (settings, setting);
  return TRUE;
}

GPtrArray *
ddc_settings_parse (GBytes *file, const char *name, GError **error)
{
  g_autofree char *text = ddc_text_decode_settings (file);
  if (text == NULL)
    {
      g_autofree char *shown = ddc_text_printable (name);
      ddc_fail (error, DDC_ERROR_CONFIG, _ ("%s is not a text file. Save it as UTF-8."), shown);
      return NULL;
    }

  g_autoptr (GPtrArray) settings = g_ptr_array_new_with_free_func ((GDestroyNotify)setting_free);
  g_auto (GStrv) lines = g_strsplit (text, "\n", -1);
  g_autofree char *group = NULL;
  for (guint i = 0; lines[i] != NULL; i++)
    if (!parse_line (lines[i], i + 1, &group, settings, error))
      {
        ddc_settings_locate_error (error, name, i + 1);
        return NULL;
      }

  g_autofree char *unicode = ddc_text_decode (file);
  for (guint i = 0; unicode == NULL && i < settings->len; i++)
    {
      DdcSetting *setting = settings->pdata[i];
      setting->is_guessed = !g_str_is_ascii (setting->value);
    }
  return g_steal_pointer (&settings);
}

GPtrArray *
ddc_settings_read (const char *path, GError **error)
{
  g_autoptr (GError) cause = NULL;
  g_autoptr (GBytes) file = ddc_file_read (path, FILE_LIMIT, &cause);
  if (file == NULL)
    {
      ddc_fail (error, DDC_ERROR_CONFIG, "%s", cause->message);
      return NULL;
    }
  return ddc_settings_parse (file, path, error);
}

GStrv
ddc_settings_split (const char *value)
{
  g_auto (GStrv) parts = g_strsplit (value, ";", -1);
  g_autoptr (GStrvBuilder) items = g_strv_builder_new ();
  for (char **part = parts; *part != NULL; part++)
    {
      g_autofree char *item = unquoted (*part);
      if (*item != '\0')
        g_strv_builder_add (items, item);
    }
  return g_strv_builder_end (items);
}

gboolean
ddc_settings_parse_flag (const char *value, gboolean *flag)
{
  static const char *const words[] = { "false", "true", "no", "yes", "off", "on", "0", "1" };
  for (gsize i = 0; i < G_N_ELEMENTS (words); i++)
    if (g_ascii_strcasecmp (value, words[i]) == 0)
      {
        *flag = i % 2 == 1;
        return TRUE;
      }
  return FALSE;
}
