/* A signature as the validator sees it, whatever its format. A format's reader fills these in and
 * judges nothing but its own syntax. Every field belongs to its structure. */
#pragma once

#include "pki/timestamp.h"

/* A time stamp together with what it is meant to cover. */
typedef struct
{
  DdcStampKind kind;
  DdcTimestamp *token; /* NULL if unreadable */
  char *fault;         /* why it proves nothing although its imprint may match; or NULL */
  /* Of DdcContent: the readings of what was stamped, of which the imprint must match one. Empty if
   * the data are not at hand. */
  GPtrArray *messages;
  /* What it proves to have existed (STB 34.101.80, 8.2.2.6). Of GBytes: signature values, tokens,
   * CRLs and BasicOCSPResponses; and of DdcReference: digests of such objects. */
  GPtrArray *covered;
  GPtrArray *covered_references;
} DdcStamp;

/* TOKEN is binary. If it cannot be read, the stamp has a fault. */
DdcStamp *ddc_stamp_new (DdcStampKind kind, GBytes *token);
void ddc_stamp_free (DdcStamp *stamp);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcStamp, ddc_stamp_free)
void ddc_stamp_add_message (DdcStamp *stamp, DdcContent *message);
void ddc_stamp_add_message_bytes (DdcStamp *stamp, GBytes *message);
void ddc_stamp_cover (DdcStamp *stamp, GBytes *object);
void ddc_stamp_cover_evidence (DdcStamp *stamp, const DdcEvidence *evidence);
/* The token, and the proofs inside it. */
void ddc_stamp_cover_token (DdcStamp *stamp, const DdcTimestamp *token);

/* Rules of form that a policy may add to those of the format. */
typedef enum
{
  DDC_PROFILE_NONE,
  DDC_PROFILE_CARD,
  DDC_PROFILE_UA,
  DDC_PROFILE_COUNT,
} DdcProfile;

/* A rule of form that takes more than the file to judge: why REFERENCES, in a signature by SIGNER,
 * do not fit the certificates and proofs at hand; or NULL. */
typedef char *(*DdcReferenceCheck) (GBytes *references, DdcCertificate *signer, DdcTrust *trust,
                                    const DdcEvidence *pool);

typedef struct
{
  DdcFormat format;
  DdcLevel level; /* by structure alone */
  DdcBasicSignature *basic;

  /* What the reader found wrong, such as a FORMAT_FAILURE. Set by ddc_signature_add_fault. */
  DdcStatus fault;
  char *fault_reason;
  /* Why it does not fit each profile, or NULL. Only CAdES can fit one. */
  char *misfit[DDC_PROFILE_COUNT];
  DdcReferenceCheck reference_checks[DDC_PROFILE_COUNT]; /* each may be NULL */
  GBytes *references; /* what they take, in the reader's own encoding */
  char *covers;       /* for DdcSignatureReport, or NULL */
  gboolean changed;   /* the file shows other content than the signed bytes do */

  DdcTime claimed_time;    /* or DDC_TIME_NONE */
  char *policy_oid;        /* of the signature policy, or NULL; in XAdES it may be a URI */
  DdcReference *policy;    /* its stated digest, or NULL */
  GBytes *policy_document; /* the copy stored in the signature, or NULL */
  /* Of DdcAttributeReport, under the names of cades/attributes.c wherever one fits: policies
   * require attributes by those names. A malformed attribute is not listed under its name. */
  GPtrArray *attributes;

  DdcEvidence *evidence;          /* what the file carries; that in tokens need not be added */
  DdcEvidence *revocation_values; /* the part of it in that CAdES attribute, or NULL */
  GPtrArray *stamps;              /* of DdcStamp */
  GPtrArray *countersignatures;   /* of DdcSignature; their signed data include our value */
  GPtrArray *warnings;            /* of sentences */
} DdcSignature;

/* With empty arrays, an empty pool and an empty basic signature. */
DdcSignature *ddc_signature_new (DdcFormat format);
void ddc_signature_free (DdcSignature *signature);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcSignature, ddc_signature_free)
GPtrArray *ddc_signature_array_new (void);

/* Keeps the first fault of the worst verdict. */
void ddc_signature_add_fault (DdcSignature *signature, DdcStatus status, const char *format, ...)
  G_GNUC_PRINTF (3, 4);
/* VALUE may be NULL. */
void ddc_signature_add_attribute (DdcSignature *signature, const char *name, const char *value,
                                  gboolean is_signed);
gboolean ddc_signature_has_attribute (const DdcSignature *signature, const char *name);
gboolean ddc_signature_has_stamp (const DdcSignature *signature, DdcStampKind kind);
/* Whether its own evidence has a CRL or an OCSP answer about its signer, as B-LT needs. */
gboolean ddc_signature_carries_proof (const DdcSignature *signature);
/* Whether the answer speaks of CERTIFICATE, whose issuer must be in POOL. */
gboolean ddc_ocsp_mentions (const DdcOcsp *ocsp, const DdcCertificate *certificate,
                            const DdcEvidence *pool);
/* A new pool of all that it, its tokens and its countersignatures carry. */
DdcEvidence *ddc_signature_all_evidence (const DdcSignature *signature);

/* Whether OBJECT is one of its certificates, CRLs or BasicOCSPResponses. */
gboolean ddc_evidence_holds (const DdcEvidence *evidence, GBytes *object);

/* A new pool of what EVIDENCE has and HELD has not. */
DdcEvidence *ddc_evidence_without (const DdcEvidence *evidence, const DdcEvidence *held);

/* The level of a stamped signature that has references to validation data (annex A.3). */
DdcLevel ddc_signature_level_with_references (const DdcSignature *signature);

/* How much a level proves. */
typedef enum
{
  DDC_RANK_NONE,
  DDC_RANK_BASIC,
  DDC_RANK_TIME,      /* has a time stamp */
  DDC_RANK_LONG_TERM, /* also carries its validation data */
  DDC_RANK_ARCHIVE,
} DdcRank;

DdcRank ddc_level_rank (DdcLevel level);
