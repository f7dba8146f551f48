#include "card/signing.h"

#include "base/bytes.h"
#include "base/error.h"
#include "base/i18n.h"
#include "cades/cades.h"
#include "cades/profile-ua.h"
#include "validate/report.h"

#include <string.h>

#define HEAD_SIZE 4096
/* Room for the signers and their evidence around an attached document. */
#define ATTACHED_LIMIT (DDC_SIGNATURE_SIZE_LIMIT - ((guint64)1 << 20))

static gboolean
recognise (DdcDocument *file)
{
  g_autoptr (GBytes) head = ddc_content_read (file->content, 0, HEAD_SIZE, NULL);
  gboolean is_cms = head != NULL && ddc_cms_sniff (head);
  if (!is_cms
      && (ddc_document_size (file) > DDC_SIGNATURE_SIZE_LIMIT
          || ddc_content_is_pdf (file->content)))
    return FALSE;

  g_autoptr (GBytes) bytes = ddc_content_bytes (file->content, is_cms ? &file->fault : NULL);
  if (bytes != NULL)
    file->cms = is_cms ? ddc_cms_new_from_file (bytes, &file->fault)
                       : ddc_cades_from_smime (bytes, &file->mail_part);
  file->is_mail = !is_cms && file->cms != NULL;
  file->detached = file->cms != NULL && file->cms->content == NULL && file->mail_part == NULL;
  return is_cms || file->is_mail;
}

gboolean
ddc_file_takes_cosigner (DdcDocument *file)
{
  return ddc_file_is (file, &ddc_format_cades) && !file->is_mail && file->cms->signers->len > 0;
}

static DdcDocument *
held_document (const DdcDocument *file)
{
  DdcContent *content = file->mail_part != NULL ? file->mail_part : file->cms->content;
  g_autofree char *stem = ddc_name_of_signed (file->name);
  g_autofree char *lower = g_ascii_strdown (stem, -1);
  const char *extension = ddc_content_is_pdf (content) && !g_str_has_suffix (lower, ".pdf") ? ".pdf"
                          : g_str_equal (stem, file->name) ? ".content"
                                                           : "";
  g_autofree char *name = g_strconcat (stem, extension, NULL);
  return ddc_document_new_from_content (name, content);
}

static gboolean
find_original (DdcDocument *file, DdcDocument **original, GError **error)
{
  if (!file->detached)
    {
      *original = held_document (file);
      return TRUE;
    }

  g_autoptr (GPtrArray) signatures = ddc_cades_read (file->cms, NULL);
  g_autoptr (GPtrArray) digests = g_ptr_array_new ();
  for (guint i = 0; i < signatures->len; i++)
    g_ptr_array_extend (digests, ((const DdcSignature *)signatures->pdata[i])->basic->objects, NULL,
                        NULL);
  return ddc_find_beside (file, digests, original, error);
}

/* What to read CMS with: nothing if it holds its document. */
static DdcContent *
outside_content (const DdcCms *cms, const DdcDocument *original)
{
  return cms->content == NULL && original != NULL ? original->content : NULL;
}

static DdcReport *
verify (const DdcWork *work, DdcDocument *file, DdcDocument *original, GError **error)
{
  DdcContent *content = file->mail_part ? file->mail_part : outside_content (file->cms, original);
  g_autoptr (GPtrArray) signatures = ddc_cades_read (file->cms, content);
  g_autoptr (DdcJudge) judge = ddc_judge_new_for_signatures (
    work, file, signatures, ddc_options_flag (work->options, DDC_OPTION_ONLINE), error);
  if (judge == NULL)
    return NULL;

  DdcReport *report =
    ddc_judge_signatures (&judge->extension.validation, file, DDC_KIND_CADES, original, signatures);
  if (signatures->len == 0)
    ddc_report_add_fault (report, DDC_STATUS_FORMAT_FAILURE, _ ("The file holds no signature."),
                          NULL);
  return report;
}

/* A file that is updated in place stays PEM or base64 if it was. */
static GBytes *
in_form_of (const DdcDocument *file, GBytes *der)
{
  g_autoptr (GBytes) head = ddc_content_read (file->content, 0, HEAD_SIZE, NULL);
  if (head == NULL || ddc_bytes_data (head)[0] == DDC_TAG_SEQUENCE)
    return g_bytes_ref (der);

  g_autofree char *base64 = g_base64_encode (ddc_bytes_data (der), g_bytes_get_size (der));
  if (memchr (ddc_bytes_data (head), '-', g_bytes_get_size (head)) == NULL)
    return g_bytes_new (base64, strlen (base64));

  GString *pem = g_string_new ("-----BEGIN CMS-----\n");
  for (gsize at = 0, size = strlen (base64); at < size; at += 64)
    g_string_append_printf (pem, "%.64s\n", base64 + at);
  g_string_append (pem, "-----END CMS-----\n");
  return g_string_free_to_bytes (pem);
}

