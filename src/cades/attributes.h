/* The attributes of STB 34.101.80, section 9: their names, places and short text forms. */
#pragma once

#include "crypto/der-writer.h"
#include "validate/model.h"

#define DDC_OID_COUNTERSIGNATURE "1.2.840.113549.1.9.6"
#define DDC_OID_CONTENT_HINTS "1.2.840.113549.1.9.16.2.4"
#define DDC_OID_CONTENT_IDENTIFIER "1.2.840.113549.1.9.16.2.7"
#define DDC_OID_CONTENT_REFERENCE "1.2.840.113549.1.9.16.2.10"
#define DDC_OID_SIGNATURE_STAMP "1.2.840.113549.1.9.16.2.14"
#define DDC_OID_SIGNATURE_POLICY "1.2.840.113549.1.9.16.2.15"
#define DDC_OID_COMMITMENT_TYPE "1.2.840.113549.1.9.16.2.16"
#define DDC_OID_SIGNER_LOCATION "1.2.840.113549.1.9.16.2.17"
#define DDC_OID_CONTENT_STAMP "1.2.840.113549.1.9.16.2.20"
#define DDC_OID_CERTIFICATE_REFERENCES "1.2.840.113549.1.9.16.2.21"
#define DDC_OID_REVOCATION_REFERENCES "1.2.840.113549.1.9.16.2.22"
#define DDC_OID_SIGNATURE_AND_REFERENCES_STAMP "1.2.840.113549.1.9.16.2.25"
#define DDC_OID_REFERENCES_STAMP "1.2.840.113549.1.9.16.2.26"
#define DDC_OID_ARCHIVE_STAMP_V2 "1.2.840.113549.1.9.16.2.48"
#define DDC_OID_MIME_TYPE "0.4.0.1733.2.1"
#define DDC_OID_ARCHIVE_STAMP "0.4.0.1733.2.4"
#define DDC_OID_SIGNER_ATTRIBUTES "0.4.0.19122.1.1"
#define DDC_OID_POLICY_STORE "0.4.0.19122.1.3"

/* Lists the attributes of INFO in SIGNATURE, and fills in its claimed time and signature policy.
 * One that is malformed, or signed where it should not be or the reverse, goes under its OID. */
void ddc_cades_list_attributes (const DdcSignerInfo *info, DdcSignature *signature);

/* Whether an attribute of type OID holds a time stamp, and of which kind. KIND may be NULL. */
gboolean ddc_cades_stamp_kind (const char *oid, DdcStampKind *kind);
/* Whether INFO has an unsigned attribute of type OID. */
gboolean ddc_cades_has (const DdcSignerInfo *info, const char *oid);
/* The token that ATTRIBUTE holds, or NULL. */
DdcTimestamp *ddc_cades_token (const DdcAttribute *attribute);

/* Between these two goes the attribute's value. */
void ddc_cades_begin_attribute (DdcDerWriter *writer, const char *oid);
void ddc_cades_end_attribute (DdcDerWriter *writer);
/* An attribute with one VALUE, which is encoded already. */
void ddc_cades_put_attribute (DdcDerWriter *writer, const char *oid, GBytes *value);
/* An IssuerSerial (RFC 5035). */
void ddc_cades_put_issuer_serial (DdcDerWriter *writer, const DdcCertificate *certificate);
