#include "pdf/xref.h"

#include "pdf/flate.h"

#define ENDING_WINDOW 1054
#define ROW_SIZE 20
#define SECTION_LIMIT 10000
/* Real object streams unpack to between 5 and 20 times their size. */
#define UNPACKED_BASE ((guint64)4 << 20)
#define UNPACKED_RATIO 50
#define UNPACKED_LIMIT ((guint64)512 << 20)
/* What an entry costs qpdf, in the measure of unpacked bytes. */
#define ENTRY_COST 8

DdcPdfCursor
ddc_xref_cursor (const DdcXref *xref, guint64 offset)
{
  const DdcPdfCursor *file = &xref->file;
  return (DdcPdfCursor){ file->at + MIN (offset, (guint64)(file->end - file->at)), file->end };
}

static gboolean
add_entry (DdcXref *xref, guint64 id, guint64 type, guint64 place, guint64 detail)
{
  if (id > G_MAXINT || type > DDC_XREF_PACKED || detail > G_MAXUINT)
    return FALSE;
  DdcXrefEntry entry = { (guint)id, xref->n_sections, (DdcXrefType)type, (guint)detail, place };
  g_array_append_val (xref->entries, entry);
  xref->unpacked += ENTRY_COST;
  return xref->unpacked <= xref->limit;
}

/* Some viewers find a row by its position and some by parsing, so each should have its 20 bytes. */
static gboolean
read_rows (DdcXref *xref, DdcPdfCursor *cursor, guint64 first, guint64 count)
{
  ddc_pdf_skip (cursor);
  const char *start = cursor->at;
  for (guint64 i = 0; i < count; i++)
    {
      guint64 place = 0, generation = 0;
      if (!ddc_pdf_take_number (cursor, &place) || !ddc_pdf_take_number (cursor, &generation))
        return FALSE;
      gboolean used = ddc_pdf_take_word (cursor, "n");
      if ((!used && !ddc_pdf_take_word (cursor, "f"))
          || !add_entry (xref, first + i, used && place != 0 ? DDC_XREF_STORED : DDC_XREF_FREE,
                         place, generation))
        return FALSE;
      xref->is_irregular |= (guint64)(cursor->at - start) != i * ROW_SIZE + ROW_SIZE - 2;
      /* Viewers take this for a table that should start at 0, and renumber it. */
      xref->is_irregular |= first == 1 && i == 0 && !used;
    }
  return TRUE;
}

static GHashTable *
read_table (DdcXref *xref, DdcPdfCursor *cursor)
{
  guint64 first = 0, count = 0;
  while (!ddc_pdf_take_word (cursor, "trailer"))
    if (!ddc_pdf_take_number (cursor, &first) || !ddc_pdf_take_number (cursor, &count)
        || !read_rows (xref, cursor, first, count))
      return NULL;
  return ddc_pdf_take_dictionary (cursor, &xref->is_irregular);
}

/* The value of KEY, or its only item if it is an array. */
static DdcPdfCursor
sole_value (GHashTable *head, const char *key)
{
  DdcPdfCursor value = ddc_pdf_entry (head, key);
  if (ddc_pdf_take_word (&value, "["))
    value.end--;
  return value;
}

static gboolean
is_used_up (DdcPdfCursor *cursor)
{
  ddc_pdf_skip (cursor);
  return cursor->at == cursor->end;
}

static gboolean
undo_predictor (DdcXref *xref, GHashTable *head, GByteArray *data)
{
  DdcPdfCursor value = sole_value (head, "/DecodeParms");
  if (is_used_up (&value) || ddc_pdf_take_word (&value, "null"))
    return TRUE;
  g_autoptr (GHashTable) parameters = ddc_pdf_take_dictionary (&value, &xref->is_irregular);
  guint64 predictor = 1, columns = 1, colours = 1, bits = 8;
  if (parameters == NULL || !ddc_pdf_entry_number (parameters, "/Predictor", &predictor)
      || !ddc_pdf_entry_number (parameters, "/Columns", &columns)
      || !ddc_pdf_entry_number (parameters, "/Colors", &colours)
      || !ddc_pdf_entry_number (parameters, "/BitsPerComponent", &bits))
    return FALSE;
  return predictor == 1
         || (predictor >= 10 && colours == 1 && bits == 8 && columns <= G_MAXUINT16
             && ddc_pdf_unpredict (data, (guint)columns));
}

