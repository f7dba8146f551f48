/* What is about to be signed, and by whom. Nothing reaches the key before the signer agrees. */
#include "gui/screens.h"

typedef struct
{
  Screen screen;
  Batch *batch;
} Consent;

static void
on_agree (Consent *self)
{
  screen_close (&self->screen);
  unlock_show (self->screen.shell, self->batch);
}

static void
add_output (const Consent *self, GtkWidget *card, const BatchItem *item)
{
  g_autofree char *name = text_file_name (item->output);
  if (self->screen.shell->kiosk == NULL)
    ui_add_field (card, item->in_place ? _ ("Your signature is added to") : _ ("Will be saved as"),
                  name);
}

static GtkWidget *
build_item (const Consent *self, const BatchItem *item)
{
  GtkWidget *card = ui_card ();
  g_autofree char *name = text_document (item->refused ? item->file : item->covered);
  ui_add (card, ui_label (name, "strong"));
  if (item->refused)
    {
      ui_add_note (card, TONE_BAD, item->error->message);
      return card;
    }

  for (guint i = 0; i < item->others->len; i++)
    ui_add_field (card, _ ("Your signature also covers"), item->others->pdata[i]);
  add_output (self, card, item);
  for (guint i = 0; i < item->signers->len; i++)
    ui_add_field (card, _ ("Signed already by"), item->signers->pdata[i]);
  if (item->state == DDC_SIGNING_KEPT)
    ui_add_note (card, TONE_PLAIN,
                 _ ("You signed this before, and the work was interrupted. That signature will be "
                    "finished."));
  ui_add_notes (card, TONE_DOUBT, item->notes);
  return card;
}

static void
add_items (const Consent *self, GtkWidget *content, gboolean refused)
{
  for (guint i = 0; i < self->batch->items->len; i++)
    {
      const BatchItem *item = self->batch->items->pdata[i];
      if (item->refused == refused)
        ui_add (content, build_item (self, item));
    }
}

static GtkWidget *
build_signer (const Batch *batch)
{
  const DdcCertificateInfo *certificate = ddc_key_certificate (batch->key);
  g_autofree char *until = text_date (certificate->not_after);
  GtkWidget *card = ui_card ();
  ui_add_holder (card, certificate);
  ui_add_field (card, _ ("Valid until"), until);
  if (batch->anchor == DDC_ANCHOR_TEST)
    ui_add_note (card, TONE_DOUBT, _ ("This is a test key. Its signatures have no legal force."));
  else if (batch->anchor == DDC_ANCHOR_OTHER)
    ui_add_note (card, TONE_DOUBT,
                 _ ("The certification authority is not known to be accredited in Kazakhstan."));
  return card;
}

static GtkWidget *
build (Screen *screen)
{
  Consent *self = (Consent *)screen;
  guint count = batch_count_pending (self->batch);
  g_autofree char *question =
    count == 1
      ? g_strdup (_ ("Sign this document?"))
      : g_strdup_printf (ddc_plural ("Sign %u document?", "Sign %u documents?", count), count);

  GtkWidget *content = ui_column (10);
  ui_add (content, ui_heading (NULL, question));
  ui_add (content,
          ui_centered (_ ("An electronic signature can bind you as a handwritten one does. "
                          "Sign only what you have read and agree to."),
                       NULL));
  ui_add (content, ui_label (_ ("Who signs"), "section"));
  ui_add (content, build_signer (self->batch));
  ui_add (content, ui_label (_ ("What is signed"), "section"));
  add_items (self, content, FALSE);
  if (count < self->batch->items->len)
    {
      ui_add (content, ui_label (_ ("What will not be signed"), "section"));
      add_items (self, content, TRUE);
    }

  GtkWidget *actions = ui_row (8);
  ui_add (actions, ui_button ("cancel", _ ("Cancel"), G_CALLBACK (screen_close), screen));
  ui_add (actions, ui_main_button ("agree", _ ("I Agree, Sign"), G_CALLBACK (on_agree), self));
  return ui_page (content, actions);
}

static void
clear (Screen *screen)
{
  batch_unref (((Consent *)screen)->batch);
}

void
consent_show (Shell *shell, Batch *batch)
{
  /* The focus starts on the question, so a key that is still held down agrees to nothing. */
  static const ScreenType type = { "consent", sizeof (Consent), N_ ("Sign"), NULL, build, clear };
  ((Consent *)shell_push (shell, &type))->batch = batch_ref (batch);
}
