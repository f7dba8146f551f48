/* Which level a signature's structure fits, and which rules of form it keeps. */
#include "cades/reading.h"

#include "base/i18n.h"
#include "cades/profile-ua.h"

static gboolean
has_references (const DdcSignerInfo *info)
{
  return ddc_cades_has (info, DDC_OID_CERTIFICATE_REFERENCES)
         && ddc_cades_has (info, DDC_OID_REVOCATION_REFERENCES);
}

static gboolean
lists_signer (const DdcCms *cms, const DdcSignature *signature)
{
  g_autoptr (DdcCertificate) signer =
    ddc_basic_signature_signer (signature->basic, NULL, signature->evidence);
  DdcDerIter iter = ddc_der_children (&cms->certificates);
  for (DdcDer each; signer != NULL && ddc_der_next (&iter, &each);)
    {
      g_autoptr (GBytes) bytes = ddc_der_bytes (&each);
      if (g_bytes_equal (bytes, ddc_certificate_der (signer)))
        return TRUE;
    }
  return FALSE;
}

/* STB 34.101.80, section 7 and annex A. Only their signed time tells B-B and B-T from E-BES and
 * E-T, and only the place of the validation data tells B-LTA from E-A of type 1. */
static DdcLevel
find_level (const DdcCadesSigner *signer, const DdcSignature *signature)
{
  const DdcSignerInfo *info = signer->info;
  gboolean stamped = ddc_signature_has_stamp (signature, DDC_STAMP_SIGNATURE);
  gboolean archived = ddc_signature_has_stamp (signature, DDC_STAMP_ARCHIVE);
  gboolean has_values = ddc_cades_has (info, DDC_OID_REVOCATION_VALUES);
  if (stamped && has_values && !has_references (info) && signer->cms->content == NULL)
    return archived ? DDC_LEVEL_E_A : DDC_LEVEL_CARD;
  if (signature->basic->bindings->len == 0)
    return DDC_LEVEL_NONE;

  gboolean baseline = signature->claimed_time != DDC_TIME_NONE;
  if (!stamped)
    return baseline                                                      ? DDC_LEVEL_B_B
           : ddc_signature_has_attribute (signature, "signature-policy") ? DDC_LEVEL_E_EPES
                                                                         : DDC_LEVEL_E_BES;
  if (has_references (info))
    return ddc_signature_level_with_references (signature);
  if (!baseline || has_values || ddc_cades_has (info, DDC_OID_CERTIFICATE_VALUES)
      || ddc_cades_has (info, DDC_OID_ARCHIVE_STAMP_V2) || !ddc_signature_carries_proof (signature))
    return archived ? DDC_LEVEL_E_A : baseline ? DDC_LEVEL_B_T : DDC_LEVEL_E_T;
  return archived ? DDC_LEVEL_B_LTA : DDC_LEVEL_B_LT;
}

static const char *
find_card_misfit (const DdcCms *cms, const DdcSignature *signature)
{
  if (cms->content != NULL)
    return _ ("The signature holds its document, which a signature in a card must not.");
  if (!ddc_der_is_oid (&cms->content_type, DDC_OID_DATA))
    return _ ("The signature is over a structure of another type, not over a file.");
  if (!lists_signer (cms, signature))
    return _ ("The signer's certificate is not among the certificates of the signature.");
  return NULL;
}

void
ddc_cades_classify (const DdcCadesSigner *signer, DdcSignature *signature)
{
  signature->level = find_level (signer, signature);
  signature->misfit[DDC_PROFILE_CARD] = g_strdup (find_card_misfit (signer->cms, signature));

  gboolean is_counter = !g_ptr_array_find (signer->cms->signers, signer->info, NULL);
  signature->misfit[DDC_PROFILE_UA] =
    ddc_cades_ua_misfit (is_counter ? NULL : signer->cms, signer->info);
  if (has_references (signer->info))
    {
      signature->references = ddc_der_bytes (&signer->info->whole);
      signature->reference_checks[DDC_PROFILE_UA] = ddc_cades_ua_references_misfit;
    }
}
