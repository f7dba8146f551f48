#include "pdf/writer.h"

#include "base/error.h"
#include "base/i18n.h"

#include <errno.h>
#include <unistd.h>

#define HEADER "%PDF-1.7\n%\xe2\xe3\xcf\xd3\n"
#define BUFFER_SIZE (256u << 10)
/* A cross-reference entry has ten digits. */
#define LARGEST_OFFSET G_GUINT64_CONSTANT (9999999999)

struct DdcPdfWriter
{
  DdcOutput *output;
  int fd;
  GString *buffer;
  guint64 flushed;
  GArray *offsets; /* of guint64, by object number */
  GError *error;
};

DdcPdfWriter *
ddc_pdf_writer_new (DdcOutput *output, int fd)
{
  DdcPdfWriter *writer = g_new0 (DdcPdfWriter, 1);
  writer->output = output;
  writer->fd = output != NULL ? ddc_output_fd (output) : fd;
  writer->buffer = g_string_new (HEADER);
  g_string_append_printf (writer->buffer, "%*s", (int)strlen (DDC_PDF_CARD_COMMENT), "\n");
  writer->offsets = g_array_new (FALSE, TRUE, sizeof (guint64));
  ddc_pdf_writer_reserve (writer);
  return writer;
}

void
ddc_pdf_writer_free (DdcPdfWriter *writer)
{
  g_string_free (writer->buffer, TRUE);
  g_array_unref (writer->offsets);
  g_clear_error (&writer->error);
  g_free (writer);
}

void
ddc_pdf_writer_fail (DdcPdfWriter *writer, GError *error)
{
  if (writer->error == NULL)
    writer->error = error;
  else
    g_error_free (error);
}

static void
fail_to_write (DdcPdfWriter *writer)
{
  ddc_fail (&writer->error, DDC_ERROR_FILE, _ ("Cannot write the PDF: %s."), g_strerror (errno));
}

static void
write_out (DdcPdfWriter *writer, const guint8 *data, gsize size)
{
  writer->flushed += size;
  if (writer->error != NULL)
    return;
  if (writer->flushed > LARGEST_OFFSET)
    {
      errno = EFBIG;
      fail_to_write (writer);
    }
  else if (writer->output != NULL)
    ddc_output_write (writer->output, data, size, &writer->error);
  else if (!ddc_fd_write_all (writer->fd, data, size))
    fail_to_write (writer);
}

static void
flush (DdcPdfWriter *writer)
{
  write_out (writer, (const guint8 *)writer->buffer->str, writer->buffer->len);
  g_string_truncate (writer->buffer, 0);
}

static void
put (DdcPdfWriter *writer, const guint8 *data, gsize size)
{
  if (writer->buffer->len + size > BUFFER_SIZE)
    flush (writer);
  if (size >= BUFFER_SIZE)
    write_out (writer, data, size);
  else if (size > 0)
    g_string_append_len (writer->buffer, (const char *)data, (gssize)size);
}

guint
ddc_pdf_writer_reserve (DdcPdfWriter *writer)
{
  g_array_set_size (writer->offsets, writer->offsets->len + 1);
  return writer->offsets->len - 1;
}

static void
begin_object (DdcPdfWriter *writer, guint id)
{
  g_array_index (writer->offsets, guint64, id) = writer->flushed + writer->buffer->len;
  g_string_append_printf (writer->buffer, "%u 0 obj\n", id);
}

void
ddc_pdf_writer_object (DdcPdfWriter *writer, guint id, const GString *value)
{
  begin_object (writer, id);
  put (writer, (const guint8 *)value->str, value->len);
  g_string_append (writer->buffer, "\nendobj\n");
}

static void
begin_stream (DdcPdfWriter *writer, guint id, const char *entries, guint64 size)
{
  begin_object (writer, id);
  g_string_append_printf (writer->buffer, "<<%s/Length %" G_GUINT64_FORMAT ">>\nstream\n", entries,
                          size);
}

static void
end_stream (DdcPdfWriter *writer)
{
  g_string_append (writer->buffer, "\nendstream\nendobj\n");
}

void
ddc_pdf_writer_stream (DdcPdfWriter *writer, guint id, const char *entries, const guint8 *data,
                       gsize size)
{
  begin_stream (writer, id, entries, size);
  put (writer, data, size);
  end_stream (writer);
}

void
ddc_pdf_writer_content (DdcPdfWriter *writer, guint id, const char *entries,
                        const DdcContent *content)
{
  guint64 size = ddc_content_size (content);
  begin_stream (writer, id, entries, size);
  for (guint64 offset = 0; offset < size && writer->error == NULL; offset += BUFFER_SIZE)
    {
      g_autoptr (GBytes) chunk = ddc_content_read (content, offset, BUFFER_SIZE, &writer->error);
      if (chunk != NULL)
        put (writer, g_bytes_get_data (chunk, NULL), g_bytes_get_size (chunk));
    }
  end_stream (writer);
}

gboolean
ddc_pdf_writer_finish (DdcPdfWriter *writer, guint catalog, guint info, gboolean is_card,
                       GError **error)
{
  flush (writer);
  guint64 table = writer->flushed;
  GString *out = writer->buffer;
  g_string_append_printf (out, "xref\n0 %u\n0000000000 65535 f \n", writer->offsets->len);
  for (guint id = 1; id < writer->offsets->len; id++)
    g_string_append_printf (out, "%010" G_GUINT64_FORMAT " 00000 n \n",
                            g_array_index (writer->offsets, guint64, id));

  g_autofree char *identifier = g_strdup_printf ("<%08X%08X%08X%08X>", g_random_int (),
                                                 g_random_int (), g_random_int (), g_random_int ());
  g_string_append_printf (out,
                          "trailer\n<</Size %u/Root %u 0 R/Info %u 0 R/ID[%s%s]>>\n"
                          "startxref\n%" G_GUINT64_FORMAT "\n%%%%EOF\n",
                          writer->offsets->len, catalog, info, identifier, identifier, table);
  flush (writer);

  const gsize size = sizeof DDC_PDF_CARD_COMMENT - 1;
  if (is_card && writer->error == NULL
      && pwrite (writer->fd, DDC_PDF_CARD_COMMENT, size, sizeof HEADER - 1) != (ssize_t)size)
    fail_to_write (writer);
  if (writer->error == NULL)
    return TRUE;
  g_propagate_error (error, g_error_copy (writer->error));
  return FALSE;
}
