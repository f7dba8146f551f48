/* Validating a signature (STB 34.101.80, 8.2.3 to 8.2.5). The three processes nest, and each adds
 * nothing for a signature that lacks its attributes, so every signature goes through all. */
#include "validate/run.h"

#include "base/i18n.h"

void
ddc_signature_result_free (DdcSignatureResult *result)
{
  if (result == NULL)
    return;
  ddc_judgement_clear (&result->judgement);
  ddc_chain_free (result->chain);
  g_ptr_array_unref (result->stamps);
  g_ptr_array_unref (result->countersignatures);
  g_ptr_array_unref (result->warnings);
  g_free (result);
}

static gboolean
has_passed (const DdcStampResult *stamp)
{
  return stamp != NULL && stamp->judgement.status == DDC_STATUS_OK;
}

/* 8.2.5 steps 1 and 4, with 8.2.4 step 3. A stamp that passes may rescue an older one, so the
 * newest go first, and the rest are tried again until nothing more is proven. */
static void
process_archive (DdcRun *run, DdcSignatureResult *result)
{
  const GPtrArray *stamps = result->signature->stamps;
  g_ptr_array_set_size (result->stamps, (int)stamps->len);
  for (gboolean proved_more = TRUE; proved_more;)
    {
      proved_more = FALSE;
      for (guint i = stamps->len; i-- > 0;)
        {
          if (has_passed (result->stamps->pdata[i]))
            continue;
          ddc_stamp_result_free (result->stamps->pdata[i]);
          result->stamps->pdata[i] = ddc_validate_stamp (run, stamps->pdata[i]);
          if (has_passed (result->stamps->pdata[i]))
            {
              ddc_extract_poe (run, stamps->pdata[i]);
              proved_more = TRUE;
            }
        }
    }
}

static gboolean
covers_value (DdcStampKind kind)
{
  return kind != DDC_STAMP_CONTENT && kind != DDC_STAMP_REFERENCES;
}

static gboolean
dates_signature (DdcStampKind kind)
{
  return kind == DDC_STAMP_SIGNATURE || kind == DDC_STAMP_DOCUMENT;
}

/* What the stamps that passed say of the moment of signing (8.2.4 steps 1 and 3c, 8.2.5 steps 3 and
 * 6). The signer's own word proves nothing, so best-signature-time starts from now. */
static DdcUse
find_signing_time (DdcRun *run, DdcSignatureResult *result)
{
  const DdcEvidence *values = result->signature->revocation_values;
  DdcUse use = { .certificate = result->basic->certificate,
                 .purpose = DDC_PURPOSE_DOCUMENT,
                 .time = run->now,
                 .not_earlier = DDC_TIME_NONE,
                 .carried = values != NULL ? values : result->signature->evidence,
                 .algorithms = ddc_no_retirement };
  if (result->signature->basic->value != NULL)
    use.time = ddc_find_poe (run, result->signature->basic->value);

  for (guint i = 0; i < result->stamps->len; i++)
    {
      const DdcStampResult *each = result->stamps->pdata[i];
      const DdcTimestamp *token = each->stamp->token;
      if (!has_passed (each))
        continue;
      if (each->stamp->kind == DDC_STAMP_CONTENT)
        use.not_earlier = MAX (use.not_earlier, token->time - token->accuracy);
      if (covers_value (each->stamp->kind)
          && (use.stamp == NULL || ddc_token_latest (token) < ddc_token_latest (use.stamp)))
        {
          use.stamp = token;
          result->proving = each;
        }
    }

  DdcTime latest = use.stamp != NULL ? ddc_token_latest (use.stamp) : DDC_FOREVER;
  use.time = MIN (use.time, latest);
  if (use.stamp != NULL && run->policy->stamp_is_signing_time)
    {
      use.time = latest;
      use.not_earlier = MAX (use.not_earlier, use.stamp->time - use.stamp->accuracy);
    }
  /* A content stamp shows that the signature is newer than an earlier validation time. */
  use.time = MAX (use.time, MIN (use.not_earlier, latest));
  return use;
}

