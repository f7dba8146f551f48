/* Runs a converter where it sees the system's programs and fonts, one folder, and no network.
 * bubblewrap is used where it works; otherwise Landlock and seccomp, which need no privileges. */
#pragma once

#include "base/child.h"

/* Runs CHILD, whose program is an absolute path and whose directory is that one folder. Its
 * environment is replaced. If the system offers neither means, the error is DDC_ERROR_UNSUPPORTED
 * and nothing has run. */
gboolean ddc_sandbox_run (const DdcChild *child, GError **error);
