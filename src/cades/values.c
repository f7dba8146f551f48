#include "cades/values.h"

GBytes *
ddc_cades_certificate_values (const GPtrArray *certificates)
{
  g_autoptr (DdcDerWriter) writer = ddc_der_writer_new ();
  ddc_der_begin (writer, DDC_TAG_SEQUENCE);
  for (guint i = 0; i < certificates->len; i++)
    ddc_der_put_raw (writer, ddc_certificate_der (certificates->pdata[i]));
  return ddc_der_finish (writer);
}

GBytes *
ddc_cades_revocation_values (const DdcEvidence *proofs)
{
  const GPtrArray *lists[] = { ddc_evidence_crls (proofs), ddc_evidence_ocsps (proofs) };
  g_autoptr (DdcDerWriter) writer = ddc_der_writer_new ();
  ddc_der_begin (writer, DDC_TAG_SEQUENCE);
  for (guint field = 0; field < G_N_ELEMENTS (lists); field++)
    {
      const GPtrArray *list = lists[field];
      if (list->len == 0)
        continue;
      ddc_der_begin (writer, DDC_TAG_CONTEXT (field));
      ddc_der_begin (writer, DDC_TAG_SEQUENCE);
      for (guint i = 0; i < list->len; i++)
        ddc_der_put_raw (writer, field == 0 ? ddc_crl_der (list->pdata[i])
                                            : ddc_ocsp_basic (list->pdata[i]));
      ddc_der_end (writer);
      ddc_der_end (writer);
    }
  return ddc_der_finish (writer);
}

GPtrArray *
ddc_cades_loose_certificates (const DdcEvidence *data, const DdcEvidence *except)
{
  g_autoptr (DdcEvidence) inside = ddc_evidence_new ();
  const GPtrArray *answers = ddc_evidence_ocsps (data);
  for (guint i = 0; i < answers->len; i++)
    ddc_evidence_add_ocsp (inside, answers->pdata[i]);

  GPtrArray *loose = ddc_certificate_array_new ();
  const GPtrArray *certificates = ddc_evidence_certificates (data);
  for (guint i = 0; i < certificates->len; i++)
    {
      GBytes *der = ddc_certificate_der (certificates->pdata[i]);
      if (!ddc_evidence_holds (inside, der)
          && (except == NULL || !ddc_evidence_holds (except, der)))
        ddc_certificate_array_add (loose, certificates->pdata[i]);
    }
  return loose;
}

/* Moves what the attributes of type OID hold into POOL, unless a stamp protects them. */
static void
take_values (DdcCadesEdit *edit, const char *oid, DdcEvidence *pool)
{
  const DdcSignerInfo *info = ddc_cades_edit_signer (edit);
  if (ddc_cades_has (info, DDC_OID_ARCHIVE_STAMP))
    return;
  for (guint i = 0; i < info->unsigned_attributes->len; i++)
    {
      const DdcAttribute *each = &g_array_index (info->unsigned_attributes, DdcAttribute, i);
      if (g_str_equal (each->oid, oid))
        ddc_cms_collect_attribute (each, pool);
    }
  ddc_cades_edit_remove_attributes (edit, oid);
}

static void
add_value_attributes (DdcCadesEdit *edit, const DdcEvidence *data)
{
  g_autoptr (GPtrArray) loose = ddc_cades_loose_certificates (data, NULL);
  if (loose->len > 0)
    {
      g_autoptr (DdcEvidence) all = ddc_evidence_new ();
      for (guint i = 0; i < loose->len; i++)
        ddc_evidence_add_certificate (all, loose->pdata[i]);
      take_values (edit, DDC_OID_CERTIFICATE_VALUES, all);
      g_autoptr (GBytes) value = ddc_cades_certificate_values (ddc_evidence_certificates (all));
      ddc_cades_edit_add_attribute (edit, DDC_OID_CERTIFICATE_VALUES, value);
    }
  if (ddc_evidence_crls (data)->len + ddc_evidence_ocsps (data)->len > 0)
    {
      g_autoptr (DdcEvidence) all = ddc_evidence_new ();
      ddc_evidence_merge (all, data);
      take_values (edit, DDC_OID_REVOCATION_VALUES, all);
      g_autoptr (GBytes) value = ddc_cades_revocation_values (all);
      ddc_cades_edit_add_attribute (edit, DDC_OID_REVOCATION_VALUES, value);
    }
}

static void
add_to_fields (DdcCadesEdit *edit, const DdcEvidence *data)
{
  g_autoptr (GPtrArray) certificates = ddc_cades_loose_certificates (data, NULL);
  for (guint i = 0; i < certificates->len; i++)
    ddc_cades_edit_add_certificate (edit, ddc_certificate_der (certificates->pdata[i]));
  const GPtrArray *crls = ddc_evidence_crls (data);
  for (guint i = 0; i < crls->len; i++)
    ddc_cades_edit_add_proof (edit, ddc_crl_der (crls->pdata[i]));

  /* RFC 5940 */
  const GPtrArray *answers = ddc_evidence_ocsps (data);
  for (guint i = 0; i < answers->len; i++)
    {
      g_autoptr (DdcDerWriter) writer = ddc_der_writer_new ();
      ddc_der_begin (writer, DDC_TAG_CONTEXT (1));
      ddc_der_put_oid (writer, DDC_OID_OCSP_RESPONSE);
      ddc_der_put_raw (writer, ddc_ocsp_response (answers->pdata[i]));
      g_autoptr (GBytes) choice = ddc_der_finish (writer);
      ddc_cades_edit_add_proof (edit, choice);
    }
}

/* Nothing covers the latest archive token yet, so it alone may still change. */
static void
add_to_latest_token (DdcCadesEdit *edit, const DdcEvidence *data)
{
  const GArray *attributes = ddc_cades_edit_signer (edit)->unsigned_attributes;
  g_autoptr (DdcTimestamp) latest = NULL;
  DdcDer place = { 0 };
  for (guint i = 0; i < attributes->len; i++)
    {
      const DdcAttribute *each = &g_array_index (attributes, DdcAttribute, i);
      g_autoptr (DdcTimestamp) token = ddc_cades_token (each);
      DdcStampKind kind;
      if (token == NULL || !ddc_cades_stamp_kind (each->oid, &kind) || kind != DDC_STAMP_ARCHIVE
          || (latest != NULL && latest->time > token->time))
        continue;
      ddc_timestamp_unref (latest);
      latest = g_steal_pointer (&token);
      place = each->value;
    }
  if (latest == NULL)
    return;

  g_autoptr (DdcCadesEdit) inner = ddc_cades_edit_new (latest->cms, 0);
  add_to_fields (inner, data);
  ddc_cades_edit_replace (edit, place, inner->cms->bytes);
}

void
ddc_cades_edit_add_values (DdcCadesEdit *edit, const DdcEvidence *data)
{
  if (ddc_cades_has (ddc_cades_edit_signer (edit), DDC_OID_ARCHIVE_STAMP_V2))
    add_to_latest_token (edit, data);
  else
    add_value_attributes (edit, data);
}

void
ddc_cades_edit_add_evidence (DdcCadesEdit *edit, const DdcEvidence *data)
{
  if (ddc_cades_is_frozen (edit->cms))
    ddc_cades_edit_add_values (edit, data);
  else
    add_to_fields (edit, data);
}
