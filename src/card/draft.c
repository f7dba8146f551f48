#include "card/draft.h"

#include "base/bytes.h"
#include "base/error.h"
#include "base/i18n.h"
#include "cades/cades.h"
#include "card/assemble.h"
#include "card/convert-type.h"
#include "card/format.h"
#include "card/screen.h"
#include "card/seal.h"
#include "validate/report.h"

struct DdcDraft
{
  const DdcJudge *judge;
  DdcDocument *original;
  DdcDocument *former; /* the card that this one replaces, or NULL; LOOKS may point into it */
  DdcCardOptions looks;
  GPtrArray *signatures; /* of GBytes */
  GPtrArray *values;     /* their signature values, by which duplicates are known */
  GThread *reader;       /* gives the DdcVisual that was read ahead; or NULL */
};

/* One signer of a file, as a detached CMS of its own. */
typedef struct
{
  DdcCms *cms;
  const DdcDocument *file;
} Candidate;

DdcSignatureReport *
ddc_card_signature_validate (const DdcValidation *validation, GBytes *bytes, DdcContent *original)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (DdcCms) cms = ddc_cms_new_from_file (bytes, &error);
  if (cms == NULL)
    return ddc_signature_report_new_unreadable (DDC_FORMAT_CADES, error->message);
  if (cms->signers->len != 1)
    return ddc_signature_report_new_unreadable (
      DDC_FORMAT_CADES, _ ("Each signature file of a card must hold exactly one signer."));

  g_autoptr (GPtrArray) signatures = ddc_cades_read (cms, original);
  return ddc_validate_signature (validation, signatures->pdata[0]);
}

DdcDraft *
ddc_draft_new (const DdcJudge *judge, DdcDocument *original, GError **error)
{
  const DdcWork *work = judge->work;
  const DdcOptions *options = work->options;
  const DdcConfig *config = ddc_context_config (work->context);
  const char *language = options->texts[DDC_OPTION_CARD_LANGUAGE];
  DdcCardOptions looks = {
    .title = options->texts[DDC_OPTION_TITLE],
    .description = options->texts[DDC_OPTION_DESCRIPTION],
    .time_zone = options->texts[DDC_OPTION_TIME_ZONE],
    .no_pages = ddc_options_flag (options, DDC_OPTION_NO_PAGES),
    .no_signature_pages = ddc_options_flag (options, DDC_OPTION_NO_SIGNATURE_PAGES),
    .no_qr = ddc_options_flag (options, DDC_OPTION_NO_QR),
  };
  if ((language != NULL && !ddc_card_language_parse (language, &looks.language, error))
      || !ddc_card_check_options (&looks, config, error) || !ddc_seal_check (work, error)
      || !ddc_screen (original->content, original->name, config, work->cancellable, error))
    return NULL;

  DdcDraft *draft = g_new (DdcDraft, 1);
  *draft = (DdcDraft){
    judge, ddc_document_ref (original), NULL, looks, ddc_bytes_array_new (), ddc_bytes_array_new (),
    NULL,
  };
  return draft;
}

static DdcVisual *
visualize (const DdcDraft *draft, GError **error)
{
  const DdcWork *work = draft->judge->work;
  return ddc_visualize (draft->original->content, draft->original->name,
                        ddc_context_config (work->context), work->cancellable, error);
}

static gpointer
read_pages (gpointer draft)
{
  return visualize (draft, NULL);
}

/* Other documents may need a converter, which is not worth starting for a signature that fails. */
void
ddc_draft_read_ahead (DdcDraft *draft)
{
  if (!draft->looks.no_pages
      && ddc_document_type (draft->original->content, draft->original->name).kind == DDC_TYPE_PDF)
    draft->reader = g_thread_try_new ("pages", read_pages, draft, NULL);
}

/* NULL if nothing was read ahead, or that failed. */
static DdcVisual *
take_read_pages (DdcDraft *draft)
{
  return draft->reader != NULL ? g_thread_join (g_steal_pointer (&draft->reader)) : NULL;
}

void
ddc_draft_free (DdcDraft *draft)
{
  if (draft == NULL)
    return;
  G_GNUC_UNUSED g_autoptr (DdcVisual) unused = take_read_pages (draft);
  g_ptr_array_unref (draft->values);
  g_ptr_array_unref (draft->signatures);
  ddc_document_unref (draft->former);
  ddc_document_unref (draft->original);
  g_free (draft);
}

static GBytes *
signature_value (const DdcCms *cms)
{
  return ((const DdcSignerInfo *)cms->signers->pdata[0])->value;
}

gboolean
ddc_draft_holds (const DdcDraft *draft, GBytes *value)
{
  return ddc_bytes_array_has (draft->values, value);
}

