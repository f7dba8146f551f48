/* The time-stamp service. Clause numbers are those of item 9 of Russia's order 580. */
#include "base/bytes.h"
#include "testca/desk.h"
#include "testca/encode.h"

#define OID_TEXT_SIZE 128
#define OTHER_POLICY "2.999.398.3"

static const char *const policies[] = {
  "1.2.398.3.3.2.6.1", "1.2.398.3.3.2.6.2", "1.2.398.3.3.2.6.3",
  "1.2.398.3.3.2.6.4", DDC_TEST_TSA_POLICY, NULL,
};

/* 2: the hash must resist collisions. */
static const char *const broken_digests[] = { "md5", "sha1", "ripemd160", NULL };

static char *
oid_text (const ASN1_OBJECT *oid)
{
  char text[OID_TEXT_SIZE];

  return oid != NULL && OBJ_obj2txt (text, sizeof text, oid, 1) > 0 ? g_strdup (text) : NULL;
}

static GBytes *
reject (int failure, const char *text)
{
  return ddc_test_stamp_response (TS_STATUS_REJECTION, failure, text, NULL);
}

/* 4 and 12: the rejection that QUERY deserves, or NULL. */
static GBytes *
screen (TS_REQ *query)
{
  TS_MSG_IMPRINT *imprint = TS_REQ_get_msg_imprint (query);
  g_autofree char *digest_oid = oid_text (TS_MSG_IMPRINT_get_algo (imprint)->algorithm);
  g_autofree char *policy = oid_text (TS_REQ_get_policy_id (query));
  const DdcDigest *digest = ddc_digest_by_oid (digest_oid);

  if (TS_REQ_get_version (query) != 1)
    return reject (TS_INFO_BAD_REQUEST, "Only version 1 is served.");
  if (digest == NULL || g_strv_contains (broken_digests, digest->name))
    return reject (TS_INFO_BAD_ALG, "The hash algorithm is unknown or too weak.");
  if ((gsize)ASN1_STRING_length (TS_MSG_IMPRINT_get_msg (imprint)) != digest->size)
    return reject (TS_INFO_BAD_DATA_FORMAT, "The hash has the wrong length for its algorithm.");
  if (policy != NULL && !g_strv_contains (policies, policy))
    return reject (TS_INFO_UNACCEPTED_POLICY, "The policy is not served.");
  if (TS_REQ_get_ext_count (query) > 0)
    return reject (TS_INFO_UNACCEPTED_EXTENSION, "No extension is supported.");
  return NULL;
}

/* 12: unique even across a crash, since the run's number was on disk before its first stamp.
 * The TSA certificate's serial in front sets different CAs' stamps apart. */
static GBytes *
next_serial (DdcTestDesk *desk)
{
  guint32 run = GUINT32_TO_BE (desk->run);
  guint64 count = ++desk->stamps;
  GBytes *certificate = desk->folder->ca->tsa->serial;
  GByteArray *serial = g_byte_array_new ();

  count = GUINT64_TO_BE (count);
  g_byte_array_append (serial, ddc_bytes_data (certificate),
                       (guint)MIN (g_bytes_get_size (certificate), 8));
  g_byte_array_append (serial, (const guint8 *)&run, sizeof run);
  g_byte_array_append (serial, (const guint8 *)&count, sizeof count);
  return g_byte_array_free_to_bytes (serial);
}

static DdcTime
next_time (DdcTestDesk *desk, gboolean precise)
{
  DdcTime now = ddc_test_desk_now (desk) + desk->faults.in[DDC_TEST_IN_TSA_CLOCK] * DDC_SECOND;

  /* "ordering" promises that no two stamps share a time. */
  desk->last_stamp = precise ? MAX (now, desk->last_stamp + 1) : ddc_test_whole_seconds (now);
  return desk->last_stamp;
}

static const DdcTestParty *
choose_signer (DdcTestDesk *desk)
{
  switch (desk->faults.in[DDC_TEST_IN_TSA_SIGNER])
    {
    case DDC_TEST_BY_STRANGER:
      return ddc_test_desk_stranger (desk)->tsa;
    case DDC_TEST_BY_REVOKED:
      return desk->folder->tsa_revoked;
    case DDC_TEST_BY_UNAUTHORIZED:
      return desk->folder->tsa_without_use;
    default:
      return desk->folder->ca->tsa;
    }
}

