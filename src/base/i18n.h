/* Marks for translatable text. Source strings are English; po/ holds Russian and Kazakh. */
#pragma once

#include "ddcard-types.h"

#define _(message) ddc_translate (ddc_language_get (), message)
#define N_(message) (message)
#define ddc_plural(one, many, count) ddc_translate_plural (ddc_language_get (), one, many, count)
