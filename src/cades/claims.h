/* The signer's claims as signed attributes (STB 34.101.80, 9.2.5 to 9.2.15). */
#pragma once

#include "cades/attributes.h"
#include "validate/claims.h"

/* DIGEST is for the text of the signature policy. Fails only for a bad content reference. */
gboolean ddc_cades_put_claims (DdcDerWriter *writer, const DdcClaims *claims,
                               const DdcDigest *digest, GError **error);
/* The unsigned attribute with that text, if there is one. */
void ddc_cades_put_policy_store (DdcDerWriter *writer, const DdcClaims *claims);
