#include "pki/tsp.h"

#include "base/error.h"
#include "base/i18n.h"
#include "crypto/der-writer.h"
#include "crypto/digest.h"
#include "crypto/key.h"
#include "pki/fields.h"
#include "pki/services-private.h"
#include "pki/tsp-response.h"

#define NONCE_SIZE 8
#define NCA_TSA "http://tsp.pki.gov.kz"
#define NCA_TEST_TSA "http://test.pki.gov.kz/tsp/"

/* At the NCA the policy selects the algorithm with which the stamp is signed. */
static const struct
{
  const char *family, *policy, *digest;
} nca_policies[] = {
  { "gost2004", "1.2.398.3.3.2.6.1", "gost34311-kz" },
  { "rsa", "1.2.398.3.3.2.6.2", "sha256" },
  { "gost512", "1.2.398.3.3.2.6.4", "gost2015-512" },
  { "gost256", "1.2.398.3.3.2.6.4", "gost2015-512" },
};

typedef struct
{
  DdcServices *services;
  const DdcDigest *digest;
  GBytes *value;
  GBytes *data; /* what VALUE is the hash of, if the hash is ours to choose; else NULL */
  const char *policy;
  gboolean policy_is_default;
  GBytes *nonce; /* an INTEGER */
} Query;

static void
query_clear (Query *query)
{
  g_clear_pointer (&query->value, g_bytes_unref);
  g_clear_pointer (&query->nonce, g_bytes_unref);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Query, query_clear)

/* The row of nca_policies, or -1. */
static int
nca_row (const DdcCertificate *signer)
{
  if (signer == NULL || !ddc_certificate_is_nca (signer))
    return -1;
  const DdcKeyFamily *family = ddc_key_family_by_oid (ddc_certificate_key_oid (signer));
  for (gsize i = 0; family != NULL && i < G_N_ELEMENTS (nca_policies); i++)
    if (g_str_equal (family->name, nca_policies[i].family))
      return (int)i;
  return -1;
}

const char *
ddc_tsp_digest_oid (DdcCertificate *signer)
{
  int row = nca_row (signer);
  if (row >= 0)
    return ddc_digest_by_name (nca_policies[row].digest)->oid;

  X509 *x509 = signer != NULL ? ddc_certificate_x509 (signer) : NULL;
  const DdcDigest *digest =
    x509 != NULL ? ddc_key_default_digest (X509_get_X509_PUBKEY (x509)) : NULL;
  return (digest != NULL ? digest : ddc_digest_by_name ("sha256"))->oid;
}

/* By the issuer, or for a CA newer than our pins by the responder, and never by the roles, which
 * practice certificates have too. */
static const char *
default_address (const DdcCertificate *signer)
{
  if (signer == NULL)
    return NULL;
  const DdcPin *pin = ddc_pin_guess_issuer (signer);
  if (pin != NULL)
    return pin->is_test ? NCA_TEST_TSA : NCA_TSA;
  g_auto (GStrv) responders = ddc_certificate_addresses (signer, DDC_ADDRESS_OCSP);
  return g_strv_contains ((const char *const *)responders, DDC_NCA_OCSP) ? NCA_TSA : NULL;
}

static GPtrArray *
find_addresses (DdcServices *services, const DdcTspRequest *request)
{
  GPtrArray *addresses = ddc_addresses_new ();
  if (request->address != NULL)
    ddc_addresses_add (addresses, request->address);
  else
    ddc_addresses_add_all (addresses, ddc_config_list (services->config, "services", "tsa"));
  const char *fallback = addresses->len == 0 ? default_address (request->signer) : NULL;
  if (fallback != NULL)
    ddc_addresses_add (addresses, fallback);
  return addresses;
}

GStrv
ddc_tsp_addresses (DdcServices *services, const DdcTspRequest *request)
{
  g_autoptr (GPtrArray) addresses = find_addresses (services, request);
  return ddc_addresses_to_strv (addresses);
}

static void
set_query (DdcExchange *exchange, const Query *query)
{
  g_autoptr (GBytes) algorithm = ddc_digest_identifier (query->digest);
  g_autoptr (DdcDerWriter) writer = ddc_der_writer_new ();
  ddc_der_begin (writer, DDC_TAG_SEQUENCE);
  ddc_der_put_number (writer, DDC_TAG_INTEGER, 1);
  ddc_der_begin (writer, DDC_TAG_SEQUENCE);
  ddc_der_put_raw (writer, algorithm);
  ddc_der_put_bytes (writer, DDC_TAG_OCTET_STRING, query->value);
  ddc_der_end (writer);
  if (query->policy != NULL)
    ddc_der_put_oid (writer, query->policy);
  ddc_der_put_raw (writer, query->nonce);
  ddc_der_put_boolean (writer, TRUE); /* certReq */

  g_autoptr (GBytes) encoded = ddc_der_finish (writer);
  ddc_exchange_set_query (exchange, encoded);
}

/* RFC 3161, 2.2 and order 580, item 9.3: whether the stamp answers this very request. */
static const char *
find_mismatch (const Query *query, const DdcTimestamp *stamp)
{
  DdcDer nonce;
  ddc_der_parse (query->nonce, &nonce);
  if (stamp->imprint->digest != query->digest
      || !g_bytes_equal (stamp->imprint->value, query->value))
    return _ ("Its stamp is over other data: the imprint differs.");
  if (!ddc_integer_equal (&nonce, &stamp->nonce))
    return _ ("Its answer belongs to another request: the nonce differs.");
  if (query->policy != NULL && !g_str_equal (query->policy, stamp->policy))
    return _ ("Its stamp is under another policy than the one asked for.");
  return NULL;
}

