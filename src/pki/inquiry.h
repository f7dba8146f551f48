/* What the parts of ddc_statements_find share. For src/pki alone. */
#pragma once

#include "pki/statement.h"

typedef struct
{
  DdcTrust *trust;
  const DdcEvidence *pool;
  DdcCertificate *certificate;
  DdcCertificate *issuer;
  GPtrArray *statements;
  GPtrArray *rejections; /* or NULL */
} DdcInquiry;

/* Made-up certificates of a signer's name must not cost a signature check each, without end. */
#define DDC_SIGNER_CANDIDATE_LIMIT 32

void ddc_inquire_ocsp (DdcInquiry *inquiry);
void ddc_inquire_crls (DdcInquiry *inquiry);

/* A good statement with no proofs, which INQUIRY owns. */
DdcStatement *ddc_inquiry_add_statement (DdcInquiry *inquiry);
/* Adds a copy of PROOF, with references of its own. */
const DdcProof *ddc_statement_add_proof (DdcStatement *statement, const DdcProof *proof);
/* WHY is a sentence about the object: "Its signature does not verify." */
void ddc_inquiry_reject (DdcInquiry *inquiry, DdcProofKind kind, DdcTime issued, const char *why);
void ddc_inquiry_reject_extension (DdcInquiry *inquiry, DdcProofKind kind, DdcTime issued,
                                   const char *oid);
