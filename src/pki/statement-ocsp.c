/* Statements from OCSP answers (RFC 6960, 3.2 and 4.2.2.2). */
#include "base/error.h"
#include "base/i18n.h"
#include "pki/inquiry.h"

static void
add_statement (DdcInquiry *inquiry, DdcOcsp *ocsp, const DdcOcspEntry *entry,
               DdcCertificate *signer, DdcSignerRole role)
{
  const DdcProof proof = {
    .kind = DDC_PROOF_OCSP,
    .status = entry->status,
    .this_update = entry->this_update,
    .next_update = entry->next_update,
    .produced_at = ddc_ocsp_produced_at (ocsp),
    .signer = signer,
    .role = role,
    .algorithm = ddc_ocsp_signature_algorithm (ocsp),
    .bytes = ddc_ocsp_basic (ocsp),
    .ocsp = ocsp,
  };
  DdcStatement *statement = ddc_inquiry_add_statement (inquiry);
  ddc_statement_add_proof (statement, &proof);
  statement->status = entry->status;
  statement->revoked_at = entry->revoked_at;
  statement->reason = entry->reason;
  statement->this_update = entry->this_update;
  statement->next_update = entry->next_update;
  statement->archive_cutoff = entry->archive_cutoff;
}

static gboolean
check_delegate (DdcInquiry *inquiry, DdcCertificate *responder, GError **error)
{
  const char *fault = NULL;
  if (!ddc_certificate_check_issuer (responder, inquiry->issuer, NULL))
    fault = _ ("the certificate's own CA did not appoint this responder");
  else if (!ddc_certificate_has_extended_key_usage (responder, DDC_OID_EKU_OCSP_SIGNING)
           || !ddc_certificate_allows (responder, DDC_KEY_USAGE_DIGITAL_SIGNATURE
                                                    | DDC_KEY_USAGE_NON_REPUDIATION))
    fault = _ ("its certificate is not meant for signing OCSP answers");
  else if (ddc_der_equal (ddc_certificate_spki (responder),
                          ddc_certificate_spki (inquiry->certificate)))
    fault = _ ("a key cannot vouch for itself");
  if (fault == NULL)
    return TRUE;

  g_autofree char *label = ddc_certificate_label (responder);
  return ddc_fail (error, DDC_ERROR_INPUT, _ ("It is signed by \"%s\", but %s."), label, fault);
}

static void
add_named (GPtrArray *responders, DdcInquiry *inquiry, const DdcOcsp *ocsp,
           const GPtrArray *certificates)
{
  for (guint i = 0; i < certificates->len && responders->len < DDC_SIGNER_CANDIDATE_LIMIT; i++)
    if (ddc_ocsp_names_responder (ocsp, certificates->pdata[i]))
      {
        g_autoptr (DdcCertificate) shared =
          ddc_trust_intern (inquiry->trust, certificates->pdata[i]);
        ddc_certificate_array_add (responders, shared);
      }
}

/* A renewed responder has several certificates for one key, and each gives a statement. */
static void
examine_signers (DdcInquiry *inquiry, DdcOcsp *ocsp, const DdcOcspEntry *entry)
{
  if (ddc_ocsp_names_responder (ocsp, inquiry->issuer)
      && ddc_ocsp_check_signer (ocsp, inquiry->issuer, NULL))
    {
      add_statement (inquiry, ocsp, entry, inquiry->issuer, DDC_SIGNER_ISSUER);
      return;
    }

  g_autoptr (GPtrArray) responders = ddc_certificate_array_new ();
  g_autoptr (GPtrArray) at_hand = ddc_trust_certificates (inquiry->trust, NULL);
  add_named (responders, inquiry, ocsp, ddc_ocsp_certificates (ocsp));
  add_named (responders, inquiry, ocsp, ddc_evidence_certificates (inquiry->pool));
  add_named (responders, inquiry, ocsp, at_hand);

  guint before = inquiry->statements->len;
  g_autoptr (GError) fault = NULL;
  for (guint i = 0; i < responders->len; i++)
    {
      GError **first_fault = fault == NULL ? &fault : NULL;
      if (ddc_ocsp_check_signer (ocsp, responders->pdata[i], first_fault)
          && check_delegate (inquiry, responders->pdata[i], first_fault))
        add_statement (inquiry, ocsp, entry, responders->pdata[i], DDC_SIGNER_RESPONDER);
    }
  if (inquiry->statements->len == before)
    ddc_inquiry_reject (inquiry, DDC_PROOF_OCSP, entry->this_update,
                        fault != NULL ? fault->message
                                      : _ ("The certificate of its signer was not found."));
}

void
ddc_inquire_ocsp (DdcInquiry *inquiry)
{
  const GPtrArray *answers = ddc_evidence_ocsps (inquiry->pool);
  for (guint i = 0; i < answers->len; i++)
    {
      DdcOcsp *ocsp = answers->pdata[i];
      DdcOcspEntry entry;
      if (!ddc_ocsp_find (ocsp, inquiry->certificate, inquiry->issuer, &entry))
        continue;
      if (ddc_ocsp_unknown_critical (ocsp) != NULL)
        ddc_inquiry_reject_extension (inquiry, DDC_PROOF_OCSP, entry.this_update,
                                      ddc_ocsp_unknown_critical (ocsp));
      else
        examine_signers (inquiry, ocsp, &entry);
    }
}
