#include "xades/xml.h"

#include "base/bytes.h"
#include "base/error.h"
#include "base/i18n.h"
#include "xades/xades.h"

#include <libxml/SAX2.h>
#include <libxml/parserInternals.h>
#include <libxml/valid.h>
#include <string.h>

#define NODE_LIMIT 4000000
#define ATTRIBUTE_LIMIT 512
#define DECLARATION_LIMIT 4096
/* Canonicalizing an element costs the square of the number of namespaces in scope. */
#define NAMESPACE_COST_LIMIT ((guint64)1 << 30)

typedef struct
{
  gsize start, end;
} Span;

typedef struct
{
  DdcXml *xml;
  GError *error;
  guint depth, declarations;
  guint64 namespace_cost;
  struct
  {
    gsize tag_end;
    guint namespaces;
  } open[DDC_XML_NESTING_LIMIT + 1];
} Parsing;

static void
ignore_message (G_GNUC_UNUSED void *data, G_GNUC_UNUSED const char *format, ...)
{
}

DdcXmlQuiet
ddc_xml_quiet (void)
{
  static gsize ready;
  if (g_once_init_enter (&ready))
    {
      xmlInitParser ();
      g_once_init_leave (&ready, 1);
    }
  DdcXmlQuiet saved = { xmlGenericError, xmlGenericErrorContext, xmlStructuredError,
                        xmlStructuredErrorContext };
  xmlSetGenericErrorFunc (NULL, ignore_message);
  xmlSetStructuredErrorFunc (NULL, NULL);
  return saved;
}

void
ddc_xml_quiet_end (const DdcXmlQuiet *quiet)
{
  xmlResetLastError ();
  xmlSetGenericErrorFunc (quiet->generic_data, quiet->generic);
  xmlSetStructuredErrorFunc (quiet->structured_data, quiet->structured);
}

static const char *
too_complex (void)
{
  return _ ("The XML has too many elements, attributes or namespaces to be processed.");
}

/* libxml2 compares each attribute of a tag with every other before any callback can stop it, and
 * needs some 150 bytes for a node. So both are estimated from the text. */
static gboolean
is_too_complex (const char *text, gsize size)
{
  gsize nodes = 0;
  guint attributes = 0;
  gboolean in_tag = FALSE;
  char quote = 0;
  for (gsize i = 0; i + 1 < size && attributes <= ATTRIBUTE_LIMIT; i++)
    if (text[i] == '<')
      {
        in_tag = strchr ("!?/", text[i + 1]) == NULL;
        nodes++;
        attributes = 0;
        quote = 0;
      }
    else if (!in_tag)
      continue;
    else if (quote != 0)
      quote = (char)(text[i] == quote ? 0 : quote);
    else if (text[i] == '"' || text[i] == '\'')
      {
        quote = text[i];
        attributes++;
        nodes++;
      }
    else if (text[i] == '>')
      in_tag = FALSE;
  return attributes > ATTRIBUTE_LIMIT || nodes > NODE_LIMIT;
}

static void
refuse (xmlParserCtxt *parser, const char *message)
{
  Parsing *parsing = parser->_private;
  if (parsing->error == NULL)
    ddc_fail (&parsing->error, DDC_ERROR_INPUT, "%s", message);
  xmlStopParser (parser);
}

static void
refuse_declarations (xmlParserCtxt *parser)
{
  refuse (parser, _ ("The XML declares entities or default values in a DOCTYPE. They could change "
                     "what a signature means, so such a file is refused."));
}

static void
on_entity (void *parser, G_GNUC_UNUSED const xmlChar *name, G_GNUC_UNUSED int type,
           G_GNUC_UNUSED const xmlChar *public_id, G_GNUC_UNUSED const xmlChar *system_id,
           G_GNUC_UNUSED xmlChar *content)
{
  refuse_declarations (parser);
}

static void
on_attribute_declaration (void *data, G_GNUC_UNUSED const xmlChar *element,
                          G_GNUC_UNUSED const xmlChar *name, G_GNUC_UNUSED int type,
                          G_GNUC_UNUSED int presence, const xmlChar *default_value,
                          xmlEnumeration *choices)
{
  xmlParserCtxt *parser = data;
  Parsing *parsing = parser->_private;
  xmlFreeEnumeration (choices);
  if (default_value != NULL || ++parsing->declarations > DECLARATION_LIMIT)
    refuse_declarations (parser);
}

/* The parser is stopped at once: left to recover, it goes on without the callbacks' limits. */
static void
on_error (void *data, xmlError *problem)
{
  xmlParserCtxt *parser = data;
  Parsing *parsing = parser->_private;
  if (parsing->error != NULL || problem->domain == XML_FROM_VALID || problem->domain == XML_FROM_DTD
      || problem->code == XML_WAR_NS_URI
      || (problem->level < XML_ERR_ERROR && problem->code != XML_WAR_UNDECLARED_ENTITY))
    return;

  g_autofree char *line = g_strdup (problem->message != NULL ? problem->message : "");
  g_autofree char *shown = ddc_text_printable (g_strstrip (line));
  ddc_fail (&parsing->error, DDC_ERROR_INPUT, _ ("The XML is malformed at line %d: %s."),
            problem->line, shown);
  parser->instate = XML_PARSER_EOF;
  parser->disableSAX = 1;
}

