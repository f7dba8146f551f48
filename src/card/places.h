/* Where files go and are looked for: usual names, neighbours, and outputs. */
#pragma once

#include "card/document.h"

#define DDC_CARD_SUFFIX ".card.pdf"
#define DDC_XADES_SUFFIX ".xades.xml"

/* The file name of DOCUMENT followed by SUFFIX, shortened if file systems would refuse it. */
char *ddc_name_with_suffix (const DdcDocument *document, const char *suffix);
/* The name of a signature file without the endings that signatures add: "a.pdf" for "a.pdf.p7s". */
char *ddc_name_of_signed (const char *name);
/* NAME in the folder of PATH, which may be NULL for the current one. */
char *ddc_path_beside (const char *path, const char *name);
/* OUTPUT, or the usual NAME in it if that is a folder, or NAME beside INPUT if OUTPUT is NULL. */
char *ddc_path_for_output (const char *output, const DdcDocument *input, const char *name);

/* The path of the file NAME beside FILE, in whichever Unicode form the name was saved; or NULL. */
char *ddc_find_namesake (const DdcDocument *file, const char *name);
/* The document of the detached FILE: its namesake, whether or not that matches, or else a file
 * with the same name and another extension that matches one of DIGESTS (of DdcReference).
 * ORIGINAL is set to NULL if there is none. */
gboolean ddc_find_beside (const DdcDocument *file, const GPtrArray *digests, DdcDocument **original,
                          GError **error);

/* An output that knows which input it may replace. */
typedef struct DdcDestination DdcDestination;

/* UPDATED is an input that the output holds all of, and which may therefore be replaced unasked.
 * SPARED is one that is never replaced. Both may be NULL. */
DdcDestination *ddc_destination_open (const DdcWork *work, const char *path, DdcDocument *updated,
                                      const DdcDocument *spared, GError **error);
DdcOutput *ddc_destination_output (const DdcDestination *destination);
/* Refuses to replace an input that has changed since it was read, as when two people sign one card
 * at the same time. */
gboolean ddc_destination_commit (DdcDestination *destination, GError **error);
void ddc_destination_free (DdcDestination *destination);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcDestination, ddc_destination_free)

/* Whether PATH leads to the file that DOCUMENT, which may be NULL, was read from. */
gboolean ddc_document_is_at (const DdcDocument *document, const char *path);
/* Refuses an output at PATH if it does. */
gboolean ddc_document_check_spared (const DdcDocument *document, const char *path, GError **error);
