/* Checking a signature value: the mathematics alone, for every family in the algorithm table. */
#pragma once

#include "base/content.h"
#include "crypto/algorithm.h"

typedef enum
{
  DDC_VERIFY_INVALID, /* also: a malformed key, or an algorithm that fits neither key nor digest */
  DDC_VERIFY_UNSUPPORTED, /* nothing is known about the signature */
  DDC_VERIFY_VALID,
} DdcVerifyResult;

/* A public key together with the way a signature by it was made. Always filled in as far as it
 * can be, so that a policy can judge family->name, bits and digest->name. */
typedef struct
{
  const X509_PUBKEY *key;     /* borrowed */
  const DdcKeyFamily *family; /* NULL if unknown */
  guint bits;
  const DdcDigest *digest; /* NULL if unknown */
  /* DDC_VERIFY_VALID if signatures can be checked; else the result of every check. */
  DdcVerifyResult usable;
  char unsupported[128]; /* for DDC_VERIFY_UNSUPPORTED: the OID or URI at fault */

  DdcLayout layout;
  gboolean pss;
  const DdcDigest *mgf_digest; /* RSA-PSS */
  int salt_size;
} DdcVerifier;

/* IDENTIFIER is the DER signature AlgorithmIdentifier. DIGEST_OID is a SignerInfo's
 * digestAlgorithm, which lets IDENTIFIER be the key's OID; it is NULL for certificates, CRLs and
 * OCSP. The result needs no freeing. */
DdcVerifier ddc_verifier (const X509_PUBKEY *key, GBytes *identifier, const char *digest_oid);
/* The same from OpenSSL's structure, as X509_get0_signature and its like give it. */
DdcVerifier ddc_verifier_for_algor (const X509_PUBKEY *key, const X509_ALGOR *algorithm);
/* For an XMLDSig SignatureMethod, whose DSA and ECDSA values are r, s without DER. */
DdcVerifier ddc_verifier_for_uri (const X509_PUBKEY *key, const char *uri);
/* For the SignatureMethod "...#rsa-pss" with its RSAPSSParams (RFC 6931, 2.3.9). What the
 * parameters leave out is NULL or -1. */
DdcVerifier ddc_verifier_for_xml_pss (const X509_PUBKEY *key, const char *digest_uri,
                                      const char *mgf_digest_uri, int salt_size);

/* SIGNATURE is the value of the OCTET STRING or the BIT STRING. A Ukrainian key's own DKE is
 * applied here. */
DdcVerifyResult ddc_verify (const DdcVerifier *verifier, GBytes *message, GBytes *signature);
/* For a message of any size; its digest is remembered in it. FALSE only if it cannot be read. */
gboolean ddc_verify_content (const DdcVerifier *verifier, DdcContent *message, GBytes *signature,
                             DdcVerifyResult *result, GError **error);
/* VALUE is the message's digest by verifier->digest (see ddc_digest_for_key). Ed25519 signs
 * whole messages only, and is DDC_VERIFY_UNSUPPORTED here. */
DdcVerifyResult ddc_verify_digest (const DdcVerifier *verifier, GBytes *value, GBytes *signature);

/* "RSA 2048, SHA-256", "RSA-PSS 3072, SHA3-256"; unknown parts appear as their OIDs. */
char *ddc_verifier_describe (const DdcVerifier *verifier);
