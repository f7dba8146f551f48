/* Time-stamp tokens and responses (RFC 3161, RFC 5816). */
#include "testca/encode.h"

#define OID_SIGNED_DATA "1.2.840.113549.1.7.2"
#define OID_TST_INFO "1.2.840.113549.1.9.16.1.4"
#define OID_CONTENT_TYPE "1.2.840.113549.1.9.3"
#define OID_MESSAGE_DIGEST "1.2.840.113549.1.9.4"
#define OID_SIGNING_CERTIFICATE "1.2.840.113549.1.9.16.2.12"
#define OID_SIGNING_CERTIFICATE_V2 "1.2.840.113549.1.9.16.2.47"

static const char *
usual_policy (const DdcTestParty *tsa)
{
  static const struct
  {
    const char *family, *policy;
  } policies[] = {
    { "gost2004", "1.2.398.3.3.2.6.1" },
    { "rsa", "1.2.398.3.3.2.6.2" },
    { "gost512", "1.2.398.3.3.2.6.4" },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (policies); i++)
    if (g_str_equal (policies[i].family, tsa->family))
      return policies[i].policy;
  return DDC_TEST_TSA_POLICY;
}

static gboolean
put_imprint (DdcDerWriter *writer, const DdcTestParty *tsa, const DdcTestStamp *stamp)
{
  const DdcDigest *digest = ddc_test_digest (stamp->digest, tsa);
  if (digest == NULL || (stamp->imprint == NULL && stamp->data == NULL))
    return FALSE;

  g_autoptr (GBytes) algorithm =
    stamp->algorithm != NULL ? g_bytes_ref (stamp->algorithm) : ddc_digest_identifier (digest);
  g_autoptr (GBytes) imprint =
    stamp->imprint != NULL ? g_bytes_ref (stamp->imprint) : ddc_digest_bytes (digest, stamp->data);
  ddc_der_begin (writer, DDC_TAG_SEQUENCE);
  ddc_der_put_raw (writer, algorithm);
  ddc_der_put_bytes (writer, DDC_TAG_OCTET_STRING, imprint);
  ddc_der_end (writer);
  return TRUE;
}

static void
put_accuracy (DdcDerWriter *writer, guint64 microseconds)
{
  const guint64 parts[] = { microseconds / 1000000, microseconds / 1000 % 1000,
                            microseconds % 1000 };
  const DdcTag tags[] = { DDC_TAG_INTEGER, DDC_TAG_CONTEXT_PRIMITIVE (0),
                          DDC_TAG_CONTEXT_PRIMITIVE (1) };

  ddc_der_begin (writer, DDC_TAG_SEQUENCE);
  for (gsize i = 0; i < G_N_ELEMENTS (parts); i++)
    if (parts[i] != 0)
      ddc_der_put_number (writer, tags[i], parts[i]);
  ddc_der_end (writer);
}

static GBytes *
encode_info (const DdcTestParty *tsa, const DdcTestStamp *stamp)
{
  g_autoptr (DdcDerWriter) writer = ddc_der_writer_new ();
  g_autoptr (GBytes) serial =
    stamp->serial != NULL ? g_bytes_ref (stamp->serial) : ddc_test_random_serial ();

  ddc_der_begin (writer, DDC_TAG_SEQUENCE);
  ddc_der_put_number (writer, DDC_TAG_INTEGER, 1);
  ddc_der_put_oid (writer, stamp->policy != NULL ? stamp->policy : usual_policy (tsa));
  if (serial == NULL || !put_imprint (writer, tsa, stamp))
    return NULL;
  ddc_der_put_unsigned (writer, serial);
  ddc_der_put_generalized_time (writer, stamp->time);
  if (stamp->accuracy > 0)
    put_accuracy (writer, (guint64)stamp->accuracy);
  if (stamp->ordering)
    ddc_der_put_boolean (writer, TRUE);
  if (stamp->encoded_nonce != NULL)
    ddc_der_put_raw (writer, stamp->encoded_nonce);
  else if (stamp->nonce != NULL)
    ddc_der_put_unsigned (writer, stamp->nonce);
  if (stamp->tsa_name != NULL)
    {
      ddc_der_begin (writer, DDC_TAG_CONTEXT (0));
      ddc_der_begin (writer, DDC_TAG_CONTEXT (4));
      ddc_test_put_name (writer, X509_get_subject_name (stamp->tsa_name->x509));
    }
  return ddc_der_finish (writer);
}

