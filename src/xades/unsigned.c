/* Reading countersignatures, time stamps and validation data (STB 34.101.80, 10.5.7 to 10.8). */
#include "xades/reading.h"

#include "base/i18n.h"
#include "base/time.h"
#include "xades/imprint.h"

#define STAMP_LIMIT 256
#define COUNTERSIGNING_LIMIT 16
/* Of the budget, for a token, a certificate or a proof that the validator will have to check. */
#define OBJECT_COST 4096

static void
hold_signature (DdcStamp *holdings, const DdcSignature *signature)
{
  if (signature->basic->value != NULL)
    ddc_stamp_cover (holdings, signature->basic->value);
  ddc_stamp_cover_evidence (holdings, signature->evidence);
  for (guint i = 0; i < signature->stamps->len; i++)
    if (((const DdcStamp *)signature->stamps->pdata[i])->token != NULL)
      ddc_stamp_cover_token (holdings, ((const DdcStamp *)signature->stamps->pdata[i])->token);
  for (guint i = 0; i < signature->countersignatures->len; i++)
    hold_signature (holdings, signature->countersignatures->pdata[i]);
}

gboolean
ddc_xades_read_counter (DdcXadesReading *reading, xmlNode *element, G_GNUC_UNUSED GString *value)
{
  DDC_XML_EACH (inner, element, DDC_IN_DSIG, "Signature")
    {
      if (reading->depth == COUNTERSIGNING_LIMIT
          || reading->reader->signature_count >= DDC_XADES_SIGNATURE_LIMIT)
        {
          ddc_budget_spend (&reading->reader->scope->budget, G_MAXUINT64, NULL);
          return FALSE;
        }
      DdcSignature *counter = ddc_xades_read_signature (reading->reader, inner, reading);
      g_ptr_array_add (reading->signature->countersignatures, counter);
      /* Properties included indirectly lie outside the element. */
      if (ddc_xml_find (inner, DDC_IN_XADES, "QualifyingPropertiesReference") == NULL)
        hold_signature (ddc_xades_holdings (reading, element), counter);
    }
  return ddc_xml_child (element, DDC_IN_DSIG, "Signature") != NULL;
}

gboolean
ddc_xades_read_references (DdcXadesReading *reading, xmlNode *element, GString *value)
{
  GPtrArray *held = ddc_xades_holdings (reading, element)->covered_references;
  for (const xmlNode *node = element; node != NULL; node = ddc_xml_next (node, element))
    {
      if (!ddc_xml_is (node, DDC_IN_XADES, "CertDigest")
          && !ddc_xml_is (node, DDC_IN_XADES, "DigestAlgAndValue"))
        continue;
      DdcReference *digest = ddc_xml_digest (node);
      if (digest == NULL)
        return FALSE;
      g_ptr_array_add (held, digest);
    }
  g_string_append_printf (value, "%u", held->len);
  return ddc_xml_child (element, DDC_IN_XADES, NULL) != NULL;
}

static gboolean
add_certificate (DdcEvidence *evidence, GBytes *der)
{
  g_autoptr (DdcCertificate) certificate = ddc_certificate_new (der, NULL);
  if (certificate != NULL)
    ddc_evidence_add_certificate (evidence, certificate);
  return certificate != NULL;
}

static gboolean
add_crl (DdcEvidence *evidence, GBytes *der)
{
  g_autoptr (DdcCrl) crl = ddc_crl_new (der, NULL);
  if (crl != NULL)
    ddc_evidence_add_crl (evidence, crl);
  return crl != NULL;
}

static gboolean
add_ocsp (DdcEvidence *evidence, GBytes *der)
{
  g_autoptr (DdcOcsp) ocsp = ddc_ocsp_new (der, NULL);
  if (ocsp != NULL)
    ddc_evidence_add_ocsp (evidence, ocsp);
  return ocsp != NULL;
}

static const struct
{
  const char *element;
  gboolean (*add) (DdcEvidence *evidence, GBytes *der);
} value_kinds[] = {
  { "EncapsulatedX509Certificate", add_certificate },
  { "EncapsulatedCRLValue", add_crl },
  { "EncapsulatedOCSPValue", add_ocsp },
  { "X509CRL", add_crl },
  { "OCSPResponse", add_ocsp },
};

