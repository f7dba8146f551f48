#include "card/format.h"

#include "base/error.h"
#include "base/i18n.h"
#include "base/time.h"
#include "card/disguise.h"
#include "card/places.h"
#include "ddcard-verify.h"
#include "validate/report.h"

/* A batch takes an archive stamp younger than this for its own earlier work. */
#define RERUN_PERIOD DDC_DAY

/* The first row that recognises a file has it: a time stamp is also a CMS, and a sealed card is
 * also a signed PDF. */
static const DdcFileFormat *const formats[] = {
  &ddc_format_xades, &ddc_format_timestamp, &ddc_format_cades, &ddc_format_card, &ddc_format_pades,
};

const DdcFileFormat *
ddc_file_format_recognise (DdcDocument *file)
{
  for (gsize i = 0; i < G_N_ELEMENTS (formats); i++)
    if (formats[i]->recognise (file))
      return formats[i];
  return NULL;
}

const DdcFileFormat *
ddc_file_format_for_signing (DdcKind kind, GError **error)
{
  for (gsize i = 0; i < G_N_ELEMENTS (formats); i++)
    if (formats[i]->kind == kind && formats[i]->sign != NULL)
      return formats[i];
  ddc_fail (error, DDC_ERROR_UNSUPPORTED, _ ("Signatures of the format %s cannot be made."),
            ddc_kind_name (kind));
  return NULL;
}

DdcLevel
ddc_options_level (const DdcOptions *options)
{
  const DdcFileFormat *format = ddc_file_format_for_signing (options->kind, NULL);
  return options->level == DDC_LEVEL_NONE && format != NULL ? format->default_level (options)
                                                            : options->level;
}

gboolean
ddc_file_is (DdcDocument *file, const DdcFileFormat *format)
{
  return ddc_document_format (file) == format && file->fault == NULL;
}

static gboolean
find_original (DdcDocument *file, DdcDocument *given, DdcDocument **original, GError **error)
{
  const DdcFileFormat *format = ddc_document_require_format (file, error);
  *original = NULL;
  if (format == NULL)
    return FALSE;
  if ((file->detached || format->judges_given) && given != NULL)
    *original = ddc_document_ref (given);
  else if (format->find_original == NULL)
    *original = ddc_document_ref (file);
  else
    return format->find_original (file, original, error);
  return TRUE;
}

gboolean
ddc_file_find_original (const DdcWork *work, DdcDocument *file, DdcDocument **original,
                        GError **error)
{
  return find_original (file, work->options->original, original, error);
}

DdcDocument *
ddc_file_require_original (const DdcWork *work, DdcDocument *file, GError **error)
{
  DdcDocument *original = NULL;
  if (!ddc_file_find_original (work, file, &original, error) || original != NULL)
    return original;

  g_autofree char *label = ddc_document_label (file);
  ddc_fail (error, DDC_ERROR_INPUT,
            _ ("%s does not hold its document, and the document is not beside it. Name the "
               "document too."),
            label);
  return NULL;
}

/* Whoever names a document asks whether that one is signed, also when the file holds its own. */
static gboolean
check_given (DdcReport *report, DdcDocument *file, DdcDocument *original, DdcDocument *given,
             GError **error)
{
  gboolean same = TRUE;
  if (given != NULL && file->format->continues != NULL)
    same = file->format->continues (file, given);
  else if (given != NULL && given != original
           && !ddc_document_compare (original, given, &same, error))
    return FALSE;
  if (!same)
    {
      g_autofree char *label = ddc_document_label (given);
      g_autofree char *reason =
        g_strdup_printf (_ ("%s is not the document that this file holds."), label);
      ddc_report_add_fault (report, DDC_STATUS_HASH_FAILURE, reason, NULL);
    }
  return TRUE;
}

DdcReport *
ddc_file_verify (const DdcWork *work, DdcDocument *file, DdcDocument *given, GError **error)
{
  g_autoptr (DdcDocument) original = NULL;
  if (!ddc_work_step (work, DDC_STEP_VERIFYING, error)
      || !find_original (file, given, &original, error))
    return NULL;

  g_autoptr (DdcReport) report = file->format->verify (work, file, original, error);
  gboolean is_pdf = file->format == &ddc_format_card || file->format == &ddc_format_pades;
  if (report == NULL || !check_given (report, file, original, given, error)
      || (!is_pdf && !ddc_disguise_check (file, report, error))
      || !ddc_check_not_cancelled (work->cancellable, error))
    return NULL;
  return g_steal_pointer (&report);
}

DdcReport *
ddc_verify_file (DdcContext *context, DdcDocument *file, DdcOptions *options,
                 GCancellable *cancellable, GError **error)
{
  g_auto (DdcWork) work = ddc_work_begin (context, options, cancellable);
  return ddc_file_verify (&work, file, work.options->original, error);
}

