#include "card/qr.h"

#include "base/error.h"
#include "base/i18n.h"
#include "base/time.h"
#include "layout/qr.h"

#include <jansson.h>
#include <zip.h>

#define PART_FORMAT "{\"signId\":%u,\"total\":%u,\"index\":%u,\"data\":\"%.*s\"}"
/* Kept free for the digits of total and index. */
#define RESERVE 10
#define MOST_PARTS 99999
#define SIGNATURE_LIMIT (128 << 20)
/* No signature shrinks further, so a huge one is turned down without compressing it. */
#define BEST_COMPRESSION 20

G_DEFINE_AUTOPTR_CLEANUP_FUNC (zip_source_t, zip_source_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC (zip_t, zip_discard)
G_DEFINE_AUTOPTR_CLEANUP_FUNC (zip_file_t, zip_fclose)

/* Unlike zip_open_from_source, this leaves SOURCE to the caller whatever happens. */
static zip_t *
open_archive (zip_source_t *source, int flags)
{
  zip_t *archive = source != NULL ? zip_open_from_source (source, flags, NULL) : NULL;
  if (archive != NULL)
    zip_source_keep (source);
  return archive;
}

static gboolean
add_file (zip_t *archive, const char *name, GBytes *bytes, DdcTime time)
{
  zip_source_t *source =
    zip_source_buffer (archive, g_bytes_get_data (bytes, NULL), g_bytes_get_size (bytes), 0);
  if (source == NULL || zip_file_add (archive, name, source, 0) != 0)
    {
      zip_source_free (source);
      return FALSE;
    }
  return zip_set_file_compression (archive, 0, ZIP_CM_DEFLATE, 9) == 0
         && zip_file_set_mtime (archive, 0, time / DDC_SECOND, 0) == 0;
}

static char *
zip_in_base64 (const char *name, GBytes *bytes, DdcTime time)
{
  g_autoptr (zip_source_t) memory = zip_source_buffer_create (NULL, 0, 0, NULL);
  zip_t *archive = open_archive (memory, ZIP_TRUNCATE);
  if (archive == NULL || !add_file (archive, name, bytes, time) || zip_close (archive) != 0)
    {
      zip_discard (archive);
      return NULL;
    }

  zip_stat_t stat;
  if (zip_source_stat (memory, &stat) != 0 || zip_source_open (memory) != 0)
    return NULL;
  g_autofree guint8 *data = g_malloc (stat.size);
  gboolean whole = zip_source_read (memory, data, stat.size) == (zip_int64_t)stat.size;
  zip_source_close (memory);
  return whole ? g_base64_encode (data, stat.size) : NULL;
}

GStrv
ddc_qr_pack (GBytes *signature, guint sign_id, DdcTime time, guint most, GError **error)
{
  if (g_bytes_get_size (signature) / BEST_COMPRESSION > (gsize)most * DDC_QR_CAPACITY)
    return g_new0 (char *, 1);

  g_autofree char *name = g_strdup_printf ("%u.cms", sign_id);
  g_autofree char *data = zip_in_base64 (name, signature, time);
  if (data == NULL)
    {
      ddc_fail (error, DDC_ERROR_FILE, _ ("Signature %u could not be packed for its QR codes."),
                sign_id);
      return NULL;
    }

  g_autofree char *estimate = g_strdup_printf (PART_FORMAT, sign_id, 0U, 0U, 0, "");
  gsize room = DDC_QR_CAPACITY - strlen (estimate) - RESERVE;
  guint total = (guint)((strlen (data) + room - 1) / room);
  if (total > most)
    total = 0;
  GStrv texts = g_new0 (char *, total + 1);
  for (guint i = 0; i < total; i++)
    texts[i] = g_strdup_printf (PART_FORMAT, sign_id, total, i + 1, (int)room, data + i * room);
  return texts;
}

DdcQrPart *
ddc_qr_part_parse (const char *text, gsize size)
{
  json_t *object = json_loadb (text, size, JSON_REJECT_DUPLICATES, NULL);
  json_t *id = NULL;
  json_int_t total = 0;
  json_int_t index = 0;
  const char *data = NULL;
  DdcQrPart *part = NULL;
  if (json_unpack (object, "{s:o, s:I, s:I, s:s}", "signId", &id, "total", &total, "index", &index,
                   "data", &data)
        == 0
      && (json_is_integer (id) || json_is_string (id)) && total >= 1 && total <= MOST_PARTS
      && index >= 0 && index <= total)
    {
      part = g_new (DdcQrPart, 1);
      *part = (DdcQrPart){
        json_is_string (id) ? g_strdup (json_string_value (id))
                            : g_strdup_printf ("%" JSON_INTEGER_FORMAT, json_integer_value (id)),
        (guint)total,
        (guint)index,
        g_strdup (data),
      };
    }
  json_decref (object);
  return part;
}

void
ddc_qr_part_free (DdcQrPart *part)
{
  g_free (part->sign_id);
  g_free (part->data);
  g_free (part);
}

/* The checksum is compared when the end of the file is reached, hence the extra read. */
static GBytes *
read_entry (zip_t *archive, zip_uint64_t index)
{
  zip_stat_t stat;
  if (zip_stat_index (archive, index, 0, &stat) != 0 || stat.size == 0
      || stat.size > SIGNATURE_LIMIT)
    return NULL;
  g_autoptr (zip_file_t) file = zip_fopen_index (archive, index, 0);
  g_autofree guint8 *data = g_malloc (stat.size);
  guint8 beyond = 0;
  if (file == NULL || zip_fread (file, data, stat.size) != (zip_int64_t)stat.size
      || zip_fread (file, &beyond, 1) != 0)
    return NULL;
  return g_bytes_new_take (g_steal_pointer (&data), stat.size);
}

GBytes *
ddc_qr_unpack (const char *data, const char *sign_id)
{
  gsize size = 0;
  g_autofree guint8 *zipped = g_base64_decode (data, &size);
  g_autoptr (zip_source_t) memory = zip_source_buffer_create (zipped, size, 0, NULL);
  g_autoptr (zip_t) archive = open_archive (memory, ZIP_RDONLY);
  if (archive == NULL)
    return NULL;

  g_autofree char *name = g_strconcat (sign_id, ".cms", NULL);
  zip_int64_t index =
    zip_get_num_entries (archive, 0) == 1 ? 0 : zip_name_locate (archive, name, ZIP_FL_NOCASE);
  return index >= 0 ? read_entry (archive, (zip_uint64_t)index) : NULL;
}
