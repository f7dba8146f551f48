/* The other files in which a CMS arrives: mail messages, and time stamps on their own. */
#include "cades/cades.h"

#include "base/bytes.h"
#include "base/i18n.h"
#include "pki/tsp-response.h"

#include <openssl/asn1t.h>
#include <string.h>

#define HEADER_LIMIT ((gsize)64 << 10)
/* With the certificates, CRLs and index that an archive may have put into it. */
#define STAMP_FILE_LIMIT ((gsize)8 << 20)

static gboolean
looks_like_smime (GBytes *file)
{
  gsize size = g_bytes_get_size (file);
  if (size == 0 || size > G_MAXINT)
    return FALSE;
  g_autofree char *head = g_strndup ((const char *)ddc_bytes_data (file), MIN (size, HEADER_LIMIT));
  return strcasestr (head, "content-type:") != NULL && strcasestr (head, "pkcs7-") != NULL;
}

/* OpenSSL undoes MIME. Read as ANY, the CMS keeps its bytes. */
DdcCms *
ddc_cades_from_smime (GBytes *file, DdcContent **document)
{
  *document = NULL;
  if (!looks_like_smime (file))
    return NULL;

  g_autoptr (BIO) input = BIO_new_mem_buf (ddc_bytes_data (file), (int)g_bytes_get_size (file));
  g_autoptr (BIO) part = NULL;
  ASN1_TYPE *any = (ASN1_TYPE *)SMIME_read_ASN1 (input, &part, ASN1_ITEM_rptr (ASN1_ANY));
  g_autoptr (GBytes) bytes = NULL;
  if (any != NULL && any->type == V_ASN1_SEQUENCE)
    bytes = g_bytes_new (any->value.sequence->data, (gsize)any->value.sequence->length);
  ASN1_TYPE_free (any);
  ERR_clear_error ();

  DdcCms *cms = bytes != NULL ? ddc_cms_new (bytes, NULL) : NULL;
  if (cms != NULL && part != NULL)
    {
      char *data = NULL;
      long size = BIO_get_mem_data (part, &data);
      g_autoptr (GBytes) text = g_bytes_new (data, (gsize)size);
      *document = ddc_content_new (text);
    }
  return cms;
}

DdcStamp *
ddc_cades_read_stamp (GBytes *file, DdcContent *document, GError **error)
{
  g_autoptr (GPtrArray) objects =
    g_bytes_get_size (file) <= STAMP_FILE_LIMIT ? ddc_bytes_unarmor (file) : NULL;
  if (objects == NULL || objects->len != 1)
    return NULL;

  g_autoptr (GError) cause = NULL;
  g_autoptr (GBytes) granted = ddc_tsp_response_token (objects->pdata[0], NULL, &cause);
  if (g_error_matches (cause, DDC_ERROR, DDC_ERROR_SERVICE))
    {
      g_set_error (error, DDC_ERROR, DDC_ERROR_INPUT,
                   _ ("This is the answer of a time-stamp service, and it holds no stamp: %s"),
                   cause->message);
      return NULL;
    }

  GBytes *token = granted != NULL ? granted : objects->pdata[0];
  g_autoptr (DdcCms) cms = ddc_cms_new (token, NULL);
  if (cms == NULL || !ddc_der_is_oid (&cms->content_type, DDC_OID_TST_INFO))
    return NULL;
  DdcStamp *stamp = ddc_stamp_new (DDC_STAMP_DOCUMENT, token);
  if (document != NULL)
    ddc_stamp_add_message (stamp, document);
  return stamp;
}
