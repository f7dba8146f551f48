#include "pades/field.h"

#include "base/bytes.h"
#include "base/error.h"
#include "base/i18n.h"
#include "pades/history.h"
#include "pades/mark.h"
#include "pdf/syntax.h"

#define SIGNATURES_EXIST_AND_APPEND_ONLY 3u

void
ddc_pades_declare (DdcPdfUpdate *update, guint level)
{
  DdcPdf *pdf = ddc_pdf_update_file (update);
  qpdf_oh extensions = ddc_pdf_copy_dictionary (pdf, ddc_pdf_get (pdf, pdf->root, "/Extensions"));
  qpdf_oh declared = ddc_pdf_get (pdf, ddc_pdf_get (pdf, extensions, "/ESIC"), "/ExtensionLevel");
  if (ddc_pdf_unsigned (pdf, declared) >= level)
    return;
  g_autofree char *text = g_strdup_printf ("<</BaseVersion/1.7/ExtensionLevel %u>>", level);
  qpdf_oh_replace_key (pdf->qpdf, extensions, "/ESIC", qpdf_oh_parse (pdf->qpdf, text));
  ddc_pdf_update_set (update, pdf->root, "/Extensions", extensions);
}

static qpdf_oh
new_dictionary (DdcPdf *pdf, const DdcNewField *field)
{
  g_autoptr (GString) text = g_string_new ("<</Filter/Adobe.PPKLite");
  if (field->is_stamp)
    g_string_append (text, "/Type/DocTimeStamp/SubFilter/" DDC_SUB_FILTER_STAMP);
  else
    ddc_pdf_append_date (g_string_append (text, "/Type/Sig/SubFilter/" DDC_SUB_FILTER_CADES "/M"),
                         field->time);
  if (field->reason != NULL)
    ddc_pdf_append_text (g_string_append (text, "/Reason"), field->reason);
  if (field->location != NULL)
    ddc_pdf_append_text (g_string_append (text, "/Location"), field->location);
  g_string_append (text, ">>");
  return qpdf_make_indirect_object (pdf->qpdf, qpdf_oh_parse (pdf->qpdf, text->str));
}

static char *
choose_name (const DdcForm *form, const char *stem)
{
  g_autoptr (GHashTable) taken = g_hash_table_new (g_str_hash, g_str_equal);
  for (guint i = 0; i < form->fields->len; i++)
    g_hash_table_add (taken, ((const DdcField *)form->fields->pdata[i])->name);
  for (guint number = 1;; number++)
    {
      g_autofree char *name = g_strdup_printf ("%s%u", stem, number);
      if (!g_hash_table_contains (taken, name))
        return g_steal_pointer (&name);
    }
}

/* Lists and the form are copied, as other objects may share them. */
static void
enlist (DdcPdfUpdate *update, qpdf_oh page, qpdf_oh widget)
{
  DdcPdf *pdf = ddc_pdf_update_file (update);
  qpdf_oh annotations = ddc_pdf_copy_array (pdf, ddc_pdf_get (pdf, page, "/Annots"));
  qpdf_oh_append_item (pdf->qpdf, annotations, widget);
  ddc_pdf_update_set (update, page, "/Annots", annotations);

  qpdf_oh form = ddc_pdf_copy_dictionary (pdf, ddc_pdf_get (pdf, pdf->root, "/AcroForm"));
  qpdf_oh fields = ddc_pdf_copy_array (pdf, ddc_pdf_get (pdf, form, "/Fields"));
  qpdf_oh_append_item (pdf->qpdf, fields, widget);
  qpdf_oh_replace_key (pdf->qpdf, form, "/Fields", fields);
  qpdf_oh_replace_key (pdf->qpdf, form, "/SigFlags",
                       qpdf_oh_new_integer (pdf->qpdf, SIGNATURES_EXIST_AND_APPEND_ONLY));
  ddc_pdf_update_set (update, pdf->root, "/AcroForm", form);
}

