/* Packagings, several objects, further signers and countersignatures. */
#include "tests/xades/rig.h"

#include "base/time.h"

#include <string.h>

static const char *files[] = { "a.xml", (RIG_ORDER), "қосымша 1#.txt", "Annex", "empty", "", NULL };

static GBytes *
sign_files (const DdcXadesRequest *request, gboolean stamp_second)
{
  g_autoptr (GError) error = NULL;
  DdcXadesObject objects[3];
  for (gsize i = 0; i < G_N_ELEMENTS (objects); i++)
    {
      g_autoptr (GBytes) bytes = test_bytes (files[2 * i + 1]);
      objects[i] = (DdcXadesObject){ g_strdup (files[2 * i]), ddc_content_new (bytes),
                                     .stamped = stamp_second && i == 1 };
    }
  GBytes *file = ddc_xades_sign (request, objects, G_N_ELEMENTS (objects), &error);
  g_assert_no_error (error);
  for (gsize i = 0; i < G_N_ELEMENTS (objects); i++)
    {
      g_free (objects[i].name);
      ddc_content_unref (objects[i].content);
    }
  return file;
}

static void
write_files (void)
{
  for (const char **file = files; *file != NULL; file += 2)
    g_assert_true (g_file_set_contents (file[0], file[1], -1, NULL));
}

static void
covers_several_objects_in_each_packaging (void)
{
  static const char *const covers[] = {
    [DDC_XADES_ENVELOPED] = "the whole document; the file \"қосымша 1#.txt\"; the file \"empty\"",
    [DDC_XADES_ENVELOPING] = "the object \"a.xml\" inside the signature; the object \"қосымша "
                             "1#.txt\" inside the signature; the object \"empty\" inside the "
                             "signature",
    [DDC_XADES_DETACHED] = "the file \"a.xml\"; the file \"қосымша 1#.txt\"; the file \"empty\"",
  };
  const Rig *rig = rig_get ("ecdsa");
  const DdcXadesSources sources = rig_sources (files);
  write_files ();
  for (guint i = 0; i < 2 * G_N_ELEMENTS (covers); i++)
    {
      DdcXadesRequest request = rig_request (rig, DDC_LEVEL_B_LTA, (DdcXadesPackaging)(i / 2));
      request.manifest = i % 2 == 1;
      g_autoptr (GBytes) bare = sign_files (&request, FALSE);
      g_autoptr (GBytes) file = rig_extend (rig, bare, &sources, request.level);
      g_autoptr (DdcSignatureReport) report = rig_judge (rig, file, 0, &sources);
      rig_assert_status (report, DDC_STATUS_OK);
      g_assert_cmpint (report->level, ==, DDC_LEVEL_B_LTA);
      g_assert_cmpstr (report->covers, ==, covers[i / 2]);
      g_assert_cmpint (rig_attribute (report, "renewed-digests") != NULL, ==, request.manifest);
      g_assert_true (!test_need_program ("xmlsec1") || rig_xmlsec_accepts (rig, file, 0));

      DdcXadesPackaging packaging;
      g_autoptr (GPtrArray) objects = ddc_xades_objects (file, &sources, &packaging, NULL);
      const DdcXadesObject *annex = objects->pdata[1];
      g_autoptr (GBytes) content = ddc_content_bytes (annex->content, NULL);
      g_assert_cmpint (packaging, ==, request.packaging);
      g_assert_cmpstr (annex->name, ==, files[2]);
      g_autoptr (GBytes) expected = test_bytes (files[3]);
      g_assert_true (g_bytes_equal (content, expected));
    }
}

static void
every_detached_file_counts_also_in_a_manifest (void)
{
  const Rig *rig = rig_get ("ecdsa");
  const char *changed[] = { files[0], files[1], files[2], "Another", files[4], files[5], NULL };
  const char *lacking[] = { files[0], files[1], files[4], files[5], NULL };
  const DdcXadesSources sources[] = { rig_sources (changed), rig_sources (lacking) };
  const DdcStatus statuses[] = { DDC_STATUS_HASH_FAILURE, DDC_STATUS_SIGNED_DATA_NOT_FOUND };
  for (guint i = 0; i < 4; i++)
    {
      DdcXadesRequest request = rig_request (rig, DDC_LEVEL_B_B, DDC_XADES_DETACHED);
      request.manifest = i >= 2;
      g_autoptr (GBytes) file = sign_files (&request, FALSE);
      g_autoptr (DdcSignatureReport) report = rig_judge (rig, file, 0, &sources[i % 2]);
      rig_assert_status (report, statuses[i % 2]);
      test_assert_contains (report->reason, files[2]);
    }
}

