#include "pdf/page.h"

#include "base/error.h"
#include "base/i18n.h"
#include "pdf/rebuild.h"
#include "pdf/stream.h"

#include <math.h>

/* The most that a page's content streams, and all pages' together, may unpack to when joined. */
#define PAGE_CONTENT_LIMIT (128u << 20)
#define JOINED_CONTENT_LIMIT DDC_CONTENT_LIMIT

gboolean
ddc_pdf_read_rect (DdcPdf *pdf, qpdf_oh array, DdcPdfRect *rect)
{
  double n[4];
  if (!ddc_pdf_numbers (pdf, array, n, 4))
    return FALSE;
  *rect =
    (DdcPdfRect){ fmin (n[0], n[2]), fmin (n[1], n[3]), fmax (n[0], n[2]), fmax (n[1], n[3]) };
  return TRUE;
}

static gboolean
has_area (const DdcPdfRect *rect)
{
  return rect->right - rect->left > 0.01 && rect->top - rect->bottom > 0.01;
}

void
ddc_pdf_read_geometry (DdcPdf *pdf, qpdf_oh object, DdcPdfPage *page)
{
  static const DdcPdfRect letter = { 0, 0, 612, 792 }; /* what viewers assume */
  DdcPdfRect media, crop;
  if (!ddc_pdf_read_rect (pdf, ddc_pdf_get_inherited (pdf, object, "/MediaBox"), &media)
      || !has_area (&media))
    media = letter;
  if (!ddc_pdf_read_rect (pdf, ddc_pdf_get_inherited (pdf, object, "/CropBox"), &crop))
    crop = media;
  crop = (DdcPdfRect){ fmax (crop.left, media.left), fmax (crop.bottom, media.bottom),
                       fmin (crop.right, media.right), fmin (crop.top, media.top) };
  page->box = has_area (&crop) ? crop : media;

  double angle =
    fmod (ddc_pdf_number (pdf, ddc_pdf_get_inherited (pdf, object, "/Rotate"), 0), 360);
  page->rotation = fmod (angle, 90) == 0 ? (guint)((angle + 360) / 90) % 4 : 0;
  double unit = ddc_pdf_number (pdf, ddc_pdf_get (pdf, object, "/UserUnit"), 1);
  page->unit = unit > 0 ? unit : 1;
}

void
ddc_pdf_page_to_square (const DdcPdfPage *page, cairo_matrix_t *matrix)
{
  static const cairo_matrix_t turns[] = {
    { 1, 0, 0, 1, 0, 0 },
    { 0, -1, 1, 0, 0, 1 },
    { -1, 0, 0, -1, 1, 1 },
    { 0, 1, -1, 0, 1, 0 },
  };
  const DdcPdfRect *box = &page->box;
  *matrix = turns[page->rotation];
  cairo_matrix_scale (matrix, 1 / (box->right - box->left), 1 / (box->top - box->bottom));
  cairo_matrix_translate (matrix, -box->left, -box->bottom);
}

typedef struct
{
  DdcPdfPages *pages;
  GHashTable *twins; /* what a page is made of -> its index */
  guint64 joined_size;
} Reader;

/* Resources that pages inherit become an object of their own, so that they are copied once. */
static qpdf_oh
read_resources (Reader *reader, qpdf_oh object)
{
  DdcPdf *pdf = reader->pages->pdf;
  for (guint depth = 0; object != 0 && depth <= DDC_PDF_DEPTH_LIMIT; depth++)
    {
      qpdf_oh resources = ddc_pdf_get (pdf, object, "/Resources");
      if (ddc_pdf_is (pdf, resources, ot_dictionary))
        {
          if (depth == 0 || ddc_pdf_id (pdf, resources) != 0)
            return resources;
          resources = qpdf_make_indirect_object (pdf->qpdf, resources);
          qpdf_oh_replace_key (pdf->qpdf, object, "/Resources", resources);
          return resources;
        }
      object = ddc_pdf_get (pdf, object, "/Parent");
    }
  return 0;
}

