#include "ddcard-assembly.h"

#include "base/error.h"
#include "base/i18n.h"
#include "card/draft.h"
#include "card/format.h"
#include "card/places.h"
#include "card/recover.h"
#include "card/screen.h"

/* The document that one of SIGNATURES holds, or else the one beside the first. */
static DdcDocument *
find_document (const DdcWork *work, const GPtrArray *signatures, GError **error)
{
  for (guint i = 0; i < signatures->len; i++)
    if (!ddc_document_is_detached (signatures->pdata[i]))
      return ddc_file_require_original (work, signatures->pdata[i], error);
  return ddc_file_require_original (work, signatures->pdata[0], error);
}

DdcOutcome *
ddc_make_card (DdcContext *context, DdcDocument *document, const GPtrArray *signatures,
               const char *output, DdcOptions *options, GCancellable *cancellable, GError **error)
{
  g_return_val_if_fail (
    signatures->len > 0 || (document != NULL && ddc_document_format (document) == &ddc_format_card),
    NULL);
  g_auto (DdcWork) work = ddc_work_begin (context, options, cancellable);
  DdcDocument *card =
    document != NULL && ddc_document_format (document) == &ddc_format_card ? document : NULL;
  g_autoptr (DdcDocument) original = card != NULL ? ddc_file_require_original (&work, card, error)
                                     : document != NULL ? ddc_document_ref (document)
                                                        : find_document (&work, signatures, error);
  if (original == NULL)
    return NULL;

  g_autofree char *name =
    card ? ddc_name_with_suffix (card, "") : ddc_name_with_suffix (original, DDC_CARD_SUFFIX);
  g_autofree char *path =
    ddc_path_for_output (output, document != NULL ? document : signatures->pdata[0], name);
  g_autoptr (DdcDestination) destination =
    ddc_destination_open (&work, path, card, original, error);
  g_autoptr (DdcJudge) judge = destination != NULL ? ddc_judge_new_for_card (&work, error) : NULL;
  g_autoptr (DdcDraft) draft = judge != NULL ? ddc_draft_new (judge, original, error) : NULL;
  if (draft == NULL)
    return NULL;
  ddc_draft_read_ahead (draft);
  if ((card != NULL && !ddc_draft_take_card (draft, card, error))
      || !ddc_draft_take_signatures (draft, signatures, error))
    return NULL;

  g_autoptr (DdcReport) report =
    ddc_draft_write (draft, NULL, ddc_destination_output (destination), error);
  if (report == NULL || !ddc_work_step (&work, DDC_STEP_SAVING, error)
      || !ddc_judge_conclude (judge, path, error) || !ddc_destination_commit (destination, error))
    return NULL;
  return ddc_work_outcome (&work, path, g_steal_pointer (&report));
}

static GPtrArray *
documents_new (void)
{
  return g_ptr_array_new_with_free_func ((GDestroyNotify)ddc_document_unref);
}

static char *
path_in (const char *directory, const DdcDocument *document)
{
  return g_build_filename (g_str_equal (directory, ".") ? "" : directory, document->name, NULL);
}

static gboolean
check_place (const DdcWork *work, const char *path, const DdcDocument *source, GError **error)
{
  g_autoptr (GError) cause = NULL;
  g_autoptr (DdcDestination) trial = ddc_destination_open (work, path, NULL, source, &cause);
  g_autofree char *shown = ddc_text_printable (path);
  if (g_error_matches (cause, DDC_ERROR, DDC_ERROR_EXISTS))
    return ddc_fail (error, DDC_ERROR_EXISTS,
                     _ ("%s already exists, so nothing was saved. Choose another folder."), shown);
  if (trial == NULL)
    g_propagate_error (error, g_steal_pointer (&cause));
  return trial != NULL;
}

/* Writes each of DOCUMENTS under its own name, or none if a name is taken. SOURCE is spared. */
static DdcOutcome *
save_all (const DdcWork *work, const GPtrArray *documents, const char *directory,
          const DdcDocument *source, GError **error)
{
  if (documents->len > 0 && g_mkdir_with_parents (directory, 0777) != 0)
    {
      ddc_fail_writing (error, directory);
      return NULL;
    }
  for (guint i = 0; i < documents->len; i++)
    {
      g_autofree char *path = path_in (directory, documents->pdata[i]);
      if (!check_place (work, path, source, error))
        return NULL;
    }

  g_autoptr (DdcOutcome) outcome = ddc_work_outcome (work, NULL, NULL);
  for (guint i = 0; i < documents->len; i++)
    {
      char *path = path_in (directory, documents->pdata[i]);
      g_ptr_array_add (outcome->files, path);
      if (!ddc_work_step (work, DDC_STEP_SAVING, error)
          || !ddc_document_save (documents->pdata[i], path,
                                 ddc_options_flag (work->options, DDC_OPTION_REPLACE), error))
        return NULL;
    }
  return g_steal_pointer (&outcome);
}

