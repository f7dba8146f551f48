#include "fonts/face.h"

#include <cairo-ft.h>

struct DdcFace
{
  hb_font_t *shaper;
  cairo_font_face_t *cairo;
  double units;
};

/* Cairo's caches may keep a face after we drop it and release it on any thread, so each face has
 * a FreeType library of its own, which Cairo frees. */
typedef struct
{
  hb_blob_t *file;
  FT_Library library;
  FT_Face face;
} Outlines;

static const cairo_user_data_key_t outlines_key;

static void
outlines_free (void *data)
{
  Outlines *outlines = data;
  if (outlines->library != NULL)
    FT_Done_FreeType (outlines->library);
  hb_blob_destroy (outlines->file);
  g_free (outlines);
}

static cairo_font_face_t *
open_outlines (hb_blob_t *file, guint index)
{
  Outlines *outlines = g_new0 (Outlines, 1);
  outlines->file = hb_blob_reference (file);
  unsigned size = 0;
  const FT_Byte *data = (const FT_Byte *)hb_blob_get_data (file, &size);
  if (FT_Init_FreeType (&outlines->library) == 0
      && FT_New_Memory_Face (outlines->library, data, size, index, &outlines->face) == 0
      && FT_IS_SCALABLE (outlines->face) && FT_IS_SFNT (outlines->face))
    {
      cairo_font_face_t *face =
        cairo_ft_font_face_create_for_ft_face (outlines->face, FT_LOAD_NO_HINTING);
      if (cairo_font_face_set_user_data (face, &outlines_key, outlines, outlines_free)
          == CAIRO_STATUS_SUCCESS)
        return face;
      cairo_font_face_destroy (face);
    }
  outlines_free (outlines);
  return NULL;
}

DdcFace *
ddc_face_open (const char *path, guint index)
{
  hb_blob_t *file = hb_blob_create_from_file_or_fail (path);
  if (file == NULL)
    return NULL;

  DdcFace *face = NULL;
  cairo_font_face_t *cairo = open_outlines (file, index);
  if (cairo != NULL)
    {
      hb_face_t *tables = hb_face_create (file, index);
      face = g_new0 (DdcFace, 1);
      face->cairo = cairo;
      face->shaper = hb_font_create (tables);
      face->units = hb_face_get_upem (tables);
      hb_face_destroy (tables);
    }
  hb_blob_destroy (file);
  return face;
}

void
ddc_face_free (DdcFace *face)
{
  if (face == NULL)
    return;
  hb_font_destroy (face->shaper);
  cairo_font_face_destroy (face->cairo);
  g_free (face);
}

gboolean
ddc_face_has (const DdcFace *face, gunichar character)
{
  hb_codepoint_t glyph = 0;
  return hb_font_get_nominal_glyph (face->shaper, character, &glyph);
}

hb_font_t *
ddc_face_shaper (const DdcFace *face)
{
  return face->shaper;
}

double
ddc_face_units (const DdcFace *face)
{
  return face->units;
}

cairo_font_face_t *
ddc_face_cairo (const DdcFace *face)
{
  return face->cairo;
}
