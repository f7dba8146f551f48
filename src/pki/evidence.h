/* A pool of certificates, CRLs and OCSP answers. Nothing in it is trusted for being there.
 * Several threads may read a pool while none adds to it. */
#pragma once

#include "pki/certificate.h"
#include "pki/crl.h"
#include "pki/ocsp.h"

#define DDC_EVIDENCE_SIZE_LIMIT ((guint64)128 << 20)

typedef struct DdcEvidence DdcEvidence;

DdcEvidence *ddc_evidence_new (void);
DdcEvidence *ddc_evidence_ref (DdcEvidence *evidence);
void ddc_evidence_unref (DdcEvidence *evidence);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcEvidence, ddc_evidence_unref)

/* Each takes its own reference and drops duplicates. An answer brings its certificates along. */
void ddc_evidence_add_certificate (DdcEvidence *evidence, DdcCertificate *certificate);
void ddc_evidence_add_crl (DdcEvidence *evidence, DdcCrl *crl);
void ddc_evidence_add_ocsp (DdcEvidence *evidence, DdcOcsp *ocsp);
void ddc_evidence_merge (DdcEvidence *evidence, const DdcEvidence *other);

/* Certificates, CRLs, OCSP answers or PKCS#7 bundles, binary or as text; else DDC_ERROR_INPUT. */
gboolean ddc_evidence_add_bytes (DdcEvidence *evidence, GBytes *bytes, GError **error);
/* Such a file, or a folder searched recursively, in which files of other kinds are passed over. */
gboolean ddc_evidence_add_path (DdcEvidence *evidence, const char *path, GError **error);

/* Borrowed arrays of DdcCertificate, DdcCrl and DdcOcsp, in the order of adding. */
const GPtrArray *ddc_evidence_certificates (const DdcEvidence *evidence);
const GPtrArray *ddc_evidence_crls (const DdcEvidence *evidence);
const GPtrArray *ddc_evidence_ocsps (const DdcEvidence *evidence);