/* A card too damaged for a verdict may still give up its files. */
static gboolean
take_attachments (const DdcWork *work, DdcDocument *file, GPtrArray *documents, GError **error)
{
  g_autoptr (DdcOpenedCard) salvaged = NULL;
  if (file->card == NULL
      && !ddc_card_open (file->content, DDC_OPEN_SALVAGE, NULL, work->cancellable, &salvaged,
                         error))
    return ddc_document_blame (file, error);
  const DdcOpenedCard *card = file->card != NULL ? file->card : salvaged;
  if (card == NULL)
    return ddc_document_require_format (file, error) != NULL;

  for (guint i = 0; i <= card->signatures->len; i++)
    {
      const DdcCardFile *attached = i == 0 ? card->original : card->signatures->pdata[i - 1];
      g_ptr_array_add (documents,
                       ddc_document_new_from_content (attached->name, attached->content));
    }
  for (guint i = 0; i < card->warnings->len; i++)
    ddc_work_warn (work, "%s", (const char *)card->warnings->pdata[i]);
  return TRUE;
}

static gboolean
take_content (const DdcWork *work, DdcDocument *file, GPtrArray *documents, GError **error)
{
  const DdcFileFormat *format = ddc_document_require_format (file, error);
  if (format == NULL)
    return FALSE;
  g_autoptr (GPtrArray) held = format->list_held != NULL ? format->list_held (file) : NULL;
  if (held != NULL && held->len > 0)
    {
      g_ptr_array_extend_and_steal (documents, g_steal_pointer (&held));
      return TRUE;
    }
  if (held != NULL || file->detached || format->find_original == NULL)
    {
      ddc_fail (error, DDC_ERROR_INPUT, "%s", _ ("This file holds no separate document."));
      return ddc_document_blame (file, error);
    }

  DdcDocument *original = ddc_file_require_original (work, file, error);
  if (original != NULL)
    g_ptr_array_add (documents, original);
  return original != NULL;
}

DdcOutcome *
ddc_extract (DdcContext *context, DdcDocument *card, const char *directory, DdcOptions *options,
             GCancellable *cancellable, GError **error)
{
  g_auto (DdcWork) work = ddc_work_begin (context, options, cancellable);
  g_autoptr (GPtrArray) documents = documents_new ();
  if (ddc_document_format (card) == &ddc_format_card
        ? !take_attachments (&work, card, documents, error)
        : !take_content (&work, card, documents, error))
    return NULL;

  for (guint i = 0; i < documents->len; i++)
    {
      const DdcDocument *document = documents->pdata[i];
      if (!ddc_screen (document->content, document->name, ddc_context_config (context), cancellable,
                       error))
        return NULL;
    }
  return save_all (&work, documents, directory, card, error);
}

DdcOutcome *
ddc_recover (DdcContext *context, const char *const *scans, const char *directory,
             DdcOptions *options, GCancellable *cancellable, GError **error)
{
  g_auto (DdcWork) work = ddc_work_begin (context, options, cancellable);
  g_autoptr (GPtrArray) found = ddc_work_step (&work, DDC_STEP_READING, error)
                                  ? ddc_card_recover (scans, work.warnings, cancellable, error)
                                  : NULL;
  if (found == NULL)
    return NULL;

  g_autoptr (GPtrArray) documents = documents_new ();
  for (guint i = 0; i < found->len; i++)
    {
      const DdcRecovered *recovered = found->pdata[i];
      if (recovered->signature != NULL)
        g_ptr_array_add (documents, ddc_document_new (recovered->file_name, recovered->signature));
    }

  DdcOutcome *outcome = save_all (&work, documents, directory, NULL, error);
  for (guint i = 0; outcome != NULL && i < found->len; i++)
    {
      const DdcRecovered *recovered = found->pdata[i];
      if (recovered->signature == NULL)
        g_ptr_array_add (outcome->failures, g_strdup (recovered->problem));
    }
  return outcome;
}