static gsize
position (const xmlParserCtxt *parser)
{
  return parser->input->consumed + (gsize)(parser->input->cur - parser->input->base);
}

static void
on_start (void *data, const xmlChar *name, const xmlChar *prefix, const xmlChar *uri,
          int namespace_count, const xmlChar **namespaces, int attribute_count, int default_count,
          const xmlChar **attributes)
{
  xmlParserCtxt *parser = data;
  Parsing *parsing = parser->_private;
  if (parsing->depth == DDC_XML_NESTING_LIMIT)
    {
      g_autofree char *message = g_strdup_printf (
        _ ("The XML is nested more than %d levels deep, which is refused."), DDC_XML_NESTING_LIMIT);
      refuse (parser, message);
      return;
    }

  guint in_scope = parsing->open[parsing->depth].namespaces + (guint)namespace_count;
  parsing->depth++;
  parsing->open[parsing->depth].tag_end = position (parser);
  parsing->open[parsing->depth].namespaces = in_scope;
  parsing->xml->most_namespaces = MAX (parsing->xml->most_namespaces, in_scope);
  parsing->namespace_cost += (guint64)in_scope * (in_scope + parsing->depth);
  if (parsing->namespace_cost > NAMESPACE_COST_LIMIT)
    refuse (parser, too_complex ());
  else
    xmlSAX2StartElementNs (parser, name, prefix, uri, namespace_count, namespaces, attribute_count,
                           default_count, attributes);
}

/* No "<" can stand inside a tag, so this finds the start of the one that ends at END. */
static gsize
tag_start (const DdcXml *xml, gsize end)
{
  const char *text = (const char *)ddc_bytes_data (xml->text.text);
  return (gsize)((const char *)memrchr (text, '<', end) - text);
}

static void
on_end (void *data, const xmlChar *name, const xmlChar *prefix, const xmlChar *uri)
{
  xmlParserCtxt *parser = data;
  Parsing *parsing = parser->_private;
  xmlNode *element = parser->node;
  if (parsing->depth == 1 || ddc_xml_is (element, DDC_IN_DSIG, NULL)
      || ddc_xml_is (element, DDC_IN_XADES, NULL))
    {
      Span span = { parsing->open[parsing->depth].tag_end, position (parser) };
      span.start = tag_start (parsing->xml, span.start);
      g_hash_table_insert (parsing->xml->spans, element, g_memdup2 (&span, sizeof span));
    }
  parsing->depth--;
  xmlSAX2EndElementNs (parser, name, prefix, uri);
}

static void
index_id (DdcXml *xml, GHashTable *strict, xmlNode *element, xmlAttr *attribute)
{
  const char *id = ddc_xml_value (attribute);
  xmlNode *holder = ddc_xml_by_id (xml, id);
  gboolean taken = g_hash_table_contains (xml->ids, id);
  if (*id == '\0' || holder == element)
    return;
  g_hash_table_insert (xml->ids, g_strdup (id), taken ? NULL : element);

  /* Ordinary data often repeat an "id"; that matters only where a signature refers to it. */
  if (g_str_equal ((const char *)attribute->name, "Id")
      && !g_hash_table_add (strict, g_strdup (id)))
    xml->double_id = id;
}

static void
index_ids (DdcXml *xml)
{
  g_autoptr (GHashTable) strict = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  xmlNode *top = (xmlNode *)xml->doc;
  for (xmlNode *node = top; node != NULL; node = ddc_xml_next (node, top))
    if (node->type == XML_ELEMENT_NODE)
      for (xmlAttr *attribute = node->properties; attribute != NULL; attribute = attribute->next)
        if (g_ascii_strcasecmp ((const char *)attribute->name, "id") == 0)
          index_id (xml, strict, node, attribute);
}

/* Entities are refused as they are declared, so NOENT affects the five predefined ones alone. HUGE
 * allows long base64 texts; the limits that it lifts are replaced by ours. */
