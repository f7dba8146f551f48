#include "cades/references.h"

#include "base/time.h"
#include "cades/attributes.h"
#include "crypto/digest.h"

static void
put_other_hash (DdcDerWriter *writer, const DdcDigest *digest, GBytes *object)
{
  g_autoptr (GBytes) identifier = ddc_digest_identifier (digest);
  g_autoptr (GBytes) hash = ddc_digest_bytes (digest, object);
  ddc_der_begin (writer, DDC_TAG_SEQUENCE);
  ddc_der_put_raw (writer, identifier);
  ddc_der_put_bytes (writer, DDC_TAG_OCTET_STRING, hash);
  ddc_der_end (writer);
}

/* A responder has no status of its own and travels inside its answer, which is referred to. */
static gboolean
is_listed (const DdcValidationData *data, const DdcLink *link)
{
  const GPtrArray *answers = ddc_evidence_ocsps (data->all);
  if (link->statement != NULL || ddc_certificate_is_ca (link->certificate))
    return TRUE;
  for (guint i = 0; i < answers->len; i++)
    {
      const GPtrArray *inside = ddc_ocsp_certificates (answers->pdata[i]);
      for (guint j = 0; j < inside->len; j++)
        if (ddc_certificate_equal (inside->pdata[j], link->certificate))
          return FALSE;
    }
  return TRUE;
}

GBytes *
ddc_cades_certificate_references (const DdcValidationData *data, const DdcDigest *digest,
                                  gboolean with_issuer_serial)
{
  g_autoptr (DdcDerWriter) writer = ddc_der_writer_new ();
  ddc_der_begin (writer, DDC_TAG_SEQUENCE);
  for (guint i = 1; i < data->links->len; i++)
    {
      const DdcLink *link = data->links->pdata[i];
      if (!is_listed (data, link))
        continue;
      ddc_der_begin (writer, DDC_TAG_SEQUENCE);
      put_other_hash (writer, digest, ddc_certificate_der (link->certificate));
      if (with_issuer_serial)
        ddc_cades_put_issuer_serial (writer, link->certificate);
      ddc_der_end (writer);
    }
  return ddc_der_finish (writer);
}

static void
put_proof_reference (DdcDerWriter *writer, const DdcProof *proof, const DdcDigest *digest)
{
  ddc_der_begin (writer, DDC_TAG_SEQUENCE);
  if (proof->crl != NULL)
    {
      put_other_hash (writer, digest, proof->bytes);
      ddc_der_begin (writer, DDC_TAG_SEQUENCE);
      ddc_der_put_element (writer, ddc_crl_issuer (proof->crl));
      ddc_der_put_time (writer, proof->this_update);
      ddc_der_put_element (writer, ddc_crl_number (proof->crl));
      ddc_der_end (writer);
    }
  else
    {
      ddc_der_begin (writer, DDC_TAG_SEQUENCE);
      ddc_der_put_element (writer, ddc_ocsp_responder_id (proof->ocsp));
      ddc_der_put_element (writer, ddc_ocsp_produced_at_der (proof->ocsp));
      ddc_der_end (writer);
      put_other_hash (writer, digest, proof->bytes);
    }
  ddc_der_end (writer);
}

/* A statement rests on one OCSP answer or on CRLs, never on both. */
static void
put_group (DdcDerWriter *writer, const DdcStatement *statement, const DdcDigest *digest)
{
  ddc_der_begin (writer, DDC_TAG_SEQUENCE);
  if (statement != NULL)
    {
      ddc_der_begin (writer, DDC_TAG_CONTEXT (statement->proof->crl != NULL ? 0 : 1));
      ddc_der_begin (writer, DDC_TAG_SEQUENCE);
      ddc_der_begin (writer, DDC_TAG_SEQUENCE);
      for (guint i = 0; i < statement->proofs->len; i++)
        put_proof_reference (writer, statement->proofs->pdata[i], digest);
      ddc_der_end (writer);
      ddc_der_end (writer);
      ddc_der_end (writer);
    }
  ddc_der_end (writer);
}

GBytes *
ddc_cades_revocation_references (const DdcValidationData *data, const DdcDigest *digest)
{
  g_autoptr (DdcDerWriter) writer = ddc_der_writer_new ();
  ddc_der_begin (writer, DDC_TAG_SEQUENCE);
  for (guint i = 0; i < data->links->len; i++)
    if (i == 0 || is_listed (data, data->links->pdata[i]))
      put_group (writer, ((const DdcLink *)data->links->pdata[i])->statement, digest);
  return ddc_der_finish (writer);
}

/* A CrlValidatedID or an OcspResponsesID. */
typedef struct
{
  gboolean is_ocsp;
  DdcDer hash; /* may be absent for OCSP */
  DdcDer responder, produced_at;
} ProofId;

