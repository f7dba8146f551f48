/* The status of one certificate of a chain (STB 34.101.80, 8.2.2.1, and 8.2.2.2 steps 2 and 3). */
#include "validate/run.h"

/* Each candidate costs a signature check. */
#define ANCHOR_ISSUER_LIMIT 16

DdcTime
ddc_fresh_until (const DdcPolicy *policy, const DdcStatement *statement)
{
  gboolean is_ocsp = statement->proof->kind == DDC_PROOF_OCSP;
  DdcTime interval = is_ocsp ? policy->ocsp_freshness : policy->crl_freshness;
  if (interval == DDC_UNSET && statement->next_update != DDC_TIME_NONE)
    return statement->next_update;
  if (interval == DDC_UNSET)
    interval = policy->fallback_freshness;
  return interval == DDC_UNSET ? DDC_TIME_NONE : statement->this_update + interval;
}

DdcTime
ddc_grace_end (const DdcPolicy *policy, DdcTime signing, gboolean is_stamped)
{
  if (signing != DDC_TIME_NONE && policy->grace_period > 0)
    return signing + policy->grace_period;
  return is_stamped && policy->age_at_stamp != DDC_UNSET ? signing - policy->age_at_stamp
                                                         : DDC_TIME_NONE;
}

/* A CA may forget a certificate once it has expired, so silence after that proves nothing. */
static gboolean
still_remembers (const DdcStatement *statement, const DdcCertificate *certificate)
{
  DdcTime expiry = ddc_certificate_not_after (certificate);
  return statement->status == DDC_CERT_REVOKED || statement->this_update <= expiry
         || (statement->archive_cutoff != DDC_TIME_NONE && statement->archive_cutoff <= expiry);
}

gboolean
ddc_statement_serves (const DdcPolicy *policy, const DdcStatement *statement,
                      const DdcCertificate *certificate, DdcTime moment)
{
  return statement->status != DDC_CERT_UNKNOWN && still_remembers (statement, certificate)
         && !(policy->needs_delta && statement->lacks_delta)
         && moment <= ddc_fresh_until (policy, statement);
}

static DdcCertificate *
anchor_of (const DdcPath *path)
{
  return path->certificates->pdata[path->certificates->len - 1];
}

/* RFC 5280, 6.3.3 f: a separate CRL signer must lead to the same anchor. */
static gboolean
is_authorised (DdcRun *run, const DdcStatement *statement, const DdcPath *path)
{
  for (guint i = 0; i < statement->proofs->len; i++)
    {
      const DdcProof *proof = statement->proofs->pdata[i];
      if (proof->role != DDC_SIGNER_OTHER)
        continue;

      const GPtrArray *paths = ddc_run_paths (run, proof->signer);
      gboolean found = FALSE;
      for (guint j = 0; j < paths->len && !found; j++)
        {
          const DdcPath *own = paths->pdata[j];
          found =
            own->status == DDC_PATH_OK && ddc_certificate_equal (anchor_of (own), anchor_of (path));
        }
      if (!found)
        return FALSE;
    }
  return TRUE;
}

static gboolean
could_sign (DdcRun *run, const DdcProof *proof, DdcTime time)
{
  DdcUse use = { .certificate = proof->signer,
                 .purpose = DDC_PURPOSE_PROOF,
                 .time = time,
                 .not_earlier = DDC_TIME_NONE,
                 .algorithms = ddc_no_retirement };
  ddc_limit_by_signer (&use.algorithms, run->policy, proof->signer, proof->algorithm);

  g_auto (DdcJudgement) judgement = { 0 };
  ddc_chain_free (ddc_validate_use (run, &use, ddc_find_poe (run, proof->bytes), &judgement));
  return judgement.status == DDC_STATUS_OK;
}

/* 8.2.2.4 step 2a: each proof must have existed while its signer and algorithm were reliable. Where
 * a service is judged by its own dates, a lapsed key could date a proof back and have it speak for
 * today, so the key must also have been valid at the time spoken for. */
