#include "pdf/copier.h"

#include "base/i18n.h"
#include "pdf/stream.h"
#include "pdf/syntax.h"

struct DdcPdfCopier
{
  DdcPdfPages *source;
  DdcPdf *pdf;
  DdcPdfWriter *writer;
  GHashTable *numbers; /* the source's object numbers -> ours */
  GArray *pending;     /* of Pending: objects that have a number but are not yet written */
  guint *forms;        /* by page; 0 until it is copied */
};

typedef struct
{
  qpdf_oh object;
  guint id;
} Pending;

static const char *const active_types[] = {
  "/Action", "/Annot", "/Catalog", "/EmbeddedFile", "/Filespec", "/Page", "/Pages", NULL,
};

/* Entries of a stream that lead outside the file or draw nothing. Other dictionaries cannot be
 * filtered by key, because in resources the keys are the author's own names. */
static const char *const dropped_from_streams[] = {
  "/AA",
  "/AF",
  "/F",
  "/FDecodeParms",
  "/FFilter",
  "/Length",
  "/Metadata",
  "/OPI",
  "/PS",
  "/PTEX.InfoDict",
  "/Ref",
  "/StructParent",
  "/StructParents",
  "/PieceInfo",
  NULL,
};

DdcPdfCopier *
ddc_pdf_copier_new (DdcPdfPages *source, DdcPdfWriter *writer)
{
  DdcPdfCopier *copier = g_new0 (DdcPdfCopier, 1);
  copier->source = ddc_pdf_pages_ref (source);
  copier->pdf = source->pdf;
  copier->writer = writer;
  copier->numbers = g_hash_table_new (NULL, NULL);
  copier->pending = g_array_new (FALSE, FALSE, sizeof (Pending));
  copier->forms = g_new0 (guint, source->pages->len);
  return copier;
}

void
ddc_pdf_copier_free (DdcPdfCopier *copier)
{
  ddc_pdf_pages_unref (copier->source);
  g_hash_table_unref (copier->numbers);
  g_array_unref (copier->pending);
  g_free (copier->forms);
  g_free (copier);
}

static gboolean
has_name_among (DdcPdf *pdf, qpdf_oh object, const char *key, const char *const *names)
{
  qpdf_oh value = ddc_pdf_get (pdf, object, key);
  gboolean found = ddc_pdf_is (pdf, value, ot_name)
                   && g_strv_contains (names, qpdf_oh_get_name (pdf->qpdf, value));
  qpdf_oh_release (pdf->qpdf, value);
  return found;
}

static gboolean
is_active (DdcPdf *pdf, qpdf_oh dictionary, const char *const *keys)
{
  static const char *const actions[] = { "/GoToE",      "/GoToR",  "/ImportData",
                                         "/JavaScript", "/Launch", "/Rendition",
                                         "/SubmitForm", "/URI",    NULL };
  static const char *const postscript[] = { "/PS", NULL };
  return (g_strv_contains (keys, "/Type")
          && has_name_among (pdf, dictionary, "/Type", active_types))
         || (g_strv_contains (keys, "/S") && has_name_among (pdf, dictionary, "/S", actions))
         || (g_strv_contains (keys, "/Subtype")
             && has_name_among (pdf, dictionary, "/Subtype", postscript))
         || (g_strv_contains (keys, "/EF")
             && ddc_pdf_is (pdf, ddc_pdf_get (pdf, ddc_pdf_get (pdf, dictionary, "/EF"), "/F"),
                            ot_stream));
}

static guint
number_of (DdcPdfCopier *copier, qpdf_oh object)
{
  gpointer key = GUINT_TO_POINTER (ddc_pdf_id (copier->pdf, object));
  guint id = GPOINTER_TO_UINT (g_hash_table_lookup (copier->numbers, key));
  if (id == 0)
    {
      id = ddc_pdf_writer_reserve (copier->writer);
      Pending pending = { qpdf_oh_new_object (copier->pdf->qpdf, object), id };
      g_hash_table_insert (copier->numbers, key, GUINT_TO_POINTER (id));
      g_array_append_val (copier->pending, pending);
    }
  return id;
}

static void append_direct (DdcPdfCopier *copier, qpdf_oh value, GString *out);

static void
append_value (DdcPdfCopier *copier, qpdf_oh value, GString *out)
{
  if (value == 0)
    g_string_append (out, "null ");
  else if (ddc_pdf_id (copier->pdf, value) != 0)
    ddc_pdf_append_reference (out, number_of (copier, value));
  else
    append_direct (copier, value, out);
}

static void
append_entry (DdcPdfCopier *copier, qpdf_oh dictionary, const char *key, GString *out)
{
  qpdf_oh value = ddc_pdf_get (copier->pdf, dictionary, key);
  if (value == 0)
    return;
  ddc_pdf_append_name (out, key + 1);
  append_value (copier, value, out);
  qpdf_oh_release (copier->pdf->qpdf, value);
}

static void
append_dictionary (DdcPdfCopier *copier, qpdf_oh dictionary, GString *out)
{
  g_auto (GStrv) keys = ddc_pdf_keys (copier->pdf, dictionary);
  if (is_active (copier->pdf, dictionary, (const char *const *)keys))
    {
      g_string_append (out, "null ");
      return;
    }
  g_string_append (out, "<<");
  for (char **key = keys; *key != NULL; key++)
    append_entry (copier, dictionary, *key, out);
  g_string_append (out, ">>");
}

