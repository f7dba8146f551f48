#include "card/visualize-marks.h"

#include "fonts/line.h"
#include "layout/canvas.h"
#include "pdf/marks.h"

#include <math.h>

/* In ems. */
#define LINE_HEIGHT 1.15
#define ASCENT 0.85
#define CAP_HEIGHT 0.7

#define PADDING 2.0
#define LARGEST_AUTOMATIC_SIZE 12.0
#define SMALLEST_SIZE 2.0
#define SHRINK_STEP 0.92

typedef struct
{
  cairo_t *cr;
  DdcFonts *fonts;
  const DdcMark *mark;
} Painter;

static gboolean
use_colour (const Painter *painter, DdcMarkColour colour)
{
  cairo_set_source_rgba (painter->cr, colour.red, colour.green, colour.blue,
                         painter->mark->opacity);
  return colour.is_set;
}

static void
stroke (const Painter *painter)
{
  if (use_colour (painter, painter->mark->line) && cairo_get_line_width (painter->cr) > 0)
    cairo_stroke (painter->cr);
  cairo_new_path (painter->cr);
}

static void
fill_and_stroke (const Painter *painter)
{
  if (use_colour (painter, painter->mark->fill))
    cairo_fill_preserve (painter->cr);
  stroke (painter);
}

static void
draw_rectangle (const Painter *painter)
{
  const DdcMark *mark = painter->mark;
  double inset = mark->line.is_set ? mark->line_width / 2 : 0;
  cairo_rectangle (painter->cr, inset, inset, mark->width - 2 * inset, mark->height - 2 * inset);
  if (use_colour (painter, mark->fill))
    cairo_fill_preserve (painter->cr);
  if (mark->underlined)
    {
      cairo_new_path (painter->cr);
      cairo_move_to (painter->cr, 0, mark->height - inset);
      cairo_line_to (painter->cr, mark->width, mark->height - inset);
    }
  stroke (painter);
}

/* An ellipse about the middle of the mark. */
static void
trace_ellipse (const Painter *painter, double width, double height)
{
  cairo_save (painter->cr);
  cairo_translate (painter->cr, painter->mark->width / 2, painter->mark->height / 2);
  cairo_scale (painter->cr, fmax (width, 0.1) / 2, fmax (height, 0.1) / 2);
  cairo_arc (painter->cr, 0, 0, 1, 0, 2 * G_PI);
  cairo_restore (painter->cr);
}

static void
draw_ellipse (const Painter *painter)
{
  const DdcMark *mark = painter->mark;
  trace_ellipse (painter, mark->width - mark->line_width, mark->height - mark->line_width);
  fill_and_stroke (painter);
}

static void
trace_arrowhead (const Painter *painter, const DdcMarkPoint *from, const DdcMarkPoint *tip)
{
  double angle = atan2 (from->y - tip->y, from->x - tip->x),
         size = 2 + 5 * painter->mark->line_width;
  cairo_move_to (painter->cr, tip->x + size * cos (angle - 0.5), tip->y + size * sin (angle - 0.5));
  cairo_line_to (painter->cr, tip->x, tip->y);
  cairo_line_to (painter->cr, tip->x + size * cos (angle + 0.5), tip->y + size * sin (angle + 0.5));
}

static void
draw_lines (const Painter *painter)
{
  const DdcMark *mark = painter->mark;
  const DdcMarkPoint *points = &g_array_index (mark->points, DdcMarkPoint, 0);
  guint count = mark->points->len;
  cairo_set_line_cap (painter->cr, mark->dashed ? CAIRO_LINE_CAP_BUTT : CAIRO_LINE_CAP_ROUND);
  cairo_set_line_join (painter->cr, CAIRO_LINE_JOIN_ROUND);
  for (guint i = 0; i < count; i++)
    {
      if (points[i].starts_stroke)
        cairo_move_to (painter->cr, points[i].x, points[i].y);
      cairo_line_to (painter->cr, points[i].x, points[i].y);
    }
  if (mark->kind == DDC_MARK_POLYGON)
    {
      cairo_close_path (painter->cr);
      fill_and_stroke (painter);
      return;
    }
  if (count >= 2 && mark->arrow_at_start)
    trace_arrowhead (painter, &points[1], &points[0]);
  if (count >= 2 && mark->arrow_at_end)
    trace_arrowhead (painter, &points[count - 2], &points[count - 1]);
  stroke (painter);
}

