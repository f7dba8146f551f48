/* The elements that belong in a signature. */
#pragma once

#include "xades/tree.h"

/* Whether NODE is an element that no standard puts there, whatever namespace it borrows. */
gboolean ddc_xml_is_stranger (const xmlNode *node);
