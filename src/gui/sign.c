/* The document, the choice of a key, and the options. */
#include "gui/choices.h"
#include "gui/files.h"
#include "gui/preview.h"
#include "gui/screens.h"

typedef struct
{
  Screen screen;
  GPtrArray *documents;
  GPtrArray *shown; /* for each of them, what the signature is to cover */
  guint previewed;
  Preview *preview;
  Choices choices;
  char *folder; /* NULL for beside each document */

  GPtrArray *file_keys;
  char *key_file;  /* its name */
  GPtrArray *keys; /* on offer: those from the file, then those on tokens */
  DdcKey *key;     /* the chosen one among them, or NULL */
} Sign;

typedef struct
{
  Job job;
  Batch *batch;
} Preparation;

static const ScreenType sign_type;

/* A key that cannot sign is listed, with the reason, only where there is no better one. */
static void
offer_keys (Sign *self, const GPtrArray *keys)
{
  gboolean any_usable = FALSE;
  for (guint i = 0; keys != NULL && i < keys->len; i++)
    any_usable |= key_obstacle (keys->pdata[i]) == NULL;
  for (guint i = 0; keys != NULL && i < keys->len; i++)
    if (!any_usable || key_obstacle (keys->pdata[i]) == NULL)
      g_ptr_array_add (self->keys, ddc_key_ref (keys->pdata[i]));
}

/* The choice stays while its key does. Otherwise it falls on a key only if that is the one. */
static void
keys_changed (Screen *screen)
{
  Sign *self = (Sign *)screen;
  g_autoptr (GPtrArray) former = g_steal_pointer (&self->keys);
  self->keys = keys_new ();
  offer_keys (self, self->file_keys);
  offer_keys (self, keyring_keys (screen->shell->keyring));

  DdcKey *same = NULL, *usable = NULL;
  guint usable_count = 0;
  for (guint i = 0; i < self->keys->len; i++)
    {
      DdcKey *key = self->keys->pdata[i];
      if (key_obstacle (key) != NULL)
        continue;
      if (self->key != NULL && key_is_same (key, self->key))
        same = key;
      usable = key;
      usable_count++;
    }
  self->key = same != NULL ? same : usable_count == 1 ? usable : NULL;
  screen_redraw (screen);
}

static void
on_key_file_opened (Screen *screen, const GPtrArray *keys, const Place *place)
{
  Sign *self = (Sign *)screen;
  g_ptr_array_set_size (self->file_keys, 0);
  self->key = NULL;
  for (guint i = 0; i < keys->len; i++)
    {
      g_ptr_array_add (self->file_keys, ddc_key_ref (keys->pdata[i]));
      if (self->key == NULL && key_obstacle (keys->pdata[i]) == NULL)
        self->key = keys->pdata[i];
    }
  g_free (self->key_file);
  self->key_file = text_file_name (place->path);
  keys_changed (screen);
}

gboolean
sign_use_key_file (Screen *screen, const Place *place)
{
  if (screen->type == &sign_type)
    key_file_show (screen, place, on_key_file_opened);
  return screen->type == &sign_type;
}

static void
on_key_file_chosen (Screen *screen, GPtrArray *places)
{
  sign_use_key_file (screen, places->pdata[0]);
}

static void
on_key_file (Sign *self)
{
  files_choose (&self->screen, CHOOSE_KEY, on_key_file_chosen);
}

static void on_sign (Sign *self);

static void
on_folder_chosen (Screen *screen, GPtrArray *places)
{
  Sign *self = (Sign *)screen;
  g_free (self->folder);
  self->folder = g_strdup (((const Place *)places->pdata[0])->path);
  on_sign (self);
}

static void
choose_folder (Screen *screen)
{
  files_choose (screen, CHOOSE_FOLDER, on_folder_chosen);
}

static void
preparation_work (Job *job)
{
  Batch *batch = ((Preparation *)job)->batch;
  batch_prepare (batch, job);
  if (job->error == NULL && batch_needs_login (batch))
    batch_read_pin_state (batch, job);
}

