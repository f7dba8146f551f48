/* What item 9 of Russia's order 580 asks of a time-stamp client, against a service that breaks one
 * rule at a time. clients.c has the statuses, the failure codes and the nonce. */
#include "base/bytes.h"
#include "crypto/der-writer.h"
#include "crypto/digest.h"
#include "parties.h"
#include "server.h"
#include "validate/gather.h"

typedef enum
{
  SOUND,
  OTHER_IMPRINT_ALGORITHM,
  OTHER_CERTIFICATE_ID,
  OLD_CERTIFICATE_ID,
  OTHER_NAME,
  EXPIRED,
  REVOKED,
  NO_CRL,
  SHARED_KEY,
  SECOND_SIGNATURE,
  VERSION_2,
  OTHER_CONTENT_TYPE,
  GRANTED_WITHOUT_TOKEN,
  REJECTED_WITH_TOKEN,
  UNKNOWN_STATUS,
  REPLAYED,
} Flaw;

/* The server's callback takes no data of ours. */
static struct
{
  DdcTestCa *ca;
  Flaw flaw;
  GBytes *last_answer;
} service;

static GBytes *
change_byte_after (GBytes *bytes, const char *prefix, gsize size)
{
  const guint8 *data = ddc_bytes_data (bytes);
  const guint8 *found = memmem (data, g_bytes_get_size (bytes), prefix, size);
  g_assert_nonnull (found);
  guint8 *copy = g_memdup2 (data, g_bytes_get_size (bytes));
  copy[(gsize)(found - data) + size]++;
  return g_bytes_new_take (copy, g_bytes_get_size (bytes));
}

static GBytes *
sign_twice (GBytes *token)
{
  g_autoptr (DdcCms) cms = ddc_cms_new (token, NULL);
  g_autoptr (DdcDerWriter) writer = ddc_der_writer_new ();
  ddc_der_begin (writer, DDC_TAG_SEQUENCE);
  ddc_der_put_oid (writer, DDC_OID_SIGNED_DATA);
  ddc_der_begin (writer, DDC_TAG_CONTEXT (0));
  ddc_der_begin (writer, DDC_TAG_SEQUENCE);
  ddc_der_put_element (writer, &cms->version);
  ddc_der_put_element (writer, &cms->digest_algorithms);
  ddc_der_put_element (writer, &cms->encapsulated);
  ddc_der_put_element (writer, &cms->certificates);
  ddc_der_begin (writer, DDC_TAG_SET);
  for (int i = 0; i < 2; i++)
    ddc_der_put_element (writer, &((DdcSignerInfo *)cms->signers->pdata[0])->whole);
  return ddc_der_finish (writer);
}

static DdcTestParty *
choose_signer (DdcTime now)
{
  DdcTestParty *tsa = DDC_TEST_ISSUE (
    service.ca->issuing, DDC_TEST_TSA, .not_after = service.flaw == EXPIRED ? now - DDC_DAY : 0,
    .extended_key_usage =
      service.flaw == SHARED_KEY ? "critical,timeStamping,emailProtection" : NULL);
  if (service.flaw == REVOKED)
    ddc_test_revoke (tsa, now - DDC_DAY, CRL_REASON_KEY_COMPROMISE);
  return tsa;
}

static GBytes *
make_token (GBytes *query)
{
  const guint8 *at = ddc_bytes_data (query);
  TS_REQ *request = d2i_TS_REQ (NULL, &at, (long)g_bytes_get_size (query));
  g_assert_nonnull (request);
  g_assert_cmpint (TS_REQ_get_version (request), ==, 1);
  g_assert_true (TS_REQ_get_cert_req (request));
  const ASN1_STRING *number = TS_REQ_get_nonce (request);
  const ASN1_STRING *hash = TS_MSG_IMPRINT_get_msg (TS_REQ_get_msg_imprint (request));
  g_assert_true (number->length > 4 && number->length <= 8); /* less any leading zeros */
  g_autoptr (GBytes) nonce = g_bytes_new (number->data, (gsize)number->length);
  g_autoptr (GBytes) imprint = g_bytes_new (hash->data, (gsize)hash->length);
  TS_REQ_free (request);

  const Flaw flaw = service.flaw;
  const DdcTime now = ddc_time_now ();
  g_autoptr (DdcTestParty) tsa = choose_signer (now);
  g_autoptr (GBytes) longest_serial = test_bytes ("\xff serial of 160 bits");
  return DDC_TEST_STAMP (
    tsa, now, .imprint = imprint, .nonce = nonce, .serial = longest_serial, .with_chain = TRUE,
    .digest = ddc_digest_by_name (flaw == OTHER_IMPRINT_ALGORITHM ? "streebog256" : "sha256")->oid,
    .tsa_name = flaw == OTHER_NAME ? service.ca->user : tsa,
    .ess = flaw == OLD_CERTIFICATE_ID ? DDC_TEST_ESS_V1 : DDC_TEST_ESS_V2,
    .ess_party = flaw == OTHER_CERTIFICATE_ID ? service.ca->tsa : NULL);
}

