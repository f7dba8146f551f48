#include "crypto/key-file.h"

#include "base/bytes.h"
#include "base/error.h"
#include "base/file.h"
#include "base/i18n.h"
#include "base/secret.h"
#include "crypto/encoding.h"
#include "crypto/key-store.h"
#include "crypto/key.h"

#include <openssl/pem.h>

#define KEY_FILE_LIMIT (4 << 20)
#define WRITE_ITERATIONS 2048

/* The file may have held a key in the clear. */
static void
wipe (GBytes *bytes)
{
  OPENSSL_cleanse (GSIZE_TO_POINTER (GPOINTER_TO_SIZE (ddc_bytes_data (bytes))),
                   g_bytes_get_size (bytes));
}

static gboolean
add_file (DdcKeyStore *store, const char *path, const char *password, GError **error)
{
  g_autoptr (GBytes) file = ddc_file_read (path, KEY_FILE_LIMIT, error);
  if (file == NULL)
    return FALSE;

  g_autoptr (GPtrArray) objects = ddc_bytes_unarmor (file);
  gboolean good = TRUE;
  for (guint i = 0; objects != NULL && i < objects->len; i++)
    {
      good = good && ddc_key_store_add (store, objects->pdata[i], password, error);
      wipe (objects->pdata[i]);
    }
  wipe (file);
  return good;
}

static gboolean
require_key (const DdcKeyStore *store, GError **error)
{
  if (store->keys->len > 0)
    return TRUE;
  if (store->certificates->len > 0)
    return ddc_fail (error, DDC_ERROR_INPUT,
                     _ ("%s holds a certificate but no private key. Choose the key file, which "
                        "usually ends in .p12."),
                     store->name);
  return ddc_fail (error, DDC_ERROR_INPUT,
                   _ ("%s is not a key file, or it is damaged. Choose a PKCS#12 file (.p12, .pfx) "
                      "or a PKCS#8 key."),
                   store->name);
}

gboolean
ddc_key_file_probe (const char *path, gboolean *needs_password, GError **error)
{
  g_autoptr (DdcKeyStore) store = ddc_key_store_new (path);
  g_autoptr (GError) failure = NULL;

  const gboolean opened = add_file (store, path, NULL, &failure);
  *needs_password = g_error_matches (failure, DDC_ERROR, DDC_ERROR_PIN_INCORRECT);
  if (opened)
    return require_key (store, error);
  if (!*needs_password)
    g_propagate_error (error, g_steal_pointer (&failure));
  return *needs_password;
}

/* NAME.crt, NAME.cer or NAME.pem for the key NAME.key. One that cannot be read is passed over, and
 * a key that such a file may hold is not the one that was asked for. */
static void
add_neighbours (DdcKeyStore *store, const char *path)
{
  static const char *const suffixes[] = { ".crt", ".cer", ".pem", ".CRT", ".CER", ".PEM" };
  const char *dot = strrchr (path, '.');
  const gsize stem = dot != NULL && strchr (dot, '/') == NULL ? (gsize)(dot - path) : strlen (path);
  const guint keys = store->keys->len;

  for (gsize i = 0; i < G_N_ELEMENTS (suffixes); i++)
    {
      g_autofree char *neighbour = g_strdup_printf ("%.*s%s", (int)stem, path, suffixes[i]);
      add_file (store, neighbour, NULL, NULL);
    }
  g_ptr_array_set_size (store->keys, (gint)keys);
}

/* A renewed certificate may lie beside the old one for the same key: the later one is taken. */
static GBytes *
find_certificate (const DdcKeyStore *store, const EVP_PKEY *key)
{
  g_autoptr (X509) best = NULL;
  GBytes *found = NULL;

  for (guint i = 0; i < store->certificates->len; i++)
    {
      GBytes *der = store->certificates->pdata[i];
      const guint8 *at = ddc_bytes_data (der);
      g_autoptr (X509) certificate = d2i_X509 (NULL, &at, (long)g_bytes_get_size (der));
      if (certificate == NULL || X509_check_private_key (certificate, key) != 1
          || (best != NULL
              && ASN1_TIME_compare (X509_get0_notAfter (certificate), X509_get0_notAfter (best))
                   <= 0))
        continue;
      X509_free (best);
      best = g_steal_pointer (&certificate);
      found = der;
    }
  return found;
}

static DdcSigner *
make_signer (const DdcKeyStore *store, GBytes *private_key_info, GError **error)
{
  g_autoptr (EVP_PKEY) key = ddc_key_from_pkcs8 (private_key_info, error);
  if (key == NULL)
    {
      g_prefix_error (error, "%s: ", store->name);
      return NULL;
    }

  GBytes *certificate = find_certificate (store, key);
  if (certificate == NULL)
    {
      ddc_fail (error, DDC_ERROR_INPUT,
                _ ("No certificate was found for the key in %s. Put it beside the key, under the "
                   "same name with .crt at the end."),
                store->name);
      return NULL;
    }
  return ddc_signer_new_for_key (key, certificate, store->certificates, error);
}

