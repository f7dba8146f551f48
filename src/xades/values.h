/* The markup of validation data and of references to them (STB 34.101.80, 10.7 and 10.8). Each
 * call appends whole properties, and none that would be empty. */
#pragma once

#include "xades/parts.h"

/* A new pool with what DATA holds for the chain of CERTIFICATE and for those who vouch for it. */
DdcEvidence *ddc_xades_data_for (const DdcValidationData *data, DdcCertificate *certificate);

/* CompleteCertificateRefsV2 and CompleteRevocationRefs to all of EVIDENCE but SIGNER. */
void ddc_xades_put_certificate_refs (GString *out, const DdcEvidence *evidence,
                                     const DdcCertificate *signer, const DdcDigest *digest);
void ddc_xades_put_revocation_refs (GString *out, const DdcEvidence *evidence,
                                    const DdcDigest *digest);
/* CertificateValues and RevocationValues with what EVIDENCE holds and CARRIED does not. */
void ddc_xades_put_certificate_values (GString *out, const DdcEvidence *evidence,
                                       const DdcEvidence *carried);
void ddc_xades_put_revocation_values (GString *out, const DdcEvidence *evidence,
                                      const DdcEvidence *carried);
/* RenewedDigests for the files that the signature's manifests list. */
gboolean ddc_xades_put_renewed_digests (GString *out, const DdcXmlSignature *parts,
                                        const DdcDigest *digest, GError **error);
