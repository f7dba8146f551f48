#include "pades/embedded.h"

#include "base/i18n.h"
#include "pdf/attachments.h"
#include "pdf/stream.h"
#include "xades/xades.h"

#define HEAD_SIZE 1024
/* For all of a file's attachments together. */
#define UNPACKED_LIMIT (8 * DDC_XADES_SIZE_LIMIT)

typedef struct
{
  DdcPdf *pdf;
  GPtrArray *files; /* of DdcPdfEmbedded, or NULL */
  GPtrArray *signatures, *problems;
  guint64 unpacked;
} Search;

static DdcContent *
extract (Search *search, const DdcPdfEmbedded *file)
{
  if (file->stream == 0 || search->unpacked > UNPACKED_LIMIT)
    return NULL;
  DdcContent *content =
    ddc_pdf_stream_extract (search->pdf, file->stream, DDC_XADES_SIZE_LIMIT, NULL);
  search->unpacked += content != NULL ? ddc_content_size (content) : DDC_XADES_SIZE_LIMIT;
  return content;
}

/* A detached signature may cover another attachment, if only one has that name. */
static DdcContent *
find_attachment (const char *name, gpointer user_data)
{
  Search *search = user_data;
  const DdcPdfEmbedded *found = NULL;
  for (guint i = 0; search->files != NULL && i < search->files->len; i++)
    {
      const DdcPdfEmbedded *file = search->files->pdata[i];
      if (!g_ptr_array_find_with_equal_func (file->names, name, g_str_equal, NULL))
        continue;
      if (found != NULL)
        return NULL;
      found = file;
    }
  return found != NULL ? extract (search, found) : NULL;
}

static void
read_xml (Search *search, GBytes *xml, const char *name)
{
  const DdcXadesSources sources = { .find = find_attachment, .find_data = search };
  g_autoptr (GError) error = NULL;
  GPtrArray *found = ddc_xades_read_embedded (xml, name, &sources, &error);
  g_autofree char *shown = ddc_text_printable (name);
  if (found != NULL)
    g_ptr_array_extend_and_steal (search->signatures, found);
  else
    g_ptr_array_add (search->problems,
                     g_strdup_printf (_ ("The signed XML “%s” in the PDF cannot be read. %s"),
                                      shown, error->message));
}

/* The form is one stream, or names and streams in turn that make one document together. */
static void
read_form (Search *search)
{
  DdcPdf *pdf = search->pdf;
  qpdf_oh form = ddc_pdf_get (pdf, ddc_pdf_get (pdf, pdf->root, "/AcroForm"), "/XFA");
  g_autoptr (GByteArray) xml = g_byte_array_new ();
  for (guint i = 0, count = MAX (ddc_pdf_length (pdf, form), 1); i < count; i++)
    {
      qpdf_oh part = ddc_pdf_is (pdf, form, ot_array) ? ddc_pdf_item (pdf, form, i) : form;
      if (ddc_pdf_is (pdf, part, ot_stream)
          && !ddc_pdf_stream_append (pdf, part, xml, DDC_XADES_SIZE_LIMIT, NULL))
        return;
    }
  g_autoptr (GBytes) bytes = g_byte_array_free_to_bytes (g_steal_pointer (&xml));
  if (g_bytes_get_size (bytes) > 0)
    read_xml (search, bytes, "XFA");
}

GPtrArray *
ddc_embedded_read (DdcPdf *pdf, GPtrArray *problems)
{
  g_autoptr (GPtrArray) files = ddc_pdf_list_embedded (pdf, NULL);
  Search search = { pdf, files, ddc_signature_array_new (), problems };
  read_form (&search);
  for (guint i = 0; files != NULL && i < files->len; i++)
    {
      const DdcPdfEmbedded *file = files->pdata[i];
      g_autoptr (DdcContent) content = extract (&search, file);
      g_autoptr (GBytes) head = content ? ddc_content_read (content, 0, HEAD_SIZE, NULL) : NULL;
      g_autoptr (GBytes) xml =
        head != NULL && ddc_xades_looks_like_xml (head) ? ddc_content_bytes (content, NULL) : NULL;
      if (xml != NULL)
        read_xml (&search, xml, file->names->pdata[0]);
    }

  g_autofree char *doubt =
    search.signatures->len > 0 && files != NULL ? ddc_pdf_doubt_embedded (pdf, files) : NULL;
  if (doubt != NULL)
    g_ptr_array_add (problems, g_strdup_printf (_ ("A viewer may show other XML than the PDF's "
                                                   "signed one: %s."),
                                                doubt));
  return search.signatures;
}
