/* QR symbols of the version and error correction level that the card specification recommends. */
#pragma once

#include <glib.h>

/* Version 25 at level M (ISO/IEC 18004, tables 1 and 7). */
#define DDC_QR_MODULES 117
#define DDC_QR_CAPACITY 997
#define DDC_QR_QUIET_MODULES 4

/* The least that the specification recommends. */
#define DDC_QR_PIXELS_PER_MODULE 2
#define DDC_QR_PIXELS (DDC_QR_MODULES * DDC_QR_PIXELS_PER_MODULE)

/* The symbol for PAYLOAD, of at most DDC_QR_CAPACITY bytes, without the quiet zone: rows of
 * DDC_QR_PIXELS bits from the top, each padded to whole bytes, high bit first, set where dark. */
GByteArray *ddc_qr_image (const char *payload);
