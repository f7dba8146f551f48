/* What validation found. Include <ddcard.h>.
 *
 * The library allocates these structures and may add fields at their ends. They hold copies of
 * everything and are read-only. Strings are UTF-8 as found, never NULL and "" where there is
 * nothing: pass them through ddc_text_printable before showing them. Arrays are never NULL. */
#pragma once

#include "ddcard-types.h"

G_BEGIN_DECLS

/* The values are the command line's exit statuses. */
typedef enum
{
  DDC_VERDICT_PASSED = 0,
  DDC_VERDICT_FAILED = 1,
  DDC_VERDICT_INDETERMINATE = 2,
} DdcVerdict;

/* The statuses of STB 34.101.80, 8.2.1. */
typedef enum
{
  DDC_STATUS_OK,
  /* FAILED */
  DDC_STATUS_FORMAT_FAILURE,
  DDC_STATUS_HASH_FAILURE,
  DDC_STATUS_SIG_CRYPTO_FAILURE,
  DDC_STATUS_REVOKED,
  /* INDETERMINATE */
  DDC_STATUS_SIG_CONSTRAINTS_FAILURE,
  DDC_STATUS_CHAIN_CONSTRAINTS_FAILURE,
  DDC_STATUS_CERTIFICATE_CHAIN_GENERAL_FAILURE,
  DDC_STATUS_CRYPTO_CONSTRAINTS_FAILURE,
  DDC_STATUS_EXPIRED,
  DDC_STATUS_NOT_YET_VALID,
  DDC_STATUS_POLICY_PROCESSING_ERROR,
  DDC_STATUS_SIGNATURE_POLICY_NOT_AVAILABLE,
  DDC_STATUS_TIMESTAMP_ORDER_FAILURE,
  DDC_STATUS_NO_SIGNING_CERTIFICATE_FOUND,
  DDC_STATUS_NO_CERTIFICATE_CHAIN_FOUND,
  DDC_STATUS_REVOKED_NO_POE,
  DDC_STATUS_REVOKED_CA_NO_POE,
  DDC_STATUS_OUT_OF_BOUNDS_NO_POE,
  DDC_STATUS_CRYPTO_CONSTRAINTS_FAILURE_NO_POE,
  DDC_STATUS_NO_POE,
  DDC_STATUS_TRY_LATER,
  DDC_STATUS_SIGNED_DATA_NOT_FOUND,
  DDC_STATUS_GENERIC,
} DdcStatus;

DdcVerdict ddc_status_verdict (DdcStatus status);
/* The standard's own words, never translated. */
const char *ddc_status_name (DdcStatus status);
const char *ddc_verdict_name (DdcVerdict verdict);

typedef enum
{
  DDC_FORMAT_CADES,
  DDC_FORMAT_PADES,
  DDC_FORMAT_XADES,
} DdcFormat;

const char *ddc_format_name (DdcFormat format);

typedef enum
{
  DDC_LEVEL_NONE, /* a plain CMS or XML signature that meets no profile */
  DDC_LEVEL_CARD,
  DDC_LEVEL_B_B,
  DDC_LEVEL_B_T,
  DDC_LEVEL_B_LT,
  DDC_LEVEL_B_LTA,
  DDC_LEVEL_E_BES,
  DDC_LEVEL_E_EPES,
  DDC_LEVEL_E_T,
  DDC_LEVEL_E_C,
  DDC_LEVEL_E_X1,
  DDC_LEVEL_E_X2,
  DDC_LEVEL_E_X_LONG,
  DDC_LEVEL_E_X_L1,
  DDC_LEVEL_E_X_L2,
  DDC_LEVEL_E_A,
} DdcLevel;

/* "card", "b-lt" and so on. Parsing ignores letter case. */
const char *ddc_level_name (DdcLevel level);
gboolean ddc_level_parse (const char *name, DdcLevel *level);

/* The bits of keyUsage (RFC 5280, 4.2.1.3). */
typedef enum
{
  DDC_KEY_USAGE_DIGITAL_SIGNATURE = 1 << 0,
  DDC_KEY_USAGE_NON_REPUDIATION = 1 << 1,
  DDC_KEY_USAGE_KEY_ENCIPHERMENT = 1 << 2,
  DDC_KEY_USAGE_DATA_ENCIPHERMENT = 1 << 3,
  DDC_KEY_USAGE_KEY_AGREEMENT = 1 << 4,
  DDC_KEY_USAGE_KEY_CERT_SIGN = 1 << 5,
  DDC_KEY_USAGE_CRL_SIGN = 1 << 6,
  DDC_KEY_USAGE_ENCIPHER_ONLY = 1 << 7,
  DDC_KEY_USAGE_DECIPHER_ONLY = 1 << 8,
} DdcKeyUsage;

/* What people want to know of a certificate. */
typedef struct
{
  char *name; /* surname, first name and patronymic; or the name of a system or authority */
  char *iin;  /* or another state identifier */
  char *organization;
  char *bin;
  char *subject;   /* RFC 4514 */
  char *issuer;    /* RFC 4514 */
  char *serial;    /* lower-case hexadecimal */
  char *sha256;    /* of the whole certificate, likewise */
  char *algorithm; /* of the key, such as "RSA 2048" */
  DdcTime not_before;
  DdcTime not_after;
  DdcKeyUsage key_usage;        /* 0 without the extension */
  GStrv extended_key_usages;    /* OIDs */
  GStrv policies;               /* OIDs */
  gboolean has_foreign_numbers; /* IIN and BIN are not Kazakhstan's, and must not be called so */
} DdcCertificateInfo;

