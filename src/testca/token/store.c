#include "testca/token/store.h"

#include "base/bytes.h"
#include "base/error.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>
#include <sys/file.h>

#define GROUP "token"

static const struct
{
  const char *key;
  glong offset;
} numbers[] = {
  { "removals", G_STRUCT_OFFSET (StoredToken, removals) },
  { "logins", G_STRUCT_OFFSET (StoredToken, counts.logins) },
  { "wrong-pins", G_STRUCT_OFFSET (StoredToken, counts.wrong_pins) },
  { "logouts", G_STRUCT_OFFSET (StoredToken, counts.logouts) },
  { "signatures", G_STRUCT_OFFSET (StoredToken, counts.signatures) },
};

static char *
slot_path (const char *folder, guint slot)
{
  return g_strdup_printf ("%s/%u.token", folder, slot);
}

guint
ddc_stored_token_count (const char *folder)
{
  for (guint slot = 0;; slot++)
    {
      g_autofree char *path = slot_path (folder, slot);
      if (!g_file_test (path, G_FILE_TEST_EXISTS))
        return slot;
    }
}

static void
stored_key_free (StoredKey *key)
{
  g_free (key->label);
  g_bytes_unref (key->private_key);
  g_bytes_unref (key->certificate);
  g_free (key);
}

static void
clear_contents (StoredToken *token)
{
  g_clear_pointer (&token->label, g_free);
  g_clear_pointer (&token->serial, g_free);
  g_clear_pointer (&token->pin, g_free);
  g_clear_pointer (&token->faults, g_free);
  g_clear_pointer (&token->path, g_free);
  g_ptr_array_set_size (token->keys, 0);
  token->removals = 0;
  token->counts = (DdcPracticeCounts){ 0 };
}

void
ddc_stored_token_free (StoredToken *token)
{
  clear_contents (token);
  g_ptr_array_unref (token->keys);
  /* Closing alone would leave the lock with any child forked meanwhile. */
  flock (token->lock, LOCK_UN);
  close (token->lock);
  g_free (token);
}

