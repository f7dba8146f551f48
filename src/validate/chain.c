/* Validating a certificate, now and in the past (STB 34.101.80, 8.2.2.2, 8.2.2.4, 8.2.2.5 and
 * 8.2.2.7). Each candidate path is examined once for all that limits it, so that a proof of
 * existence which overcomes one limit cannot hide another. */
#include "validate/run.h"

void
ddc_chain_free (DdcChain *chain)
{
  if (chain == NULL)
    return;
  ddc_judgement_clear (&chain->fault);
  g_array_unref (chain->limits);
  g_free (chain);
}

void
ddc_chain_add_limit (DdcChain *chain, const DdcUse *use, DdcLimit limit, gboolean settled)
{
  if (settled)
    limit.until = use->time <= limit.until ? DDC_FOREVER : DDC_TIME_NONE;
  if (limit.until != DDC_FOREVER)
    g_array_append_val (chain->limits, limit);
}

static DdcStatus
path_status (DdcPathStatus status)
{
  switch (status)
    {
    case DDC_PATH_OK:
      return DDC_STATUS_OK;
    case DDC_PATH_UNKNOWN_ROOT:
    case DDC_PATH_NO_ISSUER:
      return DDC_STATUS_NO_CERTIFICATE_CHAIN_FOUND;
    default:
      return DDC_STATUS_CERTIFICATE_CHAIN_GENERAL_FAILURE;
    }
}

static void
examine_period (const DdcRun *run, const DdcUse *use, DdcChain *chain, guint index)
{
  DdcCertificate *certificate = chain->path->certificates->pdata[index];
  DdcTime first = ddc_certificate_not_before (certificate);
  DdcTime last = ddc_certificate_not_after (certificate);
  gboolean when_used = run->policy->judges_services_when_used;

  /* A CA's certificate may have been issued anew since, and a CA may date a CRL back. */
  gboolean is_authority = index > 0 || ddc_certificate_is_ca (certificate);
  gboolean may_be_newer =
    use->purpose == DDC_PURPOSE_PROOF ? is_authority : index > 0 && !when_used;
  /* Order 580, item 8.3: accuracy does not stretch a stamp forward into the period. */
  DdcTime used =
    use->stamp != NULL && run->policy->stamp_is_signing_time ? use->stamp->time : use->time;
  if (first > (may_be_newer ? MAX (used, run->now) : used))
    ddc_chain_add_limit (
      chain, use, (DdcLimit){ DDC_LIMIT_NOT_YET_VALID, DDC_TIME_NONE, certificate, first }, FALSE);

  /* 8.2.2.5 step 2 */
  for (guint i = 0; i < index; i++)
    if (first > ddc_certificate_not_after (chain->path->certificates->pdata[i]))
      ddc_chain_add_limit (
        chain, use, (DdcLimit){ DDC_LIMIT_DISJOINT, DDC_TIME_NONE, certificate, first }, FALSE);

  ddc_chain_add_limit (chain, use, (DdcLimit){ DDC_LIMIT_EXPIRED, last, certificate, last },
                       use->purpose != DDC_PURPOSE_DOCUMENT && when_used);
}

static DdcChain *
examine (DdcRun *run, const DdcUse *use, const DdcPath *path)
{
  DdcChain *chain = g_new0 (DdcChain, 1);
  chain->path = path;
  chain->limits = g_array_new (FALSE, FALSE, sizeof (DdcLimit));
  ddc_judge (&chain->fault, path_status (path->status), path->advice, "%s", path->reason);
  if (path->status != DDC_PATH_OK)
    return chain;
  if (use->purpose == DDC_PURPOSE_DOCUMENT)
    ddc_check_certificate_constraints (run->policy, use->certificate, &chain->fault);

  const GPtrArray *certificates = path->certificates;
  DdcLimit algorithms = use->algorithms;
  for (guint i = 0; i < certificates->len; i++)
    {
      examine_period (run, use, chain, i);
      ddc_examine_status (run, use, chain, i);
      if (i + 1 < certificates->len)
        ddc_limit_by_signer (&algorithms, run->policy, certificates->pdata[i + 1],
                             ddc_certificate_signature_algorithm (certificates->pdata[i]));
    }
  ddc_chain_add_limit (chain, use, algorithms, FALSE);
  return chain;
}

