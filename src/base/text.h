/* Text that people typed or saved. ddc_text_printable is declared in ddcard-types.h. */
#pragma once

#include "ddcard-types.h"

typedef enum
{
  DDC_TEXT_UTF8, /* or any other 8-bit encoding */
  DDC_TEXT_UTF16_LE,
  DDC_TEXT_UTF16_BE,
} DdcTextForm;

/* How mostly-ASCII text is encoded, and how long its byte-order mark is. */
DdcTextForm ddc_text_detect (const guint8 *data, gsize size, gsize *mark_size);

/* UTF-8 from a file in UTF-8 or UTF-16, with or without a byte-order mark, with every line end
 * turned into "\n". NULL if it is neither. */
char *ddc_text_decode (GBytes *file);
/* The same for a settings file, which may also be in Windows-1251 or KZ-1048. */
char *ddc_text_decode_settings (GBytes *file);