/* The name of a certificate policy, role or extended key usage, or NULL for an unknown OID. */
const char *ddc_oid_describe (const char *oid, DdcLanguage language);
/* The name of one bit. */
const char *ddc_key_usage_describe (DdcKeyUsage usage, DdcLanguage language);

/* What a time stamp covers. */
typedef enum
{
  DDC_STAMP_CONTENT,    /* the signed data, before signing */
  DDC_STAMP_SIGNATURE,  /* the signature value */
  DDC_STAMP_REFERENCES, /* the references to validation data */
  DDC_STAMP_SIGNATURE_AND_REFERENCES,
  DDC_STAMP_ARCHIVE,  /* the data, the signature and its validation data */
  DDC_STAMP_DOCUMENT, /* a revision of a PDF, or any file */
} DdcStampKind;

const char *ddc_stamp_kind_name (DdcStampKind kind);

typedef struct
{
  DdcStampKind kind;
  DdcStatus status;
  char *reason;
  gboolean intact;  /* the imprint and the token's signature hold */
  DdcTime time;     /* genTime, or DDC_TIME_NONE if the token is unreadable */
  DdcTime accuracy; /* in microseconds either way; 0 if not stated */
  char *policy;     /* OID */
  char *serial;
  DdcCertificateInfo *authority; /* NULL if its certificate was not found */
} DdcStampReport;

typedef enum
{
  DDC_PROOF_OCSP,
  DDC_PROOF_CRL,
  DDC_PROOF_DELTA_CRL,
} DdcProofKind;

/* What one OCSP answer or CRL says of a certificate. */
typedef enum
{
  DDC_CERT_GOOD, /* for a CRL: not listed */
  DDC_CERT_REVOKED,
  DDC_CERT_UNKNOWN,
  DDC_CERT_REMOVED_FROM_CRL, /* a delta CRL lifts the base's entry */
} DdcCertStatus;

typedef struct
{
  DdcProofKind kind;
  DdcCertStatus status;
  DdcTime this_update;
  DdcTime next_update; /* or DDC_TIME_NONE */
  DdcCertificateInfo *signer;
} DdcProofReport;

/* The status proof that the verdict rests on. */
typedef struct
{
  DdcCertStatus status; /* of base and delta together: good, revoked or unknown */
  DdcTime revoked_at;   /* or DDC_TIME_NONE */
  DdcProofReport *proof;
  DdcProofReport *delta; /* NULL unless a delta CRL was applied */
} DdcRevocationReport;

/* One attribute or property of a signature. */
typedef struct
{
  char *name;  /* such as "commitment-type"; the OID of an unknown one. Never translated */
  char *value; /* a short text form, or "" */
  gboolean is_signed;
} DdcAttributeReport;

typedef struct
{
  DdcFormat format;
  DdcLevel level;
  DdcStatus status;
  char *reason;         /* what is wrong, in the interface language; "" for PASSED */
  char *advice;         /* what would settle an INDETERMINATE verdict, or "" */
  gboolean intact;      /* the digest and the signature value hold, whatever the trust */
  char *file_name;      /* of its attachment, in a card */
  char *covers;         /* which part of a PDF or XML document is signed, in words; or "" */
  DdcTime time;         /* the earliest moment a valid stamp proves, or DDC_TIME_NONE */
  DdcTime claimed_time; /* the signer's own word, or DDC_TIME_NONE */
  DdcTime valid_until;  /* when the present evidence stops sufficing; DDC_TIME_NONE for never */
  DdcCertificateInfo *signer;          /* NULL if the certificate was not found */
  DdcCertificateInfo *anchor;          /* NULL if none was reached */
  DdcAnchorKind anchor_kind;           /* the weakest among the signer's and the stamp's anchors */
  DdcRevocationReport *revocation;     /* of the signer's certificate, or NULL */
  GPtrArray *timestamps;               /* of DdcStampReport */
  const DdcStampReport *proving_stamp; /* the one that gives TIME, or NULL */
  GPtrArray *attributes;               /* of DdcAttributeReport */
  GPtrArray *countersignatures;        /* of DdcSignatureReport */
  GPtrArray *warnings;                 /* of sentences that do not change the verdict */
  /* What is there now is not, or cannot be shown to be, what was signed: the digest differs, or a
   * later revision of a PDF does more than add signatures, stamps and validation data. */
  gboolean changed;
} DdcSignatureReport;

/* What a verified file is. */
typedef enum
{
  DDC_KIND_CARD,
  DDC_KIND_CADES,
  DDC_KIND_PADES,
  DDC_KIND_XADES,
  DDC_KIND_TIMESTAMP,
} DdcKind;

const char *ddc_kind_name (DdcKind kind);

typedef struct
{
  char *file;
  DdcKind kind;
  char *policy;
  DdcTime validation_time;
  DdcStatus status; /* the worst among the signatures and the file's own faults */
  char *reason;
  char *advice;
  gboolean has_document;
  char *document_name;
  guint64 document_size;
  GPtrArray *signatures; /* of DdcSignatureReport */
  GPtrArray *timestamps; /* of DdcStampReport: those that belong to no signature */
  GPtrArray *seals;      /* of DdcSignatureReport: PAdES signatures over a card's pages */
  GPtrArray *warnings;   /* of sentences that do not change the verdict */
} DdcReport;

void ddc_report_free (DdcReport *report);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcReport, ddc_report_free)

/* One line of JSON, without the line end. */
char *ddc_report_to_json (const DdcReport *report);

G_END_DECLS
