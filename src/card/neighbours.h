/* The files that an XML signature names: those that the user gave, and those in its folder. Each is
 * opened once, so that what is shown, signed and verified is the same. */
#pragma once

#include "card/document.h"
#include "xades/xades.h"

typedef struct DdcNeighbours DdcNeighbours;

/* Names are relative to the folder of FILE. Without a path it has only the options' documents. */
DdcNeighbours *ddc_neighbours_new (DdcDocument *file, const DdcOptions *options);
void ddc_neighbours_free (DdcNeighbours *neighbours);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcNeighbours, ddc_neighbours_free)

void ddc_neighbours_add (DdcNeighbours *neighbours, DdcDocument *document);
/* What a signature in that folder calls DOCUMENT: its path from there, or else its file name. */
char *ddc_neighbours_name (const DdcNeighbours *neighbours, const DdcDocument *document);
/* Borrowed; NULL if there is no such regular file. NAME never leads upwards. */
DdcDocument *ddc_neighbours_find (DdcNeighbours *neighbours, const char *name);
/* Refuses an output at PATH that would replace one of the files opened so far. */
gboolean ddc_neighbours_check_spared (const DdcNeighbours *neighbours, const char *path,
                                      GError **error);
/* For the reader. NAMED, unless NULL, is a document that each signature must cover. */
DdcXadesSources ddc_neighbours_sources (DdcNeighbours *neighbours, const DdcDocument *named);
