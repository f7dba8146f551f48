#include "xades/nodes.h"

#include "base/error.h"
#include "base/i18n.h"

#include <libxml/c14n.h>
#include <string.h>

#define STEP_LIMIT 100000000
#define XPATH_TIME_LIMIT (10 * (gint64)G_USEC_PER_SEC)
#define BYTES_PER_STEP 8
#define PREFIX_LIMIT 64

enum
{
  OUT = 1,
  IN,
};

static const struct
{
  const char *uri;
  xmlC14NMode mode;
  gboolean comments;
} methods[] = {
  { DDC_URI_C14N, XML_C14N_1_0, FALSE },
  { DDC_URI_C14N "#WithComments", XML_C14N_1_0, TRUE },
  { DDC_URI_EXCLUSIVE_C14N, XML_C14N_EXCLUSIVE_1_0, FALSE },
  { DDC_URI_EXCLUSIVE_C14N "WithComments", XML_C14N_EXCLUSIVE_1_0, TRUE },
  { "http://www.w3.org/2006/12/xml-c14n11", XML_C14N_1_1, FALSE },
  { "http://www.w3.org/2006/12/xml-c14n11#WithComments", XML_C14N_1_1, TRUE },
};

DdcBudget
ddc_budget (void)
{
  return (DdcBudget){ STEP_LIMIT, XPATH_TIME_LIMIT };
}

gboolean
ddc_budget_spend (DdcBudget *budget, guint64 steps, GError **error)
{
  budget->steps -= (gint64)MIN (steps, STEP_LIMIT + 1);
  return budget->steps >= 0
         || ddc_fail (error, DDC_ERROR_INPUT, "%s",
                      _ ("The signatures in the XML ask for too much processing, so it is refused. "
                         "A large document is best signed with a detached signature."));
}

gboolean
ddc_fail_algorithm (GError **error, const char *uri)
{
  g_autofree char *shown = ddc_text_printable (uri != NULL ? uri : "");
  return ddc_fail (error, DDC_ERROR_UNSUPPORTED,
                   _ ("The XML algorithm \"%s\" is not supported, so what was signed cannot be "
                      "checked."),
                   shown);
}

DdcNodeSet *
ddc_node_set_new (const DdcXml *xml, xmlNode *top, gboolean comments)
{
  DdcNodeSet *set = g_rc_box_new0 (DdcNodeSet);
  *set = (DdcNodeSet){ xml, top, comments, g_hash_table_new (NULL, NULL) };
  g_hash_table_insert (set->changes, top, GINT_TO_POINTER (IN));
  return set;
}

DdcNodeSet *
ddc_node_set_ref (DdcNodeSet *set)
{
  return g_rc_box_acquire (set);
}

static void
clear_set (gpointer data)
{
  DdcNodeSet *set = data;
  g_hash_table_unref (set->changes);
  g_clear_pointer (&set->namespaces, g_hash_table_unref);
}

void
ddc_node_set_unref (DdcNodeSet *set)
{
  if (set != NULL)
    g_rc_box_release_full (set, clear_set);
}

gboolean
ddc_node_set_has (const DdcNodeSet *set, const xmlNode *node)
{
  for (; node != NULL; node = node->parent)
    {
      int state = GPOINTER_TO_INT (g_hash_table_lookup (set->changes, node));
      if (state != 0)
        return state == IN;
    }
  return FALSE;
}

static char *
namespace_key (const xmlNode *element, const xmlNs *ns)
{
  return g_strdup_printf ("%p %s", (const void *)element,
                          ns->prefix != NULL ? (const char *)ns->prefix : "");
}

static gboolean
has_namespace (const DdcNodeSet *set, const xmlNode *element, const xmlNs *ns)
{
  g_autofree char *key = set->namespaces != NULL ? namespace_key (element, ns) : NULL;
  gboolean differs = key != NULL && g_hash_table_contains (set->namespaces, key);
  return ddc_node_set_has (set, element) != differs;
}

