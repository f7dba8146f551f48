#include "xades/coverage.h"

#include "base/i18n.h"
#include "xades/vocabulary.h"
#include "xades/wedge.h"

#define LIST_LIMIT 20
#define NS_XSI "http://www.w3.org/2001/XMLSchema-instance"

/* An unsigned element beside a signed one of its name. Another signature may account for it. */
typedef struct
{
  DdcSignature *signature;
  const xmlNode *original, *twin;
} Twin;

typedef struct
{
  DdcSignature *signature;
  const xmlNode *element;
  gboolean signs_objects;
  gboolean signs_host; /* some of the document around it, rather than files and signatures alone */
} Holder;

struct DdcXmlCoverage
{
  guint mark;        /* of the signature in hand; a node's _private holds the last that signs it */
  GHashTable *kinds; /* a signed element of each name */
  GArray *twins;
  GArray *holders;
};

/* What one reference, or all of a signature's, select. */
typedef struct
{
  GPtrArray *tops;  /* signed nodes whose parents are not */
  GPtrArray *holes; /* the reverse, signatures aside */
  gboolean has_element, has_value, drops_value;
  const xmlNode *wedge; /* an unsigned node in the middle of signed text */
} Selection;

static void
selection_clear (Selection *selection)
{
  g_ptr_array_unref (selection->tops);
  g_ptr_array_unref (selection->holes);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Selection, selection_clear)

static guint
kind_hash (gconstpointer element)
{
  return g_str_hash (ddc_xml_name (element));
}

static gboolean
kind_equal (gconstpointer a, gconstpointer b)
{
  return g_str_equal (ddc_xml_name (a), ddc_xml_name (b))
         && g_str_equal (ddc_xml_namespace (a), ddc_xml_namespace (b));
}

/* Many programs look an element up by its name alone. */
static gboolean
name_equal (gconstpointer a, gconstpointer b)
{
  return g_str_equal (ddc_xml_name (a), ddc_xml_name (b));
}

DdcXmlCoverage *
ddc_xml_coverage_new (void)
{
  DdcXmlCoverage *coverage = g_new0 (DdcXmlCoverage, 1);
  coverage->kinds = g_hash_table_new (kind_hash, name_equal);
  coverage->twins = g_array_new (FALSE, FALSE, sizeof (Twin));
  coverage->holders = g_array_new (FALSE, FALSE, sizeof (Holder));
  return coverage;
}

void
ddc_xml_coverage_free (DdcXmlCoverage *coverage)
{
  g_hash_table_unref (coverage->kinds);
  g_array_unref (coverage->twins);
  g_array_unref (coverage->holders);
  g_free (coverage);
}

static gboolean
is_signature (const xmlNode *node)
{
  return ddc_xml_is (node, DDC_IN_DSIG, "Signature");
}

static gboolean
is_foreign (const xmlNode *node)
{
  return node->type == XML_ELEMENT_NODE && !ddc_xml_is (node, DDC_IN_DSIG, NULL)
         && !ddc_xml_is (node, DDC_IN_XADES, NULL);
}

/* Comments are no content: the usual canonical forms leave them out. */
static gboolean
is_content (const xmlNode *node)
{
  return node->type == XML_ELEMENT_NODE || node->type == XML_ATTRIBUTE_NODE
         || node->type == XML_PI_NODE || (node->type == XML_TEXT_NODE && !xmlIsBlankNode (node));
}

static gboolean
is_selected (const DdcXmlReference *reference, const xmlNode *node)
{
  if (!ddc_node_set_has (reference->selected, node))
    return FALSE;
  return !reference->text_only || node->type == XML_TEXT_NODE
         || (node->type == XML_ELEMENT_NODE && ddc_xml_child (node, DDC_IN_ANY, NULL) == NULL);
}

typedef struct
{
  DdcXmlCoverage *coverage;
  DdcScope *scope;
  const DdcXmlReference *reference;
  Selection *selection;
  const xmlNode *counter; /* the countersignature in hand, or NULL */
} Marking;

/* Anyone can add a countersignature, and a bad one need not spoil the verdict. So it accounts for
 * nothing but its own parts. */
static gboolean
accounts_for (const Marking *marking, const xmlNode *node)
{
  return marking->counter == NULL
         || (ddc_xml_within (node, marking->counter) && !ddc_xml_is_stranger (node));
}

