/* The profile that a signature's structure fits (STB 34.101.80, section 7, 10.9 and annex A). */
#include "xades/reading.h"

static gboolean
has (const DdcSignature *signature, const char *name)
{
  return ddc_signature_has_attribute (signature, name);
}

/* 7.2: every object but another signature needs its format stated. */
static gboolean
states_formats (const DdcXmlSignature *parts)
{
  for (guint i = 0; i < parts->all->len; i++)
    {
      const DdcXmlReference *reference = parts->all->pdata[i];
      if (ddc_xml_reference_is_data (reference) && !ddc_xml_reference_is_counter (reference)
          && ddc_xml_child (ddc_xml_signature_format_of (parts, reference), DDC_IN_XADES,
                            "MimeType")
               == NULL)
        return FALSE;
    }
  return TRUE;
}

static gboolean
types_properties (const DdcXmlSignature *parts)
{
  for (guint i = 0; i < parts->references->len; i++)
    if (g_strcmp0 (((const DdcXmlReference *)parts->references->pdata[i])->type,
                   DDC_TYPE_PROPERTIES)
        == 0)
      return TRUE;
  return FALSE;
}

/* 10.9: the signer's certificate is in KeyInfo. */
static gboolean
includes_certificate (const DdcBasicSignature *basic)
{
  for (guint i = 0; i < basic->bindings->len; i++)
    for (guint j = 0; j < basic->candidates->len; j++)
      if (ddc_reference_designates (basic->bindings->pdata[i], basic->candidates->pdata[j]))
        return TRUE;
  return FALSE;
}

static gboolean
is_baseline (const DdcXmlSignature *parts, const DdcSignature *signature)
{
  return has (signature, "signing-time") && includes_certificate (signature->basic)
         && !parts->indirect && types_properties (parts) && states_formats (parts);
}

DdcLevel
ddc_xades_level (const DdcXmlSignature *parts, const DdcSignature *signature)
{
  /* The older editions let a signed KeyInfo stand in for SigningCertificate. */
  if (signature->basic->bindings->len == 0
      && (parts->containers->len == 0 || !ddc_xml_signature_signs (parts, parts->key_info)))
    return DDC_LEVEL_NONE;

  gboolean baseline = is_baseline (parts, signature);
  gboolean archived = ddc_signature_has_stamp (signature, DDC_STAMP_ARCHIVE);
  if (!ddc_signature_has_stamp (signature, DDC_STAMP_SIGNATURE))
    return baseline                              ? DDC_LEVEL_B_B
           : has (signature, "signature-policy") ? DDC_LEVEL_E_EPES
                                                 : DDC_LEVEL_E_BES;
  if (has (signature, "certificate-references") && has (signature, "revocation-references"))
    return ddc_signature_level_with_references (signature);
  if (!baseline)
    return archived ? DDC_LEVEL_E_A : DDC_LEVEL_E_T;
  if (!ddc_signature_carries_proof (signature) || has (signature, "certificate-references")
      || has (signature, "attribute-certificate-references")
      || ddc_signature_has_stamp (signature, DDC_STAMP_REFERENCES)
      || ddc_signature_has_stamp (signature, DDC_STAMP_SIGNATURE_AND_REFERENCES))
    return archived ? DDC_LEVEL_E_A : DDC_LEVEL_B_T;
  return archived ? DDC_LEVEL_B_LTA : DDC_LEVEL_B_LT;
}

/* 11.4: the PDF's DSS stands in for the values, and its document stamps for the others. */
void
ddc_xades_update_level (DdcSignature *signature)
{
  guint document_stamps = 0;
  for (guint i = 0; i < signature->stamps->len; i++)
    if (((const DdcStamp *)signature->stamps->pdata[i])->kind == DDC_STAMP_DOCUMENT)
      document_stamps++;

  if (signature->level == DDC_LEVEL_B_B && document_stamps > 0)
    {
      signature->level = DDC_LEVEL_B_T;
      document_stamps--;
    }
  if (signature->level == DDC_LEVEL_B_T && ddc_signature_carries_proof (signature))
    signature->level = DDC_LEVEL_B_LT;
  if (signature->level == DDC_LEVEL_B_LT && document_stamps > 0)
    signature->level = DDC_LEVEL_B_LTA;
}
