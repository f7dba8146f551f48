/* Collecting validation data: from the signature, the evidence and the services. */
#include "validate/gather.h"

#include "base/error.h"
#include "base/i18n.h"
#include "validate/run.h"

typedef enum
{
  MODE_REFRESH, /* ask about everything; a failure is only noted */
  MODE_FULL,    /* reuse what serves; a failure is an error */
  MODE_CHAINS,  /* certificates alone */
} Mode;

typedef struct
{
  const DdcValidation *validation;
  Mode mode;
  DdcEvidence *pool;
  DdcTime now;
  DdcValidationData *data;
  GPtrArray *failures; /* for MODE_REFRESH */
} Gathering;

static void
link_free (DdcLink *link)
{
  ddc_certificate_unref (link->certificate);
  g_clear_pointer (&link->statement, ddc_statement_unref);
  g_free (link);
}

static DdcValidationData *
validation_data_new (void)
{
  DdcValidationData *data = g_new0 (DdcValidationData, 1);
  data->links = g_ptr_array_new_with_free_func ((GDestroyNotify)link_free);
  data->all = ddc_evidence_new ();
  return data;
}

void
ddc_validation_data_free (DdcValidationData *data)
{
  if (data == NULL)
    return;
  g_ptr_array_unref (data->links);
  ddc_evidence_unref (data->all);
  g_clear_pointer (&data->missing, ddc_evidence_unref);
  g_free (data);
}

static DdcLink *
get_link (DdcValidationData *data, DdcCertificate *certificate)
{
  for (guint i = 0; i < data->links->len; i++)
    if (ddc_certificate_equal (((DdcLink *)data->links->pdata[i])->certificate, certificate))
      return data->links->pdata[i];

  DdcLink *link = g_new0 (DdcLink, 1);
  link->certificate = ddc_certificate_ref (certificate);
  g_ptr_array_add (data->links, link);
  ddc_evidence_add_certificate (data->all, certificate);
  return link;
}

static void
set_statement (DdcValidationData *data, DdcLink *link, DdcStatement *statement)
{
  ddc_evidence_add_statement (data->all, statement);
  if (link->statement == NULL)
    link->statement = ddc_statement_ref (statement);
}

/* The certificates from CERTIFICATE to an anchor, preferring a path that was valid at MOMENT. */
static GPtrArray *
find_chain (Gathering *gathering, DdcCertificate *certificate, DdcTime moment, GError **error)
{
  const DdcValidation *validation = gathering->validation;
  g_autoptr (GError) cause = NULL;
  if (validation->services != NULL)
    ddc_services_fetch_issuers (validation->services, gathering->pool, certificate,
                                validation->cancellable, &cause);

  g_autoptr (GPtrArray) paths = ddc_paths_build (validation->trust, gathering->pool, certificate);
  const DdcPath *best = paths->pdata[0];
  for (guint i = paths->len; i-- > 0;)
    {
      const DdcPath *path = paths->pdata[i];
      gboolean fits = path->status == DDC_PATH_OK;
      for (guint j = 0; j < path->certificates->len && fits; j++)
        fits = ddc_certificate_is_valid_at (path->certificates->pdata[j], moment);
      best = fits ? path : best;
    }
  if (best->status == DDC_PATH_OK)
    return g_ptr_array_ref (best->certificates);

  if (cause != NULL)
    g_propagate_error (error, g_steal_pointer (&cause));
  else if (gathering->mode != MODE_REFRESH)
    ddc_fail_with_status (error, DDC_STATUS_NO_CERTIFICATE_CHAIN_FOUND, best->reason, best->advice);
  return NULL;
}

static DdcStatement *
find_statement (const Gathering *gathering, DdcCertificate *certificate, DdcCertificate *issuer,
                DdcTime moment, DdcProveRule rule)
{
  const DdcValidation *validation = gathering->validation;
  g_autoptr (GPtrArray) statements =
    ddc_statements_find (validation->trust, gathering->pool, certificate, issuer, NULL);
  for (guint i = 0; i < statements->len; i++)
    {
      DdcStatement *each = statements->pdata[i];
      if (rule == DDC_PROVE_CARD
            ? ddc_statement_fits_card (each, moment)
            : ddc_statement_serves (validation->policy, each, certificate, moment)
                && (rule != DDC_PROVE_AFTER || each->this_update >= moment))
        return ddc_statement_ref (each);
    }
  return NULL;
}

static DdcStatement *
obtain_statement (Gathering *gathering, DdcCertificate *certificate, DdcCertificate *issuer,
                  DdcTime moment, DdcProveRule rule, GError **error)
{
  const DdcValidation *validation = gathering->validation;
  DdcStatement *statement = gathering->mode == MODE_REFRESH
                              ? NULL
                              : find_statement (gathering, certificate, issuer, moment, rule);
  if (statement != NULL)
    return statement;
  if (validation->services != NULL)
    return ddc_status_prove (validation->services, gathering->pool, certificate, issuer, moment,
                             rule, validation->cancellable, error);

  g_autofree char *who = ddc_certificate_label (certificate);
  ddc_fail (error, DDC_ERROR_INDETERMINATE,
            _ ("The status proof (OCSP answer or CRL) for %s is missing, so revocation cannot be "
               "checked."),
            who);
  return NULL;
}

