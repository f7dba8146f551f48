#include "gui/shell.h"

#include "gui/desktop.h"
#include "gui/kiosk.h"
#include "gui/screens.h"

#define RESOURCE_PATH "/org/ddcard/Ddcard"

void gui_register_resource (void); /* generated */

void
shell_init (void)
{
  GdkDisplay *display = gdk_display_get_default ();
  g_autoptr (GtkCssProvider) style = gtk_css_provider_new ();

  adw_init ();
  gui_register_resource ();
  gtk_css_provider_load_from_resource (style, RESOURCE_PATH "/style.css");
  gtk_style_context_add_provider_for_display (display, GTK_STYLE_PROVIDER (style),
                                              GTK_STYLE_PROVIDER_PRIORITY_APPLICATION);
  gtk_icon_theme_add_resource_path (gtk_icon_theme_get_for_display (display),
                                    RESOURCE_PATH "/icons");
  gtk_window_set_default_icon_name (APPLICATION_ID);
}

static void
screen_free (Screen *screen)
{
  if (screen->type->clear != NULL)
    screen->type->clear (screen);
  g_clear_object (&screen->dialog);
  g_free (screen);
}

Screen *
shell_top (const Shell *shell)
{
  return shell->screens->len > 0 ? shell->screens->pdata[shell->screens->len - 1] : NULL;
}

gboolean
shell_is_busy (const Shell *shell)
{
  const Screen *top = shell_top (shell);
  return top != NULL && top->job != NULL && top->activity != NULL;
}

/* The name of the control that has the focus, or of the nearest named widget around it. */
static char *
name_focus (Shell *shell)
{
  GtkWidget *widget = gtk_window_get_focus (shell->window);
  while (widget != NULL && g_str_equal (gtk_widget_get_name (widget), G_OBJECT_TYPE_NAME (widget)))
    widget = gtk_widget_get_parent (widget);
  return widget != NULL ? g_strdup (gtk_widget_get_name (widget)) : NULL;
}

static gboolean
give_focus (Shell *shell, const char *name)
{
  GtkWidget *widget = name != NULL ? ui_find (shell->frame, name) : NULL;
  return widget != NULL && gtk_widget_grab_focus (widget);
}

static GtkScrolledWindow *
find_scroller (Shell *shell)
{
  return GTK_SCROLLED_WINDOW (ui_find (shell->frame, "scroller"));
}

static void
empty_frame (Shell *shell)
{
  gtk_window_set_focus (shell->window, NULL);
  for (GtkWidget *child; (child = gtk_widget_get_first_child (shell->frame)) != NULL;)
    gtk_box_remove (GTK_BOX (shell->frame), child);
  g_ptr_array_set_size (shell->closed, 0);
}

static gboolean
draw (gpointer data)
{
  Shell *shell = data;
  Screen *screen = shell_top (shell);
  gboolean is_busy = shell_is_busy (shell);
  gboolean is_same = !is_busy && screen == shell->drawn;
  g_autofree char *focus = is_same ? name_focus (shell) : NULL;
  g_autoptr (GtkAdjustment) scrolled =
    is_same && find_scroller (shell) != NULL
      ? g_object_ref (gtk_scrolled_window_get_vadjustment (find_scroller (shell)))
      : NULL;

  shell->drawing = 0;
  shell->drawn = is_busy ? NULL : screen;
  empty_frame (shell);

  const char *title = screen->type->title != NULL ? _ (screen->type->title) : "ddcard";
  gtk_window_set_title (shell->window, title);
  ui_add (shell->frame,
          shell->kiosk != NULL ? kiosk_build_header (shell->kiosk) : desktop_build_header (shell));
  GtkWidget *body =
    ui_add (shell->frame, is_busy ? progress_build (screen) : screen->type->build (screen));
  gtk_widget_set_vexpand (body, TRUE);

  if (!give_focus (shell, focus) && !give_focus (shell, screen->type->focus))
    give_focus (shell, "heading");
  if (scrolled != NULL && find_scroller (shell) != NULL)
    gtk_scrolled_window_set_vadjustment (find_scroller (shell), scrolled);
  return G_SOURCE_REMOVE;
}

void
shell_redraw (Shell *shell)
{
  /* Ahead of input, so that no event reaches the widgets of a screen that has been closed. */
  if (shell->drawing == 0)
    shell->drawing = g_idle_add_full (G_PRIORITY_HIGH, draw, shell, NULL);
}

void
screen_redraw (Screen *screen)
{
  if (screen == shell_top (screen->shell))
    shell_redraw (screen->shell);
}

static void
close_from (Shell *shell, guint index)
{
  while (shell->screens->len > index)
    {
      Screen *screen = g_ptr_array_steal_index (shell->screens, shell->screens->len - 1);
      job_abandon (&screen->job);
      if (screen->dialog != NULL)
        gtk_native_dialog_hide (screen->dialog);
      g_ptr_array_add (shell->closed, screen);
    }
  shell_redraw (shell);
}

void
screen_close (Screen *screen)
{
  guint index = 0;
  if (g_ptr_array_find (screen->shell->screens, screen, &index))
    close_from (screen->shell, index);
}

Screen *
shell_push (Shell *shell, const ScreenType *type)
{
  Screen *screen = g_malloc0 (type->size);
  screen->type = type;
  screen->shell = shell;
  g_ptr_array_add (shell->screens, screen);
  shell_redraw (shell);
  return screen;
}

Screen *
shell_start_over (Shell *shell, const ScreenType *type)
{
  close_from (shell, 0);
  return shell_push (shell, type);
}

