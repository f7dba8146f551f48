#include "card/work.h"

#include "base/error.h"
#include "base/i18n.h"
#include "base/time.h"
#include "ddcard-verify.h"

DdcWork
ddc_work_begin (DdcContext *context, DdcOptions *options, GCancellable *cancellable)
{
  return (DdcWork){ ddc_context_ref (context),
                    options != NULL ? ddc_options_ref (options) : ddc_options_new (), cancellable,
                    g_ptr_array_new_with_free_func (g_free) };
}

void
ddc_work_clear (DdcWork *work)
{
  g_clear_pointer (&work->warnings, g_ptr_array_unref);
  g_clear_pointer (&work->options, ddc_options_unref);
  g_clear_pointer (&work->context, ddc_context_unref);
}

const char *
ddc_step_describe (DdcStep step)
{
  static const char *const words[] = {
    [DDC_STEP_READING] = N_ ("Reading the document"),
    [DDC_STEP_SIGNING] = N_ ("Signing"),
    [DDC_STEP_STAMPING] = N_ ("Getting a time stamp"),
    [DDC_STEP_PROVING_STATUS] = N_ ("Checking the certificate's status"),
    [DDC_STEP_VERIFYING] = N_ ("Verifying"),
    [DDC_STEP_DRAWING] = N_ ("Drawing the pages"),
    [DDC_STEP_SAVING] = N_ ("Saving"),
  };
  return _ (words[step]);
}

char *
ddc_time_describe (DdcTime time)
{
  return ddc_time_format_local (time);
}

gboolean
ddc_work_step (const DdcWork *work, DdcStep step, GError **error)
{
  if (work->options->progress != NULL)
    work->options->progress (step, work->options->progress_data);
  return ddc_check_not_cancelled (work->cancellable, error);
}

void
ddc_work_warn (const DdcWork *work, const char *format, ...)
{
  va_list arguments;
  va_start (arguments, format);
  g_autofree char *sentence = g_strdup_vprintf (format, arguments);
  va_end (arguments);

  if (!g_ptr_array_find_with_equal_func (work->warnings, sentence, g_str_equal, NULL))
    g_ptr_array_add (work->warnings, g_steal_pointer (&sentence));
}

DdcWriteFlags
ddc_work_write_flags (const DdcWork *work)
{
  return ddc_options_flag (work->options, DDC_OPTION_REPLACE) ? DDC_WRITE_REPLACE : DDC_WRITE_NEW;
}

DdcOutcome *
ddc_work_outcome (const DdcWork *work, const char *path, DdcReport *report)
{
  DdcOutcome *outcome = g_new0 (DdcOutcome, 1);
  outcome->files = g_ptr_array_new_with_free_func (g_free);
  outcome->warnings = g_ptr_array_new_with_free_func (g_free);
  outcome->failures = g_ptr_array_new_with_free_func (g_free);
  outcome->report = report;
  for (guint i = 0; i < work->warnings->len; i++)
    g_ptr_array_add (outcome->warnings, g_strdup (work->warnings->pdata[i]));
  if (path != NULL)
    g_ptr_array_add (outcome->files, g_strdup (path));
  if (path != NULL && report != NULL)
    {
      g_free (report->file);
      report->file = g_utf8_make_valid (path, -1);
    }
  return outcome;
}

void
ddc_outcome_free (DdcOutcome *outcome)
{
  if (outcome == NULL)
    return;
  g_ptr_array_unref (outcome->files);
  g_ptr_array_unref (outcome->warnings);
  g_ptr_array_unref (outcome->failures);
  g_clear_pointer (&outcome->report, ddc_report_free);
  g_free (outcome);
}
