/* Which annotations of a page a viewer shows, and where (ISO 32000-1, 12.5.3 and 12.5.5). */
#include "pdf/page.h"

#include "base/error.h"
#include "base/i18n.h"

#include <math.h>

/* Pages can share annotations, so a small file can ask for billions. The cost is the number of
 * objects looked at, about 15 for a link or a field, plus the text and the page that a mark needs.
 */
#define ANNOTATION_BUDGET 5000000
#define MARK_COST 100

enum
{
  FLAG_HIDDEN = 1 << 1,
  FLAG_NO_ROTATE = 1 << 4,
  FLAG_NO_VIEW = 1 << 5,
};

/* With /NeedAppearances a viewer draws text and choice fields anew from their values. */
static gboolean
appearance_is_stale (DdcPdf *pdf, qpdf_oh form, qpdf_oh annotation)
{
  if (!ddc_pdf_is_true (pdf, ddc_pdf_get (pdf, form, "/NeedAppearances"))
      || !ddc_pdf_is_name (pdf, ddc_pdf_get (pdf, annotation, "/Subtype"), "/Widget"))
    return FALSE;
  qpdf_oh type = ddc_pdf_get_inherited (pdf, annotation, "/FT");
  return ddc_pdf_is_name (pdf, type, "/Tx") || ddc_pdf_is_name (pdf, type, "/Ch");
}

/* One of the appearances in STATES, or 0 if the present state has none and so shows nothing. */
static qpdf_oh
choose_state (DdcPdf *pdf, qpdf_oh annotation, qpdf_oh states)
{
  qpdf_oh state = ddc_pdf_get (pdf, annotation, "/AS");
  if (!ddc_pdf_is (pdf, state, ot_name))
    state = ddc_pdf_get_inherited (pdf, annotation, "/V");
  gboolean named = ddc_pdf_is (pdf, state, ot_name);
  g_autofree char *key = g_strdup (named ? qpdf_oh_get_name (pdf->qpdf, state) : "/Off");
  qpdf_oh chosen = ddc_pdf_get (pdf, states, key);
  return chosen != 0 ? chosen : ddc_pdf_get (pdf, states, "/Off");
}

/* Makes APPEARANCE a proper form XObject, and finds the matrix that fits it into RECT. */
static gboolean
fit_appearance (DdcPdf *pdf, qpdf_oh form, qpdf_oh appearance, const DdcPdfRect *rect,
                cairo_matrix_t *matrix)
{
  DdcPdfRect box;
  if (!ddc_pdf_is (pdf, appearance, ot_stream)
      || !ddc_pdf_read_rect (pdf, ddc_pdf_get (pdf, appearance, "/BBox"), &box))
    return FALSE;

  qpdf_oh dictionary = qpdf_oh_get_dict (pdf->qpdf, appearance);
  qpdf_oh_replace_key (pdf->qpdf, dictionary, "/Subtype", qpdf_oh_new_name (pdf->qpdf, "/Form"));
  qpdf_oh defaults = ddc_pdf_get (pdf, form, "/DR");
  if (defaults != 0 && ddc_pdf_get (pdf, dictionary, "/Resources") == 0)
    qpdf_oh_replace_key (pdf->qpdf, dictionary, "/Resources", defaults);

  double m[6];
  cairo_matrix_t own = { 1, 0, 0, 1, 0, 0 };
  if (ddc_pdf_numbers (pdf, ddc_pdf_get (pdf, dictionary, "/Matrix"), m, 6))
    own = (cairo_matrix_t){ m[0], m[1], m[2], m[3], m[4], m[5] };
  DdcPdfRect bounds = { INFINITY, INFINITY, -INFINITY, -INFINITY };
  for (guint corner = 0; corner < 4; corner++)
    {
      double x = corner & 1 ? box.right : box.left, y = corner & 2 ? box.top : box.bottom;
      cairo_matrix_transform_point (&own, &x, &y);
      bounds = (DdcPdfRect){ fmin (bounds.left, x), fmin (bounds.bottom, y), fmax (bounds.right, x),
                             fmax (bounds.top, y) };
    }
  double x_scale = (rect->right - rect->left) / (bounds.right - bounds.left);
  double y_scale = (rect->top - rect->bottom) / (bounds.top - bounds.bottom);
  cairo_matrix_init (matrix, x_scale, 0, 0, y_scale, rect->left - bounds.left * x_scale,
                     rect->bottom - bounds.bottom * y_scale);
  return isnormal (x_scale) && isnormal (y_scale);
}

/* Turns an annotation about its top left corner, against the rotation of its page. */
static void
keep_upright (const DdcPdfPage *page, const DdcPdfRect *rect, cairo_matrix_t *matrix)
{
  cairo_matrix_t turn;
  cairo_matrix_init_translate (&turn, rect->left, rect->top);
  cairo_matrix_rotate (&turn, page->rotation * G_PI_2);
  cairo_matrix_translate (&turn, -rect->left, -rect->top);
  cairo_matrix_multiply (matrix, matrix, &turn);
}

