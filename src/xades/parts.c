#include "xades/parts.h"

#include "base/error.h"
#include "base/i18n.h"

#include <string.h>

#define PROPERTY_LIMIT 1024

static gboolean
is_countersignature (const xmlNode *signature)
{
  static const char *const around[] = { "CounterSignature", "UnsignedSignatureProperties",
                                        "UnsignedProperties", "QualifyingProperties" };
  const xmlNode *node = signature->parent;
  for (gsize i = 0; i < G_N_ELEMENTS (around); i++, node = node->parent)
    if (!ddc_xml_is (node, DDC_IN_XADES, around[i]))
      return FALSE;
  return ddc_xml_is (node, DDC_IN_DSIG, "Object")
         && ddc_xml_is (node->parent, DDC_IN_DSIG, "Signature");
}

GPtrArray *
ddc_xml_signature_elements (const DdcXml *xml, GError **error)
{
  g_autoptr (GPtrArray) elements = g_ptr_array_new ();
  guint count = 0;
  xmlNode *top = (xmlNode *)xml->doc;
  for (xmlNode *node = top; node != NULL; node = ddc_xml_next (node, top))
    {
      if (!ddc_xml_is (node, DDC_IN_DSIG, "Signature"))
        continue;
      if (++count > DDC_XADES_SIGNATURE_LIMIT)
        {
          ddc_fail (error, DDC_ERROR_INPUT,
                    _ ("The XML holds more than %d signatures, which is refused."),
                    DDC_XADES_SIGNATURE_LIMIT);
          return NULL;
        }
      if (!is_countersignature (node))
        g_ptr_array_add (elements, node);
    }
  return g_steal_pointer (&elements);
}

static void
set_malformed (DdcXmlSignature *signature, const xmlNode *element)
{
  if (signature->malformed == NULL)
    signature->malformed = ddc_xml_name (element);
}

/* Takes the element at *CURSOR if it is NAME. */
static xmlNode *
take (xmlNode **cursor, DdcVocabulary vocabulary, const char *name)
{
  xmlNode *element = *cursor;
  if (!ddc_xml_is (element, vocabulary, name))
    return NULL;
  *cursor = ddc_xml_sibling (element, DDC_IN_ANY, NULL);
  return element;
}

/* It would read as a part of the signed text that the signature stands next to. */
static gboolean
has_loose_text (const xmlNode *element)
{
  for (const xmlNode *child = element->children; child != NULL; child = child->next)
    if (child->type == XML_TEXT_NODE && !xmlIsBlankNode (child))
      return TRUE;
  return FALSE;
}

static void
find_core (DdcXmlSignature *signature)
{
  xmlNode *cursor = ddc_xml_child (signature->element, DDC_IN_ANY, NULL);
  signature->signed_info = take (&cursor, DDC_IN_DSIG, "SignedInfo");
  signature->value = take (&cursor, DDC_IN_DSIG, "SignatureValue");
  signature->key_info = take (&cursor, DDC_IN_DSIG, "KeyInfo");
  while (take (&cursor, DDC_IN_DSIG, "Object") != NULL)
    ;
  if (signature->signed_info == NULL || signature->value == NULL || cursor != NULL
      || has_loose_text (signature->element))
    set_malformed (signature, signature->element);
  if (ddc_xml_child (signature->value, DDC_IN_ANY, NULL) != NULL)
    set_malformed (signature, signature->value);

  cursor = ddc_xml_child (signature->signed_info, DDC_IN_ANY, NULL);
  gboolean complete = take (&cursor, DDC_IN_DSIG, "CanonicalizationMethod") != NULL
                      && take (&cursor, DDC_IN_DSIG, "SignatureMethod") != NULL
                      && take (&cursor, DDC_IN_DSIG, "Reference") != NULL;
  while (take (&cursor, DDC_IN_DSIG, "Reference") != NULL)
    ;
  if (!complete || cursor != NULL)
    set_malformed (signature, signature->signed_info);
}

static gboolean
is_outside_data (const xmlNode *reference)
{
  return ddc_xml_reference_leads_out (reference)
         && g_strcmp0 (ddc_xml_attribute (reference, "Type"), DDC_TYPE_PROPERTIES) != 0;
}