/* Continues the path to a point of a quadrilateral: ALONG its text and DOWN from its top, 0 to 1.
 */
static void
line_in_quadrilateral (cairo_t *cr, const DdcMarkPoint corners[4], double along, double down)
{
  const double weights[] = { (1 - along) * (1 - down), along * (1 - down), (1 - along) * down,
                             along * down };
  double x = 0, y = 0;
  for (guint i = 0; i < 4; i++)
    {
      x += weights[i] * corners[i].x;
      y += weights[i] * corners[i].y;
    }
  cairo_line_to (cr, x, y);
}

static void
draw_highlight (const Painter *painter)
{
  const GArray *points = painter->mark->points;
  for (guint i = 0; i < points->len; i += 4)
    {
      const DdcMarkPoint *corners = &g_array_index (points, DdcMarkPoint, i);
      cairo_new_sub_path (painter->cr);
      for (guint corner = 0; corner < 4; corner++)
        line_in_quadrilateral (painter->cr, corners, corner == 1 || corner == 2, corner >= 2);
    }
  cairo_set_operator (painter->cr, CAIRO_OPERATOR_MULTIPLY);
  if (use_colour (painter, painter->mark->line))
    cairo_fill (painter->cr);
}

static void
draw_text_line (const Painter *painter)
{
  const DdcMark *mark = painter->mark;
  for (guint i = 0; i < mark->points->len; i += 4)
    {
      const DdcMarkPoint *c = &g_array_index (mark->points, DdcMarkPoint, i);
      double length = hypot (c[1].x - c[0].x, c[1].y - c[0].y);
      guint steps = mark->kind == DDC_MARK_SQUIGGLE ? 1 + (guint)(length / 2) : 1;
      for (guint step = 0; step <= steps; step++)
        {
          double wave = mark->kind == DDC_MARK_SQUIGGLE && step % 2 == 1 ? 0.15 : 0;
          line_in_quadrilateral (painter->cr, c, (double)step / steps,
                                 mark->kind == DDC_MARK_STRIKE_OUT ? 0.55 : 0.95 - wave);
        }
      cairo_set_line_width (painter->cr, fmax (0.7, hypot (c[2].x - c[0].x, c[2].y - c[0].y) / 14));
      stroke (painter);
    }
}

static void
draw_note (const Painter *painter)
{
  cairo_t *cr = painter->cr;
  double side = fmin (fmin (painter->mark->width, painter->mark->height), 24);
  cairo_scale (cr, side / 24, side / 24);
  cairo_set_line_width (cr, 1);
  cairo_rectangle (cr, 1, 1, 22, 22);
  fill_and_stroke (painter);
  for (int y = 7; y <= 17; y += 5)
    {
      cairo_move_to (cr, 5, y);
      cairo_line_to (cr, 19, y);
    }
  stroke (painter);
}

static void
draw_caret (const Painter *painter)
{
  const DdcMark *mark = painter->mark;
  cairo_move_to (painter->cr, 0, mark->height);
  cairo_line_to (painter->cr, mark->width / 2, 0);
  cairo_line_to (painter->cr, mark->width, mark->height);
  if (use_colour (painter, mark->line))
    cairo_fill (painter->cr);
}

