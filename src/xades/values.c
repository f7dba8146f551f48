#include "xades/values.h"

#include "base/error.h"
#include "base/time.h"
#include "crypto/digest.h"
#include "pki/name.h"
#include "xades/markup.h"

static void
collect (DdcEvidence *evidence, GHashTable *seen, const DdcValidationData *data,
         DdcCertificate *certificate)
{
  if (!g_hash_table_add (seen, g_strdup (ddc_certificate_sha256 (certificate))))
    return;
  ddc_evidence_add_certificate (evidence, certificate);
  for (guint i = 0; i < data->links->len; i++)
    {
      const DdcLink *link = data->links->pdata[i];
      if (g_bytes_equal (ddc_certificate_subject_key (link->certificate),
                         ddc_certificate_issuer_key (certificate)))
        collect (evidence, seen, data, link->certificate);
      if (link->statement == NULL || !ddc_certificate_equal (link->certificate, certificate))
        continue;
      ddc_evidence_add_statement (evidence, link->statement);
      for (guint j = 0; j < link->statement->proofs->len; j++)
        collect (evidence, seen, data, ((DdcProof *)link->statement->proofs->pdata[j])->signer);
    }
}

DdcEvidence *
ddc_xades_data_for (const DdcValidationData *data, DdcCertificate *certificate)
{
  g_autoptr (GHashTable) seen = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  DdcEvidence *evidence = ddc_evidence_new ();
  if (certificate != NULL)
    collect (evidence, seen, data, certificate);
  return evidence;
}

/* Puts what was written since START inside an element, unless that is nothing. */
static void
enclose (GString *out, gsize start, const char *name, const char *attributes)
{
  if (out->len == start)
    return;
  g_autofree char *tag = g_strdup_printf ("<%s%s>", name, attributes);
  g_string_insert (out, (gssize)start, tag);
  g_string_append_printf (out, "</%s>", name);
}

void
ddc_xades_put_certificate_refs (GString *out, const DdcEvidence *evidence,
                                const DdcCertificate *signer, const DdcDigest *digest)
{
  gsize start = out->len;
  const GPtrArray *certificates = ddc_evidence_certificates (evidence);
  for (guint i = 0; i < certificates->len; i++)
    if (!ddc_certificate_equal (certificates->pdata[i], signer))
      ddc_markup_cert (out, digest, ddc_certificate_der (certificates->pdata[i]));
  enclose (out, start, "xades141:CertRefs", "");
  enclose (out, start, "xades141:CompleteCertificateRefsV2",
           DDC_XMLNS_DS DDC_XMLNS_XADES DDC_XMLNS_141);
}

static void
put_name (GString *out, const char *element, const DdcDer *name)
{
  g_autofree char *text = ddc_name_to_text (name);
  g_autofree char *printable = ddc_text_printable (text);
  ddc_markup_text (out, element, ddc_markup_can_hold (text) ? text : printable);
}

static void
put_time (GString *out, const char *element, DdcTime time)
{
  g_autofree char *text = ddc_time_to_rfc3339 (time);
  ddc_markup_text (out, element, text);
}

static void
put_crl_ref (GString *out, const DdcCrl *crl, const DdcDigest *digest)
{
  g_string_append (out, "<xades:CRLRef>");
  ddc_markup_digest_of (out, "xades:DigestAlgAndValue", digest, ddc_crl_der (crl));
  g_string_append (out, "<xades:CRLIdentifier>");
  put_name (out, "xades:Issuer", ddc_crl_issuer (crl));
  put_time (out, "xades:IssueTime", ddc_crl_this_update (crl));
  guint64 number = 0;
  if (ddc_der_number (ddc_crl_number (crl), &number))
    g_string_append_printf (out, "<xades:Number>%" G_GUINT64_FORMAT "</xades:Number>", number);
  g_string_append (out, "</xades:CRLIdentifier></xades:CRLRef>");
}

/* The digest is of the whole OCSPResponse, which is also what RevocationValues holds. */
static void
put_ocsp_ref (GString *out, const DdcOcsp *ocsp, const DdcDigest *digest)
{
  DdcDer responder = ddc_der_child (ddc_ocsp_responder_id (ocsp), 0);
  g_autoptr (GBytes) key = ddc_der_octets (&responder);
  g_string_append (out, "<xades:OCSPRef><xades:OCSPIdentifier><xades:ResponderID>");
  if (key != NULL)
    ddc_markup_bytes (out, "xades:ByKey", key);
  else
    put_name (out, "xades:ByName", &responder);
  g_string_append (out, "</xades:ResponderID>");
  put_time (out, "xades:ProducedAt", ddc_ocsp_produced_at (ocsp));
  g_string_append (out, "</xades:OCSPIdentifier>");
  ddc_markup_digest_of (out, "xades:DigestAlgAndValue", digest, ddc_ocsp_response (ocsp));
  g_string_append (out, "</xades:OCSPRef>");
}

