/* The inside of DdcServices. For src/pki alone. */
#pragma once

#include "pki/cache.h"
#include "pki/exchange.h"
#include "pki/services.h"

#define DDC_NCA_OCSP "http://ocsp.pki.gov.kz"

struct DdcServices
{
  DdcConfig *config;
  DdcTrust *trust;
  DdcNetwork *network;
  DdcCache *cache;
  GMutex download_lock; /* the threads of a batch wait for one download of a list */

  GMutex clock_lock;
  DdcTime clock_offset;
  gboolean clock_is_from_tsa;
  DdcTime latest_seen;
};

/* A service has just told TIME in an answer that echoes our nonce. */
void ddc_services_note_time (DdcServices *services, DdcServiceKind kind, DdcTime time);
/* Where to ask about CERTIFICATE: the configured addresses, its own, and the NCA's mirrors. */
GPtrArray *ddc_services_addresses (DdcServices *services, const DdcCertificate *certificate,
                                   DdcAddressKind kind);
/* Unpredictable bytes, or NULL. */
GBytes *ddc_nonce_new (gsize size, GError **error);

/* As ddc_status_by_ocsp, but adds nothing to POOL. */
DdcStatement *ddc_status_ask_ocsp (DdcServices *services, const DdcEvidence *pool,
                                   DdcCertificate *certificate, DdcCertificate *issuer,
                                   GCancellable *cancellable, GError **error);
/* As ddc_status_by_crl, but gives every statement, best first. With RENEW the cache is passed by.
 * WAS_CACHED tells whether it was used. */
GPtrArray *ddc_status_fetch_crls (DdcServices *services, const DdcEvidence *pool,
                                  DdcCertificate *certificate, DdcCertificate *issuer,
                                  gboolean renew, gboolean *was_cached, GCancellable *cancellable,
                                  GError **error);
