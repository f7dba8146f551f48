/* Where a page's content puts text and pictures, worked out without drawing it. Colours and
 * clipping are ignored, so text that is there counts even if it does not show. */
#pragma once

#include "pdf/page.h"

typedef enum
{
  DDC_INK_NONE,    /* paper, ruled lines or plain shading */
  DDC_INK_PICTURE, /* an image or a curved shape, which may be of text */
  DDC_INK_TEXT,
} DdcInkKind;

typedef struct
{
  DdcInkKind kind;
  DdcPdfRect rect; /* in the page's space */
} DdcInk;

/* Bytes of content, or work of the like, for one page and for all the pages read of one file. */
#define DDC_INK_PAGE_BUDGET (16 << 20)
#define DDC_INK_FILE_BUDGET (8 * (gint64)DDC_INK_PAGE_BUDGET)

/* Of DdcInk. The work done is taken off BUDGET. A page that cannot be read to its end counts as a
 * picture all over, and costs as much as a page may. */
GArray *ddc_pdf_read_ink (DdcPdf *pdf, qpdf_oh page, gint64 *budget);
/* The highest kind that PLACE overlaps. */
DdcInkKind ddc_ink_under (const GArray *ink, const DdcPdfRect *place);
