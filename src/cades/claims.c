#include "cades/claims.h"

#include "base/error.h"
#include "base/i18n.h"
#include "crypto/digest.h"

#define OID_TITLE "2.5.4.12"
#define OID_POLICY_URI "1.2.840.113549.1.9.16.5.1"

static void
put_tagged_text (DdcDerWriter *writer, DdcTag tag, const char *text)
{
  if (text == NULL)
    return;
  ddc_der_begin (writer, tag);
  ddc_der_put_text (writer, DDC_TAG_UTF8_STRING, text);
  ddc_der_end (writer);
}

static void
put_commitment (DdcDerWriter *writer, const DdcClaims *claims)
{
  ddc_der_put_oid (writer, ddc_commitment_oid (claims->commitment));
}

static void
put_location (DdcDerWriter *writer, const DdcClaims *claims)
{
  put_tagged_text (writer, DDC_TAG_CONTEXT (0), claims->country);
  put_tagged_text (writer, DDC_TAG_CONTEXT (1), claims->location);
}

/* As a title, since the role attribute of X.509 takes only a URI. */
static void
put_role (DdcDerWriter *writer, const DdcClaims *claims)
{
  ddc_der_begin (writer, DDC_TAG_CONTEXT (0));
  ddc_der_begin (writer, DDC_TAG_SEQUENCE);
  ddc_cades_begin_attribute (writer, OID_TITLE);
  ddc_der_put_text (writer, DDC_TAG_UTF8_STRING, claims->role);
  ddc_cades_end_attribute (writer);
  ddc_der_end (writer);
  ddc_der_end (writer);
}

static void
put_hint (DdcDerWriter *writer, const DdcClaims *claims)
{
  ddc_der_put_text (writer, DDC_TAG_UTF8_STRING, claims->content_hint);
  ddc_der_put_oid (writer, DDC_OID_DATA);
}

static void
put_policy (DdcDerWriter *writer, const DdcClaims *claims, const DdcDigest *digest)
{
  g_autoptr (GBytes) identifier = ddc_digest_identifier (digest);
  g_autoptr (GBytes) hashed = ddc_signature_policy_body (claims->policy_document);
  g_autoptr (GBytes) hash = ddc_digest_bytes (digest, hashed);
  ddc_cades_begin_attribute (writer, DDC_OID_SIGNATURE_POLICY);
  ddc_der_begin (writer, DDC_TAG_SEQUENCE);
  ddc_der_put_oid (writer, claims->policy_oid);
  ddc_der_begin (writer, DDC_TAG_SEQUENCE);
  ddc_der_put_raw (writer, identifier);
  ddc_der_put_bytes (writer, DDC_TAG_OCTET_STRING, hash);
  ddc_der_end (writer);
  if (claims->policy_url != NULL)
    {
      ddc_der_begin (writer, DDC_TAG_SEQUENCE);
      ddc_der_begin (writer, DDC_TAG_SEQUENCE);
      ddc_der_put_oid (writer, OID_POLICY_URI);
      ddc_der_put_text (writer, DDC_TAG_IA5_STRING, claims->policy_url);
      ddc_der_end (writer);
      ddc_der_end (writer);
    }
  ddc_der_end (writer);
  ddc_cades_end_attribute (writer);
}

static gboolean
put_reference (DdcDerWriter *writer, GBytes *file, GError **error)
{
  g_autoptr (DdcCms) cms = ddc_cms_new_from_file (file, NULL);
  for (guint i = 0; cms != NULL && i < cms->signers->len; i++)
    {
      const DdcSignerInfo *info = cms->signers->pdata[i];
      DdcDer id = ddc_attributes_find (info->signed_attributes, DDC_OID_CONTENT_IDENTIFIER);
      g_autoptr (GBytes) identifier = ddc_der_octets (&id);
      if (identifier == NULL)
        continue;
      ddc_cades_begin_attribute (writer, DDC_OID_CONTENT_REFERENCE);
      ddc_der_begin (writer, DDC_TAG_SEQUENCE);
      ddc_der_put_element (writer, &cms->content_type);
      ddc_der_put_bytes (writer, DDC_TAG_OCTET_STRING, identifier);
      ddc_der_put_bytes (writer, DDC_TAG_OCTET_STRING, info->value);
      ddc_der_end (writer);
      ddc_cades_end_attribute (writer);
      return TRUE;
    }
  return ddc_fail (error, DDC_ERROR_USAGE, "%s",
                   _ ("Only a CMS signature with a content identifier can be referred to."));
}

static void
put_string (DdcDerWriter *writer, const char *oid, DdcTag tag, const char *text)
{
  if (text == NULL)
    return;
  ddc_cades_begin_attribute (writer, oid);
  ddc_der_put_text (writer, tag, text);
  ddc_cades_end_attribute (writer);
}

gboolean
ddc_cades_put_claims (DdcDerWriter *writer, const DdcClaims *claims, const DdcDigest *digest,
                      GError **error)
{
  const struct
  {
    gboolean wanted;
    const char *oid;
    void (*put_fields) (DdcDerWriter *writer, const DdcClaims *claims);
  } sequences[] = {
    { claims->commitment != NULL, DDC_OID_COMMITMENT_TYPE, put_commitment },
    { claims->country != NULL || claims->location != NULL, DDC_OID_SIGNER_LOCATION, put_location },
    { claims->role != NULL, DDC_OID_SIGNER_ATTRIBUTES, put_role },
    { claims->content_hint != NULL, DDC_OID_CONTENT_HINTS, put_hint },
  };
  for (gsize i = 0; i < G_N_ELEMENTS (sequences); i++)
    if (sequences[i].wanted)
      {
        ddc_cades_begin_attribute (writer, sequences[i].oid);
        ddc_der_begin (writer, DDC_TAG_SEQUENCE);
        sequences[i].put_fields (writer, claims);
        ddc_der_end (writer);
        ddc_cades_end_attribute (writer);
      }

  put_string (writer, DDC_OID_MIME_TYPE, DDC_TAG_UTF8_STRING, claims->mime_type);
  put_string (writer, DDC_OID_CONTENT_IDENTIFIER, DDC_TAG_OCTET_STRING, claims->content_identifier);
  if (claims->policy_oid != NULL)
    put_policy (writer, claims, digest);
  return claims->content_reference == NULL
         || put_reference (writer, claims->content_reference, error);
}

/* We do not know the syntax of the text, so it is declared as plain data. */
void
ddc_cades_put_policy_store (DdcDerWriter *writer, const DdcClaims *claims)
{
  if (claims->policy_document == NULL)
    return;
  ddc_cades_begin_attribute (writer, DDC_OID_POLICY_STORE);
  ddc_der_begin (writer, DDC_TAG_SEQUENCE);
  ddc_der_put_oid (writer, DDC_OID_DATA);
  ddc_der_put_bytes (writer, DDC_TAG_OCTET_STRING, claims->policy_document);
  ddc_der_end (writer);
  ddc_cades_end_attribute (writer);
}
