/* QR symbols of the version and error correction level that the card specification recommends. */
#pragma once

#include "layout/canvas.h"

/* Version 25 at level M (ISO/IEC 18004, tables 1 and 7). */
#define DDC_QR_MODULES 117
#define DDC_QR_CAPACITY 997
#define DDC_QR_QUIET_MODULES 4

/* A one-bit stencil of the symbol for PAYLOAD, of at most DDC_QR_CAPACITY bytes, without the quiet
 * zone. */
cairo_surface_t *ddc_qr_stencil (const char *payload);