static gboolean
build_tree (DdcXml *xml, GError **error)
{
  gsize size = 0;
  const char *text = g_bytes_get_data (xml->text.text, &size);
  if (is_too_complex (text, size))
    return ddc_fail (error, DDC_ERROR_INPUT, "%s", too_complex ());

  g_auto (DdcXmlQuiet) quiet = ddc_xml_quiet ();
  Parsing parsing = { .xml = xml };
  xmlParserCtxt *parser = xmlCreateMemoryParserCtxt (text, (int)size);
  if (parser == NULL)
    return ddc_fail (error, DDC_ERROR_INPUT, "%s", too_complex ());
  xmlCtxtUseOptions (parser, XML_PARSE_NONET | XML_PARSE_NOENT | XML_PARSE_NOCDATA | XML_PARSE_HUGE
                               | XML_PARSE_IGNORE_ENC);
  parser->_private = &parsing;
  parser->sax->serror = on_error;
  parser->sax->startElementNs = on_start;
  parser->sax->endElementNs = on_end;
  parser->sax->entityDecl = on_entity;
  parser->sax->attributeDecl = on_attribute_declaration;
  parser->sax->elementDecl = NULL;
  parser->sax->notationDecl = NULL;
  parser->sax->unparsedEntityDecl = NULL;
  parser->sax->externalSubset = NULL;
  parser->sax->resolveEntity = NULL;
  parser->sax->ignorableWhitespace = parser->sax->characters;
  xmlParseDocument (parser);

  xml->doc = g_steal_pointer (&parser->myDoc);
  if (parsing.error == NULL && (!parser->wellFormed || xmlDocGetRootElement (xml->doc) == NULL))
    ddc_fail (&parsing.error, DDC_ERROR_INPUT, "%s", _ ("The file is not XML."));
  xmlFreeParserCtxt (parser);
  if (parsing.error == NULL)
    return TRUE;
  g_propagate_error (error, parsing.error);
  return FALSE;
}

DdcXml *
ddc_xml_parse (GBytes *file, GError **error)
{
  if (g_bytes_get_size (file) > DDC_XADES_SIZE_LIMIT)
    {
      ddc_fail (error, DDC_ERROR_INPUT, "%s",
                _ ("The XML is larger than 128 MiB, which is refused."));
      return NULL;
    }

  g_autoptr (DdcXml) xml = g_new0 (DdcXml, 1);
  xml->spans = g_hash_table_new_full (NULL, NULL, NULL, g_free);
  xml->ids = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  if (!ddc_xml_text_decode (&xml->text, file, error) || !build_tree (xml, error))
    return NULL;
  index_ids (xml);
  return g_steal_pointer (&xml);
}

void
ddc_xml_free (DdcXml *xml)
{
  if (xml == NULL)
    return;
  xmlFreeDoc (xml->doc);
  ddc_xml_text_clear (&xml->text);
  g_hash_table_unref (xml->spans);
  g_hash_table_unref (xml->ids);
  g_free (xml);
}

xmlNode *
ddc_xml_by_id (const DdcXml *xml, const char *id)
{
  return g_hash_table_lookup (xml->ids, id);
}

gboolean
ddc_xml_id_is_ambiguous (const DdcXml *xml, const char *id)
{
  return g_hash_table_contains (xml->ids, id) && ddc_xml_by_id (xml, id) == NULL;
}

static void
append_ascii (GString *out, const char *markup)
{
  for (const char *at = markup; *at != '\0'; at = g_utf8_next_char (at))
    if ((guchar)*at < 0x80)
      g_string_append_c (out, *at);
    else
      g_string_append_printf (out, "&#x%X;", g_utf8_get_char (at));
}

GBytes *
ddc_xml_insert (const DdcXml *xml, const xmlNode *element, DdcXmlPlace place, const char *markup,
                GError **error)
{
  const Span *span = g_hash_table_lookup (xml->spans, element);
  g_return_val_if_fail (span != NULL, NULL);
  g_autoptr (GString) inserted = g_string_new (NULL);
  append_ascii (inserted, markup);
  if (place != DDC_XML_AT_END)
    return ddc_xml_text_splice (&xml->text, place == DDC_XML_BEFORE ? span->start : span->end, 0,
                                inserted->str, error);

  gsize last_tag = tag_start (xml, span->end);
  if (last_tag != span->start)
    return ddc_xml_text_splice (&xml->text, last_tag, 0, inserted->str, error);

  /* "<a/>" has to be opened. */
  g_string_prepend_c (inserted, '>');
  g_string_append (inserted, "</");
  if (element->ns != NULL && element->ns->prefix != NULL)
    g_string_append_printf (inserted, "%s:", (const char *)element->ns->prefix);
  g_string_append_printf (inserted, "%s>", ddc_xml_name (element));
  return ddc_xml_text_splice (&xml->text, span->end - 2, 2, inserted->str, error);
}

GBytes *
ddc_xml_wrap (const DdcXml *xml, const char *name, GError **error)
{
  const Span *span = g_hash_table_lookup (xml->spans, xmlDocGetRootElement (xml->doc));
  const char *text = (const char *)ddc_bytes_data (xml->text.text);
  gsize size = span->end - span->start;
  g_autofree char *wrapped =
    g_strdup_printf ("<%s>%.*s</%s>", name, (int)size, text + span->start, name);
  return ddc_xml_text_splice (&xml->text, span->start, size, wrapped, error);
}
