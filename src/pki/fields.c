#include "pki/fields.h"

#include "base/bytes.h"

gboolean
ddc_extension_next (DdcDerIter *iter, DdcExtension *extension)
{
  DdcDerIter ahead = *iter;
  DdcDer whole;
  DdcDer critical;
  if (!ddc_der_take (&ahead, DDC_TAG_SEQUENCE, &whole))
    return FALSE;

  DdcDerIter fields = ddc_der_children (&whole);
  if (!ddc_der_take (&fields, DDC_TAG_OID, &extension->oid))
    return FALSE;
  extension->critical =
    ddc_der_take (&fields, DDC_TAG_BOOLEAN, &critical) && ddc_field_is_true (&critical);
  if (!ddc_der_take (&fields, DDC_TAG_OCTET_STRING, &extension->octets)
      || !ddc_der_at_end (&fields))
    return FALSE;

  *iter = ahead;
  return TRUE;
}

DdcDer
ddc_extension_value (const DdcExtension *extension)
{
  g_autoptr (GBytes) contents = ddc_der_body (&extension->octets);
  DdcDer value;
  if (!ddc_der_parse (contents, &value) || value.size != extension->octets.body_size)
    return (DdcDer){ 0 };
  /* The slice is about to go; the memory it points into belongs to the enclosing object. */
  value.owner = extension->octets.owner;
  return value;
}

gboolean
ddc_extensions_are_sound (const DdcDer *extensions)
{
  if (extensions->size == 0)
    return TRUE;
  DdcDerIter iter = ddc_der_children (extensions);
  DdcExtension extension;
  while (ddc_extension_next (&iter, &extension))
    continue;
  return extensions->tag == DDC_TAG_SEQUENCE && ddc_der_at_end (&iter);
}

gboolean
ddc_extensions_find (const DdcDer *extensions, const char *oid, DdcDer *value, gboolean *critical)
{
  DdcDerIter iter = ddc_der_children (extensions);
  DdcExtension extension;
  gboolean found = FALSE;
  while (!found && ddc_extension_next (&iter, &extension))
    found = ddc_der_is_oid (&extension.oid, oid);

  if (value != NULL)
    *value = found ? ddc_extension_value (&extension) : (DdcDer){ 0 };
  if (critical != NULL)
    *critical = found && extension.critical;
  return found;
}

char *
ddc_extensions_unknown_critical (const DdcDer *extensions, const char *const *known)
{
  DdcExtension extension;
  for (DdcDerIter iter = ddc_der_children (extensions); ddc_extension_next (&iter, &extension);)
    {
      if (!extension.critical)
        continue;
      g_autofree char *oid = ddc_der_oid (&extension.oid);
      if (oid == NULL || !g_strv_contains (known, oid))
        return g_strdup (oid != NULL ? oid : "?");
    }
  return NULL;
}

GBytes *
ddc_extensions_authority_key_id (const DdcDer *extensions)
{
  DdcDer value;
  ddc_extensions_find (extensions, DDC_OID_AUTHORITY_KEY_ID, &value, NULL);
  DdcDer id = ddc_field_tagged (&value, DDC_TAG_CONTEXT_PRIMITIVE (0));
  return id.size != 0 ? ddc_der_body (&id) : NULL;
}

DdcDer
ddc_field_explicit (DdcDerIter *iter, guint number)
{
  DdcDer wrapper;
  ddc_der_take (iter, DDC_TAG_CONTEXT (number), &wrapper);
  return ddc_der_child (&wrapper, 0);
}

DdcDer
ddc_field_tagged (const DdcDer *der, DdcTag tag)
{
  DdcDerIter iter = ddc_der_children (der);
  DdcDer child;
  while (ddc_der_next (&iter, &child) && child.tag != tag)
    continue;
  return child;
}