static void
preparation_done (Job *job)
{
  Shell *shell = ((Screen *)job->owner)->shell;
  if (job->error == NULL)
    consent_show (shell, ((Preparation *)job)->batch);
  else if (shell->kiosk == NULL && g_error_matches (job->error, DDC_ERROR, DDC_ERROR_FILE))
    notice_show_error (shell, job->error, N_ ("Save in Another Folder…"), choose_folder);
  else
    notice_show_error (shell, job->error, NULL, NULL);
}

static void
preparation_clear (Job *job)
{
  batch_unref (((Preparation *)job)->batch);
}

static void
on_sign (Sign *self)
{
  static const JobType type = { sizeof (Preparation), preparation_work, preparation_done,
                                preparation_clear };
  if (self->key == NULL)
    return;
  Preparation *preparation = (Preparation *)screen_new_job (&self->screen, &type);
  preparation->batch =
    batch_new (self->documents, self->shown, self->key, choices_kind (&self->choices),
               choices_to_options (&self->choices), self->folder);
  screen_run (&self->screen, &preparation->job, N_ ("Getting ready to sign…"));
}

static void
on_key_toggled (Sign *self, GtkWidget *radio)
{
  if (!gtk_check_button_get_active (GTK_CHECK_BUTTON (radio)))
    return;
  self->key = self->keys->pdata[ui_index (radio)];
  gtk_widget_set_sensitive (ui_find (self->screen.shell->frame, "sign"), TRUE);
}

static GtkWidget *
build_key (Sign *self, guint index, GtkCheckButton *group)
{
  const DdcKey *key = self->keys->pdata[index];
  const DdcCertificateInfo *certificate = ddc_key_certificate (key);
  const DdcKeyToken *token = ddc_key_token (key);
  const char *obstacle = key_obstacle (key);
  g_autofree char *until = text_date (certificate->not_after);
  g_autofree char *holder = text_holder (certificate);

  GtkWidget *details = ui_column (3);
  ui_add_holder (details, certificate);
  ui_add_field (details, _ ("Valid until"), until);
  ui_add_field (details, token != NULL ? _ ("Token") : _ ("Key file"),
                token != NULL ? token->label : self->key_file);
  if (obstacle != NULL)
    {
      ui_add_note (details, TONE_BAD, _ (obstacle));
      return ui_style (details, "card padded");
    }

  GtkWidget *radio = g_object_new (GTK_TYPE_CHECK_BUTTON, "name", "key", "child", details, "group",
                                   group, "active", key == self->key, NULL);
  ui_describe (radio, holder);
  g_signal_connect_swapped (radio, "toggled", G_CALLBACK (on_key_toggled), self);
  return ui_set_index (ui_style (radio, "card padded key"), index);
}

static GtkWidget *
build_no_key (const Keyring *keyring)
{
  GtkWidget *card = ui_card ();
  ui_add (card, ui_icon ("media-removable-symbolic", "emblem plain"));
  ui_add (card, ui_centered (keyring_keys (keyring) == NULL ? _ ("Looking for tokens…")
                                                            : _ ("Plug in your token"),
                             "strong"));
  ui_add (card, ui_centered (_ ("Its key will appear here. If your key is a file, use the button "
                                "below."),
                             NULL));
  ui_add_note (card, TONE_DOUBT, keyring_problem (keyring));
  if (keyring_has_set_aside (keyring))
    ui_add_note (card, TONE_DOUBT,
                 _ ("A token from the previous visit is still plugged in. If it is yours, take it "
                    "out and plug it in again. If not, hand it to the staff."));
  return card;
}

static void
add_keys (Sign *self, GtkWidget *panel)
{
  /* Unseen, it makes even a single key a radio button, which cannot be switched off. */
  GtkWidget *group = ui_add (panel, g_object_new (GTK_TYPE_CHECK_BUTTON, "visible", FALSE, NULL));
  ui_add (panel, ui_label (_ ("Who signs"), "section"));
  for (guint i = 0; i < self->keys->len; i++)
    ui_add (panel, build_key (self, i, GTK_CHECK_BUTTON (group)));
  if (self->keys->len == 0)
    ui_add (panel, build_no_key (self->screen.shell->keyring));
  ui_add (panel, ui_button ("key-file", _ ("Use a Key File…"), G_CALLBACK (on_key_file), self));
}

