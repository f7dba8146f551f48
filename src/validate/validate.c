/* The validator's entry points, and its results as reports. */
#include "validate/run.h"

#include "base/bytes.h"
#include "base/i18n.h"

static void
set_text (char **field, const char *text)
{
  g_free (*field);
  *field = g_strdup (text != NULL ? text : "");
}

static void
add_sentences (GPtrArray *to, const GPtrArray *from)
{
  for (guint i = 0; i < from->len; i++)
    if (!g_ptr_array_find_with_equal_func (to, from->pdata[i], g_str_equal, NULL))
      g_ptr_array_add (to, g_strdup (from->pdata[i]));
}

static DdcStampReport *
report_stamp (const DdcStampResult *result)
{
  DdcStampReport *report = ddc_stamp_report_new (result->stamp->kind);
  report->status = result->judgement.status;
  report->intact = result->intact;
  set_text (&report->reason, result->judgement.reason);
  if (result->authority != NULL)
    report->authority = ddc_certificate_info_new (result->authority);

  const DdcTimestamp *token = result->stamp->token;
  if (token == NULL)
    return report;
  g_autoptr (GBytes) serial = ddc_der_body (&token->serial);
  g_autofree char *hex = ddc_bytes_to_hex (serial);
  set_text (&report->serial, g_str_has_prefix (hex, "00") && hex[2] != '\0' ? hex + 2 : hex);
  set_text (&report->policy, token->policy);
  report->time = token->time;
  report->accuracy = token->accuracy;
  return report;
}

static DdcProofReport *
report_proof (const DdcProof *proof)
{
  if (proof == NULL)
    return NULL;
  DdcProofReport *report = g_new0 (DdcProofReport, 1);
  report->kind = proof->kind;
  report->status = proof->status;
  report->this_update = proof->this_update;
  report->next_update = proof->next_update;
  report->signer = ddc_certificate_info_new (proof->signer);
  return report;
}

static void
warn_if_test (GPtrArray *warnings, DdcAnchorKind kind)
{
  const char *warning = _ ("It rests on a test authority and has no legal force.");
  if (kind == DDC_ANCHOR_TEST
      && !g_ptr_array_find_with_equal_func (warnings, warning, g_str_equal, NULL))
    g_ptr_array_add (warnings, g_strdup (warning));
}

static void
report_chain (DdcSignatureReport *report, const DdcSignatureResult *result)
{
  const DdcPath *path = result->chain->path;
  report->anchor_kind = path->anchor_kind;
  if (path->anchor_kind != DDC_ANCHOR_NONE)
    {
      report->anchor =
        ddc_certificate_info_new (path->certificates->pdata[path->certificates->len - 1]);
      if (result->proving != NULL)
        report->anchor_kind = MAX (path->anchor_kind, result->proving->chain->path->anchor_kind);
    }
  warn_if_test (report->warnings, report->anchor_kind);

  const DdcStatement *statement = result->chain->statement;
  if (statement == NULL)
    return;
  report->revocation = g_new0 (DdcRevocationReport, 1);
  report->revocation->status = statement->status;
  report->revocation->revoked_at = statement->revoked_at;
  report->revocation->proof = report_proof (statement->proof);
  report->revocation->delta = report_proof (statement->delta);
}

static DdcSignatureReport *
report_signature (const DdcSignatureResult *result)
{
  const DdcSignature *signature = result->signature;
  DdcSignatureReport *report = ddc_signature_report_new (signature->format);
  report->level = signature->level;
  report->status = result->judgement.status;
  report->intact = result->basic->intact;
  report->changed = signature->changed || result->basic->status == DDC_STATUS_HASH_FAILURE;
  report->claimed_time = signature->claimed_time;
  set_text (&report->reason, result->judgement.reason);
  set_text (&report->advice, result->judgement.advice);
  set_text (&report->covers, signature->covers);
  if (result->basic->certificate != NULL)
    report->signer = ddc_certificate_info_new (result->basic->certificate);
  if (result->chain != NULL)
    report_chain (report, result);

  for (guint i = 0; i < result->stamps->len; i++)
    {
      DdcStampReport *stamp = report_stamp (result->stamps->pdata[i]);
      g_ptr_array_add (report->timestamps, stamp);
      if (result->stamps->pdata[i] == result->proving)
        {
          report->proving_stamp = stamp;
          report->time = stamp->time;
        }
    }
  for (guint i = 0; i < signature->attributes->len; i++)
    {
      const DdcAttributeReport *each = signature->attributes->pdata[i];
      g_ptr_array_add (report->attributes,
                       ddc_attribute_report_new (each->name, each->value, each->is_signed));
    }
  for (guint i = 0; i < result->countersignatures->len; i++)
    g_ptr_array_add (report->countersignatures,
                     report_signature (result->countersignatures->pdata[i]));
  add_sentences (report->warnings, signature->warnings);
  add_sentences (report->warnings, result->warnings);
  return report;
}

/* When the longest-lived of the stamps that keep the signature provable loses its chain. */
static DdcTime
stamps_last_until (const DdcSignatureResult *result)
{
  DdcTime best = DDC_TIME_NONE;
  for (guint i = 0; i < result->stamps->len; i++)
    {
      const DdcStampResult *each = result->stamps->pdata[i];
      if (each->judgement.status != DDC_STATUS_OK || each->stamp->kind == DDC_STAMP_CONTENT)
        continue;
      const GPtrArray *certificates = each->chain->path->certificates;
      DdcTime last = DDC_FOREVER;
      for (guint j = 0; j < certificates->len; j++)
        last = MIN (last, ddc_certificate_not_after (certificates->pdata[j]));
      best = MAX (best, last);
    }
  return best == DDC_TIME_NONE ? DDC_FOREVER : best;
}

