/* Comparing the objects of two revisions by value, following references. */
#pragma once

#include "pades/changes.h"
#include "pdf/revision.h"

typedef enum
{
  DDC_WAY_EXACT,   /* for what is drawn: everything below must be equal */
  DDC_WAY_LINKED,  /* the same, but a reference to an object with rules of its own is only a link */
  DDC_WAY_GROWING, /* the same, but the tree of tags may gain leaves */
} DdcWay;

typedef struct
{
  DdcWay way;
  DdcChange kind; /* what a difference counts as */
} DdcScope;

typedef struct
{
  DdcPdf *older, *newer;
  const DdcPdfAudit *audit;
  DdcChanges *changes;
  guint page;        /* that is being compared, or 0 */
  GHashTable *ruled; /* numbers of the older objects that the caller compares */
  GHashTable *seen;
  GArray *pending;
} DdcComparison;

DdcComparison ddc_comparison_begin (DdcPdf *older, DdcPdf *newer, const DdcPdfAudit *audit,
                                    DdcChanges *changes);
void ddc_comparison_clear (DdcComparison *comparison);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (DdcComparison, ddc_comparison_clear)

void ddc_comparison_note (DdcComparison *comparison, DdcChange kind);
/* Notes KIND if some viewer would not find the newer revision's OBJECT. */
void ddc_comparison_require (DdcComparison *comparison, qpdf_oh object, DdcChange kind);

/* KEY is the one under which the two values stand, or "". Either may be 0. */
void ddc_compare (DdcComparison *comparison, DdcScope scope, const char *key, qpdf_oh before,
                  qpdf_oh after);
/* The entries of two dictionaries under KEYS, or under all but EXCEPT. Both lists end with NULL. */
void ddc_compare_keys (DdcComparison *comparison, DdcScope scope, qpdf_oh before, qpdf_oh after,
                       const char *const *keys);
void ddc_compare_except (DdcComparison *comparison, DdcScope scope, qpdf_oh before, qpdf_oh after,
                         const char *const *except);

#define DDC_KEYS(...) ((const char *const[]){ __VA_ARGS__, NULL })
