/* The update that adds a signature dictionary with its field (STB 34.101.80, 11.2.1, 11.3.1 and
 * 11.3.5.3), and the hole in it that the signature fills. */
#pragma once

#include "pdf/update.h"

typedef struct
{
  gboolean is_stamp;
  gsize room; /* for the signature, in bytes */
  /* Not for a stamp. The texts and the mark may be NULL. */
  DdcTime time;
  const char *reason, *location;
  GBytes *mark;
} DdcNewField;

/* A file whose last signature is still to be written. */
typedef struct
{
  DdcContent *head; /* up to the "<" of /Contents */
  gsize room;
  GBytes *rest;        /* after its ">" */
  DdcContent *covered; /* the two together */
} DdcHole;

/* Finishes UPDATE, an update of FILE. */
DdcHole *ddc_hole_add (DdcPdfUpdate *update, DdcContent *file, const DdcNewField *field,
                       GError **error);
/* The hole of the signature that covers all of FILE. CONTENTS receives what is in it. */
DdcHole *ddc_hole_reopen (DdcContent *file, GBytes **contents, GError **error);
/* The whole file. VALUE must fit the room. */
DdcContent *ddc_hole_fill (const DdcHole *hole, GBytes *value);
void ddc_hole_free (DdcHole *hole);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcHole, ddc_hole_free)

/* Declares ETSI's extension of PDF at LEVEL, unless the file declares a higher one. */
void ddc_pades_declare (DdcPdfUpdate *update, guint level);