/* Takes BYTES, which may be NULL, and gives them as DEFECT leaves them. */
static GBytes *
spoil (GBytes *bytes, int defect)
{
  g_autoptr (GBytes) sound = bytes;

  if (sound == NULL || defect == DDC_TEST_MISSING)
    return NULL;
  return defect == DDC_TEST_WRONG ? ddc_test_damage (sound) : g_steal_pointer (&sound);
}

static GBytes *
make_token (DdcTestDesk *desk, TS_REQ *query)
{
  const int *fault = desk->faults.in;
  const DdcTestParty *tsa = choose_signer (desk);
  gboolean precise = fault[DDC_TEST_IN_TSA_ACCURACY] != 0;
  TS_MSG_IMPRINT *imprint = TS_REQ_get_msg_imprint (query);
  const ASN1_OCTET_STRING *hash = TS_MSG_IMPRINT_get_msg (imprint);
  const ASN1_INTEGER *asked_nonce = TS_REQ_get_nonce (query);

  g_autofree char *policy = oid_text (TS_REQ_get_policy_id (query));
  g_autoptr (GBytes) serial = next_serial (desk);
  g_autoptr (GBytes) algorithm =
    ddc_test_encode (TS_MSG_IMPRINT_get_algo (imprint), ASN1_ITEM_rptr (X509_ALGOR));
  g_autoptr (GBytes) value =
    spoil (g_bytes_new (ASN1_STRING_get0_data (hash), (gsize)ASN1_STRING_length (hash)),
           fault[DDC_TEST_IN_TSA_IMPRINT]);
  g_autoptr (GBytes) nonce = spoil (
    asked_nonce != NULL ? ddc_test_encode (asked_nonce, ASN1_ITEM_rptr (ASN1_INTEGER)) : NULL,
    fault[DDC_TEST_IN_TSA_NONCE]);

  const DdcTestStamp stamp = {
    .time = next_time (desk, precise),
    .algorithm = algorithm,
    .imprint = value,
    .policy = fault[DDC_TEST_IN_TSA_POLICY] == DDC_TEST_WRONG ? OTHER_POLICY : policy,
    .serial = serial,
    .encoded_nonce = nonce,
    .accuracy = fault[DDC_TEST_IN_TSA_ACCURACY],
    .ordering = precise,
    .tsa_name = precise ? tsa : NULL,
    .ess = (DdcTestEss)fault[DDC_TEST_IN_TSA_ESS],
    .no_certificates = !TS_REQ_get_cert_req (query) || fault[DDC_TEST_IN_TSA_CERTIFICATE] != 0,
    .with_chain =
      TS_REQ_get_cert_req (query) && fault[DDC_TEST_IN_TSA_SIGNER] == DDC_TEST_BY_STRANGER,
  };
  return spoil (ddc_test_stamp (tsa, &stamp), fault[DDC_TEST_IN_TSA_SIGNATURE]);
}

GBytes *
ddc_test_answer_tsa (DdcTestDesk *desk, GBytes *request)
{
  int status = desk->faults.in[DDC_TEST_IN_TSA_STATUS];
  int failure = desk->faults.in[DDC_TEST_IN_TSA_FAILURE];
  if (failure != 0)
    return reject (failure - 1, "The practice TSA was told to reject this request.");
  if (status > TS_STATUS_GRANTED_WITH_MODS)
    return ddc_test_stamp_response (status, -1, NULL, NULL);

  gsize size = g_bytes_get_size (request);
  const guint8 *der = ddc_bytes_data (request);
  g_autoptr (TS_REQ) query = size > 0 ? d2i_TS_REQ (NULL, &der, (long)size) : NULL;
  if (query == NULL || der != ddc_bytes_data (request) + size)
    return reject (TS_INFO_BAD_DATA_FORMAT, "The request is not a TimeStampReq.");

  GBytes *rejection = screen (query);
  if (rejection != NULL)
    return rejection;

  g_autoptr (GBytes) token = make_token (desk, query);
  return token != NULL ? ddc_test_stamp_response (status, -1, NULL, token)
                       : reject (TS_INFO_SYSTEM_FAILURE, "The stamp could not be signed.");
}
