/* Signing, extending and time-stamping. Include <ddcard.h>.
 *
 * Signing goes: ddc_key_check, ddc_signing_new, the signer's consent, ddc_key_login,
 * ddc_signing_run. Whatever can be refused is refused before the PIN is asked for.
 * An OUTPUT of NULL stands for the usual name beside the input. */
#pragma once

#include "ddcard-key.h"
#include "ddcard-options.h"
#include "ddcard-outcome.h"

G_BEGIN_DECLS

/* The usual file name for the result of signing DOCUMENT: "a.pdf.card.pdf", "a.pdf.p7s" and so on.
 * A card or a signature that gains a signer keeps its name. */
char *ddc_signing_output_name (DdcDocument *document, const DdcOptions *options);

/* One signature about to be made. */
typedef struct DdcSigning DdcSigning;

/* Screens the document and opens the output. A card, or a signature of the kind being made, gains
 * one more signer and with no OUTPUT is updated in place; it is verified first, and
 * DDC_ERROR_FAILED or DDC_ERROR_INDETERMINATE tells that a signature in it does not pass. */
DdcSigning *ddc_signing_new (DdcContext *context, DdcDocument *document, DdcKey *key,
                             const char *output, DdcOptions *options, GCancellable *cancellable,
                             GError **error);
/* The same for a signature over the signature at INDEX, counted from 0, in the file SIGNATURE. */
DdcSigning *ddc_signing_new_counter (DdcContext *context, DdcDocument *signature, guint index,
                                     DdcKey *key, const char *output, DdcOptions *options,
                                     GCancellable *cancellable, GError **error);
/* The same for a detached CAdES signature over a document of which only the DIGEST is at hand. */
DdcSigning *ddc_signing_new_digest (DdcContext *context, GBytes *digest, DdcKey *key,
                                    const char *output, DdcOptions *options,
                                    GCancellable *cancellable, GError **error);
void ddc_signing_free (DdcSigning *signing);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcSigning, ddc_signing_free)

/* What the signature will cover, for the consent: of a card, its original. NULL for a digest. */
DdcDocument *ddc_signing_document (const DdcSigning *signing);
/* Of DdcDocument: what an XAdES signature will cover besides. Show these too. */
const GPtrArray *ddc_signing_companions (const DdcSigning *signing);
/* The signatures that are there already, or NULL. */
const DdcReport *ddc_signing_earlier (const DdcSigning *signing);
const char *ddc_signing_output (const DdcSigning *signing);
/* Sentences to show with the consent, such as that this key has signed the card before. */
const GPtrArray *ddc_signing_warnings (const DdcSigning *signing);

typedef enum
{
  DDC_SIGNING_NEEDS_KEY, /* log in before running */
  DDC_SIGNING_KEPT,      /* this key has signed; running finishes the work without the token */
  DDC_SIGNING_DONE,      /* only with DDC_OPTION_SKIP_SIGNED: running writes nothing */
} DdcSigningState;

DdcSigningState ddc_signing_state (const DdcSigning *signing);

/* Signs, completes and verifies the signature, and writes the output. The bare signature is kept
 * in a file beside the output from the moment the key has made it until the output is in place.
 * After a failure, run again, or later make a new DdcSigning for the same document and key. */
DdcOutcome *ddc_signing_run (DdcSigning *signing, GCancellable *cancellable, GError **error);
/* The path of that file while there is one, or NULL. */
const char *ddc_signing_kept (const DdcSigning *signing);
/* Why the last run failed after the key had signed, without the words on that file; or NULL. */
const GError *ddc_signing_cause (const DdcSigning *signing);
/* Makes the next run write the file OUTPUT instead, as after a full drive. */
void ddc_signing_redirect (DdcSigning *signing, const char *output);

/* Verifies the signatures in a card or signed file and raises them to the level in OPTIONS,
 * keeping all that they hold. With no OUTPUT the file is updated in place. */
DdcOutcome *ddc_extend (DdcContext *context, DdcDocument *file, const char *output,
                        DdcOptions *options, GCancellable *cancellable, GError **error);

/* Writes an RFC 3161 time-stamp token over any file, by default as NAME.tst. */
DdcOutcome *ddc_stamp_document (DdcContext *context, DdcDocument *document, const char *output,
                                DdcOptions *options, GCancellable *cancellable, GError **error);

G_END_DECLS