static void
mark_node (const Marking *marking, xmlNode *node, gboolean parent_selected)
{
  Selection *selection = marking->selection;
  if (!is_content (node) || !ddc_budget_spend (&marking->scope->budget, 2, NULL))
    return;
  gboolean selected = is_selected (marking->reference, node);
  gboolean is_element = node->type == XML_ELEMENT_NODE;
  if (!selected && is_signature (node) && !ddc_xml_reference_is_counter (marking->reference))
    return;

  if (selected && accounts_for (marking, node))
    node->_private = GUINT_TO_POINTER (marking->coverage->mark);
  if (selected && is_foreign (node) && marking->counter == NULL)
    g_hash_table_add (marking->coverage->kinds, node);
  if (selected != parent_selected)
    g_ptr_array_add (selected ? selection->tops : selection->holes, node);
  selection->has_element |= selected && is_element;
  selection->has_value |= selected && !is_element;
  selection->drops_value |= !selected && !is_element;
  if (!is_element)
    return;

  if (selected && !marking->reference->text_only)
    selection->wedge = ddc_xml_find_wedge (marking->reference->selected, node, selection->wedge);
  for (xmlAttr *attribute = marking->reference->text_only ? NULL : node->properties;
       attribute != NULL; attribute = attribute->next)
    mark_node (marking, (xmlNode *)attribute, selected);
  for (xmlNode *child = node->children; child != NULL; child = child->next)
    mark_node (marking, child, selected);
}

static void
mark_reference (const Marking *marking)
{
  xmlNode *top = marking->reference->selected->top;
  if (top->type != XML_DOCUMENT_NODE)
    {
      mark_node (marking, top, FALSE);
      return;
    }
  for (xmlNode *child = top->children; child != NULL; child = child->next)
    mark_node (marking, child, child->type == XML_PI_NODE);
}

static void
add_phrase (GPtrArray *phrases, char *phrase)
{
  if (phrases->len < LIST_LIMIT)
    g_ptr_array_add (phrases, phrase);
  else
    g_free (phrase);
}

static char *
join_phrases (const GPtrArray *phrases, guint total, const char *separator)
{
  GString *text = g_string_new (NULL);
  for (guint i = 0; i < phrases->len; i++)
    g_string_append_printf (text, "%s%s", i > 0 ? separator : "", (const char *)phrases->pdata[i]);
  if (total > phrases->len)
    {
      g_string_append (text, separator);
      g_string_append_printf (text, _ ("and %u more"), total - phrases->len);
    }
  return g_string_free (text, FALSE);
}

static char *
list_paths (const GPtrArray *nodes)
{
  g_autoptr (GPtrArray) paths = g_ptr_array_new_with_free_func (g_free);
  for (guint i = 0; i < MIN (nodes->len, LIST_LIMIT); i++)
    add_phrase (paths, ddc_xml_path (nodes->pdata[i]));
  return join_phrases (paths, nodes->len, ", ");
}

static gboolean
is_root_alone (const Selection *selection)
{
  const xmlNode *top = selection->tops->len == 1 ? selection->tops->pdata[0] : NULL;
  return top != NULL && top->parent->type == XML_DOCUMENT_NODE;
}

static char *
describe_object (const DdcXmlSignature *parts, const DdcXmlReference *reference)
{
  g_autofree char *title = ddc_xml_text (
    ddc_xml_child (ddc_xml_signature_format_of (parts, reference), DDC_IN_XADES, "Description"));
  g_autofree char *shown = title != NULL && *title != '\0' ? ddc_text_printable (title)
                                                           : ddc_xml_reference_label (reference);
  return g_strdup_printf (_ ("the object \"%s\" inside the signature"), shown);
}

