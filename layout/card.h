/* Draws a card's own pages and the pieces that go over the document's pages. They are all pages
 * of one PDF, so each font is embedded once, and their number does not grow with the document. */
#pragma once

#include "layout/signature.h"

/* Pages are counted from 0 in the finished card. */
typedef struct
{
  guint page;
  DdcBox box;
  guint target;
} DdcLink;

typedef struct
{
  GBytes *pdf; /* the information block, then the signature pages, then the pieces */
  guint n_pages[DDC_PARTS];
  guint first_page[DDC_PARTS]; /* in the finished card */
  GArray *signature_pages;     /* of guint: where each signature starts, likewise */
  GArray *links;               /* of DdcLink, in the order of their pages */
  GArray *codes;               /* of DdcCodePlace: the QR codes, which are not drawn */

  /* For ddc_card_drawing_overlay. */
  guint overlays[DDC_PAGE_LANDSCAPE + 1];
  DdcBox last_digits[DDC_PAGE_LANDSCAPE + 1];
  guint first_digit;
} DdcCardDrawing;

DdcCardDrawing *ddc_card_drawing_new (const DdcCardContent *content, GError **error);
void ddc_card_drawing_free (DdcCardDrawing *drawing);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcCardDrawing, ddc_card_drawing_free)

/* A page of the drawing's PDF and the box it is to fill. */
typedef struct
{
  guint index;
  DdcBox box;
} DdcPiece;

#define DDC_MOST_PIECES 11

/* Fills PIECES with what goes over page INDEX of the document, and gives their count. */
guint ddc_card_drawing_overlay (const DdcCardDrawing *drawing, guint index,
                                DdcPageOrientation orientation, DdcPiece pieces[DDC_MOST_PIECES]);
