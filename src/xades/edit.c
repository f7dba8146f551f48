#include "xades/edit.h"

#include "base/error.h"
#include "base/i18n.h"
#include "crypto/digest.h"
#include "xades/imprint.h"
#include "xades/markup.h"
#include "xades/reading.h"

GBytes *
ddc_xml_spot_insert (const DdcXml *xml, const DdcXmlSpot *spot, const char *markup, GError **error)
{
  g_autofree char *whole = g_strconcat (spot->before != NULL ? spot->before : "", markup,
                                        spot->after != NULL ? spot->after : "", NULL);
  return ddc_xml_insert (xml, spot->element, spot->place, whole, error);
}

static void
unload (DdcXadesEdit *edit)
{
  g_clear_pointer (&edit->signatures, g_ptr_array_unref);
  g_clear_pointer (&edit->parts, ddc_xml_signature_free);
  g_clear_pointer (&edit->scope, ddc_scope_free);
  g_clear_pointer (&edit->file, g_bytes_unref);
}

static gboolean
load (DdcXadesEdit *edit, GBytes *file, GError **error)
{
  unload (edit);
  edit->file = g_bytes_ref (file);
  edit->scope = ddc_scope_new (file, edit->sources, error);
  if (edit->scope == NULL)
    return FALSE;
  edit->parts = edit->id != NULL
                  ? ddc_xml_signature_new (edit->scope, ddc_xml_by_id (edit->scope->xml, edit->id))
                  : ddc_xml_signature_at (edit->scope, edit->index, error);
  return edit->parts != NULL && ddc_budget_spend (&edit->scope->budget, 0, error);
}

DdcXadesEdit *
ddc_xades_edit_new (GBytes *file, const DdcXadesSources *sources, guint index, const char *id,
                    GError **error)
{
  g_autoptr (DdcXadesEdit) edit = g_new0 (DdcXadesEdit, 1);
  edit->sources = sources;
  edit->index = index;
  edit->id = g_strdup (id);
  return load (edit, file, error) ? g_steal_pointer (&edit) : NULL;
}

void
ddc_xades_edit_free (DdcXadesEdit *edit)
{
  if (edit == NULL)
    return;
  unload (edit);
  g_free (edit->id);
  g_free (edit);
}

const GPtrArray *
ddc_xades_edit_signatures (DdcXadesEdit *edit, GError **error)
{
  if (edit->signatures == NULL)
    edit->signatures = ddc_xades_read_scope (edit->scope, error);
  return edit->signatures;
}

const DdcSignature *
ddc_xades_edit_model (DdcXadesEdit *edit, GError **error)
{
  const GPtrArray *signatures = ddc_xades_edit_signatures (edit, error);
  return signatures != NULL ? signatures->pdata[edit->index] : NULL;
}

#define OPEN_LIST "<xades:UnsignedSignatureProperties" DDC_XMLNS_XADES ">"
#define CLOSE_LIST "</xades:UnsignedSignatureProperties>"

gboolean
ddc_xades_edit_end (const DdcXadesEdit *edit, DdcXmlSpot *spot, GError **error)
{
  const GPtrArray *containers = edit->parts->containers;
  if (containers->len == 0)
    return ddc_fail (error, DDC_ERROR_UNSUPPORTED, "%s",
                     _ ("This is a plain XML signature, not XAdES, so nothing can be added to it. "
                        "To prove its date, time-stamp the whole file with \"ddcard timestamp\"."));
  const xmlNode *container = containers->pdata[0];
  if (containers->len > 1 || container->doc != edit->scope->xml->doc
      || !g_str_equal (ddc_xml_namespace (container), DDC_NS_XADES))
    return ddc_fail (error, DDC_ERROR_UNSUPPORTED, "%s",
                     _ ("The signature keeps its properties in several places, in another file or "
                        "in a form older than XAdES 1.3.2, so nothing can be added to it. To prove "
                        "its date, time-stamp the whole file with \"ddcard timestamp\"."));

  const xmlNode *properties = ddc_xml_child (container, DDC_IN_XADES, "UnsignedProperties");
  const xmlNode *list = ddc_xml_child (properties, DDC_IN_XADES, "UnsignedSignatureProperties");
  const xmlNode *other = ddc_xml_child (properties, DDC_IN_XADES, NULL);
  if (list != NULL)
    *spot = (DdcXmlSpot){ list, DDC_XML_AT_END };
  else if (other != NULL)
    *spot = (DdcXmlSpot){ other, DDC_XML_BEFORE, OPEN_LIST, CLOSE_LIST };
  else if (properties != NULL)
    *spot = (DdcXmlSpot){ properties, DDC_XML_AT_END, OPEN_LIST, CLOSE_LIST };
  else
    *spot = (DdcXmlSpot){ container, DDC_XML_AT_END,
                          "<xades:UnsignedProperties" DDC_XMLNS_XADES
                          "><xades:UnsignedSignatureProperties>",
                          CLOSE_LIST "</xades:UnsignedProperties>" };
  return TRUE;
}