static char *
describe (const DdcXmlSignature *parts, const DdcXmlReference *reference,
          const Selection *selection)
{
  const xmlNode *target = ddc_xml_reference_target (reference);
  gboolean whole = selection->holes->len == 0;
  gboolean outside = ddc_xml_reference_leads_out (reference->element);
  g_autofree char *label = ddc_xml_reference_label (reference);
  if (outside && (target == NULL || (whole && is_root_alone (selection))))
    return *label != '\0' ? g_strdup_printf (_ ("the file \"%s\""), label)
                          : g_strdup (_ ("a separate document"));
  if (target == NULL)
    return g_strdup (label);
  if (!outside && whole && is_root_alone (selection) && !reference->text_only)
    return g_strdup (_ ("the whole document"));
  if (!outside && whole && ddc_xml_is (target, DDC_IN_DSIG, "Object"))
    return describe_object (parts, reference);
  const xmlNode *top = selection->tops->len == 1 ? selection->tops->pdata[0] : NULL;
  if (whole && top != NULL && ddc_xml_is (top, DDC_IN_DSIG, "SignatureValue"))
    {
      g_autofree char *path = ddc_xml_path (top->parent);
      return g_strdup_printf (_ ("the signature %s"), path);
    }

  g_autofree char *tops = list_paths (selection->tops);
  g_autofree char *holes = list_paths (selection->holes);
  g_autofree char *part = whole && reference->text_only
                            ? g_strdup_printf (_ ("only the text of %s"), tops)
                          : whole ? g_strdup_printf (_ ("only %s"), tops)
                                  : g_strdup_printf (_ ("%s without %s"), tops, holes);
  return outside ? g_strdup_printf ("%s: %s", label, part) : g_steal_pointer (&part);
}

static void
fail_twin (DdcSignature *signature, const xmlNode *original, const xmlNode *twin)
{
  g_autofree char *signed_path = ddc_xml_path (original);
  g_autofree char *twin_path = ddc_xml_path (twin);
  ddc_signature_add_fault (signature, DDC_STATUS_SIG_CONSTRAINTS_FAILURE,
                           _ ("The signature covers %s, but the document also has %s, which is "
                              "not signed and could be taken for it."),
                           signed_path, twin_path);
}

static gboolean
stand_alike (const xmlNode *a, const xmlNode *b)
{
  while (a != NULL && b != NULL && kind_equal (a, b))
    {
      a = a->parent;
      b = b->parent;
    }
  return a == NULL && b == NULL;
}

/* An element that only keeps several signatures in one file. */
static gboolean
is_bare_wrapper (const xmlNode *node)
{
  return node->type == XML_ELEMENT_NODE && node->properties == NULL
         && node->parent->type == XML_DOCUMENT_NODE
         && ddc_xml_count (node, DDC_IN_ANY, NULL)
              == ddc_xml_count (node, DDC_IN_DSIG, "Signature");
}

/* The most telling of the unsigned nodes outside the signatures, or NULL. */
static const xmlNode *
search_unsigned (DdcXmlCoverage *coverage, DdcScope *scope, DdcSignature *signature,
                 const xmlNode *document, GHashTable *tops)
{
  const xmlNode *example = NULL;
  for (const xmlNode *node = document; node != NULL && ddc_budget_spend (&scope->budget, 1, NULL);
       node = is_signature (node) ? ddc_xml_skip (node, document) : ddc_xml_next (node, document))
    {
      if (GPOINTER_TO_UINT (node->_private) == coverage->mark || !is_content (node)
          || is_signature (node) || is_bare_wrapper (node))
        continue;
      if (example == NULL || (example->type != XML_TEXT_NODE && node->type == XML_TEXT_NODE))
        example = node;

      Twin twin = { signature, is_foreign (node) ? g_hash_table_lookup (tops, node) : NULL, node };
      if (twin.original == NULL)
        continue;
      if (!stand_alike (twin.original, node))
        {
          fail_twin (signature, twin.original, node);
          break;
        }
      ddc_budget_spend (&scope->budget, 8, NULL);
      g_array_append_val (coverage->twins, twin);
    }
  return example != NULL && example->type == XML_TEXT_NODE ? example->parent : example;
}

static void
warn_unsigned (DdcSignature *signature, const xmlNode *example)
{
  g_autofree char *path = ddc_xml_path (example);
  g_ptr_array_add (signature->warnings,
                   g_strdup_printf (_ ("The signature does not cover the whole document: %s, for "
                                       "one, is not signed and could have been changed."),
                                    path));
}

/* Whoever reads an object or a wrapper looks for what is in it. */
static void
note_tops (GHashTable *tops, const Selection *selection)
{
  for (guint i = 0; i < selection->tops->len; i++)
    {
      xmlNode *top = selection->tops->pdata[i];
      if (top->type == XML_TEXT_NODE || top->type == XML_ATTRIBUTE_NODE)
        top = top->parent;
      if (is_foreign (top))
        g_hash_table_add (tops, top);
      DDC_XML_EACH (child, ddc_xml_is (top, DDC_IN_DSIG, "Object") ? top : NULL, DDC_IN_ANY, NULL)
        g_hash_table_add (tops, child);
    }
}

