/* Working through files with --jobs workers. Results are printed in the order of the files, under
 * a progress bar on a terminal, and followed by a summary when there are several. */
#pragma once

#include "cli/inputs.h"

/* One file's work. The worker sets OUTCOME, REPORT or ERROR; none of them passes the file over. */
typedef struct
{
  const Input *input;
  guint index;
  DdcOutcome *outcome;
  DdcReport *report;
  GError *error;
  char *kept; /* with ERROR: where a signature was left */
} Task;

typedef void (*TaskFunc) (const Invocation *invocation, Task *task, gpointer data);

/* Runs WORK on each of INPUTS and gives the exit status: FAILED if any file is, else that of the
 * first error, else INDETERMINATE if any file is. One bad file does not stop the rest; trouble with
 * the token or the configuration does. */
int batch_run (const Invocation *invocation, const GPtrArray *inputs, TaskFunc work, gpointer data);
/* The same with nothing printed but the bar, for work that leaves its results in DATA. */
void batch_run_quietly (const Invocation *invocation, const GPtrArray *inputs, TaskFunc work,
                        gpointer data);

/* The file of a task for INPUTS_SIGNED. NULL with no error for an unsigned file in a folder. */
DdcDocument *task_open_signed (Task *task);
