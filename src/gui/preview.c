#include "gui/preview.h"

#include "gui/job.h"
#include "gui/pdf-page.h"

#include <math.h>

#define MARGIN 16
#define WIDEST_FIT 1000.0
#define LONGEST_SIDE 6000.0 /* in pixels, whatever size a page claims */
#define LONGEST_DESCRIPTION 4000

static const double zooms[] = { 0.5, 0.75, 1, 1.5, 2, 3 };
#define ZOOM_TO_FIT 2

struct Preview
{
  DdcContext *context;
  DdcDocument *document;
  PopplerDocument *pdf; /* used by one job at a time */
  char *problem;
  DdcLanguage language; /* of the conversion's complaint */
  int pages;
  int page;
  guint zoom;
  Job *job;

  cairo_surface_t *picture;
  char *text;
  int pictured_page;
  int pictured_width;

  GtkWidget *root; /* holds the rest */
  GtkWidget *body;
  GtkWidget *tools;
  GtkWidget *sheet; /* NULL unless pages are shown */
  GtkAdjustment *across;
  GtkAdjustment *down;
};

typedef struct
{
  Job job;
  DdcDocument *document;
  PopplerDocument *pdf;
} Conversion;

typedef struct
{
  Job job;
  PopplerDocument *pdf;
  int page;
  int width;
  int pixel_scale;
  cairo_surface_t *picture;
  char *text;
} Rendering;

static void fill (Preview *self);
static void render_if_stale (Preview *self);

static void
rendering_work (Job *job)
{
  Rendering *self = (Rendering *)job;
  g_autoptr (PdfPage) page = poppler_document_get_page (self->pdf, self->page);
  double width = 0, height = 0;
  if (page != NULL)
    poppler_page_get_size (page, &width, &height);
  if (!(width > 0 && height > 0 && isfinite (width) && isfinite (height)))
    return;

  double scale = MIN (self->width * self->pixel_scale / width, LONGEST_SIDE / MAX (width, height));
  self->picture = cairo_image_surface_create (CAIRO_FORMAT_RGB24, (int)ceil (width * scale),
                                              (int)ceil (height * scale));
  cairo_t *cr = cairo_create (self->picture);
  cairo_set_source_rgb (cr, 1, 1, 1);
  cairo_paint (cr);
  cairo_scale (cr, scale, scale);
  poppler_page_render (page, cr);
  cairo_destroy (cr);
  cairo_surface_set_device_scale (self->picture, self->pixel_scale, self->pixel_scale);

  g_autofree char *text = poppler_page_get_text (page);
  self->text = g_utf8_make_valid (text, (gssize)MIN (strlen (text), LONGEST_DESCRIPTION));
}

static void
show_picture (Preview *self)
{
  if (self->sheet == NULL || self->picture == NULL)
    return;
  double scale = 1;
  cairo_surface_get_device_scale (self->picture, &scale, NULL);
  g_object_set (self->sheet, "content-width",
                (int)(cairo_image_surface_get_width (self->picture) / scale), "content-height",
                (int)(cairo_image_surface_get_height (self->picture) / scale), NULL);
  gtk_accessible_update_property (GTK_ACCESSIBLE (self->sheet), GTK_ACCESSIBLE_PROPERTY_DESCRIPTION,
                                  self->text, -1);
  gtk_widget_queue_draw (self->sheet);
}

static void
rendering_done (Job *job)
{
  Rendering *rendering = (Rendering *)job;
  Preview *self = job->owner;
  if (rendering->picture == NULL)
    {
      self->problem = g_strdup_printf (_ ("Page %d is damaged."), rendering->page + 1);
      fill (self);
      return;
    }
  if (self->sheet != NULL && rendering->page != self->pictured_page)
    gtk_adjustment_set_value (self->down, 0);
  g_clear_pointer (&self->picture, cairo_surface_destroy);
  g_free (self->text);
  self->picture = g_steal_pointer (&rendering->picture);
  self->text = g_steal_pointer (&rendering->text);
  self->pictured_page = rendering->page;
  self->pictured_width = rendering->width;
  show_picture (self);
  render_if_stale (self);
}

static void
rendering_clear (Job *job)
{
  Rendering *self = (Rendering *)job;
  g_clear_pointer (&self->picture, cairo_surface_destroy);
  g_object_unref (self->pdf);
  g_free (self->text);
}

