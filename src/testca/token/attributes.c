#include "testca/token/attributes.h"

#include "base/bytes.h"
#include "crypto/der-writer.h"
#include "crypto/national-key.h"

#include <p11-kit/pkcs11x.h>

typedef struct
{
  DdcDer serial, issuer, subject, key_info;
} Fields;

static Fields
read_fields (GBytes *certificate)
{
  DdcDer whole = { 0 };
  ddc_der_parse (certificate, &whole);
  DdcDer tbs = ddc_der_child (&whole, 0);
  guint first = ddc_der_child (&tbs, 0).tag == DDC_TAG_CONTEXT (0) ? 1 : 0;
  return (Fields){ ddc_der_child (&tbs, first), ddc_der_child (&tbs, first + 2),
                   ddc_der_child (&tbs, first + 4), ddc_der_child (&tbs, first + 5) };
}

static const DdcKeyFamily *
family_of (const Fields *fields)
{
  DdcDer algorithm = ddc_der_child (&fields->key_info, 0);
  DdcDer identifier = ddc_der_child (&algorithm, 0);
  g_autofree char *oid = ddc_der_oid (&identifier);
  return ddc_key_family_by_oid (oid);
}

const DdcKeyFamily *
ddc_practice_family (GBytes *certificate)
{
  Fields fields = read_fields (certificate);
  return family_of (&fields);
}

CK_ATTRIBUTE *
ddc_practice_attribute_find (const GArray *attributes, CK_ATTRIBUTE_TYPE type)
{
  for (guint i = 0; i < attributes->len; i++)
    if (g_array_index (attributes, CK_ATTRIBUTE, i).type == type)
      return &g_array_index (attributes, CK_ATTRIBUTE, i);
  return NULL;
}

static void
attribute_clear (CK_ATTRIBUTE *attribute)
{
  g_free (attribute->pValue);
}

void
ddc_practice_attribute_set (GArray *attributes, CK_ATTRIBUTE_TYPE type, gconstpointer value,
                            gsize size)
{
  CK_ATTRIBUTE attribute = { type, g_memdup2 (value, size), size };
  CK_ATTRIBUTE *old = ddc_practice_attribute_find (attributes, type);
  if (old == NULL)
    g_array_append_val (attributes, attribute);
  else
    {
      attribute_clear (old);
      *old = attribute;
    }
}

static void
set_number (GArray *attributes, CK_ATTRIBUTE_TYPE type, CK_ULONG number)
{
  ddc_practice_attribute_set (attributes, type, &number, sizeof number);
}

static void
set_flag (GArray *attributes, CK_ATTRIBUTE_TYPE type, gboolean value)
{
  CK_BBOOL flag = value ? CK_TRUE : CK_FALSE;
  ddc_practice_attribute_set (attributes, type, &flag, sizeof flag);
}

static void
set_bytes (GArray *attributes, CK_ATTRIBUTE_TYPE type, GBytes *bytes)
{
  if (bytes != NULL)
    ddc_practice_attribute_set (attributes, type, ddc_bytes_data (bytes), g_bytes_get_size (bytes));
}

static void
set_element (GArray *attributes, CK_ATTRIBUTE_TYPE type, DdcDer der)
{
  if (der.size > 0)
    ddc_practice_attribute_set (attributes, type, der.start, der.size);
}

static void
set_magnitude (GArray *attributes, CK_ATTRIBUTE_TYPE type, DdcDer der)
{
  gsize sign = der.tag == DDC_TAG_INTEGER && der.body_size > 1 && der.body[0] == 0 ? 1 : 0;
  if (der.size > 0)
    ddc_practice_attribute_set (attributes, type, der.body + sign, der.body_size - sign);
}

static GBytes *
public_point (const Fields *fields, const DdcKeyFamily *family)
{
  DdcDer bits = ddc_der_child (&fields->key_info, 1);
  if (family->scheme == NULL)
    return ddc_der_bits (&bits);
  g_autoptr (GBytes) spki = ddc_der_bytes (&fields->key_info);
  g_autoptr (DdcNationalKey) key = ddc_national_key_from_spki (spki, NULL);
  return key != NULL ? ddc_national_key_point (key) : NULL;
}

