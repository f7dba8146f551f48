/* Looking into a signed file without validating it: what it covers, and who has signed. */
#include "xades/edit.h"

#include "base/error.h"

static void
object_free (DdcXadesObject *object)
{
  g_free (object->name);
  ddc_content_unref (object->content);
  g_free (object->mime_type);
  g_free (object);
}

static DdcXadesObject *
object_new (const DdcXmlSignature *parts, const DdcXmlReference *reference, GBytes *file)
{
  const xmlNode *format = ddc_xml_signature_format_of (parts, reference);
  DdcXadesPackaging packaging = ddc_xml_reference_packaging (reference);
  DdcXadesObject *object = g_new0 (DdcXadesObject, 1);
  object->mime_type = ddc_xml_text (ddc_xml_child (format, DDC_IN_XADES, "MimeType"));
  object->name = packaging == DDC_XADES_ENVELOPING
                   ? ddc_xml_text (ddc_xml_child (format, DDC_IN_XADES, "Description"))
                   : ddc_uri_local_name (reference->file_name);
  object->packaging = packaging;

  DdcContent *payload = ddc_xml_reference_payload (parts->scope, reference);
  if (packaging == DDC_XADES_ENVELOPED)
    object->content = ddc_content_new (file);
  else if (payload != NULL)
    object->content = ddc_content_ref (payload);
  return object;
}

GPtrArray *
ddc_xades_objects (GBytes *file, const DdcXadesSources *sources, DdcXadesPackaging *packaging,
                   GError **error)
{
  g_autoptr (DdcScope) scope = ddc_scope_new (file, sources, error);
  g_autoptr (DdcXmlSignature) parts = scope != NULL ? ddc_xml_signature_at (scope, 0, error) : NULL;
  if (parts == NULL)
    return NULL;

  GPtrArray *objects = g_ptr_array_new_with_free_func ((GDestroyNotify)object_free);
  *packaging = DDC_XADES_ENVELOPED;
  for (guint i = 0; i < parts->all->len; i++)
    {
      const DdcXmlReference *reference = parts->all->pdata[i];
      if (!ddc_xml_reference_is_data (reference))
        continue;
      if (objects->len == 0)
        *packaging = ddc_xml_reference_packaging (reference);
      g_ptr_array_add (objects, object_new (parts, reference, file));
    }
  return objects;
}

static gboolean
is_intact_and_by (const DdcSignature *signature, GBytes *certificate)
{
  g_autoptr (DdcBasicResult) result =
    ddc_basic_signature_check (signature->basic, NULL, signature->evidence);
  return result->status == DDC_STATUS_OK && signature->fault == DDC_STATUS_OK
         && g_bytes_equal (ddc_certificate_der (result->certificate), certificate);
}

int
ddc_xades_find_signer (GBytes *file, const DdcXadesSources *sources, GBytes *certificate)
{
  g_autoptr (GPtrArray) signatures = ddc_xades_read (file, sources, NULL);
  for (guint i = signatures != NULL ? signatures->len : 0; i-- > 0;)
    if (is_intact_and_by (signatures->pdata[i], certificate))
      return (int)i;
  return -1;
}

static gboolean
have_one_value (gconstpointer a, gconstpointer b)
{
  GBytes *left = ((const DdcSignature *)a)->basic->value;
  GBytes *right = ((const DdcSignature *)b)->basic->value;
  return left != NULL && right != NULL && g_bytes_equal (left, right);
}

int
ddc_xades_find_cosigner (GBytes *file, GBytes *earlier, const DdcXadesSources *sources,
                         GBytes *certificate)
{
  g_autoptr (GPtrArray) before = ddc_xades_read (earlier, sources, NULL);
  g_autoptr (GPtrArray) after = ddc_xades_read (file, sources, NULL);
  if (before == NULL || after == NULL || after->len != before->len + 1
      || !ddc_xades_check_unbroken (before, after, NULL))
    return -1;
  for (guint i = 0; i < after->len; i++)
    if (!g_ptr_array_find_with_equal_func (before, after->pdata[i], have_one_value, NULL))
      return is_intact_and_by (after->pdata[i], certificate) ? (int)i : -1;
  return -1;
}