/* A form XObject has one stream, so several must be joined. A single one is never unpacked. */
static gboolean
read_content (Reader *reader, qpdf_oh contents, DdcPdfPage *page, GError **error)
{
  DdcPdf *pdf = reader->pages->pdf;
  guint count = ddc_pdf_length (pdf, contents);
  if (count <= 1)
    {
      qpdf_oh stream = count == 1 ? ddc_pdf_item (pdf, contents, 0) : contents;
      page->stream = ddc_pdf_is (pdf, stream, ot_stream) ? stream : 0;
      return TRUE;
    }

  g_autoptr (GByteArray) joined = g_byte_array_new ();
  for (guint i = 0; i < count; i++)
    {
      qpdf_oh stream = ddc_pdf_item (pdf, contents, i);
      if (ddc_pdf_is (pdf, stream, ot_stream)
          && !ddc_pdf_stream_append (pdf, stream, joined, PAGE_CONTENT_LIMIT, error))
        return FALSE;
      g_byte_array_append (joined, (const guint8 *)"\n", 1);
    }
  reader->joined_size += joined->len;
  if (reader->joined_size > JOINED_CONTENT_LIMIT)
    return ddc_fail (error, DDC_ERROR_UNSUPPORTED,
                     _ ("Data in the PDF unpacks to more than %u MiB."),
                     (guint)(JOINED_CONTENT_LIMIT >> 20));
  page->joined = ddc_pdf_deflate (joined);
  return TRUE;
}

static gboolean
read_page (Reader *reader, qpdf_oh object, GError **error)
{
  DdcPdfPages *pages = reader->pages;
  DdcPdf *pdf = pages->pdf;
  guint index = pages->pages->len;
  g_array_set_size (pages->pages, index + 1);
  DdcPdfPage *page = &g_array_index (pages->pages, DdcPdfPage, index);

  ddc_pdf_read_geometry (pdf, object, page);
  if (!ddc_pdf_read_overlays (pages, object, page, error))
    return FALSE;
  ddc_pdf_note_read (pdf, 0);
  page->resources = read_resources (reader, object);
  page->group = ddc_pdf_get (pdf, object, "/Group");
  qpdf_oh contents = ddc_pdf_get (pdf, object, "/Contents");

  g_autoptr (GString) recipe = g_string_new_len ((const char *)&page->box, sizeof page->box);
  const qpdf_oh parts[] = { contents, page->resources, page->group };
  for (gsize i = 0; i < G_N_ELEMENTS (parts); i++)
    g_string_append (recipe, parts[i] != 0 ? qpdf_oh_unparse (pdf->qpdf, parts[i]) : "null");
  g_autoptr (GBytes) key = g_string_free_to_bytes (g_steal_pointer (&recipe));
  gpointer twin = NULL;
  if (g_hash_table_lookup_extended (reader->twins, key, NULL, &twin))
    {
      page->twin = GPOINTER_TO_UINT (twin);
      return TRUE;
    }
  page->twin = index;
  g_hash_table_insert (reader->twins, g_steal_pointer (&key), GUINT_TO_POINTER (index));
  return read_content (reader, contents, page, error);
}

/* Files whose pages are not what a capable viewer shows. */
static gboolean
check_faithful (DdcPdf *pdf, DdcPdfObstacle *obstacle, GError **error)
{
  qpdf_oh form = ddc_pdf_get (pdf, pdf->root, "/AcroForm");
  if (ddc_pdf_get (pdf, form, "/XFA") != 0
      && (ddc_pdf_is_true (pdf, ddc_pdf_get (pdf, pdf->root, "/NeedsRendering"))
          || ddc_pdf_length (pdf, ddc_pdf_get (pdf, form, "/Fields")) == 0))
    {
      *obstacle = DDC_PDF_IS_XFA;
      return ddc_fail (error, DDC_ERROR_UNSUPPORTED,
                       _ ("The PDF is a dynamic XFA form, which cannot be shown faithfully."));
    }
  if (ddc_pdf_get (pdf, pdf->root, "/Collection") != 0)
    {
      *obstacle = DDC_PDF_IS_PORTFOLIO;
      return ddc_fail (error, DDC_ERROR_UNSUPPORTED,
                       _ ("The PDF is a portfolio of files, which cannot be shown faithfully."));
    }
  return TRUE;
}

static void
clear_page (gpointer element)
{
  DdcPdfPage *page = element;
  g_clear_pointer (&page->joined, g_bytes_unref);
  g_clear_pointer (&page->overlays, g_array_unref);
}

