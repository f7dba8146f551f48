/* A validation policy, read from a file that docs/policies.md describes. Immutable and counted. */
#pragma once

#include "validate/model.h"

/* A duration that the policy does not set. */
#define DDC_UNSET ((DdcTime)-1)
#define DDC_FOREVER G_MAXINT64

/* An algorithm, or its keys below a size, and the last moment at which it is trusted. */
typedef struct
{
  const char *name; /* of a digest or a key family */
  guint below_bits; /* 0 for every size */
  DdcTime until;    /* DDC_TIME_NONE if never trusted */
} DdcRetirement;

/* The fields are for reading. Lists are never NULL. */
typedef struct
{
  char *name;

  DdcLevel level;
  DdcProfile profile;
  GStrv attributes;
  DdcTime ess_v2_since; /* DDC_FOREVER if never demanded */
  gboolean countersignatures_must_pass;

  GStrv signature_policies;
  gboolean needs_policy_document;
  GStrv policy_documents; /* absolute paths */

  DdcKeyUsage key_usage_all, key_usage_any;
  GStrv certificate_policies, refused_certificate_policies, refused_key_purposes;

  gboolean needs_signer_status, needs_ca_status, needs_tsa_status;
  gboolean card_rule, needs_delta, hold_is_revocation;
  DdcTime ocsp_freshness, crl_freshness, fallback_freshness, grace_period, age_at_stamp;

  gboolean needs_stamp, stamp_is_signing_time, judges_services_when_used;
  gboolean stamps_must_hold, stamps_need_ess_v2;
  GStrv stamp_policies;
  DdcTime stamp_delay;

  GArray *retirements; /* of DdcRetirement */
} DdcPolicy;

/* NAME is that of a shipped policy, or else the path of a file. Errors are DDC_ERROR_CONFIG. */
DdcPolicy *ddc_policy_load (const char *name, GError **error);
/* PATH names the policy and anchors relative paths in it. */
DdcPolicy *ddc_policy_parse (GBytes *file, const char *path, GError **error);
DdcPolicy *ddc_policy_ref (DdcPolicy *policy);
void ddc_policy_unref (DdcPolicy *policy);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcPolicy, ddc_policy_unref)

/* The last moment at which POLICY trusts a digest (BITS 0) or a key; DDC_FOREVER for no limit. */
DdcTime ddc_policy_trusts_until (const DdcPolicy *policy, const char *algorithm, guint bits);

/* The policy for SIGNATURES outside a card when the user names none: "kz" if the NCA certified
 * every signer, else "stb". TRUST and POOL may be NULL. */
const char *ddc_policy_default_name (const GPtrArray *signatures, DdcTrust *trust,
                                     const DdcEvidence *pool);
