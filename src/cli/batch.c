#include "cli/batch.h"

#include "cli/print.h"
#include "cli/report.h"

#include <stdio.h>
#include <sysexits.h>
#include <unistd.h>

#define BAR_WIDTH 30

typedef enum
{
  TASK_WAITING,
  TASK_FINISHED,
  TASK_NOT_TRIED,
} TaskState;

typedef struct
{
  guint verdicts[3]; /* by DdcVerdict */
  guint written, unchanged, errors, passed_over, not_tried;
  int first_error; /* its exit status */
} Tally;

typedef struct
{
  const Invocation *invocation;
  TaskFunc work;
  gpointer data;
  Task *tasks;
  guint count;
  gboolean has_bar;
  gint next; /* the first task that no worker has taken; atomic */

  GMutex lock; /* guards what follows */
  GCond changed;
  TaskState *states;
  guint finished;
  gboolean stopped;
} Batch;

static gboolean
stops_everything (const GError *error)
{
  static const DdcErrorCode fatal[] = { DDC_ERROR_TOKEN,         DDC_ERROR_TOKEN_REMOVED,
                                        DDC_ERROR_PIN_INCORRECT, DDC_ERROR_PIN_LOCKED,
                                        DDC_ERROR_CONFIG,        DDC_ERROR_CANCELLED };

  for (gsize i = 0; i < G_N_ELEMENTS (fatal); i++)
    if (g_error_matches (error, DDC_ERROR, (int)fatal[i]))
      return TRUE;
  return FALSE;
}

static void
run_task (Batch *batch, Task *task)
{
  g_mutex_lock (&batch->lock);
  gboolean wanted = !batch->stopped && !g_cancellable_is_cancelled (batch->invocation->cancellable);
  g_mutex_unlock (&batch->lock);

  if (wanted)
    batch->work (batch->invocation, task, batch->data);

  g_mutex_lock (&batch->lock);
  batch->states[task->index] = wanted ? TASK_FINISHED : TASK_NOT_TRIED;
  batch->stopped |= stops_everything (task->error);
  batch->finished++;
  g_cond_signal (&batch->changed);
  g_mutex_unlock (&batch->lock);
}

static gpointer
run_worker (gpointer data)
{
  Batch *batch = data;

  for (guint i; (i = (guint)g_atomic_int_add (&batch->next, 1)) < batch->count;)
    run_task (batch, &batch->tasks[i]);
  return NULL;
}

static void
draw_bar (guint finished, guint count)
{
  char bar[BAR_WIDTH + 1] = { 0 };

  for (guint64 i = 0; i < BAR_WIDTH; i++)
    bar[i] = i * count < (guint64)finished * BAR_WIDTH ? '#' : '-';
  fprintf (stderr, "\r[%s] %u/%u", bar, finished, count);
}

static TaskState
await_task (Batch *batch, guint index)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&batch->lock);

  while (batch->states[index] == TASK_WAITING)
    {
      if (batch->has_bar)
        draw_bar (batch->finished, batch->count);
      g_cond_wait (&batch->changed, &batch->lock);
    }
  if (batch->has_bar)
    fputs ("\r\033[K", stderr);
  return batch->states[index];
}

static void
print_report (const Invocation *invocation, const DdcReport *report)
{
  if (invocation->json)
    {
      g_autofree char *line = ddc_report_to_json (report);
      puts (line);
    }
  else
    report_print (report, invocation_has (invocation, "verbose"));
}

static void
print_task (const Invocation *invocation, const Task *task, Tally *tally)
{
  const char *path = task->input->path;

  if (task->error != NULL)
    {
      int status = print_error (invocation, path, task->kept, task->error);
      if (tally->errors++ == 0)
        tally->first_error = status;
    }
  else if (task->report != NULL)
    {
      print_report (invocation, task->report);
      tally->verdicts[ddc_status_verdict (task->report->status)]++;
    }
  else if (task->outcome != NULL)
    {
      gboolean wrote = task->outcome->files->len > 0;

      if (!wrote && !invocation->json)
        print_line (0, _ ("Done before: %s"), path);
      print_outcome (invocation, path, task->outcome);
      (*(wrote ? &tally->written : &tally->unchanged))++;
      /* The only part that can be left undone here is a time stamp. */
      if (task->outcome->failures->len > 0 && tally->errors++ == 0)
        tally->first_error = EX_UNAVAILABLE;
    }
  else
    tally->passed_over++;
  fflush (stdout);
}

