#include "pdf/update.h"

#include "base/bytes.h"
#include "base/error.h"
#include "base/i18n.h"
#include "pdf/cipher.h"
#include "pdf/revision.h"
#include "pdf/stream.h"
#include "pdf/syntax.h"

#define RANGE_ROOM 36
#define MEMORY_LIMIT (8u << 20)
#define CHUNK (1u << 20)
/* The most numbers that are passed over because the trailer claims them. */
#define SPARE_LIMIT 100000

typedef struct
{
  guint id, generation;
  guint64 offset;
} Row;

struct DdcPdfUpdate
{
  DdcPdf *pdf;
  DdcPdfCipher *cipher;
  gboolean repairs;
  guint first_new;
  GArray *pending;   /* of qpdf_oh: the objects to write */
  GHashTable *known; /* their numbers */
  guint reserved;    /* the number of the dictionary with a hole, or 0 */
  gsize room;

  GString *out;
  GArray *rows;
  guint64 origin;    /* the offset of OUT, as cross-references count */
  gsize range, hole; /* in OUT */
};

static guint
take_id (DdcPdf *pdf)
{
  return ddc_pdf_id (pdf, qpdf_make_indirect_object (pdf->qpdf, qpdf_oh_new_null (pdf->qpdf)));
}

static gboolean
was_rebuilt (DdcPdf *pdf)
{
  gboolean rebuilt = ddc_pdf_start_of_xref (pdf) == 0;
  while (qpdf_more_warnings (pdf->qpdf))
    rebuilt |= strstr (qpdf_get_error_message_detail (pdf->qpdf, qpdf_next_warning (pdf->qpdf)),
                       "reconstruct")
               != NULL;
  return rebuilt;
}

DdcPdfUpdate *
ddc_pdf_update_new (DdcContent *file, GError **error)
{
  g_autoptr (DdcPdfUpdate) update = g_new0 (DdcPdfUpdate, 1);
  update->pending = g_array_new (FALSE, FALSE, sizeof (qpdf_oh));
  update->known = g_hash_table_new (NULL, NULL);
  update->rows = g_array_new (FALSE, FALSE, sizeof (Row));
  DdcPdf *pdf = update->pdf = ddc_pdf_open (file, error);
  if (pdf == NULL || (update->cipher = ddc_pdf_cipher_new (pdf, error)) == NULL)
    return NULL;

  /* Numbers that were freed stay unused. Taking the first makes qpdf read every object. */
  guint claimed = ddc_pdf_unsigned (pdf, ddc_pdf_get (pdf, qpdf_get_trailer (pdf->qpdf), "/Size"));
  guint id = update->first_new = take_id (pdf);
  while (id != 0 && id + 1 < claimed && claimed - id < SPARE_LIMIT)
    id = take_id (pdf);
  update->repairs = was_rebuilt (pdf);
  return ddc_pdf_check (pdf, error) ? g_steal_pointer (&update) : NULL;
}

void
ddc_pdf_update_free (DdcPdfUpdate *update)
{
  g_clear_pointer (&update->cipher, ddc_pdf_cipher_free);
  g_clear_pointer (&update->pdf, ddc_pdf_free);
  g_array_unref (update->pending);
  g_hash_table_unref (update->known);
  g_array_unref (update->rows);
  g_free (update);
}

DdcPdf *
ddc_pdf_update_file (const DdcPdfUpdate *update)
{
  return update->pdf;
}

gboolean
ddc_pdf_update_repairs (const DdcPdfUpdate *update)
{
  return update->repairs;
}

static void
save_later (DdcPdfUpdate *update, qpdf_oh object)
{
  if (g_hash_table_add (update->known, GUINT_TO_POINTER (ddc_pdf_id (update->pdf, object))))
    g_array_append_val (update->pending, object);
}

void
ddc_pdf_update_set (DdcPdfUpdate *update, qpdf_oh object, const char *key, qpdf_oh value)
{
  g_return_if_fail (ddc_pdf_id (update->pdf, object) != 0);
  qpdf_oh_replace_key (update->pdf->qpdf, object, key, value);
  save_later (update, object);
}

qpdf_oh
ddc_pdf_copy_dictionary (DdcPdf *pdf, qpdf_oh dictionary)
{
  qpdf_oh copy = qpdf_oh_new_dictionary (pdf->qpdf);
  g_auto (GStrv) keys = ddc_pdf_keys (pdf, dictionary);
  for (char **key = keys; *key != NULL; key++)
    qpdf_oh_replace_key (pdf->qpdf, copy, *key, ddc_pdf_get (pdf, dictionary, *key));
  return copy;
}

