#include "gui/job.h"

#include "gui/text.h"

/* Of the main thread. */
static guint personal_jobs;
static guint routine_jobs;

static guint *
counter_of (const Job *job)
{
  return job->type->is_routine ? &routine_jobs : &personal_jobs;
}

Job *
job_new (const JobType *type, DdcContext *context)
{
  Job *job = g_malloc0 (type->size);
  job->type = type;
  job->context = context != NULL ? ddc_context_ref (context) : NULL;
  job->cancellable = g_cancellable_new ();
  job->step = JOB_NO_STEP;
  return job;
}

static gboolean
conclude (gpointer data)
{
  Job *job = data;
  /* No thread may still be ending while OpenSSL cleans up at exit. */
  g_thread_join (job->thread);
  if (job->slot != NULL)
    {
      *job->slot = NULL;
      if (job->ended != NULL)
        job->ended (job);
      job->type->done (job);
    }
  if (job->type->clear != NULL)
    job->type->clear (job);
  --*counter_of (job);
  g_clear_error (&job->error);
  g_clear_pointer (&job->context, ddc_context_unref);
  g_object_unref (job->cancellable);
  g_free (job);
  return G_SOURCE_REMOVE;
}

static gpointer
work (gpointer data)
{
  Job *job = data;
  job->type->work (job);
  g_idle_add_full (G_PRIORITY_DEFAULT, conclude, job, NULL);
  return NULL;
}

void
job_start (Job *job, gpointer owner, Job **slot)
{
  job_abandon (slot);
  job->owner = owner;
  job->slot = slot;
  *slot = job;
  ++*counter_of (job);
  job->thread = g_thread_new ("job", work, job);
}

void
job_abandon (Job **slot)
{
  Job *job = g_steal_pointer (slot);
  if (job == NULL)
    return;
  job->slot = NULL;
  g_cancellable_cancel (job->cancellable);
}

void
job_report_step (DdcStep step, gpointer job)
{
  g_atomic_int_set (&((Job *)job)->step, (int)step);
}

void
job_report_count (Job *job, guint finished, guint total)
{
  g_atomic_int_set (&job->finished, (int)finished);
  g_atomic_int_set (&job->total, (int)total);
}

gboolean
job_stop_if_cancelled (Job *job)
{
  if (!g_cancellable_is_cancelled (job->cancellable))
    return FALSE;
  g_clear_error (&job->error);
  g_set_error_literal (&job->error, DDC_ERROR, DDC_ERROR_CANCELLED, _ ("The work was cancelled"));
  return TRUE;
}

guint
jobs_count (gboolean with_routine)
{
  return personal_jobs + (with_routine ? routine_jobs : 0);
}
