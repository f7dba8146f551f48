/* Raising a signature's level (STB 34.101.80, 8.1.3 to 8.1.5 and annex A). */
#include "cades/cades.h"

#include "base/error.h"
#include "base/i18n.h"
#include "cades/reading.h"
#include "cades/references.h"
#include "cades/values.h"
#include "crypto/digest.h"

typedef struct
{
  DdcCadesEdit *edit;
  DdcContent *document;
  DdcLevel level;
  DdcExtension extension; /* the caller's, with AT_HAND as its evidence */
  DdcEvidence *at_hand;   /* the caller's evidence, and all that has been gathered since */
  DdcCertificate *signer;
} Raising;

typedef gboolean (*Step) (Raising *raising, GError **error);

static gboolean
has (const Raising *raising, const char *oid)
{
  return ddc_cades_has (ddc_cades_edit_signer (raising->edit), oid);
}

static gboolean
is_archived (const Raising *raising)
{
  return has (raising, DDC_OID_ARCHIVE_STAMP) || has (raising, DDC_OID_ARCHIVE_STAMP_V2);
}

static gboolean
has_values (const Raising *raising)
{
  return has (raising, DDC_OID_CERTIFICATE_VALUES) || has (raising, DDC_OID_REVOCATION_VALUES);
}

/* The Ukrainian requirements keep all validation data in attributes, and each certificate too. */
static gboolean
is_ukrainian (const Raising *raising)
{
  const DdcKeyFamily *family = ddc_key_family_by_oid (ddc_certificate_key_oid (raising->signer));
  return raising->extension.validation.policy->profile == DDC_PROFILE_UA
         || (family != NULL && family->kind == DDC_KEY_DSTU);
}

static DdcSignature *
read_now (const Raising *raising, GError **error)
{
  if (!ddc_cades_edit_check (raising->edit, error))
    return NULL;
  return ddc_cades_read_one (raising->edit->cms, raising->edit->index, raising->document);
}

static DdcValidationData *
gather (Raising *raising, GError **error)
{
  g_autoptr (DdcSignature) signature = read_now (raising, error);
  DdcValidationData *data =
    signature != NULL ? ddc_gather (&raising->extension, signature, error) : NULL;
  if (data != NULL)
    ddc_evidence_merge (raising->at_hand, data->all);
  return data;
}

static gboolean
check_before (Raising *raising, GError **error)
{
  g_autoptr (DdcSignature) signature = read_now (raising, error);
  if (signature == NULL || !ddc_extension_check_before (&raising->extension, signature, error))
    return FALSE;
  g_autoptr (DdcEvidence) pool = ddc_signature_all_evidence (signature);
  ddc_evidence_merge (pool, raising->at_hand);
  g_clear_pointer (&raising->signer, ddc_certificate_unref);
  raising->signer =
    ddc_basic_signature_signer (signature->basic, raising->extension.validation.trust, pool);
  return TRUE;
}

static gboolean
check_after (Raising *raising, GError **error)
{
  g_autoptr (DdcSignature) signature = read_now (raising, error);
  return signature != NULL
         && ddc_extension_check_after (&raising->extension, signature, raising->level, error);
}

static gboolean
add_stamps (Raising *raising, const char *oid, DdcContent *message, GError **error)
{
  if (has (raising, oid))
    return TRUE;
  g_autoptr (GPtrArray) tokens =
    ddc_extension_stamp (&raising->extension, message, raising->signer, error);
  for (guint i = 0; tokens != NULL && i < tokens->len; i++)
    ddc_cades_edit_add_attribute (raising->edit, oid,
                                  ((const DdcTimestamp *)tokens->pdata[i])->cms->bytes);
  return tokens != NULL;
}

/* 9.3.1 */
static gboolean
stamp_signature (Raising *raising, GError **error)
{
  g_autoptr (DdcContent) value = ddc_content_new (ddc_cades_edit_signer (raising->edit)->value);
  return add_stamps (raising, DDC_OID_SIGNATURE_STAMP, value, error);
}

/* 9.4.10 */
static gboolean
stamp_signature_and_references (Raising *raising, GError **error)
{
  g_autoptr (DdcContent) message = ddc_cades_references_message (
    ddc_cades_edit_signer (raising->edit), DDC_STAMP_SIGNATURE_AND_REFERENCES);
  return add_stamps (raising, DDC_OID_SIGNATURE_AND_REFERENCES_STAMP, message, error);
}

/* 9.4.9 */
static gboolean
stamp_references (Raising *raising, GError **error)
{
  g_autoptr (DdcContent) message =
    ddc_cades_references_message (ddc_cades_edit_signer (raising->edit), DDC_STAMP_REFERENCES);
  return add_stamps (raising, DDC_OID_REFERENCES_STAMP, message, error);
}