/* Writes an attribute whose one value is what VALUE holds, and empties VALUE. */
static void
put_attribute (DdcDerWriter *writer, const char *type, DdcDerWriter *value)
{
  g_autoptr (GBytes) encoded = ddc_der_finish (value);

  ddc_der_begin (writer, DDC_TAG_SEQUENCE);
  ddc_der_put_oid (writer, type);
  ddc_der_put_bytes (writer, DDC_TAG_SET, encoded);
  ddc_der_end (writer);
}

static GBytes *
encode_attributes (const DdcTestParty *tsa, const DdcTestStamp *stamp, GBytes *info_digest)
{
  g_autoptr (DdcDerWriter) writer = ddc_der_writer_new ();
  g_autoptr (DdcDerWriter) value = ddc_der_writer_new ();

  ddc_der_begin (writer, DDC_TAG_SET);
  ddc_der_put_oid (value, OID_TST_INFO);
  put_attribute (writer, OID_CONTENT_TYPE, value);
  ddc_der_put_bytes (value, DDC_TAG_OCTET_STRING, info_digest);
  put_attribute (writer, OID_MESSAGE_DIGEST, value);
  if (stamp->ess != DDC_TEST_ESS_NONE)
    {
      gboolean v1 = stamp->ess == DDC_TEST_ESS_V1;
      const DdcTestParty *named = stamp->ess_party != NULL ? stamp->ess_party : tsa;
      g_autoptr (GBytes) hash =
        ddc_digest_bytes (ddc_digest_by_name (v1 ? "sha1" : "sha256"), named->der);

      ddc_der_begin (value, DDC_TAG_SEQUENCE); /* SigningCertificate */
      ddc_der_begin (value, DDC_TAG_SEQUENCE); /* certs */
      ddc_der_begin (value, DDC_TAG_SEQUENCE); /* ESSCertID */
      ddc_der_put_bytes (value, DDC_TAG_OCTET_STRING, hash);
      put_attribute (writer, v1 ? OID_SIGNING_CERTIFICATE : OID_SIGNING_CERTIFICATE_V2, value);
    }
  ddc_der_end_sorted (writer);
  return ddc_der_finish (writer);
}

static gboolean
put_signer_info (DdcDerWriter *writer, const DdcTestParty *tsa, DdcSigner *signer,
                 const DdcTestStamp *stamp, GBytes *info)
{
  g_autoptr (GBytes) algorithm = ddc_digest_identifier (ddc_signer_digest (signer));
  g_autoptr (GBytes) info_digest = ddc_digest_bytes (ddc_signer_digest (signer), info);
  g_autoptr (GBytes) attributes = encode_attributes (tsa, stamp, info_digest);
  g_autoptr (GBytes) signature = ddc_signer_sign (signer, attributes, NULL);
  DdcDer set;
  if (signature == NULL || !ddc_der_parse (attributes, &set))
    return FALSE;

  ddc_der_begin (writer, DDC_TAG_SEQUENCE);
  ddc_der_put_number (writer, DDC_TAG_INTEGER, 1);
  ddc_der_begin (writer, DDC_TAG_SEQUENCE);
  ddc_test_put_name (writer, X509_get_issuer_name (tsa->x509));
  ddc_der_put_unsigned (writer, tsa->serial);
  ddc_der_end (writer);
  ddc_der_put_raw (writer, algorithm);
  ddc_der_put (writer, DDC_TAG_CONTEXT (0), set.body, set.body_size);
  ddc_der_put_raw (writer, ddc_signer_identifier (signer));
  ddc_der_put_bytes (writer, DDC_TAG_OCTET_STRING, signature);
  ddc_der_end (writer);
  return TRUE;
}

