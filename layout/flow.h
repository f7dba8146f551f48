/* Rows of text poured from top to bottom over as many portrait pages as they need. Nothing is
 * drawn until the end, so page numbers can be filled in once every page is known. */
#pragma once

#include "fonts/line.h"
#include "layout/canvas.h"

typedef struct
{
  DdcFont font;
  DdcColour colour;
  double space_before; /* unless it is the first in its cell */
} DdcTextStyle;

/* A text that is NULL or empty takes no room. */
typedef struct
{
  const char *text;
  const DdcTextStyle *style;
} DdcText;

#define DDC_CELL_TEXTS 4
#define DDC_ROW_CELLS 3

/* Texts one below another. */
typedef struct
{
  double x; /* from the left margin */
  double width;
  DdcText texts[DDC_CELL_TEXTS];
} DdcCell;

typedef struct
{
  DdcCell cells[DDC_ROW_CELLS];
  double padding;    /* above and below the text */
  double keep_after; /* room needed on the same page for what follows a heading */
  DdcColour fill;
  DdcColour bar;  /* down the left edge */
  DdcColour rule; /* underneath */
} DdcRow;

typedef struct
{
  guint page;
  DdcBox box;
} DdcPlace;

typedef struct DdcFlow DdcFlow;

/* It starts with one empty page. */
DdcFlow *ddc_flow_new (DdcFonts *fonts);
void ddc_flow_free (DdcFlow *flow);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcFlow, ddc_flow_free)

guint ddc_flow_n_pages (const DdcFlow *flow);
double ddc_flow_width (void);
/* The height left on the last page, and on an empty one. */
double ddc_flow_room (const DdcFlow *flow);
double ddc_flow_page_room (void);
/* Starts a page unless the last one is empty. */
void ddc_flow_break (DdcFlow *flow);
/* Leaves a gap, except at the top of a page. */
void ddc_flow_skip (DdcFlow *flow, double height);
/* Takes a strip of the full width, on the next page if it does not fit on this one. */
DdcPlace ddc_flow_take (DdcFlow *flow, double height);

double ddc_flow_measure (DdcFlow *flow, const DdcRow *row);
/* A row is split only if it is higher than a page. Gives the place of its first part. */
DdcPlace ddc_flow_add (DdcFlow *flow, const DdcRow *row);

typedef enum
{
  DDC_ALIGN_CENTRE,
  DDC_ALIGN_RIGHT,
} DdcAlign;

/* These put things at a place already taken. A label is one short line, centred in height. */
void ddc_flow_put_label (DdcFlow *flow, DdcPlace place, DdcText text, DdcAlign align);
void ddc_flow_put_box (DdcFlow *flow, DdcPlace place, DdcColour colour);
void ddc_flow_put_image (DdcFlow *flow, DdcPlace place, cairo_surface_t *image);

void ddc_flow_draw (const DdcFlow *flow, guint page, cairo_t *cr);
