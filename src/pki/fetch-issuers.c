/* Downloading CA certificates: the missing links of a chain, and the pinned ones of the NCA. */
#include "base/error.h"
#include "base/i18n.h"
#include "pki/fields.h"
#include "pki/services-private.h"

#define LINK_LIMIT 8

/* Adds to POOL those among OFFERED that signed CERTIFICATE, and tells whether any was new. */
static gboolean
adopt_issuers (DdcEvidence *pool, const DdcEvidence *offered, DdcCertificate *certificate)
{
  const GPtrArray *candidates = ddc_evidence_certificates (offered);
  guint before = ddc_evidence_certificates (pool)->len;
  for (guint i = 0; i < candidates->len; i++)
    if (ddc_certificate_check_issuer (certificate, candidates->pdata[i], NULL))
      ddc_evidence_add_certificate (pool, candidates->pdata[i]);
  return ddc_evidence_certificates (pool)->len > before;
}

static gboolean
fetch_issuer (DdcServices *services, DdcEvidence *pool, const DdcPath *path,
              GCancellable *cancellable, GError **error)
{
  DdcCertificate *certificate = path->culprit;
  g_autoptr (GPtrArray) addresses =
    ddc_services_addresses (services, certificate, DDC_ADDRESS_ISSUER);
  const DdcPin *pin = ddc_pin_guess_issuer (certificate);
  if (pin != NULL)
    ddc_addresses_add_all (addresses, pin->addresses);
  if (addresses->len == 0)
    return ddc_fail (error, DDC_ERROR_INDETERMINATE, "%s%s%s", path->reason,
                     *path->advice != '\0' ? " " : "", path->advice);

  g_autoptr (DdcEvidence) kept = ddc_evidence_new ();
  for (guint i = 0; i < addresses->len; i++)
    ddc_cache_recall (services->cache, addresses->pdata[i], certificate,
                      ddc_services_now (services), kept);
  if (adopt_issuers (pool, kept, certificate))
    return TRUE;

  g_autoptr (DdcExchange) exchange =
    ddc_exchange_new (services->network, DDC_SERVICE_CERTIFICATE, addresses, cancellable);
  for (GBytes *file; (file = ddc_exchange_next (exchange)) != NULL;)
    {
      g_autoptr (DdcEvidence) offered = ddc_evidence_new ();
      if (ddc_evidence_add_bytes (offered, file, NULL)
          && adopt_issuers (pool, offered, certificate))
        {
          ddc_cache_keep (services->cache, ddc_exchange_address (exchange), certificate, file,
                          offered);
          return TRUE;
        }
      ddc_exchange_reject (exchange, _ ("What it sent is not the issuer's certificate."), FALSE);
    }
  ddc_exchange_fail (exchange, error);
  g_prefix_error (error, "%s ", path->reason);
  return FALSE;
}

gboolean
ddc_services_fetch_issuers (DdcServices *services, DdcEvidence *pool, DdcCertificate *certificate,
                            GCancellable *cancellable, GError **error)
{
  for (guint links = 0; links < LINK_LIMIT; links++)
    {
      g_autoptr (GPtrArray) paths = ddc_paths_build (services->trust, pool, certificate);
      if (((const DdcPath *)paths->pdata[0])->status < DDC_PATH_NO_ISSUER)
        return TRUE;

      /* The longest of the unfinished chains is the one that the last download extended. */
      const DdcPath *longest = paths->pdata[0];
      for (guint i = 1; i < paths->len; i++)
        if (((const DdcPath *)paths->pdata[i])->certificates->len > longest->certificates->len)
          longest = paths->pdata[i];
      if (!fetch_issuer (services, pool, longest, cancellable, error))
        return FALSE;
    }
  return ddc_fail (error, DDC_ERROR_INDETERMINATE, _ ("The chain of certificates has no end."));
}

static gboolean
is_stored (const GPtrArray *entries, DdcStoreScope scope, const DdcPin *pin)
{
  for (guint i = 0; i < entries->len; i++)
    {
      const DdcStoreEntry *entry = entries->pdata[i];
      if ((entry->scope == scope || entry->scope == DDC_STORE_SYSTEM)
          && ddc_pin_find (entry->certificate) == pin)
        return TRUE;
    }
  return FALSE;
}

static DdcCertificate *
download_pinned (DdcServices *services, const DdcPin *pin, GCancellable *cancellable,
                 GError **error)
{
  g_autoptr (GPtrArray) addresses = ddc_addresses_new ();
  ddc_addresses_add_all (addresses, pin->addresses);
  if (addresses->len == 0)
    {
      ddc_fail (error, DDC_ERROR_UNSUPPORTED,
                _ ("No address is known for %s. If you have the file, run: ddcard trust add FILE"),
                pin->name);
      return NULL;
    }

  g_autoptr (DdcExchange) exchange =
    ddc_exchange_new (services->network, DDC_SERVICE_CERTIFICATE, addresses, cancellable);
  for (GBytes *file; (file = ddc_exchange_next (exchange)) != NULL;)
    {
      g_autoptr (GPtrArray) offered = ddc_certificates_parse (file, NULL);
      for (guint i = 0; offered != NULL && i < offered->len; i++)
        if (ddc_pin_find (offered->pdata[i]) == pin)
          return ddc_certificate_ref (offered->pdata[i]);
      ddc_exchange_reject (
        exchange, _ ("What it sent does not match the fingerprint that ddcard knows."), FALSE);
    }
  ddc_exchange_fail (exchange, error);
  return NULL;
}

gboolean
ddc_store_update (DdcServices *services, DdcStoreScope scope, const DdcPin *pin, gboolean *added,
                  GCancellable *cancellable, GError **error)
{
  if (added != NULL)
    *added = FALSE;
  g_autoptr (GPtrArray) entries = ddc_store_list (services->config, error);
  if (entries == NULL || is_stored (entries, scope, pin))
    return entries != NULL;

  g_autoptr (DdcCertificate) certificate = download_pinned (services, pin, cancellable, error);
  if (certificate == NULL
      || !ddc_store_add (services->config, scope, certificate, DDC_ANCHOR_NONE, NULL, error))
    return FALSE;
  ddc_trust_add (services->trust, certificate, DDC_ANCHOR_NONE);
  if (added != NULL)
    *added = TRUE;
  return TRUE;
}
