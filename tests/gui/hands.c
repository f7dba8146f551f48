/* Waiting for the window, and using it. */
#include "tests/gui/rig.h"

#define DEADLINE (120 * G_TIME_SPAN_SECOND)
#define TURN_MILLISECONDS 20

static gboolean
wake (G_GNUC_UNUSED gpointer data)
{
  return G_SOURCE_CONTINUE;
}

void
rig_turn (Rig *rig, gint64 since, const char *awaited)
{
  if (g_get_monotonic_time () - since > DEADLINE)
    g_error ("never came about: %s\nThe screen %s shows:\n%s", awaited,
             shell_top (rig->shell)->type->name, rig_text (rig));
  guint alarm = g_timeout_add (TURN_MILLISECONDS, wake, NULL);
  g_main_context_iteration (NULL, TRUE);
  g_source_remove (alarm);
}

static void
count_frame (guint *frames)
{
  ++*frames;
}

void
rig_await_frame (Rig *rig)
{
  rig_until (rig, rig->shell->drawing == 0 && gtk_widget_get_mapped (rig->shell->frame));
  GdkFrameClock *clock = gtk_widget_get_frame_clock (rig->shell->frame);
  guint frames = 0;
  gulong handler =
    g_signal_connect_swapped (clock, "after-paint", G_CALLBACK (count_frame), &frames);
  gdk_frame_clock_request_phase (clock, GDK_FRAME_CLOCK_PHASE_AFTER_PAINT);
  rig_until (rig, frames > 0);
  g_signal_handler_disconnect (clock, handler);
}

static gboolean
is_at_rest (const Rig *rig)
{
  return jobs_count (FALSE) == 0 && rig->shell->drawing == 0;
}

void
rig_settle (Rig *rig)
{
  do
    {
      rig_until (rig, is_at_rest (rig));
      rig_await_frame (rig);
    }
  while (!is_at_rest (rig));
}

void
rig_expect (Rig *rig, const char *name)
{
  rig_until (rig, is_at_rest (rig) && g_str_equal (shell_top (rig->shell)->type->name, name));
  rig_settle (rig);
}

GtkWidget *
rig_control (const Rig *rig, const char *name)
{
  GtkWidget *control = ui_find (GTK_WIDGET (rig->shell->window), name);
  return control != NULL && rig->shell->drawing == 0 && gtk_widget_get_mapped (control)
             && gtk_widget_is_sensitive (control)
           ? control
           : NULL;
}

static void
click (GtkWidget *control)
{
  /* Activating a button would press it only after a delay. */
  if (GTK_IS_BUTTON (control))
    g_signal_emit_by_name (control, "clicked");
  else
    g_assert_true (gtk_widget_activate (control));
}

void
rig_click (Rig *rig, const char *name)
{
  rig_until (rig, rig_control (rig, name) != NULL);
  click (rig_control (rig, name));
}

static GtkWidget *
find_button (GtkWidget *widget, const char *text)
{
  if (GTK_IS_LABEL (widget) && g_str_equal (gtk_label_get_text (GTK_LABEL (widget)), text))
    return gtk_widget_get_ancestor (widget, GTK_TYPE_BUTTON);
  GtkWidget *found = NULL;
  for (GtkWidget *child = gtk_widget_get_first_child (widget); child != NULL && found == NULL;
       child = gtk_widget_get_next_sibling (child))
    found = find_button (child, text);
  return found;
}

void
rig_click_text (Rig *rig, const char *text)
{
  rig_until (rig, rig->shell->drawing == 0 && find_button (rig->shell->frame, text) != NULL);
  click (find_button (rig->shell->frame, text));
}

void
rig_type (Rig *rig, const char *name, const char *text)
{
  rig_until (rig, rig_control (rig, name) != NULL);
  gtk_editable_set_text (GTK_EDITABLE (rig_control (rig, name)), text);
}

void
rig_select (Rig *rig, const char *name, const char *text)
{
  rig_until (rig, rig_control (rig, name) != NULL);
  GtkDropDown *dropdown = GTK_DROP_DOWN (rig_control (rig, name));
  GtkStringList *labels = GTK_STRING_LIST (gtk_drop_down_get_model (dropdown));
  guint index = 0;
  for (const char *label; g_strcmp0 (label = gtk_string_list_get_string (labels, index), text) != 0;
       index++)
    g_assert_nonnull (label);
  gtk_drop_down_set_selected (dropdown, index);
}

