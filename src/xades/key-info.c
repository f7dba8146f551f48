/* Reading ds:SignatureMethod, ds:SignatureValue and ds:KeyInfo. */
#include "xades/reading.h"

#include "crypto/der-writer.h"
#include "crypto/digest.h"

#define URI_RSA_PSS "http://www.w3.org/2007/05/xmldsig-more#rsa-pss"
#define URI_MGF1 "http://www.w3.org/2007/05/xmldsig-more#MGF1"
#define OID_RSA_PSS "1.2.840.113549.1.1.10"
#define OID_MGF1 "1.2.840.113549.1.1.8"

static const DdcDigest *
digest_in (const xmlNode *parent, const DdcDigest *fallback)
{
  const xmlNode *method = ddc_xml_child (parent, DDC_IN_DSIG, "DigestMethod");
  return method != NULL ? ddc_digest_by_uri (ddc_xml_attribute (method, "Algorithm")) : fallback;
}

static void
put_digest (DdcDerWriter *writer, const DdcDigest *digest)
{
  g_autoptr (GBytes) identifier = ddc_digest_identifier (digest);
  ddc_der_put_raw (writer, identifier);
}

/* The RSAPSSParams of RFC 6931, 2.3.9, as the AlgorithmIdentifier of RFC 4055; NULL if they name
 * something unknown. */
static GBytes *
pss_identifier (const xmlNode *method)
{
  const xmlNode *parameters = ddc_xml_child (method, DDC_IN_ANY, "RSAPSSParams");
  const xmlNode *mask = ddc_xml_child (parameters, DDC_IN_ANY, "MaskGenerationFunction");
  const char *mask_uri = ddc_xml_attribute (mask, "Algorithm");
  const DdcDigest *digest = digest_in (parameters, ddc_digest_by_name ("sha256"));
  const DdcDigest *mask_digest = digest_in (mask, digest);
  g_autofree char *salt = ddc_xml_text (ddc_xml_child (parameters, DDC_IN_ANY, "SaltLength"));
  g_autofree char *trailer = ddc_xml_text (ddc_xml_child (parameters, DDC_IN_ANY, "TrailerField"));
  guint64 salt_size = digest != NULL ? digest->size : 0;
  if (digest == NULL || mask_digest == NULL
      || (mask_uri != NULL && !g_str_equal (mask_uri, URI_MGF1))
      || (trailer != NULL && !g_str_equal (trailer, "1"))
      || (salt != NULL && !g_ascii_string_to_unsigned (salt, 10, 0, G_MAXUINT16, &salt_size, NULL)))
    return NULL;

  g_autoptr (DdcDerWriter) writer = ddc_der_writer_new ();
  ddc_der_begin (writer, DDC_TAG_SEQUENCE);
  ddc_der_put_oid (writer, OID_RSA_PSS);
  ddc_der_begin (writer, DDC_TAG_SEQUENCE);
  ddc_der_begin (writer, DDC_TAG_CONTEXT (0));
  put_digest (writer, digest);
  ddc_der_end (writer);
  ddc_der_begin (writer, DDC_TAG_CONTEXT (1));
  ddc_der_begin (writer, DDC_TAG_SEQUENCE);
  ddc_der_put_oid (writer, OID_MGF1);
  put_digest (writer, mask_digest);
  ddc_der_end (writer);
  ddc_der_end (writer);
  ddc_der_begin (writer, DDC_TAG_CONTEXT (2));
  ddc_der_put_number (writer, DDC_TAG_INTEGER, salt_size);
  return ddc_der_finish (writer);
}

/* WS-Security, which the NCA's library also writes, holds the certificate in a KeyIdentifier or
 * points at a BinarySecurityToken. */
static const xmlNode *
certificate_holder (DdcScope *scope, const xmlNode *node)
{
  if (ddc_xml_is (node, DDC_IN_DSIG, "X509Certificate"))
    return node;
  if (!ddc_xml_is (node->parent, DDC_IN_ANY, "SecurityTokenReference"))
    return NULL;
  if (ddc_xml_is (node, DDC_IN_ANY, "KeyIdentifier"))
    return node;
  const char *uri = ddc_xml_attribute (node, "URI");
  return uri != NULL && *uri == '#' ? ddc_scope_locate (scope, node, uri) : NULL;
}

/* KeyInfo may list a chain in any order; the end of it is the likeliest signer. */
static void
add_candidate (DdcSignature *signature, GBytes *der)
{
  g_autoptr (DdcCertificate) certificate = der != NULL ? ddc_certificate_new (der, NULL) : NULL;
  if (certificate == NULL)
    return;
  GPtrArray *candidates = signature->basic->candidates;
  gboolean first = candidates->len > 0 && ddc_certificate_is_ca (candidates->pdata[0])
                   && !ddc_certificate_is_ca (certificate);
  g_ptr_array_insert (candidates, first ? 0 : -1, ddc_certificate_ref (certificate));
  ddc_evidence_add_certificate (signature->evidence, certificate);
}

static void
read_key_info (DdcXadesReading *reading, xmlNode *key_info)
{
  DdcScope *scope = reading->reader->scope;
  DdcBasicSignature *basic = reading->signature->basic;
  for (const xmlNode *node = key_info; node != NULL; node = ddc_xml_next (node, key_info))
    {
      const xmlNode *holder = certificate_holder (scope, node);
      if (holder == NULL || ddc_xml_child (holder, DDC_IN_ANY, NULL) != NULL)
        continue;
      g_autoptr (GBytes) der = scope->budget.steps >= 0 ? ddc_xml_base64 (holder) : NULL;
      if (ddc_budget_spend (&scope->budget, 4096 + (der != NULL ? g_bytes_get_size (der) : 0),
                            NULL))
        add_candidate (reading->signature, der);
    }
  if (basic->candidates->len == 0)
    basic->key_id = ddc_xml_base64 (ddc_xml_find (key_info, DDC_IN_DSIG, "X509SKI"));

  g_autoptr (GString) count = g_string_new (NULL);
  ddc_xades_read_values (reading, key_info, count);
}

void
ddc_xades_read_key (DdcXadesReading *reading)
{
  const DdcXmlSignature *parts = reading->parts;
  DdcBasicSignature *basic = reading->signature->basic;
  const xmlNode *method = ddc_xml_child (parts->signed_info, DDC_IN_DSIG, "SignatureMethod");
  const char *uri = ddc_xml_attribute (method, "Algorithm");
  if (g_strcmp0 (uri, URI_RSA_PSS) == 0)
    {
      basic->algorithm = pss_identifier (method);
      /* Under its own URI the verifier would assume the default parameters. */
      uri = URI_RSA_PSS " (RSAPSSParams)";
    }
  if (basic->algorithm == NULL)
    basic->algorithm_uri = g_strdup (uri);

  basic->value = ddc_xml_base64 (parts->value);
  if (basic->value != NULL)
    ddc_stamp_cover (ddc_xades_holdings (reading, parts->value), basic->value);
  if (parts->key_info != NULL)
    read_key_info (reading, parts->key_info);
}
