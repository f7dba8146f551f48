#include "layout/page.h"

DdcBox
ddc_page_sheet (DdcPageOrientation orientation)
{
  const double shorter = 210 * DDC_MM;
  const double longer = 297 * DDC_MM;
  if (orientation == DDC_PAGE_LANDSCAPE)
    return (DdcBox){ 0, 0, longer, shorter };
  return (DdcBox){ 0, 0, shorter, longer };
}

DdcBox
ddc_page_body (DdcPageOrientation orientation)
{
  const double left = 30 * DDC_MM;
  const double top = 20 * DDC_MM;
  const double right = 10 * DDC_MM;
  const double bottom = 20 * DDC_MM;
  DdcBox sheet = ddc_page_sheet (orientation);
  return (DdcBox){ left, top, sheet.width - left - right, sheet.height - top - bottom };
}

DdcPageOrientation
ddc_page_orientation (double width, double height)
{
  return width > height ? DDC_PAGE_LANDSCAPE : DDC_PAGE_PORTRAIT;
}

DdcBox
ddc_box_fit (DdcBox room, double width, double height)
{
  double scale = MIN (room.width / width, room.height / height);
  return (DdcBox){ room.x + (room.width - width * scale) / 2,
                   room.y + (room.height - height * scale) / 2, width * scale, height * scale };
}
