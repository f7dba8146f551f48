#include "tests/fuzz/target.h"

#include "validate/report.h"

#include <jansson.h>
#include <sys/mman.h>

const FuzzTarget *const fuzz_targets[] = {
  &fuzz_settings, &fuzz_helper, &fuzz_key_file, &fuzz_evidence, &fuzz_stamp,
  &fuzz_card,     &fuzz_pages,  &fuzz_document, &fuzz_qr,       &fuzz_cades,
  &fuzz_xades,    &fuzz_xref,   &fuzz_pades,    &fuzz_update,   NULL,
};

const char *
fuzz_file (GBytes *input)
{
  static char path[32];
  if (*path == '\0')
    g_snprintf (path, sizeof path, "/proc/self/fd/%d", memfd_create ("input", MFD_CLOEXEC));
  test_write (path, input);
  return path;
}

DdcContent *
fuzz_text_content (const char *text)
{
  g_autoptr (GBytes) bytes = test_bytes (text);
  return ddc_content_new (bytes);
}

static const GPtrArray *
policies (void)
{
  static const char *const names[] = { "stb", "kz-card", "ru", "ua" };
  static GPtrArray *loaded;
  if (loaded != NULL)
    return loaded;

  loaded = g_ptr_array_new ();
  for (gsize i = 0; i < G_N_ELEMENTS (names); i++)
    {
      g_ptr_array_add (loaded, ddc_policy_load (names[i], NULL));
      g_assert_nonnull (loaded->pdata[i]);
    }
  return loaded;
}

static DdcTrust *
trust_roots_of (const DdcEvidence *pool)
{
  DdcTrust *trust = ddc_trust_new ();
  const GPtrArray *certificates = ddc_evidence_certificates (pool);
  for (guint i = 0; i < certificates->len; i++)
    if (ddc_certificate_is_self_issued (certificates->pdata[i]))
      ddc_trust_add (trust, certificates->pdata[i], DDC_ANCHOR_OTHER);
  return trust;
}

/* Whatever a file says, its report is one line of JSON. */
static void
check_json (const DdcReport *report)
{
  g_autofree char *text = ddc_report_to_json (report);
  json_auto_t *json = json_loads (text, 0, NULL);
  g_assert_nonnull (json);
  g_assert_null (strchr (text, '\n'));
}

static gboolean
judge_signature (const DdcSignature *signature, DdcPolicy *policy)
{
  g_autoptr (DdcEvidence) pool = ddc_signature_all_evidence (signature);
  g_autoptr (DdcTrust) trust = trust_roots_of (pool);
  DdcValidation validation = { .trust = trust, .policy = policy };
  DdcSignatureReport *result = ddc_validate_signature (&validation, signature);
  g_assert_true (result->intact || result->status != DDC_STATUS_OK);

  g_autoptr (DdcReport) report = ddc_report_new ("input", DDC_KIND_CADES, "", 0);
  ddc_report_add_signature (report, result);
  check_json (report);
  return result->intact;
}

gboolean
fuzz_judge (const GPtrArray *signatures, GBytes *input)
{
  DdcPolicy *policy = policies ()->pdata[g_bytes_get_size (input) % policies ()->len];
  gboolean intact = signatures != NULL && signatures->len > 0;
  for (guint i = 0; signatures != NULL && i < signatures->len; i++)
    intact = judge_signature (signatures->pdata[i], policy) && intact;
  return intact;
}

gboolean
fuzz_judge_stamp (const DdcStamp *stamp)
{
  g_autoptr (DdcTrust) trust =
    stamp->token != NULL ? trust_roots_of (stamp->token->evidence) : ddc_trust_new ();
  DdcValidation validation = { .trust = trust, .policy = policies ()->pdata[0] };
  DdcStampReport *result = ddc_validate_lone_stamp (&validation, stamp, NULL);
  g_assert_true (result->intact || result->status != DDC_STATUS_OK);

  g_autoptr (DdcReport) report = ddc_report_new ("input", DDC_KIND_TIMESTAMP, "", 0);
  ddc_report_add_stamp (report, result);
  check_json (report);
  return result->intact;
}

FuzzWorld *
fuzz_world_new (const char *family)
{
  FuzzWorld *world = g_new0 (FuzzWorld, 1);
  world->fixture = test_fixture_new (family, TEST_FIXTURE_SERVICES);
  world->signer = ddc_test_party_signer (world->fixture->ca->user);
  world->trust = ddc_trust_load (world->fixture->config, NULL);
  world->policy = ddc_policy_load ("stb", NULL);
  world->document = fuzz_text_content (FUZZ_DOCUMENT);
  world->claims = (DdcClaims){
    .commitment = "approval",
    .country = "KZ",
    .location = "Astana",
    .role = "Head",
    .policy_oid = "2.999.1",
    .policy_document = test_bytes ("A signature policy"),
    .policy_url = "http://policy.example/",
    .mime_type = "text/xml",
    .content_stamp = TRUE,
  };
  world->extension.referenced = ddc_evidence_new ();
  world->extension.validation = (DdcValidation){
    .trust = world->trust,
    .policy = world->policy,
    .evidence = world->extension.referenced,
    .services = ddc_services_new (world->fixture->config, world->trust, NULL),
  };
  return world;
}

void
fuzz_world_free (FuzzWorld *world)
{
  ddc_services_unref (world->extension.validation.services);
  ddc_evidence_unref (world->extension.referenced);
  g_bytes_unref (world->claims.policy_document);
  ddc_content_unref (world->document);
  ddc_policy_unref (world->policy);
  ddc_trust_unref (world->trust);
  ddc_signer_unref (world->signer);
  test_fixture_free (world->fixture);
  g_free (world);
}
