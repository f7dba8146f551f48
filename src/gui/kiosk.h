/* The window as a public terminal: one visit after another, with nothing carried between them. */
#pragma once

#include "gui/batch.h"
#include "gui/journal.h"
#include "gui/shell.h"
#include "gui/visit.h"

typedef enum
{
  KIOSK_WAITING,
  KIOSK_IN_USE,
  KIOSK_CLEARING, /* the visit is over, and its work is winding down */
} KioskPhase;

typedef enum
{
  KIOSK_READY,
  KIOSK_SERVICES_DOWN, /* checking still works */
  KIOSK_OUT_OF_SERVICE,
} KioskHealth;

typedef enum
{
  VISIT_FINISHED,
  VISIT_IDLE,
  VISIT_TOKEN_REMOVED,
} VisitEnd;

struct Kiosk
{
  Shell *shell;
  KioskPhase phase;
  KioskHealth health;
  char *trouble; /* for the staff, when out of service */
  Visit *visit;  /* NULL while waiting, and once it has been wiped */

  /* The kiosk's own. */
  DdcLanguage usual_language;
  GStrv forgotten_drives;
  Job *examination;
  guint seconds_to_examination;
  guint seconds_in_phase; /* in use: since the last touch */
  guint clock;
  GtkWidget *countdown;
};

/* Sets SHELL's kiosk, fills the monitor and shows the first screen. */
void kiosk_attach (Shell *shell, GtkOverlay *overlay);
/* Stops what it does of its own accord; it is freed once every job has ended. */
void kiosk_stop (Kiosk *self);
void kiosk_free (Kiosk *self);

void kiosk_begin_visit (Kiosk *self, DdcLanguage language);
void kiosk_end_visit (Kiosk *self, VisitEnd end);
/* Leaves the farewell for the welcome, once the visit has been wiped. */
void kiosk_welcome (Kiosk *self);
void kiosk_token_removed (Kiosk *self);
/* Counts as a touch. */
void kiosk_stay (Kiosk *self);
/* One second passes. All of the kiosk's timing is counted in these. */
void kiosk_tick (Kiosk *self);

/* Whether PATH, below the media folder, is a drive that the previous visitor left in. */
gboolean kiosk_hides (const Kiosk *self, const char *path);
/* For the journal, if there is one. Both words must be constants. */
void kiosk_record (const Kiosk *self, const char *event, const char *outcome);

/* kiosk-window.c */
void kiosk_confine_window (Kiosk *self, GtkOverlay *overlay);
GtkWidget *kiosk_build_header (Kiosk *self);
/* Shows the question whether the visitor is still there; 0 hides it. */
void kiosk_show_countdown (Kiosk *self, guint seconds);

/* Its screens. */
void welcome_show (Shell *shell);
void errand_show (Shell *shell);
void delivery_show (Shell *shell, Batch *batch);
/* If a signed file is neither saved nor printed, asks before ending the visit and returns TRUE. */
gboolean delivery_holds_back (Shell *shell);
void farewell_show (Shell *shell, VisitEnd end);
