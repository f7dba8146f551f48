/* The page of one signature. */
#pragma once

#include "layout/qr.h"
#include "layout/style.h"

/* Starts a new page, and goes on to further ones only if the fields and codes need them. Gives
 * the first page's index. The sheet's codes must have been ordered from PRESS. */
guint ddc_signature_sheet_add (DdcFlow *flow, const DdcSignatureSheet *sheet,
                               const DdcQrPress *press);
