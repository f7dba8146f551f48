#include "layout/style.h"

const DdcTextStyle ddc_style_display = { { DDC_FONT_BOLD, 17 }, DDC_COLOUR_ACCENT, 0 };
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

void
ddc_style_add_facts (DdcFlow *flow, const DdcField facts[DDC_FACTS_IN_ROW],
                     const double widths[DDC_FACTS_IN_ROW - 1])
{
  DdcRow row = { .padding = 1.5 * DDC_MM, .fill = DDC_COLOUR_ACCENT_TINT };
  const double right = ddc_flow_width () - DDC_INSET;
  double x = DDC_INSET;
  guint count = 0;
  for (guint i = 0; i < DDC_FACTS_IN_ROW; i++)
    {
      if (facts[i].value == NULL || *facts[i].value == '\0')
        continue;
      double width = i + 1 < DDC_FACTS_IN_ROW ? widths[i] : right - x;
      row.cells[count++] = (DdcCell){
        x, width, { { facts[i].label, &ddc_style_label }, { facts[i].value, &ddc_style_strong } }
      };
      x += width + DDC_INSET;
    }
  if (count == 0)
    return;
  row.cells[count - 1].width = right - row.cells[count - 1].x;
  ddc_flow_add (flow, &row);
}
