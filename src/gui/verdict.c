/* The verdict on one signed file, beside what was signed. Of a card it shows the attached original
 * and never the card's own pages, which no signature protects. */
#include "gui/files.h"
#include "gui/kiosk.h"
#include "gui/preview.h"
#include "gui/screens.h"
#include "gui/signature-view.h"

typedef struct
{
  Screen screen;
  Place *near;
  Check *check; /* NULL until the first job is done */
  Preview *preview;
  gboolean online;
} Verdict;

typedef struct
{
  Job job;
  Check *check;
  Place *original; /* to be read first, or NULL */
  gboolean online;
  gboolean is_repeat; /* only the language has changed */
} Checking;

static void
checking_work (Job *job)
{
  Checking *self = (Checking *)job;
  if (self->original != NULL
      && (self->check->given = place_open_document (self->original, &job->error)) == NULL)
    return;
  check_run (self->check, self->online, job);
  job_stop_if_cancelled (job);
}

static void
checking_done (Job *job)
{
  Checking *checking = (Checking *)job;
  Verdict *self = job->owner;
  Shell *shell = self->screen.shell;
  if (job->error != NULL)
    {
      if (self->check == NULL)
        screen_close (&self->screen);
      notice_show_error (shell, job->error, NULL, NULL);
      return;
    }

  check_free (self->check);
  self->check = g_steal_pointer (&checking->check);
  self->online = checking->online;
  g_clear_pointer (&self->preview, preview_free);
  if (self->check->original != NULL)
    self->preview = preview_new (shell->context, self->check->original);
  if (shell->kiosk != NULL && !checking->is_repeat)
    kiosk_record (shell->kiosk, "check", ddc_verdict_name (check_verdict (self->check)));
}

static void
checking_clear (Job *job)
{
  check_free (((Checking *)job)->check);
  place_free (((Checking *)job)->original);
}

/* Takes over what REQUEST points to. */
static void
start (Verdict *self, const Checking *request)
{
  static const JobType type = { sizeof (Checking), checking_work, checking_done, checking_clear };
  Checking *checking = (Checking *)screen_new_job (&self->screen, &type);
  checking->check = request->check;
  checking->original = request->original;
  checking->online = request->online;
  checking->is_repeat = request->is_repeat;
  screen_run (&self->screen, &checking->job, N_ ("Checking the signatures…"));
}

/* A report's sentences are in the language of the moment it was made. */
static void
language_changed (Screen *screen)
{
  Verdict *self = (Verdict *)screen;
  if (self->check != NULL && screen->job == NULL)
    start (self, &(Checking){ .check = check_new (self->check->file, self->check->given),
                              .online = self->online,
                              .is_repeat = TRUE });
}

static void
on_online (Verdict *self)
{
  start (self,
         &(Checking){ .check = check_new (self->check->file, self->check->given), .online = TRUE });
}

static void
on_original_chosen (Screen *screen, GPtrArray *places)
{
  Verdict *self = (Verdict *)screen;
  start (self, &(Checking){ .check = check_new (self->check->file, NULL),
                            .original = place_copy (places->pdata[0]),
                            .online = self->online });
}

static void
on_choose_original (Screen *screen)
{
  files_choose (screen, CHOOSE_ORIGINAL, on_original_chosen);
}

static void
on_save_original (Verdict *self)
{
  files_save (&self->screen, self->check->original, NULL, self->near);
}

static void
on_make_card (Verdict *self)
{
  g_autoptr (GPtrArray) signatures = documents_new ();
  g_ptr_array_add (signatures, ddc_document_ref (self->check->file));
  assemble_show (self->screen.shell, self->check->original, signatures, self->near);
}

static void
sign_beside_the_others (Screen *screen)
{
  g_autoptr (GPtrArray) checks = g_ptr_array_new ();
  g_ptr_array_add (checks, ((Verdict *)screen)->check);
  sign_show_checked (screen->shell, checks);
}

static void
sign_alone (Screen *screen)
{
  const Verdict *self = (Verdict *)screen;
  g_autoptr (GPtrArray) documents = documents_new ();
  g_ptr_array_add (documents, ddc_document_ref (self->check->original));
  sign_show (screen->shell, documents, self->near);
}

