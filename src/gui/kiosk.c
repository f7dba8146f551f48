#include "gui/kiosk.h"

#include <stdlib.h>

#define IDLE_SECONDS 120
#define COUNTDOWN_SECONDS 30
#define FAREWELL_SECONDS 15
#define CLEARING_LIMIT_SECONDS 90
#define EXAMINATION_SECONDS 600
#define REEXAMINATION_SECONDS 30

typedef struct
{
  Job job;
  KioskHealth health;
  char *trouble;
} Examination;

static guint
setting_seconds (const Kiosk *self, const char *key, guint fallback)
{
  return (guint)MIN (ddc_context_number (self->shell->context, "kiosk", key, fallback), G_MAXINT);
}

void
kiosk_record (const Kiosk *self, const char *event, const char *outcome)
{
  const char *path = shell_setting (self->shell, "kiosk", "journal");
  if (path != NULL)
    journal_append (path, event, outcome);
}

static void
set_health (Kiosk *self, KioskHealth health, const char *trouble)
{
  static const char *const words[] = { "ready", "services-down", "out-of-service" };
  self->seconds_to_examination =
    health == KIOSK_READY ? EXAMINATION_SECONDS : REEXAMINATION_SECONDS;
  if (health == self->health && g_strcmp0 (trouble, self->trouble) == 0)
    return;
  self->health = health;
  g_free (self->trouble);
  self->trouble = g_strdup (trouble);
  kiosk_record (self, "state", words[health]);
  if (self->shell->screens->len == 1)
    shell_redraw (self->shell);
}

/* What the doctor says of tokens and their chains is about some visitor, not about the kiosk. */
static void
examination_work (Job *job)
{
  static const char *const services[] = { "tsp", "ocsp", NULL };
  static const char *const essentials[] = { "fonts", "scanner", NULL };
  Examination *self = (Examination *)job;
  g_autoptr (GPtrArray) authorities = ddc_authorities_list (job->context, &job->error);
  g_autoptr (GPtrArray) findings =
    authorities != NULL ? ddc_doctor (job->context, job->cancellable, &job->error) : NULL;
  if (findings == NULL)
    self->trouble = g_strdup (job->error->message);

  for (guint i = 0; findings != NULL && i < findings->len; i++)
    {
      const DdcFinding *finding = findings->pdata[i];
      if (finding->health != DDC_HEALTH_PROBLEM)
        continue;
      if (g_strv_contains (services, finding->topic))
        self->health = KIOSK_SERVICES_DOWN;
      else if (g_strv_contains (essentials, finding->topic) && self->trouble == NULL)
        self->trouble = g_strdup (finding->summary);
    }
  if (self->trouble != NULL)
    self->health = KIOSK_OUT_OF_SERVICE;
}

static void
examination_done (Job *job)
{
  set_health (job->owner, ((Examination *)job)->health, ((Examination *)job)->trouble);
}

static void
examination_clear (Job *job)
{
  g_free (((Examination *)job)->trouble);
}

static void
examine (Kiosk *self)
{
  static const JobType type = { sizeof (Examination), examination_work, examination_done,
                                examination_clear, .is_routine = TRUE };
  Shell *shell = self->shell;
  if (self->health == KIOSK_OUT_OF_SERVICE)
    shell_reload (shell);

  const char *media = shell_setting (shell, "kiosk", "media");
  if (shell->context == NULL)
    set_health (self, KIOSK_OUT_OF_SERVICE, shell->config_error->message);
  else if (media == NULL || !g_file_test (media, G_FILE_TEST_IS_DIR))
    set_health (self, KIOSK_OUT_OF_SERVICE,
                _ ("\"media\" under [kiosk] in the configuration must name the folder below which "
                   "drives are mounted."));
  else
    job_start (job_new (&type, shell->context), self, &self->examination);
}

static void
enter (Kiosk *self, KioskPhase phase)
{
  self->phase = phase;
  self->seconds_in_phase = 0;
  kiosk_show_countdown (self, 0);
}

void
kiosk_begin_visit (Kiosk *self, DdcLanguage language)
{
  g_autoptr (GError) error = NULL;
  self->visit = visit_new (&error);
  if (self->visit == NULL)
    {
      set_health (self, KIOSK_OUT_OF_SERVICE, error->message);
      return;
    }
  ddc_language_set (language);
  enter (self, KIOSK_IN_USE);
  kiosk_record (self, "visit", "begun");
  errand_show (self->shell);
}