static void
preview_document (Sign *self, guint index)
{
  g_clear_pointer (&self->preview, preview_free);
  self->previewed = index;
  self->preview = preview_new (self->screen.shell->context, self->shown->pdata[index]);
}

static void
on_document (Sign *self, GtkWidget *button)
{
  preview_document (self, ui_index (button));
  screen_redraw (&self->screen);
}

static void
add_documents (Sign *self, GtkWidget *panel)
{
  g_autofree char *title = g_strdup_printf (_ ("Documents: %u"), self->documents->len);
  ui_add (panel, ui_label (title, "section"));
  GtkWidget *list = ui_add (panel, ui_style (ui_column (0), "card"));
  for (guint i = 0; i < self->documents->len; i++)
    {
      g_autofree char *name = text_document (self->documents->pdata[i]);
      GtkWidget *button =
        ui_tile ("document", ui_label (name, NULL), name, G_CALLBACK (on_document), self);
      ui_add (list,
              ui_set_index (
                ui_style (button, i == self->previewed ? "flat item current" : "flat item"), i));
    }
}

static GtkWidget *
build (Screen *screen)
{
  Sign *self = (Sign *)screen;
  GtkWidget *panel = ui_column (10);
  add_keys (self, panel);
  ui_add (panel, choices_build (&self->choices));
  if (self->documents->len > 1)
    add_documents (self, panel);

  GtkWidget *actions = ui_column (8);
  GtkWidget *sign = ui_main_button (
    "sign", self->documents->len > 1 ? _ ("Sign All…") : _ ("Sign…"), G_CALLBACK (on_sign), self);
  gtk_widget_set_sensitive (ui_add (actions, sign), self->key != NULL);
  return ui_split (preview_build (self->preview, NULL), panel, actions);
}

static void
clear (Screen *screen)
{
  Sign *self = (Sign *)screen;
  preview_free (self->preview);
  choices_clear (&self->choices);
  g_ptr_array_unref (self->documents);
  g_ptr_array_unref (self->shown);
  g_ptr_array_unref (self->keys);
  g_ptr_array_unref (self->file_keys);
  g_free (self->key_file);
  g_free (self->folder);
}

static const ScreenType sign_type = {
  "sign", sizeof (Sign), N_ ("Sign"), "sign", build, clear, .keys_changed = keys_changed,
};

static void
show (Shell *shell, GPtrArray *documents, GPtrArray *shown, const Place *near)
{
  Sign *self = (Sign *)shell_push (shell, &sign_type);
  self->documents = g_ptr_array_ref (documents);
  self->shown = g_ptr_array_ref (shown);
  self->file_keys = keys_new ();
  self->folder = files_output_folder (shell, documents->pdata[0], near);
  choices_init (&self->choices, shell, documents, shown != documents);
  preview_document (self, 0);
  keys_changed (&self->screen);
}

void
sign_show (Shell *shell, GPtrArray *documents, const Place *near)
{
  show (shell, documents, documents, near);
}

void
sign_show_checked (Shell *shell, const GPtrArray *checks)
{
  g_autoptr (GPtrArray) files = documents_new ();
  g_autoptr (GPtrArray) originals = documents_new ();
  for (guint i = 0; i < checks->len; i++)
    {
      const Check *check = checks->pdata[i];
      g_ptr_array_add (files, ddc_document_ref (check->file));
      /* A further PDF signature covers the whole file, not the revision that the last one did. */
      gboolean is_pdf = check->report->kind == DDC_KIND_PADES;
      g_ptr_array_add (originals, ddc_document_ref (is_pdf ? check->file : check->original));
    }
  show (shell, files, originals, NULL);
}
