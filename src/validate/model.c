#include "validate/model.h"

#include "base/bytes.h"
#include "validate/report.h"

DdcStamp *
ddc_stamp_new (DdcStampKind kind, GBytes *token)
{
  DdcStamp *stamp = g_new0 (DdcStamp, 1);
  stamp->kind = kind;
  stamp->messages = g_ptr_array_new_with_free_func ((GDestroyNotify)ddc_content_unref);
  stamp->covered = ddc_bytes_array_new ();
  stamp->covered_references = ddc_reference_array_new ();

  g_autoptr (GError) error = NULL;
  stamp->token = ddc_timestamp_new (token, &error);
  if (stamp->token == NULL)
    stamp->fault = g_strdup (error->message);
  return stamp;
}

void
ddc_stamp_free (DdcStamp *stamp)
{
  if (stamp == NULL)
    return;
  ddc_timestamp_unref (stamp->token);
  g_free (stamp->fault);
  g_ptr_array_unref (stamp->messages);
  g_ptr_array_unref (stamp->covered);
  g_ptr_array_unref (stamp->covered_references);
  g_free (stamp);
}

void
ddc_stamp_add_message (DdcStamp *stamp, DdcContent *message)
{
  g_ptr_array_add (stamp->messages, ddc_content_ref (message));
}

void
ddc_stamp_add_message_bytes (DdcStamp *stamp, GBytes *message)
{
  g_ptr_array_add (stamp->messages, ddc_content_new (message));
}

void
ddc_stamp_cover (DdcStamp *stamp, GBytes *object)
{
  g_ptr_array_add (stamp->covered, g_bytes_ref (object));
}

void
ddc_stamp_cover_evidence (DdcStamp *stamp, const DdcEvidence *evidence)
{
  const GPtrArray *crls = ddc_evidence_crls (evidence);
  for (guint i = 0; i < crls->len; i++)
    ddc_stamp_cover (stamp, ddc_crl_der (crls->pdata[i]));
  const GPtrArray *answers = ddc_evidence_ocsps (evidence);
  for (guint i = 0; i < answers->len; i++)
    ddc_stamp_cover (stamp, ddc_ocsp_basic (answers->pdata[i]));
}

void
ddc_stamp_cover_token (DdcStamp *stamp, const DdcTimestamp *token)
{
  if (token == NULL)
    return;
  ddc_stamp_cover (stamp, token->cms->bytes);
  ddc_stamp_cover_evidence (stamp, token->evidence);
}

DdcSignature *
ddc_signature_new (DdcFormat format)
{
  DdcSignature *signature = g_new0 (DdcSignature, 1);
  signature->format = format;
  signature->basic = ddc_basic_signature_new ();
  signature->claimed_time = DDC_TIME_NONE;
  signature->attributes =
    g_ptr_array_new_with_free_func ((GDestroyNotify)ddc_attribute_report_free);
  signature->evidence = ddc_evidence_new ();
  signature->stamps = g_ptr_array_new_with_free_func ((GDestroyNotify)ddc_stamp_free);
  signature->countersignatures = ddc_signature_array_new ();
  signature->warnings = g_ptr_array_new_with_free_func (g_free);
  return signature;
}

void
ddc_signature_free (DdcSignature *signature)
{
  if (signature == NULL)
    return;
  ddc_basic_signature_free (signature->basic);
  g_free (signature->fault_reason);
  for (gsize i = 0; i < G_N_ELEMENTS (signature->misfit); i++)
    g_free (signature->misfit[i]);
  g_bytes_unref (signature->references);
  g_free (signature->covers);
  g_free (signature->policy_oid);
  ddc_reference_free (signature->policy);
  g_bytes_unref (signature->policy_document);
  g_ptr_array_unref (signature->attributes);
  ddc_evidence_unref (signature->evidence);
  ddc_evidence_unref (signature->revocation_values);
  g_ptr_array_unref (signature->stamps);
  g_ptr_array_unref (signature->countersignatures);
  g_ptr_array_unref (signature->warnings);
  g_free (signature);
}

GPtrArray *
ddc_signature_array_new (void)
{
  return g_ptr_array_new_with_free_func ((GDestroyNotify)ddc_signature_free);
}

void
ddc_signature_add_fault (DdcSignature *signature, DdcStatus status, const char *format, ...)
{
  if (!ddc_status_is_worse (status, signature->fault))
    return;
  va_list arguments;
  va_start (arguments, format);
  g_free (signature->fault_reason);
  signature->fault_reason = g_strdup_vprintf (format, arguments);
  signature->fault = status;
  va_end (arguments);
}

void
ddc_signature_add_attribute (DdcSignature *signature, const char *name, const char *value,
                             gboolean is_signed)
{
  g_ptr_array_add (signature->attributes, ddc_attribute_report_new (name, value, is_signed));
}

gboolean
ddc_signature_has_attribute (const DdcSignature *signature, const char *name)
{
  for (guint i = 0; i < signature->attributes->len; i++)
    if (g_ascii_strcasecmp (((DdcAttributeReport *)signature->attributes->pdata[i])->name, name)
        == 0)
      return TRUE;
  return FALSE;
}

gboolean
ddc_signature_has_stamp (const DdcSignature *signature, DdcStampKind kind)
{
  for (guint i = 0; i < signature->stamps->len; i++)
    if (((DdcStamp *)signature->stamps->pdata[i])->kind == kind)
      return TRUE;
  return FALSE;
}

