#include "base/text.h"

#include "base/bytes.h"

#include <string.h>

static gboolean
is_invisible (gunichar c)
{
  /* Joiners belong to the spelling of Persian and Indic names, and reorder nothing. */
  if (c == 0x200c || c == 0x200d)
    return FALSE;
  GUnicodeType type = g_unichar_type (c);
  return type == G_UNICODE_CONTROL || type == G_UNICODE_FORMAT || type == G_UNICODE_LINE_SEPARATOR
         || type == G_UNICODE_PARAGRAPH_SEPARATOR;
}

char *
ddc_text_printable (const char *text)
{
  g_autofree char *valid = g_utf8_make_valid (text != NULL ? text : "", -1);
  GString *result = g_string_sized_new (strlen (valid));
  for (const char *at = valid; *at != '\0'; at = g_utf8_next_char (at))
    {
      gunichar c = g_utf8_get_char (at);
      if (is_invisible (c))
        g_string_append_printf (result, "<U+%04X>", c);
      else
        g_string_append_unichar (result, c);
    }
  return g_string_free (result, FALSE);
}

DdcTextForm
ddc_text_detect (const guint8 *data, gsize size, gsize *mark_size)
{
  *mark_size = 0;
  if (size >= 3 && memcmp (data, "\xef\xbb\xbf", 3) == 0)
    *mark_size = 3;
  if (size < 2 || size % 2 != 0 || *mark_size != 0)
    return DDC_TEXT_UTF8;

  if (memcmp (data, "\xff\xfe", 2) == 0 || memcmp (data, "\xfe\xff", 2) == 0)
    {
      *mark_size = 2;
      return data[0] == 0xff ? DDC_TEXT_UTF16_LE : DDC_TEXT_UTF16_BE;
    }

  /* Without a mark, the zero half of any ASCII character gives the byte order away. */
  const guint8 *zero = memchr (data, 0, size);
  if (zero == NULL)
    return DDC_TEXT_UTF8;
  return (zero - data) % 2 == 1 ? DDC_TEXT_UTF16_LE : DDC_TEXT_UTF16_BE;
}

static void
unify_line_ends (char *text)
{
  char *to = text;
  const char *from = text;
  for (; *from != '\0'; from++)
    {
      if (*from != '\r')
        *to++ = *from;
      else if (from[1] != '\n')
        *to++ = '\n';
    }
  /* A caller that wipes the text does not know of the tail. */
  memset (to, 0, (gsize)(from - to));
}

char *
ddc_text_decode (GBytes *file)
{
  gsize mark_size = 0;
  DdcTextForm form = ddc_text_detect (ddc_bytes_data (file), g_bytes_get_size (file), &mark_size);
  const char *data = (const char *)ddc_bytes_data (file) + mark_size;
  gsize size = g_bytes_get_size (file) - mark_size;

  g_autofree char *text = NULL;
  if (form == DDC_TEXT_UTF8)
    text = g_strndup (data, size);
  else
    text = g_convert (data, (gssize)size, "UTF-8",
                      form == DDC_TEXT_UTF16_LE ? "UTF-16LE" : "UTF-16BE", NULL, &size, NULL);
  if (text == NULL)
    return NULL;
  if (!g_utf8_validate_len (text, size, NULL))
    {
      explicit_bzero (text, size); /* it may be a key file with remarks in another encoding */
      return NULL;
    }

  unify_line_ends (text);
  return g_steal_pointer (&text);
}

char *
ddc_text_decode_settings (GBytes *file)
{
  char *text = ddc_text_decode (file);
  const char *data = (const char *)ddc_bytes_data (file);
  gsize size = g_bytes_get_size (file);
  if (text != NULL || memchr (data, 0, size) != NULL)
    return text;

  /* KZ-1048 is Windows-1251 with Kazakh letters in place of the Serbian ones. */
  text = g_convert (data, (gssize)size, "UTF-8", "RK1048", NULL, NULL, NULL);
  if (text != NULL)
    unify_line_ends (text);
  return text;
}
