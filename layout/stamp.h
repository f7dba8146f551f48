/* The visible mark of a PAdES signature. */
#pragma once

#include "ddcard-types.h"

typedef struct
{
  const char *heading;        /* such as "Signed electronically" */
  const char *name;           /* the signer */
  const char *const *details; /* NULL-terminated paragraphs: identifiers, time, reason; or NULL */
  double width;               /* in points; 0 for the usual 70 mm */
} DdcVisibleStamp;

/* A PDF of one page that the stamp fills, as high as its text needs. The texts come translated;
 * control characters in them are made visible here. WIDTH and HEIGHT receive the page's size. */
GBytes *ddc_layout_stamp (const DdcVisibleStamp *stamp, double *width, double *height,
                          GError **error);