/* In MODE_REFRESH an error becomes a note and the work goes on. */
static gboolean
settle (Gathering *gathering, GError *cause, GError **error)
{
  if (gathering->mode != MODE_REFRESH && cause != NULL)
    {
      g_propagate_error (error, cause);
      return FALSE;
    }
  if (cause != NULL)
    g_ptr_array_add (gathering->failures, g_strdup (cause->message));
  g_clear_error (&cause);
  return TRUE;
}

/* Nothing more can be learnt of a certificate that has expired or names no service. Whether it
 * matters is for the validation afterwards to say. */
static gboolean
is_beyond_asking (const Gathering *gathering, const DdcCertificate *certificate)
{
  g_auto (GStrv) ocsp = ddc_certificate_addresses (certificate, DDC_ADDRESS_OCSP);
  g_auto (GStrv) crl = ddc_certificate_addresses (certificate, DDC_ADDRESS_CRL);
  return gathering->now > ddc_certificate_not_after (certificate)
         || (ocsp[0] == NULL && crl[0] == NULL);
}

/* The proof for CERTIFICATE itself must not be older than GRACE_END, unless that is DDC_TIME_NONE.
 */
static gboolean
gather_chain (Gathering *gathering, DdcCertificate *certificate, DdcTime moment, DdcTime grace_end,
              GError **error)
{
  GError *cause = NULL;
  g_autoptr (GPtrArray) chain = find_chain (gathering, certificate, moment, &cause);
  if (chain == NULL)
    return settle (gathering, cause, error);

  for (guint i = 0; i < chain->len; i++)
    {
      guint known = gathering->data->links->len;
      DdcLink *link = get_link (gathering->data, chain->pdata[i]);
      if (i + 1 == chain->len || gathering->mode == MODE_CHAINS
          || (gathering->mode == MODE_REFRESH && gathering->data->links->len == known))
        continue;

      gboolean waits = i == 0 && grace_end != DDC_TIME_NONE && gathering->mode == MODE_FULL;
      g_autoptr (DdcStatement) statement = obtain_statement (
        gathering, chain->pdata[i], chain->pdata[i + 1], waits ? grace_end : moment,
        waits ? DDC_PROVE_AFTER : DDC_PROVE_CURRENT, &cause);
      if (statement != NULL)
        set_statement (gathering->data, link, statement);
      else if (is_beyond_asking (gathering, chain->pdata[i]))
        g_clear_error (&cause);
      else if (!settle (gathering, g_steal_pointer (&cause), error))
        return FALSE;
    }
  return TRUE;
}

static gboolean
is_archived (const DdcSignature *signature, const DdcTimestamp *token)
{
  for (guint i = 0; i < signature->stamps->len; i++)
    {
      const DdcStamp *stamp = signature->stamps->pdata[i];
      if (stamp->kind >= DDC_STAMP_ARCHIVE && ddc_stamp_covers (stamp, token->cms->bytes))
        return TRUE;
    }
  return FALSE;
}

/* A stamp that no archive stamp protects yet needs its service's status as of now. */
static gboolean
gather_token (Gathering *gathering, const DdcTimestamp *token, gboolean archived, GError **error)
{
  g_autoptr (DdcCertificate) authority =
    ddc_basic_signature_signer (token->signature, gathering->validation->trust, gathering->pool);
  if (authority == NULL)
    return TRUE;
  gboolean as_of_now = !archived && gathering->mode != MODE_CHAINS
                       && gathering->validation->services != NULL
                       && ddc_certificate_is_valid_at (authority, gathering->now);
  return gather_chain (gathering, authority, as_of_now ? gathering->now : token->time,
                       DDC_TIME_NONE, error);
}

/* The earliest stamp on the signature's value, or NULL. The validator checks it later. */
static const DdcTimestamp *
first_stamp (const DdcSignature *signature)
{
  const DdcTimestamp *first = NULL;
  for (guint i = 0; i < signature->stamps->len; i++)
    {
      const DdcStamp *stamp = signature->stamps->pdata[i];
      if ((stamp->kind == DDC_STAMP_SIGNATURE || stamp->kind == DDC_STAMP_DOCUMENT)
          && stamp->token != NULL
          && (first == NULL || ddc_token_latest (stamp->token) < ddc_token_latest (first)))
        first = stamp->token;
    }
  return first;
}

