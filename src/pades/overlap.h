/* What the signature marks that an update draws do to a page. */
#pragma once

#include "pades/changes.h"

/* DRAWN holds the numbers of the widgets that are new or look different, and ADDED those of the new
 * ones. The work done is taken off BUDGET. */
DdcChange ddc_overlap_judge (DdcPdf *pdf, qpdf_oh page, GHashTable *drawn, GHashTable *added,
                             gint64 *budget);
