/* Whether every viewer finds the same objects in a PDF. */
#pragma once

#include "pdf/file.h"

/* TRUE if the cross-references, or a reference met while the file was watched, can be read in more
 * than one way, or if a viewer would miss an object and rebuild them. */
gboolean ddc_pdf_is_ambiguous (DdcPdf *pdf);
/* Whether the file has just the length that its linearization states, and so leads some viewers to
 * other cross-references than its last ones. */
gboolean ddc_pdf_has_rival_table (const DdcPdf *pdf);
/* Whether the file has grown by an incremental update. */
gboolean ddc_pdf_is_updated (const DdcPdf *pdf);
