/* The node-sets of XMLDSig, 4.4.3.2, and their canonical forms (STB 34.101.80, 10.9). */
#pragma once

#include "xades/xml.h"

#define DDC_URI_C14N "http://www.w3.org/TR/2001/REC-xml-c14n-20010315"
#define DDC_URI_EXCLUSIVE_C14N "http://www.w3.org/2001/10/xml-exc-c14n#"

/* The work that one file may still cause, so that a small one cannot ask for hours of it. */
typedef struct
{
  gint64 steps; /* a step is about one node visited */
  gint64 xpath_time;
} DdcBudget;

DdcBudget ddc_budget (void);
/* Once spent, it fails every call that takes it, with DDC_ERROR_INPUT. */
gboolean ddc_budget_spend (DdcBudget *budget, guint64 steps, GError **error);

/* Counted. The fields are for reading. */
typedef struct
{
  const DdcXml *xml;
  xmlNode *top; /* an element or the document: no node of the set lies outside it */
  gboolean comments;
  GHashTable *changes;    /* the nodes that are in while their parents are out, or the reverse */
  GHashTable *namespaces; /* likewise; NULL if each follows its element */
} DdcNodeSet;

/* TOP with all that is inside. */
DdcNodeSet *ddc_node_set_new (const DdcXml *xml, xmlNode *top, gboolean comments);
DdcNodeSet *ddc_node_set_ref (DdcNodeSet *set);
void ddc_node_set_unref (DdcNodeSet *set);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcNodeSet, ddc_node_set_unref)

/* NODE may be an attribute. */
gboolean ddc_node_set_has (const DdcNodeSet *set, const xmlNode *node);

/* Whether to keep NODE or, unless NS is NULL, that namespace of it. */
typedef gboolean (*DdcNodeTest) (xmlNode *node, const xmlNs *ns, gpointer data);
/* Keeps the nodes that pass TEST, which is asked about namespaces only if TEST_NAMESPACES. */
void ddc_node_set_filter (DdcNodeSet *set, DdcNodeTest test, gpointer data,
                          gboolean test_namespaces, DdcBudget *budget);

gboolean ddc_is_canonicalization (const char *uri);
/* METHOD is an element whose Algorithm names the canonicalization, or NULL for C14N 1.0. */
GBytes *ddc_node_set_canonicalize (const DdcNodeSet *set, const xmlNode *method, DdcBudget *budget,
                                   GError **error);
/* The same by the algorithm's URI, with an InclusiveNamespaces list or NULL. */
GBytes *ddc_node_set_canonicalize_as (const DdcNodeSet *set, const char *uri, const char *prefixes,
                                      DdcBudget *budget, GError **error);
/* Its text nodes, joined. */
GString *ddc_node_set_text (const DdcNodeSet *set, DdcBudget *budget);

gboolean ddc_fail_algorithm (GError **error, const char *uri);
