/* What an incremental update does to a document, found by comparing every object that the older
 * revision reaches with its counterpart. Validation data, document time stamps and the writer's own
 * marks (dates, version, XMP) are no change. Whatever no rule explains is a change to the content.
 */
#pragma once

#include "pades/form.h"

typedef enum
{
  DDC_CHANGE_SIGNATURE = 1 << 0,   /* a signature, or a field for one, is added */
  DDC_CHANGE_MARK = 1 << 1,        /* such a field is drawn on a small part of a page */
  DDC_CHANGE_OVERLAP = 1 << 2,     /* that mark lies on something, and may hide it */
  DDC_CHANGE_COVER = 1 << 3,       /* it lies on text, in a place that was not prepared for it */
  DDC_CHANGE_PROPERTIES = 1 << 4,  /* the title, the author or the like */
  DDC_CHANGE_FORM = 1 << 5,        /* a field that no signature locks is filled in */
  DDC_CHANGE_COMMENT = 1 << 6,     /* a markup annotation, or a mark that is not small */
  DDC_CHANGE_UNEXPLAINED = 1 << 7, /* viewers may disagree about what the bytes mean */
  DDC_CHANGE_CONTENT = 1 << 8,
} DdcChange;

/* Counted from 1; both are 0 for none. */
typedef struct
{
  guint first, last;
} DdcPageSpan;

typedef struct
{
  DdcChange kinds;
  DdcPageSpan content, marks, overlaps, covers; /* the pages with changes of these kinds */
  guint highest;                                /* the highest number among the objects compared */
} DdcChanges;

void ddc_changes_merge (DdcChanges *changes, const DdcChanges *other);

/* NEWER, which is taken over, is the file of OLDER with more bytes and has just been opened. The
 * work of looking under marks is taken off BUDGET, and a mark is unexplained once that is spent. */
DdcForm *ddc_changes_find (const DdcForm *older, DdcPdf *newer, gint64 *budget,
                           DdcChanges *changes);
