/* RSA and ECDSA through libp11, on the login that the helper's own session holds. */

/* libp11.h mentions types that OpenSSL has deprecated; nothing here uses them. */
#undef OPENSSL_NO_DEPRECATED

#include "pkcs11/helper/helper.h"

#include "crypto/openssl.h"

#include <libp11.h>

struct Libp11
{
  PKCS11_CTX *context;
  PKCS11_SLOT *slots;
  unsigned int slot_count;
  CK_OBJECT_HANDLE handle;
  EVP_PKEY *key; /* NULL if libp11 cannot see it or has failed with it */
};

/* libp11 0.4.12 waits for ever when it cannot open a session. */
static gboolean
has_spare_session (Helper *helper)
{
  CK_SESSION_HANDLE spare;
  return helper->module->C_OpenSession (helper->slot, CKF_SERIAL_SESSION, NULL, NULL, &spare)
           == CKR_OK
         && helper->module->C_CloseSession (spare) == CKR_OK;
}

/* A reader with a PIN pad may ask its owner to confirm, and must not ask twice after a refusal. */
static PKCS11_TOKEN *
find_token (const Libp11 *libp11, CK_SLOT_ID id)
{
  for (unsigned int i = 0; i < libp11->slot_count; i++)
    {
      PKCS11_SLOT *slot = &libp11->slots[i];
      if (PKCS11_get_slotid_from_slot (slot) == id && slot->token != NULL
          && !slot->token->secureLogin)
        return slot->token;
    }
  return NULL;
}

/* libp11 shows no handles, so the key is known only if no other has its CKA_ID. One key of a type
 * that libp11 does not know makes the enumeration fail. */
static EVP_PKEY *
find_key (PKCS11_TOKEN *token, GBytes *id)
{
  PKCS11_KEY *keys, *found = NULL;
  unsigned int count;
  if (token == NULL || PKCS11_enumerate_keys (token, &keys, &count) != 0)
    return NULL;

  for (unsigned int i = 0; i < count; i++)
    {
      g_autoptr (GBytes) other = g_bytes_new (keys[i].id, keys[i].id_len);
      if (!g_bytes_equal (id, other))
        continue;
      if (found != NULL)
        return NULL;
      found = &keys[i];
    }
  return found != NULL ? PKCS11_get_private_key (found) : NULL;
}

static Libp11 *
libp11_new (Helper *helper, CK_OBJECT_HANDLE handle)
{
  Libp11 *libp11 = g_new0 (Libp11, 1);
  libp11->handle = handle;

  g_autoptr (GBytes) id = helper_attribute (helper, handle, CKA_ID);
  if (g_bytes_get_size (id) == 0 || !has_spare_session (helper))
    return libp11;

  libp11->context = PKCS11_CTX_new ();
  if (libp11->context != NULL && PKCS11_CTX_load (libp11->context, helper->path) == 0
      && PKCS11_enumerate_slots (libp11->context, &libp11->slots, &libp11->slot_count) == 0)
    libp11->key = find_key (find_token (libp11, helper->slot), id);
  return libp11;
}

/* Cryptoki's form of an ECDSA signature is r then s, at the width of the curve. */
static GBytes *
ecdsa_from_der (EVP_PKEY *key, const guint8 *der, gsize size)
{
  g_autoptr (ECDSA_SIG) pair = d2i_ECDSA_SIG (NULL, &der, (long)size);
  int width = (EVP_PKEY_get_bits (key) + 7) / 8;
  if (pair == NULL || width <= 0)
    return NULL;

  g_autofree guint8 *raw = g_malloc (2 * (gsize)width);
  if (BN_bn2binpad (ECDSA_SIG_get0_r (pair), raw, width) < 0
      || BN_bn2binpad (ECDSA_SIG_get0_s (pair), raw + width, width) < 0)
    return NULL;
  return g_bytes_new (raw, 2 * (gsize)width);
}

/* With no digest set, an RSA key pads what it is given as CKM_RSA_PKCS does. */
static GBytes *
sign (EVP_PKEY *key, const DdcP11Request *request)
{
  gsize data_size, size = (gsize)MAX (EVP_PKEY_get_size (key), 0);
  const guint8 *data = g_bytes_get_data (request->data, &data_size);
  g_autofree guint8 *signature = g_malloc (size);
  g_autoptr (EVP_PKEY_CTX) context = EVP_PKEY_CTX_new (key, NULL);
  if (size == 0 || context == NULL || EVP_PKEY_sign_init (context) <= 0
      || EVP_PKEY_sign (context, signature, &size, data, data_size) <= 0)
    return NULL;
  return request->mechanism == CKM_ECDSA ? ecdsa_from_der (key, signature, size)
                                         : g_bytes_new (signature, size);
}

GBytes *
helper_sign_with_libp11 (Helper *helper, const DdcP11Request *request)
{
  if (request->mechanism != CKM_RSA_PKCS && request->mechanism != CKM_ECDSA)
    return NULL;
  if (helper->libp11 == NULL)
    helper->libp11 = libp11_new (helper, request->key);

  Libp11 *libp11 = helper->libp11;
  if (libp11->key == NULL || libp11->handle != request->key)
    return NULL;
  GBytes *signature = sign (libp11->key, request);
  if (signature == NULL)
    g_clear_pointer (&libp11->key, EVP_PKEY_free);
  return signature;
}

/* Releasing libp11's slots closes every session on them, ours included. The context stays loaded,
 * since unloading it would finalize the module under p11-kit. */
void
helper_release_libp11 (Helper *helper)
{
  g_autofree Libp11 *libp11 = g_steal_pointer (&helper->libp11);
  if (libp11 == NULL)
    return;
  EVP_PKEY_free (libp11->key);
  if (libp11->slots != NULL)
    PKCS11_release_all_slots (libp11->context, libp11->slots, libp11->slot_count);
}
