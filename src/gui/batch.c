#include "gui/batch.h"

#include "gui/place.h"
#include "gui/text.h"

#include <sys/stat.h>

/* A prepared signing holds files open, so those of a long batch are made again in their turn. */
#define HELD_SIGNINGS 16

static void
item_free (BatchItem *item)
{
  g_clear_pointer (&item->signing, ddc_signing_free);
  g_clear_pointer (&item->outcome, ddc_outcome_free);
  ddc_document_unref (item->covered);
  g_clear_error (&item->error);
  ddc_document_unref (item->file);
  g_ptr_array_unref (item->signers);
  g_ptr_array_unref (item->others);
  g_ptr_array_unref (item->notes);
  g_free (item->output);
  g_free (item->kept);
  g_free (item);
}

static void
add_item (Batch *batch, DdcDocument *file, DdcDocument *covered)
{
  BatchItem *item = g_new0 (BatchItem, 1);
  item->file = ddc_document_ref (file);
  item->covered = ddc_document_ref (covered);
  item->signers = g_ptr_array_new_with_free_func (g_free);
  item->others = g_ptr_array_new_with_free_func (g_free);
  item->notes = g_ptr_array_new_with_free_func (g_free);
  g_ptr_array_add (batch->items, item);
}

/* A signing keeps the listener that it was made with, and may outlive several jobs. */
static void
report_step (DdcStep step, gpointer data)
{
  const Batch *batch = data;
  if (batch->runner != NULL)
    job_report_step (step, batch->runner);
}

static Batch *
batch_new_empty (DdcKind kind, DdcOptions *options, const char *folder)
{
  Batch *batch = g_rc_box_new0 (Batch);
  batch->items = g_ptr_array_new_with_free_func ((GDestroyNotify)item_free);
  batch->kind = kind;
  batch->options = options;
  batch->folder = g_strdup (folder);
  ddc_options_set_kind (options, kind);
  ddc_options_set_progress (options, report_step, batch);
  return batch;
}

Batch *
batch_new (const GPtrArray *documents, const GPtrArray *covered, DdcKey *key, DdcKind kind,
           DdcOptions *options, const char *folder)
{
  Batch *batch = batch_new_empty (kind, options, folder);
  batch->key = ddc_key_ref (key);
  for (guint i = 0; i < documents->len; i++)
    add_item (batch, documents->pdata[i], covered->pdata[i]);
  if (documents->len == 1 && ddc_document_is_detached (documents->pdata[0]))
    ddc_options_set_original (options, covered->pdata[0]);
  return batch;
}

Batch *
batch_new_assembly (DdcDocument *document, GPtrArray *signatures, DdcOptions *options,
                    const char *folder)
{
  Batch *batch = batch_new_empty (DDC_KIND_CARD, options, folder);
  batch->signatures = g_ptr_array_ref (signatures);
  add_item (batch, document, document);
  return batch;
}

Batch *
batch_ref (Batch *batch)
{
  return g_rc_box_acquire (batch);
}

static void
batch_clear (Batch *batch)
{
  g_ptr_array_unref (batch->items);
  g_clear_pointer (&batch->signatures, g_ptr_array_unref);
  g_clear_pointer (&batch->key, ddc_key_unref);
  ddc_options_unref (batch->options);
  g_free (batch->folder);
}

void
batch_unref (Batch *batch)
{
  g_rc_box_release_full (batch, (GDestroyNotify)batch_clear);
}

static gboolean
is_pending (const BatchItem *item)
{
  return !item->refused && item->outcome == NULL;
}

static gboolean
is_taken (const Batch *batch, const char *path)
{
  struct stat status;
  for (guint i = 0; i < batch->items->len; i++)
    if (g_strcmp0 (((const BatchItem *)batch->items->pdata[i])->output, path) == 0)
      return TRUE;
  return lstat (path, &status) == 0;
}

