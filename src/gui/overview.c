/* Several files of mixed kinds: a verdict for each signed one, and an offer to sign the rest. */
#include "gui/screens.h"
#include "gui/signature-view.h"

typedef struct
{
  Screen screen;
  GPtrArray *checks;
  GPtrArray *documents;
  GPtrArray *refusals;
} Overview;

typedef struct
{
  Job job;
  GPtrArray *checks;
} Checking;

static void
checking_work (Job *job)
{
  const GPtrArray *checks = ((Checking *)job)->checks;
  for (guint i = 0; i < checks->len && job->error == NULL; i++)
    {
      job_report_count (job, i, checks->len);
      check_run (checks->pdata[i], FALSE, job);
      job_stop_if_cancelled (job);
    }
}

static int
compare_urgency (gconstpointer a, gconstpointer b)
{
  static const int ranks[] = {
    [DDC_VERDICT_FAILED] = 0, [DDC_VERDICT_INDETERMINATE] = 1, [DDC_VERDICT_PASSED] = 2
  };
  return ranks[check_verdict (*(const Check *const *)a)]
         - ranks[check_verdict (*(const Check *const *)b)];
}

static void
checking_done (Job *job)
{
  Overview *self = job->owner;
  if (job->error != NULL)
    {
      screen_close (&self->screen);
      return;
    }
  self->checks = g_ptr_array_ref (((Checking *)job)->checks);
  g_ptr_array_sort (self->checks, compare_urgency);
}

static void
checking_clear (Job *job)
{
  g_ptr_array_unref (((Checking *)job)->checks);
}

static void
on_file (Overview *self, GtkWidget *button)
{
  const Check *check = self->checks->pdata[ui_index (button)];
  g_autoptr (Place) place = place_new (NULL, ddc_document_path (check->file));
  g_autoptr (Place) folder = place_parent (place);
  verdict_show (self->screen.shell, check->file, NULL, folder);
}

static void
on_sign_documents (Overview *self)
{
  sign_show (self->screen.shell, self->documents, NULL);
}

static void
on_add_signatures (Overview *self)
{
  sign_show_checked (self->screen.shell, self->checks);
}

static GtkWidget *
build_check (Overview *self, guint index)
{
  const Check *check = self->checks->pdata[index];
  g_autofree char *name = ddc_text_printable (ddc_document_name (check->file));
  gboolean passed = check_verdict (check) == DDC_VERDICT_PASSED;
  GtkWidget *row = ui_row (8);
  GtkWidget *text = ui_add (row, ui_column (4));
  ui_add (text, ui_label (name, "strong"));
  ui_add (text,
          ui_status (tone_of_verdict (check_verdict (check)), verdict_title (check), "strong"));
  for (guint i = 0; passed && i < check->report->signatures->len; i++)
    {
      const DdcSignatureReport *signature = check->report->signatures->pdata[i];
      g_autofree char *holder = text_holder (signature->signer);
      ui_add_field (text, _ ("Signed by"), holder);
    }
  if (passed)
    ui_add_text (text, verdict_caveat (check->report), "quiet");
  if (passed && verdict_has_warnings (check->report))
    ui_add_note (text, TONE_DOUBT, _ ("There are warnings. Read them before you rely on it."));
  ui_add (row, ui_icon ("go-next-symbolic", NULL));

  g_autofree char *spoken = g_strconcat (name, ": ", verdict_title (check), NULL);
  return ui_set_index (
    ui_style (ui_tile ("file", row, spoken, G_CALLBACK (on_file), self), "card padded item"),
    index);
}

/* Whether the files can all gain a signature in one go. */
static gboolean
all_are_sound_cards (const GPtrArray *checks)
{
  for (guint i = 0; i < checks->len; i++)
    {
      const Check *check = checks->pdata[i];
      if (check_verdict (check) != DDC_VERDICT_PASSED || check->report->kind != DDC_KIND_CARD
          || check->original == NULL)
        return FALSE;
    }
  return checks->len > 0;
}

static void
add_checks (Overview *self, GtkWidget *content)
{
  guint passed = 0;
  for (guint i = 0; i < self->checks->len; i++)
    passed += check_verdict (self->checks->pdata[i]) == DDC_VERDICT_PASSED ? 1 : 0;
  g_autofree char *title = g_strdup_printf (_ ("Valid: %u of %u"), passed, self->checks->len);
  ui_add (content, ui_label (title, "section"));
  for (guint i = 0; i < self->checks->len; i++)
    ui_add (content, build_check (self, i));
}

static void
add_documents (const Overview *self, GtkWidget *content)
{
  ui_add (content, ui_label (_ ("With no signature inside"), "section"));
  GtkWidget *card = ui_add (content, ui_card ());
  for (guint i = 0; i < self->documents->len; i++)
    {
      g_autofree char *name = text_document (self->documents->pdata[i]);
      ui_add (card, ui_label (name, NULL));
    }
}

static GtkWidget *
build (Screen *screen)
{
  Overview *self = (Overview *)screen;
  GtkWidget *content = ui_column (10);
  ui_add (content, ui_heading (NULL, _ ("Your files")));
  ui_add_notes (content, TONE_BAD, self->refusals);
  if (self->checks->len > 0)
    add_checks (self, content);
  if (self->documents->len > 0)
    add_documents (self, content);

  GtkWidget *actions = ui_row (8);
  ui_add (actions, ui_button ("done", _ ("Done"), G_CALLBACK (screen_close), screen));
  if (all_are_sound_cards (self->checks))
    ui_add (actions, ui_button ("add-signature", _ ("Add My Signature…"),
                                G_CALLBACK (on_add_signatures), self));
  if (self->documents->len > 0)
    ui_add (actions, ui_button ("sign-documents", _ ("Sign the Unsigned…"),
                                G_CALLBACK (on_sign_documents), self));
  return ui_page (content, actions);
}

static void
clear (Screen *screen)
{
  Overview *self = (Overview *)screen;
  g_clear_pointer (&self->checks, g_ptr_array_unref);
  g_ptr_array_unref (self->documents);
  g_ptr_array_unref (self->refusals);
}

void
overview_show (Shell *shell, GPtrArray *signed_files, GPtrArray *documents, GPtrArray *refusals)
{
  static const ScreenType type = {
    "overview", sizeof (Overview), N_ ("Signature Check"), NULL, build, clear,
  };
  static const JobType job_type = { sizeof (Checking), checking_work, checking_done,
                                    checking_clear };
  Overview *self = (Overview *)shell_push (shell, &type);
  self->documents = g_ptr_array_ref (documents);
  self->refusals = g_ptr_array_ref (refusals);

  Checking *checking = (Checking *)screen_new_job (&self->screen, &job_type);
  checking->checks = checks_new ();
  for (guint i = 0; i < signed_files->len; i++)
    g_ptr_array_add (checking->checks, check_new (signed_files->pdata[i], NULL));
  screen_run (&self->screen, &checking->job, N_ ("Checking the signatures…"));
}
