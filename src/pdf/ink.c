#include "pdf/ink.h"

#include "pdf/metrics.h"
#include "pdf/operation.h"
#include "pdf/stream.h"

#include <math.h>

#define INK_COST 24
#define STREAM_COST 256
/* Over all the fonts of a page. */
#define CODE_LIMIT (128u << 16)
#define FORM_DEPTH_LIMIT 16
#define SAVE_LIMIT 1024
/* In units of the font's size. A neighbour may touch a letter's edge without hiding anything. */
#define LETTER_HEIGHT 0.65
#define LETTER_EDGE 0.05
/* The standard fonts need not state their widths. */
#define USUAL_WIDTH 0.6

static const DdcPdfRect nowhere = { INFINITY, INFINITY, -INFINITY, -INFINITY };
static const DdcPdfRect everywhere = { -INFINITY, -INFINITY, INFINITY, INFINITY };
static const DdcPdfRect unit_square = { 0, 0, 1, 1 };

typedef struct
{
  DdcPdf *pdf;
  GArray *ink;
  GHashTable *fonts; /* object number -> DdcPdfMetrics, borrowed from OWNED */
  GPtrArray *owned;
  gint64 budget;
  guint codes;
} Survey;

typedef struct
{
  cairo_matrix_t to_page;
  const DdcPdfMetrics *font;
  double size, letter_gap, word_gap, stretch, leading, rise;
} State;

/* One content stream being followed. */
typedef struct
{
  Survey *survey;
  qpdf_oh resources;
  guint depth;
  State state;
  GArray *saved; /* of State */
  cairo_matrix_t text, line;
  DdcPdfRect curves; /* of the path in hand */
} Pen;

static void
include_point (DdcPdfRect *rect, const cairo_matrix_t *matrix, double x, double y)
{
  cairo_matrix_transform_point (matrix, &x, &y);
  *rect = (DdcPdfRect){ fmin (rect->left, x), fmin (rect->bottom, y), fmax (rect->right, x),
                        fmax (rect->top, y) };
}

static void
add_ink (Survey *survey, DdcInkKind kind, DdcPdfRect rect)
{
  const DdcInk ink = { kind, rect };
  g_array_append_val (survey->ink, ink);
  survey->budget -= INK_COST;
}

static void
add_box (Pen *pen, DdcInkKind kind, const cairo_matrix_t *matrix, DdcPdfRect box)
{
  DdcPdfRect rect = nowhere;
  for (guint corner = 0; corner < 4; corner++)
    include_point (&rect, matrix, corner % 2 ? box.left : box.right,
                   corner / 2 ? box.bottom : box.top);
  add_ink (pen->survey, kind, rect);
}

static double
number_at (const DdcPdfOperation *operation, guint index)
{
  return ddc_pdf_operand (operation, index)->number;
}

static cairo_matrix_t
matrix_of (const DdcPdfOperation *operation)
{
  return (cairo_matrix_t){ number_at (operation, 0), number_at (operation, 1),
                           number_at (operation, 2), number_at (operation, 3),
                           number_at (operation, 4), number_at (operation, 5) };
}

static qpdf_oh
find_resource (const Pen *pen, const char *kind, const DdcPdfOperation *operation)
{
  DdcPdf *pdf = pen->survey->pdf;
  const char *name = ddc_pdf_operand (operation, 0)->name;
  pen->survey->budget -= 2 * INK_COST;
  return name != NULL ? ddc_pdf_get (pdf, ddc_pdf_get (pdf, pen->resources, kind), name) : 0;
}

static const DdcPdfMetrics *
measure_font (Survey *survey, qpdf_oh font)
{
  guint id = ddc_pdf_id (survey->pdf, font);
  DdcPdfMetrics *metrics = g_hash_table_lookup (survey->fonts, GUINT_TO_POINTER (id));
  if (metrics != NULL)
    return metrics;
  g_ptr_array_add (survey->owned,
                   metrics = ddc_pdf_metrics_new (survey->pdf, font, &survey->budget));
  survey->codes += ddc_pdf_count_codes (metrics);
  if (survey->codes > CODE_LIMIT)
    survey->budget = -1;
  if (id != 0)
    g_hash_table_insert (survey->fonts, GUINT_TO_POINTER (id), metrics);
  return metrics;
}

/* ISO 32000-1, 9.4.4. After a guessed width, a letter may really stand where a blank seems to. */
static void
show_string (Pen *pen, const GString *string)
{
  const State *state = &pen->state;
  guint step = state->font->code_size;
  gboolean guessed = FALSE;
  for (gsize i = 0; i + step <= string->len && pen->survey->budget >= 0; i += step)
    {
      guint code = ddc_pdf_code (string->str + i, step);
      gboolean is_stated = state->font->widths[code] >= 0, is_blank = state->font->blanks[code];
      double width = is_stated ? state->font->widths[code] : USUAL_WIDTH;
      cairo_matrix_t matrix = { state->size * state->stretch, 0, 0, state->size, 0, state->rise };
      cairo_matrix_multiply (&matrix, &matrix, &pen->text);
      cairo_matrix_multiply (&matrix, &matrix, &state->to_page);
      if (!is_blank || (guessed && code == ' '))
        add_box (pen, DDC_INK_TEXT, &matrix,
                 (DdcPdfRect){ LETTER_EDGE, LETTER_EDGE, width - LETTER_EDGE, LETTER_HEIGHT });
      guessed = guessed || (!is_stated && !is_blank);

      double gap = state->letter_gap + (step == 1 && code == ' ' ? state->word_gap : 0);
      cairo_matrix_translate (&pen->text, (width * state->size + gap) * state->stretch, 0);
    }
}