static gboolean
reaches_host (const Selection *selection, const xmlDoc *host)
{
  for (guint i = 0; i < selection->tops->len; i++)
    {
      const xmlNode *node = selection->tops->pdata[i];
      while (node != NULL && (node->type != XML_ELEMENT_NODE || is_foreign (node)))
        if ((node = node->parent) == (const xmlNode *)host)
          return TRUE;
    }
  return FALSE;
}

static void
fail_empty (DdcSignature *signature)
{
  ddc_signature_add_fault (signature, DDC_STATUS_SIG_CONSTRAINTS_FAILURE, "%s",
                           _ ("The signature selects none of the document's content, so it "
                              "vouches for nothing."));
}

/* A filter for signatures also drops their namesakes if it goes by the local name, or if its prefix
 * is bound anew, which the exclusive form of SignedInfo does not notice. */
static void
check_holes (DdcSignature *signature, const Selection *selection)
{
  for (guint i = 0; i < selection->holes->len; i++)
    {
      const xmlNode *hole = selection->holes->pdata[i];
      if (!ddc_xml_is (hole, DDC_IN_ANY, "Signature") || is_signature (hole))
        continue;
      g_autofree char *path = ddc_xml_path (hole);
      ddc_signature_add_fault (
        signature, DDC_STATUS_SIG_CONSTRAINTS_FAILURE,
        _ ("%s is left unsigned as if it were a signature, but it is not one."), path);
      return;
    }
}

void
ddc_xml_coverage_add (DdcXmlCoverage *coverage, const DdcXmlSignature *parts,
                      DdcSignature *signature, gboolean is_counter)
{
  g_autoptr (GPtrArray) phrases = g_ptr_array_new_with_free_func (g_free);
  g_autoptr (GPtrArray) documents = g_ptr_array_new ();
  g_autoptr (GHashTable) tops = g_hash_table_new (kind_hash, name_equal);
  Holder holder = { signature, parts->element, .signs_host = is_counter };
  const xmlNode *example = NULL;
  guint count = 0;
  coverage->mark++;
  g_ptr_array_add (documents, parts->element->doc);

  for (guint i = 0; i < parts->all->len; i++)
    {
      const DdcXmlReference *reference = parts->all->pdata[i];
      const xmlNode *target = ddc_xml_reference_target (reference);
      g_auto (Selection) selection = { g_ptr_array_new (), g_ptr_array_new () };
      if (target != NULL)
        mark_reference (&(Marking){ coverage, parts->scope, reference, &selection,
                                    is_counter ? parts->element : NULL });
      if (!ddc_xml_reference_is_data (reference))
        continue;

      count++;
      check_holes (signature, &selection);
      if (selection.wedge != NULL)
        ddc_xml_report_wedge (signature, selection.wedge);
      if (target != NULL && !selection.has_value
          && (selection.drops_value || !selection.has_element))
        {
          fail_empty (signature);
          add_phrase (phrases, g_strdup (_ ("nothing")));
          continue;
        }
      if (phrases->len < LIST_LIMIT)
        add_phrase (phrases, describe (parts, reference, &selection));
      if (target != NULL && !g_ptr_array_find (documents, target->doc, NULL))
        g_ptr_array_add (documents, target->doc);
      if (example == NULL && selection.holes->len > 0)
        example = selection.holes->pdata[0];
      holder.signs_objects |= ddc_xml_is (target, DDC_IN_DSIG, "Object");
      holder.signs_host |= reaches_host (&selection, parts->element->doc);
      note_tops (tops, &selection);
    }

  if (count == 0)
    fail_empty (signature);
  signature->covers = count > 0 ? join_phrases (phrases, count, "; ") : g_strdup (_ ("nothing"));
  g_array_append_val (coverage->holders, holder);
  for (guint i = 0; i < documents->len && !is_counter; i++)
    {
      const xmlNode *found =
        search_unsigned (coverage, parts->scope, signature, documents->pdata[i], tops);
      example = example != NULL ? example : found;
    }
  if (example != NULL)
    warn_unsigned (signature, example);
}

static gboolean
holds_unsigned_data (const Holder *holder, const xmlNode *object)
{
  gboolean of_counter = is_signature (object->parent) && object->parent != holder->element;
  if ((object->_private != NULL && !of_counter) || ddc_xml_object_is_auxiliary (object))
    return FALSE;
  for (const xmlNode *child = object->children; child != NULL; child = child->next)
    if (is_content (child) && (child->_private == NULL || of_counter))
      return TRUE;
  return FALSE;
}

