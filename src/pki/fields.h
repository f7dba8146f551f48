/* The pieces that certificates, CRLs and OCSP answers have in common. For src/pki alone. */
#pragma once

#include "pki/certificate.h"

#define DDC_OID_KEY_USAGE "2.5.29.15"
#define DDC_OID_ISSUER_ALT_NAME "2.5.29.18"
#define DDC_OID_BASIC_CONSTRAINTS "2.5.29.19"
#define DDC_OID_CRL_NUMBER "2.5.29.20"
#define DDC_OID_DELTA_CRL_INDICATOR "2.5.29.27"
#define DDC_OID_ISSUING_POINT "2.5.29.28"
#define DDC_OID_DISTRIBUTION_POINTS "2.5.29.31"
#define DDC_OID_POLICIES "2.5.29.32"
#define DDC_OID_AUTHORITY_KEY_ID "2.5.29.35"
#define DDC_OID_EXTENDED_KEY_USAGE "2.5.29.37"
#define DDC_OID_FRESHEST_CRL "2.5.29.46"
#define DDC_OID_EXPIRED_CERTS_ON_CRL "2.5.29.60"
#define DDC_OID_AUTHORITY_INFO "1.3.6.1.5.5.7.1.1"

typedef struct
{
  DdcDer oid;
  gboolean critical;
  DdcDer octets; /* extnValue */
} DdcExtension;

/* The next of a list of extensions; FALSE at the end and at a malformed one. */
gboolean ddc_extension_next (DdcDerIter *iter, DdcExtension *extension);
/* The one element inside extnValue; absent if it is not exactly that. */
DdcDer ddc_extension_value (const DdcExtension *extension);
/* Whether EXTENSIONS is absent or a SEQUENCE of well-formed extensions. */
gboolean ddc_extensions_are_sound (const DdcDer *extensions);
/* As ddc_certificate_extension. */
gboolean ddc_extensions_find (const DdcDer *extensions, const char *oid, DdcDer *value,
                              gboolean *critical);
/* The OID of the first critical extension that the NULL-terminated KNOWN lacks, or NULL. */
char *ddc_extensions_unknown_critical (const DdcDer *extensions, const char *const *known);
/* The keyIdentifier of authorityKeyIdentifier, or NULL. */
GBytes *ddc_extensions_authority_key_id (const DdcDer *extensions);

/* The element inside the explicit tag [NUMBER] if that comes next; otherwise an absent one. */
DdcDer ddc_field_explicit (DdcDerIter *iter, guint number);
/* The first child of DER with TAG, or an absent element. */
DdcDer ddc_field_tagged (const DdcDer *der, DdcTag tag);
/* The first 32 named bits of a BIT STRING under any tag, with bit 0 as the lowest. */
guint ddc_field_flags (const DdcDer *der);
/* A BOOLEAN under any tag; FALSE if absent. */
gboolean ddc_field_is_true (const DdcDer *der);
/* The contents of an INTEGER without the padding that careless encoders leave. */
DdcDer ddc_integer_trimmed (const DdcDer *integer);
gboolean ddc_integer_equal (const DdcDer *a, const DdcDer *b);
/* For integers that are not negative. */
int ddc_integer_compare (const DdcDer *a, const DdcDer *b);

/* Lists of addresses are arrays that own their strings and hold each once. */
GPtrArray *ddc_addresses_new (void);
void ddc_addresses_add (GPtrArray *addresses, const char *address);
void ddc_addresses_add_all (GPtrArray *addresses, const char *const *more);
/* Adds a GeneralName if it is an HTTP or HTTPS address. */
void ddc_addresses_add_name (GPtrArray *addresses, const DdcDer *general_name);
/* Adds those of a CRLDistributionPoints value. */
void ddc_addresses_add_points (GPtrArray *addresses, const DdcDer *points);
GStrv ddc_addresses_to_strv (const GPtrArray *addresses);
