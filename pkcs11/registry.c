/* p11-kit's registry files (pkcs11.conf(5)) are read here, not through p11_kit_modules_load: that
 * call maps every module into one process, where one can take the others down, and it drops those
 * that fail to load without saying why. */
#include "pkcs11/registry.h"

#include "base/error.h"
#include "base/file.h"
#include "base/i18n.h"
#include "base/text.h"
#include "crypto/algorithm.h"
#include "pkcs11/mechanism.h"

#include <stdlib.h>

#define DEFAULT_TIMEOUT_SECONDS 30
#define MAX_TIMEOUT_SECONDS 3600
#define MAX_REGISTRY_FILE_SIZE 65536
#define SYSTEM_FOLDER "/etc/pkcs11"
#define REGISTRY_SUFFIX ".module"
#define GROUP_KIND "module"

static void
spec_clear (DdcModuleSpec *spec)
{
  g_free (spec->name);
  g_free (spec->path);
  g_strfreev (spec->environment);
  g_hash_table_unref (spec->mechanisms);
  g_clear_error (&spec->problem);
}

DdcModuleSpec *
ddc_module_spec_ref (DdcModuleSpec *spec)
{
  return g_atomic_rc_box_acquire (spec);
}

void
ddc_module_spec_unref (DdcModuleSpec *spec)
{
  g_atomic_rc_box_release_full (spec, (GDestroyNotify)spec_clear);
}

static gboolean
read_mechanism (DdcModuleSpec *spec, const char *item)
{
  g_autofree char *lower = g_ascii_strdown (item, -1);
  g_auto (GStrv) parts = g_strsplit_set (lower, ":=", 2);
  if (g_strv_length (parts) != 2)
    return FALSE;

  const char *name = g_strstrip (parts[0]), *digits = g_strstrip (parts[1]);
  gboolean hex = g_str_has_prefix (digits, "0x");
  guint64 number;
  if ((ddc_key_family_by_name (name) == NULL && !g_str_equal (name, DDC_MECHANISM_PSS_NAME))
      || !g_ascii_string_to_unsigned (hex ? digits + 2 : digits, hex ? 16 : 10, 0, G_MAXUINT32,
                                      &number, NULL))
    return FALSE;
  g_hash_table_insert (spec->mechanisms, g_strdup (name), g_memdup2 (&number, sizeof number));
  return TRUE;
}

static gboolean
read_settings (DdcModuleSpec *spec, const DdcConfig *config, GError **error)
{
  g_autofree char *group = g_strconcat (GROUP_KIND " ", spec->name, NULL);
  for (const char *const *item = ddc_config_list (config, group, "environment"); *item; item++)
    if (strchr (*item, '=') == NULL || **item == '=')
      return ddc_fail (error, DDC_ERROR_CONFIG,
                       _ ("Each item of \"environment\" under [%s] in the configuration must be "
                          "NAME=VALUE."),
                       group);

  for (const char *const *item = ddc_config_list (config, group, "mechanisms"); *item; item++)
    if (!read_mechanism (spec, *item))
      {
        g_autofree char *shown = ddc_text_printable (*item);
        return ddc_fail (error, DDC_ERROR_CONFIG,
                         _ ("\"%s\" in \"mechanisms\" under [%s] in the configuration is not an "
                            "algorithm and a number, such as gost512:0xD4321006."),
                         shown, group);
      }
  return TRUE;
}

static char *
absolute_path (const char *path)
{
  return g_canonicalize_filename (path, DDC_P11_MODULE_PATH);
}

