#include "pades/history.h"

#include "base/bytes.h"
#include "base/error.h"
#include "base/i18n.h"
#include "pdf/ambiguity.h"
#include "pdf/ink.h"
#include "pdf/revision.h"
#include "pdf/syntax.h"
#include "pki/cms.h"

/* Beyond this many, revisions are no longer told apart, and so are not explained. */
#define REVISION_LIMIT (4 * DDC_SIGNATURE_COUNT_LIMIT)
#define SCAN_CHUNK (1u << 20)
#define SCAN_OVERLAP 256
#define RANGE_KEY "/ByteRange"
#define CONTENTS_KEY "/Contents"

static void
entry_free (DdcEntry *entry)
{
  g_free (entry->field);
  g_free (entry->sub_filter);
  g_free (entry->reason);
  g_free (entry->location);
  g_free (entry->contact);
  g_bytes_unref (entry->contents);
  ddc_content_unref (entry->covered);
  ddc_evidence_unref (entry->stored);
  g_free (entry);
}

void
ddc_history_free (DdcHistory *history)
{
  g_clear_pointer (&history->last, ddc_form_free);
  g_ptr_array_unref (history->entries);
  g_array_unref (history->steps);
  ddc_dss_free (history->dss);
  g_free (history);
}

static gboolean
has_byte (DdcContent *file, guint64 offset, guint8 expected)
{
  g_autoptr (GBytes) byte = ddc_content_read (file, offset, 1, NULL);
  return byte != NULL && g_bytes_get_size (byte) == 1 && *ddc_bytes_data (byte) == expected;
}

/* The end of the ByteRange that TEXT, found at OFFSET, starts with; 0 unless it fits the file. */
static gsize
end_of_range (DdcContent *file, guint64 offset, const char *text)
{
  guint64 n[4], size = ddc_content_size (file);
  char *at = strchr (text, '[');
  for (gsize i = 0; at != NULL && i < G_N_ELEMENTS (n); i++)
    if (*at == '\0' || (n[i] = g_ascii_strtoull (at + 1, &at, 10)) > size)
      return 0;
  return at != NULL && n[0] == 0 && n[1] < n[2] && offset < n[2] + n[3] && n[2] + n[3] <= size
             && has_byte (file, n[1], '<') && has_byte (file, n[2] - 1, '>')
           ? n[2] + n[3]
           : 0;
}

/* Finds signatures in the bytes, as a later revision may have taken them off the list of fields. */
static void
scan_ends (DdcContent *file, GArray *ends)
{
  for (guint64 offset = 0; offset < ddc_content_size (file); offset += SCAN_CHUNK)
    {
      g_autoptr (GBytes) chunk = ddc_content_read (file, offset, SCAN_CHUNK + SCAN_OVERLAP, NULL);
      gsize size = 0;
      const char *data = chunk != NULL ? g_bytes_get_data (chunk, &size) : "";
      for (const char *at = data;
           ends->len < REVISION_LIMIT
           && (at = memmem (at, size - (gsize)(at - data), RANGE_KEY, strlen (RANGE_KEY))) != NULL;
           at++)
        {
          gsize position = (gsize)(at - data);
          g_autofree char *text = g_strndup (at, MIN (SCAN_OVERLAP, size - position));
          gsize end = end_of_range (file, offset + position, text);
          if (end != 0)
            g_array_append_val (ends, end);
        }
    }
}

gboolean
ddc_history_exists (DdcContent *file, const DdcForm *last, gsize ignored)
{
  for (guint i = 0; last != NULL && i < last->fields->len; i++)
    if (((const DdcField *)last->fields->pdata[i])->value != 0)
      return TRUE;
  g_autoptr (GArray) ends = g_array_new (FALSE, FALSE, sizeof (gsize));
  scan_ends (file, ends);
  for (guint i = 0; i < ends->len; i++)
    if (g_array_index (ends, gsize, i) != ignored)
      return TRUE;
  return FALSE;
}

/* 11.3.3: the bytes left out must be the value of /Contents and nothing else. */
static GBytes *
read_hole (DdcPdf *pdf, const DdcField *field, const DdcRange *range)
{
  const char *data = g_bytes_get_data (pdf->bytes, NULL);
  const char *key_end = data + range->hole;
  while (key_end > data && g_ascii_isspace (key_end[-1]))
    key_end--;
  if ((gsize)(key_end - data) < strlen (CONTENTS_KEY)
      || memcmp (key_end - strlen (CONTENTS_KEY), CONTENTS_KEY, strlen (CONTENTS_KEY)) != 0
      || data[range->hole] != '<' || data[range->after - 1] != '>'
      || range->after - range->hole > 2 * DDC_SIGNATURE_SIZE_LIMIT)
    return NULL;

  g_autoptr (GString) hex = g_string_new (NULL);
  for (gsize i = range->hole + 1; i + 1 < range->after; i++)
    if (g_ascii_isxdigit (data[i]))
      g_string_append_c (hex, data[i]);
    else if (!g_ascii_isspace (data[i]))
      return NULL;
  if (hex->len % 2 != 0)
    g_string_append_c (hex, '0');

  /* qpdf decrypts the /Contents of a document time stamp, which is never encrypted. */
  g_autoptr (GBytes) stored = ddc_bytes_from_hex (hex->str);
  g_autoptr (GBytes) parsed = ddc_pdf_string (pdf, ddc_pdf_get (pdf, field->value, CONTENTS_KEY));
  return stored != NULL && parsed != NULL
             && (qpdf_is_encrypted (pdf->qpdf) || g_bytes_equal (stored, parsed))
           ? g_steal_pointer (&stored)
           : NULL;
}

