#include "fonts/shape.h"

#define MAX_STACKED_MARKS 3

static gboolean
is_joiner (gunichar c)
{
  return c == 0x200C || c == 0x200D || (c >= 0xFE00 && c <= 0xFE0F);
}

static hb_script_t
script_of (gunichar c)
{
  return hb_unicode_script (hb_unicode_funcs_get_default (), c);
}

static gboolean
is_neutral (hb_script_t script)
{
  return script == HB_SCRIPT_COMMON || script == HB_SCRIPT_INHERITED || script == HB_SCRIPT_UNKNOWN;
}

/* Accents, joiners and the rest of a foreign word stay in the face of what precedes them. */
static const DdcFace *
choose_face (DdcFonts *fonts, DdcFontStyle style, gunichar c, const DdcFace *previous)
{
  if (g_unichar_iscntrl (c))
    return NULL;
  if (previous != NULL && c >= 0x300)
    {
      if (is_joiner (c) || (g_unichar_ismark (c) && ddc_face_has (previous, c)))
        return previous;
      const DdcFace *primary = ddc_fonts_primary (fonts, style);
      if (previous != primary && !ddc_face_has (primary, c) && ddc_face_has (previous, c))
        return previous;
    }
  return ddc_fonts_find (fonts, style, c);
}

static void
append (GArray *text, GArray *letters, gunichar c, const DdcFace *face)
{
  DdcLetter letter = { .face = face };
  g_array_append_val (text, c);
  g_array_append_val (letters, letter);
}

static void
choose_faces (DdcShaped *shaped, DdcFonts *fonts, DdcFontStyle style, const char *utf8, gsize size)
{
  GArray *text = g_array_sized_new (FALSE, FALSE, sizeof (gunichar), (guint)size);
  GArray *letters = g_array_sized_new (FALSE, FALSE, sizeof (DdcLetter), (guint)size);
  const DdcFace *face = NULL;
  guint marks = 0;
  for (const char *at = utf8; at < utf8 + size; at = g_utf8_next_char (at))
    {
      gunichar c = g_utf8_get_char (at);
      marks = g_unichar_ismark (c) ? marks + 1 : 0;
      face = marks > MAX_STACKED_MARKS ? NULL : choose_face (fonts, style, c, face);
      if (face != NULL)
        {
          append (text, letters, c, face);
          continue;
        }
      g_autofree char *spelling = g_strdup_printf ("<U+%04X>", c);
      for (const char *s = spelling; *s != '\0'; s++)
        append (text, letters, (guchar)*s, ddc_fonts_primary (fonts, style));
    }
  shaped->length = text->len;
  shaped->text = (gunichar *)(void *)g_array_free (text, FALSE);
  shaped->letters = (DdcLetter *)(void *)g_array_free (letters, FALSE);
}

/* UAX #9. */
static void
resolve_directions (DdcShaped *shaped)
{
  FriBidiStrIndex length = (FriBidiStrIndex)shaped->length;
  shaped->types = g_new (FriBidiCharType, shaped->length);
  shaped->levels = g_new0 (FriBidiLevel, shaped->length);
  shaped->direction = FRIBIDI_PAR_LTR;
  fribidi_get_bidi_types (shaped->text, length, shaped->types);

  FriBidiCharType seen = 0;
  for (guint i = 0; i < shaped->length; i++)
    seen |= shaped->types[i];
  if ((seen & (FRIBIDI_MASK_RTL | FRIBIDI_MASK_ARABIC)) == 0)
    return;

  g_autofree FriBidiBracketType *brackets = g_new (FriBidiBracketType, shaped->length);
  fribidi_get_bracket_types (shaped->text, length, shaped->types, brackets);
  shaped->direction = FRIBIDI_PAR_ON;
  if (fribidi_get_par_embedding_levels_ex (shaped->types, brackets, length, &shaped->direction,
                                           shaped->levels)
      == 0)
    g_error ("out of memory");
}

/* The end of the stretch from START that has one face, direction and script. */
static guint
find_run (const DdcShaped *shaped, guint start, hb_script_t *script)
{
  *script = HB_SCRIPT_COMMON;
  guint end = start;
  for (; end < shaped->length; end++)
    {
      hb_script_t next = script_of (shaped->text[end]);
      if (shaped->letters[end].face != shaped->letters[start].face
          || shaped->levels[end] != shaped->levels[start]
          || (!is_neutral (next) && !is_neutral (*script) && next != *script))
        break;
      if (!is_neutral (next))
        *script = next;
    }
  return end;
}

static void
shape_run (DdcShaped *shaped, hb_buffer_t *buffer, guint start, guint end, hb_script_t script)
{
  /* Optional ligatures would turn "!=" in a text original into another sign. */
  static const hb_feature_t features[] = {
    { HB_TAG ('l', 'i', 'g', 'a'), 0, HB_FEATURE_GLOBAL_START, HB_FEATURE_GLOBAL_END },
    { HB_TAG ('c', 'a', 'l', 't'), 0, HB_FEATURE_GLOBAL_START, HB_FEATURE_GLOBAL_END },
  };
  const DdcFace *face = shaped->letters[start].face;
  gboolean rtl = FRIBIDI_LEVEL_IS_RTL (shaped->levels[start]);
  gboolean plain = is_neutral (script) || script == HB_SCRIPT_LATIN || script == HB_SCRIPT_CYRILLIC;

  hb_buffer_clear_contents (buffer);
  hb_buffer_add_utf32 (buffer, shaped->text, (int)shaped->length, start, (int)(end - start));
  hb_buffer_set_direction (buffer, rtl ? HB_DIRECTION_RTL : HB_DIRECTION_LTR);
  hb_buffer_set_script (buffer, script);
  hb_shape (ddc_face_shaper (face), buffer, features, plain ? G_N_ELEMENTS (features) : 0);

  unsigned count = 0;
  const hb_glyph_info_t *infos = hb_buffer_get_glyph_infos (buffer, &count);
  const hb_glyph_position_t *places = hb_buffer_get_glyph_positions (buffer, NULL);
  double units = ddc_face_units (face);
  for (unsigned i = 0; i < count; i++)
    {
      DdcLetter *letter = &shaped->letters[infos[i].cluster];
      DdcGlyph glyph = { infos[i].codepoint, places[i].x_advance / units,
                         places[i].x_offset / units, places[i].y_offset / units };
      if (letter->n_glyphs++ == 0)
        letter->first_glyph = shaped->glyphs->len;
      letter->advance += glyph.advance;
      g_array_append_val (shaped->glyphs, glyph);
    }
}

DdcShaped *
ddc_shape (DdcFonts *fonts, DdcFontStyle style, const char *text, gsize size)
{
  DdcShaped *shaped = g_new0 (DdcShaped, 1);
  choose_faces (shaped, fonts, style, text, size);
  resolve_directions (shaped);
  shaped->glyphs = g_array_sized_new (FALSE, FALSE, sizeof (DdcGlyph), shaped->length);

  hb_buffer_t *buffer = hb_buffer_create ();
  for (guint start = 0, end = 0; start < shaped->length; start = end)
    {
      hb_script_t script = HB_SCRIPT_COMMON;
      end = find_run (shaped, start, &script);
      shape_run (shaped, buffer, start, end, script);
    }
  hb_buffer_destroy (buffer);
  return shaped;
}

void
ddc_shaped_free (DdcShaped *shaped)
{
  g_free (shaped->text);
  g_free (shaped->letters);
  g_free (shaped->types);
  g_free (shaped->levels);
  g_array_unref (shaped->glyphs);
  g_free (shaped);
}
