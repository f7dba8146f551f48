/* PKCS12_parse is of no use here: it gives up on a key that OpenSSL's own decoders do not know. */
#include "crypto/key-store.h"

#include "base/bytes.h"
#include "base/error.h"
#include "base/i18n.h"
#include "crypto/encoding.h"
#include "crypto/key.h"
#include "crypto/provider.h"

#include <openssl/provider.h>

DdcKeyStore *
ddc_key_store_new (const char *path)
{
  DdcKeyStore *store = g_new0 (DdcKeyStore, 1);

  ddc_crypto_init ();
  store->name = ddc_text_printable (path);
  store->keys = ddc_bytes_array_new ();
  store->certificates = ddc_bytes_array_new ();
  return store;
}

void
ddc_key_store_free (DdcKeyStore *store)
{
  for (gsize i = 0; i < G_N_ELEMENTS (store->providers); i++)
    if (store->providers[i] != NULL)
      OSSL_PROVIDER_unload (store->providers[i]);
  OSSL_LIB_CTX_free (store->context);
  g_ptr_array_unref (store->keys);
  g_ptr_array_unref (store->certificates);
  g_free (store->name);
  g_free (store);
  ERR_clear_error ();
}

/* The NCA encrypts certificates with 40-bit RC2. */
static OSSL_LIB_CTX *
context_of (DdcKeyStore *store)
{
  if (store->context == NULL)
    {
      store->context = OSSL_LIB_CTX_new ();
      store->providers[0] = OSSL_PROVIDER_load (store->context, "default");
      store->providers[1] = OSSL_PROVIDER_load (store->context, "legacy");
    }
  return store->context;
}

static gboolean
fail_damaged (const DdcKeyStore *store, GError **error)
{
  return ddc_fail (error, DDC_ERROR_INPUT,
                   _ ("The key file %s is damaged. Use another copy of it."), store->name);
}

static gboolean
fail_password (const DdcKeyStore *store, const char *password, GError **error)
{
  if (password == NULL)
    return ddc_fail (error, DDC_ERROR_PIN_INCORRECT, _ ("The key file %s needs a password."),
                     store->name);
  return ddc_fail (
    error, DDC_ERROR_PIN_INCORRECT,
    _ ("The password for the key file %s is wrong. Check the keyboard layout and Caps Lock."),
    store->name);
}

static gboolean
fail_protection (const DdcKeyStore *store, const X509_ALGOR *protection, GError **error)
{
  g_autofree char *oid = ddc_object_oid (protection->algorithm);
  return ddc_fail (error, DDC_ERROR_UNSUPPORTED,
                   _ ("The key file %s is protected in a way that ddcard does not support (%s). "
                      "Export the key again with AES or Triple DES."),
                   store->name, oid);
}

/* Says why decrypting failed. A cipher that cannot be set up is no fault of the password, and
 * neither is anything once the file's MAC has confirmed it. */
static gboolean
fail_decryption (DdcKeyStore *store, const X509_ALGOR *protection, const char *password,
                 gboolean confirmed, GError **error)
{
  g_autoptr (EVP_CIPHER_CTX) cipher = EVP_CIPHER_CTX_new ();

  if (!EVP_PBE_CipherInit_ex (protection->algorithm, "", 0, protection->parameter, cipher, 0,
                              context_of (store), NULL))
    return fail_protection (store, protection, error);
  return confirmed ? fail_damaged (store, error) : fail_password (store, password, error);
}

static int
length_of (const char *password)
{
  return password != NULL ? (int)strlen (password) : 0;
}

static void
add_key (DdcKeyStore *store, const PKCS8_PRIV_KEY_INFO *info)
{
  guint8 *der = NULL;
  const int size = i2d_PKCS8_PRIV_KEY_INFO (info, &der);

  if (size > 0)
    g_ptr_array_add (store->keys, ddc_bytes_take_openssl (der, size));
}

static gboolean
add_encrypted_key (DdcKeyStore *store, const X509_SIG *encrypted, const char *password,
                   gboolean confirmed, GError **error)
{
  const X509_ALGOR *protection = NULL;
  g_autoptr (PKCS8_PRIV_KEY_INFO) info =
    PKCS8_decrypt_ex (encrypted, password, length_of (password), context_of (store), NULL);

  X509_SIG_get0 (encrypted, &protection, NULL);
  if (info == NULL)
    return fail_decryption (store, protection, password, confirmed, error);
  add_key (store, info);
  return TRUE;
}

static void
add_certificate_bag (DdcKeyStore *store, const PKCS12_SAFEBAG *bag)
{
  g_autoptr (X509) certificate = PKCS12_SAFEBAG_get1_cert (bag);
  guint8 *der = NULL;
  const int size = certificate != NULL ? i2d_X509 (certificate, &der) : 0;

  if (size > 0)
    g_ptr_array_add (store->certificates, ddc_bytes_take_openssl (der, size));
}

