/* Reads annotations (ISO 32000-1, 12.5.6) and form fields (12.7.4) into marks. */
#include "pdf/page.h"

#include "base/time.h"
#include "pdf/stream.h"
#include "pdf/syntax.h"

#include <math.h>

#define LARGEST_MARK 14400 /* the largest page */
#define TEXT_LIMIT (1u << 20)
#define LIST_LINES 64
#define SMALLEST_LIST_LINE 8.0

enum
{
  FIELD_MULTILINE = 1 << 12,
  FIELD_PASSWORD = 1 << 13,
  FIELD_RADIO = 1 << 15,
  FIELD_PUSH_BUTTON = 1 << 16,
  FIELD_COMBO = 1 << 17,
  FIELD_COMB = 1 << 24,
};

static const DdcMarkColour black = { TRUE, 0, 0, 0 };

typedef struct
{
  DdcPdf *pdf;
  qpdf_oh annotation;
  const DdcPdfRect *rect;
  DdcMark *mark;
} Source;

static qpdf_oh
get (const Source *source, const char *key)
{
  return ddc_pdf_get (source->pdf, source->annotation, key);
}

/* A field's own value of KEY, its ancestors' or the form's. */
static qpdf_oh
get_of_field (const Source *source, const char *key)
{
  DdcPdf *pdf = source->pdf;
  qpdf_oh value = ddc_pdf_get_inherited (pdf, source->annotation, key);
  return value != 0 ? value : ddc_pdf_get (pdf, ddc_pdf_get (pdf, pdf->root, "/AcroForm"), key);
}

static DdcMarkColour
colour_from (const double *c, guint count)
{
  switch (count)
    {
    case 1:
      return (DdcMarkColour){ TRUE, c[0], c[0], c[0] };
    case 3:
      return (DdcMarkColour){ TRUE, c[0], c[1], c[2] };
    case 4:
      return (DdcMarkColour){ TRUE, (1 - c[0]) * (1 - c[3]), (1 - c[1]) * (1 - c[3]),
                              (1 - c[2]) * (1 - c[3]) };
    default:
      return (DdcMarkColour){ FALSE };
    }
}

static DdcMarkColour
read_colour (DdcPdf *pdf, qpdf_oh array)
{
  double components[4];
  guint count = ddc_pdf_length (pdf, array);
  return colour_from (components,
                      count <= 4 && ddc_pdf_numbers (pdf, array, components, count) ? count : 0);
}

static void
read_border (const Source *source)
{
  DdcPdf *pdf = source->pdf;
  DdcMark *mark = source->mark;
  qpdf_oh style = get (source, "/BS"), border = get (source, "/Border");
  qpdf_oh width = style != 0 ? ddc_pdf_get (pdf, style, "/W") : ddc_pdf_item (pdf, border, 2);
  double line_width = ddc_pdf_number (pdf, width, 1);
  mark->line_width = CLAMP (line_width, 0, 100);
  mark->dashed = style != 0 ? ddc_pdf_is_name (pdf, ddc_pdf_get (pdf, style, "/S"), "/D")
                            : ddc_pdf_length (pdf, ddc_pdf_item (pdf, border, 3)) > 0;
  mark->underlined = ddc_pdf_is_name (pdf, ddc_pdf_get (pdf, style, "/S"), "/U");
}

/* The size and colour of text, from a default appearance such as "/Helv 10 Tf 0 g". */
static void
read_text_style (const Source *source)
{
  static const char *const colour_operators[] = { [1] = "g", [3] = "rg", [4] = "k" };
  DdcMark *mark = source->mark;
  g_autofree char *style = ddc_pdf_text (source->pdf, get_of_field (source, "/DA"));
  g_auto (GStrv) words = g_strsplit_set (style != NULL ? style : "", " \t\r\n", -1);
  double operands[4] = { 0 }; /* the latest last */
  for (char **word = words; *word != NULL; word++)
    {
      if (**word == '\0')
        continue;
      if (strcmp (*word, "Tf") == 0)
        mark->font_size = fmin (fabs (operands[3]), 1000);
      for (guint count = 1; count <= 4; count++)
        if (g_strcmp0 (*word, colour_operators[count]) == 0)
          mark->ink = colour_from (operands + 4 - count, count);
      memmove (operands, operands + 1, 3 * sizeof *operands);
      operands[3] = g_ascii_strtod (*word, NULL);
    }
  guint quadding = ddc_pdf_unsigned (source->pdf, get_of_field (source, "/Q"));
  mark->alignment = MIN (quadding, 2) / 2.0;
}

