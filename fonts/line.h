/* Text broken into lines that are ready to draw. Lines must not outlive their fonts. */
#pragma once

#include "fonts/fonts.h"

typedef struct
{
  DdcFontStyle style;
  double size; /* in points */
} DdcFont;

typedef struct DdcLine DdcLine;

/* At least one DdcLine, none wider than WIDTH, in an array that owns them. TEXT is valid UTF-8
 * and "\n" ends a paragraph. Lines break as UAX #14 allows, and inside a word that is too long. */
GPtrArray *ddc_lines_new (DdcFonts *fonts, DdcFont font, const char *text, double width);

DdcLine *ddc_line_ref (DdcLine *line);
void ddc_line_unref (DdcLine *line);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcLine, ddc_line_unref)

/* TEXT, which has no "\n", on one line of any width. */
DdcLine *ddc_line_new (DdcFonts *fonts, DdcFont font, const char *text);
double ddc_line_width (const DdcLine *line);
/* Draws from X to the right on BASELINE, as text that can be searched and copied. */
void ddc_line_draw (const DdcLine *line, cairo_t *cr, double x, double baseline);
