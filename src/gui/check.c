#include "gui/check.h"

Check *
check_new (DdcDocument *file, DdcDocument *given)
{
  Check *check = g_new0 (Check, 1);
  check->file = ddc_document_ref (file);
  check->given = given != NULL ? ddc_document_ref (given) : NULL;
  return check;
}

void
check_free (Check *check)
{
  if (check == NULL)
    return;
  ddc_document_unref (check->file);
  g_clear_pointer (&check->given, ddc_document_unref);
  g_clear_pointer (&check->original, ddc_document_unref);
  g_clear_pointer (&check->report, ddc_report_free);
  g_clear_error (&check->error);
  g_free (check->no_original);
  g_free (check);
}

GPtrArray *
checks_new (void)
{
  return g_ptr_array_new_with_free_func ((GDestroyNotify)check_free);
}

void
check_run (Check *check, gboolean online, Job *job)
{
  gboolean is_detached = ddc_document_is_detached (check->file);
  g_autoptr (GError) absence = NULL;
  check->original =
    is_detached && check->given != NULL
      ? ddc_document_ref (check->given)
      : ddc_document_original (job->context, check->file, job->cancellable, &absence);
  if (absence != NULL)
    check->no_original = g_strdup (absence->message);

  /* A document found beside the file is handed back, so that it is not read a second time. */
  g_autoptr (DdcOptions) options = ddc_options_new ();
  DdcDocument *judged = is_detached ? check->original : check->given;
  if (judged != NULL)
    ddc_options_set_original (options, judged);
  ddc_options_set_flag (options, DDC_OPTION_ONLINE, online);
  ddc_options_set_progress (options, job_report_step, job);
  check->report =
    ddc_verify_file (job->context, check->file, options, job->cancellable, &check->error);
}

DdcVerdict
check_verdict (const Check *check)
{
  return check->report != NULL ? ddc_status_verdict (check->report->status)
                               : DDC_VERDICT_INDETERMINATE;
}

DdcAnchorKind
report_anchor (const DdcReport *report)
{
  DdcAnchorKind weakest = DDC_ANCHOR_NONE;
  for (guint i = 0; i < report->signatures->len; i++)
    {
      const DdcSignatureReport *signature = report->signatures->pdata[i];
      weakest = MAX (weakest, signature->anchor_kind);
    }
  return weakest;
}
