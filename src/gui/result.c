/* What came of signing or assembling on a desktop, and of a failure in a kiosk. */
#include "gui/files.h"
#include "gui/kiosk.h"
#include "gui/print.h"
#include "gui/screens.h"
#include "gui/signature-view.h"

typedef struct
{
  Screen screen;
  Batch *batch;
} Result;

static const BatchItem *
first_item (const Result *self)
{
  return self->batch->items->pdata[0];
}

/* Once something has been signed, the screens below are out of date. */
static void
leave (Screen *screen)
{
  if (batch_count_done (((Result *)screen)->batch) > 0)
    shell_go_home (screen->shell);
  else
    screen_close (screen);
}

static void
on_retry (Result *self)
{
  screen_close (&self->screen);
  unlock_show (self->screen.shell, self->batch);
}

static void
on_folder_chosen (Screen *screen, GPtrArray *places)
{
  Result *self = (Result *)screen;
  batch_set_folder (self->batch, ((const Place *)places->pdata[0])->path);
  on_retry (self);
}

static void
on_elsewhere (Screen *screen)
{
  files_choose (screen, CHOOSE_FOLDER, on_folder_chosen);
}

static void
on_view (Result *self, GtkWidget *button)
{
  const BatchItem *item = self->batch->items->pdata[ui_index (button)];
  g_autofree char *uri = g_filename_to_uri (item->output, NULL, NULL);
  gtk_show_uri (self->screen.shell->window, uri, GDK_CURRENT_TIME);
}

static void
on_print (Result *self, GtkWidget *button)
{
  const BatchItem *item = self->batch->items->pdata[ui_index (button)];
  print_with_dialog (self->screen.shell, item->output);
}

static void
on_copy (Result *self)
{
  g_autoptr (Place) output = place_new (NULL, first_item (self)->output);
  g_autoptr (Place) folder = place_parent (output);
  files_save (&self->screen, NULL, output->path, folder);
}

static gboolean
is_pdf (const Batch *batch)
{
  return batch->kind == DDC_KIND_CARD || batch->kind == DDC_KIND_PADES;
}

void
result_add_caveats (GtkWidget *box, const DdcOutcome *outcome)
{
  if (outcome->report != NULL)
    ui_add_note (box, TONE_DOUBT, verdict_caveat (outcome->report));
  ui_add_notes (box, TONE_DOUBT, outcome->warnings);
  ui_add_notes (box, TONE_BAD, outcome->failures);
}

static gboolean
can_be_finished (const BatchItem *item)
{
  return item->state == DDC_SIGNING_KEPT
         && !g_error_matches (item->error, DDC_ERROR, DDC_ERROR_FAILED);
}

static void
add_kept (const Result *self, GtkWidget *box, const BatchItem *item)
{
  if (!can_be_finished (item))
    return;
  ui_add_note (
    box, TONE_PLAIN,
    _ ("Your signature is not lost. Try again to finish it; no PIN is needed for that."));
  if (self->screen.shell->kiosk == NULL)
    ui_add_field (box, _ ("It is kept in"), item->kept);
}

static void
add_retries (Result *self, GtkWidget *actions)
{
  const GError *error = batch_error (self->batch);
  if (error == NULL || g_error_matches (error, DDC_ERROR, DDC_ERROR_FAILED)
      || g_error_matches (error, DDC_ERROR, DDC_ERROR_PIN_LOCKED))
    return;
  ui_add (actions, ui_main_button ("retry", _ ("Try Again"), G_CALLBACK (on_retry), self));
  if (self->screen.shell->kiosk == NULL && g_error_matches (error, DDC_ERROR, DDC_ERROR_FILE))
    ui_add (actions, ui_button ("elsewhere", _ ("Save in Another Folder…"),
                                G_CALLBACK (on_elsewhere), self));
}

static GtkWidget *
build_failure (Result *self)
{
  const BatchItem *item = first_item (self);
  gboolean was_cancelled = g_error_matches (item->error, DDC_ERROR, DDC_ERROR_CANCELLED);
  const char *advice = text_error_advice (item->error);
  GtkWidget *content = ui_column (14);
  ui_add (content, ui_heading (ui_tone_icon (was_cancelled ? TONE_PLAIN : TONE_BAD, "emblem"),
                               _ (text_error_title (item->error))));
  if (!was_cancelled)
    ui_add_text (ui_add (content, ui_card ()), item->error->message, NULL);
  if (advice != NULL)
    ui_add (content, ui_centered (_ (advice), NULL));
  add_kept (self, content, item);
  if (!can_be_finished (item))
    ui_add (content, ui_centered (self->batch->key != NULL ? _ ("The document is not signed.")
                                                           : _ ("No card was made."),
                                  "strong"));

  GtkWidget *actions = ui_column (8);
  add_retries (self, actions);
  ui_add (actions, ui_button ("dismiss", _ ("Back"), G_CALLBACK (leave), self));
  return ui_message_page (content, actions);
}

const char *
result_title (const Batch *batch)
{
  return batch->key != NULL ? _ ("The document is signed") : _ ("The card is ready");
}

