#include "tests/validate/scene.h"

#include "cades/reading.h"
#include "crypto/digest.h"

Scene *
scene_new (const char *family)
{
  Scene *scene = g_new0 (Scene, 1);
  scene->parties = g_ptr_array_new_with_free_func ((GDestroyNotify)ddc_test_party_unref);
  scene->bytes = g_ptr_array_new_with_free_func ((GDestroyNotify)g_bytes_unref);
  scene->ca = ddc_test_ca_new (family);
  scene->trust = ddc_trust_new ();
  scene->evidence = ddc_evidence_new ();
  scene->document = ddc_content_new (scene_keep (scene, test_bytes ("A contract.\n")));
  trust_party (scene->trust, scene->ca->root, DDC_ANCHOR_TEST);
  return scene;
}

void
scene_free (Scene *scene)
{
  ddc_signature_report_free (scene->report);
  ddc_cades_edit_free (scene->edit);
  ddc_content_unref (scene->document);
  ddc_evidence_unref (scene->evidence);
  ddc_trust_unref (scene->trust);
  g_ptr_array_unref (scene->parties);
  g_ptr_array_unref (scene->bytes);
  ddc_test_ca_free (scene->ca);
  g_free (scene);
}

static void
run_test (gconstpointer test)
{
  g_autoptr (Scene) scene = scene_new ("ecdsa");
  (*(const SceneTest *)test) (scene);
}

void
scene_add_test (const char *path, SceneTest test)
{
  g_test_add_data_func_full (path, g_memdup2 (&test, sizeof test), run_test, g_free);
}

DdcTestParty *
scene_keep_party (Scene *scene, DdcTestParty *party)
{
  g_assert_nonnull (party);
  g_ptr_array_add (scene->parties, party);
  return party;
}

GBytes *
scene_keep (Scene *scene, GBytes *bytes)
{
  g_assert_nonnull (bytes);
  g_ptr_array_add (scene->bytes, bytes);
  return bytes;
}

void
scene_load (Scene *scene, GBytes *bytes)
{
  g_autoptr (DdcCms) cms = ddc_cms_new (bytes, NULL);
  g_assert_nonnull (cms);
  ddc_cades_edit_free (scene->edit);
  scene->edit = ddc_cades_edit_new (cms, 0);
}

static void
sign (Scene *scene, const DdcTestParty *party, DdcCadesRequest request, gboolean is_counter)
{
  g_autoptr (DdcSigner) signer = ddc_test_party_signer (party);
  g_autoptr (GPtrArray) chain = ddc_certificate_array_new ();
  for (const DdcTestParty *each = party->issuer; each != NULL; each = each->issuer)
    g_ptr_array_add (chain, certificate_of (each));
  request.signer = signer;
  request.chain = request.chain != NULL ? request.chain : chain;
  request.time = request.time != 0 ? request.time : NOON;

  g_autoptr (GError) error = NULL;
  g_autoptr (GBytes) bytes = is_counter
                               ? ddc_cades_countersign (&request, scene->edit->cms, 0, &error)
                               : ddc_cades_sign (&request, scene->document, &error);
  g_assert_no_error (error);
  scene_load (scene, bytes);
}

void
scene_sign (Scene *scene, const DdcTestParty *signer, const DdcCadesRequest *request)
{
  sign (scene, signer, *request, FALSE);
}

void
scene_countersign (Scene *scene, const DdcTestParty *signer)
{
  sign (scene, signer, (DdcCadesRequest){ 0 }, TRUE);
}

void
scene_stamp (Scene *scene, const DdcTestParty *tsa, const DdcTestStamp *stamp)
{
  DdcTestStamp own = *stamp;
  own.data = own.data != NULL ? own.data : ddc_cades_edit_signer (scene->edit)->value;
  ddc_cades_edit_add_attribute (scene->edit, DDC_OID_SIGNATURE_STAMP,
                                scene_keep (scene, ddc_test_stamp (tsa, &own)));
}

void
scene_archive (Scene *scene, const DdcTestParty *tsa, DdcTime time, const char *digest)
{
  const DdcDigest *row = ddc_digest_by_oid (digest);
  const DdcCadesSigner signer = { scene->edit->cms, ddc_cades_edit_signer (scene->edit),
                                  scene->document };
  GBytes *index = scene_keep (scene, ddc_cades_hash_index (&signer, row));
  g_autoptr (DdcContent) message = ddc_cades_archive_message (&signer, row, index, NULL);
  GBytes *data = scene_keep (scene, ddc_content_bytes (message, NULL));
  GBytes *bytes =
    scene_keep (scene, DDC_TEST_STAMP (tsa, .time = time, .data = data, .digest = digest,
                                       .signature_digest = digest, .with_chain = TRUE));

  g_autoptr (DdcCms) cms = ddc_cms_new (bytes, NULL);
  g_autoptr (DdcCadesEdit) token = ddc_cades_edit_new (cms, 0);
  ddc_cades_edit_add_attribute (token, DDC_OID_HASH_INDEX, index);
  ddc_cades_edit_add_attribute (scene->edit, DDC_OID_ARCHIVE_STAMP, token->cms->bytes);
}

void
scene_embed (Scene *scene, GBytes *object)
{
  g_autoptr (DdcEvidence) one = ddc_evidence_new ();
  pool_take (one, g_bytes_ref (object));
  ddc_cades_edit_add_values (scene->edit, one);
}

void
scene_carry (Scene *scene, GBytes *object)
{
  g_autoptr (DdcEvidence) one = ddc_evidence_new ();
  pool_take (one, g_bytes_ref (object));
  ddc_cades_edit_add_evidence (scene->edit, one);
}

void
scene_supply (Scene *scene, GBytes *object)
{
  pool_take (scene->evidence, g_bytes_ref (object));
}

void
scene_carry_crls (Scene *scene, DdcTime time)
{
  scene_carry (scene, CRL (scene->ca->root, .this_update = time));
  scene_carry (scene, CRL (scene->ca->issuing, .this_update = time));
}

const DdcSignatureReport *
scene_validate (Scene *scene, const char *policy, DdcTime time)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (GBytes) text = test_bytes (policy);
  g_autoptr (DdcPolicy) rules = *policy == '[' ? ddc_policy_parse (text, "own.policy", &error)
                                               : ddc_policy_load (policy, &error);
  g_assert_no_error (error);

  g_autoptr (DdcSignature) signature = ddc_cades_read_one (scene->edit->cms, 0, scene->document);
  ddc_signature_report_free (scene->report);
  scene->report = ddc_validate_signature (
    &(DdcValidation){ scene->trust, rules, time, scene->evidence }, signature);
  return scene->report;
}

void
scene_expect (Scene *scene, const char *policy, DdcTime time, DdcStatus status, const char *reason,
              const char *where)
{
  const DdcSignatureReport *report = scene_validate (scene, policy, time);
  if (report->status != status || strstr (report->reason, reason) == NULL)
    g_test_fail_printf ("%s: expected %s \"%s\", got %s \"%s\"", where, ddc_status_name (status),
                        reason, ddc_status_name (report->status), report->reason);
}

int
main (int argc, char **argv)
{
  test_init (&argc, &argv);
  card_add_tests ();
  statuses_add_tests ();
  policies_add_tests ();
  archive_add_tests ();
  proofs_add_tests ();
  return g_test_run ();
}
