/* Comments and signatures that stand in signed text. Neither need go into the digest, yet a program
 * that takes an element's first child or first piece of text stops at them. */
#pragma once

#include "xades/parts.h"

/* The worst of KNOWN, which may be NULL, and the wedges among the children of ELEMENT. */
const xmlNode *ddc_xml_find_wedge (const DdcNodeSet *selected, const xmlNode *element,
                                   const xmlNode *known);
/* A comment gives a warning, and a signature a fault. */
void ddc_xml_report_wedge (DdcSignature *signature, const xmlNode *wedge);
