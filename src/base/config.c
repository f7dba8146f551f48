#include "base/config.h"

#include "base/error.h"
#include "base/i18n.h"
#include "base/settings.h"

#include <string.h>

typedef enum
{
  KIND_TEXT,
  KIND_LIST,
  KIND_PATH,
  KIND_PATH_LIST,
  KIND_PROGRAM, /* a path, or a bare name to look for in the usual places */
  KIND_PROGRAM_LIST,
  KIND_ADDRESS_LIST,
  KIND_NUMBER, /* decimal, or hexadecimal after "0x" */
  KIND_POSITIVE,
  KIND_FLAG,
} Kind;

typedef struct
{
  const char *group; /* "module" stands for every [module NAME] */
  const char *key;
  Kind kind;
} Key;

static const Key keys[] = {
  { "tokens", "modules", KIND_PROGRAM_LIST },
  { "tokens", "use-registry", KIND_FLAG },
  { "tokens", "timeout", KIND_POSITIVE },

  { "module", "path", KIND_PROGRAM },
  { "module", "environment", KIND_LIST },
  { "module", "mechanisms", KIND_LIST },

  { "services", "tsa", KIND_ADDRESS_LIST },
  { "services", "tsa-policy", KIND_TEXT },
  { "services", "ocsp", KIND_ADDRESS_LIST },
  { "services", "crl", KIND_ADDRESS_LIST },
  { "services", "delta-crl", KIND_ADDRESS_LIST },
  { "services", "rewrite", KIND_LIST },
  { "services", "tsa-interval", KIND_NUMBER },
  { "services", "timeout", KIND_POSITIVE },
  { "services", "tries", KIND_POSITIVE },
  { "services", "retry-pause", KIND_NUMBER },
  { "services", "proxy", KIND_TEXT },
  { "services", "no-proxy", KIND_TEXT },
  { "services", "proxy-user", KIND_TEXT },
  { "services", "proxy-password-file", KIND_PATH },
  { "services", "cache", KIND_PATH },

  { "trust", "anchors", KIND_PATH_LIST },
  { "trust", "accredited-anchors", KIND_PATH_LIST },
  { "trust", "test-anchors", KIND_PATH_LIST },
  { "trust", "certificates", KIND_PATH_LIST },
  { "trust", "store", KIND_PATH },
  { "trust", "system-store", KIND_PATH },

  { "card", "language", KIND_TEXT },
  { "card", "time-zone", KIND_TEXT },

  { "office", "name", KIND_TEXT },
  { "office", "logo", KIND_PATH },
  { "office", "instructions", KIND_TEXT },
  { "office", "instructions-kk", KIND_TEXT },

  { "antivirus", "clamd", KIND_TEXT },
  { "antivirus", "timeout", KIND_POSITIVE },

  { "converters", "office", KIND_PROGRAM },
  { "converters", "browser", KIND_PROGRAM },
  { "converters", "timeout", KIND_POSITIVE },

  { "gui", "language", KIND_TEXT },
  { "gui", "first-run", KIND_FLAG },

  { "kiosk", "media", KIND_PATH },
  { "kiosk", "printer", KIND_TEXT },
  { "kiosk", "idle", KIND_POSITIVE },
  { "kiosk", "countdown", KIND_POSITIVE },
  { "kiosk", "hide-forgotten", KIND_FLAG },
  { "kiosk", "journal", KIND_PATH },
};

typedef struct
{
  char *group;
  char *key;
  char *text;
  GStrv items;
  guint64 number; /* also a flag */
} Value;

struct DdcConfig
{
  GPtrArray *values;
  GStrv warnings;
};

static void
value_free (Value *value)
{
  g_free (value->group);
  g_free (value->key);
  g_free (value->text);
  g_strfreev (value->items);
  g_free (value);
}
G_DEFINE_AUTOPTR_CLEANUP_FUNC (Value, value_free)

static void
config_clear (DdcConfig *config)
{
  g_ptr_array_unref (config->values);
  g_strfreev (config->warnings);
}

DdcConfig *
ddc_config_new (void)
{
  DdcConfig *config = g_atomic_rc_box_new0 (DdcConfig);
  config->values = g_ptr_array_new_with_free_func ((GDestroyNotify)value_free);
  config->warnings = g_new0 (char *, 1);
  return config;
}

DdcConfig *
ddc_config_ref (DdcConfig *config)
{
  return g_atomic_rc_box_acquire (config);
}

void
ddc_config_unref (DdcConfig *config)
{
  if (config != NULL)
    g_atomic_rc_box_release_full (config, (GDestroyNotify)config_clear);
}

