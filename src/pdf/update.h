/* An incremental update (ISO 32000-1, 7.5.6): the bytes that, appended to a PDF, save what was
 * changed in its objects. The cross-references are of the kind that the file has, and new data are
 * encrypted as the old are. A file whose cross-references had to be rebuilt gets all its objects
 * written again, so that viewers no longer have to guess. */
#pragma once

#include "pdf/file.h"

typedef struct DdcPdfUpdate DdcPdfUpdate;

DdcPdfUpdate *ddc_pdf_update_new (DdcContent *file, GError **error);
void ddc_pdf_update_free (DdcPdfUpdate *update);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcPdfUpdate, ddc_pdf_update_free)

/* The objects to work on. New ones are saved as soon as something saved refers to them. */
DdcPdf *ddc_pdf_update_file (const DdcPdfUpdate *update);
gboolean ddc_pdf_update_repairs (const DdcPdfUpdate *update);
/* Sets KEY in the indirect dictionary OBJECT, which is then saved. */
void ddc_pdf_update_set (DdcPdfUpdate *update, qpdf_oh object, const char *key, qpdf_oh value);
/* A direct copy of a dictionary or an array, which shares its values; empty for anything else. */
qpdf_oh ddc_pdf_copy_dictionary (DdcPdf *pdf, qpdf_oh dictionary);
qpdf_oh ddc_pdf_copy_array (DdcPdf *pdf, qpdf_oh array);
qpdf_oh ddc_pdf_new_stream (DdcPdf *pdf, GBytes *data);

/* Has the new indirect DICTIONARY saved with /Contents of ROOM zeros and the /ByteRange around it.
 */
void ddc_pdf_update_reserve (DdcPdfUpdate *update, qpdf_oh dictionary, gsize room);

/* The bytes to append. HOLE, unless NULL, receives the offset in them of that string's "<". */
GBytes *ddc_pdf_update_finish (DdcPdfUpdate *update, gsize *hole, GError **error);

/* FILE followed by TAIL, in one piece of memory or one temporary file. */
DdcContent *ddc_pdf_append (DdcContent *file, GBytes *tail, GError **error);
