/* The type styles and the headings that all of a card's own pages share. None is under 8 pt. */
#pragma once

#include "layout/content.h"
#include "layout/flow.h"

/* Between the edge of a tinted panel and its text, and between columns. */
#define DDC_INSET (3.5 * DDC_MM)

extern const DdcTextStyle ddc_style_display; /* the name of the card */
extern const DdcTextStyle ddc_style_title;   /* the document or the signer */
extern const DdcTextStyle ddc_style_heading;
extern const DdcTextStyle ddc_style_kicker; /* a small heading */
extern const DdcTextStyle ddc_style_strong;
extern const DdcTextStyle ddc_style_body;
extern const DdcTextStyle ddc_style_small;
extern const DdcTextStyle ddc_style_label;

/* The heading of a table, which stays with the first row. */
DdcRow ddc_style_heading_row (const char *text);
/* A tinted strip of up to three labelled values. The last takes the width that is left. */
void ddc_style_add_facts (DdcFlow *flow, const DdcField facts[DDC_FACTS_IN_ROW],
                          const double widths[DDC_FACTS_IN_ROW - 1]);
