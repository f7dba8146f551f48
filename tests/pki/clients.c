/* The TSP, OCSP, CRL and certificate clients against the practice CA and its faults. */
#include "parties.h"
#include "pki/tsp.h"
#include "tests/support/fixture.h"
#include "validate/gather.h"

typedef struct
{
  TestFixture *fixture;
  DdcServices *services;
  DdcEvidence *pool;
  DdcCertificate *user, *issuer;
  GError *error;
} Scene;

/* As a new run of the program, with the same cache folder. */
static void
restart (Scene *scene, const char *faults)
{
  g_autoptr (DdcTrust) trust = ddc_trust_new ();
  trust_party (trust, scene->fixture->ca->root, DDC_ANCHOR_TEST);
  test_fixture_set_faults (scene->fixture, faults);
  ddc_services_unref (scene->services);
  ddc_evidence_unref (scene->pool);
  scene->services = ddc_services_new (scene->fixture->config, trust, NULL);
  scene->pool = ddc_evidence_new ();
  g_clear_error (&scene->error);
}

static void
restart_without_cache (Scene *scene, const char *faults)
{
  g_autofree char *cache = test_make_dir ();
  configure (scene->fixture->config, "services", "cache", cache);
  restart (scene, faults);
}

static void
set_up (Scene *scene, gconstpointer family)
{
  scene->fixture = test_fixture_new (family, TEST_FIXTURE_SERVICES);
  scene->user = certificate_of (scene->fixture->ca->user);
  scene->issuer = certificate_of (scene->fixture->ca->issuing);
  configure (scene->fixture->config, "services", "retry-pause", "0");
  configure (scene->fixture->config, "services", "tries", "3");
  restart_without_cache (scene, "");
}

static void
tear_down (Scene *scene, gconstpointer family G_GNUC_UNUSED)
{
  ddc_services_unref (scene->services);
  ddc_evidence_unref (scene->pool);
  ddc_certificate_unref (scene->user);
  ddc_certificate_unref (scene->issuer);
  test_fixture_free (scene->fixture);
  g_clear_error (&scene->error);
}

static DdcTimestamp *
stamp (Scene *scene)
{
  g_autoptr (GBytes) data = test_bytes ("signature value");
  return ddc_tsp_stamp (scene->services, data, scene->user, NULL, &scene->error);
}

static DdcStatement *
prove_at (Scene *scene, DdcTime moment)
{
  return ddc_status_prove (scene->services, scene->pool, scene->user, scene->issuer, moment,
                           DDC_PROVE_CARD, NULL, &scene->error);
}

/* A stamp, then the proof for its time. */
static DdcStatement *
prove (Scene *scene)
{
  g_autoptr (DdcTimestamp) token = stamp (scene);
  g_assert_no_error (scene->error);
  return prove_at (scene, token->time);
}

static void
test_stamp_fits_the_key (Scene *scene, gconstpointer family G_GNUC_UNUSED)
{
  g_autoptr (DdcTimestamp) token = stamp (scene);
  g_assert_no_error (scene->error);
  g_assert_cmpstr (token->policy, ==, "1.2.398.3.3.2.6.4");
  g_assert_cmpstr (token->imprint->algorithm, ==, "1.2.398.3.10.1.3.3");

  /* A practice certificate looks like the NCA's, yet must never lead to the NCA's service. */
  g_autoptr (DdcConfig) empty = ddc_config_new ();
  g_autoptr (DdcServices) bare =
    ddc_services_new (empty, ddc_services_trust (scene->services), NULL);
  g_auto (GStrv) addresses = ddc_tsp_addresses (bare, &(DdcTspRequest){ .signer = scene->user });
  g_assert_null (addresses[0]);
}

/* As signing does it: the client's checks, then the chain and the status of the service. */
static gboolean
obtains_stamp (Scene *scene)
{
  g_autoptr (DdcPolicy) policy = ddc_policy_load ("stb", NULL);
  g_autoptr (GBytes) data = test_bytes ("signature value");
  g_autoptr (DdcContent) message = ddc_content_new (data);
  const DdcExtension extension = {
    { ddc_services_trust (scene->services), policy, .services = scene->services },
  };
  g_autoptr (GPtrArray) tokens =
    ddc_extension_stamp (&extension, message, scene->user, &scene->error);
  return tokens != NULL;
}

