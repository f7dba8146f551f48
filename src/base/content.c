#include "base/content.h"

#include "base/bytes.h"
#include "base/error.h"
#include "base/i18n.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define MEMORY_LIMIT ((gsize)8 << 20)
#define CHUNK_SIZE ((gsize)1 << 20)

/* At most one of BYTES, FD, WHOLE and PARTS holds the data. */
struct DdcContent
{
  guint64 size;
  GBytes *bytes;
  int fd;
  DdcContent *whole;
  guint64 offset;
  GPtrArray *parts;

  GMutex lock;
  GHashTable *digests;
};

static DdcContent *
content_new (guint64 size)
{
  DdcContent *content = g_atomic_rc_box_new0 (DdcContent);
  content->size = size;
  content->fd = -1;
  g_mutex_init (&content->lock);
  return content;
}

static void
content_clear (DdcContent *content)
{
  g_clear_pointer (&content->bytes, g_bytes_unref);
  g_clear_pointer (&content->whole, ddc_content_unref);
  g_clear_pointer (&content->parts, g_ptr_array_unref);
  g_clear_pointer (&content->digests, g_hash_table_unref);
  ddc_fd_close (&content->fd);
  g_mutex_clear (&content->lock);
}

DdcContent *
ddc_content_ref (DdcContent *content)
{
  return g_atomic_rc_box_acquire (content);
}

void
ddc_content_unref (DdcContent *content)
{
  if (content != NULL)
    g_atomic_rc_box_release_full (content, (GDestroyNotify)content_clear);
}

DdcContent *
ddc_content_new (GBytes *bytes)
{
  DdcContent *content = content_new (g_bytes_get_size (bytes));
  content->bytes = g_bytes_ref (bytes);
  return content;
}

DdcContent *
ddc_content_new_absent (void)
{
  return content_new (1);
}

DdcContent *
ddc_content_new_take_fd (int fd, guint64 size)
{
  DdcContent *content = content_new (size);
  content->fd = fd;
  return content;
}

/* Copies what is left in FD: into memory if it is small, else into a nameless file. */
static DdcContent *
copy_from_fd (int fd, gsize expected, const char *path, guint64 limit, GError **error)
{
  gsize room = expected > 0 && expected < MEMORY_LIMIT ? expected + 1 : CHUNK_SIZE;
  g_autofree guint8 *buffer = g_malloc (room);
  ddc_autofd int copy = -1;
  for (guint64 size = 0;;)
    {
      gssize count = ddc_fd_read (fd, buffer, room);
      size += (guint64)MAX (count, 0);
      if (count < 0 || size > limit)
        {
          count < 0 ? ddc_fail_reading (error, path) : ddc_fail_too_large (error, path, limit);
          return NULL;
        }
      if (size < room)
        {
          g_autoptr (GBytes) bytes = g_bytes_new_take (g_steal_pointer (&buffer), size);
          return ddc_content_new (bytes);
        }
      if (count == 0)
        return ddc_content_new_take_fd (g_steal_fd (&copy), size);

      if (copy < 0)
        copy = ddc_file_open_scratch (error);
      if (copy < 0)
        return NULL;
      if (!ddc_fd_write_all (copy, buffer, (gsize)count))
        {
          ddc_fail_writing (error, g_get_tmp_dir ());
          return NULL;
        }
    }
}

static DdcContent *
open_file (const char *path, guint64 limit, gboolean in_place, GError **error)
{
  ddc_autofd int fd = open (path, O_RDONLY | O_CLOEXEC);
  struct stat status;
  if (fd < 0 || fstat (fd, &status) != 0)
    {
      ddc_fail_reading (error, path);
      return NULL;
    }
  gsize size = S_ISREG (status.st_mode) ? (gsize)status.st_size : 0;
  if (size > limit)
    {
      ddc_fail_too_large (error, path, limit);
      return NULL;
    }
  if (in_place && size >= MEMORY_LIMIT)
    return ddc_content_new_take_fd (g_steal_fd (&fd), size);
  return copy_from_fd (fd, size, path, limit, error);
}

DdcContent *
ddc_content_new_snapshot (const char *path, GError **error)
{
  return open_file (path, DDC_CONTENT_LIMIT, FALSE, error);
}

DdcContent *
ddc_content_new_file (const char *path, guint64 limit, GError **error)
{
  return open_file (path, limit, TRUE, error);
}

DdcContent *
ddc_content_new_range (DdcContent *whole, guint64 offset, guint64 size)
{
  g_assert (offset <= whole->size && size <= whole->size - offset);
  DdcContent *content = content_new (size);
  content->whole = ddc_content_ref (whole);
  content->offset = offset;
  return content;
}

