/* Ukraine's requirements for the format of signed data. docs/ukraine.md lists the rules. */
#pragma once

#include "validate/model.h"

/* Why INFO, a signer of CMS, breaks the field rules; or NULL. CMS is NULL for a countersignature.
 */
char *ddc_cades_ua_misfit (const DdcCms *cms, const DdcSignerInfo *info);
/* The DdcReferenceCheck for items 4.11 to 4.14, over a SignerInfo. What CAdES-C refers to is not
 * judged if it is not at hand. */
char *ddc_cades_ua_references_misfit (GBytes *signer_info, DdcCertificate *signer, DdcTrust *trust,
                                      const DdcEvidence *pool);

/* What can be refused before the PIN: a key of FAMILY, a DIGEST or a LEVEL that cannot fit the
 * rules, alone or in BESIDE, the file that the signature is to join, which may be NULL. */
gboolean ddc_cades_ua_check_request (const DdcKeyFamily *family, const DdcDigest *digest,
                                     DdcLevel level, const DdcCms *beside, GError **error);

/* Whether OID is under the arc of Ukraine's algorithms. */
gboolean ddc_oid_is_ukrainian (const char *oid);
/* A message that names the ITEM of the requirements, followed by the sentence WORDS. */
char *ddc_ua_breach (const char *item, const char *words);