gboolean
ddc_xades_edit_insert (DdcXadesEdit *edit, const DdcXmlSpot *spot, const char *markup,
                       GError **error)
{
  g_autoptr (GBytes) file = ddc_xml_spot_insert (edit->scope->xml, spot, markup, error);
  return file != NULL && load (edit, file, error);
}

gboolean
ddc_xades_edit_append (DdcXadesEdit *edit, const char *markup, GError **error)
{
  DdcXmlSpot spot;
  return ddc_xades_edit_end (edit, &spot, error)
         && ddc_xades_edit_insert (edit, &spot, markup, error);
}

/* The element is put in place empty, and the reader's rules say what it covers from there. */
gboolean
ddc_xades_edit_stamp (DdcXadesEdit *edit, DdcStampKind kind, const DdcExtension *extension,
                      DdcCertificate *signer, GError **error)
{
  static const char *const names[] = {
    [DDC_STAMP_SIGNATURE] = "xades:SignatureTimeStamp",
    [DDC_STAMP_REFERENCES] = "xades141:RefsOnlyTimeStampV2",
    [DDC_STAMP_SIGNATURE_AND_REFERENCES] = "xades141:SigAndRefsTimeStampV2",
    [DDC_STAMP_ARCHIVE] = "xades141:ArchiveTimeStamp",
  };
  g_autoptr (GString) markup = g_string_new (NULL);
  g_string_append_printf (markup, "<%s" DDC_XMLNS_DS DDC_XMLNS_XADES "%s>", names[kind],
                          kind == DDC_STAMP_SIGNATURE ? "" : DDC_XMLNS_141);
  ddc_markup_canonicalization (markup);
  g_string_append_printf (markup, "</%s>", names[kind]);
  if (!ddc_xades_edit_append (edit, markup->str, error))
    return FALSE;

  const GPtrArray *properties = edit->parts->unsigned_properties;
  const xmlNode *stamp = properties->pdata[properties->len - 1];
  g_autoptr (GPtrArray) messages = ddc_xades_stamp_messages (edit->parts, stamp, kind, NULL, error);
  g_autoptr (GPtrArray) tokens =
    messages != NULL ? ddc_extension_stamp (extension, messages->pdata[0], signer, error) : NULL;
  if (tokens == NULL)
    return FALSE;
  ddc_markup_tokens (g_string_truncate (markup, 0), tokens);
  return ddc_xades_edit_insert (edit, &(DdcXmlSpot){ stamp, DDC_XML_AT_END }, markup->str, error);
}

static void
add_digest (GHashTable *digests, DdcContent *content)
{
  GBytes *value =
    content != NULL ? ddc_digest_content (ddc_digest_by_name ("sha256"), content, NULL) : NULL;
  if (value != NULL)
    g_hash_table_add (digests, value);
}

static void
add_covered (GHashTable *digests, const DdcSignature *signature)
{
  add_digest (digests, signature->basic->message);
  for (guint i = 0; i < signature->basic->objects->len; i++)
    add_digest (digests, ((DdcReference *)signature->basic->objects->pdata[i])->content);
  for (guint i = 0; i < signature->stamps->len; i++)
    {
      const GPtrArray *messages = ((const DdcStamp *)signature->stamps->pdata[i])->messages;
      add_digest (digests, messages->len > 0 ? messages->pdata[0] : NULL);
    }
  for (guint i = 0; i < signature->countersignatures->len; i++)
    add_covered (digests, signature->countersignatures->pdata[i]);
}

/* Signature by signature: a new one may well cover what an old one no longer does. */
static gboolean
is_kept (const DdcSignature *old, const GPtrArray *after)
{
  for (guint i = 0; i < after->len; i++)
    {
      const DdcSignature *same = after->pdata[i];
      if (old->basic->value == NULL || same->basic->value == NULL
          || !g_bytes_equal (old->basic->value, same->basic->value))
        continue;

      g_autoptr (GHashTable) was =
        g_hash_table_new_full (g_bytes_hash, g_bytes_equal, (GDestroyNotify)g_bytes_unref, NULL);
      g_autoptr (GHashTable) is = g_hash_table_new_similar (was);
      add_covered (was, old);
      add_covered (is, same);
      GHashTableIter iter;
      gpointer digest = NULL;
      g_hash_table_iter_init (&iter, was);
      while (g_hash_table_iter_next (&iter, &digest, NULL))
        if (!g_hash_table_contains (is, digest))
          return FALSE;
      return TRUE;
    }
  return old->basic->value == NULL;
}

gboolean
ddc_xades_check_unbroken (const GPtrArray *before, const GPtrArray *after, GError **error)
{
  for (guint i = 0; i < before->len; i++)
    if (!is_kept (before->pdata[i], after))
      return ddc_fail (error, DDC_ERROR_INPUT,
                       _ ("Signature %u in the XML covers the place where this would go, and would "
                          "be broken. Leave the file as it is, and sign or time-stamp it as a "
                          "whole."),
                       i + 1);
  return TRUE;
}
