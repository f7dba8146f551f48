/* An OCSP answer (RFC 6960), read in place. Immutable, counted, and usable from several threads. */
#pragma once

#include "crypto/algorithm.h"
#include "pki/crl.h"

#define DDC_OID_OCSP_BASIC "1.3.6.1.5.5.7.48.1.1"
#define DDC_OID_OCSP_NONCE "1.3.6.1.5.5.7.48.1.2"

typedef struct DdcOcsp DdcOcsp;

/* From a BasicOCSPResponse or a whole OCSPResponse. A response that is not "successful" is
 * DDC_ERROR_SERVICE and says why; anything else is DDC_ERROR_INPUT. */
DdcOcsp *ddc_ocsp_new (GBytes *der, GError **error);
DdcOcsp *ddc_ocsp_ref (DdcOcsp *ocsp);
void ddc_ocsp_unref (DdcOcsp *ocsp);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcOcsp, ddc_ocsp_unref)

/* All borrowed. The BasicOCSPResponse as stored, and the OCSPResponse that came or was put
 * around it. */
GBytes *ddc_ocsp_basic (const DdcOcsp *ocsp);
GBytes *ddc_ocsp_response (const DdcOcsp *ocsp);
/* The ResponderID with its [1] or [2] tag, and producedAt as stored. */
const DdcDer *ddc_ocsp_responder_id (const DdcOcsp *ocsp);
const DdcDer *ddc_ocsp_produced_at_der (const DdcOcsp *ocsp);
DdcTime ddc_ocsp_produced_at (const DdcOcsp *ocsp);
const DdcDer *ddc_ocsp_signature_algorithm (const DdcOcsp *ocsp);
const GPtrArray *ddc_ocsp_certificates (const DdcOcsp *ocsp);
/* The contents of the nonce extension's extnValue, or NULL. */
GBytes *ddc_ocsp_nonce (const DdcOcsp *ocsp);
/* The OID of a critical extension that we cannot honour, or NULL. */
const char *ddc_ocsp_unknown_critical (const DdcOcsp *ocsp);

/* Whether the ResponderID designates CERTIFICATE. */
gboolean ddc_ocsp_names_responder (const DdcOcsp *ocsp, const DdcCertificate *certificate);
/* The mathematics alone, with the errors of ddc_certificate_check_issuer. */
gboolean ddc_ocsp_check_signer (DdcOcsp *ocsp, DdcCertificate *signer, GError **error);

typedef struct
{
  DdcCertStatus status;
  DdcTime revoked_at; /* or DDC_TIME_NONE, like the other times */
  DdcReason reason;
  DdcTime this_update;
  DdcTime next_update;
  DdcTime archive_cutoff;
} DdcOcspEntry;

/* Whether the answer speaks of CERTIFICATE of ISSUER. If it does so twice, the worse word counts.
 */
gboolean ddc_ocsp_find (const DdcOcsp *ocsp, const DdcCertificate *certificate,
                        const DdcCertificate *issuer, DdcOcspEntry *entry);
/* An OCSPRequest whose CertID uses DIGEST. NONCE, unless NULL, is the extension's whole value. */
GBytes *ddc_ocsp_request_new (const DdcCertificate *certificate, const DdcCertificate *issuer,
                              const DdcDigest *digest, GBytes *nonce);

typedef enum
{
  DDC_OCSP_NOT_REFUSED, /* successful, or no OCSPResponse at all */
  DDC_OCSP_BUSY,        /* tryLater or internalError */
  DDC_OCSP_REFUSED,
} DdcOcspRefusal;

DdcOcspRefusal ddc_ocsp_refusal (GBytes *der);
