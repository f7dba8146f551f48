/* Proving a certificate's status for a moment: OCSP first, then the CRLs. */
#include "base/error.h"
#include "base/i18n.h"
#include "base/time.h"
#include "pki/services-private.h"

typedef struct
{
  DdcServices *services;
  DdcEvidence *pool;
  DdcCertificate *certificate, *issuer;
  DdcTime moment;
  DdcProveRule rule;
  GCancellable *cancellable;
} Task;

/* What came of asking one kind of service. */
typedef struct
{
  DdcStatement *fitting;
  DdcStatement *unfit; /* the best answer, if none fits */
  GError *error;       /* if there was no answer */
} Attempt;

static void
attempt_clear (Attempt *attempt)
{
  g_clear_pointer (&attempt->fitting, ddc_statement_unref);
  g_clear_pointer (&attempt->unfit, ddc_statement_unref);
  g_clear_error (&attempt->error);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Attempt, attempt_clear)

/* A revocation before the moment stands however old the word of it is, unless it was a hold. */
static gboolean
shows_revoked (const DdcStatement *statement, DdcTime moment)
{
  return statement->status == DDC_CERT_REVOKED && statement->revoked_at <= moment
         && (statement->reason != DDC_REASON_CERTIFICATE_HOLD || statement->this_update >= moment);
}

static gboolean
fits (const Task *task, const DdcStatement *statement)
{
  if (shows_revoked (statement, task->moment))
    return TRUE;
  if (task->rule == DDC_PROVE_CARD)
    return ddc_statement_fits_card (statement, task->moment);
  if (statement->lacks_delta)
    return FALSE;

  /* Services tell whole seconds. */
  if (statement->this_update >= task->moment - task->moment % DDC_SECOND)
    return TRUE;
  DdcTime next_update = statement->next_update != DDC_TIME_NONE
                          ? statement->next_update
                          : statement->this_update + DDC_CARD_OCSP_WINDOW;
  return task->rule == DDC_PROVE_CURRENT && task->moment <= next_update;
}

static void
consider (const Task *task, Attempt *attempt, DdcStatement *statement)
{
  DdcStatement **place = fits (task, statement) ? &attempt->fitting : &attempt->unfit;
  if (*place == NULL)
    *place = ddc_statement_ref (statement);
}

static void
try_ocsp (const Task *task, Attempt *attempt)
{
  g_autoptr (DdcStatement) statement =
    ddc_status_ask_ocsp (task->services, task->pool, task->certificate, task->issuer,
                         task->cancellable, &attempt->error);
  if (statement == NULL)
    return;
  /* Responders seldom know CAs. For a user's certificate "unknown" is an answer that no list may
   * overrule, since a list is also silent about a certificate that was never issued. */
  if (statement->status != DDC_CERT_UNKNOWN)
    consider (task, attempt, statement);
  else if (!ddc_certificate_is_ca (task->certificate))
    attempt->fitting = g_steal_pointer (&statement);
  else
    ddc_fail (&attempt->error, DDC_ERROR_SERVICE, _ ("The OCSP service does not know this CA."));
}

/* Tells whether the cache had a part in it. */
static gboolean
try_crls (const Task *task, gboolean renew, Attempt *attempt)
{
  attempt_clear (attempt);
  gboolean was_cached;
  g_autoptr (GPtrArray) statements =
    ddc_status_fetch_crls (task->services, task->pool, task->certificate, task->issuer, renew,
                           &was_cached, task->cancellable, &attempt->error);
  /* The rest are the same lists without their delta. */
  if (statements != NULL)
    consider (task, attempt, statements->pdata[0]);
  return was_cached;
}

static char *
describe_unfit (const DdcStatement *statement, DdcTime moment)
{
  g_autofree char *wanted = ddc_time_format_local (moment);
  g_autofree char *issued = ddc_time_format_local (statement->this_update);
  gboolean is_ocsp = statement->proof->kind == DDC_PROOF_OCSP;
  if (statement->this_update > moment)
    return g_strdup_printf (is_ocsp ? _ ("The OCSP answer of %s is too late for %s.")
                                    : _ ("The revocation list of %s is too late for %s."),
                            issued, wanted);
  return g_strdup_printf (is_ocsp ? _ ("The OCSP answer of %s is too old for %s.")
                                  : _ ("The revocation list of %s is too old for %s."),
                          issued, wanted);
}

