/* What belongs to the process as a whole: core dumps and signals. */
#pragma once

#include <gio/gio.h>

/* Turns core dumps off. The result is cancelled by the first interrupt, so that work can stop
 * tidily; a second one ends the program at once. */
GCancellable *process_start (void);
/* If there was an interrupt, dies of it, so that a calling shell stops too. */
void process_finish (void);
