/* The form for a PIN or a password. In a kiosk it has a keyboard of its own. */
#pragma once

#include "gui/shell.h"

/* Takes over SECRET. */
typedef void (*SecretFunc) (Screen *screen, DdcSecret *secret);

typedef struct
{
  const char *title;
  const char *subject; /* whose secret it is */
  const char *problem; /* with the last attempt, or NULL */
  const char *warning; /* or NULL */
  const char *action;  /* the button */
  SecretFunc entered;
} SecretForm;

/* The field is called "secret". It is emptied as its text is handed over, so that nothing is ever
 * sent twice. */
GtkWidget *secret_form_build (Screen *screen, const SecretForm *form);

/* Keys on the screen that type into FIELD: digits, Latin, Russian and Kazakh letters, and signs. */
GtkWidget *keyboard_build (GtkEditable *field);
