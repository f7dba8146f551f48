/* Finds out whether bytes are text, and in which encoding. */
#pragma once

#include "ddcard-types.h"

typedef struct
{
  const char *name; /* as iconv knows it; valid as long as the structure */
  gsize mark_size;  /* of the byte-order mark */
  gboolean guessed; /* a code page that the file does not name */
  char declared[32];
} DdcEncoding;

/* FALSE if TEXT, which is a whole file or its start, is binary. */
gboolean ddc_encoding_detect (GBytes *text, gboolean is_whole, DdcEncoding *encoding);
/* Valid UTF-8 without the mark. Bytes that are not of the encoding become U+FFFD and are counted.
 */
GString *ddc_encoding_decode (const DdcEncoding *encoding, GBytes *text, guint *n_invalid);
