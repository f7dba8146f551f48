#include "card/convert-formats.h"

#include "base/bytes.h"

#define SIGNATURE_SIZE 8
#define CHUNK_FRAME 12 /* length, type and checksum */

typedef struct
{
  const guint8 *data;
  gsize size;
} Input;

static cairo_status_t
read_input (void *closure, unsigned char *out, unsigned int size)
{
  Input *input = closure;
  if (size > input->size)
    return CAIRO_STATUS_READ_ERROR;
  memcpy (out, input->data, size);
  input->data += size;
  input->size -= size;
  return CAIRO_STATUS_SUCCESS;
}

/* Reads what Cairo does not pass on, and refuses a huge image before Cairo allocates it. */
static gboolean
read_chunks (Input input, DdcImage *image, GError **error)
{
  for (gsize at = SIGNATURE_SIZE; at + CHUNK_FRAME <= input.size;)
    {
      gsize size = ddc_image_read_number (input.data + at, 4, TRUE);
      const guint8 *type = input.data + at + 4, *body = type + 4;
      if (size > input.size - at - CHUNK_FRAME)
        break;
      guint32 first = size >= 8 ? ddc_image_read_number (body, 4, TRUE) : 0;
      guint32 second = size >= 8 ? ddc_image_read_number (body + 4, 4, TRUE) : 0;
      if (memcmp (type, "IHDR", 4) == 0 && !ddc_image_check_size (first, second, error))
        return FALSE;
      if (memcmp (type, "pHYs", 4) == 0 && size == 9 && body[8] == 1)
        {
          image->x_dpi = first * DDC_CM_PER_INCH / 100;
          image->y_dpi = second * DDC_CM_PER_INCH / 100;
        }
      if (memcmp (type, "eXIf", 4) == 0)
        image->orientation = ddc_exif_orientation (body, size);
      at += CHUNK_FRAME + size;
    }
  return TRUE;
}

gboolean
ddc_png_decode (GBytes *file, DdcImage *image, GError **error)
{
  Input input = { ddc_bytes_data (file), g_bytes_get_size (file) };
  if (!read_chunks (input, image, error))
    return FALSE;
  image->surface = cairo_image_surface_create_from_png_stream (read_input, &input);
  if (cairo_surface_status (image->surface) != CAIRO_STATUS_SUCCESS)
    return ddc_image_fail (error, "PNG");
  cairo_format_t format = cairo_image_surface_get_format (image->surface);
  if (format == CAIRO_FORMAT_RGB24 || format == CAIRO_FORMAT_ARGB32)
    return TRUE;

  /* Cairo 1.17 and later keep 16-bit samples as floats. */
  cairo_surface_t *deep = g_steal_pointer (&image->surface);
  gboolean allocated =
    ddc_image_allocate (image, CAIRO_FORMAT_ARGB32, (guint32)cairo_image_surface_get_width (deep),
                        (guint32)cairo_image_surface_get_height (deep), error);
  if (allocated)
    {
      cairo_t *cr = cairo_create (image->surface);
      cairo_set_source_surface (cr, deep, 0, 0);
      cairo_paint (cr);
      cairo_destroy (cr);
    }
  cairo_surface_destroy (deep);
  return allocated;
}
