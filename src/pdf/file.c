#include "pdf/file.h"

#include "base/error.h"
#include "base/i18n.h"
#include "pdf/stream.h"

#include <math.h>
#include <sys/mman.h>
#include <unistd.h>

/* Viewers look this far for the header, and this far back for the pointer to the cross-references.
 */
#define SEARCH_WINDOW 1024
/* The system maps from 64 KiB to 2 MiB around each place that is read. */
#define MAPPED_AROUND (512u << 10)
#define TOUCHED_LIMIT (8u << 20)

gboolean
ddc_pdf_recognise (DdcContent *file)
{
  g_autoptr (GBytes) head = ddc_content_read (file, 0, SEARCH_WINDOW, NULL);
  gsize size = 0;
  const guint8 *data = head != NULL ? g_bytes_get_data (head, &size) : NULL;
  return data != NULL && memmem (data, size, "%PDF-", 5) != NULL;
}

/* The size without padding or a web page that something appended after the last "%%EOF". */
static gsize
size_without_rubbish (const char *data, gsize size)
{
  if (size <= SEARCH_WINDOW || memmem (data + size - SEARCH_WINDOW, SEARCH_WINDOW, "startxref", 9))
    return size;
  for (gsize end = size; end >= 6; end--)
    {
      if (memcmp (data + end - 5, "%%EOF", 5) == 0)
        return end;
      if (memcmp (data + end - 6, "stream", 6) == 0 || memcmp (data + end - 6, "endobj", 6) == 0)
        break;
    }
  return size;
}

void
ddc_pdf_note_read (DdcPdf *pdf, gsize size)
{
  pdf->touched += size + MAPPED_AROUND;
  if (!pdf->is_mapped || pdf->touched < TOUCHED_LIMIT)
    return;
  pdf->touched = 0;
  gsize mapped = 0;
  const char *data = g_bytes_get_data (pdf->bytes, &mapped);
  gsize before = GPOINTER_TO_SIZE (data) % (gsize)getpagesize ();
  if (mapped > TOUCHED_LIMIT)
    madvise (GSIZE_TO_POINTER (GPOINTER_TO_SIZE (data) - before), before + mapped, MADV_DONTNEED);
}

gboolean
ddc_pdf_has_unsound_object (DdcPdf *pdf, guint64 *budget)
{
  const DdcXref *xref = pdf->xref;
  for (guint i = 0; i < xref->entries->len; i++)
    {
      const DdcXrefEntry *entry = &g_array_index (xref->entries, DdcXrefEntry, i);
      if (entry->type != DDC_XREF_STORED || !ddc_xref_is_live (xref, i))
        continue;
      DdcPdfCursor cursor = ddc_xref_cursor (xref, entry->place);
      guint id = 0, generation = 0;
      if (!ddc_pdf_take_label (&cursor, "obj", &id, &generation) || id != entry->id
          || generation != entry->detail
          || (budget != NULL && !ddc_xref_take_resolved (xref, cursor, budget)))
        return TRUE;
      ddc_pdf_note_read (pdf, 0);
    }
  return FALSE;
}

static gboolean
check_unpacked_size (const DdcXref *xref, GError **error)
{
  return xref->unpacked <= xref->limit
         || ddc_fail (error, DDC_ERROR_INPUT, _ ("Data in the PDF unpacks to more than %u MiB."),
                      xref->limit >> 20);
}

static gboolean
check_encrypted_containers (DdcPdf *pdf, GError **error)
{
  DdcXref *xref = pdf->xref;
  for (guint i = 0; xref->is_complete && xref->is_encrypted && i < xref->containers->len; i++)
    {
      guint id = g_array_index (xref->containers, guint, i);
      g_autoptr (GBytes) raw =
        ddc_pdf_stream_raw (pdf, qpdf_get_object_by_id (pdf->qpdf, (int)id, 0), error);
      if (raw == NULL)
        return FALSE;
      ddc_xref_check_container (xref, id, raw);
    }
  return check_unpacked_size (xref, error);
}

