/* One font file, opened for shaping with HarfBuzz and for drawing with Cairo. */
#pragma once

#include <cairo.h>
#include <glib.h>
#include <hb.h>

typedef struct DdcFace DdcFace;

/* NULL unless face INDEX of the file at PATH has outlines. */
DdcFace *ddc_face_open (const char *path, guint index);
void ddc_face_free (DdcFace *face);

gboolean ddc_face_has (const DdcFace *face, gunichar character);
/* Shapes in font units, of which ddc_face_units make one em. */
hb_font_t *ddc_face_shaper (const DdcFace *face);
double ddc_face_units (const DdcFace *face);
cairo_font_face_t *ddc_face_cairo (const DdcFace *face);