static void
unref_signer (gpointer signer)
{
  ddc_signer_unref (signer);
}

GPtrArray *
ddc_key_file_open (const char *path, const char *certificate_path, const DdcSecret *password,
                   GError **error)
{
  g_autoptr (DdcKeyStore) store = ddc_key_store_new (path);

  if (!add_file (store, path, password != NULL ? ddc_secret_text (password) : NULL, error)
      || !require_key (store, error)
      || (certificate_path != NULL && !add_file (store, certificate_path, NULL, error)))
    return NULL;
  if (store->certificates->len == 0)
    add_neighbours (store, path);

  /* One unusable key does not spoil the others; its error matters only if there are none. */
  g_autoptr (GPtrArray) signers = g_ptr_array_new_with_free_func (unref_signer);
  g_autoptr (GError) first_failure = NULL;
  for (guint i = 0; i < store->keys->len; i++)
    {
      DdcSigner *signer =
        make_signer (store, store->keys->pdata[i], first_failure == NULL ? &first_failure : NULL);
      if (signer != NULL)
        g_ptr_array_add (signers, signer);
    }
  if (signers->len > 0)
    return g_steal_pointer (&signers);
  g_propagate_error (error, g_steal_pointer (&first_failure));
  return NULL;
}

static PKCS8_PRIV_KEY_INFO *
private_key_info_of (const EVP_PKEY *key)
{
  g_autoptr (GBytes) der = ddc_key_to_pkcs8 (key);
  const guint8 *at = ddc_bytes_data (der);
  return d2i_PKCS8_PRIV_KEY_INFO (NULL, &at, (long)g_bytes_get_size (der));
}

GBytes *
ddc_key_file_write_pkcs12 (const EVP_PKEY *key, const GPtrArray *certificates,
                           const DdcSecret *password)
{
  static guint8 key_id[] = { 1 };
  const char *text = ddc_secret_text (password);
  g_autoptr (PKCS8_PRIV_KEY_INFO) info = private_key_info_of (key);
  g_autoptr (DdcBags) bags = sk_PKCS12_SAFEBAG_new_null ();
  g_autoptr (DdcSafes) safes = NULL;

  PKCS12_SAFEBAG *bag = PKCS12_SAFEBAG_create_pkcs8_encrypt (NID_aes_256_cbc, text, -1, NULL, 0,
                                                             WRITE_ITERATIONS, info);
  if (bag == NULL || !sk_PKCS12_SAFEBAG_push (bags, bag)
      || !PKCS12_add_localkeyid (bag, key_id, sizeof key_id))
    return NULL;

  for (guint i = 0; i < certificates->len; i++)
    {
      const guint8 *at = ddc_bytes_data (certificates->pdata[i]);
      g_autoptr (X509) certificate =
        d2i_X509 (NULL, &at, (long)g_bytes_get_size (certificates->pdata[i]));
      bag = certificate != NULL ? PKCS12_add_cert (&bags, certificate) : NULL;
      if (bag == NULL || (i == 0 && !PKCS12_add_localkeyid (bag, key_id, sizeof key_id)))
        return NULL;
    }

  g_autoptr (PKCS12) file =
    PKCS12_add_safe (&safes, bags, -1, 0, NULL) ? PKCS12_add_safes (safes, 0) : NULL;
  if (file == NULL || !PKCS12_set_mac (file, text, -1, NULL, 0, WRITE_ITERATIONS, EVP_sha256 ()))
    return NULL;

  guint8 *der = NULL;
  const int size = i2d_PKCS12 (file, &der);
  return ddc_bytes_take_openssl (der, size);
}

GBytes *
ddc_key_file_write_pkcs8 (const EVP_PKEY *key, const GPtrArray *certificates,
                          const DdcSecret *password)
{
  g_autoptr (PKCS8_PRIV_KEY_INFO) info = private_key_info_of (key);
  g_autoptr (BIO) out = BIO_new (BIO_s_secmem ());
  g_autoptr (X509_SIG) encrypted =
    password != NULL
      ? PKCS8_encrypt (-1, EVP_aes_256_cbc (), ddc_secret_text (password),
                       (int)ddc_secret_size (password), NULL, 0, WRITE_ITERATIONS, info)
      : NULL;

  gboolean good = password != NULL ? encrypted != NULL && PEM_write_bio_PKCS8 (out, encrypted)
                                   : PEM_write_bio_PKCS8_PRIV_KEY_INFO (out, info);
  for (guint i = 0; good && certificates != NULL && i < certificates->len; i++)
    good = PEM_write_bio (out, PEM_STRING_X509, "", ddc_bytes_data (certificates->pdata[i]),
                          (long)g_bytes_get_size (certificates->pdata[i]))
           > 0;
  if (!good)
    return NULL;

  char *text = NULL;
  const long size = BIO_get_mem_data (out, &text);
  return ddc_bytes_take_openssl (OPENSSL_memdup (text, (gsize)size), (int)size);
}
