/* The profiles of STB 34.101.80, section 7 and annex A: made, detected, and judged by others. */
#include "tests/xades/rig.h"

#include "base/time.h"

#include <string.h>

static void
check_with_others (const Rig *rig, const char *family, GBytes *file)
{
  if (!g_str_has_prefix (family, "gost"))
    {
      g_assert_true (!test_need_program ("xmlsec1") || rig_xmlsec_accepts (rig, file, 0));
      return;
    }
  g_autofree char *checker = test_shared_path ("tools/check-kz");
  g_autofree char *output = NULL;
  test_write ("checked.xml", file);
  if (checker != NULL && test_run (&output, checker, "xml", "checked.xml", NULL) != 0)
    g_error ("check-kz: %s", output);
}

static void
check_level (const char *family, DdcLevel level, DdcXadesPackaging packaging)
{
  const Rig *rig = rig_get (family);
  g_autoptr (DdcEvidence) referenced = ddc_evidence_new ();
  g_autoptr (GBytes) policy = test_bytes ("A test policy");
  DdcExtension extension = rig->extension;
  extension.referenced = referenced;
  DdcXadesRequest request = rig_request (rig, level, packaging);
  request.extension = &extension;
  if (level == DDC_LEVEL_E_EPES)
    request.claims = (DdcClaims){ .policy_oid = "2.999.1", .policy_document = policy };
  g_autoptr (GBytes) file = rig_sign (&request, RIG_ORDER);

  gboolean refers = level == DDC_LEVEL_E_C || level == DDC_LEVEL_E_X1 || level == DDC_LEVEL_E_X2;
  gboolean carries = !refers && ddc_level_rank (level) >= DDC_RANK_LONG_TERM;
  g_autoptr (DdcSignatureReport) report = rig_judge_alone (rig, file,
                                                           carries  ? NULL
                                                           : refers ? referenced
                                                                    : rig->crls);
  g_test_message ("%s %s", family, ddc_level_name (level));
  rig_assert_status (report, DDC_STATUS_OK);
  g_assert_cmpstr (ddc_level_name (report->level), ==, ddc_level_name (level));
  g_assert_cmpuint (rig->extension.warnings->len, ==, 0);
  for (guint i = 0; i < report->timestamps->len; i++)
    g_assert_cmpint (((const DdcStampReport *)report->timestamps->pdata[i])->status, ==,
                     DDC_STATUS_OK);
  check_with_others (rig, family, file);
}

static void
makes_every_level (gconstpointer family)
{
  for (DdcLevel level = DDC_LEVEL_B_B; level <= DDC_LEVEL_E_A; level++)
    check_level (family, level, DDC_XADES_ENVELOPED);
  check_level (family, DDC_LEVEL_B_LTA, DDC_XADES_ENVELOPING);
}

static void
signs_with_the_older_gost (void)
{
  check_level ("gost2004", DDC_LEVEL_B_LTA, DDC_XADES_ENVELOPED);
}

static void
signs_with_belarusian_keys (void)
{
  const Rig *rig = rig_get ("bign");
  g_autoptr (GBytes) file = rig_sign_order (rig, DDC_LEVEL_B_LTA);
  g_autoptr (DdcSignatureReport) report = rig_judge_alone (rig, file, NULL);
  rig_assert_status (report, DDC_STATUS_OK);
}

static void
climbs_and_renews_without_touching_what_is_there (void)
{
  static const DdcLevel steps[] = { DDC_LEVEL_B_T, DDC_LEVEL_B_T, DDC_LEVEL_B_LT, DDC_LEVEL_B_LTA,
                                    DDC_LEVEL_B_LTA };
  static const guint stamps[] = { 1, 1, 1, 2, 3 };
  const Rig *rig = rig_get ("ecdsa");
  g_autoptr (GBytes) file = rig_sign_order (rig, DDC_LEVEL_B_B);
  g_autofree char *start = rig_excerpt (file, "<?xml", "</xades:SignedProperties>");
  for (gsize i = 0; i < G_N_ELEMENTS (steps); i++)
    {
      g_autoptr (GBytes) last = file;
      file = rig_extend (rig, last, NULL, steps[i]);
      g_autoptr (DdcSignatureReport) report = rig_judge (rig, file, 0, NULL);
      rig_assert_status (report, DDC_STATUS_OK);
      g_assert_cmpint (report->level, ==, steps[i]);
      g_assert_cmpuint (report->timestamps->len, ==, stamps[i]);
      g_assert_true (rig_contains (file, start));
    }
}

