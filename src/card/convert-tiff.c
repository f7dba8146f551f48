/* libtiff brings half a dozen compression libraries with it, so it is loaded on first use. */
#include "card/convert-formats.h"

#include "base/bytes.h"
#include "base/error.h"
#include "base/i18n.h"

#include <dlfcn.h>
#include <stdio.h>
#include <tiffio.h>

#define LIBRARY "libtiff.so.6"
#define ALLOCATION_LIMIT (1 << 30)
#define DIRECTORY_LIMIT 100000

#define FUNCTIONS(X)                                                                               \
  X (TIFFClientOpenExt)                                                                            \
  X (TIFFClose)                                                                                    \
  X (TIFFCurrentDirOffset)                                                                         \
  X (TIFFGetField)                                                                                 \
  X (TIFFLastDirectory)                                                                            \
  X (TIFFOpenOptionsAlloc)                                                                         \
  X (TIFFOpenOptionsFree)                                                                          \
  X (TIFFOpenOptionsSetErrorHandlerExtR)                                                           \
  X (TIFFOpenOptionsSetMaxSingleMemAlloc)                                                          \
  X (TIFFOpenOptionsSetWarningHandlerExtR)                                                         \
  X (TIFFReadDirectory)                                                                            \
  X (TIFFReadRGBAImageOriented)                                                                    \
  X (TIFFSetSubDirectory)

typedef struct
{
#define DECLARE(name) __typeof__ (name) *(name);
  FUNCTIONS (DECLARE)
} Library;

struct DdcTiff
{
  Library lib;
  TIFF *handle;
  GBytes *file;
  toff_t position;
  GArray *pages; /* of guint64: where each page's directory is */
  char complaint[200];
};

static gboolean
load_library (Library *lib, GError **error)
{
  void *handle = dlopen (LIBRARY, RTLD_NOW | RTLD_NODELETE);
  gboolean complete = handle != NULL;
#define LOOK_UP(name) complete = complete && (lib->name = dlsym (handle, #name)) != NULL;
  FUNCTIONS (LOOK_UP)
  if (handle != NULL)
    dlclose (handle);
  return complete
         || ddc_fail (error, DDC_ERROR_CONFIG, _ ("Install libtiff6 to read TIFF images."));
}

static tmsize_t
read_bytes (thandle_t data, void *out, tmsize_t wanted)
{
  DdcTiff *tiff = data;
  gsize size = g_bytes_get_size (tiff->file);
  if (tiff->position >= size)
    return 0;
  gsize count = MIN ((gsize)wanted, size - tiff->position);
  memcpy (out, ddc_bytes_data (tiff->file) + tiff->position, count);
  tiff->position += count;
  return (tmsize_t)count;
}

static tmsize_t
refuse_writing (thandle_t data G_GNUC_UNUSED, void *bytes G_GNUC_UNUSED,
                tmsize_t size G_GNUC_UNUSED)
{
  return -1;
}

static toff_t
file_size (thandle_t data)
{
  return g_bytes_get_size (((DdcTiff *)data)->file);
}

static toff_t
seek (thandle_t data, toff_t offset, int whence)
{
  DdcTiff *tiff = data;
  tiff->position = offset
                   + (whence == SEEK_CUR   ? tiff->position
                      : whence == SEEK_END ? file_size (data)
                                           : 0);
  return tiff->position;
}

static int
keep_open (thandle_t data G_GNUC_UNUSED)
{
  return 0;
}

G_GNUC_PRINTF (4, 0)
static int
note_complaint (TIFF *handle G_GNUC_UNUSED, void *data, const char *module G_GNUC_UNUSED,
                const char *format, va_list arguments)
{
  DdcTiff *tiff = data;
  if (tiff != NULL)
    g_vsnprintf (tiff->complaint, sizeof tiff->complaint, format, arguments);
  return 1;
}

/* Thumbnails and masks are not pages. A list that breaks off would lose pages unnoticed. */
static gboolean
list_pages (DdcTiff *tiff)
{
  for (guint i = 0; i < DIRECTORY_LIMIT; i++)
    {
      guint32 kind = 0;
      tiff->lib.TIFFGetField (tiff->handle, TIFFTAG_SUBFILETYPE, &kind);
      guint64 offset = tiff->lib.TIFFCurrentDirOffset (tiff->handle);
      if (i == 0 || (kind & (FILETYPE_REDUCEDIMAGE | FILETYPE_MASK)) == 0)
        g_array_append_val (tiff->pages, offset);
      if (tiff->lib.TIFFLastDirectory (tiff->handle))
        return TRUE;
      if (!tiff->lib.TIFFReadDirectory (tiff->handle))
        break;
    }
  return FALSE;
}