static gboolean
is_reliable (DdcRun *run, const DdcUse *use, const DdcStatement *statement)
{
  for (guint i = 0; i < statement->proofs->len; i++)
    {
      const DdcProof *proof = statement->proofs->pdata[i];
      /* Responders may vouch for one another in a circle. */
      if (use->purpose == DDC_PURPOSE_PROOF)
        {
          if (proof->role != DDC_SIGNER_ISSUER)
            return FALSE;
          continue;
        }

      DdcTime spoken_for = MAX (proof->this_update, use->time - DDC_CARD_OCSP_WINDOW);
      if (!could_sign (run, proof, proof->produced_at)
          || (run->policy->judges_services_when_used && spoken_for > proof->produced_at
              && !could_sign (run, proof, spoken_for)))
        return FALSE;
    }
  return TRUE;
}

/* RFC 6960, 2.2: "on hold since 1970" means never issued. */
static gboolean
is_hold (const DdcStatement *statement)
{
  return statement->reason == DDC_REASON_CERTIFICATE_HOLD && statement->revoked_at != 0;
}

/* Whether the release in LATER, and not the hold in ENTRY, speaks for the time USED. A signer asks
 * for the status just after the stamp, so a release seen by then is in time. */
static gboolean
is_timely (const DdcPolicy *policy, const DdcStatement *entry, const DdcStatement *later,
           DdcTime used)
{
  return later->this_update <= used
         || (entry->this_update < used
             && (later->this_update <= used + DDC_CARD_OCSP_WINDOW
                 || ddc_fresh_until (policy, entry) < used));
}

/* Whether a later word ends what ENTRY says. */
static gboolean
is_lifted (DdcRun *run, const DdcUse *use, const DdcStatement *entry, const GPtrArray *statements)
{
  for (guint i = 0; i < statements->len; i++)
    {
      const DdcStatement *later = statements->pdata[i];
      if (later->status != DDC_CERT_GOOD)
        continue;
      gboolean removed = later->delta != NULL && later->delta->status == DDC_CERT_REMOVED_FROM_CRL
                         && later->this_update >= entry->this_update;
      gboolean released = is_hold (entry) && later->this_update > entry->this_update;
      if ((released || (removed && (is_hold (entry) || entry->reason == DDC_REASON_NONE)))
          && is_timely (run->policy, entry, later, use->time) && is_reliable (run, use, later))
        return TRUE;
    }
  return FALSE;
}

/* RFC 3161, 4: after these, what the key signed earlier stays good. */
static gboolean
leaves_key_secret (DdcReason reason)
{
  return reason == DDC_REASON_UNSPECIFIED || reason == DDC_REASON_AFFILIATION_CHANGED
         || reason == DDC_REASON_SUPERSEDED || reason == DDC_REASON_CESSATION_OF_OPERATION;
}

/* Any authentic word of revocation counts, however old, and by the date of revocation. */
static void
examine_revocations (DdcRun *run, const DdcUse *use, DdcChain *chain, guint index,
                     const GPtrArray *statements)
{
  const DdcPolicy *policy = run->policy;
  for (guint i = 0; i < statements->len; i++)
    {
      const DdcStatement *entry = statements->pdata[i];
      if (entry->status != DDC_CERT_REVOKED || is_lifted (run, use, entry, statements))
        continue;

      DdcTime date = entry->revoked_at != DDC_TIME_NONE ? entry->revoked_at : 0;
      DdcLimit limit = { index == 0 ? DDC_LIMIT_REVOKED : DDC_LIMIT_CA_REVOKED, date - 1,
                         chain->path->certificates->pdata[index], date, .statement = entry };
      if (is_hold (entry) && !policy->hold_is_revocation)
        limit.kind = DDC_LIMIT_SUSPENDED;
      ddc_chain_add_limit (chain, use, limit,
                           use->purpose != DDC_PURPOSE_DOCUMENT && policy->judges_services_when_used
                             && leaves_key_secret (entry->reason));
      if (index == 0 && (chain->statement == NULL || date <= use->time))
        chain->statement = entry;
    }
}

