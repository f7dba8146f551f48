#include "fonts/fonts.h"

#include "base/error.h"
#include "base/i18n.h"

#include <fontconfig/fontconfig.h>

#define N_STYLES 3
/* A font that has this letter, which only Kazakh uses, has the rest of the alphabet too. */
#define KAZAKH_LETTER 0x04B1

static const struct
{
  const char *file;
  const char *pattern;
} styles[N_STYLES] = {
  [DDC_FONT_REGULAR] = { "NotoSans-Regular.ttf", "Noto Sans,sans-serif" },
  [DDC_FONT_BOLD] = { "NotoSans-Bold.ttf", "Noto Sans,sans-serif:bold" },
  [DDC_FONT_MONOSPACED] = { "NotoSansMono-Regular.ttf", "Noto Sans Mono,monospace" },
};

static const char *const folders[] = {
  "/usr/share/fonts/truetype/noto",
  "/usr/share/fonts/google-noto",
  "/usr/share/fonts/noto",
};

struct DdcFonts
{
  GHashTable *faces; /* "index:path" to DdcFace, or to NULL for an unusable file */
  DdcFace *primary[N_STYLES];
  FcConfig *config;
  FcFontSet *candidates[N_STYLES];
  GHashTable *fallbacks[N_STYLES]; /* character to DdcFace or NULL */
};

static DdcFace *
open_once (DdcFonts *fonts, const char *path, guint index)
{
  g_autofree char *key = g_strdup_printf ("%u:%s", index, path);
  gpointer face = NULL;
  if (!g_hash_table_lookup_extended (fonts->faces, key, NULL, &face))
    {
      face = ddc_face_open (path, index);
      g_hash_table_insert (fonts->faces, g_steal_pointer (&key), face);
    }
  return face;
}

/* Every installed font, the closest to STYLE first; or NULL. */
static const FcFontSet *
candidates (DdcFonts *fonts, DdcFontStyle style)
{
  if (fonts->config == NULL)
    fonts->config = FcInitLoadConfigAndFonts ();
  if (fonts->config != NULL && fonts->candidates[style] == NULL)
    {
      FcPattern *pattern = FcNameParse ((const FcChar8 *)styles[style].pattern);
      FcResult result = FcResultMatch;
      FcConfigSubstitute (fonts->config, pattern, FcMatchPattern);
      FcDefaultSubstitute (pattern);
      fonts->candidates[style] = FcFontSort (fonts->config, pattern, FcFalse, NULL, &result);
      FcPatternDestroy (pattern);
    }
  return fonts->candidates[style];
}

static DdcFace *
open_if_it_has (DdcFonts *fonts, const FcPattern *font, gunichar character)
{
  FcCharSet *coverage = NULL;
  FcChar8 *path = NULL;
  FcBool colour = FcFalse;
  int index = 0;
  if (FcPatternGetCharSet (font, FC_CHARSET, 0, &coverage) != FcResultMatch
      || !FcCharSetHasChar (coverage, character)
      || FcPatternGetString (font, FC_FILE, 0, &path) != FcResultMatch
      || (FcPatternGetBool (font, FC_COLOR, 0, &colour) == FcResultMatch && colour))
    return NULL;

  /* The upper bits name an instance of a variable font, which Cairo cannot embed. */
  FcPatternGetInteger (font, FC_INDEX, 0, &index);
  DdcFace *face = open_once (fonts, (const char *)path, (guint)index & 0xFFFF);
  return face != NULL && ddc_face_has (face, character) ? face : NULL;
}

static DdcFace *
search (DdcFonts *fonts, DdcFontStyle style, gunichar character)
{
  gpointer known = NULL;
  if (g_hash_table_lookup_extended (fonts->fallbacks[style], GUINT_TO_POINTER (character), NULL,
                                    &known))
    return known;

  const FcFontSet *set = candidates (fonts, style);
  DdcFace *face = NULL;
  for (int i = 0; set != NULL && face == NULL && i < set->nfont; i++)
    face = open_if_it_has (fonts, set->fonts[i], character);
  g_hash_table_insert (fonts->fallbacks[style], GUINT_TO_POINTER (character), face);
  return face;
}

DdcFace *
ddc_fonts_primary (DdcFonts *fonts, DdcFontStyle style)
{
  DdcFace **face = &fonts->primary[style];
  for (gsize i = 0; *face == NULL && i < G_N_ELEMENTS (folders); i++)
    {
      g_autofree char *path = g_build_filename (folders[i], styles[style].file, NULL);
      *face = open_once (fonts, path, 0);
    }
  if (*face == NULL)
    *face = search (fonts, style, KAZAKH_LETTER);
  return *face != NULL ? *face : fonts->primary[DDC_FONT_REGULAR];
}

DdcFace *
ddc_fonts_find (DdcFonts *fonts, DdcFontStyle style, gunichar character)
{
  DdcFace *face = ddc_fonts_primary (fonts, style);
  return ddc_face_has (face, character) ? face : search (fonts, style, character);
}

DdcFonts *
ddc_fonts_new (GError **error)
{
  g_autoptr (DdcFonts) fonts = g_new0 (DdcFonts, 1);
  fonts->faces =
    g_hash_table_new_full (g_str_hash, g_str_equal, g_free, (GDestroyNotify)ddc_face_free);
  for (guint i = 0; i < N_STYLES; i++)
    fonts->fallbacks[i] = g_hash_table_new (NULL, NULL);

  if (ddc_fonts_primary (fonts, DDC_FONT_REGULAR) == NULL)
    {
      ddc_fail (error, DDC_ERROR_CONFIG,
                _ ("No installed font has the Kazakh alphabet. Install the packages "
                   "fonts-noto-core and fonts-noto-mono."));
      return NULL;
    }
  return g_steal_pointer (&fonts);
}

void
ddc_fonts_free (DdcFonts *fonts)
{
  for (guint i = 0; i < N_STYLES; i++)
    {
      g_clear_pointer (&fonts->candidates[i], FcFontSetDestroy);
      g_hash_table_unref (fonts->fallbacks[i]);
    }
  g_clear_pointer (&fonts->config, FcConfigDestroy);
  g_hash_table_unref (fonts->faces);
  g_free (fonts);
}