static gboolean
is_array (GHashTable *head, const char *key)
{
  DdcPdfCursor value = ddc_pdf_entry (head, key);
  return ddc_pdf_take_word (&value, "[");
}

/* Unlike qpdf, some viewers take /F and /DP for the filter and its parameters, and ignore
 * parameters unless they are an array just when the filter is. */
static gboolean
is_coded_oddly (GHashTable *head)
{
  DdcPdfCursor parameters = sole_value (head, "/DecodeParms");
  return g_hash_table_contains (head, "/F") || g_hash_table_contains (head, "/DP")
         || (!is_used_up (&parameters) && !ddc_pdf_take_word (&parameters, "null")
             && is_array (head, "/Filter") != is_array (head, "/DecodeParms"));
}

/* The data of a stream that is deflated or plain. RAW may go on beyond the stream's end. */
static GByteArray *
unpack (DdcXref *xref, GHashTable *head, GBytes *raw)
{
  DdcPdfCursor filter = sole_value (head, "/Filter");
  gboolean deflated = ddc_pdf_take_word (&filter, "/FlateDecode");
  xref->has_odd_coding |= is_coded_oddly (head);
  if (!is_used_up (&filter) || xref->unpacked > xref->limit)
    return NULL;

  g_autoptr (GByteArray) data = g_byte_array_new ();
  guint room = xref->limit - (guint)xref->unpacked;
  if (deflated)
    ddc_pdf_inflate (raw, data, room);
  else if (g_bytes_get_size (raw) > 0)
    g_byte_array_append (data, g_bytes_get_data (raw, NULL),
                         (guint)MIN (g_bytes_get_size (raw), room + 1));
  xref->unpacked += data->len;
  return data->len <= room && (!deflated || undo_predictor (xref, head, data))
           ? g_steal_pointer (&data)
           : NULL;
}

/* qpdf mends a wrong /Length, so deflated data is read to its own end. */
static GByteArray *
unpack_at (DdcXref *xref, GHashTable *head, const DdcPdfCursor *data)
{
  gsize size = (gsize)(data->end - data->at);
  guint64 length = 0;
  DdcPdfCursor filter = sole_value (head, "/Filter");
  if (is_used_up (&filter))
    {
      const char *end = ddc_pdf_entry_number (head, "/Length", &length) && length <= size
                          ? memmem (data->at + length, size - length, "endstream", 9)
                          : memmem (data->at, size, "endstream", 9);
      size = end != NULL ? (gsize)(end - data->at) : 0;
    }
  g_autoptr (GBytes) raw = g_bytes_new_static (data->at, size);
  return unpack (xref, head, raw);
}

static guint64
take_field (const guint8 **data, guint64 width, guint64 fallback)
{
  guint64 value = width == 0 ? fallback : 0;
  for (guint i = 0; i < width; i++)
    value = value << 8 | *(*data)++;
  return value;
}

static gboolean
read_packed_rows (DdcXref *xref, GHashTable *head, const GByteArray *rows)
{
  DdcPdfCursor widths = sole_value (head, "/W"), index = sole_value (head, "/Index");
  guint64 width[3] = { 0 }, first = 0, count = 0;
  for (gsize i = 0; i < G_N_ELEMENTS (width); i++)
    if (!ddc_pdf_take_number (&widths, &width[i]) || width[i] > sizeof (guint64))
      return FALSE;
  gboolean whole = is_used_up (&index);
  if (width[1] == 0 || !ddc_pdf_entry_number (head, "/Size", &count))
    return FALSE;

  const guint8 *at = rows->data;
  guint64 left = rows->len / (width[0] + width[1] + width[2]);
  do
    {
      if ((!whole
           && !(ddc_pdf_take_number (&index, &first) && ddc_pdf_take_number (&index, &count)))
          || count > left)
        return FALSE;
      left -= count;
      for (guint64 i = 0; i < count; i++)
        {
          guint64 type = take_field (&at, width[0], DDC_XREF_STORED);
          guint64 place = take_field (&at, width[1], 0), detail = take_field (&at, width[2], 0);
          if (!add_entry (xref, first + i,
                          type == DDC_XREF_STORED && place == 0 ? DDC_XREF_FREE : type, place,
                          detail))
            return FALSE;
        }
    }
  while (!is_used_up (&index));
  return TRUE;
}

