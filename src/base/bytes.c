#include "base/bytes.h"

#include "base/text.h"

#include <string.h>

const guint8 *
ddc_bytes_data (GBytes *bytes)
{
  const guint8 *data = g_bytes_get_data (bytes, NULL);
  /* An empty GBytes may hold NULL, which memcmp and memcpy do not take. */
  return data != NULL ? data : (const guint8 *)"";
}

char *
ddc_bytes_to_hex (GBytes *bytes)
{
  static const char digits[] = "0123456789abcdef";
  const guint8 *data = ddc_bytes_data (bytes);
  gsize size = g_bytes_get_size (bytes);

  char *hex = g_malloc0 (2 * size + 1);
  for (gsize i = 0; i < size; i++)
    {
      hex[2 * i] = digits[data[i] >> 4];
      hex[2 * i + 1] = digits[data[i] & 15];
    }
  return hex;
}

GBytes *
ddc_bytes_from_hex (const char *hex)
{
  g_autoptr (GByteArray) result = g_byte_array_new ();
  for (const char *at = hex; *at != '\0'; at++)
    {
      if (g_ascii_isspace (*at) || *at == ':')
        continue;
      if (!g_ascii_isxdigit (at[0]) || !g_ascii_isxdigit (at[1]))
        return NULL;
      guint8 byte = (guint8)(g_ascii_xdigit_value (at[0]) * 16 + g_ascii_xdigit_value (at[1]));
      g_byte_array_append (result, &byte, 1);
      at++;
    }
  return g_byte_array_free_to_bytes (g_steal_pointer (&result));
}

GBytes *
ddc_bytes_reversed (GBytes *bytes)
{
  const guint8 *data = ddc_bytes_data (bytes);
  gsize size = g_bytes_get_size (bytes);

  guint8 *reversed = g_malloc (size);
  for (gsize i = 0; i < size; i++)
    reversed[i] = data[size - 1 - i];
  return g_bytes_new_take (reversed, size);
}

GPtrArray *
ddc_bytes_array_new (void)
{
  return g_ptr_array_new_with_free_func ((GDestroyNotify)g_bytes_unref);
}

gboolean
ddc_bytes_array_has (const GPtrArray *array, GBytes *bytes)
{
  for (guint i = 0; i < array->len; i++)
    {
      GBytes *member = array->pdata[i];
      if (g_bytes_equal (member, bytes))
        return TRUE;
    }
  return FALSE;
}

/* Every object we read is a SEQUENCE. Its first octet is also the digit "0", but no base64 of a
 * SEQUENCE starts with that. */
static gboolean
is_binary (GBytes *bytes)
{
  return g_bytes_get_size (bytes) >= 2 && ddc_bytes_data (bytes)[0] == 0x30;
}

/* The text may be a private key in the clear, so no copy of it is left in freed memory. */
typedef char Armour;

static void
armour_free (Armour *text)
{
  explicit_bzero (text, strlen (text));
  g_free (text);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC (Armour, armour_free)

/* Either alphabet, with or without padding; white space is ignored and nothing else is. */
static gboolean
add_base64 (GPtrArray *objects, const char *text, const char *end)
{
  g_autoptr (Armour) clean = g_malloc0 ((gsize)(end - text) + sizeof "==");
  gsize length = 0;
  gboolean padded = FALSE;
  for (const char *at = text; at < end; at++)
    {
      if (*at == '=')
        padded = TRUE;
      else if (!padded && (g_ascii_isalnum (*at) || *at == '+' || *at == '/'))
        clean[length++] = *at;
      else if (!padded && (*at == '-' || *at == '_'))
        clean[length++] = *at == '-' ? '+' : '/';
      else if (!g_ascii_isspace (*at))
        return FALSE;
    }
  if (length < 2 || length % 4 == 1)
    return FALSE;
  while (length % 4 != 0)
    clean[length++] = '=';

  gsize size = 0;
  guint8 *data = g_base64_decode (clean, &size);
  g_ptr_array_add (objects, g_bytes_new_take (data, size));
  return TRUE;
}

static gboolean
add_pem_blocks (GPtrArray *objects, const char *text)
{
  static const char begin[] = "-----BEGIN";
  static const char dashes[] = "-----";
  for (const char *at = strcasestr (text, begin); at != NULL; at = strcasestr (at, begin))
    {
      const char *body = strstr (at + strlen (begin), dashes);
      const char *end = body != NULL ? strcasestr (body + strlen (dashes), "-----END") : NULL;
      if (end == NULL || !add_base64 (objects, body + strlen (dashes), end))
        return FALSE;
      at = end + strlen (dashes);
    }
  return objects->len > 0;
}

GPtrArray *
ddc_bytes_unarmor (GBytes *file)
{
  g_autoptr (GPtrArray) objects = ddc_bytes_array_new ();
  if (is_binary (file))
    {
      g_ptr_array_add (objects, g_bytes_ref (file));
      return g_steal_pointer (&objects);
    }

  /* Remarks around PEM blocks may be in any 8-bit encoding. */
  g_autoptr (Armour) text = ddc_text_decode (file);
  if (text == NULL)
    text = g_strndup ((const char *)ddc_bytes_data (file), g_bytes_get_size (file));

  if (strcasestr (text, "-----BEGIN") != NULL)
    return add_pem_blocks (objects, text) ? g_steal_pointer (&objects) : NULL;
  if (!add_base64 (objects, text, text + strlen (text)) || !is_binary (objects->pdata[0]))
    return NULL;
  return g_steal_pointer (&objects);
}
