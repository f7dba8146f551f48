/* An entry is <SHA-256>.pem, whose first line says how far it is trusted. */
#include "pki/store.h"

#include "base/bytes.h"
#include "base/error.h"
#include "base/file.h"
#include "base/i18n.h"
#include "pki/fields.h"
#include "pki/pins.h"

#include <errno.h>
#include <unistd.h>

#define ENTRY_SIZE_LIMIT (1 << 20)
#define SHORTEST_SELECTOR 8

static const char *const first_lines[] = {
  [DDC_ANCHOR_NONE] = "ddcard-trust: none",
  [DDC_ANCHOR_ACCREDITED] = "ddcard-trust: accredited",
  [DDC_ANCHOR_OTHER] = "ddcard-trust: other",
  [DDC_ANCHOR_TEST] = "ddcard-trust: test",
};

char *
ddc_store_path (const DdcConfig *config, DdcStoreScope scope)
{
  gboolean is_user = scope == DDC_STORE_USER;
  const char *configured = ddc_config_text (config, "trust", is_user ? "store" : "system-store");
  if (configured != NULL)
    return g_strdup (configured);
  return g_build_filename (is_user ? g_get_user_data_dir () : DDC_SYSCONFDIR, "ddcard", "trust",
                           NULL);
}

static void
free_entry (gpointer data)
{
  DdcStoreEntry *entry = data;
  ddc_certificate_unref (entry->certificate);
  g_free (entry->path);
  g_free (entry);
}

static DdcAnchorKind
stated_kind (GBytes *file)
{
  for (gsize kind = 0; kind < G_N_ELEMENTS (first_lines); kind++)
    {
      gsize size = strlen (first_lines[kind]);
      if (g_bytes_get_size (file) > size
          && memcmp (ddc_bytes_data (file), first_lines[kind], size) == 0
          && g_ascii_isspace (ddc_bytes_data (file)[size]))
        return (DdcAnchorKind)kind;
    }
  return DDC_ANCHOR_NONE;
}

static gboolean
read_entry (GPtrArray *entries, const char *path, DdcStoreScope scope, GError **error)
{
  g_autoptr (GError) cause = NULL;
  g_autoptr (GBytes) file = ddc_file_read (path, ENTRY_SIZE_LIMIT, &cause);
  /* Another process may have removed it since the folder was read. */
  if (file == NULL)
    return !g_file_test (path, G_FILE_TEST_EXISTS)
           || ddc_fail (error, DDC_ERROR_CONFIG, "%s", cause->message);

  g_autoptr (GPtrArray) certificates = ddc_certificates_parse (file, NULL);
  if (certificates == NULL || certificates->len != 1)
    {
      g_autofree char *shown = ddc_text_printable (path);
      return ddc_fail (error, DDC_ERROR_CONFIG,
                       _ ("The trust store's file %s is damaged. Delete it and add the "
                          "certificate again with: ddcard trust add"),
                       shown);
    }

  DdcStoreEntry *entry = g_new (DdcStoreEntry, 1);
  entry->certificate = ddc_certificate_ref (certificates->pdata[0]);
  entry->kind = ddc_pin_overrule (entry->certificate, stated_kind (file));
  entry->scope = scope;
  entry->path = g_strdup (path);
  g_ptr_array_add (entries, entry);
  return TRUE;
}

static int
compare_entries (gconstpointer a, gconstpointer b)
{
  const DdcStoreEntry *left = *(DdcStoreEntry *const *)a;
  const DdcStoreEntry *right = *(DdcStoreEntry *const *)b;
  return left->scope != right->scope ? (int)left->scope - (int)right->scope
                                     : strcmp (left->path, right->path);
}

static gboolean
read_store (GPtrArray *entries, const DdcConfig *config, DdcStoreScope scope, GError **error)
{
  g_autofree char *path = ddc_store_path (config, scope);
  g_autoptr (GError) cause = NULL;
  g_autoptr (GDir) folder = g_dir_open (path, 0, &cause);
  /* A service account may have no home, or one that it cannot enter. */
  if (folder == NULL)
    return !g_file_test (path, G_FILE_TEST_EXISTS)
           || ddc_fail (error, DDC_ERROR_CONFIG, _ ("The trust store cannot be read: %s"),
                        cause->message);

  for (const char *name; (name = g_dir_read_name (folder)) != NULL;)
    {
      g_autofree char *file = g_build_filename (path, name, NULL);
      if (name[0] != '.' && g_str_has_suffix (name, ".pem")
          && !read_entry (entries, file, scope, error))
        return FALSE;
    }
  g_ptr_array_sort (entries, compare_entries);
  return TRUE;
}

GPtrArray *
ddc_store_list (const DdcConfig *config, GError **error)
{
  g_autoptr (GPtrArray) entries = g_ptr_array_new_with_free_func (free_entry);
  if (!read_store (entries, config, DDC_STORE_USER, error)
      || !read_store (entries, config, DDC_STORE_SYSTEM, error))
    return NULL;
  return g_steal_pointer (&entries);
}