guint
ddc_field_flags (const DdcDer *der)
{
  if (der->body_size < 2 || der->body[0] > 7)
    return 0;
  gsize count = MIN ((der->body_size - 1) * 8 - der->body[0], 32);
  guint flags = 0;
  for (gsize bit = 0; bit < count; bit++)
    if (der->body[1 + bit / 8] & (0x80U >> bit % 8))
      flags |= 1U << bit;
  return flags;
}

gboolean
ddc_field_is_true (const DdcDer *der)
{
  return der->body_size > 0 && der->body[0] != 0;
}

DdcDer
ddc_integer_trimmed (const DdcDer *integer)
{
  DdcDer trimmed = *integer;
  while (trimmed.body_size > 1 && trimmed.body[0] == (trimmed.body[1] & 0x80 ? 0xff : 0x00))
    {
      trimmed.body++;
      trimmed.body_size--;
    }
  return trimmed;
}

int
ddc_integer_compare (const DdcDer *a, const DdcDer *b)
{
  DdcDer left = ddc_integer_trimmed (a);
  DdcDer right = ddc_integer_trimmed (b);
  if (left.body_size != right.body_size)
    return left.body_size < right.body_size ? -1 : 1;
  return left.body_size == 0 ? 0 : memcmp (left.body, right.body, left.body_size);
}

gboolean
ddc_integer_equal (const DdcDer *a, const DdcDer *b)
{
  return a->body_size != 0 && ddc_integer_compare (a, b) == 0;
}

GPtrArray *
ddc_addresses_new (void)
{
  return g_ptr_array_new_with_free_func (g_free);
}

void
ddc_addresses_add (GPtrArray *addresses, const char *address)
{
  if (!g_ptr_array_find_with_equal_func (addresses, address, g_str_equal, NULL))
    g_ptr_array_add (addresses, g_strdup (address));
}

void
ddc_addresses_add_all (GPtrArray *addresses, const char *const *more)
{
  for (; *more != NULL; more++)
    ddc_addresses_add (addresses, *more);
}

void
ddc_addresses_add_name (GPtrArray *addresses, const DdcDer *general_name)
{
  /* More than any CA lists; a made-up certificate must not keep us on the network for hours. */
  enum
  {
    ADDRESS_LIMIT = 8
  };
  if (general_name->tag != DDC_TAG_CONTEXT_PRIMITIVE (6) || addresses->len >= ADDRESS_LIMIT)
    return;

  /* The NCA's CAs of 2018 have two addresses in one name, joined by a line break and "URL=". */
  g_autofree char *text = g_strndup ((const char *)general_name->body, general_name->body_size);
  g_auto (GStrv) lines = g_strsplit_set (text, "\r\n", ADDRESS_LIMIT);
  for (char **line = lines; *line != NULL; line++)
    {
      const char *address = g_strstrip (*line);
      if (g_str_has_prefix (address, "URL="))
        address += strlen ("URL=");
      const char *scheme = g_uri_peek_scheme (address);
      if ((g_strcmp0 (scheme, "http") == 0 || g_strcmp0 (scheme, "https") == 0)
          && g_utf8_validate (address, -1, NULL))
        ddc_addresses_add (addresses, address);
    }
}

void
ddc_addresses_add_points (GPtrArray *addresses, const DdcDer *points)
{
  DdcDer point;
  for (DdcDerIter outer = ddc_der_children (points); ddc_der_next (&outer, &point);)
    {
      DdcDer choice = ddc_field_tagged (&point, DDC_TAG_CONTEXT (0));
      DdcDer full_name = ddc_field_tagged (&choice, DDC_TAG_CONTEXT (0));
      DdcDer name;
      for (DdcDerIter inner = ddc_der_children (&full_name); ddc_der_next (&inner, &name);)
        ddc_addresses_add_name (addresses, &name);
    }
}

GStrv
ddc_addresses_to_strv (const GPtrArray *addresses)
{
  GStrv list = g_new0 (char *, addresses->len + 1);
  for (guint i = 0; i < addresses->len; i++)
    list[i] = g_strdup (addresses->pdata[i]);
  return list;
}
