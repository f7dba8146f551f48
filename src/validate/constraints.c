/* What a policy demands of a signer's certificate and of a signature's form. */
#include "validate/run.h"

#include "base/i18n.h"
#include "base/time.h"
#include "validate/claims.h"

static const char *
first_shared (const char *const *some, GStrv others)
{
  for (; *some != NULL; some++)
    if (g_strv_contains ((const char *const *)others, *some))
      return *some;
  return NULL;
}

static char *
describe_oid (const char *oid)
{
  const char *name = ddc_oid_describe (oid, ddc_language_get ());
  return name != NULL ? g_strdup_printf ("%s (%s)", name, oid) : g_strdup (oid);
}

static gboolean
has_key_usage (const DdcPolicy *policy, const DdcCertificate *certificate)
{
  DdcKeyUsage usage = ddc_certificate_key_usage (certificate);
  return (usage & policy->key_usage_all) == policy->key_usage_all
         && (policy->key_usage_any == 0
             || ddc_certificate_allows (certificate, policy->key_usage_any));
}

void
ddc_check_certificate_constraints (const DdcPolicy *policy, DdcCertificate *certificate,
                                   DdcJudgement *judgement)
{
  const DdcStatus status = DDC_STATUS_CHAIN_CONSTRAINTS_FAILURE;
  const char *const *policies = ddc_certificate_policies (certificate);
  const char *refused = first_shared (policies, policy->refused_certificate_policies);
  if (refused == NULL)
    refused = first_shared (ddc_certificate_extended_key_usages (certificate),
                            policy->refused_key_purposes);

  g_autofree char *who = ddc_certificate_label (certificate);
  if (!has_key_usage (policy, certificate))
    ddc_judge (judgement, status, _ ("Sign with a signing key, not an authentication key."),
               _ ("The key usage in the certificate of %s does not allow signing documents."), who);
  if (refused != NULL)
    {
      g_autofree char *what = describe_oid (refused);
      ddc_judge (judgement, status, NULL,
                 _ ("The certificate of %s is meant for another purpose: %s."), who, what);
    }
  if (policy->certificate_policies[0] != NULL
      && first_shared (policies, policy->certificate_policies) == NULL)
    ddc_judge (judgement, status, NULL,
               _ ("The certificate of %s has none of the accepted certificate policies."), who);
}

void
ddc_check_format (const DdcPolicy *policy, const DdcSignature *signature, DdcJudgement *judgement)
{
  ddc_judge (judgement, signature->fault, NULL, "%s", signature->fault_reason);
  if (policy->profile == DDC_PROFILE_NONE)
    return;
  if (signature->format != DDC_FORMAT_CADES)
    ddc_judge (judgement, DDC_STATUS_FORMAT_FAILURE, NULL, "%s",
               _ ("The policy accepts only CMS signatures."));
  if (signature->misfit[policy->profile] != NULL)
    ddc_judge (judgement, DDC_STATUS_FORMAT_FAILURE, NULL, "%s",
               signature->misfit[policy->profile]);
}

static gboolean
is_policy_document (const DdcReference *stated, GBytes *document)
{
  g_autoptr (GBytes) body = ddc_signature_policy_body (document);
  return ddc_reference_matches (stated, document) || ddc_reference_matches (stated, body);
}

static gboolean
has_policy_document (const DdcPolicy *policy, const DdcReference *stated, DdcJudgement *judgement)
{
  for (char **path = policy->policy_documents; *path != NULL && stated != NULL; path++)
    {
      g_autoptr (GError) error = NULL;
      g_autoptr (GBytes) document = ddc_file_read (*path, DDC_SIGNATURE_SIZE_LIMIT, &error);
      if (document == NULL)
        ddc_judge (judgement, DDC_STATUS_POLICY_PROCESSING_ERROR, NULL, "%s", error->message);
      else if (is_policy_document (stated, document))
        return TRUE;
    }
  return FALSE;
}

void
ddc_check_signature_policy (const DdcPolicy *policy, const DdcSignature *signature,
                            DdcJudgement *judgement, GPtrArray *warnings)
{
  const char *oid = signature->policy_oid;
  if (policy->signature_policies[0] != NULL
      && (oid == NULL || !g_strv_contains ((const char *const *)policy->signature_policies, oid)))
    ddc_judge (judgement, DDC_STATUS_SIG_CONSTRAINTS_FAILURE, NULL, "%s",
               _ ("The signature was not made under one of the accepted signature policies."));
  if (oid == NULL)
    return;

  g_autofree char *shown = ddc_text_printable (oid);
  if (signature->policy_document != NULL)
    {
      if (signature->policy == NULL
          || !is_policy_document (signature->policy, signature->policy_document))
        ddc_judge (judgement, DDC_STATUS_POLICY_PROCESSING_ERROR, NULL,
                   _ ("The stored text of signature policy %s is not the text that was signed."),
                   shown);
      return;
    }
  if (has_policy_document (policy, signature->policy, judgement))
    return;

  g_autofree char *missing =
    g_strdup_printf (_ ("The text of signature policy %s is not at hand."), shown);
  if (policy->needs_policy_document)
    ddc_judge (judgement, DDC_STATUS_SIGNATURE_POLICY_NOT_AVAILABLE,
               _ ("List its file under \"documents\" in a copy of the validation policy."), "%s",
               missing);
  else
    g_ptr_array_add (warnings, g_steal_pointer (&missing));
}

static void
check_level (const DdcPolicy *policy, const DdcSignature *signature, DdcRank proven,
             DdcJudgement *judgement)
{
  DdcRank needed = ddc_level_rank (policy->level);
  gboolean is_plain =
    signature->level == DDC_LEVEL_NONE
    || (signature->format == DDC_FORMAT_CADES && signature->basic->bindings->len == 0);
  if (needed > DDC_RANK_NONE && is_plain)
    ddc_judge (judgement, DDC_STATUS_SIG_CONSTRAINTS_FAILURE,
               _ ("To judge it as a plain signature, use --policy basic."), "%s",
               _ ("It is not an advanced signature: its signed attributes do not name the signer's "
                  "certificate."));
  if (MIN (ddc_level_rank (signature->level), proven) < needed)
    ddc_judge (judgement, DDC_STATUS_SIG_CONSTRAINTS_FAILURE,
               _ ("Raise it with \"ddcard extend\"."),
               _ ("The policy requires level %s or higher, with valid time stamps and proofs."),
               ddc_level_name (policy->level));
}

void
ddc_check_attributes (const DdcPolicy *policy, const DdcSignature *signature, DdcTime time,
                      DdcRank proven, DdcJudgement *judgement)
{
  check_level (policy, signature, proven, judgement);
  if (signature->format == DDC_FORMAT_CADES && time >= policy->ess_v2_since
      && !ddc_signature_has_attribute (signature, "signing-certificate-v2"))
    {
      g_autofree char *date = ddc_time_format_local (policy->ess_v2_since);
      ddc_judge (judgement, DDC_STATUS_SIG_CONSTRAINTS_FAILURE,
                 _ ("A valid time stamp from before that date would settle it."),
                 _ ("The attribute signing-certificate-v2, which the policy requires since %s, is "
                    "missing."),
                 date);
    }
}