/* A signature leaves itself out of what it signs, which makes it a place to hide things in. */
static void
check_stowaways (const DdcXmlCoverage *coverage, const Holder *holder)
{
  gboolean warned = FALSE;
  const xmlNode *node = ddc_xml_next (holder->element, holder->element);
  while (node != NULL)
    {
      gboolean unsigned_object =
        ddc_xml_is (node, DDC_IN_DSIG, "Object") && holds_unsigned_data (holder, node);
      gboolean stranger = node->_private == NULL && ddc_xml_is_stranger (node);
      const xmlNode *original = stranger ? g_hash_table_lookup (coverage->kinds, node) : NULL;
      if (original != NULL)
        {
          fail_twin (holder->signature, original, node);
          return;
        }
      if (unsigned_object && holder->signs_objects)
        {
          g_autofree char *path = ddc_xml_path (node);
          ddc_signature_add_fault (holder->signature, DDC_STATUS_SIG_CONSTRAINTS_FAILURE,
                                   _ ("Beside the signed object there is %s, which is not signed "
                                      "and could be taken for it."),
                                   path);
          return;
        }
      if ((unsigned_object || stranger) && !warned)
        warn_unsigned (holder->signature, node);
      warned |= unsigned_object || stranger;

      gboolean own_info =
        node->parent == holder->element && ddc_xml_is (node, DDC_IN_DSIG, "SignedInfo");
      gboolean has_own_check =
        is_signature (node) && !ddc_xml_is (node->parent, DDC_IN_XADES, "CounterSignature");
      node = has_own_check || own_info ? ddc_xml_skip (node, holder->element)
                                       : ddc_xml_next (node, holder->element);
    }
}

static gboolean
is_bookkeeping (const xmlAttr *attribute)
{
  return g_ascii_strcasecmp ((const char *)attribute->name, "id") == 0
         || (attribute->ns != NULL && g_strcmp0 ((const char *)attribute->ns->href, NS_XSI) == 0);
}

/* A text or an attribute outside the signatures that none of them signs; or NULL. */
static const xmlNode *
find_unsigned_value (const xmlNode *document)
{
  for (const xmlNode *node = document; node != NULL;
       node = is_signature (node) ? ddc_xml_skip (node, document) : ddc_xml_next (node, document))
    {
      if (node->type == XML_TEXT_NODE && node->_private == NULL && is_content (node))
        return node->parent;
      for (const xmlAttr *attribute = is_foreign (node) ? node->properties : NULL;
           attribute != NULL; attribute = attribute->next)
        if (attribute->_private == NULL && !is_bookkeeping (attribute))
          return (const xmlNode *)attribute;
    }
  return NULL;
}

/* A signature over files, or over objects of its own, stays intact in any document that it is
 * pasted into. */
static void
check_host (const DdcXmlCoverage *coverage)
{
  g_autofree char *path = NULL;
  for (guint i = 0; i < coverage->holders->len; i++)
    {
      const Holder *holder = &g_array_index (coverage->holders, Holder, i);
      if (holder->signs_host)
        continue;
      if (path == NULL)
        {
          const xmlNode *value = find_unsigned_value ((const xmlNode *)holder->element->doc);
          if (value == NULL)
            return;
          path = ddc_xml_path (value);
        }
      ddc_signature_add_fault (holder->signature, DDC_STATUS_SIG_CONSTRAINTS_FAILURE,
                               _ ("The signature covers nothing of the document that it stands "
                                  "in: %s is not signed and could be taken for signed data."),
                               path);
    }
}

void
ddc_xml_coverage_finish (DdcXmlCoverage *coverage)
{
  const DdcSignature *failed = NULL;
  for (guint i = 0; i < coverage->twins->len; i++)
    {
      const Twin *twin = &g_array_index (coverage->twins, Twin, i);
      if (twin->twin->_private != NULL || twin->signature == failed)
        continue;
      fail_twin (twin->signature, twin->original, twin->twin);
      failed = twin->signature;
    }
  for (guint i = 0; i < coverage->holders->len; i++)
    check_stowaways (coverage, &g_array_index (coverage->holders, Holder, i));
  check_host (coverage);
}
