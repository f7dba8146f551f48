/* Reading what the signer states (STB 34.101.80, 10.5). */
#include "xades/reading.h"

#include "base/i18n.h"
#include "base/time.h"
#include "xades/claims.h"

#include <string.h>

#define SERIAL_DIGIT_LIMIT 256

static xmlNode *
child (const xmlNode *parent, const char *name)
{
  return ddc_xml_child (parent, DDC_IN_XADES, name);
}

static void
append (GString *value, const char *text)
{
  if (text != NULL && *text != '\0')
    g_string_append_printf (value, "%s%s", value->len > 0 ? ", " : "", text);
}

static void
append_text (GString *value, const xmlNode *element)
{
  g_autofree char *text = ddc_xml_text (element);
  append (value, text);
}

/* An xsd:dateTime may lack its zone, and is then taken as UTC. */
gboolean
ddc_xades_read_time (DdcXadesReading *reading, xmlNode *element, GString *value)
{
  g_autofree char *text = ddc_xml_text (element);
  g_autofree char *in_utc = g_strconcat (text, "Z", NULL);
  DdcTime time = ddc_time_parse (text);
  if (time == DDC_TIME_NONE)
    time = ddc_time_parse (in_utc);
  if (time == DDC_TIME_NONE)
    return FALSE;

  g_autofree char *shown = ddc_time_to_rfc3339 (time);
  reading->signature->claimed_time = time;
  append (value, shown);
  return TRUE;
}

static GBytes *
integer_from_decimal (const char *text)
{
  g_autoptr (BIGNUM) number = NULL;
  if (text == NULL || *text == '\0' || strlen (text) > SERIAL_DIGIT_LIMIT
      || (gsize)BN_dec2bn (&number, text) != strlen (text))
    return NULL;
  g_autoptr (ASN1_INTEGER) integer = BN_to_ASN1_INTEGER (number, NULL);
  unsigned char *der = NULL;
  int size = i2d_ASN1_INTEGER (integer, &der);
  GBytes *bytes = size > 0 ? g_bytes_new (der, (gsize)size) : NULL;
  OPENSSL_free (der);
  return bytes;
}

/* The digest settles which certificate is meant. The older form gives the issuer as text, which no
 * two programs write alike, so only its serial number is compared. */
static gboolean
read_issuer_serial (const xmlNode *cert, DdcReference *binding)
{
  g_autofree char *decimal =
    ddc_xml_text (ddc_xml_child (child (cert, "IssuerSerial"), DDC_IN_ANY, "X509SerialNumber"));
  binding->serial = integer_from_decimal (decimal);
  if (child (cert, "IssuerSerialV2") == NULL)
    return TRUE;

  g_autoptr (GBytes) encoded = ddc_xml_base64 (child (cert, "IssuerSerialV2"));
  DdcDer pair;
  if (encoded == NULL || !ddc_der_parse (encoded, &pair))
    return FALSE;
  DdcDer names = ddc_der_child (&pair, 0);
  DdcDer general_name = ddc_der_child (&names, 0);
  DdcDer issuer = ddc_der_child (&general_name, 0);
  DdcDer serial = ddc_der_child (&pair, 1);
  if (issuer.tag != DDC_TAG_SEQUENCE || serial.tag != DDC_TAG_INTEGER)
    return FALSE;
  g_bytes_unref (binding->serial);
  binding->issuer = ddc_der_bytes (&issuer);
  binding->serial = ddc_der_bytes (&serial);
  return TRUE;
}

gboolean
ddc_xades_read_certificate (DdcXadesReading *reading, xmlNode *element,
                            G_GNUC_UNUSED GString *value)
{
  DDC_XML_EACH (cert, element, DDC_IN_XADES, "Cert")
    {
      g_autoptr (DdcReference) binding = ddc_xml_digest (child (cert, "CertDigest"));
      if (binding == NULL || !read_issuer_serial (cert, binding)
          || !ddc_budget_spend (&reading->reader->scope->budget, 4096, NULL))
        return FALSE;
      g_ptr_array_add (reading->signature->basic->bindings, g_steal_pointer (&binding));
    }
  return child (element, "Cert") != NULL;
}

/* A commitment to some of the objects says so: "approval (#a, #b)". */
gboolean
ddc_xades_read_commitment (DdcXadesReading *reading, xmlNode *element, GString *value)
{
  g_autofree char *uri = ddc_xml_text (child (child (element, "CommitmentTypeId"), "Identifier"));
  if (uri == NULL || *uri == '\0')
    return FALSE;

  g_autoptr (GString) objects = g_string_new (NULL);
  gboolean points_nowhere = FALSE;
  DDC_XML_EACH (link, element, DDC_IN_XADES, "ObjectReference")
    {
      g_autofree char *target = ddc_xml_text (link);
      if (ddc_xml_signature_reference (reading->parts, link, target) == NULL)
        points_nowhere = TRUE;
      append (objects, target);
    }
  if (points_nowhere)
    g_ptr_array_add (reading->signature->warnings,
                     g_strdup (_ ("The signer's commitment names an object that the signature does "
                                  "not have.")));
  g_autofree char *name = ddc_xades_commitment_name (uri);
  append (value, name);
  if (objects->len > 0)
    g_string_append_printf (value, " (%s)", objects->str);
  return TRUE;
}

