#include "validate/claims.h"

#include "base/error.h"
#include "base/i18n.h"
#include "crypto/der-writer.h"

static const struct
{
  const char *name, *oid;
} commitments[] = {
  { "origin", "1.2.840.113549.1.9.16.6.1" },   { "receipt", "1.2.840.113549.1.9.16.6.2" },
  { "delivery", "1.2.840.113549.1.9.16.6.3" }, { "sender", "1.2.840.113549.1.9.16.6.4" },
  { "approval", "1.2.840.113549.1.9.16.6.5" }, { "creation", "1.2.840.113549.1.9.16.6.6" },
};

const char *
ddc_commitment_oid (const char *commitment)
{
  for (gsize i = 0; i < G_N_ELEMENTS (commitments); i++)
    if (g_ascii_strcasecmp (commitment, commitments[i].name) == 0)
      return commitments[i].oid;
  return ddc_oid_is_valid (commitment) ? commitment : NULL;
}

const char *
ddc_commitment_name (const char *oid)
{
  for (gsize i = 0; i < G_N_ELEMENTS (commitments); i++)
    if (g_str_equal (oid, commitments[i].oid))
      return commitments[i].name;
  return oid;
}

GBytes *
ddc_signature_policy_body (GBytes *document)
{
  DdcDer der;
  gboolean is_asn1 = ddc_der_parse (document, &der) && der.tag == DDC_TAG_SEQUENCE
                     && der.size == g_bytes_get_size (document);
  return is_asn1 ? ddc_der_body (&der) : g_bytes_ref (document);
}

static const char *
find_fault (const DdcClaims *claims)
{
  const char *const texts[] = {
    claims->reason,    claims->country,      claims->location,           claims->role,
    claims->mime_type, claims->content_hint, claims->content_identifier, claims->policy_url,
  };
  for (gsize i = 0; i < G_N_ELEMENTS (texts); i++)
    if (texts[i] != NULL && (*texts[i] == '\0' || !g_utf8_validate (texts[i], -1, NULL)))
      return _ ("A text to be signed is empty or is not in UTF-8.");

  if (claims->commitment != NULL && ddc_commitment_oid (claims->commitment) == NULL)
    return _ ("The commitment must be origin, receipt, delivery, sender, approval, creation or an "
              "OID.");
  if ((claims->policy_oid != NULL) != (claims->policy_document != NULL)
      || (claims->policy_url != NULL && claims->policy_oid == NULL))
    return _ ("A signature policy needs both its OID and its file.");
  if (claims->policy_oid != NULL && !ddc_oid_is_valid (claims->policy_oid))
    return _ ("The signature policy must be named by an OID, such as 2.999.1.");
  if (claims->policy_url != NULL && !g_str_is_ascii (claims->policy_url))
    return _ ("The address of the signature policy must be in ASCII: percent-encode the rest.");
  return NULL;
}

gboolean
ddc_claims_check (const DdcClaims *claims, GError **error)
{
  const char *fault = find_fault (claims);
  return fault == NULL || ddc_fail (error, DDC_ERROR_USAGE, "%s", fault);
}
