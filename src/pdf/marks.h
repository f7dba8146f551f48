/* Annotations and form fields that a viewer draws by itself because the file has no picture of
 * them. They are described here in plain terms, so that a caller who has fonts can draw them. */
#pragma once

#include "pdf/pages.h"

typedef enum
{
  DDC_MARK_TEXT,      /* a field, a button or free text, in an optional frame */
  DDC_MARK_CHECK_BOX, /* TEXT is not NULL if it is ticked */
  DDC_MARK_RADIO,     /* likewise */
  DDC_MARK_LIST,      /* TEXT has a line for each option */
  DDC_MARK_STAMP,     /* TEXT is the stamp's word */
  DDC_MARK_NOTE,      /* the icon of a note, an attached file or a sound */
  DDC_MARK_CARET,
  DDC_MARK_RECTANGLE,
  DDC_MARK_ELLIPSE,
  DDC_MARK_LINES, /* open strokes through POINTS */
  DDC_MARK_POLYGON,
  /* Each four POINTS of these are the top left, top right, bottom left and bottom right of text. */
  DDC_MARK_HIGHLIGHT,
  DDC_MARK_UNDERLINE,
  DDC_MARK_SQUIGGLE,
  DDC_MARK_STRIKE_OUT,
} DdcMarkKind;

typedef struct
{
  gboolean is_set;
  double red, green, blue;
} DdcMarkColour;

typedef struct
{
  double x, y; /* from the top left corner of the mark */
  gboolean starts_stroke;
} DdcMarkPoint;

typedef struct
{
  DdcMarkKind kind;
  double width, height;
  DdcMarkColour line, fill, ink; /* INK is for text */
  double opacity;
  double line_width;
  gboolean dashed;
  gboolean underlined; /* of the frame, only the bottom is drawn */
  gboolean arrow_at_start, arrow_at_end;
  GArray *points; /* of DdcMarkPoint */

  char *text;       /* with "\n" between lines; or NULL */
  double font_size; /* 0 to fit the mark */
  double alignment; /* 0 for left, 0.5 for centre, 1 for right */
  gboolean multiline;
  guint cells;    /* each character has one of so many equal cells; or 0 */
  guint64 chosen; /* of a list: a bit for each line, the first lowest */
  guint rotation; /* of the text, in quarter turns anticlockwise */
} DdcMark;

/* Of DdcMark, over all pages. */
const GPtrArray *ddc_pdf_pages_marks (const DdcPdfPages *pages);
/* DRAWINGS has a page for each mark, of the mark's size. Without them the marks are not shown. */
void ddc_pdf_pages_set_drawings (DdcPdfPages *pages, DdcPdfPages *drawings);