static guint
count_tsa_faults (void)
{
  g_autofree char *text = ddc_test_faults_describe ();
  g_auto (GStrv) lines = g_strsplit (text, "\n", -1);
  guint count = 0;
  for (char **line = lines; *line != NULL; line++)
    count += g_str_has_prefix (*line, "tsa-") ? 1 : 0;
  return count;
}

static void
test_tsa_faults_are_named (Scene *scene, gconstpointer family G_GNUC_UNUSED)
{
  static const struct
  {
    const char *fault, *words;
  } cases[] = {
    { "tsa-403", "HTTP 403" },
    { "tsa-404", "HTTP 404" },
    { "tsa-429", "HTTP 429" },
    { "tsa-500", "HTTP 500" },
    { "tsa-redirect-loop", "in a circle" },
    { "tsa-revoked", "was revoked" },
    { "tsa-foreign", "cannot be accepted" },
    { "tsa-down", "connection failed" },
    { "tsa-html", "web page" },
    { "tsa-truncated", "gave no stamp" },
    { "tsa-wrong-imprint", "imprint" },
    { "tsa-wrong-nonce", "nonce" },
    { "tsa-no-nonce", "nonce" },
    { "tsa-wrong-policy", "another policy" },
    { "tsa-no-key-usage", "time stamp" },
    { "tsa-bad-signature", "signature" },
    { "tsa-no-certificate", "certificate" },
    { "tsa-no-ess", "certificate" },
    { "tsa-waiting", "(waiting)" },
    { "tsa-revocation-warning", "about to be revoked" },
    { "tsa-revocation-notification", "has been revoked" },
    { "tsa-reject-bad-alg", "(badAlg)" },
    { "tsa-reject-bad-request", "(badRequest)" },
    { "tsa-reject-bad-data-format", "(badDataFormat)" },
    { "tsa-reject-time-not-available", "(timeNotAvailable)" },
    { "tsa-reject-unaccepted-policy", "(unacceptedPolicy)" },
    { "tsa-reject-unaccepted-extension", "(unacceptedExtension)" },
    { "tsa-reject-info-not-available", "(addInfoNotAvailable)" },
    { "tsa-reject-system-failure", "(systemFailure)" },
    { "tsa-flaky", NULL },
    { "tsa-redirect", NULL },
    { "tsa-granted-with-mods", NULL },
    { "tsa-ess-v1", NULL },
    { "tsa-precise", NULL },
    { "tsa-clock-ahead", NULL },
    { "tsa-clock-behind", NULL },
    { "tsa-hang", "1 s" },
  };
  g_assert_cmpuint (G_N_ELEMENTS (cases), ==, count_tsa_faults ());
  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      if (g_str_equal (cases[i].fault, "tsa-hang"))
        {
          configure (scene->fixture->config, "services", "timeout", "1");
          configure (scene->fixture->config, "services", "tries", "1");
        }
      restart (scene, cases[i].fault);
      gboolean stamped = obtains_stamp (scene);
      g_test_message ("%s: %s", cases[i].fault, stamped ? "stamped" : scene->error->message);
      g_assert_cmpint (stamped, ==, cases[i].words == NULL);
      if (cases[i].words == NULL)
        continue;
      g_assert_error (scene->error, DDC_ERROR, DDC_ERROR_SERVICE);
      test_assert_contains (scene->error->message, cases[i].words);
    }
}

static void
test_what_proves_the_status (Scene *scene, gconstpointer family G_GNUC_UNUSED)
{
  static const struct
  {
    const char *faults;
    DdcProofKind kind;
    DdcCertStatus status;
  } cases[] = {
    { "", DDC_PROOF_OCSP, DDC_CERT_GOOD },
    { "ocsp-by-ca", DDC_PROOF_OCSP, DDC_CERT_GOOD },
    { "ocsp-flaky", DDC_PROOF_OCSP, DDC_CERT_GOOD },
    { "ocsp-redirect", DDC_PROOF_OCSP, DDC_CERT_GOOD },
    { "ocsp-no-nonce", DDC_PROOF_OCSP, DDC_CERT_GOOD },
    { "ocsp-stale-300", DDC_PROOF_OCSP, DDC_CERT_GOOD },
    { "ocsp-revoked", DDC_PROOF_OCSP, DDC_CERT_REVOKED },
    { "ocsp-unknown", DDC_PROOF_OCSP, DDC_CERT_UNKNOWN },
    { "ocsp-stale-301", DDC_PROOF_CRL, DDC_CERT_GOOD },
    { "ocsp-down", DDC_PROOF_CRL, DDC_CERT_GOOD },
  };
  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_test_message ("%s", cases[i].faults);
      restart (scene, cases[i].faults);
      g_autoptr (DdcStatement) statement = prove (scene);
      g_assert_no_error (scene->error);
      gboolean by_crl = cases[i].kind == DDC_PROOF_CRL;
      g_assert_cmpint (statement->proof->kind, ==, cases[i].kind);
      g_assert_cmpint (statement->status, ==, cases[i].status);
      g_assert_cmpuint (ddc_evidence_crls (scene->pool)->len, ==, by_crl ? 2 : 0);
      g_assert_cmpuint (ddc_evidence_ocsps (scene->pool)->len, ==, by_crl ? 0 : 1);
      g_assert_cmpint (ddc_statement_require_good (statement, scene->user, NULL), ==,
                       cases[i].status == DDC_CERT_GOOD);
    }
}

