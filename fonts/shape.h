/* A paragraph turned into glyphs, each character in a face that has it and in its direction. */
#pragma once

#include "fonts/fonts.h"

#include <fribidi.h>

/* Lengths are in ems, and Y grows upwards. */
typedef struct
{
  guint id;
  double advance;
  double x;
  double y;
} DdcGlyph;

/* Glyphs belong to the first character of their cluster; its other characters have none. */
typedef struct
{
  const DdcFace *face;
  guint first_glyph;
  guint n_glyphs;
  double advance;
} DdcLetter;

typedef struct
{
  guint length; /* of the next four arrays, which are in reading order */
  gunichar *text;
  DdcLetter *letters;
  FriBidiCharType *types;
  FriBidiLevel *levels;
  FriBidiParType direction;
  GArray *glyphs; /* of DdcGlyph; left to right inside a cluster */
} DdcShaped;

/* SIZE bytes of valid UTF-8. What cannot be drawn is spelt out as <U+0007>: control characters,
 * those that no installed font has, and accents piled so high that they reach other lines. */
DdcShaped *ddc_shape (DdcFonts *fonts, DdcFontStyle style, const char *text, gsize size);
void ddc_shaped_free (DdcShaped *shaped);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcShaped, ddc_shaped_free)