static gboolean
group_is_of_kind (const char *group, const char *kind)
{
  return g_str_has_prefix (group, kind) && strcspn (group, " ") == strlen (kind);
}

static const Key *
find_key (const char *group, const char *key)
{
  for (gsize i = 0; i < G_N_ELEMENTS (keys); i++)
    if (group_is_of_kind (group, keys[i].group) && g_str_equal (keys[i].key, key)
        && (strchr (group, ' ') != NULL) == g_str_equal (keys[i].group, "module"))
      return &keys[i];
  return NULL;
}

static void
make_absolute (char **path, const char *folder)
{
  g_autofree char *given = *path;
  if (g_str_has_prefix (given, "~/"))
    *path = g_build_filename (g_get_home_dir (), given + 2, NULL);
  else
    *path = g_canonicalize_filename (given, folder);
}

static gboolean
check_address (const char *address, GError **error)
{
  const char *scheme = g_uri_peek_scheme (address);
  if (g_strcmp0 (scheme, "http") == 0 || g_strcmp0 (scheme, "https") == 0)
    return TRUE;
  g_autofree char *shown = ddc_text_printable (address);
  return ddc_fail (error, DDC_ERROR_CONFIG,
                   _ ("\"%s\" is not an address that starts with http:// or https://."), shown);
}

static gboolean
parse_number (Value *value, guint64 least, GError **error)
{
  gboolean is_hex = g_ascii_strncasecmp (value->text, "0x", 2) == 0;
  if (g_ascii_string_to_unsigned (value->text + (is_hex ? 2 : 0), is_hex ? 16 : 10, least,
                                  G_MAXUINT32, &value->number, NULL))
    return TRUE;
  g_autofree char *shown = ddc_text_printable (value->key);
  return ddc_fail (error, DDC_ERROR_CONFIG, _ ("%s must be a whole number, %u or more."), shown,
                   (guint)least);
}

static gboolean
parse_value (Value *value, Kind kind, const char *folder, GError **error)
{
  value->items = ddc_settings_split (value->text);
  if (*value->text == '\0')
    return TRUE;

  gboolean flag = FALSE;
  switch (kind)
    {
    case KIND_TEXT:
    case KIND_LIST:
      break;
    case KIND_PATH:
    case KIND_PROGRAM:
      if (kind == KIND_PATH || strchr (value->text, '/') != NULL)
        make_absolute (&value->text, folder);
      break;
    case KIND_PATH_LIST:
    case KIND_PROGRAM_LIST:
      for (char **item = value->items; *item != NULL; item++)
        if (kind == KIND_PATH_LIST || strchr (*item, '/') != NULL)
          make_absolute (item, folder);
      break;
    case KIND_ADDRESS_LIST:
      for (char **item = value->items; *item != NULL; item++)
        if (!check_address (*item, error))
          return FALSE;
      break;
    case KIND_NUMBER:
    case KIND_POSITIVE:
      return parse_number (value, kind == KIND_POSITIVE ? 1 : 0, error);
    case KIND_FLAG:
      if (!ddc_settings_parse_flag (value->text, &flag))
        return ddc_fail (error, DDC_ERROR_CONFIG, _ ("%s must be true or false."), value->key);
      value->number = flag ? 1 : 0;
      break;
    }
  return TRUE;
}

static gboolean
fail_unknown (GError **error, const char *group, const char *key)
{
  g_autofree char *shown_group = ddc_text_printable (group);
  g_autofree char *shown_key = ddc_text_printable (key);
  return ddc_fail (error, DDC_ERROR_CONFIG, _ ("there is no key \"%s\" in [%s]."), shown_key,
                   shown_group);
}

static gboolean
set_value (DdcConfig *config, const char *group, const char *key, const char *text,
           const char *folder, GError **error)
{
  g_autoptr (Value) value = g_new0 (Value, 1);
  value->group = ddc_settings_normal_group (group);
  value->key = ddc_settings_normal_key (key);
  value->text = g_strdup (text != NULL ? text : "");

  const Key *known = find_key (value->group, value->key);
  if (known == NULL)
    return fail_unknown (error, group, key);
  if (!parse_value (value, known->kind, folder, error))
    return FALSE;
  g_ptr_array_add (config->values, g_steal_pointer (&value));
  return TRUE;
}

gboolean
ddc_config_set (DdcConfig *config, const char *group, const char *key, const char *value,
                GError **error)
{
  return set_value (config, group, key, value, NULL, error);
}

static void
add_warning (DdcConfig *config, const char *warning)
{
  guint count = g_strv_length (config->warnings);
  config->warnings = g_renew (char *, config->warnings, count + 2);
  config->warnings[count] = g_strdup (warning);
  config->warnings[count + 1] = NULL;
}

