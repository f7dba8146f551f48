#include "gui/files.h"

#include "gui/kiosk.h"
#include "gui/screens.h"

static const struct
{
  const char *title;
  const char *const suffixes[5];
} purposes[] = {
  [CHOOSE_DOCUMENTS] = { N_ ("Choose a File") },
  [CHOOSE_ORIGINAL] = { N_ ("Choose the Document That Was Signed") },
  [CHOOSE_KEY] = { N_ ("Choose Your Key File"), { "p12", "pfx", "pem", "key" } },
  [CHOOSE_FOLDER] = { N_ ("Choose Where to Save") },
  [CHOOSE_MODULE] = { N_ ("Choose the Token's Module"), { "so", "so.*" } },
  [CHOOSE_LOGO] = { N_ ("Choose a Logo"), { "png", "jpg", "jpeg" } },
};

/* What to do with a dialog's answer. */
typedef struct
{
  Screen *screen;
  ChosenFunc chosen;
  DdcDocument *document;
  char *source;
} Question;

typedef struct
{
  Job job;
  DdcDocument *document;
  char *source;
  Place *target; /* a file on a desktop, a folder in a kiosk */
  char *name;
} Saving;

char *
files_output_folder (const Shell *shell, const DdcDocument *document, const Place *near)
{
  if (shell->kiosk != NULL)
    return g_strdup (shell->kiosk->visit->folder);
  return ddc_document_path (document) == NULL ? g_strdup (near->path) : NULL;
}

const char *
files_title (ChoosePurpose purpose)
{
  return purposes[purpose].title;
}

gboolean
files_suit (ChoosePurpose purpose, const char *name)
{
  const char *dot = strrchr (name, '.');
  g_autofree char *suffix = g_ascii_strdown (dot != NULL ? dot + 1 : "", -1);
  return purposes[purpose].suffixes[0] == NULL
         || g_strv_contains (purposes[purpose].suffixes, suffix);
}

static void
saving_work (Job *job)
{
  Saving *self = (Saving *)job;
  if (self->document == NULL
      && (self->document = ddc_document_open_in_place (self->source, &job->error)) == NULL)
    return;
  if (self->target->root != NULL)
    self->name = place_save (self->target, self->document, &job->error);
  else if (ddc_document_save (self->document, self->target->path, TRUE, &job->error))
    self->name = g_path_get_basename (self->target->path); /* the dialog asked before replacing */
}

static void
saving_done (Job *job)
{
  static const Notice saved = { TONE_GOOD, N_ ("Saved on your drive"),
                                N_ ("You may remove the drive now.") };
  const Saving *self = (Saving *)job;
  Shell *shell = ((Screen *)job->owner)->shell;
  if (self->name == NULL)
    notice_show_error (shell, job->error, NULL, NULL);
  else if (shell->kiosk != NULL)
    notice_show (shell, &saved, self->name);
  else
    {
      g_autofree char *name = ddc_text_printable (self->name);
      g_autofree char *text = g_strdup_printf (_ ("Saved: %s"), name);
      shell_toast (shell, text);
    }
}

static void
saving_clear (Job *job)
{
  Saving *self = (Saving *)job;
  g_clear_pointer (&self->document, ddc_document_unref);
  place_free (self->target);
  g_free (self->source);
  g_free (self->name);
}

static void
save (Screen *screen, DdcDocument *document, const char *source, const Place *target)
{
  static const JobType type = { sizeof (Saving), saving_work, saving_done, saving_clear };
  Saving *saving = (Saving *)screen_new_job (screen, &type);
  saving->document = document != NULL ? ddc_document_ref (document) : NULL;
  saving->source = g_strdup (source);
  saving->target = place_copy (target);
  screen_run (screen, &saving->job, N_ ("Saving…"));
}

static void
question_free (gpointer data, G_GNUC_UNUSED GClosure *closure)
{
  Question *question = data;
  g_clear_pointer (&question->document, ddc_document_unref);
  g_free (question->source);
  g_free (question);
}

