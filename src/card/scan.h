/* Reading the QR codes on scanned or photographed pages. */
#pragma once

#include "ddcard-types.h"

/* Adds the text of every code in the PDF, JPEG, PNG or TIFF file at PATH to TEXTS. A page that
 * cannot be read adds a sentence to WARNINGS. Both arrays free their items with g_free. */
gboolean ddc_scan_file (const char *path, GPtrArray *texts, GPtrArray *warnings,
                        GCancellable *cancellable, GError **error);
