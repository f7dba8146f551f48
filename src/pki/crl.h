/* A certificate revocation list (RFC 5280, 5), read in place: a list of any length costs little
 * memory beyond its bytes. Immutable, counted, and usable from several threads. */
#pragma once

#include "pki/certificate.h"

/* CRLReason. */
typedef enum
{
  DDC_REASON_NONE = -1, /* not stated */
  DDC_REASON_UNSPECIFIED = 0,
  DDC_REASON_KEY_COMPROMISE = 1,
  DDC_REASON_CA_COMPROMISE = 2,
  DDC_REASON_AFFILIATION_CHANGED = 3,
  DDC_REASON_SUPERSEDED = 4,
  DDC_REASON_CESSATION_OF_OPERATION = 5,
  DDC_REASON_CERTIFICATE_HOLD = 6,
  DDC_REASON_REMOVE_FROM_CRL = 8,
  DDC_REASON_PRIVILEGE_WITHDRAWN = 9,
  DDC_REASON_AA_COMPROMISE = 10,
} DdcReason;

/* A few words in the interface language. */
const char *ddc_reason_describe (DdcReason reason);

typedef struct DdcCrl DdcCrl;

/* From exactly one DER list; anything else is DDC_ERROR_INPUT. */
DdcCrl *ddc_crl_new (GBytes *der, GError **error);
DdcCrl *ddc_crl_ref (DdcCrl *crl);
void ddc_crl_unref (DdcCrl *crl);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcCrl, ddc_crl_unref)

/* All borrowed. */
GBytes *ddc_crl_der (const DdcCrl *crl);
const DdcDer *ddc_crl_issuer (const DdcCrl *crl);
GBytes *ddc_crl_issuer_key (const DdcCrl *crl); /* see ddc_name_key */
const DdcDer *ddc_crl_signature_algorithm (const DdcCrl *crl);
/* The INTEGER of cRLNumber, or an absent element. */
const DdcDer *ddc_crl_number (const DdcCrl *crl);
DdcTime ddc_crl_this_update (const DdcCrl *crl);
DdcTime ddc_crl_next_update (const DdcCrl *crl); /* or DDC_TIME_NONE */
gboolean ddc_crl_is_delta (const DdcCrl *crl);
/* As ddc_certificate_extension. */
gboolean ddc_crl_extension (const DdcCrl *crl, const char *oid, DdcDer *value, gboolean *critical);
/* The addresses in its freshestCRL extension. Newly allocated; never NULL. */
GStrv ddc_crl_delta_addresses (const DdcCrl *crl);
/* The OID of a critical extension, of the list or of an entry, that we cannot honour; or NULL. */
const char *ddc_crl_unknown_critical (const DdcCrl *crl);

/* As ddc_certificate_check_issuer. */
gboolean ddc_crl_check_signer (DdcCrl *crl, DdcCertificate *signer, GError **error);

typedef struct
{
  DdcTime revoked_at;
  DdcReason reason;
} DdcCrlEntry;

/* Whether CERTIFICATE is listed. Whether the list speaks for it at all is statement.h's matter. */
gboolean ddc_crl_find (const DdcCrl *crl, const DdcCertificate *certificate, DdcCrlEntry *entry);
