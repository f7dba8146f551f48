/* Putting a DdcReport together. */
#pragma once

#include "ddcard-report.h"

/* A report that does not pass until a signature or a stamp that passes is added. */
DdcReport *ddc_report_new (const char *file, DdcKind kind, const char *policy, DdcTime time);
void ddc_report_set_document (DdcReport *report, const char *name, guint64 size);
/* Each takes over its argument, and makes the report's status the worst so far. A seal cannot
 * make a report pass. */
void ddc_report_add_signature (DdcReport *report, DdcSignatureReport *signature);
void ddc_report_add_stamp (DdcReport *report, DdcStampReport *stamp);
void ddc_report_add_seal (DdcReport *report, DdcSignatureReport *seal);
/* A fault of the file itself. ADVICE may be NULL. */
void ddc_report_add_fault (DdcReport *report, DdcStatus status, const char *reason,
                           const char *advice);
void ddc_report_add_warning (DdcReport *report, const char *warning);

/* Empty, and not passing. */
DdcSignatureReport *ddc_signature_report_new (DdcFormat format);
/* For something that should be a signature and cannot be read as one: FORMAT_FAILURE. */
DdcSignatureReport *ddc_signature_report_new_unreadable (DdcFormat format, const char *reason);
void ddc_signature_report_set_file_name (DdcSignatureReport *report, const char *name);
void ddc_signature_report_free (DdcSignatureReport *report);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcSignatureReport, ddc_signature_report_free)
/* Unless it passed, DDC_ERROR_FAILED or DDC_ERROR_INDETERMINATE with its reason and advice. */
gboolean ddc_signature_report_require_passed (const DdcSignatureReport *report, GError **error);

DdcStampReport *ddc_stamp_report_new (DdcStampKind kind);
void ddc_stamp_report_free (DdcStampReport *report);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcStampReport, ddc_stamp_report_free)

DdcAttributeReport *ddc_attribute_report_new (const char *name, const char *value,
                                              gboolean is_signed);
void ddc_attribute_report_free (DdcAttributeReport *report);

/* Whether the verdict of A is worse than that of B: FAILED, then INDETERMINATE, then PASSED. */
gboolean ddc_status_is_worse (DdcStatus a, DdcStatus b);
/* Sets the error that goes with STATUS and returns FALSE. ADVICE may be NULL. */
gboolean ddc_fail_with_status (GError **error, DdcStatus status, const char *reason,
                               const char *advice);