/* A card must pass with nothing but what it carries and what the user supplies, so evidence that
 * was fetched along the way is set aside. */
static DdcValidation
card_validation (const DdcDraft *draft)
{
  DdcValidation validation = ddc_judge_offline (draft->judge);
  validation.evidence = draft->judge->work->options->evidence;
  return validation;
}

static void
inherit_looks (DdcDraft *draft, DdcDocument *card)
{
  const DdcOpenedCard *opened = card->card;
  draft->former = ddc_document_ref (card);
  if (draft->looks.title == NULL && *opened->title != '\0')
    draft->looks.title = opened->title;
  if (draft->looks.description == NULL && *opened->description != '\0')
    draft->looks.description = opened->description;
  if (draft->looks.language == DDC_CARD_LANGUAGE_DEFAULT)
    ddc_card_language_parse (opened->language, &draft->looks.language, NULL);
}

gboolean
ddc_draft_take_card (DdcDraft *draft, DdcDocument *card, GError **error)
{
  const GPtrArray *attached = card->card->signatures;
  const DdcValidation validation = card_validation (draft);
  if (!ddc_work_step (draft->judge->work, DDC_STEP_VERIFYING, error)
      || !ddc_seal_give_up (draft->judge->work, card, error))
    return FALSE;

  inherit_looks (draft, card);
  for (guint i = 0; i < attached->len; i++)
    {
      const DdcCardFile *file = attached->pdata[i];
      g_autoptr (GBytes) bytes = ddc_content_bytes (file->content, error);
      if (bytes == NULL)
        return FALSE;

      g_autoptr (DdcSignatureReport) report =
        ddc_card_signature_validate (&validation, bytes, draft->original->content);
      g_autoptr (DdcCms) cms = ddc_signature_report_require_passed (report, error)
                                 ? ddc_cms_new_from_file (bytes, error)
                                 : NULL;
      if (cms == NULL)
        {
          g_prefix_error (error, _ ("Signature %u of the card does not pass. "), i + 1);
          return ddc_document_blame (card, error);
        }
      g_ptr_array_add (draft->signatures, g_bytes_ref (cms->bytes));
      g_ptr_array_add (draft->values, g_bytes_ref (signature_value (cms)));
    }
  return TRUE;
}

static GBytes *
raise_to (const DdcDraft *draft, GBytes *signature, DdcLevel level, GError **error)
{
  g_autoptr (DdcCms) cms = ddc_cms_new (signature, error);
  if (cms == NULL)
    return NULL;
  return ddc_cades_extend (cms, 0, draft->original->content, level, &draft->judge->extension,
                           error);
}

static void
candidate_clear (Candidate *candidate)
{
  ddc_cms_free (candidate->cms);
}

static gboolean
add_candidates (const DdcDraft *draft, DdcDocument *file, GArray *candidates, GError **error)
{
  if (ddc_document_format (file) == &ddc_format_cades && !ddc_document_require_format (file, error))
    return FALSE;
  if (!ddc_file_is (file, &ddc_format_cades) || file->cms->signers->len == 0)
    {
      ddc_fail (error, DDC_ERROR_INPUT, "%s",
                _ ("This is not a CMS signature, such as a .cms, .p7s or .sig file."));
      return ddc_document_blame (file, error);
    }

  g_autoptr (GPtrArray) parts = ddc_cades_split (file->cms, draft->judge->evidence);
  for (guint i = 0; i < parts->len; i++)
    {
      const Candidate candidate = { ddc_cms_new (parts->pdata[i], error), file };
      if (candidate.cms == NULL)
        return ddc_document_blame (file, error);
      g_array_append_val (candidates, candidate);
    }
  return TRUE;
}

/* Of two copies of a signature the fuller one comes first, and so keeps its earlier time. */
static int
compare_fullness (gconstpointer a, gconstpointer b)
{
  const DdcSignerInfo *first = ((const Candidate *)a)->cms->signers->pdata[0];
  const DdcSignerInfo *second = ((const Candidate *)b)->cms->signers->pdata[0];
  return (int)second->unsigned_attributes->len - (int)first->unsigned_attributes->len;
}

