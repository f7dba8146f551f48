#include "pdf/ambiguity.h"

#define LINEARIZATION_WINDOW (64 << 10)

/* Where the table for the first page starts, if viewers take the file for linearized; else NULL. */
static const char *
find_linearized_table (const DdcXref *xref, guint64 *length)
{
  DdcPdfCursor cursor = xref->file;
  guint id = 0, generation = 0;
  gboolean repeats = FALSE;
  cursor.end = cursor.at + MIN (cursor.end - cursor.at, LINEARIZATION_WINDOW);
  g_autoptr (GHashTable) first = ddc_pdf_take_label (&cursor, "obj", &id, &generation)
                                   ? ddc_pdf_take_dictionary (&cursor, &repeats)
                                   : NULL;
  if (first == NULL || !g_hash_table_contains (first, "/Linearized"))
    return NULL;
  if (repeats || !ddc_pdf_entry_number (first, "/L", length))
    *length = (guint64)(xref->file.end - xref->file.at);
  ddc_pdf_take_word (&cursor, "endobj");
  ddc_pdf_skip (&cursor);
  return cursor.at;
}

/* While a linearized file has its stated length, some viewers ignore its "startxref". */
static gboolean
has_two_beginnings (const DdcPdf *pdf, guint64 longest)
{
  const DdcXref *xref = pdf->xref;
  guint64 length = 0;
  const char *table = find_linearized_table (xref, &length);
  DdcPdfCursor start = ddc_xref_cursor (xref, xref->start);
  ddc_pdf_skip (&start);
  return table != NULL && table != start.at && length >= (guint64)(xref->file.end - xref->file.at)
         && length <= longest;
}

gboolean
ddc_pdf_has_rival_table (const DdcPdf *pdf)
{
  return has_two_beginnings (pdf, g_bytes_get_size (pdf->bytes));
}

/* Whether viewers may differ in choosing between two definitions of one object. Some ignore
 * generations, and some whatever lies beyond /Size. */
static gboolean
are_rivals (const DdcXref *xref, const DdcXrefEntry *newer, const DdcXrefEntry *older)
{
  if (newer->type == older->type && newer->place == older->place && newer->detail == older->detail)
    return FALSE;
  return newer->section == older->section
         || ddc_xref_generation (newer) != ddc_xref_generation (older) || newer->id >= xref->size;
}

/* The standard makes a dangling reference null, but Poppler misses the object. Packed objects are
 * checked as the cross-references are read. */
static gboolean
would_miss_object (DdcPdf *pdf)
{
  const DdcXref *xref = pdf->xref;
  guint64 budget = 2 * (guint64)g_bytes_get_size (pdf->bytes);
  g_autoptr (GList) values = g_hash_table_get_values (xref->trailer);
  for (const GList *link = values; link != NULL; link = link->next)
    if (!ddc_xref_take_resolved (xref, *(const DdcPdfCursor *)link->data, &budget))
      return TRUE;
  return ddc_pdf_has_unsound_object (pdf, &budget);
}

gboolean
ddc_pdf_is_ambiguous (DdcPdf *pdf)
{
  const DdcXref *xref = pdf->xref;
  if (!xref->is_complete || xref->is_irregular || xref->has_odd_coding || pdf->missed_object
      || has_two_beginnings (pdf, G_MAXUINT64))
    return TRUE;

  const DdcXrefEntry *newer = NULL;
  for (guint i = 0; i < xref->entries->len; i++)
    {
      const DdcXrefEntry *entry = &g_array_index (xref->entries, DdcXrefEntry, i);
      if (entry->type == DDC_XREF_FREE)
        continue;
      if (newer != NULL && newer->id == entry->id && are_rivals (xref, newer, entry))
        return TRUE;
      newer = entry;
    }
  /* A viewer that misses an object rebuilds the table from whatever looks like objects. */
  return would_miss_object (pdf);
}

gboolean
ddc_pdf_is_updated (const DdcPdf *pdf)
{
  guint64 length = 0;
  return pdf->xref->n_sections > (find_linearized_table (pdf->xref, &length) != NULL ? 2 : 1);
}
