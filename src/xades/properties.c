/* The table of properties, and the containers that hold them (STB 34.101.80, 10.2). */
#include "xades/reading.h"

#include "base/i18n.h"

typedef enum
{
  OF_SIGNATURE,
  OF_DATA,
  UNSIGNED,
} Place;

typedef struct
{
  const char *element;
  const char *name;
  Place place;
  gboolean once;
  gboolean (*read) (DdcXadesReading *reading, xmlNode *element, GString *value);
  DdcStampKind stamp; /* where there is no function to read it */
} Property;

#define STAMP(kind) FALSE, NULL, DDC_STAMP_##kind

static const Property properties[] = {
  { "SigningTime", "signing-time", OF_SIGNATURE, TRUE, ddc_xades_read_time },
  { "SigningCertificate", "signing-certificate", OF_SIGNATURE, TRUE, ddc_xades_read_certificate },
  { "SigningCertificateV2", "signing-certificate-v2", OF_SIGNATURE, TRUE,
    ddc_xades_read_certificate },
  { "SignaturePolicyIdentifier", "signature-policy", OF_SIGNATURE, TRUE, ddc_xades_read_policy },
  { "SignatureProductionPlace", "signer-location", OF_SIGNATURE, TRUE, ddc_xades_read_place },
  { "SignatureProductionPlaceV2", "signer-location", OF_SIGNATURE, TRUE, ddc_xades_read_place },
  { "SignerRole", "signer-attributes", OF_SIGNATURE, TRUE, ddc_xades_read_role },
  { "SignerRoleV2", "signer-attributes", OF_SIGNATURE, TRUE, ddc_xades_read_role },

  { "DataObjectFormat", "mime-type", OF_DATA, FALSE, ddc_xades_read_format },
  { "CommitmentTypeIndication", "commitment-type", OF_DATA, FALSE, ddc_xades_read_commitment },
  { "AllDataObjectsTimeStamp", "content-time-stamp", OF_DATA, STAMP (CONTENT) },
  { "IndividualDataObjectsTimeStamp", "content-time-stamp", OF_DATA, STAMP (CONTENT) },

  { "CounterSignature", "countersignature", UNSIGNED, FALSE, ddc_xades_read_counter },
  { "SignaturePolicyStore", "signature-policy-store", UNSIGNED, TRUE, ddc_xades_read_policy_store },
  { "SignatureTimeStamp", "signature-time-stamp", UNSIGNED, STAMP (SIGNATURE) },
  { "CompleteCertificateRefs", "certificate-references", UNSIGNED, TRUE,
    ddc_xades_read_references },
  { "CompleteCertificateRefsV2", "certificate-references", UNSIGNED, TRUE,
    ddc_xades_read_references },
  { "CompleteRevocationRefs", "revocation-references", UNSIGNED, TRUE, ddc_xades_read_references },
  { "AttributeCertificateRefs", "attribute-certificate-references", UNSIGNED, TRUE,
    ddc_xades_read_references },
  { "AttributeCertificateRefsV2", "attribute-certificate-references", UNSIGNED, TRUE,
    ddc_xades_read_references },
  { "AttributeRevocationRefs", "attribute-revocation-references", UNSIGNED, TRUE,
    ddc_xades_read_references },
  { "SigAndRefsTimeStamp", "signature-and-references-time-stamp", UNSIGNED,
    STAMP (SIGNATURE_AND_REFERENCES) },
  { "SigAndRefsTimeStampV2", "signature-and-references-time-stamp", UNSIGNED,
    STAMP (SIGNATURE_AND_REFERENCES) },
  { "RefsOnlyTimeStamp", "references-time-stamp", UNSIGNED, STAMP (REFERENCES) },
  { "RefsOnlyTimeStampV2", "references-time-stamp", UNSIGNED, STAMP (REFERENCES) },
  { "CertificateValues", "certificate-values", UNSIGNED, FALSE, ddc_xades_read_values },
  { "RevocationValues", "revocation-values", UNSIGNED, FALSE, ddc_xades_read_values },
  { "AttrAuthoritiesCertValues", "attribute-certificate-values", UNSIGNED, FALSE,
    ddc_xades_read_values },
  { "AttributeRevocationValues", "attribute-revocation-values", UNSIGNED, FALSE,
    ddc_xades_read_values },
  { "TimeStampValidationData", "time-stamp-validation-data", UNSIGNED, FALSE,
    ddc_xades_read_values },
  { "AnyValidationData", "any-validation-data", UNSIGNED, FALSE, ddc_xades_read_values },
  { "ArchiveTimeStamp", "archive-time-stamp", UNSIGNED, STAMP (ARCHIVE) },
  { "RenewedDigests", "renewed-digests", UNSIGNED, FALSE, ddc_xades_read_renewed },
};

static const Property *
find_property (const xmlNode *element)
{
  for (gsize i = 0; i < G_N_ELEMENTS (properties); i++)
    if (ddc_xml_is (element, DDC_IN_XADES, properties[i].element))
      return &properties[i];
  return NULL;
}

