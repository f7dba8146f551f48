/* From a CMS to the validator's model. */
#include "cades/cades.h"

#include "base/error.h"
#include "base/i18n.h"
#include "cades/reading.h"
#include "crypto/digest.h"

typedef struct
{
  const DdcCms *cms;
  DdcContent *content;
  gboolean differs; /* the document given is not the one that the CMS holds */
  guint countersignatures;
} Reading;

static DdcSignature *read_signer (Reading *reading, const DdcCadesSigner *signer,
                                  const DdcDer *type, DdcEvidence *around);

DdcEvidence *
ddc_cades_collect (const DdcCms *cms, gboolean with_proofs)
{
  DdcEvidence *pool = ddc_evidence_new ();
  DdcDer choice;
  for (DdcDerIter iter = ddc_der_children (&cms->certificates); ddc_der_next (&iter, &choice);)
    ddc_cms_collect_choice (&choice, TRUE, pool);
  for (DdcDerIter iter = ddc_der_children (&cms->crls);
       with_proofs && ddc_der_next (&iter, &choice);)
    ddc_cms_collect_choice (&choice, FALSE, pool);
  return pool;
}

static void
read_evidence (const DdcSignerInfo *info, DdcEvidence *around, DdcSignature *signature)
{
  if (!ddc_cades_has (info, DDC_OID_CERTIFICATE_VALUES)
      && !ddc_cades_has (info, DDC_OID_REVOCATION_VALUES))
    {
      ddc_evidence_unref (signature->evidence);
      signature->evidence = ddc_evidence_ref (around);
      return;
    }
  ddc_evidence_merge (signature->evidence, around);
  if (ddc_cades_has (info, DDC_OID_REVOCATION_VALUES))
    signature->revocation_values = ddc_evidence_new ();
  for (guint i = 0; i < info->unsigned_attributes->len; i++)
    {
      const DdcAttribute *each = &g_array_index (info->unsigned_attributes, DdcAttribute, i);
      ddc_cms_collect_attribute (each, g_str_equal (each->oid, DDC_OID_REVOCATION_VALUES)
                                         ? signature->revocation_values
                                         : signature->evidence);
    }
  ddc_evidence_merge (signature->evidence, signature->revocation_values);
}

static DdcSignature *
read_countersignature (Reading *reading, const DdcDer *value, DdcContent *content,
                       DdcEvidence *around)
{
  g_autoptr (DdcSignerInfo) info = ddc_signer_info_new (value);
  if (info != NULL)
    return read_signer (reading, &(DdcCadesSigner){ reading->cms, info, content }, NULL, around);

  DdcSignature *unreadable = ddc_signature_new (DDC_FORMAT_CADES);
  ddc_signature_add_fault (unreadable, DDC_STATUS_FORMAT_FAILURE,
                           _ ("The attribute %s is malformed."), "countersignature");
  return unreadable;
}

static void
read_countersignatures (Reading *reading, const DdcSignerInfo *info, DdcSignature *signature)
{
  g_autoptr (DdcContent) content = ddc_content_new (info->value);
  for (guint i = 0; i < info->unsigned_attributes->len; i++)
    {
      const DdcAttribute *each = &g_array_index (info->unsigned_attributes, DdcAttribute, i);
      if (!g_str_equal (each->oid, DDC_OID_COUNTERSIGNATURE))
        continue;
      if (++reading->countersignatures > DDC_SIGNATURE_COUNT_LIMIT)
        {
          ddc_signature_add_fault (signature, DDC_STATUS_GENERIC,
                                   _ ("The file has more than %d signatures."),
                                   DDC_SIGNATURE_COUNT_LIMIT);
          return;
        }
      g_ptr_array_add (signature->countersignatures,
                       read_countersignature (reading, &each->value, content, signature->evidence));
    }
}

static DdcSignature *
read_signer (Reading *reading, const DdcCadesSigner *signer, const DdcDer *type,
             DdcEvidence *around)
{
  DdcSignature *signature = ddc_signature_new (DDC_FORMAT_CADES);
  const char *fault = NULL;
  ddc_basic_signature_free (signature->basic);
  signature->basic = ddc_signer_info_basic (signer->info, type, signer->content, &fault);
  if (fault != NULL)
    ddc_signature_add_fault (signature, DDC_STATUS_FORMAT_FAILURE, "%s", fault);
  if (reading->differs && type != NULL)
    ddc_signature_add_fault (signature, DDC_STATUS_HASH_FAILURE, "%s",
                             _ ("The signature file holds another document than this one."));

  ddc_cades_list_attributes (signer->info, signature);
  read_evidence (signer->info, around, signature);
  ddc_cades_read_stamps (signer, signature);
  read_countersignatures (reading, signer->info, signature);
  ddc_cades_classify (signer, signature);
  return signature;
}

static gboolean
are_equal (DdcContent *a, DdcContent *b)
{
  if (a == b || ddc_content_size (a) != ddc_content_size (b))
    return a == b;
  const DdcDigest *digest = ddc_digest_by_oid (DDC_OID_SHA256);
  g_autoptr (GBytes) first = ddc_digest_content (digest, a, NULL);
  g_autoptr (GBytes) second = ddc_digest_content (digest, b, NULL);
  return first != NULL && second != NULL && g_bytes_equal (first, second);
}

static GPtrArray *
read_signers (const DdcCms *cms, guint first, guint count, DdcContent *document)
{
  Reading reading = {
    .cms = cms,
    .content = document != NULL ? document : cms->content,
    .differs = document != NULL && cms->content != NULL && !are_equal (document, cms->content),
  };
  g_autoptr (DdcEvidence) around = ddc_cades_collect (cms, TRUE);
  GPtrArray *signatures = ddc_signature_array_new ();
  for (guint i = first; i < first + count; i++)
    {
      const DdcCadesSigner signer = { cms, cms->signers->pdata[i], reading.content };
      g_ptr_array_add (signatures, read_signer (&reading, &signer, &cms->content_type, around));
    }
  return signatures;
}

GPtrArray *
ddc_cades_read (const DdcCms *cms, DdcContent *document)
{
  return read_signers (cms, 0, cms->signers->len, document);
}

DdcSignature *
ddc_cades_read_one (const DdcCms *cms, guint index, DdcContent *document)
{
  g_autoptr (GPtrArray) signatures = read_signers (cms, index, 1, document);
  return g_ptr_array_steal_index (signatures, 0);
}

DdcContent *
ddc_cades_digest_content (const DdcDigest *digest, GBytes *value, GError **error)
{
  if (g_bytes_get_size (value) != digest->size)
    {
      ddc_fail (error, DDC_ERROR_USAGE,
                _ ("This key signs a %s digest of %u bytes, and the one given has %u."),
                digest->title, (guint)digest->size, (guint)g_bytes_get_size (value));
      return NULL;
    }
  DdcContent *content = ddc_content_new_absent ();
  ddc_digest_assume (digest, content, value);
  return content;
}

int
ddc_cades_find_signer (const DdcCms *cms, DdcContent *document, GBytes *certificate)
{
  g_autoptr (GPtrArray) signatures = ddc_cades_read (cms, document);
  for (guint i = 0; i < signatures->len; i++)
    {
      const DdcSignature *signature = signatures->pdata[i];
      g_autoptr (DdcBasicResult) result =
        ddc_basic_signature_check (signature->basic, NULL, signature->evidence);
      if (signature->fault == DDC_STATUS_OK && result->status == DDC_STATUS_OK
          && g_bytes_equal (ddc_certificate_der (result->certificate), certificate))
        return (int)i;
    }
  return -1;
}
