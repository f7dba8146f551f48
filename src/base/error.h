/* The project's one error domain. Each code stands for one exit status of the command line. */
#pragma once

#include "ddcard-types.h"

/* Sets an error in DDC_ERROR and returns FALSE, for "return ddc_fail (...)". */
gboolean ddc_fail (GError **error, DdcErrorCode code, const char *format, ...) G_GNUC_PRINTF (3, 4);

/* Sets DDC_ERROR_CANCELLED and returns FALSE once CANCELLABLE, which may be NULL, is cancelled. */
gboolean ddc_check_not_cancelled (GCancellable *cancellable, GError **error);