/* 8.2.4 step 3b and 8.2.5 step 4d: the policy says whether a bad stamp is dropped or is fatal. */
static void
check_stamps_hold (const DdcPolicy *policy, DdcSignatureResult *result)
{
  gboolean dated = FALSE;
  for (guint i = 0; i < result->stamps->len; i++)
    {
      const DdcStampResult *each = result->stamps->pdata[i];
      dated = dated || (has_passed (each) && dates_signature (each->stamp->kind));
    }

  for (guint i = 0; i < result->stamps->len; i++)
    {
      const DdcStampResult *each = result->stamps->pdata[i];
      const DdcJudgement *own = &each->judgement;
      if (has_passed (each))
        continue;
      gboolean is_broken = ddc_status_verdict (own->status) == DDC_VERDICT_FAILED;
      gboolean is_fatal = dates_signature (each->stamp->kind)
                            ? policy->stamps_must_hold || (policy->needs_stamp && !dated)
                            : policy->stamps_must_hold && is_broken;
      if (is_fatal)
        ddc_judge (&result->judgement, own->status, own->advice,
                   _ ("The time stamp does not pass. %s"), own->reason);
      else
        g_ptr_array_add (result->warnings,
                         g_strdup_printf (_ ("A time stamp was set aside. %s"), own->reason));
    }

  if (policy->needs_stamp && !dated)
    ddc_judge (&result->judgement, DDC_STATUS_SIG_CONSTRAINTS_FAILURE,
               _ ("Add one with \"ddcard card\" or \"ddcard extend\"."), "%s",
               _ ("The signature has no time stamp, so the moment of signing is not proven."));
}

/* RFC 3161, 2.4.2: accuracy may hide the order, unless one service promises ordering. */
static gboolean
is_out_of_order (const DdcStampResult *first, const DdcStampResult *second)
{
  const DdcTimestamp *a = first->stamp->token;
  const DdcTimestamp *b = second->stamp->token;
  if (a->ordering && b->ordering && ddc_certificate_equal (first->authority, second->authority))
    return b->time < a->time;
  return b->time + b->accuracy < a->time - a->accuracy;
}

/* 8.2.4 step 4d */
static void
check_stamp_order (DdcSignatureResult *result)
{
  for (guint i = 0; i < result->stamps->len; i++)
    for (guint j = 0; j < result->stamps->len; j++)
      {
        const DdcStampResult *first = result->stamps->pdata[i];
        const DdcStampResult *second = result->stamps->pdata[j];
        if (!has_passed (first) || !has_passed (second) || !is_out_of_order (first, second))
          continue;
        if ((first->stamp->kind == DDC_STAMP_CONTENT && covers_value (second->stamp->kind))
            || ddc_stamp_covers (second->stamp, first->stamp->token->cms->bytes))
          ddc_judge (&result->judgement, DDC_STATUS_TIMESTAMP_ORDER_FAILURE, NULL, "%s",
                     _ ("The time stamps contradict each other: one is dated before another that "
                        "it covers."));
      }
}

/* 8.2.4 step 5 */
static void
check_stamp_delay (const DdcPolicy *policy, const DdcUse *use, DdcSignatureResult *result)
{
  DdcTime claimed = result->signature->claimed_time;
  if (use->stamp == NULL || policy->stamp_delay == DDC_UNSET)
    return;
  if (claimed == DDC_TIME_NONE || claimed + policy->stamp_delay <= use->time)
    ddc_judge (&result->judgement, DDC_STATUS_SIG_CONSTRAINTS_FAILURE, NULL, "%s",
               _ ("The time stamp did not follow the stated signing time as soon as the policy "
                  "requires."));
}

