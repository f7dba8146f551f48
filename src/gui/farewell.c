/* The end of a visit. It stays until everything of the visitor's is gone. */
#include "gui/kiosk.h"

typedef struct
{
  Screen screen;
  VisitEnd end;
} Farewell;

static GtkWidget *
build (Screen *screen)
{
  static const char *const titles[] = {
    [VISIT_FINISHED] = N_ ("Thank you"),
    [VISIT_IDLE] = N_ ("The visit has ended: no one touched the screen"),
    [VISIT_TOKEN_REMOVED] = N_ ("The visit has ended: the token was taken out"),
  };
  Kiosk *kiosk = screen->shell->kiosk;
  GtkWidget *content = ui_column (18);
  ui_add (content, ui_heading (ui_icon ("media-removable-symbolic", "emblem accented"),
                               _ (titles[((Farewell *)screen)->end])));
  if (kiosk->visit != NULL)
    {
      ui_add (content, ui_centered (_ ("Erasing your data. One moment…"), NULL));
      return ui_message_page (content, NULL);
    }

  ui_add (ui_add (content, ui_card ()),
          ui_centered (_ ("Take your token and your drive"), "headline"));
  ui_add (content,
          ui_centered (_ ("Your files and your PIN have been erased from this kiosk."), NULL));
  GtkWidget *actions = ui_column (8);
  ui_add (actions, ui_button ("start-again", _ ("Start Again"), G_CALLBACK (kiosk_welcome), kiosk));
  return ui_message_page (content, actions);
}

void
farewell_show (Shell *shell, VisitEnd end)
{
  static const ScreenType type = { "farewell", sizeof (Farewell), .build = build };
  ((Farewell *)shell_start_over (shell, &type))->end = end;
}
