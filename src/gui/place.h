/* Where a file or a folder is. A place with a root is confined: it is reached from that folder one
 * name at a time and through no symbolic link, so nothing on a visitor's drive leads off it. */
#pragma once

#include "ddcard.h"

#include <sys/types.h>

typedef struct
{
  char *root;   /* NULL for a place that is not confined */
  char *path;   /* below ROOT, where "" is ROOT itself; otherwise absolute */
  dev_t device; /* of the drive that it was seen on, or 0 */
} Place;

Place *place_new (const char *root, const char *path);
Place *place_copy (const Place *place);
Place *place_child (const Place *folder, const char *name);
/* The root is its own parent. */
Place *place_parent (const Place *place);
void place_free (Place *place);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (Place, place_free)
/* Empty arrays that own their elements. */
GPtrArray *places_new (void);
GPtrArray *documents_new (void);

/* The calls below block. */

/* A confined document has no path, so the library looks at nothing beside it. */
DdcDocument *place_open_document (const Place *place, GError **error);
/* As ddc_key_probe_file and ddc_key_list_file. */
gboolean place_probe_key (const Place *place, gboolean *needs_password, GError **error);
DdcKeyList *place_list_keys (const Place *place, const DdcSecret *password, GError **error);

typedef struct
{
  char *name;
  char *sort_key;
  gboolean is_folder;
  guint64 size;
} PlaceEntry;

/* The ordinary files and folders in FOLDER that are not hidden, folders first. Notes its device. */
GPtrArray *place_list (Place *folder, GError **error);

/* Saves DOCUMENT in FOLDER under a name that is free, syncs the drive and returns that name. Fails
 * if the drive that FOLDER was seen on is gone, rather than write into its empty mount point. */
char *place_save (const Place *folder, DdcDocument *document, GError **error);

/* NAME for NUMBER 1; then "contract (2).pdf", "contract.pdf (2).card.pdf" and so on. */
char *name_numbered (const char *name, guint number);
