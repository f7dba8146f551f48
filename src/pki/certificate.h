/* An X.509 certificate: immutable, counted, and usable from several threads.
 *
 * Reading one costs microseconds. OpenSSL's forms of it and of its key, which cost far more, are
 * made on first use and kept, so share one object among many files: see ddc_trust_intern. */
#pragma once

#include "crypto/der.h"
#include "crypto/openssl.h"
#include "ddcard-report.h"

#define DDC_OID_SUBJECT_KEY_ID "2.5.29.14"
#define DDC_OID_EKU_ANY "2.5.29.37.0"
#define DDC_OID_EKU_CLIENT_AUTH "1.3.6.1.5.5.7.3.2"
#define DDC_OID_EKU_EMAIL_PROTECTION "1.3.6.1.5.5.7.3.4"
#define DDC_OID_EKU_TIME_STAMPING "1.3.6.1.5.5.7.3.8"
#define DDC_OID_EKU_OCSP_SIGNING "1.3.6.1.5.5.7.3.9"
/* The certificate policy with which a practice root says that it has no legal force. */
#define DDC_OID_PRACTICE_POLICY "2.999.398.1"

typedef struct DdcCertificate DdcCertificate;

/* From exactly one DER certificate; anything else is DDC_ERROR_INPUT. */
DdcCertificate *ddc_certificate_new (GBytes *der, GError **error);
DdcCertificate *ddc_certificate_new_from_x509 (X509 *x509, GError **error);
DdcCertificate *ddc_certificate_ref (DdcCertificate *certificate);
void ddc_certificate_unref (DdcCertificate *certificate);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcCertificate, ddc_certificate_unref)

/* An empty array that owns the references put in it. */
GPtrArray *ddc_certificate_array_new (void);
/* Adds a reference unless the same certificate is there already, and tells whether it did. */
gboolean ddc_certificate_array_add (GPtrArray *array, DdcCertificate *certificate);
/* Every certificate, at least one, of a file in DER, PEM, base64 or PKCS#7 form. */
GPtrArray *ddc_certificates_parse (GBytes *file, GError **error);
GPtrArray *ddc_certificates_load (const char *path, GError **error);

/* Everything below is borrowed from the certificate unless it says otherwise. */

GBytes *ddc_certificate_der (const DdcCertificate *certificate);
/* SHA-256 of the DER, in lower-case hexadecimal. */
const char *ddc_certificate_sha256 (const DdcCertificate *certificate);
gboolean ddc_certificate_equal (const DdcCertificate *a, const DdcCertificate *b);
/* Newly allocated. */
char *ddc_certificate_to_pem (const DdcCertificate *certificate);
/* NULL if OpenSSL cannot read it. Must not be changed. */
X509 *ddc_certificate_x509 (DdcCertificate *certificate);
/* NULL for a key of an unsupported kind. */
EVP_PKEY *ddc_certificate_public_key (DdcCertificate *certificate);

/* Whole elements as stored: two Names, an INTEGER, a SubjectPublicKeyInfo, and the
 * AlgorithmIdentifier of the issuer's signature. */
const DdcDer *ddc_certificate_subject (const DdcCertificate *certificate);
const DdcDer *ddc_certificate_issuer (const DdcCertificate *certificate);
const DdcDer *ddc_certificate_serial (const DdcCertificate *certificate);
const DdcDer *ddc_certificate_spki (const DdcCertificate *certificate);
const DdcDer *ddc_certificate_signature_algorithm (const DdcCertificate *certificate);
/* The value of subjectKeyIdentifier, and the keyIdentifier of authorityKeyIdentifier; or NULL. */
GBytes *ddc_certificate_key_id (const DdcCertificate *certificate);
GBytes *ddc_certificate_authority_key_id (const DdcCertificate *certificate);
/* The OID of the key's algorithm. */
const char *ddc_certificate_key_oid (const DdcCertificate *certificate);

/* Whether ISSUER, a Name, and SERIAL, an INTEGER, designate this certificate. */
gboolean ddc_certificate_has_issuer_serial (const DdcCertificate *certificate, const DdcDer *issuer,
                                            const DdcDer *serial);
