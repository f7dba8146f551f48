/* The format of /FlateDecode (ISO 32000-1, 7.4.4). */
#pragma once

#include "base/content.h"

GBytes *ddc_pdf_deflate (const GByteArray *data);
/* Appends to OUT until the data ends, breaks off or OUT has passed LIMIT. TRUE if it ended
 * properly. */
gboolean ddc_pdf_inflate (GBytes *raw, GByteArray *out, guint limit);
/* Takes the next piece of data. Anything but 0 stops the work. */
typedef int (*DdcPdfSink) (const char *piece, size_t size, void *data);
/* The same for data of any size, which goes to SINK. ERROR is set only if RAW cannot be read. */
gboolean ddc_pdf_inflate_content (const DdcContent *raw, DdcPdfSink sink, gpointer data,
                                  GError **error);
/* Undoes the PNG predictors in DATA, whose rows have COLUMNS one-byte samples. */
gboolean ddc_pdf_unpredict (GByteArray *data, guint columns);
