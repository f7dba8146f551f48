/* Taking keys and certificates out of PKCS#12 and PKCS#8. Private to src/crypto. */
#pragma once

#include "crypto/openssl.h"

typedef STACK_OF (PKCS7) DdcSafes;
typedef STACK_OF (PKCS12_SAFEBAG) DdcBags;

static inline void
ddc_safes_free (DdcSafes *safes)
{
  sk_PKCS7_pop_free (safes, PKCS7_free);
}

static inline void
ddc_bags_free (DdcBags *bags)
{
  sk_PKCS12_SAFEBAG_pop_free (bags, PKCS12_SAFEBAG_free);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcSafes, ddc_safes_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcBags, ddc_bags_free)

typedef struct
{
  char *name;              /* of the file, for messages */
  GPtrArray *keys;         /* GBytes: PrivateKeyInfo, wiped when freed */
  GPtrArray *certificates; /* GBytes */
  OSSL_LIB_CTX *context;   /* with the legacy ciphers, which nothing else may reach */
  OSSL_PROVIDER *providers[2];
} DdcKeyStore;

DdcKeyStore *ddc_key_store_new (const char *path);
void ddc_key_store_free (DdcKeyStore *store);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcKeyStore, ddc_key_store_free)

/* Adds what OBJECT holds, if it is PKCS#12, a private key or a certificate; anything else is passed
 * over. No reference to OBJECT is kept. A missing or wrong PASSWORD is DDC_ERROR_PIN_INCORRECT. */
gboolean ddc_key_store_add (DdcKeyStore *store, GBytes *object, const char *password,
                            GError **error);
