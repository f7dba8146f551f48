/* The RFC 3161 client. */
#pragma once

#include "pki/services.h"
#include "pki/timestamp.h"

typedef struct
{
  const char *digest_oid; /* see ddc_tsp_digest_oid */
  GBytes *digest;
  DdcCertificate *signer; /* whose key picks the NCA's default address and policy; or NULL */
  const char *address;    /* this TSA instead of the configured ones; or NULL */
  const char *policy;     /* this policy instead of the configured or default one; or NULL */
} DdcTspRequest;

/* The hash for imprints that goes with SIGNER's key; SHA-256 for NULL. */
const char *ddc_tsp_digest_oid (DdcCertificate *signer);

/* A stamp whose imprint, nonce, policy, signature and TSA key usage have been checked. The chain
 * and status of the TSA's certificate are the validator's to judge. With no address to ask the
 * error is DDC_ERROR_CONFIG; any failure of the service is DDC_ERROR_SERVICE. */
DdcTimestamp *ddc_tsp_request (DdcServices *services, const DdcTspRequest *request,
                               GCancellable *cancellable, GError **error);
/* The same for DATA, such as a signature value, with the hash and the TSA that fit SIGNER. */
DdcTimestamp *ddc_tsp_stamp (DdcServices *services, GBytes *data, DdcCertificate *signer,
                             GCancellable *cancellable, GError **error);
/* The addresses that REQUEST would try, in order. Newly allocated; never NULL. */
GStrv ddc_tsp_addresses (DdcServices *services, const DdcTspRequest *request);
