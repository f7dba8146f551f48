#include "pades/envelope.h"

#include "base/bytes.h"
#include "base/i18n.h"
#include "base/time.h"
#include "cades/cades.h"

#define SUB_FILTER_PKCS7 "adbe.pkcs7.detached"
#define OID_REVOCATION_ARCHIVAL "1.2.840.113583.1.1.8"

/* 11.3.2 */
static const char *const barred_attributes[] = {
  DDC_OID_SIGNING_TIME,         "1.2.840.113549.1.9.16.2.10", /* content-reference */
  "1.2.840.113549.1.9.16.2.4",                                /* content-hints */
  "1.2.840.113549.1.9.16.2.17",                               /* signer-location */
  "1.2.840.113549.1.9.6",                                     /* countersignature */
};

GBytes *
ddc_envelope_unpad (GBytes *contents)
{
  DdcDer der;
  if (!ddc_der_parse (contents, &der))
    return g_bytes_ref (contents);
  for (gsize i = der.size; i < g_bytes_get_size (contents); i++)
    if (ddc_bytes_data (contents)[i] != 0)
      return g_bytes_ref (contents);
  return ddc_der_bytes (&der);
}

/* Adobe's own attribute: [0] SEQUENCE OF CRL and [1] SEQUENCE OF OCSPResponse. */
static void
collect_archival (const DdcSignerInfo *info, DdcEvidence *pool)
{
  DdcDer archival = ddc_attributes_find (info->signed_attributes, OID_REVOCATION_ARCHIVAL), tagged;
  for (DdcDerIter kinds = ddc_der_children (&archival); ddc_der_next (&kinds, &tagged);)
    {
      DdcDer list = ddc_der_child (&tagged, 0), item;
      for (DdcDerIter items = ddc_der_children (&list); ddc_der_next (&items, &item);)
        {
          g_autoptr (GBytes) bytes = ddc_der_bytes (&item);
          ddc_evidence_add_bytes (pool, bytes, NULL);
        }
    }
}

static gboolean
has_form_of_pades (const DdcEntry *entry, const DdcSignerInfo *info)
{
  for (gsize i = 0; i < G_N_ELEMENTS (barred_attributes); i++)
    if (ddc_attributes_count (info->signed_attributes, barred_attributes[i])
          + ddc_attributes_count (info->unsigned_attributes, barred_attributes[i])
        > 0)
      return FALSE;
  return g_str_equal (entry->sub_filter, DDC_SUB_FILTER_CADES) && !entry->has_certificate
         && entry->time != DDC_TIME_NONE;
}

static DdcSignature *
new_unreadable (DdcStatus status, const char *reason)
{
  DdcSignature *signature = ddc_signature_new (DDC_FORMAT_PADES);
  ddc_signature_add_fault (signature, status, "%s", reason);
  return signature;
}

static DdcSignature *
read_cms (const DdcEntry *entry)
{
  if (g_strcmp0 (entry->sub_filter, DDC_SUB_FILTER_CADES) != 0
      && g_strcmp0 (entry->sub_filter, SUB_FILTER_PKCS7) != 0)
    {
      g_autofree char *shown = ddc_text_printable (entry->sub_filter ? entry->sub_filter : "?");
      g_autofree char *reason =
        g_strdup_printf (_ ("PDF signatures of the kind %s are not supported."), shown);
      return new_unreadable (DDC_STATUS_GENERIC, reason);
    }

  g_autoptr (GError) error = NULL;
  g_autoptr (DdcCms) cms = ddc_cms_new (entry->contents, &error);
  if (cms == NULL)
    return new_unreadable (DDC_STATUS_FORMAT_FAILURE, error->message);
  if (cms->signers->len != 1)
    return new_unreadable (DDC_STATUS_FORMAT_FAILURE,
                           _ ("A PDF signature must hold exactly one signer."));

  const DdcSignerInfo *info = cms->signers->pdata[0];
  g_autoptr (GPtrArray) signatures = ddc_cades_read (cms, entry->covered);
  DdcSignature *signature = g_ptr_array_steal_index (signatures, 0);
  if (cms->content != NULL || !ddc_der_is_oid (&cms->content_type, DDC_OID_DATA))
    ddc_signature_add_fault (signature, DDC_STATUS_FORMAT_FAILURE, "%s",
                             _ ("A PDF signature must be a detached signature over plain data."));
  collect_archival (info, signature->evidence);
  signature->format = DDC_FORMAT_PADES;
  signature->level = signature->basic->bindings->len == 0 ? DDC_LEVEL_NONE
                     : has_form_of_pades (entry, info)    ? DDC_LEVEL_B_B
                     : signature->policy_oid != NULL      ? DDC_LEVEL_E_EPES
                                                          : DDC_LEVEL_E_BES;
  return signature;
}

static void
add_statement (DdcSignature *signature, const char *name, const char *value)
{
  if (value != NULL && *value != '\0')
    ddc_signature_add_attribute (signature, name, value, TRUE);
}

DdcSignature *
ddc_envelope_read (const DdcEntry *entry)
{
  DdcSignature *signature = read_cms (entry);
  if (entry->revision == DDC_NO_REVISION)
    {
      signature->changed = TRUE;
      ddc_signature_add_fault (signature, DDC_STATUS_FORMAT_FAILURE, "%s",
                               _ ("The signed bytes are not a whole revision of this file less the "
                                  "signature. The file was saved anew or tampered with after "
                                  "signing."));
      return signature;
    }

  if (signature->claimed_time == DDC_TIME_NONE && entry->time != DDC_TIME_NONE)
    {
      g_autofree char *time = ddc_time_to_rfc3339 (entry->time);
      signature->claimed_time = entry->time;
      add_statement (signature, "signing-time", time);
    }
  add_statement (signature, "field", entry->field);
  add_statement (signature, "reason", entry->reason);
  add_statement (signature, "signer-location", entry->location);
  add_statement (signature, "contact", entry->contact);
  return signature;
}
