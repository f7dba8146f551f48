#include "gui/screens.h"

typedef struct
{
  Screen screen;
  Notice notice;
  char *detail;
} NoticeScreen;

static void
on_accept (NoticeScreen *self)
{
  screen_close (&self->screen);
  self->notice.accept (shell_top (self->screen.shell));
}

static GtkWidget *
build (Screen *screen)
{
  NoticeScreen *self = (NoticeScreen *)screen;
  const Notice *notice = &self->notice;
  GtkWidget *content = ui_column (18);
  ui_add (content, ui_heading (ui_tone_icon (notice->tone, "emblem"), _ (notice->title)));
  if (self->detail != NULL)
    ui_add (ui_add (content, ui_card ()), ui_centered (self->detail, NULL));
  if (notice->advice != NULL)
    ui_add (content, ui_centered (_ (notice->advice), NULL));

  GtkWidget *actions = ui_column (8);
  if (notice->offer != NULL)
    ui_add (actions, ui_main_button ("accept", _ (notice->offer), G_CALLBACK (on_accept), self));
  ui_add (actions, ui_button ("dismiss", _ ("Back"), G_CALLBACK (screen_close), screen));
  return ui_message_page (content, actions);
}

static void
clear (Screen *screen)
{
  g_free (((NoticeScreen *)screen)->detail);
}

void
notice_show (Shell *shell, const Notice *notice, const char *detail)
{
  static const ScreenType type = { "notice", sizeof (NoticeScreen), .build = build,
                                   .clear = clear };
  NoticeScreen *self = (NoticeScreen *)shell_push (shell, &type);
  self->notice = *notice;
  self->detail = detail != NULL && *detail != '\0' ? ddc_text_printable (detail) : NULL;
}

void
notice_show_error (Shell *shell, const GError *error, const char *offer,
                   void (*accept) (Screen *below))
{
  const Notice notice = { TONE_BAD, text_error_title (error), text_error_advice (error), offer,
                          accept };
  if (!g_error_matches (error, DDC_ERROR, DDC_ERROR_CANCELLED))
    notice_show (shell, &notice, error->message);
}
