/* Keys of every family: what a public key is, and making and storing private ones.
 * A certificate's public key is X509_get_X509_PUBKEY (certificate). */
#pragma once

#include "crypto/algorithm.h"

/* The OID of the key's algorithm. */
char *ddc_key_oid (const X509_PUBKEY *key);
/* NULL for an unknown algorithm. */
const DdcKeyFamily *ddc_key_family (const X509_PUBKEY *key);
/* The size of the modulus or the curve; 0 if the key cannot be read. */
guint ddc_key_bits (const X509_PUBKEY *key);
/* "RSA 2048", "ST RK GOST R 34.10-2015 512", or the OID of an unknown algorithm. */
char *ddc_key_describe (const X509_PUBKEY *key);
/* The digest that this key signs with unless told otherwise; NULL if it cannot sign. */
const DdcDigest *ddc_key_default_digest (const X509_PUBKEY *key);

/* A new private key. CURVE is an OID, or NULL for the family's usual one; RSA has 2048 bits. */
EVP_PKEY *ddc_key_generate (const DdcKeyFamily *family, const char *curve, GError **error);
/* The digest argument for X509_sign, X509_CRL_sign and OCSP_basic_sign. It is NULL for national
 * keys, which choose their own. */
const EVP_MD *ddc_key_md (const EVP_PKEY *key);

/* An unprotected DER PrivateKeyInfo, in memory that is wiped when freed. */
GBytes *ddc_key_to_pkcs8 (const EVP_PKEY *key);
EVP_PKEY *ddc_key_from_pkcs8 (GBytes *private_key_info, GError **error);