static gboolean
read_structure (DdcPdf *pdf, const char *data, gsize size, GError **error)
{
  const DdcXref *xref = pdf->xref = ddc_xref_new (data, size);
  if (!check_unpacked_size (xref, error))
    return FALSE;
  gboolean has_packed = xref->is_complete && xref->containers->len > 0;
  pdf->forbids_repair = has_packed && ddc_pdf_has_unsound_object (pdf, NULL);

  pdf->qpdf = qpdf_init ();
  qpdf_silence_errors (pdf->qpdf);
  qpdf_set_suppress_warnings (pdf->qpdf, QPDF_TRUE);
  qpdf_set_ignore_xref_streams (pdf->qpdf, !xref->is_complete);
  qpdf_set_attempt_recovery (pdf->qpdf, !has_packed);
  qpdf_read_memory (pdf->qpdf, "PDF", data, size, NULL);
  if (!ddc_pdf_check (pdf, error))
    return FALSE;
  qpdf_set_attempt_recovery (pdf->qpdf, !pdf->forbids_repair);
  if (!check_encrypted_containers (pdf, error))
    return FALSE;
  pdf->root = qpdf_get_root (pdf->qpdf);
  return ddc_pdf_check (pdf, error);
}

DdcPdf *
ddc_pdf_open (DdcContent *file, GError **error)
{
  g_autoptr (DdcPdf) pdf = g_new0 (DdcPdf, 1);
  pdf->bytes = ddc_content_map (file);
  pdf->is_mapped = pdf->bytes != NULL;
  if (!pdf->is_mapped && (pdf->bytes = ddc_content_bytes (file, error)) == NULL)
    return NULL;

  gsize whole = 0;
  const char *data = g_bytes_get_data (pdf->bytes, &whole);
  gsize size = size_without_rubbish (data, whole);
  pdf->had_rubbish = size < whole;
  pdf->content = pdf->had_rubbish ? ddc_content_new_range (file, 0, size) : ddc_content_ref (file);
  return read_structure (pdf, size > 0 ? data : "", size, error) ? g_steal_pointer (&pdf) : NULL;
}

void
ddc_pdf_free (DdcPdf *pdf)
{
  if (pdf->qpdf != NULL)
    {
      /* qpdf prints an error that nobody has fetched. */
      ddc_pdf_check (pdf, NULL);
      qpdf_cleanup (&pdf->qpdf);
    }
  g_clear_pointer (&pdf->xref, ddc_xref_free);
  g_clear_pointer (&pdf->content, ddc_content_unref);
  g_clear_pointer (&pdf->bytes, g_bytes_unref);
  g_free (pdf);
}

gboolean
ddc_pdf_check (DdcPdf *pdf, GError **error)
{
  if (!qpdf_has_error (pdf->qpdf))
    return TRUE;
  qpdf_error fault = qpdf_get_error (pdf->qpdf);
  if (qpdf_get_error_code (pdf->qpdf, fault) == qpdf_e_password)
    return ddc_fail (error, DDC_ERROR_UNSUPPORTED, _ ("The PDF needs a password to open."));
  g_autofree char *detail = ddc_text_printable (qpdf_get_error_message_detail (pdf->qpdf, fault));
  return ddc_fail (error, DDC_ERROR_INPUT, _ ("The PDF is damaged (%s)."), detail);
}

/* Whether a warning of qpdf is about a slip that leaves only one way to read the structure.
 * Whatever is not known to be harmless is not. */
static gboolean
is_harmless (const char *warning)
{
  static const char *const slips[] = {
    "reported number of objects",         "object has offset 0",
    "stream keyword followed by",         "extraneous whitespace",
    "accepting invalid xref table entry",
  };
  for (gsize i = 0; i < G_N_ELEMENTS (slips); i++)
    if (g_str_has_prefix (warning, slips[i]))
      return TRUE;

  /* Some writers list a resource twice, under a numbered name. No key of the structure has digits.
   */
  static const char twice[] = "dictionary has duplicated key /";
  if (!g_str_has_prefix (warning, twice))
    return FALSE;
  const char *key = warning + strlen (twice);
  return strcspn (key, "0123456789") < strcspn (key, ";");
}

char *
ddc_pdf_take_damage (DdcPdf *pdf)
{
  char *damage = NULL;
  while (qpdf_more_warnings (pdf->qpdf))
    {
      const char *detail = qpdf_get_error_message_detail (pdf->qpdf, qpdf_next_warning (pdf->qpdf));
      if (damage == NULL && !is_harmless (detail))
        damage = ddc_text_printable (detail);
    }
  return damage;
}