gboolean
ddc_ocsp_mentions (const DdcOcsp *ocsp, const DdcCertificate *certificate, const DdcEvidence *pool)
{
  const GPtrArray *issuers = ddc_evidence_certificates (pool);
  for (guint i = 0; i < issuers->len; i++)
    {
      DdcOcspEntry entry;
      if (g_bytes_equal (ddc_certificate_subject_key (issuers->pdata[i]),
                         ddc_certificate_issuer_key (certificate))
          && ddc_ocsp_find (ocsp, certificate, issuers->pdata[i], &entry))
        return TRUE;
    }
  return FALSE;
}

gboolean
ddc_signature_carries_proof (const DdcSignature *signature)
{
  g_autoptr (DdcEvidence) pool = ddc_signature_all_evidence (signature);
  g_autoptr (DdcCertificate) signer = ddc_basic_signature_signer (signature->basic, NULL, pool);
  if (signer == NULL)
    return FALSE;

  const GPtrArray *crls = ddc_evidence_crls (signature->evidence);
  for (guint i = 0; i < crls->len; i++)
    if (g_bytes_equal (ddc_crl_issuer_key (crls->pdata[i]), ddc_certificate_issuer_key (signer)))
      return TRUE;
  const GPtrArray *answers = ddc_evidence_ocsps (signature->evidence);
  for (guint i = 0; i < answers->len; i++)
    if (ddc_ocsp_mentions (answers->pdata[i], signer, pool))
      return TRUE;
  return FALSE;
}

static void
merge_evidence (DdcEvidence *pool, const DdcSignature *signature, const DdcEvidence *merged)
{
  if (signature->evidence != merged)
    ddc_evidence_merge (pool, signature->evidence);
  for (guint i = 0; i < signature->basic->candidates->len; i++)
    ddc_evidence_add_certificate (pool, signature->basic->candidates->pdata[i]);
  for (guint i = 0; i < signature->stamps->len; i++)
    {
      const DdcStamp *stamp = signature->stamps->pdata[i];
      if (stamp->token != NULL)
        ddc_evidence_merge (pool, stamp->token->evidence);
    }
  for (guint i = 0; i < signature->countersignatures->len; i++)
    merge_evidence (pool, signature->countersignatures->pdata[i], signature->evidence);
}

DdcEvidence *
ddc_signature_all_evidence (const DdcSignature *signature)
{
  DdcEvidence *pool = ddc_evidence_new ();
  merge_evidence (pool, signature, NULL);
  return pool;
}

gboolean
ddc_evidence_holds (const DdcEvidence *evidence, GBytes *object)
{
  const GPtrArray *certificates = ddc_evidence_certificates (evidence);
  for (guint i = 0; i < certificates->len; i++)
    if (g_bytes_equal (ddc_certificate_der (certificates->pdata[i]), object))
      return TRUE;
  const GPtrArray *crls = ddc_evidence_crls (evidence);
  for (guint i = 0; i < crls->len; i++)
    if (g_bytes_equal (ddc_crl_der (crls->pdata[i]), object))
      return TRUE;
  const GPtrArray *answers = ddc_evidence_ocsps (evidence);
  for (guint i = 0; i < answers->len; i++)
    if (g_bytes_equal (ddc_ocsp_basic (answers->pdata[i]), object))
      return TRUE;
  return FALSE;
}

DdcEvidence *
ddc_evidence_without (const DdcEvidence *evidence, const DdcEvidence *held)
{
  DdcEvidence *rest = ddc_evidence_new ();
  const GPtrArray *crls = ddc_evidence_crls (evidence);
  for (guint i = 0; i < crls->len; i++)
    if (!ddc_evidence_holds (held, ddc_crl_der (crls->pdata[i])))
      ddc_evidence_add_crl (rest, crls->pdata[i]);
  const GPtrArray *answers = ddc_evidence_ocsps (evidence);
  for (guint i = 0; i < answers->len; i++)
    if (!ddc_evidence_holds (held, ddc_ocsp_basic (answers->pdata[i])))
      ddc_evidence_add_ocsp (rest, answers->pdata[i]);
  const GPtrArray *certificates = ddc_evidence_certificates (evidence);
  for (guint i = 0; i < certificates->len; i++)
    if (!ddc_evidence_holds (held, ddc_certificate_der (certificates->pdata[i])))
      ddc_evidence_add_certificate (rest, certificates->pdata[i]);
  return rest;
}

DdcLevel
ddc_signature_level_with_references (const DdcSignature *signature)
{
  gboolean values = ddc_signature_carries_proof (signature);
  if (ddc_signature_has_stamp (signature, DDC_STAMP_ARCHIVE))
    return DDC_LEVEL_E_A;
  if (ddc_signature_has_stamp (signature, DDC_STAMP_SIGNATURE_AND_REFERENCES))
    return values ? DDC_LEVEL_E_X_L1 : DDC_LEVEL_E_X1;
  if (ddc_signature_has_stamp (signature, DDC_STAMP_REFERENCES))
    return values ? DDC_LEVEL_E_X_L2 : DDC_LEVEL_E_X2;
  return values ? DDC_LEVEL_E_X_LONG : DDC_LEVEL_E_C;
}
