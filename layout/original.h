/* Pages for an original that is plain text. Each has the size of a card page's body, so the card
 * shows it unscaled. */
#pragma once

#include "ddcard-types.h"

/* A PDF of TEXT, which is SIZE bytes of UTF-8 with any line ends. Long lines are wrapped, tabs
 * expanded, control characters spelt out, and nothing is interpreted. Empty text gives one empty
 * page. More than MAX_PAGES pages is DDC_ERROR_UNSUPPORTED. */
GBytes *ddc_layout_text (const char *text, gsize size, guint max_pages, GError **error);
