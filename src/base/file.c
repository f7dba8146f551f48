#include "base/file.h"

#include "base/error.h"
#include "base/i18n.h"

#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <glib/gstdio.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

struct DdcOutput
{
  char *path;
  char *folder;
  char *temporary; /* NULL while the file has no name at all */
  DdcWriteFlags flags;
  int fd;
};

struct DdcScratchDir
{
  char *path;
};

/* The C library translates only where a locale is installed, so the usual causes are ours. */
static const char *
describe_errno (int number)
{
  switch (number)
    {
    case ENOENT:
      return _ ("there is no such file or folder");
    case EACCES:
    case EPERM:
      return _ ("permission is denied");
    case EISDIR:
      return _ ("it is a folder");
    case ENOSPC:
    case EDQUOT:
      return _ ("the disk is full");
    case EROFS:
      return _ ("the disk is read-only");
    case ENAMETOOLONG:
      return _ ("the name is too long");
    default:
      return g_strerror (number);
    }
}

gboolean
ddc_fail_reading (GError **error, const char *path)
{
  const char *cause = describe_errno (errno);
  g_autofree char *name = ddc_text_printable (path);
  return ddc_fail (error, DDC_ERROR_FILE, _ ("Cannot read %s: %s."), name, cause);
}

gboolean
ddc_fail_writing (GError **error, const char *path)
{
  const char *cause = describe_errno (errno);
  g_autofree char *name = ddc_text_printable (path);
  return ddc_fail (error, DDC_ERROR_FILE, _ ("Cannot write %s: %s."), name, cause);
}

gboolean
ddc_fail_too_large (GError **error, const char *path, guint64 limit)
{
  g_autofree char *name = ddc_text_printable (path);
  g_autofree char *size = g_format_size_full (limit, G_FORMAT_SIZE_IEC_UNITS);
  return ddc_fail (error, DDC_ERROR_INPUT, _ ("%s is larger than the limit of %s."), name, size);
}

static gboolean
fail_exists (GError **error, const char *path)
{
  g_autofree char *name = ddc_text_printable (path);
  return ddc_fail (error, DDC_ERROR_EXISTS,
                   _ ("%s already exists. Choose another name, or replace it with --force."), name);
}

void
ddc_fd_close (const int *fd)
{
  int saved = errno;
  if (*fd >= 0)
    close (*fd);
  errno = saved;
}

gssize
ddc_fd_read (int fd, guint8 *data, gsize size)
{
  gsize done = 0;
  while (done < size)
    {
      gssize count = read (fd, data + done, size - done);
      if (count == 0)
        break;
      if (count < 0 && errno != EINTR)
        return -1;
      done += (gsize)MAX (count, 0);
    }
  return (gssize)done;
}

gboolean
ddc_fd_write_all (int fd, const guint8 *data, gsize size)
{
  for (gsize done = 0; done < size;)
    {
      gssize count = write (fd, data + done, size - done);
      if (count < 0 && errno != EINTR)
        return FALSE;
      done += (gsize)MAX (count, 0);
    }
  return TRUE;
}

GBytes *
ddc_file_read (const char *path, guint64 limit, GError **error)
{
  ddc_autofd int fd = open (path, O_RDONLY | O_CLOEXEC);
  struct stat status;
  if (fd < 0 || fstat (fd, &status) != 0)
    {
      ddc_fail_reading (error, path);
      return NULL;
    }

  /* A pipe has no size, and a file may grow: the end is where reading falls short. */
  g_autofree guint8 *data = NULL;
  gsize size = 0;
  for (gsize expected = (gsize)status.st_size; expected <= limit;
       expected = MAX (size, MIN (limit, 2 * size + 4096)))
    {
      data = g_realloc (data, expected + 1);
      gssize count = ddc_fd_read (fd, data + size, expected + 1 - size);
      if (count < 0)
        {
          ddc_fail_reading (error, path);
          return NULL;
        }
      size += (gsize)count;
      if (size <= expected)
        return g_bytes_new_take (g_steal_pointer (&data), size);
    }
  ddc_fail_too_large (error, path, limit);
  return NULL;
}

gboolean
ddc_file_write (const char *path, GBytes *bytes, DdcWriteFlags flags, GError **error)
{
  gsize size = 0;
  const guint8 *data = g_bytes_get_data (bytes, &size);
  g_autoptr (DdcOutput) output = ddc_output_new (path, flags, error);
  return output != NULL && ddc_output_write (output, data, size, error)
         && ddc_output_commit (output, error);
}

static gboolean
check_destination (const char *path, DdcWriteFlags flags, GError **error)
{
  struct stat status;
  if (lstat (path, &status) != 0)
    return (errno == ENOENT && *path != '\0') || ddc_fail_writing (error, path);
  if (S_ISDIR (status.st_mode))
    {
      errno = EISDIR;
      return ddc_fail_writing (error, path);
    }
  if (!S_ISREG (status.st_mode) && !S_ISLNK (status.st_mode))
    {
      g_autofree char *name = ddc_text_printable (path);
      return ddc_fail (error, DDC_ERROR_FILE, _ ("Cannot write %s: %s."), name,
                       _ ("it is not an ordinary file"));
    }
  return (flags & DDC_WRITE_REPLACE) != 0 || fail_exists (error, path);
}

