/* Running another program to its end, with a deadline and without a shell. */
#pragma once

#include "ddcard-types.h"

typedef struct
{
  const char *const *argv;
  const char *const *environment; /* NULL inherits ours */
  const char *directory;          /* NULL inherits ours */
  guint timeout_seconds;
  GCancellable *cancellable;
  GSpawnChildSetupFunc setup; /* run in the child just before the program, or NULL */
  gpointer setup_data;
  const char *program; /* what messages name, if ARGV starts with a wrapper; or NULL */
} DdcChild;

/* TRUE if the program exits with 0 in time; otherwise DDC_ERROR_SERVICE quotes the end of what it
 * printed. Its whole process group is gone when this returns. */
gboolean ddc_child_run (const DdcChild *child, GError **error);