/* A text string or a text stream. */
static char *
read_text (DdcPdf *pdf, qpdf_oh object)
{
  if (!ddc_pdf_is (pdf, object, ot_stream))
    return ddc_pdf_text (pdf, object);
  g_autoptr (GByteArray) data = g_byte_array_new ();
  if (!ddc_pdf_stream_append (pdf, object, data, TEXT_LIMIT, NULL) || data->len == 0)
    return NULL;
  return ddc_pdf_text (pdf,
                       qpdf_oh_new_binary_string (pdf->qpdf, (const char *)data->data, data->len));
}

static void
add_points (const Source *source, qpdf_oh array)
{
  DdcPdf *pdf = source->pdf;
  for (guint i = 0, count = ddc_pdf_length (pdf, array); i + 1 < count; i += 2)
    {
      DdcMarkPoint point = { ddc_pdf_number (pdf, ddc_pdf_item (pdf, array, i), 0),
                             ddc_pdf_number (pdf, ddc_pdf_item (pdf, array, i + 1), 0), i == 0 };
      g_array_append_val (source->mark->points, point);
    }
}

/* Adds the words of the field's options to OPTIONS, and gives a bit for each of the first 64 that
 * VALUE selects. CHOSEN gets the words of all that it selects, on the list or not. */
static guint64
read_options (const Source *source, qpdf_oh value, GPtrArray *options, GPtrArray *chosen)
{
  DdcPdf *pdf = source->pdf;
  g_autoptr (GHashTable) values = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  gboolean several = ddc_pdf_is (pdf, value, ot_array);
  for (guint i = 0, count = several ? ddc_pdf_length (pdf, value) : 1; i < count; i++)
    {
      char *text = read_text (pdf, several ? ddc_pdf_item (pdf, value, i) : value);
      if (text != NULL)
        g_hash_table_add (values, text);
    }

  guint64 bits = 0;
  qpdf_oh list = ddc_pdf_get_inherited (pdf, source->annotation, "/Opt");
  for (guint i = 0, count = ddc_pdf_length (pdf, list); i < count; i++)
    {
      qpdf_oh option = ddc_pdf_item (pdf, list, i);
      gboolean is_pair = ddc_pdf_is (pdf, option, ot_array);
      g_autofree char *exported =
        ddc_pdf_text (pdf, is_pair ? ddc_pdf_item (pdf, option, 0) : option);
      char *words = ddc_pdf_text (pdf, is_pair ? ddc_pdf_item (pdf, option, 1) : option);
      words = words != NULL ? g_strdelimit (words, "\r\n", ' ') : g_strdup ("");
      g_ptr_array_add (options, words);
      if (exported != NULL && g_hash_table_remove (values, exported))
        {
          g_ptr_array_add (chosen, g_strdup (words));
          bits |= i < LIST_LINES ? (guint64)1 << i : 0;
        }
    }
  g_autofree const char **unlisted = (const char **)g_hash_table_get_keys_as_array (values, NULL);
  for (guint i = 0; unlisted[i] != NULL; i++)
    g_ptr_array_add (chosen, g_strdup (unlisted[i]));
  return bits;
}

/* A list that would have to be scrolled shows only what is selected, as a combo box does. */
static void
read_choice (const Source *source, guint flags, qpdf_oh value)
{
  DdcMark *mark = source->mark;
  g_autoptr (GPtrArray) options = g_ptr_array_new_null_terminated (1, g_free, TRUE);
  g_autoptr (GPtrArray) chosen = g_ptr_array_new_null_terminated (1, g_free, TRUE);
  mark->chosen = read_options (source, value, options, chosen);
  mark->multiline = !(flags & FIELD_COMBO);
  double room = (source->rect->top - source->rect->bottom) / SMALLEST_LIST_LINE;
  if (mark->multiline && options->len <= fmin (room, LIST_LINES)
      && (guint)__builtin_popcountll (mark->chosen) == chosen->len)
    mark->kind = DDC_MARK_LIST;
  mark->text = g_strjoinv ("\n", (char **)(mark->kind == DDC_MARK_LIST ? options : chosen)->pdata);
}