static gboolean
gather_signature (Gathering *gathering, const DdcSignature *signature, GError **error)
{
  const DdcTimestamp *first = first_stamp (signature);
  g_autoptr (DdcCertificate) signer =
    ddc_basic_signature_signer (signature->basic, gathering->validation->trust, gathering->pool);
  DdcTime moment = first != NULL ? first->time : gathering->now;
  DdcTime grace_end = ddc_grace_end (gathering->validation->policy, moment, first != NULL);
  if (signer != NULL && !gather_chain (gathering, signer, moment, grace_end, error))
    return FALSE;

  for (guint i = 0; i < signature->stamps->len; i++)
    {
      const DdcTimestamp *token = ((DdcStamp *)signature->stamps->pdata[i])->token;
      if (token != NULL && !gather_token (gathering, token, is_archived (signature, token), error))
        return FALSE;
    }

  /* A countersigner whom we do not trust does not stop the signature from being kept. */
  for (guint i = 0; i < signature->countersignatures->len; i++)
    {
      g_autoptr (GError) cause = NULL;
      if (!gather_signature (gathering, signature->countersignatures->pdata[i], &cause)
          && !g_error_matches (cause, DDC_ERROR, DDC_ERROR_INDETERMINATE))
        return settle (gathering, g_steal_pointer (&cause), error);
    }
  return TRUE;
}

static Gathering
start (const DdcValidation *validation, Mode mode, DdcEvidence *pool, DdcValidationData *data)
{
  DdcValidation present = { .services = validation->services };
  return (Gathering){ validation, mode, pool, ddc_validation_time (&present), data };
}

void
ddc_fetch_for_signature (const DdcValidation *validation, const DdcSignature *signature,
                         DdcEvidence *pool, GPtrArray *failures)
{
  g_autoptr (DdcValidationData) data = validation_data_new ();
  Gathering gathering = start (validation, MODE_REFRESH, pool, data);
  gathering.failures = failures;
  gather_signature (&gathering, signature, NULL);
}

void
ddc_fetch_for_token (const DdcValidation *validation, const DdcTimestamp *token, DdcEvidence *pool,
                     GPtrArray *failures)
{
  g_autoptr (DdcValidationData) data = validation_data_new ();
  Gathering gathering = start (validation, MODE_REFRESH, pool, data);
  gathering.failures = failures;
  gather_token (&gathering, token, FALSE, NULL);
}

/* Adds the chains of whoever signed the proofs, and works out what the signature lacks. */
static void
finish (Gathering *gathering, const DdcSignature *signature)
{
  DdcValidationData *data = gathering->data;
  gathering->mode = MODE_CHAINS;
  for (guint i = 0; i < data->links->len; i++)
    {
      const DdcStatement *statement = ((DdcLink *)data->links->pdata[i])->statement;
      for (guint j = 0; statement != NULL && j < statement->proofs->len; j++)
        {
          const DdcProof *proof = statement->proofs->pdata[j];
          gather_chain (gathering, proof->signer, proof->produced_at, DDC_TIME_NONE, NULL);
        }
    }

  g_autoptr (DdcEvidence) carried = ddc_signature_all_evidence (signature);
  data->missing = ddc_evidence_without (data->all, carried);
}

static DdcEvidence *
pool_for (const DdcExtension *extension, const DdcSignature *signature)
{
  DdcEvidence *pool = ddc_signature_all_evidence (signature);
  if (extension->validation.evidence != NULL)
    ddc_evidence_merge (pool, extension->validation.evidence);
  return pool;
}

DdcValidationData *
ddc_gather (const DdcExtension *extension, const DdcSignature *signature, GError **error)
{
  g_autoptr (DdcEvidence) pool = pool_for (extension, signature);
  g_autoptr (DdcValidationData) data = validation_data_new ();
  Gathering gathering = start (&extension->validation, MODE_FULL, pool, data);
  ddc_extension_step (extension, DDC_STEP_PROVING_STATUS);
  if (!gather_signature (&gathering, signature, error))
    return NULL;
  finish (&gathering, signature);
  return g_steal_pointer (&data);
}

DdcValidationData *
ddc_gather_for_card (const DdcExtension *extension, const DdcSignature *signature,
                     gboolean *too_old, GError **error)
{
  g_autoptr (DdcEvidence) pool = pool_for (extension, signature);
  g_autoptr (DdcValidationData) data = validation_data_new ();
  Gathering gathering = start (&extension->validation, MODE_CHAINS, pool, data);
  const DdcTimestamp *stamp = first_stamp (signature);
  g_autoptr (DdcCertificate) signer =
    ddc_basic_signature_signer (signature->basic, extension->validation.trust, pool);
  g_assert (stamp != NULL && signer != NULL);

  *too_old = FALSE;
  ddc_extension_step (extension, DDC_STEP_PROVING_STATUS);
  g_autoptr (GPtrArray) chain = find_chain (&gathering, signer, stamp->time, error);
  if (chain == NULL || !gather_signature (&gathering, signature, error))
    return NULL;

  if (chain->len > 1)
    {
      g_autoptr (GError) cause = NULL;
      g_autoptr (DdcStatement) statement =
        obtain_statement (&gathering, signer, chain->pdata[1], stamp->time, DDC_PROVE_CARD, &cause);
      *too_old = g_error_matches (cause, DDC_ERROR, DDC_ERROR_INDETERMINATE);
      if (statement == NULL)
        g_propagate_error (error, g_steal_pointer (&cause));
      if (statement == NULL || !ddc_statement_require_good (statement, signer, error))
        return NULL;
      set_statement (data, get_link (data, signer), statement);
    }
  finish (&gathering, signature);
  return g_steal_pointer (&data);
}
