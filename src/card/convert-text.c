#include "card/convert-text.h"

#include "base/bytes.h"

#include <errno.h>
#include <uchardet.h>

/* How much of a file decides whether it is text, and how much is searched for a declaration. */
#define SAMPLE_SIZE (64u << 10)
#define DECLARATION_WINDOW 1024
/* Below so many non-ASCII letters, statistics say nothing about a code page. */
#define ENOUGH_LETTERS 24

static const struct
{
  const char *bytes;
  gsize size;
  const char *name;
} marks[] = {
  { "\xff\xfe\0\0", 4, "UTF-32LE" }, { "\0\0\xfe\xff", 4, "UTF-32BE" },
  { "\xef\xbb\xbf", 3, "UTF-8" },    { "\xff\xfe", 2, "UTF-16LE" },
  { "\xfe\xff", 2, "UTF-16BE" },
};

static gboolean
is_binary_control (guint c)
{
  return c < ' ' && !g_ascii_isspace ((char)c) && c != '\v' && c != 0x1a && c != 0x1b;
}

/* A stray control character does not make a text binary. */
static gboolean
has_few_controls (const guint8 *data, gsize size)
{
  gsize controls = 0;
  for (gsize i = 0; i < size; i++)
    controls += is_binary_control (data[i]) ? (data[i] == 0 ? 4U : 1U) : 0U;
  return controls <= 4 + size / 32 && 2 * controls < size;
}

/* Whether most 16-bit units, with their high byte at offset HIGH, are Latin, Cyrillic or signs. */
static gboolean
is_utf16 (const guint8 *data, gsize size, gsize high)
{
  gsize likely = 0, controls = 0;
  for (gsize i = 0; i + 1 < size; i += 2)
    {
      guint unit = (guint)data[i + high] << 8 | data[i + 1 - high];
      likely += unit < 0x180 || unit >> 8 == 0x04 || (unit >= 0x2010 && unit <= 0x201e);
      controls += is_binary_control (unit) ? 1 : 0;
    }
  return size >= 2 && size % 2 == 0 && likely * 3 >= size && controls <= size / 200;
}

/* Valid UTF-8, or so nearly that the faults are damage and not another encoding. */
static gboolean
is_utf8 (const guint8 *data, gsize size, gboolean is_whole)
{
  gsize sequences = 0, faults = 0;
  const char *at = (const char *)data, *end = at + size;
  while (at < end)
    {
      if ((guchar)*at < 0x80)
        {
          at++;
          continue;
        }
      gunichar c = g_utf8_get_char_validated (at, end - at);
      if (c == (gunichar)-2 && !is_whole && end - at < 4)
        break;
      gboolean valid = c < (gunichar)-2;
      *(valid ? &sequences : &faults) += 1;
      at = valid ? g_utf8_next_char (at) : at + 1;
    }
  return faults * 8 <= sequences;
}

/* The encoding that an XML declaration or an HTML meta element names, if iconv has it. */
static gboolean
find_declared (const guint8 *data, gsize size, DdcEncoding *encoding)
{
  g_autofree char *head = g_strndup ((const char *)data, MIN (size, DECLARATION_WINDOW));
  g_autoptr (GRegex) pattern = g_regex_new (
    "^\\s*(?:<\\?xml[^>]*\\sencoding|(?=<).*?<meta[^>]*charset)\\s*=\\s*[\"']?([\\w-]{3,31})",
    G_REGEX_CASELESS | G_REGEX_DOTALL | G_REGEX_RAW, 0, NULL);
  g_autoptr (GMatchInfo) match = NULL;
  if (!g_regex_match (pattern, head, 0, &match))
    return FALSE;
  g_autofree char *word = g_match_info_fetch (match, 1);
  g_autofree char *name = g_ascii_strup (word, -1);
  /* Programs in Kazakhstan declare Windows-1251 for KZ-1048 too. */
  if (g_str_has_prefix (name, "UTF") || g_str_has_suffix (name, "1251"))
    return FALSE;
  g_strlcpy (encoding->declared, g_str_has_suffix (name, "1048") ? "RK1048" : name,
             sizeof encoding->declared);
  g_autofree char *probe = g_convert ("<a>", 3, "UTF-8", encoding->declared, NULL, NULL, NULL);
  return g_strcmp0 (probe, "<a>") == 0;
}

static gsize
count_of (const gsize counts[256], const char *bytes)
{
  gsize total = 0;
  for (const char *c = bytes; *c != '\0'; c++)
    total += counts[(guchar)*c];
  return total;
}

