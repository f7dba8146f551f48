/* Recognises an original by its content, and gives its pages or the reason why there are none. */
#pragma once

#include "base/config.h"
#include "pdf/pages.h"

/* Why a document has no pages. */
typedef enum
{
  DDC_GAP_NONE,
  DDC_GAP_UNKNOWN_TYPE,
  DDC_GAP_PASSWORD,
  DDC_GAP_NOT_FAITHFUL, /* an XFA form or a portfolio */
  DDC_GAP_DAMAGED,
  DDC_GAP_TOO_LARGE,
  DDC_GAP_NO_CONVERTER,
  DDC_GAP_CONVERTER_FAILED,
} DdcVisualGap;

typedef struct
{
  DdcPdfPages *pages; /* each at its natural size; NULL exactly if there is a gap */
  DdcVisualGap gap;
  /* For the user, in the interface language, or NULL: why there are no pages and what to do, or
   * what had to be assumed to make them, such as a text's encoding. */
  char *warning;
} DdcVisual;

/* NAME is the document's file name. Fails only when cancelled or when a file cannot be read or
 * written: a document that cannot be shown is a result. Office files and HTML take seconds. */
DdcVisual *ddc_visualize (DdcContent *document, const char *name, const DdcConfig *config,
                          GCancellable *cancellable, GError **error);
void ddc_visual_free (DdcVisual *visual);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcVisual, ddc_visual_free)

/* The pages alone as a PDF with nothing active in it, for a preview. VISUAL must have pages. */
DdcContent *ddc_visual_to_pdf (const DdcVisual *visual, GError **error);

/* The media type for the document's attachment; "application/octet-stream" if it is unknown. */
char *ddc_document_mime_type (DdcContent *document, const char *name);

/* The path of the converter that would be used, or NULL if it is not installed. */
typedef enum
{
  DDC_CONVERTER_OFFICE,
  DDC_CONVERTER_BROWSER,
} DdcConverter;

char *ddc_converter_find (DdcConverter converter, const DdcConfig *config);