static gboolean
check_stamp (const Query *query, const DdcTimestamp *stamp, GError **error)
{
  const char *mismatch = find_mismatch (query, stamp);
  if (mismatch != NULL)
    return ddc_fail (error, DDC_ERROR_SERVICE, "%s", mismatch);

  g_autoptr (DdcBasicResult) result = ddc_timestamp_check (stamp, query->services->trust, NULL);
  if (result->status != DDC_STATUS_OK)
    return ddc_fail (error, DDC_ERROR_SERVICE, "%s", result->reason);
  return ddc_certificate_is_valid_at (result->certificate, stamp->time)
         || ddc_fail (error, DDC_ERROR_SERVICE,
                      _ ("Its own certificate has expired or is not yet valid."));
}

static DdcTimestamp *
read_answer (const Query *query, GBytes *answer, DdcTspRefusal *refusal, GError **error)
{
  g_autoptr (GBytes) token = ddc_tsp_response_token (answer, refusal, error);
  g_autoptr (DdcTimestamp) stamp = token != NULL ? ddc_timestamp_new (token, error) : NULL;
  if (stamp == NULL || !check_stamp (query, stamp, error))
    return NULL;
  ddc_services_note_time (query->services, DDC_SERVICE_TSA, stamp->time);
  return g_steal_pointer (&stamp);
}

/* Gives up a choice that was only our guess, and tells whether there was one. */
static gboolean
concede (Query *query, guint failures)
{
  if ((failures & DDC_TSP_UNACCEPTED_POLICY) != 0 && query->policy_is_default)
    {
      query->policy = NULL;
      query->policy_is_default = FALSE;
      return TRUE;
    }

  const DdcDigest *sha256 = ddc_digest_by_name ("sha256");
  if ((failures & DDC_TSP_BAD_ALG) == 0 || query->data == NULL || query->digest == sha256)
    return FALSE;
  query->digest = sha256;
  g_bytes_unref (query->value);
  query->value = ddc_digest_bytes (sha256, query->data);
  return TRUE;
}

static DdcTimestamp *
ask (Query *query, DdcExchange *exchange, GError **error)
{
  set_query (exchange, query);
  for (GBytes *answer; (answer = ddc_exchange_next (exchange)) != NULL;)
    {
      g_autoptr (GError) fault = NULL;
      DdcTspRefusal refusal = { 0 };
      DdcTimestamp *stamp = read_answer (query, answer, &refusal, &fault);
      if (stamp != NULL)
        return stamp;
      if (concede (query, refusal.failures))
        {
          set_query (exchange, query);
          ddc_exchange_repeat (exchange);
        }
      else
        ddc_exchange_reject (exchange, fault->message, refusal.may_pass);
    }
  ddc_exchange_fail (exchange, error);
  return NULL;
}

static gboolean
fill_query (Query *query, const DdcTspRequest *request, GError **error)
{
  query->digest = ddc_digest_by_oid (request->digest_oid);
  query->value = g_bytes_ref (request->digest);
  if (query->digest == NULL || query->digest->size != g_bytes_get_size (query->value))
    return ddc_fail (error, DDC_ERROR_USAGE,
                     _ ("The hash to be stamped does not fit its algorithm."));

  /* The configured policy is the configured TSA's. */
  const DdcConfig *config = query->services->config;
  query->policy = request->policy;
  if (query->policy == NULL
      && (request->address == NULL
          || g_strv_contains (ddc_config_list (config, "services", "tsa"), request->address)))
    query->policy = ddc_config_text (config, "services", "tsa-policy");
  int row = nca_row (request->signer);
  query->policy_is_default = query->policy == NULL && row >= 0;
  if (query->policy_is_default)
    query->policy = nca_policies[row].policy;
  if (query->policy != NULL && !ddc_oid_is_valid (query->policy))
    return ddc_fail (error, DDC_ERROR_USAGE,
                     _ ("A time-stamp policy must be an OID such as 1.2.398.3.3.2.6.4."));

  g_autoptr (GBytes) random = ddc_nonce_new (NONCE_SIZE, error);
  if (random == NULL)
    return FALSE;
  g_autoptr (DdcDerWriter) writer = ddc_der_writer_new ();
  ddc_der_put_unsigned (writer, random);
  query->nonce = ddc_der_finish (writer);
  return TRUE;
}

static DdcTimestamp *
request_stamp (DdcServices *services, const DdcTspRequest *request, GBytes *data,
               GCancellable *cancellable, GError **error)
{
  g_autoptr (GPtrArray) addresses = find_addresses (services, request);
  if (addresses->len == 0)
    {
      ddc_fail (error, DDC_ERROR_CONFIG,
                _ ("No time-stamp service is known. Name one with --tsa, or as [services] tsa in "
                   "the configuration. That of the National Certification Authority is %s"),
                NCA_TSA);
      return NULL;
    }
  g_auto (Query) query = { .services = services, .data = data };
  if (!fill_query (&query, request, error))
    return NULL;
  g_autoptr (DdcExchange) exchange =
    ddc_exchange_new (services->network, DDC_SERVICE_TSA, addresses, cancellable);
  return ask (&query, exchange, error);
}

DdcTimestamp *
ddc_tsp_request (DdcServices *services, const DdcTspRequest *request, GCancellable *cancellable,
                 GError **error)
{
  return request_stamp (services, request, NULL, cancellable, error);
}

DdcTimestamp *
ddc_tsp_stamp (DdcServices *services, GBytes *data, DdcCertificate *signer,
               GCancellable *cancellable, GError **error)
{
  const char *oid = ddc_tsp_digest_oid (signer);
  g_autoptr (GBytes) digest = ddc_digest_bytes (ddc_digest_by_oid (oid), data);
  const DdcTspRequest request = { .digest_oid = oid, .digest = digest, .signer = signer };
  return request_stamp (services, &request, data, cancellable, error);
}
