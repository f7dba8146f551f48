/* CAdES (STB 34.101.80, section 9): reading, signing and extending. A file is a DdcCms; every
 * change gives the bytes of a new one, in which only the lengths around the change differ. */
#pragma once

#include "crypto/signer.h"
#include "validate/claims.h"
#include "validate/gather.h"

/* A DdcSignature for each signer. DOCUMENT is NULL if the CMS holds it or it is not at hand; if
 * there are both, both must match. For a bare digest see ddc_cades_digest_content. */
GPtrArray *ddc_cades_read (const DdcCms *cms, DdcContent *document);
/* Stands in for a document of which only the digest is known. */
DdcContent *ddc_cades_digest_content (const DdcDigest *digest, GBytes *value, GError **error);
/* The index of an intact signature by CERTIFICATE (DER) over the document, or -1. */
int ddc_cades_find_signer (const DdcCms *cms, DdcContent *document, GBytes *certificate);

/* The parts of an S/MIME multipart/signed or application/pkcs7-mime message; NULL if FILE is
 * neither. DOCUMENT receives the signed part, or NULL if the CMS holds it. */
DdcCms *ddc_cades_from_smime (GBytes *file, DdcContent **document);

/* All is borrowed. */
typedef struct
{
  DdcSigner *signer;
  const GPtrArray *chain; /* of DdcCertificate to include besides the signer's, or NULL */
  DdcLevel level;         /* the level aimed at, which decides the signed attributes */
  DdcClaims claims;
  gboolean attached;
  gboolean for_pades;            /* no signing-time */
  DdcTime time;                  /* the claimed time; 0 for the present */
  const DdcExtension *extension; /* needed for a content stamp alone */
} DdcCadesRequest;

/* What can be refused before the PIN: the claims, and a level that they do not allow. A reason is
 * refused too, since only a PDF has a place for one. */
gboolean ddc_cades_check_request (const DdcClaims *claims, DdcLevel level, GError **error);
/* A bare signature over DOCUMENT. Nothing can fail once the key has signed. */
GBytes *ddc_cades_sign (const DdcCadesRequest *request, DdcContent *document, GError **error);
/* Whether CMS can take another signer or a countersignature without harm to its time stamps. */
gboolean ddc_cades_check_open (const DdcCms *cms, GError **error);
/* CMS with the signers of OTHER, a signature over the same document, added after its own. */
GBytes *ddc_cades_merge (const DdcCms *cms, const DdcCms *other, GError **error);
/* CMS with a countersignature on the signer at INDEX. At a level with a time stamp it gets one,
 * through the request's extension, if the service answers; otherwise a warning says so. */
GBytes *ddc_cades_countersign (const DdcCadesRequest *request, const DdcCms *cms, guint index,
                               GError **error);

#define DDC_EVERY_SIGNER (-1)

/* Raises the signer at INDEX to LEVEL, with the checks of validate/gather.h before and after. What
 * is there already is not added again, except that an archive level always adds a new archive
 * stamp. A basic level changes nothing and uses no service. DDC_LEVEL_CARD needs a signature from
 * ddc_cades_sign or ddc_cades_split and the policy kz-card. */
GBytes *ddc_cades_extend (const DdcCms *cms, int index, DdcContent *document, DdcLevel level,
                          const DdcExtension *extension, GError **error);

/* For each signer the GBytes of a detached CMS with that signer alone, and with the signer's
 * certificate, from POOL (or NULL) if need be. A CMS of that form comes back unchanged. */
GPtrArray *ddc_cades_split (const DdcCms *cms, const DdcEvidence *pool);

/* The stamp in a token or a TimeStampResp as people save it, over DOCUMENT (NULL if not at hand).
 * NULL without an error if FILE is neither; with one, if it is a refusal. */
DdcStamp *ddc_cades_read_stamp (GBytes *file, DdcContent *document, GError **error);