/* Anyone can add an unsigned property, so a bad one is set aside and decides nothing. */
static void
reject (DdcXadesReading *reading, const xmlNode *element, gboolean is_signed)
{
  g_autofree char *shown = ddc_text_printable (ddc_xml_name (element));
  if (is_signed)
    ddc_signature_add_fault (reading->signature, DDC_STATUS_FORMAT_FAILURE,
                             _ ("The signed property %s is malformed, repeated or out of place."),
                             shown);
  else
    g_ptr_array_add (reading->signature->warnings,
                     g_strdup_printf (_ ("The unsigned property %s is malformed, repeated or out "
                                         "of place, and was not relied on."),
                                      shown));
}

static void
list_unknown (DdcXadesReading *reading, const xmlNode *element, gboolean is_signed)
{
  g_autofree char *name =
    g_strdup_printf ("{%s}%s", ddc_xml_namespace (element), ddc_xml_name (element));
  ddc_signature_add_attribute (reading->signature, name, NULL, is_signed);
}

static void
read_property (DdcXadesReading *reading, xmlNode *element, Place place, guint64 *seen)
{
  G_STATIC_ASSERT (G_N_ELEMENTS (properties) <= 64);
  const Property *property = find_property (element);
  gboolean is_signed = place != UNSIGNED;
  if (!ddc_budget_spend (&reading->reader->scope->budget, 1024, NULL))
    return;
  if (property == NULL)
    {
      list_unknown (reading, element, is_signed);
      return;
    }

  guint64 bit = G_GUINT64_CONSTANT (1) << (property - properties);
  g_autoptr (GString) value = g_string_new (NULL);
  gboolean good =
    property->place == place && (!property->once || (*seen & bit) == 0)
    && (property->read != NULL ? property->read (reading, element, value)
                               : ddc_xades_read_stamp (reading, element, property->stamp, value));
  *seen |= bit;
  if (good)
    ddc_signature_add_attribute (reading->signature, property->name, value->str, is_signed);
  else
    reject (reading, element, is_signed);
}

static void
read_signed (DdcXadesReading *reading, const xmlNode *container, guint64 *seen)
{
  if (ddc_xml_child (container, DDC_IN_ANY, NULL) == NULL)
    reject (reading, container, TRUE);
  DDC_XML_EACH (list, container, DDC_IN_ANY, NULL)
    {
      gboolean of_data = ddc_xml_is (list, DDC_IN_XADES, "SignedDataObjectProperties");
      if (!of_data && !ddc_xml_is (list, DDC_IN_XADES, "SignedSignatureProperties"))
        reject (reading, list, TRUE);
      else
        DDC_XML_EACH (element, list, DDC_IN_ANY, NULL)
          read_property (reading, element, of_data ? OF_DATA : OF_SIGNATURE, seen);
    }
}

/* Returns whether the signed properties are the ones that the key signed. */
static gboolean
check_signed (DdcXadesReading *reading)
{
  const DdcXmlSignature *parts = reading->parts;
  gboolean good =
    parts->signed_properties == NULL || ddc_xml_signature_signs (parts, parts->signed_properties);
  for (guint i = 0; i < parts->references->len && parts->lost_container == NULL; i++)
    {
      const DdcXmlReference *reference = parts->references->pdata[i];
      if (ddc_xml_reference_is_properties (reference)
          && (parts->signed_properties == NULL
              || !ddc_xml_within (parts->signed_properties, ddc_xml_reference_target (reference))))
        good = FALSE;
    }
  if (!good)
    ddc_signature_add_fault (reading->signature, DDC_STATUS_FORMAT_FAILURE, "%s",
                             _ ("The properties in the signature, such as its time and "
                                "certificate, are not the ones that were signed."));
  return good;
}

/* Some programs leave the "#" out of Target. */
static void
check_container (DdcXadesReading *reading, const xmlNode *container)
{
  const char *target = ddc_xml_attribute (container, "Target");
  const char *own = ddc_xml_attribute (reading->parts->element, "Id");
  g_autofree char *id = ddc_uri_id (target);
  if (own == NULL || g_strcmp0 (id != NULL ? id : target, own) != 0)
    ddc_signature_add_fault (reading->signature, DDC_STATUS_FORMAT_FAILURE, "%s",
                             _ ("The properties in the signature belong to another signature."));

  const xmlNode *rest = ddc_xml_child (container, DDC_IN_XADES, "UnsignedProperties");
  if (ddc_xml_child (rest, DDC_IN_XADES, "UnsignedDataObjectProperties") != NULL)
    ddc_signature_add_attribute (reading->signature, "unsigned-data-object-property", NULL, FALSE);
}

void
ddc_xades_read_properties (DdcXadesReading *reading)
{
  const DdcXmlSignature *parts = reading->parts;
  for (guint i = 0; i < parts->containers->len; i++)
    check_container (reading, parts->containers->pdata[i]);
  if (parts->lost_container != NULL)
    {
      g_autofree char *shown = ddc_text_printable (parts->lost_container);
      ddc_signature_add_fault (reading->signature, DDC_STATUS_SIGNED_DATA_NOT_FOUND,
                               _ ("The signature keeps properties in \"%s\", which is not at "
                                  "hand."),
                               shown);
    }

  guint64 seen = 0;
  if (check_signed (reading) && parts->signed_properties != NULL)
    read_signed (reading, parts->signed_properties, &seen);
  for (guint i = 0; i < parts->unsigned_properties->len; i++)
    read_property (reading, parts->unsigned_properties->pdata[i], UNSIGNED, &seen);
  ddc_xades_bind_stamps (reading);
}
