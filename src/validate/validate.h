/* The validation process of STB 34.101.80, 8.2, for every format. Usable from several threads. */
#pragma once

#include "pki/services.h"
#include "validate/policy.h"

/* Everything is borrowed. */
typedef struct
{
  DdcTrust *trust;
  const DdcPolicy *policy;
  DdcTime time;                /* 0 for the present, by the services' clock if that is known */
  const DdcEvidence *evidence; /* supplied from outside the signature, or NULL */
  DdcServices *services;       /* NULL keeps the work offline */
  GCancellable *cancellable;   /* or NULL */
} DdcValidation;

DdcTime ddc_validation_time (const DdcValidation *validation);

/* With services, these first fetch issuers and the present status of each certificate; what cannot
 * be fetched becomes a warning. See validate/report.h for the results. */
DdcSignatureReport *ddc_validate_signature (const DdcValidation *validation,
                                            const DdcSignature *signature);
/* A stamp that belongs to no signature. WARNINGS, if not NULL, learns of a test authority. */
DdcStampReport *ddc_validate_lone_stamp (const DdcValidation *validation, const DdcStamp *stamp,
                                         GPtrArray *warnings);

/* Whether CERTIFICATE may sign now: its period, its key usage, its chain, and any revocation that
 * the evidence shows. With services, missing issuers are fetched; its status is not. CHAIN, unless
 * NULL, receives the certificates from it to its anchor. The error is DDC_ERROR_FAILED or
 * DDC_ERROR_INDETERMINATE and says what to do. */
gboolean ddc_validate_signer (const DdcValidation *validation, DdcCertificate *certificate,
                              GPtrArray **chain, DdcAnchorKind *anchor_kind, GError **error);