static void
the_named_document_must_be_one_that_is_signed (void)
{
  const Rig *rig = rig_get ("ecdsa");
  const char *const texts[] = { RIG_ORDER, "Annex", "<order>900</order>" };
  for (guint i = 0; i < 3 * G_N_ELEMENTS (texts); i++)
    {
      const DdcXadesRequest request = rig_request (rig, DDC_LEVEL_B_B, (DdcXadesPackaging)(i / 3));
      g_autoptr (GBytes) file = sign_files (&request, FALSE);
      g_autoptr (GBytes) bytes = test_bytes (texts[i % 3]);
      g_autoptr (DdcContent) named = ddc_content_new (bytes);
      DdcXadesSources sources = rig_sources (files);
      sources.document = named;
      g_autoptr (DdcSignatureReport) report = rig_judge (rig, file, 0, &sources);
      rig_assert_status (report, i % 3 < 2 ? DDC_STATUS_OK : DDC_STATUS_HASH_FAILURE);
    }
}

static void
renewed_digests_must_match (void)
{
  const Rig *rig = rig_get ("ecdsa");
  const DdcXadesSources sources = rig_sources (files);
  DdcXadesRequest request = rig_request (rig, DDC_LEVEL_E_A, DDC_XADES_DETACHED);
  request.manifest = TRUE;
  g_autoptr (GBytes) bare = sign_files (&request, FALSE);
  g_autoptr (GBytes) file = rig_extend (rig, bare, &sources, DDC_LEVEL_E_A);
  g_autoptr (GBytes) edited = rig_replace (file, "Order=\"1\"", "Order=\"3\"");
  g_autoptr (DdcSignatureReport) report = rig_judge (rig, edited, 0, &sources);
  g_assert_cmpint (report->status, !=, DDC_STATUS_OK);
  g_autoptr (GPtrArray) signatures = ddc_xades_read (edited, &sources, NULL);
  test_assert_contains (((DdcSignature *)signatures->pdata[0])->fault_reason, "for the archive");
}

/* The signer alone uses SHA-256, and the policy retires it after the archive stamp. */
static void
retired_manifest_needs_renewed_digests (void)
{
  Rig rig = *rig_get ("gost512");
  rig.extension.digest = ddc_digest_by_name ("sha512");
  const DdcXadesSources sources = rig_sources (files);
  DdcXadesRequest request = rig_request (&rig, DDC_LEVEL_B_LT, DDC_XADES_DETACHED);
  request.signer = rig.second;
  request.manifest = TRUE;
  g_autoptr (GBytes) bare = sign_files (&request, FALSE);
  g_autoptr (GBytes) whole = rig_extend (&rig, bare, &sources, DDC_LEVEL_B_LTA);

  /* With the first file left out of RenewedDigests before the stamp is made. */
  g_autofree char *renewed =
    rig_excerpt (whole, "<xades141:RenewedDigests", "</xades141:RenewedDigests>");
  g_autofree char *first =
    rig_excerpt (whole, "<xades141:RecomputedDigestValue", "</xades141:RecomputedDigestValue>");
  g_autofree char *last = g_strconcat (renewed, "</xades:UnsignedSignatureProperties>", NULL);
  g_autoptr (GBytes) lasting = rig_extend (&rig, bare, &sources, DDC_LEVEL_B_LT);
  g_autoptr (GBytes) listed = rig_replace (lasting, "</xades:UnsignedSignatureProperties>", last);
  g_autoptr (GBytes) cut = rig_replace (listed, first, "");
  g_autoptr (GBytes) partial = rig_extend (&rig, cut, &sources, DDC_LEVEL_B_LTA);

  DdcTime end = ddc_time_now () + DDC_HOUR;
  g_autofree char *date = ddc_time_to_rfc3339 (end);
  g_autofree char *text =
    g_strconcat ("[revocation]\nfallback-freshness = 1 d\n[trusted-until]\nsha256 = ", date, NULL);
  g_autoptr (GBytes) rules = test_bytes (text);
  g_autoptr (DdcPolicy) policy = ddc_policy_parse (rules, "own.policy", NULL);
  const DdcValidation later = { rig.extension.validation.trust, policy, end + DDC_HOUR };
  for (int i = 0; i < 2; i++)
    {
      g_autoptr (GPtrArray) signatures = ddc_xades_read (i == 0 ? whole : partial, &sources, NULL);
      g_autoptr (DdcSignatureReport) report = ddc_validate_signature (&later, signatures->pdata[0]);
      rig_assert_status (report,
                         i == 0 ? DDC_STATUS_OK : DDC_STATUS_CRYPTO_CONSTRAINTS_FAILURE_NO_POE);
    }
}

