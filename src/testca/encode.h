/* What the writers of certificates, stamps, OCSP answers and CRLs have in common. */
#pragma once

#include "base/time.h"
#include "crypto/der-writer.h"
#include "crypto/digest.h"
#include "testca/testca.h"

#define DDC_TEST_SERIAL_SIZE 20

typedef STACK_OF (X509_EXTENSION) DdcTestExtensions;

/* The DER of an OpenSSL structure, such as (name, ASN1_ITEM_rptr (X509_NAME)). */
GBytes *ddc_test_encode (const void *value, const ASN1_ITEM *type);
void ddc_test_put_name (DdcDerWriter *writer, const X509_NAME *name);
DdcTime ddc_test_whole_seconds (DdcTime time);
/* A positive number of DDC_TEST_SERIAL_SIZE bytes. */
GBytes *ddc_test_random_serial (void);
/* The hashes by which OCSP and key identifiers name a certificate's holder. */
GBytes *ddc_test_name_hash (const X509 *certificate, const DdcDigest *digest);
GBytes *ddc_test_key_hash (const X509 *certificate, const DdcDigest *digest);
/* The row for OID or, if that is NULL, the one that PARTY's key signs with. */
const DdcDigest *ddc_test_digest (const char *oid, const DdcTestParty *party);

/* The extensions that LINES and then CHANGES, which may be NULL, describe; NULL for a bad line. */
DdcTestExtensions *ddc_test_extensions_new (const char *lines, const char *changes);
void ddc_test_extensions_free (DdcTestExtensions *extensions);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcTestExtensions, ddc_test_extensions_free)
/* Writes them under the explicit TAG, unless there are none. */
void ddc_test_put_extensions (DdcDerWriter *writer, DdcTag tag,
                              const DdcTestExtensions *extensions);
/* Appends the line of an extension whose value is what WRITER holds, and empties WRITER. */
void ddc_test_append_extension (GString *lines, const char *name, gboolean critical,
                                DdcDerWriter *writer);
void ddc_test_append_authority_key (GString *lines, const X509 *issuer);

/* One signature in the manner of X.509. DIGEST is an OID, or NULL for the key's usual hash. */
EVP_MD_CTX *ddc_test_signing_new (EVP_PKEY *key, const char *digest);
gboolean ddc_test_put_algorithm (DdcDerWriter *writer, EVP_MD_CTX *signing);
/* Writes BODY, the algorithm, and the signature over BODY. */
gboolean ddc_test_put_signed (DdcDerWriter *writer, EVP_MD_CTX *signing, GBytes *body);

/* A party from its stored parts. It takes references to all of them. */
DdcTestParty *ddc_test_party_new (DdcTestParty *issuer, EVP_PKEY *key, GBytes *certificate);
/* An empty array of DdcTestRevocation that owns the serials. */
GArray *ddc_test_records_new (void);
/* ISSUER's latest record for SERIAL up to TIME, or NULL. */
const DdcTestRevocation *ddc_test_record (const DdcTestParty *issuer, GBytes *serial, DdcTime time);

/* One SingleResponse. Of OCSP it uses the status and the times of the update and the revocation. */
void ddc_test_put_ocsp_single (DdcDerWriter *writer, GBytes *certificate_id,
                               const DdcTestParty *issuer, GBytes *serial, const DdcTestOcsp *ocsp);
/* A BasicOCSPResponse around encoded SingleResponses. */
GBytes *ddc_test_ocsp_sign (const DdcTestParty *responder, GBytes *singles,
                            const DdcTestOcsp *ocsp);
