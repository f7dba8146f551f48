/* One validation in progress, and the auxiliary algorithms of STB 34.101.80, 8.2.2. For
 * src/validate alone. docs/validation.md maps the clauses and explains where we depart from them.
 */
#pragma once

#include "validate/report.h"
#include "validate/validate.h"

/* A status with its explanation. Zero means OK. */
typedef struct
{
  DdcStatus status;
  char *reason;
  char *advice;
} DdcJudgement;

/* Keeps the first fault of the worst verdict. ADVICE may be NULL. */
void ddc_judge (DdcJudgement *judgement, DdcStatus status, const char *advice, const char *format,
                ...) G_GNUC_PRINTF (4, 5);
void ddc_judgement_clear (DdcJudgement *judgement);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (DdcJudgement, ddc_judgement_clear)

typedef struct
{
  DdcTrust *trust;
  const DdcPolicy *policy;
  DdcEvidence *pool; /* the signature's evidence, and all that came from outside */
  DdcTime now;
  /* The last moment up to which no check that passed would turn out otherwise. */
  DdcTime stable_until;
  GPtrArray *proving_stamps; /* the DdcStamp of each stamp that has passed so far */

  /* What does not depend on the time. */
  GHashTable *checks, *paths, *statements;
} DdcRun;

/* POOL is kept by reference. */
DdcRun *ddc_run_new (const DdcValidation *validation, DdcEvidence *pool);
/* Forgets all that was concluded, to judge again at NOW. */
void ddc_run_restart (DdcRun *run, DdcTime now);
void ddc_run_free (DdcRun *run);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcRun, ddc_run_free)

typedef struct
{
  GPtrArray *statements; /* of DdcStatement, latest first */
  GPtrArray *rejections;
} DdcStatements;

/* Each is computed once and belongs to the run. */
const DdcBasicResult *ddc_run_check_signature (DdcRun *run, DdcBasicSignature *signature);
const DdcBasicResult *ddc_run_check_token (DdcRun *run, const DdcTimestamp *token);
const GPtrArray *ddc_run_paths (DdcRun *run, DdcCertificate *certificate);
const DdcStatements *ddc_run_statements (DdcRun *run, DdcCertificate *certificate,
                                         DdcCertificate *issuer);

/* poe.c: proofs of existence, 8.2.2.6 */

/* The latest moment that a token's accuracy allows. */
DdcTime ddc_token_latest (const DdcTimestamp *token);
gboolean ddc_stamp_covers (const DdcStamp *stamp, GBytes *object);
/* Adds what a stamp that has passed proves. */
void ddc_extract_poe (DdcRun *run, DdcStamp *stamp);
/* The earliest moment at which OBJECT is proven to have existed; at the latest, now. */
DdcTime ddc_find_poe (DdcRun *run, GBytes *object);
/* Whether the data under SIGNATURE are proven to have existed by MOMENT. A stamp on the value
 * alone does not show that: it reaches the data only through the signer's own hash. */
gboolean ddc_signed_data_existed_by (DdcRun *run, const DdcBasicSignature *signature,
                                     DdcTime moment);

/* Limits: what ends the time in which a signature can be accepted. */

/* From the most serious to the least. */
typedef enum
{
  DDC_LIMIT_REVOKED,
  DDC_LIMIT_CA_REVOKED,
  DDC_LIMIT_NOT_YET_VALID,
  DDC_LIMIT_EXPIRED,
  DDC_LIMIT_DISJOINT, /* a CA's period begins after that of a certificate below it has ended */
  DDC_LIMIT_ALGORITHM,
  DDC_LIMIT_DOCUMENT_HASH, /* retired, and no archive stamp hashed the signed data before that */
  DDC_LIMIT_SUSPENDED,
  DDC_LIMIT_UNKNOWN,
  DDC_LIMIT_UNPROVEN_PROOF, /* whoever signed the status proof is no longer reliable */
  DDC_LIMIT_GRACE,
  DDC_LIMIT_NO_DELTA,
  DDC_LIMIT_NOT_CARRIED,
  DDC_LIMIT_STALE,
  DDC_LIMIT_NO_PROOF,
} DdcLimitKind;

typedef struct
{
  DdcLimitKind kind;
  DdcTime until; /* the last good moment: DDC_TIME_NONE if there is none */
  DdcCertificate *certificate;
  DdcTime event;                 /* the date to name in a message */
  const char *detail;            /* an algorithm's title, or why a proof was set aside */
  guint bits;                    /* of a retired key */
  const DdcStatement *statement; /* the one concerned, or NULL */
} DdcLimit;

/* The algorithm limit that comes first among those seen so far. Start from ddc_no_retirement. */
extern const DdcLimit ddc_no_retirement;
void ddc_limit_by_digest (DdcLimit *limit, const DdcPolicy *policy, const DdcDigest *digest);
void ddc_limit_by_verifier (DdcLimit *limit, const DdcPolicy *policy, const DdcVerifier *verifier);
void ddc_limit_by_signature (DdcLimit *limit, const DdcPolicy *policy,
                             const DdcBasicSignature *signature, const DdcVerifier *verifier);
/* For a document's signature, whose hashes only an archive stamp can keep. */
void ddc_limit_by_document (DdcLimit *limit, DdcRun *run, const DdcBasicSignature *signature,
                            const DdcVerifier *verifier);
/* For a certificate, CRL or OCSP answer that SIGNER signed with ALGORITHM. */
void ddc_limit_by_signer (DdcLimit *limit, const DdcPolicy *policy, DdcCertificate *signer,
                          const DdcDer *algorithm);

