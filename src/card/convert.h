/* PDF from office files, through LibreOffice, and from HTML, through Chromium. Each run has a
 * deadline, a profile of its own and a sandbox; macros, scripts and links are switched off. */
#pragma once

#include "card/visualize.h"

typedef struct
{
  const char *program; /* from ddc_converter_find */
  const DdcConfig *config;
  GCancellable *cancellable;
} DdcConversion;

/* A converter that fails is DDC_ERROR_SERVICE; a system with no sandbox, DDC_ERROR_UNSUPPORTED. */
DdcContent *ddc_convert_office (const DdcConversion *conversion, DdcContent *document,
                                const char *extension, GError **error);
/* Whether a browser would run a script or load another file for it. */
gboolean ddc_html_has_outside_parts (const GString *html);
/* HTML is UTF-8, whatever it declares. */
DdcContent *ddc_convert_html (const DdcConversion *conversion, const GString *html, GError **error);