static void
read_comment (DdcPdfPages *pages, qpdf_oh annotation, DdcPdfOverlay *overlay)
{
  /* Their /Contents is on the page already, or only describes them. */
  static const char *const without[] = { "FreeText", "Link", "Widget", NULL };
  DdcPdf *pdf = pages->pdf;
  qpdf_oh contents = ddc_pdf_get (pdf, annotation, "/Contents");
  if (contents == 0)
    return;
  g_autofree char *subtype = ddc_pdf_text (pdf, ddc_pdf_get (pdf, annotation, "/Subtype"));
  g_autofree char *comment = ddc_pdf_text (pdf, contents);
  if (subtype == NULL || g_strv_contains (without, subtype) || comment == NULL || *comment == '\0')
    return;
  overlay->author = ddc_pdf_text (pdf, ddc_pdf_get (pdf, annotation, "/T"));
  pages->annotation_cost +=
    strlen (comment) + (overlay->author != NULL ? strlen (overlay->author) : 0);
  overlay->comment = g_steal_pointer (&comment);
}

static void
clear_overlay (gpointer element)
{
  DdcPdfOverlay *overlay = element;
  g_free (overlay->comment);
  g_free (overlay->author);
}

static gboolean
read_overlay (DdcPdfPages *pages, const DdcPdfPage *page, qpdf_oh annotation,
              DdcPdfOverlay *overlay)
{
  DdcPdf *pdf = pages->pdf;
  guint flags = ddc_pdf_unsigned (pdf, ddc_pdf_get (pdf, annotation, "/F"));
  DdcPdfRect rect;
  if ((flags & (FLAG_HIDDEN | FLAG_NO_VIEW)) != 0
      || ddc_pdf_is_name (pdf, ddc_pdf_get (pdf, annotation, "/Subtype"), "/Popup")
      || !ddc_pdf_read_rect (pdf, ddc_pdf_get (pdf, annotation, "/Rect"), &rect))
    return FALSE;

  qpdf_oh form = ddc_pdf_get (pdf, pdf->root, "/AcroForm");
  qpdf_oh normal = ddc_pdf_get (pdf, ddc_pdf_get (pdf, annotation, "/AP"), "/N");
  gboolean has_states = ddc_pdf_is (pdf, normal, ot_dictionary);
  if ((has_states || ddc_pdf_is (pdf, normal, ot_stream))
      && !appearance_is_stale (pdf, form, annotation))
    {
      overlay->appearance = has_states ? choose_state (pdf, annotation, normal) : normal;
      if (!fit_appearance (pdf, form, overlay->appearance, &rect, &overlay->matrix))
        return FALSE;
    }
  else
    {
      DdcMark *mark = ddc_mark_new (pdf, annotation, &rect);
      if (mark == NULL)
        return FALSE;
      overlay->mark = pages->marks->len;
      g_ptr_array_add (pages->marks, mark);
      pages->annotation_cost += MARK_COST + (mark->text != NULL ? strlen (mark->text) : 0);
      cairo_matrix_init_translate (&overlay->matrix, rect.left, rect.bottom);
    }

  overlay->rect = rect;
  read_comment (pages, annotation, overlay);
  if (flags & FLAG_NO_ROTATE)
    keep_upright (page, &rect, &overlay->matrix);
  qpdf_oh layer = ddc_pdf_get (pdf, annotation, "/OC");
  if (ddc_pdf_is (pdf, layer, ot_dictionary))
    overlay->layer =
      ddc_pdf_id (pdf, layer) != 0 ? layer : qpdf_make_indirect_object (pdf->qpdf, layer);
  return TRUE;
}

gboolean
ddc_pdf_read_overlays (DdcPdfPages *pages, qpdf_oh object, DdcPdfPage *page, GError **error)
{
  DdcPdf *pdf = pages->pdf;
  qpdf_oh annotations = ddc_pdf_get (pdf, object, "/Annots");
  for (guint i = 0, count = ddc_pdf_length (pdf, annotations); i < count; i++)
    {
      if (pages->annotation_cost > ANNOTATION_BUDGET)
        return ddc_fail (error, DDC_ERROR_UNSUPPORTED,
                         _ ("The PDF has too many comments and form fields."));
      qpdf_oh first = ddc_pdf_begin_handles (pdf);
      DdcPdfOverlay overlay = { 0 };
      gboolean visible = read_overlay (pages, page, ddc_pdf_item (pdf, annotations, i), &overlay);
      pages->annotation_cost += ddc_pdf_begin_handles (pdf) - first;
      if (overlay.appearance == 0 && overlay.layer == 0)
        ddc_pdf_end_handles (pdf, first);
      if (!visible)
        continue;
      if (page->overlays == NULL)
        {
          page->overlays = g_array_new (FALSE, FALSE, sizeof overlay);
          g_array_set_clear_func (page->overlays, clear_overlay);
        }
      g_array_append_val (page->overlays, overlay);
    }
  return TRUE;
}
