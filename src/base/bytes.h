/* Small operations on GBytes, the type in which all bytes travel. */
#pragma once

#include <glib.h>

const guint8 *ddc_bytes_data (GBytes *bytes);
/* Lower-case hexadecimal. */
char *ddc_bytes_to_hex (GBytes *bytes);
/* NULL unless HEX is pairs of hexadecimal digits, which spaces or colons may separate. */
GBytes *ddc_bytes_from_hex (const char *hex);
GBytes *ddc_bytes_reversed (GBytes *bytes);
/* An empty array that owns the GBytes put in it. */
GPtrArray *ddc_bytes_array_new (void);
gboolean ddc_bytes_array_has (const GPtrArray *array, GBytes *bytes);

/* The ASN.1 objects in a file as people save it: binary, PEM with any label, or bare base64, with
 * any line ends, byte-order mark or UTF-16. Gives an array of at least one GBytes, or NULL if the
 * text is none of these. Binary input comes back as it is. */
GPtrArray *ddc_bytes_unarmor (GBytes *file);
