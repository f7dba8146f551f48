#include "validate/report.h"

#include "base/error.h"
#include "base/i18n.h"
#include "pki/certificate.h"

static void
set_text (char **field, const char *text)
{
  char *copy = g_strdup (text != NULL ? text : "");
  g_free (*field);
  *field = copy;
}

gboolean
ddc_status_is_worse (DdcStatus a, DdcStatus b)
{
  static const int severity[] = {
    [DDC_VERDICT_PASSED] = 0,
    [DDC_VERDICT_INDETERMINATE] = 1,
    [DDC_VERDICT_FAILED] = 2,
  };
  return severity[ddc_status_verdict (a)] > severity[ddc_status_verdict (b)];
}

gboolean
ddc_fail_with_status (GError **error, DdcStatus status, const char *reason, const char *advice)
{
  gboolean failed = ddc_status_verdict (status) == DDC_VERDICT_FAILED;
  gboolean has_advice = advice != NULL && *advice != '\0';
  return ddc_fail (error, failed ? DDC_ERROR_FAILED : DDC_ERROR_INDETERMINATE, "%s%s%s", reason,
                   has_advice ? " " : "", has_advice ? advice : "");
}

DdcAttributeReport *
ddc_attribute_report_new (const char *name, const char *value, gboolean is_signed)
{
  DdcAttributeReport *report = g_new0 (DdcAttributeReport, 1);
  set_text (&report->name, name);
  set_text (&report->value, value);
  report->is_signed = is_signed;
  return report;
}

void
ddc_attribute_report_free (DdcAttributeReport *report)
{
  g_free (report->name);
  g_free (report->value);
  g_free (report);
}

DdcStampReport *
ddc_stamp_report_new (DdcStampKind kind)
{
  DdcStampReport *report = g_new0 (DdcStampReport, 1);
  report->kind = kind;
  report->status = DDC_STATUS_GENERIC;
  report->time = DDC_TIME_NONE;
  report->reason = g_strdup ("");
  report->policy = g_strdup ("");
  report->serial = g_strdup ("");
  return report;
}

void
ddc_stamp_report_free (DdcStampReport *report)
{
  if (report == NULL)
    return;
  g_free (report->reason);
  g_free (report->policy);
  g_free (report->serial);
  ddc_certificate_info_free (report->authority);
  g_free (report);
}

DdcSignatureReport *
ddc_signature_report_new (DdcFormat format)
{
  DdcSignatureReport *report = g_new0 (DdcSignatureReport, 1);
  report->format = format;
  report->status = DDC_STATUS_GENERIC;
  report->reason = g_strdup ("");
  report->advice = g_strdup ("");
  report->file_name = g_strdup ("");
  report->covers = g_strdup ("");
  report->time = report->claimed_time = report->valid_until = DDC_TIME_NONE;
  report->timestamps = g_ptr_array_new_with_free_func ((GDestroyNotify)ddc_stamp_report_free);
  report->attributes = g_ptr_array_new_with_free_func ((GDestroyNotify)ddc_attribute_report_free);
  report->countersignatures =
    g_ptr_array_new_with_free_func ((GDestroyNotify)ddc_signature_report_free);
  report->warnings = g_ptr_array_new_with_free_func (g_free);
  return report;
}

DdcSignatureReport *
ddc_signature_report_new_unreadable (DdcFormat format, const char *reason)
{
  DdcSignatureReport *report = ddc_signature_report_new (format);
  report->status = DDC_STATUS_FORMAT_FAILURE;
  set_text (&report->reason, reason);
  return report;
}

void
ddc_signature_report_set_file_name (DdcSignatureReport *report, const char *name)
{
  set_text (&report->file_name, name);
}

static void
proof_report_free (DdcProofReport *report)
{
  if (report != NULL)
    ddc_certificate_info_free (report->signer);
  g_free (report);
}

