/* The faces for one job. A set belongs to one thread at a time; any number of sets may be in use.
 * The usual faces are opened by path. Fontconfig, which is slow to start, is asked only for a
 * character they lack or when they are not where distributions put them. */
#pragma once

#include "fonts/face.h"

typedef enum
{
  DDC_FONT_REGULAR,
  DDC_FONT_BOLD,
  DDC_FONT_MONOSPACED,
} DdcFontStyle;

typedef struct DdcFonts DdcFonts;

/* DDC_ERROR_CONFIG if no installed font has the Kazakh alphabet. */
DdcFonts *ddc_fonts_new (GError **error);
void ddc_fonts_free (DdcFonts *fonts);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcFonts, ddc_fonts_free)

/* Faces stay valid as long as their set. */
DdcFace *ddc_fonts_primary (DdcFonts *fonts, DdcFontStyle style);
/* The face closest to STYLE that has CHARACTER, or NULL if no installed font has it. */
DdcFace *ddc_fonts_find (DdcFonts *fonts, DdcFontStyle style, gunichar character);