static char *
describe_attempt (const Attempt *attempt, DdcTime moment)
{
  return attempt->unfit != NULL ? describe_unfit (attempt->unfit, moment)
                                : g_strdup (attempt->error->message);
}

/* Whether this kind of service can never give a card's proof for the moment any more. */
static gboolean
has_moved_on (const Task *task, const Attempt *attempt, DdcAddressKind kind)
{
  if (attempt->unfit != NULL)
    return attempt->unfit->this_update > task->moment;
  g_autoptr (GPtrArray) addresses =
    ddc_services_addresses (task->services, task->certificate, kind);
  return addresses->len == 0
         || (kind == DDC_ADDRESS_OCSP
             && ddc_services_now (task->services) - task->moment > DDC_CARD_OCSP_WINDOW);
}

static void
fail_to_prove (const Task *task, const Attempt *ocsp, const Attempt *crl, GError **error)
{
  if (!ddc_check_not_cancelled (task->cancellable, error))
    return;
  g_autofree char *label = ddc_certificate_label (task->certificate);
  g_autofree char *of_ocsp = describe_attempt (ocsp, task->moment);
  g_autofree char *of_crl = describe_attempt (crl, task->moment);
  gboolean is_too_late = task->rule == DDC_PROVE_CARD && (ocsp->unfit != NULL || crl->unfit != NULL)
                         && has_moved_on (task, ocsp, DDC_ADDRESS_OCSP)
                         && has_moved_on (task, crl, DDC_ADDRESS_CRL);

  if (is_too_late)
    ddc_fail (error, DDC_ERROR_INDETERMINATE,
              _ ("The status of the certificate \"%s\" can no longer be proved for the time of "
                 "signing: a card needs an OCSP answer within five minutes of it, or a revocation "
                 "list that covers it. %s %s"),
              label, of_ocsp, of_crl);
  else
    ddc_fail (error, DDC_ERROR_SERVICE,
              _ ("The status of the certificate \"%s\" could not be checked. %s %s"), label,
              of_ocsp, of_crl);
}

static DdcStatement *
adopt (DdcEvidence *pool, DdcStatement *statement)
{
  if (statement != NULL)
    ddc_evidence_add_statement (pool, statement);
  return statement;
}

DdcStatement *
ddc_status_prove (DdcServices *services, DdcEvidence *pool, DdcCertificate *certificate,
                  DdcCertificate *issuer, DdcTime moment, DdcProveRule rule,
                  GCancellable *cancellable, GError **error)
{
  const Task task = { services, pool, certificate, issuer, moment, rule, cancellable };
  g_auto (Attempt) ocsp = { 0 };
  try_ocsp (&task, &ocsp);
  if (ocsp.fitting != NULL)
    return adopt (pool, g_steal_pointer (&ocsp.fitting));

  g_auto (Attempt) crl = { 0 };
  gboolean was_cached = try_crls (&task, FALSE, &crl);
  if (was_cached && crl.fitting == NULL && (crl.unfit == NULL || crl.unfit->this_update <= moment))
    try_crls (&task, TRUE, &crl);
  if (crl.fitting == NULL)
    fail_to_prove (&task, &ocsp, &crl, error);
  return adopt (pool, g_steal_pointer (&crl.fitting));
}

DdcStatement *
ddc_status_by_ocsp (DdcServices *services, DdcEvidence *pool, DdcCertificate *certificate,
                    DdcCertificate *issuer, GCancellable *cancellable, GError **error)
{
  return adopt (pool,
                ddc_status_ask_ocsp (services, pool, certificate, issuer, cancellable, error));
}

DdcStatement *
ddc_status_by_crl (DdcServices *services, DdcEvidence *pool, DdcCertificate *certificate,
                   DdcCertificate *issuer, GCancellable *cancellable, GError **error)
{
  gboolean was_cached;
  g_autoptr (GError) cause = NULL;
  g_autoptr (GPtrArray) statements = ddc_status_fetch_crls (
    services, pool, certificate, issuer, FALSE, &was_cached, cancellable, &cause);
  /* A new delta may need a newer base than the one kept. */
  if (statements == NULL && was_cached)
    statements = ddc_status_fetch_crls (services, pool, certificate, issuer, TRUE, &was_cached,
                                        cancellable, error);
  else if (statements == NULL)
    g_propagate_error (error, g_steal_pointer (&cause));
  return statements != NULL ? adopt (pool, ddc_statement_ref (statements->pdata[0])) : NULL;
}
