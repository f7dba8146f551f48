/* Getting a certificate's base and delta CRLs, from the cache or their servers. */
#include "base/error.h"
#include "base/i18n.h"
#include "pki/fields.h"
#include "pki/services-private.h"

typedef struct
{
  DdcServices *services;
  DdcCertificate *certificate, *issuer;
  gboolean renew;
  gboolean was_cached;
  GCancellable *cancellable;
  DdcEvidence *gathered;
  GPtrArray *statements; /* what GATHERED gives, best first */
  GPtrArray *rejections;
} Errand;

static gboolean
share_anchor (const GPtrArray *paths, const GPtrArray *other_paths)
{
  for (guint i = 0; i < paths->len; i++)
    for (guint j = 0; j < other_paths->len; j++)
      {
        const DdcPath *a = paths->pdata[i];
        const DdcPath *b = other_paths->pdata[j];
        if (a->status == DDC_PATH_OK && b->status == DDC_PATH_OK
            && ddc_certificate_equal (a->certificates->pdata[a->certificates->len - 1],
                                      b->certificates->pdata[b->certificates->len - 1]))
          return TRUE;
      }
  return FALSE;
}

/* RFC 5280, 6.3.3 (f). */
static gboolean
has_traceable_signers (const Errand *errand, const DdcStatement *statement)
{
  DdcTrust *trust = errand->services->trust;
  for (guint i = 0; i < statement->proofs->len; i++)
    {
      const DdcProof *proof = statement->proofs->pdata[i];
      if (proof->role == DDC_SIGNER_ISSUER)
        continue;
      g_autoptr (GPtrArray) of_signer = ddc_paths_build (trust, errand->gathered, proof->signer);
      g_autoptr (GPtrArray) of_issuer = ddc_paths_build (trust, errand->gathered, errand->issuer);
      if (!share_anchor (of_signer, of_issuer))
        return FALSE;
    }
  return TRUE;
}

/* Whether what has been gathered gives a statement, complete with its delta if NEEDS_DELTA. */
static gboolean
take_stock (Errand *errand, gboolean needs_delta)
{
  g_ptr_array_set_size (errand->rejections, 0);
  g_clear_pointer (&errand->statements, g_ptr_array_unref);
  errand->statements =
    ddc_statements_find (errand->services->trust, errand->gathered, errand->certificate,
                         errand->issuer, errand->rejections);
  for (guint i = errand->statements->len; i-- > 0;)
    if (!has_traceable_signers (errand, errand->statements->pdata[i]))
      g_ptr_array_remove_index (errand->statements, i);

  const DdcStatement *best = errand->statements->len > 0 ? errand->statements->pdata[0] : NULL;
  return best != NULL && !(needs_delta && best->lacks_delta);
}

static gboolean
recall (Errand *errand, const GPtrArray *addresses, gboolean needs_delta)
{
  DdcServices *services = errand->services;
  for (guint i = 0; i < addresses->len && !errand->renew; i++)
    if (ddc_cache_recall (services->cache, addresses->pdata[i], errand->certificate,
                          ddc_services_now (services), errand->gathered))
      {
        errand->was_cached = TRUE;
        if (take_stock (errand, needs_delta))
          return TRUE;
      }
  return FALSE;
}

/* The list in FILE, alone in a pool. */
static DdcEvidence *
read_list (GBytes *file)
{
  g_autoptr (DdcEvidence) contents = ddc_evidence_new ();
  if (!ddc_evidence_add_bytes (contents, file, NULL) || ddc_evidence_crls (contents)->len != 1
      || ddc_evidence_ocsps (contents)->len != 0)
    return NULL;
  return g_steal_pointer (&contents);
}

static gboolean
is_overdue (const Errand *errand)
{
  const DdcStatement *best = errand->statements->pdata[0];
  return best->next_update < ddc_services_now (errand->services);
}

