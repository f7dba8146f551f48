#include "card/signing.h"

#include "base/error.h"
#include "base/i18n.h"
#include "card/kept.h"
#include "card/seal.h"
#include "validate/report.h"

#define CLAIM_FILE_LIMIT ((guint64)16 << 20)

char *
ddc_signing_output_name (DdcDocument *document, const DdcOptions *options)
{
  g_autoptr (DdcOptions) usual = options == NULL ? ddc_options_new () : NULL;
  if (options == NULL)
    options = usual;
  const DdcFileFormat *format = ddc_file_format_for_signing (options->kind, NULL);
  return format != NULL ? format->output_name (document, options)
                        : ddc_name_with_suffix (document, "");
}

void
ddc_signing_free (DdcSigning *signing)
{
  if (signing == NULL)
    return;
  ddc_destination_free (signing->destination);
  ddc_draft_free (signing->draft);
  ddc_judge_free (signing->judge);
  ddc_content_unref (signing->content);
  ddc_document_unref (signing->document);
  ddc_document_unref (signing->file);
  ddc_key_unref (signing->key);
  g_clear_pointer (&signing->earlier, ddc_report_free);
  g_ptr_array_unref (signing->companions);
  g_clear_pointer (&signing->chain, g_ptr_array_unref);
  g_clear_pointer (&signing->claims.policy_document, g_bytes_unref);
  g_clear_pointer (&signing->claims.content_reference, g_bytes_unref);
  g_clear_pointer (&signing->digest, g_bytes_unref);
  g_clear_pointer (&signing->bare, g_bytes_unref);
  g_clear_error (&signing->cause);
  g_free (signing->kept_path);
  g_free (signing->path);
  ddc_work_clear (&signing->work);
  g_free (signing);
}

static gboolean
read_claim_file (const char *path, GBytes **bytes, GError **error)
{
  return path == NULL || (*bytes = ddc_file_read (path, CLAIM_FILE_LIMIT, error)) != NULL;
}

static gboolean
read_claims (const DdcOptions *options, DdcClaims *claims, GError **error)
{
  char *const *texts = options->texts;
  *claims = (DdcClaims){
    .commitment = texts[DDC_OPTION_COMMITMENT],
    .reason = texts[DDC_OPTION_REASON],
    .country = texts[DDC_OPTION_COUNTRY],
    .location = texts[DDC_OPTION_LOCATION],
    .role = texts[DDC_OPTION_ROLE],
    .policy_oid = texts[DDC_OPTION_SIGNATURE_POLICY],
    .policy_url = texts[DDC_OPTION_SIGNATURE_POLICY_URL],
    .mime_type = texts[DDC_OPTION_MIME_TYPE],
    .content_hint = texts[DDC_OPTION_CONTENT_HINT],
    .content_identifier = texts[DDC_OPTION_CONTENT_IDENTIFIER],
    .content_stamp = ddc_options_flag (options, DDC_OPTION_CONTENT_STAMP),
  };
  return read_claim_file (texts[DDC_OPTION_SIGNATURE_POLICY_FILE], &claims->policy_document, error)
         && read_claim_file (texts[DDC_OPTION_CONTENT_REFERENCE], &claims->content_reference, error)
         && ddc_claims_check (claims, error);
}

static gboolean
check_key (DdcSigning *signing, GError **error)
{
  const DdcWork *work = &signing->work;
  if (!ddc_key_examine (work, signing->key, &signing->chain, NULL, error))
    return FALSE;

  signing->judge = ddc_key_judge (work, signing->key, signing->level, error);
  for (guint i = 0; signing->judge != NULL && i < signing->chain->len; i++)
    ddc_evidence_add_certificate (signing->judge->evidence, signing->chain->pdata[i]);
  return signing->judge != NULL;
}

/* The level "card" brings its own policy, and a format without that level says so itself. */
static gboolean
check_format_fits_policy (const DdcSigning *signing, GError **error)
{
  return signing->judge->extension.validation.policy->profile == DDC_PROFILE_NONE
         || signing->level == DDC_LEVEL_CARD || signing->format->kind == DDC_KIND_CADES
         || signing->format->kind == DDC_KIND_CARD
         || ddc_fail (error, DDC_ERROR_USAGE, "%s", _ ("The policy accepts only CMS signatures."));
}