/* Those that the user's document could stand for: files, and the XML around the signature. */
static guint
count_documents (const xmlNode *parent)
{
  guint count = 0;
  DDC_XML_EACH (reference, parent, DDC_IN_DSIG, "Reference")
    if (is_outside_data (reference) || g_strcmp0 (ddc_xml_attribute (reference, "URI"), "") == 0)
      count++;
  return count;
}

static void
add_references (DdcXmlSignature *signature, GPtrArray *list, const xmlNode *parent, gboolean lone)
{
  DDC_XML_EACH (element, parent, DDC_IN_DSIG, "Reference")
    {
      if (signature->scope->budget.steps < 0)
        return;
      DdcXmlReference *reference =
        ddc_xml_reference_new (signature->scope, element, lone && is_outside_data (element));
      g_ptr_array_add (list, reference);
      g_ptr_array_add (signature->all, reference);
    }
}

static gboolean
selects_all_of (DdcScope *scope, const DdcXmlReference *reference, const xmlNode *element)
{
  if (element == NULL || reference->selected == NULL || reference->text_only)
    return FALSE;
  for (const xmlNode *node = element; node != NULL; node = ddc_xml_next (node, element))
    {
      if (!ddc_budget_spend (&scope->budget, 2, NULL)
          || (node->type != XML_COMMENT_NODE && !ddc_node_set_has (reference->selected, node)))
        return FALSE;
      for (const xmlAttr *attribute = node->type == XML_ELEMENT_NODE ? node->properties : NULL;
           attribute != NULL; attribute = attribute->next)
        if (!ddc_node_set_has (reference->selected, (const xmlNode *)attribute))
          return FALSE;
    }
  return TRUE;
}

static void
follow_references (DdcXmlSignature *signature)
{
  guint documents = count_documents (signature->signed_info);
  DDC_XML_EACH (object, signature->element, DDC_IN_DSIG, "Object")
    DDC_XML_EACH (manifest, object, DDC_IN_DSIG, "Manifest")
      documents += count_documents (manifest);
  add_references (signature, signature->references, signature->signed_info, documents == 1);

  /* The list grows as it is read: a manifest may sign another. */
  g_autoptr (GHashTable) seen = g_hash_table_new (NULL, NULL);
  for (guint i = 0; i < signature->all->len; i++)
    {
      const DdcXmlReference *reference = signature->all->pdata[i];
      xmlNode *target = ddc_xml_reference_target (reference);
      gboolean in_object = ddc_xml_is (target, DDC_IN_DSIG, "Object");
      for (xmlNode *manifest = in_object ? ddc_xml_child (target, DDC_IN_DSIG, "Manifest") : target;
           ddc_xml_is (manifest, DDC_IN_DSIG, "Manifest");
           manifest = in_object ? ddc_xml_sibling (manifest, DDC_IN_DSIG, "Manifest") : NULL)
        if (selects_all_of (signature->scope, reference, manifest)
            && g_hash_table_add (seen, manifest))
          add_references (signature, signature->entries, manifest, documents == 1);
    }
}

static void
add_container (DdcXmlSignature *signature, xmlNode *container)
{
  if (signature->containers->len == PROPERTY_LIMIT
      || g_ptr_array_find (signature->containers, container, NULL))
    {
      set_malformed (signature, container);
      return;
    }
  g_ptr_array_add (signature->containers, container);

  DDC_XML_EACH (properties, container, DDC_IN_XADES, "SignedProperties")
    if (signature->signed_properties == NULL)
      signature->signed_properties = properties;
    else
      set_malformed (signature, container);

  DDC_XML_EACH (properties, container, DDC_IN_XADES, "UnsignedProperties")
    DDC_XML_EACH (list, properties, DDC_IN_XADES, "UnsignedSignatureProperties")
      DDC_XML_EACH (property, list, DDC_IN_ANY, NULL)
        if (signature->unsigned_properties->len < PROPERTY_LIMIT)
          g_ptr_array_add (signature->unsigned_properties, property);
        else
          set_malformed (signature, list);
}

