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
  DDC_CHANGE_PROPERTIES = 1 << 2,  /* the title, the author or the like */
  DDC_CHANGE_FORM = 1 << 3,        /* a field that no signature locks is filled in */
  DDC_CHANGE_COMMENT = 1 << 4,     /* a markup annotation, or a mark that is not small */
  DDC_CHANGE_UNEXPLAINED = 1 << 5, /* viewers may disagree about what the bytes mean */
  DDC_CHANGE_CONTENT = 1 << 6,
} DdcChange;

typedef struct
{
  DdcChange kinds;
  guint page;      /* the first whose content changed, counted from 1; or 0 */
  guint mark_page; /* likewise for a mark */
  guint highest;   /* the highest number among the objects compared */
} DdcChanges;

void ddc_changes_merge (DdcChanges *changes, const DdcChanges *other);

/* NEWER, which is taken over, is the file of OLDER with more bytes and has just been opened. */
DdcForm *ddc_changes_find (const DdcForm *older, DdcPdf *newer, DdcChanges *changes);
