/* The provider's dispatch tables, one file for each operation. Private to src/crypto. */
#pragma once

#include "crypto/scheme.h"

#include <openssl/core_dispatch.h>
#include <openssl/core_names.h>

#define DDC_PROVIDER_NAME "ddcard"
/* One signature operation serves every family. */
#define DDC_PROVIDER_SIGNATURE "ddcard-signature"
#define DDC_PROVIDER_MAX_SIGNATURE (2 * DDC_CURVE_MAX_SIZE + 3)
/* A DdcProviderKey: how a key enters and leaves an EVP_PKEY within this process. */
#define DDC_PROVIDER_KEY_PARAMETER "ddcard-key"

#define DDC_DISPATCH(id, function)                                                                 \
  {                                                                                                \
    OSSL_FUNC_##id, (void (*) (void)) (function)                                                   \
  }

/* What OpenSSL holds as a key's data. It is made empty and filled afterwards. */
typedef struct
{
  DdcNationalKey *key;
} DdcProviderKey;

extern const OSSL_DISPATCH ddc_provider_key_manager[];
extern const OSSL_DISPATCH ddc_provider_decoder[];
extern const OSSL_DISPATCH ddc_provider_encoder[];
extern const OSSL_DISPATCH ddc_provider_signature[];
/* NULL for a digest that OpenSSL has. */
const OSSL_DISPATCH *ddc_provider_digest (const DdcDigest *digest);

/* The national key inside KEY, borrowed; NULL for OpenSSL's own keys. */
DdcNationalKey *ddc_provider_unwrap (const EVP_PKEY *key);
EVP_PKEY *ddc_provider_wrap (DdcNationalKey *key);
