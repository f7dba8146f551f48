#include "cades/attributes.h"

#include "base/bytes.h"
#include "base/i18n.h"
#include "base/time.h"
#include "validate/claims.h"

/* Each gives the text form of a value, or NULL if the value is malformed. */
typedef char *(*Describe) (const DdcDer *value);

static char *
describe_sequence (const DdcDer *value)
{
  return value->tag == DDC_TAG_SEQUENCE ? g_strdup ("") : NULL;
}

static char *
describe_hex (const DdcDer *value)
{
  g_autoptr (GBytes) octets = ddc_der_octets (value);
  return octets != NULL ? ddc_bytes_to_hex (octets) : NULL;
}

static char *
describe_identifier (const DdcDer *value)
{
  g_autoptr (GBytes) octets = ddc_der_octets (value);
  gsize size = octets != NULL ? g_bytes_get_size (octets) : 0;
  const char *text = size > 0 ? (const char *)ddc_bytes_data (octets) : NULL;
  if (text != NULL && g_utf8_validate_len (text, size, NULL))
    return g_strndup (text, size);
  return describe_hex (value);
}

static char *
describe_time (const DdcDer *value)
{
  DdcTime time = ddc_der_time (value);
  return time != DDC_TIME_NONE ? ddc_time_to_rfc3339 (time) : NULL;
}

static void
append_texts (GString *line, const DdcDer *der)
{
  const DdcTag uri = DDC_TAG_CONTEXT_PRIMITIVE (6);
  DdcDer string = *der;
  string.tag = der->tag == uri ? DDC_TAG_IA5_STRING : der->tag;
  g_autofree char *text = ddc_der_text (&string);
  if (text != NULL)
    {
      g_string_append_printf (line, "%s%s", line->len > 0 ? ", " : "", text);
      return;
    }
  DdcDerIter iter = ddc_der_children (der);
  for (DdcDer child; ddc_der_next (&iter, &child);)
    append_texts (line, &child);
}

/* Every string inside, which is what people want to read of a location, a role or a hint. */
static char *
describe_texts (const DdcDer *value)
{
  if (value->tag != DDC_TAG_SEQUENCE)
    return NULL;
  GString *line = g_string_new (NULL);
  append_texts (line, value);
  return g_string_free (line, FALSE);
}

/* Only the claimed ones: we do not validate attribute certificates or assertions. */
static char *
describe_roles (const DdcDer *value)
{
  if (value->tag != DDC_TAG_SEQUENCE)
    return NULL;
  GString *line = g_string_new (NULL);
  DdcDerIter iter = ddc_der_children (value);
  for (DdcDer field; ddc_der_next (&iter, &field);)
    if (field.tag == DDC_TAG_CONTEXT (0))
      append_texts (line, &field);
  return g_string_free (line, FALSE);
}

static char *
describe_commitment (const DdcDer *value)
{
  DdcDer type = ddc_der_child (value, 0);
  g_autofree char *oid = ddc_der_oid (&type);
  return oid != NULL ? g_strdup (ddc_commitment_name (oid)) : NULL;
}

/* Its qualifiers too: a user notice is to be shown whenever the signature is checked. */
static char *
describe_policy (const DdcDer *value)
{
  if (value->tag == DDC_TAG_NULL)
    return g_strdup ("implied");
  DdcDer type = ddc_der_child (value, 0);
  DdcDer qualifiers = ddc_der_child (value, 2);
  g_autofree char *oid = ddc_der_oid (&type);
  if (oid == NULL)
    return NULL;
  GString *line = g_string_new (oid);
  append_texts (line, &qualifiers);
  return g_string_free (line, FALSE);
}

static char *
describe_content_reference (const DdcDer *value)
{
  DdcDer identifier = ddc_der_child (value, 1);
  return describe_identifier (&identifier);
}

typedef enum
{
  SIGNED,
  UNSIGNED,
} Place;

typedef struct
{
  const char *oid, *name;
  Place place;
  Describe describe;
} Row;

