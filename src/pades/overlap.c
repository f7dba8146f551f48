#include "pades/overlap.h"

#include "pdf/ink.h"

/* The most of a page that the marks of one update may take. */
#define MARK_SHARE 0.25
/* More than this many on one page in one update are a drawing. */
#define MARK_LIMIT 64
/* In points. Neighbouring boxes of a form often share their edges. */
#define PADDING 2.0
#define APPEARANCE_COST 64
#define WIDGET_NO_ZOOM 8u
#define WIDGET_NO_ROTATE 16u

static gboolean
holds (GHashTable *numbers, DdcPdf *pdf, qpdf_oh object)
{
  return g_hash_table_contains (numbers, GUINT_TO_POINTER (ddc_pdf_id (pdf, object)));
}

/* Without a box, some viewers let an appearance draw anywhere on the page. */
static gboolean
is_confined (DdcPdf *pdf, qpdf_oh appearance, guint depth, gint64 *budget)
{
  double box[4];
  *budget -= APPEARANCE_COST;
  if (ddc_pdf_is (pdf, appearance, ot_stream))
    return ddc_pdf_number (pdf, ddc_pdf_get (pdf, appearance, "/Length"), 1) == 0
           || (ddc_pdf_length (pdf, ddc_pdf_get (pdf, appearance, "/BBox")) == G_N_ELEMENTS (box)
               && ddc_pdf_numbers (pdf, ddc_pdf_get (pdf, appearance, "/BBox"), box,
                                   G_N_ELEMENTS (box)));

  /* Appearances stand under their use, and there perhaps under a state. */
  g_auto (GStrv) keys = ddc_pdf_keys (pdf, depth < 2 ? appearance : 0);
  gboolean confined = g_strv_length (keys) <= MARK_LIMIT;
  for (char **key = keys; confined && *key != NULL; key++)
    confined = is_confined (pdf, ddc_pdf_get (pdf, appearance, *key), depth + 1, budget);
  return confined;
}

/* A mark that keeps its size on the screen grows from its top left corner as the page shrinks.
 * This is its place at half size, which is about a whole page on a small screen. */
static DdcPdfRect
unzoom (const DdcPdfRect *rect)
{
  return (DdcPdfRect){ rect->left, 2 * rect->bottom - rect->top, 2 * rect->right - rect->left,
                       rect->top };
}

/* Some viewers swing an upright mark about its top left corner as the page turns. */
static DdcPdfRect
swing (const DdcPdfRect *rect, guint rotation)
{
  double x = rect->left, y = rect->top, width = rect->right - x, height = y - rect->bottom;
  const DdcPdfRect places[] = {
    *rect,
    { x, y, x + height, y + width },
    { x - width, y, x, y + height },
    { x - height, y - width, x, y },
  };
  return places[rotation % G_N_ELEMENTS (places)];
}

static DdcInkKind
ink_of_annotation (DdcPdf *pdf, qpdf_oh annotation)
{
  qpdf_oh type = ddc_pdf_get (pdf, annotation, "/Subtype");
  qpdf_oh value = ddc_pdf_get_inherited (pdf, annotation, "/V");
  g_autofree char *text = ddc_pdf_text (pdf, value);
  if (ddc_pdf_is_name (pdf, type, "/FreeText") || (text != NULL && *text != '\0')
      || ddc_pdf_is (pdf, value, ot_array) || ddc_pdf_is (pdf, value, ot_stream))
    return DDC_INK_TEXT;
  return ddc_pdf_get (pdf, annotation, "/AP") != 0 ? DDC_INK_PICTURE : DDC_INK_NONE;
}

/* The page's content, and the fields and comments that were on it. */
static GArray *
read_ink (DdcPdf *pdf, qpdf_oh page, GHashTable *drawn, gint64 *budget)
{
  GArray *ink = ddc_pdf_read_ink (pdf, page, budget);
  qpdf_oh annotations = ddc_pdf_get (pdf, page, "/Annots");
  for (guint i = 0, count = ddc_pdf_length (pdf, annotations); i < count; i++)
    {
      qpdf_oh annotation = ddc_pdf_item (pdf, annotations, i);
      DdcPdfRect rect = { 0 };
      if (holds (drawn, pdf, annotation)
          || !ddc_pdf_read_rect (pdf, ddc_pdf_get (pdf, annotation, "/Rect"), &rect)
          || rect.right <= rect.left)
        continue;
      const DdcInk one = { ink_of_annotation (pdf, annotation),
                           { rect.left + PADDING, rect.bottom + PADDING, rect.right - PADDING,
                             rect.top - PADDING } };
      g_array_append_val (ink, one);
    }
  return ink;
}

/* A signer who signed an empty field has agreed to a mark there. */
static DdcChange
judge_place (const GArray *ink, const DdcPdfRect *place, gboolean is_prepared)
{
  DdcInkKind under = ddc_ink_under (ink, place);
  return under == DDC_INK_NONE                   ? 0
         : under == DDC_INK_TEXT && !is_prepared ? DDC_CHANGE_COVER
                                                 : DDC_CHANGE_OVERLAP;
}

/* Even a rectangle without area may show, as a line or a border, unless it is a point. */
DdcChange
ddc_overlap_judge (DdcPdf *pdf, qpdf_oh page, GHashTable *drawn, GHashTable *added, gint64 *budget)
{
  qpdf_oh annotations = ddc_pdf_get (pdf, page, "/Annots");
  g_autoptr (GArray) ink = NULL;
  DdcPdfPage geometry = { 0 };
  DdcChange kinds = 0;
  double area = 0;
  guint marks = 0;
  for (guint i = 0, count = ddc_pdf_length (pdf, annotations); i < count; i++)
    {
      qpdf_oh widget = ddc_pdf_item (pdf, annotations, i);
      DdcPdfRect rect = { 0 };
      if (!holds (drawn, pdf, widget))
        continue;
      if (*budget <= 0)
        return kinds | DDC_CHANGE_UNEXPLAINED;
      if (!ddc_pdf_read_rect (pdf, ddc_pdf_get (pdf, widget, "/Rect"), &rect)
          || !is_confined (pdf, ddc_pdf_get (pdf, widget, "/AP"), 0, budget))
        kinds |= DDC_CHANGE_UNEXPLAINED;
      if (rect.right <= rect.left && rect.top <= rect.bottom)
        continue;
      if (++marks > MARK_LIMIT)
        return kinds | DDC_CHANGE_COMMENT;
      if (ink == NULL)
        {
          ink = read_ink (pdf, page, drawn, budget);
          ddc_pdf_read_geometry (pdf, page, &geometry);
        }

      guint flags = ddc_pdf_unsigned (pdf, ddc_pdf_get (pdf, widget, "/F"));
      if (flags & WIDGET_NO_ZOOM)
        rect = unzoom (&rect);
      const DdcPdfRect swung = swing (&rect, flags & WIDGET_NO_ROTATE ? geometry.rotation : 0);
      gboolean is_prepared = !holds (added, pdf, widget);
      kinds |= judge_place (ink, &rect, is_prepared) | judge_place (ink, &swung, is_prepared);
      area += (rect.right - rect.left + 1) * (rect.top - rect.bottom + 1);
    }
  if (marks == 0)
    return kinds;

  const DdcPdfRect *box = &geometry.box;
  return area <= MARK_SHARE * (box->right - box->left) * (box->top - box->bottom)
           ? kinds | DDC_CHANGE_MARK
           : (kinds & DDC_CHANGE_UNEXPLAINED) | DDC_CHANGE_COMMENT;
}
