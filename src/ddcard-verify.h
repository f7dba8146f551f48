/* Verifying a card, a signature or a time stamp. Include <ddcard.h>. */
#pragma once

#include "ddcard-options.h"

G_BEGIN_DECLS

/* Recognises FILE by its content and judges it. A verdict of any kind is a report; an error means
 * that nothing could be judged. The network is used only with DDC_OPTION_ONLINE. */
DdcReport *ddc_verify_file (DdcContext *context, DdcDocument *file, DdcOptions *options,
                            GCancellable *cancellable, GError **error);

/* A moment as the sentences of a report give it: "21.12.2026 09:15:00 UTC+5", at the offset of the
 * machine's time zone. */
char *ddc_time_describe (DdcTime time);

G_END_DECLS
