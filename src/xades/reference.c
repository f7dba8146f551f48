#include "xades/reference.h"

#include "base/error.h"
#include "base/i18n.h"
#include "crypto/digest.h"
#include "xades/xpath.h"

#include <string.h>

#define TRANSFORM_LIMIT 8

/* The data between two transforms: a node-set or octets. */
typedef struct
{
  DdcScope *scope;
  DdcXmlReference *reference;
  DdcNodeSet *nodes;
  DdcContent *octets;
} Flow;

static gboolean
need_nodes (Flow *flow, GError **error)
{
  if (flow->nodes != NULL)
    return TRUE;
  const DdcXml *xml = ddc_scope_parse (flow->scope, flow->octets, error);
  if (xml == NULL)
    return FALSE;
  flow->nodes = ddc_node_set_new (xml, (xmlNode *)xml->doc, TRUE);
  if (flow->reference->selected == NULL)
    flow->reference->selected = ddc_node_set_ref (flow->nodes);
  return TRUE;
}

/* Once nodes have become octets, what a transform drops cannot be traced back to the document, and
 * nobody could be told what is signed. */
static gboolean
need_original_nodes (Flow *flow, GError **error)
{
  if (!need_nodes (flow, error))
    return FALSE;
  return flow->nodes == flow->reference->selected
         || ddc_fail (error, DDC_ERROR_UNSUPPORTED, "%s",
                      _ ("The signature selects from data that it has already transformed, so "
                         "there is no telling which part of the document is signed."));
}

static gboolean
become_octets (Flow *flow, GBytes *octets)
{
  g_clear_pointer (&flow->nodes, ddc_node_set_unref);
  flow->octets = ddc_scope_keep (flow->scope, octets);
  return flow->octets != NULL;
}

static gboolean
apply_canonicalization (Flow *flow, const xmlNode *transform, GError **error)
{
  return need_nodes (flow, error)
         && become_octets (
           flow, ddc_node_set_canonicalize (flow->nodes, transform, &flow->scope->budget, error));
}

static gboolean
lies_outside (xmlNode *node, G_GNUC_UNUSED const xmlNs *ns, gpointer signature)
{
  return !ddc_xml_within (node, signature);
}

static gboolean
apply_enveloped (Flow *flow, const xmlNode *transform, GError **error)
{
  if (!need_original_nodes (flow, error))
    return FALSE;
  xmlNode *signature = transform->parent;
  while (signature != NULL && !ddc_xml_is (signature, DDC_IN_DSIG, "Signature"))
    signature = signature->parent;
  ddc_node_set_filter (flow->nodes, lies_outside, signature, FALSE, &flow->scope->budget);
  return TRUE;
}

static gboolean
apply_xpath (Flow *flow, const xmlNode *transform, GError **error)
{
  return need_original_nodes (flow, error)
         && ddc_xpath_filter (flow->nodes, transform, &flow->scope->budget, error);
}

static gboolean
apply_filter2 (Flow *flow, const xmlNode *transform, GError **error)
{
  return need_original_nodes (flow, error)
         && ddc_xpath_filter2 (flow->nodes, transform, &flow->scope->budget, error);
}

static gboolean
apply_base64 (Flow *flow, G_GNUC_UNUSED const xmlNode *transform, GError **error)
{
  g_autoptr (GBytes) text = NULL;
  if (flow->nodes != NULL)
    {
      flow->reference->text_only = TRUE;
      text = g_string_free_to_bytes (ddc_node_set_text (flow->nodes, &flow->scope->budget));
    }
  else if (ddc_budget_spend (&flow->scope->budget, ddc_content_size (flow->octets) / 8, error))
    text = ddc_content_bytes (flow->octets, error);
  if (text == NULL || !ddc_budget_spend (&flow->scope->budget, 0, error))
    return FALSE;

  return become_octets (
           flow, ddc_xml_decode_base64 (g_bytes_get_data (text, NULL), g_bytes_get_size (text)))
         || ddc_fail (error, DDC_ERROR_FAILED, "%s",
                      _ ("The signed data are damaged: they are not valid base64."));
}

static const struct
{
  const char *uri;
  gboolean (*apply) (Flow *flow, const xmlNode *transform, GError **error);
} transforms[] = {
  { DDC_URI_ENVELOPED, apply_enveloped },
  { DDC_URI_BASE64, apply_base64 },
  { DDC_URI_XPATH, apply_xpath },
  { DDC_URI_FILTER2, apply_filter2 },
};

