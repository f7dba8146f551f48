#include "pki/name.h"

#include "base/bytes.h"

/* The short names of RFC 4514, 3, and the registered ones that certificates commonly use. */
static const struct
{
  const char *oid, *label;
} attribute_labels[] = {
  { DDC_OID_COMMON_NAME, "CN" },
  { "2.5.4.4", "SN" },
  { "2.5.4.5", "serialNumber" },
  { "2.5.4.6", "C" },
  { "2.5.4.7", "L" },
  { "2.5.4.8", "ST" },
  { "2.5.4.9", "STREET" },
  { "2.5.4.10", "O" },
  { "2.5.4.11", "OU" },
  { "2.5.4.12", "title" },
  { "2.5.4.13", "description" },
  { "2.5.4.15", "businessCategory" },
  { "2.5.4.17", "postalCode" },
  { "2.5.4.41", "name" },
  { "2.5.4.42", "givenName" },
  { "2.5.4.43", "initials" },
  { "2.5.4.44", "generationQualifier" },
  { "2.5.4.46", "dnQualifier" },
  { "2.5.4.65", "pseudonym" },
  { "2.5.4.97", "organizationIdentifier" },
  { "0.9.2342.19200300.100.1.1", "UID" },
  { "0.9.2342.19200300.100.1.25", "DC" },
  { "1.2.840.113549.1.9.1", "emailAddress" },
  { "1.2.643.3.131.1.1", "INN" },
  { "1.2.643.100.1", "OGRN" },
  { "1.2.643.100.3", "SNILS" },
};

/* Lengths keep the parts of a key from running into each other. */
static void
append_counted (GByteArray *key, const guint8 *data, gsize size)
{
  guint32 length = (guint32)size;
  g_byte_array_append (key, (const guint8 *)&length, sizeof length);
  g_byte_array_append (key, data, length);
}

static void
append_folded (GByteArray *key, const char *text)
{
  gboolean started = FALSE;
  gboolean gap = FALSE;
  for (; *text != '\0'; text++)
    {
      if (g_ascii_isspace (*text))
        {
          gap = started;
          continue;
        }
      const guint8 spaced[] = { ' ', (guint8)g_ascii_tolower (*text) };
      g_byte_array_append (key, gap ? spaced : spaced + 1, gap ? 2 : 1);
      started = TRUE;
      gap = FALSE;
    }
}

static GBytes *
attribute_key (const DdcDer *attribute)
{
  DdcDer type = ddc_der_child (attribute, 0);
  DdcDer value = ddc_der_child (attribute, 1);
  g_autofree char *text = ddc_der_text (&value);
  const guint8 is_text = text != NULL;

  GByteArray *key = g_byte_array_sized_new (128);
  append_counted (key, type.body, type.body_size);
  g_byte_array_append (key, &is_text, 1);
  if (text != NULL)
    append_folded (key, text);
  else
    append_counted (key, value.start, value.size);
  return g_byte_array_free_to_bytes (key);
}

static int
compare_keys (gconstpointer a, gconstpointer b)
{
  return g_bytes_compare (*(GBytes *const *)a, *(GBytes *const *)b);
}

static void
append_relative (GByteArray *key, const DdcDer *relative)
{
  g_autoptr (GPtrArray) parts = ddc_bytes_array_new ();
  DdcDer attribute;
  for (DdcDerIter iter = ddc_der_children (relative); ddc_der_next (&iter, &attribute);)
    g_ptr_array_add (parts, attribute_key (&attribute));
  g_ptr_array_sort (parts, compare_keys);

  for (guint i = 0; i < parts->len; i++)
    append_counted (key, ddc_bytes_data (parts->pdata[i]), g_bytes_get_size (parts->pdata[i]));
  append_counted (key, (const guint8 *)"", 0);
}

GBytes *
ddc_name_key_extended (const DdcDer *name, const DdcDer *relative)
{
  GByteArray *key = g_byte_array_sized_new (256);
  DdcDer part;
  for (DdcDerIter iter = ddc_der_children (name); ddc_der_next (&iter, &part);)
    append_relative (key, &part);
  if (relative != NULL)
    append_relative (key, relative);
  return g_byte_array_free_to_bytes (key);
}

