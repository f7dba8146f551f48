/* The clients against services that we did not write, and against the NCA's real certificates. */
#include "parties.h"
#include "pki/tsp.h"
#include "server.h"

#define TSA_POLICY "1.2.3.4.1"

#define openssl(...) g_assert_cmpint (test_run (NULL, "openssl", __VA_ARGS__, NULL), ==, 0)

static const char openssl_config[] = "[req]\ndistinguished_name = none\n[none]\n"
                                     "[ca]\nbasicConstraints = critical,CA:TRUE\n"
                                     "[stamping]\nextendedKeyUsage = critical,timeStamping\n"
                                     "[responder]\nextendedKeyUsage = OCSPSigning\n"
                                     "[user]\nextendedKeyUsage = 1.2.398.3.3.4.1.1\n"
                                     "[tsa]\ndefault_tsa = own\n"
                                     "[own]\nserial = serial\nsigner_digest = sha256\n"
                                     "default_policy = " TSA_POLICY "\ndigests = sha256\n"
                                     "ess_cert_id_alg = sha256\n";

static void
issue (const char *name, const char *serial)
{
  g_autofree char *key = g_strconcat (name, ".key", NULL);
  g_autofree char *pem = g_strconcat (name, ".pem", NULL);
  g_autofree char *subject = g_strconcat ("/CN=", name, NULL);
  gboolean is_root = g_str_equal (name, "ca");
  openssl ("req", "-x509", "-config", "openssl.cnf", "-newkey", "ec", "-pkeyopt",
           "ec_paramgen_curve:P-256", "-nodes", "-keyout", key, "-out", pem, "-subj", subject,
           "-extensions", name, "-set_serial", serial, is_root ? NULL : "-CA", "ca.pem", "-CAkey",
           "ca.key");
}

static GBytes *
answer_by_openssl (const char *path, GBytes *query)
{
  test_write ("query", query);
  if (g_str_equal (path, "/tsa"))
    openssl ("ts", "-reply", "-config", "openssl.cnf", "-queryfile", "query", "-signer",
             "stamping.pem", "-inkey", "stamping.key", "-out", "answer");
  else
    openssl ("ocsp", "-index", "index", "-CA", "ca.pem", "-rsigner", "responder.pem", "-rkey",
             "responder.key", "-reqin", "query", "-respout", "answer");
  return test_read ("answer");
}

static DdcCertificate *
load (const char *path)
{
  g_autoptr (GPtrArray) certificates = ddc_certificates_load (path, NULL);
  g_assert_nonnull (certificates);
  return ddc_certificate_ref (certificates->pdata[0]);
}

static DdcServices *
services_with (DdcConfig *config)
{
  g_autoptr (DdcTrust) trust = ddc_trust_new ();
  return ddc_services_new (config, trust, NULL);
}

static void
check_stamps (DdcServices *services)
{
  /* For a GOST signer we guess the NCA's policy and hash, and this TSA has neither. */
  g_autoptr (DdcTestParty) party = DDC_TEST_ISSUE (NULL, .family = "gost512");
  g_autoptr (DdcCertificate) signer = certificate_of (party);
  g_autoptr (GBytes) data = test_bytes ("signature value");
  g_autoptr (GError) error = NULL;
  g_autoptr (DdcTimestamp) stamp = ddc_tsp_stamp (services, data, signer, NULL, &error);
  g_assert_no_error (error);
  g_assert_cmpstr (stamp->policy, ==, TSA_POLICY);
  test_write ("data", data);
  test_write ("token", stamp->cms->bytes);
  openssl ("ts", "-verify", "-data", "data", "-in", "token", "-token_in", "-CAfile", "ca.pem");

  const DdcTspRequest request = { stamp->imprint->algorithm, stamp->imprint->value,
                                  .policy = "1.2.3.4.2" };
  g_assert_null (ddc_tsp_request (services, &request, NULL, &error));
  test_assert_contains (error->message, "unacceptedPolicy");
  test_assert_contains (error->message, "Requested policy is not supported");
}

static void
check_status (DdcServices *services, const char *index, DdcCertStatus status)
{
  g_autoptr (DdcCertificate) user = load ("user.pem");
  g_autoptr (DdcCertificate) ca = load ("ca.pem");
  g_autoptr (DdcEvidence) pool = ddc_evidence_new ();
  g_autoptr (GError) error = NULL;
  g_assert_true (g_file_set_contents ("index", index, -1, NULL));
  g_autoptr (DdcStatement) statement =
    ddc_status_prove (services, pool, user, ca, ddc_time_now (), DDC_PROVE_CARD, NULL, &error);
  g_assert_no_error (error);
  g_assert_cmpint (statement->status, ==, status);
  g_assert_cmpuint (g_bytes_get_size (ddc_ocsp_nonce (statement->proof->ocsp)), ==, 18);
}

