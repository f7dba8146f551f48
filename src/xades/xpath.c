#include "xades/xpath.h"

#include "base/error.h"
#include "base/i18n.h"

#include <libxml/xpath.h>
#include <libxml/xpathInternals.h>
#include <string.h>
#include <time.h>

#define EXPRESSION_LIMIT 4096
#define RUNS_PER_CLOCK_READING 32

G_DEFINE_AUTOPTR_CLEANUP_FUNC (xmlXPathObject, xmlXPathFreeObject)

typedef struct
{
  const DdcXml *xml;
  xmlNode *holder; /* the XPath element */
  DdcBudget *budget;
  xmlXPathContext *context;
  xmlXPathCompExpr *compiled;
  gboolean failed;
  guint runs;
  gint64 clock;
} Expression;

static gint64
thread_clock (void)
{
  struct timespec now = { 0 };
  clock_gettime (CLOCK_THREAD_CPUTIME_ID, &now);
  return now.tv_sec * G_USEC_PER_SEC + now.tv_nsec / 1000;
}

/* One operation may read the whole document, so counting them is not enough. */
static void
charge_time (Expression *expression)
{
  gint64 now = thread_clock ();
  expression->budget->xpath_time -= now - expression->clock;
  expression->clock = now;
  if (expression->budget->xpath_time < 0)
    ddc_budget_spend (expression->budget, G_MAXUINT64, NULL);
}

static void
call_here (xmlXPathParserContext *call, int arguments)
{
  const Expression *expression = call->context->funcLookupData;
  if (arguments != 0 || expression->holder->doc != expression->xml->doc)
    xmlXPathErr (call, XPATH_INVALID_OPERAND);
  else
    valuePush (call, xmlXPathNewNodeSet (expression->holder));
}

/* As references do, id() goes by the name of the attribute, and finds no Id that occurs twice. */
static void
call_id (xmlXPathParserContext *call, int arguments)
{
  const Expression *expression = call->context->funcLookupData;
  xmlChar *id = arguments == 1 ? xmlXPathPopString (call) : NULL;
  if (id == NULL || ddc_xml_id_is_ambiguous (expression->xml, (const char *)id))
    xmlXPathErr (call, XPATH_INVALID_OPERAND);
  else
    valuePush (call, xmlXPathNewNodeSet (ddc_xml_by_id (expression->xml, (const char *)id)));
  xmlFree (id);
}

static xmlXPathFunction
find_function (G_GNUC_UNUSED void *data, const xmlChar *name, const xmlChar *ns)
{
  if (ns == NULL && g_str_equal ((const char *)name, "here"))
    return call_here;
  return ns == NULL && g_str_equal ((const char *)name, "id") ? call_id : NULL;
}

static void
expression_init (Expression *expression, const DdcXml *xml, xmlNode *holder, DdcBudget *budget)
{
  *expression = (Expression){ xml, holder, budget, xmlXPathNewContext (xml->doc) };
  expression->clock = thread_clock ();
  xmlXPathRegisterFuncLookup (expression->context, find_function, expression);
  xmlNs **list = holder != NULL ? xmlGetNsList (holder->doc, holder) : NULL;
  for (xmlNs **ns = list; ns != NULL && *ns != NULL; ns++)
    if ((*ns)->prefix != NULL)
      xmlXPathRegisterNs (expression->context, (*ns)->prefix, (*ns)->href);
  xmlFree (list);

  g_autofree char *text = ddc_xml_text (holder);
  if (text != NULL && strlen (text) <= EXPRESSION_LIMIT)
    expression->compiled = xmlXPathCtxtCompile (expression->context, (const xmlChar *)text);
  expression->failed = expression->compiled == NULL;
}

static gboolean
expression_finish (Expression *expression, GError **error)
{
  charge_time (expression);
  xmlXPathFreeCompExpr (expression->compiled);
  xmlXPathFreeContext (expression->context);
  if (!ddc_budget_spend (expression->budget, 0, error))
    return FALSE;
  return !expression->failed
         || ddc_fail (error, DDC_ERROR_UNSUPPORTED, "%s",
                      _ ("An XPath expression in the signature cannot be evaluated, so what was "
                         "signed cannot be checked."));
}

