/* A signed file, what it covers and the verdict on it. */
#pragma once

#include "gui/job.h"

typedef struct
{
  DdcDocument *file;
  DdcDocument *given;    /* the document that the user named for it, or NULL */
  DdcDocument *original; /* the very bytes that were judged, or NULL */
  char *no_original;     /* then, why */
  DdcReport *report;     /* NULL if nothing could be judged */
  GError *error;         /* then, why */
} Check;

Check *check_new (DdcDocument *file, DdcDocument *given);
void check_free (Check *check);
/* An empty array that owns its checks. */
GPtrArray *checks_new (void);

/* For the work of JOB. */
void check_run (Check *check, gboolean online, Job *job);
/* A file that could not be judged is INDETERMINATE. */
DdcVerdict check_verdict (const Check *check);

/* The weakest root behind any signature in REPORT. */
DdcAnchorKind report_anchor (const DdcReport *report);
