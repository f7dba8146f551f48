#include "pades/mark.h"

#include "base/error.h"
#include "base/i18n.h"
#include "pdf/ink.h"
#include "pdf/stream.h"
#include "pdf/syntax.h"
#include "pdf/update.h"

#include <math.h>

/* In points. */
#define GAP 6.0
#define AIR 4.0
/* Of the page's width and height. This keeps a mark below what pades/overlap.c takes for small. */
#define WIDEST 0.42
#define HIGHEST 0.3
#define CONTENT_LIMIT (16u << 20)
#define PLACE_LIMIT 1000

/* On a full page the mark moves into the margin, and shrinks to fit there. */
static const struct
{
  double scale, margin;
} attempts[] = { { 1, 28 }, { 1, 10 }, { 0.8, 10 }, { 0.6, 6 }, { 0.45, 4 } };

typedef struct
{
  DdcPdf *pdf;
  qpdf_oh page;
  double width, height;   /* of the upright page */
  cairo_matrix_t to_page; /* from there to the page's own space */
} Sheet;

static DdcPdfRect
to_page (const Sheet *sheet, DdcPdfRect rect)
{
  cairo_matrix_transform_point (&sheet->to_page, &rect.left, &rect.bottom);
  cairo_matrix_transform_point (&sheet->to_page, &rect.right, &rect.top);
  return (DdcPdfRect){ fmin (rect.left, rect.right), fmin (rect.bottom, rect.top),
                       fmax (rect.left, rect.right), fmax (rect.bottom, rect.top) };
}

/* Text, with some air around it, and annotations of every kind. */
static GArray *
list_taken (const Sheet *sheet)
{
  gint64 budget = DDC_INK_FILE_BUDGET;
  GArray *taken = ddc_pdf_read_ink (sheet->pdf, sheet->page, &budget);
  for (guint i = 0; i < taken->len; i++)
    {
      DdcPdfRect *rect = &g_array_index (taken, DdcInk, i).rect;
      *rect =
        (DdcPdfRect){ rect->left - AIR, rect->bottom - AIR, rect->right + AIR, rect->top + AIR };
    }

  qpdf_oh annotations = ddc_pdf_get (sheet->pdf, sheet->page, "/Annots");
  for (guint i = 0, count = ddc_pdf_length (sheet->pdf, annotations); i < count; i++)
    {
      qpdf_oh annotation = ddc_pdf_item (sheet->pdf, annotations, i);
      DdcInk ink = { DDC_INK_TEXT };
      if (ddc_pdf_read_rect (sheet->pdf, ddc_pdf_get (sheet->pdf, annotation, "/Rect"), &ink.rect)
          && ink.rect.right > ink.rect.left)
        g_array_append_val (taken, ink);
    }
  return taken;
}

/* Leftwards and then upwards. A picture is no obstacle, as a scan is one all over. */
static gboolean
try_places (const Sheet *sheet, const GArray *taken, double width, double height, double margin,
            DdcPdfRect *place)
{
  guint columns = (guint)fmax (1, fmin (8, (sheet->width - 2 * margin + GAP) / (width + GAP)));
  for (guint i = 0; i < PLACE_LIMIT; i++)
    {
      guint row = i / columns, column = i % columns;
      double right = sheet->width - margin - column * (width + GAP), bottom = margin + row * GAP;
      if (bottom + height > sheet->height - margin)
        break;
      *place = to_page (sheet, (DdcPdfRect){ right - width, bottom, right, bottom + height });
      if (ddc_ink_under (taken, place) != DDC_INK_TEXT)
        return TRUE;
    }
  return FALSE;
}

static gboolean
find_place (const Sheet *sheet, double width, double height, DdcPdfRect *place)
{
  g_autoptr (GArray) taken = list_taken (sheet);
  double widest_margin = fmin (sheet->width, sheet->height) / 20;
  for (gsize i = 0; i < G_N_ELEMENTS (attempts); i++)
    if (try_places (sheet, taken, width * attempts[i].scale, height * attempts[i].scale,
                    fmin (attempts[i].margin, widest_margin), place))
      return TRUE;
  return FALSE;
}

