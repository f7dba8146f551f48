/* Rebuilding signatures from the QR codes of a printed card. Nothing is verified or written. */
#pragma once

#include "ddcard-types.h"

/* One signature of which QR codes were seen. It is read-only. */
typedef struct
{
  char *id;          /* its signId, fit to be part of a file name */
  char *file_name;   /* "<id>.cms", unique among those recovered together */
  guint total;       /* how many codes it has */
  GArray *missing;   /* of guint: the numbers of the codes not read, from 1 */
  GBytes *signature; /* NULL if it could not be rebuilt */
  char *problem;     /* why not, and what to do, as sentences; else "" */
} DdcRecovered;

/* Reads the NULL-terminated PATHS (PDF, JPEG, PNG or TIFF, in any order) and gives an array of
 * DdcRecovered, ordered by signId, that frees its items. Finding no code at all is
 * DDC_ERROR_INPUT. Sentences about single files are added to WARNINGS, which frees them. */
GPtrArray *ddc_card_recover (const char *const *paths, GPtrArray *warnings,
                             GCancellable *cancellable, GError **error);
/* The same from the TEXTS of codes already read. The array is empty if none is of a card. */
GPtrArray *ddc_card_recover_texts (const GPtrArray *texts);
