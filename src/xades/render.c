/* The markup of a new signature (STB 34.101.80, 10.2, 10.3, 10.5 and 10.9). */
#include "xades/draft.h"

#include "base/time.h"
#include "xades/claims.h"
#include "xades/markup.h"
#include "xades/xpath.h"

#include <string.h>

#define TRANSFORM(uri) "<ds:Transform Algorithm=\"" uri "\"/>"
#define FILTER(operation, expression)                                                              \
  "<ds:Transform Algorithm=\"" DDC_URI_FILTER2 "\"><XPath xmlns=\"" DDC_URI_FILTER2                \
  "\" Filter=\"" operation "\">" expression "</XPath></ds:Transform>"

/* A document is signed in its inclusive form, which also protects the prefixes that only its values
 * use, as in xsi:type. Parts of a signature are exclusive, so that it can be moved. */
static const char *const transforms[] = {
  [DDC_TAKE_FILE] = NULL,
  [DDC_TAKE_ELEMENT] = TRANSFORM (DDC_URI_EXCLUSIVE_C14N),
  [DDC_TAKE_BASE64] = TRANSFORM (DDC_URI_BASE64),
  [DDC_TAKE_ALL_BUT_SELF] = TRANSFORM (DDC_URI_ENVELOPED) TRANSFORM (DDC_URI_C14N),
  [DDC_TAKE_ALL_BUT_SIGNATURES] =
    FILTER ("subtract", "/descendant::ds:Signature") TRANSFORM (DDC_URI_C14N),
  [DDC_TAKE_OUTER_VALUE] =
    FILTER ("intersect", "here()/ancestor::ds:Signature[2]/ds:SignatureValue")
      TRANSFORM (DDC_URI_EXCLUSIVE_C14N),
};

static const DdcDigest *
digest_of (const DdcXadesDraft *draft)
{
  return ddc_signer_digest (draft->request->signer);
}

/* NUMBER counts from 1; 0 is for a reference that nothing points at. */
static void
put_reference (GString *out, const DdcXadesDraft *draft, const DdcXadesItem *item, guint number)
{
  g_string_append (out, "<ds:Reference");
  if (number > 0)
    ddc_markup_add (out, " Id=\"%s-reference-%u\"", draft->id, number);
  if (item->type != NULL)
    ddc_markup_add (out, " Type=\"%s\"", item->type);
  if (item->uri != NULL)
    ddc_markup_add (out, " URI=\"%s\"", item->uri);
  g_string_append (out, ">");
  if (transforms[item->take] != NULL)
    g_string_append_printf (out, "<ds:Transforms>%s</ds:Transforms>", transforms[item->take]);
  ddc_markup_digest (out, digest_of (draft), item->digest);
  g_string_append (out, "</ds:Reference>");
}

static void
put_items (GString *out, const DdcXadesDraft *draft)
{
  for (guint i = 0; i < draft->items->len; i++)
    put_reference (out, draft, draft->items->pdata[i], i + 1);
}

static void
put_own_reference (GString *out, const DdcXadesDraft *draft, const char *part, const char *type,
                   GBytes *digest)
{
  g_autofree char *uri = g_strdup_printf ("#%s-%s", draft->id, part);
  put_reference (out, draft, &(DdcXadesItem){ uri, DDC_TAKE_ELEMENT, type, .digest = digest }, 0);
}

static void
put_signed_info (GString *out, const DdcXadesDraft *draft)
{
  g_string_append (out, "<ds:SignedInfo>");
  ddc_markup_canonicalization (out);
  ddc_markup_add (out, "<ds:SignatureMethod Algorithm=\"%s\"/>",
                  ddc_signer_uri (draft->request->signer));
  if (draft->request->manifest)
    put_own_reference (out, draft, "manifest", DDC_NS_DSIG "Manifest", draft->manifest_digest);
  else
    put_items (out, draft);
  put_own_reference (out, draft, "properties", DDC_TYPE_PROPERTIES, draft->properties_digest);
  g_string_append (out, "</ds:SignedInfo>");
}

static void
put_key_info (GString *out, const DdcXadesRequest *request)
{
  GBytes *own = ddc_signer_certificate (request->signer);
  g_string_append (out, "<ds:KeyInfo><ds:X509Data>");
  ddc_markup_bytes (out, "ds:X509Certificate", own);
  for (guint i = 0; request->chain != NULL && i < request->chain->len; i++)
    if (!g_bytes_equal (ddc_certificate_der (request->chain->pdata[i]), own))
      ddc_markup_bytes (out, "ds:X509Certificate", ddc_certificate_der (request->chain->pdata[i]));
  g_string_append (out, "</ds:X509Data></ds:KeyInfo>");
}

