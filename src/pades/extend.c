/* Raising PAdES signatures (STB 34.101.80, 11.3.5). */
#include "pades/pades.h"

#include "base/error.h"
#include "base/i18n.h"
#include "cades/edit.h"
#include "pades/dss.h"
#include "pades/field.h"
#include "validate/report.h"

#define TOKEN_ROOM (12u << 10)
#define TOKEN_ATTEMPTS 2

typedef struct
{
  const DdcExtension *extension;
  DdcPadesKind kind;
  DdcContent *file;
  DdcPades *read;   /* of FILE */
  guint first, end; /* the signatures to raise */
} Raising;

static void
raising_clear (Raising *raising)
{
  ddc_content_unref (raising->file);
  g_clear_pointer (&raising->read, ddc_pades_free);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Raising, raising_clear)

static DdcSignature *
signature_at (const Raising *raising, guint index)
{
  return raising->read->signatures->pdata[index];
}

/* Goes on with FILE, which is taken over and is NULL after a failure. */
static gboolean
adopt (Raising *raising, DdcContent *file, GError **error)
{
  raising_clear (raising);
  raising->file = file;
  raising->read = file != NULL ? ddc_pades_read (file, raising->kind, error) : NULL;
  if (raising->read == NULL)
    return FALSE;
  if (raising->read->fault != DDC_STATUS_OK)
    return ddc_fail_with_status (error, raising->read->fault, raising->read->fault_reason, NULL);
  return raising->read->signatures->len >= MAX (raising->end, 1)
         || ddc_fail (error, DDC_ERROR_INPUT, "%s", _ ("The file holds no signature."));
}

/* A token's size is known only afterwards, so one that does not fit is asked for again. */
static DdcContent *
stamp_file (const DdcExtension *extension, DdcContent *file, DdcCertificate *signer, GError **error)
{
  DdcNewField field = { .is_stamp = TRUE, .room = TOKEN_ROOM };
  for (guint attempt = 0; attempt < TOKEN_ATTEMPTS; attempt++)
    {
      g_autoptr (DdcPdfUpdate) update = ddc_pdf_update_new (file, error);
      g_autoptr (DdcHole) hole = update != NULL ? ddc_hole_add (update, file, &field, error) : NULL;
      g_autoptr (GPtrArray) tokens =
        hole != NULL ? ddc_extension_stamp (extension, hole->covered, signer, error) : NULL;
      if (tokens == NULL)
        return NULL;
      GBytes *token = ((const DdcTimestamp *)tokens->pdata[0])->cms->bytes;
      if (g_bytes_get_size (token) <= field.room)
        return ddc_hole_fill (hole, token);
      field.room += g_bytes_get_size (token);
    }
  ddc_fail (error, DDC_ERROR_SERVICE, "%s", _ ("The time stamp is too large for the PDF."));
  return NULL;
}

/* 11.3.5.3: one revision for each service. */
static gboolean
add_document_stamps (Raising *raising, GError **error)
{
  const DdcSignature *last = signature_at (raising, raising->end - 1);
  g_autoptr (DdcCertificate) signer =
    ddc_basic_signature_signer (last->basic, raising->extension->validation.trust, last->evidence);
  const char *const *tsas = raising->extension->tsas;
  const char *address[] = { NULL, NULL };
  DdcExtension single = *raising->extension;
  single.tsas = address;
  do
    {
      address[0] = tsas != NULL && *tsas != NULL ? *tsas++ : NULL;
      if (!adopt (raising, stamp_file (&single, raising->file, signer, error), error))
        return FALSE;
    }
  while (tsas != NULL && *tsas != NULL);
  return TRUE;
}

static gboolean
is_empty (const DdcEvidence *evidence)
{
  return ddc_evidence_certificates (evidence)->len + ddc_evidence_crls (evidence)->len
           + ddc_evidence_ocsps (evidence)->len
         == 0;
}

/* A stamp that the file got before it was signed may be of a service that we cannot vouch for. The
 * signature does without it. */
static DdcValidationData *
gather (const DdcExtension *extension, DdcSignature *signature, GError **error)
{
  g_autoptr (GError) cause = NULL;
  DdcValidationData *data = ddc_gather (extension, signature, &cause);
  if (data != NULL)
    return data;
  if (!ddc_signature_has_stamp (signature, DDC_STAMP_CONTENT))
    {
      g_propagate_error (error, g_steal_pointer (&cause));
      return NULL;
    }
  for (guint i = signature->stamps->len; i-- > 0;)
    if (((const DdcStamp *)signature->stamps->pdata[i])->kind == DDC_STAMP_CONTENT)
      g_ptr_array_remove_index (signature->stamps, i);
  return ddc_gather (extension, signature, error);
}

