/* What the window has on a desktop and not in a kiosk: menus, shortcuts and dropped files. */
#pragma once

#include "gui/shell.h"

/* Also shows the first screen. */
void desktop_attach (Shell *shell);
GtkWidget *desktop_build_header (Shell *shell);
/* Asks for files and opens them. */
void desktop_open (Shell *shell);