static void
print_summary (const Tally *tally, guint count)
{
  const struct
  {
    const char *label;
    guint number;
  } parts[] = {
    { ddc_verdict_name (DDC_VERDICT_PASSED), tally->verdicts[DDC_VERDICT_PASSED] },
    { ddc_verdict_name (DDC_VERDICT_FAILED), tally->verdicts[DDC_VERDICT_FAILED] },
    { ddc_verdict_name (DDC_VERDICT_INDETERMINATE), tally->verdicts[DDC_VERDICT_INDETERMINATE] },
    { _ ("saved"), tally->written },
    { _ ("done before"), tally->unchanged },
    { _ ("with errors"), tally->errors },
    { _ ("not signed files"), tally->passed_over },
    { _ ("not tried"), tally->not_tried },
  };
  g_autoptr (GString) text = g_string_new (NULL);

  for (gsize i = 0; i < G_N_ELEMENTS (parts); i++)
    if (parts[i].number > 0)
      g_string_append_printf (text, "; %s: %u", parts[i].label, parts[i].number);
  print_aside (0, "%s: %u%s.", _ ("Files"), count, text->str);
}

static void
task_clear (Task *task)
{
  g_clear_pointer (&task->outcome, ddc_outcome_free);
  g_clear_pointer (&task->report, ddc_report_free);
  g_clear_pointer (&task->kept, g_free);
  g_clear_error (&task->error);
}

/* Prints and counts each result unless TALLY is NULL. */
static void
run_all (const Invocation *invocation, const GPtrArray *inputs, TaskFunc work, gpointer data,
         Tally *tally)
{
  g_autofree Task *tasks = g_new0 (Task, inputs->len);
  g_autofree TaskState *states = g_new0 (TaskState, inputs->len);
  Batch batch = { invocation, work, data, tasks, inputs->len, .states = states };
  /* Not a GThreadPool, whose threads may still be ending while OpenSSL cleans up at exit. */
  g_autoptr (GPtrArray) workers = g_ptr_array_new ();

  batch.has_bar =
    inputs->len > 1 && isatty (STDERR_FILENO) && g_strcmp0 (g_getenv ("TERM"), "dumb") != 0;
  g_mutex_init (&batch.lock);
  g_cond_init (&batch.changed);
  for (guint i = 0; i < inputs->len; i++)
    tasks[i] = (Task){ inputs->pdata[i], i };
  while (workers->len < MIN (invocation->jobs, inputs->len))
    g_ptr_array_add (workers, g_thread_new ("worker", run_worker, &batch));
  for (guint i = 0; i < inputs->len; i++)
    {
      TaskState state = await_task (&batch, i);

      if (tally != NULL && state == TASK_NOT_TRIED)
        tally->not_tried++;
      else if (tally != NULL)
        print_task (invocation, &tasks[i], tally);
      task_clear (&tasks[i]);
    }
  for (guint i = 0; i < workers->len; i++)
    g_thread_join (workers->pdata[i]);
  g_cond_clear (&batch.changed);
  g_mutex_clear (&batch.lock);
}

int
batch_run (const Invocation *invocation, const GPtrArray *inputs, TaskFunc work, gpointer data)
{
  Tally tally = { 0 };

  run_all (invocation, inputs, work, data, &tally);
  if (tally.passed_over == inputs->len)
    {
      g_autoptr (GError) error = g_error_new_literal (
        DDC_ERROR, DDC_ERROR_INPUT, _ ("There is no card or signature in this folder."));
      return print_error (invocation, invocation->operands[0], NULL, error);
    }
  if (inputs_are_batch (invocation))
    print_summary (&tally, inputs->len);

  if (tally.verdicts[DDC_VERDICT_FAILED] > 0)
    return DDC_VERDICT_FAILED;
  if (tally.errors > 0)
    return tally.first_error;
  if (tally.not_tried > 0)
    return EX_TEMPFAIL;
  return tally.verdicts[DDC_VERDICT_INDETERMINATE] > 0 ? DDC_VERDICT_INDETERMINATE : EX_OK;
}

void
batch_run_quietly (const Invocation *invocation, const GPtrArray *inputs, TaskFunc work,
                   gpointer data)
{
  run_all (invocation, inputs, work, data, NULL);
}

DdcDocument *
task_open_signed (Task *task)
{
  const Input *input = task->input;
  g_autoptr (DdcDocument) file = ddc_document_open_in_place (input->path, &task->error);

  if (file != NULL && input->from_folder && !input_is_named_as_signed (input->path)
      && !ddc_document_is_signed (file, NULL))
    return NULL;
  return g_steal_pointer (&file);
}