/* A signed file is updated where it is. Anything else gets a name that replaces nothing. */
static void
name_output (const Batch *batch, BatchItem *item)
{
  const char *source = ddc_document_path (item->file);
  g_autofree char *folder =
    batch->folder != NULL ? g_strdup (batch->folder) : g_path_get_dirname (source);
  g_autofree char *usual = ddc_signing_output_name (item->file, batch->options);

  g_clear_pointer (&item->output, g_free);
  for (guint number = 1; item->output == NULL; number++)
    {
      g_autofree char *name = name_numbered (usual, number);
      g_autofree char *path = g_build_filename (folder, name, NULL);
      item->in_place = number == 1 && g_strcmp0 (path, source) == 0;
      if (item->in_place || !is_taken (batch, path))
        item->output = g_steal_pointer (&path);
    }
}

static gboolean
is_same_content (DdcDocument *a, DdcDocument *b)
{
  if (a == b)
    return TRUE;
  g_autofree char *first = ddc_document_sha256 (a, NULL);
  g_autofree char *second = ddc_document_sha256 (b, NULL);
  return first != NULL && g_strcmp0 (first, second) == 0;
}

static gboolean
make_signing (const Batch *batch, BatchItem *item, Job *job)
{
  item->signing = ddc_signing_new (job->context, item->file, batch->key, item->output,
                                   batch->options, job->cancellable, &item->error);
  if (item->signing == NULL)
    return FALSE;
  if (is_same_content (item->covered, ddc_signing_document (item->signing)))
    return TRUE;
  g_clear_pointer (&item->signing, ddc_signing_free);
  g_set_error_literal (&item->error, DDC_ERROR, DDC_ERROR_INPUT,
                       _ ("The signature would cover another document than the one shown."));
  return FALSE;
}

static void
prepare_item (const Batch *batch, BatchItem *item, Job *job)
{
  name_output (batch, item);
  item->refused = !make_signing (batch, item, job);
  if (item->refused)
    return;

  const DdcReport *earlier = ddc_signing_earlier (item->signing);
  const GPtrArray *warnings = ddc_signing_warnings (item->signing);
  const GPtrArray *companions = ddc_signing_companions (item->signing);
  item->state = ddc_signing_state (item->signing);
  for (guint i = 0; i < companions->len; i++)
    g_ptr_array_add (item->others, text_document (companions->pdata[i]));
  for (guint i = 0; earlier != NULL && i < earlier->signatures->len; i++)
    {
      const DdcSignatureReport *signature = earlier->signatures->pdata[i];
      g_ptr_array_add (item->signers, text_holder (signature->signer));
    }
  for (guint i = 0; i < warnings->len; i++)
    g_ptr_array_add (item->notes, g_strdup (warnings->pdata[i]));
}

void
batch_read_pin_state (Batch *batch, Job *job)
{
  if (ddc_key_pin_state (batch->key, &batch->pin, job->cancellable, &job->error)
      && (batch->pin & DDC_KEY_PIN_LOCKED))
    g_set_error_literal (&job->error, DDC_ERROR, DDC_ERROR_PIN_LOCKED,
                         ddc_key_pin_warning (batch->pin));
}

void
batch_prepare (Batch *batch, Job *job)
{
  if (!ddc_key_check (job->context, batch->key, batch->options, &batch->anchor, job->cancellable,
                      &job->error))
    return;

  for (guint i = 0; i < batch->items->len; i++)
    {
      BatchItem *item = batch->items->pdata[i];
      job_report_count (job, i, batch->items->len);
      prepare_item (batch, item, job);
      if (job_stop_if_cancelled (job))
        return;
      if (i >= HELD_SIGNINGS)
        g_clear_pointer (&item->signing, ddc_signing_free);
    }
  if (batch_count_pending (batch) == 0)
    job->error = g_error_copy (((const BatchItem *)batch->items->pdata[0])->error);
}