/* Looking a node up costs a walk to the top. */
static guint64
cost_of (const xmlNode *node)
{
  guint64 depth = 0;
  for (; node != NULL; node = node->parent)
    depth++;
  return 1 + depth / 4;
}

typedef struct
{
  const DdcNodeSet *before;
  DdcNodeSet after;
  DdcNodeTest test;
  gpointer data;
  gboolean test_namespaces;
  DdcBudget *budget;
} Filtering;

static void
filter_namespaces (Filtering *filtering, xmlNode *element, gboolean element_kept)
{
  xmlNs **list = xmlGetNsList (element->doc, element);
  for (xmlNs **ns = list; ns != NULL && *ns != NULL; ns++)
    {
      gboolean kept = has_namespace (filtering->before, element, *ns)
                      && filtering->test (element, *ns, filtering->data);
      ddc_budget_spend (filtering->budget, kept == element_kept ? 1 : 32, NULL);
      if (kept == element_kept)
        continue;
      if (filtering->after.namespaces == NULL)
        filtering->after.namespaces = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
      g_hash_table_add (filtering->after.namespaces, namespace_key (element, *ns));
    }
  xmlFree (list);
}

static void
filter_node (Filtering *filtering, xmlNode *node, gboolean parent_kept)
{
  if (node->type == XML_DTD_NODE || !ddc_budget_spend (filtering->budget, cost_of (node), NULL))
    return;
  gboolean kept =
    ddc_node_set_has (filtering->before, node) && filtering->test (node, NULL, filtering->data);
  if (kept != parent_kept)
    g_hash_table_insert (filtering->after.changes, node, GINT_TO_POINTER (kept ? IN : OUT));

  if (node->type == XML_ELEMENT_NODE)
    {
      if (filtering->test_namespaces || filtering->before->namespaces != NULL)
        filter_namespaces (filtering, node, kept);
      for (xmlAttr *attribute = node->properties; attribute != NULL; attribute = attribute->next)
        filter_node (filtering, (xmlNode *)attribute, kept);
    }
  if (node->type == XML_ELEMENT_NODE || node->type == XML_DOCUMENT_NODE)
    for (xmlNode *child = node->children; child != NULL; child = child->next)
      filter_node (filtering, child, kept);
}

void
ddc_node_set_filter (DdcNodeSet *set, DdcNodeTest test, gpointer data, gboolean test_namespaces,
                     DdcBudget *budget)
{
  Filtering filtering = {
    set,
    { set->xml, set->top, set->comments, g_hash_table_new (NULL, NULL) },
    test,
    data,
    test_namespaces,
    budget,
  };
  filter_node (&filtering, set->top, FALSE);
  clear_set (set);
  *set = filtering.after;
}

GString *
ddc_node_set_text (const DdcNodeSet *set, DdcBudget *budget)
{
  GString *text = g_string_new (NULL);
  for (const xmlNode *node = set->top;
       node != NULL && ddc_budget_spend (budget, cost_of (node), NULL);
       node = ddc_xml_next (node, set->top))
    if (node->type == XML_TEXT_NODE && node->content != NULL && ddc_node_set_has (set, node))
      g_string_append (text, (const char *)node->content);
  ddc_budget_spend (budget, text->len / BYTES_PER_STEP, NULL);
  return text;
}

typedef struct
{
  const DdcNodeSet *set;
  DdcBudget *budget;
  GString *out;
} Writing;

static int
is_visible (void *data, xmlNode *node, xmlNode *parent)
{
  const Writing *writing = data;
  if (node == NULL || node->type != XML_NAMESPACE_DECL)
    return ddc_budget_spend (writing->budget, cost_of (node), NULL)
           && ddc_node_set_has (writing->set, node);
  return ddc_budget_spend (writing->budget,
                           cost_of (parent) + writing->set->xml->most_namespaces / 32, NULL)
         && has_namespace (writing->set, parent, (const xmlNs *)node);
}