static void
draw_check_box (const Painter *painter)
{
  const DdcMark *mark = painter->mark;
  draw_rectangle (painter);
  if (mark->text == NULL)
    return;
  double side = fmin (mark->width, mark->height);
  use_colour (painter, mark->ink);
  cairo_set_dash (painter->cr, NULL, 0, 0);
  cairo_set_line_width (painter->cr, side / 8);
  cairo_move_to (painter->cr, mark->width / 2 - 0.28 * side, mark->height / 2);
  cairo_rel_line_to (painter->cr, 0.2 * side, 0.24 * side);
  cairo_rel_line_to (painter->cr, 0.38 * side, -0.52 * side);
  cairo_stroke (painter->cr);
}

static void
draw_radio (const Painter *painter)
{
  draw_ellipse (painter);
  if (painter->mark->text == NULL)
    return;
  double diameter = fmin (painter->mark->width, painter->mark->height) / 2;
  trace_ellipse (painter, diameter, diameter);
  use_colour (painter, painter->mark->ink);
  cairo_fill (painter->cr);
}

static void
show_cells (const Painter *painter, const char *text, DdcFont font, double width, double baseline)
{
  double cell = width / painter->mark->cells, x = cell / 2;
  for (const char *c = text; *c != '\0'; c = g_utf8_next_char (c))
    {
      g_autofree char *character = g_utf8_substring (c, 0, 1);
      g_autoptr (DdcLine) line = ddc_line_new (painter->fonts, font, character);
      ddc_line_draw (line, painter->cr, x - ddc_line_width (line) / 2, baseline);
      x += cell;
    }
}

/* A reader can scroll a field and paper cannot, so text that overflows is made smaller. */
static void
show_fitted (const Painter *painter, const char *text, DdcFont font, double width, double height)
{
  const DdcMark *mark = painter->mark;
  double padding = fmin (PADDING + mark->line_width, width / 4), room = width - 2 * padding;
  g_autoptr (DdcLine) trial = ddc_line_new (painter->fonts, font, text);
  font.size = fmax (font.size * fmin (1, room / ddc_line_width (trial)), 0.1);
  g_autoptr (DdcLine) line = ddc_line_new (painter->fonts, font, text);
  ddc_line_draw (line, painter->cr, padding + (room - ddc_line_width (line)) * mark->alignment,
                 (height + CAP_HEIGHT * font.size) / 2);
}

static void
show_single_line (const Painter *painter, DdcFont font, double width, double height)
{
  const DdcMark *mark = painter->mark;
  g_autofree char *text = g_strdelimit (g_strdup (mark->text), "\n\t", ' ');
  font.size = fmin (font.size > 0 ? font.size : height / 1.4, height);
  if (mark->cells >= g_utf8_strlen (text, -1))
    show_cells (painter, text, font, width, (height + CAP_HEIGHT * font.size) / 2);
  else
    show_fitted (painter, text, font, width, height);
}

static void
show_lines (const Painter *painter, DdcFont font, double width, double height)
{
  g_autofree char *text = g_strchomp (g_strdelimit (g_strdup (painter->mark->text), "\t", ' '));
  double padding = fmin (PADDING, width / 4), room = width - 2 * padding;
  font.size = font.size > 0 ? font.size : LARGEST_AUTOMATIC_SIZE;
  g_autoptr (GPtrArray) lines = ddc_lines_new (painter->fonts, font, text, room);
  while (lines->len * LINE_HEIGHT * font.size > height && font.size > SMALLEST_SIZE)
    {
      font.size *= SHRINK_STEP;
      g_ptr_array_unref (lines);
      lines = ddc_lines_new (painter->fonts, font, text, room);
    }
  double top = fmax (0, fmin (PADDING, height - lines->len * LINE_HEIGHT * font.size));
  for (guint i = 0; i < lines->len; i++)
    ddc_line_draw (lines->pdata[i], painter->cr,
                   padding + (room - ddc_line_width (lines->pdata[i])) * painter->mark->alignment,
                   top + (ASCENT + i * LINE_HEIGHT) * font.size);
}

