/* A PDF from its first signature on: each signature and document time stamp as the revision that it
 * covers has it, and what every later revision changed. */
#pragma once

#include "pades/changes.h"
#include "pades/dss.h"

#define DDC_NO_REVISION G_MAXUINT

/* A signature dictionary (STB 34.101.80, 11.2.1). */
typedef struct
{
  gboolean is_stamp;
  char *field;
  char *sub_filter, *reason, *location, *contact; /* each may be NULL */
  DdcTime time;                                   /* or DDC_TIME_NONE */
  gboolean has_certificate;
  GBytes *contents;    /* with its padding */
  DdcContent *covered; /* NULL if the ByteRange names no bytes of the file */

  /* If it covers a whole revision but for its /Contents, these are set. */
  guint revision; /* an index into the history's steps, or DDC_NO_REVISION */
  guint id;       /* of the dictionary */
  DdcRange range;
  DdcPermit permit;
  DdcEvidence *stored; /* of a stamp: what the DSS held by then */
  gboolean removed;    /* the last revision does not list it */
} DdcEntry;

typedef struct
{
  DdcForm *last;
  GPtrArray *entries; /* of DdcEntry, oldest first, and then those without a revision */
  gsize start;        /* the size of the first revision */
  GArray *steps;      /* of DdcChanges: from each revision to the next */
  DdcDss *dss;
  guint count;   /* the most objects that a revision has claimed */
  gint64 budget; /* left for looking under marks */
  gboolean has_rival_table;
} DdcHistory;

/* Whether the file, which LAST opens, has or once had a signature or a document time stamp. LAST is
 * NULL for a file that does not open. One that no field lists does not count if it ends at
 * IGNORED. */
gboolean ddc_history_exists (DdcContent *file, const DdcForm *last, gsize ignored);

/* Unless SINCE is 0, the steps start with the revision of that size. */
DdcHistory *ddc_history_new (DdcContent *file, gsize since, GError **error);
void ddc_history_free (DdcHistory *history);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcHistory, ddc_history_free)

/* All that changed between two revisions. The last is steps->len. */
DdcChanges ddc_history_changes (const DdcHistory *history, guint from, guint to);
