#include "gui/desktop.h"
#include "gui/screens.h"

typedef struct
{
  Screen screen;
  gboolean is_first_run;
} Home;

static void
end_first_run (Home *self)
{
  /* Where nothing can be saved, the offer simply comes again. */
  shell_save_setting (self->screen.shell, "gui", "first-run", "false", NULL);
  self->is_first_run = FALSE;
  screen_redraw (&self->screen);
}

static void
on_set_up (Home *self)
{
  end_first_run (self);
  settings_show (self->screen.shell);
}

static GtkWidget *
build_first_run (Home *self)
{
  GtkWidget *card = ui_card ();
  gtk_widget_set_margin_top (card, 18);
  ui_add (card, ui_label (_ ("Here for the first time?"), "strong"));
  ui_add (card, ui_label (_ ("Download the certificates of the National Certification Authority, "
                             "and see whether this computer is ready to sign."),
                          NULL));
  GtkWidget *buttons = ui_add (card, ui_row (8));
  gtk_box_set_homogeneous (GTK_BOX (buttons), TRUE);
  ui_add (buttons, ui_button ("not-now", _ ("Not Now"), G_CALLBACK (end_first_run), self));
  ui_add (buttons, ui_button ("set-up", _ ("Set Up"), G_CALLBACK (on_set_up), self));
  return card;
}

static GtkWidget *
build_broken (Shell *shell)
{
  GtkWidget *content = ui_column (18);
  ui_add (content, ui_heading (ui_tone_icon (TONE_BAD, "emblem"),
                               _ ("The program is not set up correctly")));
  ui_add_text (ui_add (content, ui_card ()), shell->config_error->message, NULL);
  ui_add (content,
          ui_centered (_ ("Show this message to whoever looks after this computer."), NULL));

  GtkWidget *actions = ui_column (8);
  GtkWidget *retry =
    ui_add (actions, ui_main_button ("retry", _ ("Try Again"), G_CALLBACK (shell_reload), shell));
  g_signal_connect_swapped (retry, "clicked", G_CALLBACK (shell_redraw), shell);
  return ui_message_page (content, actions);
}

static GtkWidget *
build (Screen *screen)
{
  Home *self = (Home *)screen;
  if (screen->shell->context == NULL)
    return build_broken (screen->shell);

  GtkWidget *content = ui_column (18);
  ui_add (content,
          ui_heading (ui_icon (APPLICATION_ID, "logo"), _ ("Sign documents and check signatures")));
  ui_add (content, ui_centered (_ ("Drop a document here to sign it, or a signed file to check it. "
                                   "You can drop several at once."),
                                NULL));
  GtkWidget *open =
    ui_main_button ("open", _ ("Open Files…"), G_CALLBACK (desktop_open), screen->shell);
  gtk_widget_set_halign (ui_add (content, ui_style (open, "pill")), GTK_ALIGN_CENTER);
  if (self->is_first_run)
    ui_add (content, build_first_run (self));
  return ui_message_page (content, NULL);
}

void
home_show (Shell *shell)
{
  static const ScreenType type = { "home", sizeof (Home), .focus = "open", .build = build };
  Home *self = (Home *)shell_start_over (shell, &type);
  self->is_first_run =
    shell->context != NULL && ddc_context_flag (shell->context, "gui", "first-run", TRUE);
}
