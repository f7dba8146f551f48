#include "pdf/revision.h"

#include "pdf/cursor.h"
#include "pdf/stream.h"

#define ENDING_WINDOW 2048
#define TABLE_LIMIT (64u << 20)
#define ROW_SIZE 20

typedef enum
{
  ENTRY_FREE,
  ENTRY_STORED,
  ENTRY_PACKED,
} EntryType;

typedef struct
{
  guint64 type;
  guint64 place;  /* an offset, or the number of an object stream */
  guint64 detail; /* a generation, or an index in that stream */
} Entry;

struct DdcPdfAudit
{
  gboolean plain;
  gboolean relocates;  /* objects may have moved that ENTRIES does not list */
  GHashTable *entries; /* object number -> Entry */
  guint count;         /* of objects, as the trailer claims */
};

typedef struct
{
  DdcPdfAudit *audit;
  DdcPdf *older, *newer;
  const char *base;     /* what offsets count from */
  guint64 start, end;   /* of the update */
  GHashTable *contents; /* number of an object stream -> GArray of the numbers in it */
} Reader;

/* Stricter than pdf/cursor.h: a plain update has no comments between these tokens. */
static void
skip_space (DdcPdfCursor *cursor)
{
  while (cursor->at < cursor->end && ddc_pdf_is_space (*cursor->at))
    cursor->at++;
}

static gboolean
take_word (DdcPdfCursor *cursor, const char *word)
{
  gsize size = strlen (word);
  skip_space (cursor);
  if ((gsize)(cursor->end - cursor->at) < size || memcmp (cursor->at, word, size) != 0)
    return FALSE;
  cursor->at += size;
  return TRUE;
}

static gboolean
take_number (DdcPdfCursor *cursor, guint64 *number)
{
  skip_space (cursor);
  const char *first = cursor->at;
  for (*number = 0; cursor->at < cursor->end && g_ascii_isdigit (*cursor->at); cursor->at++)
    {
      if (*number > G_MAXINT64 / 16)
        return FALSE;
      *number = *number * 10 + (guint64)(*cursor->at - '0');
    }
  return cursor->at > first;
}

static gboolean
take_header (DdcPdfCursor *cursor, guint64 *id, guint64 *generation)
{
  return take_number (cursor, id) && take_number (cursor, generation) && take_word (cursor, "obj")
         && *id <= G_MAXINT && *generation <= G_MAXUINT16;
}

static const char *
find_word (const DdcPdfCursor *cursor, const char *word)
{
  return memmem (cursor->at, (gsize)(cursor->end - cursor->at), word, strlen (word));
}

/* Moves past the next "startxref START %%EOF". */
static gboolean
take_ending (DdcPdfCursor *cursor, guint64 *start)
{
  while ((cursor->at = find_word (cursor, "startxref")) != NULL)
    if (take_word (cursor, "startxref") && take_number (cursor, start)
        && take_word (cursor, "%%EOF"))
      return TRUE;
  return FALSE;
}

gsize
ddc_pdf_next_end (GBytes *file, gsize offset)
{
  gsize size = 0;
  const char *data = g_bytes_get_data (file, &size);
  DdcPdfCursor cursor = { data + offset, data + size };
  guint64 start = 0;
  return take_ending (&cursor, &start) ? ddc_pdf_skip_blank (file, (gsize)(cursor.at - data)) : 0;
}

gsize
ddc_pdf_skip_blank (GBytes *file, gsize offset)
{
  gsize size = 0;
  const char *data = g_bytes_get_data (file, &size);
  DdcPdfCursor cursor = { data + offset, data + size };
  skip_space (&cursor);
  return (gsize)(cursor.at - data);
}