static GArray *
read_group (const DdcDer *group)
{
  GArray *ids = g_array_new (FALSE, FALSE, sizeof (ProofId));
  DdcDerIter fields = ddc_der_children (group);
  for (DdcDer field; ddc_der_next (&fields, &field);)
    {
      gboolean is_ocsp = field.tag == DDC_TAG_CONTEXT (1);
      DdcDer wrapper = ddc_der_child (&field, 0);
      DdcDer list = ddc_der_child (&wrapper, 0);
      DdcDerIter iter = ddc_der_children (&list);
      for (DdcDer each;
           (is_ocsp || field.tag == DDC_TAG_CONTEXT (0)) && ddc_der_next (&iter, &each);)
        {
          DdcDer first = ddc_der_child (&each, 0);
          const ProofId id = { is_ocsp, is_ocsp ? ddc_der_child (&each, 1) : first,
                               ddc_der_child (&first, 0), ddc_der_child (&first, 1) };
          g_array_append_val (ids, id);
        }
    }
  return ids;
}

void
ddc_cades_list_proof_hashes (const DdcDer *value, GPtrArray *hashes)
{
  DdcDerIter iter = ddc_der_children (value);
  for (DdcDer group; ddc_der_next (&iter, &group);)
    {
      g_autoptr (GArray) ids = read_group (&group);
      for (guint i = 0; i < ids->len; i++)
        {
          DdcReference *hash =
            ddc_reference_from_other_hash (&g_array_index (ids, ProofId, i).hash);
          if (hash != NULL)
            g_ptr_array_add (hashes, hash);
        }
    }
}

DdcCertificate *
ddc_cades_resolve_certificate (const DdcDer *id, const DdcEvidence *pool)
{
  g_autoptr (DdcReference) reference = ddc_reference_from_certificate_id (id, DDC_OID_SHA1);
  const GPtrArray *certificates = ddc_evidence_certificates (pool);
  for (guint i = 0; reference != NULL && i < certificates->len; i++)
    if (ddc_reference_matches (reference, ddc_certificate_der (certificates->pdata[i])))
      return certificates->pdata[i];
  return NULL;
}

/* 9.4.3 leaves open whether the hash is of the basic or of the whole response. */
static gboolean
designates_answer (const ProofId *id, const DdcReference *hash, const DdcOcsp *answer)
{
  if (hash != NULL)
    return ddc_reference_matches (hash, ddc_ocsp_basic (answer))
           || ddc_reference_matches (hash, ddc_ocsp_response (answer));
  return ddc_der_equal (&id->responder, ddc_ocsp_responder_id (answer))
         && ddc_der_time (&id->produced_at) == ddc_ocsp_produced_at (answer);
}

static gboolean
resolve_proof (const ProofId *id, const DdcEvidence *pool, DdcEvidence *found)
{
  g_autoptr (DdcReference) hash = ddc_reference_from_other_hash (&id->hash);
  const GPtrArray *answers = ddc_evidence_ocsps (pool);
  for (guint i = 0; id->is_ocsp && i < answers->len; i++)
    if (designates_answer (id, hash, answers->pdata[i]))
      {
        ddc_evidence_add_ocsp (found, answers->pdata[i]);
        return TRUE;
      }
  const GPtrArray *crls = ddc_evidence_crls (pool);
  for (guint i = 0; !id->is_ocsp && hash != NULL && i < crls->len; i++)
    if (ddc_reference_matches (hash, ddc_crl_der (crls->pdata[i])))
      {
        ddc_evidence_add_crl (found, crls->pdata[i]);
        return TRUE;
      }
  return FALSE;
}

guint
ddc_cades_resolve_proofs (const DdcDer *group, const DdcEvidence *pool, DdcEvidence *found)
{
  g_autoptr (GArray) ids = read_group (group);
  guint missing = 0;
  for (guint i = 0; i < ids->len; i++)
    missing += resolve_proof (&g_array_index (ids, ProofId, i), pool, found) ? 0 : 1;
  return missing;
}

guint
ddc_cades_resolve (const DdcSignerInfo *info, const DdcEvidence *pool, DdcEvidence *found)
{
  DdcDer certificates =
    ddc_attributes_find (info->unsigned_attributes, DDC_OID_CERTIFICATE_REFERENCES);
  DdcDer proofs = ddc_attributes_find (info->unsigned_attributes, DDC_OID_REVOCATION_REFERENCES);
  guint missing = 0;
  DdcDer each;
  for (DdcDerIter iter = ddc_der_children (&certificates); ddc_der_next (&iter, &each);)
    {
      DdcCertificate *certificate = ddc_cades_resolve_certificate (&each, pool);
      if (certificate != NULL)
        ddc_evidence_add_certificate (found, certificate);
      else
        missing++;
    }
  for (DdcDerIter iter = ddc_der_children (&proofs); ddc_der_next (&iter, &each);)
    missing += ddc_cades_resolve_proofs (&each, pool, found);
  return missing;
}
