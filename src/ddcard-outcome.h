/* What a piece of work has written. Include <ddcard.h>.
 *
 * A file appears whole and synced or not at all, and replaces another only with
 * DDC_OPTION_REPLACE. */
#pragma once

#include "ddcard-report.h"

G_BEGIN_DECLS

/* Read-only; it may grow at its end. */
typedef struct
{
  GPtrArray *files;    /* of paths, in the order written */
  DdcReport *report;   /* on the signatures in them, or NULL where nothing was verified */
  GPtrArray *warnings; /* of sentences for the user */
  GPtrArray *failures; /* of sentences on parts of the work that could not be done */
} DdcOutcome;

void ddc_outcome_free (DdcOutcome *outcome);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcOutcome, ddc_outcome_free)

G_END_DECLS
