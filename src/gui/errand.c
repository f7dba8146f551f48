/* The first screen of a visit: sign, or check. */
#include "gui/files.h"
#include "gui/kiosk.h"
#include "gui/screens.h"

static void
on_chosen (Screen *screen, GPtrArray *places)
{
  Visit *visit = screen->shell->kiosk->visit;
  place_free (visit->source);
  visit->source = place_parent (places->pdata[0]);
  opening_show (screen->shell, places);
}

static void
on_sign (Screen *screen)
{
  screen->shell->kiosk->visit->came_to_check = FALSE;
  files_choose (screen, CHOOSE_DOCUMENTS, on_chosen);
}

static void
on_check (Screen *screen)
{
  screen->shell->kiosk->visit->came_to_check = TRUE;
  files_choose (screen, CHOOSE_DOCUMENTS, on_chosen);
}

static GtkWidget *
build_face (const char *icon_name, const char *title, const char *needs)
{
  GtkWidget *face = ui_column (12);
  ui_add (face, ui_icon (icon_name, "emblem accented"));
  ui_add (face, ui_centered (title, "headline"));
  ui_add (face, ui_centered (needs, NULL));
  return face;
}

static GtkWidget *
build (Screen *screen)
{
  gboolean can_sign = screen->shell->kiosk->health == KIOSK_READY;
  GtkWidget *content = ui_column (24);
  gtk_widget_set_valign (content, GTK_ALIGN_CENTER);
  ui_add (content, ui_heading (NULL, _ ("What would you like to do?")));

  GtkWidget *tiles = ui_add (content, ui_row (24));
  gtk_box_set_homogeneous (GTK_BOX (tiles), TRUE);
  GtkWidget *face =
    build_face ("document-edit-symbolic", _ ("Sign"),
                _ ("You need the document on a USB drive, and your token or key file."));
  GtkWidget *sign = ui_tile ("to-sign", face, _ ("Sign"), G_CALLBACK (on_sign), screen);
  gtk_widget_set_sensitive (ui_add (tiles, ui_style (sign, "card errand")), can_sign);
  face = build_face ("security-high-symbolic", _ ("Check"),
                     _ ("You need the signed file on a USB drive."));
  ui_add (tiles, ui_style (ui_tile ("to-check", face, _ ("Check"), G_CALLBACK (on_check), screen),
                           "card errand"));
  if (!can_sign)
    ui_add_note (content, TONE_DOUBT, _ ("Signing is not available just now. Checking works."));
  return ui_page (content, NULL);
}

void
errand_show (Shell *shell)
{
  static const ScreenType type = { "errand", sizeof (Screen), .build = build };
  shell_start_over (shell, &type);
}