static void
show_list (const Painter *painter, DdcFont font, double width, double height)
{
  const DdcMark *mark = painter->mark;
  g_auto (GStrv) options = g_strsplit (mark->text, "\n", -1);
  double usual = LINE_HEIGHT * (font.size > 0 ? font.size : LARGEST_AUTOMATIC_SIZE);
  double step = fmin (usual, height / g_strv_length (options));
  font.size = step / LINE_HEIGHT;
  for (guint i = 0; options[i] != NULL; i++)
    {
      if (mark->chosen >> i & 1)
        {
          cairo_set_source_rgb (painter->cr, 0.6, 0.75, 0.85);
          cairo_rectangle (painter->cr, 1, 0, width - 2, step);
          cairo_fill (painter->cr);
        }
      use_colour (painter, mark->ink);
      show_fitted (painter, options[i], font, width, step);
      cairo_translate (painter->cr, 0, step);
    }
}

static void
draw_text (const Painter *painter)
{
  const DdcMark *mark = painter->mark;
  draw_rectangle (painter);
  if (mark->text == NULL || *mark->text == '\0')
    return;

  gboolean sideways = mark->rotation % 2 == 1;
  double width = sideways ? mark->height : mark->width;
  double height = sideways ? mark->width : mark->height;
  cairo_translate (painter->cr, mark->width / 2, mark->height / 2);
  cairo_rotate (painter->cr, mark->rotation * -G_PI_2);
  cairo_translate (painter->cr, -width / 2, -height / 2);
  use_colour (painter, mark->ink);
  DdcFont font = { mark->kind == DDC_MARK_STAMP ? DDC_FONT_BOLD : DDC_FONT_REGULAR,
                   mark->font_size };
  if (mark->kind == DDC_MARK_LIST)
    show_list (painter, font, width, height);
  else
    (mark->multiline ? show_lines : show_single_line) (painter, font, width, height);
}

static void (*const drawers[]) (const Painter *painter) = {
  [DDC_MARK_TEXT] = draw_text,           [DDC_MARK_CHECK_BOX] = draw_check_box,
  [DDC_MARK_RADIO] = draw_radio,         [DDC_MARK_STAMP] = draw_text,
  [DDC_MARK_NOTE] = draw_note,           [DDC_MARK_CARET] = draw_caret,
  [DDC_MARK_RECTANGLE] = draw_rectangle, [DDC_MARK_ELLIPSE] = draw_ellipse,
  [DDC_MARK_LINES] = draw_lines,         [DDC_MARK_POLYGON] = draw_lines,
  [DDC_MARK_HIGHLIGHT] = draw_highlight, [DDC_MARK_UNDERLINE] = draw_text_line,
  [DDC_MARK_SQUIGGLE] = draw_text_line,  [DDC_MARK_STRIKE_OUT] = draw_text_line,
  [DDC_MARK_LIST] = draw_text,
};

gboolean
ddc_draw_marks (DdcPdfPages *pages, GError **error)
{
  const GPtrArray *marks = ddc_pdf_pages_marks (pages);
  if (marks->len == 0)
    return TRUE;
  g_autoptr (DdcFonts) fonts = ddc_fonts_new (error);
  if (fonts == NULL)
    return FALSE;

  g_autoptr (DdcCanvas) canvas = ddc_canvas_new ();
  for (guint i = 0; i < marks->len; i++)
    {
      const DdcMark *mark = marks->pdata[i];
      Painter painter = { ddc_canvas_add_page (canvas, mark->width, mark->height), fonts, mark };
      cairo_save (painter.cr);
      cairo_new_path (painter.cr);
      cairo_set_line_width (painter.cr, mark->line_width);
      cairo_set_dash (painter.cr, (double[]){ 3 }, mark->dashed ? 1 : 0, 0);
      drawers[mark->kind](&painter);
      cairo_restore (painter.cr);
    }
  g_autoptr (GBytes) file = ddc_canvas_finish (canvas, error);
  g_autoptr (DdcPdfPages) drawings =
    file != NULL ? ddc_pdf_pages_new_from_bytes (file, error) : NULL;
  if (drawings == NULL)
    return FALSE;
  ddc_pdf_pages_set_drawings (pages, drawings);
  return TRUE;
}