/* What the signature says of itself. Nothing here is verified, so nothing says that it is valid. */
static void
read_signature (const Source *source, qpdf_oh signature)
{
  static const char *const keys[] = { "/Name", "/M", "/Reason", "/Location" };
  DdcMark *mark = source->mark;
  if (!ddc_pdf_is (source->pdf, signature, ot_dictionary))
    return;
  GString *text = g_string_new (NULL);
  for (gsize i = 0; i < G_N_ELEMENTS (keys); i++)
    {
      g_autofree char *value =
        ddc_pdf_text (source->pdf, ddc_pdf_get (source->pdf, signature, keys[i]));
      DdcTime time = strcmp (keys[i], "/M") == 0 ? ddc_pdf_parse_date (value) : DDC_TIME_NONE;
      g_autofree char *date = time != DDC_TIME_NONE ? ddc_time_format (time, 0) : NULL;
      if (value != NULL)
        g_string_append_printf (text, "%s\n", date != NULL ? date : value);
    }
  mark->text = g_string_free (text, FALSE);
  mark->multiline = TRUE;
  if (!mark->line.is_set)
    mark->line = black;
}

static void
read_button (const Source *source, guint flags, qpdf_oh value)
{
  DdcPdf *pdf = source->pdf;
  DdcMark *mark = source->mark;
  if (flags & FIELD_PUSH_BUTTON)
    {
      mark->text = ddc_pdf_text (pdf, ddc_pdf_get (pdf, get (source, "/MK"), "/CA"));
      mark->alignment = 0.5;
      return;
    }
  /* The value belongs to the whole group of radio buttons, so only the state can tick one. */
  mark->kind = flags & FIELD_RADIO ? DDC_MARK_RADIO : DDC_MARK_CHECK_BOX;
  qpdf_oh state = get (source, "/AS");
  g_autofree char *name =
    ddc_pdf_text (pdf, state != 0 || mark->kind == DDC_MARK_RADIO ? state : value);
  if (name != NULL && *name != '\0' && strcmp (name, "Off") != 0)
    mark->text = g_steal_pointer (&name);
}

static gboolean
read_widget (const Source *source)
{
  DdcPdf *pdf = source->pdf;
  DdcMark *mark = source->mark;
  qpdf_oh look = get (source, "/MK");
  mark->line = read_colour (pdf, ddc_pdf_get (pdf, look, "/BC"));
  mark->fill = read_colour (pdf, ddc_pdf_get (pdf, look, "/BG"));
  mark->rotation =
    (guint)(fmod (ddc_pdf_number (pdf, ddc_pdf_get (pdf, look, "/R"), 0), 360) + 360) / 90 % 4;
  read_text_style (source);

  qpdf_oh type = get_of_field (source, "/FT"), value = get_of_field (source, "/V");
  guint flags = ddc_pdf_unsigned (pdf, get_of_field (source, "/Ff"));
  if (ddc_pdf_is_name (pdf, type, "/Btn"))
    read_button (source, flags, value);
  else if (ddc_pdf_is_name (pdf, type, "/Ch"))
    read_choice (source, flags, value);
  else if (ddc_pdf_is_name (pdf, type, "/Sig"))
    read_signature (source, value);
  else if (ddc_pdf_is_name (pdf, type, "/Tx"))
    {
      g_autofree char *text = read_text (pdf, value);
      mark->text = text != NULL && (flags & FIELD_PASSWORD)
                     ? g_strnfill ((gsize)g_utf8_strlen (text, -1), '*')
                     : g_steal_pointer (&text);
      mark->multiline = (flags & FIELD_MULTILINE) != 0;
      if (flags & FIELD_COMB)
        mark->cells = ddc_pdf_unsigned (pdf, get_of_field (source, "/MaxLen"));
    }
  return mark->line.is_set || mark->fill.is_set || (mark->text != NULL && *mark->text != '\0');
}

static gboolean
read_free_text (const Source *source)
{
  DdcMark *mark = source->mark;
  read_text_style (source);
  mark->fill = read_colour (source->pdf, get (source, "/C"));
  mark->line = mark->ink;
  mark->text = read_text (source->pdf, get (source, "/Contents"));
  mark->multiline = TRUE;
  mark->rotation = ddc_pdf_unsigned (source->pdf, get (source, "/Rotate")) / 90 % 4;
  return TRUE;
}