gboolean
ddc_signing_check_room (const DdcSigning *signing, GError **error)
{
  return signing->earlier->signatures->len < DDC_SIGNATURE_COUNT_LIMIT
         || ddc_fail (error, DDC_ERROR_INPUT, _ ("A file can hold no more than %d signatures."),
                      DDC_SIGNATURE_COUNT_LIMIT);
}

/* Nobody should sign beside a forgery, or over another document than the others did. A signature
 * that merely lacks its evidence is no obstacle. */
gboolean
ddc_signing_check_earlier (const DdcSigning *signing, GError **error)
{
  for (guint i = 0; i < signing->earlier->signatures->len; i++)
    {
      const DdcSignatureReport *signature = signing->earlier->signatures->pdata[i];
      if (!signature->intact || ddc_status_verdict (signature->status) == DDC_VERDICT_FAILED)
        {
          ddc_fail_with_status (error, signature->status, signature->reason, signature->advice);
          g_prefix_error (error, _ ("Signature %u in the file does not pass. "), i + 1);
          return FALSE;
        }
      if (signature->status != DDC_STATUS_OK)
        ddc_work_warn (&signing->work, _ ("Signature %u in the file is not confirmed. %s"), i + 1,
                       signature->reason);
    }
  return ddc_signing_check_room (signing, error);
}

static gboolean
is_own (const DdcSigning *signing, const DdcSignatureReport *signature)
{
  return signature->intact && signature->signer != NULL
         && g_str_equal (signature->signer->sha256, ddc_key_certificate (signing->key)->sha256);
}

static const DdcSignatureReport *
find_own (const DdcSigning *signing, const GPtrArray *signatures)
{
  for (guint i = 0; i < signatures->len; i++)
    if (is_own (signing, signatures->pdata[i]))
      return signatures->pdata[i];
  return NULL;
}

/* Whether the signature to countersign has this key's countersignature, stamped if that is due. */
static gboolean
is_countersigned (const DdcSigning *signing, const DdcReport *report)
{
  const DdcSignatureReport *below = report->signatures->pdata[signing->countersigned];
  for (guint i = 0; i < below->countersignatures->len; i++)
    {
      const DdcSignatureReport *each = below->countersignatures->pdata[i];
      if (is_own (signing, each)
          && (each->timestamps->len > 0 || ddc_level_rank (signing->level) < DDC_RANK_TIME))
        return TRUE;
    }
  return FALSE;
}

/* Whether REPORT, which may be NULL, shows the signature that this signing would make. */
static gboolean
shows_it_done (const DdcSigning *signing, const DdcReport *report)
{
  if (report == NULL || report->kind != signing->format->kind
      || ddc_status_verdict (report->status) == DDC_VERDICT_FAILED
      || signing->countersigned >= (int)report->signatures->len)
    return FALSE;
  if (signing->countersigned != DDC_NOT_COUNTERSIGNING)
    return is_countersigned (signing, report);

  const DdcSignatureReport *own = find_own (signing, report->signatures);
  DdcRank wanted = ddc_level_rank (signing->level);
  return own != NULL && ddc_level_rank (own->level) >= wanted
         && (own->status == DDC_STATUS_OK || wanted < DDC_RANK_LONG_TERM);
}

static gboolean
is_done (const DdcSigning *signing)
{
  const DdcOptions *options = signing->work.options;
  if (!ddc_options_flag (options, DDC_OPTION_SKIP_SIGNED) || signing->document == NULL
      || options->companions->len > 0)
    return FALSE;
  if (signing->updates_file && ddc_document_is_at (signing->file, signing->path))
    return shows_it_done (signing, signing->earlier);
  if (ddc_options_flag (options, DDC_OPTION_REPLACE)
      || !g_file_test (signing->path, G_FILE_TEST_IS_REGULAR))
    return FALSE;

  g_autoptr (DdcDocument) made = ddc_document_open_in_place (signing->path, NULL);
  g_autoptr (DdcReport) report =
    made != NULL ? ddc_file_verify (&signing->work, made, signing->document, NULL) : NULL;
  return shows_it_done (signing, report);
}

