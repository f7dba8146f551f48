/* Questions to the person at the terminal. They go to standard error; answers come from standard
 * input. */
#pragma once

#include "cli/invocation.h"

/* Whether there is a person to ask. */
gboolean ask_is_possible (void);
/* TRUE for yes. Anything else is DDC_ERROR_CANCELLED, and no answer at all DDC_ERROR_USAGE. */
gboolean ask_consent (const Invocation *invocation, const char *question, GError **error);
/* A number from 1 to COUNT, or 0 with ERROR set. */
guint ask_choice (const Invocation *invocation, const char *question, guint count, GError **error);
/* From the file that OPTION names, or else typed unseen. Never from a pipe that was not named,
 * where a stray line would cost the token one of its tries. */
DdcSecret *ask_secret (const Invocation *invocation, const char *option, const char *question,
                       GError **error);