static void
find_containers (DdcXmlSignature *signature)
{
  DDC_XML_EACH (object, signature->element, DDC_IN_DSIG, "Object")
    DDC_XML_EACH (container, object, DDC_IN_XADES, "QualifyingProperties")
      add_container (signature, container);
  if (signature->containers->len > 1)
    set_malformed (signature, signature->containers->pdata[1]);

  DDC_XML_EACH (object, signature->element, DDC_IN_DSIG, "Object")
    DDC_XML_EACH (link, object, DDC_IN_XADES, "QualifyingPropertiesReference")
      {
        const char *uri = ddc_xml_attribute (link, "URI");
        xmlNode *container = ddc_scope_locate (signature->scope, link, uri);
        signature->indirect = TRUE;
        if (uri == NULL || ddc_xml_within (container, signature->element))
          set_malformed (signature, link);
        else if (ddc_xml_is (container, DDC_IN_XADES, "QualifyingProperties"))
          add_container (signature, container);
        else
          signature->lost_container = uri;
      }
}

DdcXmlSignature *
ddc_xml_signature_new (DdcScope *scope, xmlNode *element)
{
  DdcXmlSignature *signature = g_new0 (DdcXmlSignature, 1);
  signature->scope = scope;
  signature->element = element;
  signature->references = g_ptr_array_new_with_free_func ((GDestroyNotify)ddc_xml_reference_free);
  signature->entries = g_ptr_array_new_with_free_func ((GDestroyNotify)ddc_xml_reference_free);
  signature->all = g_ptr_array_new ();
  signature->containers = g_ptr_array_new ();
  signature->unsigned_properties = g_ptr_array_new ();
  find_core (signature);
  follow_references (signature);
  find_containers (signature);
  return signature;
}

DdcXmlSignature *
ddc_xml_signature_at (DdcScope *scope, guint index, GError **error)
{
  g_autoptr (GPtrArray) elements = ddc_xml_signature_elements (scope->xml, error);
  if (elements == NULL)
    return NULL;
  if (index < elements->len)
    return ddc_xml_signature_new (scope, elements->pdata[index]);
  if (elements->len == 0)
    ddc_fail (error, DDC_ERROR_INPUT, "%s", _ ("The XML holds no signature."));
  else
    ddc_fail (error, DDC_ERROR_USAGE, _ ("The XML has no signature number %u."), index + 1);
  return NULL;
}

void
ddc_xml_signature_free (DdcXmlSignature *signature)
{
  if (signature == NULL)
    return;
  g_ptr_array_unref (signature->references);
  g_ptr_array_unref (signature->entries);
  g_ptr_array_unref (signature->all);
  g_ptr_array_unref (signature->containers);
  g_ptr_array_unref (signature->unsigned_properties);
  g_free (signature);
}

gboolean
ddc_xml_signature_signs (const DdcXmlSignature *signature, const xmlNode *element)
{
  for (guint i = 0; i < signature->references->len; i++)
    if (selects_all_of (signature->scope, signature->references->pdata[i], element))
      return TRUE;
  return FALSE;
}

static gboolean
is_auxiliary (const xmlNode *node)
{
  return ddc_xml_is (node, DDC_IN_XADES, NULL) || ddc_xml_is (node, DDC_IN_DSIG, "Manifest")
         || ddc_xml_is (node, DDC_IN_DSIG, "SignatureProperties")
         || ddc_xml_is (node, DDC_IN_DSIG, "SignatureProperty")
         || ddc_xml_is (node, DDC_IN_DSIG, "KeyInfo");
}

gboolean
ddc_xml_object_is_auxiliary (const xmlNode *object)
{
  gboolean any = FALSE;
  for (const xmlNode *child = object->children; child != NULL; child = child->next)
    if (is_auxiliary (child) || ddc_xml_is (child, DDC_IN_DSIG, "Signature"))
      any = TRUE;
    else if (child->type != XML_COMMENT_NODE && !xmlIsBlankNode (child))
      return FALSE;
  return any;
}