static void
stamps_all_objects_and_single_ones (void)
{
  const Rig *rig = rig_get ("ecdsa");
  DdcXadesRequest request = rig_request (rig, DDC_LEVEL_B_B, DDC_XADES_DETACHED);
  request.claims.content_stamp = TRUE;
  g_autoptr (GBytes) file = sign_files (&request, TRUE);
  const char *messages[] = { RIG_ORDER "Annex", "Annex" };

  const DdcXadesSources sources = rig_sources (files);
  g_autoptr (GPtrArray) signatures = ddc_xades_read (file, &sources, NULL);
  const GPtrArray *stamps = ((const DdcSignature *)signatures->pdata[0])->stamps;
  g_autoptr (DdcSignatureReport) report = rig_judge (rig, file, 0, &sources);
  rig_assert_status (report, DDC_STATUS_OK);
  g_assert_cmpuint (stamps->len, ==, G_N_ELEMENTS (messages));
  for (gsize i = 0; i < G_N_ELEMENTS (messages); i++)
    {
      const DdcStamp *stamp = stamps->pdata[i];
      g_autoptr (GBytes) message = test_bytes (messages[i]);
      g_assert_true (ddc_reference_matches (stamp->token->imprint, message));
      g_assert_true (((const DdcStampReport *)report->timestamps->pdata[i])->intact);
    }
}

static GBytes *
cosign (const Rig *rig, DdcSigner *signer, GBytes *file, const DdcXadesSources *sources)
{
  g_autoptr (GError) error = NULL;
  DdcXadesRequest request = rig_request (rig, DDC_LEVEL_B_B, DDC_XADES_ENVELOPED);
  request.signer = signer;
  guint index = 0;
  GBytes *more = ddc_xades_cosign (&request, file, sources, &index, &error);
  g_assert_no_error (error);
  GBytes *certificate = ddc_signer_certificate (signer);
  g_assert_cmpint (ddc_xades_find_cosigner (more, file, sources, certificate), ==, (int)index);
  g_assert_cmpint (ddc_xades_find_cosigner (file, file, sources, certificate), ==, -1);
  return more;
}

static void
further_signers_break_nothing_and_each_can_be_archived (void)
{
  const Rig *rig = rig_get ("ecdsa");
  const DdcXadesSources sources = rig_sources (files);
  write_files ();
  for (DdcXadesPackaging packaging = 0; packaging <= DDC_XADES_DETACHED; packaging++)
    {
      const DdcXadesRequest request = rig_request (rig, DDC_LEVEL_B_LTA, packaging);
      g_autoptr (GBytes) one = rig_sign (&request, RIG_ORDER);
      g_autoptr (GBytes) two = cosign (rig, rig->second, one, &sources);
      g_autoptr (GBytes) three = cosign (rig, rig->signer, two, &sources);
      g_autoptr (GBytes) file = rig_extend (rig, three, &sources, DDC_LEVEL_B_LTA);
      g_autoptr (DdcSignatureReport) first = rig_judge (rig, one, 0, &sources);
      for (guint i = 0; i < 3; i++)
        {
          g_autoptr (DdcSignatureReport) report = rig_judge (rig, file, i, &sources);
          rig_assert_status (report, DDC_STATUS_OK);
          g_assert_cmpint (report->level, ==, DDC_LEVEL_B_LTA);
          g_assert_cmpstr (report->covers, ==, first->covers);
          g_assert_cmpuint (report->warnings->len, ==, first->warnings->len);
          g_assert_true (!test_need_program ("xmlsec1") || rig_xmlsec_accepts (rig, file, i));
        }
    }
}

static void
an_edit_breaks_the_further_signature_too (void)
{
  const Rig *rig = rig_get ("ecdsa");
  g_autoptr (GBytes) one = rig_sign_order (rig, DDC_LEVEL_B_B);
  g_autoptr (GBytes) two = cosign (rig, rig->second, one, NULL);
  g_autoptr (GBytes) edited = rig_replace (two, ">100<", ">900<");
  g_autoptr (DdcSignatureReport) report = rig_judge (rig, edited, 1, NULL);
  rig_assert_status (report, DDC_STATUS_HASH_FAILURE);
  g_assert_false (test_need_program ("xmlsec1") && rig_xmlsec_accepts (rig, edited, 1));
}

