/* The document security store (STB 34.101.80, 11.3.5.2). */
#pragma once

#include "pdf/update.h"
#include "pki/evidence.h"

/* All that the stores of a file's revisions have held: a later one may leave things out. */
typedef struct
{
  DdcEvidence *evidence;
  GHashTable *stamps; /* upper-case VRI key -> the GBytes of its /TS */
  GHashTable *seen;   /* the stored bytes of what was read */
  guint64 room;       /* how much more may be unpacked */
} DdcDss;

DdcDss *ddc_dss_new (void);
void ddc_dss_free (DdcDss *dss);
/* Adds whatever is readable in the store of PDF. */
void ddc_dss_read (DdcDss *dss, DdcPdf *pdf);

/* The VRI key of a signature whose /Contents is CONTENTS. */
char *ddc_dss_key (GBytes *contents);

/* Adds to the store what it lacks of EVIDENCE and, unless KEY is NULL, lists all of EVIDENCE in the
 * VRI dictionary of that key. */
void ddc_dss_add (DdcPdfUpdate *update, const char *key, const DdcEvidence *evidence);