/* The endings of a linearized file's first part and of an attached PDF point at nothing. */
guint
ddc_pdf_count_revisions (const DdcPdf *pdf, gsize size)
{
  const char *data = g_bytes_get_data (pdf->bytes, NULL);
  gsize shift = ddc_pdf_header_offset (pdf);
  DdcPdfCursor cursor = { data, data + size };
  guint64 start = 0, id = 0, generation = 0;
  guint count = 0;
  while (take_ending (&cursor, &start))
    {
      DdcPdfCursor table = { data + MIN (shift + start, size), cursor.end };
      count += take_word (&table, "xref") || take_header (&table, &id, &generation) ? 1 : 0;
    }
  return MAX (count, 1);
}

guint64
ddc_pdf_start_of_xref (const DdcPdf *pdf)
{
  const char *data = g_bytes_get_data (pdf->bytes, NULL);
  const char *end = data + ddc_content_size (pdf->content);
  guint64 start = 0;
  for (const char *at = end; at > data && end - at < ENDING_WINDOW;)
    {
      DdcPdfCursor cursor = { --at, end };
      if (*at == 's' && take_word (&cursor, "startxref") && take_number (&cursor, &start))
        return start;
    }
  return 0;
}

gsize
ddc_pdf_header_offset (const DdcPdf *pdf)
{
  gsize size = 0;
  const char *data = g_bytes_get_data (pdf->bytes, &size);
  return (gsize)(ddc_pdf_from_header (data, size).at - data);
}

static DdcPdfCursor
cursor_at (const Reader *reader, guint64 offset)
{
  return (DdcPdfCursor){ reader->base + MIN (offset, reader->end), reader->base + reader->end };
}

static gboolean
add_entry (Reader *reader, guint64 id, const Entry *entry)
{
  if (id > G_MAXINT || entry->type > ENTRY_PACKED)
    return FALSE;
  const Entry *known = g_hash_table_lookup (reader->audit->entries, GSIZE_TO_POINTER (id));
  if (known == NULL && id != 0)
    g_hash_table_insert (reader->audit->entries, GSIZE_TO_POINTER (id),
                         g_memdup2 (entry, sizeof *entry));
  return id == 0 ? entry->type == ENTRY_FREE
                 : known == NULL || memcmp (known, entry, sizeof *entry) == 0;
}

/* Some viewers find a row by its position and some by parsing, so each must have its 20 bytes. */
static gboolean
read_rows (Reader *reader, DdcPdfCursor *cursor, guint64 first, guint64 count)
{
  skip_space (cursor);
  if (count > (guint64)(cursor->end - cursor->at) / ROW_SIZE)
    return FALSE;
  for (guint64 i = 0; i < count; i++, cursor->at += ROW_SIZE)
    {
      const char *text = cursor->at;
      DdcPdfCursor row = { text, text + ROW_SIZE };
      Entry entry = { text[17] == 'n' ? ENTRY_STORED : ENTRY_FREE };
      if (!take_number (&row, &entry.place) || row.at != text + 10
          || !take_number (&row, &entry.detail) || row.at != text + 16
          || (text[17] != 'n' && text[17] != 'f') || !ddc_pdf_is_space (text[16])
          || !ddc_pdf_is_space (text[18]) || !ddc_pdf_is_space (text[19])
          || !add_entry (reader, first + i, &entry))
        return FALSE;
    }
  return TRUE;
}

static gboolean
read_table (Reader *reader, DdcPdfCursor *cursor)
{
  guint64 first = 0, count = 0;
  while (!take_word (cursor, "trailer"))
    if (!take_number (cursor, &first) || !take_number (cursor, &count)
        || !read_rows (reader, cursor, first, count))
      return FALSE;
  return TRUE;
}

static guint64
take_field (const guint8 **data, guint width, guint64 fallback)
{
  guint64 value = width == 0 ? fallback : 0;
  for (guint i = 0; i < width; i++)
    value = value << 8 | *(*data)++;
  return value;
}