static GBytes *
countersign (const Rig *rig, GBytes *file)
{
  g_autoptr (GError) error = NULL;
  DdcXadesRequest request = rig_request (rig, DDC_LEVEL_B_T, DDC_XADES_ENVELOPED);
  request.signer = rig->second;
  GBytes *more = ddc_xades_countersign (&request, file, 0, NULL, &error);
  g_assert_no_error (error);
  return more;
}

static void
countersigns_a_value_with_or_without_an_id (void)
{
  const Rig *rig = rig_get ("ecdsa");
  g_autoptr (GBytes) with = rig_sign_order (rig, DDC_LEVEL_B_B);
  g_autofree char *tag = rig_excerpt (with, "<ds:SignatureValue", ">");
  g_autoptr (GBytes) without = rig_replace (with, tag, "<ds:SignatureValue>");
  GBytes *const both[] = { with, without };
  for (gsize i = 0; i < G_N_ELEMENTS (both); i++)
    {
      g_autoptr (GBytes) countersigned = countersign (rig, both[i]);
      g_autoptr (GBytes) file = rig_extend (rig, countersigned, NULL, DDC_LEVEL_B_LTA);
      g_autoptr (DdcSignatureReport) report = rig_judge_alone (rig, file, NULL);
      const DdcSignatureReport *counter = report->countersignatures->pdata[0];
      rig_assert_status (report, DDC_STATUS_OK);
      rig_assert_status (counter, DDC_STATUS_OK);
      g_assert_cmpuint (counter->timestamps->len, ==, 1);
      g_assert_cmpstr (counter->covers, ==, "the signature /order/ds:Signature");
      g_assert_true (!test_need_program ("xmlsec1") || rig_xmlsec_accepts (rig, file, 1));
    }
}

/* 10.5.7.1 */
static void
a_countersignature_may_stand_beside_the_signature (void)
{
  const Rig *rig = rig_get ("ecdsa");
  const DdcXadesRequest request = rig_request (rig, DDC_LEVEL_B_B, DDC_XADES_ENVELOPING);
  g_autoptr (GBytes) one = rig_sign (&request, RIG_ORDER);
  g_autoptr (GBytes) nested = countersign (rig, one);
  g_autofree char *first = rig_excerpt (one, "<ds:Signature ", "</ds:Signature>");
  g_autofree char *held = rig_excerpt (nested, "<xades:CounterSignature", "</ds:Signature>");
  g_autofree char *text =
    g_strconcat ("<Signatures>", first, strchr (held, '>') + 1, "</Signatures>", NULL);
  g_autoptr (GBytes) file = test_bytes (text);
  g_autoptr (DdcSignatureReport) report = rig_judge (rig, file, 1, NULL);
  rig_assert_status (report, DDC_STATUS_OK);
  g_assert_cmpstr (report->covers, ==, "the signature /Signatures/ds:Signature[1]");
}

static void
a_countersignature_must_sign_its_holder (void)
{
  const Rig *rig = rig_get ("ecdsa");
  const DdcXadesRequest request = rig_request (rig, DDC_LEVEL_B_B, DDC_XADES_DETACHED);
  const DdcXadesSources sources = rig_sources (files);
  g_autoptr (GBytes) file = rig_sign (&request, RIG_ORDER);
  g_autoptr (GBytes) other = rig_sign (&request, RIG_ORDER);
  g_autofree char *signature = rig_excerpt (other, "<ds:Signature ", "</ds:Signature>");
  g_autofree char *property = g_strconcat (
    "<xades:UnsignedProperties><xades:UnsignedSignatureProperties><xades:CounterSignature>",
    signature,
    "</xades:CounterSignature></xades:UnsignedSignatureProperties></xades:UnsignedProperties>"
    "</xades:QualifyingProperties>",
    NULL);
  g_autoptr (GBytes) edited = rig_replace (file, "</xades:QualifyingProperties>", property);
  g_autoptr (DdcSignatureReport) report = rig_judge (rig, edited, 0, &sources);
  const DdcSignatureReport *counter = report->countersignatures->pdata[0];
  rig_assert_status (counter, DDC_STATUS_FORMAT_FAILURE);
  test_assert_contains (counter->reason, "does not sign the signature that holds it");
}