static gboolean
open_destination (DdcSigning *signing, GError **error)
{
  g_autoptr (GError) cause = NULL;
  signing->destination =
    ddc_destination_open (&signing->work, signing->path,
                          signing->updates_file ? signing->file : NULL, signing->document, &cause);
  if (signing->destination != NULL)
    return TRUE;

  g_autoptr (DdcDocument) there = g_error_matches (cause, DDC_ERROR, DDC_ERROR_EXISTS)
                                    ? ddc_document_open_in_place (signing->path, NULL)
                                    : NULL;
  if (there != NULL && ddc_file_is (there, signing->format))
    return ddc_fail (error, DDC_ERROR_EXISTS, "%s %s", cause->message,
                     _ ("To add a signature to those in it, sign that file instead."));
  g_propagate_error (error, g_steal_pointer (&cause));
  return FALSE;
}

static gboolean
prepare (DdcSigning *signing, const char *output, GError **error)
{
  const DdcOptions *options = signing->work.options;
  signing->format = ddc_file_format_for_signing (options->kind, error);
  if (signing->format == NULL)
    return FALSE;
  if (options->kind != DDC_KIND_XADES
      && (options->companions->len > 0 || options->stamped_objects->len > 0
          || ddc_options_flag (options, DDC_OPTION_MANIFEST)))
    return ddc_fail (error, DDC_ERROR_USAGE, "%s",
                     _ ("Only the format xades can list several documents under one signature."));
  signing->level = ddc_options_level (options);
  if (!ddc_work_step (&signing->work, DDC_STEP_READING, error)
      || !read_claims (options, &signing->claims, error) || !check_key (signing, error)
      || !check_format_fits_policy (signing, error) || !signing->format->prepare (signing, error))
    return FALSE;

  if (signing->file != NULL && signing->document == signing->file
      && ddc_document_format (signing->file) == &ddc_format_cades && signing->file->fault != NULL)
    ddc_work_warn (&signing->work, "%s",
                   _ ("This file looks like a signature but cannot be read as one. The file itself "
                      "is signed, not the document that it was made for."));

  g_autofree char *name = signing->file != NULL
                            ? signing->format->output_name (signing->file, options)
                            : g_strconcat ("digest", signing->format->kept_suffix, NULL);
  signing->path = ddc_path_for_output (output, signing->file, name);
  for (guint i = 0; i < signing->companions->len; i++)
    if (signing->companions->pdata[i] != signing->file
        && !ddc_document_check_spared (signing->companions->pdata[i], signing->path, error))
      return FALSE;
  if (!ddc_kept_look (signing, error))
    return FALSE;
  if (is_done (signing))
    {
      signing->state = DDC_SIGNING_DONE;
      if (signing->format == &ddc_format_card)
        ddc_seal_warn_if_absent (&signing->work, signing->path);
      return TRUE;
    }
  if (signing->earlier != NULL && signing->countersigned == DDC_NOT_COUNTERSIGNING
      && find_own (signing, signing->earlier->signatures) != NULL)
    ddc_work_warn (&signing->work, "%s", _ ("This key has signed this document before."));
  return open_destination (signing, error);
}

static DdcSigning *
signing_new (DdcContext *context, DdcDocument *file, DdcKey *key, DdcOptions *options,
             GCancellable *cancellable)
{
  DdcSigning *signing = g_new0 (DdcSigning, 1);
  signing->work = ddc_work_begin (context, options, cancellable);
  signing->key = ddc_key_ref (key);
  signing->file = file != NULL ? ddc_document_ref (file) : NULL;
  signing->companions = g_ptr_array_new_with_free_func ((GDestroyNotify)ddc_document_unref);
  signing->countersigned = DDC_NOT_COUNTERSIGNING;
  return signing;
}

DdcSigning *
ddc_signing_new (DdcContext *context, DdcDocument *document, DdcKey *key, const char *output,
                 DdcOptions *options, GCancellable *cancellable, GError **error)
{
  g_autoptr (DdcSigning) signing = signing_new (context, document, key, options, cancellable);
  return prepare (signing, output, error) ? g_steal_pointer (&signing) : NULL;
}

DdcSigning *
ddc_signing_new_counter (DdcContext *context, DdcDocument *signature, guint index, DdcKey *key,
                         const char *output, DdcOptions *options, GCancellable *cancellable,
                         GError **error)
{
  g_autoptr (DdcSigning) signing = signing_new (context, signature, key, options, cancellable);
  signing->countersigned = (int)MIN (index, G_MAXINT);
  return prepare (signing, output, error) ? g_steal_pointer (&signing) : NULL;
}

