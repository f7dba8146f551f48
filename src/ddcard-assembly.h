/* Cards from signatures that exist, and what can be taken out of a card. Include <ddcard.h>. */
#pragma once

#include "ddcard-options.h"
#include "ddcard-outcome.h"

G_BEGIN_DECLS

/* Builds a card from the CMS files in SIGNATURES (of DdcDocument), fetching the stamps and status
 * proofs they lack. Every signature must pass. DOCUMENT may be a card, which then gains them (there
 * may be none if it is to be sealed), or NULL if a signature holds the document. An OUTPUT of NULL
 * stands for NAME.card.pdf beside it. */
DdcOutcome *ddc_make_card (DdcContext *context, DdcDocument *document, const GPtrArray *signatures,
                           const char *output, DdcOptions *options, GCancellable *cancellable,
                           GError **error);

/* Saves the original of a card and then its signatures in DIRECTORY, which is made if need be.
 * Of an attached signature it saves the document. Nothing is verified, nothing is written outside
 * DIRECTORY, and if a name is taken nothing is written at all. */
DdcOutcome *ddc_extract (DdcContext *context, DdcDocument *card, const char *directory,
                         DdcOptions *options, GCancellable *cancellable, GError **error);

/* Rebuilds signatures from the QR codes in the NULL-terminated SCANS, as DIRECTORY/<signId>.cms.
 * One that lacks codes is named among the outcome's failures; the others are written. */
DdcOutcome *ddc_recover (DdcContext *context, const char *const *scans, const char *directory,
                         DdcOptions *options, GCancellable *cancellable, GError **error);

G_END_DECLS
