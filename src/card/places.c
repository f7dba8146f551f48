#include "card/places.h"

#include "base/error.h"
#include "base/i18n.h"
#include "crypto/digest.h"

#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>

#define NEIGHBOUR_LIMIT 16

struct DdcDestination
{
  DdcOutput *output;
  DdcDocument *updated; /* NULL unless the output replaces it */
};

static char *
file_name (const DdcDocument *document)
{
  return document->path != NULL ? g_path_get_basename (document->path) : g_strdup (document->name);
}

char *
ddc_name_with_suffix (const DdcDocument *document, const char *suffix)
{
  g_autofree char *name = file_name (document);
  gsize room = NAME_MAX - strlen (suffix);
  if (strlen (name) > room)
    {
      while (room > 1 && (name[room] & 0xc0) == 0x80)
        room--;
      name[room] = '\0';
    }
  return g_strconcat (name, suffix, NULL);
}

char *
ddc_name_of_signed (const char *name)
{
  static const char *const endings[] = {
    ".p7s", ".p7m", ".p7",  ".pkcs7", ".cms", ".sig",    ".sign",          ".sgn",
    ".pem", ".b64", ".der", ".tst",   ".tsr", ".base64", ".kept-????????",
  };
  char *stem = g_strndup (
    name,
    strlen (name) - (g_str_has_suffix (name, DDC_XADES_SUFFIX) ? strlen (DDC_XADES_SUFFIX) : 0));
  for (char *dot; (dot = strrchr (stem, '.')) != NULL && dot > stem; *dot = '\0')
    {
      g_autofree char *ending = g_ascii_strdown (dot, -1);
      gboolean known = FALSE;
      for (gsize i = 0; i < G_N_ELEMENTS (endings) && !known; i++)
        known = g_pattern_match_simple (endings[i], ending);
      if (!known)
        break;
    }
  return stem;
}

char *
ddc_path_beside (const char *path, const char *name)
{
  const char *slash = path != NULL ? strrchr (path, '/') : NULL;
  g_autofree char *folder = slash != NULL ? g_strndup (path, (gsize)(slash + 1 - path)) : NULL;
  return g_strconcat (folder != NULL ? folder : "", name, NULL);
}

char *
ddc_path_for_output (const char *output, const DdcDocument *input, const char *name)
{
  if (output == NULL)
    return ddc_path_beside (input != NULL ? input->path : NULL, name);
  return g_file_test (output, G_FILE_TEST_IS_DIR) ? g_build_filename (output, name, NULL)
                                                  : g_strdup (output);
}

static gboolean
matches_any (DdcDocument *candidate, const GPtrArray *digests)
{
  for (guint i = 0; i < digests->len; i++)
    {
      const DdcReference *stated = digests->pdata[i];
      g_autoptr (GBytes) actual =
        stated->digest ? ddc_digest_content (stated->digest, candidate->content, NULL) : NULL;
      if (actual != NULL && g_bytes_equal (actual, stated->value))
        return TRUE;
    }
  return FALSE;
}

char *
ddc_find_namesake (const DdcDocument *file, const char *name)
{
  g_autofree char *composed = g_utf8_normalize (name, -1, G_NORMALIZE_NFC);
  g_autofree char *decomposed = g_utf8_normalize (name, -1, G_NORMALIZE_NFD);
  const char *const forms[] = { name, composed, decomposed };
  for (gsize i = 0; i < G_N_ELEMENTS (forms) && forms[i] != NULL; i++)
    {
      g_autofree char *path = ddc_path_beside (file->path, forms[i]);
      if (g_file_test (path, G_FILE_TEST_IS_REGULAR) && !ddc_document_is_at (file, path))
        return g_steal_pointer (&path);
    }
  return NULL;
}