static qpdf_oh
new_numbers (DdcPdf *pdf, const double *numbers, guint count)
{
  g_autoptr (GString) text = g_string_new ("[");
  ddc_pdf_append_numbers (text, numbers, count);
  return qpdf_oh_parse (pdf->qpdf, g_string_append_c (text, ']')->str);
}

static qpdf_oh
new_rect (DdcPdf *pdf, const DdcPdfRect *rect)
{
  return new_numbers (pdf, (double[]){ rect->left, rect->bottom, rect->right, rect->top }, 4);
}

/* A viewer fits the turned box of an appearance into the widget's rectangle. */
static qpdf_oh
new_appearance (DdcPdf *pdf, DdcPdfPages *mark, guint rotation, GError **error)
{
  static const double turns[][6] = {
    { 1, 0, 0, 1, 0, 0 },
    { 0, 1, -1, 0, 0, 0 },
    { -1, 0, 0, -1, 0, 0 },
    { 0, -1, 1, 0, 0, 0 },
  };
  const DdcPdfPage *source = &g_array_index (mark->pages, DdcPdfPage, 0);
  g_autoptr (GByteArray) data = g_byte_array_new ();
  if (!ddc_pdf_stream_append (mark->pdf, source->stream, data, CONTENT_LIMIT, error))
    return 0;

  g_autoptr (GBytes) drawing = g_bytes_new (data->data, data->len);
  qpdf_oh appearance = ddc_pdf_new_stream (pdf, drawing);
  qpdf_oh entries = qpdf_oh_get_dict (pdf->qpdf, appearance);
  qpdf_oh resources = qpdf_make_indirect_object (
    mark->pdf->qpdf, ddc_pdf_copy_dictionary (mark->pdf, source->resources));
  qpdf_oh_replace_key (pdf->qpdf, entries, "/Type", qpdf_oh_new_name (pdf->qpdf, "/XObject"));
  qpdf_oh_replace_key (pdf->qpdf, entries, "/Subtype", qpdf_oh_new_name (pdf->qpdf, "/Form"));
  qpdf_oh_replace_key (pdf->qpdf, entries, "/BBox", new_rect (pdf, &source->box));
  qpdf_oh_replace_key (pdf->qpdf, entries, "/Matrix", new_numbers (pdf, turns[rotation], 6));
  qpdf_oh_replace_key (pdf->qpdf, entries, "/Resources",
                       qpdf_oh_copy_foreign_object (pdf->qpdf, mark->pdf->qpdf, resources));
  return appearance;
}

gboolean
ddc_mark_draw (DdcPdf *pdf, qpdf_oh page, qpdf_oh widget, DdcPdfPages *mark, GError **error)
{
  DdcPdfPage geometry = { 0 };
  ddc_pdf_read_geometry (pdf, page, &geometry);
  double across = (geometry.box.right - geometry.box.left) * geometry.unit;
  double along = (geometry.box.top - geometry.box.bottom) * geometry.unit;
  gboolean sideways = geometry.rotation % 2 == 1;
  Sheet sheet = { pdf, page, sideways ? along : across, sideways ? across : along };
  ddc_pdf_page_to_square (&geometry, &sheet.to_page);
  cairo_matrix_invert (&sheet.to_page);
  cairo_matrix_scale (&sheet.to_page, 1 / sheet.width, 1 / sheet.height);

  double width = 0, height = 0;
  ddc_pdf_pages_size (mark, 0, &width, &height);
  double scale = fmin (1, fmin (WIDEST * sheet.width / width, HIGHEST * sheet.height / height));
  DdcPdfRect place;
  if (!find_place (&sheet, width * scale, height * scale, &place))
    return ddc_fail (error, DDC_ERROR_INPUT, "%s",
                     _ ("The last page has no free place for a visible signature. Sign without "
                        "one."));

  qpdf_oh appearance = new_appearance (pdf, mark, geometry.rotation, error);
  if (appearance == 0)
    return FALSE;
  qpdf_oh states = qpdf_oh_new_dictionary (pdf->qpdf);
  qpdf_oh_replace_key (pdf->qpdf, states, "/N", appearance);
  qpdf_oh_replace_key (pdf->qpdf, widget, "/AP", states);
  qpdf_oh_replace_key (pdf->qpdf, widget, "/Rect", new_rect (pdf, &place));
  return TRUE;
}
