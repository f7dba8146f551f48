/* New time stamps, and the checks before and after a signature is extended. */
#include "validate/gather.h"

#include "base/error.h"
#include "base/i18n.h"
#include "crypto/digest.h"
#include "pki/tsp.h"
#include "validate/run.h"

void
ddc_extension_step (const DdcExtension *extension, DdcStep step)
{
  if (extension->progress != NULL)
    extension->progress (step, extension->progress_data);
}

void
ddc_extension_warn (const DdcExtension *extension, const char *warning)
{
  if (extension->warnings != NULL
      && !g_ptr_array_find_with_equal_func (extension->warnings, warning, g_str_equal, NULL))
    g_ptr_array_add (extension->warnings, g_strdup (warning));
}

/* A hash that the policy is going to retire would only have to be replaced again. */
const DdcDigest *
ddc_extension_digest (const DdcExtension *extension, DdcCertificate *signer)
{
  static const char *const successors[] = { "sha512", "sha3-512" };
  if (extension->digest != NULL)
    return extension->digest;

  const DdcPolicy *policy = extension->validation.policy;
  const DdcDigest *best = ddc_digest_by_oid (ddc_tsp_digest_oid (signer));
  for (gsize i = 0; i < G_N_ELEMENTS (successors); i++)
    if (ddc_policy_trusts_until (policy, successors[i], 0)
        > ddc_policy_trusts_until (policy, best->name, 0))
      best = ddc_digest_by_name (successors[i]);
  return best;
}

/* Order 580, item 9.3: the client checks the service's certificate, and its revocation. A status
 * that cannot be had stops the work only where the policy needs it. */
static gboolean
accept_token (const DdcExtension *extension, const DdcTimestamp *token, DdcContent *message,
              GError **error)
{
  g_autoptr (DdcStamp) stamp = ddc_stamp_new (DDC_STAMP_DOCUMENT, token->cms->bytes);
  ddc_stamp_add_message (stamp, message);
  DdcValidation validation = extension->validation;
  validation.time = 0;
  g_autoptr (DdcStampReport) report = ddc_validate_lone_stamp (&validation, stamp, NULL);
  if (!ddc_check_not_cancelled (validation.cancellable, error))
    return FALSE;
  return report->status == DDC_STATUS_OK
         || ddc_fail (error, DDC_ERROR_SERVICE, _ ("The new time stamp cannot be accepted. %s"),
                      report->reason);
}

static DdcTimestamp *
request_token (const DdcExtension *extension, DdcContent *message, DdcCertificate *signer,
               const char *address, GError **error)
{
  const DdcValidation *validation = &extension->validation;
  if (validation->services == NULL)
    {
      ddc_fail (error, DDC_ERROR_USAGE, "%s", _ ("A time stamp cannot be obtained offline."));
      return NULL;
    }

  ddc_extension_step (extension, DDC_STEP_STAMPING);
  const DdcDigest *digest = ddc_extension_digest (extension, signer);
  g_autoptr (GBytes) imprint = ddc_digest_content (digest, message, error);
  if (imprint == NULL)
    return NULL;
  DdcTspRequest request = { digest->oid, imprint, signer, address };
  g_autoptr (DdcTimestamp) token =
    ddc_tsp_request (validation->services, &request, validation->cancellable, error);
  if (token == NULL || !accept_token (extension, token, message, error))
    return NULL;
  return g_steal_pointer (&token);
}

static const char *const *
addresses_of (const DdcExtension *extension)
{
  static const char *const configured[] = { NULL, NULL };
  return extension->tsas != NULL && extension->tsas[0] != NULL ? extension->tsas : configured;
}

GPtrArray *
ddc_extension_stamp (const DdcExtension *extension, DdcContent *message, DdcCertificate *signer,
                     GError **error)
{
  g_autoptr (GPtrArray) tokens =
    g_ptr_array_new_with_free_func ((GDestroyNotify)ddc_timestamp_unref);
  const char *const *address = addresses_of (extension);
  do
    {
      DdcTimestamp *token = request_token (extension, message, signer, *address, error);
      if (token == NULL)
        return NULL;
      g_ptr_array_add (tokens, token);
    }
  while (*++address != NULL);
  return g_steal_pointer (&tokens);
}

DdcTimestamp *
ddc_extension_stamp_file (const DdcExtension *extension, DdcContent *file, GError **error)
{
  return request_token (extension, file, NULL, addresses_of (extension)[0], error);
}

static gboolean
require_intact (const DdcSignatureReport *report, GError **error)
{
  if (!report->intact || ddc_status_verdict (report->status) == DDC_VERDICT_FAILED)
    return ddc_fail_with_status (error, report->status, report->reason, report->advice);

  for (guint i = 0; i < report->timestamps->len; i++)
    {
      const DdcStampReport *stamp = report->timestamps->pdata[i];
      /* A token may lack its service's certificate, which is then still to be fetched. */
      if (ddc_status_verdict (stamp->status) == DDC_VERDICT_FAILED)
        return ddc_fail (error, DDC_ERROR_FAILED, _ ("The time stamp does not pass. %s"),
                         stamp->reason);
    }
  return TRUE;
}

gboolean
ddc_extension_check_before (const DdcExtension *extension, const DdcSignature *signature,
                            GError **error)
{
  DdcValidation offline = extension->validation;
  offline.time = ddc_validation_time (&offline);
  offline.services = NULL;
  g_autoptr (DdcSignatureReport) report = ddc_validate_signature (&offline, signature);
  return require_intact (report, error);
}

gboolean
ddc_extension_check_after (const DdcExtension *extension, const DdcSignature *signature,
                           DdcLevel level, GError **error)
{
  DdcValidation validation = extension->validation;
  gboolean self_contained = ddc_level_rank (level) >= DDC_RANK_LONG_TERM;
  if (self_contained)
    {
      validation.time = ddc_validation_time (&validation);
      validation.services = NULL;
      validation.evidence = NULL;
    }

  ddc_extension_step (extension, DDC_STEP_VERIFYING);
  g_autoptr (DdcSignatureReport) report = ddc_validate_signature (&validation, signature);
  if (!ddc_check_not_cancelled (validation.cancellable, error) || !require_intact (report, error))
    return FALSE;
  /* A level without proofs need not wait for one, as it would through a grace period. */
  gboolean is_doubted = report->revocation != NULL && report->revocation->status != DDC_CERT_GOOD;
  if (self_contained || report->status != DDC_STATUS_TRY_LATER || is_doubted)
    return ddc_signature_report_require_passed (report, error);
  ddc_extension_warn (extension, report->reason);
  return TRUE;
}