static DdcDocument *
find_by_digest (const DdcDocument *file, const char *stem, const GPtrArray *digests)
{
  g_autofree char *folder = g_path_get_dirname (file->path);
  g_autofree char *prefix = g_strconcat (stem, ".", NULL);
  g_autoptr (GDir) dir = g_dir_open (folder, 0, NULL);
  guint tried = 0;
  for (const char *name; dir != NULL && tried < NEIGHBOUR_LIMIT && (name = g_dir_read_name (dir));)
    {
      g_autofree char *path = ddc_path_beside (file->path, name);
      if (!g_str_has_prefix (name, prefix) || !g_file_test (path, G_FILE_TEST_IS_REGULAR))
        continue;
      g_autoptr (DdcDocument) candidate = ddc_document_open (path, NULL);
      if (candidate != NULL && matches_any (candidate, digests))
        return g_steal_pointer (&candidate);
      tried++;
    }
  return NULL;
}

gboolean
ddc_find_beside (const DdcDocument *file, const GPtrArray *digests, DdcDocument **original,
                 GError **error)
{
  *original = NULL;
  if (file->path == NULL)
    return TRUE;

  g_autofree char *name = file_name (file);
  g_autofree char *stem = ddc_name_of_signed (name);
  g_autofree char *namesake = ddc_find_namesake (file, stem);
  *original =
    namesake != NULL ? ddc_document_open (namesake, error) : find_by_digest (file, stem, digests);
  return namesake == NULL || *original != NULL;
}

gboolean
ddc_document_is_at (const DdcDocument *document, const char *path)
{
  struct stat status;
  return document != NULL && document->path != NULL
         && (g_str_equal (document->path, path)
             || (stat (path, &status) == 0 && status.st_dev == document->identity.st_dev
                 && status.st_ino == document->identity.st_ino));
}

gboolean
ddc_document_check_spared (const DdcDocument *document, const char *path, GError **error)
{
  if (!ddc_document_is_at (document, path))
    return TRUE;
  g_autofree char *label = ddc_document_label (document);
  return ddc_fail (error, DDC_ERROR_USAGE,
                   _ ("The output would replace the document %s. Choose another name."), label);
}

/* Updating a file through a link updates the file, and leaves the link a link. */
static char *
follow_link (const char *path)
{
  char *target = g_file_test (path, G_FILE_TEST_IS_SYMLINK) ? realpath (path, NULL) : NULL;
  return target != NULL ? target : g_strdup (path);
}

DdcDestination *
ddc_destination_open (const DdcWork *work, const char *path, DdcDocument *updated,
                      const DdcDocument *spared, GError **error)
{
  gboolean in_place = ddc_document_is_at (updated, path);
  if (!in_place && !ddc_document_check_spared (spared, path, error))
    return NULL;

  g_autofree char *target = in_place ? follow_link (path) : g_strdup (path);
  DdcOutput *output =
    ddc_output_new (target, in_place ? DDC_WRITE_REPLACE : ddc_work_write_flags (work), error);
  if (output == NULL)
    return NULL;

  DdcDestination *destination = g_new (DdcDestination, 1);
  *destination = (DdcDestination){ output, in_place ? ddc_document_ref (updated) : NULL };
  return destination;
}

DdcOutput *
ddc_destination_output (const DdcDestination *destination)
{
  return destination->output;
}

static gboolean
is_unchanged (const DdcDocument *document, const char *path)
{
  const struct stat *then = &document->identity;
  struct stat now;
  return stat (path, &now) == 0 && now.st_ino == then->st_ino && now.st_size == then->st_size
         && now.st_mtim.tv_sec == then->st_mtim.tv_sec
         && now.st_mtim.tv_nsec == then->st_mtim.tv_nsec;
}

gboolean
ddc_destination_commit (DdcDestination *destination, GError **error)
{
  if (destination->updated == NULL)
    return ddc_output_commit (destination->output, error);

  /* The lock makes looking and replacing one step. Some network drives have no locks. */
  const char *path = ddc_output_path (destination->output);
  ddc_autofd int old = open (path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
  if (old >= 0)
    flock (old, LOCK_EX);
  if (is_unchanged (destination->updated, path))
    return ddc_output_commit (destination->output, error);

  g_autofree char *label = ddc_document_label (destination->updated);
  return ddc_fail (error, DDC_ERROR_FILE,
                   _ ("%s was changed by someone else meanwhile, and was left as it is."), label);
}

void
ddc_destination_free (DdcDestination *destination)
{
  if (destination == NULL)
    return;
  ddc_output_free (destination->output);
  ddc_document_unref (destination->updated);
  g_free (destination);
}
