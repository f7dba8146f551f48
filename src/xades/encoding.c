#include "xades/encoding.h"

#include "base/bytes.h"
#include "base/error.h"
#include "base/i18n.h"

#include <string.h>

#define DECLARATION_LIMIT 256

/* How the first bytes give an encoding away (XML 1.0, appendix F). */
typedef struct
{
  const char *start;
  gsize start_size, mark_size;
  const char *encoding;
  gsize unit, low_byte; /* of a code unit */
} Form;

static const Form forms[] = {
  { "\xff\xfe\0\0", 4, 4, "UTF-32LE", 4, 0 }, { "\0\0\xfe\xff", 4, 4, "UTF-32BE", 4, 3 },
  { "\xff\xfe", 2, 2, "UTF-16LE", 2, 0 },     { "\xfe\xff", 2, 2, "UTF-16BE", 2, 1 },
  { "\xef\xbb\xbf", 3, 3, NULL, 1, 0 },       { "<\0\0\0", 4, 0, "UTF-32LE", 4, 0 },
  { "\0\0\0<", 4, 0, "UTF-32BE", 4, 3 },      { "<\0", 2, 0, "UTF-16LE", 2, 0 },
  { "\0<", 2, 0, "UTF-16BE", 2, 1 },          { "", 0, 0, NULL, 1, 0 },
};

static const struct
{
  const char *declared, *iconv;
} aliases[] = {
  { "KZ-1048", "RK1048" },
  { "PTCP154", "PT154" },
};

static const Form *
form_of (const guint8 *data, gsize size)
{
  const Form *form = forms;
  while (form->start_size > 0
         && (size < form->start_size || memcmp (data, form->start, form->start_size) != 0))
    form++;
  return form;
}

static gsize
lead_size (const Form *form, const guint8 *data, gsize size)
{
  gsize at = form->mark_size;
  while (at + form->unit <= size && g_ascii_isspace (data[at + form->low_byte]))
    at += form->unit;
  return at;
}

gboolean
ddc_xml_text_starts_with_markup (GBytes *file)
{
  gsize size = 0;
  const guint8 *data = g_bytes_get_data (file, &size);
  const Form *form = form_of (data, size);
  gsize at = lead_size (form, data, size);
  return at + form->unit <= size && data[at + form->low_byte] == '<';
}

/* NULL for UTF-8. A declaration that can be read byte by byte and says UTF-16 is wrong: .NET
 * programs write such files in UTF-8. */
static char *
declared_encoding (GBytes *text)
{
  g_autofree char *head = g_strndup ((const char *)ddc_bytes_data (text),
                                     MIN (g_bytes_get_size (text), DECLARATION_LIMIT));
  g_autoptr (GRegex) pattern = g_regex_new (
    "^<\\?xml\\s[^>]*encoding\\s*=\\s*[\"']([A-Za-z][-A-Za-z0-9._]*)[\"']", G_REGEX_RAW, 0, NULL);
  g_autoptr (GMatchInfo) match = NULL;
  if (!g_regex_match (pattern, head, 0, &match))
    return NULL;

  g_autofree char *found = g_match_info_fetch (match, 1);
  g_autofree char *name = g_ascii_strup (found, -1);
  if (g_str_equal (name, "UTF-8") || g_str_equal (name, "UTF8")
      || g_str_has_prefix (name, "UTF-16"))
    return NULL;
  for (gsize i = 0; i < G_N_ELEMENTS (aliases); i++)
    if (g_str_equal (name, aliases[i].declared))
      return g_strdup (aliases[i].iconv);
  return g_steal_pointer (&name);
}

static GBytes *
convert (GBytes *bytes, const char *to, const char *from)
{
  gsize size = 0;
  gsize read = 0;
  gsize written = 0;
  const char *data = g_bytes_get_data (bytes, &size);
  g_autofree char *converted = g_convert (data, (gssize)size, to, from, &read, &written, NULL);
  if (converted == NULL || read != size)
    return NULL;
  return g_bytes_new_take (g_steal_pointer (&converted), written);
}

gboolean
ddc_xml_text_decode (DdcXmlText *text, GBytes *file, GError **error)
{
  if (!ddc_xml_text_starts_with_markup (file))
    return ddc_fail (error, DDC_ERROR_INPUT, "%s", _ ("The file is not XML."));

  gsize size = 0;
  const guint8 *data = g_bytes_get_data (file, &size);
  const Form *form = form_of (data, size);
  gsize lead = lead_size (form, data, size);
  g_autoptr (GBytes) rest = g_bytes_new_from_bytes (file, lead, size - lead);
  text->lead = g_bytes_new_from_bytes (file, 0, lead);
  text->encoding = form->start_size > 0 ? g_strdup (form->encoding) : declared_encoding (rest);
  text->text =
    text->encoding != NULL ? convert (rest, "UTF-8", text->encoding) : g_bytes_ref (rest);

  if (text->text == NULL
      || !g_utf8_validate_len ((const char *)ddc_bytes_data (text->text),
                               g_bytes_get_size (text->text), NULL))
    return ddc_fail (error, DDC_ERROR_INPUT,
                     _ ("The XML cannot be read in the encoding %s. Its first line must name the "
                        "encoding that it was saved in."),
                     text->encoding != NULL ? text->encoding : "UTF-8");
  return TRUE;
}

void
ddc_xml_text_clear (DdcXmlText *text)
{
  g_clear_pointer (&text->lead, g_bytes_unref);
  g_clear_pointer (&text->encoding, g_free);
  g_clear_pointer (&text->text, g_bytes_unref);
}

GBytes *
ddc_xml_text_splice (const DdcXmlText *text, gsize offset, gsize removed, const char *inserted,
                     GError **error)
{
  gsize size = 0;
  const char *data = g_bytes_get_data (text->text, &size);
  GString *edited = g_string_new_len (data, (gssize)offset);
  g_string_append (edited, inserted);
  g_string_append_len (edited, data + offset + removed, (gssize)(size - offset - removed));

  g_autoptr (GBytes) plain = g_string_free_to_bytes (edited);
  g_autoptr (GBytes) encoded =
    text->encoding != NULL ? convert (plain, text->encoding, "UTF-8") : g_bytes_ref (plain);
  if (encoded == NULL)
    {
      ddc_fail (error, DDC_ERROR_UNSUPPORTED,
                _ ("The XML cannot be written in its encoding, %s. Save it as UTF-8."),
                text->encoding);
      return NULL;
    }

  GString *file = g_string_new_len ((const char *)ddc_bytes_data (text->lead),
                                    (gssize)g_bytes_get_size (text->lead));
  g_string_append_len (file, (const char *)ddc_bytes_data (encoded),
                       (gssize)g_bytes_get_size (encoded));
  return g_string_free_to_bytes (file);
}
