/* The pages of an existing PDF as a viewer shows them, ready for a composer to place.
 * A set of pages is used by one thread at a time. */
#pragma once

#include "base/content.h"

/* The most pages that are read from one file. */
#define DDC_PDF_PAGE_LIMIT 10000

typedef struct DdcPdfPages DdcPdfPages;

/* Why a PDF gives no pages. */
typedef enum
{
  DDC_PDF_DAMAGED,
  DDC_PDF_NEEDS_PASSWORD,
  DDC_PDF_IS_XFA,       /* a dynamic form, whose pages are only a placeholder */
  DDC_PDF_IS_PORTFOLIO, /* a collection of files behind a cover sheet */
  DDC_PDF_TOO_LARGE,    /* too many pages, or content that unpacks beyond reason */
} DdcPdfObstacle;

/* On failure OBSTACLE, unless NULL, says what kind of failure it is. */
DdcPdfPages *ddc_pdf_pages_new (DdcContent *file, DdcPdfObstacle *obstacle, GError **error);
/* For a PDF that Cairo drew. */
DdcPdfPages *ddc_pdf_pages_new_from_bytes (GBytes *file, GError **error);
DdcPdfPages *ddc_pdf_pages_ref (DdcPdfPages *pages);
void ddc_pdf_pages_unref (DdcPdfPages *pages);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcPdfPages, ddc_pdf_pages_unref)

/* Whether the fields have a twin in XFA, which some viewers show in their place. */
gboolean ddc_pdf_pages_have_xfa (const DdcPdfPages *pages);
/* At least 1. Pages are counted from 0. */
guint ddc_pdf_pages_count (const DdcPdfPages *pages);
/* In points, after /CropBox, /Rotate and /UserUnit. Both are positive. */
void ddc_pdf_pages_size (const DdcPdfPages *pages, guint index, double *width, double *height);
