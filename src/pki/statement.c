#include "base/error.h"
#include "base/i18n.h"
#include "base/time.h"
#include "pki/inquiry.h"

static void
free_proof (gpointer data)
{
  DdcProof *proof = data;
  ddc_certificate_unref (proof->signer);
  ddc_ocsp_unref (proof->ocsp);
  ddc_crl_unref (proof->crl);
  g_free (proof);
}

DdcStatement *
ddc_inquiry_add_statement (DdcInquiry *inquiry)
{
  DdcStatement *statement = g_atomic_rc_box_new (DdcStatement);
  *statement = (DdcStatement){
    .status = DDC_CERT_GOOD,
    .revoked_at = DDC_TIME_NONE,
    .reason = DDC_REASON_NONE,
    .this_update = DDC_TIME_NONE,
    .next_update = DDC_TIME_NONE,
    .archive_cutoff = DDC_TIME_NONE,
    .proofs = g_ptr_array_new_with_free_func (free_proof),
  };
  g_ptr_array_add (inquiry->statements, statement);
  return statement;
}

const DdcProof *
ddc_statement_add_proof (DdcStatement *statement, const DdcProof *proof)
{
  DdcProof *copy = g_memdup2 (proof, sizeof *proof);
  ddc_certificate_ref (copy->signer);
  if (copy->ocsp != NULL)
    ddc_ocsp_ref (copy->ocsp);
  if (copy->crl != NULL)
    ddc_crl_ref (copy->crl);
  g_ptr_array_add (statement->proofs, copy);
  statement->proof = statement->proofs->pdata[0];
  return copy;
}

DdcStatement *
ddc_statement_ref (DdcStatement *statement)
{
  return g_atomic_rc_box_acquire (statement);
}

static void
clear_statement (gpointer data)
{
  DdcStatement *statement = data;
  g_ptr_array_unref (statement->proofs);
}

void
ddc_statement_unref (DdcStatement *statement)
{
  if (statement != NULL)
    g_atomic_rc_box_release_full (statement, clear_statement);
}

void
ddc_inquiry_reject (DdcInquiry *inquiry, DdcProofKind kind, DdcTime issued, const char *why)
{
  if (inquiry->rejections == NULL)
    return;
  g_autofree char *when = ddc_time_format_local (issued);
  g_autofree char *sentence =
    g_strdup_printf (kind == DDC_PROOF_OCSP  ? _ ("The OCSP answer of %s cannot be used. %s")
                     : kind == DDC_PROOF_CRL ? _ ("The revocation list of %s cannot be used. %s")
                                             : _ ("The delta revocation list of %s cannot be "
                                                  "used. %s"),
                     when, why);
  if (!g_ptr_array_find_with_equal_func (inquiry->rejections, sentence, g_str_equal, NULL))
    g_ptr_array_add (inquiry->rejections, g_steal_pointer (&sentence));
}

void
ddc_inquiry_reject_extension (DdcInquiry *inquiry, DdcProofKind kind, DdcTime issued,
                              const char *oid)
{
  g_autofree char *why = g_strdup_printf (_ ("It has an unknown critical extension (%s)."), oid);
  ddc_inquiry_reject (inquiry, kind, issued, why);
}

static int
compare_statements (gconstpointer a, gconstpointer b)
{
  const DdcStatement *left = *(DdcStatement *const *)a;
  const DdcStatement *right = *(DdcStatement *const *)b;
  if (left->this_update != right->this_update)
    return left->this_update > right->this_update ? -1 : 1;
  if (left->lacks_delta != right->lacks_delta)
    return left->lacks_delta ? 1 : -1;
  return (right->status == DDC_CERT_REVOKED) - (left->status == DDC_CERT_REVOKED);
}

GPtrArray *
ddc_statements_find (DdcTrust *trust, const DdcEvidence *pool, DdcCertificate *certificate,
                     DdcCertificate *issuer, GPtrArray *rejections)
{
  g_autoptr (DdcCertificate) shared = ddc_trust_intern (trust, certificate);
  g_autoptr (DdcCertificate) shared_issuer = ddc_trust_intern (trust, issuer);
  GPtrArray *statements = g_ptr_array_new_with_free_func ((GDestroyNotify)ddc_statement_unref);
  DdcInquiry inquiry = { trust, pool, shared, shared_issuer, statements, rejections };
  ddc_inquire_ocsp (&inquiry);
  ddc_inquire_crls (&inquiry);
  g_ptr_array_sort (statements, compare_statements);
  return statements;
}

gboolean
ddc_statement_fits_card (const DdcStatement *statement, DdcTime moment)
{
  if (statement->proof->kind == DDC_PROOF_OCSP)
    return statement->this_update - DDC_CARD_OCSP_WINDOW <= moment
           && moment <= statement->this_update + DDC_CARD_OCSP_WINDOW;

  for (guint i = 0; i < statement->proofs->len; i++)
    {
      const DdcProof *proof = statement->proofs->pdata[i];
      if (proof->next_update == DDC_TIME_NONE || moment < proof->this_update
          || moment > proof->next_update)
        return FALSE;
    }
  return !statement->lacks_delta;
}

gboolean
ddc_statement_require_good (const DdcStatement *statement, const DdcCertificate *certificate,
                            GError **error)
{
  if (statement->status == DDC_CERT_GOOD)
    return TRUE;
  g_autofree char *label = ddc_certificate_label (certificate);
  if (statement->status != DDC_CERT_REVOKED)
    return ddc_fail (error, DDC_ERROR_INDETERMINATE,
                     _ ("The certification authority does not know the certificate \"%s\". If it "
                        "was issued just now, try again later."),
                     label);

  /* RFC 6960, 2.2. */
  if (statement->revoked_at == 0 && statement->reason == DDC_REASON_CERTIFICATE_HOLD)
    return ddc_fail (error, DDC_ERROR_FAILED,
                     _ ("The certification authority says that it never issued the certificate "
                        "\"%s\"."),
                     label);
  g_autofree char *when = ddc_time_format_local (statement->revoked_at);
  return ddc_fail (error, DDC_ERROR_FAILED, _ ("The certificate \"%s\" was revoked on %s (%s)."),
                   label, when, ddc_reason_describe (statement->reason));
}

void
ddc_evidence_add_statement (DdcEvidence *evidence, const DdcStatement *statement)
{
  for (guint i = 0; i < statement->proofs->len; i++)
    {
      const DdcProof *proof = statement->proofs->pdata[i];
      ddc_evidence_add_certificate (evidence, proof->signer);
      if (proof->ocsp != NULL)
        ddc_evidence_add_ocsp (evidence, proof->ocsp);
      else
        ddc_evidence_add_crl (evidence, proof->crl);
    }
}
