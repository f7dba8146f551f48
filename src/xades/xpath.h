/* The two transforms that select nodes by XPath: XMLDSig, 6.6.3, and RFC 3653. */
#pragma once

#include "xades/nodes.h"

#define DDC_URI_XPATH "http://www.w3.org/TR/1999/REC-xpath-19991116"
#define DDC_URI_FILTER2 "http://www.w3.org/2002/06/xmldsig-filter2"

/* Each narrows SET as the ds:Transform element says. */
gboolean ddc_xpath_filter (DdcNodeSet *set, const xmlNode *transform, DdcBudget *budget,
                           GError **error);
gboolean ddc_xpath_filter2 (DdcNodeSet *set, const xmlNode *transform, DdcBudget *budget,
                            GError **error);
