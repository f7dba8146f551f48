#include "layout/flow.h"

#define LINE_SPACING 1.3
/* From the top of a line to its baseline, in ems. */
#define BASELINE 1.0
#define BAR_WIDTH 2.2
#define RULE_THICKNESS 0.4
/* Sums of lengths that are meant to be equal may differ by rounding. */
#define TOLERANCE 0.01

/* One thing to draw: LINE or IMAGE, or with neither a filled box. */
typedef struct
{
  DdcBox box; /* for a line, Y is the baseline */
  DdcColour colour;
  DdcLine *line;
  cairo_surface_t *image;
} Mark;

struct DdcFlow
{
  DdcFonts *fonts;
  GPtrArray *pages; /* of GArray of Mark */
  double used;      /* of the last page's height */
};

/* A line of a cell with the gap above it. */
typedef struct
{
  DdcLine *line;
  const DdcTextStyle *style;
  double height;
} Strip;

typedef struct
{
  GArray *strips[DDC_ROW_CELLS]; /* those not yet placed */
} Cells;

static void
mark_clear (gpointer data)
{
  Mark *mark = data;
  g_clear_pointer (&mark->line, ddc_line_unref);
  g_clear_pointer (&mark->image, cairo_surface_destroy);
}

static void
strip_clear (gpointer data)
{
  const Strip *strip = data;
  ddc_line_unref (strip->line);
}

static void
cells_clear (Cells *cells)
{
  for (guint i = 0; i < DDC_ROW_CELLS; i++)
    g_array_unref (cells->strips[i]);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Cells, cells_clear)

static void
add_page (DdcFlow *flow)
{
  GArray *marks = g_array_new (FALSE, FALSE, sizeof (Mark));
  g_array_set_clear_func (marks, mark_clear);
  g_ptr_array_add (flow->pages, marks);
  flow->used = 0;
}

static void
add_mark (DdcFlow *flow, guint page, Mark mark)
{
  g_array_append_val (flow->pages->pdata[page], mark);
}

DdcFlow *
ddc_flow_new (DdcFonts *fonts)
{
  DdcFlow *flow = g_new0 (DdcFlow, 1);
  flow->fonts = fonts;
  flow->pages = g_ptr_array_new_with_free_func ((GDestroyNotify)g_array_unref);
  add_page (flow);
  return flow;
}

void
ddc_flow_free (DdcFlow *flow)
{
  g_ptr_array_unref (flow->pages);
  g_free (flow);
}

guint
ddc_flow_n_pages (const DdcFlow *flow)
{
  return flow->pages->len;
}

double
ddc_flow_width (void)
{
  return ddc_page_body (DDC_PAGE_PORTRAIT).width;
}

double
ddc_flow_page_room (void)
{
  return ddc_page_body (DDC_PAGE_PORTRAIT).height;
}

double
ddc_flow_room (const DdcFlow *flow)
{
  return ddc_flow_page_room () - flow->used;
}

void
ddc_flow_break (DdcFlow *flow)
{
  if (flow->used > 0)
    add_page (flow);
}

void
ddc_flow_skip (DdcFlow *flow, double height)
{
  if (flow->used > 0)
    flow->used += height;
}

DdcPlace
ddc_flow_take (DdcFlow *flow, double height)
{
  if (height > ddc_flow_room (flow) + TOLERANCE)
    ddc_flow_break (flow);
  DdcBox body = ddc_page_body (DDC_PAGE_PORTRAIT);
  DdcPlace place = { flow->pages->len - 1, { body.x, body.y + flow->used, body.width, height } };
  flow->used += height;
  return place;
}

static GArray *
typeset_cell (DdcFonts *fonts, const DdcCell *cell)
{
  GArray *strips = g_array_new (FALSE, FALSE, sizeof (Strip));
  g_array_set_clear_func (strips, strip_clear);
  for (const DdcText *text = cell->texts; text < cell->texts + DDC_CELL_TEXTS; text++)
    {
      if (text->text == NULL || *text->text == '\0')
        continue;
      const DdcTextStyle *style = text->style;
      g_autoptr (GPtrArray) lines = ddc_lines_new (fonts, style->font, text->text, cell->width);
      for (guint i = 0; i < lines->len; i++)
        {
          double gap = i == 0 && strips->len > 0 ? style->space_before : 0;
          Strip strip = { ddc_line_ref (lines->pdata[i]), style,
                          gap + style->font.size * LINE_SPACING };
          g_array_append_val (strips, strip);
        }
    }
  return strips;
}

static Cells
typeset_row (DdcFonts *fonts, const DdcRow *row)
{
  Cells cells;
  for (guint i = 0; i < DDC_ROW_CELLS; i++)
    cells.strips[i] = typeset_cell (fonts, &row->cells[i]);
  return cells;
}

/* The height of the highest cell when each holds as many lines as fit in ROOM. */
static double
height_within (const Cells *cells, double room)
{
  double highest = 0;
  for (guint c = 0; c < DDC_ROW_CELLS; c++)
    {
      const GArray *strips = cells->strips[c];
      double height = 0;
      for (guint i = 0; i < strips->len; i++)
        {
          if (height + g_array_index (strips, Strip, i).height > room + TOLERANCE)
            break;
          height += g_array_index (strips, Strip, i).height;
        }
      highest = MAX (highest, height);
    }
  return highest;
}

