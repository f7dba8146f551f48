#include "pdf/rebuild.h"

#include "base/error.h"
#include "base/i18n.h"
#include "pdf/flate.h"
#include "pdf/update.h"

/* Room for the list of objects at the start of an object stream. */
#define INDEX_LIMIT (1u << 20)
#define OBJECT_LIMIT 8388607 /* ISO 32000-1, C.2 */
/* The most that is read in trying a place for an object, so that the search stays linear. */
#define LABEL_ROOM 32

typedef struct
{
  DdcPdfCursor file;
  GHashTable *entries; /* object number -> DdcXrefEntry; the last definition counts */
  GString *trailer;    /* the entries that the new one takes over */
  guint catalog;
  guint highest;
  guint64 budget; /* of bytes to parse and unpack */
  gboolean has_unreadable_container;
} Scan;

static void
define (Scan *scan, DdcXrefEntry entry)
{
  if (entry.id == 0 || entry.id >= OBJECT_LIMIT)
    return;
  scan->highest = MAX (scan->highest, entry.id);
  g_hash_table_replace (scan->entries, GUINT_TO_POINTER (entry.id),
                        g_memdup2 (&entry, sizeof entry));
}

static void
spend (Scan *scan, gsize size)
{
  scan->budget -= MIN (scan->budget, size);
}

static gboolean
is_of_type (GHashTable *dictionary, const char *type)
{
  DdcPdfCursor value = ddc_pdf_entry (dictionary, "/Type");
  return ddc_pdf_take_word (&value, type);
}

static void
note_trailer (Scan *scan, GHashTable *trailer)
{
  static const char *const kept[] = { "/Root", "/Encrypt", "/ID" };
  if (trailer == NULL || !g_hash_table_contains (trailer, "/Root"))
    return;
  g_string_truncate (scan->trailer, 0);
  for (gsize i = 0; i < G_N_ELEMENTS (kept); i++)
    {
      DdcPdfCursor value = ddc_pdf_entry (trailer, kept[i]);
      if (value.at == value.end)
        continue;
      g_string_append_printf (scan->trailer, "%s ", kept[i]);
      g_string_append_len (scan->trailer, value.at, value.end - value.at);
    }
}

static gboolean
define_packed (Scan *scan, guint container, GHashTable *head, DdcPdfCursor data)
{
  g_autoptr (GByteArray) plain = g_byte_array_new ();
  guint64 count = 0, first = 0, id = 0, offset = 0;
  if (!ddc_pdf_entry_number (head, "/N", &count) || !ddc_pdf_entry_number (head, "/First", &first)
      || first > INDEX_LIMIT)
    return FALSE;
  if (g_hash_table_contains (head, "/Filter"))
    {
      g_autoptr (GBytes) raw = g_bytes_new_static (data.at, (gsize)(data.end - data.at));
      ddc_pdf_inflate (raw, plain, (guint)first);
      spend (scan, plain->len);
      data = (DdcPdfCursor){ (const char *)plain->data, (const char *)plain->data + plain->len };
    }
  for (guint i = 0; i < count; i++)
    {
      if (!ddc_pdf_take_number (&data, &id) || !ddc_pdf_take_number (&data, &offset)
          || id >= OBJECT_LIMIT)
        return FALSE;
      define (scan, (DdcXrefEntry){ (guint)id, 0, DDC_XREF_PACKED, i, container });
    }
  return TRUE;
}

static const char *
find_end_of_data (GHashTable *head, const DdcPdfCursor *data)
{
  gsize left = (gsize)(data->end - data->at);
  guint64 length = 0;
  if (ddc_pdf_entry_number (head, "/Length", &length) && length <= left)
    {
      DdcPdfCursor after = { data->at + length, data->at + MIN (left, length + LABEL_ROOM) };
      if (ddc_pdf_take_word (&after, "endstream"))
        return data->at + length;
    }
  const char *end = memmem (data->at, left, "endstream", strlen ("endstream"));
  return end != NULL ? end : data->end;
}

/* Moves CURSOR past what it can of the object that starts there. */
static void
read_object (Scan *scan, DdcPdfCursor *cursor)
{
  guint id = 0, generation = 0;
  gboolean repeats = FALSE;
  DdcPdfCursor body = *cursor, data = *cursor;
  guint64 offset = (guint64)(cursor->at - scan->file.at);
  ddc_pdf_take_label (&body, "obj", &id, &generation);
  define (scan, (DdcXrefEntry){ id, 0, DDC_XREF_STORED, generation, offset });
  *cursor = body;

  g_autoptr (GHashTable) dictionary = ddc_pdf_take_dictionary (&body, &repeats);
  spend (scan, (gsize)(body.at - cursor->at));
  if (dictionary == NULL)
    return;
  *cursor = body;
  if (is_of_type (dictionary, "/Catalog"))
    scan->catalog = id;
  if (is_of_type (dictionary, "/XRef"))
    note_trailer (scan, dictionary);

  g_autoptr (GHashTable) head = ddc_pdf_take_stream_head (&data, &id, &generation, &repeats);
  if (head == NULL)
    return;
  cursor->at = data.end = find_end_of_data (head, &data);
  if (is_of_type (head, "/ObjStm") && !define_packed (scan, id, head, data))
    scan->has_unreadable_container = TRUE;
}