static gboolean
apply (Flow *flow, const xmlNode *transform, GError **error)
{
  const char *uri = ddc_xml_attribute (transform, "Algorithm");
  if (ddc_is_canonicalization (uri))
    return apply_canonicalization (flow, transform, error);
  for (gsize i = 0; i < G_N_ELEMENTS (transforms); i++)
    if (g_strcmp0 (uri, transforms[i].uri) == 0)
      return transforms[i].apply (flow, transform, error);
  return ddc_fail_algorithm (error, uri);
}

static gboolean
run_transforms (Flow *flow, GError **error)
{
  const xmlNode *list = ddc_xml_child (flow->reference->element, DDC_IN_DSIG, "Transforms");
  DDC_XML_EACH (transform, list, DDC_IN_DSIG, "Transform")
    if (!apply (flow, transform, error))
      return FALSE;
  if (flow->nodes == NULL)
    return TRUE;
  flow->reference->result = ddc_node_set_ref (flow->nodes);
  return apply_canonicalization (flow, NULL, error);
}

static gboolean
has_digest (DdcContent *content, const DdcReference *digest)
{
  if (content == NULL || digest == NULL || digest->digest == NULL)
    return FALSE;
  g_autoptr (GBytes) actual = ddc_digest_content (digest->digest, content, NULL);
  return actual != NULL && g_bytes_equal (actual, digest->value);
}

static DdcContent *
choose_file (DdcScope *scope, const DdcXmlReference *reference, gboolean lone)
{
  DdcContent *named = scope->sources.document;
  if (named != NULL && (lone || has_digest (named, reference->stated)))
    return named;
  return reference->file_name != NULL ? ddc_scope_file (scope, reference->file_name) : NULL;
}

static gboolean
fail_missing (const DdcXmlReference *reference, GError **error)
{
  g_autofree char *label = ddc_xml_reference_label (reference);
  if (reference->file != NULL || !ddc_xml_reference_leads_out (reference->element))
    return ddc_fail (error, DDC_ERROR_FILE, _ ("The signed element \"%s\" is not in the document."),
                     label);
  if (reference->uri == NULL)
    return ddc_fail (error, DDC_ERROR_FILE, "%s",
                     _ ("The signed document is needed to check this signature."));
  return ddc_fail (error, DDC_ERROR_FILE,
                   _ ("The signed file \"%s\" is needed to check this signature. Put it beside "
                      "the signature, or name it as the document."),
                   label);
}

/* Comments are kept by an XPointer written out in full, and dropped by "" and a bare name. */
static gboolean
dereference (Flow *flow, gboolean lone, GError **error)
{
  DdcXmlReference *reference = flow->reference;
  const char *fragment = reference->uri != NULL ? strchr (reference->uri, '#') : NULL;
  const DdcXml *xml = ddc_scope_xml_of (flow->scope, reference->element);
  if (ddc_xml_reference_leads_out (reference->element))
    {
      flow->octets = reference->file = choose_file (flow->scope, reference, lone);
      if (flow->octets == NULL)
        return fail_missing (reference, error);
      if (fragment == NULL)
        return TRUE;
      xml = ddc_scope_parse (flow->scope, flow->octets, error);
      if (xml == NULL)
        return FALSE;
    }

  xmlNode *top = (xmlNode *)xml->doc;
  if (fragment != NULL && !g_str_equal (fragment, "#xpointer(/)"))
    {
      g_autofree char *id = ddc_uri_id (fragment);
      if (id == NULL)
        return ddc_fail_algorithm (error, fragment);
      g_autofree char *shown = ddc_text_printable (id);
      if (ddc_xml_id_is_ambiguous (xml, id))
        return ddc_fail (error, DDC_ERROR_INPUT,
                         _ ("Several elements have the Id \"%s\", so there is no telling which "
                            "one is meant."),
                         shown);
      top = ddc_xml_by_id (xml, id);
      if (top == NULL)
        return fail_missing (reference, error);
    }
  flow->nodes =
    ddc_node_set_new (xml, top, fragment != NULL && g_str_has_prefix (fragment, "#xpointer("));
  reference->selected = ddc_node_set_ref (flow->nodes);
  return TRUE;
}

static DdcStatus
status_for (const GError *error)
{
  switch (error->code)
    {
    case DDC_ERROR_FILE:
      return DDC_STATUS_SIGNED_DATA_NOT_FOUND;
    case DDC_ERROR_UNSUPPORTED:
      return DDC_STATUS_SIG_CONSTRAINTS_FAILURE;
    case DDC_ERROR_FAILED:
      return DDC_STATUS_HASH_FAILURE;
    default:
      return DDC_STATUS_FORMAT_FAILURE;
    }
}

