#include "card/seal.h"

#include "base/error.h"
#include "base/i18n.h"
#include "card/key.h"
#include "pades/history.h"
#include "pades/pades.h"
#include "validate/report.h"

#include <fcntl.h>
#include <unistd.h>

/* The card's own policy takes only CMS. This one likewise judges services as of when they were
 * used, so a seal lasts as long as the signatures under it. */
#define SEAL_POLICY "kz"
#define SEAL_LEVEL DDC_LEVEL_B_LT

/* The same work, on the terms of a seal. It shares the warnings. */
static DdcWork
begin_sealing (const DdcWork *work)
{
  const DdcOptions *given = work->options;
  DdcWork sealing = { ddc_context_ref (work->context), ddc_options_new (), work->cancellable,
                      g_ptr_array_ref (work->warnings) };
  DdcOptions *options = sealing.options;
  options->kind = DDC_KIND_PADES;
  options->level = SEAL_LEVEL;
  options->texts[DDC_OPTION_POLICY] = g_strdup (SEAL_POLICY);
  options->texts[DDC_OPTION_VALIDATION_TIME] = g_strdup (given->texts[DDC_OPTION_VALIDATION_TIME]);
  ddc_options_set_progress (options, given->progress, given->progress_data);
  ddc_evidence_merge (options->evidence, given->evidence);
  for (guint i = 0; i < given->stamp_services->len; i++)
    ddc_options_add_time_stamp_service (options, given->stamp_services->pdata[i]);
  return sealing;
}

gboolean
ddc_card_is_sealed (DdcDocument *card)
{
  if (card->card == NULL)
    return ddc_pades_detect (card->content, DDC_PADES_CARD);
  return card->card->has_signed_field || ddc_history_exists (card->content, NULL, 0);
}

/* A sound time stamp is no seal and decides nothing. A broken one may be a seal in disguise. */
static void
check_stamp (const DdcValidation *validation, const DdcStamp *stamp, DdcReport *report)
{
  g_autoptr (DdcStampReport) found = ddc_validate_lone_stamp (validation, stamp, NULL);
  if (!found->intact)
    ddc_report_add_fault (report, DDC_STATUS_FORMAT_FAILURE,
                          _ ("A seal or time stamp over the card's pages is broken."), NULL);
}

static gboolean
add_seals (const DdcValidation *validation, DdcContent *card, DdcReport *report, GError **error)
{
  g_autoptr (DdcPades) pades = ddc_pades_read (card, DDC_PADES_CARD, error);
  if (pades == NULL)
    return FALSE;
  for (guint i = 0; i < pades->signatures->len; i++)
    ddc_report_add_seal (report, ddc_validate_signature (validation, pades->signatures->pdata[i]));
  for (guint i = 0; i < pades->stamps->len; i++)
    check_stamp (validation, pades->stamps->pdata[i], report);
  ddc_report_add_fault (report, pades->fault, pades->fault_reason, NULL);
  return TRUE;
}

gboolean
ddc_seal_verify (const DdcWork *work, DdcDocument *card, DdcReport *report, GError **error)
{
  if (!ddc_card_is_sealed (card))
    return TRUE;
  g_auto (DdcWork) sealing = begin_sealing (work);
  g_autoptr (DdcJudge) judge = ddc_judge_new (
    &sealing, SEAL_POLICY, ddc_options_flag (work->options, DDC_OPTION_ONLINE), error);
  return judge != NULL && add_seals (&judge->extension.validation, card->content, report, error);
}

static gboolean
blame_seal (GError **error)
{
  g_prefix_error (error, "%s ", _ ("The card cannot be sealed."));
  return FALSE;
}

gboolean
ddc_key_check_seal (DdcContext *context, DdcKey *key, DdcOptions *options, DdcAnchorKind *anchor,
                    GCancellable *cancellable, GError **error)
{
  g_auto (DdcWork) work = ddc_work_begin (context, options, cancellable);
  g_auto (DdcWork) sealing = begin_sealing (&work);
  return ddc_key_examine (&sealing, key, NULL, anchor, error) || blame_seal (error);
}