/* Whatever the ByteRange names, if its parts lie in order inside the file. */
static DdcContent *
read_covered (DdcContent *file, DdcPdf *pdf, const DdcField *field)
{
  qpdf_oh array = ddc_pdf_get (pdf, field->value, RANGE_KEY);
  g_autoptr (GPtrArray) parts = g_ptr_array_new_with_free_func ((GDestroyNotify)ddc_content_unref);
  double reached = 0;
  for (guint i = 0, count = ddc_pdf_length (pdf, array); i < count; i += 2)
    {
      double start = ddc_pdf_number (pdf, ddc_pdf_item (pdf, array, i), -1);
      double size = ddc_pdf_number (pdf, ddc_pdf_item (pdf, array, i + 1), -1);
      if (start < reached || size < 0 || start + size > (double)ddc_content_size (file))
        return NULL;
      g_ptr_array_add (parts, ddc_content_new_range (file, (guint64)start, (guint64)size));
      reached = start + size;
    }
  return parts->len > 0 ? ddc_content_new_joined (parts) : NULL;
}

static char *
text_of (DdcPdf *pdf, const DdcField *field, const char *key)
{
  char *text = ddc_pdf_text (pdf, ddc_pdf_get (pdf, field->value, key));
  if (text != NULL && *text == '\0')
    g_clear_pointer (&text, g_free);
  return text;
}

/* Takes CONTENTS over. */
static DdcEntry *
add_entry (DdcHistory *history, DdcContent *file, DdcPdf *pdf, const DdcField *field,
           GBytes *contents)
{
  g_autofree char *date = text_of (pdf, field, "/M");
  DdcEntry *entry = g_new (DdcEntry, 1);
  *entry = (DdcEntry){
    .is_stamp = ddc_field_is_stamp (pdf, field),
    .field = g_strdup (field->name),
    .sub_filter = text_of (pdf, field, "/SubFilter"),
    .reason = text_of (pdf, field, "/Reason"),
    .location = text_of (pdf, field, "/Location"),
    .contact = text_of (pdf, field, "/ContactInfo"),
    .time = ddc_pdf_parse_date (date),
    .has_certificate = ddc_pdf_get (pdf, field->value, "/Cert") != 0,
    .contents = contents != NULL ? contents : g_bytes_new ("", 0),
    .covered = read_covered (file, pdf, field),
    .revision = DDC_NO_REVISION,
  };
  g_ptr_array_add (history->entries, entry);
  return entry;
}

static DdcEntry *
find_entry (const DdcHistory *history, const DdcRange *range)
{
  for (guint i = 0; i < history->entries->len; i++)
    {
      DdcEntry *entry = history->entries->pdata[i];
      if (entry->revision != DDC_NO_REVISION && memcmp (&entry->range, range, sizeof *range) == 0)
        return entry;
    }
  return NULL;
}

/* Takes from FORM, the present revision, the signatures that reach its end. */
static void
visit (DdcHistory *history, DdcContent *file, const DdcForm *form)
{
  DdcPdf *pdf = form->pdf;
  ddc_dss_read (history->dss, pdf);
  for (guint i = 0; i < form->fields->len && history->entries->len <= REVISION_LIMIT; i++)
    {
      const DdcField *field = form->fields->pdata[i];
      DdcRange range = { 0 };
      GBytes *contents = NULL;
      if (!ddc_field_range (pdf, field, &range)
          || ddc_pdf_skip_blank (pdf->bytes, range.end) != g_bytes_get_size (pdf->bytes)
          || find_entry (history, &range) != NULL
          || (contents = read_hole (pdf, field, &range)) == NULL)
        continue;

      DdcEntry *entry = add_entry (history, file, pdf, field, contents);
      entry->revision = history->steps->len;
      entry->id = ddc_pdf_id (pdf, field->value);
      entry->range = range;
      entry->permit = ddc_form_permit (form);
      entry->removed = TRUE;
      if (entry->is_stamp)
        ddc_evidence_merge (entry->stored = ddc_evidence_new (), history->dss->evidence);
    }
}

static void
match_last (DdcHistory *history, DdcContent *file)
{
  DdcPdf *pdf = history->last->pdf;
  const GPtrArray *fields = history->last->fields;
  for (guint i = 0; i < fields->len && history->entries->len <= REVISION_LIMIT; i++)
    {
      const DdcField *field = fields->pdata[i];
      DdcRange range = { 0 };
      DdcEntry *entry = ddc_field_range (pdf, field, &range) ? find_entry (history, &range) : NULL;
      if (entry != NULL && entry->id == ddc_pdf_id (pdf, field->value))
        entry->removed = FALSE;
      else if (field->value != 0)
        add_entry (history, file, pdf, field,
                   ddc_pdf_string (pdf, ddc_pdf_get (pdf, field->value, CONTENTS_KEY)));
    }
}

