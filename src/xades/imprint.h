/* What the time stamps of a signature are taken over (STB 34.101.80, 10.4.4, 10.5.8, 10.6, 10.7.5,
 * 10.7.6 and 10.8.2). Stamps are made and checked by the same rules. */
#pragma once

#include "xades/parts.h"

/* The readings of what ELEMENT, a stamp of KIND, covers, as DdcContent; the standard's comes
 * first. COVERED, unless NULL, receives the elements that are part of each. DDC_ERROR_FILE means
 * that signed data are not at hand. */
GPtrArray *ddc_xades_stamp_messages (const DdcXmlSignature *signature, const xmlNode *element,
                                     DdcStampKind kind, GPtrArray *covered, GError **error);