static xmlXPathObject *
evaluate (Expression *expression, xmlNode *node)
{
  if (expression->failed || expression->budget->steps < 0)
    return NULL;
  xmlXPathContext *context = expression->context;
  context->node = node;
  context->contextSize = context->proximityPosition = 1;
  context->opCount = 0;
  context->opLimit = (unsigned long)expression->budget->steps + 1;
  xmlXPathObject *result = xmlXPathCompiledEval (expression->compiled, context);

  expression->failed = result == NULL;
  ddc_budget_spend (expression->budget, context->opCount / (result != NULL ? 4 : 1), NULL);
  if (++expression->runs % RUNS_PER_CLOCK_READING == 0)
    charge_time (expression);
  return result;
}

static gboolean
holds_for (xmlNode *node, const xmlNs *ns, gpointer data)
{
  /* In libxml2's XPath, a namespace node is a copy whose "next" is its element. */
  union
  {
    xmlNs ns;
    xmlNode node;
  } copy = { .node = { 0 } };
  if (ns != NULL)
    {
      copy.ns = *ns;
      copy.ns.next = (xmlNs *)node;
    }
  g_autoptr (xmlXPathObject) result = evaluate (data, ns != NULL ? &copy.node : node);
  return result != NULL && xmlXPathCastToBoolean (result);
}

gboolean
ddc_xpath_filter (DdcNodeSet *set, const xmlNode *transform, DdcBudget *budget, GError **error)
{
  g_auto (DdcXmlQuiet) quiet = ddc_xml_quiet ();
  Expression expression;
  expression_init (&expression, set->xml, ddc_xml_child (transform, DDC_IN_DSIG, "XPath"), budget);
  ddc_node_set_filter (set, holds_for, &expression, TRUE, budget);
  return expression_finish (&expression, error);
}

typedef enum
{
  INTERSECT,
  SUBTRACT,
  UNION,
  OPERATION_COUNT,
} Operation;

static const char *const operation_names[] = { "intersect", "subtract", "union" };

#define STEP_LIMIT 16

typedef struct
{
  Operation operations[STEP_LIMIT];
  guint count;
  GHashTable *selected; /* the top of a subtree -> a bit for each step that selects it */
} Steps;

static gboolean
passes_steps (xmlNode *node, G_GNUC_UNUSED const xmlNs *ns, gpointer data)
{
  const Steps *steps = data;
  guint bits = 0;
  for (; node != NULL; node = node->parent)
    bits |= GPOINTER_TO_UINT (g_hash_table_lookup (steps->selected, node));

  gboolean kept = TRUE;
  for (guint i = 0; i < steps->count; i++)
    {
      gboolean selected = (bits >> i & 1) != 0;
      if (steps->operations[i] == UNION)
        kept = kept || selected;
      else
        kept = kept && selected == (steps->operations[i] == INTERSECT);
    }
  return kept;
}

static gboolean
add_step (Steps *steps, Expression *expression)
{
  Operation operation = INTERSECT;
  while (operation < OPERATION_COUNT
         && g_strcmp0 (ddc_xml_attribute (expression->holder, "Filter"), operation_names[operation])
              != 0)
    operation++;
  g_autoptr (xmlXPathObject) result = evaluate (expression, (xmlNode *)expression->xml->doc);
  if (result == NULL || result->type != XPATH_NODESET || operation == OPERATION_COUNT
      || steps->count == STEP_LIMIT)
    return FALSE;

  for (int i = 0; result->nodesetval != NULL && i < result->nodesetval->nodeNr; i++)
    {
      xmlNode *node = result->nodesetval->nodeTab[i];
      if (node->type == XML_NAMESPACE_DECL)
        return FALSE;
      guint bits = GPOINTER_TO_UINT (g_hash_table_lookup (steps->selected, node));
      g_hash_table_insert (steps->selected, node, GUINT_TO_POINTER (bits | 1U << steps->count));
    }
  steps->operations[steps->count++] = operation;
  return TRUE;
}

gboolean
ddc_xpath_filter2 (DdcNodeSet *set, const xmlNode *transform, DdcBudget *budget, GError **error)
{
  g_auto (DdcXmlQuiet) quiet = ddc_xml_quiet ();
  g_autoptr (GHashTable) selected = g_hash_table_new (NULL, NULL);
  Steps steps = { .selected = selected };
  xmlNode *holder = ddc_xml_child (transform, DDC_IN_ANY, "XPath");
  do
    {
      Expression expression;
      expression_init (&expression, set->xml, holder, budget);
      expression.failed = !add_step (&steps, &expression);
      if (!expression_finish (&expression, error))
        return FALSE;
      holder = ddc_xml_sibling (holder, DDC_IN_ANY, "XPath");
    }
  while (holder != NULL);

  ddc_node_set_filter (set, passes_steps, &steps, FALSE, budget);
  return ddc_budget_spend (budget, 0, error);
}
