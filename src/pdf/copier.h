/* Copies what draws the pages of one PDF into another. Each object is copied once, streams stay
 * compressed, and scripts, actions, files and references to the outside are left behind. */
#pragma once

#include "pdf/page.h"
#include "pdf/writer.h"

typedef struct DdcPdfCopier DdcPdfCopier;

DdcPdfCopier *ddc_pdf_copier_new (DdcPdfPages *source, DdcPdfWriter *writer);
void ddc_pdf_copier_free (DdcPdfCopier *copier);

/* The number of a form XObject that draws page INDEX in the page's own space. */
guint ddc_pdf_copier_page (DdcPdfCopier *copier, guint index);
/* The number of the copy of an indirect OBJECT. */
guint ddc_pdf_copier_object (DdcPdfCopier *copier, qpdf_oh object);
/* Appends a copy of any VALUE to OUT. */
void ddc_pdf_copier_value (DdcPdfCopier *copier, qpdf_oh value, GString *out);
