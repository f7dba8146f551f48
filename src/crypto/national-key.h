/* GOST 34.10, DSTU 4145 and bign keys. This is what the provider is made of; it registers nothing
 * with OpenSSL, so a PKCS#11 module can use it inside another program. A key never changes. */
#pragma once

#include "crypto/algorithm.h"

typedef struct DdcNationalKey DdcNationalKey;

/* From a DER SubjectPublicKeyInfo or PrivateKeyInfo. An unknown algorithm or curve is
 * DDC_ERROR_UNSUPPORTED; a malformed key is DDC_ERROR_INPUT. */
DdcNationalKey *ddc_national_key_from_spki (GBytes *der, GError **error);
DdcNationalKey *ddc_national_key_from_pkcs8 (GBytes *der, GError **error);
/* CURVE is an OID, or NULL for the family's usual one. */
DdcNationalKey *ddc_national_key_generate (const DdcKeyFamily *family, const char *curve,
                                           GError **error);
DdcNationalKey *ddc_national_key_ref (DdcNationalKey *key);
void ddc_national_key_unref (DdcNationalKey *key);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcNationalKey, ddc_national_key_unref)

const DdcKeyFamily *ddc_national_key_family (const DdcNationalKey *key);
guint ddc_national_key_bits (const DdcNationalKey *key);
const DdcDigest *ddc_national_key_default_digest (const DdcNationalKey *key);
gboolean ddc_national_key_is_private (const DdcNationalKey *key);
/* Whether both have the same public key, however each is encoded. */
gboolean ddc_national_key_equal (const DdcNationalKey *a, const DdcNationalKey *b);
/* As ddc_digest_for_key. */
gboolean ddc_national_key_digest (const DdcNationalKey *key, const DdcDigest *digest,
                                  DdcDigest *variant);

GBytes *ddc_national_key_to_spki (const DdcNationalKey *key);
/* In memory that is wiped when freed; NULL for a public key. */
GBytes *ddc_national_key_to_pkcs8 (const DdcNationalKey *key);
/* The public key as a token's CKA_VALUE holds it. For GOST and bign: X, Y, each little-endian. */
GBytes *ddc_national_key_point (const DdcNationalKey *key);

/* VALUE is a digest made with DIGEST, and the signature is in DDC_LAYOUT_PLAIN: both as they
 * cross the PKCS#11 boundary. Signing gives NULL for a public key or a digest of the wrong size. */
GBytes *ddc_national_key_sign (const DdcNationalKey *key, const DdcDigest *digest, GBytes *value);
gboolean ddc_national_key_verify (const DdcNationalKey *key, const DdcDigest *digest, GBytes *value,
                                  GBytes *signature);
