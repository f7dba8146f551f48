/* Handing a finished file to a kiosk's visitor: onto the drive it came from, onto another, or on
 * paper. Until then it exists only in the visit's folder. */
#include "gui/files.h"
#include "gui/kiosk.h"
#include "gui/print.h"
#include "gui/screens.h"

typedef struct
{
  Screen screen;
  Batch *batch;
  char *saved_as;   /* NULL unless it is on a drive, synced */
  char *save_error; /* then, why */
  gboolean is_printed;
} Delivery;

typedef struct
{
  Job job;
  char *path;
  Place *folder; /* to save in */
  char *printer; /* or else to print on */
  char *saved_as;
} Handover;

static const BatchItem *
item_of (const Delivery *self)
{
  return self->batch->items->pdata[0];
}

static void
handover_work (Job *job)
{
  Handover *self = (Handover *)job;
  if (self->printer != NULL)
    {
      print_to_queue (self->printer, self->path, job->cancellable, &job->error);
      return;
    }
  g_autoptr (DdcDocument) document = ddc_document_open_in_place (self->path, &job->error);
  if (document != NULL)
    self->saved_as = place_save (self->folder, document, &job->error);
}

static void
handover_done (Job *job)
{
  static const Notice failed = { TONE_BAD, N_ ("Printing failed"),
                                 N_ ("Please ask the staff for help.") };
  Handover *handover = (Handover *)job;
  Delivery *self = job->owner;
  Shell *shell = self->screen.shell;
  kiosk_record (shell->kiosk, handover->printer != NULL ? "print" : "save",
                journal_outcome (job->error));
  if (handover->printer == NULL)
    {
      g_free (self->save_error);
      self->save_error = job->error != NULL ? g_strdup (job->error->message) : NULL;
      self->saved_as = g_steal_pointer (&handover->saved_as);
    }
  else if (job->error == NULL)
    self->is_printed = TRUE;
  else if (!g_cancellable_is_cancelled (job->cancellable))
    notice_show (shell, &failed, job->error->message);
}

static void
handover_clear (Job *job)
{
  Handover *self = (Handover *)job;
  place_free (self->folder);
  g_free (self->path);
  g_free (self->printer);
  g_free (self->saved_as);
}

static void
hand_over (Delivery *self, const Place *folder, const char *printer)
{
  static const JobType type = { sizeof (Handover), handover_work, handover_done, handover_clear };
  Handover *handover = (Handover *)screen_new_job (&self->screen, &type);
  handover->path = g_strdup (item_of (self)->output);
  handover->folder = folder != NULL ? place_copy (folder) : NULL;
  handover->printer = g_strdup (printer);
  screen_run (&self->screen, &handover->job,
              printer != NULL ? N_ ("Printing…") : N_ ("Saving. Leave the drive in…"));
}

static void
on_folder_chosen (Screen *screen, GPtrArray *places)
{
  hand_over ((Delivery *)screen, places->pdata[0], NULL);
}

static void
on_elsewhere (Screen *screen)
{
  files_choose (screen, CHOOSE_FOLDER, on_folder_chosen);
}

static const char *
find_printer (const Delivery *self)
{
  gboolean is_pdf = self->batch->kind == DDC_KIND_CARD || self->batch->kind == DDC_KIND_PADES;
  return is_pdf ? shell_setting (self->screen.shell, "kiosk", "printer") : NULL;
}

static void
on_print (Delivery *self)
{
  hand_over (self, NULL, find_printer (self));
}

static void
on_finish (Screen *screen)
{
  kiosk_end_visit (screen->shell->kiosk, VISIT_FINISHED);
}

static void
go_home (Screen *screen)
{
  shell_go_home (screen->shell);
}

/* Whether there is a file to lose. LEAVE is then offered. */
static gboolean
warn_if_unsaved (const Delivery *self, void (*leave) (Screen *below))
{
  const Notice unsaved = { TONE_DOUBT, N_ ("Signed, but not saved yet"),
                           N_ ("If you leave now, the signed file is erased."),
                           N_ ("Leave Without Saving"), leave };
  if (self->saved_as != NULL || self->is_printed)
    return FALSE;
  notice_show (self->screen.shell, &unsaved, NULL);
  return TRUE;
}

static void
back (Screen *screen)
{
  if (!warn_if_unsaved ((Delivery *)screen, go_home))
    go_home (screen);
}

static GtkWidget *
build (Screen *screen)
{
  Delivery *self = (Delivery *)screen;
  gboolean is_saved = self->saved_as != NULL;
  gboolean has_token = self->batch->key != NULL && ddc_key_token (self->batch->key) != NULL;
  GtkWidget *content = ui_column (12);
  gtk_widget_set_valign (content, GTK_ALIGN_CENTER);
  ui_add (content,
          ui_heading (ui_tone_icon (is_saved ? TONE_GOOD : TONE_DOUBT, "emblem"),
                      is_saved ? result_title (self->batch) : _ ("Signed, but not saved yet")));

  GtkWidget *card = ui_add (content, ui_card ());
  if (is_saved)
    {
      ui_add_field (card, _ ("Saved on your drive"), self->saved_as);
      ui_add (card, ui_status (TONE_GOOD, _ ("You may remove the drive now."), "strong"));
    }
  else
    {
      ui_add_note (card, TONE_BAD, self->save_error);
      ui_add_text (card,
                   _ ("Plug in a drive with free space and save there. If you finish or take "
                      "out the token now, the signed file is erased."),
                   NULL);
    }
  if (self->is_printed)
    ui_add (card, ui_status (TONE_GOOD, _ ("Sent to the printer. Take all the pages."), "strong"));
  if (has_token && (is_saved || self->is_printed))
    ui_add_note (content, TONE_PLAIN, _ ("Remember to take your token. That ends the visit."));
  result_add_caveats (content, item_of (self)->outcome);

  GtkWidget *actions = ui_row (8);
  if (find_printer (self) != NULL && !self->is_printed)
    ui_add (actions, ui_button ("print", _ ("Print"), G_CALLBACK (on_print), self));
  if (!is_saved)
    ui_add (actions, ui_main_button ("elsewhere", _ ("Choose Where to Save"),
                                     G_CALLBACK (on_elsewhere), self));
  else
    {
      ui_add (actions, ui_button ("more", _ ("Another Document"), G_CALLBACK (go_home), screen));
      ui_add (actions, ui_main_button ("done", _ ("Finish"), G_CALLBACK (on_finish), screen));
    }
  return ui_page (content, actions);
}

static void
clear (Screen *screen)
{
  Delivery *self = (Delivery *)screen;
  batch_unref (self->batch);
  g_free (self->saved_as);
  g_free (self->save_error);
}

static const ScreenType delivery_type = { "delivery", sizeof (Delivery), NULL, NULL, build, clear,
                                          back };

gboolean
delivery_holds_back (Shell *shell)
{
  for (guint i = 0; i < shell->screens->len; i++)
    {
      const Screen *screen = shell->screens->pdata[i];
      if (screen->type == &delivery_type)
        return warn_if_unsaved ((const Delivery *)screen, on_finish);
    }
  return FALSE;
}

void
delivery_show (Shell *shell, Batch *batch)
{
  Delivery *self = (Delivery *)shell_push (shell, &delivery_type);
  self->batch = batch_ref (batch);
  hand_over (self, shell->kiosk->visit->source, NULL);
}
