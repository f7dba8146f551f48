#include "gui/place.h"

#include "gui/text.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define CARD_SUFFIX ".card.pdf"
#define NUMBERED_NAME_LIMIT 10000

typedef int Descriptor;
G_DEFINE_AUTO_CLEANUP_FREE_FUNC (Descriptor, close, -1)

Place *
place_new (const char *root, const char *path)
{
  Place *place = g_new (Place, 1);
  *place = (Place){ g_strdup (root), g_strdup (path), 0 };
  return place;
}

static Place *
place_on_same_drive (const Place *place, const char *path)
{
  Place *other = place_new (place->root, path);
  other->device = place->device;
  return other;
}

Place *
place_copy (const Place *place)
{
  return place_on_same_drive (place, place->path);
}

Place *
place_child (const Place *folder, const char *name)
{
  g_autofree char *path = g_build_filename (folder->path, name, NULL);
  return place_on_same_drive (folder, path);
}

Place *
place_parent (const Place *place)
{
  g_autofree char *path = g_path_get_dirname (place->path);
  return place_on_same_drive (place, g_str_equal (path, ".") ? "" : path);
}

void
place_free (Place *place)
{
  if (place == NULL)
    return;
  g_free (place->root);
  g_free (place->path);
  g_free (place);
}

GPtrArray *
places_new (void)
{
  return g_ptr_array_new_with_free_func ((GDestroyNotify)place_free);
}

GPtrArray *
documents_new (void)
{
  return g_ptr_array_new_with_free_func ((GDestroyNotify)ddc_document_unref);
}

static void
fail_unreachable (const Place *place, GError **error)
{
  g_autofree char *name = ddc_text_printable (*place->path != '\0' ? place->path : place->root);
  g_set_error (error, DDC_ERROR, DDC_ERROR_FILE, _ ("%s is no longer there, or cannot be opened."),
               name);
}

/* Takes over FOLDER. Looking first keeps devices and pipes from being opened at all. */
static int
descend (int folder, const char *name, mode_t type)
{
  G_GNUC_UNUSED g_auto (Descriptor) owned = folder;
  struct stat status;
  if (folder < 0 || g_str_equal (name, "..")
      || fstatat (folder, name, &status, AT_SYMLINK_NOFOLLOW) != 0
      || (status.st_mode & S_IFMT) != type)
    return -1;
  return openat (folder, name, O_RDONLY | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK | O_NOCTTY);
}