static void
test_could_not_check (Scene *scene, gconstpointer family G_GNUC_UNUSED)
{
  static const struct
  {
    const char *faults, *words;
  } cases[] = {
    { "ocsp-try-later crl-down", "tryLater" },
    { "ocsp-unauthorized crl-down", "unauthorized" },
    { "ocsp-wrong-nonce crl-down", "nonce" },
    { "ocsp-foreign-responder crl-down", "did not appoint" },
    { "ocsp-no-key-usage crl-down", "not meant for" },
    { "ocsp-stale-301 crl-down", "too old" },
    { "ocsp-500 crl-html", "web page" },
    { "ocsp-500 crl-stale", "too old" },
    { "ocsp-500 crl-no-delta", "HTTP 404" },
    { "ocsp-500 crl-bad-signature", "does not verify" },
  };
  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      restart_without_cache (scene, cases[i].faults);
      g_assert_null (prove (scene));
      g_test_message ("%s: %s", cases[i].faults, scene->error->message);
      g_assert_error (scene->error, DDC_ERROR, DDC_ERROR_SERVICE);
      test_assert_contains (scene->error->message, "could not be checked");
      test_assert_contains (scene->error->message, cases[i].words);
      g_assert_cmpuint (ddc_evidence_ocsps (scene->pool)->len, ==, 0);
    }
}

static void
test_old_stamp (Scene *scene, gconstpointer family G_GNUC_UNUSED)
{
  g_assert_null (prove_at (scene, NOON));
  g_assert_error (scene->error, DDC_ERROR, DDC_ERROR_INDETERMINATE);
  test_assert_contains (scene->error->message, "can no longer be proved");

  g_autoptr (DdcStatement) later = ddc_status_prove (
    scene->services, scene->pool, scene->user, scene->issuer, NOON, DDC_PROVE_AFTER, NULL, NULL);
  g_assert_cmpint (later->status, ==, DDC_CERT_GOOD);

  test_fixture_revoke (scene->fixture, scene->fixture->ca->user, NOON - DDC_DAY,
                       CRL_REASON_KEY_COMPROMISE);
  restart (scene, "");
  g_autoptr (DdcStatement) revoked = prove_at (scene, NOON);
  g_assert_false (ddc_statement_require_good (revoked, scene->user, &scene->error));
  g_assert_error (scene->error, DDC_ERROR, DDC_ERROR_FAILED);
}

static gpointer
prove_by_crl (gpointer data)
{
  const Scene *scene = data;
  g_autoptr (DdcEvidence) pool = ddc_evidence_new ();
  g_autoptr (DdcStatement) statement =
    ddc_status_by_crl (scene->services, pool, scene->user, scene->issuer, NULL, NULL);
  g_assert_nonnull (statement);
  g_assert_nonnull (statement->delta);
  return NULL;
}

static void
test_lists_are_cached (Scene *scene, gconstpointer family G_GNUC_UNUSED)
{
  GThread *threads[4];
  for (gsize i = 0; i < G_N_ELEMENTS (threads); i++)
    threads[i] = g_thread_new ("crl", prove_by_crl, scene);
  for (gsize i = 0; i < G_N_ELEMENTS (threads); i++)
    g_thread_join (threads[i]);
  g_assert_cmpuint (test_fixture_requests (scene->fixture, TEST_SERVICE_CRL), ==, 2);

  restart (scene, "crl-down");
  prove_by_crl (scene);

  const char *folder = ddc_config_text (scene->fixture->config, "services", "cache");
  g_autoptr (GDir) dir = g_dir_open (folder, 0, NULL);
  for (const char *name; (name = g_dir_read_name (dir)) != NULL;)
    {
      g_autofree char *path = g_build_filename (folder, name, NULL);
      g_autoptr (GBytes) kept = test_read (path);
      g_autoptr (GBytes) damaged = test_flip (kept, g_bytes_get_size (kept) - 1);
      test_write (path, damaged);
    }
  restart (scene, "crl-down");
  g_assert_null (
    ddc_status_by_crl (scene->services, scene->pool, scene->user, scene->issuer, NULL, NULL));
  restart (scene, "");
  prove_by_crl (scene);
}