static int
compare_sizes (gconstpointer a, gconstpointer b)
{
  gsize first = *(const gsize *)a, second = *(const gsize *)b;
  return (first > second) - (first < second);
}

/* Where signatures and the file end, with the white space that follows, in order. */
static GArray *
find_ends (const DdcHistory *history, DdcContent *file, gsize since)
{
  DdcPdf *pdf = history->last->pdf;
  GArray *ends = g_array_new (FALSE, FALSE, sizeof (gsize));
  gsize size = g_bytes_get_size (pdf->bytes);
  scan_ends (file, ends);
  for (guint i = 0; i < history->last->fields->len && ends->len < 2 * REVISION_LIMIT; i++)
    {
      DdcRange range = { 0 };
      if (ddc_field_range (pdf, history->last->fields->pdata[i], &range))
        g_array_append_val (ends, range.end);
    }
  g_array_append_val (ends, size);
  if (since != 0)
    g_array_append_val (ends, since);

  for (guint i = 0; i < ends->len; i++)
    g_array_index (ends, gsize, i) =
      ddc_pdf_skip_blank (pdf->bytes, MAX (g_array_index (ends, gsize, i), since));
  g_array_sort (ends, compare_sizes);
  return ends;
}

/* Goes on to the revision of SIZE bytes. FORM stays as it is if that does not open. */
static void
advance (DdcHistory *history, DdcContent *file, gsize size, gboolean is_first, DdcForm **form)
{
  g_autoptr (DdcContent) revision = ddc_content_new_range (file, 0, size);
  DdcPdf *pdf = ddc_pdf_open (revision, NULL);
  DdcChanges changes = { DDC_CHANGE_UNEXPLAINED };
  if (pdf != NULL)
    {
      g_autoptr (DdcForm) older = *form;
      *form = older != NULL ? ddc_changes_find (older, pdf, &history->budget, &changes)
                            : ddc_form_new (pdf);
    }
  /* Writers leave too small a count in between; only the last one decides what viewers find. */
  guint count = pdf != NULL ? ddc_pdf_claimed_count (pdf) : 0;
  if (size == ddc_content_size (file) && count <= changes.highest && count < history->count)
    changes.kinds |= DDC_CHANGE_UNEXPLAINED;
  history->count = MAX (history->count, count);
  if (!is_first)
    g_array_append_val (history->steps, changes);
  if (pdf != NULL)
    visit (history, file, *form);
}

static void
walk (DdcHistory *history, DdcContent *file, gsize since)
{
  g_autoptr (GArray) ends = find_ends (history, file, since);
  g_autoptr (DdcForm) form = NULL;
  gsize size = history->start = g_array_index (ends, gsize, 0);
  advance (history, file, size, TRUE, &form);
  for (guint i = 1; i < ends->len; i++)
    for (gsize end = g_array_index (ends, gsize, i); size < end;)
      {
        gsize next = ddc_pdf_next_end (history->last->pdf->bytes, size);
        size = next != 0 && next < end && history->steps->len < REVISION_LIMIT ? next : end;
        advance (history, file, size, FALSE, &form);
      }
}

DdcHistory *
ddc_history_new (DdcContent *file, gsize since, GError **error)
{
  g_autoptr (DdcHistory) history = g_new (DdcHistory, 1);
  *history = (DdcHistory){ ddc_form_open (file, error),
                           g_ptr_array_new_with_free_func ((GDestroyNotify)entry_free), 0,
                           g_array_new (FALSE, FALSE, sizeof (DdcChanges)), ddc_dss_new () };
  if (history->last == NULL)
    return NULL;
  history->budget = DDC_INK_FILE_BUDGET;
  history->has_rival_table = ddc_pdf_has_rival_table (history->last->pdf);
  walk (history, file, since);
  match_last (history, file);

  guint signatures = 0;
  for (guint i = 0; i < history->entries->len; i++)
    signatures += ((const DdcEntry *)history->entries->pdata[i])->is_stamp ? 0 : 1;
  if (signatures <= DDC_SIGNATURE_COUNT_LIMIT && history->entries->len <= REVISION_LIMIT)
    return g_steal_pointer (&history);
  ddc_fail (error, DDC_ERROR_INPUT, _ ("A file can hold no more than %d signatures."),
            DDC_SIGNATURE_COUNT_LIMIT);
  return NULL;
}

DdcChanges
ddc_history_changes (const DdcHistory *history, guint from, guint to)
{
  DdcChanges changes = { history->has_rival_table ? DDC_CHANGE_UNEXPLAINED : 0 };
  for (guint i = from; i < to; i++)
    ddc_changes_merge (&changes, &g_array_index (history->steps, DdcChanges, i));
  return changes;
}