static void
says_when_the_signed_properties_decide_the_level (void)
{
  const Rig *rig = rig_get ("ecdsa");
  g_autoptr (GBytes) bare = rig_sign_order (rig, DDC_LEVEL_E_BES);
  g_autoptr (GBytes) file = rig_extend (rig, bare, NULL, DDC_LEVEL_B_T);
  g_assert_true (rig_warns (rig->extension.warnings, "level e-t, not b-t"));
}

static const DdcStampReport *
stamp_of (const DdcSignatureReport *report, DdcStampKind kind)
{
  for (guint i = 0; i < report->timestamps->len; i++)
    if (((const DdcStampReport *)report->timestamps->pdata[i])->kind == kind)
      return report->timestamps->pdata[i];
  g_error ("there is no %s stamp", ddc_stamp_kind_name (kind));
}

/* A blank inside a tag's content changes its canonical form and nothing that it means. */
static void
each_stamp_covers_what_the_standard_says (void)
{
  static const struct
  {
    DdcLevel level;
    DdcStampKind kind;
    const char *edited;
    gboolean covered;
  } cases[] = {
    { DDC_LEVEL_B_T, DDC_STAMP_SIGNATURE, "</ds:SignatureValue>", TRUE },
    { DDC_LEVEL_B_T, DDC_STAMP_SIGNATURE, "</ds:KeyInfo>", FALSE },
    { DDC_LEVEL_E_X1, DDC_STAMP_SIGNATURE_AND_REFERENCES, "</ds:SignatureValue>", TRUE },
    { DDC_LEVEL_E_X1, DDC_STAMP_SIGNATURE_AND_REFERENCES, "</xades:SignatureTimeStamp>", TRUE },
    { DDC_LEVEL_E_X1, DDC_STAMP_SIGNATURE_AND_REFERENCES, "</xades141:CertRefs>", TRUE },
    { DDC_LEVEL_E_X2, DDC_STAMP_REFERENCES, "</xades:CompleteRevocationRefs>", TRUE },
    { DDC_LEVEL_E_X2, DDC_STAMP_REFERENCES, "</xades:SignatureTimeStamp>", FALSE },
    { DDC_LEVEL_B_LTA, DDC_STAMP_ARCHIVE, "</order>", TRUE },
    { DDC_LEVEL_B_LTA, DDC_STAMP_ARCHIVE, "</ds:SignedInfo>", TRUE },
    { DDC_LEVEL_B_LTA, DDC_STAMP_ARCHIVE, "</ds:KeyInfo>", TRUE },
    { DDC_LEVEL_B_LTA, DDC_STAMP_ARCHIVE, "</xades:SignedProperties>", TRUE },
    { DDC_LEVEL_B_LTA, DDC_STAMP_ARCHIVE, "</xades:RevocationValues>", TRUE },
    { DDC_LEVEL_B_LTA, DDC_STAMP_ARCHIVE, "</xades:UnsignedProperties>", FALSE },
  };
  const Rig *rig = rig_get ("ecdsa");
  g_autoptr (GBytes) file = NULL;
  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      if (i == 0 || cases[i].level != cases[i - 1].level)
        {
          g_bytes_unref (file);
          file = rig_sign_order (rig, cases[i].level);
        }
      g_autofree char *padded = g_strconcat (" ", cases[i].edited, NULL);
      g_autoptr (GBytes) edited = rig_replace (file, cases[i].edited, padded);
      g_autoptr (DdcSignatureReport) report = rig_judge (rig, edited, 0, NULL);
      g_test_message ("%s", cases[i].edited);
      g_assert_cmpint (stamp_of (report, cases[i].kind)->intact, ==, !cases[i].covered);
    }
}

static DdcStatus
status_at (const Rig *rig, GBytes *file, DdcTime time)
{
  g_autoptr (GPtrArray) signatures = ddc_xades_read (file, NULL, NULL);
  const DdcValidation validation = { rig->extension.validation.trust, rig->stb, time };
  g_autoptr (DdcSignatureReport) report =
    ddc_validate_signature (&validation, signatures->pdata[0]);
  return report->status;
}