/* KZ-1048 puts Kazakh letters where Windows-1251 has Serbian, Ukrainian and Belarusian ones. */
static const char *
choose_cyrillic (const gsize counts[256], gsize letters)
{
  gsize only_kazakh = count_of (counts, "\x8d\x9d\x8e\x9e\xa3\xbc\xbd\xbe"); /* Қ Һ Ә Ң */
  gsize ukrainian = count_of (counts, "\xaa\xba\xaf\xbf\xa5\xb4"); /* Є Ї Ґ, or Ғ Ү Ө */
  gsize belarusian = count_of (counts, "\xa1\xa2");                /* Ў, or Ұ */
  gsize yeru = count_of (counts, "\xdb\xfb"); /* Ы: in most Kazakh words, in no Ukrainian one */
  if (only_kazakh + ukrainian + belarusian == 0)
    return "WINDOWS-1251";
  if (only_kazakh > 0 || letters < ENOUGH_LETTERS)
    return "RK1048";
  gboolean has_dotted_i = count_of (counts, "\xb2\xb3") > 0;
  gboolean has_i = count_of (counts, "\xc8\xe8") > 0; /* И, which Belarusian lacks */
  gboolean is_ukrainian = belarusian == 0 && yeru == 0 && has_i && has_dotted_i;
  gboolean is_belarusian = ukrainian == 0 && !has_i && has_dotted_i;
  return is_ukrainian || is_belarusian ? "WINDOWS-1251" : "RK1048";
}

static const char *
guess_code_page (const guint8 *data, gsize size)
{
  gsize counts[256] = { 0 }, letters = 0, inside_latin_words = 0;
  for (gsize i = 0; i < size; i++)
    {
      counts[data[i]]++;
      letters += data[i] >= 0xa0;
      inside_latin_words += data[i] >= 0xc0
                            && ((i > 0 && g_ascii_isalpha (data[i - 1]))
                                || (i + 1 < size && g_ascii_isalpha (data[i + 1])));
    }
  if (inside_latin_words * 2 > letters)
    return "WINDOWS-1252";

  /* uchardet does not know KZ-1048, so it is asked only about the two older Russian code pages. */
  static const char *const older[] = { "KOI8-R", "IBM866" };
  const char *found = NULL;
  if (letters >= ENOUGH_LETTERS)
    {
      uchardet_t detector = uchardet_new ();
      uchardet_handle_data (detector, (const char *)data, MIN (size, SAMPLE_SIZE));
      uchardet_data_end (detector);
      for (gsize i = 0; i < G_N_ELEMENTS (older); i++)
        if (strcmp (uchardet_get_charset (detector), older[i]) == 0)
          found = older[i];
      uchardet_delete (detector);
    }
  return found != NULL ? found : choose_cyrillic (counts, letters);
}

gboolean
ddc_encoding_detect (GBytes *text, gboolean is_whole, DdcEncoding *encoding)
{
  const guint8 *data = ddc_bytes_data (text);
  gsize size = g_bytes_get_size (text), sample = MIN (size, SAMPLE_SIZE);
  *encoding = (DdcEncoding){ .name = "UTF-8" };
  for (gsize i = 0; i < G_N_ELEMENTS (marks); i++)
    if (size >= marks[i].size && memcmp (data, marks[i].bytes, marks[i].size) == 0)
      {
        *encoding = (DdcEncoding){ marks[i].name, marks[i].size };
        return TRUE;
      }

  if (is_utf16 (data, sample, 1))
    encoding->name = "UTF-16LE";
  else if (is_utf16 (data, sample, 0))
    encoding->name = "UTF-16BE";
  else if (size > 0 && !has_few_controls (data, sample))
    return FALSE;
  else if (!is_utf8 (data, size, is_whole))
    {
      encoding->guessed = !find_declared (data, size, encoding);
      encoding->name = encoding->guessed ? guess_code_page (data, size) : encoding->declared;
    }
  return TRUE;
}

GString *
ddc_encoding_decode (const DdcEncoding *encoding, GBytes *text, guint *n_invalid)
{
  gsize left = g_bytes_get_size (text) - encoding->mark_size;
  g_autofree char *copy = g_memdup2 (ddc_bytes_data (text) + encoding->mark_size, left);
  gsize unit = g_str_has_prefix (encoding->name, "UTF-16")   ? 2
               : g_str_has_prefix (encoding->name, "UTF-32") ? 4
                                                             : 1;
  /* By way of UTF-32, because iconv lets five-byte sequences pass from UTF-8 to UTF-8. */
  GIConv converter =
    g_iconv_open (G_BYTE_ORDER == G_LITTLE_ENDIAN ? "UTF-32LE" : "UTF-32BE", encoding->name);
  gboolean opened = (gintptr)converter != -1;
  GString *result = g_string_sized_new (left);
  *n_invalid = 0;
  for (char *in = copy; left > 0;)
    {
      gunichar characters[1024];
      char *out = (char *)characters;
      gsize room = sizeof characters;
      gboolean stuck =
        !opened || (g_iconv (converter, &in, &left, &out, &room) == (gsize)-1 && errno != E2BIG);
      for (gsize i = 0; i < (sizeof characters - room) / sizeof *characters; i++)
        g_string_append_unichar (result, characters[i]);
      if (stuck)
        {
          g_string_append_unichar (result, 0xfffd);
          ++*n_invalid;
          in += MIN (unit, left);
          left -= MIN (unit, left);
        }
    }
  if (opened)
    g_iconv_close (converter);
  return result;
}