static gboolean
add_references (Raising *raising, GError **error)
{
  if (has (raising, DDC_OID_CERTIFICATE_REFERENCES) || has (raising, DDC_OID_REVOCATION_REFERENCES))
    return TRUE;
  g_autoptr (DdcValidationData) data = gather (raising, error);
  if (data == NULL)
    return FALSE;

  const DdcDigest *digest = ddc_extension_digest (&raising->extension, raising->signer);
  g_autoptr (GBytes) certificates =
    ddc_cades_certificate_references (data, digest, is_ukrainian (raising));
  g_autoptr (GBytes) proofs = ddc_cades_revocation_references (data, digest);
  ddc_cades_edit_add_attribute (raising->edit, DDC_OID_CERTIFICATE_REFERENCES, certificates);
  ddc_cades_edit_add_attribute (raising->edit, DDC_OID_REVOCATION_REFERENCES, proofs);
  return TRUE;
}

/* Ukraine's format has no values without references, so its archive is built on X Long. */
static gboolean
add_references_for_ukraine (Raising *raising, GError **error)
{
  return !is_ukrainian (raising) || has_values (raising) || is_archived (raising)
         || add_references (raising, error);
}

/* What an E-C or E-X signature does not hold, its keeper must. */
static gboolean
hand_out_referenced (Raising *raising, GError **error)
{
  g_autoptr (DdcValidationData) data = gather (raising, error);
  if (data != NULL && raising->extension.referenced != NULL)
    {
      ddc_cades_resolve (ddc_cades_edit_signer (raising->edit), raising->at_hand,
                         raising->extension.referenced);
      ddc_evidence_merge (raising->extension.referenced, data->missing);
    }
  return data != NULL;
}

/* 9.4.2 and 9.4.4: exactly what the references designate and SignedData does not hold. */
static gboolean
add_referenced_values (Raising *raising, GError **error)
{
  if (!has (raising, DDC_OID_REVOCATION_REFERENCES) || has (raising, DDC_OID_REVOCATION_VALUES)
      || is_archived (raising))
    return TRUE;
  g_autoptr (DdcSignature) signature = read_now (raising, error);
  if (signature == NULL)
    return FALSE;

  g_autoptr (DdcEvidence) pool = ddc_signature_all_evidence (signature);
  g_autoptr (GPtrArray) known = ddc_trust_certificates (raising->extension.validation.trust, NULL);
  ddc_evidence_merge (pool, raising->at_hand);
  for (guint i = 0; i < known->len; i++)
    ddc_evidence_add_certificate (pool, known->pdata[i]);
  g_autoptr (DdcEvidence) found = ddc_evidence_new ();
  if (ddc_cades_resolve (ddc_cades_edit_signer (raising->edit), pool, found) > 0)
    return ddc_fail (error, DDC_ERROR_INDETERMINATE, "%s",
                     _ ("The signature refers to certificates or status proofs that it does not "
                        "hold. Supply them with --evidence."));

  g_autoptr (DdcEvidence) held =
    is_ukrainian (raising) ? ddc_evidence_new () : ddc_cades_collect (raising->edit->cms, TRUE);
  g_autoptr (DdcEvidence) values = ddc_evidence_without (found, held);
  ddc_cades_edit_add_values (raising->edit, values);
  return TRUE;
}

/* E-A of type 1 is told from B-LTA by having its first validation data in attributes. */
static gboolean
add_validation_data (Raising *raising, GError **error)
{
  g_autoptr (DdcValidationData) data = gather (raising, error);
  if (data == NULL)
    return FALSE;
  gboolean is_baseline = raising->level == DDC_LEVEL_B_LT || raising->level == DDC_LEVEL_B_LTA;
  gboolean is_first = !has (raising, DDC_OID_REVOCATION_VALUES) && !is_archived (raising);
  if (!is_baseline && (is_first || is_ukrainian (raising)))
    ddc_cades_edit_add_values (raising->edit, data->missing);
  else
    ddc_cades_edit_add_evidence (raising->edit, data->missing);
  return TRUE;
}

