/* Someone who can sign: a certificate and a private key, on a token or from a file. A signer may
 * be shared between threads, and gives out no signature that its certificate does not verify. */
#pragma once

#include "crypto/algorithm.h"

typedef struct DdcSigner DdcSigner;

/* One operation with the private key. */
typedef struct
{
  const DdcKeyFamily *family;
  const DdcDigest *digest;
  GBytes *value; /* the digest */
  GBytes *input; /* for family->pkcs11_mechanism: a DigestInfo for RSA without PSS, else VALUE */
  gboolean pss;  /* RSA-PSS with MGF1 over DIGEST and a salt of its size */
} DdcSignRequest;

/* Returns what the token returned: the signer finds its layout, and takes ECDSA as r, s or DER.
 * Never called from two threads at once. */
typedef GBytes *(*DdcSignFunc) (gpointer backend, const DdcSignRequest *request, GError **error);

/* CERTIFICATE is DER. OTHERS, which may be NULL, holds the GBytes of certificates found beside it.
 * BACKEND is taken over even on failure; FREE_BACKEND may be NULL. */
DdcSigner *ddc_signer_new (GBytes *certificate, const GPtrArray *others, DdcSignFunc sign,
                           gpointer backend, GDestroyNotify free_backend, GError **error);
/* A signer whose key is in memory. It keeps a reference to KEY. */
DdcSigner *ddc_signer_new_for_key (EVP_PKEY *key, GBytes *certificate, const GPtrArray *others,
                                   GError **error);
DdcSigner *ddc_signer_ref (DdcSigner *signer);
void ddc_signer_unref (DdcSigner *signer);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcSigner, ddc_signer_unref)

/* Chooses another digest (NULL keeps the present one) or RSA-PSS, before the signer is shared.
 * DDC_ERROR_USAGE if the key cannot sign that way. */
gboolean ddc_signer_choose (DdcSigner *signer, const DdcDigest *digest, gboolean pss,
                            GError **error);

/* All borrowed. */
GBytes *ddc_signer_certificate (const DdcSigner *signer);
const GPtrArray *ddc_signer_other_certificates (const DdcSigner *signer);
const X509_PUBKEY *ddc_signer_public_key (const DdcSigner *signer);
const DdcKeyFamily *ddc_signer_family (const DdcSigner *signer);
const DdcDigest *ddc_signer_digest (const DdcSigner *signer);
/* The DER AlgorithmIdentifier for SignerInfo.signatureAlgorithm. */
GBytes *ddc_signer_identifier (const DdcSigner *signer);
/* The XMLDSig SignatureMethod; NULL if the algorithm has none. */
const char *ddc_signer_uri (const DdcSigner *signer);

/* The value for SignerInfo.signature. A key that does not match the certificate is
 * DDC_ERROR_TOKEN. It takes one operation of the backend; the first signature takes two if the
 * token proves to read digests backwards. */
GBytes *ddc_signer_sign (DdcSigner *signer, GBytes *message, GError **error);
/* The same for an XMLDSig SignatureValue. */
GBytes *ddc_signer_sign_xml (DdcSigner *signer, GBytes *message, GError **error);
