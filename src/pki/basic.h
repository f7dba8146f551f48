/* A basic signature in no particular format: who is said to have signed, the digests of what was
 * signed, and the signature value. Its checks are the mathematics alone. */
#pragma once

#include "crypto/verify.h"
#include "pki/evidence.h"
#include "pki/trust.h"

/* The key as ddc_verifier takes it; NULL if the certificate is unreadable. */
const X509_PUBKEY *ddc_certificate_key_info (DdcCertificate *certificate);

/* A stated digest. */
typedef struct
{
  const DdcDigest *digest; /* NULL if we lack the algorithm */
  char *algorithm;         /* its OID or URI */
  GBytes *value;
  /* Where it stands for a certificate: a Name and an INTEGER in DER, each NULL if not stated. */
  GBytes *issuer, *serial;
  /* Where it stands for signed data: the data, NULL if not at hand, and its name or NULL. */
  DdcContent *content;
  char *name;
} DdcReference;

/* ALGORITHM is an OID or a URI. The other fields, once set, belong to the reference. */
DdcReference *ddc_reference_new (const char *algorithm, GBytes *value);
void ddc_reference_free (DdcReference *reference);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcReference, ddc_reference_free)
GPtrArray *ddc_reference_array_new (void);
gboolean ddc_reference_matches (const DdcReference *reference, GBytes *object);
gboolean ddc_reference_designates (const DdcReference *reference, DdcCertificate *certificate);

/* Every field belongs to the structure. */
typedef struct
{
  /* The unsigned pointer to the certificate: a Name and an INTEGER in DER, or a key identifier, or
   * a list of candidates. With none of them, BINDINGS alone choose. */
  GBytes *issuer, *serial;
  GBytes *key_id;
  GPtrArray *candidates;
  GPtrArray *bindings; /* of DdcReference, signed: the certificate must match one, if any */

  GPtrArray *objects;        /* of DdcReference: each must match its content */
  DdcContent *message;       /* what the key signed; NULL if not at hand */
  DdcContent *other_message; /* a second reading of it, or NULL */

  GBytes *algorithm; /* an AlgorithmIdentifier, with the digest's OID; or else a URI */
  char *digest_oid;
  char *algorithm_uri;
  GBytes *value;
} DdcBasicSignature;

/* With empty arrays. */
DdcBasicSignature *ddc_basic_signature_new (void);
void ddc_basic_signature_free (DdcBasicSignature *signature);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcBasicSignature, ddc_basic_signature_free)

typedef struct
{
  DdcStatus status;
  char *reason;                /* NULL for DDC_STATUS_OK */
  gboolean intact;             /* may be set where only the binding to the certificate fails */
  DdcCertificate *certificate; /* NULL if none was found */
  DdcVerifier verifier;        /* meaningful with a certificate */
} DdcBasicResult;

/* Finds the signer's certificate in POOL or TRUST, either of which may be NULL, and checks the
 * digests and the value (STB 34.101.80, 8.2.3 steps 2 and 5). */
DdcBasicResult *ddc_basic_signature_check (const DdcBasicSignature *signature, DdcTrust *trust,
                                           const DdcEvidence *pool);
/* Keeps the first fault of the worst verdict. */
void ddc_basic_result_fail (DdcBasicResult *result, DdcStatus status, const char *format, ...)
  G_GNUC_PRINTF (3, 4);
void ddc_basic_result_free (DdcBasicResult *result);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcBasicResult, ddc_basic_result_free)

/* A reference to the likeliest certificate, found without checking the signature; or NULL. */
DdcCertificate *ddc_basic_signature_signer (const DdcBasicSignature *signature, DdcTrust *trust,
                                            const DdcEvidence *pool);