static void
test_openssl_services (void)
{
  if (!test_need_program ("openssl"))
    return;
  g_assert_true (g_file_set_contents ("openssl.cnf", openssl_config, -1, NULL));
  issue ("ca", "1");
  issue ("stamping", "2");
  issue ("responder", "3");
  issue ("user", "0x84");

  g_autoptr (TestServer) server = test_server_new (answer_by_openssl);
  g_autofree char *tsa = g_strconcat (server->address, "tsa", NULL);
  g_autoptr (DdcConfig) config = ddc_config_new ();
  configure (config, "services", "tsa", tsa);
  configure (config, "services", "ocsp", server->address);
  g_autoptr (DdcServices) services = services_with (config);

  check_stamps (services);
  check_status (services, "V\t490101000000Z\t\t84\tunknown\t/CN=user\n", DDC_CERT_GOOD);
  check_status (services, "R\t490101000000Z\t250101000000Z\t84\tunknown\t/CN=user\n",
                DDC_CERT_REVOKED);
  check_status (services, "", DDC_CERT_UNKNOWN);

  g_autofree char *request = NULL;
  test_run (&request, "openssl", "ocsp", "-reqin", "query", "-req_text", NULL);
  test_assert_contains (request, "Hash Algorithm: sha256");
}

static void
test_trust_update (void)
{
  g_autoptr (GBytes) genuine = test_shared_bytes ("corpus/kz/ca/prod/root_gost2015_2022.cer");
  g_autoptr (GBytes) other = test_shared_bytes ("corpus/kz/ca/prod/root_rsa_2020.cer");
  if (genuine == NULL)
    return;
  g_autoptr (DdcCertificate) root = ddc_certificate_new (genuine, NULL);
  const DdcPin *pin = ddc_pin_find (root);
  g_autofree char *pem = ddc_certificate_to_pem (root);
  g_autoptr (GBytes) as_text = test_bytes (pem);

  /* Every address, whatever its host, is turned into one of our own server. */
  g_autoptr (TestServer) server = test_server_new (NULL);
  g_autofree char *rules =
    g_strdup_printf ("https:// %s;http:// %s", server->address, server->address);
  g_autofree char *store = test_make_dir ();
  g_autofree char *system_store = test_make_dir ();
  g_autoptr (DdcConfig) config = ddc_config_new ();
  configure (config, "services", "rewrite", rules);
  configure (config, "trust", "store", store);
  configure (config, "trust", "system-store", system_store);
  g_autoptr (DdcServices) services = services_with (config);

  g_autoptr (GError) error = NULL;
  gboolean added;
  TEST_QUEUE (server, 200, other);
  g_assert_false (ddc_store_update (services, DDC_STORE_USER, pin, &added, NULL, &error));
  test_assert_contains (error->message, "does not match the fingerprint");
  TEST_QUEUE (server, 200, as_text);
  g_assert_true (ddc_store_update (services, DDC_STORE_USER, pin, &added, NULL, NULL) && added);
  g_assert_cmpstr (server->last_target, ==, "/pki.gov.kz/cert/root_gost_2022.cer");
  g_assert_true (ddc_store_update (services, DDC_STORE_USER, pin, &added, NULL, NULL) && !added);

  g_autoptr (GPtrArray) entries = ddc_store_list (config, NULL);
  g_assert_cmpuint (entries->len, ==, 1);
  g_assert_cmpint (((DdcStoreEntry *)entries->pdata[0])->kind, ==, DDC_ANCHOR_ACCREDITED);
}

static void
test_default_tsa (void)
{
  static const struct
  {
    const char *file, *address;
  } cases[] = {
    { "corpus/kz/certs/service/tsa_prod_gost512_20251028.cer", "http://tsp.pki.gov.kz" },
    { "corpus/kz/certs/gost512_2026_head_valid.cer", "http://test.pki.gov.kz/tsp/" },
  };
  g_autoptr (DdcConfig) config = ddc_config_new ();
  g_autoptr (DdcServices) services = services_with (config);
  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_autofree char *path = test_shared_path (cases[i].file);
      if (path == NULL)
        return;
      g_autoptr (DdcCertificate) signer = load (path);
      g_auto (GStrv) addresses = ddc_tsp_addresses (services, &(DdcTspRequest){ .signer = signer });
      g_assert_cmpstr (addresses[0], ==, cases[i].address);
    }
}

int
main (int argc, char **argv)
{
  test_init (&argc, &argv);
  g_test_add_func ("/foreign/openssl-as-tsa-and-responder", test_openssl_services);
  g_test_add_func ("/foreign/trust-update-checks-the-pin", test_trust_update);
  g_test_add_func ("/foreign/nca-certificates-have-a-default-tsa", test_default_tsa);
  return g_test_run ();
}