static void
render_if_stale (Preview *self)
{
  static const JobType type = { sizeof (Rendering), rendering_work, rendering_done,
                                rendering_clear };
  double room = self->sheet != NULL ? gtk_adjustment_get_page_size (self->across) - 2 * MARGIN : 0;
  int width = (int)(MIN (room, WIDEST_FIT) * zooms[self->zoom]);
  if (self->job != NULL || width < 1
      || (width == self->pictured_width && self->page == self->pictured_page))
    return;

  Rendering *rendering = (Rendering *)job_new (&type, NULL);
  rendering->pdf = g_object_ref (self->pdf);
  rendering->page = self->page;
  rendering->width = width;
  rendering->pixel_scale = gtk_widget_get_scale_factor (self->sheet);
  job_start (&rendering->job, self, &self->job);
}

static void
update_tools (Preview *self)
{
  g_autofree char *position = g_strdup_printf (_ ("Page %d of %d"), self->page + 1, self->pages);
  gtk_label_set_text (GTK_LABEL (ui_find (self->tools, "position")), position);
  ui_describe (self->sheet, position);
  gtk_widget_set_sensitive (ui_find (self->tools, "previous-page"), self->page > 0);
  gtk_widget_set_sensitive (ui_find (self->tools, "next-page"), self->page + 1 < self->pages);
  gtk_widget_set_sensitive (ui_find (self->tools, "zoom-out"), self->zoom > 0);
  gtk_widget_set_sensitive (ui_find (self->tools, "zoom-in"),
                            self->zoom + 1 < G_N_ELEMENTS (zooms));
  render_if_stale (self);
}

static void
on_previous (Preview *self)
{
  self->page = MAX (self->page - 1, 0);
  update_tools (self);
}

static void
on_next (Preview *self)
{
  self->page = MIN (self->page + 1, self->pages - 1);
  update_tools (self);
}

static void
on_zoom_out (Preview *self)
{
  self->zoom = MAX (self->zoom, 1) - 1;
  update_tools (self);
}

static void
on_zoom_in (Preview *self)
{
  self->zoom = MIN (self->zoom + 1, (guint)G_N_ELEMENTS (zooms) - 1);
  update_tools (self);
}

static void
draw_sheet (G_GNUC_UNUSED GtkDrawingArea *area, cairo_t *cr, G_GNUC_UNUSED int width,
            G_GNUC_UNUSED int height, gpointer data)
{
  const Preview *self = data;
  if (self->picture == NULL)
    return;
  cairo_set_source_surface (cr, self->picture, 0, 0);
  cairo_paint (cr);
}

static GtkWidget *
build_tools (Preview *self)
{
  GtkWidget *tools = ui_style (ui_row (6), "tools");
  gtk_widget_set_halign (tools, GTK_ALIGN_CENTER);
  ui_add (tools, ui_icon_button ("previous-page", "go-previous-symbolic", _ ("Previous page"),
                                 G_CALLBACK (on_previous), self));
  ui_add (tools, g_object_new (GTK_TYPE_LABEL, "name", "position", NULL));
  ui_add (tools, ui_icon_button ("next-page", "go-next-symbolic", _ ("Next page"),
                                 G_CALLBACK (on_next), self));
  ui_add (tools, gtk_separator_new (GTK_ORIENTATION_VERTICAL));
  ui_add (tools, ui_icon_button ("zoom-out", "zoom-out-symbolic", _ ("Smaller"),
                                 G_CALLBACK (on_zoom_out), self));
  ui_add (tools, ui_icon_button ("zoom-in", "zoom-in-symbolic", _ ("Larger"),
                                 G_CALLBACK (on_zoom_in), self));
  return tools;
}

static GtkWidget *
build_pages (Preview *self)
{
  self->sheet = g_object_new (GTK_TYPE_DRAWING_AREA, "name", "sheet", "accessible-role",
                              GTK_ACCESSIBLE_ROLE_IMG, "halign", GTK_ALIGN_CENTER, "valign",
                              GTK_ALIGN_START, "margin-top", MARGIN, "margin-bottom", MARGIN, NULL);
  gtk_drawing_area_set_draw_func (GTK_DRAWING_AREA (ui_style (self->sheet, "sheet")), draw_sheet,
                                  self, NULL);
  GtkWidget *scroller = g_object_new (GTK_TYPE_SCROLLED_WINDOW, "name", "pages", "child",
                                      self->sheet, "vexpand", TRUE, NULL);
  ui_describe (scroller, _ ("The document's pages"));
  self->across = gtk_scrolled_window_get_hadjustment (GTK_SCROLLED_WINDOW (scroller));
  self->down = gtk_scrolled_window_get_vadjustment (GTK_SCROLLED_WINDOW (scroller));
  g_signal_connect_swapped (self->across, "changed", G_CALLBACK (render_if_stale), self);

  GtkWidget *pages = ui_column (0);
  ui_add (pages, ui_style (scroller, "desk"));
  self->tools = ui_add (pages, build_tools (self));
  show_picture (self);
  update_tools (self);
  return pages;
}

