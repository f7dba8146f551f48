#include "pdf/stream.h"

#include "base/error.h"
#include "base/i18n.h"

#include <errno.h>
#include <qpdf/qpdfjob-c.h>
#include <stdlib.h>
#include <unistd.h>
#define ZLIB_CONST
#include <zlib.h>

/* qpdf's object interface holds a whole stream in memory, so it is used up to this size only. Its
 * job interface streams, but must open the file anew. */
#define MEMORY_LIMIT (2u << 20)
#define CHUNK (64u << 10)
/* Room for a stream's dictionary, when looking for where its data starts. */
#define DICTIONARY_ROOM 8192

typedef enum
{
  CODING_NONE,
  CODING_FLATE, /* alone and without a predictor */
  CODING_OTHER,
  CODING_NESTED, /* compressed more than once, so that a few bytes can stand for terabytes */
} Coding;

static Coding
coding_of (DdcPdf *pdf, qpdf_oh stream)
{
  qpdf_oh filter = ddc_pdf_get (pdf, stream, "/Filter");
  if (ddc_pdf_is (pdf, filter, ot_array))
    {
      guint count = ddc_pdf_length (pdf, filter), compressing = 0;
      for (guint i = 0; i < count; i++)
        {
          g_autofree char *name = ddc_pdf_text (pdf, ddc_pdf_item (pdf, filter, i));
          compressing += name != NULL && name[0] != 'A' && strcmp (name, "Crypt") != 0;
        }
      if (count > 1)
        return compressing > 1 ? CODING_NESTED : CODING_OTHER;
      filter = ddc_pdf_item (pdf, filter, 0);
    }
  if (filter == 0)
    return CODING_NONE;
  gboolean plain = ddc_pdf_get (pdf, stream, "/DecodeParms") == 0;
  return plain && ddc_pdf_is_name (pdf, filter, "/FlateDecode") ? CODING_FLATE : CODING_OTHER;
}

static gboolean
fail_too_large (guint64 limit, GError **error)
{
  return ddc_fail (error, DDC_ERROR_UNSUPPORTED, _ ("Data in the PDF unpacks to more than %u MiB."),
                   (guint)(limit >> 20));
}

static gboolean
fail_undecodable (GError **error)
{
  return ddc_fail (error, DDC_ERROR_INPUT, _ ("The PDF is damaged: its data cannot be unpacked."));
}

static GBytes *
read_stream (DdcPdf *pdf, qpdf_oh stream, enum qpdf_stream_decode_level_e level, GError **error)
{
  unsigned char *data = NULL;
  size_t size = 0;
  QPDF_BOOL decoded = QPDF_FALSE;
  qpdf_oh_get_stream_data (pdf->qpdf, stream, level, &decoded, &data, &size);
  g_autoptr (GBytes) bytes = g_bytes_new_with_free_func (data, data != NULL ? size : 0, free, data);
  if (!ddc_pdf_check (pdf, error))
    return NULL;
  if (level != qpdf_dl_none && !decoded)
    {
      fail_undecodable (error);
      return NULL;
    }
  return g_steal_pointer (&bytes);
}

GBytes *
ddc_pdf_stream_raw (DdcPdf *pdf, qpdf_oh stream, GError **error)
{
  return read_stream (pdf, stream, qpdf_dl_none, error);
}

/* Appends to OUT until the data ends, breaks off or has passed LIMIT. TRUE if it ended properly. */
static gboolean
inflate_into (GBytes *raw, GByteArray *out, guint limit)
{
  gsize size = 0;
  z_stream z = { .next_in = g_bytes_get_data (raw, &size) };
  z.avail_in = (uInt)MIN (size, G_MAXUINT);
  int status = inflateInit (&z);
  while (status == Z_OK && out->len <= limit)
    {
      g_byte_array_set_size (out, out->len + CHUNK);
      z.next_out = out->data + out->len - CHUNK;
      z.avail_out = CHUNK;
      status = inflate (&z, Z_NO_FLUSH);
      g_byte_array_set_size (out, out->len - z.avail_out);
    }
  inflateEnd (&z);
  return status == Z_STREAM_END || size == 0;
}