DdcTiff *
ddc_tiff_new (GBytes *file, GError **error)
{
  Library lib = { 0 };
  if (!load_library (&lib, error))
    return NULL;
  DdcTiff *tiff = g_new (DdcTiff, 1);
  *tiff = (DdcTiff){ .lib = lib,
                     .file = file,
                     .pages = g_array_new (FALSE, FALSE, sizeof (guint64)),
                     .complaint = "TIFF" };

  TIFFOpenOptions *options = lib.TIFFOpenOptionsAlloc ();
  lib.TIFFOpenOptionsSetMaxSingleMemAlloc (options, ALLOCATION_LIMIT);
  lib.TIFFOpenOptionsSetErrorHandlerExtR (options, note_complaint, tiff);
  lib.TIFFOpenOptionsSetWarningHandlerExtR (options, note_complaint, NULL);
  tiff->handle = lib.TIFFClientOpenExt ("TIFF", "rm", tiff, read_bytes, refuse_writing, seek,
                                        keep_open, file_size, NULL, NULL, options);
  lib.TIFFOpenOptionsFree (options);
  if (tiff->handle != NULL && list_pages (tiff))
    return tiff;
  ddc_image_fail (error, tiff->complaint);
  ddc_tiff_free (tiff);
  return NULL;
}

void
ddc_tiff_free (DdcTiff *tiff)
{
  if (tiff->handle != NULL)
    tiff->lib.TIFFClose (tiff->handle);
  g_array_unref (tiff->pages);
  g_free (tiff);
}

guint
ddc_tiff_count (const DdcTiff *tiff)
{
  return tiff->pages->len;
}

static void
read_properties (DdcTiff *tiff, DdcImage *image)
{
  guint16 orientation = ORIENTATION_TOPLEFT, unit = RESUNIT_INCH;
  float x = 0, y = 0;
  tiff->lib.TIFFGetField (tiff->handle, TIFFTAG_ORIENTATION, &orientation);
  tiff->lib.TIFFGetField (tiff->handle, TIFFTAG_RESOLUTIONUNIT, &unit);
  tiff->lib.TIFFGetField (tiff->handle, TIFFTAG_XRESOLUTION, &x);
  tiff->lib.TIFFGetField (tiff->handle, TIFFTAG_YRESOLUTION, &y);
  image->orientation = orientation;
  image->x_dpi = x * (unit == RESUNIT_CENTIMETER ? DDC_CM_PER_INCH : 1);
  image->y_dpi = y * (unit == RESUNIT_CENTIMETER ? DDC_CM_PER_INCH : 1);
}

gboolean
ddc_tiff_decode (DdcTiff *tiff, guint index, DdcImage *image, GError **error)
{
  guint32 width = 0, height = 0;
  if (!tiff->lib.TIFFSetSubDirectory (tiff->handle, g_array_index (tiff->pages, guint64, index))
      || !tiff->lib.TIFFGetField (tiff->handle, TIFFTAG_IMAGEWIDTH, &width)
      || !tiff->lib.TIFFGetField (tiff->handle, TIFFTAG_IMAGELENGTH, &height))
    return ddc_image_fail (error, tiff->complaint);
  if (!ddc_image_allocate (image, CAIRO_FORMAT_ARGB32, width, height, error))
    return FALSE;
  read_properties (tiff, image);

  /* Asked for the file's own orientation, libtiff leaves the rows as they are stored. */
  guint32 *pixels = (guint32 *)cairo_image_surface_get_data (image->surface);
  if (!tiff->lib.TIFFReadRGBAImageOriented (tiff->handle, width, height, pixels,
                                            (int)image->orientation, 1))
    return ddc_image_fail (error, tiff->complaint);
  for (guint32 *p = pixels; p < pixels + (gsize)width * height; p++)
    *p = (*p & 0xff00ff00) | (*p & 0xff) << 16 | (*p >> 16 & 0xff);
  cairo_surface_mark_dirty (image->surface);
  return TRUE;
}