/* Writes RESULT, which replaces FILE if that is the output, and reports on it as verify would. */
static DdcReport *
write_result (const DdcJudge *judge, GBytes *result, const DdcDocument *file,
              const DdcDocument *original, DdcContent *content, DdcOutput *output, GError **error)
{
  g_autoptr (DdcCms) cms = ddc_cms_new (result, error);
  g_autoptr (GBytes) saved = ddc_document_is_at (file, ddc_output_path (output))
                               ? in_form_of (file, result)
                               : g_bytes_ref (result);
  if (cms == NULL
      || !ddc_output_write (output, ddc_bytes_data (saved), g_bytes_get_size (saved), error))
    return NULL;

  g_autoptr (GPtrArray) signatures = ddc_cades_read (cms, cms->content == NULL ? content : NULL);
  const DdcValidation validation = ddc_judge_offline (judge);
  ddc_evidence_merge (judge->evidence, judge->extension.referenced);
  return ddc_judge_signatures (&validation, NULL, DDC_KIND_CADES, original, signatures);
}

static gboolean
check_extensible (DdcDocument *file, DdcLevel level, GError **error)
{
  if (!ddc_file_takes_cosigner (file))
    return ddc_fail (
      error, DDC_ERROR_UNSUPPORTED, "%s",
      _ ("Only a signature file with a signer can be extended, not a mail message."));
  if (level == DDC_LEVEL_CARD && (!file->detached || file->cms->signers->len > 1))
    return ddc_fail (error, DDC_ERROR_USAGE, "%s",
                     _ ("The level \"card\" is for a detached signature with one signer. Make a "
                        "card of this file, or choose the level b-lt."));
  return TRUE;
}

static DdcReport *
extend (const DdcWork *work, DdcDocument *file, DdcDocument *original, DdcOutput *output,
        GError **error)
{
  DdcLevel level = work->options->level;
  if (!check_extensible (file, level, error))
    return NULL;

  DdcContent *content = outside_content (file->cms, original);
  g_autoptr (GPtrArray) signatures = ddc_cades_read (file->cms, content);
  g_autoptr (DdcJudge) judge =
    level == DDC_LEVEL_CARD ? ddc_judge_new_for_card (work, error)
                            : ddc_judge_new_for_signatures (work, file, signatures, TRUE, error);
  g_autoptr (GBytes) result =
    judge != NULL
      ? ddc_cades_extend (file->cms, DDC_EVERY_SIGNER, content, level, &judge->extension, error)
      : NULL;
  if (result == NULL || !ddc_judge_conclude (judge, ddc_output_path (output), error))
    return NULL;
  return write_result (judge, result, file, original, content, output, error);
}

static DdcLevel
default_level (const DdcOptions *options)
{
  return ddc_options_flag (options, DDC_OPTION_ATTACHED) ? DDC_LEVEL_B_LT : DDC_LEVEL_CARD;
}

static char *
output_name (DdcDocument *file, const DdcOptions *options)
{
  if (ddc_file_takes_cosigner (file))
    return ddc_name_with_suffix (file, "");
  return ddc_name_with_suffix (file,
                               ddc_options_flag (options, DDC_OPTION_ATTACHED) ? ".p7m" : ".p7s");
}

static gboolean
attaches (const DdcSigning *signing)
{
  return ddc_options_flag (signing->work.options, DDC_OPTION_ATTACHED) && !signing->updates_file;
}

static gboolean
check_profile (const DdcSigning *signing, GError **error)
{
  if (signing->judge->extension.validation.policy->profile != DDC_PROFILE_UA)
    return TRUE;
  gboolean cosigns = signing->updates_file && signing->countersigned == DDC_NOT_COUNTERSIGNING;
  return ddc_cades_ua_check_request (
    ddc_key_family_by_oid (ddc_certificate_key_oid (ddc_key_holder (signing->key))),
    ddc_key_digest (signing->key), signing->level, cosigns ? signing->file->cms : NULL, error);
}

static gboolean
check_request (const DdcSigning *signing, GError **error)
{
  const DdcOptions *options = signing->work.options;
  if (attaches (signing) && (signing->file == NULL || signing->level == DDC_LEVEL_CARD))
    return ddc_fail (
      error, DDC_ERROR_USAGE, "%s",
      _ ("A signature over a digest, or of the level \"card\", cannot be attached."));
  if (attaches (signing) && ddc_document_size (signing->file) > ATTACHED_LIMIT)
    return ddc_fail (error, DDC_ERROR_INPUT, "%s",
                     _ ("The document is too large to go inside a signature. Sign it detached."));
  if (signing->countersigned != DDC_NOT_COUNTERSIGNING)
    {
      guint count = signing->updates_file ? signing->file->cms->signers->len : 0;
      if ((guint)signing->countersigned >= count)
        return ddc_fail (error, DDC_ERROR_USAGE, _ ("This file has no CMS signature number %u."),
                         (guint)signing->countersigned + 1);
      if (options->level != DDC_LEVEL_NONE && ddc_level_rank (options->level) > DDC_RANK_TIME)
        return ddc_fail (error, DDC_ERROR_USAGE, "%s",
                         _ ("Countersign at the level b-b or b-t, and then extend the file."));
    }
  return ddc_cades_check_request (&signing->claims, signing->level, error);
}

