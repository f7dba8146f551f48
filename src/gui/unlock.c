/* The token's PIN, and the work that follows it. Each PIN that is typed is sent once. */
#include "gui/kiosk.h"
#include "gui/screens.h"
#include "gui/secret-form.h"

typedef struct
{
  Screen screen;
  Batch *batch;
  gboolean was_wrong;
  gboolean is_retry; /* backing out returns to the earlier result */
} Unlock;

typedef struct
{
  Job job;
  Batch *batch;
  DdcSecret *pin;
} Run;

static void
run_work (Job *job)
{
  batch_run (((Run *)job)->batch, ((Run *)job)->pin, job);
}

static void
back (Screen *screen)
{
  const Unlock *self = (Unlock *)screen;
  screen_close (screen);
  if (self->is_retry)
    result_show (screen->shell, self->batch);
}

static void
run_done (Job *job)
{
  Unlock *self = job->owner;
  Shell *shell = self->screen.shell;
  if (shell->kiosk != NULL)
    kiosk_record (shell->kiosk, self->batch->key != NULL ? "sign" : "assemble",
                  journal_outcome (job->error != NULL ? job->error : batch_error (self->batch)));
  self->was_wrong =
    job->error != NULL && g_error_matches (job->error, DDC_ERROR, DDC_ERROR_PIN_INCORRECT);
  if (self->was_wrong && (self->batch->pin & DDC_KEY_PIN_LOCKED))
    job->error->code = DDC_ERROR_PIN_LOCKED;
  else if (self->was_wrong)
    return;

  if (job->error != NULL)
    {
      back (&self->screen);
      notice_show_error (shell, job->error, NULL, NULL);
      return;
    }
  screen_close (&self->screen);
  result_show (shell, self->batch);
}

static void
run_clear (Job *job)
{
  Run *self = (Run *)job;
  g_clear_pointer (&self->pin, ddc_secret_free);
  batch_unref (self->batch);
}

static void
run (Screen *screen, DdcSecret *pin)
{
  static const JobType type = { sizeof (Run), run_work, run_done, run_clear };
  Batch *batch = ((Unlock *)screen)->batch;
  Run *job = (Run *)screen_new_job (screen, &type);
  job->batch = batch_ref (batch);
  job->pin = pin;
  screen_run (screen, &job->job,
              batch->key == NULL                ? N_ ("Making the card…")
              : !batch_needs_login (batch)      ? N_ ("Signing…")
              : batch->pin & DDC_KEY_PIN_ON_PAD ? N_ ("Type the PIN on the reader's own keypad.")
                                                : N_ ("Signing. Leave the token in…"));
}

static void
run_without_pin (Screen *screen)
{
  run (screen, NULL);
}

/* A PIN that is typed on the reader can be the last one too, so its warnings come first. */
static GtkWidget *
build_for_keypad (Screen *screen, const SecretForm *form)
{
  GtkWidget *content = ui_column (12);
  ui_add (content, ui_heading (ui_icon ("dialog-password-symbolic", "emblem plain"),
                               _ ("Type the PIN on the reader's own keypad.")));
  ui_add_note (content, TONE_BAD, form->problem);
  ui_add_note (content, TONE_DOUBT, form->warning);

  GtkWidget *actions = ui_column (8);
  ui_add (actions, ui_main_button ("submit", _ ("Continue"), G_CALLBACK (run_without_pin), screen));
  ui_add (actions, ui_button ("cancel", _ ("Cancel"), G_CALLBACK (back), screen));
  return ui_message_page (content, actions);
}

static GtkWidget *
build (Screen *screen)
{
  const Unlock *self = (Unlock *)screen;
  const Batch *batch = self->batch;
  g_autofree char *holder = text_holder (ddc_key_certificate (batch->key));
  g_autofree char *subject = g_strconcat (holder, " · ", ddc_key_token (batch->key)->label, NULL);
  const SecretForm form = {
    .title = _ ("Enter the token's PIN"),
    .subject = subject,
    .problem = self->was_wrong ? _ ("Wrong PIN. A few wrong PINs in a row lock the token.") : NULL,
    .warning = ddc_key_pin_warning (self->was_wrong ? batch->pin & ~(DdcKeyPin)DDC_KEY_PIN_COUNT_LOW
                                                    : batch->pin),
    .action = _ ("Sign"),
    .entered = run,
  };
  return batch->pin & DDC_KEY_PIN_ON_PAD ? build_for_keypad (screen, &form)
                                         : secret_form_build (screen, &form);
}

static void
clear (Screen *screen)
{
  batch_unref (((Unlock *)screen)->batch);
}

void
unlock_show (Shell *shell, Batch *batch)
{
  static const ScreenType type = {
    "unlock", sizeof (Unlock), N_ ("Sign"), "secret", build, clear, back,
  };
  Unlock *self = (Unlock *)shell_push (shell, &type);
  self->batch = batch_ref (batch);
  self->is_retry = batch_error (batch) != NULL;
  if (!batch_needs_login (batch) || (batch->pin & DDC_KEY_PIN_NOT_NEEDED))
    run (&self->screen, NULL);
}
