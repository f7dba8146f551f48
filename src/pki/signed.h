/* The envelope of certificates, CRLs and OCSP answers: content, algorithm, signature.
 * For src/pki alone. */
#pragma once

#include "pki/certificate.h"

typedef struct
{
  DdcDer content;
  DdcDer algorithm;
  DdcDer signature;
  GBytes *verified_with; /* the SubjectPublicKeyInfo that verified it; set once, atomically */
} DdcSigned;

/* Reads the three fields from BYTES, which must hold one SEQUENCE and nothing else. REST is left at
 * whatever follows them inside it. */
gboolean ddc_signed_read (DdcSigned *envelope, GBytes *bytes, DdcDerIter *rest);
void ddc_signed_clear (DdcSigned *envelope);

/* DDC_ERROR_UNSUPPORTED for an algorithm we lack, DDC_ERROR_INPUT for a wrong signature. */
gboolean ddc_signed_check (DdcSigned *envelope, DdcCertificate *signer, GError **error);
/* The OID that made ddc_signed_check say "unsupported": of the signature, or else of the key. */
char *ddc_signed_unsupported_oid (const DdcDer *algorithm, DdcCertificate *signer);
