/* Reads PDF tokens straight from the bytes of a file (ISO 32000-1, 7.2 and 7.3), for what must be
 * known before qpdf sees them or apart from its opinion. A cursor never passes its end. */
#pragma once

#include "ddcard-types.h"

typedef struct
{
  const char *at, *end;
} DdcPdfCursor;

/* A file from its header on, which is where its offsets count from. */
DdcPdfCursor ddc_pdf_from_header (const char *data, gsize size);

gboolean ddc_pdf_is_space (char c);
/* Skips white space and comments. */
void ddc_pdf_skip (DdcPdfCursor *cursor);

/* Each of these moves past what it names, or gives FALSE and stays where it was. */
gboolean ddc_pdf_take_word (DdcPdfCursor *cursor, const char *word);
gboolean ddc_pdf_take_number (DdcPdfCursor *cursor, guint64 *number);
/* "ID GENERATION WORD", where WORD is "obj" or "R". */
gboolean ddc_pdf_take_label (DdcPdfCursor *cursor, const char *word, guint *id, guint *generation);

typedef gboolean (*DdcPdfResolver) (gconstpointer data, guint id, guint generation);
/* Moves past any value. FALSE if it is malformed or holds a reference that RESOLVES denies. */
gboolean ddc_pdf_take_resolved (DdcPdfCursor *cursor, DdcPdfResolver resolves, gconstpointer data);

/* Moves past a dictionary and gives its entries: key, such as "/Size" -> DdcPdfCursor around the
 * value. NULL if it is malformed. Of a repeated key the last counts, and REPEATS is set. */
GHashTable *ddc_pdf_take_dictionary (DdcPdfCursor *cursor, gboolean *repeats);
/* The same for a stream object, which is left at the start of its data. */
GHashTable *ddc_pdf_take_stream_head (DdcPdfCursor *cursor, guint *id, guint *generation,
                                      gboolean *repeats);
/* The value of KEY in such ENTRIES; an empty cursor if there is none. */
DdcPdfCursor ddc_pdf_entry (GHashTable *entries, const char *key);
/* FALSE if KEY has another value than a direct whole number. NUMBER stays if KEY is absent. */
gboolean ddc_pdf_entry_number (GHashTable *entries, const char *key, guint64 *number);