gboolean
ddc_xml_reference_is_data (const DdcXmlReference *reference)
{
  const xmlNode *target = ddc_xml_reference_target (reference);
  if (ddc_xml_reference_is_properties (reference) || is_auxiliary (target))
    return FALSE;
  return !ddc_xml_is (target, DDC_IN_DSIG, "Object") || !ddc_xml_object_is_auxiliary (target)
         || ddc_xml_child (target, DDC_IN_DSIG, "Signature") != NULL;
}

DdcXadesPackaging
ddc_xml_reference_packaging (const DdcXmlReference *reference)
{
  if (ddc_xml_reference_leads_out (reference->element))
    return DDC_XADES_DETACHED;
  return reference->text_only
             || ddc_xml_is (ddc_xml_reference_target (reference), DDC_IN_DSIG, "Object")
           ? DDC_XADES_ENVELOPING
           : DDC_XADES_ENVELOPED;
}

const DdcXmlReference *
ddc_xml_signature_reference (const DdcXmlSignature *signature, const xmlNode *base, const char *uri)
{
  /* From properties in another file, the part before "#" is the signature's own file. */
  g_autofree char *id = ddc_uri_id (uri);
  const xmlNode *element = ddc_scope_locate (signature->scope, base, uri);
  if (element == NULL && id != NULL)
    element = ddc_xml_by_id (signature->scope->xml, id);
  if (!ddc_budget_spend (&signature->scope->budget, signature->all->len / 16, NULL))
    return NULL;
  for (guint i = 0; i < signature->all->len; i++)
    if (((const DdcXmlReference *)signature->all->pdata[i])->element == element)
      return signature->all->pdata[i];
  return NULL;
}

xmlNode *
ddc_xml_signature_format_of (const DdcXmlSignature *signature, const DdcXmlReference *reference)
{
  const char *id = ddc_xml_attribute (reference->element, "Id");
  const xmlNode *list =
    ddc_xml_child (signature->signed_properties, DDC_IN_XADES, "SignedDataObjectProperties");
  DDC_XML_EACH (format, id != NULL ? list : NULL, DDC_IN_XADES, "DataObjectFormat")
    {
      const char *uri = ddc_xml_attribute (format, "ObjectReference");
      const char *mark = uri != NULL ? strchr (uri, '#') : NULL;
      if (!ddc_budget_spend (&signature->scope->budget, 1, NULL))
        return NULL;
      if (mark != NULL && g_str_equal (mark + 1, id))
        return format;
    }
  return NULL;
}

DdcContent *
ddc_xml_signature_message (const DdcXmlSignature *signature, GError **error)
{
  return ddc_scope_canonical (
    signature->scope, signature->signed_info,
    ddc_xml_child (signature->signed_info, DDC_IN_DSIG, "CanonicalizationMethod"), error);
}

DdcContent *
ddc_xml_reference_payload (DdcScope *scope, const DdcXmlReference *reference)
{
  xmlNode *target = ddc_xml_reference_target (reference);
  if (reference->file != NULL)
    return reference->file;
  if (reference->text_only || !ddc_xml_is (target, DDC_IN_DSIG, "Object")
      || !selects_all_of (scope, reference, target))
    return reference->octets;

  if (ddc_xml_child (target, DDC_IN_ANY, NULL) == NULL)
    {
      const char *encoding = ddc_xml_attribute (target, "Encoding");
      if (encoding != NULL && g_str_has_suffix (encoding, "base64"))
        return ddc_scope_keep (scope, ddc_xml_base64 (target));
      return ddc_scope_keep (
        scope, g_string_free_to_bytes (ddc_node_set_text (reference->selected, &scope->budget)));
    }
  if (ddc_xml_count (target, DDC_IN_ANY, NULL) > 1)
    return reference->octets;

  /* The exclusive form leaves out the namespaces of the signature around it. */
  g_autoptr (DdcNodeSet) inner =
    ddc_node_set_new (reference->selected->xml, ddc_xml_child (target, DDC_IN_ANY, NULL), FALSE);
  return ddc_scope_keep (scope, ddc_node_set_canonicalize_as (inner, DDC_URI_EXCLUSIVE_C14N, NULL,
                                                              &scope->budget, NULL));
}
