/* Cryptographic constraints, and the words for each limit that a signature runs into. */
#include "validate/run.h"

#include "base/i18n.h"
#include "base/time.h"

const DdcLimit ddc_no_retirement = { .kind = DDC_LIMIT_ALGORITHM, .until = DDC_FOREVER };

static void
tighten (DdcLimit *limit, DdcTime until, const char *title, guint bits)
{
  if (until >= limit->until)
    return;
  limit->until = until;
  limit->event = until == DDC_TIME_NONE ? DDC_TIME_NONE : until + 1;
  limit->detail = title;
  limit->bits = bits;
}

void
ddc_limit_by_digest (DdcLimit *limit, const DdcPolicy *policy, const DdcDigest *digest)
{
  if (digest != NULL)
    tighten (limit, ddc_policy_trusts_until (policy, digest->name, 0), digest->title, 0);
}

void
ddc_limit_by_verifier (DdcLimit *limit, const DdcPolicy *policy, const DdcVerifier *verifier)
{
  ddc_limit_by_digest (limit, policy, verifier->digest);
  if (verifier->family != NULL)
    tighten (limit, ddc_policy_trusts_until (policy, verifier->family->name, verifier->bits),
             verifier->family->title, verifier->bits);
}

void
ddc_limit_by_signature (DdcLimit *limit, const DdcPolicy *policy,
                        const DdcBasicSignature *signature, const DdcVerifier *verifier)
{
  ddc_limit_by_verifier (limit, policy, verifier);
  for (guint i = 0; i < signature->objects->len; i++)
    ddc_limit_by_digest (limit, policy, ((DdcReference *)signature->objects->pdata[i])->digest);
}

void
ddc_limit_by_document (DdcLimit *limit, DdcRun *run, const DdcBasicSignature *signature,
                       const DdcVerifier *verifier)
{
  ddc_limit_by_signature (limit, run->policy, signature, verifier);
  DdcLimit hashes = ddc_no_retirement;
  ddc_limit_by_signature (&hashes, run->policy, signature,
                          &(DdcVerifier){ .digest = verifier->digest });
  if (limit->until == DDC_TIME_NONE || signature->value == NULL
      || ddc_signed_data_existed_by (run, signature, hashes.until))
    return;
  *limit = hashes;
  limit->kind = DDC_LIMIT_DOCUMENT_HASH;
  limit->until = DDC_TIME_NONE;
}

void
ddc_limit_by_signer (DdcLimit *limit, const DdcPolicy *policy, DdcCertificate *signer,
                     const DdcDer *algorithm)
{
  const X509_PUBKEY *key = ddc_certificate_key_info (signer);
  if (key == NULL)
    return;
  g_autoptr (GBytes) identifier = ddc_der_bytes (algorithm);
  DdcVerifier verifier = ddc_verifier (key, identifier, NULL);
  ddc_limit_by_verifier (limit, policy, &verifier);
}

static const char *
advise_older_proof (void)
{
  return _ ("A valid time stamp from before that date would settle it.");
}

static const char *
advise_status (const DdcPolicy *policy, const DdcUse *use)
{
  if (policy->card_rule && use->purpose == DDC_PURPOSE_DOCUMENT)
    return _ (
      "The proof must be inside the signature: ask the sender for a complete card, or build "
      "one with \"ddcard card\".");
  return _ ("Verify with --online, or supply an OCSP answer or a CRL with --evidence.");
}

static void
judge_revoked (const DdcLimit *limit, const DdcUse *use, const char *who, const char *when,
               DdcJudgement *judgement)
{
  const char *why = ddc_reason_describe (limit->statement->reason);
  DdcTime first_use = MAX (use->not_earlier, ddc_certificate_not_before (use->certificate));
  if (limit->event == 0)
    ddc_judge (judgement, DDC_STATUS_REVOKED, NULL,
               _ ("The certification authority says that it never issued the certificate of %s."),
               who);
  else if (limit->event <= first_use)
    ddc_judge (judgement, DDC_STATUS_REVOKED, NULL,
               _ ("The certificate of %s was revoked on %s (%s), before signing."), who, when, why);
  else
    ddc_judge (judgement, DDC_STATUS_REVOKED_NO_POE, advise_older_proof (),
               _ ("The certificate of %s was revoked on %s (%s), and nothing proves that it was "
                  "used before that."),
               who, when, why);
}

static void
judge_expired (const DdcLimit *limit, const DdcUse *use, const char *who, const char *when,
               DdcJudgement *judgement)
{
  if (limit->event < use->not_earlier)
    ddc_judge (judgement, DDC_STATUS_EXPIRED, NULL,
               _ ("The certificate of %s expired on %s, before signing."), who, when);
  else
    ddc_judge (judgement, DDC_STATUS_OUT_OF_BOUNDS_NO_POE, advise_older_proof (),
               _ ("The certificate of %s expired on %s, and nothing proves that it was used before "
                  "that."),
               who, when);
}

static void
judge_algorithm (const DdcLimit *limit, const DdcUse *use, const char *when,
                 DdcJudgement *judgement)
{
  g_autofree char *what = limit->bits != 0 ? g_strdup_printf ("%s %u", limit->detail, limit->bits)
                                           : g_strdup (limit->detail);
  if (limit->event == DDC_TIME_NONE)
    ddc_judge (judgement, DDC_STATUS_CRYPTO_CONSTRAINTS_FAILURE, NULL,
               _ ("It relies on %s, which the policy does not trust."), what);
  else if (limit->event <= use->not_earlier)
    ddc_judge (judgement, DDC_STATUS_CRYPTO_CONSTRAINTS_FAILURE, NULL,
               _ ("It was made with %s after %s, when the policy stopped trusting that."), what,
               when);
  else
    ddc_judge (judgement, DDC_STATUS_CRYPTO_CONSTRAINTS_FAILURE_NO_POE,
               limit->kind == DDC_LIMIT_DOCUMENT_HASH
                 ? _ ("An archive time stamp from before that date would settle it. A stamp on the "
                      "signature alone does not protect the document.")
                 : advise_older_proof (),
               _ ("It relies on %s, which the policy stopped trusting on %s, and nothing proves "
                  "that it is older."),
               what, when);
}

