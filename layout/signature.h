/* The page of one signature. */
#pragma once

#include "layout/style.h"

/* The room left for a QR code, without its quiet zone. */
typedef struct
{
  guint page; /* of the flow */
  DdcBox box;
  const char *payload; /* the very pointer that the sheet holds */
} DdcCodePlace;

/* Starts a new page, and goes on to further ones only if the fields and codes need them. Gives
 * the first page's index, and adds a DdcCodePlace to PLACES for each code. */
guint ddc_signature_sheet_add (DdcFlow *flow, const DdcSignatureSheet *sheet, GArray *places);
