#include "pki/timestamp.h"

#include "base/error.h"
#include "base/i18n.h"
#include "base/time.h"
#include "pki/name.h"

#define OID_SUBJECT_ALT_NAME "2.5.29.17"

static void
timestamp_clear (DdcTimestamp *timestamp)
{
  ddc_basic_signature_free (timestamp->signature);
  g_clear_pointer (&timestamp->evidence, ddc_evidence_unref);
  ddc_reference_free (timestamp->imprint);
  g_bytes_unref (timestamp->info);
  g_free (timestamp->policy);
  g_free (timestamp->unknown_critical);
  ddc_cms_free (timestamp->cms);
}

DdcTimestamp *
ddc_timestamp_ref (DdcTimestamp *timestamp)
{
  return g_atomic_rc_box_acquire (timestamp);
}

void
ddc_timestamp_unref (DdcTimestamp *timestamp)
{
  if (timestamp != NULL)
    g_atomic_rc_box_release_full (timestamp, (GDestroyNotify)timestamp_clear);
}

static gboolean
read_accuracy (const DdcDer *accuracy, DdcTime *total)
{
  static const struct
  {
    DdcTag tag;
    guint64 limit;
    DdcTime unit;
  } fields[] = {
    { DDC_TAG_INTEGER, G_MAXUINT32, DDC_SECOND },
    { DDC_TAG_CONTEXT_PRIMITIVE (0), 999, 1000 },
    { DDC_TAG_CONTEXT_PRIMITIVE (1), 999, 1 },
  };
  DdcDerIter iter = ddc_der_children (accuracy);
  for (gsize i = 0; i < G_N_ELEMENTS (fields); i++)
    {
      DdcDer field;
      guint64 number = 0;
      if (ddc_der_take (&iter, fields[i].tag, &field)
          && (!ddc_der_number (&field, &number) || number > fields[i].limit))
        return FALSE;
      *total += (DdcTime)number * fields[i].unit;
    }
  return ddc_der_at_end (&iter);
}

static gboolean
is_true (const DdcDer *boolean)
{
  return boolean->tag == DDC_TAG_BOOLEAN && boolean->body_size == 1 && boolean->body[0] != 0;
}

static gboolean
read_info (DdcTimestamp *timestamp)
{
  DdcDer info;
  if (!ddc_der_parse (timestamp->info, &info) || info.tag != DDC_TAG_SEQUENCE
      || info.size != g_bytes_get_size (timestamp->info))
    return FALSE;

  DdcDerIter iter = ddc_der_children (&info);
  DdcDer field;
  guint64 version = 0;
  if (!ddc_der_take (&iter, DDC_TAG_INTEGER, &field) || !ddc_der_number (&field, &version))
    return FALSE;
  ddc_der_take (&iter, DDC_TAG_OID, &field);
  timestamp->policy = ddc_der_oid (&field);
  ddc_der_take (&iter, DDC_TAG_SEQUENCE, &field);
  timestamp->imprint = ddc_reference_from_other_hash (&field);
  ddc_der_take (&iter, DDC_TAG_INTEGER, &timestamp->serial);
  ddc_der_take (&iter, DDC_TAG_GENERALIZED_TIME, &field);
  timestamp->time = ddc_der_time (&field);
  if (ddc_der_take (&iter, DDC_TAG_SEQUENCE, &field)
      && !read_accuracy (&field, &timestamp->accuracy))
    return FALSE;
  ddc_der_take (&iter, DDC_TAG_BOOLEAN, &field);
  timestamp->ordering = is_true (&field);
  ddc_der_take (&iter, DDC_TAG_INTEGER, &timestamp->nonce);
  ddc_der_take (&iter, DDC_TAG_CONTEXT (0), &field);
  timestamp->tsa_name = ddc_der_child (&field, 0);

  ddc_der_take (&iter, DDC_TAG_CONTEXT (1), &field);
  DdcDerIter extensions = ddc_der_children (&field);
  for (DdcDer extension; ddc_der_next (&extensions, &extension);)
    {
      DdcDer critical = ddc_der_child (&extension, 1);
      if (is_true (&critical) && timestamp->unknown_critical == NULL)
        timestamp->unknown_critical = ddc_identifier_oid (&extension);
    }
  return version == 1 && timestamp->policy != NULL && timestamp->imprint != NULL
         && timestamp->serial.start != NULL && timestamp->time != DDC_TIME_NONE
         && ddc_der_at_end (&iter);
}