GBytes *
ddc_name_key (const DdcDer *name)
{
  return ddc_name_key_extended (name, NULL);
}

gboolean
ddc_name_equal (const DdcDer *a, const DdcDer *b)
{
  if (a->tag != DDC_TAG_SEQUENCE || b->tag != DDC_TAG_SEQUENCE)
    return FALSE;
  if (ddc_der_equal (a, b))
    return TRUE;
  g_autoptr (GBytes) key_a = ddc_name_key (a);
  g_autoptr (GBytes) key_b = ddc_name_key (b);
  return g_bytes_equal (key_a, key_b);
}

/* RFC 4514, 2.4. */
static void
append_escaped (GString *out, const char *text)
{
  for (const char *at = text; *at != '\0'; at++)
    {
      gboolean at_edge =
        (at == text && (*at == ' ' || *at == '#')) || (at[1] == '\0' && *at == ' ');
      if (g_ascii_iscntrl (*at))
        g_string_append_printf (out, "\\%02X", (guint)*at);
      else if (at_edge || strchr ("\"+,;<>\\", *at) != NULL)
        g_string_append_printf (out, "\\%c", *at);
      else
        g_string_append_c (out, *at);
    }
}

static void
append_attribute (GString *out, const DdcDer *attribute)
{
  DdcDer type = ddc_der_child (attribute, 0);
  DdcDer value = ddc_der_child (attribute, 1);
  g_autofree char *oid = ddc_der_oid (&type);
  g_autofree char *text = ddc_der_text (&value);

  const char *label = oid != NULL ? oid : "?";
  for (gsize i = 0; i < G_N_ELEMENTS (attribute_labels); i++)
    if (g_strcmp0 (oid, attribute_labels[i].oid) == 0)
      label = attribute_labels[i].label;
  g_string_append_printf (out, "%s=", label);

  if (text != NULL)
    {
      append_escaped (out, text);
      return;
    }
  g_string_append_c (out, '#');
  for (gsize i = 0; i < value.size; i++)
    g_string_append_printf (out, "%02X", value.start[i]);
}

char *
ddc_name_to_text (const DdcDer *name)
{
  g_autoptr (GArray) parts = g_array_new (FALSE, FALSE, sizeof (DdcDer));
  DdcDer part;
  for (DdcDerIter iter = ddc_der_children (name); ddc_der_next (&iter, &part);)
    g_array_append_val (parts, part);

  GString *out = g_string_new (NULL);
  for (guint i = parts->len; i-- > 0;)
    {
      DdcDerIter iter = ddc_der_children (&g_array_index (parts, DdcDer, i));
      for (char separator = ','; ddc_der_next (&iter, &part); separator = '+')
        {
          if (out->len > 0)
            g_string_append_c (out, separator);
          append_attribute (out, &part);
        }
    }
  return g_string_free (out, FALSE);
}

GStrv
ddc_name_values (const DdcDer *name, const char *oid)
{
  g_autoptr (GStrvBuilder) values = g_strv_builder_new ();
  DdcDer relative;
  DdcDer attribute;
  for (DdcDerIter outer = ddc_der_children (name); ddc_der_next (&outer, &relative);)
    for (DdcDerIter inner = ddc_der_children (&relative); ddc_der_next (&inner, &attribute);)
      {
        DdcDer type = ddc_der_child (&attribute, 0);
        DdcDer value = ddc_der_child (&attribute, 1);
        g_autofree char *text = ddc_der_is_oid (&type, oid) ? ddc_der_text (&value) : NULL;
        if (text != NULL)
          g_strv_builder_add (values, text);
      }
  return g_strv_builder_end (values);
}

char *
ddc_name_label (const DdcDer *name)
{
  g_auto (GStrv) common = ddc_name_values (name, DDC_OID_COMMON_NAME);
  if (common[0] != NULL && common[0][0] != '\0')
    return ddc_text_printable (common[0]);
  g_autofree char *whole = ddc_name_to_text (name);
  return ddc_text_printable (whole);
}