static void
show (Pen *pen, const DdcPdfOperation *operation)
{
  for (guint i = 0; i < operation->operands->len; i++)
    {
      const DdcPdfOperand *operand = ddc_pdf_operand (operation, i);
      if (operand->string != NULL)
        show_string (pen, operand->string);
      else if (operand->in_array)
        cairo_matrix_translate (&pen->text,
                                -operand->number / 1000 * pen->state.size * pen->state.stretch, 0);
    }
}

static void
move_line (Pen *pen, double x, double y)
{
  cairo_matrix_translate (&pen->line, x, y);
  pen->text = pen->line;
}

static void
show_next_line (Pen *pen, const DdcPdfOperation *operation)
{
  if (operation->name[0] == '"')
    {
      pen->state.word_gap = number_at (operation, 0);
      pen->state.letter_gap = number_at (operation, 1);
    }
  move_line (pen, 0, -pen->state.leading);
  show (pen, operation);
}

static void
move_text (Pen *pen, const DdcPdfOperation *operation)
{
  if (operation->name[1] == 'D')
    pen->state.leading = -number_at (operation, 1);
  move_line (pen, number_at (operation, 0), number_at (operation, 1));
}

static void
place_text (Pen *pen, const DdcPdfOperation *operation)
{
  pen->text = pen->line =
    operation->name[0] == 'B' ? (cairo_matrix_t){ .xx = 1, .yy = 1 } : matrix_of (operation);
}

static void
set_font (Pen *pen, const DdcPdfOperation *operation)
{
  pen->state.font = measure_font (pen->survey, find_resource (pen, "/Font", operation));
  pen->state.size = number_at (operation, 1);
}

static void
set_spacing (Pen *pen, const DdcPdfOperation *operation)
{
  State *state = &pen->state;
  double value = number_at (operation, 0);
  switch (operation->name[1])
    {
    case 'c':
      state->letter_gap = value;
      break;
    case 'w':
      state->word_gap = value;
      break;
    case 'z':
      state->stretch = value / 100;
      break;
    case 'L':
      state->leading = value;
      break;
    default:
      state->rise = value;
    }
}

static void
transform (Pen *pen, const DdcPdfOperation *operation)
{
  const cairo_matrix_t matrix = matrix_of (operation);
  cairo_matrix_multiply (&pen->state.to_page, &matrix, &pen->state.to_page);
}

static void
save (Pen *pen, G_GNUC_UNUSED const DdcPdfOperation *operation)
{
  g_array_append_val (pen->saved, pen->state);
  if (pen->saved->len > SAVE_LIMIT)
    pen->survey->budget = -1;
}

static void
restore (Pen *pen, G_GNUC_UNUSED const DdcPdfOperation *operation)
{
  if (pen->saved->len == 0)
    return;
  pen->state = g_array_index (pen->saved, State, pen->saved->len - 1);
  g_array_set_size (pen->saved, pen->saved->len - 1);
}

static void
add_curve (Pen *pen, const DdcPdfOperation *operation)
{
  for (guint i = 0; i + 1 < operation->operands->len; i += 2)
    include_point (&pen->curves, &pen->state.to_page, number_at (operation, i),
                   number_at (operation, i + 1));
}

static void
end_path (Pen *pen, const DdcPdfOperation *operation)
{
  if (strchr ("fFbB", operation->name[0]) != NULL && pen->curves.left < pen->curves.right)
    add_ink (pen->survey, DDC_INK_PICTURE, pen->curves);
  pen->curves = nowhere;
}

static void
draw_image (Pen *pen, G_GNUC_UNUSED const DdcPdfOperation *operation)
{
  add_box (pen, DDC_INK_PICTURE, &pen->state.to_page, unit_square);
}

static void follow (Survey *survey, qpdf_oh content, qpdf_oh resources, State state, guint depth);

static void
draw_object (Pen *pen, const DdcPdfOperation *operation)
{
  DdcPdf *pdf = pen->survey->pdf;
  qpdf_oh object = find_resource (pen, "/XObject", operation);
  if (!ddc_pdf_is_name (pdf, ddc_pdf_get (pdf, object, "/Subtype"), "/Form"))
    {
      draw_image (pen, operation);
      return;
    }

  State state = pen->state;
  qpdf_oh resources = ddc_pdf_get (pdf, object, "/Resources");
  double n[6];
  if (ddc_pdf_numbers (pdf, ddc_pdf_get (pdf, object, "/Matrix"), n, G_N_ELEMENTS (n)))
    cairo_matrix_multiply (&state.to_page, &(cairo_matrix_t){ n[0], n[1], n[2], n[3], n[4], n[5] },
                           &state.to_page);
  follow (pen->survey, object, resources != 0 ? resources : pen->resources, state, pen->depth + 1);
}

