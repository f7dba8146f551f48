#include "xades/markup.h"

#include "base/bytes.h"
#include "crypto/digest.h"
#include "xades/nodes.h"

void
ddc_markup_add (GString *out, const char *format, ...)
{
  va_list arguments;
  va_start (arguments, format);
  g_autofree char *text = g_markup_vprintf_escaped (format, arguments);
  va_end (arguments);
  g_string_append (out, text);
}

void
ddc_markup_text (GString *out, const char *name, const char *text)
{
  if (text != NULL)
    ddc_markup_add (out, "<%s>%s</%s>", name, text, name);
}

void
ddc_markup_base64 (GString *out, GBytes *bytes)
{
  if (bytes == NULL || g_bytes_get_size (bytes) == 0)
    return;
  g_autofree char *text = g_base64_encode (ddc_bytes_data (bytes), g_bytes_get_size (bytes));
  g_string_append (out, text);
}

void
ddc_markup_bytes (GString *out, const char *name, GBytes *bytes)
{
  g_string_append_printf (out, "<%s>", name);
  ddc_markup_base64 (out, bytes);
  g_string_append_printf (out, "</%s>", name);
}

void
ddc_markup_digest (GString *out, const DdcDigest *digest, GBytes *value)
{
  ddc_markup_add (out, "<ds:DigestMethod Algorithm=\"%s\"/>", digest->uri);
  ddc_markup_bytes (out, "ds:DigestValue", value);
}

void
ddc_markup_digest_of (GString *out, const char *name, const DdcDigest *digest, GBytes *object)
{
  g_autoptr (GBytes) value = ddc_digest_bytes (digest, object);
  g_string_append_printf (out, "<%s>", name);
  ddc_markup_digest (out, digest, value);
  g_string_append_printf (out, "</%s>", name);
}

void
ddc_markup_canonicalization (GString *out)
{
  g_string_append (out, "<ds:CanonicalizationMethod Algorithm=\"" DDC_URI_EXCLUSIVE_C14N "\"/>");
}

void
ddc_markup_cert (GString *out, const DdcDigest *digest, GBytes *certificate)
{
  g_string_append (out, "<xades:Cert>");
  ddc_markup_digest_of (out, "xades:CertDigest", digest, certificate);
  g_string_append (out, "</xades:Cert>");
}

void
ddc_markup_tokens (GString *out, const GPtrArray *tokens)
{
  for (guint i = 0; i < tokens->len; i++)
    ddc_markup_bytes (out, "xades:EncapsulatedTimeStamp",
                      ((const DdcTimestamp *)tokens->pdata[i])->cms->bytes);
}

gboolean
ddc_markup_can_hold (const char *text)
{
  if (!g_utf8_validate (text, -1, NULL))
    return FALSE;
  for (const char *at = text; *at != '\0'; at = g_utf8_next_char (at))
    {
      gunichar c = g_utf8_get_char (at);
      if ((c < 0x20 && c != '\t' && c != '\n' && c != '\r') || c == 0xfffe || c == 0xffff)
        return FALSE;
    }
  return TRUE;
}
