#include "fonts/line.h"

#include "fonts/shape.h"

#include <linebreak.h>

/* Neighbouring clusters in one face, from left to right. */
typedef struct
{
  const DdcFace *face;
  GString *text;
  GArray *glyphs;   /* of cairo_glyph_t, placed from the start of the line */
  GArray *clusters; /* of cairo_text_cluster_t */
} Run;

struct DdcLine
{
  GArray *runs;
  double size;
  double width;
};

static void
run_clear (gpointer data)
{
  Run *run = data;
  g_string_free (run->text, TRUE);
  g_array_unref (run->glyphs);
  g_array_unref (run->clusters);
}

static Run *
run_for (DdcLine *line, const DdcFace *face)
{
  GArray *runs = line->runs;
  if (runs->len == 0 || g_array_index (runs, Run, runs->len - 1).face != face)
    {
      Run run = { face, g_string_new (NULL), g_array_new (FALSE, FALSE, sizeof (cairo_glyph_t)),
                  g_array_new (FALSE, FALSE, sizeof (cairo_text_cluster_t)) };
      g_array_append_val (runs, run);
    }
  return &g_array_index (runs, Run, runs->len - 1);
}

static guint
cluster_end (const DdcShaped *shaped, guint start)
{
  guint end = start + 1;
  while (end < shaped->length && shaped->letters[end].n_glyphs == 0)
    end++;
  return end;
}

static void
add_cluster (DdcLine *line, const DdcShaped *shaped, guint start)
{
  const DdcLetter *letter = &shaped->letters[start];
  Run *run = run_for (line, letter->face);
  gsize before = run->text->len;
  for (guint i = start, end = cluster_end (shaped, start); i < end; i++)
    g_string_append_unichar (run->text, shaped->text[i]);
  cairo_text_cluster_t cluster = { (int)(run->text->len - before), (int)letter->n_glyphs };
  g_array_append_val (run->clusters, cluster);

  for (guint i = 0; i < letter->n_glyphs; i++)
    {
      const DdcGlyph *glyph = &g_array_index (shaped->glyphs, DdcGlyph, letter->first_glyph + i);
      cairo_glyph_t placed = { glyph->id, line->width + glyph->x * line->size,
                               -glyph->y * line->size };
      g_array_append_val (run->glyphs, placed);
      line->width += glyph->advance * line->size;
    }
}

static DdcLine *
cut_line (DdcShaped *shaped, guint start, guint end, double size)
{
  DdcLine *line = g_rc_box_new0 (DdcLine);
  line->size = size;
  line->runs = g_array_new (FALSE, FALSE, sizeof (Run));
  g_array_set_clear_func (line->runs, run_clear);

  while (end > start && shaped->text[end - 1] == ' ')
    end--;
  if (end == start)
    return line;

  FriBidiStrIndex length = (FriBidiStrIndex)(end - start);
  g_autofree FriBidiStrIndex *order = g_new (FriBidiStrIndex, end - start);
  for (FriBidiStrIndex i = 0; i < length; i++)
    order[i] = (FriBidiStrIndex)start + i;
  if (fribidi_reorder_line (0, shaped->types + start, length, 0, shaped->direction,
                            shaped->levels + start, NULL, order)
      == 0)
    g_error ("out of memory");
  for (FriBidiStrIndex i = 0; i < length; i++)
    if (shaped->letters[order[i]].n_glyphs > 0)
      add_cluster (line, shaped, (guint)order[i]);
  return line;
}

/* Besides what UAX #14 allows, a distinguished name breaks between its attributes; and "UTC+5" or
 * "U+202E" stays whole. */
static gboolean
may_break_before (const DdcShaped *shaped, const char *breaks, guint at)
{
  if (at < shaped->length && shaped->text[at] == '+' && g_unichar_isalpha (shaped->text[at - 1]))
    return FALSE;
  return breaks[at - 1] == LINEBREAK_ALLOWBREAK || breaks[at - 1] == LINEBREAK_MUSTBREAK
         || (shaped->text[at - 1] == ',' && at < shaped->length
             && g_unichar_isalpha (shaped->text[at]));
}

/* Where the line that begins at START ends. Spaces may hang over WIDTH, as they are not drawn. */
static guint
find_break (const DdcShaped *shaped, const char *breaks, guint start, double width)
{
  guint best = start;
  double used = 0;
  for (guint at = start, next = 0; at < shaped->length; at = next)
    {
      next = cluster_end (shaped, at);
      used += shaped->letters[at].advance;
      if (used > width && at > start && shaped->text[at] != ' ')
        return best > start ? best : at;
      if (may_break_before (shaped, breaks, next))
        best = next;
    }
  return shaped->length;
}

static void
add_paragraph (GPtrArray *lines, DdcShaped *shaped, double size, double width)
{
  static gsize ready = 0;
  if (g_once_init_enter (&ready))
    {
      init_linebreak ();
      g_once_init_leave (&ready, 1);
    }

  g_autofree char *breaks = g_malloc (shaped->length + 1);
  if (shaped->length > 0)
    set_linebreaks_utf32 (shaped->text, shaped->length, NULL, breaks);
  guint start = 0;
  do
    {
      guint end = find_break (shaped, breaks, start, width / size);
      g_ptr_array_add (lines, cut_line (shaped, start, end, size));
      start = end;
    }
  while (start < shaped->length);
}

GPtrArray *
ddc_lines_new (DdcFonts *fonts, DdcFont font, const char *text, double width)
{
  GPtrArray *lines = g_ptr_array_new_with_free_func ((GDestroyNotify)ddc_line_unref);
  for (;;)
    {
      gsize size = strcspn (text, "\n");
      g_autoptr (DdcShaped) shaped = ddc_shape (fonts, font.style, text, size);
      add_paragraph (lines, shaped, font.size, width);
      if (text[size] == '\0')
        return lines;
      text += size + 1;
    }
}

DdcLine *
ddc_line_new (DdcFonts *fonts, DdcFont font, const char *text)
{
  g_autoptr (DdcShaped) shaped = ddc_shape (fonts, font.style, text, strlen (text));
  return cut_line (shaped, 0, shaped->length, font.size);
}

DdcLine *
ddc_line_ref (DdcLine *line)
{
  return g_rc_box_acquire (line);
}

static void
line_clear (gpointer data)
{
  const DdcLine *line = data;
  g_array_unref (line->runs);
}

void
ddc_line_unref (DdcLine *line)
{
  g_rc_box_release_full (line, line_clear);
}

double
ddc_line_width (const DdcLine *line)
{
  return line->width;
}

void
ddc_line_draw (const DdcLine *line, cairo_t *cr, double x, double baseline)
{
  for (guint i = 0; i < line->runs->len; i++)
    {
      const Run *run = &g_array_index (line->runs, Run, i);
      g_autofree cairo_glyph_t *glyphs =
        g_memdup2 (run->glyphs->data, run->glyphs->len * sizeof *glyphs);
      for (guint g = 0; g < run->glyphs->len; g++)
        {
          glyphs[g].x += x;
          glyphs[g].y += baseline;
        }
      cairo_set_font_face (cr, ddc_face_cairo (run->face));
      cairo_set_font_size (cr, line->size);
      cairo_show_text_glyphs (
        cr, run->text->str, (int)run->text->len, glyphs, (int)run->glyphs->len,
        &g_array_index (run->clusters, cairo_text_cluster_t, 0), (int)run->clusters->len, 0);
    }
}