static void
a_long_term_signature_outlives_its_certificate (void)
{
  Rig *rig = rig_get ("ecdsa");
  DdcTime now = ddc_time_now ();
  g_autoptr (DdcTestParty) user =
    test_fixture_issue (rig->fixture, &(DdcTestCertificate){ .not_after = now + 600 * DDC_SECOND });
  g_autoptr (DdcSigner) signer = ddc_test_party_signer (user);
  DdcXadesRequest request = rig_request (rig, DDC_LEVEL_B_B, DDC_XADES_ENVELOPED);
  request.signer = signer;
  g_autoptr (GBytes) bare = rig_sign (&request, RIG_ORDER);
  g_autoptr (GBytes) archived = rig_extend (rig, bare, NULL, DDC_LEVEL_B_LTA);

  g_assert_cmpint (status_at (rig, bare, now + 1200 * DDC_SECOND), !=, DDC_STATUS_OK);
  g_assert_cmpint (status_at (rig, archived, now + 1200 * DDC_SECOND), ==, DDC_STATUS_OK);
}

static void
refuses_to_extend (const Rig *rig, GBytes *file, DdcErrorCode code, const char *part)
{
  g_autoptr (GError) error = NULL;
  g_assert_null (ddc_xades_extend (file, -1, NULL, DDC_LEVEL_B_LT, &rig->extension, &error));
  g_assert_error (error, DDC_ERROR, (int)code);
  test_assert_contains (error->message, part);
}

static void
does_not_extend_a_broken_signature (void)
{
  const Rig *rig = rig_get ("ecdsa");
  g_autoptr (GBytes) file = rig_sign_order (rig, DDC_LEVEL_B_B);
  g_autoptr (GBytes) edited = rig_replace (file, ">100<", ">900<");
  guint requests = test_fixture_requests (rig->fixture, TEST_SERVICE_TSA);
  refuses_to_extend (rig, edited, DDC_ERROR_FAILED, "changed");
  g_assert_cmpuint (test_fixture_requests (rig->fixture, TEST_SERVICE_TSA), ==, requests);
}

static void
passes_over_a_plain_signature_only_beside_another (void)
{
  if (!test_need_program ("xmlsec1"))
    return;
  const Rig *rig = rig_get ("ecdsa");
  g_autoptr (GBytes) plain = rig_xmlsec_sign (rig, "<a>1@</a>", NULL, RIG_WHOLE, "");
  refuses_to_extend (rig, plain, DDC_ERROR_UNSUPPORTED, "plain XML signature");

  const DdcXadesRequest request = rig_request (rig, DDC_LEVEL_B_B, DDC_XADES_ENVELOPED);
  g_autoptr (GBytes) both = ddc_xades_cosign (&request, plain, NULL, NULL, NULL);
  g_autoptr (GBytes) raised = rig_extend (rig, both, NULL, DDC_LEVEL_B_LTA);
  g_autoptr (DdcSignatureReport) second = rig_judge (rig, raised, 1, NULL);
  g_assert_cmpint (second->level, ==, DDC_LEVEL_B_LTA);
  g_assert_true (rig_warns (rig->extension.warnings, "Signature 1 was left as it is"));
  g_assert_true (rig_xmlsec_accepts (rig, raised, 0));
}

void
add_level_tests (void)
{
  g_test_add_data_func ("/levels/makes-every-level-with-rsa", "rsa", makes_every_level);
  g_test_add_data_func ("/levels/makes-every-level-with-ecdsa", "ecdsa", makes_every_level);
  g_test_add_data_func ("/levels/makes-every-level-with-gost", "gost512", makes_every_level);
  g_test_add_func ("/levels/signs-with-the-older-gost", signs_with_the_older_gost);
  g_test_add_func ("/levels/signs-with-belarusian-keys", signs_with_belarusian_keys);
  g_test_add_func ("/levels/climbs-and-renews-without-touching-what-is-there",
                   climbs_and_renews_without_touching_what_is_there);
  g_test_add_func ("/levels/says-when-the-signed-properties-decide-the-level",
                   says_when_the_signed_properties_decide_the_level);
  g_test_add_func ("/levels/each-stamp-covers-what-the-standard-says",
                   each_stamp_covers_what_the_standard_says);
  g_test_add_func ("/levels/a-long-term-signature-outlives-its-certificate",
                   a_long_term_signature_outlives_its_certificate);
  g_test_add_func ("/levels/does-not-extend-a-broken-signature",
                   does_not_extend_a_broken_signature);
  g_test_add_func ("/levels/passes-over-a-plain-signature-only-beside-another",
                   passes_over_a_plain_signature_only_beside_another);
}