/* TYPE is S_IFREG or S_IFDIR. */
static int
open_place (const Place *place, mode_t type, GError **error)
{
  int fd =
    open (place->root != NULL ? place->root : place->path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
  g_auto (GStrv) names = g_strsplit (place->root != NULL ? place->path : "", "/", -1);
  for (char **name = names; *name != NULL; name++)
    fd = descend (fd, *name, name[1] != NULL ? S_IFDIR : type);

  struct stat status;
  if (fd >= 0 && fstat (fd, &status) == 0 && (status.st_mode & S_IFMT) == type)
    return fd;
  if (fd >= 0)
    close (fd);
  fail_unreachable (place, error);
  return -1;
}

/* The library takes paths; this one leads to an open file, whatever happens to its name. */
static char *
alias_of (int fd)
{
  return g_strdup_printf ("/proc/self/fd/%d", fd);
}

static void
replace_alias (GError **error, const char *alias, const char *path)
{
  if (error == NULL || *error == NULL)
    return;
  g_autofree char *shown = ddc_text_printable (path);
  GString *message = g_string_new ((*error)->message);
  g_string_replace (message, alias, shown, 0);
  g_free ((*error)->message);
  (*error)->message = g_string_free (message, FALSE);
}

DdcDocument *
place_open_document (const Place *place, GError **error)
{
  if (place->root == NULL)
    return ddc_document_open (place->path, error);

  g_auto (Descriptor) fd = open_place (place, S_IFREG, error);
  if (fd < 0)
    return NULL;
  g_autofree char *alias = alias_of (fd);
  g_autofree char *name = g_path_get_basename (place->path);
  DdcDocument *document = ddc_document_open_fd (fd, name, error);
  replace_alias (error, alias, name);
  return document;
}

gboolean
place_probe_key (const Place *place, gboolean *needs_password, GError **error)
{
  if (place->root == NULL)
    return ddc_key_probe_file (place->path, needs_password, error);

  g_auto (Descriptor) fd = open_place (place, S_IFREG, error);
  g_autofree char *alias = alias_of (fd);
  gboolean is_key = fd >= 0 && ddc_key_probe_file (alias, needs_password, error);
  replace_alias (error, alias, place->path);
  return is_key;
}

DdcKeyList *
place_list_keys (const Place *place, const DdcSecret *password, GError **error)
{
  if (place->root == NULL)
    return ddc_key_list_file (place->path, password, error);

  g_auto (Descriptor) fd = open_place (place, S_IFREG, error);
  g_autofree char *alias = alias_of (fd);
  DdcKeyList *list = fd >= 0 ? ddc_key_list_file (alias, password, error) : NULL;
  replace_alias (error, alias, place->path);
  return list;
}

static void
entry_free (PlaceEntry *entry)
{
  g_free (entry->name);
  g_free (entry->sort_key);
  g_free (entry);
}

static PlaceEntry *
entry_new (const char *name, const struct stat *status)
{
  g_autofree char *valid = g_utf8_make_valid (name, -1);
  g_autofree char *folded = g_utf8_casefold (valid, -1);
  PlaceEntry *entry = g_new (PlaceEntry, 1);
  *entry = (PlaceEntry){ g_strdup (name), g_utf8_collate_key_for_filename (folded, -1),
                         S_ISDIR (status->st_mode), (guint64)status->st_size };
  return entry;
}

static int
compare_entries (gconstpointer a, gconstpointer b)
{
  const PlaceEntry *first = *(const PlaceEntry *const *)a;
  const PlaceEntry *second = *(const PlaceEntry *const *)b;
  if (first->is_folder != second->is_folder)
    return first->is_folder ? -1 : 1;
  return strcmp (first->sort_key, second->sort_key);
}

static gboolean
is_hidden (const char *name)
{
  static const char *const housekeeping[] = { "System Volume Information", "$RECYCLE.BIN",
                                              "lost+found", NULL };
  return *name == '.' || g_strv_contains (housekeeping, name);
}

GPtrArray *
place_list (Place *folder, GError **error)
{
  int fd = open_place (folder, S_IFDIR, error);
  if (fd < 0)
    return NULL;
  DIR *dir = fdopendir (fd);
  if (dir == NULL)
    {
      close (fd);
      fail_unreachable (folder, error);
      return NULL;
    }

  struct stat status;
  folder->device = fstat (fd, &status) == 0 ? status.st_dev : 0;
  GPtrArray *entries = g_ptr_array_new_with_free_func ((GDestroyNotify)entry_free);
  for (const struct dirent *entry; (entry = readdir (dir)) != NULL;)
    if (!is_hidden (entry->d_name)
        && fstatat (fd, entry->d_name, &status, folder->root ? AT_SYMLINK_NOFOLLOW : 0) == 0
        && (S_ISREG (status.st_mode) || S_ISDIR (status.st_mode)))
      g_ptr_array_add (entries, entry_new (entry->d_name, &status));
  closedir (dir);
  g_ptr_array_sort (entries, compare_entries);
  return entries;
}

char *
name_numbered (const char *name, guint number)
{
  if (number == 1)
    return g_strdup (name);
  const char *ending = g_str_has_suffix (name, CARD_SUFFIX)
                         ? name + strlen (name) - strlen (CARD_SUFFIX)
                         : strrchr (name, '.');
  if (ending == NULL || ending == name)
    ending = name + strlen (name);
  return g_strdup_printf ("%.*s (%u)%s", (int)(ending - name), name, number, ending);
}

static char *
find_free_name (int folder, const char *wanted)
{
  /* Most drives are FAT, which refuses these. */
  g_autofree char *plain = g_strdelimit (g_strdup (wanted), "\\:*?\"<>|", '_');
  struct stat status;
  for (guint number = 1;; number++)
    {
      g_autofree char *name = name_numbered (plain, number);
      if (number == NUMBERED_NAME_LIMIT
          || fstatat (folder, name, &status, AT_SYMLINK_NOFOLLOW) != 0)
        return g_steal_pointer (&name);
    }
}

char *
place_save (const Place *folder, DdcDocument *document, GError **error)
{
  g_auto (Descriptor) fd = open_place (folder, S_IFDIR, error);
  if (fd < 0)
    return NULL;
  struct stat status;
  if (fstat (fd, &status) != 0 || (folder->device != 0 && status.st_dev != folder->device))
    {
      fail_unreachable (folder, error);
      return NULL;
    }

  g_autofree char *name = find_free_name (fd, ddc_document_name (document));
  g_autofree char *alias = alias_of (fd);
  g_autofree char *path = g_build_filename (alias, name, NULL);
  if (!ddc_document_save (document, path, FALSE, error))
    {
      g_autofree char *prefix = g_strconcat (alias, "/", NULL);
      replace_alias (error, prefix, "");
      return NULL;
    }
  /* The file is synced already; this also flushes the drive's tables. */
  if (syncfs (fd) == 0)
    return g_steal_pointer (&name);
  g_set_error (error, DDC_ERROR, DDC_ERROR_FILE, _ ("The drive did not finish writing: %s."),
               g_strerror (errno));
  return NULL;
}