static void
scan_file (Scan *scan)
{
  for (DdcPdfCursor cursor = scan->file; cursor.at < cursor.end && scan->budget > 0;)
    {
      DdcPdfCursor trial = { cursor.at, cursor.at + MIN (cursor.end - cursor.at, LABEL_ROOM) };
      guint id = 0, generation = 0;
      gboolean repeats = FALSE;
      if (g_ascii_isdigit (*cursor.at) && ddc_pdf_take_label (&trial, "obj", &id, &generation))
        read_object (scan, &cursor);
      else if (*cursor.at == 't' && ddc_pdf_take_word (&cursor, "trailer"))
        {
          DdcPdfCursor body = cursor;
          g_autoptr (GHashTable) trailer = ddc_pdf_take_dictionary (&body, &repeats);
          spend (scan, (gsize)(body.at - cursor.at));
          note_trailer (scan, trailer);
        }
      else
        cursor.at++;
    }
}

static void
append_field (GString *rows, guint64 value, guint width)
{
  while (width-- > 0)
    g_string_append_c (rows, (char)(value >> 8 * width & 0xff));
}

/* A cross-reference stream that lists everything. */
static GBytes *
write_section (Scan *scan)
{
  guint own = scan->highest + 1;
  guint64 start = (guint64)(scan->file.end - scan->file.at) + 1;
  g_autoptr (GString) index = g_string_new (NULL);
  g_autoptr (GString) rows = g_string_new (NULL);
  for (guint id = 1; id < own; id++)
    {
      const DdcXrefEntry *entry = g_hash_table_lookup (scan->entries, GUINT_TO_POINTER (id));
      if (entry == NULL)
        continue;
      g_string_append_printf (index, "%u 1 ", id);
      append_field (rows, entry->type, 1);
      append_field (rows, entry->place, 5);
      append_field (rows, entry->detail, 3);
    }

  GString *tail = g_string_new (NULL);
  g_string_append_printf (tail, "\n%u 0 obj\n<</Type/XRef/Size %u/W[1 5 3]/Index[%s]/Length %zu",
                          own, own, index->str, rows->len);
  g_string_append_len (tail, scan->trailer->str, (gssize)scan->trailer->len);
  if (scan->trailer->len == 0)
    g_string_append_printf (tail, "/Root %u 0 R", scan->catalog);
  g_string_append_len (g_string_append (tail, ">>\nstream\n"), rows->str, (gssize)rows->len);
  g_string_append_printf (tail, "\nendstream\nendobj\nstartxref\n%" G_GUINT64_FORMAT "\n%%%%EOF\n",
                          start);
  return g_string_free_to_bytes (tail);
}

/* NULL if the objects cannot all be found. */
static DdcContent *
rebuild (DdcContent *file)
{
  g_autoptr (GBytes) bytes = ddc_content_bytes (file, NULL);
  gsize size = 0;
  const char *data = bytes != NULL ? g_bytes_get_data (bytes, &size) : NULL;
  if (size == 0)
    return NULL;

  g_autoptr (GHashTable) entries = g_hash_table_new_full (NULL, NULL, NULL, g_free);
  g_autoptr (GString) trailer = g_string_new (NULL);
  Scan scan = { ddc_pdf_from_header (data, size), entries, trailer,
                .budget = 64 * (guint64)INDEX_LIMIT + 8 * (guint64)size };
  scan_file (&scan);
  if (scan.budget == 0 || scan.has_unreadable_container || (trailer->len == 0 && scan.catalog == 0))
    return NULL;
  g_autoptr (GBytes) tail = write_section (&scan);
  return ddc_pdf_append (file, tail, NULL);
}

DdcPdf *
ddc_pdf_open_rebuilding (DdcContent *file, GError **error)
{
  g_autoptr (GError) fault = NULL;
  g_autoptr (DdcPdf) pdf = ddc_pdf_open (file, &fault);
  gboolean damaged = pdf != NULL ? !pdf->xref->is_complete || pdf->forbids_repair
                                 : g_error_matches (fault, DDC_ERROR, DDC_ERROR_INPUT);
  g_autoptr (DdcContent) rebuilt = damaged ? rebuild (file) : NULL;
  if (rebuilt != NULL)
    return ddc_pdf_open (rebuilt, error);
  if (pdf == NULL)
    g_propagate_error (error, g_steal_pointer (&fault));
  else if (pdf->forbids_repair)
    ddc_fail (error, DDC_ERROR_INPUT, _ ("The PDF is damaged: some of its parts cannot be found."));
  else
    return g_steal_pointer (&pdf);
  return NULL;
}