static int
write_out (void *data, const char *bytes, int size)
{
  const Writing *writing = data;
  if (!ddc_budget_spend (writing->budget, (guint64)size / BYTES_PER_STEP, NULL))
    return -1;
  g_string_append_len (writing->out, bytes, size);
  return size;
}

/* libxml2 walks the whole document to write any part of it. For that time the way down to NODE is
 * made the only one, so that a signature's many small parts cost no more than their size. */
static int
execute_pruned (xmlNode *node, Writing *writing, xmlC14NMode mode, GStrv prefixes,
                gboolean comments)
{
  if (node->parent == NULL)
    {
      xmlOutputBuffer *buffer = xmlOutputBufferCreateIO (write_out, NULL, writing, NULL);
      int result = xmlC14NExecute (writing->set->xml->doc, is_visible, writing, (int)mode,
                                   (xmlChar **)prefixes, comments, buffer);
      return xmlOutputBufferClose (buffer) < 0 ? -1 : result;
    }

  xmlNode *first = node->parent->children;
  xmlNode *next = g_steal_pointer (&node->next);
  node->parent->children = node;
  int result = execute_pruned (node->parent, writing, mode, prefixes, comments);
  node->parent->children = first;
  node->next = next;
  return result;
}

static int
method_index (const char *uri)
{
  for (gsize i = 0; i < G_N_ELEMENTS (methods); i++)
    if (g_strcmp0 (uri, methods[i].uri) == 0)
      return (int)i;
  return -1;
}

gboolean
ddc_is_canonicalization (const char *uri)
{
  return method_index (uri) >= 0;
}

static GStrv
split_prefixes (const char *list)
{
  g_auto (GStrv) words = g_strsplit_set (list, " \t\r\n", -1);
  g_autoptr (GStrvBuilder) prefixes = g_strv_builder_new ();
  for (char **word = words; *word != NULL; word++)
    if (**word != '\0')
      g_strv_builder_add (prefixes, *word);
  return g_strv_builder_end (prefixes);
}

GBytes *
ddc_node_set_canonicalize_as (const DdcNodeSet *set, const char *uri, const char *prefixes,
                              DdcBudget *budget, GError **error)
{
  int index = method_index (uri);
  g_auto (GStrv) list = NULL;
  if (index >= 0 && methods[index].mode == XML_C14N_EXCLUSIVE_1_0 && prefixes != NULL)
    list = split_prefixes (prefixes);
  if (index < 0 || (list != NULL && g_strv_length (list) > PREFIX_LIMIT))
    {
      ddc_fail_algorithm (error, uri);
      return NULL;
    }
  if (!ddc_budget_spend (budget, 256, error))
    return NULL;

  g_auto (DdcXmlQuiet) quiet = ddc_xml_quiet ();
  g_autoptr (GString) out = g_string_new (NULL);
  Writing writing = { set, budget, out };
  int result = execute_pruned (set->top, &writing, methods[index].mode, list,
                               set->comments && methods[index].comments);
  if (!ddc_budget_spend (budget, 0, error))
    return NULL;
  if (result < 0)
    {
      ddc_fail (error, DDC_ERROR_UNSUPPORTED, "%s",
                _ ("The XML has no canonical form, because the name of a namespace in it is not an "
                   "absolute URI."));
      return NULL;
    }
  return g_string_free_to_bytes (g_steal_pointer (&out));
}

GBytes *
ddc_node_set_canonicalize (const DdcNodeSet *set, const xmlNode *method, DdcBudget *budget,
                           GError **error)
{
  const xmlNode *inclusive = ddc_xml_child (method, DDC_IN_ANY, "InclusiveNamespaces");
  return ddc_node_set_canonicalize_as (
    set, method != NULL ? ddc_xml_attribute (method, "Algorithm") : DDC_URI_C14N,
    ddc_xml_attribute (inclusive, "PrefixList"), budget, error);
}
