/* The format of /FlateDecode (ISO 32000-1, 7.4.4). */
#pragma once

#include "ddcard-types.h"

GBytes *ddc_pdf_deflate (const GByteArray *data);
/* Appends to OUT until the data ends, breaks off or OUT has passed LIMIT. TRUE if it ended
 * properly. */
gboolean ddc_pdf_inflate (GBytes *raw, GByteArray *out, guint limit);
/* Undoes the PNG predictors in DATA, whose rows have COLUMNS one-byte samples. */
gboolean ddc_pdf_unpredict (GByteArray *data, guint columns);
