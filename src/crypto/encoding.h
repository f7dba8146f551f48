/* Byte-level forms of keys and signature values. Private to src/crypto and its tests. */
#pragma once

#include "crypto/algorithm.h"

/* From and to DDC_LAYOUT_PLAIN; NULL if the bytes cannot be in that layout. HALF is the size of r
 * and of s, which DER does not keep. */
GBytes *ddc_layout_encode (GBytes *plain, DdcLayout layout);
GBytes *ddc_layout_decode (GBytes *encoded, DdcLayout layout, gsize half);

/* BYTES inside a DER OCTET STRING, and the reverse: NULL unless DER is exactly one such string. */
GBytes *ddc_octets_wrap (GBytes *bytes);
GBytes *ddc_octets_unwrap (GBytes *der);

/* Takes over SIZE bytes that OpenSSL allocated, and wipes them when freed. NULL if an i2d function
 * reported failure through SIZE. */
GBytes *ddc_bytes_take_openssl (guint8 *data, int size);

/* Dotted form; NULL for NULL. */
char *ddc_object_oid (const ASN1_OBJECT *object);