static void
put_oid (GString *out, const char *name, const char *oid)
{
  ddc_markup_add (out,
                  "<%s><xades:Identifier Qualifier=\"OIDAsURN\">urn:oid:%s</xades:Identifier></%s>",
                  name, oid, name);
}

static void
put_policy (GString *out, const DdcClaims *claims, const DdcDigest *digest)
{
  g_string_append (out, "<xades:SignaturePolicyIdentifier><xades:SignaturePolicyId>");
  put_oid (out, "xades:SigPolicyId", claims->policy_oid);
  ddc_markup_digest_of (out, "xades:SigPolicyHash", digest, claims->policy_document);
  if (claims->policy_url != NULL)
    ddc_markup_add (out,
                    "<xades:SigPolicyQualifiers><xades:SigPolicyQualifier><xades:SPURI>%s"
                    "</xades:SPURI></xades:SigPolicyQualifier></xades:SigPolicyQualifiers>",
                    claims->policy_url);
  g_string_append (out, "</xades:SignaturePolicyId></xades:SignaturePolicyIdentifier>");
}

/* Only the lack of SigningTime tells these profiles from the baseline ones. */
static gboolean
states_time (DdcLevel level)
{
  return level != DDC_LEVEL_E_BES && level != DDC_LEVEL_E_EPES && level != DDC_LEVEL_E_T
         && level != DDC_LEVEL_E_A;
}

static void
put_signature_properties (GString *out, const DdcXadesDraft *draft)
{
  const DdcClaims *claims = &draft->request->claims;
  g_autofree char *time = ddc_time_to_rfc3339 (draft->time);
  g_string_append (out, "<xades:SignedSignatureProperties>");
  ddc_markup_text (out, "xades:SigningTime", states_time (draft->request->level) ? time : NULL);

  /* 10.5.2 keeps SHA-1 out of the V2 form. */
  const DdcDigest *digest = digest_of (draft);
  g_string_append (out, "<xades:SigningCertificateV2>");
  ddc_markup_cert (out, digest->size < 32 ? ddc_digest_by_name ("sha256") : digest,
                   ddc_signer_certificate (draft->request->signer));
  g_string_append (out, "</xades:SigningCertificateV2>");

  if (claims->policy_oid != NULL)
    put_policy (out, claims, digest);
  if (claims->location != NULL || claims->country != NULL)
    {
      g_string_append (out, "<xades:SignatureProductionPlaceV2>");
      ddc_markup_text (out, "xades:City", claims->location);
      ddc_markup_text (out, "xades:CountryName", claims->country);
      g_string_append (out, "</xades:SignatureProductionPlaceV2>");
    }
  if (claims->role != NULL)
    ddc_markup_add (out,
                    "<xades:SignerRoleV2><xades:ClaimedRoles><xades:ClaimedRole>%s"
                    "</xades:ClaimedRole></xades:ClaimedRoles></xades:SignerRoleV2>",
                    claims->role);
  g_string_append (out, "</xades:SignedSignatureProperties>");
}

static void
put_format (GString *out, const DdcXadesDraft *draft, guint index)
{
  const DdcXadesItem *item = draft->items->pdata[index];
  if (item->mime_type == NULL)
    return;
  ddc_markup_add (out, "<xades:DataObjectFormat ObjectReference=\"#%s-reference-%u\">", draft->id,
                  index + 1);
  ddc_markup_text (out, "xades:Description", item->name);
  ddc_markup_text (out, "xades:MimeType", item->mime_type);
  ddc_markup_text (out, "xades:Encoding", item->embedded != NULL ? DDC_URI_BASE64 : NULL);
  g_string_append (out, "</xades:DataObjectFormat>");
}

static void
put_stamp (GString *out, const char *name, const char *includes, const GString *tokens)
{
  g_string_append_printf (out, "<xades:%s>%s", name, includes);
  ddc_markup_canonicalization (out);
  g_string_append_printf (out, "%s</xades:%s>", tokens->str, name);
}

