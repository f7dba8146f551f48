#include "gui/visit.h"

#include <ftw.h>
#include <gio/gunixmounts.h>
#include <glib/gstdio.h>
#include <stdlib.h>
#include <string.h>

#define OPEN_FOLDER_LIMIT 8

Visit *
visit_new (GError **error)
{
  char *folder = g_dir_make_tmp ("ddcard-visit-XXXXXX", error);
  if (folder == NULL)
    return NULL;
  Visit *visit = g_new0 (Visit, 1);
  visit->folder = folder;
  return visit;
}

static int
remove_entry (const char *path, G_GNUC_UNUSED const struct stat *status, G_GNUC_UNUSED int type,
              G_GNUC_UNUSED struct FTW *position)
{
  g_remove (path);
  return 0;
}

void
visit_free (Visit *visit)
{
  nftw (visit->folder, remove_entry, OPEN_FOLDER_LIMIT, FTW_DEPTH | FTW_PHYS);
  place_free (visit->source);
  g_free (visit->folder);
  g_free (visit);
}

GStrv
drives_list (const char *root)
{
  g_autofree char *real = root != NULL ? realpath (root, NULL) : NULL;
  g_autofree char *prefix = real != NULL ? g_strconcat (real, "/", NULL) : NULL;
  g_autoptr (GStrvBuilder) drives = g_strv_builder_new ();
  GList *mounts = prefix != NULL ? g_unix_mounts_get (NULL) : NULL;
  for (const GList *link = mounts; link != NULL; link = link->next)
    {
      const char *path = g_unix_mount_get_mount_path (link->data);
      if (g_str_has_prefix (path, prefix))
        g_strv_builder_add (drives, path + strlen (prefix));
    }
  g_list_free_full (mounts, (GDestroyNotify)g_unix_mount_free);
  return g_strv_builder_end (drives);
}
