/* Draws the annotations and form fields of a PDF that have no picture of their own. */
#pragma once

#include "pdf/pages.h"

/* Call once, before PAGES are placed. */
gboolean ddc_draw_marks (DdcPdfPages *pages, GError **error);
