/* What the window has in a kiosk: the whole monitor, no way out, a header and the countdown. */
#include "gui/kiosk.h"

/* From this height on, everything is drawn larger. */
#define LARGE_HEIGHT 1000

/* Keys that could open a menu, the inspector or an emoji chooser. */
static gboolean
is_forbidden_key (GdkEvent *event)
{
  guint key = gdk_key_event_get_keyval (event);
  GdkModifierType commands = GDK_CONTROL_MASK | GDK_ALT_MASK | GDK_SUPER_MASK | GDK_META_MASK;
  return (gdk_event_get_modifier_state (event) & commands) != 0 || key == GDK_KEY_Menu
         || (key >= GDK_KEY_F1 && key <= GDK_KEY_F35);
}

static gboolean
on_event (G_GNUC_UNUSED GtkEventController *controller, GdkEvent *event, Kiosk *self)
{
  GdkEventType type = gdk_event_get_event_type (event);
  /* While the countdown covers the screen, a touch is for its button and for nothing beneath. */
  if (type == GDK_KEY_PRESS
      || ((type == GDK_BUTTON_PRESS || type == GDK_TOUCH_BEGIN || type == GDK_SCROLL)
          && !gtk_widget_get_visible (self->countdown)))
    kiosk_stay (self);
  if (type == GDK_KEY_PRESS)
    return is_forbidden_key (event);
  return type == GDK_BUTTON_PRESS && gdk_button_event_get_button (event) != GDK_BUTTON_PRIMARY;
}

static gboolean
refuse (void)
{
  return TRUE;
}

static void
fill_monitor (GtkWindow *window)
{
  GListModel *monitors = gdk_display_get_monitors (gtk_widget_get_display (GTK_WIDGET (window)));
  g_autoptr (GdkMonitor) monitor = g_list_model_get_item (monitors, 0);
  GdkRectangle area = { 0, 0, 1024, 768 };
  if (monitor != NULL)
    gdk_monitor_get_geometry (monitor, &area);
  ui_style (GTK_WIDGET (window),
            MIN (area.width * 3 / 4, area.height) >= LARGE_HEIGHT ? "kiosk large" : "kiosk");
  gtk_window_set_default_size (window, area.width, area.height);
  gtk_window_set_decorated (window, FALSE);
  gtk_window_fullscreen (window);
}

void
kiosk_confine_window (Kiosk *self, GtkOverlay *overlay)
{
  GtkWindow *window = self->shell->window;
  g_object_set (gtk_widget_get_settings (GTK_WIDGET (window)), "gtk-recent-files-enabled", FALSE,
                "gtk-enable-primary-paste", FALSE, "gtk-entry-password-hint-timeout", 0, NULL);
  g_signal_connect (window, "close-request", G_CALLBACK (refuse), NULL);

  GtkEventController *events = gtk_event_controller_legacy_new ();
  gtk_event_controller_set_propagation_phase (events, GTK_PHASE_CAPTURE);
  g_signal_connect (events, "event", G_CALLBACK (on_event), self);
  gtk_widget_add_controller (GTK_WIDGET (window), events);

  self->countdown = ui_style (g_object_new (ADW_TYPE_BIN, "visible", FALSE, NULL), "countdown");
  gtk_overlay_add_overlay (overlay, self->countdown);
  fill_monitor (window);
}

static void
on_finish (Kiosk *self)
{
  kiosk_stay (self);
  if (!delivery_holds_back (self->shell))
    kiosk_end_visit (self, VISIT_FINISHED);
}

static GtkWidget *
build_countdown (Kiosk *self)
{
  GtkWidget *content = ui_column (18);
  ui_add (content, ui_heading (ui_icon ("dialog-question-symbolic", "emblem plain"),
                               _ ("Are you still there?")));
  gtk_widget_set_name (ui_add (content, ui_centered ("", NULL)), "seconds");
  GtkWidget *actions = ui_column (8);
  ui_add (actions, ui_main_button ("stay", _ ("Continue"), G_CALLBACK (kiosk_stay), self));
  ui_add (actions, ui_button ("leave", _ ("Finish"), G_CALLBACK (on_finish), self));
  return ui_message_page (content, actions);
}

void
kiosk_show_countdown (Kiosk *self, guint seconds)
{
  if ((seconds > 0) != gtk_widget_get_visible (self->countdown))
    {
      gtk_widget_set_visible (self->countdown, seconds > 0);
      if (seconds > 0)
        adw_bin_set_child (ADW_BIN (self->countdown), build_countdown (self));
    }
  if (seconds == 0)
    return;
  g_autofree char *text = g_strdup_printf (
    _ ("In %u s the visit ends, and your files and PIN are erased from this kiosk."), seconds);
  gtk_label_set_text (GTK_LABEL (ui_find (self->countdown, "seconds")), text);
}

static void
on_language (Kiosk *self, GtkWidget *button)
{
  shell_set_language (self->shell, text_languages[ui_index (button)].language);
}

GtkWidget *
kiosk_build_header (Kiosk *self)
{
  Shell *shell = self->shell;
  GtkWidget *header = ui_style (gtk_center_box_new (), "kiosk-header");
  gtk_widget_set_visible (header, self->phase == KIOSK_IN_USE);
  if (self->phase != KIOSK_IN_USE)
    return header;

  GtkWidget *languages = ui_row (4);
  for (guint i = 0; i < TEXT_LANGUAGE_COUNT; i++)
    {
      GtkWidget *button =
        ui_button ("language", text_languages[i].name, G_CALLBACK (on_language), self);
      ui_style (button, &text_languages[i] == text_language_current () ? "flat current" : "flat");
      ui_add (languages, ui_set_index (button, i));
    }
  gtk_center_box_set_center_widget (GTK_CENTER_BOX (header), languages);
  if (shell_is_busy (shell))
    return header;

  if (shell->screens->len > 1)
    gtk_center_box_set_start_widget (
      GTK_CENTER_BOX (header), ui_button ("back", _ ("Back"), G_CALLBACK (shell_go_back), shell));
  gtk_center_box_set_end_widget (GTK_CENTER_BOX (header),
                                 ui_button ("finish", _ ("Finish"), G_CALLBACK (on_finish), self));
  return header;
}