DdcContent *
ddc_content_new_joined (const GPtrArray *parts)
{
  DdcContent *content = content_new (0);
  content->parts = g_ptr_array_new_with_free_func ((GDestroyNotify)ddc_content_unref);
  for (guint i = 0; i < parts->len; i++)
    {
      DdcContent *part = parts->pdata[i];
      g_ptr_array_add (content->parts, ddc_content_ref (part));
      content->size += part->size;
    }
  return content;
}

guint64
ddc_content_size (const DdcContent *content)
{
  return content->size;
}

int
ddc_content_fd (const DdcContent *content)
{
  return content->fd;
}

static gboolean
read_fd (int fd, guint64 offset, guint8 *data, gsize size, GError **error)
{
  for (gsize done = 0; done < size;)
    {
      gssize count = pread (fd, data + done, size - done, (off_t)(offset + done));
      if (count == 0 || (count < 0 && errno != EINTR))
        return ddc_fail (error, DDC_ERROR_FILE, "%s",
                         _ ("The file changed or became unreadable while it was being read."));
      done += (gsize)MAX (count, 0);
    }
  return TRUE;
}

static gboolean
read_into (const DdcContent *content, guint64 offset, guint8 *data, gsize size, GError **error)
{
  if (content->whole != NULL)
    return read_into (content->whole, content->offset + offset, data, size, error);
  if (content->bytes != NULL)
    {
      memcpy (data, ddc_bytes_data (content->bytes) + offset, size);
      return TRUE;
    }
  if (content->parts == NULL && content->fd < 0)
    return ddc_fail (error, DDC_ERROR_USAGE, "%s",
                     _ ("This needs the document itself, and only its digest was given."));
  if (content->parts == NULL)
    return read_fd (content->fd, offset, data, size, error);

  for (guint i = 0; i < content->parts->len && size > 0; i++)
    {
      const DdcContent *part = content->parts->pdata[i];
      gsize count = offset < part->size ? MIN (size, part->size - offset) : 0;
      if (count > 0 && !read_into (part, offset, data, count, error))
        return FALSE;
      offset -= MIN (offset, part->size);
      data += count;
      size -= count;
    }
  return TRUE;
}

GBytes *
ddc_content_read (const DdcContent *content, guint64 offset, gsize size, GError **error)
{
  size = offset < content->size ? MIN (size, content->size - offset) : 0;
  if (size == 0)
    return g_bytes_new_static ("", 0);
  if (content->bytes != NULL)
    return g_bytes_new_from_bytes (content->bytes, offset, size);
  if (content->whole != NULL)
    return ddc_content_read (content->whole, content->offset + offset, size, error);

  g_autofree guint8 *data = g_malloc (size);
  if (!read_into (content, offset, data, size, error))
    return NULL;
  return g_bytes_new_take (g_steal_pointer (&data), size);
}

GBytes *
ddc_content_map (const DdcContent *content)
{
  const DdcContent *base = content;
  guint64 offset = 0;
  for (; base->whole != NULL; base = base->whole)
    offset += base->offset;

  g_autoptr (GMappedFile) mapped =
    base->fd >= 0 && content->size > 0 ? g_mapped_file_new_from_fd (base->fd, FALSE, NULL) : NULL;
  if (mapped == NULL || g_mapped_file_get_length (mapped) < offset + content->size)
    return NULL;
  g_autoptr (GBytes) all = g_mapped_file_get_bytes (mapped);
  return g_bytes_new_from_bytes (all, offset, content->size);
}

GBytes *
ddc_content_bytes (const DdcContent *content, GError **error)
{
  GBytes *mapped = ddc_content_map (content);
  return mapped != NULL ? mapped : ddc_content_read (content, 0, content->size, error);
}

gboolean
ddc_content_save (const DdcContent *content, DdcOutput *output, GError **error)
{
  for (guint64 offset = 0; offset < content->size; offset += CHUNK_SIZE)
    {
      g_autoptr (GBytes) chunk = ddc_content_read (content, offset, CHUNK_SIZE, error);
      if (chunk == NULL
          || !ddc_output_write (output, ddc_bytes_data (chunk), g_bytes_get_size (chunk), error))
        return FALSE;
    }
  return TRUE;
}

GBytes *
ddc_content_recall_digest (DdcContent *content, const char *algorithm)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&content->lock);
  GBytes *digest =
    content->digests != NULL ? g_hash_table_lookup (content->digests, algorithm) : NULL;
  return digest != NULL ? g_bytes_ref (digest) : NULL;
}

void
ddc_content_remember_digest (DdcContent *content, const char *algorithm, GBytes *digest)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&content->lock);
  if (content->digests == NULL)
    content->digests =
      g_hash_table_new_full (g_str_hash, g_str_equal, g_free, (GDestroyNotify)g_bytes_unref);
  g_hash_table_replace (content->digests, g_strdup (algorithm), g_bytes_ref (digest));
}
