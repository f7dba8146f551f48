/* How wide the characters of a PDF's font are, and which of them say nothing. */
#pragma once

#include "pdf/file.h"

typedef struct
{
  guint code_size; /* in bytes */
  float *widths;   /* by code, in units of the font's size; negative where it is not stated */
  guint8 *blanks;  /* by code: a space, or the underscore of a line to sign on */
} DdcPdfMetrics;

/* FONT may be 0. The work done is taken off BUDGET. */
DdcPdfMetrics *ddc_pdf_metrics_new (DdcPdf *pdf, qpdf_oh font, gint64 *budget);
void ddc_pdf_metrics_free (DdcPdfMetrics *metrics);

guint ddc_pdf_count_codes (const DdcPdfMetrics *metrics);
/* The code that SIZE bytes stand for. */
guint ddc_pdf_code (const char *bytes, gsize size);
