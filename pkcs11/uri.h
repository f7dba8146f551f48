/* PKCS#11 URIs (RFC 7512) as filters and as names. Where a filter is NULL, everything matches. */
#pragma once

#include "pkcs11/message.h"

#include <p11-kit/uri.h>

G_DEFINE_AUTOPTR_CLEANUP_FUNC (P11KitUri, p11_kit_uri_free)

/* Refuses a URI that carries a PIN or an attribute we would have to ignore. Errors never quote it.
 */
P11KitUri *ddc_p11_uri_parse (const char *text, GError **error);

gboolean ddc_p11_uri_matches_name (const P11KitUri *filter, const char *module);
gboolean ddc_p11_uri_matches_slot (P11KitUri *filter, const CK_INFO *module,
                                   const DdcP11Slot *slot);
/* By CKA_ID and label. The type is ignored: a key and its certificate name the same signer. */
gboolean ddc_p11_uri_matches_object (P11KitUri *filter, const DdcP11Object *object);
gboolean ddc_p11_uri_matches_certificate (const P11KitUri *filter, GBytes *der);

char *ddc_p11_uri_for_token (const CK_TOKEN_INFO *token);

typedef struct
{
  const char *module_name; /* one of these two is NULL */
  const char *module_path;
  const CK_TOKEN_INFO *token;
  const DdcP11Object *object;
  GBytes *certificate; /* only if another has the same CKA_ID and label, as after a renewal */
} DdcUriParts;

char *ddc_p11_uri_for_key (const DdcUriParts *parts);
