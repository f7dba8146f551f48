#include "card/format.h"

#include "base/bytes.h"
#include "base/error.h"
#include "base/i18n.h"
#include "cades/cades.h"
#include "card/places.h"
#include "validate/report.h"

#define STAMP_FILE_LIMIT ((guint64)4 << 20)
#define STAMP_POLICY "stb"

static DdcStamp *
read_stamp (const DdcDocument *file, const DdcDocument *original, GError **error)
{
  g_autoptr (GBytes) bytes = ddc_content_bytes (file->content, error);
  return bytes != NULL ? ddc_cades_read_stamp (bytes, original ? original->content : NULL, error)
                       : NULL;
}

static gboolean
recognise (DdcDocument *file)
{
  if (ddc_document_size (file) > STAMP_FILE_LIMIT || ddc_content_is_pdf (file->content))
    return FALSE;
  g_autoptr (DdcStamp) stamp = read_stamp (file, NULL, &file->fault);
  file->detached = stamp != NULL;
  return stamp != NULL || file->fault != NULL;
}

static gboolean
find_original (DdcDocument *file, DdcDocument **original, GError **error)
{
  g_autoptr (DdcStamp) stamp = read_stamp (file, NULL, error);
  g_autoptr (GPtrArray) digests = g_ptr_array_new ();
  if (stamp != NULL && stamp->token != NULL)
    g_ptr_array_add (digests, stamp->token->imprint);
  return stamp != NULL && ddc_find_beside (file, digests, original, error);
}

static DdcReport *
judge_stamp (const DdcValidation *validation, const DdcDocument *file, const DdcDocument *original,
             GError **error)
{
  g_autoptr (DdcStamp) stamp = read_stamp (file, original, error);
  if (stamp == NULL)
    return NULL;
  DdcReport *report = ddc_judge_report (validation, file, DDC_KIND_TIMESTAMP, original);
  ddc_report_add_stamp (report, ddc_validate_lone_stamp (validation, stamp, report->warnings));
  return report;
}

/* A stamp of the NCA is judged by the rules for its signatures. */
static const char *
default_policy (const DdcDocument *file)
{
  g_autoptr (DdcStamp) stamp = read_stamp (file, NULL, NULL);
  const DdcTimestamp *token = stamp != NULL ? stamp->token : NULL;
  g_autoptr (DdcCertificate) authority =
    token != NULL ? ddc_basic_signature_signer (token->signature, NULL, token->evidence) : NULL;
  return authority != NULL && ddc_certificate_is_nca (authority) ? "kz" : STAMP_POLICY;
}

static DdcReport *
verify (const DdcWork *work, DdcDocument *file, DdcDocument *original, GError **error)
{
  g_autoptr (DdcJudge) judge = ddc_judge_new (
    work, default_policy (file), ddc_options_flag (work->options, DDC_OPTION_ONLINE), error);
  return judge != NULL ? judge_stamp (&judge->extension.validation, file, original, error) : NULL;
}

const DdcFileFormat ddc_format_timestamp = {
  .kind = DDC_KIND_TIMESTAMP,
  .recognise = recognise,
  .find_original = find_original,
  .verify = verify,
};

/* Whether PATH already holds a stamp over DOCUMENT, as after an interrupted batch. */
static gboolean
is_stamped (const DdcWork *work, DdcDocument *document, const char *path)
{
  if (!ddc_options_flag (work->options, DDC_OPTION_SKIP_SIGNED)
      || ddc_options_flag (work->options, DDC_OPTION_REPLACE)
      || !g_file_test (path, G_FILE_TEST_IS_REGULAR))
    return FALSE;

  g_autoptr (DdcDocument) made = ddc_document_open_in_place (path, NULL);
  g_autoptr (DdcReport) report = made != NULL && ddc_file_is (made, &ddc_format_timestamp)
                                   ? verify (work, made, document, NULL)
                                   : NULL;
  return report != NULL && ((const DdcStampReport *)report->timestamps->pdata[0])->intact;
}

DdcOutcome *
ddc_stamp_document (DdcContext *context, DdcDocument *document, const char *output,
                    DdcOptions *options, GCancellable *cancellable, GError **error)
{
  g_auto (DdcWork) work = ddc_work_begin (context, options, cancellable);
  g_autofree char *name = ddc_name_with_suffix (document, ".tst");
  g_autofree char *path = ddc_path_for_output (output, document, name);
  if (work.options->stamp_services->len > 1)
    {
      ddc_fail (error, DDC_ERROR_USAGE, "%s",
                _ ("A time-stamp file holds one stamp. Name one service at a time, and give each "
                   "stamp its own name with -o."));
      return NULL;
    }
  if (is_stamped (&work, document, path))
    return ddc_work_outcome (&work, NULL, NULL);

  g_autoptr (DdcDestination) destination =
    ddc_destination_open (&work, path, NULL, document, error);
  g_autoptr (DdcJudge) judge =
    destination != NULL ? ddc_judge_new (&work, STAMP_POLICY, TRUE, error) : NULL;
  g_autoptr (DdcTimestamp) token =
    judge != NULL ? ddc_extension_stamp_file (&judge->extension, document->content, error) : NULL;
  if (token == NULL)
    return NULL;

  g_autoptr (DdcDocument) file = ddc_document_new (name, token->cms->bytes);
  g_autoptr (DdcReport) report = judge_stamp (&judge->extension.validation, file, document, error);
  if (report == NULL || !ddc_judge_conclude (judge, path, error)
      || !ddc_content_save (file->content, ddc_destination_output (destination), error)
      || !ddc_destination_commit (destination, error))
    return NULL;
  return ddc_work_outcome (&work, path, g_steal_pointer (&report));
}
