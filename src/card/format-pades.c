#include "card/signing.h"

#include "base/error.h"
#include "base/i18n.h"
#include "card/describe.h"
#include "card/screen.h"
#include "card/seal.h"
#include "layout/stamp.h"
#include "pades/pades.h"
#include "validate/report.h"

#define SIGNED_SUFFIX ".signed.pdf"
#define REVISION_SUFFIX ".as-signed.pdf"

static gboolean
recognise (DdcDocument *file)
{
  return ddc_pades_detect (file->content, DDC_PADES_DOCUMENT);
}

static gboolean
find_original (DdcDocument *file, DdcDocument **original, G_GNUC_UNUSED GError **error)
{
  g_autoptr (DdcContent) revision = ddc_pades_last_signed (file->content);
  g_autofree char *name = ddc_name_with_suffix (file, REVISION_SUFFIX);
  *original = ddc_document_new_from_content (name, revision);
  return TRUE;
}

static gboolean
continues (DdcDocument *file, DdcDocument *given)
{
  return ddc_pades_continues (file->content, given->content);
}

static DdcReport *
report_on (DdcJudge *judge, const DdcValidation *validation, const DdcDocument *file,
           const DdcPades *pades)
{
  gboolean is_stamp = pades->signatures->len == 0 && pades->stamps->len > 0;
  DdcReport *report = ddc_judge_signatures (
    validation, file, is_stamp ? DDC_KIND_TIMESTAMP : DDC_KIND_PADES, file, pades->signatures);
  if (is_stamp)
    {
      ddc_evidence_merge (judge->evidence, pades->evidence);
      ddc_report_add_warning (report, _ ("The PDF is time-stamped, but nobody has signed it."));
    }
  for (guint i = 0; i < pades->stamps->len; i++)
    ddc_report_add_stamp (
      report, ddc_validate_lone_stamp (validation, pades->stamps->pdata[i], report->warnings));
  ddc_report_add_fault (report, pades->fault, pades->fault_reason, NULL);
  for (guint i = 0; i < pades->warnings->len; i++)
    ddc_report_add_warning (report, pades->warnings->pdata[i]);
  return report;
}

static DdcReport *
verify_read (const DdcWork *work, DdcDocument *file, const DdcPades *pades, GError **error)
{
  g_autoptr (DdcJudge) judge = ddc_judge_new_for_signatures (
    work, file, pades->signatures, ddc_options_flag (work->options, DDC_OPTION_ONLINE), error);
  return judge != NULL ? report_on (judge, &judge->extension.validation, file, pades) : NULL;
}

static DdcPades *
read_file (DdcDocument *file, DdcPadesKind kind, GError **error)
{
  DdcPades *pades = ddc_pades_read (file->content, kind, error);
  if (pades == NULL)
    ddc_document_blame (file, error);
  return pades;
}

static DdcReport *
verify (const DdcWork *work, DdcDocument *file, G_GNUC_UNUSED DdcDocument *original, GError **error)
{
  g_autoptr (DdcPades) pades = read_file (file, DDC_PADES_DOCUMENT, error);
  return pades != NULL ? verify_read (work, file, pades, error) : NULL;
}

/* Writes RESULT and reports on it as verify would. */
static DdcReport *
write_result (DdcJudge *judge, DdcContent *result, DdcPadesKind kind, DdcOutput *output,
              GError **error)
{
  g_autoptr (DdcPades) pades = ddc_pades_read (result, kind, error);
  if (pades == NULL || !ddc_content_save (result, output, error))
    return NULL;
  g_autofree char *name = g_path_get_basename (ddc_output_path (output));
  g_autoptr (DdcDocument) file = ddc_document_new_from_content (name, result);
  const DdcValidation validation = ddc_judge_offline (judge);
  return report_on (judge, &validation, file, pades);
}