/* OpenSSL's parser has already limited how deep bags nest. */
static gboolean
add_bags (DdcKeyStore *store, const DdcBags *bags, const char *password, gboolean confirmed,
          GError **error)
{
  gboolean good = TRUE;

  for (int i = 0; good && i < sk_PKCS12_SAFEBAG_num (bags); i++)
    {
      const PKCS12_SAFEBAG *bag = sk_PKCS12_SAFEBAG_value (bags, i);
      switch (PKCS12_SAFEBAG_get_nid (bag))
        {
        case NID_keyBag:
          add_key (store, PKCS12_SAFEBAG_get0_p8inf (bag));
          break;
        case NID_pkcs8ShroudedKeyBag:
          good =
            add_encrypted_key (store, PKCS12_SAFEBAG_get0_pkcs8 (bag), password, confirmed, error);
          break;
        case NID_certBag:
          add_certificate_bag (store, bag);
          break;
        case NID_safeContentsBag:
          good = add_bags (store, PKCS12_SAFEBAG_get0_safes (bag), password, confirmed, error);
          break;
        default:
          break;
        }
    }
  return good;
}

static DdcBags *
open_safe (DdcKeyStore *store, PKCS7 *safe, const char *password, gboolean confirmed,
           GError **error)
{
  const PKCS7_ENC_CONTENT *sealed = PKCS7_type_is_encrypted (safe) && safe->d.encrypted != NULL
                                      ? safe->d.encrypted->enc_data
                                      : NULL;
  DdcBags *bags = NULL;

  if (sealed != NULL && sealed->enc_data != NULL)
    {
      bags = PKCS12_item_decrypt_d2i_ex (sealed->algorithm, ASN1_ITEM_rptr (PKCS12_SAFEBAGS),
                                         password, length_of (password), sealed->enc_data, 1,
                                         context_of (store), NULL);
      if (bags == NULL)
        fail_decryption (store, sealed->algorithm, password, confirmed, error);
      return bags;
    }

  if (PKCS7_type_is_data (safe) && safe->d.data != NULL)
    bags = PKCS12_unpack_p7data (safe);
  if (bags == NULL)
    fail_damaged (store, error);
  return bags;
}

/* PKCS#12 has two empty passwords, "" and none at all; PASSWORD becomes the one that fits. */
static gboolean
check_mac (const DdcKeyStore *store, PKCS12 *file, const char **password, GError **error)
{
  const X509_ALGOR *algorithm = NULL;

  PKCS12_get0_mac (NULL, &algorithm, NULL, NULL, file);
  g_autofree char *oid = ddc_object_oid (algorithm->algorithm);
  const DdcDigest *digest = ddc_digest_by_oid (oid);
  if (digest == NULL || digest->ops != NULL)
    return fail_protection (store, algorithm, error);

  const int length = length_of (*password);
  if (PKCS12_verify_mac (file, *password, length))
    return TRUE;

  const char *other_empty = *password == NULL ? "" : NULL;
  if (length > 0 || !PKCS12_verify_mac (file, other_empty, 0))
    return fail_password (store, *password, error);
  *password = other_empty;
  return TRUE;
}

static gboolean
add_pkcs12 (DdcKeyStore *store, PKCS12 *file, const char *password, GError **error)
{
  const gboolean confirmed = PKCS12_mac_present (file);
  g_autoptr (DdcSafes) safes = PKCS12_unpack_authsafes (file);

  if (safes == NULL)
    return fail_damaged (store, error);
  if (confirmed && !check_mac (store, file, &password, error))
    return FALSE;

  for (int i = 0; i < sk_PKCS7_num (safes); i++)
    {
      g_autoptr (DdcBags) bags =
        open_safe (store, sk_PKCS7_value (safes, i), password, confirmed, error);
      if (bags == NULL || !add_bags (store, bags, password, confirmed, error))
        return FALSE;
    }
  return TRUE;
}

/* A key in OpenSSL's older form, "RSA PRIVATE KEY" or "EC PRIVATE KEY". */
static void
add_traditional_key (DdcKeyStore *store, GBytes *object)
{
  const guint8 *at = ddc_bytes_data (object);
  g_autoptr (EVP_PKEY) key = d2i_AutoPrivateKey (NULL, &at, (long)g_bytes_get_size (object));
  GBytes *info = key != NULL ? ddc_key_to_pkcs8 (key) : NULL;

  if (info != NULL)
    g_ptr_array_add (store->keys, info);
}

gboolean
ddc_key_store_add (DdcKeyStore *store, GBytes *object, const char *password, GError **error)
{
  const guint8 *at = ddc_bytes_data (object);
  const long size = (long)g_bytes_get_size (object);

  /* A parser that fails leaves AT where it was. */
  g_autoptr (PKCS12) file = d2i_PKCS12 (NULL, &at, size);
  if (file != NULL)
    return add_pkcs12 (store, file, password, error);

  g_autoptr (X509_SIG) encrypted = d2i_X509_SIG (NULL, &at, size);
  if (encrypted != NULL)
    return add_encrypted_key (store, encrypted, password, FALSE, error);

  g_autoptr (PKCS8_PRIV_KEY_INFO) info = d2i_PKCS8_PRIV_KEY_INFO (NULL, &at, size);
  g_autoptr (X509) certificate = info == NULL ? d2i_X509 (NULL, &at, size) : NULL;
  if (info != NULL)
    add_key (store, info);
  else if (certificate != NULL)
    g_ptr_array_add (store->certificates, g_bytes_new (ddc_bytes_data (object), (gsize)size));
  else
    add_traditional_key (store, object);
  return TRUE;
}