qpdf_oh
ddc_pdf_copy_array (DdcPdf *pdf, qpdf_oh array)
{
  qpdf_oh copy = qpdf_oh_new_array (pdf->qpdf);
  for (guint i = 0, count = ddc_pdf_length (pdf, array); i < count; i++)
    qpdf_oh_append_item (pdf->qpdf, copy, qpdf_oh_get_array_item (pdf->qpdf, array, (int)i));
  return copy;
}

qpdf_oh
ddc_pdf_new_stream (DdcPdf *pdf, GBytes *data)
{
  g_autoptr (GByteArray) plain = g_bytes_unref_to_array (g_bytes_ref (data));
  g_autoptr (GBytes) packed = ddc_pdf_deflate (plain);
  qpdf_oh stream = qpdf_oh_new_stream (pdf->qpdf);
  qpdf_oh_replace_stream_data (
    pdf->qpdf, stream, ddc_bytes_data (packed), g_bytes_get_size (packed),
    qpdf_oh_new_name (pdf->qpdf, "/FlateDecode"), qpdf_oh_new_null (pdf->qpdf));
  return stream;
}

void
ddc_pdf_update_reserve (DdcPdfUpdate *update, qpdf_oh dictionary, gsize room)
{
  update->reserved = ddc_pdf_id (update->pdf, dictionary);
  update->room = room;
}

static void write_direct (DdcPdfUpdate *update, qpdf_oh owner, qpdf_oh value);

/* OWNER is the indirect object whose key encrypts the strings, or 0 to leave them plain. */
static void
write_value (DdcPdfUpdate *update, qpdf_oh owner, qpdf_oh value)
{
  guint id = ddc_pdf_id (update->pdf, value);
  if (id == 0)
    {
      write_direct (update, owner, value);
      return;
    }
  g_string_append_printf (update->out, "%s ", qpdf_oh_unparse (update->pdf->qpdf, value));
  if (update->repairs || id >= update->first_new)
    save_later (update, value);
}

static void
write_entry (DdcPdfUpdate *update, qpdf_oh owner, qpdf_oh dictionary, const char *key)
{
  DdcPdf *pdf = update->pdf;
  qpdf_oh value = ddc_pdf_get (pdf, dictionary, key);
  if (value == 0)
    return;
  gboolean is_signature =
    g_str_equal (key, "/Contents") && ddc_pdf_get (pdf, dictionary, "/ByteRange") != 0;
  ddc_pdf_append_name (update->out, key + 1);
  write_value (update, is_signature ? 0 : owner, value);
}

static void
write_entries (DdcPdfUpdate *update, qpdf_oh owner, qpdf_oh dictionary, const char *except)
{
  g_auto (GStrv) keys = ddc_pdf_keys (update->pdf, dictionary);
  for (char **key = keys; *key != NULL; key++)
    if (g_strcmp0 (*key, except) != 0)
      write_entry (update, owner, dictionary, *key);
}

static void
write_direct (DdcPdfUpdate *update, qpdf_oh owner, qpdf_oh value)
{
  DdcPdf *pdf = update->pdf;
  g_autoptr (GBytes) string = ddc_pdf_string (pdf, value);
  if (string != NULL)
    {
      g_autoptr (GBytes) stored =
        owner != 0 ? ddc_pdf_cipher_string (update->cipher, owner, string) : g_bytes_ref (string);
      ddc_pdf_append_string (update->out, g_bytes_get_data (stored, NULL),
                             g_bytes_get_size (stored));
    }
  else if (ddc_pdf_is (pdf, value, ot_dictionary))
    {
      g_string_append (update->out, "<<");
      write_entries (update, owner, value, NULL);
      g_string_append (update->out, ">>");
    }
  else if (ddc_pdf_is (pdf, value, ot_array))
    {
      g_string_append_c (update->out, '[');
      for (guint i = 0, count = ddc_pdf_length (pdf, value); i < count; i++)
        write_value (update, owner, qpdf_oh_get_array_item (pdf->qpdf, value, (int)i));
      g_string_append_c (update->out, ']');
    }
  else
    g_string_append_printf (update->out, "%s ", qpdf_oh_unparse_resolved (pdf->qpdf, value));
}

static void
write_hole (DdcPdfUpdate *update, qpdf_oh dictionary)
{
  GString *out = update->out;
  g_string_append (out, "<<");
  write_entries (update, dictionary, dictionary, NULL);
  g_string_append (out, "/ByteRange [");
  update->range = out->len;
  g_string_append_printf (out, "%*s/Contents ", RANGE_ROOM, "");
  update->hole = out->len;
  g_autofree char *zeros = g_strnfill (2 * update->room, '0');
  g_string_append_printf (out, "<%s>>>", zeros);
}

static void
write_data (GString *out, const guint8 *data, gsize size)
{
  g_string_append_printf (out, "/Length %" G_GSIZE_FORMAT ">>\nstream\n", size);
  if (size > 0)
    g_string_append_len (out, (const char *)data, (gssize)size);
  g_string_append (out, "\nendstream");
}