void
shell_go_home (Shell *shell)
{
  close_from (shell, 1);
}

void
shell_go_back (Shell *shell)
{
  Screen *top = shell_top (shell);
  if (shell_is_busy (shell))
    g_cancellable_cancel (top->job->cancellable);
  else if (top->type->back != NULL)
    top->type->back (top);
  else if (shell->screens->len > 1)
    screen_close (top);
}

Job *
screen_new_job (const Screen *screen, const JobType *type)
{
  return job_new (type, screen->shell->context);
}

static void
end_activity (Job *job)
{
  Screen *screen = job->owner;
  screen->activity = NULL;
  screen_redraw (screen);
}

void
screen_run (Screen *screen, Job *job, const char *activity)
{
  screen->activity = activity;
  job->ended = activity != NULL ? end_activity : NULL;
  job_start (job, screen, &screen->job);
  if (activity != NULL)
    screen_redraw (screen);
}

static void
on_keys_changed (gboolean token_removed, gpointer data)
{
  Shell *shell = data;
  if (shell->kiosk != NULL && token_removed)
    kiosk_token_removed (shell->kiosk);
  for (guint i = 0; i < shell->screens->len; i++)
    {
      Screen *screen = shell->screens->pdata[i];
      if (screen->type->keys_changed != NULL)
        screen->type->keys_changed (screen);
    }
}

static void
unload (Shell *shell)
{
  g_clear_pointer (&shell->keyring, keyring_free);
  g_clear_pointer (&shell->context, ddc_context_unref);
  g_clear_error (&shell->config_error);
}

void
shell_reload (Shell *shell)
{
  unload (shell);
  shell->context = ddc_context_new (shell->config_path, &shell->config_error);
  if (shell->context != NULL)
    shell->keyring = keyring_new (shell->context, on_keys_changed, shell);
  else if (shell->screens->len > 0)
    shell_go_home (shell);
}

const char *
shell_setting (const Shell *shell, const char *group, const char *key)
{
  const char *value = shell->context != NULL ? ddc_context_text (shell->context, group, key) : NULL;
  return value != NULL && *value != '\0' ? value : NULL;
}

gboolean
shell_save_setting (Shell *shell, const char *group, const char *key, const char *value,
                    GError **error)
{
  g_autoptr (DdcSettings) settings = ddc_settings_open (shell->config_path, error);
  return settings != NULL && ddc_settings_set (settings, group, key, value, error)
         && ddc_settings_save (settings, error);
}

void
shell_set_language (Shell *shell, DdcLanguage language)
{
  if (language == ddc_language_get ())
    return;
  ddc_language_set (language);
  for (guint i = 0; i < shell->screens->len; i++)
    {
      Screen *screen = shell->screens->pdata[i];
      if (screen->type->language_changed != NULL)
        screen->type->language_changed (screen);
    }
  shell_redraw (shell);
}

void
shell_toast (Shell *shell, const char *text)
{
  g_autofree char *markup = g_markup_escape_text (text, -1);
  adw_toast_overlay_add_toast (shell->toasts, adw_toast_new (markup));
}

static gboolean
on_escape (G_GNUC_UNUSED GtkWidget *window, G_GNUC_UNUSED GVariant *arguments, gpointer shell)
{
  shell_go_back (shell);
  return TRUE;
}

Shell *
shell_new (const char *config_path, gboolean is_kiosk)
{
  Shell *shell = g_new0 (Shell, 1);
  shell->config_path = g_strdup (config_path);
  shell->screens = g_ptr_array_new ();
  shell->closed = g_ptr_array_new_with_free_func ((GDestroyNotify)screen_free);
  shell_reload (shell);
  const TextLanguage *language = text_language_by_code (shell_setting (shell, "gui", "language"));
  if (language != NULL)
    ddc_language_set (language->language);

  shell->frame = ui_column (0);
  shell->toasts = g_object_new (ADW_TYPE_TOAST_OVERLAY, "child", shell->frame, NULL);
  GtkWidget *overlay = g_object_new (GTK_TYPE_OVERLAY, "child", shell->toasts, NULL);
  shell->window = g_object_new (ADW_TYPE_WINDOW, "content", overlay, "hide-on-close", TRUE, NULL);

  GtkEventController *shortcuts = gtk_shortcut_controller_new ();
  gtk_shortcut_controller_add_shortcut (
    GTK_SHORTCUT_CONTROLLER (shortcuts),
    gtk_shortcut_new (gtk_shortcut_trigger_parse_string ("Escape|<Alt>Left"),
                      gtk_callback_action_new (on_escape, shell, NULL)));
  gtk_widget_add_controller (GTK_WIDGET (shell->window), shortcuts);

  if (is_kiosk)
    kiosk_attach (shell, GTK_OVERLAY (overlay));
  else
    desktop_attach (shell);
  gtk_window_present (shell->window);
  return shell;
}

void
shell_free (Shell *shell)
{
  gtk_widget_hide (GTK_WIDGET (shell->window));
  close_from (shell, 0);
  g_clear_handle_id (&shell->drawing, g_source_remove);
  empty_frame (shell);
  if (shell->kiosk != NULL)
    kiosk_stop (shell->kiosk);
  unload (shell);
  gtk_window_destroy (shell->window);
  while (jobs_count (TRUE) > 0)
    g_main_context_iteration (NULL, TRUE);

  g_clear_pointer (&shell->kiosk, kiosk_free);
  g_ptr_array_unref (shell->screens);
  g_ptr_array_unref (shell->closed);
  g_free (shell->config_path);
  g_free (shell);
}