static gboolean
read_stamp (const Source *source)
{
  static const char *const warnings[] = {
    "CONFIDENTIAL", "EXPIRED", "NOT APPROVED", "NOT FOR PUBLIC RELEASE", "SOLD", "TOP SECRET", NULL
  };
  /* "NotApproved" is stamped as "NOT APPROVED". */
  g_autofree char *name = ddc_pdf_text (source->pdf, get (source, "/Name"));
  GString *word = g_string_new (NULL);
  char previous = ' ';
  for (const char *c = name != NULL ? name : "Draft"; *c != '\0'; previous = *c++)
    {
      if (g_ascii_isupper (*c) && g_ascii_islower (previous))
        g_string_append_c (word, ' ');
      g_string_append_c (word, g_ascii_toupper (*c));
    }
  DdcMark *mark = source->mark;
  mark->text = g_string_free (word, FALSE);
  if (get (source, "/C") == 0)
    mark->line = g_strv_contains (warnings, mark->text) ? (DdcMarkColour){ TRUE, 0.75, 0.1, 0.1 }
                                                        : (DdcMarkColour){ TRUE, 0, 0.35, 0.55 };
  mark->ink = mark->line;
  mark->alignment = 0.5;
  return TRUE;
}

static gboolean
read_note (const Source *source)
{
  DdcMark *mark = source->mark;
  mark->fill = get (source, "/C") != 0 ? mark->line : (DdcMarkColour){ TRUE, 1, 0.9, 0.3 };
  mark->line = black;
  return get (source, "/IRT") == 0; /* a reply is shown only inside its parent's window */
}

static gboolean
read_link (const Source *source)
{
  return (get (source, "/Border") != 0 || get (source, "/BS") != 0) && source->mark->line.is_set
         && source->mark->line_width > 0;
}

static gboolean
read_redaction (const Source *source)
{
  /* Until it is applied, a redaction is only an outline: the text is still there. */
  source->mark->fill.is_set = FALSE;
  return TRUE;
}

static gboolean
ends_in_arrow (const Source *source, guint end)
{
  g_autofree char *style =
    ddc_pdf_text (source->pdf, ddc_pdf_item (source->pdf, get (source, "/LE"), end));
  return style != NULL && g_str_has_suffix (style, "Arrow");
}

static gboolean
read_strokes (const Source *source)
{
  add_points (source, get (source, "/L"));
  add_points (source, get (source, "/Vertices"));
  qpdf_oh strokes = get (source, "/InkList");
  for (guint i = 0, count = ddc_pdf_length (source->pdf, strokes); i < count; i++)
    add_points (source, ddc_pdf_item (source->pdf, strokes, i));
  source->mark->arrow_at_start = ends_in_arrow (source, 0);
  source->mark->arrow_at_end = ends_in_arrow (source, 1);
  return source->mark->points->len > 0;
}

static gboolean
read_quadrilaterals (const Source *source)
{
  DdcMark *mark = source->mark;
  add_points (source, get (source, "/QuadPoints"));
  g_array_set_size (mark->points, mark->points->len / 4 * 4);
  if (mark->points->len == 0)
    {
      const DdcPdfRect *r = source->rect;
      const DdcMarkPoint corners[] = {
        { r->left, r->top }, { r->right, r->top }, { r->left, r->bottom }, { r->right, r->bottom }
      };
      g_array_append_vals (mark->points, corners, 4);
    }
  /* The standard goes round from the bottom left; Acrobat and most writers go in a Z. */
  for (guint i = 0; i < mark->points->len; i += 4)
    {
      DdcMarkPoint *p = &g_array_index (mark->points, DdcMarkPoint, i);
      if ((p[1].x - p[0].x) * (p[3].x - p[2].x) + (p[1].y - p[0].y) * (p[3].y - p[2].y) < 0)
        memcpy (p, (DdcMarkPoint[]){ p[3], p[2], p[0], p[1] }, 4 * sizeof *p);
    }
  if (mark->kind == DDC_MARK_HIGHLIGHT && get (source, "/C") == 0)
    mark->line = (DdcMarkColour){ TRUE, 1, 1, 0 };
  return TRUE;
}

