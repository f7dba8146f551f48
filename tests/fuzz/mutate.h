/* Changes that keep an input's outer structure. Changing bytes blindly nearly always breaks a
 * length, a tag or an offset, and the input is then refused before any deeper code sees it. */
#pragma once

#include <glib.h>

/* libFuzzer's own: changes DATA, which has room for LIMIT bytes, and gives its new size. */
gsize LLVMFuzzerMutate (guint8 *data, gsize size, gsize limit);

/* INPUT with one element changed, or NULL if it is not DER, XML or PDF. */
GBytes *fuzz_mutate_structure (GBytes *input, GRand *random);
