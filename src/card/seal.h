/* The seal of a card: the issuing office's PAdES signature over the finished file, which vouches
 * for pages that the card's own signatures do not cover. */
#pragma once

#include "card/document.h"

gboolean ddc_card_is_sealed (DdcDocument *card);
/* Adds the seals of CARD to REPORT, on which they can only weigh. */
gboolean ddc_seal_verify (const DdcWork *work, DdcDocument *card, DdcReport *report,
                          GError **error);

/* These do what the options' seal calls for, which may be nothing. The first refuses a key
 * that cannot seal. */
gboolean ddc_seal_check (const DdcWork *work, GError **error);
/* Before CARD is drawn anew, which its seal does not survive: refuses one that was tampered with.
 */
gboolean ddc_seal_give_up (const DdcWork *work, DdcDocument *card, GError **error);
/* For a card at PATH that a batch passes over. */
void ddc_seal_warn_if_absent (const DdcWork *work, const char *path);
/* Seals the card that has been written to OUTPUT, and adds the seal to REPORT. */
gboolean ddc_seal_apply (const DdcWork *work, DdcOutput *output, DdcReport *report, GError **error);