DdcTimestamp *
ddc_timestamp_new (GBytes *token, GError **error)
{
  g_autoptr (DdcTimestamp) timestamp = g_atomic_rc_box_new0 (DdcTimestamp);
  const DdcCms *cms = timestamp->cms = ddc_cms_new (token, NULL);
  if (cms != NULL && cms->content != NULL && cms->signers->len == 1
      && ddc_der_is_oid (&cms->content_type, DDC_OID_TST_INFO))
    timestamp->info = ddc_content_bytes (cms->content, NULL);
  if (cms == NULL || timestamp->info == NULL || !read_info (timestamp))
    {
      ddc_fail (error, DDC_ERROR_INPUT, "%s", _ ("The time stamp is malformed."));
      return NULL;
    }

  const DdcSignerInfo *info = cms->signers->pdata[0];
  timestamp->signature =
    ddc_signer_info_basic (info, &cms->content_type, cms->content, &timestamp->fault);
  timestamp->has_ess_v2 =
    ddc_attributes_count (info->signed_attributes, DDC_OID_SIGNING_CERTIFICATE_V2) > 0;
  timestamp->evidence = ddc_evidence_new ();
  ddc_cms_collect (cms, timestamp->evidence);
  return g_steal_pointer (&timestamp);
}

static gboolean
goes_by_name (const DdcCertificate *certificate, const DdcDer *general_name)
{
  DdcDer name = ddc_der_child (general_name, 0);
  if (general_name->tag == DDC_TAG_CONTEXT (4)
      && ddc_name_equal (&name, ddc_certificate_subject (certificate)))
    return TRUE;

  DdcDer others = { 0 };
  ddc_certificate_extension (certificate, OID_SUBJECT_ALT_NAME, &others, NULL);
  DdcDerIter iter = ddc_der_children (&others);
  for (DdcDer other; ddc_der_next (&iter, &other);)
    if (ddc_der_equal (&other, general_name))
      return TRUE;
  return FALSE;
}

DdcBasicResult *
ddc_timestamp_check (const DdcTimestamp *timestamp, DdcTrust *trust, const DdcEvidence *pool)
{
  DdcBasicResult *result =
    ddc_basic_signature_check (timestamp->signature, trust, timestamp->evidence);
  if (result->status == DDC_STATUS_NO_SIGNING_CERTIFICATE_FOUND && !result->intact && pool != NULL)
    {
      ddc_basic_result_free (result);
      result = ddc_basic_signature_check (timestamp->signature, trust, pool);
    }

  if (result->status == DDC_STATUS_HASH_FAILURE)
    {
      g_free (result->reason);
      result->reason = g_strdup (_ ("The time stamp has been changed since it was issued."));
    }
  if (timestamp->fault != NULL)
    ddc_basic_result_fail (result, DDC_STATUS_FORMAT_FAILURE, "%s", timestamp->fault);
  if (timestamp->signature->bindings->len == 0)
    ddc_basic_result_fail (result, DDC_STATUS_FORMAT_FAILURE, "%s",
                           _ ("The time stamp lacks the attribute that names the certificate of "
                              "its service."));
  if (timestamp->unknown_critical != NULL)
    ddc_basic_result_fail (result, DDC_STATUS_SIG_CONSTRAINTS_FAILURE,
                           _ ("The time stamp has the unknown critical extension %s."),
                           timestamp->unknown_critical);
  if (result->certificate == NULL)
    return result;

  g_autofree char *label = ddc_certificate_label (result->certificate);
  if (timestamp->tsa_name.start != NULL
      && !goes_by_name (result->certificate, &timestamp->tsa_name))
    ddc_basic_result_fail (result, DDC_STATUS_FORMAT_FAILURE,
                           _ ("The time stamp was signed by %s but names another service."), label);
  if (!ddc_certificate_is_tsa (result->certificate)
      || !ddc_certificate_allows (result->certificate,
                                  DDC_KEY_USAGE_DIGITAL_SIGNATURE | DDC_KEY_USAGE_NON_REPUDIATION))
    ddc_basic_result_fail (result, DDC_STATUS_CHAIN_CONSTRAINTS_FAILURE,
                           _ ("The certificate of %s is not for time stamping."), label);
  return result;
}