static gboolean
add_field (DdcPdfUpdate *update, const DdcForm *form, const DdcNewField *field, DdcPdfPages *mark,
           GError **error)
{
  DdcPdf *pdf = form->pdf;
  qpdf_oh page = form->pages == NULL || form->pages->len == 0
                   ? 0
                   : g_array_index (form->pages, qpdf_oh, form->pages->len - 1);
  if (ddc_pdf_id (pdf, page) == 0 || ddc_pdf_id (pdf, pdf->root) == 0)
    return ddc_fail (error, DDC_ERROR_INPUT, "%s", _ ("The PDF is damaged: a page is missing."));

  g_autofree char *name = choose_name (form, field->is_stamp ? "TimeStamp" : "Signature");
  qpdf_oh dictionary = new_dictionary (pdf, field);
  /* The flags are Print and Locked. */
  qpdf_oh widget = qpdf_make_indirect_object (
    pdf->qpdf,
    qpdf_oh_parse (pdf->qpdf, "<</Type/Annot/Subtype/Widget/FT/Sig/F 132/Rect[0 0 0 0]>>"));
  qpdf_oh_replace_key (pdf->qpdf, widget, "/T", qpdf_oh_new_string (pdf->qpdf, name));
  qpdf_oh_replace_key (pdf->qpdf, widget, "/V", dictionary);
  qpdf_oh_replace_key (pdf->qpdf, widget, "/P", page);
  if (mark != NULL && !ddc_mark_draw (pdf, page, widget, mark, error))
    return FALSE;

  enlist (update, page, widget);
  ddc_pades_declare (update, field->is_stamp ? 1 : 2);
  ddc_pdf_update_reserve (update, dictionary, field->room);
  return TRUE;
}

static DdcContent *
join (DdcContent *first, GBytes *second)
{
  g_autoptr (DdcContent) content = ddc_content_new (second);
  g_autoptr (GPtrArray) parts = g_ptr_array_new ();
  g_ptr_array_add (parts, first);
  g_ptr_array_add (parts, content);
  return ddc_content_new_joined (parts);
}

/* Takes HEAD and REST over. */
static DdcHole *
hole_new (DdcContent *head, gsize room, GBytes *rest)
{
  DdcHole *hole = g_new (DdcHole, 1);
  *hole = (DdcHole){ head, room, rest, join (head, rest) };
  return hole;
}

DdcHole *
ddc_hole_add (DdcPdfUpdate *update, DdcContent *file, const DdcNewField *field, GError **error)
{
  g_autoptr (DdcPdfPages) mark = NULL;
  if (field->mark != NULL && (mark = ddc_pdf_pages_new_from_bytes (field->mark, error)) == NULL)
    return NULL;

  g_autoptr (DdcForm) form = ddc_form_new (ddc_pdf_update_file (update));
  gboolean added = add_field (update, form, field, mark, error);
  form->pdf = NULL; /* it stays the update's */
  gsize start = 0;
  g_autoptr (GBytes) tail = added ? ddc_pdf_update_finish (update, &start, error) : NULL;
  if (tail == NULL)
    return NULL;

  gsize after = start + 2 * field->room + 2;
  g_autoptr (GBytes) before = g_bytes_new_from_bytes (tail, 0, start);
  return hole_new (join (file, before), field->room,
                   g_bytes_new_from_bytes (tail, after, g_bytes_get_size (tail) - after));
}

DdcHole *
ddc_hole_reopen (DdcContent *file, GBytes **contents, GError **error)
{
  guint64 size = ddc_content_size (file);
  g_autoptr (DdcHistory) history = ddc_history_new (file, size, error);
  if (history == NULL)
    return NULL;
  const DdcEntry *entry = history->entries->len > 0 ? history->entries->pdata[0] : NULL;
  if (entry == NULL || entry->revision == DDC_NO_REVISION)
    {
      ddc_fail (error, DDC_ERROR_INPUT, "%s", _ ("The file holds no signature."));
      return NULL;
    }

  const DdcRange *range = &entry->range;
  GBytes *rest = ddc_content_read (file, range->after, size - range->after, error);
  if (rest == NULL)
    return NULL;
  *contents = g_bytes_ref (entry->contents);
  return hole_new (ddc_content_new_range (file, 0, range->hole),
                   (range->after - range->hole - 2) / 2, rest);
}

DdcContent *
ddc_hole_fill (const DdcHole *hole, GBytes *value)
{
  g_assert (g_bytes_get_size (value) <= hole->room);
  g_autofree char *hex = ddc_bytes_to_hex (value);
  g_autofree char *zeros = g_strnfill (2 * hole->room - strlen (hex), '0');
  GString *text = g_string_new (NULL);
  g_string_printf (text, "<%s%s>", hex, zeros);
  g_string_append_len (text, g_bytes_get_data (hole->rest, NULL),
                       (gssize)g_bytes_get_size (hole->rest));
  g_autoptr (GBytes) tail = g_string_free_to_bytes (text);

  /* Without room for a temporary file, the pieces serve as they are. */
  DdcContent *file = ddc_pdf_append (hole->head, tail, NULL);
  return file != NULL ? file : join (hole->head, tail);
}

void
ddc_hole_free (DdcHole *hole)
{
  ddc_content_unref (hole->head);
  ddc_content_unref (hole->covered);
  g_bytes_unref (hole->rest);
  g_free (hole);
}
