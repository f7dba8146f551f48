/* What stands in the margins of a card's pages, and the watermark over the document's. */
#pragma once

#include "fonts/fonts.h"
#include "layout/canvas.h"
#include "layout/content.h"

typedef struct
{
  DdcFonts *fonts;
  const DdcFrame *texts;
  guint n_pages; /* of the whole card */
} DdcFraming;

/* Around one of the card's own pages. NUMBER counts from 1. */
void ddc_frame_draw (const DdcFraming *framing, cairo_t *cr, DdcPart part, guint number);

/* Over any page of the document. The page's number is left out, so one drawing serves them all,
 * and is put together from drawings of the ten digits. */
void ddc_frame_draw_overlay (const DdcFraming *framing, cairo_t *cr,
                             DdcPageOrientation orientation);
/* Where the last digit belongs; the others stand to its left without gaps. */
DdcBox ddc_frame_digit_box (const DdcFraming *framing, DdcPageOrientation orientation);
/* On a page of the size of that box. */
void ddc_frame_draw_digit (const DdcFraming *framing, cairo_t *cr, guint digit);
