/* The office's logo for the first page. */
#pragma once

#include "base/config.h"

#include <cairo.h>

/* LOGO receives the picture that [office] logo names, upright and no larger than print needs, or
 * NULL if none is set. An unusable one is DDC_ERROR_CONFIG. */
gboolean ddc_logo_load (const DdcConfig *config, cairo_surface_t **logo, GError **error);