static const struct
{
  const char *name;
  void (*apply) (Pen *pen, const DdcPdfOperation *operation);
} operators[] = {
  { "Tj", show },        { "TJ", show },        { "T*", show_next_line }, { "'", show_next_line },
  { "Td", move_text },   { "TD", move_text },   { "\"", show_next_line }, { "BT", place_text },
  { "Tm", place_text },  { "Tf", set_font },    { "Tc", set_spacing },    { "Tw", set_spacing },
  { "Tz", set_spacing }, { "TL", set_spacing }, { "Ts", set_spacing },    { "cm", transform },
  { "q", save },         { "Q", restore },      { "c", add_curve },       { "v", add_curve },
  { "y", add_curve },    { "f", end_path },     { "F", end_path },        { "f*", end_path },
  { "b", end_path },     { "b*", end_path },    { "B", end_path },        { "B*", end_path },
  { "s", end_path },     { "S", end_path },     { "n", end_path },        { "ID", draw_image },
  { "Do", draw_object },
};

/* CONTENT is a stream or an array of them. */
static GByteArray *
read_content (Survey *survey, qpdf_oh content)
{
  DdcPdf *pdf = survey->pdf;
  GByteArray *data = g_byte_array_new ();
  for (guint i = 0; i < MAX (ddc_pdf_length (pdf, content), 1) && survey->budget >= 0; i++)
    {
      qpdf_oh part = ddc_pdf_is (pdf, content, ot_array) ? ddc_pdf_item (pdf, content, i) : content;
      if (ddc_pdf_is (pdf, part, ot_stream)
          && !ddc_pdf_stream_spend (pdf, part, data, DDC_INK_PAGE_BUDGET, &survey->budget))
        survey->budget = -1;
      g_byte_array_append (data, (const guint8 *)"\n", 1);
      survey->budget -= STREAM_COST;
    }
  return data;
}

static void
follow (Survey *survey, qpdf_oh content, qpdf_oh resources, State state, guint depth)
{
  if (depth > FORM_DEPTH_LIMIT)
    survey->budget = -1;
  g_autoptr (GByteArray) data = read_content (survey, content);
  if (survey->budget < 0)
    return;

  g_autoptr (GArray) saved = g_array_new (FALSE, FALSE, sizeof (State));
  g_auto (DdcPdfOperation) operation = ddc_pdf_operation_begin ();
  const cairo_matrix_t identity = { .xx = 1, .yy = 1 };
  Pen pen = { survey, resources, depth, state, saved, identity, identity, nowhere };
  DdcPdfCursor cursor = { (const char *)data->data, (const char *)data->data + data->len };
  while (survey->budget >= 0 && ddc_pdf_take_operation (&cursor, &operation))
    for (gsize i = 0; i < G_N_ELEMENTS (operators); i++)
      if (operation.name[0] == operators[i].name[0]
          && g_str_equal (operation.name, operators[i].name))
        operators[i].apply (&pen, &operation);
}

GArray *
ddc_pdf_read_ink (DdcPdf *pdf, qpdf_oh page, gint64 *budget)
{
  g_autoptr (GHashTable) fonts = g_hash_table_new (NULL, NULL);
  g_autoptr (GPtrArray) owned =
    g_ptr_array_new_with_free_func ((GDestroyNotify)ddc_pdf_metrics_free);
  Survey survey = { pdf, g_array_new (FALSE, FALSE, sizeof (DdcInk)), fonts, owned,
                    DDC_INK_PAGE_BUDGET };
  qpdf_oh first = ddc_pdf_begin_handles (pdf);
  const State start = { { .xx = 1, .yy = 1 }, measure_font (&survey, 0), .stretch = 1 };
  follow (&survey, ddc_pdf_get (pdf, page, "/Contents"),
          ddc_pdf_get_inherited (pdf, page, "/Resources"), start, 0);
  ddc_pdf_end_handles (pdf, first);
  *budget -= DDC_INK_PAGE_BUDGET - MAX (survey.budget, 0);
  if (survey.budget < 0)
    add_ink (&survey, DDC_INK_PICTURE, everywhere);
  return survey.ink;
}

DdcInkKind
ddc_ink_under (const GArray *ink, const DdcPdfRect *place)
{
  DdcInkKind kind = DDC_INK_NONE;
  for (guint i = 0; i < ink->len && kind != DDC_INK_TEXT; i++)
    {
      const DdcInk *one = &g_array_index (ink, DdcInk, i);
      if (one->rect.left < place->right && place->left < one->rect.right
          && one->rect.bottom < place->top && place->bottom < one->rect.top)
        kind = MAX (kind, one->kind);
    }
  return kind;
}
