/* Printing a PDF that has just been made. */
#pragma once

#include "gui/shell.h"

/* Through the system's print dialog. */
void print_with_dialog (Shell *shell, const char *path);
/* Straight to the CUPS queue PRINTER, with no dialog and under a job name that tells nothing.
 * It blocks. */
gboolean print_to_queue (const char *printer, const char *path, GCancellable *cancellable,
                         GError **error);
