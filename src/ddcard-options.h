/* The choices for a piece of work. Each call reads those that concern it, and takes NULL for the
 * defaults. One set may serve many calls and threads. Include <ddcard.h>. */
#pragma once

#include "ddcard-document.h"

G_BEGIN_DECLS

typedef struct DdcOptions DdcOptions;

DdcOptions *ddc_options_new (void);
DdcOptions *ddc_options_ref (DdcOptions *options);
void ddc_options_unref (DdcOptions *options);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcOptions, ddc_options_unref)

/* All are off by default. */
typedef enum
{
  DDC_OPTION_REPLACE,            /* an output may replace an existing file */
  DDC_OPTION_SKIP_SIGNED,        /* for batches: leave alone what this key has signed already */
  DDC_OPTION_NO_PAGES,           /* a card does not show the document */
  DDC_OPTION_NO_SIGNATURE_PAGES, /* a card has no page per signature */
  DDC_OPTION_NO_QR,              /* a card's signature pages have no QR codes */
  DDC_OPTION_RESTAMP,  /* replace a stamp too old for a status proof; the signing time changes */
  DDC_OPTION_ATTACHED, /* the signature holds the document */
  DDC_OPTION_DETACHED, /* it does not, where the format's default is otherwise */
  DDC_OPTION_CONTENT_STAMP, /* stamp the document before signing it */
  DDC_OPTION_VISIBLE,       /* a PAdES signature is drawn on the page */
  DDC_OPTION_ONLINE,        /* verification may fetch missing certificates and status proofs */
  DDC_OPTION_MANIFEST,      /* an XAdES signature lists its documents in a ds:Manifest */
} DdcFlagOption;

void ddc_options_set_flag (DdcOptions *options, DdcFlagOption option, gboolean value);

/* All are unset by default, and NULL unsets them. */
typedef enum
{
  /* Cards */
  DDC_OPTION_CARD_LANGUAGE, /* "ru", "kk" or "kk+ru" */
  DDC_OPTION_TITLE,
  DDC_OPTION_DESCRIPTION,
  DDC_OPTION_TIME_ZONE, /* such as "Asia/Aqtau" or "+05:00" */
  /* Validation */
  DDC_OPTION_POLICY,          /* the name of a shipped policy, or the path of a policy file */
  DDC_OPTION_VALIDATION_TIME, /* RFC 3339 */
  /* Time stamps over files */
  DDC_OPTION_STAMP_DIGEST, /* such as "sha512"; SHA-256 by default */
  /* What a signer states */
  DDC_OPTION_COMMITMENT, /* origin, receipt, delivery, sender, approval, creation, or an OID */
  DDC_OPTION_REASON,
  DDC_OPTION_COUNTRY,
  DDC_OPTION_LOCATION,
  DDC_OPTION_ROLE,
  DDC_OPTION_SIGNATURE_POLICY,      /* an OID */
  DDC_OPTION_SIGNATURE_POLICY_FILE, /* the path of the policy's text, whose digest is signed */
  DDC_OPTION_SIGNATURE_POLICY_URL,
  DDC_OPTION_MIME_TYPE,
  DDC_OPTION_CONTENT_HINT,
  DDC_OPTION_CONTENT_IDENTIFIER,
  DDC_OPTION_CONTENT_REFERENCE, /* the path of the signature that this one refers to */
} DdcTextOption;

/* Refuses a value that is not of the option's form with DDC_ERROR_USAGE. */
gboolean ddc_options_set_text (DdcOptions *options, DdcTextOption option, const char *value,
                               GError **error);

/* What to make when signing: a card by default. */
void ddc_options_set_kind (DdcOptions *options, DdcKind kind);
/* The level to sign at or extend to; DDC_LEVEL_NONE for the kind's default. */
void ddc_options_set_level (DdcOptions *options, DdcLevel level);
/* The document that a detached signature or a time stamp covers, where it is not beside it. */
void ddc_options_set_original (DdcOptions *options, DdcDocument *original);
/* One more document for the same XAdES signature to cover; for a signature that exists, one of its
 * documents that is not beside it. */
void ddc_options_add_companion (DdcOptions *options, DdcDocument *document);
/* Time-stamp one document of a new XAdES signature before signing: 0 is the main one, 1 the first
 * companion. Those chosen share one stamp. */
void ddc_options_stamp_object (DdcOptions *options, guint index);
/* Certificates, CRLs and OCSP answers in a file or below a folder. None becomes trusted. */
gboolean ddc_options_add_evidence (DdcOptions *options, const char *path, GError **error);
/* Stamp with each service added here, in place of the configured one. */
void ddc_options_add_time_stamp_service (DdcOptions *options, const char *url);

typedef enum
{
  DDC_STEP_READING,
  DDC_STEP_SIGNING,
  DDC_STEP_STAMPING,
  DDC_STEP_PROVING_STATUS,
  DDC_STEP_VERIFYING,
  DDC_STEP_DRAWING,
  DDC_STEP_SAVING,
} DdcStep;

/* A few words for a progress bar, in the interface language. */
const char *ddc_step_describe (DdcStep step);

/* Called in the working thread as each step begins. Steps may be left out or come again. */
typedef void (*DdcProgressFunc) (DdcStep step, gpointer user_data);
void ddc_options_set_progress (DdcOptions *options, DdcProgressFunc progress, gpointer user_data);

G_END_DECLS