static void
warn_of_guess (DdcConfig *config, const char *path, const GPtrArray *settings)
{
  for (guint i = 0; i < settings->len; i++)
    {
      const DdcSetting *setting = settings->pdata[i];
      if (!setting->is_guessed)
        continue;
      g_autoptr (GError) doubt = NULL;
      ddc_fail (&doubt, DDC_ERROR_CONFIG, "%s",
                _ ("the file is not in Unicode, so its letters are read as KZ-1048 (Windows-1251) "
                   "and may be wrong. Save it as UTF-8."));
      ddc_settings_locate_error (&doubt, path, setting->line);
      add_warning (config, doubt->message);
      return;
    }
}

static gboolean
merge_file (DdcConfig *config, const char *path, GError **error)
{
  g_autoptr (GPtrArray) settings = ddc_settings_read (path, error);
  if (settings == NULL)
    return FALSE;

  g_autofree char *absolute = g_canonicalize_filename (path, NULL);
  g_autofree char *folder = g_path_get_dirname (absolute);
  for (guint i = 0; i < settings->len; i++)
    {
      const DdcSetting *setting = settings->pdata[i];
      g_autoptr (GError) cause = NULL;
      if (set_value (config, setting->group, setting->key, setting->value, folder, &cause))
        continue;

      ddc_settings_locate_error (&cause, path, setting->line);
      /* A file may be shared with a later release that knows more keys. */
      if (find_key (setting->group, setting->key) != NULL)
        return ddc_fail (error, DDC_ERROR_CONFIG, "%s", cause->message);
      add_warning (config, cause->message);
    }
  warn_of_guess (config, path, settings);
  return TRUE;
}

char *
ddc_config_user_path (void)
{
  return g_build_filename (g_get_user_config_dir (), "ddcard", "ddcard.conf", NULL);
}

DdcConfig *
ddc_config_load (const char *path, GError **error)
{
  g_autoptr (DdcConfig) config = ddc_config_new ();
  if (path == NULL)
    path = g_getenv ("DDCARD_CONFIG");
  if (path != NULL && *path != '\0')
    return merge_file (config, path, error) ? g_steal_pointer (&config) : NULL;

  g_autofree char *user = ddc_config_user_path ();
  const char *const files[] = { DDC_SYSCONFDIR "/ddcard/ddcard.conf", user };
  for (gsize i = 0; i < G_N_ELEMENTS (files); i++)
    if (g_file_test (files[i], G_FILE_TEST_EXISTS) && !merge_file (config, files[i], error))
      return NULL;
  return g_steal_pointer (&config);
}

/* The last setting wins, and an empty one restores the default. */
static const Value *
find_value (const DdcConfig *config, const char *group, const char *key)
{
  for (guint i = config->values->len; i > 0; i--)
    {
      const Value *value = config->values->pdata[i - 1];
      if (g_ascii_strcasecmp (value->group, group) == 0
          && g_ascii_strcasecmp (value->key, key) == 0)
        return *value->text != '\0' ? value : NULL;
    }
  return NULL;
}

const char *
ddc_config_text (const DdcConfig *config, const char *group, const char *key)
{
  const Value *value = find_value (config, group, key);
  return value != NULL ? value->text : NULL;
}

const char *const *
ddc_config_list (const DdcConfig *config, const char *group, const char *key)
{
  static const char *const none[] = { NULL };
  const Value *value = find_value (config, group, key);
  return value != NULL ? (const char *const *)value->items : none;
}

guint64
ddc_config_number (const DdcConfig *config, const char *group, const char *key, guint64 fallback)
{
  const Value *value = find_value (config, group, key);
  return value != NULL ? value->number : fallback;
}

gboolean
ddc_config_flag (const DdcConfig *config, const char *group, const char *key, gboolean fallback)
{
  return ddc_config_number (config, group, key, fallback ? 1 : 0) != 0;
}

GStrv
ddc_config_groups (const DdcConfig *config, const char *kind)
{
  GPtrArray *groups = g_ptr_array_new ();
  for (guint i = 0; i < config->values->len; i++)
    {
      const Value *value = config->values->pdata[i];
      if (group_is_of_kind (value->group, kind)
          && !g_ptr_array_find_with_equal_func (groups, value->group, g_str_equal, NULL))
        g_ptr_array_add (groups, g_strdup (value->group));
    }
  g_ptr_array_add (groups, NULL);
  return (GStrv)g_ptr_array_free (groups, FALSE);
}

const char *const *
ddc_config_warnings (const DdcConfig *config)
{
  return (const char *const *)config->warnings;
}