/* 9.5.2 */
static gboolean
stamp_archive (Raising *raising, GError **error)
{
  DdcCadesEdit *edit = raising->edit;
  const DdcDigest *digest = ddc_extension_digest (&raising->extension, raising->signer);
  g_autoptr (GBytes) identifier = ddc_digest_identifier (digest);
  ddc_cades_edit_add_digest (edit, identifier);

  const DdcCadesSigner signer = { edit->cms, ddc_cades_edit_signer (edit),
                                  raising->document ? raising->document : edit->cms->content };
  g_autoptr (GBytes) index = ddc_cades_hash_index (&signer, digest);
  g_autoptr (DdcContent) message = ddc_cades_archive_message (&signer, digest, index, error);
  g_autoptr (GPtrArray) tokens =
    message != NULL ? ddc_extension_stamp (&raising->extension, message, raising->signer, error)
                    : NULL;
  for (guint i = 0; tokens != NULL && i < tokens->len; i++)
    {
      g_autoptr (DdcCadesEdit) token =
        ddc_cades_edit_new (((const DdcTimestamp *)tokens->pdata[i])->cms, 0);
      ddc_cades_edit_add_attribute (token, DDC_OID_HASH_INDEX, index);
      ddc_cades_edit_add_attribute (edit, DDC_OID_ARCHIVE_STAMP, token->cms->bytes);
    }
  return tokens != NULL;
}

static gboolean
require_baseline (Raising *raising, GError **error)
{
  return !(has_values (raising) || has (raising, DDC_OID_CERTIFICATE_REFERENCES)
           || has (raising, DDC_OID_REVOCATION_REFERENCES))
         || ddc_fail (error, DDC_ERROR_USAGE, "%s",
                      _ ("This signature keeps its validation data in attributes that the levels "
                         "b-lt and b-lta forbid. For an archive, extend it to e-a."));
}

/* Whether the first revocation-values holds PROOFS with the explicit tags that readers expect. */
static gboolean
shows_proofs (const Raising *raising, const DdcEvidence *proofs)
{
  const GArray *attributes = ddc_cades_edit_signer (raising->edit)->unsigned_attributes;
  const DdcAttribute first = { .oid = (char[]){ DDC_OID_REVOCATION_VALUES },
                               .value =
                                 ddc_attributes_find (attributes, DDC_OID_REVOCATION_VALUES) };
  g_autoptr (DdcEvidence) held = ddc_evidence_new ();
  ddc_cms_collect_attribute (&first, held);
  g_autoptr (DdcEvidence) lacking = ddc_evidence_without (proofs, held);
  if (ddc_evidence_crls (lacking)->len + ddc_evidence_ocsps (lacking)->len > 0)
    return FALSE;

  g_autoptr (GBytes) stored = first.value.start != NULL ? ddc_der_bytes (&first.value) : NULL;
  g_autoptr (GBytes) regular = ddc_cades_revocation_values (held);
  return stored == NULL || is_archived (raising) || g_bytes_equal (stored, regular);
}

static gboolean
add_card_values (Raising *raising, gboolean *too_old, GError **error)
{
  g_autoptr (DdcSignature) signature = read_now (raising, error);
  g_autoptr (DdcValidationData) data =
    signature != NULL ? ddc_gather_for_card (&raising->extension, signature, too_old, error) : NULL;
  if (data == NULL)
    return FALSE;

  /* The proof may be at hand in SignedData.crls, where the card specification does not look. */
  g_autoptr (DdcEvidence) values = ddc_evidence_new ();
  const DdcStatement *statement = ((const DdcLink *)data->links->pdata[0])->statement;
  for (guint i = 0; statement != NULL && i < statement->proofs->len; i++)
    {
      const DdcProof *proof = statement->proofs->pdata[i];
      if (proof->ocsp != NULL)
        ddc_evidence_add_ocsp (values, proof->ocsp);
      else
        ddc_evidence_add_crl (values, proof->crl);
    }
  if (!shows_proofs (raising, values))
    ddc_evidence_merge (data->missing, values);
  ddc_cades_edit_add_values (raising->edit, data->missing);
  return TRUE;
}

/* The stamp comes first: the status proof must be no older than its genTime. */
static gboolean
try_card (Raising *raising, gboolean *too_old, GError **error)
{
  return check_before (raising, error) && stamp_signature (raising, error)
         && add_card_values (raising, too_old, error) && check_after (raising, error);
}