static gboolean
download (Errand *errand, const GPtrArray *addresses, gboolean needs_delta, GError **error)
{
  DdcServices *services = errand->services;
  g_autoptr (DdcExchange) exchange =
    ddc_exchange_new (services->network, DDC_SERVICE_CRL, addresses, errand->cancellable);
  if (errand->renew)
    ddc_exchange_set_urgent (exchange);

  /* A mirror may have a newer list; if none does, the caller judges the old one. */
  gboolean has_overdue = FALSE;
  for (GBytes *file; (file = ddc_exchange_next (exchange)) != NULL;)
    {
      g_autoptr (DdcEvidence) contents = read_list (file);
      if (contents == NULL)
        {
          ddc_exchange_reject (exchange, _ ("This is not a revocation list, or it is damaged."),
                               FALSE);
          continue;
        }
      ddc_evidence_merge (errand->gathered, contents);
      gboolean is_enough = take_stock (errand, needs_delta);
      if (is_enough
          || ddc_crl_check_signer (ddc_evidence_crls (contents)->pdata[0], errand->issuer, NULL))
        ddc_cache_keep (services->cache, ddc_exchange_address (exchange), errand->certificate, file,
                        contents);
      if (is_enough && !is_overdue (errand))
        return TRUE;
      has_overdue |= is_enough;

      guint count = errand->rejections->len;
      ddc_exchange_reject (exchange,
                           count > 0 ? errand->rejections->pdata[count - 1]
                                     : _ ("What it sent is not the list for this certificate."),
                           FALSE);
    }
  return (has_overdue && take_stock (errand, needs_delta)) || ddc_exchange_fail (exchange, error);
}

static gboolean
obtain (Errand *errand, const GPtrArray *addresses, gboolean needs_delta, GError **error)
{
  if (addresses->len == 0)
    return ddc_fail (error, DDC_ERROR_SERVICE, "%s",
                     needs_delta ? _ ("The CA issues delta revocation lists, but no HTTP address "
                                      "is known for them. Set [services] delta-crl.")
                                 : _ ("Neither the certificate nor [services] crl names a "
                                      "revocation list."));
  return recall (errand, addresses, needs_delta)
         || download (errand, addresses, needs_delta, error);
}

static gboolean
run (Errand *errand, GError **error)
{
  g_autoptr (GPtrArray) bases =
    ddc_services_addresses (errand->services, errand->certificate, DDC_ADDRESS_CRL);
  if (!obtain (errand, bases, FALSE, error))
    return FALSE;

  g_autoptr (DdcStatement) base = ddc_statement_ref (errand->statements->pdata[0]);
  g_autoptr (GPtrArray) deltas =
    ddc_services_addresses (errand->services, errand->certificate, DDC_ADDRESS_DELTA_CRL);
  g_auto (GStrv) announced = ddc_crl_delta_addresses (base->proof->crl);
  ddc_addresses_add_all (deltas, (const char *const *)announced);
  if (!base->lacks_delta)
    return TRUE;

  /* No delta can undo a final revocation. */
  gboolean is_final = base->status == DDC_CERT_REVOKED && base->reason != DDC_REASON_NONE
                      && base->reason != DDC_REASON_CERTIFICATE_HOLD;
  return obtain (errand, deltas, TRUE, is_final ? NULL : error) || is_final;
}

GPtrArray *
ddc_status_fetch_crls (DdcServices *services, const DdcEvidence *pool, DdcCertificate *certificate,
                       DdcCertificate *issuer, gboolean renew, gboolean *was_cached,
                       GCancellable *cancellable, GError **error)
{
  g_autoptr (DdcEvidence) gathered = ddc_evidence_new ();
  g_autoptr (GPtrArray) rejections = g_ptr_array_new_with_free_func (g_free);
  const GPtrArray *certificates = ddc_evidence_certificates (pool);
  for (guint i = 0; i < certificates->len; i++)
    ddc_evidence_add_certificate (gathered, certificates->pdata[i]);

  Errand errand = { services, certificate, issuer, renew, FALSE, cancellable, gathered };
  errand.rejections = rejections;
  g_mutex_lock (&services->download_lock);
  if (!run (&errand, error))
    g_clear_pointer (&errand.statements, g_ptr_array_unref);
  g_mutex_unlock (&services->download_lock);
  *was_cached = errand.was_cached;
  return errand.statements;
}