/* The subject and the issuer in the form of ddc_name_key, for comparing. */
GBytes *ddc_certificate_subject_key (const DdcCertificate *certificate);
GBytes *ddc_certificate_issuer_key (const DdcCertificate *certificate);

DdcTime ddc_certificate_not_before (const DdcCertificate *certificate);
DdcTime ddc_certificate_not_after (const DdcCertificate *certificate);
/* Both ends count as inside. */
gboolean ddc_certificate_is_valid_at (const DdcCertificate *certificate, DdcTime time);

/* Whether the extension is there. VALUE receives the element inside extnValue, absent if that is
 * empty or malformed. VALUE and CRITICAL may be NULL. */
gboolean ddc_certificate_extension (const DdcCertificate *certificate, const char *oid,
                                    DdcDer *value, gboolean *critical);
/* 0 without the extension. */
DdcKeyUsage ddc_certificate_key_usage (const DdcCertificate *certificate);
/* Whether keyUsage is absent or has at least one of the bits in USAGE. */
gboolean ddc_certificate_allows (const DdcCertificate *certificate, DdcKeyUsage usage);
/* OIDs; never NULL. */
const char *const *ddc_certificate_extended_key_usages (const DdcCertificate *certificate);
const char *const *ddc_certificate_policies (const DdcCertificate *certificate);
/* Whether OID itself is listed; anyExtendedKeyUsage does not stand in for it. */
gboolean ddc_certificate_has_extended_key_usage (const DdcCertificate *certificate,
                                                 const char *oid);
/* RFC 3161, 2.3: extendedKeyUsage is critical and holds timeStamping alone. */
gboolean ddc_certificate_is_tsa (const DdcCertificate *certificate);
gboolean ddc_certificate_is_ca (const DdcCertificate *certificate);
/* With the NULL value of RFC 6960 or the empty one of the NCA's older responders. */
gboolean ddc_certificate_has_ocsp_nocheck (const DdcCertificate *certificate);
/* Whether subject and issuer are the same name. */
gboolean ddc_certificate_is_self_issued (const DdcCertificate *certificate);
/* Self-issued and, as far as can be checked, signed by its own key: no CA's change of keys. */
gboolean ddc_certificate_is_root (DdcCertificate *certificate);
/* Whether it carries DDC_OID_PRACTICE_POLICY. */
gboolean ddc_certificate_is_practice (const DdcCertificate *certificate);
/* Whether it claims to come from the NCA, test hierarchy included, by a policy or role under the
 * NCA's arc or by its issuer's name. Good for choosing defaults; it says nothing about trust. */
gboolean ddc_certificate_is_nca (const DdcCertificate *certificate);

/* Whether ISSUER's name is the certificate's issuer and its key made the signature. The error is
 * DDC_ERROR_UNSUPPORTED for an algorithm we lack, else DDC_ERROR_INPUT. Success is remembered. */
gboolean ddc_certificate_check_issuer (DdcCertificate *certificate, DdcCertificate *issuer,
                                       GError **error);

typedef enum
{
  DDC_ADDRESS_OCSP,
  DDC_ADDRESS_ISSUER, /* caIssuers */
  DDC_ADDRESS_CRL,
  DDC_ADDRESS_DELTA_CRL, /* freshestCRL */
} DdcAddressKind;

/* The HTTP and HTTPS addresses, each once. Newly allocated; never NULL. */
GStrv ddc_certificate_addresses (const DdcCertificate *certificate, DdcAddressKind kind);

/* The holder's name for a message, already printable and never empty. Newly allocated. */
char *ddc_certificate_label (const DdcCertificate *certificate);

DdcCertificateInfo *ddc_certificate_info_new (DdcCertificate *certificate);
/* Both accept NULL. */
DdcCertificateInfo *ddc_certificate_info_copy (const DdcCertificateInfo *info);
void ddc_certificate_info_free (DdcCertificateInfo *info);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcCertificateInfo, ddc_certificate_info_free)
