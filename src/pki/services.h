/* The network: time stamps, status proofs and missing CA certificates.
 *
 * One DdcServices serves a whole batch from any number of threads; it reuses connections, paces the
 * TSA and caches CRLs. Every answer is checked before it is returned. DDC_ERROR_SERVICE always
 * means "could not check" and never "invalid". CANCELLABLE may be NULL everywhere. */
#pragma once

#include "pki/path.h"
#include "pki/pins.h"
#include "pki/statement.h"
#include "pki/store.h"

typedef struct DdcServices DdcServices;

/* From the keys of [services]. Touches neither the network nor libcurl until first used. */
DdcServices *ddc_services_new (DdcConfig *config, DdcTrust *trust, GError **error);
DdcServices *ddc_services_ref (DdcServices *services);
void ddc_services_unref (DdcServices *services);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcServices, ddc_services_unref)

DdcTrust *ddc_services_trust (const DdcServices *services);
/* The proxy in use, from the configuration or the environment, without its password; or NULL. */
char *ddc_services_proxy (const DdcServices *services);

/* How far the services' clock is ahead of this machine's, as the latest time stamp or OCSP answer
 * that echoed our nonce shows; DDC_TIME_NONE before there is one. */
DdcTime ddc_services_clock_offset (DdcServices *services);
/* The present by that clock, else by the local one. Validate a fresh signature at this time. */
DdcTime ddc_services_now (DdcServices *services);
/* A sentence if the local clock is more than a minute off, or NULL. */
char *ddc_services_clock_warning (DdcServices *services);

/* Adds to POOL the issuers that CERTIFICATE's chain lacks, from the cache, the caIssuers addresses
 * or the pins' addresses. Fails only if one is still missing; judge the chain by ddc_paths_build.
 */
gboolean ddc_services_fetch_issuers (DdcServices *services, DdcEvidence *pool,
                                     DdcCertificate *certificate, GCancellable *cancellable,
                                     GError **error);

/* Which statements will do for a moment. */
typedef enum
{
  DDC_PROVE_CARD,    /* ddc_statement_fits_card */
  DDC_PROVE_CURRENT, /* issued at or after the moment, or with the moment before its nextUpdate */
  DDC_PROVE_AFTER,   /* issued at or after the moment, which may take a CA hours */
} DdcProveRule;

/* A statement on CERTIFICATE, which ISSUER issued, that meets RULE for MOMENT: by OCSP, and by base
 * and delta CRL when that is down or stale. It may say revoked or unknown. It is
 * added to POOL, which also supplies CRL signers; what POOL already proves is not consulted.
 * DDC_ERROR_INDETERMINATE means that the services answered but MOMENT is too long ago for
 * DDC_PROVE_CARD, so trying again will not help. */
DdcStatement *ddc_status_prove (DdcServices *services, DdcEvidence *pool,
                                DdcCertificate *certificate, DdcCertificate *issuer, DdcTime moment,
                                DdcProveRule rule, GCancellable *cancellable, GError **error);
/* The two halves of it, with no rule: the best that each service says now. */
DdcStatement *ddc_status_by_ocsp (DdcServices *services, DdcEvidence *pool,
                                  DdcCertificate *certificate, DdcCertificate *issuer,
                                  GCancellable *cancellable, GError **error);
DdcStatement *ddc_status_by_crl (DdcServices *services, DdcEvidence *pool,
                                 DdcCertificate *certificate, DdcCertificate *issuer,
                                 GCancellable *cancellable, GError **error);

/* "trust update" for one pin of ddc_pins: downloads the certificate unless a store has it, checks
 * it against the pin and keeps it. ADDED, unless NULL, tells whether it was new. */
gboolean ddc_store_update (DdcServices *services, DdcStoreScope scope, const DdcPin *pin,
                           gboolean *added, GCancellable *cancellable, GError **error);
