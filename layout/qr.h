/* QR symbols of the version and error correction level that the card specification recommends. */
#pragma once

#include "layout/canvas.h"

/* Version 25 at level M (ISO/IEC 18004, tables 1 and 7). */
#define DDC_QR_MODULES 117
#define DDC_QR_CAPACITY 997
#define DDC_QR_QUIET_MODULES 4

/* An array of cairo_surface_t: for each of the COUNT PAYLOADS, which have at most DDC_QR_CAPACITY
 * bytes, a one-bit stencil of its symbol without the quiet zone. */
GPtrArray *ddc_qr_stencils (const char *const *payloads, guint count);
