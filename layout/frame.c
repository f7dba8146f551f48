#include "layout/frame.h"

#include "fonts/line.h"

#include <math.h>

#define HEADER_RULE_RISE (4 * DDC_MM)
#define FOOTER_RULE_DROP (2.5 * DDC_MM)
#define RULE_THICKNESS 0.5
#define HEADER_RISE (5.8 * DDC_MM)
#define FOOTER_DROP (6.6 * DDC_MM)
#define WARNING_DROP (10.6 * DDC_MM)
#define DIGIT_ASCENT 10.0
#define DIGIT_HEIGHT 13.0
/* Half-grey shows on white paper and on a dark photograph alike. */
#define WATERMARK_GREY 0.5
#define WATERMARK_OPACITY 0.3

static const DdcFont header_font = { DDC_FONT_BOLD, 9 };
static const DdcFont footer_font = { DDC_FONT_REGULAR, 8 };
static const DdcFont warning_font = { DDC_FONT_BOLD, 8 };
static const DdcFont watermark_font = { DDC_FONT_BOLD, 28 };

static void
draw_text (DdcFonts *fonts, cairo_t *cr, DdcFont font, const char *text, double x, double baseline)
{
  g_autoptr (DdcLine) line = ddc_line_new (fonts, font, text);
  ddc_line_draw (line, cr, x, baseline);
}

static double
footer_width (DdcFonts *fonts, const char *text)
{
  g_autoptr (DdcLine) line = ddc_line_new (fonts, footer_font, text);
  return ddc_line_width (line);
}

static char *
of_total (const DdcFraming *framing)
{
  return g_strdup_printf (" / %u", framing->n_pages);
}

static void
draw_header (const DdcFraming *framing, cairo_t *cr, DdcBox body, DdcPart part)
{
  ddc_paint_box (cr, (DdcBox){ body.x, body.y - HEADER_RULE_RISE, body.width, RULE_THICKNESS },
                 DDC_COLOUR_RULE);
  ddc_paint_colour (cr, DDC_COLOUR_MUTED);
  draw_text (framing->fonts, cr, header_font, framing->texts->headers[part], body.x,
             body.y - HEADER_RISE);
}

static void
draw_footer (const DdcFraming *framing, cairo_t *cr, DdcBox body, const char *number)
{
  const double bottom = body.y + body.height;
  g_autofree char *total = of_total (framing);
  g_autofree char *paging = g_strconcat (number, total, NULL);
  ddc_paint_box (cr, (DdcBox){ body.x, bottom + FOOTER_RULE_DROP, body.width, RULE_THICKNESS },
                 DDC_COLOUR_RULE);
  ddc_paint_colour (cr, DDC_COLOUR_MUTED);
  draw_text (framing->fonts, cr, footer_font, framing->texts->footer, body.x, bottom + FOOTER_DROP);
  draw_text (framing->fonts, cr, footer_font, paging,
             body.x + body.width - footer_width (framing->fonts, paging), bottom + FOOTER_DROP);
}

static void
draw_warning (const DdcFraming *framing, cairo_t *cr, DdcBox body)
{
  if (framing->texts->warning == NULL)
    return;
  ddc_paint_colour (cr, DDC_COLOUR_ALERT);
  draw_text (framing->fonts, cr, warning_font, framing->texts->warning, body.x,
             body.y + body.height + WARNING_DROP);
}

static void
draw_watermark (const DdcFraming *framing, cairo_t *cr, DdcBox body)
{
  const double leading = 1.5 * watermark_font.size;
  g_autoptr (GPtrArray) lines =
    ddc_lines_new (framing->fonts, watermark_font, framing->texts->watermark,
                   hypot (body.width, body.height) * 0.85);
  cairo_save (cr);
  cairo_translate (cr, body.x + body.width / 2, body.y + body.height / 2);
  cairo_rotate (cr, -atan2 (body.height, body.width));
  cairo_set_source_rgba (cr, WATERMARK_GREY, WATERMARK_GREY, WATERMARK_GREY, WATERMARK_OPACITY);
  for (guint i = 0; i < lines->len; i++)
    ddc_line_draw (lines->pdata[i], cr, -ddc_line_width (lines->pdata[i]) / 2,
                   (i - (lines->len - 1) / 2.0) * leading + watermark_font.size / 3);
  cairo_restore (cr);
}

void
ddc_frame_draw (const DdcFraming *framing, cairo_t *cr, DdcPart part, guint number)
{
  DdcBox body = ddc_page_body (DDC_PAGE_PORTRAIT);
  if (number > 1)
    {
      g_autofree char *text = g_strdup_printf ("%u", number);
      draw_header (framing, cr, body, part);
      draw_footer (framing, cr, body, text);
    }
  draw_warning (framing, cr, body);
}

void
ddc_frame_draw_overlay (const DdcFraming *framing, cairo_t *cr, DdcPageOrientation orientation)
{
  DdcBox body = ddc_page_body (orientation);
  draw_header (framing, cr, body, DDC_PART_DOCUMENT);
  draw_watermark (framing, cr, body);
  draw_warning (framing, cr, body);
  draw_footer (framing, cr, body, "");
}

DdcBox
ddc_frame_digit_box (const DdcFraming *framing, DdcPageOrientation orientation)
{
  DdcBox body = ddc_page_body (orientation);
  g_autofree char *total = of_total (framing);
  double width = footer_width (framing->fonts, "0");
  return (DdcBox){ body.x + body.width - footer_width (framing->fonts, total) - width,
                   body.y + body.height + FOOTER_DROP - DIGIT_ASCENT, width, DIGIT_HEIGHT };
}

void
ddc_frame_draw_digit (const DdcFraming *framing, cairo_t *cr, guint digit)
{
  const char text[] = { (char)('0' + digit), '\0' };
  ddc_paint_colour (cr, DDC_COLOUR_MUTED);
  draw_text (framing->fonts, cr, footer_font, text, 0, DIGIT_ASCENT);
}