gboolean
ddc_pdf_stream_append (DdcPdf *pdf, qpdf_oh stream, GByteArray *out, guint limit, GError **error)
{
  Coding coding = coding_of (pdf, stream);
  if (coding == CODING_NESTED)
    {
      g_autoptr (DdcContent) content = ddc_pdf_stream_extract (pdf, stream, limit, error);
      if (content == NULL)
        return FALSE;
    }
  g_autoptr (GBytes) data =
    read_stream (pdf, stream, coding > CODING_FLATE ? qpdf_dl_specialized : qpdf_dl_none, error);
  if (data == NULL)
    return FALSE;

  if (coding == CODING_FLATE)
    inflate_into (data, out, limit);
  else if (g_bytes_get_size (data) > limit)
    return fail_too_large (limit, error);
  else
    g_byte_array_append (out, g_bytes_get_data (data, NULL), (guint)g_bytes_get_size (data));
  return out->len <= limit || fail_too_large (limit, error);
}

GBytes *
ddc_pdf_deflate (const GByteArray *data)
{
  uLongf size = compressBound (data->len);
  guint8 *packed = g_malloc (size);
  if (compress2 (packed, &size, data->data, data->len, Z_BEST_SPEED) != Z_OK)
    g_error ("out of memory");
  return g_bytes_new_take (g_realloc (packed, size), size);
}

/* Runs qpdf on the file with one or two OPTIONS, and hands what it prints or saves to SINK. */
static gboolean
run_job (DdcPdf *pdf, const char *const options[2], qpdf_log_fn_t sink, gpointer data,
         GError **error)
{
  if (ddc_content_fd (pdf->content) < 0)
    {
      int fd = ddc_file_open_scratch (error);
      if (fd < 0)
        return FALSE;
      gsize size = ddc_content_size (pdf->content);
      if (!ddc_fd_write_all (fd, g_bytes_get_data (pdf->bytes, NULL), size))
        {
          ddc_fail (error, DDC_ERROR_FILE, _ ("Cannot write a temporary file: %s."),
                    g_strerror (errno));
          close (fd);
          return FALSE;
        }
      ddc_content_unref (pdf->content);
      pdf->content = ddc_content_new_take_fd (fd, size);
    }

  g_autofree char *path = g_strdup_printf ("/proc/self/fd/%d", ddc_content_fd (pdf->content));
  const char *const argv[] = { "qpdf", path, options[0], options[1], NULL };
  qpdflogger_handle logger = qpdflogger_create ();
  qpdflogger_set_info (logger, qpdf_log_dest_custom, sink, data);
  qpdflogger_set_save (logger, qpdf_log_dest_custom, sink, data, 0);
  qpdflogger_set_warn (logger, qpdf_log_dest_discard, NULL, NULL);
  qpdflogger_set_error (logger, qpdf_log_dest_discard, NULL, NULL);
  qpdfjob_handle job = qpdfjob_init ();
  qpdfjob_set_logger (job, logger);
  int status = qpdfjob_initialize_from_argv (job, argv);
  if (status == qpdf_exit_success)
    status = qpdfjob_run (job);
  qpdfjob_cleanup (&job);
  qpdflogger_cleanup (&logger);
  return status != qpdf_exit_error || fail_undecodable (error);
}

static int
collect (const char *text, size_t size, void *table)
{
  g_string_append_len (table, text, (gssize)size);
  return 0;
}

char *
ddc_pdf_describe (DdcPdf *pdf, const char *const options[2])
{
  GString *text = g_string_new (NULL);
  return g_string_free (text, !run_job (pdf, options, collect, text, NULL));
}

/* Where the data of a stream of LENGTH bytes lies in the file, or 0 if that is in any doubt. */
static guint64
locate (DdcPdf *pdf, qpdf_oh stream, guint64 length)
{
  const char *file = g_bytes_get_data (pdf->bytes, NULL);
  guint64 size = ddc_content_size (pdf->content);
  g_autoptr (GString) table = g_string_new ("\n");
  if (qpdf_is_encrypted (pdf->qpdf) || memcmp (file, "%PDF-", 5) != 0
      || !run_job (pdf, (const char *[]){ "--show-xref", NULL }, collect, table, NULL))
    return 0;

  g_autofree char *label =
    g_strdup_printf ("\n%u/%d: uncompressed; offset = ", ddc_pdf_id (pdf, stream),
                     qpdf_oh_get_generation (pdf->qpdf, stream));
  const char *row = strstr (table->str, label);
  guint64 object = row != NULL ? g_ascii_strtoull (row + strlen (label), NULL, 10) : size;
  if (object >= size)
    return 0;

  /* The keyword is genuine if it follows the dictionary, outside any string or comment. */
  g_autofree char *head = g_strndup (file + object, MIN (DICTIONARY_ROOM, size - object));
  const char *keyword = NULL;
  guint open_strings = 0;
  for (const char *c = head; *c != '\0' && *c != '%' && *c != '\\' && keyword == NULL; c++)
    if (*c == '(')
      open_strings++;
    else if (*c == ')')
      open_strings--;
    else if (open_strings == 0 && g_str_has_prefix (c, ">>\nstream\n"))
      keyword = c;
    else if (g_str_has_prefix (c, "stream") && c > head && c[-1] != '-')
      break;
  if (keyword == NULL)
    return 0;

  guint64 start = object + (guint64)(keyword - head) + strlen (">>\nstream\n");
  gboolean ends = start + length + 10 <= size
                  && (memcmp (file + start + length, "\nendstream", 10) == 0
                      || memcmp (file + start + length, "endstream", 9) == 0);
  return ends ? start : 0;
}