static void
add_public_half (GArray *attributes, const Fields *fields, CK_OBJECT_CLASS kind)
{
  const DdcKeyFamily *family = family_of (fields);
  g_autoptr (GBytes) point = family != NULL ? public_point (fields, family) : NULL;
  if (point == NULL)
    return;
  DdcDer algorithm = ddc_der_child (&fields->key_info, 0);
  DdcDer parameters = ddc_der_child (&algorithm, 1), rsa;
  set_number (attributes, CKA_KEY_TYPE, family->pkcs11_key_type);

  if (family->kind == DDC_KEY_RSA && ddc_der_parse (point, &rsa))
    {
      set_magnitude (attributes, CKA_MODULUS, ddc_der_child (&rsa, 0));
      set_magnitude (attributes, CKA_PUBLIC_EXPONENT, ddc_der_child (&rsa, 1));
    }
  else if (family->kind == DDC_KEY_GOST)
    {
      set_element (attributes, CKA_GOSTR3410_PARAMS, ddc_der_child (&parameters, 0));
      set_element (attributes, CKA_GOSTR3411_PARAMS, ddc_der_child (&parameters, 1));
      set_bytes (attributes, CKA_VALUE, kind == CKO_PUBLIC_KEY ? point : NULL);
    }
  else
    {
      g_autoptr (DdcDerWriter) writer = ddc_der_writer_new ();
      ddc_der_put_bytes (writer, DDC_TAG_OCTET_STRING, point);
      g_autoptr (GBytes) wrapped = ddc_der_finish (writer);
      set_element (attributes, CKA_EC_PARAMS, parameters);
      set_bytes (attributes, CKA_EC_POINT, kind == CKO_PUBLIC_KEY ? wrapped : NULL);
    }
}

GArray *
ddc_practice_attributes (const StoredKey *key, CK_OBJECT_CLASS kind)
{
  GArray *attributes = g_array_new (FALSE, FALSE, sizeof (CK_ATTRIBUTE));
  g_array_set_clear_func (attributes, (GDestroyNotify)attribute_clear);
  Fields fields = read_fields (key->certificate);
  g_autofree char *hash = g_compute_checksum_for_bytes (G_CHECKSUM_SHA1, key->certificate);
  g_autoptr (GBytes) id = ddc_bytes_from_hex (hash);

  set_number (attributes, CKA_CLASS, kind);
  set_flag (attributes, CKA_TOKEN, TRUE);
  set_flag (attributes, CKA_PRIVATE, kind == CKO_PRIVATE_KEY);
  set_bytes (attributes, CKA_ID, id);
  ddc_practice_attribute_set (attributes, CKA_LABEL, key->label, strlen (key->label));
  set_element (attributes, CKA_SUBJECT, fields.subject);

  if (kind == CKO_CERTIFICATE)
    {
      set_number (attributes, CKA_CERTIFICATE_TYPE, CKC_X_509);
      set_element (attributes, CKA_ISSUER, fields.issuer);
      set_element (attributes, CKA_SERIAL_NUMBER, fields.serial);
      set_bytes (attributes, CKA_VALUE, key->certificate);
      return attributes;
    }

  add_public_half (attributes, &fields, kind);
  set_flag (attributes, kind == CKO_PUBLIC_KEY ? CKA_VERIFY : CKA_SIGN, TRUE);
  set_flag (attributes, kind == CKO_PUBLIC_KEY ? CKA_ENCRYPT : CKA_DECRYPT, FALSE);
  set_flag (attributes, kind == CKO_PUBLIC_KEY ? CKA_WRAP : CKA_UNWRAP, FALSE);
  set_flag (attributes, CKA_DERIVE, FALSE);
  if (kind == CKO_PRIVATE_KEY)
    {
      set_flag (attributes, CKA_SENSITIVE, TRUE);
      set_flag (attributes, CKA_EXTRACTABLE, FALSE);
      set_flag (attributes, CKA_ALWAYS_AUTHENTICATE, key->always_authenticate);
    }
  return attributes;
}

void
ddc_practice_attributes_add_secrets (GArray *attributes, const StoredKey *key)
{
  /* In the order of RSAPrivateKey (RFC 8017, A.1.2), from its fourth field on. */
  static const CK_ATTRIBUTE_TYPE rsa_parts[] = { CKA_PRIVATE_EXPONENT, CKA_PRIME_1,
                                                 CKA_PRIME_2,          CKA_EXPONENT_1,
                                                 CKA_EXPONENT_2,       CKA_COEFFICIENT };
  DdcDer info = { 0 }, secret = { 0 };
  ddc_der_parse (key->private_key, &info);
  DdcDer wrapper = ddc_der_child (&info, 2);
  g_autoptr (GBytes) inner = ddc_der_octets (&wrapper);
  if (inner == NULL || !ddc_der_parse (inner, &secret))
    return;

  if (ddc_practice_attribute_find (attributes, CKA_MODULUS) == NULL)
    set_magnitude (attributes, CKA_VALUE, ddc_der_child (&secret, 1));
  else
    for (guint i = 0; i < G_N_ELEMENTS (rsa_parts); i++)
      set_magnitude (attributes, rsa_parts[i], ddc_der_child (&secret, i + 3));
}
