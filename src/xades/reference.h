/* A ds:Reference, followed and transformed as XMLDSig, 4.4.3.2, prescribes. */
#pragma once

#include "xades/scope.h"

#define DDC_URI_ENVELOPED DDC_NS_DSIG "enveloped-signature"
#define DDC_URI_BASE64 DDC_NS_DSIG "base64"
#define DDC_TYPE_PROPERTIES "http://uri.etsi.org/01903#SignedProperties"
#define DDC_TYPE_COUNTERSIGNED "http://uri.etsi.org/01903#CountersignedSignature"

/* It must not outlive its scope. The fields are for reading. */
typedef struct
{
  xmlNode *element;
  const char *uri, *type; /* or NULL */
  DdcReference *stated;   /* without content; NULL if the element is malformed */
  char *file_name;        /* where the URI names a file */
  DdcContent *file;       /* the file that it leads to, if any */

  DdcNodeSet *selected; /* the nodes that go into the digest; NULL for a file taken as a whole */
  gboolean text_only;   /* of those, only the text does */
  DdcNodeSet *result;   /* if the transforms end in a node-set */
  DdcContent *octets;   /* what is hashed; NULL if that cannot be had, and then: */
  DdcStatus status;
  char *reason;
} DdcXmlReference;

/* LONE tells that no other reference of the signature stands for a document, so that the
 * user's document is meant whatever its name. */
DdcXmlReference *ddc_xml_reference_new (DdcScope *scope, xmlNode *element, gboolean lone);
void ddc_xml_reference_free (DdcXmlReference *reference);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcXmlReference, ddc_xml_reference_free)

gboolean ddc_xml_reference_leads_out (const xmlNode *element);
/* The element or document that it points at, or NULL. */
xmlNode *ddc_xml_reference_target (const DdcXmlReference *reference);
/* Whether it stands for signed properties, by its Type or by its target. */
gboolean ddc_xml_reference_is_properties (const DdcXmlReference *reference);
/* Likewise for the value of another signature. */
gboolean ddc_xml_reference_is_counter (const DdcXmlReference *reference);
/* Whether its octets are at hand and have DIGEST's value. */
gboolean ddc_xml_reference_has_digest (const DdcXmlReference *reference,
                                       const DdcReference *digest);
/* For people: the file's name or the URI. Newly allocated and printable. */
char *ddc_xml_reference_label (const DdcXmlReference *reference);

/* The ds:DigestMethod and ds:DigestValue in PARENT; NULL if they are malformed. */
DdcReference *ddc_xml_digest (const xmlNode *parent);
/* INPUT after the ds:Transforms in PARENT, borrowed from the scope; NULL if they fail. */
DdcContent *ddc_xml_transform (DdcScope *scope, xmlNode *parent, DdcContent *input);
