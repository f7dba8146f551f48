#include "pdf/stream.h"

#include "base/error.h"
#include "base/i18n.h"

#include <errno.h>
#include <qpdf/qpdfjob-c.h>
#include <stdlib.h>
#include <unistd.h>

/* qpdf's object interface holds a whole stream in memory, so it is used up to this size only. Its
 * job interface streams, but must open the file anew. */
#define MEMORY_LIMIT (2u << 20)
#define RAW_MEMORY_LIMIT (8u << 20)
#define SPOOL_BUFFER (64u << 10)
/* No one filter makes its data more than so many times larger. */
#define LARGEST_RATIO 4096
/* In bytes read. A rare coding may take another program to undo. */
#define OTHER_CODING_COST (64 << 10)

typedef enum
{
  CODING_NONE,
  CODING_FLATE, /* alone and without a predictor */
  CODING_OTHER,
  CODING_NESTED,  /* one more filter works on what a compressing one gives */
  CODING_ENDLESS, /* several do, so that a few bytes can stand for days of work */
} Coding;

static Coding
coding_of (DdcPdf *pdf, qpdf_oh stream)
{
  qpdf_oh filter = ddc_pdf_get (pdf, stream, "/Filter");
  if (ddc_pdf_is (pdf, filter, ot_array))
    {
      guint count = ddc_pdf_length (pdf, filter), stages = 0;
      for (guint i = 0; i < count; i++)
        {
          g_autofree char *name = ddc_pdf_text (pdf, ddc_pdf_item (pdf, filter, i));
          stages += stages > 0 || (name != NULL && name[0] != 'A' && strcmp (name, "Crypt") != 0);
        }
      if (count > 1)
        return stages > 2 ? CODING_ENDLESS : stages == 2 ? CODING_NESTED : CODING_OTHER;
      filter = ddc_pdf_item (pdf, filter, 0);
    }
  if (filter == 0)
    return CODING_NONE;
  gboolean plain = ddc_pdf_get (pdf, stream, "/DecodeParms") == 0;
  return plain && ddc_pdf_is_name (pdf, filter, "/FlateDecode") ? CODING_FLATE : CODING_OTHER;
}

gboolean
ddc_pdf_stream_is_simple (DdcPdf *pdf, qpdf_oh stream)
{
  return coding_of (pdf, stream) <= CODING_FLATE && ddc_pdf_get (pdf, stream, "/DP") == 0;
}

