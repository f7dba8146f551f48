/* PDF tokens (ISO 32000-1, 7.3 and 7.9). Each call appends one token and a space to OUT. */
#pragma once

#include "ddcard-types.h"

void ddc_pdf_append_number (GString *out, double number);
void ddc_pdf_append_numbers (GString *out, const double *numbers, guint count);
void ddc_pdf_append_reference (GString *out, guint id);
/* NAME comes without its slash. */
void ddc_pdf_append_name (GString *out, const char *name);
/* A string of exactly these bytes. */
void ddc_pdf_append_string (GString *out, const char *data, gsize size);
/* A text string, from UTF-8. */
void ddc_pdf_append_text (GString *out, const char *text);
void ddc_pdf_append_date (GString *out, DdcTime time);

/* The moment that a date string names, or DDC_TIME_NONE. TEXT may be NULL. */
DdcTime ddc_pdf_parse_date (const char *text);