static gboolean
read_pages (DdcPdfPages *pages, guint limit, GError **error)
{
  g_autoptr (GArray) objects = ddc_pdf_list_pages (pages->pdf, limit, error);
  if (objects == NULL)
    return FALSE;
  if (objects->len == 0)
    return ddc_fail (error, DDC_ERROR_INPUT, _ ("The PDF is damaged: a page is missing."));

  g_autoptr (GHashTable) twins =
    g_hash_table_new_full (g_bytes_hash, g_bytes_equal, (GDestroyNotify)g_bytes_unref, NULL);
  Reader reader = { .pages = pages, .twins = twins };
  for (guint i = 0; i < objects->len; i++)
    if (!read_page (&reader, g_array_index (objects, qpdf_oh, i), error))
      return FALSE;
  return ddc_pdf_check (pages->pdf, error);
}

static DdcPdfPages *
pages_new (DdcContent *file, guint limit, DdcPdfObstacle *obstacle, GError **error)
{
  g_autoptr (DdcPdfPages) pages = g_atomic_rc_box_new0 (DdcPdfPages);
  pages->pages = g_array_new (FALSE, TRUE, sizeof (DdcPdfPage));
  g_array_set_clear_func (pages->pages, clear_page);
  pages->marks = g_ptr_array_new_with_free_func ((GDestroyNotify)ddc_mark_free);

  g_autoptr (GError) fault = NULL;
  *obstacle = DDC_PDF_NEEDS_PASSWORD;
  pages->pdf = ddc_pdf_open_rebuilding (file, &fault);
  if (pages->pdf != NULL && check_faithful (pages->pdf, obstacle, &fault))
    {
      *obstacle = DDC_PDF_TOO_LARGE;
      if (read_pages (pages, limit, &fault))
        return g_steal_pointer (&pages);
    }
  if (!g_error_matches (fault, DDC_ERROR, DDC_ERROR_UNSUPPORTED))
    *obstacle = DDC_PDF_DAMAGED;
  g_propagate_error (error, g_steal_pointer (&fault));
  return NULL;
}

DdcPdfPages *
ddc_pdf_pages_new (DdcContent *file, DdcPdfObstacle *obstacle, GError **error)
{
  DdcPdfObstacle ignored;
  return pages_new (file, DDC_PDF_PAGE_LIMIT, obstacle != NULL ? obstacle : &ignored, error);
}

DdcPdfPages *
ddc_pdf_pages_new_from_bytes (GBytes *file, GError **error)
{
  g_autoptr (DdcContent) content = ddc_content_new (file);
  DdcPdfObstacle ignored;
  return pages_new (content, G_MAXUINT, &ignored, error);
}

DdcPdfPages *
ddc_pdf_pages_ref (DdcPdfPages *pages)
{
  return g_atomic_rc_box_acquire (pages);
}

static void
clear_pages (gpointer box)
{
  DdcPdfPages *pages = box;
  g_array_unref (pages->pages);
  g_ptr_array_unref (pages->marks);
  g_clear_pointer (&pages->drawings, ddc_pdf_pages_unref);
  g_clear_pointer (&pages->pdf, ddc_pdf_free);
}

void
ddc_pdf_pages_unref (DdcPdfPages *pages)
{
  g_atomic_rc_box_release_full (pages, clear_pages);
}

gboolean
ddc_pdf_pages_have_xfa (const DdcPdfPages *pages)
{
  DdcPdf *pdf = pages->pdf;
  return ddc_pdf_get (pdf, ddc_pdf_get (pdf, pdf->root, "/AcroForm"), "/XFA") != 0;
}

guint
ddc_pdf_pages_count (const DdcPdfPages *pages)
{
  return pages->pages->len;
}

void
ddc_pdf_pages_size (const DdcPdfPages *pages, guint index, double *width, double *height)
{
  g_assert (index < pages->pages->len);
  const DdcPdfPage *page = &g_array_index (pages->pages, DdcPdfPage, index);
  gboolean sideways = page->rotation % 2 == 1;
  *(sideways ? height : width) = (page->box.right - page->box.left) * page->unit;
  *(sideways ? width : height) = (page->box.top - page->box.bottom) * page->unit;
}

const GPtrArray *
ddc_pdf_pages_marks (const DdcPdfPages *pages)
{
  return pages->marks;
}

void
ddc_pdf_pages_set_drawings (DdcPdfPages *pages, DdcPdfPages *drawings)
{
  g_return_if_fail (pages->drawings == NULL && drawings->pages->len == pages->marks->len);
  pages->drawings = ddc_pdf_pages_ref (drawings);
  /* Cairo isolates each page, but a highlight must blend with the text under it. */
  for (guint i = 0; i < drawings->pages->len; i++)
    g_array_index (drawings->pages, DdcPdfPage, i).group = 0;
}
