/* Reads whatever was dropped or chosen, and decides what to offer for it. */
#include "gui/kiosk.h"
#include "gui/screens.h"

/* No key file is larger, so a large document is not read twice. */
#define KEY_FILE_LIMIT (1 << 20)

typedef struct
{
  Job job;
  GPtrArray *places;
  Place *near;             /* the folder of the first file */
  Place *key;              /* the last key file among them */
  GPtrArray *documents;    /* that hold no signature */
  GPtrArray *signed_files; /* the rest */
  GPtrArray *refusals;
} Intake;

/* A folder stands for the files right in it. */
static GPtrArray *
expand_folders (const GPtrArray *places)
{
  GPtrArray *files = places_new ();
  for (guint i = 0; i < places->len; i++)
    {
      g_autoptr (Place) place = place_copy (places->pdata[i]);
      g_autoptr (GPtrArray) entries = place_list (place, NULL);
      for (guint j = 0; entries != NULL && j < entries->len; j++)
        {
          const PlaceEntry *entry = entries->pdata[j];
          if (!entry->is_folder)
            g_ptr_array_add (files, place_child (place, entry->name));
        }
      if (entries == NULL)
        g_ptr_array_add (files, g_steal_pointer (&place));
    }
  return files;
}

/* A key file is never taken for a document: its card would hand the key to every reader. */
static void
take_in (Intake *self, const Place *place)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (DdcDocument) file = place_open_document (place, &error);
  gboolean needs_password = FALSE;
  if (file == NULL)
    g_ptr_array_add (self->refusals, g_strdup (error->message));
  else if (ddc_document_size (file) <= KEY_FILE_LIMIT
           && place_probe_key (place, &needs_password, NULL))
    {
      g_autofree char *name = text_file_name (place->path);
      g_ptr_array_add (self->refusals,
                       g_strdup_printf (_ ("%s is a key file, not a document."), name));
      place_free (self->key);
      self->key = place_copy (place);
    }
  else
    {
      GPtrArray *kind = ddc_document_is_signed (file, NULL) ? self->signed_files : self->documents;
      g_ptr_array_add (kind, g_steal_pointer (&file));
      if (self->near == NULL)
        self->near = place_parent (place);
    }
}

static void
intake_work (Job *job)
{
  Intake *self = (Intake *)job;
  g_autoptr (GPtrArray) files = expand_folders (self->places);
  g_autoptr (GHashTable) seen = g_hash_table_new (g_str_hash, g_str_equal);
  for (guint i = 0; i < files->len && !job_stop_if_cancelled (job); i++)
    {
      Place *place = files->pdata[i];
      job_report_count (job, i, files->len > 1 ? files->len : 0);
      if (g_hash_table_add (seen, place->path))
        take_in (self, place);
    }
  job_stop_if_cancelled (job);
}

static gboolean
is_of_kind (DdcDocument *file, DdcKind wanted)
{
  DdcKind kind = DDC_KIND_CARD;
  return ddc_document_is_signed (file, &kind) && kind == wanted;
}

/* One document or card, and nothing else but CMS signatures. */
static gboolean
offer_assembly (Shell *shell, const Intake *self)
{
  g_autoptr (GPtrArray) signatures = documents_new ();
  g_autoptr (GPtrArray) others = g_ptr_array_new ();
  g_ptr_array_extend (others, self->documents, NULL, NULL);
  for (guint i = 0; i < self->signed_files->len; i++)
    {
      DdcDocument *file = self->signed_files->pdata[i];
      if (is_of_kind (file, DDC_KIND_CADES))
        g_ptr_array_add (signatures, ddc_document_ref (file));
      else
        g_ptr_array_add (others, file);
    }
  if (signatures->len == 0 || others->len != 1 || ddc_document_is_detached (others->pdata[0]))
    return FALSE;
  assemble_show (shell, others->pdata[0], signatures, self->near);
  return TRUE;
}

/* What suits these files better than a list of them. */
static gboolean
offer_one_thing (Shell *shell, const Intake *self)
{
  static const Notice unsigned_file = {
    TONE_DOUBT, N_ ("There is no signature in this file"),
    N_ ("If the signature came as a file of its own, choose that file.")
  };
  guint documents = self->documents->len, signed_files = self->signed_files->len;
  DdcDocument *document = documents > 0 ? self->documents->pdata[0] : NULL;
  DdcDocument *signed_file = signed_files > 0 ? self->signed_files->pdata[0] : NULL;

  if (signed_files == 0 && shell->kiosk != NULL && shell->kiosk->visit->came_to_check)
    notice_show (shell, &unsigned_file, ddc_document_name (document));
  else if (signed_files == 0)
    sign_show (shell, self->documents, self->near);
  else if (offer_assembly (shell, self))
    return TRUE;
  else if (signed_files == 1
           && (documents == 0 || (documents == 1 && ddc_document_is_detached (signed_file))))
    verdict_show (shell, signed_file, document, self->near);
  else
    return FALSE;
  return TRUE;
}

static void
explain_nothing (Shell *shell, const Intake *self)
{
  static const Notice key_file = {
    TONE_PLAIN, N_ ("This is a key file"),
    N_ ("Open the document that you want to sign first, and then choose this key. Never send a key "
        "file to anyone.")
  };
  static const Notice nothing = { TONE_BAD, N_ ("There is nothing to open"),
                                  N_ ("Choose another file, or ask the sender for a new copy.") };
  if (self->key == NULL)
    notice_show (shell, &nothing,
                 self->refusals->len > 0 ? self->refusals->pdata[0]
                                         : _ ("There are no files here."));
  else if (!sign_use_key_file (shell_top (shell), self->key))
    notice_show (shell, &key_file, NULL);
}

static void
intake_done (Job *job)
{
  const Intake *self = (Intake *)job;
  Shell *shell = ((Screen *)job->owner)->shell;
  screen_close (job->owner);
  if (job->error != NULL)
    return;
  if (self->near == NULL)
    {
      explain_nothing (shell, self);
      return;
    }

  shell_go_home (shell);
  gboolean only_key_left_out = self->key != NULL && self->refusals->len == 1;
  if ((self->refusals->len > 0 && !only_key_left_out) || !offer_one_thing (shell, self))
    overview_show (shell, self->signed_files, self->documents, self->refusals);
  else if (self->key != NULL)
    sign_use_key_file (shell_top (shell), self->key);
}

static void
intake_clear (Job *job)
{
  Intake *self = (Intake *)job;
  g_ptr_array_unref (self->places);
  g_ptr_array_unref (self->documents);
  g_ptr_array_unref (self->signed_files);
  g_ptr_array_unref (self->refusals);
  place_free (self->near);
  place_free (self->key);
}

void
opening_show (Shell *shell, GPtrArray *places)
{
  static const ScreenType type = { "opening", sizeof (Screen), .build = progress_build };
  static const JobType job_type = { sizeof (Intake), intake_work, intake_done, intake_clear };
  Screen *screen = shell_push (shell, &type);
  Intake *intake = (Intake *)screen_new_job (screen, &job_type);
  intake->places = g_ptr_array_ref (places);
  intake->documents = documents_new ();
  intake->signed_files = documents_new ();
  intake->refusals = g_ptr_array_new_with_free_func (g_free);
  screen_run (screen, &intake->job, N_ ("Opening…"));
}