/* Judges the signature again just after each moment at which something lapses, until it no longer
 * passes. A policy that judges services when they were used lets it pass for ever, so there the
 * date is the one by which an archive should renew its stamps. */
static DdcTime
find_valid_until (DdcRun *run, const DdcSignatureResult *present)
{
  DdcTime last = run->policy->judges_services_when_used ? stamps_last_until (present) : DDC_FOREVER;
  while (run->stable_until < last)
    {
      DdcTime lapse = MAX (run->stable_until, run->now);
      ddc_run_restart (run, lapse + 1);
      g_autoptr (DdcSignatureResult) later = ddc_process_signature (run, present->signature);
      if (later->judgement.status != DDC_STATUS_OK)
        return lapse;
    }
  return last == DDC_FOREVER ? DDC_TIME_NONE : last;
}

/* "Could not check" is part of the explanation whenever more evidence might have helped. */
static void
explain_failures (char **reason, DdcStatus status, const GPtrArray *failures)
{
  if (failures->len == 0
      || (status != DDC_STATUS_TRY_LATER && status != DDC_STATUS_NO_CERTIFICATE_CHAIN_FOUND))
    return;
  g_autofree char *own = *reason;
  const char *failure = failures->pdata[0];
  *reason =
    g_str_has_prefix (failure, own) ? g_strdup (failure) : g_strjoin (" ", own, failure, NULL);
}

DdcSignatureReport *
ddc_validate_signature (const DdcValidation *validation, const DdcSignature *signature)
{
  g_autoptr (DdcEvidence) pool = ddc_signature_all_evidence (signature);
  if (validation->evidence != NULL)
    ddc_evidence_merge (pool, validation->evidence);
  g_autoptr (GPtrArray) failures = g_ptr_array_new_with_free_func (g_free);
  if (validation->services != NULL)
    ddc_fetch_for_signature (validation, signature, pool, failures);

  g_autoptr (DdcRun) run = ddc_run_new (validation, pool);
  g_autoptr (DdcSignatureResult) result = ddc_process_signature (run, signature);
  DdcSignatureReport *report = report_signature (result);
  explain_failures (&report->reason, report->status, failures);
  if (report->status == DDC_STATUS_TRY_LATER && failures->len > 0 && !validation->policy->card_rule)
    {
      g_free (report->advice);
      report->advice =
        g_strdup (_ ("Try again later, or supply an OCSP answer or a CRL with --evidence."));
    }
  if (report->status != DDC_STATUS_OK)
    return report;

  add_sentences (report->warnings, failures);
  report->valid_until = find_valid_until (run, result);
  return report;
}

DdcStampReport *
ddc_validate_lone_stamp (const DdcValidation *validation, const DdcStamp *stamp,
                         GPtrArray *warnings)
{
  g_autoptr (DdcEvidence) pool = ddc_evidence_new ();
  g_autoptr (GPtrArray) failures = g_ptr_array_new_with_free_func (g_free);
  if (validation->evidence != NULL)
    ddc_evidence_merge (pool, validation->evidence);
  if (stamp->token != NULL)
    ddc_evidence_merge (pool, stamp->token->evidence);
  if (stamp->token != NULL && validation->services != NULL)
    ddc_fetch_for_token (validation, stamp->token, pool, failures);

  DdcStamp shallow = *stamp;
  g_autoptr (DdcRun) run = ddc_run_new (validation, pool);
  g_autoptr (DdcStampResult) result = ddc_validate_stamp (run, &shallow);
  DdcStampReport *report = report_stamp (result);
  explain_failures (&report->reason, report->status, failures);
  if (warnings != NULL && result->chain != NULL)
    warn_if_test (warnings, result->chain->path->anchor_kind);

  const char *advice = result->judgement.advice;
  if (advice != NULL && *advice != '\0')
    {
      g_autofree char *own = report->reason;
      report->reason = g_strjoin (" ", own, advice, NULL);
    }
  return report;
}

gboolean
ddc_validate_signer (const DdcValidation *validation, DdcCertificate *certificate,
                     GPtrArray **chain, DdcAnchorKind *anchor_kind, GError **error)
{
  g_autoptr (DdcEvidence) pool = ddc_evidence_new ();
  g_autoptr (GPtrArray) failures = g_ptr_array_new_with_free_func (g_free);
  g_autoptr (GError) cause = NULL;
  if (validation->evidence != NULL)
    ddc_evidence_merge (pool, validation->evidence);
  if (validation->services != NULL
      && !ddc_services_fetch_issuers (validation->services, pool, certificate,
                                      validation->cancellable, &cause))
    g_ptr_array_add (failures, g_strdup (cause->message));

  g_autoptr (DdcRun) run = ddc_run_new (validation, pool);
  DdcUse use = { .certificate = certificate,
                 .purpose = DDC_PURPOSE_DOCUMENT,
                 .time = run->now,
                 .not_earlier = run->now,
                 .unsigned_yet = TRUE,
                 .algorithms = ddc_no_retirement };
  g_auto (DdcJudgement) judgement = { 0 };
  g_autoptr (DdcChain) best = ddc_validate_use (run, &use, run->now, &judgement);
  if (chain != NULL)
    *chain = g_ptr_array_ref (best->path->certificates);
  if (anchor_kind != NULL)
    *anchor_kind = best->path->anchor_kind;

  explain_failures (&judgement.reason, judgement.status, failures);
  return judgement.status == DDC_STATUS_OK
         || ddc_fail_with_status (error, judgement.status, judgement.reason, judgement.advice);
}