gboolean
ddc_xades_read_format (DdcXadesReading *reading, xmlNode *element, GString *value)
{
  const char *link = ddc_xml_attribute (element, "ObjectReference");
  if (link == NULL || ddc_xml_count (element, DDC_IN_XADES, "MimeType") > 1
      || (child (element, "MimeType") == NULL && child (element, "Description") == NULL
          && child (element, "ObjectIdentifier") == NULL))
    return FALSE;
  append_text (value, child (element, "MimeType"));

  const DdcXmlReference *reference = ddc_xml_signature_reference (reading->parts, element, link);
  const xmlNode *object = reference != NULL ? ddc_xml_reference_target (reference) : NULL;
  const char *own_type =
    ddc_xml_is (object, DDC_IN_DSIG, "Object") ? ddc_xml_attribute (object, "MimeType") : NULL;
  if (reference == NULL
      || (own_type != NULL && value->len > 0 && g_ascii_strcasecmp (own_type, value->str) != 0))
    g_ptr_array_add (reading->signature->warnings,
                     g_strdup (_ ("The signed description of an object's format fits no object of "
                                  "the signature.")));
  return TRUE;
}

gboolean
ddc_xades_read_place (G_GNUC_UNUSED DdcXadesReading *reading, xmlNode *element, GString *value)
{
  DDC_XML_EACH (part, element, DDC_IN_XADES, NULL)
    append_text (value, part);
  return TRUE;
}

gboolean
ddc_xades_read_role (DdcXadesReading *reading, xmlNode *element, GString *value)
{
  DDC_XML_EACH (role, child (element, "ClaimedRoles"), DDC_IN_XADES, "ClaimedRole")
    append_text (value, role);
  if (child (element, "CertifiedRoles") != NULL || child (element, "CertifiedRolesV2") != NULL
      || child (element, "SignedAssertions") != NULL)
    g_ptr_array_add (reading->signature->warnings,
                     g_strdup (_ ("The signature carries attribute certificates or assertions "
                                  "about the signer. They were not checked.")));
  return TRUE;
}

/* 10.5.9.2 has the notice shown at every verification. */
static void
show_notice (DdcSignature *signature, const xmlNode *notice)
{
  g_autoptr (GString) text = g_string_new (NULL);
  const xmlNode *source = child (notice, "NoticeRef");
  append_text (text, child (notice, "ExplicitText"));
  append_text (text, child (source, "Organization"));
  DDC_XML_EACH (number, child (source, "NoticeNumbers"), DDC_IN_XADES, "int")
    append_text (text, number);
  g_autofree char *shown = ddc_text_printable (text->str);
  if (text->len > 0)
    g_ptr_array_add (signature->warnings,
                     g_strdup_printf (_ ("The signature policy has a notice: %s"), shown));
}

gboolean
ddc_xades_read_policy (DdcXadesReading *reading, xmlNode *element, GString *value)
{
  const xmlNode *policy = child (element, "SignaturePolicyId");
  if (policy == NULL)
    {
      append (value, "implied");
      return child (element, "SignaturePolicyImplied") != NULL;
    }

  g_autofree char *identifier = ddc_xml_text (child (child (policy, "SigPolicyId"), "Identifier"));
  g_autoptr (DdcReference) digest = ddc_xml_digest (child (policy, "SigPolicyHash"));
  if (identifier == NULL || *identifier == '\0' || digest == NULL)
    return FALSE;
  reading->signature->policy_oid = ddc_xades_identifier (identifier);
  reading->signature->policy = g_steal_pointer (&digest);
  append (value, reading->signature->policy_oid);
  DDC_XML_EACH (qualifier, child (policy, "SigPolicyQualifiers"), DDC_IN_XADES, NULL)
    show_notice (reading->signature, child (qualifier, "SPUserNotice"));
  return TRUE;
}

/* The digest is of the document after the identifier's transforms. */
gboolean
ddc_xades_read_policy_store (DdcXadesReading *reading, xmlNode *element,
                             G_GNUC_UNUSED GString *value)
{
  DdcScope *scope = reading->reader->scope;
  if (reading->signature->policy == NULL)
    return FALSE;
  g_autofree char *uri = ddc_xml_text (child (element, "SigPolDocLocalURI"));
  g_autofree char *name = ddc_uri_file (uri);
  DdcContent *document =
    name != NULL
      ? ddc_scope_file (scope, name)
      : ddc_scope_keep (scope, ddc_xml_base64 (child (element, "SignaturePolicyDocument")));
  if (document == NULL)
    return name != NULL;

  const xmlNode *list = child (reading->parts->signed_properties, "SignedSignatureProperties");
  document = ddc_xml_transform (
    scope, child (child (list, "SignaturePolicyIdentifier"), "SignaturePolicyId"), document);
  if (document != NULL)
    reading->signature->policy_document = ddc_content_bytes (document, NULL);
  return document != NULL;
}