static const Row rows[] = {
  { DDC_OID_CONTENT_TYPE, "content-type", SIGNED, ddc_der_oid },
  { DDC_OID_MESSAGE_DIGEST, "message-digest", SIGNED, describe_hex },
  { DDC_OID_SIGNING_TIME, "signing-time", SIGNED, describe_time },
  { DDC_OID_SIGNING_CERTIFICATE, "signing-certificate", SIGNED, describe_sequence },
  { DDC_OID_SIGNING_CERTIFICATE_V2, "signing-certificate-v2", SIGNED, describe_sequence },
  { "1.2.840.113549.1.9.52", "algorithm-protection", SIGNED, describe_sequence },
  { "1.2.840.113549.1.9.15", "smime-capabilities", SIGNED, describe_sequence },
  { DDC_OID_COMMITMENT_TYPE, "commitment-type", SIGNED, describe_commitment },
  { DDC_OID_CONTENT_HINTS, "content-hints", SIGNED, describe_texts },
  { DDC_OID_MIME_TYPE, "mime-type", SIGNED, ddc_der_text },
  { DDC_OID_SIGNER_LOCATION, "signer-location", SIGNED, describe_texts },
  { DDC_OID_SIGNER_ATTRIBUTES, "signer-attributes", SIGNED, describe_roles },
  { "1.2.840.113549.1.9.16.2.18", "signer-attributes", SIGNED, describe_roles },
  { DDC_OID_CONTENT_STAMP, "content-time-stamp", SIGNED, describe_sequence },
  { DDC_OID_SIGNATURE_POLICY, "signature-policy", SIGNED, describe_policy },
  { DDC_OID_CONTENT_REFERENCE, "content-reference", SIGNED, describe_content_reference },
  { DDC_OID_CONTENT_IDENTIFIER, "content-identifier", SIGNED, describe_identifier },
  { DDC_OID_COUNTERSIGNATURE, "countersignature", UNSIGNED, describe_sequence },
  { DDC_OID_POLICY_STORE, "signature-policy-store", UNSIGNED, describe_texts },
  { DDC_OID_SIGNATURE_STAMP, "signature-time-stamp", UNSIGNED, describe_sequence },
  { DDC_OID_CERTIFICATE_REFERENCES, "certificate-references", UNSIGNED, describe_sequence },
  { DDC_OID_CERTIFICATE_VALUES, "certificate-values", UNSIGNED, describe_sequence },
  { DDC_OID_REVOCATION_REFERENCES, "revocation-references", UNSIGNED, describe_sequence },
  { DDC_OID_REVOCATION_VALUES, "revocation-values", UNSIGNED, describe_sequence },
  { "1.2.840.113549.1.9.16.2.44", "attribute-certificate-references", UNSIGNED, describe_sequence },
  { "1.2.840.113549.1.9.16.2.45", "attribute-revocation-references", UNSIGNED, describe_sequence },
  { DDC_OID_REFERENCES_STAMP, "references-time-stamp", UNSIGNED, describe_sequence },
  { DDC_OID_SIGNATURE_AND_REFERENCES_STAMP, "signature-and-references-time-stamp", UNSIGNED,
    describe_sequence },
  { DDC_OID_ARCHIVE_STAMP, "archive-time-stamp", UNSIGNED, describe_sequence },
  { DDC_OID_ARCHIVE_STAMP_V2, "archive-time-stamp", UNSIGNED, describe_sequence },
};

static const Row *
find_row (const char *oid, Place place)
{
  for (gsize i = 0; i < G_N_ELEMENTS (rows); i++)
    if (rows[i].place == place && g_str_equal (rows[i].oid, oid))
      return &rows[i];
  return NULL;
}

static gboolean
has_certified_roles (const DdcDer *value)
{
  DdcDerIter iter = ddc_der_children (value);
  for (DdcDer field; ddc_der_next (&iter, &field);)
    if (field.tag != DDC_TAG_CONTEXT (0))
      return TRUE;
  return FALSE;
}

static void
list (const GArray *attributes, Place place, DdcSignature *signature)
{
  for (guint i = 0; i < attributes->len; i++)
    {
      const DdcAttribute *attribute = &g_array_index (attributes, DdcAttribute, i);
      const Row *row = find_row (attribute->oid, place);
      g_autofree char *text = row != NULL ? row->describe (&attribute->value) : NULL;
      ddc_signature_add_attribute (signature, text != NULL ? row->name : attribute->oid, text,
                                   place == SIGNED);
      if (row != NULL && text == NULL)
        g_ptr_array_add (signature->warnings,
                         g_strdup_printf (_ ("The attribute %s is malformed."), row->name));
      else if (row != NULL && row->describe == describe_roles
               && has_certified_roles (&attribute->value))
        g_ptr_array_add (signature->warnings,
                         g_strdup (_ ("The signer's attribute certificates and signed assertions "
                                      "were not checked.")));
    }
}

