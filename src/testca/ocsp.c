/* OCSP answers (RFC 6960). */
#include "testca/encode.h"

#define OID_BASIC_RESPONSE "1.3.6.1.5.5.7.48.1.1"
#define OID_NONCE "1.3.6.1.5.5.7.48.1.2"

static void
put_time (DdcDerWriter *writer, DdcTime time)
{
  ddc_der_put_generalized_time (writer, ddc_test_whole_seconds (time));
}

static void
put_revoked (DdcDerWriter *writer, DdcTime time, int reason)
{
  ddc_der_begin (writer, DDC_TAG_CONTEXT (1));
  put_time (writer, time);
  if (reason != CRL_REASON_NONE)
    {
      ddc_der_begin (writer, DDC_TAG_CONTEXT (0));
      ddc_der_put_number (writer, DDC_TAG_ENUMERATED, (guint64)reason);
      ddc_der_end (writer);
    }
  ddc_der_end (writer);
}

void
ddc_test_put_ocsp_single (DdcDerWriter *writer, GBytes *certificate_id, const DdcTestParty *issuer,
                          GBytes *serial, const DdcTestOcsp *ocsp)
{
  const DdcTestRevocation *record = ocsp->status == DDC_TEST_AS_RECORDED
                                      ? ddc_test_record (issuer, serial, ocsp->this_update)
                                      : NULL;

  ddc_der_begin (writer, DDC_TAG_SEQUENCE);
  ddc_der_put_raw (writer, certificate_id);
  if (ocsp->status == DDC_TEST_REVOKED)
    put_revoked (writer, ocsp->revoked_at, ocsp->reason);
  else if (record != NULL && record->reason != CRL_REASON_REMOVE_FROM_CRL)
    put_revoked (writer, record->time, record->reason);
  else if (ocsp->status == DDC_TEST_UNKNOWN)
    ddc_der_put_text (writer, DDC_TAG_CONTEXT_PRIMITIVE (2), "");
  else
    ddc_der_put_text (writer, DDC_TAG_CONTEXT_PRIMITIVE (0), "");
  put_time (writer, ocsp->this_update);
  if (ocsp->next_update != 0 && ocsp->next_update != DDC_TIME_NONE)
    {
      ddc_der_begin (writer, DDC_TAG_CONTEXT (0));
      put_time (writer, ocsp->next_update);
      ddc_der_end (writer);
    }
  ddc_der_end (writer);
}

static void
put_responder_id (DdcDerWriter *writer, const DdcTestParty *responder, gboolean by_key)
{
  if (by_key)
    {
      g_autoptr (GBytes) hash = ddc_test_key_hash (responder->x509, ddc_digest_by_name ("sha1"));
      ddc_der_begin (writer, DDC_TAG_CONTEXT (2));
      ddc_der_put_bytes (writer, DDC_TAG_OCTET_STRING, hash);
    }
  else
    {
      ddc_der_begin (writer, DDC_TAG_CONTEXT (1));
      ddc_test_put_name (writer, X509_get_subject_name (responder->x509));
    }
  ddc_der_end (writer);
}

GBytes *
ddc_test_ocsp_sign (const DdcTestParty *responder, GBytes *singles, const DdcTestOcsp *ocsp)
{
  g_autoptr (DdcDerWriter) writer = ddc_der_writer_new ();
  g_autoptr (GString) lines = g_string_new (NULL);
  if (ocsp->nonce != NULL)
    {
      ddc_der_put_bytes (writer, DDC_TAG_OCTET_STRING, ocsp->nonce);
      ddc_test_append_extension (lines, OID_NONCE, FALSE, writer);
    }

  g_autoptr (DdcTestExtensions) extensions = ddc_test_extensions_new (lines->str, ocsp->extensions);
  g_autoptr (EVP_MD_CTX) signing = ddc_test_signing_new (responder->key, NULL);
  if (extensions == NULL || signing == NULL)
    return NULL;

  ddc_der_begin (writer, DDC_TAG_SEQUENCE);
  put_responder_id (writer, responder, ocsp->by_key);
  put_time (writer, ocsp->produced_at != 0 ? ocsp->produced_at : ocsp->this_update);
  ddc_der_put_bytes (writer, DDC_TAG_SEQUENCE, singles);
  ddc_test_put_extensions (writer, DDC_TAG_CONTEXT (1), extensions);
  g_autoptr (GBytes) body = ddc_der_finish (writer);

  ddc_der_begin (writer, DDC_TAG_SEQUENCE);
  if (!ddc_test_put_signed (writer, signing, body))
    return NULL;
  if (!ocsp->no_certificates)
    {
      ddc_der_begin (writer, DDC_TAG_CONTEXT (0));
      ddc_der_put_bytes (writer, DDC_TAG_SEQUENCE, responder->der);
    }
  return ddc_der_finish (writer);
}

GBytes *
ddc_test_ocsp (const DdcTestParty *responder, const DdcTestParty *subject, const DdcTestOcsp *ocsp)
{
  const DdcTestParty *issuer = subject->issuer != NULL ? subject->issuer : subject;
  const DdcDigest *digest =
    ocsp->digest != NULL ? ddc_digest_by_oid (ocsp->digest) : ddc_digest_by_name ("sha256");
  if (digest == NULL)
    return NULL;

  g_autoptr (DdcDerWriter) writer = ddc_der_writer_new ();
  g_autoptr (GBytes) algorithm = ddc_digest_identifier (digest);
  g_autoptr (GBytes) name_hash = ddc_test_name_hash (issuer->x509, digest);
  g_autoptr (GBytes) key_hash = ddc_test_key_hash (issuer->x509, digest);
  ddc_der_begin (writer, DDC_TAG_SEQUENCE);
  ddc_der_put_raw (writer, algorithm);
  ddc_der_put_bytes (writer, DDC_TAG_OCTET_STRING, name_hash);
  ddc_der_put_bytes (writer, DDC_TAG_OCTET_STRING, key_hash);
  ddc_der_put_unsigned (writer, subject->serial);
  g_autoptr (GBytes) certificate_id = ddc_der_finish (writer);

  ddc_test_put_ocsp_single (writer, certificate_id, issuer, subject->serial, ocsp);
  g_autoptr (GBytes) single = ddc_der_finish (writer);
  return ddc_test_ocsp_sign (responder, single, ocsp);
}

GBytes *
ddc_test_ocsp_response (int status, GBytes *basic)
{
  g_autoptr (DdcDerWriter) writer = ddc_der_writer_new ();

  ddc_der_begin (writer, DDC_TAG_SEQUENCE);
  ddc_der_put_number (writer, DDC_TAG_ENUMERATED, (guint64)status);
  if (basic != NULL)
    {
      ddc_der_begin (writer, DDC_TAG_CONTEXT (0));
      ddc_der_begin (writer, DDC_TAG_SEQUENCE);
      ddc_der_put_oid (writer, OID_BASIC_RESPONSE);
      ddc_der_put_bytes (writer, DDC_TAG_OCTET_STRING, basic);
    }
  return ddc_der_finish (writer);
}
