#include "card/visualize.h"

#include "base/error.h"
#include "base/i18n.h"
#include "card/convert-image.h"
#include "card/convert-text.h"
#include "card/convert-type.h"
#include "card/convert.h"
#include "card/visualize-marks.h"
#include "layout/canvas.h"
#include "layout/original.h"
#include "pdf/composer.h"

#include <math.h>
#include <unistd.h>

/* More text than fits on the most pages that are shown, in any encoding. */
#define TEXT_LIMIT ((guint64)128 << 20)
#define SCREEN_DPI 96.0
#define POINTS_PER_INCH 72.0

typedef struct
{
  DdcContent *document;
  DdcDocumentType type;
  const DdcConfig *config;
  GCancellable *cancellable;
  DdcVisual *visual;
} Job;

/* Each of these gives the pages, or an error. Where the error's code does not tell the kind of gap,
 * it sets that too. */
typedef DdcPdfPages *(*Visualizer) (const Job *job, GError **error);

static void
add_warning (const Job *job, const char *warning)
{
  g_autofree char *earlier = job->visual->warning;
  job->visual->warning =
    earlier != NULL ? g_strjoin (" ", earlier, warning, NULL) : g_strdup (warning);
}

static DdcPdfPages *
pages_of_pdf (const Job *job, DdcContent *file, GError **error)
{
  static const DdcVisualGap gaps[] = {
    [DDC_PDF_DAMAGED] = DDC_GAP_DAMAGED,     [DDC_PDF_NEEDS_PASSWORD] = DDC_GAP_PASSWORD,
    [DDC_PDF_IS_XFA] = DDC_GAP_NOT_FAITHFUL, [DDC_PDF_IS_PORTFOLIO] = DDC_GAP_NOT_FAITHFUL,
    [DDC_PDF_TOO_LARGE] = DDC_GAP_TOO_LARGE,
  };
  DdcPdfObstacle obstacle = DDC_PDF_DAMAGED;
  g_autoptr (DdcPdfPages) pages = ddc_pdf_pages_new (file, &obstacle, error);
  if (pages == NULL)
    job->visual->gap = gaps[obstacle];
  else if (ddc_pdf_pages_have_xfa (pages))
    add_warning (job, _ ("The PDF holds its form twice. The card shows the ordinary fields; Adobe "
                         "Acrobat shows the XFA form, which may differ."));
  return pages != NULL && ddc_draw_marks (pages, error) ? g_steal_pointer (&pages) : NULL;
}

static DdcPdfPages *
show_pdf (const Job *job, GError **error)
{
  return pages_of_pdf (job, job->document, error);
}

static DdcPdfPages *
fail_with_gap (const Job *job, DdcVisualGap gap, const char *message, GError **error)
{
  job->visual->gap = gap;
  ddc_fail (error, DDC_ERROR_UNSUPPORTED, "%s", message);
  return NULL;
}

static DdcPdfPages *
show_other (const Job *job, GError **error)
{
  g_autofree char *message = g_strdup_printf (
    _ (
      "Documents of this type (%s) cannot be shown; save it as PDF to have its pages in the card."),
    job->type.mime_type);
  return fail_with_gap (job, DDC_GAP_UNKNOWN_TYPE, message, error);
}

static DdcPdfPages *
show_locked (const Job *job, GError **error)
{
  return fail_with_gap (job, DDC_GAP_PASSWORD, _ ("The document needs a password to open."), error);
}