static DdcReport *
extend (const DdcWork *work, DdcDocument *file, G_GNUC_UNUSED DdcDocument *original,
        DdcOutput *output, GError **error)
{
  g_autoptr (DdcPades) pades = read_file (file, DDC_PADES_DOCUMENT, error);
  g_autoptr (DdcJudge) judge =
    pades != NULL ? ddc_judge_new_for_signatures (work, file, pades->signatures, TRUE, error)
                  : NULL;
  g_autoptr (DdcContent) result =
    judge != NULL ? ddc_pades_extend (file->content, DDC_PADES_DOCUMENT, work->options->level,
                                      &judge->extension, error)
                  : NULL;
  if (result == NULL || !ddc_judge_conclude (judge, ddc_output_path (output), error))
    return NULL;
  return write_result (judge, result, DDC_PADES_DOCUMENT, output, error);
}

static DdcLevel
default_level (G_GNUC_UNUSED const DdcOptions *options)
{
  return DDC_LEVEL_B_LT;
}

static DdcPadesKind
kind_of (DdcDocument *file)
{
  return ddc_document_format (file) == &ddc_format_card ? DDC_PADES_CARD : DDC_PADES_DOCUMENT;
}

static gboolean
is_signed (DdcDocument *file)
{
  return kind_of (file) == DDC_PADES_CARD ? ddc_card_is_sealed (file)
                                          : ddc_document_format (file) == &ddc_format_pades;
}

static char *
output_name (DdcDocument *file, G_GNUC_UNUSED const DdcOptions *options)
{
  return ddc_name_with_suffix (file, is_signed (file) ? "" : SIGNED_SUFFIX);
}

static void
add_line (DdcWording *wording, GPtrArray *lines, const char *label, const char *value)
{
  const char *shown = ddc_quote (wording, value);
  if (shown != NULL)
    g_ptr_array_add (lines, g_strdup_printf ("%s: %s", label, shown));
}

/* In the language and time zone of a card. */
static GBytes *
draw_mark (const DdcSigning *signing, DdcTime time, GError **error)
{
  char *const *texts = signing->work.options->texts;
  DdcCardOptions looks = { .time_zone = texts[DDC_OPTION_TIME_ZONE] };
  if (texts[DDC_OPTION_CARD_LANGUAGE] != NULL
      && !ddc_card_language_parse (texts[DDC_OPTION_CARD_LANGUAGE], &looks.language, error))
    return NULL;
  g_autoptr (DdcWording) wording =
    ddc_wording_new (&looks, ddc_context_config (signing->work.context), time, error);
  if (wording == NULL)
    return NULL;

  const DdcCertificateInfo *signer = ddc_key_certificate (signing->key);
  g_autoptr (GPtrArray) lines = g_ptr_array_new_null_terminated (1, g_free, TRUE);
  add_line (wording, lines, ddc_describe_identifier_label (wording, signer), signer->iin);
  if (*signer->organization != '\0')
    g_ptr_array_add (lines, g_strdup (signer->organization));
  add_line (wording, lines, ddc_say (wording, N_ ("BIN")), signer->bin);
  add_line (wording, lines, ddc_say (wording, N_ ("Date of signing")),
            ddc_say_time (wording, time));
  add_line (wording, lines, ddc_say (wording, N_ ("Reason for signing")), signing->claims.reason);
  add_line (wording, lines, ddc_say (wording, N_ ("Place of signing")), signing->claims.location);

  const DdcVisibleStamp stamp = {
    .heading = ddc_say (wording, N_ ("Signed electronically")),
    .name = ddc_describe_signer (wording, signer),
    .details = (const char *const *)lines->pdata,
  };
  double width = 0, height = 0;
  return ddc_layout_stamp (&stamp, &width, &height, error);
}

/* The mark of REQUEST is the caller's to free. */
static gboolean
make_request (const DdcSigning *signing, DdcSigner *signer, DdcPadesRequest *request,
              GError **error)
{
  const DdcValidation present = { .services = signing->judge->extension.validation.services };
  *request = (DdcPadesRequest){ .cades = {
                                  .signer = signer,
                                  .chain = signing->chain,
                                  .level = signing->level,
                                  .claims = signing->claims,
                                  .time = ddc_validation_time (&present),
                                  .extension = &signing->judge->extension,
                                } };
  return !ddc_options_flag (signing->work.options, DDC_OPTION_VISIBLE)
         || (request->mark = draw_mark (signing, request->cades.time, error)) != NULL;
}

