#include "pkcs11/uri.h"

#include "base/error.h"
#include "base/i18n.h"
#include "pkcs11/tokens.h"

#include <stdlib.h>

#define SCHEME "pkcs11:"
#define CERTIFICATE_ATTRIBUTE "x-certificate-sha256"

gboolean
ddc_is_token_uri (const char *text)
{
  return g_ascii_strncasecmp (text, SCHEME, strlen (SCHEME)) == 0;
}

/* A label may hold the same word, but its "=" would be escaped. */
static gboolean
has_attribute (const char *text, const char *name)
{
  for (const char *at = strcasestr (text, name); at != NULL; at = strcasestr (at, name))
    {
      at += strlen (name);
      if (at[strspn (at, " \t\r\n\v")] == '=')
        return TRUE;
    }
  return FALSE;
}

P11KitUri *
ddc_p11_uri_parse (const char *text, GError **error)
{
  /* Looked for before anything makes a copy of the text. */
  if (has_attribute (text, "pin-value") || has_attribute (text, "pin-source")
      || has_attribute (text, "pinfile"))
    {
      ddc_fail (error, DDC_ERROR_USAGE,
                _ ("A key's URI must not carry the PIN or its source: other users can read command "
                   "lines. Remove it, and type the PIN when asked or use --pin-file."));
      return NULL;
    }

  /* p11-kit drops spaces, but whoever types token=My Token means the space. */
  g_autofree char *trimmed = g_strstrip (g_strdup (text));
  g_autoptr (GString) escaped = g_string_new (trimmed);
  g_string_replace (escaped, " ", "%20", 0);

  g_autoptr (P11KitUri) uri = p11_kit_uri_new ();
  if (p11_kit_uri_parse (escaped->str, P11_KIT_URI_FOR_ANY, uri) != P11_KIT_URI_OK
      || p11_kit_uri_any_unrecognized (uri))
    {
      ddc_fail (error, DDC_ERROR_USAGE,
                _ ("The key's URI is malformed or has an unknown attribute. Copy one from the "
                   "output of: ddcard tokens"));
      return NULL;
    }
  return g_steal_pointer (&uri);
}

gboolean
ddc_p11_uri_matches_name (const P11KitUri *filter, const char *module)
{
  const char *name = filter != NULL ? p11_kit_uri_get_module_name (filter) : NULL;
  return name == NULL || g_ascii_strcasecmp (name, module) == 0;
}

gboolean
ddc_p11_uri_matches_slot (P11KitUri *filter, const CK_INFO *module, const DdcP11Slot *slot)
{
  if (filter == NULL)
    return TRUE;
  CK_SLOT_ID id = p11_kit_uri_get_slot_id (filter);
  return (id == (CK_SLOT_ID)-1 || id == slot->id) && p11_kit_uri_match_module_info (filter, module)
         && p11_kit_uri_match_slot_info (filter, &slot->info)
         && p11_kit_uri_match_token_info (filter, &slot->token);
}

static gboolean
matches_attribute (P11KitUri *filter, CK_ATTRIBUTE_TYPE type, GBytes *value)
{
  const CK_ATTRIBUTE *attribute = p11_kit_uri_get_attribute (filter, type);
  if (attribute == NULL)
    return TRUE;
  g_autoptr (GBytes) wanted = g_bytes_new (attribute->pValue, attribute->ulValueLen);
  return g_bytes_equal (wanted, value);
}

gboolean
ddc_p11_uri_matches_object (P11KitUri *filter, const DdcP11Object *object)
{
  return filter == NULL
         || (object != NULL && matches_attribute (filter, CKA_ID, object->id)
             && matches_attribute (filter, CKA_LABEL, object->label));
}

gboolean
ddc_p11_uri_matches_certificate (const P11KitUri *filter, GBytes *der)
{
  const char *wanted =
    filter != NULL ? p11_kit_uri_get_vendor_query (filter, CERTIFICATE_ATTRIBUTE) : NULL;
  if (wanted == NULL)
    return TRUE;
  g_autofree char *actual = g_compute_checksum_for_bytes (G_CHECKSUM_SHA256, der);
  return g_ascii_strcasecmp (wanted, actual) == 0;
}

static char *
format (P11KitUri *uri, const CK_TOKEN_INFO *token)
{
  *p11_kit_uri_get_token_info (uri) = *token;
  char *text = NULL;
  if (p11_kit_uri_format (uri, P11_KIT_URI_FOR_OBJECT_ON_TOKEN, &text) != P11_KIT_URI_OK)
    g_error ("p11-kit is out of memory");
  char *copy = g_strdup (text);
  free (text);
  return copy;
}

char *
ddc_p11_uri_for_token (const CK_TOKEN_INFO *token)
{
  g_autoptr (P11KitUri) uri = p11_kit_uri_new ();
  return format (uri, token);
}

static void
set_attribute (P11KitUri *uri, CK_ATTRIBUTE_TYPE type, GBytes *value)
{
  gsize size;
  g_autofree guint8 *data = g_bytes_unref_to_data (g_bytes_ref (value), &size);
  CK_ATTRIBUTE attribute = { type, size > 0 ? data : (guint8[1]){ 0 }, size };
  p11_kit_uri_set_attribute (uri, &attribute);
}

char *
ddc_p11_uri_for_key (const DdcUriParts *parts)
{
  g_autoptr (P11KitUri) uri = p11_kit_uri_new ();
  set_attribute (uri, CKA_ID, parts->object->id);
  set_attribute (uri, CKA_LABEL, parts->object->label);
  p11_kit_uri_set_module_name (uri, parts->module_name);
  p11_kit_uri_set_module_path (uri, parts->module_path);
  if (parts->certificate != NULL)
    {
      g_autofree char *hash = g_compute_checksum_for_bytes (G_CHECKSUM_SHA256, parts->certificate);
      p11_kit_uri_set_vendor_query (uri, CERTIFICATE_ATTRIBUTE, hash);
    }
  return format (uri, parts->token);
}
