/* An RFC 3161 time-stamp token. Immutable, counted, and usable from several threads. */
#pragma once

#include "pki/cms.h"

typedef struct DdcTimestamp DdcTimestamp;

/* The fields are for reading. */
struct DdcTimestamp
{
  DdcCms *cms; /* cms->bytes is the token; it has exactly one signer */
  DdcBasicSignature *signature;
  const char *fault;     /* which rule of CMS its signer breaks, or NULL */
  DdcEvidence *evidence; /* the certificates and proofs that it carries */
  gboolean has_ess_v2;

  GBytes *info; /* the TSTInfo */
  char *policy;
  DdcReference *imprint;
  DdcDer serial, nonce; /* INTEGERs; the nonce may be absent */
  DdcTime time;
  DdcTime accuracy; /* 0 if not stated */
  gboolean ordering;
  DdcDer tsa_name;        /* a GeneralName, or absent */
  char *unknown_critical; /* the OID of a critical extension, or NULL */
};

/* From a binary TimeStampToken; anything else is DDC_ERROR_INPUT. */
DdcTimestamp *ddc_timestamp_new (GBytes *token, GError **error);
DdcTimestamp *ddc_timestamp_ref (DdcTimestamp *timestamp);
void ddc_timestamp_unref (DdcTimestamp *timestamp);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcTimestamp, ddc_timestamp_unref)

/* Checks the token's signature, and that its signer is the TSA that it names and is certified for
 * time stamping. The certificate may come from the token, POOL or TRUST; the last two may be NULL.
 * The imprint, the chain and the validity period are the caller's to judge. */
DdcBasicResult *ddc_timestamp_check (const DdcTimestamp *timestamp, DdcTrust *trust,
                                     const DdcEvidence *pool);