static DdcModuleSpec *
spec_new (const DdcConfig *config, const char *name, const char *path)
{
  g_autofree char *group = g_strconcat (GROUP_KIND " ", name, NULL);
  g_autoptr (GStrvBuilder) environment = g_strv_builder_new ();
  for (const char *const *item = ddc_config_list (config, group, "environment"); *item; item++)
    g_strv_builder_add (environment, *item);
  guint64 timeout = ddc_config_number (config, "tokens", "timeout", DEFAULT_TIMEOUT_SECONDS);

  DdcModuleSpec *spec = g_atomic_rc_box_new0 (DdcModuleSpec);
  spec->name = g_strdup (name);
  spec->path = path != NULL ? absolute_path (path) : g_strdup ("");
  spec->environment = g_strv_builder_end (environment);
  spec->mechanisms = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, g_free);
  spec->timeout = (guint)CLAMP (timeout, 1, MAX_TIMEOUT_SECONDS);
  read_settings (spec, config, &spec->problem);
  return spec;
}

static gboolean
has_file (gconstpointer spec, gconstpointer path)
{
  const char *own = ((const DdcModuleSpec *)spec)->path;
  g_autofree char *a = realpath (own, NULL);
  g_autofree char *b = realpath (path, NULL);
  return g_str_equal (a != NULL ? a : own, b != NULL ? b : path);
}

static gboolean
has_name (gconstpointer spec, gconstpointer name)
{
  return g_ascii_strcasecmp (((const DdcModuleSpec *)spec)->name, name) == 0;
}

/* "/usr/lib/libeToken.so.10" is "libeToken". */
static char *
name_of_file (const char *path)
{
  char *name = g_path_get_basename (path);
  char *suffix = g_strrstr (name, ".so");
  if (suffix != NULL && suffix != name)
    *suffix = '\0';
  return name;
}

static void
add_unless_present (GPtrArray *specs, const DdcConfig *config, const char *name, const char *path)
{
  g_autofree char *absolute = absolute_path (path);
  if (!g_ptr_array_find_with_equal_func (specs, absolute, has_file, NULL))
    g_ptr_array_add (specs, spec_new (config, name, absolute));
}

static void
add_configured (GPtrArray *specs, const DdcConfig *config)
{
  /* Groups may share a file: with different environments they show different tokens. */
  g_auto (GStrv) groups = ddc_config_groups (config, GROUP_KIND);
  for (GStrv group = groups; *group != NULL; group++)
    {
      const char *path = ddc_config_text (config, *group, "path");
      if (path != NULL)
        g_ptr_array_add (specs, spec_new (config, *group + strlen (GROUP_KIND " "), path));
    }

  for (const char *const *path = ddc_config_list (config, "tokens", "modules"); *path; path++)
    {
      g_autofree char *name = name_of_file (*path);
      add_unless_present (specs, config, name, *path);
    }
}

static GHashTable *
options_new (void)
{
  return g_hash_table_new_full (g_str_hash, g_str_equal, g_free, g_free);
}

/* Lays the "key: value" lines of a file, if it can be read, over OPTIONS. */
static void
read_options (GHashTable *options, const char *folder, const char *name)
{
  g_autofree char *path = g_build_filename (folder, name, NULL);
  g_autoptr (GBytes) file = ddc_file_read (path, MAX_REGISTRY_FILE_SIZE, NULL);
  g_autofree char *text = file != NULL ? ddc_text_decode (file) : NULL;
  g_auto (GStrv) lines = g_strsplit (text != NULL ? text : "", "\n", -1);
  for (GStrv line = lines; *line != NULL; line++)
    {
      g_auto (GStrv) parts = g_strsplit (g_strstrip (*line), ":", 2);
      if (**line != '#' && g_strv_length (parts) == 2)
        g_hash_table_insert (options, g_strdup (g_strstrip (parts[0])),
                             g_strdup (g_strstrip (parts[1])));
    }
}

/* The folders of registry files, each overriding those before it. */
static GStrv
registry_folders (void)
{
  g_autofree char *user = g_build_filename (g_get_user_config_dir (), "pkcs11", NULL);
  g_autoptr (GHashTable) options = options_new ();
  read_options (options, SYSTEM_FOLDER, "pkcs11.conf");
  if (g_strcmp0 (g_hash_table_lookup (options, "user-config"), "none") != 0)
    read_options (options, user, "pkcs11.conf");
  const char *mode = g_hash_table_lookup (options, "user-config");

  g_autoptr (GStrvBuilder) folders = g_strv_builder_new ();
  g_autofree char *user_modules = g_build_filename (user, "modules", NULL);
  if (g_strcmp0 (mode, "only") != 0)
    g_strv_builder_add_many (folders, DDC_P11_MODULE_CONFIGS, SYSTEM_FOLDER "/modules", NULL);
  if (g_strcmp0 (mode, "none") != 0)
    g_strv_builder_add (folders, user_modules);
  return g_strv_builder_end (folders);
}