static gboolean
is_held (const DdcEvidence *held, const DdcStatement *statement)
{
  for (guint i = 0; i < statement->proofs->len; i++)
    if (!ddc_evidence_holds (held, ((DdcProof *)statement->proofs->pdata[i])->bytes))
      return FALSE;
  return TRUE;
}

/* How far STATEMENT vouches for the certificate of LIMIT. */
static DdcLimit
weigh (DdcRun *run, const DdcUse *use, const DdcStatement *statement, DdcLimit limit)
{
  const DdcPolicy *policy = run->policy;
  gboolean is_signer = use->purpose == DDC_PURPOSE_DOCUMENT
                       && ddc_certificate_equal (limit.certificate, use->certificate);
  gboolean card_rule = is_signer && policy->card_rule;
  DdcTime grace_end =
    is_signer ? ddc_grace_end (policy, use->time, use->stamp != NULL) : DDC_TIME_NONE;
  limit.statement = statement;
  limit.event = statement->this_update;

  if (statement->status == DDC_CERT_UNKNOWN)
    limit.kind = DDC_LIMIT_UNKNOWN;
  else if (statement->lacks_delta && (policy->needs_delta || card_rule))
    limit.kind = DDC_LIMIT_NO_DELTA;
  else if (card_rule ? statement->status != DDC_CERT_GOOD || use->stamp == NULL
                         || !ddc_statement_fits_card (statement, use->stamp->time)
                     : !ddc_statement_serves (policy, statement, limit.certificate, use->time))
    limit.kind = DDC_LIMIT_STALE;
  else if (card_rule && !is_held (use->carried, statement))
    limit.kind = DDC_LIMIT_NOT_CARRIED;
  else if (statement->this_update < grace_end)
    {
      limit.kind = DDC_LIMIT_GRACE;
      limit.event = grace_end;
    }
  else if (!is_reliable (run, use, statement))
    limit.kind = DDC_LIMIT_UNPROVEN_PROOF;
  else
    {
      limit.kind = DDC_LIMIT_STALE;
      limit.until = card_rule ? DDC_FOREVER : ddc_fresh_until (policy, statement);
      if (is_signer && policy->grace_period > 0)
        limit.until = MIN (limit.until, statement->this_update - policy->grace_period);
    }
  return limit;
}

/* A CRL cannot tell a serial that was never issued, so it does not outweigh "unknown". */
static const DdcStatement *
standing_unknown (DdcRun *run, const DdcUse *use, const GPtrArray *statements)
{
  const DdcStatement *unknown = NULL;
  for (guint i = statements->len; i-- > 0;)
    if (((const DdcStatement *)statements->pdata[i])->status == DDC_CERT_UNKNOWN)
      unknown = statements->pdata[i];
  for (guint i = 0; i < statements->len && unknown != NULL; i++)
    {
      const DdcStatement *statement = statements->pdata[i];
      if (statement->proof->kind == DDC_PROOF_OCSP && statement->status != DDC_CERT_UNKNOWN
          && is_reliable (run, use, statement))
        return NULL;
    }
  return unknown;
}

static void
examine_proofs (DdcRun *run, const DdcUse *use, DdcChain *chain, guint index,
                const GPtrArray *statements, const GPtrArray *rejections)
{
  const DdcLimit none = { DDC_LIMIT_NO_PROOF, DDC_TIME_NONE,
                          chain->path->certificates->pdata[index],
                          .detail = rejections != NULL && rejections->len > 0 ? rejections->pdata[0]
                                                                              : NULL };
  const DdcStatement *unknown = index == 0 ? standing_unknown (run, use, statements) : NULL;
  DdcLimit best = unknown != NULL ? weigh (run, use, unknown, none) : none;
  for (guint i = 0; i < statements->len && unknown == NULL && best.until != DDC_FOREVER; i++)
    {
      DdcLimit limit = weigh (run, use, statements->pdata[i], none);
      if (limit.until > best.until || (best.until == DDC_TIME_NONE && limit.kind < best.kind))
        best = limit;
    }

  /* A time-stamp service's status is needed for the moment of the stamp: otherwise no signature
   * could be verified offline a day after it was made. */
  ddc_chain_add_limit (chain, use, best, use->purpose == DDC_PURPOSE_STAMP);
  if (index == 0 && (chain->statement == NULL || chain->statement->revoked_at > use->time))
    chain->statement = best.statement != NULL ? best.statement : chain->statement;
}

