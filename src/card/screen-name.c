/* File names that come from other people. */
#include "card/screen.h"

#define NAME_LIMIT 255
#define LONGEST_EXTENSION 16

static gboolean
is_unprintable (gunichar c)
{
  char text[7] = { 0 };
  g_unichar_to_utf8 (c, text);
  g_autofree char *shown = ddc_text_printable (text);
  return strcmp (shown, text) != 0;
}

static char *
to_utf8 (const char *name)
{
  if (g_utf8_validate (name, -1, NULL))
    return g_strdup (name);
  char *converted = g_convert (name, -1, "UTF-8", "RK1048", NULL, NULL, NULL);
  return converted != NULL ? converted : g_utf8_make_valid (name, -1);
}

/* Cuts the middle out of NAME, so that what is left fits and keeps its extension. */
static void
shorten (GString *name)
{
  const char *dot = strrchr (name->str, '.');
  gsize kept = dot != NULL && strlen (dot) <= LONGEST_EXTENSION ? strlen (dot) : 0;
  gsize cut = NAME_LIMIT - kept;
  while ((name->str[cut] & 0xc0) == 0x80)
    cut--;
  g_string_erase (name, (gssize)cut, (gssize)(name->len - kept - cut));
}

char *
ddc_safe_file_name (const char *name, const char *fallback)
{
  g_autofree char *text = to_utf8 (name);
  g_autofree char *composed = g_utf8_normalize (text, -1, G_NORMALIZE_NFC);
  g_autoptr (GString) safe = g_string_new (NULL);
  for (const char *at = composed; *at != '\0'; at = g_utf8_next_char (at))
    {
      gunichar c = g_utf8_get_char (at);
      if (c == '/' || c == '\\')
        g_string_truncate (safe, 0);
      else if (safe->len > 0 || (c != '.' && c != ' '))
        g_string_append_unichar (safe, c >= ' ' && (c < 0x7f || !is_unprintable (c)) ? c : '_');
    }
  if (safe->len > NAME_LIMIT)
    shorten (safe);
  return g_strdup (safe->len > 0 ? safe->str : fallback);
}

char *
ddc_file_extension (const char *name)
{
  /* Windows drops dots and spaces from the end of a name, and what follows a colon names a stream.
   */
  g_autofree char *lower = g_ascii_strdown (name, -1);
  for (gsize end = strlen (lower);
       end > 0 && (lower[end - 1] == '.' || (guchar)lower[end - 1] <= ' ');)
    lower[--end] = '\0';
  const char *dot = strrchr (lower, '.');
  return dot != NULL ? g_strndup (dot + 1, strcspn (dot + 1, ":")) : g_strdup ("");
}