static void
judge_stale (const DdcLimit *limit, const DdcPolicy *policy, const DdcUse *use, const char *who,
             const char *when, DdcJudgement *judgement)
{
  const char *advice = advise_status (policy, use);
  g_autofree char *used = ddc_time_format_local (use->time);
  if (!policy->card_rule || use->purpose != DDC_PURPOSE_DOCUMENT)
    ddc_judge (judgement, DDC_STATUS_TRY_LATER, advice,
               _ ("The status proof for %s, issued on %s, does not speak for %s."), who, when,
               used);
  else if (limit->statement->proof->kind == DDC_PROOF_OCSP)
    ddc_judge (judgement, DDC_STATUS_TRY_LATER, advice,
               _ ("The OCSP answer for %s, issued on %s, is not a good status within five minutes "
                  "of the time stamp (%s)."),
               who, when, used);
  else
    ddc_judge (
      judgement, DDC_STATUS_TRY_LATER, advice,
      _ ("The CRL for %s, issued on %s, does not cover the moment of the time stamp (%s)."), who,
      when, used);
}

void
ddc_limit_judge (const DdcLimit *limit, const DdcPolicy *policy, const DdcUse *use,
                 DdcJudgement *judgement)
{
  g_autofree char *who =
    ddc_certificate_label (limit->certificate != NULL ? limit->certificate : use->certificate);
  g_autofree char *when = ddc_time_format_local (limit->event);
  const char *advice = advise_status (policy, use);
  switch (limit->kind)
    {
    case DDC_LIMIT_REVOKED:
      judge_revoked (limit, use, who, when, judgement);
      break;
    case DDC_LIMIT_CA_REVOKED:
      ddc_judge (judgement, DDC_STATUS_REVOKED_CA_NO_POE, advise_older_proof (),
                 _ ("The certificate of the authority %s was revoked on %s."), who, when);
      break;
    case DDC_LIMIT_NOT_YET_VALID:
      /* Only a stamp can prove that a key was used too early. */
      ddc_judge (judgement,
                 use->purpose == DDC_PURPOSE_DOCUMENT && use->stamp == NULL
                   ? DDC_STATUS_OUT_OF_BOUNDS_NO_POE
                   : DDC_STATUS_NOT_YET_VALID,
                 NULL, _ ("The certificate of %s is not valid before %s."), who, when);
      break;
    case DDC_LIMIT_EXPIRED:
      judge_expired (limit, use, who, when, judgement);
      break;
    case DDC_LIMIT_DISJOINT:
      ddc_judge (judgement, DDC_STATUS_OUT_OF_BOUNDS_NO_POE,
                 _ ("Supply the authority's earlier certificate with --evidence."),
                 _ ("The certificate of the authority %s is valid only from %s, when one that it "
                    "issued had expired."),
                 who, when);
      break;
    case DDC_LIMIT_ALGORITHM:
    case DDC_LIMIT_DOCUMENT_HASH:
      judge_algorithm (limit, use, when, judgement);
      break;
    case DDC_LIMIT_SUSPENDED:
      ddc_judge (judgement, DDC_STATUS_TRY_LATER, advice,
                 _ ("The certificate of %s was suspended on %s."), who, when);
      break;
    case DDC_LIMIT_UNKNOWN:
      ddc_judge (judgement, DDC_STATUS_TRY_LATER, advice,
                 _ ("The status service does not know the certificate of %s."), who);
      break;
    case DDC_LIMIT_UNPROVEN_PROOF:
      ddc_judge (judgement, DDC_STATUS_NO_POE, advice,
                 _ ("The status proof for %s cannot be relied on: its signer's certificate or "
                    "algorithm is no longer valid, and no archive time stamp protects it."),
                 who);
      break;
    case DDC_LIMIT_GRACE:
      if (use->stamp == NULL)
        advice = _ ("Add a time stamp, or give the time when you received the signature with --at. "
                    "Then verify with --online once the grace period has passed.");
      ddc_judge (judgement, DDC_STATUS_TRY_LATER, advice,
                 _ ("The policy's grace period needs a status proof for %s issued on %s or later."),
                 who, when);
      break;
    case DDC_LIMIT_NO_DELTA:
      ddc_judge (judgement, DDC_STATUS_TRY_LATER, advice,
                 _ ("The authority issues delta CRLs, and the one needed for %s is missing."), who);
      break;
    case DDC_LIMIT_NOT_CARRIED:
      ddc_judge (judgement, DDC_STATUS_TRY_LATER, advice,
                 _ ("The status proof for %s is not inside the signature's revocation-values."),
                 who);
      break;
    case DDC_LIMIT_STALE:
      judge_stale (limit, policy, use, who, when, judgement);
      break;
    case DDC_LIMIT_NO_PROOF:
      if (limit->detail != NULL)
        ddc_judge (judgement, DDC_STATUS_TRY_LATER, advice,
                   _ ("There is no usable status proof (OCSP answer or CRL) for %s. %s"), who,
                   limit->detail);
      else
        ddc_judge (judgement, DDC_STATUS_TRY_LATER, advice,
                   _ ("The status proof (OCSP answer or CRL) for %s is missing, so revocation "
                      "cannot be checked."),
                   who);
      break;
    }
}
