/* The parts of one ds:Signature, found but not judged (STB 34.101.80, 10.2 and 10.3). */
#pragma once

#include "xades/reference.h"

#define DDC_XADES_SIGNATURE_LIMIT 500

/* It must not outlive its scope. The fields are for reading; elements may be NULL. */
typedef struct
{
  DdcScope *scope;
  xmlNode *element, *signed_info, *value, *key_info;
  const char *malformed; /* the name of an element that breaks its schema, or NULL */

  GPtrArray *references; /* of DdcXmlReference: those of SignedInfo */
  GPtrArray *entries;    /* likewise, those of the manifests that they sign */
  GPtrArray *all;        /* both, borrowed */

  GPtrArray *containers; /* every QualifyingProperties element, direct ones first */
  gboolean indirect;
  const char *lost_container; /* the URI of one that cannot be found */
  xmlNode *signed_properties;
  GPtrArray *unsigned_properties; /* the children of each UnsignedSignatureProperties */
} DdcXmlSignature;

/* The ds:Signature elements that are not countersignatures, in document order. */
GPtrArray *ddc_xml_signature_elements (const DdcXml *xml, GError **error);

DdcXmlSignature *ddc_xml_signature_new (DdcScope *scope, xmlNode *element);
/* The one at INDEX of those elements; DDC_ERROR_USAGE if there are not so many. */
DdcXmlSignature *ddc_xml_signature_at (DdcScope *scope, guint index, GError **error);
void ddc_xml_signature_free (DdcXmlSignature *signature);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcXmlSignature, ddc_xml_signature_free)

/* Whether one reference of SignedInfo signs every part of ELEMENT. */
gboolean ddc_xml_signature_signs (const DdcXmlSignature *signature, const xmlNode *element);
/* Whether REFERENCE stands for the user's data, rather than for a part of the signature. */
gboolean ddc_xml_reference_is_data (const DdcXmlReference *reference);
DdcXadesPackaging ddc_xml_reference_packaging (const DdcXmlReference *reference);
/* Whether OBJECT holds nothing but properties, manifests and signatures. */
gboolean ddc_xml_object_is_auxiliary (const xmlNode *object);
/* The reference or manifest entry that URI points at, or NULL. */
const DdcXmlReference *ddc_xml_signature_reference (const DdcXmlSignature *signature,
                                                    const xmlNode *base, const char *uri);
/* The DataObjectFormat that describes REFERENCE, or NULL. */
xmlNode *ddc_xml_signature_format_of (const DdcXmlSignature *signature,
                                      const DdcXmlReference *reference);
/* The canonical SignedInfo, borrowed from the scope. */
DdcContent *ddc_xml_signature_message (const DdcXmlSignature *signature, GError **error);
/* What REFERENCE signs as the user knows it: a file, or the decoded or canonical content of an
 * element. Borrowed from the scope; NULL if it is not at hand. */
DdcContent *ddc_xml_reference_payload (DdcScope *scope, const DdcXmlReference *reference);
