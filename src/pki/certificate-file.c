/* Certificates in arrays and in files. */
#include "base/bytes.h"
#include "base/error.h"
#include "base/file.h"
#include "base/i18n.h"
#include "pki/evidence.h"

#define PEM_LINE 64

GPtrArray *
ddc_certificate_array_new (void)
{
  return g_ptr_array_new_with_free_func ((GDestroyNotify)ddc_certificate_unref);
}

gboolean
ddc_certificate_array_add (GPtrArray *array, DdcCertificate *certificate)
{
  for (guint i = 0; i < array->len; i++)
    if (ddc_certificate_equal (array->pdata[i], certificate))
      return FALSE;
  g_ptr_array_add (array, ddc_certificate_ref (certificate));
  return TRUE;
}

GPtrArray *
ddc_certificates_parse (GBytes *file, GError **error)
{
  g_autoptr (DdcEvidence) contents = ddc_evidence_new ();
  const GPtrArray *found = ddc_evidence_certificates (contents);
  if (!ddc_evidence_add_bytes (contents, file, NULL) || found->len == 0)
    {
      ddc_fail (error, DDC_ERROR_INPUT,
                _ ("This is not a certificate in DER, PEM, base64 or PKCS#7 form."));
      return NULL;
    }

  GPtrArray *certificates = ddc_certificate_array_new ();
  for (guint i = 0; i < found->len; i++)
    g_ptr_array_add (certificates, ddc_certificate_ref (found->pdata[i]));
  return certificates;
}

GPtrArray *
ddc_certificates_load (const char *path, GError **error)
{
  g_autoptr (GBytes) file = ddc_file_read (path, DDC_EVIDENCE_SIZE_LIMIT, error);
  if (file == NULL)
    return NULL;
  GPtrArray *certificates = ddc_certificates_parse (file, error);
  if (certificates == NULL)
    {
      g_autofree char *shown = ddc_text_printable (path);
      g_prefix_error (error, "%s: ", shown);
    }
  return certificates;
}

char *
ddc_certificate_to_pem (const DdcCertificate *certificate)
{
  GBytes *der = ddc_certificate_der (certificate);
  g_autofree char *base64 = g_base64_encode (ddc_bytes_data (der), g_bytes_get_size (der));
  gsize length = strlen (base64);

  GString *pem = g_string_new ("-----BEGIN CERTIFICATE-----\n");
  for (gsize at = 0; at < length; at += PEM_LINE)
    g_string_append_printf (pem, "%.*s\n", PEM_LINE, base64 + at);
  g_string_append (pem, "-----END CERTIFICATE-----\n");
  return g_string_free (pem, FALSE);
}