static void
put_data_properties (GString *out, const DdcXadesDraft *draft)
{
  const DdcClaims *claims = &draft->request->claims;
  g_autoptr (GString) list = g_string_new (NULL);
  g_autoptr (GString) includes = g_string_new (NULL);
  for (guint i = 0; i < draft->items->len; i++)
    {
      put_format (list, draft, i);
      if (((const DdcXadesItem *)draft->items->pdata[i])->stamped)
        ddc_markup_add (includes,
                        "<xades:Include URI=\"#%s-reference-%u\" referencedData=\"true\"/>",
                        draft->id, i + 1);
    }
  if (claims->commitment != NULL)
    {
      g_autofree char *uri = ddc_xades_commitment_uri (claims->commitment);
      ddc_markup_add (list,
                      "<xades:CommitmentTypeIndication><xades:CommitmentTypeId><xades:Identifier>%s"
                      "</xades:Identifier></xades:CommitmentTypeId><xades:AllSignedDataObjects/>"
                      "</xades:CommitmentTypeIndication>",
                      uri);
    }
  if (claims->content_stamp)
    put_stamp (list, "AllDataObjectsTimeStamp", "", draft->tokens[0]);
  if (includes->len > 0)
    put_stamp (list, "IndividualDataObjectsTimeStamp", includes->str, draft->tokens[1]);
  if (list->len > 0)
    g_string_append_printf (
      out, "<xades:SignedDataObjectProperties>%s</xades:SignedDataObjectProperties>", list->str);
}

/* Nothing is known of the document's syntax, so the policy is named as its own specification. */
static void
put_policy_store (GString *out, const DdcClaims *claims)
{
  g_string_append (out, "<xades:UnsignedProperties><xades:UnsignedSignatureProperties>"
                        "<xades141:SignaturePolicyStore" DDC_XMLNS_141 ">");
  put_oid (out, "xades141:SPDocSpecification", claims->policy_oid);
  ddc_markup_bytes (out, "xades141:SignaturePolicyDocument", claims->policy_document);
  g_string_append (out, "</xades141:SignaturePolicyStore></xades:UnsignedSignatureProperties>"
                        "</xades:UnsignedProperties>");
}

static void
put_properties (GString *out, const DdcXadesDraft *draft)
{
  ddc_markup_add (out,
                  "<ds:Object><xades:QualifyingProperties" DDC_XMLNS_XADES " Target=\"#%s\">"
                  "<xades:SignedProperties Id=\"%s-properties\">",
                  draft->id, draft->id);
  put_signature_properties (out, draft);
  put_data_properties (out, draft);
  g_string_append (out, "</xades:SignedProperties>");
  if (draft->request->claims.policy_oid != NULL)
    put_policy_store (out, &draft->request->claims);
  g_string_append (out, "</xades:QualifyingProperties></ds:Object>");
}

static void
put_objects (GString *out, const DdcXadesDraft *draft)
{
  if (draft->request->manifest)
    {
      ddc_markup_add (out, "<ds:Object><ds:Manifest Id=\"%s-manifest\">", draft->id);
      put_items (out, draft);
      g_string_append (out, "</ds:Manifest></ds:Object>");
    }
  for (guint i = 0; i < draft->items->len; i++)
    {
      const DdcXadesItem *item = draft->items->pdata[i];
      if (item->embedded == NULL)
        continue;
      ddc_markup_add (out, "<ds:Object Id=\"%s\" MimeType=\"%s\" Encoding=\"" DDC_URI_BASE64 "\">",
                      item->uri + 1, item->mime_type);
      ddc_markup_base64 (out, item->embedded);
      g_string_append (out, "</ds:Object>");
    }
}

GBytes *
ddc_xades_draft_render (const DdcXadesDraft *draft, GError **error)
{
  g_autoptr (GString) out =
    g_string_new (draft->host == NULL ? "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n" : "");
  ddc_markup_add (out, "<ds:Signature" DDC_XMLNS_DS " Id=\"%s\">", draft->id);
  put_signed_info (out, draft);
  ddc_markup_add (out, "<ds:SignatureValue Id=\"%s-value\">", draft->id);
  ddc_markup_base64 (out, draft->value);
  g_string_append (out, "</ds:SignatureValue>");
  put_key_info (out, draft->request);
  put_properties (out, draft);
  put_objects (out, draft);
  g_string_append (out, "</ds:Signature>");

  if (draft->host != NULL)
    return ddc_xml_spot_insert (draft->host, &draft->spot, out->str, error);
  g_string_append_c (out, '\n');
  return g_string_free_to_bytes (g_steal_pointer (&out));
}
