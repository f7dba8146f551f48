/* The window, and the stack of screens of which it shows the top one.
 *
 * A screen is a structure that begins with a Screen. It holds its state and builds its widgets from
 * that state whenever it is asked to, which is also how the language changes. Drawing and freeing
 * are put off until the present handler has returned, so a handler may close its own screen. */
#pragma once

#include "gui/keyring.h"
#include "gui/widgets.h"

#define APPLICATION_ID "org.ddcard.Ddcard"

typedef struct Shell Shell;
typedef struct Screen Screen;
typedef struct Kiosk Kiosk;

/* Only NAME, SIZE and BUILD are required. */
typedef struct
{
  const char *name;
  gsize size;
  const char *title; /* untranslated */
  const char *focus; /* the name of the control to start at; "heading" by default */
  GtkWidget *(*build) (Screen *screen);
  void (*clear) (Screen *screen);
  void (*back) (Screen *screen); /* in place of closing it */
  void (*keys_changed) (Screen *screen);
  void (*language_changed) (Screen *screen);
} ScreenType;

struct Screen
{
  const ScreenType *type;
  Shell *shell;
  Job *job;
  const char *activity;    /* untranslated; while set, the job's progress is shown instead */
  GtkNativeDialog *dialog; /* a file chooser that it has opened */
};

struct Shell
{
  GtkWindow *window;
  char *config_path;
  DdcContext *context;  /* NULL if the configuration cannot be read */
  GError *config_error; /* then, why */
  Keyring *keyring;     /* NULL without a context */
  Kiosk *kiosk;         /* NULL on the desktop */

  /* The shell's own. */
  GPtrArray *screens;
  GPtrArray *closed;
  GtkWidget *frame;
  AdwToastOverlay *toasts;
  const Screen *drawn; /* NULL while progress is shown */
  guint drawing;
};

/* Loads the style and the icons. Call once, after GTK has been started. */
void shell_init (void);
/* CONFIG_PATH is as for ddc_context_new. The window is shown at once. */
Shell *shell_new (const char *config_path, gboolean is_kiosk);
/* Cancels all work and waits for it to end. */
void shell_free (Shell *shell);

/* Reads the configuration again. */
void shell_reload (Shell *shell);
/* A value of the configuration, or NULL. */
const char *shell_setting (const Shell *shell, const char *group, const char *key);
/* Writes one value to the user's configuration; it takes effect at the next reload. */
gboolean shell_save_setting (Shell *shell, const char *group, const char *key, const char *value,
                             GError **error);
void shell_set_language (Shell *shell, DdcLanguage language);
/* A passing word of confirmation. */
void shell_toast (Shell *shell, const char *text);

/* A new screen of TYPE, zeroed, on top. */
Screen *shell_push (Shell *shell, const ScreenType *type);
/* The same as the only screen. */
Screen *shell_start_over (Shell *shell, const ScreenType *type);
Screen *shell_top (const Shell *shell);
/* Closes every screen but the first. */
void shell_go_home (Shell *shell);
/* What Back and Escape do: cancel the work in sight, or leave the screen. */
void shell_go_back (Shell *shell);
gboolean shell_is_busy (const Shell *shell);
void shell_redraw (Shell *shell);

/* Closes SCREEN and those above it, and abandons their jobs. */
void screen_close (Screen *screen);
void screen_redraw (Screen *screen);
/* Starts a job whose owner is SCREEN. With an ACTIVITY, its progress takes the screen's place, and
 * the screen is drawn again when it is done. */
void screen_run (Screen *screen, Job *job, const char *activity);
Job *screen_new_job (const Screen *screen, const JobType *type);