static GHashTable *
read_stream (DdcXref *xref, guint64 offset)
{
  DdcPdfCursor cursor = ddc_xref_cursor (xref, offset);
  guint id = 0, generation = 0;
  g_autoptr (GHashTable) head =
    ddc_pdf_take_stream_head (&cursor, &id, &generation, &xref->is_irregular);
  g_autoptr (GByteArray) rows = head != NULL ? unpack_at (xref, head, &cursor) : NULL;
  return rows != NULL && read_packed_rows (xref, head, rows) ? g_steal_pointer (&head) : NULL;
}

/* Sets OFFSET to that of the section before, or to 0. */
static gboolean
read_section (DdcXref *xref, guint64 *offset)
{
  DdcPdfCursor cursor = ddc_xref_cursor (xref, *offset);
  gboolean is_table = ddc_pdf_take_word (&cursor, "xref");
  g_autoptr (GHashTable) trailer =
    is_table ? read_table (xref, &cursor) : read_stream (xref, *offset);
  guint64 hybrid = 0;
  *offset = 0;
  if (trailer == NULL || !ddc_pdf_entry_number (trailer, "/Prev", offset)
      || (is_table && !ddc_pdf_entry_number (trailer, "/XRefStm", &hybrid))
      || (xref->n_sections == 0 && !ddc_pdf_entry_number (trailer, "/Size", &xref->size)))
    return FALSE;
  xref->is_encrypted |= xref->n_sections == 0 && g_hash_table_contains (trailer, "/Encrypt");
  if (xref->n_sections == 0)
    xref->trailer = g_hash_table_ref (trailer);
  g_autoptr (GHashTable) beside = hybrid != 0 ? read_stream (xref, hybrid) : NULL;
  xref->n_sections++;
  return hybrid == 0 || beside != NULL;
}

static gboolean
read_sections (DdcXref *xref)
{
  const DdcPdfCursor *file = &xref->file;
  const char *earliest = file->end - MIN (file->end - file->at, ENDING_WINDOW), *last = NULL;
  for (const char *at = earliest; (at = memmem (at, (gsize)(file->end - at), "startxref", 9));)
    last = at += strlen ("startxref");
  if (last == NULL || !ddc_pdf_take_number (&(DdcPdfCursor){ last, file->end }, &xref->start))
    return FALSE;

  g_autoptr (GHashTable) seen = g_hash_table_new (NULL, NULL);
  for (guint64 offset = xref->start; offset != 0;)
    if (xref->n_sections == SECTION_LIMIT || !g_hash_table_add (seen, GSIZE_TO_POINTER (offset))
        || !read_section (xref, &offset))
      return FALSE;
  return xref->start != 0;
}

/* The index of the first entry of object ID, or of the first after it. */
static guint
first_entry (const DdcXref *xref, guint64 id)
{
  guint low = 0;
  for (guint high = xref->entries->len; low < high;)
    {
      guint middle = low + (high - low) / 2;
      if (g_array_index (xref->entries, DdcXrefEntry, middle).id < id)
        low = middle + 1;
      else
        high = middle;
    }
  return low;
}

/* The next entry of object ID that is not free, from INDEX on; or NULL. */
static const DdcXrefEntry *
next_used (const DdcXref *xref, guint64 id, guint *index)
{
  while (*index < xref->entries->len)
    {
      const DdcXrefEntry *entry = &g_array_index (xref->entries, DdcXrefEntry, (*index)++);
      if (entry->id != id)
        break;
      if (entry->type != DDC_XREF_FREE)
        return entry;
    }
  return NULL;
}