/* The structure shows only that something like a stamp or a proof is there. */
static DdcRank
proven_rank (DdcRun *run, const DdcUse *use, const DdcSignatureResult *result)
{
  guint dating = 0;
  gboolean archived = FALSE;
  for (guint i = 0; i < result->stamps->len; i++)
    {
      const DdcStampResult *each = result->stamps->pdata[i];
      dating += has_passed (each) && dates_signature (each->stamp->kind) ? 1 : 0;
      archived = archived || (has_passed (each) && each->stamp->kind == DDC_STAMP_ARCHIVE);
    }
  if (!archived && dating == 0)
    return DDC_RANK_BASIC;
  if (result->chain == NULL
      || !ddc_holds_signer_status (run, use, result->chain, result->signature->evidence))
    return DDC_RANK_TIME;
  return archived || (dating > 1 && result->signature->format == DDC_FORMAT_PADES)
           ? DDC_RANK_ARCHIVE
           : DDC_RANK_LONG_TERM;
}

static const char *
advise_basic (DdcStatus status)
{
  if (status == DDC_STATUS_SIGNED_DATA_NOT_FOUND)
    return _ ("Name it with --document.");
  if (status == DDC_STATUS_NO_SIGNING_CERTIFICATE_FOUND)
    return _ ("Supply the signer's certificate with --evidence.");
  return NULL;
}

static void
check_references (const DdcRun *run, DdcSignatureResult *result)
{
  const DdcSignature *signature = result->signature;
  DdcReferenceCheck check = signature->reference_checks[run->policy->profile];
  if (check == NULL || result->basic->certificate == NULL)
    return;
  g_autofree char *misfit =
    check (signature->references, result->basic->certificate, run->trust, run->pool);
  if (misfit != NULL)
    ddc_judge (&result->judgement, DDC_STATUS_FORMAT_FAILURE, NULL, "%s", misfit);
}

/* 8.2.3 steps 1, 2, 3 and 5: all of the B-B process that does not depend on time. */
static void
process_basic (DdcRun *run, DdcSignatureResult *result)
{
  const DdcSignature *signature = result->signature;
  const DdcBasicResult *basic = result->basic = ddc_run_check_signature (run, signature->basic);
  ddc_check_format (run->policy, signature, &result->judgement);
  ddc_judge (&result->judgement, basic->status, advise_basic (basic->status), "%s", basic->reason);
  check_references (run, result);
  ddc_check_signature_policy (run->policy, signature, &result->judgement, result->warnings);
}

/* 8.2.3 steps 4, 6 and 7 at best-signature-time: 8.2.4 steps 3 to 7, and 8.2.5 steps 5 and 7. */
static void
process_with_time (DdcRun *run, DdcSignatureResult *result)
{
  const DdcSignature *signature = result->signature;
  DdcUse use = find_signing_time (run, result);
  g_auto (DdcJudgement) signer = { 0 };
  if (use.certificate != NULL)
    {
      ddc_limit_by_document (&use.algorithms, run, signature->basic, &result->basic->verifier);
      result->chain = ddc_validate_use (run, &use, use.time, &signer);
    }

  /* A missing chain explains a failed stamp, and a failed stamp explains a lapsed certificate. */
  if (result->chain != NULL && result->chain->fault.status != DDC_STATUS_OK)
    ddc_judge (&result->judgement, signer.status, signer.advice, "%s", signer.reason);
  check_stamps_hold (run->policy, result);
  ddc_judge (&result->judgement, signer.status, signer.advice, "%s", signer.reason);

  check_stamp_order (result);
  check_stamp_delay (run->policy, &use, result);
  ddc_check_attributes (run->policy, signature, use.time, proven_rank (run, &use, result),
                        &result->judgement);
  if (use.stamp != NULL && use.stamp->time > run->now + G_TIME_SPAN_HOUR)
    g_ptr_array_add (result->warnings,
                     g_strdup (_ ("The time stamp is later than the time of validation. Check this "
                                  "computer's clock.")));
}

static DdcSignatureResult *process (DdcRun *run, const DdcSignature *signature,
                                    gboolean is_counter);

