/* Work that is done off the main thread. A job is a structure that begins with a Job and owns all
 * that its work touches, so whoever started it may go away at any time. */
#pragma once

#include "ddcard.h"

typedef struct Job Job;

typedef struct
{
  gsize size;
  void (*work) (Job *job);  /* in another thread */
  void (*done) (Job *job);  /* in the main thread, unless the job was abandoned */
  void (*clear) (Job *job); /* in the main thread, always; may be NULL */
  gboolean is_routine;      /* it is not done for the person at the screen */
} JobType;

#define JOB_NO_STEP (-1)

struct Job
{
  const JobType *type;
  DdcContext *context;
  GCancellable *cancellable;
  GError *error;
  gpointer owner;           /* for DONE alone */
  void (*ended) (Job *job); /* called just before DONE; may be NULL */
  Job **slot;
  GThread *thread;

  /* Progress; these three are accessed atomically. */
  int step; /* a DdcStep, or JOB_NO_STEP */
  int finished;
  int total;
};

Job *job_new (const JobType *type, DdcContext *context);
/* SLOT points to the job until just before DONE. A job that was in it is abandoned. */
void job_start (Job *job, gpointer owner, Job **slot);
/* Cancels the job in SLOT, if any, and empties SLOT. */
void job_abandon (Job **slot);

/* For the work. The first is a DdcProgressFunc. The second sets the job's error when it is TRUE. */
void job_report_step (DdcStep step, gpointer job);
gboolean job_stop_if_cancelled (Job *job);
void job_report_count (Job *job, guint finished, guint total);

/* How many jobs have yet to be freed, abandoned ones included. */
guint jobs_count (gboolean with_routine);
