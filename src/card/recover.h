/* Rebuilding signatures from the QR codes of a printed card. Nothing is verified or written. */
#pragma once

#include "ddcard-card.h"

/* Reads the NULL-terminated PATHS (PDF, JPEG, PNG or TIFF, in any order) and gives an array of
 * DdcRecovered, ordered by signId, that frees its items. Finding no code at all is
 * DDC_ERROR_INPUT. Sentences about single files are added to WARNINGS, which frees them. */
GPtrArray *ddc_card_recover (const char *const *paths, GPtrArray *warnings,
                             GCancellable *cancellable, GError **error);