typedef enum
{
  DDC_PURPOSE_DOCUMENT,
  DDC_PURPOSE_STAMP,
  DDC_PURPOSE_PROOF,
} DdcPurpose;

/* One use of a certified key. */
typedef struct
{
  DdcCertificate *certificate;
  DdcPurpose purpose;
  /* When it was used: for a document best-signature-time, else the time that the signed object
   * states. */
  DdcTime time;
  DdcTime not_earlier;        /* the use was provably no earlier than this; or DDC_TIME_NONE */
  const DdcTimestamp *stamp;  /* for a document: the stamp that proves TIME, or NULL */
  const DdcEvidence *carried; /* for a document: where the card rule looks for its proof */
  gboolean unsigned_yet;      /* nothing has been signed, so no status proof is expected */
  DdcLimit algorithms;        /* of the signature itself */
} DdcUse;

/* A candidate path with all that limits it. */
typedef struct
{
  const DdcPath *path;
  DdcJudgement fault;            /* what rules it out at any time */
  GArray *limits;                /* of DdcLimit */
  const DdcStatement *statement; /* what its first certificate's status rests on, or NULL */
} DdcChain;

void ddc_chain_free (DdcChain *chain);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcChain, ddc_chain_free)

/* Says in words why LIMIT stops USE. */
void ddc_limit_judge (const DdcLimit *limit, const DdcPolicy *policy, const DdcUse *use,
                      DdcJudgement *judgement);

/* revocation.c */

/* 8.2.2.1: the last moment for which STATEMENT is fresh; DDC_TIME_NONE if that cannot be told. */
DdcTime ddc_fresh_until (const DdcPolicy *policy, const DdcStatement *statement);
/* The earliest thisUpdate that the signer's own proof may have, or DDC_TIME_NONE for any. */
DdcTime ddc_grace_end (const DdcPolicy *policy, DdcTime signing, gboolean is_stamped);
/* Whether STATEMENT shows that CERTIFICATE was not revoked at MOMENT, leaving its signer aside. */
gboolean ddc_statement_serves (const DdcPolicy *policy, const DdcStatement *statement,
                               const DdcCertificate *certificate, DdcTime moment);
/* Whether HELD has a proof of the signer's status at the time of USE, or CHAIN needs none. */
gboolean ddc_holds_signer_status (DdcRun *run, const DdcUse *use, const DdcChain *chain,
                                  const DdcEvidence *held);
/* Adds the limits that the status of the certificate at INDEX of the chain sets. */
void ddc_examine_status (DdcRun *run, const DdcUse *use, DdcChain *chain, guint index);

/* chain.c */

/* Adds LIMIT. A settled one is judged once, at the time of use, rather than as time goes on. */
void ddc_chain_add_limit (DdcChain *chain, const DdcUse *use, DdcLimit limit, gboolean settled);
/* Validates the certificate now (8.2.2.2) and, if that fails, in the past (8.2.2.7), given that
 * what it signed existed at POE. Returns the most suitable chain. */
DdcChain *ddc_validate_use (DdcRun *run, const DdcUse *use, DdcTime poe, DdcJudgement *judgement);

/* stamp.c */

typedef struct
{
  DdcStamp *stamp;
  DdcJudgement judgement;
  gboolean intact;
  DdcCertificate *authority; /* or NULL */
  DdcChain *chain;           /* or NULL */
} DdcStampResult;

/* 8.2.2.3 */
DdcStampResult *ddc_validate_stamp (DdcRun *run, DdcStamp *stamp);
void ddc_stamp_result_free (DdcStampResult *result);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcStampResult, ddc_stamp_result_free)

/* constraints.c */

/* 8.2.2.2 step 4, for the certificate of a document's signer. */
void ddc_check_certificate_constraints (const DdcPolicy *policy, DdcCertificate *certificate,
                                        DdcJudgement *judgement);
/* 8.2.3 steps 1, 3 and 7a. TIME is best-signature-time; PROVEN is what the stamps that passed
 * support. */
void ddc_check_format (const DdcPolicy *policy, const DdcSignature *signature,
                       DdcJudgement *judgement);
void ddc_check_signature_policy (const DdcPolicy *policy, const DdcSignature *signature,
                                 DdcJudgement *judgement, GPtrArray *warnings);
void ddc_check_attributes (const DdcPolicy *policy, const DdcSignature *signature, DdcTime time,
                           DdcRank proven, DdcJudgement *judgement);

/* process.c */

typedef struct
{
  const DdcSignature *signature;
  DdcJudgement judgement;
  const DdcBasicResult *basic;
  DdcChain *chain;               /* NULL without the signer's certificate */
  GPtrArray *stamps;             /* of DdcStampResult, in the signature's order */
  const DdcStampResult *proving; /* the one that gives best-signature-time, or NULL */
  GPtrArray *countersignatures;  /* of DdcSignatureResult */
  GPtrArray *warnings;
} DdcSignatureResult;

/* 8.2.3 to 8.2.5 */
DdcSignatureResult *ddc_process_signature (DdcRun *run, const DdcSignature *signature);
void ddc_signature_result_free (DdcSignatureResult *result);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcSignatureResult, ddc_signature_result_free)

/* gather.c */

/* These add to POOL what the services say now of each certificate involved, and to FAILURES a
 * sentence for each that could not be asked about. */
void ddc_fetch_for_signature (const DdcValidation *validation, const DdcSignature *signature,
                              DdcEvidence *pool, GPtrArray *failures);
void ddc_fetch_for_token (const DdcValidation *validation, const DdcTimestamp *token,
                          DdcEvidence *pool, GPtrArray *failures);
