/* The data of a PDF stream, with a bound on what decompression may produce. */
#pragma once

#include "pdf/file.h"
#include "pdf/flate.h"

/* As stored: decrypted, but still compressed. */
GBytes *ddc_pdf_stream_raw (DdcPdf *pdf, qpdf_oh stream, GError **error);
/* The same. Large data is a range of the PDF or a temporary file, never memory. */
DdcContent *ddc_pdf_stream_stored (DdcPdf *pdf, qpdf_oh stream, GError **error);

/* Appends what a viewer gets out of a stream, which for a damaged one is the part before the
 * damage. Fails if OUT would grow beyond LIMIT. */
gboolean ddc_pdf_stream_append (DdcPdf *pdf, qpdf_oh stream, GByteArray *out, guint limit,
                                GError **error);
/* The same, with the work taken off BUDGET, in bytes. A failure costs LIMIT, and so does data that
 * is compressed twice. */
gboolean ddc_pdf_stream_spend (DdcPdf *pdf, qpdf_oh stream, GByteArray *out, guint limit,
                               gint64 *budget);

/* Whether the data is stored plain or just deflated. Readers differ over other codings: on where
 * the data ends, and on the short key /DP. */
gboolean ddc_pdf_stream_is_simple (DdcPdf *pdf, qpdf_oh stream);

/* The whole decoded data. Large data is a range of the PDF or a temporary file, never memory.
 * Damage is DDC_ERROR_INPUT, and more than LIMIT bytes is DDC_ERROR_UNSUPPORTED. */
DdcContent *ddc_pdf_stream_extract (DdcPdf *pdf, qpdf_oh stream, guint64 limit, GError **error);

/* What the qpdf program prints about the file with one or two OPTIONS, or NULL. */
char *ddc_pdf_describe (DdcPdf *pdf, const char *const options[2]);
