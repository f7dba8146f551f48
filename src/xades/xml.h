/* An XML file parsed within limits, without entities, files or the network. It remembers where its
 * elements stand in the text, so that markup can be inserted and every other byte kept. */
#pragma once

#include "xades/encoding.h"
#include "xades/tree.h"

#include <libxml/xmlerror.h>

#define DDC_XML_NESTING_LIMIT 256

/* The fields are for reading. */
typedef struct
{
  xmlDoc *doc;
  DdcXmlText text;
  GHashTable *spans;     /* of the root, and of the elements of signatures */
  GHashTable *ids;       /* value -> element, or NULL where several elements have it */
  const char *double_id; /* a value that several attributes called Id have, or NULL */
  guint most_namespaces; /* in scope at once */
} DdcXml;

/* Errors are DDC_ERROR_INPUT. */
DdcXml *ddc_xml_parse (GBytes *file, GError **error);
void ddc_xml_free (DdcXml *xml);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcXml, ddc_xml_free)

/* The one element with ID in an attribute called Id, ID or id, in any namespace; else NULL. */
xmlNode *ddc_xml_by_id (const DdcXml *xml, const char *id);
gboolean ddc_xml_id_is_ambiguous (const DdcXml *xml, const char *id);

typedef enum
{
  DDC_XML_BEFORE,
  DDC_XML_AT_END, /* as its last child */
  DDC_XML_AFTER,
} DdcXmlPlace;

/* The file with MARKUP at PLACE of ELEMENT, which is the root or part of a signature. Names in
 * MARKUP must be ASCII; other characters are written as references. */
GBytes *ddc_xml_insert (const DdcXml *xml, const xmlNode *element, DdcXmlPlace place,
                        const char *markup, GError **error);

/* The file with a new root element NAME around the old one. */
GBytes *ddc_xml_wrap (const DdcXml *xml, const char *name, GError **error);

/* libxml2 prints errors unless its handlers, which each thread has, are replaced:
 * "g_auto (DdcXmlQuiet) quiet = ddc_xml_quiet ();" does so to the end of the scope. */
typedef struct
{
  xmlGenericErrorFunc generic;
  void *generic_data;
  xmlStructuredErrorFunc structured;
  void *structured_data;
} DdcXmlQuiet;

DdcXmlQuiet ddc_xml_quiet (void);
void ddc_xml_quiet_end (const DdcXmlQuiet *quiet);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (DdcXmlQuiet, ddc_xml_quiet_end)
