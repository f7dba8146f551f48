/* Placing the visible mark of a signature. */
#pragma once

#include "pdf/page.h"

/* Gives WIDGET the first page of MARK as its appearance, upright in the first free place of PAGE
 * from the bottom right corner on. MARK must stay open until the update is finished. */
gboolean ddc_mark_draw (DdcPdf *pdf, qpdf_oh page, qpdf_oh widget, DdcPdfPages *mark,
                        GError **error);