static void
put_certificates (DdcDerWriter *writer, const DdcTestParty *tsa, const DdcTestStamp *stamp)
{
  if (stamp->no_certificates && !stamp->with_chain)
    return;

  ddc_der_begin (writer, DDC_TAG_CONTEXT (0));
  if (!stamp->no_certificates)
    ddc_der_put_raw (writer, tsa->der);
  for (const DdcTestParty *ca = tsa->issuer; stamp->with_chain && ca != NULL; ca = ca->issuer)
    ddc_der_put_raw (writer, ca->der);
  ddc_der_end_sorted (writer);
}

GBytes *
ddc_test_stamp (const DdcTestParty *tsa, const DdcTestStamp *stamp)
{
  g_autoptr (DdcSigner) signer = ddc_test_party_signer (tsa);
  g_autoptr (GBytes) info = encode_info (tsa, stamp);
  const DdcDigest *digest = ddc_test_digest (stamp->signature_digest, tsa);
  if (signer == NULL || info == NULL || digest == NULL
      || !ddc_signer_choose (signer, digest, FALSE, NULL))
    return NULL;

  g_autoptr (GBytes) algorithm = ddc_digest_identifier (digest);
  g_autoptr (DdcDerWriter) writer = ddc_der_writer_new ();
  ddc_der_begin (writer, DDC_TAG_SEQUENCE);
  ddc_der_put_oid (writer, OID_SIGNED_DATA);
  ddc_der_begin (writer, DDC_TAG_CONTEXT (0));
  ddc_der_begin (writer, DDC_TAG_SEQUENCE);
  ddc_der_put_number (writer, DDC_TAG_INTEGER, 3);
  ddc_der_put_bytes (writer, DDC_TAG_SET, algorithm);

  ddc_der_begin (writer, DDC_TAG_SEQUENCE);
  ddc_der_put_oid (writer, OID_TST_INFO);
  ddc_der_begin (writer, DDC_TAG_CONTEXT (0));
  ddc_der_put_bytes (writer, DDC_TAG_OCTET_STRING, info);
  ddc_der_end (writer);
  ddc_der_end (writer);

  put_certificates (writer, tsa, stamp);
  ddc_der_begin (writer, DDC_TAG_SET);
  return put_signer_info (writer, tsa, signer, stamp, info) ? ddc_der_finish (writer) : NULL;
}

GBytes *
ddc_test_stamp_granted (GBytes *token)
{
  return ddc_test_stamp_response (TS_STATUS_GRANTED, -1, NULL, token);
}

GBytes *
ddc_test_stamp_response (int status, int failure, const char *text, GBytes *token)
{
  g_autoptr (DdcDerWriter) writer = ddc_der_writer_new ();

  ddc_der_begin (writer, DDC_TAG_SEQUENCE);
  ddc_der_begin (writer, DDC_TAG_SEQUENCE);
  ddc_der_put_number (writer, DDC_TAG_INTEGER, (guint64)status);
  if (text != NULL)
    {
      ddc_der_begin (writer, DDC_TAG_SEQUENCE);
      ddc_der_put_text (writer, DDC_TAG_UTF8_STRING, text);
      ddc_der_end (writer);
    }
  if (failure >= 0)
    {
      g_autoptr (ASN1_BIT_STRING) bits = ASN1_BIT_STRING_new ();
      ASN1_BIT_STRING_set_bit (bits, failure, 1);
      g_autoptr (GBytes) encoded = ddc_test_encode (bits, ASN1_ITEM_rptr (ASN1_BIT_STRING));
      ddc_der_put_raw (writer, encoded);
    }
  ddc_der_end (writer);
  if (token != NULL)
    ddc_der_put_raw (writer, token);
  return ddc_der_finish (writer);
}
