#include "card/signing.h"

#include "base/error.h"
#include "base/i18n.h"
#include "cades/cades.h"
#include "card/screen.h"
#include "card/seal.h"
#include "validate/report.h"

static gboolean
recognise (DdcDocument *file)
{
  return !ddc_card_open (file->content, DDC_OPEN_STRICT, NULL, NULL, &file->card, &file->fault)
         || file->card != NULL;
}

static gboolean
find_original (DdcDocument *file, DdcDocument **original, G_GNUC_UNUSED GError **error)
{
  const DdcCardFile *attached = file->card->original;
  *original = ddc_document_new_from_content (attached->name, attached->content);
  return TRUE;
}

static DdcReport *
verify (const DdcWork *work, DdcDocument *file, DdcDocument *original, GError **error)
{
  const DdcConfig *config = ddc_context_config (work->context);
  g_autoptr (DdcJudge) judge = ddc_judge_new (
    work, DDC_CARD_POLICY, ddc_options_flag (work->options, DDC_OPTION_ONLINE), error);
  if (judge == NULL
      || (ddc_config_text (config, "antivirus", "clamd") != NULL
          && !ddc_screen (original->content, original->name, config, work->cancellable, error)))
    return NULL;

  const DdcValidation *validation = &judge->extension.validation;
  g_autoptr (DdcReport) report = ddc_judge_report (validation, file, DDC_KIND_CARD, original);
  for (guint i = 0; i < file->card->signatures->len; i++)
    {
      const DdcCardFile *attached = file->card->signatures->pdata[i];
      g_autoptr (GBytes) bytes = ddc_content_bytes (attached->content, error);
      if (bytes == NULL)
        return NULL;
      DdcSignatureReport *signature =
        ddc_card_signature_validate (validation, bytes, original->content);
      ddc_signature_report_set_file_name (signature, attached->name);
      ddc_report_add_signature (report, signature);
    }
  for (guint i = 0; i < file->card->warnings->len; i++)
    ddc_report_add_warning (report, file->card->warnings->pdata[i]);
  return ddc_seal_verify (work, file, report, error) ? g_steal_pointer (&report) : NULL;
}

static DdcReport *
extend (const DdcWork *work, DdcDocument *file, DdcDocument *original, DdcOutput *output,
        GError **error)
{
  if (work->options->level != DDC_LEVEL_E_A)
    {
      ddc_fail (error, DDC_ERROR_USAGE, "%s", _ ("A card can only be extended to the level e-a."));
      return NULL;
    }

  g_autoptr (DdcJudge) judge = ddc_judge_new_for_card (work, error);
  g_autoptr (DdcDraft) draft = judge != NULL ? ddc_draft_new (judge, original, error) : NULL;
  if (draft == NULL || !ddc_draft_take_card (draft, file, error)
      || !ddc_draft_extend (draft, DDC_LEVEL_E_A, error)
      || !ddc_judge_conclude (judge, ddc_output_path (output), error))
    return NULL;
  return ddc_draft_write (draft, NULL, output, error);
}

static DdcLevel
default_level (G_GNUC_UNUSED const DdcOptions *options)
{
  return DDC_LEVEL_CARD;
}

static char *
output_name (DdcDocument *file, G_GNUC_UNUSED const DdcOptions *options)
{
  if (ddc_document_format (file) == &ddc_format_card)
    return ddc_name_with_suffix (file, "");
  if (!ddc_file_takes_cosigner (file))
    return ddc_name_with_suffix (file, DDC_CARD_SUFFIX);

  g_autoptr (DdcDocument) original = NULL;
  ddc_format_cades.find_original (file, &original, NULL);
  return ddc_name_with_suffix (original != NULL ? original : file, DDC_CARD_SUFFIX);
}

static gboolean
check_request (const DdcSigning *signing, GError **error)
{
  if (signing->level != DDC_LEVEL_CARD || signing->countersigned != DDC_NOT_COUNTERSIGNING
      || ddc_options_flag (signing->work.options, DDC_OPTION_ATTACHED))
    return ddc_fail (error, DDC_ERROR_USAGE, "%s",
                     _ ("A card holds detached signatures of the level \"card\". For another kind "
                        "of signature, choose a format such as cades."));
  return ddc_cades_check_request (&signing->claims, DDC_LEVEL_CARD, error);
}

/* A CMS given for signing is not wrapped: the card is of its document, and keeps its signers. */
static gboolean
prepare (DdcSigning *signing, GError **error)
{
  DdcDocument *file = signing->file;
  gboolean is_card = ddc_document_format (file) == &ddc_format_card;
  gboolean is_signed = is_card || ddc_file_takes_cosigner (file);
  if (!check_request (signing, error))
    return FALSE;

  signing->updates_file = is_card;
  signing->document =
    is_signed ? ddc_file_require_original (&signing->work, file, error) : ddc_document_ref (file);
  if (signing->document == NULL
      || (signing->draft = ddc_draft_new (signing->judge, signing->document, error)) == NULL)
    return FALSE;
  signing->content = ddc_content_ref (signing->document->content);
  if (!is_signed)
    return TRUE;

  g_autoptr (GPtrArray) files = g_ptr_array_new ();
  g_ptr_array_add (files, file);
  if (is_card ? !ddc_draft_take_card (signing->draft, file, error)
              : !ddc_draft_take_signatures (signing->draft, files, error))
    return FALSE;
  signing->earlier = ddc_draft_report (signing->draft, file);
  return ddc_signing_check_room (signing, error);
}

static DdcReport *
finish (DdcSigning *signing, GBytes *bare, DdcOutput *output, GError **error)
{
  return ddc_draft_write (signing->draft, bare, output, error);
}

const DdcFileFormat ddc_format_card = {
  .kind = DDC_KIND_CARD,
  .recognise = recognise,
  .find_original = find_original,
  .verify = verify,
  .extend = extend,
  .default_level = default_level,
  .output_name = output_name,
  .kept_suffix = ".p7s",
  .prepare = prepare,
  .sign = ddc_signing_sign_cades,
  .is_own = ddc_signing_owns_cades,
  .finish = finish,
};
