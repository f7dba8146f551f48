#include "base/error.h"
#include "base/i18n.h"
#include "base/time.h"
#include "crypto/der-writer.h"
#include "crypto/provider.h"
#include "pki/fields.h"
#include "pki/services-private.h"

#include <openssl/rand.h>

#define CLOCK_TOLERANCE DDC_MINUTE

static const struct
{
  const char *prefix, *mirror;
} nca_mirrors[] = {
  { DDC_NCA_OCSP, "http://ocsp1.pki.gov.kz" },
  { "http://crl.pki.gov.kz", "http://crl1.pki.gov.kz" },
  { "http://crl.root.gov.kz", "http://crl1.root.gov.kz" },
};

DdcServices *
ddc_services_new (DdcConfig *config, DdcTrust *trust, GError **error)
{
  const char *policy = ddc_config_text (config, "services", "tsa-policy");
  if (policy != NULL && !ddc_oid_is_valid (policy))
    {
      ddc_fail (error, DDC_ERROR_CONFIG,
                _ ("In the configuration, [services] tsa-policy must be an OID such as "
                   "1.2.398.3.3.2.6.4."));
      return NULL;
    }
  DdcNetwork *network = ddc_network_new (config, error);
  if (network == NULL)
    return NULL;

  DdcServices *services = g_atomic_rc_box_new0 (DdcServices);
  services->config = ddc_config_ref (config);
  services->trust = ddc_trust_ref (trust);
  services->network = network;
  services->cache = ddc_cache_new (config);
  g_mutex_init (&services->download_lock);
  g_mutex_init (&services->clock_lock);
  services->clock_offset = DDC_TIME_NONE;
  services->latest_seen = DDC_TIME_NONE;
  return services;
}

DdcServices *
ddc_services_ref (DdcServices *services)
{
  return g_atomic_rc_box_acquire (services);
}

static void
clear_services (gpointer data)
{
  DdcServices *services = data;
  ddc_config_unref (services->config);
  ddc_trust_unref (services->trust);
  ddc_network_free (services->network);
  ddc_cache_free (services->cache);
  g_mutex_clear (&services->download_lock);
  g_mutex_clear (&services->clock_lock);
}

void
ddc_services_unref (DdcServices *services)
{
  if (services != NULL)
    g_atomic_rc_box_release_full (services, clear_services);
}

DdcTrust *
ddc_services_trust (const DdcServices *services)
{
  return services->trust;
}

char *
ddc_services_proxy (const DdcServices *services)
{
  return ddc_routes_proxy (ddc_network_routes (services->network));
}

void
ddc_services_note_time (DdcServices *services, DdcServiceKind kind, DdcTime time)
{
  g_mutex_lock (&services->clock_lock);
  /* Keeping time is a TSA's business; a responder's clock counts only in its absence. */
  if (kind == DDC_SERVICE_TSA || !services->clock_is_from_tsa)
    {
      services->clock_offset = time - ddc_time_now ();
      services->clock_is_from_tsa = kind == DDC_SERVICE_TSA;
    }
  services->latest_seen = MAX (services->latest_seen, time);
  g_mutex_unlock (&services->clock_lock);
}

DdcTime
ddc_services_clock_offset (DdcServices *services)
{
  g_mutex_lock (&services->clock_lock);
  DdcTime offset = services->clock_offset;
  g_mutex_unlock (&services->clock_lock);
  return offset;
}

static gboolean
is_clock_wrong (DdcTime offset)
{
  return offset != DDC_TIME_NONE && ABS (offset) > CLOCK_TOLERANCE;
}

DdcTime
ddc_services_now (DdcServices *services)
{
  DdcTime offset = ddc_services_clock_offset (services);
  DdcTime now = ddc_time_now ();
  /* Stamps are cut to whole seconds, so a small lag of theirs says nothing of this clock. */
  if (offset > 0 || is_clock_wrong (offset))
    now += offset;

  /* No answer already received may seem to come from the future, within what clocks can differ. */
  g_mutex_lock (&services->clock_lock);
  now = CLAMP (services->latest_seen, now, now + DDC_CARD_OCSP_WINDOW);
  g_mutex_unlock (&services->clock_lock);
  return now;
}

char *
ddc_services_clock_warning (DdcServices *services)
{
  DdcTime offset = ddc_services_clock_offset (services);
  if (!is_clock_wrong (offset))
    return NULL;
  DdcTime now = ddc_time_now () / DDC_SECOND * DDC_SECOND;
  g_autofree char *ours = ddc_time_format_local (now);
  g_autofree char *theirs = ddc_time_format_local (now + offset);
  return g_strdup_printf (_ ("This computer's clock shows %s, but the certification authority's "
                             "shows %s. Correct the date, time and time zone."),
                          ours, theirs);
}

static void
add_nca_mirrors (GPtrArray *addresses)
{
  for (guint i = 0, count = addresses->len; i < count; i++)
    for (gsize row = 0; row < G_N_ELEMENTS (nca_mirrors); row++)
      {
        const char *address = addresses->pdata[i];
        if (!g_str_has_prefix (address, nca_mirrors[row].prefix))
          continue;
        const char *rest = address + strlen (nca_mirrors[row].prefix);
        g_autofree char *mirror = g_strconcat (nca_mirrors[row].mirror, rest, NULL);
        if (*rest == '\0' || *rest == '/')
          ddc_addresses_add (addresses, mirror);
      }
}

GPtrArray *
ddc_services_addresses (DdcServices *services, const DdcCertificate *certificate,
                        DdcAddressKind kind)
{
  static const char *const keys[] = {
    [DDC_ADDRESS_OCSP] = "ocsp",
    [DDC_ADDRESS_ISSUER] = NULL,
    [DDC_ADDRESS_CRL] = "crl",
    [DDC_ADDRESS_DELTA_CRL] = "delta-crl",
  };
  GPtrArray *addresses = ddc_addresses_new ();
  g_auto (GStrv) own = ddc_certificate_addresses (certificate, kind);
  /* The configured addresses are most likely those for users' certificates. */
  if (ddc_certificate_is_ca (certificate))
    ddc_addresses_add_all (addresses, (const char *const *)own);
  if (keys[kind] != NULL)
    ddc_addresses_add_all (addresses, ddc_config_list (services->config, "services", keys[kind]));
  ddc_addresses_add_all (addresses, (const char *const *)own);

  /* The NCA's responder answers for its users' certificates, not for the CAs themselves. */
  const DdcPin *pin = ddc_pin_guess_issuer (certificate);
  if (kind == DDC_ADDRESS_OCSP && own[0] == NULL && pin != NULL && !pin->is_test && !pin->is_root)
    ddc_addresses_add (addresses, DDC_NCA_OCSP);
  add_nca_mirrors (addresses);
  return addresses;
}

GBytes *
ddc_nonce_new (gsize size, GError **error)
{
  g_autofree guint8 *data = g_malloc (size);
  ddc_crypto_init ();
  if (RAND_bytes (data, (int)size) == 1)
    return g_bytes_new_take (g_steal_pointer (&data), size);
  ddc_fail (error, DDC_ERROR_CONFIG, _ ("The system gives no random numbers."));
  return NULL;
}
