#include "layout/canvas.h"

#include "base/error.h"
#include "base/i18n.h"

#include <cairo-pdf.h>

static const guint32 palette[] = {
  [DDC_COLOUR_INK] = 0x16202A,     [DDC_COLOUR_MUTED] = 0x52606D,
  [DDC_COLOUR_RULE] = 0xC5D0D8,    [DDC_COLOUR_WHITE] = 0xFFFFFF,
  [DDC_COLOUR_ACCENT] = 0x075E7D,  [DDC_COLOUR_ACCENT_TINT] = 0xEAF4F8,
  [DDC_COLOUR_CAUTION] = 0x7A4E00, [DDC_COLOUR_CAUTION_TINT] = 0xFFF6DF,
  [DDC_COLOUR_ALERT] = 0xB01E17,   [DDC_COLOUR_ALERT_TINT] = 0xFDECEA,
};

struct DdcCanvas
{
  GString *pdf;
  cairo_surface_t *surface;
  cairo_t *cr;
  guint n_pages;
};

void
ddc_paint_colour (cairo_t *cr, DdcColour colour)
{
  guint32 rgb = palette[colour];
  cairo_set_source_rgb (cr, (rgb >> 16) / 255.0, (rgb >> 8 & 0xFF) / 255.0, (rgb & 0xFF) / 255.0);
}

void
ddc_paint_box (cairo_t *cr, DdcBox box, DdcColour colour)
{
  ddc_paint_colour (cr, colour);
  cairo_rectangle (cr, box.x, box.y, box.width, box.height);
  cairo_fill (cr);
}

void
ddc_paint_outline (cairo_t *cr, DdcBox box, double thickness, DdcColour colour)
{
  ddc_paint_colour (cr, colour);
  cairo_set_line_width (cr, thickness);
  cairo_rectangle (cr, box.x, box.y, box.width, box.height);
  cairo_stroke (cr);
}

static cairo_status_t
collect (void *closure, const unsigned char *data, unsigned size)
{
  g_string_append_len (closure, (const char *)data, size);
  return CAIRO_STATUS_SUCCESS;
}

DdcCanvas *
ddc_canvas_new (void)
{
  DdcBox sheet = ddc_page_sheet (DDC_PAGE_PORTRAIT);
  DdcCanvas *canvas = g_new0 (DdcCanvas, 1);
  canvas->pdf = g_string_new (NULL);
  canvas->surface =
    cairo_pdf_surface_create_for_stream (collect, canvas->pdf, sheet.width, sheet.height);
  canvas->cr = cairo_create (canvas->surface);
  return canvas;
}

void
ddc_canvas_free (DdcCanvas *canvas)
{
  cairo_destroy (canvas->cr);
  cairo_surface_finish (canvas->surface);
  cairo_surface_destroy (canvas->surface);
  if (canvas->pdf != NULL)
    g_string_free (canvas->pdf, TRUE);
  g_free (canvas);
}

cairo_t *
ddc_canvas_add_page (DdcCanvas *canvas, double width, double height)
{
  if (canvas->n_pages++ > 0)
    cairo_show_page (canvas->cr);
  cairo_pdf_surface_set_size (canvas->surface, width, height);
  return canvas->cr;
}

guint
ddc_canvas_n_pages (const DdcCanvas *canvas)
{
  return canvas->n_pages;
}

GBytes *
ddc_canvas_finish (DdcCanvas *canvas, GError **error)
{
  cairo_show_page (canvas->cr);
  cairo_status_t status = cairo_status (canvas->cr);
  cairo_surface_finish (canvas->surface);
  if (status == CAIRO_STATUS_SUCCESS)
    status = cairo_surface_status (canvas->surface);
  if (status != CAIRO_STATUS_SUCCESS)
    {
      ddc_fail (error, DDC_ERROR_UNSUPPORTED, _ ("The pages could not be drawn: %s."),
                cairo_status_to_string (status));
      return NULL;
    }
  return g_string_free_to_bytes (g_steal_pointer (&canvas->pdf));
}
