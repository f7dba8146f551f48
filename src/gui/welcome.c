/* The kiosk between visits. No language has been chosen yet, so it speaks all three. */
#include "gui/kiosk.h"

static void
on_language (Kiosk *kiosk, GtkWidget *button)
{
  kiosk_begin_visit (kiosk, text_languages[ui_index (button)].language);
}

static char *
in_every_language (const char *message)
{
  GString *lines = g_string_new (NULL);
  for (gsize i = 0; i < TEXT_LANGUAGE_COUNT; i++)
    g_string_append_printf (lines, "%s%s", i > 0 ? "\n" : "",
                            ddc_translate (text_languages[i].language, message));
  return g_string_free (lines, FALSE);
}

static GtkWidget *
build_out_of_service (const Kiosk *kiosk)
{
  g_autofree char *title = in_every_language (N_ ("Out of service"));
  g_autofree char *advice = in_every_language (N_ ("Please ask the staff for help."));
  GtkWidget *content = ui_column (24);
  ui_add (content, ui_heading (ui_tone_icon (TONE_BAD, "emblem"), title));
  ui_add (content, ui_centered (advice, NULL));
  ui_add_text (ui_add (content, ui_card ()), kiosk->trouble, "small quiet");
  return ui_message_page (content, NULL);
}

static GtkWidget *
build (Screen *screen)
{
  Kiosk *kiosk = screen->shell->kiosk;
  if (kiosk->health == KIOSK_OUT_OF_SERVICE)
    return build_out_of_service (kiosk);

  g_autofree char *title = in_every_language (N_ ("Sign documents and check signatures"));
  GtkWidget *content = ui_column (24);
  const char *office = shell_setting (screen->shell, "office", "name");
  g_autofree char *shown = office != NULL ? ddc_text_printable (office) : NULL;
  if (shown != NULL)
    ui_add (content, ui_centered (shown, "quiet"));
  ui_add (content, ui_heading (ui_icon (APPLICATION_ID, "logo"), title));

  GtkWidget *languages = ui_add (content, ui_row (16));
  gtk_box_set_homogeneous (GTK_BOX (languages), TRUE);
  for (guint i = 0; i < TEXT_LANGUAGE_COUNT; i++)
    {
      GtkWidget *button =
        ui_main_button ("language", text_languages[i].name, G_CALLBACK (on_language), kiosk);
      ui_add (languages, ui_set_index (ui_style (button, "giant"), i));
    }
  if (kiosk->health == KIOSK_SERVICES_DOWN)
    {
      g_autofree char *warning =
        in_every_language (N_ ("Signing is not available just now. Checking works."));
      ui_add (content, ui_status (TONE_DOUBT, warning, "note"));
    }
  gtk_widget_set_valign (content, GTK_ALIGN_CENTER);
  return ui_page (content, NULL);
}

void
welcome_show (Shell *shell)
{
  static const ScreenType type = { "welcome", sizeof (Screen), .build = build };
  shell_start_over (shell, &type);
}
