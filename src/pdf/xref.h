/* A PDF's cross-references (ISO 32000-1, 7.5.4 to 7.5.8), read without qpdf. qpdf unpacks
 * cross-reference and object streams with no bound, and settles ambiguities without a word; this
 * finds both beforehand. */
#pragma once

#include "pdf/cursor.h"

typedef enum
{
  DDC_XREF_FREE,
  DDC_XREF_STORED,
  DDC_XREF_PACKED, /* in an object stream */
} DdcXrefType;

typedef struct
{
  guint id;
  guint section; /* 0 for the newest; a hybrid's table and stream are one section */
  DdcXrefType type;
  guint detail;  /* a generation, or an index in the object stream */
  guint64 place; /* an offset, or the number of that stream */
} DdcXrefEntry;

typedef struct
{
  DdcPdfCursor file;   /* from the header, where offsets count from */
  guint64 start;       /* of the newest section */
  guint64 size;        /* its /Size */
  GHashTable *trailer; /* its entries, as from ddc_pdf_take_dictionary; or NULL */
  guint n_sections;
  GArray *entries;    /* of DdcXrefEntry, by number and then the newest first */
  GArray *containers; /* of guint: the numbers of the object streams */
  gboolean is_encrypted;
  gboolean is_complete;    /* all was understood, so qpdf may read the streams */
  gboolean is_irregular;   /* written so that readers may differ */
  gboolean has_odd_coding; /* a stream of the structure that readers unpack differently */
  guint limit;             /* on what the streams of the structure may unpack to */
  guint64 unpacked;
} DdcXref;

/* DATA must outlive the result. What cannot be read leaves it incomplete. */
DdcXref *ddc_xref_new (const char *data, gsize size);
void ddc_xref_free (DdcXref *xref);

DdcPdfCursor ddc_xref_cursor (const DdcXref *xref, guint64 offset);
/* The newest entry of object ID that is not free, or NULL. */
const DdcXrefEntry *ddc_xref_find (const DdcXref *xref, guint id);
/* The same, even if it is free. */
const DdcXrefEntry *ddc_xref_newest (const DdcXref *xref, guint id);
/* The generation by which references name the object. */
guint ddc_xref_generation (const DdcXrefEntry *entry);
/* Whether the entry at INDEX is in use, and no newer one of its generation replaces it. */
gboolean ddc_xref_is_live (const DdcXref *xref, guint index);
/* Whether the value at CURSOR refers only to objects that exist. Its length is taken off BUDGET,
 * which values that overlap would exhaust. */
gboolean ddc_xref_take_resolved (const DdcXref *xref, DdcPdfCursor cursor, guint64 *budget);
/* Counts and checks the object stream ID of an encrypted file, given its decrypted data. */
void ddc_xref_check_container (DdcXref *xref, guint id, GBytes *raw);