gboolean
ddc_xades_read_values (DdcXadesReading *reading, xmlNode *element, GString *value)
{
  g_autoptr (DdcEvidence) evidence = ddc_evidence_new ();
  gboolean good = TRUE;
  guint count = 0;
  for (const xmlNode *node = element; node != NULL; node = ddc_xml_next (node, element))
    for (gsize i = 0; i < G_N_ELEMENTS (value_kinds); i++)
      if (ddc_xml_is (node, DDC_IN_ANY, value_kinds[i].element)
          && ddc_budget_spend (&reading->reader->scope->budget, OBJECT_COST, NULL))
        {
          g_autoptr (GBytes) der =
            ddc_xml_child (node, DDC_IN_ANY, NULL) == NULL ? ddc_xml_base64 (node) : NULL;
          good &= der != NULL && value_kinds[i].add (evidence, der);
          count++;
        }
  ddc_evidence_merge (reading->signature->evidence, evidence);
  ddc_stamp_cover_evidence (ddc_xades_holdings (reading, element), evidence);
  g_string_append_printf (value, "%u", count);
  return good;
}

/* Order counts the references of the signed manifests, from 1. */
gboolean
ddc_xades_read_renewed (DdcXadesReading *reading, xmlNode *element, GString *value)
{
  const GPtrArray *entries = reading->parts->entries;
  const char *uri =
    ddc_xml_attribute (ddc_xml_child (element, DDC_IN_DSIG, "DigestMethod"), "Algorithm");
  const DdcDigest *digest = ddc_digest_by_uri (uri);
  if (digest == NULL)
    return FALSE;

  DDC_XML_EACH (item, element, DDC_IN_XADES, "RecomputedDigestValue")
    {
      const char *order = ddc_xml_attribute (item, "Order");
      g_autoptr (GBytes) bytes = ddc_xml_base64 (item);
      guint64 number = 0;
      if (order == NULL || bytes == NULL || entries->len == 0
          || !g_ascii_string_to_unsigned (order, 10, 1, entries->len, &number, NULL))
        return FALSE;

      const DdcXmlReference *entry = entries->pdata[number - 1];
      g_autoptr (DdcReference) renewed = ddc_reference_new (uri, bytes);
      g_autofree char *label = ddc_xml_reference_label (entry);
      if (entry->octets != NULL && !ddc_xml_reference_has_digest (entry, renewed))
        ddc_signature_add_fault (reading->signature, DDC_STATUS_SIG_CONSTRAINTS_FAILURE,
                                 _ ("The signed object \"%s\" does not match the digest that was "
                                    "taken of it for the archive."),
                                 label);
    }
  g_string_append (value, digest->title);
  return ddc_xml_child (element, DDC_IN_XADES, "RecomputedDigestValue") != NULL;
}

static void
set_fault (DdcStamp *stamp, const char *fault)
{
  g_free (stamp->fault);
  stamp->fault = g_strdup (fault);
}

gboolean
ddc_xades_read_stamp (DdcXadesReading *reading, xmlNode *element, DdcStampKind kind, GString *value)
{
  GPtrArray *stamps = reading->signature->stamps;
  guint before = stamps->len;
  DDC_XML_EACH (holder, element, DDC_IN_XADES, NULL)
    {
      gboolean in_xml = ddc_xml_is (holder, DDC_IN_XADES, "XMLTimeStamp");
      if (!in_xml && !ddc_xml_is (holder, DDC_IN_XADES, "EncapsulatedTimeStamp"))
        continue;
      if (!ddc_budget_spend (&reading->reader->scope->budget,
                             stamps->len < STAMP_LIMIT ? OBJECT_COST : G_MAXUINT64, NULL))
        return FALSE;

      g_autoptr (GBytes) token = in_xml ? NULL : ddc_xml_base64 (holder);
      g_autoptr (GBytes) nothing = g_bytes_new_static ("", 0);
      DdcStamp *stamp = ddc_stamp_new (kind, token != NULL ? token : nothing);
      g_ptr_array_add (stamps, stamp);
      g_ptr_array_add (reading->stamp_elements, element);
      if (in_xml)
        set_fault (stamp, _ ("The time stamp is in an XML form, which is not supported."));
      if (stamp->token == NULL)
        continue;

      /* A content stamp is signed, so it is as old as the signature value. */
      const xmlNode *holding = kind == DDC_STAMP_CONTENT ? reading->parts->value : element;
      ddc_stamp_cover_token (ddc_xades_holdings (reading, holding), stamp->token);
      g_autofree char *time = ddc_time_to_rfc3339 (stamp->token->time);
      g_string_append_printf (value, "%s%s", value->len > 0 ? ", " : "", time);
    }
  return stamps->len > before;
}

