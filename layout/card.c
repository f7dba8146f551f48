#include "layout/card.h"

#include "layout/frame.h"
#include "layout/information.h"
#include "layout/signature.h"

static void
add_link (DdcCardDrawing *drawing, DdcPlace place, guint target)
{
  DdcLink link = { place.page, place.box, target };
  g_array_append_val (drawing->links, link);
}

/* Pours the information block and the signatures into FLOW, and numbers the pages. */
static void
paginate (DdcCardDrawing *drawing, DdcFlow *flow, const DdcCardContent *content)
{
  const gboolean present[DDC_PARTS] = { TRUE, content->n_document_pages > 0,
                                        content->n_signatures > 0 };
  g_autoptr (GArray) files = g_array_new (FALSE, FALSE, sizeof (DdcPlace));
  DdcInformationPlaces places = { .files = files };
  ddc_information_add (flow, &content->information, present, &places);
  guint n_information = ddc_flow_n_pages (flow);
  for (guint i = 0; i < content->n_signatures; i++)
    {
      guint page = ddc_signature_sheet_add (flow, &content->signatures[i], drawing->codes)
                   + content->n_document_pages;
      g_array_append_val (drawing->signature_pages, page);
    }

  drawing->n_pages[DDC_PART_INFORMATION] = n_information;
  drawing->n_pages[DDC_PART_DOCUMENT] = content->n_document_pages;
  drawing->n_pages[DDC_PART_SIGNATURES] = ddc_flow_n_pages (flow) - n_information;
  for (guint part = 0, page = 0; part < DDC_PARTS; page += drawing->n_pages[part++])
    {
      drawing->first_page[part] = page;
      if (!present[part])
        continue;
      ddc_information_put_page_number (flow, places.contents[part], page + 1);
      add_link (drawing, places.contents[part], page);
    }
  for (guint i = 0; i < content->n_signatures; i++)
    add_link (drawing, g_array_index (files, DdcPlace, i + 1),
              g_array_index (drawing->signature_pages, guint, i));
}

static void
draw_own_pages (const DdcCardDrawing *drawing, DdcCanvas *canvas, const DdcFraming *framing,
                const DdcFlow *flow)
{
  DdcBox sheet = ddc_page_sheet (DDC_PAGE_PORTRAIT);
  for (guint i = 0; i < ddc_flow_n_pages (flow); i++)
    {
      cairo_t *cr = ddc_canvas_add_page (canvas, sheet.width, sheet.height);
      ddc_flow_draw (flow, i, cr);
      if (i < drawing->n_pages[DDC_PART_INFORMATION])
        ddc_frame_draw (framing, cr, DDC_PART_INFORMATION, i + 1);
      else
        ddc_frame_draw (framing, cr, DDC_PART_SIGNATURES,
                        i + 1 + drawing->n_pages[DDC_PART_DOCUMENT]);
    }
}

static void
draw_overlay (DdcCardDrawing *drawing, DdcCanvas *canvas, const DdcFraming *framing,
              DdcPageOrientation orientation)
{
  DdcBox sheet = ddc_page_sheet (orientation);
  drawing->overlays[orientation] = ddc_canvas_n_pages (canvas);
  drawing->last_digits[orientation] = ddc_frame_digit_box (framing, orientation);
  ddc_frame_draw_overlay (framing, ddc_canvas_add_page (canvas, sheet.width, sheet.height),
                          orientation);
}

static void
draw_digits (DdcCardDrawing *drawing, DdcCanvas *canvas, const DdcFraming *framing)
{
  DdcBox box = ddc_frame_digit_box (framing, DDC_PAGE_PORTRAIT);
  drawing->first_digit = ddc_canvas_n_pages (canvas);
  for (guint digit = 0; digit < 10; digit++)
    ddc_frame_draw_digit (framing, ddc_canvas_add_page (canvas, box.width, box.height), digit);
}

DdcCardDrawing *
ddc_card_drawing_new (const DdcCardContent *content, GError **error)
{
  g_autoptr (DdcFonts) fonts = ddc_fonts_new (error);
  if (fonts == NULL)
    return NULL;

  g_autoptr (DdcCardDrawing) drawing = g_new0 (DdcCardDrawing, 1);
  drawing->signature_pages = g_array_new (FALSE, FALSE, sizeof (guint));
  drawing->links = g_array_new (FALSE, FALSE, sizeof (DdcLink));
  drawing->codes = g_array_new (FALSE, FALSE, sizeof (DdcCodePlace));
  g_autoptr (DdcFlow) flow = ddc_flow_new (fonts);
  paginate (drawing, flow, content);

  const DdcFraming framing = { fonts, &content->frame,
                               ddc_flow_n_pages (flow) + content->n_document_pages };
  g_autoptr (DdcCanvas) canvas = ddc_canvas_new ();
  draw_own_pages (drawing, canvas, &framing, flow);
  if (content->has_portrait)
    draw_overlay (drawing, canvas, &framing, DDC_PAGE_PORTRAIT);
  if (content->has_landscape)
    draw_overlay (drawing, canvas, &framing, DDC_PAGE_LANDSCAPE);
  if (content->n_document_pages > 0)
    draw_digits (drawing, canvas, &framing);

  drawing->pdf = ddc_canvas_finish (canvas, error);
  return drawing->pdf != NULL ? g_steal_pointer (&drawing) : NULL;
}

void
ddc_card_drawing_free (DdcCardDrawing *drawing)
{
  g_clear_pointer (&drawing->pdf, g_bytes_unref);
  g_array_unref (drawing->signature_pages);
  g_array_unref (drawing->links);
  g_array_unref (drawing->codes);
  g_free (drawing);
}

guint
ddc_card_drawing_overlay (const DdcCardDrawing *drawing, guint index,
                          DdcPageOrientation orientation, DdcPiece pieces[DDC_MOST_PIECES])
{
  char number[DDC_MOST_PIECES];
  guint length = (guint)g_snprintf (number, sizeof number, "%u",
                                    drawing->first_page[DDC_PART_DOCUMENT] + index + 1);
  pieces[0] = (DdcPiece){ drawing->overlays[orientation], ddc_page_sheet (orientation) };
  for (guint i = 0; i < length; i++)
    {
      DdcBox box = drawing->last_digits[orientation];
      box.x -= (length - 1 - i) * box.width;
      pieces[i + 1] = (DdcPiece){ drawing->first_digit + (guint)(number[i] - '0'), box };
    }
  return length + 1;
}
