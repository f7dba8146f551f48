/* Finds the objects of a PDF whose cross-references are damaged, as viewers do. Unlike qpdf's own
 * repair, this finds the objects inside object streams, and none inside other streams. */
#pragma once

#include "pdf/file.h"

/* Opens FILE for showing: like ddc_pdf_open, but with new cross-references if it needs them. */
DdcPdf *ddc_pdf_open_rebuilding (DdcContent *file, GError **error);