/* 11.3.5.2. What was fetched for one signature serves the next. */
static gboolean
add_validation_data (Raising *raising, GError **error)
{
  g_autoptr (DdcPdfUpdate) update = NULL;
  g_autoptr (DdcEvidence) pool = ddc_evidence_new ();
  DdcExtension extension = *raising->extension;
  if (extension.validation.evidence != NULL)
    ddc_evidence_merge (pool, extension.validation.evidence);
  extension.validation.evidence = pool;

  for (guint i = raising->first; i < raising->end; i++)
    {
      g_autoptr (DdcValidationData) data = gather (&extension, signature_at (raising, i), error);
      if (data == NULL)
        return FALSE;
      ddc_evidence_merge (pool, data->all);
      if (is_empty (data->missing))
        continue;
      if (update == NULL && (update = ddc_pdf_update_new (raising->file, error)) == NULL)
        return FALSE;
      ddc_dss_add (update, raising->read->keys->pdata[i], data->all);
    }
  if (update == NULL)
    return TRUE;

  ddc_pades_declare (update, 1);
  g_autoptr (GBytes) tail = ddc_pdf_update_finish (update, NULL, error);
  return tail != NULL && adopt (raising, ddc_pdf_append (raising->file, tail, error), error);
}

/* A stamp in the VRI dictionary gives no level, and so does not count where there is a level. */
static gboolean
all_are_dated (const Raising *raising)
{
  for (guint i = raising->first; i < raising->end; i++)
    {
      const DdcSignature *signature = signature_at (raising, i);
      if (!ddc_signature_has_stamp (signature, DDC_STAMP_DOCUMENT)
          && (!ddc_signature_has_stamp (signature, DDC_STAMP_SIGNATURE)
              || ddc_level_rank (signature->level) == DDC_RANK_BASIC))
        return FALSE;
    }
  return TRUE;
}

static DdcContent *
raise_to (Raising *raising, DdcLevel level, GError **error)
{
  DdcRank rank = ddc_level_rank (level);
  if (rank < DDC_RANK_TIME)
    return ddc_content_ref (raising->file);
  if ((!all_are_dated (raising) && !add_document_stamps (raising, error))
      || (rank >= DDC_RANK_LONG_TERM && !add_validation_data (raising, error))
      || (rank == DDC_RANK_ARCHIVE
          && (!add_document_stamps (raising, error) || !add_validation_data (raising, error))))
    return NULL;

  for (guint i = raising->first; i < raising->end; i++)
    if (!ddc_extension_check_after (raising->extension, signature_at (raising, i), level, error))
      return NULL;
  return ddc_content_ref (raising->file);
}

DdcContent *
ddc_pades_extend (DdcContent *file, DdcPadesKind kind, DdcLevel level,
                  const DdcExtension *extension, GError **error)
{
  g_auto (Raising) raising = { extension, kind };
  if (!ddc_pades_check_level (level, error) || !adopt (&raising, ddc_content_ref (file), error))
    return NULL;
  raising.end = raising.read->signatures->len;
  for (guint i = 0; i < raising.end; i++)
    {
      const DdcSignature *signature = signature_at (&raising, i);
      if ((signature->fault != DDC_STATUS_OK
           && !ddc_fail_with_status (error, signature->fault, signature->fault_reason, NULL))
          || !ddc_extension_check_before (extension, signature, error))
        return NULL;
    }
  return raise_to (&raising, level, error);
}

static GBytes *
add_signature_stamps (const DdcCms *cms, const DdcExtension *extension, GError **error)
{
  g_autoptr (GPtrArray) signatures = ddc_cades_read (cms, NULL);
  const DdcSignature *signature = signatures->pdata[0];
  g_autoptr (DdcCertificate) signer =
    ddc_basic_signature_signer (signature->basic, extension->validation.trust, signature->evidence);
  g_autoptr (DdcContent) value = ddc_content_new (signature->basic->value);
  g_autoptr (GPtrArray) tokens = ddc_extension_stamp (extension, value, signer, error);
  if (tokens == NULL)
    return NULL;

  g_autoptr (DdcCadesEdit) edit = ddc_cades_edit_new (cms, 0);
  for (guint i = 0; i < tokens->len; i++)
    ddc_cades_edit_add_attribute (edit, DDC_OID_SIGNATURE_STAMP,
                                  ((const DdcTimestamp *)tokens->pdata[i])->cms->bytes);
  return ddc_cades_edit_finish (edit, error);
}

/* Nothing follows a fresh signature yet, so its stamp can still go into /Contents. If that has no
 * room, a document time stamp will date it instead. */
static DdcContent *
stamp_signature (DdcContent *file, const DdcExtension *extension, GError **error)
{
  g_autoptr (GBytes) contents = NULL;
  g_autoptr (DdcHole) hole = ddc_hole_reopen (file, &contents, error);
  g_autoptr (DdcCms) cms = hole != NULL ? ddc_cms_new (contents, error) : NULL;
  g_autoptr (GBytes) stamped = cms != NULL ? add_signature_stamps (cms, extension, error) : NULL;
  if (stamped == NULL)
    return NULL;
  return g_bytes_get_size (stamped) <= hole->room ? ddc_hole_fill (hole, stamped)
                                                  : ddc_content_ref (file);
}

DdcContent *
ddc_pades_complete (DdcContent *file, DdcPadesKind kind, DdcLevel level,
                    const DdcExtension *extension, GError **error)
{
  if (level == DDC_LEVEL_B_B)
    return ddc_content_ref (file);

  g_auto (Raising) raising = { extension, kind };
  if (!adopt (&raising, stamp_signature (file, extension, error), error))
    return NULL;
  raising.end = raising.read->newest + 1;
  raising.first = raising.read->newest;
  return raise_to (&raising, level, error);
}
