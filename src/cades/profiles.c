/* Which level a signature's structure fits, and the rules of form for cards and for Ukraine. */
#include "cades/reading.h"

#include "base/i18n.h"
#include "cades/references.h"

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

/* Whether each proof in GROUP that is at hand speaks of CERTIFICATE. */
static gboolean
concerns (const DdcDer *group, DdcCertificate *certificate, const DdcEvidence *pool)
{
  g_autoptr (DdcEvidence) found = ddc_evidence_new ();
  ddc_cades_resolve_proofs (group, pool, found);
  const GPtrArray *crls = ddc_evidence_crls (found);
  for (guint i = 0; i < crls->len; i++)
    if (!g_bytes_equal (ddc_crl_issuer_key (crls->pdata[i]),
                        ddc_certificate_issuer_key (certificate)))
      return FALSE;
  const GPtrArray *answers = ddc_evidence_ocsps (found);
  for (guint i = 0; i < answers->len; i++)
    if (!ddc_ocsp_mentions (answers->pdata[i], certificate, pool))
      return FALSE;
  return TRUE;
}

/* Item 4.12: first the signer's proofs, then those of each certificate in the other attribute. */
static gboolean
references_are_in_order (const DdcSignerInfo *info, const DdcSignature *signature)
{
  DdcDer ids = ddc_attributes_find (info->unsigned_attributes, DDC_OID_CERTIFICATE_REFERENCES);
  DdcDer groups = ddc_attributes_find (info->unsigned_attributes, DDC_OID_REVOCATION_REFERENCES);
  g_autoptr (DdcEvidence) pool = ddc_signature_all_evidence (signature);
  g_autoptr (DdcCertificate) signer = ddc_basic_signature_signer (signature->basic, NULL, pool);

  DdcCertificate *certificate = signer;
  DdcDerIter next_ids = ddc_der_children (&ids);
  DdcDerIter iter = ddc_der_children (&groups);
  for (DdcDer group, id; ddc_der_next (&iter, &group);)
    {
      if (certificate != NULL && !concerns (&group, certificate, pool))
        return FALSE;
      certificate =
        ddc_der_next (&next_ids, &id) ? ddc_cades_resolve_certificate (&id, pool) : NULL;
    }
  return TRUE;
}

/* The items are those of section IV of the Ukrainian requirements. */
static const char *
find_ua_misfit (const DdcCadesSigner *signer, const DdcSignature *signature)
{
  const DdcCms *cms = signer->cms;
  const DdcSignerInfo *info = signer->info;
  DdcDer first = ddc_der_child (&cms->digest_algorithms, 0);
  g_autofree char *listed = ddc_identifier_oid (&first);
  if (ddc_der_child (&cms->digest_algorithms, 1).start != NULL
      || g_strcmp0 (listed, signature->basic->digest_oid) != 0)
    return _ ("The signature must list one digest algorithm, the signer's (items 4.2.2, 4.3.3).");
  if (info->sid.tag != DDC_TAG_SEQUENCE)
    return _ ("The signer must be named by issuer and serial number (item 4.3.2).");

  const GPtrArray *bindings = signature->basic->bindings;
  const DdcReference *binding = bindings->len > 0 ? bindings->pdata[0] : NULL;
  if (ddc_attributes_count (info->signed_attributes, DDC_OID_SIGNING_CERTIFICATE_V2) == 0
      || binding == NULL || binding->issuer == NULL || binding->serial == NULL)
    return _ ("The attribute signing-certificate-v2 must be there, with the issuer and serial "
              "number (item 4.6).");
  if (ddc_attributes_count (info->signed_attributes, DDC_OID_CONTENT_STAMP) > 1)
    return _ ("The signature may have only one content time stamp (item 4.9).");
  if (!has_references (info))
    return NULL;

  if (!lists_signer (cms, signature))
    return _ ("The signer's certificate is not among the certificates of the signature.");
  if (ddc_cades_has (info, DDC_OID_REVOCATION_VALUES) && cms->crls.start != NULL)
    return _ ("A signature of the form X Long must not have the field crls (item 4.2.5).");
  if (!references_are_in_order (info, signature))
    return _ ("The references to status proofs are not in the order of the certificates "
              "(item 4.12).");
  return NULL;
}

void
ddc_cades_classify (const DdcCadesSigner *signer, DdcSignature *signature)
{
  signature->level = find_level (signer, signature);
  signature->misfit[DDC_PROFILE_CARD] = g_strdup (find_card_misfit (signer->cms, signature));
  signature->misfit[DDC_PROFILE_UA] = g_strdup (find_ua_misfit (signer, signature));
}