static gboolean
write_stream (DdcPdfUpdate *update, qpdf_oh stream, GError **error)
{
  DdcPdf *pdf = update->pdf;
  g_autoptr (GBytes) raw = ddc_pdf_stream_raw (pdf, stream, error);
  if (raw == NULL)
    return FALSE;

  qpdf_oh encrypt = ddc_pdf_get (pdf, qpdf_get_trailer (pdf->qpdf), "/Encrypt");
  qpdf_oh hides_metadata = ddc_pdf_get (pdf, encrypt, "/EncryptMetadata");
  gboolean stays_plain = hides_metadata != 0 && !ddc_pdf_is_true (pdf, hides_metadata)
                         && ddc_pdf_is_name (pdf, ddc_pdf_get (pdf, stream, "/Type"), "/Metadata");
  g_autoptr (GBytes) stored =
    stays_plain ? g_bytes_ref (raw) : ddc_pdf_cipher_stream (update->cipher, stream, raw);
  g_string_append (update->out, "<<");
  write_entries (update, stream, qpdf_oh_get_dict (pdf->qpdf, stream), "/Length");
  write_data (update->out, g_bytes_get_data (stored, NULL), g_bytes_get_size (stored));
  return TRUE;
}

static void
begin_object (DdcPdfUpdate *update, guint id, guint generation)
{
  const Row row = { id, generation, update->origin + update->out->len };
  g_array_append_val (update->rows, row);
  g_string_append_printf (update->out, "%u %u obj\n", id, generation);
}

static gboolean
write_objects (DdcPdfUpdate *update, GError **error)
{
  DdcPdf *pdf = update->pdf;
  qpdf_oh trailer = qpdf_get_trailer (pdf->qpdf);
  qpdf_oh encrypt = ddc_pdf_get (pdf, trailer, "/Encrypt");
  const qpdf_oh roots[] = { pdf->root, ddc_pdf_get (pdf, trailer, "/Info"), encrypt };
  for (gsize i = 0; update->repairs && i < G_N_ELEMENTS (roots); i++)
    if (ddc_pdf_id (pdf, roots[i]) != 0)
      save_later (update, roots[i]);

  for (guint i = 0; i < update->pending->len; i++)
    {
      qpdf_oh object = g_array_index (update->pending, qpdf_oh, i);
      guint id = ddc_pdf_id (pdf, object);
      begin_object (update, id, (guint)qpdf_oh_get_generation (pdf->qpdf, object));
      if (id == update->reserved)
        write_hole (update, object);
      else if (!ddc_pdf_is (pdf, object, ot_stream))
        write_direct (update, id == ddc_pdf_id (pdf, encrypt) ? 0 : object, object);
      else if (!write_stream (update, object, error))
        return FALSE;
      g_string_append (update->out, "\nendobj\n");
    }
  return ddc_pdf_check (pdf, error);
}

static int
compare_rows (gconstpointer a, gconstpointer b)
{
  guint first = ((const Row *)a)->id, second = ((const Row *)b)->id;
  return (first > second) - (first < second);
}

static void
write_trailer (DdcPdfUpdate *update, guint count)
{
  DdcPdf *pdf = update->pdf;
  qpdf_oh trailer = qpdf_get_trailer (pdf->qpdf);
  g_string_append_printf (update->out, "<</Size %u", count);
  if (!update->repairs)
    g_string_append_printf (update->out, "/Prev %" G_GUINT64_FORMAT, ddc_pdf_start_of_xref (pdf));
  write_entry (update, 0, trailer, "/Root");
  write_entry (update, 0, trailer, "/Info");
  write_entry (update, 0, trailer, "/Encrypt");

  /* The first identifier stays, as the key of an encrypted file depends on it. */
  qpdf_oh permanent = ddc_pdf_item (pdf, ddc_pdf_get (pdf, trailer, "/ID"), 0);
  if (!ddc_pdf_is (pdf, permanent, ot_string))
    return;
  g_string_append (update->out, "/ID[");
  write_direct (update, 0, permanent);
  g_string_append_printf (update->out, "<%08X%08X%08X%08X>]", g_random_int (), g_random_int (),
                          g_random_int (), g_random_int ());
}

/* How many rows from FIRST on have consecutive numbers. */
static guint
run_length (const GArray *rows, guint first)
{
  const Row *row = &g_array_index (rows, Row, first);
  guint count = 1;
  while (first + count < rows->len && row[count].id == row->id + count)
    count++;
  return count;
}