static StoredToken *
lock_folder (const char *folder, GError **error)
{
  int lock = open (folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (lock < 0)
    {
      ddc_fail (error, DDC_ERROR_FILE, "There are no practice tokens in %s: %s.", folder,
                g_strerror (errno));
      return NULL;
    }
  while (flock (lock, LOCK_EX) != 0 && errno == EINTR)
    continue;

  StoredToken *token = g_new0 (StoredToken, 1);
  token->lock = lock;
  token->keys = g_ptr_array_new_with_free_func ((GDestroyNotify)stored_key_free);
  return token;
}

static char *
read_text (GKeyFile *file, const char *group, const char *key)
{
  char *text = g_key_file_get_string (file, group, key, NULL);
  return text != NULL ? text : g_strdup ("");
}

static GBytes *
read_bytes (GKeyFile *file, const char *group, const char *key)
{
  g_autofree char *text = read_text (file, group, key);
  gsize size;
  guint8 *data = g_base64_decode (text, &size);
  return g_bytes_new_take (data, size);
}

void
ddc_stored_token_add_key (StoredToken *token, const DdcPracticeKey *key)
{
  StoredKey *stored = g_new (StoredKey, 1);
  *stored = (StoredKey){ g_strdup (key->label), g_bytes_ref (key->private_key),
                         g_bytes_ref (key->certificate), key->always_authenticate };
  g_ptr_array_add (token->keys, stored);
}

static gboolean
load (StoredToken *token, const char *folder, guint slot, GError **error)
{
  token->path = slot_path (folder, slot);
  g_autoptr (GKeyFile) file = g_key_file_new ();
  g_autoptr (GError) cause = NULL;
  if (!g_key_file_load_from_file (file, token->path, G_KEY_FILE_NONE, &cause))
    return ddc_fail (error, DDC_ERROR_FILE, "The practice token %s cannot be read: %s.",
                     token->path, cause->message);

  token->label = read_text (file, GROUP, "label");
  token->serial = read_text (file, GROUP, "serial");
  token->pin = read_text (file, GROUP, "pin");
  token->faults = read_text (file, GROUP, "faults");
  for (gsize i = 0; i < G_N_ELEMENTS (numbers); i++)
    G_STRUCT_MEMBER (guint, token, numbers[i].offset) =
      (guint)g_key_file_get_uint64 (file, GROUP, numbers[i].key, NULL);

  for (;;)
    {
      g_autofree char *group = g_strdup_printf ("key %u", token->keys->len);
      if (!g_key_file_has_group (file, group))
        return TRUE;
      StoredKey *key = g_new (StoredKey, 1);
      *key = (StoredKey){ read_text (file, group, "label"), read_bytes (file, group, "private-key"),
                          read_bytes (file, group, "certificate"),
                          g_key_file_get_boolean (file, group, "always-authenticate", NULL) };
      g_ptr_array_add (token->keys, key);
    }
}

StoredToken *
ddc_stored_token_open (const char *folder, guint slot, GError **error)
{
  g_autoptr (StoredToken) token = lock_folder (folder, error);
  return token != NULL && load (token, folder, slot, error) ? g_steal_pointer (&token) : NULL;
}

StoredToken *
ddc_stored_token_find (const char *folder, const char *label, const char *pin, GError **error)
{
  g_autoptr (StoredToken) token = lock_folder (folder, error);
  if (token == NULL)
    return NULL;

  guint count = ddc_stored_token_count (folder);
  for (guint slot = 0; slot < count; slot++)
    {
      if (!load (token, folder, slot, error))
        return NULL;
      if (g_str_equal (token->label, label))
        return g_steal_pointer (&token);
      clear_contents (token);
    }
  if (pin == NULL)
    {
      ddc_fail (error, DDC_ERROR_USAGE, "There is no practice token \"%s\" in %s.", label, folder);
      return NULL;
    }

  token->path = slot_path (folder, count);
  token->label = g_strdup (label);
  token->serial = g_strdup_printf ("%08x", g_random_int ());
  token->pin = g_strdup (pin);
  token->faults = g_strdup ("");
  return g_steal_pointer (&token);
}

gboolean
ddc_stored_token_has (const StoredToken *token, TokenFault fault)
{
  return ddc_practice_faults_include (token->faults, fault)
         || ddc_practice_faults_include (g_getenv (DDC_PRACTICE_FAULTS_VARIABLE), fault);
}

static void
write_bytes (GKeyFile *file, const char *group, const char *key, GBytes *bytes)
{
  g_autofree char *text = g_base64_encode (ddc_bytes_data (bytes), g_bytes_get_size (bytes));
  g_key_file_set_string (file, group, key, text);
}

gboolean
ddc_stored_token_save (const StoredToken *token, GError **error)
{
  g_autoptr (GKeyFile) file = g_key_file_new ();
  g_key_file_set_string (file, GROUP, "label", token->label);
  g_key_file_set_string (file, GROUP, "serial", token->serial);
  g_key_file_set_string (file, GROUP, "pin", token->pin);
  g_key_file_set_string (file, GROUP, "faults", token->faults);
  for (gsize i = 0; i < G_N_ELEMENTS (numbers); i++)
    g_key_file_set_uint64 (file, GROUP, numbers[i].key,
                           *(const guint *)((const char *)token + numbers[i].offset));

  for (guint i = 0; i < token->keys->len; i++)
    {
      const StoredKey *key = token->keys->pdata[i];
      g_autofree char *group = g_strdup_printf ("key %u", i);
      g_key_file_set_string (file, group, "label", key->label);
      write_bytes (file, group, "private-key", key->private_key);
      write_bytes (file, group, "certificate", key->certificate);
      g_key_file_set_boolean (file, group, "always-authenticate", key->always_authenticate);
    }

  /* Renamed, since helpers get killed; not synced, since every signature is counted here. */
  g_autofree char *text = g_key_file_to_data (file, NULL, NULL);
  g_autofree char *draft = g_strconcat (token->path, ".new", NULL);
  if (!g_file_set_contents_full (draft, text, -1, G_FILE_SET_CONTENTS_NONE, 0600, NULL)
      || g_rename (draft, token->path) != 0)
    return ddc_fail (error, DDC_ERROR_FILE, "The practice token %s cannot be written: %s.",
                     token->path, g_strerror (errno));
  return TRUE;
}
