/* Decodes JPEG, PNG and multi-page TIFF, for showing an original and for reading QR codes. */
#pragma once

#include "ddcard-types.h"

#include <cairo.h>

typedef struct
{
  cairo_surface_t *surface; /* an image surface, RGB24 or ARGB32, with its rows as stored */
  guint orientation;        /* how to turn it upright: 1 to 8, as in Exif; 1 is as stored */
  double x_dpi, y_dpi;      /* of the stored rows; 0 if the file does not say */
} DdcImage;

void ddc_image_free (DdcImage *image);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcImage, ddc_image_free)

/* The upright size in pixels, and the matrix that takes the surface's pixels to upright ones. */
void ddc_image_upright (const DdcImage *image, int *width, int *height, cairo_matrix_t *matrix);

typedef struct DdcImageReader DdcImageReader;

/* Whether a file that starts with HEAD is of one of the three formats. */
gboolean ddc_image_recognise (GBytes *head);
/* Its media type, or NULL if it is not. */
const char *ddc_image_mime_type (GBytes *head);
DdcImageReader *ddc_image_reader_new (GBytes *file, GError **error);
void ddc_image_reader_free (DdcImageReader *reader);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcImageReader, ddc_image_reader_free)

/* At least 1. */
guint ddc_image_reader_count (const DdcImageReader *reader);
/* Decodes one page. The surface of a JPEG carries the file as CAIRO_MIME_TYPE_JPEG, so a PDF
 * surface embeds it without recompressing. An image of over 150 megapixels is
 * DDC_ERROR_UNSUPPORTED. */
DdcImage *ddc_image_reader_get (DdcImageReader *reader, guint index, GError **error);
