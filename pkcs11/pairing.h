/* Which key on a token belongs to a certificate. Labels play no part in it. */
#pragma once

#include "crypto/algorithm.h"
#include "pkcs11/message.h"

typedef struct
{
  GBytes *der; /* without the padding that some tokens add */
  X509 *x509;
  const DdcKeyFamily *family; /* NULL if unknown */
} DdcTokenCertificate;

/* NULL if VALUE is not an X.509 certificate. */
DdcTokenCertificate *ddc_token_certificate_parse (GBytes *value);
void ddc_token_certificate_free (DdcTokenCertificate *certificate);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcTokenCertificate, ddc_token_certificate_free)

/* Whether OBJECT is a copy of CERTIFICATE. */
gboolean ddc_p11_object_is_certificate (const DdcP11Object *object,
                                        const DdcTokenCertificate *certificate);

/* The key of class KIND among OBJECTS that has CERTIFICATE's public key or its CKA_ID, or NULL.
 * Where the two disagree, the public key decides. */
const DdcP11Object *ddc_pair_key (const GPtrArray *objects, const DdcTokenCertificate *certificate,
                                  CK_OBJECT_CLASS kind);