static gboolean
read_packed_rows (Reader *reader, qpdf_oh stream)
{
  DdcPdf *pdf = reader->newer;
  qpdf_oh widths = ddc_pdf_get (pdf, stream, "/W"), index = ddc_pdf_get (pdf, stream, "/Index");
  g_autoptr (GByteArray) rows = g_byte_array_new ();
  guint width[3];
  for (guint i = 0; i < G_N_ELEMENTS (width); i++)
    if ((width[i] = ddc_pdf_unsigned (pdf, ddc_pdf_item (pdf, widths, i))) > sizeof (guint64))
      return FALSE;
  if (width[1] == 0 || ddc_pdf_length (pdf, widths) != G_N_ELEMENTS (width)
      || !ddc_pdf_stream_append (pdf, stream, rows, TABLE_LIMIT, NULL))
    return FALSE;

  const guint8 *at = rows->data;
  guint left = rows->len / (width[0] + width[1] + width[2]);
  for (guint i = 0; i < (index != 0 ? ddc_pdf_length (pdf, index) : 1); i += 2)
    {
      guint64 first = ddc_pdf_unsigned (pdf, ddc_pdf_item (pdf, index, i));
      guint count = ddc_pdf_unsigned (pdf, index != 0 ? ddc_pdf_item (pdf, index, i + 1)
                                                      : ddc_pdf_get (pdf, stream, "/Size"));
      if (count > left)
        return FALSE;
      left -= count;
      for (guint j = 0; j < count; j++)
        {
          Entry entry = { take_field (&at, width[0], ENTRY_STORED) };
          entry.place = take_field (&at, width[1], 0);
          entry.detail = take_field (&at, width[2], 0);
          if (!add_entry (reader, first + j, &entry))
            return FALSE;
        }
    }
  return TRUE;
}

static gboolean
read_stream (Reader *reader, guint64 offset)
{
  DdcPdfCursor cursor = cursor_at (reader, offset);
  guint64 id = 0, generation = 0;
  if (!take_header (&cursor, &id, &generation))
    return FALSE;
  qpdf_oh stream = qpdf_get_object_by_id (reader->newer->qpdf, (int)id, (int)generation);
  if (!ddc_pdf_is (reader->newer, stream, ot_stream) || !read_packed_rows (reader, stream))
    return FALSE;
  const Entry own = { ENTRY_STORED, offset, generation };
  return add_entry (reader, id, &own);
}

static guint64
trailer_number (DdcPdf *pdf, const char *key)
{
  double number = ddc_pdf_number (pdf, ddc_pdf_get (pdf, qpdf_get_trailer (pdf->qpdf), key), 0);
  return number > 0 && number < (double)G_MAXINT64 ? (guint64)number : 0;
}

guint
ddc_pdf_claimed_count (DdcPdf *pdf)
{
  return (guint)MIN (trailer_number (pdf, "/Size"), G_MAXINT);
}

static gboolean
read_entries (Reader *reader)
{
  guint64 offset = ddc_pdf_start_of_xref (reader->newer);
  guint64 hybrid = trailer_number (reader->newer, "/XRefStm");
  DdcPdfCursor cursor = cursor_at (reader, offset);
  if (offset < reader->start
      || trailer_number (reader->newer, "/Prev") != ddc_pdf_start_of_xref (reader->older))
    return FALSE;
  if (!take_word (&cursor, "xref"))
    return hybrid == 0 && read_stream (reader, offset);

  /* Some writers copy this entry from the earlier trailer. */
  reader->audit->relocates = hybrid != 0 && hybrid < reader->start;
  return read_table (reader, &cursor)
         && (hybrid == 0
             || (hybrid >= reader->start ? read_stream (reader, hybrid)
                                         : hybrid == trailer_number (reader->older, "/XRefStm")));
}