gboolean
ddc_seal_check (const DdcWork *work, GError **error)
{
  DdcOptions *options = work->options;
  return options->seal == NULL
         || ddc_key_check_seal (work->context, options->seal, options, NULL, work->cancellable,
                                error);
}

gboolean
ddc_seal_give_up (const DdcWork *work, DdcDocument *card, GError **error)
{
  g_autoptr (DdcReport) report = ddc_report_new ("", DDC_KIND_CARD, SEAL_POLICY, 0);
  if (!ddc_seal_verify (work, card, report, error))
    return FALSE;
  for (guint i = 0; i < report->seals->len; i++)
    {
      const DdcSignatureReport *seal = report->seals->pdata[i];
      if (seal->changed)
        {
          ddc_fail (error, DDC_ERROR_FAILED, "%s",
                    _ ("The card was changed after it was sealed. Extract its files, look at the "
                       "document, and make a new card of them."));
          return ddc_document_blame (card, error);
        }
    }
  if (report->seals->len > 0 && work->options->seal == NULL)
    ddc_work_warn (work, "%s",
                   _ ("The card is drawn anew and loses its seal. Its office can seal it again."));
  return TRUE;
}

void
ddc_seal_warn_if_absent (const DdcWork *work, const char *path)
{
  g_autoptr (DdcDocument) card =
    work->options->seal != NULL ? ddc_document_open_in_place (path, NULL) : NULL;
  if (card != NULL && !ddc_card_is_sealed (card))
    ddc_work_warn (work, "%s",
                   _ ("The card was made before and has no seal. Add one with \"ddcard card "
                      "--seal\"."));
}

/* What has been written so far. It is only appended to afterwards. */
static DdcContent *
read_back (DdcOutput *output, GError **error)
{
  off_t size = lseek (ddc_output_fd (output), 0, SEEK_END);
  int fd = size >= 0 ? fcntl (ddc_output_fd (output), F_DUPFD_CLOEXEC, 0) : -1;
  if (fd >= 0)
    return ddc_content_new_take_fd (fd, (guint64)size);
  ddc_fail_reading (error, ddc_output_path (output));
  return NULL;
}

static DdcContent *
sign_card (DdcJudge *judge, DdcKey *key, DdcContent *card, GError **error)
{
  g_autoptr (GPtrArray) chain = NULL;
  g_autoptr (DdcSigner) signer =
    ddc_key_examine (judge->work, key, &chain, NULL, error) ? ddc_key_signer (key, error) : NULL;
  if (signer == NULL || !ddc_work_step (judge->work, DDC_STEP_SIGNING, error))
    return NULL;
  for (guint i = 0; i < chain->len; i++)
    ddc_evidence_add_certificate (judge->evidence, chain->pdata[i]);

  const DdcPadesRequest request = { .cades = {
                                      .signer = signer,
                                      .chain = chain,
                                      .level = SEAL_LEVEL,
                                      .time = ddc_validation_time (&judge->extension.validation),
                                      .extension = &judge->extension,
                                    } };
  g_autoptr (DdcContent) bare = ddc_pades_sign (&request, card, error);
  return bare != NULL
           ? ddc_pades_complete (bare, DDC_PADES_CARD, SEAL_LEVEL, &judge->extension, error)
           : NULL;
}

gboolean
ddc_seal_apply (const DdcWork *work, DdcOutput *output, DdcReport *report, GError **error)
{
  if (work->options->seal == NULL)
    return TRUE;

  g_auto (DdcWork) sealing = begin_sealing (work);
  g_autoptr (DdcJudge) judge = ddc_judge_new (&sealing, SEAL_POLICY, TRUE, error);
  g_autoptr (DdcContent) card = judge != NULL ? read_back (output, error) : NULL;
  g_autoptr (DdcContent) sealed =
    card != NULL ? sign_card (judge, work->options->seal, card, error) : NULL;
  if (sealed == NULL)
    return blame_seal (error);

  guint64 size = ddc_content_size (card);
  g_autoptr (DdcContent) added =
    ddc_content_new_range (sealed, size, ddc_content_size (sealed) - size);
  const DdcValidation validation = ddc_judge_offline (judge);
  return ddc_content_save (added, output, error) && add_seals (&validation, sealed, report, error);
}