static void
sign_item (const Batch *batch, BatchItem *item, Job *job)
{
  if (item->signing == NULL && !make_signing (batch, item, job))
    return;

  g_autoptr (GError) error = NULL;
  item->outcome = ddc_signing_run (item->signing, job->cancellable, &error);
  item->state = ddc_signing_state (item->signing);
  g_free (item->kept);
  item->kept = g_strdup (ddc_signing_kept (item->signing));
  if (item->outcome != NULL)
    g_clear_pointer (&item->signing, ddc_signing_free);
  else
    {
      const GError *cause = ddc_signing_cause (item->signing);
      item->error = g_error_copy (cause != NULL ? cause : error);
    }
}

static void
run_item (const Batch *batch, BatchItem *item, Job *job)
{
  if (item->output == NULL || g_error_matches (item->error, DDC_ERROR, DDC_ERROR_EXISTS))
    {
      name_output (batch, item);
      if (item->signing != NULL)
        ddc_signing_redirect (item->signing, item->output);
    }
  g_clear_error (&item->error);

  if (batch->key != NULL)
    sign_item (batch, item, job);
  else
    item->outcome = ddc_make_card (job->context, item->file, batch->signatures, item->output,
                                   batch->options, job->cancellable, &item->error);
}

/* Whether the next file would only meet the same trouble, or try the token's patience. */
static gboolean
stops_the_rest (const GError *error)
{
  static const DdcErrorCode own[] = { DDC_ERROR_USAGE, DDC_ERROR_INPUT, DDC_ERROR_UNSUPPORTED,
                                      DDC_ERROR_FILE, DDC_ERROR_EXISTS };
  for (gsize i = 0; i < G_N_ELEMENTS (own); i++)
    if (g_error_matches (error, DDC_ERROR, (int)own[i]))
      return FALSE;
  return error != NULL;
}

void
batch_run (Batch *batch, const DdcSecret *pin, Job *job)
{
  gboolean logs_in = batch_needs_login (batch);
  if (logs_in && !ddc_key_login (batch->key, pin, job->cancellable, &job->error))
    {
      ddc_key_pin_state (batch->key, &batch->pin, job->cancellable, NULL);
      return;
    }

  guint finished = 0, total = batch_count_pending (batch);
  batch->runner = job;
  for (guint i = 0; i < batch->items->len; i++)
    {
      BatchItem *item = batch->items->pdata[i];
      if (!is_pending (item))
        continue;
      job_report_count (job, finished++, total);
      run_item (batch, item, job);
      if (stops_the_rest (item->error))
        break;
    }
  batch->runner = NULL;
  if (logs_in)
    ddc_key_logout (batch->key);
}

void
batch_set_folder (Batch *batch, const char *folder)
{
  g_free (batch->folder);
  batch->folder = g_strdup (folder);
  for (guint i = 0; i < batch->items->len; i++)
    {
      BatchItem *item = batch->items->pdata[i];
      if (is_pending (item))
        g_clear_pointer (&item->output, g_free);
    }
}

guint
batch_count_done (const Batch *batch)
{
  guint count = 0;
  for (guint i = 0; i < batch->items->len; i++)
    count += ((const BatchItem *)batch->items->pdata[i])->outcome != NULL ? 1 : 0;
  return count;
}

guint
batch_count_pending (const Batch *batch)
{
  guint count = 0;
  for (guint i = 0; i < batch->items->len; i++)
    count += is_pending (batch->items->pdata[i]) ? 1 : 0;
  return count;
}

gboolean
batch_needs_login (const Batch *batch)
{
  if (batch->key == NULL || ddc_key_token (batch->key) == NULL)
    return FALSE;
  for (guint i = 0; i < batch->items->len; i++)
    {
      const BatchItem *item = batch->items->pdata[i];
      if (is_pending (item) && item->state == DDC_SIGNING_NEEDS_KEY)
        return TRUE;
    }
  return FALSE;
}

const GError *
batch_error (const Batch *batch)
{
  for (guint i = 0; i < batch->items->len; i++)
    {
      const BatchItem *item = batch->items->pdata[i];
      if (is_pending (item) && item->error != NULL)
        return item->error;
    }
  return NULL;
}