void
ddc_xades_put_revocation_refs (GString *out, const DdcEvidence *evidence, const DdcDigest *digest)
{
  gsize start = out->len;
  const GPtrArray *crls = ddc_evidence_crls (evidence);
  for (guint i = 0; i < crls->len; i++)
    put_crl_ref (out, crls->pdata[i], digest);
  enclose (out, start, "xades:CRLRefs", "");

  gsize middle = out->len;
  const GPtrArray *answers = ddc_evidence_ocsps (evidence);
  for (guint i = 0; i < answers->len; i++)
    put_ocsp_ref (out, answers->pdata[i], digest);
  enclose (out, middle, "xades:OCSPRefs", "");
  enclose (out, start, "xades:CompleteRevocationRefs", DDC_XMLNS_DS DDC_XMLNS_XADES);
}

void
ddc_xades_put_certificate_values (GString *out, const DdcEvidence *evidence,
                                  const DdcEvidence *carried)
{
  gsize start = out->len;
  const GPtrArray *certificates = ddc_evidence_certificates (evidence);
  for (guint i = 0; i < certificates->len; i++)
    if (!ddc_evidence_holds (carried, ddc_certificate_der (certificates->pdata[i])))
      ddc_markup_bytes (out, "xades:EncapsulatedX509Certificate",
                        ddc_certificate_der (certificates->pdata[i]));
  enclose (out, start, "xades:CertificateValues", DDC_XMLNS_XADES);
}

void
ddc_xades_put_revocation_values (GString *out, const DdcEvidence *evidence,
                                 const DdcEvidence *carried)
{
  gsize start = out->len;
  const GPtrArray *crls = ddc_evidence_crls (evidence);
  for (guint i = 0; i < crls->len; i++)
    if (!ddc_evidence_holds (carried, ddc_crl_der (crls->pdata[i])))
      ddc_markup_bytes (out, "xades:EncapsulatedCRLValue", ddc_crl_der (crls->pdata[i]));
  enclose (out, start, "xades:CRLValues", "");

  gsize middle = out->len;
  const GPtrArray *answers = ddc_evidence_ocsps (evidence);
  for (guint i = 0; i < answers->len; i++)
    if (!ddc_evidence_holds (carried, ddc_ocsp_basic (answers->pdata[i])))
      ddc_markup_bytes (out, "xades:EncapsulatedOCSPValue", ddc_ocsp_response (answers->pdata[i]));
  enclose (out, middle, "xades:OCSPValues", "");
  enclose (out, start, "xades:RevocationValues", DDC_XMLNS_XADES);
}

static gboolean
is_renewed (const DdcXmlSignature *parts, const DdcDigest *digest)
{
  for (guint i = 0; i < parts->unsigned_properties->len; i++)
    {
      const xmlNode *property = parts->unsigned_properties->pdata[i];
      const xmlNode *method = ddc_xml_child (property, DDC_IN_DSIG, "DigestMethod");
      if (ddc_xml_is (property, DDC_IN_XADES, "RenewedDigests")
          && ddc_digest_by_uri (ddc_xml_attribute (method, "Algorithm")) == digest)
        return TRUE;
    }
  return FALSE;
}

gboolean
ddc_xades_put_renewed_digests (GString *out, const DdcXmlSignature *parts, const DdcDigest *digest,
                               GError **error)
{
  if (parts->entries->len == 0 || is_renewed (parts, digest))
    return TRUE;

  gsize start = out->len;
  ddc_markup_add (out, "<ds:DigestMethod Algorithm=\"%s\"/>", digest->uri);
  for (guint i = 0; i < parts->entries->len; i++)
    {
      const DdcXmlReference *entry = parts->entries->pdata[i];
      if (entry->octets == NULL)
        return ddc_fail (error, DDC_ERROR_INDETERMINATE, "%s", entry->reason);
      g_autoptr (GBytes) value = ddc_digest_content (digest, entry->octets, error);
      if (value == NULL)
        return FALSE;
      g_string_append_printf (out, "<xades141:RecomputedDigestValue Order=\"%u\">", i + 1);
      ddc_markup_base64 (out, value);
      g_string_append (out, "</xades141:RecomputedDigestValue>");
    }
  enclose (out, start, "xades141:RenewedDigests", DDC_XMLNS_DS DDC_XMLNS_141);
  return TRUE;
}
