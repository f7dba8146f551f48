#include "pki/cms.h"

#include "base/bytes.h"
#include "base/error.h"
#include "base/i18n.h"

#include <string.h>

void
ddc_cms_free (DdcCms *cms)
{
  if (cms == NULL)
    return;
  g_bytes_unref (cms->bytes);
  ddc_content_unref (cms->content);
  g_ptr_array_unref (cms->signers);
  g_free (cms);
}

static gboolean
is_padding (const guint8 *data, gsize size)
{
  for (gsize i = 0; i < size; i++)
    if (data[i] != 0 && !g_ascii_isspace (data[i]))
      return FALSE;
  return TRUE;
}

static gboolean
read_content (DdcCms *cms)
{
  DdcDerIter iter = ddc_der_children (&cms->encapsulated);
  DdcDer wrapper;
  if (!ddc_der_take (&iter, DDC_TAG_OID, &cms->content_type))
    return FALSE;
  if (!ddc_der_take (&iter, DDC_TAG_CONTEXT (0), &wrapper))
    return ddc_der_at_end (&iter);

  DdcDer string = ddc_der_child (&wrapper, 0);
  g_autoptr (GBytes) octets = ddc_der_octets (&string);
  if (octets == NULL || string.size != wrapper.body_size)
    return FALSE;
  cms->content = ddc_content_new (octets);
  return ddc_der_at_end (&iter);
}

static gboolean
read_structure (DdcCms *cms)
{
  DdcDerIter outer = ddc_der_children (&cms->root);
  DdcDer type;
  DdcDer wrapper;
  if (cms->root.tag != DDC_TAG_SEQUENCE || !ddc_der_next (&outer, &type)
      || !ddc_der_is_oid (&type, DDC_OID_SIGNED_DATA)
      || !ddc_der_take (&outer, DDC_TAG_CONTEXT (0), &wrapper) || !ddc_der_at_end (&outer))
    return FALSE;

  cms->signed_data = ddc_der_child (&wrapper, 0);
  DdcDerIter iter = ddc_der_children (&cms->signed_data);
  if (cms->signed_data.tag != DDC_TAG_SEQUENCE || cms->signed_data.size != wrapper.body_size
      || !ddc_der_take (&iter, DDC_TAG_INTEGER, &cms->version)
      || !ddc_der_take (&iter, DDC_TAG_SET, &cms->digest_algorithms)
      || !ddc_der_take (&iter, DDC_TAG_SEQUENCE, &cms->encapsulated))
    return FALSE;
  ddc_der_take (&iter, DDC_TAG_CONTEXT (0), &cms->certificates);
  ddc_der_take (&iter, DDC_TAG_CONTEXT (1), &cms->crls);
  return ddc_der_take (&iter, DDC_TAG_SET, &cms->signer_set) && ddc_der_at_end (&iter)
         && read_content (cms);
}

static gboolean
fail_malformed (GError **error)
{
  return ddc_fail (error, DDC_ERROR_INPUT, "%s",
                   _ ("This is not a CMS signature, or it is damaged or cut short."));
}

static gboolean
nests_too_deeply (DdcDerIter iter, guint depth)
{
  if (depth >= DDC_DER_NESTING_LIMIT)
    return !ddc_der_at_end (&iter);
  for (DdcDer der; ddc_der_next (&iter, &der);)
    if (nests_too_deeply (ddc_der_children (&der), depth + 1))
      return TRUE;
  /* An element of indefinite length cannot be stepped over if the fault is inside it. */
  return !ddc_der_at_end (&iter) && iter.end - iter.at > 2 && iter.at[1] == 0x80
         && nests_too_deeply ((DdcDerIter){ iter.owner, iter.at + 2, iter.end }, depth + 1);
}

static gboolean
fail_unparsed (GBytes *bytes, GError **error)
{
  const guint8 *data = ddc_bytes_data (bytes);
  if (!nests_too_deeply ((DdcDerIter){ bytes, data, data + g_bytes_get_size (bytes) }, 0))
    return fail_malformed (error);
  return ddc_fail (error, DDC_ERROR_INPUT, _ ("The signature is nested more than %d levels deep."),
                   DDC_DER_NESTING_LIMIT);
}

