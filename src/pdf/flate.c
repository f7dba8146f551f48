#include "pdf/flate.h"

#include <stdlib.h>
#define ZLIB_CONST
#include <zlib.h>

#define CHUNK (64u << 10)

GBytes *
ddc_pdf_deflate (const GByteArray *data)
{
  uLongf size = compressBound (data->len);
  guint8 *packed = g_malloc (size);
  if (compress2 (packed, &size, data->data, data->len, Z_BEST_SPEED) != Z_OK)
    g_error ("out of memory");
  return g_bytes_new_take (g_realloc (packed, size), size);
}

gboolean
ddc_pdf_inflate (GBytes *raw, GByteArray *out, guint limit)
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

/* Gives zlib's status once PIECE is used up: Z_OK if the data goes on. */
static int
inflate_piece (z_stream *z, GBytes *piece, DdcPdfSink sink, gpointer data)
{
  g_autofree guint8 *out = g_malloc (CHUNK);
  int status = Z_OK;
  z->next_in = g_bytes_get_data (piece, NULL);
  z->avail_in = (uInt)g_bytes_get_size (piece);
  do
    {
      z->next_out = out;
      z->avail_out = CHUNK;
      status = inflate (z, Z_NO_FLUSH);
      if (sink ((const char *)out, CHUNK - z->avail_out, data) != 0)
        return Z_ERRNO;
    }
  while (status == Z_OK && z->avail_out == 0);
  return status == Z_BUF_ERROR ? Z_OK : status;
}

gboolean
ddc_pdf_inflate_content (const DdcContent *raw, DdcPdfSink sink, gpointer data, GError **error)
{
  z_stream z = { 0 };
  int status = inflateInit (&z);
  for (guint64 done = 0; status == Z_OK && done < ddc_content_size (raw); done += CHUNK)
    {
      g_autoptr (GBytes) piece = ddc_content_read (raw, done, CHUNK, error);
      status = piece != NULL ? inflate_piece (&z, piece, sink, data) : Z_ERRNO;
    }
  inflateEnd (&z);
  return status == Z_STREAM_END;
}

static int
paeth (int left, int above, int corner)
{
  int from_left = abs (above - corner), from_above = abs (left - corner);
  int from_corner = abs (left + above - 2 * corner);
  if (from_left <= from_above && from_left <= from_corner)
    return left;
  return from_above <= from_corner ? above : corner;
}

gboolean
ddc_pdf_unpredict (GByteArray *data, guint columns)
{
  gsize rows = data->len / ((gsize)columns + 1);
  guint8 *out = data->data;
  for (gsize row = 0; row < rows; row++)
    {
      const guint8 *in = data->data + row * (columns + 1);
      guint8 method = *in++;
      for (guint i = 0; i < columns; i++, out++)
        {
          int left = i > 0 ? out[-1] : 0, above = row > 0 ? *(out - columns) : 0;
          int corner = i > 0 && row > 0 ? *(out - columns - 1) : 0;
          const int guesses[] = { 0, left, above, (left + above) / 2, paeth (left, above, corner) };
          if (method >= G_N_ELEMENTS (guesses))
            return FALSE;
          *out = (guint8)(in[i] + guesses[method]);
        }
    }
  g_byte_array_set_size (data, (guint)rows * columns);
  return TRUE;
}