static void
append_direct (DdcPdfCopier *copier, qpdf_oh value, GString *out)
{
  DdcPdf *pdf = copier->pdf;
  if (ddc_pdf_is (pdf, value, ot_dictionary))
    {
      append_dictionary (copier, value, out);
      return;
    }

  /* Most arrays, such as a font's widths, hold neither references nor dictionaries. */
  gboolean is_array = ddc_pdf_is (pdf, value, ot_array);
  const char *text = qpdf_oh_unparse_resolved (pdf->qpdf, value);
  if (!is_array || (strstr (text, " R") == NULL && strstr (text, "<<") == NULL))
    {
      g_string_append (out, *text != '\0' ? text : "null");
      g_string_append_c (out, ' ');
      return;
    }
  g_string_append_c (out, '[');
  for (guint i = 0, count = ddc_pdf_length (pdf, value); i < count; i++)
    {
      qpdf_oh item = ddc_pdf_item (pdf, value, i);
      append_value (copier, item, out);
      qpdf_oh_release (pdf->qpdf, item);
    }
  g_string_append_c (out, ']');
}

static void
write_stream (DdcPdfCopier *copier, guint id, const GString *entries, qpdf_oh stream)
{
  GError *error = NULL;
  g_autoptr (DdcContent) data = ddc_pdf_stream_stored (copier->pdf, stream, &error);
  if (data == NULL)
    {
      g_prefix_error (&error, "%s ", _ ("A page cannot be copied; make the card without pages."));
      ddc_pdf_writer_fail (copier->writer, error);
      return;
    }
  ddc_pdf_writer_content (copier->writer, id, entries->str, data);
}

static void
write_object (DdcPdfCopier *copier, const Pending *pending)
{
  DdcPdf *pdf = copier->pdf;
  g_autoptr (GString) out = g_string_new (NULL);
  if (!ddc_pdf_is (pdf, pending->object, ot_stream))
    {
      append_direct (copier, pending->object, out);
      ddc_pdf_writer_object (copier->writer, pending->id, out);
      return;
    }

  qpdf_oh dictionary = qpdf_oh_get_dict (pdf->qpdf, pending->object);
  g_auto (GStrv) keys = ddc_pdf_keys (pdf, dictionary);
  if (is_active (pdf, dictionary, (const char *const *)keys))
    ddc_pdf_writer_object (copier->writer, pending->id, g_string_append (out, "null"));
  else
    {
      for (char **key = keys; *key != NULL; key++)
        if (!g_strv_contains (dropped_from_streams, *key))
          append_entry (copier, dictionary, *key, out);
      write_stream (copier, pending->id, out, pending->object);
    }
  qpdf_oh_release (pdf->qpdf, dictionary);
}

static void
write_pending (DdcPdfCopier *copier)
{
  while (copier->pending->len > 0)
    {
      Pending pending = g_array_index (copier->pending, Pending, copier->pending->len - 1);
      g_array_set_size (copier->pending, copier->pending->len - 1);
      write_object (copier, &pending);
      qpdf_oh_release (copier->pdf->qpdf, pending.object);
    }
}

guint
ddc_pdf_copier_page (DdcPdfCopier *copier, guint index)
{
  index = g_array_index (copier->source->pages, DdcPdfPage, index).twin;
  if (copier->forms[index] != 0)
    return copier->forms[index];
  guint id = copier->forms[index] = ddc_pdf_writer_reserve (copier->writer);

  const DdcPdfPage *page = &g_array_index (copier->source->pages, DdcPdfPage, index);
  const DdcPdfRect *box = &page->box;
  g_autoptr (GString) entries = g_string_new ("/Type/XObject/Subtype/Form/BBox[");
  ddc_pdf_append_numbers (entries, (double[]){ box->left, box->bottom, box->right, box->top }, 4);
  g_string_append (entries, "]/Resources ");
  if (page->resources != 0)
    append_value (copier, page->resources, entries);
  else
    g_string_append (entries, "<<>>");
  if (page->group != 0)
    append_value (copier, page->group, g_string_append (entries, "/Group "));

  if (page->stream != 0)
    {
      append_entry (copier, page->stream, "/Filter", entries);
      append_entry (copier, page->stream, "/DecodeParms", entries);
      write_stream (copier, id, entries, page->stream);
    }
  else if (page->joined != NULL)
    ddc_pdf_writer_stream (copier->writer, id,
                           g_string_append (entries, "/Filter/FlateDecode")->str,
                           g_bytes_get_data (page->joined, NULL), g_bytes_get_size (page->joined));
  else
    ddc_pdf_writer_stream (copier->writer, id, entries->str, NULL, 0);
  write_pending (copier);
  return id;
}

guint
ddc_pdf_copier_object (DdcPdfCopier *copier, qpdf_oh object)
{
  guint id = number_of (copier, object);
  write_pending (copier);
  return id;
}

void
ddc_pdf_copier_value (DdcPdfCopier *copier, qpdf_oh value, GString *out)
{
  append_value (copier, value, out);
  write_pending (copier);
}