/* An anchor needs no proof, except that a card must have one for its signer, whoever that is. */
static gboolean
needs_proof (const DdcPolicy *policy, const DdcUse *use, const DdcPath *path, guint index)
{
  if (use->unsigned_yet || use->purpose == DDC_PURPOSE_PROOF)
    return FALSE;
  if (use->purpose == DDC_PURPOSE_DOCUMENT && index == 0 && policy->card_rule)
    return TRUE;
  if (index + 1 == path->certificates->len)
    return FALSE;
  if (use->purpose == DDC_PURPOSE_STAMP)
    return policy->needs_tsa_status && (index == 0 || policy->needs_ca_status);
  return index == 0 ? policy->needs_signer_status : policy->needs_ca_status;
}

/* Trust in a certificate that is not a root does not outlast its issuer's word of revocation. */
static DdcCertificate *
find_issuer (DdcRun *run, const DdcPath *path, guint index)
{
  DdcCertificate *certificate = path->certificates->pdata[index];
  if (index + 1 < path->certificates->len)
    return ddc_certificate_ref (path->certificates->pdata[index + 1]);
  if (ddc_certificate_is_self_issued (certificate))
    return NULL;

  g_autoptr (GPtrArray) named =
    ddc_certificates_named (run->trust, run->pool, ddc_certificate_issuer_key (certificate));
  for (guint i = 0; i < MIN (named->len, ANCHOR_ISSUER_LIMIT); i++)
    if (ddc_certificate_check_issuer (certificate, named->pdata[i], NULL))
      return ddc_certificate_ref (named->pdata[i]);
  return NULL;
}

void
ddc_examine_status (DdcRun *run, const DdcUse *use, DdcChain *chain, guint index)
{
  g_autoptr (DdcCertificate) issuer = find_issuer (run, chain->path, index);
  const DdcStatements *found =
    issuer != NULL ? ddc_run_statements (run, chain->path->certificates->pdata[index], issuer)
                   : NULL;
  g_autoptr (GPtrArray) statements = g_ptr_array_new ();
  for (guint i = 0; found != NULL && i < found->statements->len; i++)
    if (is_authorised (run, found->statements->pdata[i], chain->path))
      g_ptr_array_add (statements, found->statements->pdata[i]);

  examine_revocations (run, use, chain, index, statements);
  if (needs_proof (run->policy, use, chain->path, index))
    examine_proofs (run, use, chain, index, statements, found != NULL ? found->rejections : NULL);
}

gboolean
ddc_holds_signer_status (DdcRun *run, const DdcUse *use, const DdcChain *chain,
                         const DdcEvidence *held)
{
  const GPtrArray *certificates = chain->path->certificates;
  if (certificates->len == 1)
    return TRUE;
  const GPtrArray *statements =
    ddc_run_statements (run, certificates->pdata[0], certificates->pdata[1])->statements;
  for (guint i = 0; i < statements->len; i++)
    {
      const DdcStatement *each = statements->pdata[i];
      if (is_held (held, each) && is_authorised (run, each, chain->path)
          && (ddc_statement_serves (run->policy, each, use->certificate, use->time)
              || (run->policy->card_rule && use->stamp != NULL
                  && ddc_statement_fits_card (each, use->stamp->time))))
        return TRUE;
    }
  return FALSE;
}
