/* The file that holds a bare signature from the moment the key makes it until the output is in
 * place, so that neither a failing service nor a power cut loses it. */
#pragma once

#include "card/signing.h"

/* Names the file, and takes up the signature in it if an earlier attempt left one. */
gboolean ddc_kept_look (DdcSigning *signing, GError **error);
/* A failure here is no reason to stop: the output may still succeed. */
void ddc_kept_save (DdcSigning *signing);
/* Once the output holds this key's signature. */
void ddc_kept_discard (DdcSigning *signing);
/* Sets ERROR to CAUSE, followed by where the signature is and how to finish. */
void ddc_kept_explain (DdcSigning *signing, const GError *cause, GError **error);