static GtkWidget *
build_success (Result *self)
{
  const BatchItem *item = first_item (self);
  g_autofree char *name = text_file_name (item->output);
  g_autofree char *folder = text_folder (item->output);
  GtkWidget *content = ui_column (14);
  ui_add (content, ui_heading (ui_tone_icon (TONE_GOOD, "emblem"), result_title (self->batch)));

  GtkWidget *card = ui_add (content, ui_card ());
  ui_add (card, ui_label (name, "strong"));
  ui_add_field (card, _ ("Saved in"), folder);
  if (self->batch->kind == DDC_KIND_CARD)
    ui_add_text (card, _ ("Send this file as it is: the document and the signatures are inside."),
                 NULL);
  else if (self->batch->kind == DDC_KIND_CADES)
    ui_add_text (card, _ ("Send this file together with the document."), NULL);
  result_add_caveats (content, item->outcome);

  GtkWidget *uses = ui_add (content, ui_row (8));
  gtk_box_set_homogeneous (GTK_BOX (uses), TRUE);
  if (is_pdf (self->batch))
    {
      ui_add (uses, ui_set_index (ui_button ("view", _ ("Open"), G_CALLBACK (on_view), self), 0));
      ui_add (uses,
              ui_set_index (ui_button ("print", _ ("Print…"), G_CALLBACK (on_print), self), 0));
    }
  ui_add (uses, ui_button ("copy", _ ("Save a Copy…"), G_CALLBACK (on_copy), self));

  GtkWidget *actions = ui_column (8);
  ui_add (actions, ui_main_button ("done", _ ("Done"), G_CALLBACK (leave), self));
  return ui_message_page (content, actions);
}

static GtkWidget *
build_item (Result *self, guint index)
{
  const BatchItem *item = self->batch->items->pdata[index];
  g_autofree char *name = ddc_text_printable (ddc_document_name (item->file));
  GtkWidget *row = ui_style (ui_row (6), "card padded");
  GtkWidget *text = ui_add (row, ui_column (6));
  ui_add (text, ui_label (name, "strong"));
  if (item->outcome == NULL)
    {
      ui_add (text,
              ui_status (item->error != NULL ? TONE_BAD : TONE_DOUBT, _ ("Not signed"), NULL));
      ui_add_text (text, item->error != NULL ? item->error->message : NULL, NULL);
      add_kept (self, text, item);
      return row;
    }

  g_autofree char *output = text_file_name (item->output);
  g_autofree char *saved = g_strdup_printf (_ ("Signed and saved as %s"), output);
  ui_add (text, ui_status (TONE_GOOD, saved, NULL));
  ui_add_notes (text, TONE_DOUBT, item->outcome->warnings);
  if (is_pdf (self->batch))
    {
      ui_add (row, ui_set_index (ui_icon_button ("view", "document-open-symbolic", _ ("Open"),
                                                 G_CALLBACK (on_view), self),
                                 index));
      ui_add (row, ui_set_index (ui_icon_button ("print", "printer-symbolic", _ ("Print…"),
                                                 G_CALLBACK (on_print), self),
                                 index));
    }
  return row;
}

static GtkWidget *
build_list (Result *self)
{
  const GPtrArray *items = self->batch->items;
  const GError *error = batch_error (self->batch);
  guint done = batch_count_done (self->batch);
  Tone tone = done == items->len ? TONE_GOOD : done > 0 ? TONE_DOUBT : TONE_BAD;
  g_autofree char *title = g_strdup_printf (_ ("Signed: %u of %u"), done, items->len);

  GtkWidget *content = ui_column (10);
  ui_add (content, ui_heading (ui_tone_icon (tone, "emblem"), title));
  if (error != NULL && text_error_advice (error) != NULL)
    ui_add (content, ui_centered (_ (text_error_advice (error)), NULL));
  if (done > 0 && self->batch->anchor == DDC_ANCHOR_TEST)
    ui_add_note (content, TONE_DOUBT,
                 _ ("This is a test key. Its signatures have no legal force."));
  for (gboolean is_done = FALSE; is_done <= TRUE; is_done++) /* what needs attention comes first */
    for (guint i = 0; i < items->len; i++)
      if ((((const BatchItem *)items->pdata[i])->outcome != NULL) == is_done)
        ui_add (content, build_item (self, i));

  GtkWidget *actions = ui_row (8);
  ui_add (actions, ui_button ("done", _ ("Done"), G_CALLBACK (leave), self));
  add_retries (self, actions);
  return ui_page (content, actions);
}

static GtkWidget *
build (Screen *screen)
{
  Result *self = (Result *)screen;
  if (self->batch->items->len > 1)
    return build_list (self);
  return first_item (self)->outcome != NULL ? build_success (self) : build_failure (self);
}

static void
clear (Screen *screen)
{
  batch_unref (((Result *)screen)->batch);
}

void
result_show (Shell *shell, Batch *batch)
{
  static const ScreenType type = {
    "result", sizeof (Result), N_ ("Result"), NULL, build, clear, leave,
  };
  if (shell->kiosk != NULL && batch_count_done (batch) > 0)
    delivery_show (shell, batch);
  else
    ((Result *)shell_push (shell, &type))->batch = batch_ref (batch);
}