static gboolean
raise_to_card (Raising *raising, GError **error)
{
  static const char *const built_on_stamp[] = {
    DDC_OID_SIGNATURE_STAMP,  DDC_OID_CERTIFICATE_REFERENCES,
    DDC_OID_REFERENCES_STAMP, DDC_OID_REVOCATION_REFERENCES,
    DDC_OID_ARCHIVE_STAMP,    DDC_OID_SIGNATURE_AND_REFERENCES_STAMP,
    DDC_OID_ARCHIVE_STAMP_V2,
  };
  gboolean was_stamped = has (raising, DDC_OID_SIGNATURE_STAMP);
  gboolean too_old = FALSE;
  g_autoptr (GError) cause = NULL;
  if (try_card (raising, &too_old, &cause))
    return TRUE;

  gboolean is_verdict = g_error_matches (cause, DDC_ERROR, DDC_ERROR_FAILED)
                        || g_error_matches (cause, DDC_ERROR, DDC_ERROR_INDETERMINATE);
  if (was_stamped && too_old && !raising->extension.restamp)
    return ddc_fail (error, DDC_ERROR_INDETERMINATE,
                     _ ("%s The signature's time stamp can no longer get the status proof that a "
                        "card needs. With --restamp the card's copy gets a new stamp, and the "
                        "signing time becomes the present."),
                     cause->message);
  if (!was_stamped || !is_verdict || !raising->extension.restamp)
    {
      g_propagate_error (error, g_steal_pointer (&cause));
      return FALSE;
    }

  for (gsize i = 0; i < G_N_ELEMENTS (built_on_stamp); i++)
    ddc_cades_edit_remove_attributes (raising->edit, built_on_stamp[i]);
  if (!try_card (raising, &too_old, error))
    return FALSE;
  ddc_extension_warn (&raising->extension,
                      _ ("The time stamp was replaced in the card's copy of the signature, so the "
                         "card gives the present as the signing time."));
  return TRUE;
}

/* Validation data are gathered again after a stamp, for the service that issued it. */
static const Step *
steps_to (DdcLevel level)
{
  static const Step steps[][7] = {
    [DDC_LEVEL_B_T] = { stamp_signature },
    [DDC_LEVEL_B_LT] = { require_baseline, stamp_signature, add_validation_data },
    [DDC_LEVEL_B_LTA] = { require_baseline, stamp_signature, add_validation_data, stamp_archive,
                          add_validation_data },
    [DDC_LEVEL_E_T] = { stamp_signature },
    [DDC_LEVEL_E_C] = { stamp_signature, add_references, hand_out_referenced },
    [DDC_LEVEL_E_X1] = { stamp_signature, add_references, stamp_signature_and_references,
                         hand_out_referenced },
    [DDC_LEVEL_E_X2] = { stamp_signature, add_references, stamp_references, hand_out_referenced },
    [DDC_LEVEL_E_X_LONG] = { stamp_signature, add_references, add_referenced_values,
                             add_validation_data },
    [DDC_LEVEL_E_X_L1] = { stamp_signature, add_references, stamp_signature_and_references,
                           add_referenced_values, add_validation_data },
    [DDC_LEVEL_E_X_L2] = { stamp_signature, add_references, stamp_references, add_referenced_values,
                           add_validation_data },
    [DDC_LEVEL_E_A] = { stamp_signature, add_references_for_ukraine, add_referenced_values,
                        add_validation_data, stamp_archive, add_validation_data },
  };
  return steps[level];
}

static gboolean
raise_signer (Raising *raising, GError **error)
{
  if (raising->level == DDC_LEVEL_CARD)
    return raise_to_card (raising, error);
  if (!check_before (raising, error))
    return FALSE;

  /* An archive stamp's hash is listed in SignedData, where Ukraine's item 4.2.2 allows one. */
  if (raising->extension.validation.policy->profile == DDC_PROFILE_UA
      && raising->extension.digest == NULL)
    raising->extension.digest =
      ddc_digest_by_identifier (&ddc_cades_edit_signer (raising->edit)->digest_algorithm);

  /* Only another archive stamp can add to an archived signature. */
  gboolean is_beyond = is_archived (raising) && ddc_level_rank (raising->level) < DDC_RANK_ARCHIVE;
  for (const Step *step = steps_to (raising->level); *step != NULL && !is_beyond; step++)
    if (!(*step) (raising, error))
      return FALSE;
  return check_after (raising, error);
}

GBytes *
ddc_cades_extend (const DdcCms *cms, int index, DdcContent *document, DdcLevel level,
                  const DdcExtension *extension, GError **error)
{
  if (ddc_level_rank (level) <= DDC_RANK_BASIC)
    return g_bytes_ref (cms->bytes);

  g_autoptr (DdcCadesEdit) edit = ddc_cades_edit_new (cms, 0);
  g_autoptr (DdcEvidence) at_hand = ddc_evidence_new ();
  if (extension->validation.evidence != NULL)
    ddc_evidence_merge (at_hand, extension->validation.evidence);
  Raising raising = { edit, document, level, *extension, at_hand };
  raising.extension.validation.evidence = at_hand;

  gboolean raised = TRUE;
  for (guint i = 0; i < cms->signers->len && raised; i++)
    {
      edit->index = i;
      raised = (index != DDC_EVERY_SIGNER && (guint)index != i) || raise_signer (&raising, error);
      if (!raised && cms->signers->len > 1)
        g_prefix_error (error, _ ("Signature %u: "), i + 1);
    }
  g_clear_pointer (&raising.signer, ddc_certificate_unref);
  return raised ? ddc_cades_edit_finish (edit, error) : NULL;
}
