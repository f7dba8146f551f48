/* Text that people typed or saved. ddc_text_printable is declared in ddcard-types.h. */
#pragma once

#include "ddcard-types.h"

/* UTF-8 from a settings file in UTF-8 or UTF-16, with or without a byte-order mark, with every
 * line end turned into "\n". NULL if it is neither. */
char *ddc_text_decode (GBytes *file);