static void
cover_holdings (DdcXadesReading *reading, DdcStamp *stamp, const xmlNode *element)
{
  const DdcStamp *holdings = g_hash_table_lookup (reading->holdings, element);
  if (holdings == NULL
      || !ddc_budget_spend (
        &reading->reader->scope->budget,
        64 * (guint64)(holdings->covered->len + holdings->covered_references->len), NULL))
    return;
  for (guint i = 0; i < holdings->covered->len; i++)
    ddc_stamp_cover (stamp, holdings->covered->pdata[i]);
  for (guint i = 0; i < holdings->covered_references->len; i++)
    {
      const DdcReference *digest = holdings->covered_references->pdata[i];
      g_ptr_array_add (stamp->covered_references,
                       ddc_reference_new (digest->algorithm, digest->value));
    }
}

/* Whether one of the COVERED elements has another digest of the manifest entry at INDEX. */
static gboolean
has_renewal (const GPtrArray *covered, guint index, const DdcDigest *first)
{
  for (guint i = 0; i < covered->len; i++)
    {
      xmlNode *element = covered->pdata[i];
      if (!ddc_xml_is (element, DDC_IN_XADES, "RenewedDigests"))
        continue;
      const DdcDigest *digest = ddc_digest_by_uri (
        ddc_xml_attribute (ddc_xml_child (element, DDC_IN_DSIG, "DigestMethod"), "Algorithm"));
      DDC_XML_EACH (item, element, DDC_IN_XADES, "RecomputedDigestValue")
        {
          const char *order = ddc_xml_attribute (item, "Order");
          if (digest != NULL && digest != first && order != NULL
              && g_ascii_string_to_unsigned (order, 10, index + 1, index + 1, NULL, NULL))
            return TRUE;
        }
    }
  return FALSE;
}

/* 10.8.3: an archive stamp hashes a manifest, and not the files that it lists. */
static void
cover_entries (const DdcXadesReading *reading, DdcStamp *stamp, const GPtrArray *covered)
{
  const GPtrArray *entries = reading->parts->entries;
  for (guint i = 0; i < entries->len; i++)
    {
      const DdcReference *stated = ((const DdcXmlReference *)entries->pdata[i])->stated;
      if (stated != NULL && !has_renewal (covered, i, stated->digest))
        g_ptr_array_add (stamp->covered_references,
                         ddc_reference_new (stated->algorithm, stated->value));
    }
}

void
ddc_xades_bind_stamps (DdcXadesReading *reading)
{
  for (guint i = 0; i < reading->signature->stamps->len; i++)
    {
      DdcStamp *stamp = reading->signature->stamps->pdata[i];
      if (stamp->token == NULL)
        continue;
      g_autoptr (GError) error = NULL;
      g_autoptr (GPtrArray) covered = g_ptr_array_new ();
      g_autoptr (GPtrArray) messages = ddc_xades_stamp_messages (
        reading->parts, reading->stamp_elements->pdata[i], stamp->kind, covered, &error);
      if (messages == NULL)
        {
          if (error->code != DDC_ERROR_FILE)
            set_fault (stamp, error->message);
          continue;
        }
      for (guint j = 0; j < messages->len; j++)
        ddc_stamp_add_message (stamp, messages->pdata[j]);
      for (guint j = 0; j < covered->len; j++)
        cover_holdings (reading, stamp, covered->pdata[j]);
      if (stamp->kind == DDC_STAMP_ARCHIVE)
        cover_entries (reading, stamp, covered);
    }
}
