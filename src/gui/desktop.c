#include "gui/desktop.h"

#include "gui/files.h"
#include "gui/screens.h"

#define WIDTH 1000
#define HEIGHT 700

static gboolean
is_ready (const Shell *shell)
{
  return shell->context != NULL && !shell_is_busy (shell);
}

static void
on_chosen (Screen *screen, GPtrArray *places)
{
  opening_show (screen->shell, places);
}

void
desktop_open (Shell *shell)
{
  if (is_ready (shell))
    files_choose (shell_top (shell), CHOOSE_DOCUMENTS, on_chosen);
}

static gboolean
on_drop (Shell *shell, const GValue *value)
{
  g_autoptr (GPtrArray) places = places_new ();
  for (const GSList *link = g_value_get_boxed (value); link != NULL; link = link->next)
    if (g_file_peek_path (link->data) != NULL)
      g_ptr_array_add (places, place_new (NULL, g_file_peek_path (link->data)));
  if (places->len == 0 || !is_ready (shell))
    return FALSE;
  opening_show (shell, places);
  return TRUE;
}

static void
open_settings (Shell *shell)
{
  if (is_ready (shell))
    settings_show (shell);
}

static void
open_doctor (Shell *shell)
{
  if (is_ready (shell))
    doctor_show (shell);
}

static void
open_about (Shell *shell)
{
  adw_show_about_window (shell->window, "application-name", "ddcard", "application-icon",
                         APPLICATION_ID, "version", ddc_version (), "comments",
                         _ ("Sign documents and check signatures"), NULL);
}

static void
quit (Shell *shell)
{
  gtk_window_close (shell->window);
}

static const struct
{
  const char *action;
  const char *label;
  const char *keys; /* or NULL */
  void (*run) (Shell *shell);
} commands[] = {
  { "win.open", N_ ("Open Files…"), "<Control>o", desktop_open },
  { "win.settings", N_ ("Settings"), "<Control>comma", open_settings },
  { "win.doctor", N_ ("Check This Computer"), NULL, open_doctor },
  { "win.about", N_ ("About ddcard"), NULL, open_about },
  { "win.quit", N_ ("Quit"), "<Control>q|<Control>w", quit },
};

static void
on_language (GSimpleAction *action, GVariant *code, Shell *shell)
{
  const TextLanguage *language = text_language_by_code (g_variant_get_string (code, NULL));
  g_autoptr (GError) error = NULL;
  g_simple_action_set_state (action, code);
  shell_set_language (shell, language->language);
  if (!shell_save_setting (shell, "gui", "language", language->code, &error))
    shell_toast (shell, error->message);
}

static void
add_commands (Shell *shell)
{
  g_autoptr (GSimpleActionGroup) group = g_simple_action_group_new ();
  GtkEventController *shortcuts = gtk_shortcut_controller_new ();
  for (gsize i = 0; i < G_N_ELEMENTS (commands); i++)
    {
      g_autoptr (GSimpleAction) action =
        g_simple_action_new (commands[i].action + strlen ("win."), NULL);
      g_signal_connect_swapped (action, "activate", G_CALLBACK (commands[i].run), shell);
      g_action_map_add_action (G_ACTION_MAP (group), G_ACTION (action));
      if (commands[i].keys != NULL)
        gtk_shortcut_controller_add_shortcut (
          GTK_SHORTCUT_CONTROLLER (shortcuts),
          gtk_shortcut_new (gtk_shortcut_trigger_parse_string (commands[i].keys),
                            gtk_named_action_new (commands[i].action)));
    }

  g_autoptr (GSimpleAction) language = g_simple_action_new_stateful (
    "language", G_VARIANT_TYPE_STRING, g_variant_new_string (text_language_current ()->code));
  g_signal_connect (language, "change-state", G_CALLBACK (on_language), shell);
  g_action_map_add_action (G_ACTION_MAP (group), G_ACTION (language));

  gtk_widget_insert_action_group (GTK_WIDGET (shell->window), "win", G_ACTION_GROUP (group));
  gtk_widget_add_controller (GTK_WIDGET (shell->window), shortcuts);
}

void
desktop_attach (Shell *shell)
{
  GtkDropTarget *target = gtk_drop_target_new (GDK_TYPE_FILE_LIST, GDK_ACTION_COPY);
  gtk_event_controller_set_propagation_phase (GTK_EVENT_CONTROLLER (target), GTK_PHASE_CAPTURE);
  g_signal_connect_swapped (target, "drop", G_CALLBACK (on_drop), shell);
  gtk_widget_add_controller (shell->frame, GTK_EVENT_CONTROLLER (target));
  add_commands (shell);
  gtk_window_set_default_size (shell->window, WIDTH, HEIGHT);
  home_show (shell);
}

/* A menu is made when it is first opened: most headers are gone before that. */
static void
fill_main_menu (GtkMenuButton *button, G_GNUC_UNUSED gpointer data)
{
  g_autoptr (GMenu) menu = g_menu_new ();
  for (gsize i = 0; i < G_N_ELEMENTS (commands); i++)
    g_menu_append (menu, _ (commands[i].label), commands[i].action);
  if (gtk_menu_button_get_menu_model (button) == NULL)
    gtk_menu_button_set_menu_model (button, G_MENU_MODEL (menu));
}

static void
fill_language_menu (GtkMenuButton *button, G_GNUC_UNUSED gpointer data)
{
  g_autoptr (GMenu) menu = g_menu_new ();
  for (gsize i = 0; i < TEXT_LANGUAGE_COUNT; i++)
    {
      g_autofree char *action = g_strconcat ("win.language::", text_languages[i].code, NULL);
      g_menu_append (menu, text_languages[i].name, action);
    }
  if (gtk_menu_button_get_menu_model (button) == NULL)
    gtk_menu_button_set_menu_model (button, G_MENU_MODEL (menu));
}

static GtkMenuButton *
add_menu (AdwHeaderBar *header, const char *name, const char *description,
          GtkMenuButtonCreatePopupFunc fill)
{
  GtkWidget *button =
    g_object_new (GTK_TYPE_MENU_BUTTON, "name", name, "tooltip-text", description, NULL);
  ui_describe (button, description);
  ui_describe (gtk_widget_get_first_child (button), description);
  gtk_menu_button_set_create_popup_func (GTK_MENU_BUTTON (button), fill, NULL, NULL);
  adw_header_bar_pack_end (header, button);
  return GTK_MENU_BUTTON (button);
}

GtkWidget *
desktop_build_header (Shell *shell)
{
  AdwHeaderBar *header = ADW_HEADER_BAR (adw_header_bar_new ());
  if (shell->screens->len > 1 && !shell_is_busy (shell))
    adw_header_bar_pack_start (header, ui_icon_button ("back", "go-previous-symbolic", _ ("Back"),
                                                       G_CALLBACK (shell_go_back), shell));

  GtkMenuButton *menu = add_menu (header, "menu", _ ("Main Menu"), fill_main_menu);
  gtk_menu_button_set_icon_name (menu, "open-menu-symbolic");
  gtk_menu_button_set_primary (menu, TRUE);
  gtk_menu_button_set_label (add_menu (header, "language", _ ("Language"), fill_language_menu),
                             text_language_current ()->name);
  return GTK_WIDGET (header);
}
