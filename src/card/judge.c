#include "card/judge.h"

#include "base/bytes.h"
#include "base/error.h"
#include "base/i18n.h"
#include "base/time.h"
#include "validate/report.h"

#define EVIDENCE_SUFFIX ".evidence"

DdcJudge *
ddc_judge_new (const DdcWork *work, const char *policy, gboolean online, GError **error)
{
  const DdcOptions *options = work->options;
  const char *chosen = options->texts[DDC_OPTION_POLICY];
  const char *time = options->texts[DDC_OPTION_VALIDATION_TIME];
  DdcValidation validation = { .time = time != NULL ? ddc_time_parse (time) : 0,
                               .cancellable = work->cancellable };

  if ((validation.trust = ddc_context_trust (work->context, error)) == NULL
      || (validation.policy = ddc_context_policy (work->context, chosen ? chosen : policy, error))
           == NULL
      || (online && (validation.services = ddc_context_services (work->context, error)) == NULL))
    return NULL;

  DdcJudge *judge = g_new0 (DdcJudge, 1);
  judge->work = work;
  judge->evidence = ddc_evidence_new ();
  ddc_evidence_merge (judge->evidence, options->evidence);
  validation.evidence = judge->evidence;
  judge->extension = (DdcExtension){
    .validation = validation,
    .tsas =
      options->stamp_services->len > 0 ? (const char *const *)options->stamp_services->pdata : NULL,
    .digest = ddc_digest_by_name (options->texts[DDC_OPTION_STAMP_DIGEST]),
    .restamp = ddc_options_flag (options, DDC_OPTION_RESTAMP),
    .progress = options->progress,
    .progress_data = options->progress_data,
    .referenced = ddc_evidence_new (),
    .warnings = work->warnings,
  };
  return judge;
}

DdcJudge *
ddc_judge_new_for_card (const DdcWork *work, GError **error)
{
  g_autoptr (DdcJudge) judge = ddc_judge_new (work, DDC_CARD_POLICY, TRUE, error);
  if (judge == NULL)
    return NULL;

  const DdcPolicy *policy = judge->extension.validation.policy;
  if (policy->profile == DDC_PROFILE_CARD && policy->card_rule)
    return g_steal_pointer (&judge);
  ddc_fail (error, DDC_ERROR_USAGE, "%s",
            _ ("Cards and the level \"card\" take the policy kz-card, or a copy of it. For another "
               "policy, choose a format and a level."));
  return NULL;
}

DdcJudge *
ddc_judge_new_for_signatures (const DdcWork *work, const DdcDocument *file,
                              const GPtrArray *signatures, gboolean online, GError **error)
{
  DdcTrust *trust = ddc_context_trust (work->context, error);
  if (trust == NULL)
    return NULL;

  const char *policy = ddc_policy_default_name (signatures, trust, work->options->evidence);
  g_autoptr (DdcJudge) judge = ddc_judge_new (work, policy, online, error);
  g_autofree char *beside =
    file != NULL && file->path != NULL ? g_strconcat (file->path, EVIDENCE_SUFFIX, NULL) : NULL;
  if (judge != NULL && beside != NULL && g_file_test (beside, G_FILE_TEST_IS_DIR)
      && !ddc_evidence_add_path (judge->evidence, beside, error))
    return NULL;
  return g_steal_pointer (&judge);
}

void
ddc_judge_free (DdcJudge *judge)
{
  if (judge == NULL)
    return;
  ddc_evidence_unref (judge->extension.referenced);
  ddc_evidence_unref (judge->evidence);
  g_free (judge);
}

DdcValidation
ddc_judge_offline (const DdcJudge *judge)
{
  DdcValidation validation = judge->extension.validation;
  validation.time = ddc_validation_time (&validation);
  validation.services = NULL;
  return validation;
}

DdcReport *
ddc_judge_report (const DdcValidation *validation, const DdcDocument *file, DdcKind kind,
                  const DdcDocument *original)
{
  const char *name = file == NULL ? "" : file->path != NULL ? file->path : file->name;
  DdcReport *report =
    ddc_report_new (name, kind, validation->policy->name, ddc_validation_time (validation));
  if (original != NULL)
    ddc_report_set_document (report, original->name, ddc_document_size (original));
  return report;
}

DdcReport *
ddc_judge_signatures (const DdcValidation *validation, const DdcDocument *file, DdcKind kind,
                      const DdcDocument *original, const GPtrArray *signatures)
{
  DdcReport *report = ddc_judge_report (validation, file, kind, original);
  for (guint i = 0; i < signatures->len; i++)
    ddc_report_add_signature (report, ddc_validate_signature (validation, signatures->pdata[i]));
  return report;
}

static gboolean
save_object (const char *folder, GBytes *object, const char *extension, GError **error)
{
  g_autofree char *sha256 = g_compute_checksum_for_bytes (G_CHECKSUM_SHA256, object);
  g_autofree char *path = g_strdup_printf ("%s/%.16s.%s", folder, sha256, extension);
  if (g_mkdir_with_parents (folder, 0777) != 0)
    return ddc_fail_writing (error, folder);
  return g_file_test (path, G_FILE_TEST_EXISTS)
         || ddc_file_write (path, object, DDC_WRITE_NEW, error);
}

static gboolean
save_evidence (const DdcEvidence *evidence, const char *folder, GError **error)
{
  const GPtrArray *certificates = ddc_evidence_certificates (evidence);
  const GPtrArray *crls = ddc_evidence_crls (evidence);
  const GPtrArray *answers = ddc_evidence_ocsps (evidence);
  gboolean saved = TRUE;

  for (guint i = 0; saved && i < certificates->len; i++)
    saved = save_object (folder, ddc_certificate_der (certificates->pdata[i]), "cer", error);
  for (guint i = 0; saved && i < crls->len; i++)
    saved = save_object (folder, ddc_crl_der (crls->pdata[i]), "crl", error);
  for (guint i = 0; saved && i < answers->len; i++)
    saved = save_object (folder, ddc_ocsp_response (answers->pdata[i]), "ocsp", error);
  return saved;
}

gboolean
ddc_judge_conclude (const DdcJudge *judge, const char *path, GError **error)
{
  DdcServices *services = judge->extension.validation.services;
  g_autofree char *clock = services != NULL ? ddc_services_clock_warning (services) : NULL;
  if (clock != NULL)
    ddc_work_warn (judge->work, "%s", clock);

  const DdcEvidence *referenced = judge->extension.referenced;
  if (ddc_evidence_certificates (referenced)->len + ddc_evidence_crls (referenced)->len
        + ddc_evidence_ocsps (referenced)->len
      == 0)
    return TRUE;

  g_autofree char *folder = g_strconcat (path, EVIDENCE_SUFFIX, NULL);
  g_autofree char *shown = ddc_text_printable (folder);
  ddc_work_warn (judge->work,
                 _ ("The signature only refers to its evidence, which is saved in %s. Keep that "
                    "folder with it."),
                 shown);
  return save_evidence (referenced, folder, error);
}
