/* Certification paths. Time and revocation are the caller's to judge: nothing here looks at them.
 */
#pragma once

#include "pki/evidence.h"
#include "pki/trust.h"

/* From best to worst. */
typedef enum
{
  DDC_PATH_OK,
  DDC_PATH_CONSTRAINT,    /* reaches an anchor, but breaks a rule of RFC 5280, 6.1 */
  DDC_PATH_UNSUPPORTED,   /* a signature on the way uses an algorithm we lack */
  DDC_PATH_UNKNOWN_ROOT,  /* ends in a self-signed certificate that is not trusted */
  DDC_PATH_NO_ISSUER,     /* the issuer of the last certificate is not at hand */
  DDC_PATH_BAD_SIGNATURE, /* a CA of the right name is at hand, but its key did not sign */
} DdcPathStatus;

typedef struct
{
  DdcPathStatus status;
  GPtrArray *certificates;   /* the target first, then its issuers as far as they were found */
  DdcAnchorKind anchor_kind; /* DDC_ANCHOR_NONE unless the last certificate is an anchor */
  DdcCertificate *culprit;   /* the member of CERTIFICATES at fault; NULL for DDC_PATH_OK */
  char *algorithm;           /* for DDC_PATH_UNSUPPORTED the OID we lack; else NULL */
  char *reason;              /* a sentence; "" for DDC_PATH_OK */
  char *advice;              /* what to run or supply, or "" */
} DdcPath;

/* The DdcPath candidates for TARGET through POOL, which may be NULL, and TRUST: at least one, best
 * first, shorter before longer. An OK path has had its signatures, CA constraints, key usage, name
 * constraints, policies and critical extensions checked; TRUST remembers that. If TARGET is an
 * anchor, its path is itself. The certificates are interned. */
GPtrArray *ddc_paths_build (DdcTrust *trust, const DdcEvidence *pool, DdcCertificate *target);

/* A new array of the interned certificates of POOL and TRUST whose subject is this ddc_name_key. */
GPtrArray *ddc_certificates_named (DdcTrust *trust, const DdcEvidence *pool, GBytes *subject);
