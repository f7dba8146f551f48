#include "pkcs11/pairing.h"

#include "base/bytes.h"
#include "crypto/der.h"
#include "crypto/key.h"
#include "crypto/provider.h"

#include <string.h>

/* Shorter values could occur in another key by chance. */
#define MIN_PUBLIC_VALUE_SIZE 16

DdcTokenCertificate *
ddc_token_certificate_parse (GBytes *value)
{
  ddc_crypto_init ();
  gsize size;
  const guint8 *start = g_bytes_get_data (value, &size), *end = start;
  ERR_set_mark ();
  X509 *x509 = size > 0 ? d2i_X509 (NULL, &end, (long)size) : NULL;
  ERR_pop_to_mark ();
  if (x509 == NULL)
    return NULL;

  DdcTokenCertificate *certificate = g_new (DdcTokenCertificate, 1);
  certificate->der = g_bytes_new (start, (gsize)(end - start));
  certificate->x509 = x509;
  certificate->family = ddc_key_family (X509_get_X509_PUBKEY (x509));
  return certificate;
}

void
ddc_token_certificate_free (DdcTokenCertificate *certificate)
{
  g_bytes_unref (certificate->der);
  X509_free (certificate->x509);
  g_free (certificate);
}

gboolean
ddc_p11_object_is_certificate (const DdcP11Object *object, const DdcTokenCertificate *certificate)
{
  gsize size = g_bytes_get_size (certificate->der);
  return object->kind == CKO_CERTIFICATE && g_bytes_get_size (object->value) >= size
         && memcmp (ddc_bytes_data (object->value), ddc_bytes_data (certificate->der), size) == 0;
}

static gboolean
public_key_contains (const DdcTokenCertificate *certificate, const guint8 *part, gsize size)
{
  for (; size > 0 && *part == 0; size--)
    part++;
  const ASN1_BIT_STRING *key = X509_get0_pubkey_bitstr (certificate->x509);
  return size >= MIN_PUBLIC_VALUE_SIZE && (gsize)ASN1_STRING_length (key) >= size
         && memmem (ASN1_STRING_get0_data (key), (gsize)ASN1_STRING_length (key), part, size)
              != NULL;
}

/* In every family, a token's modulus or point recurs byte for byte inside the certificate's public
 * key, give or take an OCTET STRING around it. */
static gboolean
holds_public_key (const DdcP11Object *key, const DdcTokenCertificate *certificate)
{
  DdcDer wrapper;
  return public_key_contains (certificate, ddc_bytes_data (key->value),
                              g_bytes_get_size (key->value))
         || (ddc_der_parse (key->value, &wrapper) && wrapper.tag == DDC_TAG_OCTET_STRING
             && public_key_contains (certificate, wrapper.body, wrapper.body_size));
}

/* Higher is better; 0 is no match. A private key rarely shows its public half, so the public key
 * objects that share its CKA_ID speak for it. */
static guint
rank (const GPtrArray *objects, const DdcP11Object *key, const DdcTokenCertificate *certificate)
{
  gboolean same_key = holds_public_key (key, certificate), same_id = FALSE;
  if (!same_key && key->key_type == CKK_RSA && g_bytes_get_size (key->value) > 0)
    return 0;

  for (guint i = 0; i < objects->len; i++)
    {
      const DdcP11Object *other = objects->pdata[i];
      if (!g_bytes_equal (other->id, key->id))
        continue;
      same_id |= ddc_p11_object_is_certificate (other, certificate);
      same_key |= other->kind == CKO_PUBLIC_KEY && holds_public_key (other, certificate);
    }
  if (!same_key && !same_id)
    return 0;

  gboolean same_type =
    certificate->family != NULL && certificate->family->pkcs11_key_type == key->key_type;
  return (same_key ? 8U : 0) + (same_id ? 4U : 0) + (same_type ? 2U : 0) + (key->can_sign ? 1U : 0);
}

const DdcP11Object *
ddc_pair_key (const GPtrArray *objects, const DdcTokenCertificate *certificate,
              CK_OBJECT_CLASS kind)
{
  const DdcP11Object *best = NULL;
  guint best_rank = 0;
  for (guint i = 0; i < objects->len; i++)
    {
      const DdcP11Object *key = objects->pdata[i];
      guint key_rank = key->kind == kind ? rank (objects, key, certificate) : 0;
      if (key_rank > best_rank)
        {
          best = key;
          best_rank = key_rank;
        }
    }
  return best;
}