void
ddc_signature_report_free (DdcSignatureReport *report)
{
  if (report == NULL)
    return;
  g_free (report->reason);
  g_free (report->advice);
  g_free (report->file_name);
  g_free (report->covers);
  ddc_certificate_info_free (report->signer);
  ddc_certificate_info_free (report->anchor);
  if (report->revocation != NULL)
    {
      proof_report_free (report->revocation->proof);
      proof_report_free (report->revocation->delta);
      g_free (report->revocation);
    }
  g_ptr_array_unref (report->timestamps);
  g_ptr_array_unref (report->attributes);
  g_ptr_array_unref (report->countersignatures);
  g_ptr_array_unref (report->warnings);
  g_free (report);
}

gboolean
ddc_signature_report_require_passed (const DdcSignatureReport *report, GError **error)
{
  return report->status == DDC_STATUS_OK
         || ddc_fail_with_status (error, report->status, report->reason, report->advice);
}

/* Until something is judged, the report says that there was nothing to judge. */
typedef struct
{
  DdcReport public;
  gboolean has_fault;
} Report;

DdcReport *
ddc_report_new (const char *file, DdcKind kind, const char *policy, DdcTime time)
{
  Report *whole = g_new0 (Report, 1);
  DdcReport *report = &whole->public;
  set_text (&report->file, file);
  set_text (&report->policy, policy);
  set_text (&report->reason, _ ("The file holds no signature."));
  set_text (&report->advice, NULL);
  set_text (&report->document_name, NULL);
  report->kind = kind;
  report->validation_time = time;
  report->status = DDC_STATUS_FORMAT_FAILURE;
  report->signatures = g_ptr_array_new_with_free_func ((GDestroyNotify)ddc_signature_report_free);
  report->seals = g_ptr_array_new_with_free_func ((GDestroyNotify)ddc_signature_report_free);
  report->timestamps = g_ptr_array_new_with_free_func ((GDestroyNotify)ddc_stamp_report_free);
  report->warnings = g_ptr_array_new_with_free_func (g_free);
  return report;
}

void
ddc_report_free (DdcReport *report)
{
  if (report == NULL)
    return;
  g_free (report->file);
  g_free (report->policy);
  g_free (report->reason);
  g_free (report->advice);
  g_free (report->document_name);
  g_ptr_array_unref (report->signatures);
  g_ptr_array_unref (report->seals);
  g_ptr_array_unref (report->timestamps);
  g_ptr_array_unref (report->warnings);
  g_free (report);
}

void
ddc_report_set_document (DdcReport *report, const char *name, guint64 size)
{
  report->has_document = TRUE;
  set_text (&report->document_name, name);
  report->document_size = size;
}

static void
take_into_account (DdcReport *report, DdcStatus status, const char *reason, const char *advice)
{
  Report *own = (Report *)report;
  if (own->has_fault && !ddc_status_is_worse (status, report->status))
    return;
  own->has_fault = status != DDC_STATUS_OK;
  report->status = status;
  set_text (&report->reason, reason);
  set_text (&report->advice, advice);
}

void
ddc_report_add_fault (DdcReport *report, DdcStatus status, const char *reason, const char *advice)
{
  if (status != DDC_STATUS_OK)
    take_into_account (report, status, reason, advice);
}

void
ddc_report_add_signature (DdcReport *report, DdcSignatureReport *signature)
{
  g_ptr_array_add (report->signatures, signature);
  take_into_account (report, signature->status, signature->reason, signature->advice);
}

void
ddc_report_add_stamp (DdcReport *report, DdcStampReport *stamp)
{
  g_ptr_array_add (report->timestamps, stamp);
  take_into_account (report, stamp->status, stamp->reason, NULL);
}

void
ddc_report_add_seal (DdcReport *report, DdcSignatureReport *seal)
{
  g_ptr_array_add (report->seals, seal);
  g_autofree char *reason =
    g_strdup_printf (_ ("The seal over the card's pages does not pass. %s"), seal->reason);
  ddc_report_add_fault (report, seal->status, reason, seal->advice);
}

void
ddc_report_add_warning (DdcReport *report, const char *warning)
{
  if (!g_ptr_array_find_with_equal_func (report->warnings, warning, g_str_equal, NULL))
    g_ptr_array_add (report->warnings, g_strdup (warning));
}
