/* The geometry of a card's pages. Lengths are in points, from the top left corner of the page. */
#pragma once

#include <glib.h>

#define DDC_MM (72.0 / 25.4)

typedef struct
{
  double x;
  double y;
  double width;
  double height;
} DdcBox;

typedef enum
{
  DDC_PAGE_PORTRAIT,
  DDC_PAGE_LANDSCAPE,
} DdcPageOrientation;

/* How the sheet lies for content of this size. */
DdcPageOrientation ddc_page_orientation (double width, double height);
/* The A4 sheet. */
DdcBox ddc_page_sheet (DdcPageOrientation orientation);
/* What the specification's margins leave of it. A page of the document is fitted in here. */
DdcBox ddc_page_body (DdcPageOrientation orientation);
/* The largest box of the proportions WIDTH by HEIGHT in the middle of ROOM. */
DdcBox ddc_box_fit (DdcBox room, double width, double height);
