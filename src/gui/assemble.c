/* A document, or a card, and the signature files that are to join it in a card. */
#include "gui/choices.h"
#include "gui/files.h"
#include "gui/preview.h"
#include "gui/screens.h"
#include "gui/signature-view.h"

typedef struct
{
  Screen screen;
  DdcDocument *document;
  GPtrArray *signatures;
  char *folder;
  Choices choices;
  GPtrArray *checks; /* of each signature against the document; NULL at first */
  Preview *preview;
} Assemble;

typedef struct
{
  Job job;
  DdcDocument *document;
  GPtrArray *signatures;
  DdcDocument *original;
  GPtrArray *checks;
} Matching;

static void
matching_work (Job *job)
{
  Matching *self = (Matching *)job;
  DdcKind kind = DDC_KIND_CADES;
  gboolean is_card = ddc_document_is_signed (self->document, &kind) && kind == DDC_KIND_CARD;
  self->original =
    is_card ? ddc_document_original (job->context, self->document, job->cancellable, &job->error)
            : ddc_document_ref (self->document);
  for (guint i = 0; i < self->signatures->len && job->error == NULL; i++)
    {
      Check *check = check_new (self->signatures->pdata[i], self->original);
      g_ptr_array_add (self->checks, check);
      check_run (check, FALSE, job);
      job_stop_if_cancelled (job);
    }
}

static void
matching_done (Job *job)
{
  const Matching *matching = (Matching *)job;
  Assemble *self = job->owner;
  if (job->error != NULL)
    {
      screen_close (&self->screen);
      notice_show_error (self->screen.shell, job->error, NULL, NULL);
      return;
    }
  g_clear_pointer (&self->checks, g_ptr_array_unref);
  self->checks = g_ptr_array_ref (matching->checks);
  if (self->preview == NULL)
    self->preview = preview_new (job->context, matching->original);
}

static void
matching_clear (Job *job)
{
  Matching *self = (Matching *)job;
  ddc_document_unref (self->document);
  g_clear_pointer (&self->original, ddc_document_unref);
  g_ptr_array_unref (self->signatures);
  g_ptr_array_unref (self->checks);
}

static void
match (Screen *screen)
{
  static const JobType type = { sizeof (Matching), matching_work, matching_done, matching_clear };
  const Assemble *self = (Assemble *)screen;
  Matching *matching = (Matching *)screen_new_job (screen, &type);
  matching->document = ddc_document_ref (self->document);
  matching->signatures = g_ptr_array_ref (self->signatures);
  matching->checks = checks_new ();
  screen_run (screen, &matching->job, N_ ("Checking the signatures…"));
}

static void
on_assemble (Assemble *self)
{
  g_autoptr (Batch) batch = batch_new_assembly (self->document, self->signatures,
                                                choices_to_options (&self->choices), self->folder);
  unlock_show (self->screen.shell, batch);
}

static GtkWidget *
build (Screen *screen)
{
  Assemble *self = (Assemble *)screen;
  gboolean is_possible = TRUE, is_in_doubt = FALSE;
  GtkWidget *panel = ui_column (10);
  for (guint i = 0; i < self->checks->len; i++)
    {
      const Check *check = self->checks->pdata[i];
      is_possible &= check->report != NULL && check_verdict (check) != DDC_VERDICT_FAILED;
      is_in_doubt |= check_verdict (check) != DDC_VERDICT_PASSED;
      ui_add_text (panel, ddc_document_name (check->file), "section");
      verdict_add_parts (panel, check);
      if (check_verdict (check) == DDC_VERDICT_PASSED
          && report_anchor (check->report) == DDC_ANCHOR_OTHER)
        ui_add_note (panel, TONE_DOUBT, verdict_caveat (check->report));
    }
  ui_add (panel, choices_build (&self->choices));

  GtkWidget *actions = ui_column (8);
  if (!is_possible)
    ui_add_note (actions, TONE_BAD,
                 _ ("A card is made only of valid signatures of this document."));
  else if (is_in_doubt)
    ui_add_text (actions, _ ("Missing time stamps and proofs will be fetched from the network."),
                 "quiet");
  GtkWidget *button =
    ui_main_button ("assemble", _ ("Make the Card"), G_CALLBACK (on_assemble), self);
  gtk_widget_set_sensitive (ui_add (actions, button), is_possible);
  return ui_split (preview_build (self->preview, NULL), panel, actions);
}

static void
clear (Screen *screen)
{
  Assemble *self = (Assemble *)screen;
  g_clear_pointer (&self->preview, preview_free);
  g_clear_pointer (&self->checks, g_ptr_array_unref);
  choices_clear (&self->choices);
  ddc_document_unref (self->document);
  g_ptr_array_unref (self->signatures);
  g_free (self->folder);
}

void
assemble_show (Shell *shell, DdcDocument *document, GPtrArray *signatures, const Place *near)
{
  static const ScreenType type = {
    "assemble", sizeof (Assemble),         N_ ("Make the Card"), "assemble", build,
    clear,      .language_changed = match,
  };
  Assemble *self = (Assemble *)shell_push (shell, &type);
  self->document = ddc_document_ref (document);
  self->signatures = g_ptr_array_ref (signatures);
  self->folder = files_output_folder (shell, document, near);
  choices_init_assembly (&self->choices, shell, document);
  match (&self->screen);
}
