#include "base/error.h"
#include "base/i18n.h"
#include "fonts/line.h"
#include "layout/canvas.h"
#include "layout/original.h"

#define PADDING (3 * DDC_MM)
#define LEADING 11.6
#define TAB_WIDTH 8
/* A longer line is shaped in pieces, which bounds the memory it takes. */
#define PIECE_SIZE 65536
/* More than the longest line of a page can hold, in bytes. */
#define LINE_CAPACITY 400

static const DdcFont font = { DDC_FONT_MONOSPACED, 9 };

static gboolean
is_line_end (char c)
{
  return c == '\n' || c == '\r' || c == '\f';
}

/* The end of the line at TEXT, or of its first piece. */
static const char *
piece_end (const char *text, const char *end)
{
  const char *at = text;
  while (at < end && !is_line_end (*at) && (at - text < PIECE_SIZE || (*at & 0xC0) == 0x80))
    at++;
  return at;
}

static const char *
skip_line_end (const char *at, const char *end)
{
  if (end - at >= 2 && at[0] == '\r' && at[1] == '\n')
    return at + 2;
  return at < end && is_line_end (*at) ? at + 1 : at;
}

static char *
make_printable (const char *text, const char *end)
{
  g_autoptr (GString) line = g_string_sized_new ((gsize)(end - text));
  guint column = 0;
  for (const char *at = text; at < end; at++)
    if (*at == '\t')
      do
        g_string_append_c (line, ' ');
      while (++column % TAB_WIDTH != 0);
    else if (*at == '\0')
      g_string_append (line, "<U+0000>");
    else
      {
        g_string_append_c (line, *at);
        column += (*at & 0xC0) != 0x80;
      }
  return ddc_text_printable (line->str);
}

/* Finds out without shaping that a huge text cannot fit. */
static gboolean
surely_exceeds (const char *text, const char *end, guint64 max_lines)
{
  guint64 lines = 0;
  while (text < end && lines <= max_lines)
    {
      const char *stop = piece_end (text, end);
      lines += 1 + (guint64)(stop - text) / LINE_CAPACITY;
      text = skip_line_end (stop, end);
    }
  return lines > max_lines;
}

static GBytes *
fail_too_long (guint max_pages, GError **error)
{
  ddc_fail (error, DDC_ERROR_UNSUPPORTED, _ ("The text needs more than %u pages."), max_pages);
  return NULL;
}

GBytes *
ddc_layout_text (const char *text, gsize size, guint max_pages, GError **error)
{
  const DdcBox body = ddc_page_body (DDC_PAGE_PORTRAIT);
  const guint lines_per_page = (guint)((body.height - 2 * PADDING) / LEADING);
  const char *end = text + size;
  if (surely_exceeds (text, end, (guint64)max_pages * lines_per_page))
    return fail_too_long (max_pages, error);

  g_autoptr (DdcFonts) fonts = ddc_fonts_new (error);
  if (fonts == NULL)
    return NULL;
  g_autoptr (DdcCanvas) canvas = ddc_canvas_new ();
  cairo_t *cr = ddc_canvas_add_page (canvas, body.width, body.height);
  guint row = 0;
  while (text < end)
    {
      const char *stop = piece_end (text, end);
      g_autofree char *printable = make_printable (text, stop);
      g_autoptr (GPtrArray) lines =
        ddc_lines_new (fonts, font, printable, body.width - 2 * PADDING);
      for (guint i = 0; *text != '\f' && i < lines->len; i++, row++)
        {
          if (row == lines_per_page)
            {
              if (ddc_canvas_n_pages (canvas) >= max_pages)
                return fail_too_long (max_pages, error);
              ddc_canvas_add_page (canvas, body.width, body.height);
              row = 0;
            }
          ddc_line_draw (lines->pdata[i], cr, PADDING, PADDING + font.size + row * LEADING);
        }
      if (stop < end && *stop == '\f' && row > 0)
        row = lines_per_page;
      text = skip_line_end (stop, end);
    }
  return ddc_canvas_finish (canvas, error);
}
