/* What the evidence says about the revocation of one certificate.
 *
 * A statement is authentic and to the point: its signature holds, its signer may speak for the
 * certificate, and its scope covers it for every reason. Two things are left to the caller:
 * whether it is fresh enough, and the chain, period and status of a signer other than the issuer.
 */
#pragma once

#include "pki/evidence.h"
#include "pki/trust.h"

/* How the signer of a proof relates to the issuer of the certificate. */
typedef enum
{
  DDC_SIGNER_ISSUER,    /* the issuer's own name and key */
  DDC_SIGNER_RESPONDER, /* certified for OCSP signing by the issuer's key (RFC 6960, 4.2.2.2) */
  /* A separate CRL key of the CA, or an indirect CRL issuer. It has a path to some anchor; the
   * statement is worthless unless that path is valid and ends at the same anchor as the
   * certificate's (RFC 5280, 6.3.3 f). */
  DDC_SIGNER_OTHER,
} DdcSignerRole;

/* One signed object that a statement rests on. */
typedef struct
{
  DdcProofKind kind;
  DdcCertStatus status; /* what this object alone says */
  DdcTime this_update;
  DdcTime next_update; /* or DDC_TIME_NONE */
  DdcTime produced_at; /* thisUpdate for a CRL */
  DdcCertificate *signer;
  DdcSignerRole role;
  const DdcDer *algorithm; /* the AlgorithmIdentifier of its signature */
  GBytes *bytes;           /* the BasicOCSPResponse or CertificateList */
  DdcOcsp *ocsp;           /* one of these two is NULL */
  DdcCrl *crl;
} DdcProof;

typedef struct
{
  DdcCertStatus status; /* good, revoked or unknown */
  DdcTime revoked_at;   /* or DDC_TIME_NONE */
  DdcReason reason;
  /* The period it speaks for: the delta's if one is applied, and for partitions the earliest
   * thisUpdate and the earliest nextUpdate. */
  DdcTime this_update;
  DdcTime next_update; /* or DDC_TIME_NONE */
  /* archiveCutoff or expiredCertsOnCRL: certificates that expired since then are still reported.
   * DDC_TIME_NONE if not stated. */
  DdcTime archive_cutoff;
  gboolean lacks_delta;  /* the certificate or a CRL announces deltas, and none is applied */
  GPtrArray *proofs;     /* of DdcProof: all that it rests on; more than two only for partitions */
  const DdcProof *proof; /* the first: an OCSP answer, a base CRL, or a lone delta that revokes */
  const DdcProof *delta; /* the delta applied to PROOF, or NULL */
} DdcStatement;

DdcStatement *ddc_statement_ref (DdcStatement *statement);
void ddc_statement_unref (DdcStatement *statement);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcStatement, ddc_statement_unref)

/* Every DdcStatement in POOL about CERTIFICATE, which ISSUER issued, latest thisUpdate first. A
 * base CRL gives one alone and one with each delta that fits it; of two with equal thisUpdate the
 * one with the delta comes first. TRUST supplies further candidates for signers. REJECTIONS, unless
 * NULL, receives a sentence, to be freed with g_free, for each proof that seemed to be about the
 * certificate and was set aside. */
GPtrArray *ddc_statements_find (DdcTrust *trust, const DdcEvidence *pool,
                                DdcCertificate *certificate, DdcCertificate *issuer,
                                GPtrArray *rejections);

/* The card specification's allowance between genTime and an OCSP answer's thisUpdate. */
#define DDC_CARD_OCSP_WINDOW (300 * (DdcTime)G_USEC_PER_SEC)

/* The card specification's rule: an OCSP answer within five minutes of MOMENT on either side; or
 * CRLs that each have MOMENT between thisUpdate and nextUpdate, with a delta if any is announced.
 */
gboolean ddc_statement_fits_card (const DdcStatement *statement, DdcTime moment);

/* TRUE for "good". Revoked is DDC_ERROR_FAILED and unknown DDC_ERROR_INDETERMINATE, in words. */
gboolean ddc_statement_require_good (const DdcStatement *statement,
                                     const DdcCertificate *certificate, GError **error);

/* Adds its answers, lists and their signers' certificates. */
void ddc_evidence_add_statement (DdcEvidence *evidence, const DdcStatement *statement);
