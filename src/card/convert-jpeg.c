#include "card/convert-formats.h"

#include "base/bytes.h"

#include <setjmp.h>
#include <stdio.h>

#include <jpeglib.h>

#define EXIF_PREFIX "Exif\0"
/* A progressive file has about ten scans; thousands serve only to waste time. */
#define SCAN_LIMIT 500

typedef struct
{
  struct jpeg_decompress_struct jpeg;
  struct jpeg_error_mgr errors;
  struct jpeg_progress_mgr progress;
  jmp_buf escape;
} Decoder;

static void
escape (j_common_ptr common)
{
  longjmp (((Decoder *)common)->escape, 1);
}

static void
stay_silent (j_common_ptr common G_GNUC_UNUSED)
{
}

static void
count_scans (j_common_ptr common)
{
  if (((Decoder *)common)->jpeg.input_scan_number > SCAN_LIMIT)
    escape (common);
}

static void
read_properties (const struct jpeg_decompress_struct *jpeg, DdcImage *image)
{
  double per_inch = jpeg->density_unit == 1 ? 1 : jpeg->density_unit == 2 ? DDC_CM_PER_INCH : 0;
  image->x_dpi = jpeg->X_density * per_inch;
  image->y_dpi = jpeg->Y_density * per_inch;
  for (jpeg_saved_marker_ptr marker = jpeg->marker_list; marker != NULL; marker = marker->next)
    if (image->orientation == 0 && marker->data_length > sizeof EXIF_PREFIX
        && memcmp (marker->data, EXIF_PREFIX, sizeof EXIF_PREFIX) == 0)
      image->orientation = ddc_exif_orientation (marker->data + sizeof EXIF_PREFIX,
                                                 marker->data_length - sizeof EXIF_PREFIX);
}

/* Adobe's programs store the inks inverted, and mark their files. */
static void
convert_inks (guint8 *row, guint width, gboolean inverted)
{
  guint flip = inverted ? 0 : 255;
  for (guint8 *p = row; p < row + 4 * (gsize)width; p += 4)
    {
      guint k = p[3] ^ flip;
      guint32 pixel =
        (p[0] ^ flip) * k / 255 << 16 | (p[1] ^ flip) * k / 255 << 8 | (p[2] ^ flip) * k / 255;
      memcpy (p, &pixel, sizeof pixel);
    }
}

static gboolean
decode (struct jpeg_decompress_struct *jpeg, GBytes *file, DdcImage *image, GError **error)
{
  jpeg_mem_src (jpeg, ddc_bytes_data (file), g_bytes_get_size (file));
  jpeg_save_markers (jpeg, JPEG_APP0 + 1, 0xffff);
  jpeg_read_header (jpeg, TRUE);
  read_properties (jpeg, image);
  if (!ddc_image_allocate (image, CAIRO_FORMAT_RGB24, jpeg->image_width, jpeg->image_height, error))
    return FALSE;

  gboolean inks = jpeg->num_components == 4;
  jpeg->out_color_space = inks                              ? JCS_CMYK
                          : G_BYTE_ORDER == G_LITTLE_ENDIAN ? JCS_EXT_BGRX
                                                            : JCS_EXT_XRGB;
  jpeg_start_decompress (jpeg);
  while (jpeg->output_scanline < jpeg->output_height)
    {
      guint8 *row =
        cairo_image_surface_get_data (image->surface)
        + jpeg->output_scanline * (gsize)cairo_image_surface_get_stride (image->surface);
      jpeg_read_scanlines (jpeg, &row, 1);
      if (inks)
        convert_inks (row, jpeg->output_width, jpeg->saw_Adobe_marker);
    }
  cairo_surface_mark_dirty (image->surface);

  /* PDF viewers disagree about inks and damaged data, and few know arithmetic coding. */
  if (!inks && !jpeg->arith_code && jpeg->err->num_warnings == 0)
    cairo_surface_set_mime_data (image->surface, CAIRO_MIME_TYPE_JPEG, ddc_bytes_data (file),
                                 g_bytes_get_size (file), (cairo_destroy_func_t)g_bytes_unref,
                                 g_bytes_ref (file));
  return TRUE;
}

static gboolean
decode_or_escape (Decoder *decoder, GBytes *file, DdcImage *image, GError **error)
{
  if (setjmp (decoder->escape) != 0)
    {
      char message[JMSG_LENGTH_MAX];
      decoder->errors.format_message ((j_common_ptr)decoder, message);
      return ddc_image_fail (error, message);
    }
  jpeg_create_decompress (&decoder->jpeg);
  decoder->jpeg.progress = &decoder->progress;
  return decode (&decoder->jpeg, file, image, error);
}

gboolean
ddc_jpeg_decode (GBytes *file, DdcImage *image, GError **error)
{
  Decoder decoder = { .progress.progress_monitor = count_scans };
  decoder.jpeg.err = jpeg_std_error (&decoder.errors);
  decoder.errors.error_exit = escape;
  decoder.errors.output_message = stay_silent;
  gboolean decoded = decode_or_escape (&decoder, file, image, error);
  jpeg_destroy_decompress (&decoder.jpeg);
  return decoded;
}