static void
a_countersignature_outlasts_a_failing_service (void)
{
  Rig *rig = rig_get ("ecdsa");
  g_autoptr (GBytes) file = rig_sign_order (rig, DDC_LEVEL_B_B);
  test_fixture_set_faults (rig->fixture, "tsa-wrong-imprint");
  g_autoptr (GBytes) countersigned = countersign (rig, file);
  g_autoptr (DdcSignatureReport) report = rig_judge (rig, countersigned, 0, NULL);
  rig_assert_status (report->countersignatures->pdata[0], DDC_STATUS_OK);
  g_assert_true (rig_warns (rig->extension.warnings, "no time stamp"));
}

static void
refuses_what_it_cannot_envelop (void)
{
  static const char *const cases[][2] = {
    { "Plain text", "not XML" },
    { "<a><b Id='x'/><c Id='x'/></a>", "Several elements" },
    { "<a xmlns='relative'>1</a>", "no canonical form" },
    { "<!DOCTYPE a [<!ENTITY b 'c'>]><a>&b;</a>", "DOCTYPE" },
  };
  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_autoptr (GError) error = NULL;
      g_autoptr (GBytes) bytes = test_bytes (cases[i][0]);
      g_autoptr (DdcContent) content = ddc_content_new (bytes);
      const DdcXadesObject object = { NULL, content };
      g_assert_true (ddc_xades_check_object (&object, DDC_XADES_ENVELOPING, NULL));
      g_assert_false (ddc_xades_check_object (&object, DDC_XADES_ENVELOPED, &error));
      test_assert_contains (error->message, cases[i][1]);
    }
}

static void
reads_xml_that_is_embedded_elsewhere (void)
{
  const Rig *rig = rig_get ("ecdsa");
  g_autoptr (GBytes) plain = test_bytes (RIG_ORDER);
  g_autoptr (GPtrArray) none = ddc_xades_read_embedded (plain, "form", NULL, NULL);
  g_assert_cmpuint (none->len, ==, 0);

  g_autoptr (GBytes) file = rig_sign_order (rig, DDC_LEVEL_B_T);
  g_autoptr (GPtrArray) signatures = ddc_xades_read_embedded (file, "form", NULL, NULL);
  DdcSignature *signature = signatures->pdata[0];
  g_assert_cmpstr (signature->covers, ==, "in the embedded XML \"form\": the whole document");
  g_assert_true (rig_warns (signature->warnings, "does not cover the pages"));
  ddc_evidence_merge (signature->evidence, rig->crls);
  ddc_xades_update_level (signature);
  g_assert_cmpint (signature->level, ==, DDC_LEVEL_B_LT);
}

void
add_signing_tests (void)
{
  g_test_add_func ("/signing/a-countersignature-may-stand-beside-the-signature",
                   a_countersignature_may_stand_beside_the_signature);
  g_test_add_func ("/signing/covers-several-objects-in-each-packaging",
                   covers_several_objects_in_each_packaging);
  g_test_add_func ("/signing/every-detached-file-counts-also-in-a-manifest",
                   every_detached_file_counts_also_in_a_manifest);
  g_test_add_func ("/signing/the-named-document-must-be-one-that-is-signed",
                   the_named_document_must_be_one_that_is_signed);
  g_test_add_func ("/signing/renewed-digests-must-match", renewed_digests_must_match);
  g_test_add_func ("/signing/retired-manifest-needs-renewed-digests",
                   retired_manifest_needs_renewed_digests);
  g_test_add_func ("/signing/stamps-all-objects-and-single-ones",
                   stamps_all_objects_and_single_ones);
  g_test_add_func ("/signing/further-signers-break-nothing-and-each-can-be-archived",
                   further_signers_break_nothing_and_each_can_be_archived);
  g_test_add_func ("/signing/an-edit-breaks-the-further-signature-too",
                   an_edit_breaks_the_further_signature_too);
  g_test_add_func ("/signing/countersigns-a-value-with-or-without-an-id",
                   countersigns_a_value_with_or_without_an_id);
  g_test_add_func ("/signing/a-countersignature-must-sign-its-holder",
                   a_countersignature_must_sign_its_holder);
  g_test_add_func ("/signing/a-countersignature-outlasts-a-failing-service",
                   a_countersignature_outlasts_a_failing_service);
  g_test_add_func ("/signing/refuses-what-it-cannot-envelop", refuses_what_it_cannot_envelop);
  g_test_add_func ("/signing/reads-xml-that-is-embedded-elsewhere",
                   reads_xml_that_is_embedded_elsewhere);
}