static void
on_add_signature (Verdict *self)
{
  static const Notice cannot_join = {
    TONE_BAD,
    N_ ("A signature in this file does not pass"),
    N_ ("Your signature cannot be added to it. You can sign the document by itself, in a new card "
        "without the earlier signatures. Read it closely first: it may have been changed."),
    N_ ("Sign in a New Card"),
    sign_alone,
  };
  static const Notice in_doubt = {
    TONE_DOUBT,
    N_ ("A signature in this file does not pass"),
    N_ ("It could not be confirmed, and yours will not confirm it. Sign only if you have other "
        "grounds to trust the document."),
    N_ ("Sign Anyway"),
    sign_beside_the_others,
  };
  const DdcReport *report = self->check->report;
  DdcVerdict verdict = check_verdict (self->check);
  if (verdict == DDC_VERDICT_PASSED)
    sign_beside_the_others (&self->screen);
  else
    notice_show (self->screen.shell,
                 verdict == DDC_VERDICT_FAILED || report->kind == DDC_KIND_CARD ? &cannot_join
                                                                                : &in_doubt,
                 report->reason);
}

static void
add_action (Verdict *self, GtkWidget *actions, const char *name, const char *label, GCallback act)
{
  ui_add (actions, ui_button (name, label, act, self));
}

static GtkWidget *
build_actions (Verdict *self)
{
  const Check *check = self->check;
  GtkWidget *actions = ui_column (6);
  if (check->report == NULL)
    return actions;

  gboolean is_detached = ddc_document_is_detached (check->file);
  DdcVerdict verdict = check_verdict (check);
  if (is_detached && check->original == NULL)
    ui_add (actions, ui_main_button ("choose-original", _ ("Choose the Document…"),
                                     G_CALLBACK (on_choose_original), self));
  else if (is_detached && verdict == DDC_VERDICT_FAILED)
    add_action (self, actions, "choose-original", _ ("Choose Another Document…"),
                G_CALLBACK (on_choose_original));
  if (check->original == NULL)
    return actions;

  if (verdict == DDC_VERDICT_INDETERMINATE && !self->online)
    add_action (self, actions, "online", _ ("Check Online"), G_CALLBACK (on_online));
  if (!is_detached && check->original != check->file && check->report->kind != DDC_KIND_PADES)
    add_action (self, actions, "save-original", _ ("Save the Original"),
                G_CALLBACK (on_save_original));
  if (check->report->kind == DDC_KIND_CADES && verdict != DDC_VERDICT_FAILED)
    add_action (self, actions, "make-card", _ ("Make a Card…"), G_CALLBACK (on_make_card));
  if (check->report->kind != DDC_KIND_TIMESTAMP)
    add_action (self, actions, "add-signature", _ ("Add My Signature…"),
                G_CALLBACK (on_add_signature));
  return actions;
}

static GtkWidget *
build_original (const Verdict *self)
{
  const Check *check = self->check;
  DdcKind kind = DDC_KIND_CADES;
  ddc_document_is_signed (check->file, &kind);
  if (self->preview != NULL)
    return preview_build (self->preview,
                          kind == DDC_KIND_CARD
                            ? _ ("The original attached to the card, not the card's own pages")
                          : kind == DDC_KIND_PADES ? _ ("The document as it was when last signed")
                                                   : NULL);
  if (ddc_document_is_detached (check->file) && check->report != NULL
      && !check->report->has_document)
    return preview_build_absent (_ ("This file holds only the signature"),
                                 _ ("To check it, choose the document that was signed."));
  return preview_build_absent (_ ("The pages cannot be shown"),
                               check->report != NULL ? check->no_original : NULL);
}

static GtkWidget *
build (Screen *screen)
{
  Verdict *self = (Verdict *)screen;
  GtkWidget *panel = ui_column (10);
  ui_add_field (panel, _ ("File"), ddc_document_name (self->check->file));
  verdict_add_parts (panel, self->check);

  GtkWidget *page = ui_column (0);
  ui_add (page, verdict_build_banner (self->check));
  ui_add (page, ui_split (build_original (self), panel, build_actions (self)));
  return page;
}

static void
clear (Screen *screen)
{
  Verdict *self = (Verdict *)screen;
  g_clear_pointer (&self->preview, preview_free);
  check_free (self->check);
  place_free (self->near);
}

void
verdict_show (Shell *shell, DdcDocument *file, DdcDocument *given, const Place *near)
{
  static const ScreenType type = {
    "verdict",
    sizeof (Verdict),
    N_ ("Signature Check"),
    NULL,
    build,
    clear,
    .language_changed = language_changed,
  };
  Verdict *self = (Verdict *)shell_push (shell, &type);
  self->near = place_copy (near);
  start (self, &(Checking){ .check = check_new (file, given) });
}