static void
write_table (DdcPdfUpdate *update, guint count)
{
  GString *out = update->out;
  g_array_sort (update->rows, compare_rows);
  g_string_append (out, "xref\n0 1\n0000000000 65535 f \n");
  for (guint i = 0, left = 0; i < update->rows->len; i++, left--)
    {
      const Row *row = &g_array_index (update->rows, Row, i);
      if (left == 0)
        g_string_append_printf (out, "%u %u\n", row->id, left = run_length (update->rows, i));
      g_string_append_printf (out, "%010" G_GUINT64_FORMAT " %05u n \n", row->offset,
                              row->generation);
    }
  g_string_append (out, "trailer\n");
  write_trailer (update, count);
  g_string_append (out, ">>\n");
}

static void
append_field (GByteArray *data, guint64 value, guint width)
{
  while (width-- > 0)
    g_byte_array_append (data, &(guint8){ (guint8)(value >> 8 * width) }, 1);
}

static void
write_table_stream (DdcPdfUpdate *update, guint id)
{
  GString *out = update->out;
  guint width = update->origin + out->len > G_MAXUINT32 ? 5 : 4;
  begin_object (update, id, 0);
  g_array_sort (update->rows, compare_rows);
  write_trailer (update, id + 1);
  g_string_append_printf (out, "/Type/XRef/W[1 %u 2]/Index[", width);

  g_autoptr (GByteArray) data = g_byte_array_new ();
  for (guint i = 0, left = 0; i < update->rows->len; i++, left--)
    {
      const Row *row = &g_array_index (update->rows, Row, i);
      if (left == 0)
        g_string_append_printf (out, "%u %u ", row->id, left = run_length (update->rows, i));
      append_field (data, 1, 1);
      append_field (data, row->offset, width);
      append_field (data, row->generation, 2);
    }
  g_string_append_c (out, ']');
  write_data (out, data->data, data->len);
  g_string_append (out, "\nendobj\n");
}

static void
fill_range (DdcPdfUpdate *update)
{
  gsize before = g_bytes_get_size (update->pdf->bytes);
  gsize after = update->hole + 2 * update->room + 2;
  g_autofree char *range =
    g_strdup_printf ("0 %" G_GSIZE_FORMAT " %" G_GSIZE_FORMAT " %" G_GSIZE_FORMAT "]",
                     before + update->hole, before + after, update->out->len - after);
  g_assert (strlen (range) <= RANGE_ROOM);
  g_string_overwrite (update->out, update->range, range);
}

GBytes *
ddc_pdf_update_finish (DdcPdfUpdate *update, gsize *hole, GError **error)
{
  DdcPdf *pdf = update->pdf;
  g_autoptr (GString) out = update->out = g_string_new ("\n");
  update->origin = g_bytes_get_size (pdf->bytes) - ddc_pdf_header_offset (pdf);
  if (!write_objects (update, error))
    return NULL;

  guint64 start = update->origin + out->len;
  qpdf_oh kind = ddc_pdf_get (pdf, qpdf_get_trailer (pdf->qpdf), "/Type");
  if (!update->repairs && ddc_pdf_is_name (pdf, kind, "/XRef"))
    write_table_stream (update, take_id (pdf));
  else
    write_table (update, take_id (pdf));
  g_string_append_printf (out, "startxref\n%" G_GUINT64_FORMAT "\n%%%%EOF\n", start);
  if (!ddc_pdf_check (pdf, error))
    return NULL;

  if (update->reserved != 0)
    fill_range (update);
  if (hole != NULL)
    *hole = update->hole;
  return g_string_free_to_bytes (g_steal_pointer (&out));
}

DdcContent *
ddc_pdf_append (DdcContent *file, GBytes *tail, GError **error)
{
  g_autoptr (DdcContent) added = ddc_content_new (tail);
  g_autoptr (GPtrArray) parts = g_ptr_array_new ();
  g_ptr_array_add (parts, file);
  g_ptr_array_add (parts, added);
  g_autoptr (DdcContent) joined = ddc_content_new_joined (parts);
  guint64 size = ddc_content_size (joined);
  if (size <= MEMORY_LIMIT)
    {
      g_autoptr (GBytes) bytes = ddc_content_bytes (joined, error);
      return bytes != NULL ? ddc_content_new (bytes) : NULL;
    }

  ddc_autofd int fd = ddc_file_open_scratch (error);
  if (fd < 0)
    return NULL;
  for (guint64 offset = 0; offset < size; offset += CHUNK)
    {
      g_autoptr (GBytes) chunk = ddc_content_read (joined, offset, CHUNK, error);
      if (chunk == NULL
          || (!ddc_fd_write_all (fd, ddc_bytes_data (chunk), g_bytes_get_size (chunk))
              && !ddc_fail_writing (error, g_get_tmp_dir ())))
        return NULL;
    }
  return ddc_content_new_take_fd (g_steal_fd (&fd), size);
}