static gboolean
was_just_archived (const DdcSignatureReport *signature, DdcTime now)
{
  for (guint i = 0; i < signature->timestamps->len; i++)
    {
      const DdcStampReport *stamp = signature->timestamps->pdata[i];
      if ((stamp->kind == DDC_STAMP_ARCHIVE || stamp->kind == DDC_STAMP_DOCUMENT)
          && stamp->status == DDC_STATUS_OK && now - stamp->time < RERUN_PERIOD)
        return signature->countersignatures->len == 0; /* which may be younger than the stamp */
    }
  return FALSE;
}

static gboolean
has_level (const DdcSignatureReport *signature, DdcLevel level, DdcTime now)
{
  DdcRank rank = ddc_level_rank (level);
  if (rank < DDC_RANK_LONG_TERM)
    return signature->level == level && signature->intact;
  return signature->level == level && signature->status == DDC_STATUS_OK
         && (rank < DDC_RANK_ARCHIVE || was_just_archived (signature, now));
}

static gboolean
is_same_signature (const DdcSignatureReport *a, const DdcSignatureReport *b)
{
  return a->signer != NULL && b->signer != NULL
         && g_str_equal (a->signer->sha256, b->signer->sha256) && a->claimed_time == b->claimed_time
         && a->countersignatures->len == b->countersignatures->len;
}

/* Whether PATH already is what extending FILE would make it, as after an interrupted batch. */
static gboolean
is_extended (const DdcWork *work, DdcDocument *file, DdcDocument *original, const char *path)
{
  if (!ddc_options_flag (work->options, DDC_OPTION_SKIP_SIGNED)
      || ddc_options_flag (work->options, DDC_OPTION_REPLACE)
      || !g_file_test (path, G_FILE_TEST_IS_REGULAR))
    return FALSE;

  gboolean in_place = ddc_document_is_at (file, path);
  g_autoptr (DdcDocument) made = in_place ? NULL : ddc_document_open_in_place (path, NULL);
  g_autoptr (DdcReport) source = ddc_file_verify (work, file, work->options->original, NULL);
  g_autoptr (DdcReport) other = made != NULL ? ddc_file_verify (work, made, original, NULL) : NULL;
  const DdcReport *result = in_place ? source : other;
  if (source == NULL || result == NULL || result->kind != source->kind
      || ddc_status_verdict (result->status) == DDC_VERDICT_FAILED
      || result->signatures->len != source->signatures->len
      || (work->options->seal != NULL && result->kind == DDC_KIND_CARD && result->seals->len == 0))
    return FALSE;
  for (guint i = 0; i < result->signatures->len; i++)
    if (!has_level (result->signatures->pdata[i], work->options->level, result->validation_time)
        || !is_same_signature (result->signatures->pdata[i], source->signatures->pdata[i]))
      return FALSE;
  return TRUE;
}

DdcOutcome *
ddc_extend (DdcContext *context, DdcDocument *file, const char *output, DdcOptions *options,
            GCancellable *cancellable, GError **error)
{
  g_auto (DdcWork) work = ddc_work_begin (context, options, cancellable);
  const DdcFileFormat *format = ddc_document_require_format (file, error);
  if (format == NULL)
    return NULL;
  if (format->extend == NULL || work.options->level == DDC_LEVEL_NONE)
    {
      ddc_fail (
        error, DDC_ERROR_USAGE, "%s",
        _ ("Only cards and signatures can be extended, and only to a level that is named."));
      return NULL;
    }

  if (ddc_level_rank (work.options->level) == DDC_RANK_BASIC)
    {
      ddc_fail (error, DDC_ERROR_USAGE,
                _ ("The level %s is chosen when signing; extending cannot add it."),
                ddc_level_name (work.options->level));
      return NULL;
    }
  if (work.options->seal != NULL && format != &ddc_format_card)
    ddc_work_warn (&work, "%s", _ ("Only a card can be sealed."));

  g_autoptr (DdcDocument) original = ddc_file_require_original (&work, file, error);
  g_autofree char *name = ddc_name_with_suffix (file, "");
  g_autofree char *path = ddc_path_for_output (output, file, name);
  if (original != NULL && is_extended (&work, file, original, path))
    return ddc_work_outcome (&work, NULL, NULL);

  g_autoptr (DdcDestination) destination =
    original != NULL ? ddc_destination_open (&work, path, file, original, error) : NULL;
  if (destination == NULL)
    return NULL;

  g_autoptr (DdcReport) report =
    format->extend (&work, file, original, ddc_destination_output (destination), error);
  if (report == NULL || !ddc_work_step (&work, DDC_STEP_SAVING, error)
      || !ddc_destination_commit (destination, error))
    return NULL;
  return ddc_work_outcome (&work, path, g_steal_pointer (&report));
}