static gboolean
check_earlier (DdcSigning *signing, GError **error)
{
  signing->earlier = verify (&signing->work, signing->file, signing->document, error);
  return signing->earlier != NULL && ddc_signing_check_earlier (signing, error);
}

/* Our signers declare a file as their content, and all signers of a CMS must declare the same. */
static gboolean
check_joinable (const DdcSigning *signing, GError **error)
{
  const DdcCms *cms = signing->file->cms;
  return ddc_cades_check_open (cms, error)
         && (signing->countersigned != DDC_NOT_COUNTERSIGNING
             || ddc_der_is_oid (&cms->content_type, DDC_OID_DATA)
             || ddc_fail (
               error, DDC_ERROR_INPUT, "%s",
               _ ("The signature is over a structure of another type, not over a file.")));
}

static gboolean
prepare (DdcSigning *signing, GError **error)
{
  DdcDocument *file = signing->file;
  signing->updates_file = file != NULL && ddc_file_takes_cosigner (file);
  if (signing->countersigned != DDC_NOT_COUNTERSIGNING && signing->level == DDC_LEVEL_CARD)
    signing->level = DDC_LEVEL_B_T;
  if (!check_request (signing, error) || !check_profile (signing, error))
    return FALSE;
  if (file == NULL)
    {
      signing->content =
        ddc_cades_digest_content (ddc_key_digest (signing->key), signing->digest, error);
      return signing->content != NULL;
    }

  signing->document = signing->updates_file
                        ? ddc_file_require_original (&signing->work, file, error)
                        : ddc_document_ref (file);
  if (signing->document == NULL)
    return FALSE;
  signing->content = ddc_content_ref (signing->document->content);
  return !signing->updates_file
         || (check_joinable (signing, error) && check_earlier (signing, error));
}

GBytes *
ddc_signing_sign_cades (DdcSigning *signing, DdcSigner *signer, GError **error)
{
  const DdcCadesRequest request = {
    .signer = signer,
    .chain = signing->chain,
    .level = signing->level,
    .claims = signing->claims,
    .attached = attaches (signing),
    .extension = &signing->judge->extension,
  };
  if (signing->countersigned == DDC_NOT_COUNTERSIGNING)
    return ddc_cades_sign (&request, signing->content, error);
  return ddc_cades_countersign (&request, signing->file->cms, (guint)signing->countersigned, error);
}

/* As after a kill between saving the output and discarding the kept signature. */
static gboolean
is_in_file_already (const DdcSigning *signing, const DdcSignerInfo *own)
{
  if (signing->draft != NULL)
    return ddc_draft_holds (signing->draft, own->value);

  const GPtrArray *signers = signing->updates_file ? signing->file->cms->signers : NULL;
  for (guint i = 0; signers != NULL && i < signers->len; i++)
    if (g_bytes_equal (((const DdcSignerInfo *)signers->pdata[i])->value, own->value))
      return TRUE;
  return FALSE;
}

/* A countersignature is kept with the whole file and has nothing left to wait for: making it anew
 * is safer than taking other people's signatures from a copy. */
gboolean
ddc_signing_owns_cades (DdcSigning *signing, GBytes *bare)
{
  g_autoptr (DdcCms) cms = ddc_cms_new (bare, NULL);
  GBytes *certificate = ddc_certificate_der (ddc_key_holder (signing->key));
  return cms != NULL && signing->countersigned == DDC_NOT_COUNTERSIGNING && cms->signers->len == 1
         && ddc_cades_find_signer (cms, signing->content, certificate) == 0
         && !is_in_file_already (signing, cms->signers->pdata[0]);
}

static GBytes *
complete (const DdcSigning *signing, GBytes *bare, GError **error)
{
  if (signing->countersigned != DDC_NOT_COUNTERSIGNING)
    return g_bytes_ref (bare);

  g_autoptr (DdcCms) own = ddc_cms_new (bare, error);
  g_autoptr (GBytes) raised =
    own != NULL ? ddc_cades_extend (own, 0, own->content == NULL ? signing->content : NULL,
                                    signing->level, &signing->judge->extension, error)
                : NULL;
  if (raised == NULL || !signing->updates_file)
    return g_steal_pointer (&raised);

  g_autoptr (DdcCms) added = ddc_cms_new (raised, error);
  return added != NULL ? ddc_cades_merge (signing->file->cms, added, error) : NULL;
}

static DdcReport *
finish (DdcSigning *signing, GBytes *bare, DdcOutput *output, GError **error)
{
  g_autoptr (GBytes) result = complete (signing, bare, error);
  if (result == NULL)
    return NULL;
  return write_result (signing->judge, result, signing->file, signing->document, signing->content,
                       output, error);
}

const DdcFileFormat ddc_format_cades = {
  .kind = DDC_KIND_CADES,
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