/* 9.2.12 and 9.2.13 */
static void
read_policy (const DdcSignerInfo *info, DdcSignature *signature)
{
  DdcDer policy = ddc_attributes_find (info->signed_attributes, DDC_OID_SIGNATURE_POLICY);
  if (policy.start == NULL || policy.tag == DDC_TAG_NULL)
    return;

  DdcDer type = ddc_der_child (&policy, 0);
  DdcDer hash = ddc_der_child (&policy, 1);
  signature->policy_oid = ddc_der_oid (&type);
  signature->policy = ddc_reference_from_other_hash (&hash);
  if (signature->policy_oid == NULL
      || ddc_attributes_count (info->signed_attributes, DDC_OID_SIGNATURE_POLICY) > 1)
    ddc_signature_add_fault (signature, DDC_STATUS_POLICY_PROCESSING_ERROR, "%s",
                             _ ("The signature does not name exactly one readable policy."));

  DdcDer store = ddc_attributes_find (info->unsigned_attributes, DDC_OID_POLICY_STORE);
  DdcDer document = ddc_der_child (&store, 1);
  signature->policy_document = ddc_der_octets (&document);
}

void
ddc_cades_list_attributes (const DdcSignerInfo *info, DdcSignature *signature)
{
  list (info->signed_attributes, SIGNED, signature);
  list (info->unsigned_attributes, UNSIGNED, signature);
  DdcDer time = ddc_attributes_find (info->signed_attributes, DDC_OID_SIGNING_TIME);
  signature->claimed_time = ddc_der_time (&time);
  read_policy (info, signature);
}

gboolean
ddc_cades_stamp_kind (const char *oid, DdcStampKind *kind)
{
  static const struct
  {
    const char *oid;
    DdcStampKind kind;
  } stamps[] = {
    { DDC_OID_CONTENT_STAMP, DDC_STAMP_CONTENT },
    { DDC_OID_SIGNATURE_STAMP, DDC_STAMP_SIGNATURE },
    { DDC_OID_REFERENCES_STAMP, DDC_STAMP_REFERENCES },
    { DDC_OID_SIGNATURE_AND_REFERENCES_STAMP, DDC_STAMP_SIGNATURE_AND_REFERENCES },
    { DDC_OID_ARCHIVE_STAMP, DDC_STAMP_ARCHIVE },
    { DDC_OID_ARCHIVE_STAMP_V2, DDC_STAMP_ARCHIVE },
  };
  for (gsize i = 0; i < G_N_ELEMENTS (stamps); i++)
    if (g_str_equal (stamps[i].oid, oid))
      {
        if (kind != NULL)
          *kind = stamps[i].kind;
        return TRUE;
      }
  return FALSE;
}

gboolean
ddc_cades_has (const DdcSignerInfo *info, const char *oid)
{
  return ddc_attributes_count (info->unsigned_attributes, oid) > 0;
}

DdcTimestamp *
ddc_cades_token (const DdcAttribute *attribute)
{
  if (!ddc_cades_stamp_kind (attribute->oid, NULL))
    return NULL;
  g_autoptr (GBytes) bytes = ddc_der_bytes (&attribute->value);
  return ddc_timestamp_new (bytes, NULL);
}

void
ddc_cades_begin_attribute (DdcDerWriter *writer, const char *oid)
{
  ddc_der_begin (writer, DDC_TAG_SEQUENCE);
  ddc_der_put_oid (writer, oid);
  ddc_der_begin (writer, DDC_TAG_SET);
}

void
ddc_cades_end_attribute (DdcDerWriter *writer)
{
  ddc_der_end (writer);
  ddc_der_end (writer);
}

void
ddc_cades_put_attribute (DdcDerWriter *writer, const char *oid, GBytes *value)
{
  ddc_cades_begin_attribute (writer, oid);
  ddc_der_put_raw (writer, value);
  ddc_cades_end_attribute (writer);
}

void
ddc_cades_put_issuer_serial (DdcDerWriter *writer, const DdcCertificate *certificate)
{
  ddc_der_begin (writer, DDC_TAG_SEQUENCE);
  ddc_der_begin (writer, DDC_TAG_SEQUENCE);
  ddc_der_begin (writer, DDC_TAG_CONTEXT (4));
  ddc_der_put_element (writer, ddc_certificate_issuer (certificate));
  ddc_der_end (writer);
  ddc_der_end (writer);
  ddc_der_put_element (writer, ddc_certificate_serial (certificate));
  ddc_der_end (writer);
}
