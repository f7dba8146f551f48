#include "card/logo.h"

#include "base/error.h"
#include "base/file.h"
#include "base/i18n.h"
#include "card/convert-image.h"
#include "layout/page.h"

#define FILE_LIMIT (32 << 20)
/* About 300 dpi at the largest size on the page. */
#define MOST_WIDTH 540
#define MOST_HEIGHT 160

static DdcImage *
decode (const char *path, GError **error)
{
  g_autoptr (GBytes) file = ddc_file_read (path, FILE_LIMIT, error);
  if (file == NULL)
    return NULL;
  g_autoptr (DdcImageReader) reader = ddc_image_reader_new (file, error);
  return reader != NULL ? ddc_image_reader_get (reader, 0, error) : NULL;
}

static cairo_surface_t *
reduce (const DdcImage *image)
{
  int width = 0;
  int height = 0;
  cairo_matrix_t upright;
  ddc_image_upright (image, &width, &height, &upright);
  DdcBox size = ddc_box_fit ((DdcBox){ 0, 0, MIN (width, MOST_WIDTH), MIN (height, MOST_HEIGHT) },
                             width, height);
  int columns = MAX (1, (int)(size.width + 0.001));
  int rows = MAX (1, (int)(size.height + 0.001));

  cairo_surface_t *logo = cairo_image_surface_create (CAIRO_FORMAT_RGB24, columns, rows);
  cairo_t *cr = cairo_create (logo);
  cairo_set_source_rgb (cr, 1, 1, 1);
  cairo_paint (cr);
  cairo_scale (cr, (double)columns / width, (double)rows / height);
  cairo_transform (cr, &upright);
  cairo_set_source_surface (cr, image->surface, 0, 0);
  cairo_pattern_set_extend (cairo_get_source (cr), CAIRO_EXTEND_PAD);
  cairo_paint (cr);
  cairo_destroy (cr);
  return logo;
}

gboolean
ddc_logo_load (const DdcConfig *config, cairo_surface_t **logo, GError **error)
{
  *logo = NULL;
  const char *path = ddc_config_text (config, "office", "logo");
  if (path == NULL)
    return TRUE;

  g_autoptr (GError) cause = NULL;
  g_autoptr (DdcImage) image = decode (path, &cause);
  if (image == NULL)
    {
      g_autofree char *shown = ddc_text_printable (path);
      return ddc_fail (error, DDC_ERROR_CONFIG,
                       _ ("The office's logo %1$s cannot be used. Set [office] logo to a PNG, JPEG "
                          "or TIFF file. %2$s"),
                       shown, cause->message);
    }
  *logo = reduce (image);
  return TRUE;
}
