/* What a signer may state in a signature of any format. All is borrowed, and may be NULL. */
#pragma once

#include "ddcard-types.h"

typedef struct
{
  const char *commitment; /* see ddc_commitment_oid */
  const char *reason;     /* PAdES only */
  const char *country;
  const char *location;
  const char *role;
  const char *policy_oid; /* needs the document, which is hashed and stored in the signature */
  GBytes *policy_document;
  const char *policy_url;
  const char *mime_type;
  const char *content_hint;
  const char *content_identifier;
  GBytes *content_reference; /* a CAdES file, which must have a content identifier */
  gboolean content_stamp;
} DdcClaims;

/* The OID for origin, receipt, delivery, sender, approval or creation; an OID itself; else NULL. */
const char *ddc_commitment_oid (const char *commitment);
/* The reverse; an unknown OID comes back as it is. */
const char *ddc_commitment_name (const char *oid);

/* What is hashed of a signature policy: of one in ASN.1 all but the outer tag and length
 * (STB 34.101.80, 9.2.12), of any other the whole DOCUMENT. */
GBytes *ddc_signature_policy_body (GBytes *document);

/* DDC_ERROR_USAGE for claims that cannot be written. Call it before asking for a PIN. */
gboolean ddc_claims_check (const DdcClaims *claims, GError **error);
