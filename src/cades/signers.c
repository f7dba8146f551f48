/* Joining signers in one CMS, and parting them. */
#include "cades/cades.h"

#include "base/bytes.h"
#include "base/error.h"
#include "base/i18n.h"
#include "cades/edit.h"

gboolean
ddc_cades_check_open (const DdcCms *cms, GError **error)
{
  return !ddc_cades_is_frozen (cms)
         || ddc_fail (error, DDC_ERROR_INPUT, "%s",
                      _ ("Another signer would break this file's archive time stamp, which is of "
                         "an older kind. Sign the document in a file of its own."));
}

static void
add_each (DdcCadesEdit *edit, const DdcDer *set, void (*add) (DdcCadesEdit *edit, GBytes *member))
{
  DdcDerIter iter = ddc_der_children (set);
  for (DdcDer member; ddc_der_next (&iter, &member);)
    {
      g_autoptr (GBytes) bytes = ddc_der_bytes (&member);
      add (edit, bytes);
    }
}

GBytes *
ddc_cades_merge (const DdcCms *cms, const DdcCms *other, GError **error)
{
  if (!ddc_cades_check_open (cms, error))
    return NULL;
  if (!ddc_der_equal (&cms->content_type, &other->content_type))
    {
      ddc_fail (error, DDC_ERROR_INPUT, "%s",
                _ ("The signature is over a structure of another type, not over a file."));
      return NULL;
    }

  g_autoptr (DdcCadesEdit) edit = ddc_cades_edit_new (cms, 0);
  add_each (edit, &other->digest_algorithms, ddc_cades_edit_add_digest);
  add_each (edit, &other->certificates, ddc_cades_edit_add_certificate);
  add_each (edit, &other->crls, ddc_cades_edit_add_proof);
  add_each (edit, &other->signer_set, ddc_cades_edit_add_signer);
  return ddc_cades_edit_finish (edit, error);
}

/* Each signer's certificate, or NULL. */
static GPtrArray *
find_certificates (const DdcCms *cms, const DdcEvidence *outside)
{
  g_autoptr (DdcEvidence) pool = ddc_evidence_new ();
  ddc_cms_collect (cms, pool);
  if (outside != NULL)
    ddc_evidence_merge (pool, outside);

  GPtrArray *found = ddc_bytes_array_new ();
  for (guint i = 0; i < cms->signers->len; i++)
    {
      const char *fault = NULL;
      g_autoptr (DdcBasicSignature) basic =
        ddc_signer_info_basic (cms->signers->pdata[i], &cms->content_type, NULL, &fault);
      g_autoptr (DdcCertificate) signer = ddc_basic_signature_signer (basic, NULL, pool);
      g_ptr_array_add (found, signer != NULL ? g_bytes_ref (ddc_certificate_der (signer))
                                             : g_bytes_new_static ("", 0));
    }
  return found;
}

/* An archive stamp needs all the certificates and algorithms that were there, others' too. */
static GBytes *
write_alone (const DdcCms *cms, guint index, const GPtrArray *signers)
{
  const DdcSignerInfo *info = cms->signers->pdata[index];
  gboolean keeps_all = cms->signers->len == 1 || ddc_cades_has (info, DDC_OID_ARCHIVE_STAMP)
                       || ddc_cades_has (info, DDC_OID_ARCHIVE_STAMP_V2);
  g_autoptr (DdcDerWriter) writer = ddc_der_writer_new ();
  ddc_der_begin (writer, DDC_TAG_SEQUENCE);
  ddc_der_put_oid (writer, DDC_OID_SIGNED_DATA);
  ddc_der_begin (writer, DDC_TAG_CONTEXT (0));
  ddc_der_begin (writer, DDC_TAG_SEQUENCE);
  ddc_der_put_element (writer, &cms->version);
  if (keeps_all)
    ddc_der_put_element (writer, &cms->digest_algorithms);
  else
    ddc_der_put (writer, DDC_TAG_SET, info->digest_algorithm.start, info->digest_algorithm.size);
  if (cms->content == NULL)
    ddc_der_put_element (writer, &cms->encapsulated);
  else
    ddc_der_put (writer, DDC_TAG_SEQUENCE, cms->content_type.start, cms->content_type.size);

  if (keeps_all || cms->certificates.start == NULL)
    ddc_der_put_element (writer, &cms->certificates);
  else
    {
      ddc_der_begin (writer, DDC_TAG_CONTEXT (0));
      DdcDerIter iter = ddc_der_children (&cms->certificates);
      for (DdcDer each; ddc_der_next (&iter, &each);)
        {
          g_autoptr (GBytes) bytes = ddc_der_bytes (&each);
          if (!ddc_bytes_array_has (signers, bytes))
            ddc_der_put_raw (writer, bytes);
        }
      ddc_der_end (writer);
    }
  ddc_der_put_element (writer, &cms->crls);
  ddc_der_put (writer, DDC_TAG_SET, info->whole.start, info->whole.size);
  return ddc_der_finish (writer);
}

GPtrArray *
ddc_cades_split (const DdcCms *cms, const DdcEvidence *pool)
{
  g_autoptr (GPtrArray) signers = find_certificates (cms, pool);
  GPtrArray *parts = ddc_bytes_array_new ();
  for (guint i = 0; i < cms->signers->len; i++)
    {
      g_autoptr (GBytes) bytes = cms->signers->len == 1 && cms->content == NULL
                                   ? g_bytes_ref (cms->bytes)
                                   : write_alone (cms, i, signers);
      g_autoptr (DdcCms) alone = ddc_cms_new (bytes, NULL);
      g_assert (alone != NULL);
      g_autoptr (DdcCadesEdit) edit = ddc_cades_edit_new (alone, 0);
      if (g_bytes_get_size (signers->pdata[i]) > 0)
        ddc_cades_edit_add_certificate (edit, signers->pdata[i]);

      /* A stamp of version 2 is over the document as attached, and later ones are over that. */
      if (cms->content != NULL && ddc_cades_is_frozen (alone))
        {
          ddc_cades_edit_remove_attributes (edit, DDC_OID_ARCHIVE_STAMP_V2);
          ddc_cades_edit_remove_attributes (edit, DDC_OID_ARCHIVE_STAMP);
        }
      g_ptr_array_add (parts, g_bytes_ref (edit->cms->bytes));
    }
  return parts;
}
