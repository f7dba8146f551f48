#include "xades/claims.h"

#include "validate/claims.h"

#include <string.h>

#define OID_URN "urn:oid:"
#define PROOF_OF "http://uri.etsi.org/01903/v1.2.2#ProofOf"

static const struct
{
  const char *name, *uri;
} commitments[] = {
  { "origin", PROOF_OF "Origin" },     { "receipt", PROOF_OF "Receipt" },
  { "delivery", PROOF_OF "Delivery" }, { "sender", PROOF_OF "Sender" },
  { "approval", PROOF_OF "Approval" }, { "creation", PROOF_OF "Creation" },
};

char *
ddc_xades_commitment_uri (const char *commitment)
{
  const char *oid = ddc_commitment_oid (commitment);
  for (gsize i = 0; i < G_N_ELEMENTS (commitments); i++)
    if (g_str_equal (ddc_commitment_name (oid), commitments[i].name))
      return g_strdup (commitments[i].uri);
  return g_strconcat (OID_URN, oid, NULL);
}

char *
ddc_xades_commitment_name (const char *uri)
{
  for (gsize i = 0; i < G_N_ELEMENTS (commitments); i++)
    if (g_str_equal (uri, commitments[i].uri))
      return g_strdup (commitments[i].name);
  g_autofree char *oid = ddc_xades_identifier (uri);
  return g_strdup (ddc_commitment_name (oid));
}

char *
ddc_xades_identifier (const char *identifier)
{
  gboolean is_oid = g_ascii_strncasecmp (identifier, OID_URN, strlen (OID_URN)) == 0;
  return g_strdup (is_oid ? identifier + strlen (OID_URN) : identifier);
}