/* 8.2.3 step 7a */
static void
process_countersignatures (DdcRun *run, DdcSignatureResult *result)
{
  const GPtrArray *countersignatures = result->signature->countersignatures;
  for (guint i = 0; i < countersignatures->len; i++)
    {
      DdcSignatureResult *counter = process (run, countersignatures->pdata[i], TRUE);
      g_ptr_array_add (result->countersignatures, counter);
      if (counter->judgement.status == DDC_STATUS_OK)
        continue;

      g_autofree char *reason =
        g_strdup_printf (_ ("A countersignature does not pass. %s"), counter->judgement.reason);
      if (run->policy->countersignatures_must_pass)
        ddc_judge (&result->judgement, DDC_STATUS_SIG_CONSTRAINTS_FAILURE,
                   counter->judgement.advice, "%s", reason);
      else
        g_ptr_array_add (result->warnings, g_steal_pointer (&reason));
    }
}

/* Whether the attribute NAME holds a stamp or a countersignature, and none such has passed. */
static gboolean
holds_nothing_valid (const DdcSignatureResult *result, const char *name)
{
  static const char *const stamp_names[] = {
    [DDC_STAMP_CONTENT] = "content-time-stamp",
    [DDC_STAMP_SIGNATURE] = "signature-time-stamp",
    [DDC_STAMP_REFERENCES] = "references-time-stamp",
    [DDC_STAMP_SIGNATURE_AND_REFERENCES] = "signature-and-references-time-stamp",
    [DDC_STAMP_ARCHIVE] = "archive-time-stamp",
  };
  gboolean lacking = g_ascii_strcasecmp (name, "countersignature") == 0;
  for (guint i = 0; i < result->countersignatures->len && lacking; i++)
    lacking = ((const DdcSignatureResult *)result->countersignatures->pdata[i])->judgement.status
              != DDC_STATUS_OK;

  for (DdcStampKind kind = 0; kind < G_N_ELEMENTS (stamp_names); kind++)
    if (g_ascii_strcasecmp (name, stamp_names[kind]) == 0)
      {
        lacking = TRUE;
        for (guint i = 0; i < result->stamps->len && lacking; i++)
          {
            const DdcStampResult *each = result->stamps->pdata[i];
            lacking = each->stamp->kind != kind || !has_passed (each);
          }
      }
  return lacking;
}

/* 8.2.3 step 7a: anyone can add an unsigned attribute, so its presence alone meets no demand. */
static void
check_required (const DdcPolicy *policy, DdcSignatureResult *result, gboolean is_counter)
{
  for (char **name = policy->attributes; *name != NULL; name++)
    {
      g_autofree char *shown = ddc_text_printable (*name);
      if (is_counter && g_ascii_strcasecmp (*name, "countersignature") == 0)
        continue;
      if (!ddc_signature_has_attribute (result->signature, *name))
        ddc_judge (&result->judgement, DDC_STATUS_SIG_CONSTRAINTS_FAILURE, NULL,
                   _ ("The attribute %s, which the policy requires, is missing."), shown);
      else if (holds_nothing_valid (result, *name))
        ddc_judge (&result->judgement, DDC_STATUS_SIG_CONSTRAINTS_FAILURE, NULL,
                   _ ("The attribute %s, which the policy requires, does not pass."), shown);
    }
}

static DdcSignatureResult *
process (DdcRun *run, const DdcSignature *signature, gboolean is_counter)
{
  DdcSignatureResult *result = g_new0 (DdcSignatureResult, 1);
  result->signature = signature;
  result->stamps = g_ptr_array_new_with_free_func ((GDestroyNotify)ddc_stamp_result_free);
  result->countersignatures =
    g_ptr_array_new_with_free_func ((GDestroyNotify)ddc_signature_result_free);
  result->warnings = g_ptr_array_new_with_free_func (g_free);

  process_basic (run, result);
  process_archive (run, result);
  process_with_time (run, result);
  process_countersignatures (run, result);
  check_required (run->policy, result, is_counter);
  return result;
}

DdcSignatureResult *
ddc_process_signature (DdcRun *run, const DdcSignature *signature)
{
  return process (run, signature, FALSE);
}