gboolean
ddc_draft_take_signatures (DdcDraft *draft, const GPtrArray *files, GError **error)
{
  g_autoptr (GArray) candidates = g_array_new (FALSE, FALSE, sizeof (Candidate));
  g_array_set_clear_func (candidates, (GDestroyNotify)candidate_clear);
  for (guint i = 0; i < files->len; i++)
    if (!add_candidates (draft, files->pdata[i], candidates, error))
      return FALSE;
  g_array_sort (candidates, compare_fullness);

  for (guint i = 0; i < candidates->len; i++)
    {
      const Candidate *candidate = &g_array_index (candidates, Candidate, i);
      GBytes *value = signature_value (candidate->cms);
      if (ddc_draft_holds (draft, value))
        {
          g_autofree char *label = ddc_document_label (candidate->file);
          ddc_work_warn (draft->judge->work,
                         _ ("A signature in %s is a copy of another, and was left out."), label);
          continue;
        }
      GBytes *complete = raise_to (draft, candidate->cms->bytes, DDC_LEVEL_CARD, error);
      if (complete == NULL)
        return ddc_document_blame (candidate->file, error);
      g_ptr_array_add (draft->signatures, complete);
      g_ptr_array_add (draft->values, g_bytes_ref (value));
    }
  return TRUE;
}

gboolean
ddc_draft_extend (DdcDraft *draft, DdcLevel level, GError **error)
{
  for (guint i = 0; i < draft->signatures->len; i++)
    {
      GBytes *raised = raise_to (draft, draft->signatures->pdata[i], level, error);
      if (raised == NULL)
        return FALSE;
      g_bytes_unref (draft->signatures->pdata[i]);
      draft->signatures->pdata[i] = raised;
    }
  return TRUE;
}

DdcReport *
ddc_draft_report (const DdcDraft *draft, const DdcDocument *file)
{
  const DdcValidation validation = card_validation (draft);
  DdcReport *report = ddc_judge_report (&validation, file, DDC_KIND_CARD, draft->original);
  for (guint i = 0; i < draft->signatures->len; i++)
    ddc_report_add_signature (report,
                              ddc_card_signature_validate (&validation, draft->signatures->pdata[i],
                                                           draft->original->content));
  return report;
}

static gboolean
assemble (DdcDraft *draft, const GArray *signatures, DdcTime time, DdcOutput *output,
          GError **error)
{
  const DdcWork *work = draft->judge->work;
  const DdcDocument *original = draft->original;
  const DdcConfig *config = ddc_context_config (work->context);
  g_autoptr (DdcVisual) visual = take_read_pages (draft);
  if (!ddc_work_step (work, DDC_STEP_DRAWING, error)
      || (!draft->looks.no_pages && visual == NULL && (visual = visualize (draft, error)) == NULL))
    return FALSE;
  if (visual != NULL && visual->warning != NULL)
    ddc_work_warn (work, "%s", visual->warning);

  g_autofree char *mime_type = ddc_document_mime_type (original->content, original->name);
  const DdcCardParts parts = {
    .original = original->content,
    .name = original->name,
    .mime_type = mime_type,
    .visual = visual,
    .signatures = &g_array_index (signatures, DdcCardSignature, 0),
    .n_signatures = signatures->len,
    .options = &draft->looks,
    .config = config,
    .time = time,
  };
  return ddc_card_assemble (&parts, output, work->warnings, error);
}

static int
compare_report_times (gconstpointer a, gconstpointer b)
{
  DdcTime first = (*(const DdcSignatureReport *const *)a)->time;
  DdcTime second = (*(const DdcSignatureReport *const *)b)->time;
  return (first > second) - (first < second);
}

DdcReport *
ddc_draft_write (DdcDraft *draft, GBytes *fresh, DdcOutput *output, GError **error)
{
  g_autoptr (GBytes) complete = NULL;
  if ((fresh != NULL && (complete = raise_to (draft, fresh, DDC_LEVEL_CARD, error)) == NULL)
      || !ddc_work_step (draft->judge->work, DDC_STEP_VERIFYING, error))
    return NULL;

  g_autoptr (DdcReport) report = ddc_draft_report (draft, NULL);
  const DdcValidation validation = card_validation (draft);
  if (complete != NULL)
    ddc_report_add_signature (
      report, ddc_card_signature_validate (&validation, complete, draft->original->content));

  g_autoptr (GArray) signatures = g_array_new (FALSE, FALSE, sizeof (DdcCardSignature));
  for (guint i = 0; i < report->signatures->len; i++)
    {
      const DdcCardSignature signature = {
        i < draft->signatures->len ? draft->signatures->pdata[i] : complete,
        report->signatures->pdata[i],
      };
      if (!ddc_signature_report_require_passed (signature.report, error))
        return NULL;
      g_array_append_val (signatures, signature);
    }
  if (!assemble (draft, signatures, validation.time, output, error)
      || !ddc_seal_apply (draft->judge->work, output, report, error))
    return NULL;

  /* Numbered as on the card. */
  g_ptr_array_sort (report->signatures, compare_report_times);
  return g_steal_pointer (&report);
}
