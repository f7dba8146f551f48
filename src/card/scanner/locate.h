/* Where on a page QR codes may be. */
#pragma once

#include "card/scanner/gray.h"

/* An array of Area: the patches that are much darker than the paper around them, as a code is and
 * text is not. Codes that stand very close may share one. */
GArray *locate_patches (const Gray *page);
