/* What the flows take from a DdcKey. */
#pragma once

#include "card/judge.h"
#include "crypto/signer.h"
#include "ddcard-key.h"
#include "pkcs11/tokens.h"

/* Both fail only if the certificate cannot be read. */
DdcKey *ddc_key_new_on_token (DdcContext *context, DdcTokenKey *on_token, GError **error);
DdcKey *ddc_key_new_in_file (DdcSigner *signer, const char *path, GError **error);

void ddc_key_token_fill (DdcKeyToken *described, const DdcToken *token);
void ddc_key_token_clear (DdcKeyToken *described);

/* Borrowed; the last is NULL for a key file. */
DdcCertificate *ddc_key_holder (const DdcKey *key);
const DdcDigest *ddc_key_digest (const DdcKey *key);
const DdcToken *ddc_key_device (const DdcKey *key);

/* Whether a certificate is meant for signing rather than for authentication. */
gboolean ddc_certificate_is_for_signing (const DdcCertificate *certificate);
/* The judge for signatures of LEVEL by this key. */
DdcJudge *ddc_key_judge (const DdcWork *work, const DdcKey *key, DdcLevel level, GError **error);
/* What ddc_key_check does but for revocation. CHAIN, unless NULL, receives the certificates found
 * towards the root. */
gboolean ddc_key_examine (const DdcWork *work, DdcKey *key, GPtrArray **chain,
                          DdcAnchorKind *anchor, GError **error);
/* Fails if OCSP promptly says that the first certificate of CHAIN is revoked. */
gboolean ddc_key_check_not_revoked (const DdcWork *work, const GPtrArray *chain, GError **error);
/* A new reference, once logged in. */
DdcSigner *ddc_key_signer (DdcKey *key, GError **error);
/* A signer with the key's certificate and algorithm that cannot sign, for use before the login. */
DdcSigner *ddc_key_stand_in (const DdcKey *key, GError **error);