static void
test_expired_lists_are_fetched_again (Scene *scene, gconstpointer family G_GNUC_UNUSED)
{
  restart (scene, "crl-stale");
  prove_by_crl (scene);
  restart (scene, "ocsp-down");
  g_autoptr (DdcStatement) statement = prove (scene);
  g_assert_no_error (scene->error);
  g_assert_cmpint (statement->next_update, >, ddc_time_now ());
}

static void
test_wrong_clock (Scene *scene, gconstpointer family G_GNUC_UNUSED)
{
  static const char *const faults[] = { "", "clock-ahead", "clock-behind",
                                        "clock-ahead ocsp-down" };
  for (gsize i = 0; i < G_N_ELEMENTS (faults); i++)
    {
      restart_without_cache (scene, faults[i]);
      g_autoptr (DdcStatement) statement = prove (scene);
      g_assert_no_error (scene->error);
      g_autofree char *warning = ddc_services_clock_warning (scene->services);
      g_assert_cmpint (warning != NULL, ==, i > 0);
      g_assert_cmpint (ddc_services_now (scene->services), >=, statement->this_update);
    }
}

static void
test_issuer_is_fetched (Scene *scene, gconstpointer family G_GNUC_UNUSED)
{
  restart (scene, "aia-404");
  g_assert_false (
    ddc_services_fetch_issuers (scene->services, scene->pool, scene->user, NULL, &scene->error));
  g_assert_error (scene->error, DDC_ERROR, DDC_ERROR_SERVICE);

  /* The second time it comes from the cache. */
  static const char *const faults[] = { "", "aia-down" };
  for (gsize i = 0; i < G_N_ELEMENTS (faults); i++)
    {
      restart (scene, faults[i]);
      g_assert_true (
        ddc_services_fetch_issuers (scene->services, scene->pool, scene->user, NULL, NULL));
      g_autoptr (GPtrArray) paths =
        ddc_paths_build (ddc_services_trust (scene->services), scene->pool, scene->user);
      g_assert_cmpint (((DdcPath *)paths->pdata[0])->status, ==, DDC_PATH_OK);
    }
}

static void
test_dead_configured_address (Scene *scene, gconstpointer family G_GNUC_UNUSED)
{
  g_autofree char *gone = g_strconcat (scene->fixture->address, "retired.crl", NULL);
  configure (scene->fixture->config, "services", "crl", gone);
  restart (scene, "");
  prove_by_crl (scene);
}

int
main (int argc, char **argv)
{
  static const struct
  {
    const char *name, *family;
    void (*run) (Scene *, gconstpointer);
  } tests[] = {
    { "/tsp/policy-and-hash-fit-the-key", "gost512", test_stamp_fits_the_key },
    { "/tsp/every-fault-is-named", "gost512", test_tsa_faults_are_named },
    { "/status/ocsp-first-then-base-and-delta", "gost512", test_what_proves_the_status },
    { "/status/could-not-check-is-not-invalid", "ecdsa", test_could_not_check },
    { "/status/old-stamp-cannot-be-proved-for-a-card", "ecdsa", test_old_stamp },
    { "/status/wrong-clock-is-named-and-harmless", "ecdsa", test_wrong_clock },
    { "/crl/cached-across-threads-and-runs", "ecdsa", test_lists_are_cached },
    { "/crl/expired-lists-are-fetched-again", "ecdsa", test_expired_lists_are_fetched_again },
    { "/crl/survives-a-dead-configured-address", "ecdsa", test_dead_configured_address },
    { "/issuer/fetched-and-cached", "ecdsa", test_issuer_is_fetched },
  };
  test_init (&argc, &argv);
  for (gsize i = 0; i < G_N_ELEMENTS (tests); i++)
    g_test_add (tests[i].name, Scene, tests[i].family, set_up, tests[i].run, tear_down);
  return g_test_run ();
}
