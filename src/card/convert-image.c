#include "card/convert-image.h"

#include "base/bytes.h"
#include "base/error.h"
#include "base/i18n.h"
#include "card/convert-formats.h"

#define PIXEL_LIMIT 150000000
#define SIDE_LIMIT 32767 /* Cairo's */

typedef struct
{
  const char *magic;
  gsize magic_size;
  const char *mime_type;
  gboolean (*decode) (GBytes *file, DdcImage *image, GError **error); /* NULL for TIFF */
} Format;

static const Format formats[] = {
  { "\xff\xd8\xff", 3, "image/jpeg", ddc_jpeg_decode },
  { "\x89PNG\r\n\x1a\n", 8, "image/png", ddc_png_decode },
  { "II*\0", 4, "image/tiff" },
  { "MM\0*", 4, "image/tiff" },
  { "II+\0", 4, "image/tiff" },
  { "MM\0+", 4, "image/tiff" },
};

struct DdcImageReader
{
  const Format *format;
  GBytes *file;
  DdcTiff *tiff;
};

static const Format *
find_format (GBytes *head)
{
  for (gsize i = 0; i < G_N_ELEMENTS (formats); i++)
    if (g_bytes_get_size (head) >= formats[i].magic_size
        && memcmp (ddc_bytes_data (head), formats[i].magic, formats[i].magic_size) == 0)
      return &formats[i];
  return NULL;
}

gboolean
ddc_image_recognise (GBytes *head)
{
  return find_format (head) != NULL;
}

const char *
ddc_image_mime_type (GBytes *head)
{
  const Format *format = find_format (head);
  return format != NULL ? format->mime_type : NULL;
}

void
ddc_image_free (DdcImage *image)
{
  cairo_surface_destroy (image->surface);
  g_free (image);
}

void
ddc_image_upright (const DdcImage *image, int *width, int *height, cairo_matrix_t *matrix)
{
  static const cairo_matrix_t turns[] = {
    [1] = { 1, 0, 0, 1 }, [2] = { -1, 0, 0, 1 }, [3] = { -1, 0, 0, -1 }, [4] = { 1, 0, 0, -1 },
    [5] = { 0, 1, 1, 0 }, [6] = { 0, 1, -1, 0 }, [7] = { 0, -1, -1, 0 }, [8] = { 0, -1, 1, 0 },
  };
  gboolean sideways = image->orientation >= 5;
  *(sideways ? height : width) = cairo_image_surface_get_width (image->surface);
  *(sideways ? width : height) = cairo_image_surface_get_height (image->surface);
  *matrix = turns[image->orientation];
  matrix->x0 = matrix->xx + matrix->xy < 0 ? *width : 0;
  matrix->y0 = matrix->yx + matrix->yy < 0 ? *height : 0;
}

gboolean
ddc_image_fail (GError **error, const char *detail)
{
  g_autofree char *shown = ddc_text_printable (detail);
  return ddc_fail (error, DDC_ERROR_INPUT, _ ("The image is damaged or of an unusual kind (%s)."),
                   shown);
}

gboolean
ddc_image_check_size (guint32 width, guint32 height, GError **error)
{
  if (MAX (width, height) > SIDE_LIMIT || (guint64)width * height > PIXEL_LIMIT)
    return ddc_fail (error, DDC_ERROR_UNSUPPORTED, _ ("The image of %u × %u pixels is too large."),
                     width, height);
  return MIN (width, height) > 0 || ddc_image_fail (error, "0 × 0");
}

gboolean
ddc_image_allocate (DdcImage *image, cairo_format_t format, guint32 width, guint32 height,
                    GError **error)
{
  if (!ddc_image_check_size (width, height, error))
    return FALSE;
  image->surface = cairo_image_surface_create (format, (int)width, (int)height);
  return cairo_surface_status (image->surface) == CAIRO_STATUS_SUCCESS
         || ddc_fail (error, DDC_ERROR_UNSUPPORTED, _ ("The image of %u × %u pixels is too large."),
                      width, height);
}

guint32
ddc_image_read_number (const guint8 *data, guint size, gboolean big_endian)
{
  guint32 value = 0;
  for (guint i = 0; i < size; i++)
    value = value << 8 | data[big_endian ? i : size - 1 - i];
  return value;
}

guint
ddc_exif_orientation (const guint8 *exif, gsize size)
{
  enum
  {
    ENTRY_SIZE = 12,
    TAG_ORIENTATION = 0x112
  };
  if (size < 8)
    return 0;
  gboolean big = exif[0] == 'M';
  gsize at = ddc_image_read_number (exif + 4, 4, big);
  guint count = at <= size - 2 ? ddc_image_read_number (exif + at, 2, big) : 0;
  for (at += 2; count > 0 && at + ENTRY_SIZE <= size; count--, at += ENTRY_SIZE)
    if (ddc_image_read_number (exif + at, 2, big) == TAG_ORIENTATION)
      return ddc_image_read_number (exif + at + 8, 2, big);
  return 0;
}

DdcImageReader *
ddc_image_reader_new (GBytes *file, GError **error)
{
  g_autoptr (DdcImageReader) reader = g_new0 (DdcImageReader, 1);
  reader->file = g_bytes_ref (file);
  reader->format = find_format (file);
  if (reader->format == NULL)
    {
      ddc_fail (error, DDC_ERROR_INPUT, _ ("The file is not a JPEG, PNG or TIFF image."));
      return NULL;
    }
  if (reader->format->decode == NULL)
    {
      reader->tiff = ddc_tiff_new (file, error);
      if (reader->tiff == NULL)
        return NULL;
    }
  return g_steal_pointer (&reader);
}

void
ddc_image_reader_free (DdcImageReader *reader)
{
  g_clear_pointer (&reader->tiff, ddc_tiff_free);
  g_bytes_unref (reader->file);
  g_free (reader);
}

guint
ddc_image_reader_count (const DdcImageReader *reader)
{
  return reader->tiff != NULL ? ddc_tiff_count (reader->tiff) : 1;
}

DdcImage *
ddc_image_reader_get (DdcImageReader *reader, guint index, GError **error)
{
  g_autoptr (DdcImage) image = g_new0 (DdcImage, 1);
  if (reader->tiff != NULL ? !ddc_tiff_decode (reader->tiff, index, image, error)
                           : !reader->format->decode (reader->file, image, error))
    return NULL;
  if (image->orientation < 1 || image->orientation > 8)
    image->orientation = 1;
  if (!(image->x_dpi >= 1 && image->y_dpi >= 1 && MAX (image->x_dpi, image->y_dpi) <= 1e5))
    image->x_dpi = image->y_dpi = 0;
  return g_steal_pointer (&image);
}
