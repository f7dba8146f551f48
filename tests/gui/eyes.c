/* Reading the window, and judging how it is laid out. */
#include "tests/gui/rig.h"

/* Below the 48 px that a finger wants, allowing for borders. */
#define SMALLEST_TOUCH_TARGET 40

static void
collect_text (GtkWidget *widget, GString *text)
{
  if (GTK_IS_LABEL (widget))
    g_string_append_printf (text, "%s\n", gtk_label_get_text (GTK_LABEL (widget)));
  for (GtkWidget *child = gtk_widget_get_first_child (widget); child != NULL;
       child = gtk_widget_get_next_sibling (child))
    if (gtk_widget_get_mapped (child))
      collect_text (child, text);
}

char *
rig_text (const Rig *rig)
{
  GString *text = g_string_new (NULL);
  collect_text (GTK_WIDGET (rig->shell->window), text);
  return g_string_free (text, FALSE);
}

gboolean
rig_shows (const Rig *rig, const char *text)
{
  g_autofree char *shown = rig_text (rig);
  return strstr (shown, text) != NULL;
}

char *
rig_page_text (const Rig *rig)
{
  GtkAccessible *sheet = GTK_ACCESSIBLE (rig_control (rig, "sheet"));
  GtkAccessibleProperty description = GTK_ACCESSIBLE_PROPERTY_DESCRIPTION;
  char *text = sheet != NULL && gtk_test_accessible_has_property (sheet, description)
                 ? gtk_test_accessible_check_property (sheet, description, "")
                 : NULL;
  return text != NULL ? text : g_strdup ("");
}

static gboolean
has_name (GtkWidget *widget)
{
  /* The text inside an entry is reached through the entry. */
  GtkAccessible *named =
    GTK_ACCESSIBLE (GTK_IS_TEXT (widget) ? gtk_widget_get_parent (widget) : widget);
  return gtk_test_accessible_has_property (named, GTK_ACCESSIBLE_PROPERTY_LABEL)
         || gtk_test_accessible_has_relation (named, GTK_ACCESSIBLE_RELATION_LABELLED_BY);
}

/* GTK's own item inside the button, which has the name. */
static gboolean
is_face_of_dropdown (GtkWidget *widget)
{
  return !GTK_IS_BUTTON (widget) && !GTK_IS_DROP_DOWN (widget)
         && gtk_widget_get_ancestor (widget, GTK_TYPE_DROP_DOWN) != NULL;
}

static const char *
find_fault (const Rig *rig, GtkWidget *widget)
{
  GtkWidget *window = GTK_WIDGET (rig->shell->window);
  GtkWidget *scroller = gtk_widget_get_ancestor (widget, GTK_TYPE_SCROLLED_WINDOW);
  graphene_rect_t bounds;
  g_assert_true (gtk_widget_compute_bounds (widget, window, &bounds));
  gboolean is_content = GTK_IS_LABEL (widget) || GTK_IS_BUTTON (widget);

  if (is_content
      && (bounds.origin.x < 0
          || bounds.origin.x + bounds.size.width > (float)gtk_widget_get_width (window)))
    return "is beyond the side of the window";
  if (is_content && scroller == NULL
      && bounds.origin.y + bounds.size.height > (float)gtk_widget_get_height (window))
    return "is below the window, with no way to scroll";
  if (GTK_IS_LABEL (widget))
    {
      PangoLayout *layout = gtk_label_get_layout (GTK_LABEL (widget));
      int width = 0, height = 0;
      pango_layout_get_pixel_size (layout, &width, &height);
      if (pango_layout_is_ellipsized (layout) || width > gtk_widget_get_width (widget)
          || height > gtk_widget_get_height (widget))
        return "is cut off";
      if (pango_layout_get_unknown_glyphs_count (layout) > 0)
        return "has letters that the font lacks";
    }
  if ((gtk_widget_get_focusable (widget) || GTK_IS_BUTTON (widget)) && !has_name (widget)
      && gtk_widget_get_ancestor (widget, GTK_TYPE_WINDOW_CONTROLS) == NULL
      && !is_face_of_dropdown (widget))
    return "has no accessible name";
  if (rig->shell->kiosk != NULL && GTK_IS_BUTTON (widget)
      && MIN (bounds.size.width, bounds.size.height) < SMALLEST_TOUCH_TARGET)
    return "is too small for a finger";
  return NULL;
}

static void
inspect (const Rig *rig, GtkWidget *widget, const char *picture)
{
  const char *fault = find_fault (rig, widget);
  if (fault != NULL)
    {
      g_autoptr (GString) text = g_string_new (NULL);
      collect_text (widget, text);
      g_test_message ("%s, %s: %s %s: %s", picture, text_language_current ()->code,
                      gtk_widget_get_name (widget), fault, text->str);
      g_test_fail ();
    }
  for (GtkWidget *child = gtk_widget_get_first_child (widget); child != NULL;
       child = gtk_widget_get_next_sibling (child))
    if (gtk_widget_get_mapped (child))
      inspect (rig, child, picture);
}

static void
assert_fits_monitor (const Rig *rig)
{
  g_autoptr (GdkMonitor) monitor =
    g_list_model_get_item (gdk_display_get_monitors (gdk_display_get_default ()), 0);
  GdkRectangle area;
  gdk_monitor_get_geometry (monitor, &area);
  g_assert_cmpint (gtk_widget_get_width (GTK_WIDGET (rig->shell->window)), <=, area.width);
  g_assert_cmpint (gtk_widget_get_height (GTK_WIDGET (rig->shell->window)), <=, area.height);
}

static void
take_picture (Rig *rig, const char *picture)
{
  const char *folder = g_getenv ("DDC_TEST_PICTURES");
  if (folder == NULL)
    return;
  GtkWidget *window = GTK_WIDGET (rig->shell->window);
  int width = gtk_widget_get_width (window), height = gtk_widget_get_height (window);
  GtkSnapshot *snapshot = gtk_snapshot_new ();
  gtk_snapshot_render_background (snapshot, gtk_widget_get_style_context (window), 0, 0, width,
                                  height);
  gtk_widget_snapshot_child (window, gtk_widget_get_first_child (window), snapshot);
  g_autoptr (GskRenderNode) node = gtk_snapshot_free_to_node (snapshot);

  g_autofree char *path =
    g_strdup_printf ("%s/%s-%s.png", folder, picture, text_language_current ()->code);
  cairo_surface_t *surface = cairo_image_surface_create (CAIRO_FORMAT_RGB24, width, height);
  cairo_t *cr = cairo_create (surface);
  gsk_render_node_draw (node, cr);
  cairo_destroy (cr);
  g_assert_cmpint (cairo_surface_write_to_png (surface, path), ==, CAIRO_STATUS_SUCCESS);
  cairo_surface_destroy (surface);
}

void
rig_inspect (Rig *rig, const char *picture)
{
  gboolean shows_progress = shell_is_busy (rig->shell) && rig->shell->drawn == NULL;
  (shows_progress ? rig_await_frame : rig_settle) (rig);
  take_picture (rig, picture);
  assert_fits_monitor (rig);
  inspect (rig, rig->shell->frame, picture);
  if (rig->shell->kiosk != NULL && gtk_widget_get_mapped (rig->shell->kiosk->countdown))
    inspect (rig, rig->shell->kiosk->countdown, picture);
}

/* English comes last, so the test goes on in it. */
void
rig_look (Rig *rig, const char *picture)
{
  for (gsize i = 0; i < TEXT_LANGUAGE_COUNT; i++)
    {
      shell_set_language (rig->shell, text_languages[i].language);
      rig_inspect (rig, picture);
    }
}
