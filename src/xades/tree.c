#include "xades/tree.h"

#include <string.h>

static const char *const xades_namespaces[] = {
  DDC_NS_XADES,
  DDC_NS_XADES_141,
  "http://uri.etsi.org/01903/v1.2.2#",
  "http://uri.etsi.org/01903/v1.1.1#",
  NULL,
};

const char *
ddc_xml_name (const xmlNode *node)
{
  return node != NULL && node->name != NULL ? (const char *)node->name : "";
}

const char *
ddc_xml_namespace (const xmlNode *node)
{
  if (node == NULL || node->type != XML_ELEMENT_NODE || node->ns == NULL || node->ns->href == NULL)
    return "";
  return (const char *)node->ns->href;
}

gboolean
ddc_xml_is (const xmlNode *node, DdcVocabulary vocabulary, const char *name)
{
  if (node == NULL || node->type != XML_ELEMENT_NODE
      || (name != NULL && !g_str_equal (ddc_xml_name (node), name)))
    return FALSE;
  if (vocabulary == DDC_IN_DSIG)
    return g_str_equal (ddc_xml_namespace (node), DDC_NS_DSIG);
  return vocabulary == DDC_IN_ANY || g_strv_contains (xades_namespaces, ddc_xml_namespace (node));
}

static xmlNode *
first_from (xmlNode *node, DdcVocabulary vocabulary, const char *name)
{
  while (node != NULL && !ddc_xml_is (node, vocabulary, name))
    node = node->next;
  return node;
}

xmlNode *
ddc_xml_child (const xmlNode *parent, DdcVocabulary vocabulary, const char *name)
{
  return parent != NULL ? first_from (parent->children, vocabulary, name) : NULL;
}

xmlNode *
ddc_xml_sibling (const xmlNode *node, DdcVocabulary vocabulary, const char *name)
{
  return node != NULL ? first_from (node->next, vocabulary, name) : NULL;
}

guint
ddc_xml_count (const xmlNode *parent, DdcVocabulary vocabulary, const char *name)
{
  guint count = 0;
  DDC_XML_EACH (child, parent, vocabulary, name)
    count++;
  return count;
}

xmlNode *
ddc_xml_find (const xmlNode *top, DdcVocabulary vocabulary, const char *name)
{
  xmlNode *node = ddc_xml_next (top, top);
  while (node != NULL && !ddc_xml_is (node, vocabulary, name))
    node = ddc_xml_next (node, top);
  return node;
}

xmlNode *
ddc_xml_next (const xmlNode *node, const xmlNode *top)
{
  if (node != NULL && (node->type == XML_ELEMENT_NODE || node->type == XML_DOCUMENT_NODE)
      && node->children != NULL)
    return node->children;
  return ddc_xml_skip (node, top);
}

xmlNode *
ddc_xml_skip (const xmlNode *node, const xmlNode *top)
{
  for (; node != NULL && node != top; node = node->parent)
    if (node->next != NULL)
      return node->next;
  return NULL;
}

gboolean
ddc_xml_within (const xmlNode *node, const xmlNode *top)
{
  while (node != NULL && node != top)
    node = node->parent;
  return node != NULL;
}

const char *
ddc_xml_value (const xmlAttr *attribute)
{
  const xmlNode *text = attribute->children;
  return text != NULL && text->content != NULL ? (const char *)text->content : "";
}

const char *
ddc_xml_attribute (const xmlNode *element, const char *name)
{
  if (!ddc_xml_is (element, DDC_IN_ANY, NULL))
    return NULL;
  for (const xmlAttr *attribute = element->properties; attribute != NULL;
       attribute = attribute->next)
    if (attribute->ns == NULL && g_str_equal ((const char *)attribute->name, name))
      return ddc_xml_value (attribute);
  return NULL;
}

char *
ddc_xml_text (const xmlNode *node)
{
  if (node == NULL)
    return NULL;
  GString *text = g_string_new (NULL);
  for (const xmlNode *part = node; part != NULL; part = ddc_xml_next (part, node))
    if (part->type == XML_TEXT_NODE && part->content != NULL)
      g_string_append (text, (const char *)part->content);
  return g_strstrip (g_string_free (text, FALSE));
}

GBytes *
ddc_xml_decode_base64 (const char *text, gsize size)
{
  gsize digits = 0;
  gsize padding = 0;
  for (gsize i = 0; i < size; i++)
    if (text[i] == '=')
      padding++;
    else if (padding == 0 && (g_ascii_isalnum (text[i]) || text[i] == '+' || text[i] == '/'))
      digits++;
    else if (!g_ascii_isspace (text[i]))
      return NULL;
  if (padding > 2 || (digits + padding) % 4 != 0)
    return NULL;

  guchar *data = g_malloc (digits / 4 * 3 + 3);
  gint state = 0;
  guint save = 0;
  gsize length = digits > 0 ? g_base64_decode_step (text, size, data, &state, &save) : 0;
  return g_bytes_new_take (data, length);
}

GBytes *
ddc_xml_base64 (const xmlNode *node)
{
  g_autofree char *text = ddc_xml_text (node);
  return text != NULL ? ddc_xml_decode_base64 (text, strlen (text)) : NULL;
}

static void
append_step (GString *path, const xmlNode *node)
{
  if (node->type == XML_DOCUMENT_NODE)
    return;
  append_step (path, node->parent);
  if (node->type != XML_ELEMENT_NODE && node->type != XML_ATTRIBUTE_NODE)
    {
      g_string_append (path, node->type == XML_TEXT_NODE ? "/text()" : "/node()");
      return;
    }

  g_string_append (path, node->type == XML_ELEMENT_NODE ? "/" : "/@");
  if (node->ns != NULL && node->ns->prefix != NULL)
    g_string_append_printf (path, "%s:", (const char *)node->ns->prefix);
  g_string_append (path, ddc_xml_name (node));

  guint place = 0;
  guint count = 0;
  DDC_XML_EACH (sibling, node->parent, DDC_IN_ANY, ddc_xml_name (node))
    {
      count++;
      if (sibling == node)
        place = count;
    }
  if (count > 1 && place > 0)
    g_string_append_printf (path, "[%u]", place);
}

char *
ddc_xml_path (const xmlNode *node)
{
  g_autoptr (GString) path = g_string_new (NULL);
  if (node != NULL)
    append_step (path, node);
  return ddc_text_printable (path->len > 0 ? path->str : "/");
}
