#include "card/scan.h"

#include "base/child.h"
#include "base/error.h"
#include "base/i18n.h"
#include "base/resource.h"
#include "card/convert-image.h"
#include "pdf/pages.h"

#define SCANNER "ddcard-scanner"
#define PAGE_TIMEOUT 180
#define RESULT_LIMIT (16 << 20)
/* The longer side of A4 at 300 dpi, whatever size the scanner claims for the page. */
#define RENDERED_SIDE "3508"

typedef struct
{
  const char *folder; /* private; the children work in it */
  const char *scanner;
  DdcImageReader *images; /* NULL for a PDF, which is "scan.pdf" in the folder */
  GCancellable *cancellable;
} Job;

static gboolean
run (const Job *job, const char *const *argv, GError **error)
{
  const DdcChild child = { .argv = argv,
                           .directory = job->folder,
                           .timeout_seconds = PAGE_TIMEOUT,
                           .cancellable = job->cancellable };
  return ddc_child_run (&child, error);
}

/* The decoder reads a code at any angle, so only mirroring is undone. */
static GBytes *
to_pgm (const DdcImage *image)
{
  const gboolean mirrored = image->orientation == 2 || image->orientation == 4
                            || image->orientation == 5 || image->orientation == 7;
  const gboolean has_alpha = cairo_image_surface_get_format (image->surface) == CAIRO_FORMAT_ARGB32;
  const gsize width = (gsize)cairo_image_surface_get_width (image->surface);
  const gsize height = (gsize)cairo_image_surface_get_height (image->surface);
  const gsize stride = (gsize)cairo_image_surface_get_stride (image->surface);
  const guint8 *data = cairo_image_surface_get_data (image->surface);

  GString *file = g_string_new (NULL);
  g_string_printf (file, "P5 %zu %zu 255\n", width, height);
  gsize at = file->len;
  g_string_set_size (file, at + width * height);
  for (gsize y = 0; y < height; y++)
    {
      const guint32 *row = (const void *)(data + (mirrored ? height - 1 - y : y) * stride);
      for (gsize x = 0; x < width; x++)
        {
          guint32 grey =
            ((row[x] >> 16 & 0xFF) * 77 + (row[x] >> 8 & 0xFF) * 150 + (row[x] & 0xFF) * 29) >> 8;
          guint32 paper = has_alpha ? 255 - (row[x] >> 24) : 0;
          file->str[at++] = (char)(grey + paper);
        }
    }
  return g_string_free_to_bytes (file);
}

/* Makes "page.pgm". */
static gboolean
render_page (const Job *job, guint index, GError **error)
{
  if (job->images == NULL)
    {
      g_autofree char *page = g_strdup_printf ("%u", index + 1);
      const char *const argv[] = {
        "pdftoppm", "-gray", "-scale-to",   RENDERED_SIDE, "-f",   page,
        "-l",       page,    "-singlefile", "scan.pdf",    "page", NULL
      };
      return run (job, argv, error);
    }

  g_autoptr (DdcImage) image = ddc_image_reader_get (job->images, index, error);
  if (image == NULL)
    return FALSE;
  g_autoptr (GBytes) pgm = to_pgm (image);
  g_autofree char *path = g_build_filename (job->folder, "page.pgm", NULL);
  return ddc_file_write (path, pgm, DDC_WRITE_REPLACE, error);
}

static gboolean
read_page (const Job *job, guint index, GPtrArray *texts, GError **error)
{
  const char *const argv[] = { job->scanner, "page.pgm", "codes", NULL };
  if (!render_page (job, index, error) || !run (job, argv, error))
    return FALSE;
  g_autofree char *path = g_build_filename (job->folder, "codes", NULL);
  g_autoptr (GBytes) codes = ddc_file_read (path, RESULT_LIMIT, error);
  if (codes == NULL)
    return FALSE;

  gsize size = 0;
  const char *data = g_bytes_get_data (codes, &size);
  for (gsize at = 0, length = 0; at < size; at += length + 1)
    {
      length = strnlen (data + at, size - at);
      g_ptr_array_add (texts, g_strndup (data + at, length));
    }
  return TRUE;
}

/* Gives the number of pages, or 0. */
static guint
open_pdf (const Job *job, DdcContent *file, GError **error)
{
  g_autoptr (DdcPdfPages) pages = ddc_pdf_pages_new (file, NULL, error);
  if (pages == NULL)
    return 0;
  g_autofree char *renderer = g_find_program_in_path ("pdftoppm");
  if (renderer == NULL)
    {
      ddc_fail (error, DDC_ERROR_CONFIG,
                _ ("A PDF scan needs the program pdftoppm. Install the package poppler-utils, or "
                   "scan to JPEG, PNG or TIFF."));
      return 0;
    }

  g_autofree char *path = g_build_filename (job->folder, "scan.pdf", NULL);
  g_autoptr (DdcOutput) copy = ddc_output_new (path, DDC_WRITE_NEW, error);
  if (copy == NULL || !ddc_content_save (file, copy, error) || !ddc_output_commit (copy, error))
    return 0;
  return ddc_pdf_pages_count (pages);
}

/* Likewise. */
static guint
open_scan (Job *job, DdcContent *file, GError **error)
{
  g_autoptr (GBytes) bytes = ddc_content_bytes (file, error);
  if (bytes == NULL)
    return 0;
  if (ddc_image_recognise (bytes))
    {
      job->images = ddc_image_reader_new (bytes, error);
      return job->images != NULL ? ddc_image_reader_count (job->images) : 0;
    }

  gsize size = 0;
  const char *data = g_bytes_get_data (bytes, &size);
  if (size > 0 && memmem (data, MIN (size, 1024), "%PDF-", 5) != NULL)
    return open_pdf (job, file, error);
  ddc_fail (error, DDC_ERROR_INPUT, _ ("It is not a scan in PDF, JPEG, PNG or TIFF."));
  return 0;
}

gboolean
ddc_scan_file (const char *path, GPtrArray *texts, GPtrArray *warnings, GCancellable *cancellable,
               GError **error)
{
  g_autofree char *scanner = ddc_resource_path (DDC_RESOURCE_HELPER, SCANNER);
  if (!g_file_test (scanner, G_FILE_TEST_IS_EXECUTABLE))
    return ddc_fail (error, DDC_ERROR_CONFIG,
                     _ ("The reader of QR codes, %s, is missing. Install ddcard again."), scanner);
  g_autoptr (DdcContent) file = ddc_content_new_snapshot (path, error);
  if (file == NULL)
    return FALSE;
  g_autoptr (DdcScratchDir) folder = ddc_scratch_dir_new (error);
  if (folder == NULL)
    return FALSE;

  g_autofree char *shown = ddc_text_printable (path);
  Job job = { ddc_scratch_dir_path (folder), scanner, NULL, cancellable };
  guint n_pages = open_scan (&job, file, error);
  g_autoptr (DdcImageReader) images G_GNUC_UNUSED = job.images;
  if (n_pages == 0)
    {
      g_prefix_error (error, "%s: ", shown);
      return FALSE;
    }

  for (guint i = 0; i < n_pages; i++)
    {
      g_autoptr (GError) fault = NULL;
      gboolean read = read_page (&job, i, texts, &fault);
      if (!ddc_check_not_cancelled (cancellable, error))
        return FALSE;
      if (!read)
        g_ptr_array_add (warnings, g_strdup_printf (_ ("Page %1$u of %2$s could not be read. %3$s"),
                                                    i + 1, shown, fault->message));
    }
  return TRUE;
}