const DdcXrefEntry *
ddc_xref_find (const DdcXref *xref, guint id)
{
  guint index = first_entry (xref, id);
  return next_used (xref, id, &index);
}

const DdcXrefEntry *
ddc_xref_newest (const DdcXref *xref, guint id)
{
  guint index = first_entry (xref, id);
  const DdcXrefEntry *entry =
    index < xref->entries->len ? &g_array_index (xref->entries, DdcXrefEntry, index) : NULL;
  return entry != NULL && entry->id == id ? entry : NULL;
}

guint
ddc_xref_generation (const DdcXrefEntry *entry)
{
  return entry->type == DDC_XREF_PACKED ? 0 : entry->detail;
}

gboolean
ddc_xref_is_live (const DdcXref *xref, guint index)
{
  const DdcXrefEntry *entry = &g_array_index (xref->entries, DdcXrefEntry, index);
  const DdcXrefEntry *newer = index > 0 && entry[-1].id == entry->id ? entry - 1 : NULL;
  return entry->type != DDC_XREF_FREE
         && (newer == NULL || newer->type == DDC_XREF_FREE || newer->section == entry->section
             || ddc_xref_generation (newer) != ddc_xref_generation (entry));
}

/* A hybrid's table lists as free what its stream defines. */
static gboolean
resolves (gconstpointer xref, guint id, guint generation)
{
  const DdcXrefEntry *entry = ddc_xref_find (xref, id);
  return entry != NULL && entry->section == ddc_xref_newest (xref, id)->section
         && ddc_xref_generation (entry) == generation;
}

gboolean
ddc_xref_take_resolved (const DdcXref *xref, DdcPdfCursor cursor, guint64 *budget)
{
  const char *start = cursor.at;
  gboolean resolved = ddc_pdf_take_resolved (&cursor, resolves, xref);
  if (!resolved || (guint64)(cursor.at - start) > *budget)
    return FALSE;
  *budget -= (guint64)(cursor.at - start);
  return TRUE;
}

/* Some viewers find a packed object by its number and some by its index. Its references are checked
 * here too, while the data is at hand. */
static void
check_index (DdcXref *xref, guint container, GHashTable *head, const GByteArray *data)
{
  guint64 count = 0, first = 0, id = 0, offset = 0, least = 0, budget = 2 * (guint64)data->len;
  const char *text = data->len > 0 ? (const char *)data->data : "";
  DdcPdfCursor cursor = { text, text + data->len };
  xref->is_irregular |=
    !ddc_pdf_entry_number (head, "/N", &count) || !ddc_pdf_entry_number (head, "/First", &first);
  for (guint i = 0; i < count && !xref->is_irregular; i++, least = offset + 1)
    {
      gboolean listed = ddc_pdf_take_number (&cursor, &id) && ddc_pdf_take_number (&cursor, &offset)
                        && offset >= least && id <= G_MAXINT;
      const DdcXrefEntry *entry = listed ? ddc_xref_find (xref, (guint)id) : NULL;
      gboolean is_here =
        entry != NULL && entry->type == DDC_XREF_PACKED && entry->place == container;
      DdcPdfCursor value = { text + MIN (first + offset, data->len), cursor.end };
      xref->is_irregular =
        !listed
        || (is_here && (entry->detail != i || !ddc_xref_take_resolved (xref, value, &budget)));
    }
}

/* Finding the end of an encrypted object stream must not make qpdf unpack another. */
static gboolean
has_plain_length (const DdcXref *xref, GHashTable *head)
{
  DdcPdfCursor value = ddc_pdf_entry (head, "/Length");
  guint id = 0, generation = 0;
  guint64 length = 0;
  if (!ddc_pdf_take_label (&value, "R", &id, &generation))
    return TRUE;
  guint index = first_entry (xref, id);
  for (const DdcXrefEntry *entry; (entry = next_used (xref, id, &index)) != NULL;)
    {
      DdcPdfCursor cursor = ddc_xref_cursor (xref, entry->place);
      guint found = 0;
      if (entry->type != DDC_XREF_STORED
          || !ddc_pdf_take_label (&cursor, "obj", &found, &generation)
          || !ddc_pdf_take_number (&cursor, &length))
        return FALSE;
    }
  return TRUE;
}

