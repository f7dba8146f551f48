/* The page of one signature. */
#pragma once

#include "layout/style.h"

/* Starts a new page, and goes on to further ones only if the fields and codes need them. Gives
 * the first page's index. */
guint ddc_signature_sheet_add (DdcFlow *flow, const DdcSignatureSheet *sheet);