void
rig_drop (Rig *rig, const char *name, ...)
{
  GSList *files = NULL;
  va_list names;
  va_start (names, name);
  for (; name != NULL; name = va_arg (names, const char *))
    {
      g_autofree char *path = rig_path (rig, name);
      files = g_slist_append (files, g_file_new_for_path (path));
    }
  va_end (names);

  g_auto (GValue) value = G_VALUE_INIT;
  g_value_take_boxed (g_value_init (&value, GDK_TYPE_FILE_LIST), files);
  g_autoptr (GListModel) controllers = gtk_widget_observe_controllers (rig->shell->frame);
  g_autoptr (GObject) target = g_list_model_get_item (controllers, 0);
  gboolean taken = FALSE;
  rig_settle (rig);
  g_signal_emit_by_name (GTK_DROP_TARGET (target), "drop", &value, 0.0, 0.0, &taken);
  g_assert_true (taken);
}

static GtkWindow *
find_window (const char *type_name)
{
  GListModel *windows = gtk_window_get_toplevels ();
  for (guint i = 0; i < g_list_model_get_n_items (windows); i++)
    {
      g_autoptr (GtkWindow) window = g_list_model_get_item (windows, i);
      if (g_str_equal (G_OBJECT_TYPE_NAME (window), type_name)
          && gtk_widget_get_mapped (GTK_WIDGET (window)))
        return window;
    }
  return NULL;
}

GtkWindow *
rig_dialog (Rig *rig, const char *type_name)
{
  rig_until (rig, find_window (type_name) != NULL);
  return find_window (type_name);
}

static gboolean
has_chosen (GtkFileChooser *chooser, GFile *file)
{
  g_autoptr (GListModel) files = gtk_file_chooser_get_files (chooser);
  g_autoptr (GFile) chosen = g_list_model_get_item (files, 0);
  return chosen != NULL && g_file_equal (chosen, file);
}

void
rig_choose_file (Rig *rig, const char *path)
{
  GtkFileChooser *chooser = GTK_FILE_CHOOSER (rig_dialog (rig, "GtkFileChooserDialog"));
  g_autoptr (GFile) file = g_file_new_for_path (path);
  g_autofree char *name = g_file_get_basename (file);
  if (gtk_file_chooser_get_action (chooser) == GTK_FILE_CHOOSER_ACTION_SAVE)
    gtk_file_chooser_set_current_name (chooser, name); /* in the folder that the program offers */
  else
    g_assert_true (gtk_file_chooser_set_file (chooser, file, NULL));
  rig_until (rig, has_chosen (chooser, file));
  gtk_dialog_response (GTK_DIALOG (chooser), GTK_RESPONSE_ACCEPT);
  rig_until (rig, find_window ("GtkFileChooserDialog") == NULL);
}

/* xdotool has handed its events to the server when it ends; this fetches and handles them. */
static void
run_xdotool (Rig *rig, const char *arguments)
{
  g_autofree char *command = g_strconcat ("xdotool ", arguments, NULL);
  int status = 0;
  gdk_display_sync (gdk_display_get_default ());
  g_assert_true (g_spawn_command_line_sync (command, NULL, NULL, &status, NULL));
  g_assert_cmpint (status, ==, 0);
  gdk_display_sync (gdk_display_get_default ());
  rig_await_frame (rig);
  while (g_main_context_iteration (NULL, FALSE))
    ;
}

void
rig_press (Rig *rig, const char *keys)
{
  /* With no window manager, keys go to the window under the pointer. */
  g_autofree char *arguments = g_strconcat ("mousemove 300 70 key --delay 1 ", keys, NULL);
  run_xdotool (rig, arguments);
}

void
rig_point (Rig *rig, const char *name, const char *button)
{
  graphene_rect_t bounds;
  graphene_point_t center;
  double left = 0, top = 0;
  rig_until (rig, rig_control (rig, name) != NULL);
  rig_settle (rig);
  g_assert_true (
    gtk_widget_compute_bounds (rig_control (rig, name), GTK_WIDGET (rig->shell->window), &bounds));
  graphene_rect_get_center (&bounds, &center);
  gtk_native_get_surface_transform (GTK_NATIVE (rig->shell->window), &left, &top);
  g_autofree char *arguments = g_strdup_printf ("mousemove %d %d click %s", (int)(left + center.x),
                                                (int)(top + center.y), button);
  run_xdotool (rig, arguments);
}

void
rig_sign (Rig *rig, const char *pin)
{
  rig_click (rig, "sign");
  rig_click (rig, "agree");
  rig_expect (rig, "unlock");
  if (pin == NULL)
    return;
  rig_type (rig, "secret", pin);
  rig_click (rig, "submit");
}
