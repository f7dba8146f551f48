/* The OCSP responder of the issuing CA. */
#include "base/bytes.h"
#include "testca/desk.h"
#include "testca/encode.h"

#define OID_TEXT_SIZE 128

static GBytes *
string_bytes (const ASN1_STRING *string)
{
  return g_bytes_new (ASN1_STRING_get0_data (string), (gsize)ASN1_STRING_length (string));
}

/* The serial that ID asks about, or NULL if ID names another issuer. */
static GBytes *
serial_under (OCSP_CERTID *id, const DdcTestParty *issuer)
{
  ASN1_OCTET_STRING *name_hash, *key_hash;
  ASN1_OBJECT *algorithm;
  ASN1_INTEGER *serial;
  char oid[OID_TEXT_SIZE] = "";

  OCSP_id_get0_info (&name_hash, &algorithm, &key_hash, &serial, id);
  OBJ_obj2txt (oid, sizeof oid, algorithm, 1);
  const DdcDigest *digest = ddc_digest_by_oid (oid);
  if (digest == NULL)
    return NULL;

  g_autoptr (GBytes) name = ddc_test_name_hash (issuer->x509, digest);
  g_autoptr (GBytes) key = ddc_test_key_hash (issuer->x509, digest);
  g_autoptr (GBytes) asked_name = string_bytes (name_hash);
  g_autoptr (GBytes) asked_key = string_bytes (key_hash);
  return g_bytes_equal (name, asked_name) && g_bytes_equal (key, asked_key) ? string_bytes (serial)
                                                                            : NULL;
}

static DdcTestStatus
status_of (const DdcTestDesk *desk, GBytes *serial)
{
  if (!ddc_test_folder_knows (desk->folder, serial))
    return DDC_TEST_UNKNOWN;
  /* A fault about users leaves the TSA in good standing. */
  if (g_bytes_equal (serial, desk->folder->ca->tsa->serial))
    return DDC_TEST_AS_RECORDED;
  return (DdcTestStatus)desk->faults.in[DDC_TEST_IN_OCSP_STATUS];
}

/* Staleness counts from the stamp that the client has just had, to hit the card's limit exactly. */
static DdcTime
update_time (const DdcTestDesk *desk, DdcTime now)
{
  DdcTime age = desk->faults.in[DDC_TEST_IN_OCSP_AGE] * DDC_SECOND;

  return age != 0 && desk->last_stamp != 0 ? desk->last_stamp - age : now - age;
}

/* The line that echoes QUERY's nonce, whether or not that is wrapped; NULL for none. */
static char *
nonce_line (OCSP_REQUEST *query, int defect)
{
  X509_EXTENSION *extension =
    OCSP_REQUEST_get_ext (query, OCSP_REQUEST_get_ext_by_NID (query, NID_id_pkix_OCSP_Nonce, -1));
  if (extension == NULL || defect == DDC_TEST_MISSING)
    return NULL;

  g_autoptr (GBytes) asked = string_bytes (X509_EXTENSION_get_data (extension));
  if (g_bytes_get_size (asked) == 0)
    return NULL;
  g_autoptr (GBytes) nonce =
    defect == DDC_TEST_WRONG ? ddc_test_damage (asked) : g_bytes_ref (asked);
  g_autofree char *hex = ddc_bytes_to_hex (nonce);
  return g_strconcat (SN_id_pkix_OCSP_Nonce "=DER:", hex, NULL);
}

static const DdcTestParty *
choose_signer (DdcTestDesk *desk)
{
  switch (desk->faults.in[DDC_TEST_IN_OCSP_SIGNER])
    {
    case DDC_TEST_BY_STRANGER:
      return ddc_test_desk_stranger (desk)->responder;
    case DDC_TEST_BY_UNAUTHORIZED:
      return desk->folder->tsa_without_use;
    case DDC_TEST_BY_CA:
      return desk->folder->ca->issuing;
    default:
      return desk->folder->ca->responder;
    }
}

static GBytes *
answer_query (DdcTestDesk *desk, OCSP_REQUEST *query)
{
  const DdcTestParty *issuer = desk->folder->ca->issuing;
  DdcTime now = ddc_test_desk_now (desk);
  g_autofree char *nonce = nonce_line (query, desk->faults.in[DDC_TEST_IN_OCSP_NONCE]);
  g_autoptr (DdcDerWriter) writer = ddc_der_writer_new ();
  DdcTestOcsp ocsp = {
    .this_update = update_time (desk, now),
    .produced_at = now,
    .revoked_at = now - DDC_DAY,
    .reason = CRL_REASON_KEY_COMPROMISE,
    .extensions = nonce,
  };

  for (int i = 0; i < OCSP_request_onereq_count (query); i++)
    {
      OCSP_CERTID *id = OCSP_onereq_get0_id (OCSP_request_onereq_get0 (query, i));
      g_autoptr (GBytes) serial = serial_under (id, issuer);
      if (serial == NULL)
        return ddc_test_ocsp_response (OCSP_RESPONSE_STATUS_UNAUTHORIZED, NULL);

      g_autoptr (GBytes) encoded_id = ddc_test_encode (id, ASN1_ITEM_rptr (OCSP_CERTID));
      ocsp.status = status_of (desk, serial);
      ddc_test_put_ocsp_single (writer, encoded_id, issuer, serial, &ocsp);
    }

  g_autoptr (GBytes) singles = ddc_der_finish (writer);
  g_autoptr (GBytes) basic = ddc_test_ocsp_sign (choose_signer (desk), singles, &ocsp);
  return ddc_test_ocsp_response (
    basic != NULL ? OCSP_RESPONSE_STATUS_SUCCESSFUL : OCSP_RESPONSE_STATUS_INTERNALERROR, basic);
}

GBytes *
ddc_test_answer_ocsp (DdcTestDesk *desk, GBytes *request)
{
  if (desk->faults.in[DDC_TEST_IN_OCSP_REFUSAL] != 0)
    return ddc_test_ocsp_response (desk->faults.in[DDC_TEST_IN_OCSP_REFUSAL], NULL);

  gsize size = g_bytes_get_size (request);
  const guint8 *der = ddc_bytes_data (request);
  g_autoptr (OCSP_REQUEST) query = size > 0 ? d2i_OCSP_REQUEST (NULL, &der, (long)size) : NULL;
  if (query == NULL || OCSP_request_onereq_count (query) < 1)
    return ddc_test_ocsp_response (OCSP_RESPONSE_STATUS_MALFORMEDREQUEST, NULL);
  return answer_query (desk, query);
}
