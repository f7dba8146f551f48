/* Finding one's way in a parsed document. Every call takes NULL for a node, and finds nothing. */
#pragma once

#include "ddcard-types.h"

#include <libxml/tree.h>

#define DDC_NS_DSIG "http://www.w3.org/2000/09/xmldsig#"
#define DDC_NS_XADES "http://uri.etsi.org/01903/v1.3.2#"
#define DDC_NS_XADES_141 "http://uri.etsi.org/01903/v1.4.1#"

typedef enum
{
  DDC_IN_DSIG,
  DDC_IN_XADES, /* of any version */
  DDC_IN_ANY,
} DdcVocabulary;

const char *ddc_xml_name (const xmlNode *node);
/* "" for none. */
const char *ddc_xml_namespace (const xmlNode *node);
/* Whether NODE is such an element. Here and below, a NAME of NULL stands for any. */
gboolean ddc_xml_is (const xmlNode *node, DdcVocabulary vocabulary, const char *name);
xmlNode *ddc_xml_child (const xmlNode *parent, DdcVocabulary vocabulary, const char *name);
xmlNode *ddc_xml_sibling (const xmlNode *node, DdcVocabulary vocabulary, const char *name);
guint ddc_xml_count (const xmlNode *parent, DdcVocabulary vocabulary, const char *name);
/* The first such element at any depth below TOP. */
xmlNode *ddc_xml_find (const xmlNode *top, DdcVocabulary vocabulary, const char *name);

#define DDC_XML_EACH(child, parent, vocabulary, name)                                              \
  for (xmlNode * (child) = ddc_xml_child (parent, vocabulary, name); (child) != NULL;              \
       (child) = ddc_xml_sibling (child, vocabulary, name))

/* The next node below TOP in document order, attributes aside; and the same past NODE's children.
 */
xmlNode *ddc_xml_next (const xmlNode *node, const xmlNode *top);
xmlNode *ddc_xml_skip (const xmlNode *node, const xmlNode *top);
/* Whether NODE is TOP or lies inside it. */
gboolean ddc_xml_within (const xmlNode *node, const xmlNode *top);

/* The value of an attribute; of the one called NAME that has no namespace. Borrowed. */
const char *ddc_xml_value (const xmlAttr *attribute);
const char *ddc_xml_attribute (const xmlNode *element, const char *name);
/* All the text inside, without the blanks around it. */
char *ddc_xml_text (const xmlNode *node);
/* NULL unless it is base64, which blanks may interrupt. */
GBytes *ddc_xml_base64 (const xmlNode *node);
GBytes *ddc_xml_decode_base64 (const char *text, gsize size);
/* For people: "/soap:Envelope/soap:Body", with "[2]" where siblings share a name. */
char *ddc_xml_path (const xmlNode *node);