static gboolean
check_request (const DdcSigning *signing, GError **error)
{
  const DdcOptions *options = signing->work.options;
  if (signing->countersigned != DDC_NOT_COUNTERSIGNING)
    return ddc_fail (error, DDC_ERROR_USAGE, "%s",
                     _ ("A PDF has no countersignatures: each new signature covers those before "
                        "it. Just sign the file."));
  if (ddc_options_flag (options, DDC_OPTION_DETACHED))
    return ddc_fail (error, DDC_ERROR_USAGE, "%s",
                     _ ("A PDF signature lies inside its document. For a detached one, choose the "
                        "format cades."));
  if (kind_of (signing->file) == DDC_PADES_CARD && ddc_options_flag (options, DDC_OPTION_VISIBLE))
    return ddc_fail (error, DDC_ERROR_USAGE, "%s", _ ("Nothing may be drawn on a card's pages."));

  DdcPadesRequest request;
  gboolean fits = make_request (signing, NULL, &request, error)
                  && ddc_pades_check_request (&request, signing->file->content, error);
  g_bytes_unref (request.mark);
  return fits;
}

static gboolean
check_earlier (DdcSigning *signing, GError **error)
{
  g_autoptr (DdcPades) pades = read_file (signing->file, kind_of (signing->file), error);
  if (pades == NULL
      || (signing->earlier = verify_read (&signing->work, signing->file, pades, error)) == NULL)
    return FALSE;
  if (pades->locked)
    return ddc_fail (error, DDC_ERROR_INPUT, "%s",
                     _ ("A signer of this PDF has forbidden further signatures in it. Make a card "
                        "of it instead."));
  return ddc_signing_check_earlier (signing, error);
}

static gboolean
prepare (DdcSigning *signing, GError **error)
{
  DdcDocument *file = signing->file;
  const DdcWork *work = &signing->work;
  signing->document = ddc_document_ref (file);
  signing->content = ddc_content_ref (file->content);
  signing->updates_file = is_signed (file);
  if (!check_request (signing, error)
      || !ddc_screen (file->content, file->name, ddc_context_config (work->context),
                      work->cancellable, error))
    return FALSE;
  if (kind_of (file) == DDC_PADES_CARD)
    ddc_work_warn (work, "%s",
                   _ ("This file is a card. A PDF signature seals its pages as they are, and does "
                      "not sign its document."));
  return !signing->updates_file || check_earlier (signing, error);
}

static GBytes *
sign (DdcSigning *signing, DdcSigner *signer, GError **error)
{
  DdcPadesRequest request;
  g_autoptr (DdcContent) bare = make_request (signing, signer, &request, error)
                                  ? ddc_pades_sign (&request, signing->content, error)
                                  : NULL;
  g_bytes_unref (request.mark);
  return bare != NULL ? ddc_content_bytes (bare, error) : NULL;
}

static gboolean
is_own (DdcSigning *signing, GBytes *bare)
{
  g_autoptr (DdcContent) kept = ddc_content_new (bare);
  return ddc_pades_is_fresh (kept, signing->content,
                             ddc_certificate_der (ddc_key_holder (signing->key)));
}

static DdcReport *
finish (DdcSigning *signing, GBytes *bare, DdcOutput *output, GError **error)
{
  DdcPadesKind kind = kind_of (signing->file);
  g_autoptr (DdcContent) fresh = ddc_content_new (bare);
  g_autoptr (DdcContent) result =
    ddc_pades_complete (fresh, kind, signing->level, &signing->judge->extension, error);
  return result != NULL ? write_result (signing->judge, result, kind, output, error) : NULL;
}

const DdcFileFormat ddc_format_pades = {
  .kind = DDC_KIND_PADES,
  .recognise = recognise,
  .find_original = find_original,
  .continues = continues,
  .verify = verify,
  .extend = extend,
  .default_level = default_level,
  .output_name = output_name,
  .kept_suffix = ".pdf",
  .prepare = prepare,
  .sign = sign,
  .is_own = is_own,
  .finish = finish,
};