static gboolean
check_admissible (DdcCertificate *certificate, GError **error)
{
  g_autofree char *label = ddc_certificate_label (certificate);
  if (ddc_certificate_is_practice (certificate))
    return ddc_fail (error, DDC_ERROR_INPUT,
                     _ ("\"%s\" is a practice CA and may not enter the trust store. Use its own "
                        "configuration, or --trust for one command."),
                     label);

  gboolean is_silent_root =
    !ddc_certificate_extension (certificate, DDC_OID_BASIC_CONSTRAINTS, NULL, NULL)
    && ddc_certificate_allows (certificate, DDC_KEY_USAGE_KEY_CERT_SIGN)
    && ddc_certificate_is_root (certificate);
  if (!ddc_certificate_is_ca (certificate) && !is_silent_root)
    return ddc_fail (error, DDC_ERROR_INPUT,
                     _ ("\"%s\" is not the certificate of a certification authority. Add the "
                        "certificate of the authority that issued it."),
                     label);
  return TRUE;
}

static gboolean
fail_to_change (const char *path, DdcStoreScope scope, GError **error)
{
  const char *cause = g_strerror (errno);
  g_autofree char *shown = ddc_text_printable (path);
  return ddc_fail (error, DDC_ERROR_FILE,
                   scope == DDC_STORE_SYSTEM
                     ? _ ("%s cannot be changed: %s. The system's store needs an administrator.")
                     : _ ("%s cannot be changed: %s."),
                   shown, cause);
}

gboolean
ddc_store_add (const DdcConfig *config, DdcStoreScope scope, DdcCertificate *certificate,
               DdcAnchorKind kind, DdcAnchorKind *stored_as, GError **error)
{
  if (!check_admissible (certificate, error))
    return FALSE;
  g_autofree char *folder = ddc_store_path (config, scope);
  if (g_mkdir_with_parents (folder, 0755) != 0 || access (folder, W_OK) != 0)
    return fail_to_change (folder, scope, error);

  kind =
    ddc_pin_overrule (certificate, ddc_certificate_is_root (certificate) ? kind : DDC_ANCHOR_NONE);
  if (stored_as != NULL)
    *stored_as = kind;
  g_autofree char *pem = ddc_certificate_to_pem (certificate);
  g_autofree char *text = g_strconcat (first_lines[kind], "\n", pem, NULL);
  g_autoptr (GBytes) contents = g_bytes_new_static (text, strlen (text));
  g_autofree char *path =
    g_strconcat (folder, G_DIR_SEPARATOR_S, ddc_certificate_sha256 (certificate), ".pem", NULL);
  return ddc_file_write (path, contents, DDC_WRITE_REPLACE, error);
}

static gboolean
is_selected (const DdcCertificate *certificate, const char *selector)
{
  const DdcPin *pin = ddc_pin_find (certificate);
  if (pin != NULL && g_ascii_strcasecmp (pin->name, selector) == 0)
    return TRUE;

  /* Other programs print fingerprints in capitals, with colons or spaces. */
  g_autoptr (GString) digits = g_string_new (NULL);
  for (; *selector != '\0'; selector++)
    if (*selector != ':' && *selector != ' ')
      g_string_append_c (digits, g_ascii_tolower (*selector));
  return digits->len >= SHORTEST_SELECTOR
         && g_str_has_prefix (ddc_certificate_sha256 (certificate), digits->str);
}

DdcCertificate *
ddc_store_remove (const DdcConfig *config, DdcStoreScope scope, const char *selector,
                  GError **error)
{
  g_autoptr (GPtrArray) entries = g_ptr_array_new_with_free_func (free_entry);
  if (!read_store (entries, config, scope, error))
    return NULL;

  g_autoptr (GPtrArray) selected = ddc_certificate_array_new ();
  for (guint i = entries->len; i-- > 0;)
    {
      const DdcStoreEntry *entry = entries->pdata[i];
      if (is_selected (entry->certificate, selector))
        ddc_certificate_array_add (selected, entry->certificate);
      else
        g_ptr_array_remove_index (entries, i);
    }
  if (selected->len != 1)
    {
      g_autofree char *shown = ddc_text_printable (selector);
      ddc_fail (error, DDC_ERROR_INPUT,
                selected->len == 0
                  ? _ ("No certificate in this trust store matches \"%s\". Give at least 8 digits "
                       "of a fingerprint from: ddcard trust list")
                  : _ ("Several certificates match \"%s\". Give more digits of the fingerprint."),
                shown);
      return NULL;
    }

  for (guint i = 0; i < entries->len; i++)
    {
      const DdcStoreEntry *entry = entries->pdata[i];
      if (unlink (entry->path) != 0 && errno != ENOENT)
        {
          fail_to_change (entry->path, scope, error);
          return NULL;
        }
    }
  return ddc_certificate_ref (selected->pdata[0]);
}
