/* The decoders behind convert-image.h, and what they share. A decoder fills in a zeroed image. */
#pragma once

#include "card/convert-image.h"

#define DDC_CM_PER_INCH 2.54

gboolean ddc_jpeg_decode (GBytes *file, DdcImage *image, GError **error);
gboolean ddc_png_decode (GBytes *file, DdcImage *image, GError **error);

typedef struct DdcTiff DdcTiff;

/* FILE must outlive the result. */
DdcTiff *ddc_tiff_new (GBytes *file, GError **error);
void ddc_tiff_free (DdcTiff *tiff);
guint ddc_tiff_count (const DdcTiff *tiff);
gboolean ddc_tiff_decode (DdcTiff *tiff, guint index, DdcImage *image, GError **error);

/* Reports a damaged image with a library's DETAIL, and returns FALSE. */
gboolean ddc_image_fail (GError **error, const char *detail);
gboolean ddc_image_check_size (guint32 width, guint32 height, GError **error);
/* Checks the size and gives IMAGE its surface. */
gboolean ddc_image_allocate (DdcImage *image, cairo_format_t format, guint32 width, guint32 height,
                             GError **error);
/* An unsigned number of SIZE bytes. */
guint32 ddc_image_read_number (const guint8 *data, guint size, gboolean big_endian);
/* The orientation in Exif data that starts at its TIFF header, or 0. */
guint ddc_exif_orientation (const guint8 *exif, gsize size);
