/* QR symbols of the version and error correction level that the card specification recommends. */
#pragma once

#include "layout/canvas.h"

/* Version 25 at level M (ISO/IEC 18004, tables 1 and 7). */
#define DDC_QR_MODULES 117
#define DDC_QR_CAPACITY 997
#define DDC_QR_QUIET_MODULES 4

/* Encodes symbols on a second processor while the caller sets the text around them. */
typedef struct DdcQrPress DdcQrPress;

DdcQrPress *ddc_qr_press_new (void);
/* Orders the symbol for PAYLOAD, of at most DDC_QR_CAPACITY bytes, which must outlive the press. */
void ddc_qr_press_order (DdcQrPress *press, const char *payload);
/* Begins the work. Nothing can be ordered afterwards. */
void ddc_qr_press_start (DdcQrPress *press);
/* The one-bit stencil, without the quiet zone, that was ordered for this very PAYLOAD. It is
 * borrowed, and must not be drawn until the press has been freed. */
cairo_surface_t *ddc_qr_press_stencil (const DdcQrPress *press, const char *payload);
/* Completes every stencil first. */
void ddc_qr_press_free (DdcQrPress *press);
