/* What authorities send: certificates, CRLs, OCSP answers and time stamps. */
#include "tests/fuzz/target.h"

#include "base/time.h"
#include "pki/tsp-response.h"

static void
inspect_certificate (DdcTrust *trust, const DdcEvidence *pool, DdcCertificate *certificate)
{
  g_autoptr (DdcCertificateInfo) info = ddc_certificate_info_new (certificate);
  g_autofree char *label = ddc_certificate_label (certificate);
  g_assert_true (g_utf8_validate (label, -1, NULL));
  for (DdcAddressKind kind = DDC_ADDRESS_OCSP; kind <= DDC_ADDRESS_DELTA_CRL; kind++)
    g_strfreev (ddc_certificate_addresses (certificate, kind));

  ddc_certificate_is_root (certificate);
  g_autoptr (GPtrArray) paths = ddc_paths_build (trust, pool, certificate);
  const GPtrArray *chain = ((const DdcPath *)paths->pdata[0])->certificates;
  if (chain->len > 1)
    g_ptr_array_unref (ddc_statements_find (trust, pool, certificate, chain->pdata[1], NULL));
}

static gboolean
run_evidence (GBytes *input)
{
  g_autoptr (DdcEvidence) pool = ddc_evidence_new ();
  if (!ddc_evidence_add_bytes (pool, input, NULL))
    return FALSE;

  g_autoptr (DdcTrust) trust = ddc_trust_new ();
  const GPtrArray *certificates = ddc_evidence_certificates (pool);
  for (guint i = 0; i < certificates->len; i++)
    inspect_certificate (trust, pool, certificates->pdata[i]);
  const GPtrArray *crls = ddc_evidence_crls (pool);
  for (guint i = 0; i < crls->len; i++)
    g_strfreev (ddc_crl_delta_addresses (crls->pdata[i]));
  return TRUE;
}

static void
sample_evidence (GPtrArray *samples)
{
  static const char *const families[] = { "gost512", "ecdsa" };
  DdcTime now = ddc_time_now ();
  for (gsize i = 0; i < G_N_ELEMENTS (families); i++)
    {
      g_autoptr (DdcTestCa) ca = ddc_test_ca_new (families[i]);
      ddc_test_revoke (ca->user, now, CRL_REASON_KEY_COMPROMISE);
      GBytes *proof = DDC_TEST_OCSP (ca->responder, ca->user, .this_update = now);
      g_ptr_array_add (samples, ddc_test_ocsp_response (0, proof));
      g_ptr_array_add (samples, proof);
      g_ptr_array_add (samples, DDC_TEST_CRL (ca->issuing, .this_update = now, .filler = 2));
      g_ptr_array_add (samples, DDC_TEST_CRL (ca->issuing, .this_update = now, .delta_of = 1));
      g_ptr_array_add (samples, g_bytes_ref (ca->root->der));
      g_ptr_array_add (samples, g_bytes_ref (ca->user->der));
      g_ptr_array_add (samples, ddc_test_party_pem (ca->issuing));
    }
}

const FuzzTarget fuzz_evidence = { "evidence", run_evidence, sample_evidence };

static gboolean
run_stamp (GBytes *input)
{
  g_autoptr (GBytes) granted = ddc_tsp_response_token (input, &(DdcTspRefusal){ 0 }, NULL);
  g_autoptr (DdcStamp) stamp = ddc_stamp_new (DDC_STAMP_DOCUMENT, granted ? granted : input);
  g_autoptr (DdcContent) document = fuzz_text_content (FUZZ_DOCUMENT);
  ddc_stamp_add_message (stamp, document);
  return fuzz_judge_stamp (stamp);
}

static void
sample_stamp (GPtrArray *samples)
{
  g_autoptr (DdcTestCa) ca = ddc_test_ca_new ("gost512");
  g_autoptr (GBytes) data = test_bytes (FUZZ_DOCUMENT);
  g_autoptr (GBytes) nonce = test_bytes ("nonce");
  DdcTime now = ddc_time_now ();
  g_autoptr (GBytes) plain =
    DDC_TEST_STAMP (ca->tsa, .data = data, .time = now, .ess = DDC_TEST_ESS_V1);
  g_ptr_array_add (samples, ddc_test_stamp_response (1, -1, "Granted with changes", plain));
  g_ptr_array_add (samples, DDC_TEST_STAMP (ca->tsa, .data = data, .time = now, .nonce = nonce,
                                            .accuracy = 1001001, .ordering = TRUE,
                                            .tsa_name = ca->tsa, .with_chain = TRUE));
}

const FuzzTarget fuzz_stamp = { "stamp", run_stamp, sample_stamp };