qpdf_oh
ddc_pdf_begin_handles (DdcPdf *pdf)
{
  return qpdf_oh_new_null (pdf->qpdf);
}

/* qpdf numbers its handles in order. */
void
ddc_pdf_end_handles (DdcPdf *pdf, qpdf_oh first)
{
  for (qpdf_oh handle = qpdf_oh_new_null (pdf->qpdf); handle >= first; handle--)
    qpdf_oh_release (pdf->qpdf, handle);
}

gboolean
ddc_pdf_is (DdcPdf *pdf, qpdf_oh object, enum qpdf_object_type_e type)
{
  return object != 0 && qpdf_oh_get_type_code (pdf->qpdf, object) == type;
}

static qpdf_oh
unless_null (DdcPdf *pdf, qpdf_oh object)
{
  if (!qpdf_oh_is_null (pdf->qpdf, object))
    return object;
  guint id = pdf->is_watched ? ddc_pdf_id (pdf, object) : 0;
  pdf->missed_object |= id != 0 && ddc_xref_find (pdf->xref, id) != NULL;
  qpdf_oh_release (pdf->qpdf, object);
  return 0;
}

qpdf_oh
ddc_pdf_get (DdcPdf *pdf, qpdf_oh object, const char *key)
{
  if (ddc_pdf_is (pdf, object, ot_dictionary))
    return pdf->is_watched || qpdf_oh_has_key (pdf->qpdf, object, key)
             ? unless_null (pdf, qpdf_oh_get_key (pdf->qpdf, object, key))
             : 0;
  if (!ddc_pdf_is (pdf, object, ot_stream))
    return 0;
  qpdf_oh dictionary = qpdf_oh_get_dict (pdf->qpdf, object);
  qpdf_oh value = ddc_pdf_get (pdf, dictionary, key);
  qpdf_oh_release (pdf->qpdf, dictionary);
  return value;
}

qpdf_oh
ddc_pdf_get_inherited (DdcPdf *pdf, qpdf_oh object, const char *key)
{
  for (guint depth = 0; object != 0 && depth <= DDC_PDF_DEPTH_LIMIT; depth++)
    {
      qpdf_oh value = ddc_pdf_get (pdf, object, key);
      if (value != 0)
        return value;
      object = ddc_pdf_get (pdf, object, "/Parent");
    }
  return 0;
}

GStrv
ddc_pdf_keys (DdcPdf *pdf, qpdf_oh dictionary)
{
  g_autoptr (GStrvBuilder) keys = g_strv_builder_new ();
  if (ddc_pdf_is (pdf, dictionary, ot_dictionary))
    {
      qpdf_oh_begin_dict_key_iter (pdf->qpdf, dictionary);
      while (qpdf_oh_dict_more_keys (pdf->qpdf))
        g_strv_builder_add (keys, qpdf_oh_dict_next_key (pdf->qpdf));
    }
  return g_strv_builder_end (keys);
}

guint
ddc_pdf_length (DdcPdf *pdf, qpdf_oh array)
{
  return ddc_pdf_is (pdf, array, ot_array) ? (guint)qpdf_oh_get_array_n_items (pdf->qpdf, array)
                                           : 0;
}

qpdf_oh
ddc_pdf_item (DdcPdf *pdf, qpdf_oh array, guint index)
{
  if (index >= ddc_pdf_length (pdf, array))
    return 0;
  return unless_null (pdf, qpdf_oh_get_array_item (pdf->qpdf, array, (int)index));
}

gboolean
ddc_pdf_is_name (DdcPdf *pdf, qpdf_oh object, const char *name)
{
  return object != 0 && qpdf_oh_is_name_and_equals (pdf->qpdf, object, name);
}

gboolean
ddc_pdf_is_true (DdcPdf *pdf, qpdf_oh object)
{
  return ddc_pdf_is (pdf, object, ot_boolean) && qpdf_oh_get_bool_value (pdf->qpdf, object);
}

guint
ddc_pdf_id (DdcPdf *pdf, qpdf_oh object)
{
  return object != 0 ? (guint)qpdf_oh_get_object_id (pdf->qpdf, object) : 0;
}

