/* The revisions of a PDF that has grown by incremental updates (ISO 32000-1, 7.5.6), and whether an
 * update is so plainly written that every viewer takes the same objects from it. */
#pragma once

#include "pdf/file.h"

/* Where the first revision that ends after OFFSET does so, with the white space after its marker;
 * or 0. */
gsize ddc_pdf_next_end (GBytes *file, gsize offset);
/* The first offset from OFFSET on that is not white space, or the file's size. */
gsize ddc_pdf_skip_blank (GBytes *file, gsize offset);
/* How many revisions the first SIZE bytes hold; at least 1. */
guint ddc_pdf_count_revisions (const DdcPdf *pdf, gsize size);
/* The offset that the last startxref states, or 0. */
guint64 ddc_pdf_start_of_xref (const DdcPdf *pdf);
/* The /Size of the trailer. Some viewers ignore the objects from that number on. */
guint ddc_pdf_claimed_count (DdcPdf *pdf);
/* The bytes before the header, which a PDF's own offsets do not count. */
gsize ddc_pdf_header_offset (const DdcPdf *pdf);

/* What one update does to the cross-references. */
typedef struct DdcPdfAudit DdcPdfAudit;

/* NEWER is OLDER with more bytes, and has just been opened. */
DdcPdfAudit *ddc_pdf_audit_new (DdcPdf *older, DdcPdf *newer);
void ddc_pdf_audit_free (DdcPdfAudit *audit);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcPdfAudit, ddc_pdf_audit_free)

/* Whether the bytes are exactly one update, which needs no repair and hides no objects. */
gboolean ddc_pdf_audit_is_plain (const DdcPdfAudit *audit);
/* Whether the stream with this number is certain to lie where it did. */
gboolean ddc_pdf_audit_keeps (const DdcPdfAudit *audit, guint id);
/* Whether some viewer would no longer find this object, whatever qpdf makes of it. */
gboolean ddc_pdf_audit_hides (const DdcPdfAudit *audit, guint id, guint generation);
