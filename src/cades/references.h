/* References to validation data (STB 34.101.80, 9.4.1 and 9.4.3). */
#pragma once

#include "validate/gather.h"

/* The values of complete-certificate-references and complete-revocation-references. */
GBytes *ddc_cades_certificate_references (const DdcValidationData *data, const DdcDigest *digest,
                                          gboolean with_issuer_serial);
GBytes *ddc_cades_revocation_references (const DdcValidationData *data, const DdcDigest *digest);

/* Adds to HASHES a DdcReference for each CRL and OCSP answer in the latter value. */
void ddc_cades_list_proof_hashes (const DdcDer *value, GPtrArray *hashes);

/* The certificate in POOL, borrowed, that one OtherCertID designates; or NULL. */
DdcCertificate *ddc_cades_resolve_certificate (const DdcDer *id, const DdcEvidence *pool);
/* Adds to FOUND what one CrlOcspRef designates in POOL, and tells how many are not there. */
guint ddc_cades_resolve_proofs (const DdcDer *group, const DdcEvidence *pool, DdcEvidence *found);
/* The same for all the references of INFO. */
guint ddc_cades_resolve (const DdcSignerInfo *info, const DdcEvidence *pool, DdcEvidence *found);