double
ddc_pdf_number (DdcPdf *pdf, qpdf_oh object, double fallback)
{
  if (ddc_pdf_is (pdf, object, ot_integer))
    return (double)qpdf_oh_get_int_value (pdf->qpdf, object);
  if (!ddc_pdf_is (pdf, object, ot_real))
    return fallback;
  /* qpdf's own conversion follows the locale, whose decimal point may be a comma. */
  double value = g_ascii_strtod (qpdf_oh_get_real_value (pdf->qpdf, object), NULL);
  return isfinite (value) ? value : fallback;
}

guint
ddc_pdf_unsigned (DdcPdf *pdf, qpdf_oh object)
{
  double value = ddc_pdf_number (pdf, object, 0);
  return value >= 0 && value <= G_MAXUINT ? (guint)value : 0;
}

gboolean
ddc_pdf_numbers (DdcPdf *pdf, qpdf_oh array, double *numbers, guint count)
{
  for (guint i = 0; i < count; i++)
    {
      qpdf_oh item = ddc_pdf_item (pdf, array, i);
      numbers[i] = ddc_pdf_number (pdf, item, NAN);
      qpdf_oh_release (pdf->qpdf, item);
      if (isnan (numbers[i]))
        return FALSE;
    }
  return TRUE;
}

GBytes *
ddc_pdf_string (DdcPdf *pdf, qpdf_oh object)
{
  if (!ddc_pdf_is (pdf, object, ot_string))
    return NULL;
  size_t size = 0;
  const char *data = qpdf_oh_get_binary_string_value (pdf->qpdf, object, &size);
  return g_bytes_new (data, size);
}

char *
ddc_pdf_text (DdcPdf *pdf, qpdf_oh object)
{
  if (ddc_pdf_is (pdf, object, ot_name))
    return g_utf8_make_valid (qpdf_oh_get_name (pdf->qpdf, object) + 1, -1);
  if (!ddc_pdf_is (pdf, object, ot_string))
    return NULL;
  size_t size = 0;
  const char *data = qpdf_oh_get_binary_utf8_value (pdf->qpdf, object, &size);
  while (size > 0 && data[size - 1] == '\0')
    size--;
  return g_utf8_make_valid (data, (gssize)size);
}

typedef struct
{
  DdcPdf *pdf;
  GArray *pages;
  GHashTable *seen; /* numbers of the inner nodes */
  guint limit;
} PageWalk;

static gboolean
walk_pages (PageWalk *walk, qpdf_oh node, guint depth, GError **error)
{
  DdcPdf *pdf = walk->pdf;
  if (!ddc_pdf_is (pdf, node, ot_dictionary))
    return ddc_fail (error, DDC_ERROR_INPUT, _ ("The PDF is damaged: a page is missing."));

  ddc_pdf_note_read (pdf, 0);
  qpdf_oh kids = ddc_pdf_get (pdf, node, "/Kids");
  if (kids == 0)
    {
      if (walk->pages->len == walk->limit)
        return ddc_fail (error, DDC_ERROR_UNSUPPORTED, _ ("The document has more than %u pages."),
                         walk->limit);
      g_array_append_val (walk->pages, node);
      return TRUE;
    }

  guint id = ddc_pdf_id (pdf, kids) != 0 ? ddc_pdf_id (pdf, kids) : ddc_pdf_id (pdf, node);
  if (depth >= DDC_PDF_DEPTH_LIMIT
      || (id != 0 && !g_hash_table_add (walk->seen, GUINT_TO_POINTER (id))))
    return ddc_fail (error, DDC_ERROR_INPUT,
                     _ ("The PDF is damaged: its list of pages loops or is nested too deeply."));
  for (guint i = 0, count = ddc_pdf_length (pdf, kids); i < count; i++)
    if (!walk_pages (walk, ddc_pdf_item (pdf, kids, i), depth + 1, error))
      return FALSE;
  return TRUE;
}

GArray *
ddc_pdf_list_pages (DdcPdf *pdf, guint limit, GError **error)
{
  g_autoptr (GArray) pages = g_array_new (FALSE, FALSE, sizeof (qpdf_oh));
  g_autoptr (GHashTable) seen = g_hash_table_new (NULL, NULL);
  PageWalk walk = { pdf, pages, seen, limit };
  if (!walk_pages (&walk, ddc_pdf_get (pdf, pdf->root, "/Pages"), 0, error))
    return NULL;
  return g_steal_pointer (&pages);
}