GtkWidget *
preview_build_absent (const char *title, const char *reason)
{
  GtkWidget *content = ui_style (ui_column (12), "padded");
  gtk_widget_set_valign (content, GTK_ALIGN_CENTER);
  ui_add (content, ui_icon ("text-x-generic-symbolic", "emblem plain"));
  ui_add (content, ui_centered (title, "strong"));
  if (reason != NULL)
    {
      g_autofree char *shown = ddc_text_printable (reason);
      ui_add (content, ui_centered (shown, NULL));
    }
  return ui_style (g_object_new (ADW_TYPE_BIN, "child", content, "vexpand", TRUE, NULL), "desk");
}

static void
forget_pages (Preview *self)
{
  if (self->sheet != NULL)
    g_signal_handlers_disconnect_by_data (self->across, self);
  self->sheet = NULL;
}

static void
fill (Preview *self)
{
  if (self->root == NULL)
    return;
  forget_pages (self);
  adw_bin_set_child (ADW_BIN (self->body),
                     self->problem != NULL
                       ? preview_build_absent (_ ("The pages cannot be shown"), self->problem)
                     : self->pdf == NULL ? preview_build_absent (_ ("Preparing the pages…"), NULL)
                                         : build_pages (self));
}

static void
conversion_work (Job *job)
{
  Conversion *self = (Conversion *)job;
  g_autoptr (GBytes) pdf =
    ddc_document_preview (job->context, self->document, job->cancellable, &job->error);
  if (pdf != NULL)
    self->pdf = poppler_document_new_from_bytes (pdf, NULL, &job->error);
}

static void
conversion_done (Job *job)
{
  Preview *self = job->owner;
  self->pdf = g_steal_pointer (&((Conversion *)job)->pdf);
  if (self->pdf != NULL)
    self->pages = poppler_document_get_n_pages (self->pdf);
  else
    self->problem = g_strdup (job->error != NULL ? job->error->message : "");
  fill (self);
}

static void
conversion_clear (Job *job)
{
  Conversion *self = (Conversion *)job;
  ddc_document_unref (self->document);
  g_clear_object (&self->pdf);
}

static void
convert (Preview *self)
{
  static const JobType type = { sizeof (Conversion), conversion_work, conversion_done,
                                conversion_clear };
  Conversion *conversion = (Conversion *)job_new (&type, self->context);
  conversion->document = ddc_document_ref (self->document);
  self->language = ddc_language_get ();
  g_clear_pointer (&self->problem, g_free);
  job_start (&conversion->job, self, &self->job);
}

Preview *
preview_new (DdcContext *context, DdcDocument *document)
{
  Preview *self = g_new0 (Preview, 1);
  self->context = ddc_context_ref (context);
  self->document = ddc_document_ref (document);
  self->zoom = ZOOM_TO_FIT;
  convert (self);
  return self;
}

void
preview_free (Preview *self)
{
  job_abandon (&self->job);
  forget_pages (self);
  g_clear_object (&self->root);
  g_clear_object (&self->pdf);
  g_clear_pointer (&self->picture, cairo_surface_destroy);
  ddc_document_unref (self->document);
  ddc_context_unref (self->context);
  g_free (self->problem);
  g_free (self->text);
  g_free (self);
}

GtkWidget *
preview_build (Preview *self, const char *caption)
{
  forget_pages (self);
  g_clear_object (&self->root);
  self->root = g_object_ref_sink (ui_column (0));
  if (self->pdf == NULL && self->problem != NULL && self->language != ddc_language_get ())
    convert (self);

  g_autofree char *name = text_document (self->document);
  GtkWidget *top = ui_add (self->root, ui_style (ui_column (2), "caption-bar"));
  ui_add (top, ui_centered (name, "strong"));
  if (caption != NULL)
    ui_add (top, ui_centered (caption, "quiet"));
  self->body = ui_add (self->root, g_object_new (ADW_TYPE_BIN, "vexpand", TRUE, NULL));
  fill (self);
  return self->root;
}