static gboolean
names_us (const char *programs)
{
  g_auto (GStrv) names = g_strsplit_set (programs, ", \t", -1);
  return g_strv_contains ((const char *const *)names, PACKAGE_NAME);
}

static gboolean
is_wanted (GHashTable *options)
{
  const char *enable = g_hash_table_lookup (options, "enable-in");
  const char *disable = g_hash_table_lookup (options, "disable-in");
  const char *trust = g_hash_table_lookup (options, "trust-policy");
  if (g_strcmp0 (trust, "yes") == 0 || g_strcmp0 (trust, "true") == 0)
    return FALSE;
  return enable != NULL ? names_us (enable) : disable == NULL || !names_us (disable);
}

static void
add_registered (GPtrArray *specs, const DdcConfig *config, GStrv folders, const char *file)
{
  g_autoptr (GHashTable) options = options_new ();
  for (GStrv folder = folders; *folder != NULL; folder++)
    read_options (options, *folder, file);

  g_autofree char *name = g_strndup (file, strlen (file) - strlen (REGISTRY_SUFFIX));
  const char *path = g_hash_table_lookup (options, "module");
  if (!is_wanted (options) || g_ptr_array_find_with_equal_func (specs, name, has_name, NULL))
    return;

  if (path != NULL && *path != '\0')
    add_unless_present (specs, config, name, path);
  else if (path == NULL && g_hash_table_contains (options, "remote"))
    {
      DdcModuleSpec *spec = spec_new (config, name, NULL);
      g_autofree char *shown = ddc_text_printable (name);
      g_clear_error (&spec->problem);
      ddc_fail (&spec->problem, DDC_ERROR_CONFIG,
                _ ("The token module %s is registered as remote, and p11-kit's remoting drops "
                   "GOST mechanisms. Name the module's own file in the configuration."),
                shown);
      g_ptr_array_add (specs, spec);
    }
}

static int
compare_names (gconstpointer a, gconstpointer b)
{
  return strcmp (*(const char *const *)a, *(const char *const *)b);
}

static void
add_registry (GPtrArray *specs, const DdcConfig *config)
{
  g_auto (GStrv) folders = registry_folders ();
  g_autoptr (GPtrArray) files = g_ptr_array_new_with_free_func (g_free);
  for (GStrv folder = folders; *folder != NULL; folder++)
    {
      g_autoptr (GDir) dir = g_dir_open (*folder, 0, NULL);
      for (const char *file; dir != NULL && (file = g_dir_read_name (dir)) != NULL;)
        if (g_str_has_suffix (file, REGISTRY_SUFFIX) && g_ascii_isalnum (*file))
          g_ptr_array_add (files, g_strdup (file));
    }

  g_ptr_array_sort (files, compare_names);
  for (guint i = 0; i < files->len; i++)
    add_registered (specs, config, folders, files->pdata[i]);
}

GPtrArray *
ddc_module_specs (const DdcConfig *config, const char *only_path)
{
  GPtrArray *specs = g_ptr_array_new_with_free_func ((GDestroyNotify)ddc_module_spec_unref);
  add_configured (specs, config);
  if (ddc_config_flag (config, "tokens", "use-registry", TRUE))
    add_registry (specs, config);
  if (only_path == NULL)
    return specs;

  g_autofree char *name = name_of_file (only_path);
  g_autofree char *path = absolute_path (only_path);
  add_unless_present (specs, config, name, path);
  for (guint i = specs->len; i-- > 0;)
    if (!has_file (specs->pdata[i], path))
      g_ptr_array_remove_index (specs, i);
  return specs;
}
