/* CMS SignedData (RFC 5652), read in place from BER or DER. Everything here is immutable. */
#pragma once

#include "pki/basic.h"

#define DDC_SIGNATURE_COUNT_LIMIT 500
#define DDC_SIGNATURE_SIZE_LIMIT ((guint64)128 << 20)

#define DDC_OID_SHA1 "1.3.14.3.2.26"
#define DDC_OID_SHA256 "2.16.840.1.101.3.4.2.1"
#define DDC_OID_DATA "1.2.840.113549.1.7.1"
#define DDC_OID_SIGNED_DATA "1.2.840.113549.1.7.2"
#define DDC_OID_TST_INFO "1.2.840.113549.1.9.16.1.4"
#define DDC_OID_OCSP_RESPONSE "1.3.6.1.5.5.7.16.2"

#define DDC_OID_CONTENT_TYPE "1.2.840.113549.1.9.3"
#define DDC_OID_MESSAGE_DIGEST "1.2.840.113549.1.9.4"
#define DDC_OID_SIGNING_TIME "1.2.840.113549.1.9.5"
#define DDC_OID_SIGNING_CERTIFICATE "1.2.840.113549.1.9.16.2.12"
#define DDC_OID_SIGNING_CERTIFICATE_V2 "1.2.840.113549.1.9.16.2.47"
#define DDC_OID_CERTIFICATE_VALUES "1.2.840.113549.1.9.16.2.23"
#define DDC_OID_REVOCATION_VALUES "1.2.840.113549.1.9.16.2.24"

/* One value of an attribute; an attribute with several gives several of these. */
typedef struct
{
  char *oid;
  DdcDer whole; /* the Attribute */
  DdcDer type;
  DdcDer value;
} DdcAttribute;

/* The first value of type OID in a GArray of DdcAttribute, or an absent element. */
DdcDer ddc_attributes_find (const GArray *attributes, const char *oid);
guint ddc_attributes_count (const GArray *attributes, const char *oid);

typedef struct
{
  DdcDer whole, version, sid, digest_algorithm, signed_set, algorithm, signature, unsigned_set;
  GBytes *value;
  GArray *signed_attributes; /* of DdcAttribute */
  GArray *unsigned_attributes;
} DdcSignerInfo;

/* NULL if DER is not a SignerInfo. */
DdcSignerInfo *ddc_signer_info_new (const DdcDer *der);
void ddc_signer_info_free (DdcSignerInfo *info);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcSignerInfo, ddc_signer_info_free)

/* An AlgorithmIdentifier's OID, newly allocated; "" if it has none. */
char *ddc_identifier_oid (const DdcDer *identifier);
/* An ESSCertID, ESSCertIDv2 or OtherCertID, whose hash is DEFAULT_OID unless it names one; and an
 * OtherHash or OtherHashAlgAndValue. NULL if malformed. */
DdcReference *ddc_reference_from_certificate_id (const DdcDer *id, const char *default_oid);
DdcReference *ddc_reference_from_other_hash (const DdcDer *hash);

/* INFO over CONTENT, which is NULL if not at hand. TYPE is the eContentType, or NULL for a
 * countersignature. Unless INFO keeps the rules of RFC 5652, 5.3 and 11, FAULT receives a
 * sentence that is never freed. */
DdcBasicSignature *ddc_signer_info_basic (const DdcSignerInfo *info, const DdcDer *type,
                                          DdcContent *content, const char **fault);

typedef struct
{
  GBytes *bytes; /* the ContentInfo, without any padding that followed it */
  DdcDer root, signed_data;
  DdcDer version, digest_algorithms, encapsulated, content_type, certificates, crls, signer_set;
  DdcContent *content; /* NULL if detached */
  GPtrArray *signers;  /* of DdcSignerInfo; may be empty */
} DdcCms;

/* From a binary ContentInfo, which only zeros or white space may follow. Else DDC_ERROR_INPUT. */
DdcCms *ddc_cms_new (GBytes *bytes, GError **error);
/* The same from a file as people save it: binary, PEM or base64. */
DdcCms *ddc_cms_new_from_file (GBytes *file, GError **error);
/* Whether a file that starts with HEAD, a few KiB of it, looks like SignedData in such a form. */
gboolean ddc_cms_sniff (GBytes *head);
void ddc_cms_free (DdcCms *cms);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcCms, ddc_cms_free)

/* These add whatever is readable to POOL: one certificate, CRL or OCSP answer as CMS stores it;
 * the value of certificate-values or revocation-values; or all that a CMS holds in those places,
 * leaving out nested time stamps. */
void ddc_cms_collect_choice (const DdcDer *choice, gboolean is_certificate, DdcEvidence *pool);
void ddc_cms_collect_attribute (const DdcAttribute *attribute, DdcEvidence *pool);
void ddc_cms_collect (const DdcCms *cms, DdcEvidence *pool);
