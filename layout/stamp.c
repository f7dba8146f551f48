#include "layout/stamp.h"

#include "base/error.h"
#include "base/i18n.h"
#include "layout/style.h"

#define USUAL_WIDTH (70 * DDC_MM)
#define LEAST_WIDTH (25 * DDC_MM)
#define PADDING (2 * DDC_MM)
#define BORDER 0.8

static char *
join_printable (const char *const *paragraphs)
{
  GString *text = g_string_new (NULL);
  for (; paragraphs != NULL && *paragraphs != NULL; paragraphs++)
    {
      g_autofree char *printable = ddc_text_printable (*paragraphs);
      if (*printable != '\0')
        g_string_append_printf (text, "%s%s", text->len > 0 ? "\n" : "", printable);
    }
  return g_string_free (text, FALSE);
}

GBytes *
ddc_layout_stamp (const DdcVisibleStamp *stamp, double *width, double *height, GError **error)
{
  g_autoptr (DdcFonts) fonts = ddc_fonts_new (error);
  if (fonts == NULL)
    return NULL;

  g_autofree char *heading = ddc_text_printable (stamp->heading);
  g_autofree char *name = ddc_text_printable (stamp->name);
  g_autofree char *details = join_printable (stamp->details);
  *width = stamp->width > 0 ? MAX (stamp->width, LEAST_WIDTH) : USUAL_WIDTH;
  const DdcRow row = {
    .cells = { { PADDING,
                 *width - 2 * PADDING,
                 { { heading, &ddc_style_kicker },
                   { name, &ddc_style_strong },
                   { details, &ddc_style_small } } } },
    .padding = PADDING,
  };
  g_autoptr (DdcFlow) flow = ddc_flow_new (fonts);
  DdcBox box = ddc_flow_add (flow, &row).box;
  if (ddc_flow_n_pages (flow) > 1)
    {
      ddc_fail (error, DDC_ERROR_USAGE,
                _ ("The text of the visible signature is longer than a page. Shorten it."));
      return NULL;
    }
  *height = box.height;

  g_autoptr (DdcCanvas) canvas = ddc_canvas_new ();
  cairo_t *cr = ddc_canvas_add_page (canvas, *width, *height);
  DdcBox edge = { BORDER / 2, BORDER / 2, *width - BORDER, *height - BORDER };
  /* No background: a stamp must not hide what it signs. */
  ddc_paint_outline (cr, edge, BORDER, DDC_COLOUR_ACCENT);
  cairo_translate (cr, -box.x, -box.y);
  ddc_flow_draw (flow, 0, cr);
  return ddc_canvas_finish (canvas, error);
}