DdcSigning *
ddc_signing_new_digest (DdcContext *context, GBytes *digest, DdcKey *key, const char *output,
                        DdcOptions *options, GCancellable *cancellable, GError **error)
{
  g_autoptr (DdcSigning) signing = signing_new (context, NULL, key, options, cancellable);
  signing->digest = g_bytes_ref (digest);
  if (signing->work.options->kind == DDC_KIND_CADES)
    return prepare (signing, output, error) ? g_steal_pointer (&signing) : NULL;
  ddc_fail (error, DDC_ERROR_USAGE, "%s", _ ("A digest can only be signed in the format cades."));
  return NULL;
}

DdcDocument *
ddc_signing_document (const DdcSigning *signing)
{
  return signing->document;
}

const GPtrArray *
ddc_signing_companions (const DdcSigning *signing)
{
  return signing->companions;
}

const DdcReport *
ddc_signing_earlier (const DdcSigning *signing)
{
  return signing->earlier;
}

const char *
ddc_signing_output (const DdcSigning *signing)
{
  return signing->path;
}

const GPtrArray *
ddc_signing_warnings (const DdcSigning *signing)
{
  return signing->work.warnings;
}

DdcSigningState
ddc_signing_state (const DdcSigning *signing)
{
  return signing->state;
}

const char *
ddc_signing_kept (const DdcSigning *signing)
{
  return signing->is_kept ? signing->kept_path : NULL;
}

const GError *
ddc_signing_cause (const DdcSigning *signing)
{
  return signing->cause;
}

void
ddc_signing_redirect (DdcSigning *signing, const char *output)
{
  g_clear_pointer (&signing->destination, ddc_destination_free);
  g_free (signing->path);
  signing->path = g_strdup (output);
}

static gboolean
sign (DdcSigning *signing, GError **error)
{
  g_autoptr (DdcSigner) signer = ddc_key_signer (signing->key, error);
  if (signer == NULL || !ddc_work_step (&signing->work, DDC_STEP_SIGNING, error)
      || (signing->bare = signing->format->sign (signing, signer, error)) == NULL)
    return FALSE;
  signing->state = DDC_SIGNING_KEPT;
  return TRUE;
}

static DdcReport *
finish (DdcSigning *signing, GError **error)
{
  if (signing->destination == NULL && !open_destination (signing, error))
    return NULL;

  g_autoptr (DdcReport) report = signing->format->finish (
    signing, signing->bare, ddc_destination_output (signing->destination), error);
  if (report == NULL || !ddc_work_step (&signing->work, DDC_STEP_SAVING, error)
      || !ddc_judge_conclude (signing->judge, signing->path, error)
      || !ddc_destination_commit (signing->destination, error))
    return NULL;
  return g_steal_pointer (&report);
}

DdcOutcome *
ddc_signing_run (DdcSigning *signing, GCancellable *cancellable, GError **error)
{
  g_clear_error (&signing->cause);
  signing->work.cancellable = cancellable;
  signing->judge->extension.validation.cancellable = cancellable;
  if (signing->state == DDC_SIGNING_DONE)
    {
      ddc_kept_discard (signing);
      return ddc_work_outcome (&signing->work, NULL, NULL);
    }

  if (signing->bare == NULL && !sign (signing, error))
    return NULL;
  ddc_kept_save (signing);

  DdcReport *report = finish (signing, &signing->cause);
  if (report == NULL)
    {
      g_clear_pointer (&signing->destination, ddc_destination_free);
      ddc_kept_explain (signing, signing->cause, error);
      return NULL;
    }
  ddc_kept_discard (signing);
  signing->state = DDC_SIGNING_DONE;
  DdcOutcome *outcome = ddc_work_outcome (&signing->work, signing->path, report);
  if (signing->countersigned != DDC_NOT_COUNTERSIGNING
      && (guint)signing->countersigned < report->signatures->len
      && !is_countersigned (signing, report))
    g_ptr_array_add (
      outcome->failures,
      g_strdup (_ ("The countersignature is saved without its time stamp. When the service works, "
                   "run the same command to add one that has a stamp.")));
  return outcome;
}