static GString *
read_text (const Job *job, GError **error)
{
  if (ddc_content_size (job->document) > TEXT_LIMIT)
    {
      ddc_fail (error, DDC_ERROR_UNSUPPORTED, _ ("The document has more than %u pages."),
                DDC_PDF_PAGE_LIMIT);
      return NULL;
    }
  g_autoptr (GBytes) bytes = ddc_content_bytes (job->document, error);
  if (bytes == NULL)
    return NULL;

  DdcEncoding encoding;
  ddc_encoding_detect (bytes, TRUE, &encoding);
  guint invalid = 0;
  GString *text = ddc_encoding_decode (&encoding, bytes, &invalid);
  const char *name = strcmp (encoding.name, "RK1048") == 0 ? "KZ-1048" : encoding.name;
  if (invalid > 0)
    job->visual->warning = g_strdup_printf (
      _ ("The text is shown as %s, but is not all in that encoding. The card marks such places "
         "with “�”."),
      name);
  else if (encoding.guessed)
    job->visual->warning = g_strdup_printf (
      _ ("The text is not in Unicode and is shown as %s. If the card shows wrong letters, save the "
         "document as UTF-8 and sign that."),
      name);
  else if (text->len == 0)
    job->visual->warning = g_strdup (_ ("The document is empty."));
  return text;
}

static DdcPdfPages *
show_text (const Job *job, GError **error)
{
  g_autoptr (GString) text = read_text (job, error);
  g_autoptr (GBytes) file =
    text != NULL ? ddc_layout_text (text->str, text->len, DDC_PDF_PAGE_LIMIT, error) : NULL;
  return file != NULL ? ddc_pdf_pages_new_from_bytes (file, error) : NULL;
}

static void
draw_image (DdcCanvas *canvas, const DdcImage *image)
{
  int columns = 0, rows = 0;
  cairo_matrix_t upright;
  ddc_image_upright (image, &columns, &rows, &upright);
  gboolean sideways = upright.xx == 0;
  double x_dpi = image->x_dpi == 0 ? SCREEN_DPI : sideways ? image->y_dpi : image->x_dpi;
  double y_dpi = image->x_dpi == 0 ? SCREEN_DPI : sideways ? image->x_dpi : image->y_dpi;
  double width = columns * POINTS_PER_INCH / x_dpi, height = rows * POINTS_PER_INCH / y_dpi;
  /* Cameras claim 72 dpi, which would make a photograph a metre wide. */
  double scale = fmin (1, ddc_page_sheet (DDC_PAGE_PORTRAIT).height / fmax (width, height));
  width = fmax (width * scale, 1);
  height = fmax (height * scale, 1);

  cairo_t *cr = ddc_canvas_add_page (canvas, width, height);
  cairo_save (cr);
  cairo_scale (cr, width / columns, height / rows);
  cairo_transform (cr, &upright);
  cairo_set_source_surface (cr, image->surface, 0, 0);
  cairo_paint (cr);
  cairo_restore (cr);
}

static DdcPdfPages *
show_images (const Job *job, GError **error)
{
  g_autoptr (GBytes) bytes = ddc_content_bytes (job->document, error);
  g_autoptr (DdcImageReader) reader = bytes != NULL ? ddc_image_reader_new (bytes, error) : NULL;
  if (reader == NULL)
    return NULL;
  if (ddc_image_reader_count (reader) > DDC_PDF_PAGE_LIMIT)
    {
      ddc_fail (error, DDC_ERROR_UNSUPPORTED, _ ("The document has more than %u pages."),
                DDC_PDF_PAGE_LIMIT);
      return NULL;
    }

  g_autoptr (DdcCanvas) canvas = ddc_canvas_new ();
  for (guint i = 0; i < ddc_image_reader_count (reader); i++)
    {
      g_autoptr (DdcImage) image = ddc_image_reader_get (reader, i, error);
      if (image == NULL || !ddc_check_not_cancelled (job->cancellable, error))
        return NULL;
      draw_image (canvas, image);
    }
  g_autoptr (GBytes) file = ddc_canvas_finish (canvas, error);
  return file != NULL ? ddc_pdf_pages_new_from_bytes (file, error) : NULL;
}