static GBytes *
spoil_token (GBytes *token)
{
  static const char content_type[] = "\x2a\x86\x48\x86\xf7\x0d\x01\x09\x10\x01";
  if (service.flaw == SECOND_SIGNATURE)
    return sign_twice (token);
  if (service.flaw == OTHER_CONTENT_TYPE)
    return change_byte_after (token, content_type, strlen (content_type));
  if (service.flaw != VERSION_2)
    return g_bytes_ref (token);

  g_autoptr (DdcTimestamp) stamp = ddc_timestamp_new (token, NULL);
  DdcDer info;
  g_assert_true (ddc_der_parse (stamp->info, &info));
  return change_byte_after (token, (const char *)info.start,
                            (gsize)(ddc_der_child (&info, 0).body - info.start));
}

static GBytes *
answer_stamp (GBytes *query)
{
  if (service.flaw == REPLAYED)
    return g_bytes_ref (service.last_answer);

  g_autoptr (GBytes) sound = make_token (query);
  g_autoptr (GBytes) token = spoil_token (sound);
  int status = service.flaw == REJECTED_WITH_TOKEN ? TS_STATUS_REJECTION : TS_STATUS_GRANTED;
  GBytes *answer = ddc_test_stamp_response (service.flaw == UNKNOWN_STATUS ? 6 : status, -1, NULL,
                                            service.flaw == GRANTED_WITHOUT_TOKEN ? NULL : token);
  if (service.flaw == SOUND)
    service.last_answer = g_bytes_ref (answer);
  return answer;
}

/* There is no responder, so the status comes from the lists. */
static GBytes *
answer (const char *path, GBytes *query)
{
  const DdcTime issued = ddc_time_now () - DDC_SECOND;
  if (g_str_equal (path, "/tsa"))
    return answer_stamp (query);
  if (g_str_equal (path, "/root.crl"))
    return DDC_TEST_CRL (service.ca->root, issued);
  if (g_str_equal (path, "/issuing.crl") && service.flaw != NO_CRL)
    return DDC_TEST_CRL (service.ca->issuing, issued);
  if (g_str_equal (path, "/issuing-delta.crl"))
    return DDC_TEST_CRL (service.ca->issuing, issued, .number = 2, .delta_of = 1);
  return NULL;
}

static DdcTimestamp *
request_stamp (const TestServer *server, GError **error)
{
  g_autofree char *address = g_strconcat (server->address, "tsa", NULL);
  g_autofree char *rule = g_strconcat (DDC_TEST_ADDRESS " ", server->address, NULL);
  g_autofree char *cache = test_make_dir ();
  g_autoptr (DdcConfig) config = ddc_config_new ();
  configure (config, "services", "tsa", address);
  configure (config, "services", "rewrite", rule);
  configure (config, "services", "cache", cache);
  configure (config, "services", "tries", "1");

  g_autoptr (DdcTrust) trust = ddc_trust_new ();
  trust_party (trust, service.ca->root, DDC_ANCHOR_TEST);
  g_autoptr (DdcServices) services = ddc_services_new (config, trust, NULL);
  g_autoptr (DdcPolicy) policy = ddc_policy_load ("ru", NULL);
  g_autoptr (GBytes) data = test_bytes ("document");
  g_autoptr (DdcContent) document = ddc_content_new (data);
  const DdcExtension extension = { { trust, policy, .services = services } };
  return ddc_extension_stamp_file (&extension, document, error);
}

static void
test_each_check_alone (void)
{
  static const char *const refusals[] = {
    [OTHER_IMPRINT_ALGORITHM] = "the imprint differs",
    [OTHER_CERTIFICATE_ID] = "certificate",
    [OLD_CERTIFICATE_ID] = "lacks ESSCertIDv2",
    [OTHER_NAME] = "names another service",
    [EXPIRED] = "has expired",
    [REVOKED] = "was revoked",
    [NO_CRL] = "status proof",
    [SHARED_KEY] = "not for time stamping",
    [SECOND_SIGNATURE] = "malformed",
    [VERSION_2] = "malformed",
    [OTHER_CONTENT_TYPE] = "malformed",
    [GRANTED_WITHOUT_TOKEN] = "sent no stamp",
    [REJECTED_WITH_TOKEN] = "rejected",
    [UNKNOWN_STATUS] = "unknown status",
    [REPLAYED] = "the nonce differs",
  };
  g_autoptr (DdcTestCa) ca = ddc_test_ca_new ("gost2012");
  g_autoptr (TestServer) server = test_server_new (answer);
  g_autoptr (GError) error = NULL;
  service.ca = ca;
  g_autoptr (DdcTimestamp) stamp = request_stamp (server, &error);
  g_assert_no_error (error);
  g_assert_cmpuint (stamp->serial.body_size, ==, 21);

  for (gsize flaw = SOUND + 1; flaw < G_N_ELEMENTS (refusals); flaw++)
    {
      service.flaw = (Flaw)flaw;
      g_assert_null (request_stamp (server, &error));
      g_test_message ("%s", error->message);
      g_assert_error (error, DDC_ERROR, DDC_ERROR_SERVICE);
      test_assert_contains (error->message, refusals[flaw]);
      g_clear_error (&error);
    }
  g_bytes_unref (service.last_answer);
}

int
main (int argc, char **argv)
{
  test_init (&argc, &argv);
  g_test_add_func ("/order-580/each-check-of-the-client-fails-alone", test_each_check_alone);
  return g_test_run ();
}
