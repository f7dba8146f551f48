/* A card in the making: an original, and card signatures over it that have passed. */
#pragma once

#include "card/judge.h"
#include "card/options.h"

typedef struct DdcDraft DdcDraft;

/* Screens ORIGINAL and checks the card's options. JUDGE is borrowed. */
DdcDraft *ddc_draft_new (const DdcJudge *judge, DdcDocument *original, GError **error);
void ddc_draft_free (DdcDraft *draft);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcDraft, ddc_draft_free)

/* Has another processor read the pages of a PDF original while the signatures are checked. */
void ddc_draft_read_ahead (DdcDraft *draft);
/* Takes over the looks and the signatures of CARD, which must all pass as they are. */
gboolean ddc_draft_take_card (DdcDraft *draft, DdcDocument *card, GError **error);
/* Takes over every signer in the CMS FILES (of DdcDocument), each once, making card signatures of
 * them with the services' help where they need it. */
gboolean ddc_draft_take_signatures (DdcDraft *draft, const GPtrArray *files, GError **error);
/* Whether it has the signature of this VALUE. */
gboolean ddc_draft_holds (const DdcDraft *draft, GBytes *value);
/* Raises each signature to LEVEL. */
gboolean ddc_draft_extend (DdcDraft *draft, DdcLevel level, GError **error);

/* A new report on the signatures so far, under the name of FILE, which may be NULL. */
DdcReport *ddc_draft_report (const DdcDraft *draft, const DdcDocument *file);
/* Writes the card to OUTPUT without committing, with the bare signature FRESH completed and added
 * unless that is NULL. It can be called again. */
DdcReport *ddc_draft_write (DdcDraft *draft, GBytes *fresh, DdcOutput *output, GError **error);

/* Judges BYTES as a signature attached to a card, whatever they are. */
DdcSignatureReport *ddc_card_signature_validate (const DdcValidation *validation, GBytes *bytes,
                                                 DdcContent *original);