/* The most serious limit that TIME is past, or NULL. */
static const DdcLimit *
limit_passed (const DdcChain *chain, DdcTime time)
{
  const DdcLimit *worst = NULL;
  for (guint i = 0; i < chain->limits->len; i++)
    {
      const DdcLimit *limit = &g_array_index (chain->limits, DdcLimit, i);
      if (time > limit->until && (worst == NULL || limit->kind < worst->kind))
        worst = limit;
    }
  return worst;
}

/* 8.2.2.2: the position of a chain that is valid at TIME, or -1. */
static int
validate_certificate (const GPtrArray *chains, DdcTime time)
{
  for (guint i = 0; i < chains->len; i++)
    {
      const DdcChain *chain = chains->pdata[i];
      if (chain->fault.status == DDC_STATUS_OK && limit_passed (chain, time) == NULL)
        return (int)i;
    }
  return -1;
}

/* 8.2.2.4: control-time slides back from START past each revocation, expiry, retired algorithm and
 * stale proof. DDC_TIME_NONE stands for NO_POE. */
static DdcTime
slide_time (const DdcChain *chain, DdcTime start)
{
  DdcTime control_time = start;
  for (guint i = 0; i < chain->limits->len; i++)
    control_time = MIN (control_time, g_array_index (chain->limits, DdcLimit, i).until);
  return control_time;
}

/* 8.2.2.5: the position of the chain that was valid most recently, or else of the most suitable. */
static guint
validate_certificate_in_past (const GPtrArray *chains, DdcTime start, DdcTime *control_time)
{
  guint best = 0;
  *control_time = DDC_TIME_NONE;
  for (guint i = 0; i < chains->len; i++)
    {
      const DdcChain *chain = chains->pdata[i];
      if (chain->fault.status == DDC_STATUS_OK && slide_time (chain, start) > *control_time)
        {
          best = i;
          *control_time = slide_time (chain, start);
        }
    }
  return best;
}

/* 8.2.2.7: the signature holds if it existed by control-time. */
static guint
validate_signature_in_past (const DdcRun *run, const DdcUse *use, const GPtrArray *chains,
                            DdcTime poe, DdcJudgement *judgement)
{
  DdcTime control_time = DDC_TIME_NONE;
  guint best = validate_certificate_in_past (chains, MAX (run->now, poe), &control_time);
  if (poe <= control_time)
    return best;

  const DdcChain *chain = chains->pdata[best];
  const DdcLimit *limit = limit_passed (chain, poe);
  ddc_judge (judgement, chain->fault.status, chain->fault.advice, "%s", chain->fault.reason);
  if (limit != NULL)
    ddc_limit_judge (limit, run->policy, use, judgement);
  return best;
}

DdcChain *
ddc_validate_use (DdcRun *run, const DdcUse *use, DdcTime poe, DdcJudgement *judgement)
{
  const GPtrArray *paths = ddc_run_paths (run, use->certificate);
  g_autoptr (GPtrArray) chains = g_ptr_array_new_with_free_func ((GDestroyNotify)ddc_chain_free);
  for (guint i = 0; i < paths->len; i++)
    g_ptr_array_add (chains, examine (run, use, paths->pdata[i]));

  /* A validation time before the time of use must not make an expired key look good. */
  poe = MAX (poe, use->time);
  int valid = validate_certificate (chains, MAX (run->now, poe));
  guint best =
    valid >= 0 ? (guint)valid : validate_signature_in_past (run, use, chains, poe, judgement);

  DdcChain *chain = g_ptr_array_steal_index (chains, best);
  if (valid >= 0)
    run->stable_until = MIN (run->stable_until, slide_time (chain, DDC_FOREVER));
  return chain;
}
