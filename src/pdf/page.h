/* The inside of DdcPdfPages, shared by the files that read pages and the composer. */
#pragma once

#include "pdf/file.h"
#include "pdf/marks.h"

#include <cairo.h>

typedef struct
{
  double left, bottom, right, top;
} DdcPdfRect;

/* A visible annotation. */
typedef struct
{
  qpdf_oh appearance;    /* a form XObject; 0 for a mark */
  guint mark;            /* else the index of the mark and of its drawing */
  cairo_matrix_t matrix; /* from either of these to the page's space */
  qpdf_oh layer;         /* the optional content it belongs to, or 0 */
  DdcPdfRect rect;
  char *comment; /* what a viewer shows in a window when it is pointed at, or NULL */
  char *author;  /* of the comment, or NULL */
} DdcPdfOverlay;

typedef struct
{
  DdcPdfRect box; /* what is visible, in the page's space */
  guint rotation; /* in quarter turns clockwise */
  double unit;
  guint twin; /* the first page with the same content, resources and box; often this one */
  qpdf_oh resources;
  qpdf_oh group;
  qpdf_oh stream;   /* the content if it is a single stream */
  GBytes *joined;   /* or its streams joined and deflated; or neither for a blank page */
  GArray *overlays; /* of DdcPdfOverlay, bottom first; or NULL */
} DdcPdfPage;

struct DdcPdfPages
{
  DdcPdf *pdf;
  GArray *pages;    /* of DdcPdfPage */
  GPtrArray *marks; /* of DdcMark */
  DdcPdfPages *drawings;
  guint64 annotation_cost;
};

/* Reads a rectangle given by any two opposite corners. */
gboolean ddc_pdf_read_rect (DdcPdf *pdf, qpdf_oh array, DdcPdfRect *rect);
/* Fills in the box, rotation and unit of PAGE, whose dictionary is OBJECT. */
void ddc_pdf_read_geometry (DdcPdf *pdf, qpdf_oh object, DdcPdfPage *page);
/* The matrix that takes the page's space to the upright unit square. */
void ddc_pdf_page_to_square (const DdcPdfPage *page, cairo_matrix_t *matrix);

/* Fills in the overlays of PAGE, whose dictionary is OBJECT, and adds to the marks of PAGES. */
gboolean ddc_pdf_read_overlays (DdcPdfPages *pages, qpdf_oh object, DdcPdfPage *page,
                                GError **error);

/* Describes an annotation that has no usable appearance; NULL if viewers draw nothing for it.
 * RECT grows to hold all of the mark. */
DdcMark *ddc_mark_new (DdcPdf *pdf, qpdf_oh annotation, DdcPdfRect *rect);
void ddc_mark_free (DdcMark *mark);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcMark, ddc_mark_free)