static DdcPdfPages *
show_converted (const Job *job, GError **error)
{
  gboolean is_html = job->type.kind == DDC_TYPE_HTML;
  g_autofree char *program =
    ddc_converter_find (is_html ? DDC_CONVERTER_BROWSER : DDC_CONVERTER_OFFICE, job->config);
  if (program == NULL)
    return fail_with_gap (job, DDC_GAP_NO_CONVERTER,
                          is_html ? _ ("Install Chromium to show HTML documents.")
                                  : _ ("Install LibreOffice to show office documents."),
                          error);

  g_autoptr (GString) html = is_html ? read_text (job, error) : NULL;
  if (is_html && html == NULL)
    return NULL;
  if (is_html && ddc_html_has_outside_parts (html))
    add_warning (job, _ ("The web page is shown without its scripts and without the files that it "
                         "links to. Those files are not signed."));
  DdcConversion conversion = { program, job->config, job->cancellable };
  g_autoptr (DdcContent) file =
    is_html ? ddc_convert_html (&conversion, html, error)
            : ddc_convert_office (&conversion, job->document, job->type.extension, error);
  if (file != NULL)
    return pages_of_pdf (job, file, error);
  job->visual->gap = DDC_GAP_CONVERTER_FAILED;
  return NULL;
}

static const Visualizer visualizers[] = {
  [DDC_TYPE_OTHER] = show_other,          [DDC_TYPE_PDF] = show_pdf,
  [DDC_TYPE_IMAGE] = show_images,         [DDC_TYPE_TEXT] = show_text,
  [DDC_TYPE_HTML] = show_converted,       [DDC_TYPE_OFFICE] = show_converted,
  [DDC_TYPE_LOCKED_OFFICE] = show_locked,
};

DdcVisual *
ddc_visualize (DdcContent *document, const char *name, const DdcConfig *config,
               GCancellable *cancellable, GError **error)
{
  g_autoptr (DdcVisual) visual = g_new0 (DdcVisual, 1);
  Job job = { document, ddc_document_type (document, name), config, cancellable, visual };
  g_autoptr (GError) fault = NULL;
  visual->pages = visualizers[job.type.kind](&job, &fault);
  if (visual->pages != NULL)
    return g_steal_pointer (&visual);
  if (fault->code == DDC_ERROR_CANCELLED || fault->code == DDC_ERROR_FILE)
    {
      g_propagate_error (error, g_steal_pointer (&fault));
      return NULL;
    }

  if (visual->gap == DDC_GAP_NONE)
    visual->gap = fault->code == DDC_ERROR_UNSUPPORTED ? DDC_GAP_TOO_LARGE
                  : fault->code == DDC_ERROR_CONFIG    ? DDC_GAP_NO_CONVERTER
                                                       : DDC_GAP_DAMAGED;
  g_free (visual->warning);
  visual->warning = g_strdup_printf (
    _ ("The card holds the document but does not show its pages. %s"), fault->message);
  return g_steal_pointer (&visual);
}

void
ddc_visual_free (DdcVisual *visual)
{
  g_clear_pointer (&visual->pages, ddc_pdf_pages_unref);
  g_free (visual->warning);
  g_free (visual);
}

DdcContent *
ddc_visual_to_pdf (const DdcVisual *visual, GError **error)
{
  ddc_autofd int fd = ddc_file_open_scratch (error);
  if (fd < 0)
    return NULL;
  g_autoptr (DdcPdfComposer) composer = ddc_pdf_composer_new_for_fd (fd);
  for (guint i = 0; i < ddc_pdf_pages_count (visual->pages); i++)
    {
      double width = 0, height = 0;
      ddc_pdf_pages_size (visual->pages, i, &width, &height);
      ddc_pdf_composer_add_page (composer, width, height);
      ddc_pdf_composer_place (composer, visual->pages, i, NULL);
    }
  if (!ddc_pdf_composer_finish (composer, &(DdcPdfInfo){ .created = DDC_TIME_NONE }, error))
    return NULL;
  guint64 size = (guint64)lseek (fd, 0, SEEK_END);
  return ddc_content_new_take_fd (g_steal_fd (&fd), size);
}

char *
ddc_document_mime_type (DdcContent *document, const char *name)
{
  DdcDocumentType type = ddc_document_type (document, name);
  return g_strdup (type.mime_type);
}