DdcOutput *
ddc_output_new (const char *path, DdcWriteFlags flags, GError **error)
{
  if (!check_destination (path, flags, error))
    return NULL;

  g_autoptr (DdcOutput) output = g_new0 (DdcOutput, 1);
  output->path = g_strdup (path);
  output->folder = g_path_get_dirname (path);
  output->flags = flags;

  /* A nameless file vanishes even if we are killed. FAT and network drives have none. */
  int mode = (flags & DDC_WRITE_PRIVATE) != 0 ? 0600 : 0666;
  output->fd = -1;
  if (access ("/proc/self/fd", X_OK) == 0)
    output->fd = open (output->folder, O_TMPFILE | O_RDWR | O_CLOEXEC, mode);
  if (output->fd < 0)
    {
      g_autofree char *temporary = g_build_filename (output->folder, ".ddcard-XXXXXX", NULL);
      output->fd = g_mkstemp_full (temporary, O_RDWR | O_CLOEXEC, mode);
      if (output->fd < 0)
        {
          ddc_fail_writing (error, path);
          return NULL;
        }
      output->temporary = g_steal_pointer (&temporary);
    }
  return g_steal_pointer (&output);
}

int
ddc_output_fd (const DdcOutput *output)
{
  return output->fd;
}

const char *
ddc_output_path (const DdcOutput *output)
{
  return output->path;
}

gboolean
ddc_output_write (DdcOutput *output, const guint8 *data, gsize size, GError **error)
{
  return ddc_fd_write_all (output->fd, data, size) || ddc_fail_writing (error, output->path);
}

static gboolean
link_nameless (const DdcOutput *output, const char *path)
{
  g_autofree char *source = g_strdup_printf ("/proc/self/fd/%d", output->fd);
  return linkat (AT_FDCWD, source, AT_FDCWD, path, AT_SYMLINK_FOLLOW) == 0;
}

static gboolean
rename_without_replacing (const char *from, const char *to)
{
  if (renameat2 (AT_FDCWD, from, AT_FDCWD, to, RENAME_NOREPLACE) == 0)
    return TRUE;
  if (errno != EINVAL && errno != ENOSYS)
    return FALSE;

  struct stat status;
  if (lstat (to, &status) != 0)
    return rename (from, to) == 0;
  errno = EEXIST;
  return FALSE;
}

static gboolean
give_name (DdcOutput *output)
{
  gboolean replace = (output->flags & DDC_WRITE_REPLACE) != 0;
  if (output->temporary == NULL)
    {
      if (link_nameless (output, output->path))
        return TRUE;
      if (errno != EEXIST || !replace)
        return FALSE;

      g_autofree char *unique = g_uuid_string_random ();
      g_autofree char *temporary = g_strconcat (output->folder, "/.ddcard-", unique, NULL);
      if (!link_nameless (output, temporary))
        return FALSE;
      output->temporary = g_steal_pointer (&temporary);
    }

  if (replace ? rename (output->temporary, output->path) != 0
              : !rename_without_replacing (output->temporary, output->path))
    return FALSE;
  g_clear_pointer (&output->temporary, g_free);
  return TRUE;
}

/* A file that replaces another is no more widely readable than that one was. */
static void
inherit_mode (const DdcOutput *output)
{
  struct stat old;
  if ((output->flags & DDC_WRITE_PRIVATE) == 0 && lstat (output->path, &old) == 0
      && S_ISREG (old.st_mode))
    fchmod (output->fd, old.st_mode & 0666);
}

gboolean
ddc_output_commit (DdcOutput *output, GError **error)
{
  inherit_mode (output);
  if (fsync (output->fd) != 0 || !give_name (output))
    return errno == EEXIST ? fail_exists (error, output->path)
                           : ddc_fail_writing (error, output->path);

  /* A folder may be writable but not readable, and some file systems cannot sync one. */
  ddc_autofd int folder = open (output->folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  return folder < 0 || fsync (folder) == 0 || errno == EINVAL
         || ddc_fail_writing (error, output->path);
}

void
ddc_output_free (DdcOutput *output)
{
  if (output == NULL)
    return;
  ddc_fd_close (&output->fd);
  if (output->temporary != NULL)
    unlink (output->temporary);
  g_free (output->temporary);
  g_free (output->folder);
  g_free (output->path);
  g_free (output);
}

int
ddc_file_open_scratch (GError **error)
{
  int fd = open (g_get_tmp_dir (), O_TMPFILE | O_RDWR | O_CLOEXEC | O_EXCL, 0600);
  if (fd >= 0)
    return fd;

  g_autofree char *path = g_build_filename (g_get_tmp_dir (), "ddcard-XXXXXX", NULL);
  fd = g_mkstemp_full (path, O_RDWR | O_CLOEXEC, 0600);
  if (fd < 0)
    ddc_fail_writing (error, g_get_tmp_dir ());
  else
    unlink (path);
  return fd;
}

DdcScratchDir *
ddc_scratch_dir_new (GError **error)
{
  g_autofree char *path = g_build_filename (g_get_tmp_dir (), "ddcard-XXXXXX", NULL);
  if (g_mkdtemp (path) == NULL)
    {
      ddc_fail_writing (error, g_get_tmp_dir ());
      return NULL;
    }
  DdcScratchDir *dir = g_new0 (DdcScratchDir, 1);
  dir->path = g_steal_pointer (&path);
  return dir;
}

const char *
ddc_scratch_dir_path (const DdcScratchDir *dir)
{
  return dir->path;
}

static int
remove_entry (const char *path, const struct stat *status G_GNUC_UNUSED, int type G_GNUC_UNUSED,
              struct FTW *position G_GNUC_UNUSED)
{
  g_remove (path);
  return 0;
}

void
ddc_scratch_dir_free (DdcScratchDir *dir)
{
  if (dir == NULL)
    return;
  nftw (dir->path, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
  g_free (dir->path);
  g_free (dir);
}
