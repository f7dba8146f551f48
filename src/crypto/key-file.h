/* Key files: PKCS#12, including the NCA's, and PKCS#8 with a certificate. */
#pragma once

#include "crypto/signer.h"

/* The DdcSigner of every key in the file that has a certificate: at least one, in file order.
 * The file is PKCS#12 or PKCS#8, binary, PEM or base64. A PKCS#8 key's certificates are in the
 * same PEM file, or in CERTIFICATE_PATH, or, if that is NULL, beside the key under the same name
 * with .crt, .cer or .pem. PASSWORD may be NULL; a missing or wrong one is DDC_ERROR_PIN_INCORRECT.
 */
GPtrArray *ddc_key_file_open (const char *path, const char *certificate_path,
                              const DdcSecret *password, GError **error);
/* Whether opening takes a password. Fails if PATH is not a key file, so call it before asking. */
gboolean ddc_key_file_probe (const char *path, gboolean *needs_password, GError **error);

/* PKCS#12 under AES-256 and HMAC-SHA-256. CERTIFICATES holds DER GBytes, the key's own first. */
GBytes *ddc_key_file_write_pkcs12 (const EVP_PKEY *key, const GPtrArray *certificates,
                                   const DdcSecret *password);
/* PEM PKCS#8, under AES-256 unless PASSWORD is NULL, followed by CERTIFICATES if there are any. */
GBytes *ddc_key_file_write_pkcs8 (const EVP_PKEY *key, const GPtrArray *certificates,
                                  const DdcSecret *password);