/* The entry that qpdf uses for an object stream: the newest of generation 0. */
static GHashTable *
find_container (DdcXref *xref, guint id, DdcPdfCursor *data)
{
  guint index = first_entry (xref, id), found = 0, generation = 0;
  const DdcXrefEntry *entry = next_used (xref, id, &index);
  if (entry == NULL || entry->type != DDC_XREF_STORED || entry->detail != 0)
    return NULL;
  *data = ddc_xref_cursor (xref, entry->place);
  g_autoptr (GHashTable) head =
    ddc_pdf_take_stream_head (data, &found, &generation, &xref->is_irregular);
  return found == id && generation == 0 ? g_steal_pointer (&head) : NULL;
}

static gboolean
read_container (DdcXref *xref, guint id)
{
  DdcPdfCursor cursor;
  g_autoptr (GHashTable) head = find_container (xref, id, &cursor);
  g_autoptr (GByteArray) data = head != NULL ? unpack_at (xref, head, &cursor) : NULL;
  if (data != NULL && !xref->is_encrypted)
    check_index (xref, id, head, data);
  return data != NULL && (!xref->is_encrypted || has_plain_length (xref, head));
}

void
ddc_xref_check_container (DdcXref *xref, guint id, GBytes *raw)
{
  DdcPdfCursor cursor;
  g_autoptr (GHashTable) head = find_container (xref, id, &cursor);
  g_autoptr (GByteArray) data = head != NULL ? unpack (xref, head, raw) : NULL;
  if (data != NULL)
    check_index (xref, id, head, data);
  else
    xref->is_irregular = TRUE;
}

/* Only the object streams that a reader can be led to. */
static gboolean
read_containers (DdcXref *xref)
{
  g_autoptr (GHashTable) seen = g_hash_table_new (NULL, NULL);
  for (guint i = 0; i < xref->entries->len; i++)
    {
      const DdcXrefEntry *entry = &g_array_index (xref->entries, DdcXrefEntry, i);
      if (entry->type != DDC_XREF_PACKED || !ddc_xref_is_live (xref, i))
        continue;
      if (entry->place > G_MAXINT)
        return FALSE;
      guint id = (guint)entry->place;
      if (!g_hash_table_add (seen, GUINT_TO_POINTER (id)) || ddc_xref_find (xref, id) == NULL)
        continue;
      g_array_append_val (xref->containers, id);
      if (!read_container (xref, id))
        return FALSE;
    }
  return TRUE;
}

static int
compare_entries (gconstpointer a, gconstpointer b)
{
  guint first = ((const DdcXrefEntry *)a)->id, second = ((const DdcXrefEntry *)b)->id;
  return (first > second) - (first < second);
}

DdcXref *
ddc_xref_new (const char *data, gsize size)
{
  DdcXref *xref = g_new0 (DdcXref, 1);
  xref->file = ddc_pdf_from_header (data, size);
  xref->entries = g_array_new (FALSE, FALSE, sizeof (DdcXrefEntry));
  xref->containers = g_array_new (FALSE, FALSE, sizeof (guint));
  xref->limit = (guint)MIN (UNPACKED_BASE + (guint64)size * UNPACKED_RATIO, UNPACKED_LIMIT);

  gboolean read = read_sections (xref);
  g_array_sort (xref->entries, compare_entries); /* stable */
  xref->is_complete = read && read_containers (xref);
  return xref;
}

void
ddc_xref_free (DdcXref *xref)
{
  g_array_unref (xref->entries);
  g_array_unref (xref->containers);
  g_clear_pointer (&xref->trailer, g_hash_table_unref);
  g_free (xref);
}