static guint64
stated_length (DdcPdf *pdf, qpdf_oh stream)
{
  qpdf_oh stated = ddc_pdf_get (pdf, stream, "/Length");
  guint64 length = ddc_pdf_unsigned (pdf, stated);
  qpdf_oh_release (pdf->qpdf, stated);
  return length;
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

static gboolean
fail_laborious (GError **error)
{
  return ddc_fail (error, DDC_ERROR_INPUT,
                   _ ("Data in the PDF is packed so that unpacking it would take too long."));
}

static GBytes *
read_stream (DdcPdf *pdf, qpdf_oh stream, enum qpdf_stream_decode_level_e level, GError **error)
{
  unsigned char *data = NULL;
  size_t size = 0;
  QPDF_BOOL decoded = QPDF_FALSE;
  qpdf_oh_get_stream_data (pdf->qpdf, stream, level, &decoded, &data, &size);
  g_autoptr (GBytes) bytes = g_bytes_new_with_free_func (data, data != NULL ? size : 0, free, data);
  ddc_pdf_note_read (pdf, size);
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

/* Data in a coding that only qpdf can undo, and whose size must be known first if it can be large.
 */
static GBytes *
decode_other (DdcPdf *pdf, qpdf_oh stream, GBytes *raw, guint limit, GError **error)
{
  if (coding_of (pdf, stream) == CODING_OTHER && g_bytes_get_size (raw) <= limit / LARGEST_RATIO)
    return read_stream (pdf, stream, qpdf_dl_specialized, error);
  g_autoptr (DdcContent) content = ddc_pdf_stream_extract (pdf, stream, limit, error);
  return content != NULL ? ddc_content_bytes (content, error) : NULL;
}

static gboolean
append_decoded (DdcPdf *pdf, qpdf_oh stream, GBytes *raw, GByteArray *out, guint limit,
                GError **error)
{
  Coding coding = coding_of (pdf, stream);
  g_autoptr (GBytes) data =
    coding > CODING_FLATE ? decode_other (pdf, stream, raw, limit, error) : g_bytes_ref (raw);
  if (data == NULL)
    return FALSE;

  if (coding == CODING_FLATE)
    ddc_pdf_inflate (data, out, limit);
  else if (g_bytes_get_size (data) > limit)
    return fail_too_large (limit, error);
  else
    g_byte_array_append (out, g_bytes_get_data (data, NULL), (guint)g_bytes_get_size (data));
  return out->len <= limit || fail_too_large (limit, error);
}

gboolean
ddc_pdf_stream_append (DdcPdf *pdf, qpdf_oh stream, GByteArray *out, guint limit, GError **error)
{
  g_autoptr (GBytes) raw = ddc_pdf_stream_raw (pdf, stream, error);
  return raw != NULL && append_decoded (pdf, stream, raw, out, limit, error);
}

gboolean
ddc_pdf_stream_spend (DdcPdf *pdf, qpdf_oh stream, GByteArray *out, guint limit, gint64 *budget)
{
  guint before = out->len;
  g_autoptr (GBytes) raw = ddc_pdf_stream_raw (pdf, stream, NULL);
  gboolean read = raw != NULL && append_decoded (pdf, stream, raw, out, limit, NULL);
  *budget -= read ? (gint64)MAX (g_bytes_get_size (raw), out->len - before) : limit;
  Coding coding = coding_of (pdf, stream);
  *budget -= coding >= CODING_NESTED ? limit : coding == CODING_OTHER ? OTHER_CODING_COST : 0;
  return read;
}

/* Makes the PDF's content a whole file, which qpdf can open by name. */
static gboolean
put_into_file (DdcPdf *pdf, GError **error)
{
  ddc_autofd int fd = ddc_file_open_scratch (error);
  if (fd < 0)
    return FALSE;
  const guint8 *data = g_bytes_get_data (pdf->bytes, NULL);
  gsize size = ddc_content_size (pdf->content);
  for (gsize done = 0; done < size; done += MEMORY_LIMIT)
    {
      if (!ddc_fd_write_all (fd, data + done, MIN (size - done, MEMORY_LIMIT)))
        return ddc_fail (error, DDC_ERROR_FILE, _ ("Cannot write a temporary file: %s."),
                         g_strerror (errno));
      ddc_pdf_note_read (pdf, MEMORY_LIMIT);
    }
  ddc_content_unref (pdf->content);
  pdf->content = ddc_content_new_take_fd (g_steal_fd (&fd), size);
  return TRUE;
}

/* Runs qpdf on the file with one or two OPTIONS, and hands what it prints or saves to SINK. */
static gboolean
run_job (DdcPdf *pdf, const char *const options[2], qpdf_log_fn_t sink, gpointer data,
         GError **error)
{
  if (ddc_content_fd (pdf->content) < 0 && !put_into_file (pdf, error))
    return FALSE;

  const char *caution = !pdf->xref->is_complete ? "--ignore-xref-streams"
                        : pdf->forbids_repair   ? "--suppress-recovery"
                                                : NULL;
  g_autofree char *path = g_strdup_printf ("/proc/self/fd/%d", ddc_content_fd (pdf->content));
  const char *const argv[] = { "qpdf",
                               path,
                               options[0],
                               options[1] != NULL ? options[1] : caution,
                               options[1] != NULL ? caution : NULL,
                               NULL };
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
  const DdcXref *xref = pdf->xref;
  const DdcXrefEntry *entry = ddc_xref_find (xref, ddc_pdf_id (pdf, stream));
  if (!xref->is_complete || xref->is_encrypted || entry == NULL || entry->type != DDC_XREF_STORED
      || (int)entry->detail != qpdf_oh_get_generation (pdf->qpdf, stream))
    return 0;

  DdcPdfCursor cursor = ddc_xref_cursor (xref, entry->place);
  guint id = 0, generation = 0;
  gboolean repeats = FALSE;
  g_autoptr (GHashTable) head = ddc_pdf_take_stream_head (&cursor, &id, &generation, &repeats);
  if (head == NULL || repeats || id != entry->id || generation != entry->detail
      || length > (guint64)(cursor.end - cursor.at))
    return 0;
  guint64 start = (guint64)(cursor.at - (const char *)g_bytes_get_data (pdf->bytes, NULL));
  cursor.at += length;
  ddc_pdf_note_read (pdf, 0);
  return ddc_pdf_take_word (&cursor, "endstream") ? start : 0;
}

typedef struct
{
  int fd;
  guint64 size;
  guint64 limit;
  GByteArray *pending;
  gint64 pieces_left;
  int failure; /* an errno */
} Spool;

static void
flush_spool (Spool *file)
{
  const guint8 *data = file->pending->data;
  guint size = file->pending->len;
  /* Zeros, the usual filling of a decompression bomb, become a hole and cost no disk space. */
  gboolean hole = size > 1 && data[0] == 0 && memcmp (data, data + 1, size - 1) == 0;
  if (hole ? lseek (file->fd, size, SEEK_CUR) < 0 : !ddc_fd_write_all (file->fd, data, size))
    file->failure = errno;
  g_byte_array_set_size (file->pending, 0);
}

static int
spool (const char *data, size_t size, void *state)
{
  Spool *file = state;
  file->size += size;
  if (file->size > file->limit || file->failure != 0 || --file->pieces_left < 0)
    return 1;
  g_byte_array_append (file->pending, (const guint8 *)data, (guint)size);
  if (file->pending->len >= SPOOL_BUFFER)
    flush_spool (file);
  return file->failure;
}

/* Fills FILE with one form of a stream's data. ERROR is never NULL. */
typedef void (*Source) (DdcPdf *pdf, qpdf_oh stream, Spool *file, GError **error);

static void
show_object (DdcPdf *pdf, qpdf_oh stream, const char *form, Spool *file, GError **error)
{
  g_autofree char *object = g_strdup_printf ("--show-object=%u,%d", ddc_pdf_id (pdf, stream),
                                             qpdf_oh_get_generation (pdf->qpdf, stream));
  run_job (pdf, (const char *[]){ object, form }, spool, file, error);
}

static void
give_raw (DdcPdf *pdf, qpdf_oh stream, Spool *file, GError **error)
{
  show_object (pdf, stream, "--raw-stream-data", file, error);
}

static void
give_filtered (DdcPdf *pdf, qpdf_oh stream, Spool *file, GError **error)
{
  show_object (pdf, stream, "--filtered-stream-data", file, error);
}

/* qpdf would stop at a fault with only a warning, where a viewer may read on. */
static void
give_inflated (DdcPdf *pdf, qpdf_oh stream, Spool *file, GError **error)
{
  g_autoptr (DdcContent) raw = ddc_pdf_stream_stored (pdf, stream, error);
  if (raw != NULL && !ddc_pdf_inflate_content (raw, spool, file, error) && *error == NULL)
    fail_undecodable (error);
}

static DdcContent *
extract_to_file (DdcPdf *pdf, qpdf_oh stream, Source source, guint64 limit, GError **error)
{
  ddc_autofd int fd = ddc_file_open_scratch (error);
  if (fd < 0)
    return NULL;
  /* Some filters give a byte at a time, which is slow. Each piece must be paid for by a stored byte
   * or come to a KiB on average. */
  g_autoptr (GByteArray) pending = g_byte_array_new ();
  guint64 stored = MIN (stated_length (pdf, stream), ddc_content_size (pdf->content));
  Spool file = { fd, 0, limit, pending, (gint64)(stored + MAX (limit >> 10, 1U << 20)) };
  g_autoptr (GError) fault = NULL;
  source (pdf, stream, &file, &fault);
  flush_spool (&file);

  if (file.size > limit)
    fail_too_large (limit, error);
  else if (file.pieces_left < 0)
    fail_laborious (error);
  else if (file.failure != 0 || ftruncate (fd, (off_t)file.size) != 0)
    ddc_fail (error, DDC_ERROR_FILE, _ ("Cannot write a temporary file: %s."),
              g_strerror (file.failure != 0 ? file.failure : errno));
  else if (fault != NULL)
    g_propagate_error (error, g_steal_pointer (&fault));
  else
    return ddc_content_new_take_fd (g_steal_fd (&fd), file.size);
  return NULL;
}

DdcContent *
ddc_pdf_stream_stored (DdcPdf *pdf, qpdf_oh stream, GError **error)
{
  guint64 length = stated_length (pdf, stream);
  if (length <= RAW_MEMORY_LIMIT)
    {
      g_autoptr (GBytes) raw = ddc_pdf_stream_raw (pdf, stream, error);
      return raw != NULL ? ddc_content_new (raw) : NULL;
    }
  guint64 start = locate (pdf, stream, length);
  return start != 0 ? ddc_content_new_range (pdf->content, start, length)
                    : extract_to_file (pdf, stream, give_raw, DDC_CONTENT_LIMIT, error);
}

DdcContent *
ddc_pdf_stream_extract (DdcPdf *pdf, qpdf_oh stream, guint64 limit, GError **error)
{
  Coding coding = coding_of (pdf, stream);
  guint64 length = stated_length (pdf, stream);
  if (coding == CODING_ENDLESS)
    {
      fail_laborious (error);
      return NULL;
    }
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
      gboolean whole = coding == CODING_FLATE && ddc_pdf_inflate (raw, out, room);
      if (coding == CODING_FLATE && out->len <= room)
        {
          g_autoptr (GBytes) data = g_bytes_new (out->data, out->len);
          return whole || fail_undecodable (error) ? ddc_content_new (data) : NULL;
        }
    }
  return extract_to_file (pdf, stream, coding == CODING_FLATE ? give_inflated : give_filtered,
                          limit, error);
}