static gboolean
read_cms (DdcCms *cms, GBytes *bytes, GError **error)
{
  gsize size = g_bytes_get_size (bytes);
  if (!ddc_der_parse (bytes, &cms->root)
      || !is_padding (cms->root.start + cms->root.size, size - cms->root.size))
    return fail_unparsed (bytes, error);
  cms->bytes = g_bytes_new_from_bytes (bytes, 0, cms->root.size);
  cms->root.owner = cms->bytes;
  if (!read_structure (cms))
    return fail_malformed (error);
  if (cms->root.size - cms->encapsulated.size > DDC_SIGNATURE_SIZE_LIMIT)
    return ddc_fail (error, DDC_ERROR_INPUT, "%s",
                     _ ("The signature is larger than the limit of 128 MiB."));

  DdcDerIter iter = ddc_der_children (&cms->signer_set);
  for (DdcDer der; ddc_der_next (&iter, &der);)
    {
      if (cms->signers->len == DDC_SIGNATURE_COUNT_LIMIT)
        return ddc_fail (error, DDC_ERROR_INPUT, _ ("The file has more than %d signatures."),
                         DDC_SIGNATURE_COUNT_LIMIT);
      DdcSignerInfo *info = ddc_signer_info_new (&der);
      if (info == NULL)
        return fail_malformed (error);
      g_ptr_array_add (cms->signers, info);
    }
  return TRUE;
}

DdcCms *
ddc_cms_new (GBytes *bytes, GError **error)
{
  g_autoptr (DdcCms) cms = g_new0 (DdcCms, 1);
  cms->signers = g_ptr_array_new_with_free_func ((GDestroyNotify)ddc_signer_info_free);
  return read_cms (cms, bytes, error) ? g_steal_pointer (&cms) : NULL;
}

static gboolean
starts_like_signed_data (GBytes *bytes)
{
  static const guint8 type[] = { 6, 9, 0x2a, 0x86, 0x48, 0x86, 0xf7, 0x0d, 1, 7, 2 };
  const guint8 *data = ddc_bytes_data (bytes);
  gsize size = g_bytes_get_size (bytes);
  if (size < 2 || data[0] != DDC_TAG_SEQUENCE)
    return FALSE;
  gsize header = 2 + (gsize)(data[1] > 0x80 ? data[1] & 0x7f : 0);
  return size >= header + sizeof type && memcmp (data + header, type, sizeof type) == 0;
}

DdcCms *
ddc_cms_new_from_file (GBytes *file, GError **error)
{
  /* A PEM file may also hold certificates, but a second signature must not go unnoticed. */
  g_autoptr (GPtrArray) objects = ddc_bytes_unarmor (file);
  GBytes *found = NULL;
  for (guint i = 0; objects != NULL && i < objects->len; i++)
    {
      if (!starts_like_signed_data (objects->pdata[i]))
        continue;
      if (found != NULL)
        {
          ddc_fail (error, DDC_ERROR_INPUT, "%s",
                    _ ("The file holds several CMS blocks. Save each in a file of its own."));
          return NULL;
        }
      found = objects->pdata[i];
    }
  return ddc_cms_new (found != NULL ? found : file, error);
}

gboolean
ddc_cms_sniff (GBytes *head)
{
  if (starts_like_signed_data (head))
    return TRUE;

  /* Base64 is ASCII, so dropping all else undoes a byte-order mark and UTF-16 alike. */
  g_autoptr (GString) ascii = g_string_new (NULL);
  const guint8 *data = ddc_bytes_data (head);
  for (gsize i = 0; i < g_bytes_get_size (head); i++)
    if (data[i] < 0x80 && g_ascii_isgraph (data[i]))
      g_string_append_c (ascii, (char)data[i]);
  if (g_str_has_prefix (ascii->str, "%PDF") || ascii->str[0] == '<')
    return FALSE;

  const char *begin = strcasestr (ascii->str, "-----BEGIN");
  const char *label_end = begin != NULL ? strstr (begin + 5, "-----") : NULL;
  g_autofree char *start = g_strndup (label_end != NULL ? label_end + 5 : ascii->str, 32);
  gsize size = 0;
  guint8 *decoded =
    g_base64_decode (g_strdelimit (g_strdelimit (start, "-", '+'), "_", '/'), &size);
  g_autoptr (GBytes) bytes = g_bytes_new_take (decoded, size);
  return starts_like_signed_data (bytes);
}