typedef struct
{
  int fd;
  guint64 size;
  guint64 limit;
  int failure; /* an errno */
} Spool;

static int
spool (const char *data, size_t size, void *state)
{
  Spool *file = state;
  file->size += size;
  if (file->size > file->limit || file->failure != 0)
    return 1;

  /* Zeros, the usual filling of a decompression bomb, become a hole and cost no disk space. */
  gboolean hole = size > 1 && data[0] == 0 && memcmp (data, data + 1, size - 1) == 0;
  if (hole ? lseek (file->fd, (off_t)size, SEEK_CUR) < 0
           : !ddc_fd_write_all (file->fd, (const guint8 *)data, size))
    file->failure = errno;
  return file->failure;
}

static DdcContent *
extract_to_file (DdcPdf *pdf, qpdf_oh stream, guint64 limit, GError **error)
{
  Spool file = { .fd = ddc_file_open_scratch (error), .limit = limit };
  if (file.fd < 0)
    return NULL;
  g_autofree char *object = g_strdup_printf ("--show-object=%u,%d", ddc_pdf_id (pdf, stream),
                                             qpdf_oh_get_generation (pdf->qpdf, stream));
  g_autoptr (GError) fault = NULL;
  run_job (pdf, (const char *[]){ object, "--filtered-stream-data" }, spool, &file, &fault);

  if (file.size > limit)
    fail_too_large (limit, error);
  else if (file.failure != 0 || ftruncate (file.fd, (off_t)file.size) != 0)
    ddc_fail (error, DDC_ERROR_FILE, _ ("Cannot write a temporary file: %s."),
              g_strerror (file.failure != 0 ? file.failure : errno));
  else if (fault != NULL)
    g_propagate_error (error, g_steal_pointer (&fault));
  else
    return ddc_content_new_take_fd (file.fd, file.size);
  close (file.fd);
  return NULL;
}

DdcContent *
ddc_pdf_stream_extract (DdcPdf *pdf, qpdf_oh stream, guint64 limit, GError **error)
{
  Coding coding = coding_of (pdf, stream);
  guint64 length = ddc_pdf_unsigned (pdf, ddc_pdf_get (pdf, stream, "/Length"));
  if (coding == CODING_NONE && length > limit)
    {
      fail_too_large (limit, error);
      return NULL;
    }

  if (coding == CODING_NONE && length > MEMORY_LIMIT)
    {
      guint64 start = locate (pdf, stream, length);
      if (start != 0)
        return ddc_content_new_range (pdf->content, start, length);
    }
  else if (coding <= CODING_FLATE && length <= MEMORY_LIMIT)
    {
      g_autoptr (GBytes) raw = ddc_pdf_stream_raw (pdf, stream, error);
      if (raw == NULL)
        return NULL;
      if (coding == CODING_NONE && g_bytes_get_size (raw) <= limit)
        return ddc_content_new (raw);

      g_autoptr (GByteArray) out = g_byte_array_new ();
      guint room = (guint)MIN (limit, MEMORY_LIMIT);
      gboolean whole = coding == CODING_FLATE && inflate_into (raw, out, room);
      if (coding == CODING_FLATE && out->len <= room)
        {
          g_autoptr (GBytes) data = g_bytes_new (out->data, out->len);
          return whole || fail_undecodable (error) ? ddc_content_new (data) : NULL;
        }
    }
  return extract_to_file (pdf, stream, limit, error);
}