/* The numbers in an object stream, or NULL unless each is there once and they lie in order. */
static GArray *
list_packed (DdcPdf *pdf, qpdf_oh stream)
{
  g_autoptr (GByteArray) data = g_byte_array_new ();
  if (!ddc_pdf_is (pdf, stream, ot_stream)
      || !ddc_pdf_stream_append (pdf, stream, data, TABLE_LIMIT, NULL) || data->len == 0)
    return NULL;

  g_autoptr (GArray) ids = g_array_new (FALSE, FALSE, sizeof (guint64));
  g_autoptr (GHashTable) seen = g_hash_table_new (NULL, NULL);
  guint first = ddc_pdf_unsigned (pdf, ddc_pdf_get (pdf, stream, "/First"));
  DdcPdfCursor cursor = { (const char *)data->data,
                          (const char *)data->data + MIN (first, data->len) };
  guint64 id = 0, offset = 0, least = 0;
  for (guint left = ddc_pdf_unsigned (pdf, ddc_pdf_get (pdf, stream, "/N")); left > 0; left--)
    {
      if (!take_number (&cursor, &id) || !take_number (&cursor, &offset) || offset < least
          || !g_hash_table_add (seen, GSIZE_TO_POINTER (id)))
        return NULL;
      least = offset + 1;
      g_array_append_val (ids, id);
    }
  return g_steal_pointer (&ids);
}

/* Some viewers find a packed object by its number and some by its index. */
static gboolean
is_packed_as_listed (Reader *reader, guint64 id, const Entry *entry)
{
  DdcPdf *pdf = reader->newer;
  GArray *ids = g_hash_table_lookup (reader->contents, GSIZE_TO_POINTER (entry->place));
  if (ids == NULL && entry->place <= G_MAXINT
      && (ids = list_packed (pdf, qpdf_get_object_by_id (pdf->qpdf, (int)entry->place, 0))) != NULL)
    g_hash_table_insert (reader->contents, GSIZE_TO_POINTER (entry->place), ids);
  return ids != NULL && entry->detail < ids->len
         && g_array_index (ids, guint64, entry->detail) == id;
}

/* Some viewers ignore generations, and would take a new object for the one that an old reference
 * names in vain. Only a freed number may come back, under the generation that was kept for it. */
static gboolean
has_due_generation (const DdcXref *older, guint64 id, guint64 generation)
{
  const DdcXrefEntry *known = generation != 0 ? ddc_xref_newest (older, (guint)id) : NULL;
  return generation == 0 || (known != NULL && ddc_xref_generation (known) == generation);
}

static gboolean
is_stored_as_listed (Reader *reader, guint64 id, const Entry *entry)
{
  DdcPdfCursor cursor = cursor_at (reader, entry->place);
  guint64 found = 0, generation = 0;
  if (!take_header (&cursor, &found, &generation) || found != id || generation != entry->detail
      || !has_due_generation (reader->older->xref, id, generation))
    return FALSE;

  /* A new object stream under an old number would change objects that the update does not list. */
  DdcPdf *older = reader->older;
  qpdf_oh former = qpdf_get_object_by_id (older->qpdf, (int)id, 0);
  qpdf_oh present = qpdf_get_object_by_id (reader->newer->qpdf, (int)id, (int)generation);
  return entry->place < reader->start || ddc_pdf_get (older, former, "/First") == 0
         || !ddc_pdf_is (older, former, ot_stream)
         || !ddc_pdf_is (reader->newer, present, ot_stream);
}

static const char *
skip_back (const char *at, const char *limit, gboolean digits)
{
  while (at > limit && (digits ? g_ascii_isdigit (at[-1]) : ddc_pdf_is_space (at[-1])))
    at--;
  return at;
}

/* A viewer that repairs a file takes every "N G obj" for an object, even inside a stream. */
static guint
count_headers (const Reader *reader)
{
  const char *limit = reader->base + reader->start;
  DdcPdfCursor cursor = cursor_at (reader, reader->start);
  guint count = 0;
  for (; (cursor.at = find_word (&cursor, "obj")) != NULL; cursor.at += strlen ("obj"))
    {
      const char *generation_end = skip_back (cursor.at, limit, FALSE);
      const char *generation = skip_back (generation_end, limit, TRUE);
      const char *id_end = skip_back (generation, limit, FALSE);
      if (generation < generation_end && skip_back (id_end, limit, TRUE) < id_end)
        count++;
    }
  return count;
}

