/* A PDF that Cairo draws into memory, and the colours of everything drawn. */
#pragma once

#include "layout/page.h"

#include <cairo.h>

G_DEFINE_AUTOPTR_CLEANUP_FUNC (cairo_surface_t, cairo_surface_destroy)

/* Text colours have a contrast of at least 5:1 on every tint, and survive a photocopier. */
typedef enum
{
  DDC_COLOUR_NONE,
  DDC_COLOUR_INK,
  DDC_COLOUR_MUTED,
  DDC_COLOUR_RULE,
  DDC_COLOUR_WHITE,
  DDC_COLOUR_ACCENT,
  DDC_COLOUR_ACCENT_TINT,
  DDC_COLOUR_CAUTION,
  DDC_COLOUR_CAUTION_TINT,
  DDC_COLOUR_ALERT,
  DDC_COLOUR_ALERT_TINT,
} DdcColour;

void ddc_paint_colour (cairo_t *cr, DdcColour colour);
void ddc_paint_box (cairo_t *cr, DdcBox box, DdcColour colour);
void ddc_paint_outline (cairo_t *cr, DdcBox box, double thickness, DdcColour colour);

typedef struct DdcCanvas DdcCanvas;

DdcCanvas *ddc_canvas_new (void);
void ddc_canvas_free (DdcCanvas *canvas);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcCanvas, ddc_canvas_free)

/* Ends the page before, if any, and begins one. The context belongs to CANVAS. */
cairo_t *ddc_canvas_add_page (DdcCanvas *canvas, double width, double height);
guint ddc_canvas_n_pages (const DdcCanvas *canvas);
GBytes *ddc_canvas_finish (DdcCanvas *canvas, GError **error);
