/* The real window on a display of its own, a practice CA, and the means to use the window as a
 * person would. Every wait is for a state; its deadline only turns a hang into a failure.
 *
 * DDC_TEST_SCREEN=1920x1080 changes the display from 1024x768, and DDC_TEST_PICTURES=FOLDER keeps a
 * picture of everything that rig_look sees. */
#pragma once

#include "gui/kiosk.h"
#include "gui/screens.h"
#include "testca/token/provision.h"
#include "tests/support/fixture.h"
#include "tests/support/support.h"

#define RIG_WORDS "The tenant pays on the first day of each month."
#define CARD "lease.txt.card.pdf"
#define LEASE                                                                                      \
  "LEASE No. 17 (a test document)\n\n1. The landlord lets the tenant an office of 40 m².\n"       \
  "2. " RIG_WORDS "\n3. Either party may end the lease with a month's notice.\n"

typedef struct
{
  TestFixture *fixture;
  Shell *shell;
  char *dir; /* for the test's files; a kiosk's media folder */
} Rig;

/* display.c. Call in place of test_init. FALSE if there is no Xvfb. */
gboolean rig_init (int *argc, char ***argv);
/* Mounts an empty drive of SIZE bytes at PATH, which it makes. Where a test may not mount, marks it
 * skipped and returns FALSE. */
gboolean rig_plug_drive (const char *path, guint size);
void rig_unplug_drive (const char *path);
void rig_fill_drive (const char *path);

/* rig.c. The window is not open yet. */
Rig *rig_new (TestFixtureFlags flags);
void rig_free (Rig *rig);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (Rig, rig_free)
/* Appends to the configuration. */
void rig_configure (Rig *rig, const char *format, ...) G_GNUC_PRINTF (2, 3);
void rig_start (Rig *rig, gboolean is_kiosk);
void rig_stop (Rig *rig);

/* NAME is relative to the rig's folder, as in all calls below. */
char *rig_path (const Rig *rig, const char *name);
void rig_write (const Rig *rig, const char *name, const char *text);
gboolean rig_exists (const Rig *rig, const char *name);
/* Runs ddcard in that folder with the words of ARGUMENTS, where $CA is the CA's folder. It must
 * succeed. */
void rig_ddcard (const Rig *rig, const char *arguments);
/* Asserts that ddcard passes the file, with so many SIGNATURES of KIND. */
void rig_assert_passes (const Rig *rig, const char *name, DdcKind kind, guint signatures);
/* Has the independent checker judge a card, where ../shared is at hand. */
void rig_check_card (const Rig *rig, const char *card, const char *original);
DdcPracticeCounts rig_token_counts (const Rig *rig);

/* hands.c */
#define rig_until(rig, condition)                                                                  \
  for (gint64 since_ = g_get_monotonic_time (); !(condition);)                                     \
  rig_turn (rig, since_, G_STRLOC ": " #condition)
void rig_turn (Rig *rig, gint64 since, const char *awaited);
void rig_await_frame (Rig *rig);
/* Until the work in hand is done and drawn. */
void rig_settle (Rig *rig);
/* Until the screen called NAME is on top and has settled. */
void rig_expect (Rig *rig, const char *name);

/* The control called NAME, if it is in sight and can be used. */
GtkWidget *rig_control (const Rig *rig, const char *name);
/* Waits for the control first. */
void rig_click (Rig *rig, const char *name);
/* The button that shows TEXT. */
void rig_click_text (Rig *rig, const char *text);
void rig_type (Rig *rig, const char *name, const char *text);
void rig_select (Rig *rig, const char *name, const char *text);
void rig_drop (Rig *rig, const char *name, ...) G_GNUC_NULL_TERMINATED;
/* Answers the file dialog that is opening. */
void rig_choose_file (Rig *rig, const char *path);
/* The visible window of TYPE_NAME, once there is one. */
GtkWindow *rig_dialog (Rig *rig, const char *type_name);
/* These go through the X server. KEYS are xdotool's names, separated by spaces. */
void rig_press (Rig *rig, const char *keys);
void rig_point (Rig *rig, const char *name, const char *button);

/* From the screen for signing to the PIN, and on with PIN unless that is NULL. */
void rig_sign (Rig *rig, const char *pin);

/* eyes.c. The text of all labels in sight. */
char *rig_text (const Rig *rig);
gboolean rig_shows (const Rig *rig, const char *text);
/* The text of the previewed page, as a screen reader gets it; "" if there is none. */
char *rig_page_text (const Rig *rig);
/* Asserts that nothing is cut off and that every control has a name. */
void rig_inspect (Rig *rig, const char *picture);
/* The same in each language. */
void rig_look (Rig *rig, const char *picture);

#define rig_assert_shows(rig, part)                                                                \
  G_STMT_START                                                                                     \
  {                                                                                                \
    g_autofree char *shown_ = rig_text (rig);                                                      \
    test_assert_contains (shown_, part);                                                           \
  }                                                                                                \
  G_STMT_END

void add_signing_tests (void);
void add_checking_tests (void);
void add_settings_tests (void);
void add_kiosk_tests (void);