static gboolean
check_form (const DdcXmlReference *reference, GError **error)
{
  const xmlNode *list = ddc_xml_child (reference->element, DDC_IN_DSIG, "Transforms");
  guint count = ddc_xml_count (list, DDC_IN_ANY, NULL);
  if (reference->stated != NULL
      && ddc_xml_count (reference->element, DDC_IN_ANY, NULL) == (list != NULL ? 3 : 2)
      && count <= TRANSFORM_LIMIT && count == ddc_xml_count (list, DDC_IN_DSIG, "Transform"))
    return TRUE;
  return ddc_fail (error, DDC_ERROR_INPUT, _ ("The element %s of the signature is malformed."),
                   "Reference");
}

DdcXmlReference *
ddc_xml_reference_new (DdcScope *scope, xmlNode *element, gboolean lone)
{
  DdcXmlReference *reference = g_new0 (DdcXmlReference, 1);
  reference->element = element;
  reference->uri = ddc_xml_attribute (element, "URI");
  reference->type = ddc_xml_attribute (element, "Type");
  reference->stated = ddc_xml_digest (element);
  reference->file_name = ddc_uri_file (reference->uri);

  g_autoptr (GError) error = NULL;
  Flow flow = { scope, reference };
  if (ddc_budget_spend (&scope->budget, 1024, &error) && check_form (reference, &error)
      && dereference (&flow, lone, &error) && run_transforms (&flow, &error))
    reference->octets = flow.octets;
  else
    {
      reference->status = status_for (error);
      reference->reason = g_strdup (error->message);
    }
  ddc_node_set_unref (flow.nodes);
  return reference;
}

void
ddc_xml_reference_free (DdcXmlReference *reference)
{
  if (reference == NULL)
    return;
  ddc_reference_free (reference->stated);
  g_free (reference->file_name);
  ddc_node_set_unref (reference->selected);
  ddc_node_set_unref (reference->result);
  g_free (reference->reason);
  g_free (reference);
}

gboolean
ddc_xml_reference_leads_out (const xmlNode *element)
{
  const char *uri = ddc_xml_attribute (element, "URI");
  return uri == NULL || (*uri != '\0' && *uri != '#');
}

xmlNode *
ddc_xml_reference_target (const DdcXmlReference *reference)
{
  return reference->selected != NULL ? reference->selected->top : NULL;
}

gboolean
ddc_xml_reference_is_properties (const DdcXmlReference *reference)
{
  return g_strcmp0 (reference->type, DDC_TYPE_PROPERTIES) == 0
         || ddc_xml_is (ddc_xml_reference_target (reference), DDC_IN_XADES, "SignedProperties");
}

gboolean
ddc_xml_reference_is_counter (const DdcXmlReference *reference)
{
  return g_strcmp0 (reference->type, DDC_TYPE_COUNTERSIGNED) == 0
         || ddc_xml_is (ddc_xml_reference_target (reference), DDC_IN_DSIG, "SignatureValue");
}

gboolean
ddc_xml_reference_has_digest (const DdcXmlReference *reference, const DdcReference *digest)
{
  return has_digest (reference->octets, digest);
}

char *
ddc_xml_reference_label (const DdcXmlReference *reference)
{
  if (reference->file_name != NULL && strchr (reference->uri, '#') == NULL)
    return ddc_text_printable (reference->file_name);
  return ddc_text_printable (reference->uri != NULL ? reference->uri : "");
}

DdcReference *
ddc_xml_digest (const xmlNode *parent)
{
  /* XAdES 1.1.1 has these two in its own namespace. */
  const char *uri =
    ddc_xml_attribute (ddc_xml_child (parent, DDC_IN_ANY, "DigestMethod"), "Algorithm");
  g_autoptr (GBytes) value = ddc_xml_base64 (ddc_xml_child (parent, DDC_IN_ANY, "DigestValue"));
  return uri != NULL && value != NULL ? ddc_reference_new (uri, value) : NULL;
}

DdcContent *
ddc_xml_transform (DdcScope *scope, xmlNode *parent, DdcContent *input)
{
  g_autoptr (DdcXmlReference) reference = g_new0 (DdcXmlReference, 1);
  reference->element = parent;
  Flow flow = { scope, reference, NULL, input };
  gboolean done = run_transforms (&flow, NULL);
  ddc_node_set_unref (flow.nodes);
  return done ? flow.octets : NULL;
}