static const struct
{
  const char *subtype;
  DdcMarkKind kind;
  gboolean (*read) (const Source *source); /* FALSE if there is nothing to draw; may be NULL */
} kinds[] = {
  { "/Link", DDC_MARK_RECTANGLE, read_link },
  { "/Widget", DDC_MARK_TEXT, read_widget },
  { "/FreeText", DDC_MARK_TEXT, read_free_text },
  { "/Stamp", DDC_MARK_STAMP, read_stamp },
  { "/Text", DDC_MARK_NOTE, read_note },
  { "/FileAttachment", DDC_MARK_NOTE, read_note },
  { "/Sound", DDC_MARK_NOTE, read_note },
  { "/Caret", DDC_MARK_CARET, NULL },
  { "/Square", DDC_MARK_RECTANGLE, NULL },
  { "/Redact", DDC_MARK_RECTANGLE, read_redaction },
  { "/Circle", DDC_MARK_ELLIPSE, NULL },
  { "/Line", DDC_MARK_LINES, read_strokes },
  { "/PolyLine", DDC_MARK_LINES, read_strokes },
  { "/Ink", DDC_MARK_LINES, read_strokes },
  { "/Polygon", DDC_MARK_POLYGON, read_strokes },
  { "/Highlight", DDC_MARK_HIGHLIGHT, read_quadrilaterals },
  { "/Underline", DDC_MARK_UNDERLINE, read_quadrilaterals },
  { "/Squiggly", DDC_MARK_SQUIGGLE, read_quadrilaterals },
  { "/StrikeOut", DDC_MARK_STRIKE_OUT, read_quadrilaterals },
};

/* Grows RECT around the points, and makes them relative to its top left corner. */
static gboolean
settle_geometry (DdcMark *mark, DdcPdfRect *rect)
{
  double margin = 2 + 6 * mark->line_width; /* room for an arrowhead */
  for (guint i = 0; i < mark->points->len; i++)
    {
      const DdcMarkPoint *p = &g_array_index (mark->points, DdcMarkPoint, i);
      *rect = (DdcPdfRect){ fmin (rect->left, p->x - margin), fmin (rect->bottom, p->y - margin),
                            fmax (rect->right, p->x + margin), fmax (rect->top, p->y + margin) };
    }
  for (guint i = 0; i < mark->points->len; i++)
    {
      DdcMarkPoint *p = &g_array_index (mark->points, DdcMarkPoint, i);
      p->x -= rect->left;
      p->y = rect->top - p->y;
    }
  mark->width = rect->right - rect->left;
  mark->height = rect->top - rect->bottom;
  return fmin (mark->width, mark->height) >= 0.1
         && fmax (mark->width, mark->height) <= LARGEST_MARK;
}

static void
unify_line_ends (char *text)
{
  char *out = text;
  for (const char *c = text; *c != '\0'; c++)
    if (*c != '\r')
      *out++ = *c;
    else if (c[1] != '\n')
      *out++ = '\n';
  *out = '\0';
}

DdcMark *
ddc_mark_new (DdcPdf *pdf, qpdf_oh annotation, DdcPdfRect *rect)
{
  qpdf_oh subtype = ddc_pdf_get (pdf, annotation, "/Subtype");
  gsize row = 0;
  while (row < G_N_ELEMENTS (kinds) && !ddc_pdf_is_name (pdf, subtype, kinds[row].subtype))
    row++;
  if (row == G_N_ELEMENTS (kinds))
    return NULL;

  g_autoptr (DdcMark) mark = g_new0 (DdcMark, 1);
  Source source = { pdf, annotation, rect, mark };
  qpdf_oh colour = get (&source, "/C");
  mark->kind = kinds[row].kind;
  mark->points = g_array_new (FALSE, FALSE, sizeof (DdcMarkPoint));
  mark->line = colour != 0 ? read_colour (pdf, colour) : black;
  mark->fill = read_colour (pdf, get (&source, "/IC"));
  mark->ink = black;
  mark->opacity = ddc_pdf_number (pdf, get (&source, "/CA"), 1);
  read_border (&source);

  if ((kinds[row].read != NULL && !kinds[row].read (&source)) || !settle_geometry (mark, rect))
    return NULL;
  if (mark->text != NULL)
    unify_line_ends (mark->text);
  return g_steal_pointer (&mark);
}

void
ddc_mark_free (DdcMark *mark)
{
  g_array_unref (mark->points);
  g_free (mark->text);
  g_free (mark);
}
