#include "crypto/key.h"

#include "base/bytes.h"
#include "base/error.h"
#include "base/i18n.h"
#include "crypto/digest.h"
#include "crypto/encoding.h"
#include "crypto/provider-parts.h"
#include "crypto/provider.h"

#define NEW_RSA_BITS 2048

char *
ddc_key_oid (const X509_PUBKEY *key)
{
  ASN1_OBJECT *algorithm = NULL;

  X509_PUBKEY_get0_param (&algorithm, NULL, NULL, NULL, key);
  return ddc_object_oid (algorithm);
}

const DdcKeyFamily *
ddc_key_family (const X509_PUBKEY *key)
{
  g_autofree char *oid = ddc_key_oid (key);
  return ddc_key_family_by_oid (oid);
}

guint
ddc_key_bits (const X509_PUBKEY *key)
{
  const DdcKeyFamily *family = ddc_key_family (key);

  if (family != NULL && family->scheme != NULL)
    {
      g_autoptr (DdcNationalKey) national = ddc_national_key_from_x509 (key, NULL);
      return national != NULL ? ddc_national_key_bits (national) : 0;
    }

  const EVP_PKEY *decoded = X509_PUBKEY_get0 (key);
  const int bits = decoded != NULL ? EVP_PKEY_get_bits (decoded) : 0;
  return (guint)MAX (bits, 0);
}

char *
ddc_key_describe (const X509_PUBKEY *key)
{
  g_autofree char *oid = ddc_key_oid (key);
  g_autofree char *title = ddc_algorithm_title (oid);
  const guint bits = ddc_key_bits (key);

  return bits > 0 ? g_strdup_printf ("%s %u", title, bits) : g_steal_pointer (&title);
}

const DdcDigest *
ddc_key_default_digest (const X509_PUBKEY *key)
{
  const DdcKeyFamily *family = ddc_key_family (key);

  if (family != NULL && family->scheme != NULL)
    {
      g_autoptr (DdcNationalKey) national = ddc_national_key_from_x509 (key, NULL);
      return national != NULL ? ddc_national_key_default_digest (national) : NULL;
    }

  const guint bits = ddc_key_bits (key);
  if (family == NULL || bits == 0)
    return NULL;
  if (family->kind == DDC_KEY_ECDSA && bits > 256)
    return ddc_digest_by_name (bits > 384 ? "sha512" : "sha384");
  return ddc_digest_by_name (family->digest);
}

gboolean
ddc_digest_for_key (const DdcDigest *digest, const X509_PUBKEY *key, DdcDigest *variant)
{
  const DdcKeyFamily *family = ddc_key_family (key);
  if (family == NULL || family->kind != DDC_KEY_DSTU)
    return FALSE;

  g_autoptr (DdcNationalKey) national = ddc_national_key_from_x509 (key, NULL);
  return national != NULL && ddc_national_key_digest (national, digest, variant);
}

EVP_PKEY *
ddc_key_generate (const DdcKeyFamily *family, const char *curve, GError **error)
{
  EVP_PKEY *key = NULL;

  ddc_crypto_init ();
  if (family->scheme != NULL)
    {
      g_autoptr (DdcNationalKey) national = ddc_national_key_generate (family, curve, error);
      return national != NULL ? ddc_provider_wrap (national) : NULL;
    }

  if (family->kind == DDC_KEY_RSA)
    key = EVP_PKEY_Q_keygen (NULL, NULL, "RSA", (size_t)NEW_RSA_BITS);
  else if (family->kind == DDC_KEY_ECDSA)
    key = EVP_PKEY_Q_keygen (NULL, NULL, "EC",
                             OBJ_nid2sn (OBJ_txt2nid (curve != NULL ? curve : family->curve)));
  if (key == NULL)
    ddc_fail (error, DDC_ERROR_UNSUPPORTED,
              _ ("ddcard cannot make keys of the kind %s. Choose another algorithm."),
              curve != NULL ? curve : family->title);
  return key;
}

const EVP_MD *
ddc_key_md (const EVP_PKEY *key)
{
  return ddc_provider_unwrap (key) != NULL ? NULL : EVP_sha256 ();
}

GBytes *
ddc_key_to_pkcs8 (const EVP_PKEY *key)
{
  const DdcNationalKey *national = ddc_provider_unwrap (key);
  if (national != NULL)
    return ddc_national_key_to_pkcs8 (national);

  g_autoptr (PKCS8_PRIV_KEY_INFO) info = EVP_PKEY2PKCS8 (key);
  guint8 *der = NULL;
  const int size = info != NULL ? i2d_PKCS8_PRIV_KEY_INFO (info, &der) : 0;
  return ddc_bytes_take_openssl (der, size);
}

EVP_PKEY *
ddc_key_from_pkcs8 (GBytes *private_key_info, GError **error)
{
  const guint8 *at = ddc_bytes_data (private_key_info);
  const ASN1_OBJECT *algorithm = NULL;

  ddc_crypto_init ();
  g_autoptr (PKCS8_PRIV_KEY_INFO) info =
    d2i_PKCS8_PRIV_KEY_INFO (NULL, &at, (long)g_bytes_get_size (private_key_info));
  if (info != NULL)
    PKCS8_pkey_get0 (&algorithm, NULL, NULL, NULL, info);

  g_autofree char *oid = ddc_object_oid (algorithm);
  const DdcKeyFamily *family = ddc_key_family_by_oid (oid);
  if (family == NULL || family->scheme != NULL)
    {
      g_autoptr (DdcNationalKey) national = ddc_national_key_from_pkcs8 (private_key_info, error);
      return national != NULL ? ddc_provider_wrap (national) : NULL;
    }

  EVP_PKEY *key = EVP_PKCS82PKEY (info);
  if (key == NULL)
    ddc_fail (error, DDC_ERROR_INPUT, _ ("The key is damaged. Use another copy of it."));
  return key;
}