void
kiosk_end_visit (Kiosk *self, VisitEnd end)
{
  static const char *const words[] = { "finished", "idle", "token-removed" };
  if (self->phase != KIOSK_IN_USE)
    return;
  enter (self, KIOSK_CLEARING);
  kiosk_record (self, "visit", words[end]);
  /* The screens hold every document, preview and key, and take their jobs with them. */
  farewell_show (self->shell, end);

  GtkWidget *window = GTK_WIDGET (self->shell->window);
  gdk_clipboard_set_content (gtk_widget_get_clipboard (window), NULL);
  gdk_clipboard_set_content (gtk_widget_get_primary_clipboard (window), NULL);
  if (ddc_context_flag (self->shell->context, "kiosk", "hide-forgotten", TRUE))
    {
      keyring_set_aside (self->shell->keyring);
      g_strfreev (self->forgotten_drives);
      self->forgotten_drives = drives_list (shell_setting (self->shell, "kiosk", "media"));
    }
}

void
kiosk_token_removed (Kiosk *self)
{
  kiosk_end_visit (self, VISIT_TOKEN_REMOVED);
}

void
kiosk_welcome (Kiosk *self)
{
  ddc_language_set (self->usual_language);
  enter (self, KIOSK_WAITING);
  welcome_show (self->shell);
}

void
kiosk_stay (Kiosk *self)
{
  if (self->phase == KIOSK_IN_USE)
    enter (self, KIOSK_IN_USE);
}

gboolean
kiosk_hides (const Kiosk *self, const char *path)
{
  return g_strv_contains ((const char *const *)self->forgotten_drives, path);
}

/* A drive that has been taken out is a new drive when it comes back. */
static void
release_removed_drives (Kiosk *self)
{
  if (self->forgotten_drives[0] == NULL)
    return;
  g_auto (GStrv) present = drives_list (shell_setting (self->shell, "kiosk", "media"));
  g_autoptr (GStrvBuilder) remaining = g_strv_builder_new ();
  for (char **drive = present; *drive != NULL; drive++)
    if (kiosk_hides (self, *drive))
      g_strv_builder_add (remaining, *drive);
  g_strfreev (self->forgotten_drives);
  self->forgotten_drives = g_strv_builder_end (remaining);
}

static void
tick_in_use (Kiosk *self)
{
  guint idle = setting_seconds (self, "idle", IDLE_SECONDS);
  guint limit = idle + setting_seconds (self, "countdown", COUNTDOWN_SECONDS);
  if (shell_is_busy (self->shell))
    kiosk_stay (self);
  else if (self->seconds_in_phase >= limit)
    kiosk_end_visit (self, VISIT_IDLE);
  else if (self->seconds_in_phase >= idle)
    kiosk_show_countdown (self, limit - self->seconds_in_phase);
}

static void
tick_clearing (Kiosk *self)
{
  if (self->visit == NULL)
    {
      if (self->seconds_in_phase >= FAREWELL_SECONDS)
        kiosk_welcome (self);
      return;
    }
  gboolean is_stuck = self->seconds_in_phase >= CLEARING_LIMIT_SECONDS;
  if (jobs_count (FALSE) > 0 && !is_stuck)
    return;

  g_clear_pointer (&self->visit, visit_free);
  if (is_stuck)
    {
      /* Drawing a page cannot be interrupted. The service manager starts the program afresh. */
      kiosk_record (self, "state", "restart");
      _Exit (EXIT_FAILURE);
    }
  self->seconds_in_phase = 0;
  shell_redraw (self->shell);
}

void
kiosk_tick (Kiosk *self)
{
  self->seconds_in_phase++;
  if (self->seconds_to_examination > 0)
    self->seconds_to_examination--;
  release_removed_drives (self);

  if (self->phase == KIOSK_IN_USE)
    tick_in_use (self);
  else if (self->phase == KIOSK_CLEARING)
    tick_clearing (self);
  else if (self->seconds_to_examination == 0 && self->examination == NULL)
    examine (self);
}

static gboolean
on_clock (gpointer kiosk)
{
  kiosk_tick (kiosk);
  return G_SOURCE_CONTINUE;
}

void
kiosk_attach (Shell *shell, GtkOverlay *overlay)
{
  Kiosk *self = g_new0 (Kiosk, 1);
  shell->kiosk = self;
  self->shell = shell;
  self->usual_language = ddc_language_get ();
  self->forgotten_drives = g_new0 (char *, 1);
  self->clock = g_timeout_add (1000, on_clock, self);
  kiosk_confine_window (self, overlay);
  kiosk_welcome (self);
  examine (self);
}

void
kiosk_stop (Kiosk *self)
{
  g_clear_handle_id (&self->clock, g_source_remove);
  job_abandon (&self->examination);
}

void
kiosk_free (Kiosk *self)
{
  g_clear_pointer (&self->visit, visit_free);
  g_strfreev (self->forgotten_drives);
  g_free (self->trouble);
  g_free (self);
}
