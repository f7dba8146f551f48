/* Shows the pages of a document, one at a time. They are made from the bytes that the DdcDocument
 * holds, never from the file that it came from. */
#pragma once

#include "gui/widgets.h"

typedef struct Preview Preview;

/* Starts converting DOCUMENT. */
Preview *preview_new (DdcContext *context, DdcDocument *document);
void preview_free (Preview *self);
/* New widgets, which take the place of any built before. CAPTION, or NULL, says what is shown. */
GtkWidget *preview_build (Preview *self, const char *caption);

/* What stands where a preview would be. */
GtkWidget *preview_build_absent (const char *title, const char *reason);
