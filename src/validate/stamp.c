/* Validating a time stamp (STB 34.101.80, 8.2.2.3; order 580, item 9). */
#include "validate/run.h"

#include "base/i18n.h"
#include "crypto/digest.h"

void
ddc_stamp_result_free (DdcStampResult *result)
{
  if (result == NULL)
    return;
  ddc_judgement_clear (&result->judgement);
  ddc_chain_free (result->chain);
  g_free (result);
}

/* Step 4 */
static gboolean
check_imprint (const DdcStamp *stamp, DdcJudgement *judgement)
{
  const DdcReference *imprint = stamp->token->imprint;
  if (imprint->digest == NULL)
    {
      ddc_judge (judgement, DDC_STATUS_CRYPTO_CONSTRAINTS_FAILURE, NULL,
                 _ ("The algorithm %s is not supported, so the signature cannot be checked."),
                 imprint->algorithm);
      return FALSE;
    }

  gboolean compared = FALSE;
  for (guint i = 0; i < stamp->messages->len; i++)
    {
      g_autoptr (GBytes) digest =
        ddc_digest_content (imprint->digest, stamp->messages->pdata[i], NULL);
      if (digest != NULL && g_bytes_equal (digest, imprint->value))
        return TRUE;
      compared = compared || digest != NULL;
    }
  if (compared)
    ddc_judge (judgement, DDC_STATUS_HASH_FAILURE, NULL, "%s",
               _ ("The time stamp was issued for other data."));
  else if (stamp->fault == NULL)
    ddc_judge (judgement, DDC_STATUS_SIGNED_DATA_NOT_FOUND, _ ("Name it with --document."), "%s",
               _ ("The stamped document is needed to check this time stamp."));
  return FALSE;
}

/* Step 3 */
static void
check_constraints (const DdcPolicy *policy, const DdcTimestamp *token, DdcJudgement *judgement)
{
  if (policy->stamps_need_ess_v2 && !token->has_ess_v2)
    ddc_judge (judgement, DDC_STATUS_SIG_CONSTRAINTS_FAILURE, NULL, "%s",
               _ ("The time stamp lacks ESSCertIDv2, which the policy requires."));
  if (policy->stamp_policies[0] != NULL
      && !g_strv_contains ((const char *const *)policy->stamp_policies, token->policy))
    ddc_judge (judgement, DDC_STATUS_SIG_CONSTRAINTS_FAILURE, NULL,
               _ ("The time stamp was issued under %s, which the policy does not accept."),
               token->policy);
}

DdcStampResult *
ddc_validate_stamp (DdcRun *run, DdcStamp *stamp)
{
  DdcStampResult *result = g_new0 (DdcStampResult, 1);
  DdcJudgement *judgement = &result->judgement;
  const DdcTimestamp *token = stamp->token;
  result->stamp = stamp;
  if (token == NULL)
    {
      ddc_judge (judgement, DDC_STATUS_FORMAT_FAILURE, NULL, "%s", stamp->fault);
      return result;
    }

  const DdcBasicResult *basic = ddc_run_check_token (run, token);
  result->authority = basic->certificate;
  ddc_judge (judgement, basic->status, NULL, "%s", basic->reason);
  result->intact = check_imprint (stamp, judgement) && basic->intact;
  if (stamp->fault != NULL)
    ddc_judge (judgement, DDC_STATUS_FORMAT_FAILURE, NULL, "%s", stamp->fault);
  check_constraints (run->policy, token, judgement);
  if (judgement->status != DDC_STATUS_OK)
    return result;

  /* Steps 1 and 2, and 8.2.5 step 4c. The imprint's hash must be trusted as long as the token's
   * own algorithms: a second preimage would move the stamp to other data. */
  DdcUse use = { .certificate = basic->certificate,
                 .purpose = DDC_PURPOSE_STAMP,
                 .time = token->time,
                 .not_earlier = token->time,
                 .algorithms = ddc_no_retirement };
  ddc_limit_by_signature (&use.algorithms, run->policy, token->signature, &basic->verifier);
  ddc_limit_by_digest (&use.algorithms, run->policy, token->imprint->digest);
  result->chain = ddc_validate_use (run, &use, ddc_find_poe (run, token->cms->bytes), judgement);
  return result;
}
