/* Encrypting new strings and streams for a PDF that opens without a password (ISO 32000-2, 7.6). */
#pragma once

#include "pdf/file.h"

typedef struct DdcPdfCipher DdcPdfCipher;

/* For a file that is not encrypted, a cipher that changes nothing. */
DdcPdfCipher *ddc_pdf_cipher_new (DdcPdf *pdf, GError **error);
void ddc_pdf_cipher_free (DdcPdfCipher *cipher);

/* DATA as it is stored in the indirect object OWNER. */
GBytes *ddc_pdf_cipher_string (const DdcPdfCipher *cipher, qpdf_oh owner, GBytes *data);
GBytes *ddc_pdf_cipher_stream (const DdcPdfCipher *cipher, qpdf_oh owner, GBytes *data);
