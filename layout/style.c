#include "layout/style.h"

const DdcTextStyle ddc_style_display = { { DDC_FONT_BOLD, 19 }, DDC_COLOUR_ACCENT, 0 };
const DdcTextStyle ddc_style_title = { { DDC_FONT_BOLD, 14 }, DDC_COLOUR_INK, 1 };
const DdcTextStyle ddc_style_heading = { { DDC_FONT_BOLD, 9.5 }, DDC_COLOUR_ACCENT, 0 };
const DdcTextStyle ddc_style_kicker = { { DDC_FONT_BOLD, 8 }, DDC_COLOUR_ACCENT, 0 };
const DdcTextStyle ddc_style_strong = { { DDC_FONT_BOLD, 9.5 }, DDC_COLOUR_INK, 0.5 };
const DdcTextStyle ddc_style_body = { { DDC_FONT_REGULAR, 9.5 }, DDC_COLOUR_INK, 1 };
const DdcTextStyle ddc_style_small = { { DDC_FONT_REGULAR, 8 }, DDC_COLOUR_INK, 1 };
const DdcTextStyle ddc_style_label = { { DDC_FONT_REGULAR, 8 }, DDC_COLOUR_MUTED, 1 };

DdcRow
ddc_style_heading_row (const char *text)
{
  return (DdcRow){
    .cells = { { 0, ddc_flow_width (), { { text, &ddc_style_heading } } } },
    .padding = 1.2,
    .keep_after = 15 * DDC_MM,
    .rule = DDC_COLOUR_ACCENT,
  };
}