/* Moves the lines that fit in PLACE from STRIPS to the page. */
static void
pour (DdcFlow *flow, DdcPlace place, GArray *strips)
{
  double used = 0;
  guint count = 0;
  for (; count < strips->len; count++)
    {
      const Strip *strip = &g_array_index (strips, Strip, count);
      used += strip->height;
      if (used > place.box.height + TOLERANCE)
        break;
      double baseline = place.box.y + used - (LINE_SPACING - BASELINE) * strip->style->font.size;
      add_mark (flow, place.page,
                (Mark){ { place.box.x, baseline },
                        strip->style->colour,
                        .line = ddc_line_ref (strip->line) });
    }
  g_array_remove_range (strips, 0, count);
}

static DdcPlace
add_part (DdcFlow *flow, const DdcRow *row, Cells *cells)
{
  double height = height_within (cells, ddc_flow_room (flow) - 2 * row->padding);
  DdcPlace place = ddc_flow_take (flow, height + 2 * row->padding);
  DdcBox box = place.box;
  DdcBox bar = { box.x, box.y, BAR_WIDTH, box.height };
  DdcBox rule = { box.x, box.y + box.height - RULE_THICKNESS, box.width, RULE_THICKNESS };
  ddc_flow_put_box (flow, place, row->fill);
  ddc_flow_put_box (flow, (DdcPlace){ place.page, bar }, row->bar);
  ddc_flow_put_box (flow, (DdcPlace){ place.page, rule }, row->rule);
  for (guint i = 0; i < DDC_ROW_CELLS; i++)
    {
      DdcBox cell = { box.x + row->cells[i].x, box.y + row->padding, row->cells[i].width, height };
      pour (flow, (DdcPlace){ place.page, cell }, cells->strips[i]);
    }
  return place;
}

double
ddc_flow_measure (DdcFlow *flow, const DdcRow *row)
{
  g_auto (Cells) cells = typeset_row (flow->fonts, row);
  return height_within (&cells, G_MAXFLOAT) + 2 * row->padding;
}

DdcPlace
ddc_flow_add (DdcFlow *flow, const DdcRow *row)
{
  g_auto (Cells) cells = typeset_row (flow->fonts, row);
  double needed = height_within (&cells, G_MAXFLOAT) + 2 * row->padding + row->keep_after;
  if (needed > ddc_flow_page_room ())
    needed = 20 * DDC_MM;
  if (needed > ddc_flow_room (flow) + TOLERANCE)
    ddc_flow_break (flow);

  DdcPlace first = add_part (flow, row, &cells);
  while (height_within (&cells, G_MAXFLOAT) > 0)
    {
      add_page (flow);
      add_part (flow, row, &cells);
    }
  return first;
}

void
ddc_flow_put_label (DdcFlow *flow, DdcPlace place, DdcText text, DdcAlign align)
{
  DdcLine *line = ddc_line_new (flow->fonts, text.style->font, text.text);
  double spare = place.box.width - ddc_line_width (line);
  DdcBox at = {
    place.box.x + (align == DDC_ALIGN_RIGHT ? spare : spare / 2),
    place.box.y + place.box.height / 2 + (BASELINE - LINE_SPACING / 2) * text.style->font.size,
  };
  add_mark (flow, place.page, (Mark){ at, text.style->colour, .line = line });
}

void
ddc_flow_put_box (DdcFlow *flow, DdcPlace place, DdcColour colour)
{
  if (colour != DDC_COLOUR_NONE)
    add_mark (flow, place.page, (Mark){ place.box, colour });
}

void
ddc_flow_put_image (DdcFlow *flow, DdcPlace place, cairo_surface_t *image)
{
  add_mark (flow, place.page, (Mark){ place.box, .image = cairo_surface_reference (image) });
}

static void
draw_image (cairo_t *cr, const Mark *mark)
{
  cairo_pattern_t *pattern = cairo_pattern_create_for_surface (mark->image);
  cairo_save (cr);
  cairo_translate (cr, mark->box.x, mark->box.y);
  cairo_scale (cr, mark->box.width / cairo_image_surface_get_width (mark->image),
               mark->box.height / cairo_image_surface_get_height (mark->image));
  cairo_set_source (cr, pattern);
  cairo_paint (cr);
  cairo_restore (cr);
  cairo_pattern_destroy (pattern);
}

void
ddc_flow_draw (const DdcFlow *flow, guint page, cairo_t *cr)
{
  const GArray *marks = flow->pages->pdata[page];
  for (guint i = 0; i < marks->len; i++)
    {
      const Mark *mark = &g_array_index (marks, Mark, i);
      if (mark->line != NULL)
        {
          ddc_paint_colour (cr, mark->colour);
          ddc_line_draw (mark->line, cr, mark->box.x, mark->box.y);
        }
      else if (mark->image != NULL)
        draw_image (cr, mark);
      else
        ddc_paint_box (cr, mark->box, mark->colour);
    }
}