static void
on_response (GtkFileChooser *chooser, int response, const Question *question)
{
  if (response != GTK_RESPONSE_ACCEPT)
    return;
  g_autoptr (GListModel) files = gtk_file_chooser_get_files (chooser);
  g_autoptr (GPtrArray) places = places_new ();
  for (guint i = 0; i < g_list_model_get_n_items (files); i++)
    {
      g_autoptr (GFile) file = g_list_model_get_item (files, i);
      if (g_file_peek_path (file) != NULL)
        g_ptr_array_add (places, place_new (NULL, g_file_peek_path (file)));
    }

  if (places->len == 0)
    shell_toast (question->screen->shell, _ ("Choose a file or folder on this computer."));
  else if (question->chosen != NULL)
    question->chosen (question->screen, places);
  else
    save (question->screen, question->document, question->source, places->pdata[0]);
}

static GtkFileChooser *
dialog_new (const Question *question, const char *title, GtkFileChooserAction action)
{
  Screen *screen = question->screen;
  const char *accept = action == GTK_FILE_CHOOSER_ACTION_SAVE ? _ ("Save") : _ ("Choose");
  g_clear_object (&screen->dialog);
  screen->dialog = GTK_NATIVE_DIALOG (
    gtk_file_chooser_native_new (title, screen->shell->window, action, accept, _ ("Cancel")));
  gtk_native_dialog_set_modal (screen->dialog, TRUE);
  g_signal_connect_data (screen->dialog, "response", G_CALLBACK (on_response),
                         g_memdup2 (question, sizeof *question), question_free, 0);
  return GTK_FILE_CHOOSER (screen->dialog);
}

static void
add_filters (GtkFileChooser *chooser, const char *const *suffixes)
{
  g_autoptr (GtkFileFilter) usual = gtk_file_filter_new ();
  g_autoptr (GtkFileFilter) all = gtk_file_filter_new ();
  for (; *suffixes != NULL; suffixes++)
    gtk_file_filter_add_suffix (usual, *suffixes);
  gtk_file_filter_set_name (usual, _ ("Suitable files"));
  gtk_file_filter_add_pattern (all, "*");
  gtk_file_filter_set_name (all, _ ("All files"));
  gtk_file_chooser_add_filter (chooser, usual);
  gtk_file_chooser_add_filter (chooser, all);
}

void
files_choose (Screen *screen, ChoosePurpose purpose, ChosenFunc chosen)
{
  if (screen->shell->kiosk != NULL)
    {
      picker_show (screen, purpose, chosen);
      return;
    }

  GtkFileChooser *chooser =
    dialog_new (&(Question){ screen, chosen }, _ (purposes[purpose].title),
                purpose == CHOOSE_FOLDER ? GTK_FILE_CHOOSER_ACTION_SELECT_FOLDER
                                         : GTK_FILE_CHOOSER_ACTION_OPEN);
  gtk_file_chooser_set_select_multiple (chooser, purpose == CHOOSE_DOCUMENTS);
  if (purposes[purpose].suffixes[0] != NULL)
    add_filters (chooser, purposes[purpose].suffixes);
  gtk_native_dialog_show (screen->dialog);
}

void
files_save (Screen *screen, DdcDocument *document, const char *path, const Place *near)
{
  if (screen->shell->kiosk != NULL)
    {
      save (screen, document, path, near);
      return;
    }

  const Question question = { screen, NULL, document != NULL ? ddc_document_ref (document) : NULL,
                              g_strdup (path) };
  GtkFileChooser *chooser =
    dialog_new (&question, _ ("Choose Where to Save"), GTK_FILE_CHOOSER_ACTION_SAVE);
  g_autoptr (GFile) folder = g_file_new_for_path (near->path);
  g_autofree char *name = text_file_name (document != NULL ? ddc_document_name (document) : path);
  gtk_file_chooser_set_current_folder (chooser, folder, NULL);
  gtk_file_chooser_set_current_name (chooser, name);
  gtk_native_dialog_show (screen->dialog);
}
