#include "xades/wedge.h"

#include "base/i18n.h"

static gboolean
is_signature (const xmlNode *node)
{
  return ddc_xml_is (node, DDC_IN_DSIG, "Signature");
}

const xmlNode *
ddc_xml_find_wedge (const DdcNodeSet *selected, const xmlNode *element, const xmlNode *known)
{
  const xmlNode *wedge = NULL;
  gboolean after_text = FALSE;
  for (const xmlNode *child = element->children; child != NULL; child = child->next)
    if (child->type == XML_TEXT_NODE && !xmlIsBlankNode (child))
      {
        if (wedge != NULL && (known == NULL || is_signature (wedge)))
          known = wedge;
        wedge = NULL;
        after_text = TRUE;
      }
    else if (child->type == XML_COMMENT_NODE)
      {
        if (wedge == NULL && (after_text || child->prev == NULL))
          wedge = child;
      }
    else if (is_signature (child) && !ddc_node_set_has (selected, child))
      wedge = after_text ? child : wedge;
    else if (child->type != XML_TEXT_NODE)
      {
        wedge = NULL;
        after_text = FALSE;
      }
  return known;
}

void
ddc_xml_report_wedge (DdcSignature *signature, const xmlNode *wedge)
{
  g_autofree char *path = ddc_xml_path (wedge->parent);
  g_autofree char *text = g_strdup_printf (
    _ ("An insertion splits the text of %s, so a program may read only a part of it."), path);
  if (is_signature (wedge))
    ddc_signature_add_fault (signature, DDC_STATUS_SIG_CONSTRAINTS_FAILURE, "%s", text);
  else
    g_ptr_array_add (signature->warnings, g_steal_pointer (&text));
}