static gboolean
check_objects (Reader *reader)
{
  qpdf_data qpdf = reader->newer->qpdf;
  GHashTableIter iter;
  gpointer key = NULL, value = NULL;
  guint stored = 0;
  g_hash_table_iter_init (&iter, reader->audit->entries);
  while (g_hash_table_iter_next (&iter, &key, &value))
    {
      const Entry *entry = value;
      gsize id = GPOINTER_TO_SIZE (key);
      if (entry->type == ENTRY_FREE)
        continue;
      gboolean packed = entry->type == ENTRY_PACKED;
      if (packed ? !is_packed_as_listed (reader, id, entry)
                 : !is_stored_as_listed (reader, id, entry))
        return FALSE;
      stored += !packed && entry->place >= reader->start ? 1 : 0;
      qpdf_oh_get_type_code (
        qpdf, qpdf_get_object_by_id (qpdf, (int)id, packed ? 0 : (int)entry->detail));
    }
  return stored == count_headers (reader) && !qpdf_more_warnings (qpdf)
         && ddc_pdf_check (reader->newer, NULL);
}

static gboolean
starts_properly (const Reader *reader)
{
  DdcPdfCursor cursor = cursor_at (reader, reader->start);
  guint64 id = 0, generation = 0;
  ddc_pdf_skip (&cursor);
  return take_word (&cursor, "xref") || take_header (&cursor, &id, &generation);
}

DdcPdfAudit *
ddc_pdf_audit_new (DdcPdf *older, DdcPdf *newer)
{
  DdcPdfAudit *audit = g_new0 (DdcPdfAudit, 1);
  audit->entries = g_hash_table_new_full (NULL, NULL, NULL, g_free);
  audit->count = ddc_pdf_claimed_count (newer);

  gsize shift = ddc_pdf_header_offset (older);
  gsize start = g_bytes_get_size (older->bytes), end = g_bytes_get_size (newer->bytes);
  g_autoptr (GHashTable) contents =
    g_hash_table_new_full (NULL, NULL, NULL, (GDestroyNotify)g_array_unref);
  g_autofree char *damage = ddc_pdf_take_damage (newer);
  Reader reader = { .audit = audit,
                    .older = older,
                    .newer = newer,
                    .base = (const char *)g_bytes_get_data (newer->bytes, NULL) + shift,
                    .start = start - shift,
                    .end = end - shift,
                    .contents = contents };
  audit->plain = damage == NULL && !newer->xref->has_odd_coding
                 && ddc_pdf_next_end (newer->bytes, start) == end && starts_properly (&reader)
                 && read_entries (&reader) && check_objects (&reader);
  return audit;
}

void
ddc_pdf_audit_free (DdcPdfAudit *audit)
{
  g_hash_table_unref (audit->entries);
  g_free (audit);
}

gboolean
ddc_pdf_audit_is_plain (const DdcPdfAudit *audit)
{
  return audit->plain;
}

gboolean
ddc_pdf_audit_keeps (const DdcPdfAudit *audit, guint id)
{
  return audit->plain && !audit->relocates
         && !g_hash_table_contains (audit->entries, GUINT_TO_POINTER (id));
}

gboolean
ddc_pdf_audit_hides (const DdcPdfAudit *audit, guint id, guint generation)
{
  const Entry *entry = g_hash_table_lookup (audit->entries, GUINT_TO_POINTER (id));
  if (id >= audit->count && entry != NULL)
    return TRUE;
  return entry != NULL
         && (entry->type == ENTRY_FREE
             || generation != (entry->type == ENTRY_PACKED ? 0 : entry->detail));
}