static void
collect_ocsp (const DdcDer *der, DdcEvidence *pool)
{
  g_autoptr (GBytes) bytes = ddc_der_bytes (der);
  g_autoptr (DdcOcsp) ocsp = ddc_ocsp_new (bytes, NULL);
  if (ocsp != NULL)
    ddc_evidence_add_ocsp (pool, ocsp);
}

/* An OID and a value, as in OtherRevocationInfoFormat and OtherRevVals. */
static void
collect_other (const DdcDer *other, DdcEvidence *pool)
{
  DdcDer type = ddc_der_child (other, 0);
  DdcDer value = ddc_der_child (other, 1);
  if (ddc_der_is_oid (&type, DDC_OID_OCSP_RESPONSE) || ddc_der_is_oid (&type, DDC_OID_OCSP_BASIC))
    collect_ocsp (&value, pool);
}

void
ddc_cms_collect_choice (const DdcDer *choice, gboolean is_certificate, DdcEvidence *pool)
{
  if (choice->tag != DDC_TAG_SEQUENCE)
    {
      if (!is_certificate)
        collect_other (choice, pool);
      return;
    }

  g_autoptr (GBytes) bytes = ddc_der_bytes (choice);
  g_autoptr (DdcCertificate) certificate =
    is_certificate ? ddc_certificate_new (bytes, NULL) : NULL;
  g_autoptr (DdcCrl) crl = is_certificate ? NULL : ddc_crl_new (bytes, NULL);
  if (certificate != NULL)
    ddc_evidence_add_certificate (pool, certificate);
  if (crl != NULL)
    ddc_evidence_add_crl (pool, crl);
}

static void
collect_choices (const DdcDer *list, gboolean are_certificates, DdcEvidence *pool)
{
  DdcDerIter iter = ddc_der_children (list);
  for (DdcDer choice; ddc_der_next (&iter, &choice);)
    ddc_cms_collect_choice (&choice, are_certificates, pool);
}

/* The tags are explicit, but some software writes them as implicit. A CRL or an answer is told
 * from a list of them by the BIT STRING of its signature. */
static DdcDer
list_inside (const DdcDer *field)
{
  DdcDer first = ddc_der_child (field, 0);
  return ddc_der_child (&first, 2).tag == DDC_TAG_BIT_STRING ? *field : first;
}

void
ddc_cms_collect_attribute (const DdcAttribute *attribute, DdcEvidence *pool)
{
  if (g_str_equal (attribute->oid, DDC_OID_CERTIFICATE_VALUES))
    collect_choices (&attribute->value, TRUE, pool);
  if (!g_str_equal (attribute->oid, DDC_OID_REVOCATION_VALUES))
    return;

  DdcDerIter fields = ddc_der_children (&attribute->value);
  for (DdcDer field; ddc_der_next (&fields, &field);)
    {
      DdcDer list = list_inside (&field);
      DdcDerIter answers = ddc_der_children (&list);
      if (field.tag == DDC_TAG_CONTEXT (0))
        collect_choices (&list, FALSE, pool);
      else if (field.tag == DDC_TAG_CONTEXT (2))
        collect_other (&list, pool);
      else if (field.tag == DDC_TAG_CONTEXT (1))
        for (DdcDer answer; ddc_der_next (&answers, &answer);)
          collect_ocsp (&answer, pool);
    }
}

void
ddc_cms_collect (const DdcCms *cms, DdcEvidence *pool)
{
  collect_choices (&cms->certificates, TRUE, pool);
  collect_choices (&cms->crls, FALSE, pool);
  for (guint i = 0; i < cms->signers->len; i++)
    {
      const GArray *attributes = ((DdcSignerInfo *)cms->signers->pdata[i])->unsigned_attributes;
      for (guint j = 0; j < attributes->len; j++)
        ddc_cms_collect_attribute (&g_array_index (attributes, DdcAttribute, j), pool);
    }
}
