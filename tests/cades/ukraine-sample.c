#include "ukraine-sample.h"

#include "base/time.h"
#include "crypto/der-writer.h"
#include "crypto/digest.h"
#include "crypto/key.h"
#include "pki/cms.h"
#include "tests/support/support.h"

#define SMIME "1.2.840.113549.1.9.16.2."
#define DOCUMENT "Test document"

/* Attribute values are written to VALUE, and moved to SET by put_attribute. */
typedef struct
{
  DdcDerWriter *set, *value;
} Attributes;

static void
put_attribute (const Attributes *attributes, const char *oid)
{
  g_autoptr (GBytes) values = ddc_der_finish (attributes->value);
  ddc_der_begin (attributes->set, DDC_TAG_SEQUENCE);
  ddc_der_put_oid (attributes->set, oid);
  ddc_der_put_bytes (attributes->set, DDC_TAG_SET, values);
  ddc_der_end (attributes->set);
}

static void
put_identifier (DdcDerWriter *writer, const char *oid, gboolean null_parameters)
{
  g_autoptr (GBytes) identifier = ddc_algorithm_identifier (oid, null_parameters);
  ddc_der_put_raw (writer, identifier);
}

static const DdcDigest *
digest_unless (gboolean foreign)
{
  return ddc_digest_by_name (foreign ? "sha256" : "gost34311");
}

static void
put_hash (DdcDerWriter *writer, const DdcDigest *digest, GBytes *object)
{
  g_autoptr (GBytes) hash = ddc_digest_bytes (digest, object);
  ddc_der_put_bytes (writer, DDC_TAG_OCTET_STRING, hash);
}

static void
put_other_hash (DdcDerWriter *writer, const DdcDigest *digest, GBytes *object)
{
  ddc_der_begin (writer, DDC_TAG_SEQUENCE);
  put_identifier (writer, digest->oid, FALSE);
  put_hash (writer, digest, object);
  ddc_der_end (writer);
}

/* IssuerSerial if GENERAL, else IssuerAndSerialNumber. */
static void
put_issuer_serial (DdcDerWriter *writer, const DdcTestParty *party, gboolean general)
{
  g_autoptr (DdcCertificate) certificate = ddc_certificate_new (party->der, NULL);
  g_autoptr (GBytes) issuer = ddc_der_bytes (ddc_certificate_issuer (certificate));
  ddc_der_begin (writer, DDC_TAG_SEQUENCE);
  if (general)
    {
      ddc_der_begin (writer, DDC_TAG_SEQUENCE);
      ddc_der_put_bytes (writer, DDC_TAG_CONTEXT (4), issuer);
      ddc_der_end (writer);
    }
  else
    ddc_der_put_raw (writer, issuer);
  ddc_der_put_element (writer, ddc_certificate_serial (certificate));
  ddc_der_end (writer);
}

static void
put_stamp (DdcDerWriter *writer, const UaSample *sample, GBytes *data, const DdcDigest *digest)
{
  g_autoptr (GBytes) token =
    DDC_TEST_STAMP (sample->ca->tsa, sample->time, data, .digest = digest->oid);
  ddc_der_put_raw (writer, token);
}

static void
put_signing_certificate (const Attributes *attributes, const UaSample *sample)
{
  const DdcDigest *digest = digest_unless (sample->flaw == UA_ESS_DEFAULT_HASH);
  g_autoptr (DdcSigner) signer = ddc_test_party_signer (sample->user);
  DdcDigest keyed;
  if (sample->flaw == UA_ESS_BY_OWN_DKE)
    {
      g_assert_true (ddc_digest_for_key (digest, ddc_signer_public_key (signer), &keyed));
      digest = &keyed;
    }
  for (int depth = 0; depth < 3; depth++)
    ddc_der_begin (attributes->value, DDC_TAG_SEQUENCE);
  if (sample->flaw != UA_ESS_DEFAULT_HASH)
    put_identifier (attributes->value, digest->oid, FALSE);
  put_hash (attributes->value, digest, sample->user->der);
  if (sample->flaw != UA_ESS_WITHOUT_ISSUER)
    put_issuer_serial (attributes->value,
                       sample->flaw == UA_ESS_OF_ANOTHER ? sample->ca->tsa : sample->user, TRUE);
  put_attribute (attributes, DDC_OID_SIGNING_CERTIFICATE_V2);
}

/* Without sigPolicyHash, which Ukraine alone makes optional. */
static void
put_policy (const Attributes *attributes, const UaSample *sample)
{
  if (sample->flaw == UA_IMPLIED_POLICY)
    ddc_der_put_null (attributes->value);
  else
    put_identifier (attributes->value, "2.999.804.1", FALSE);
  put_attribute (attributes, SMIME "15");
}

static const char *
content_type (const UaSample *sample)
{
  return sample->flaw == UA_OTHER_CONTENT ? "2.999.804.2" : DDC_OID_DATA;
}

static GBytes *
encode_signed (const UaSample *sample, const DdcDigest *digest, GBytes *document)
{
  g_autoptr (DdcDerWriter) set = ddc_der_writer_new ();
  g_autoptr (DdcDerWriter) value = ddc_der_writer_new ();
  const Attributes attributes = { set, value };
  const UaFlaw flaw = sample->flaw;

  ddc_der_begin (set, DDC_TAG_SET);
  ddc_der_put_oid (value, flaw == UA_WRONG_CONTENT_TYPE ? "2.999.804.3" : content_type (sample));
  put_attribute (&attributes, DDC_OID_CONTENT_TYPE);
  put_hash (value, digest, flaw == UA_WRONG_MESSAGE_DIGEST ? sample->crl : document);
  put_attribute (&attributes, DDC_OID_MESSAGE_DIGEST);
  if (flaw != UA_NO_ESS)
    put_signing_certificate (&attributes, sample);
  if (sample->form == UA_EPES)
    put_policy (&attributes, sample);

  if (flaw == UA_GENERALIZED_TIME)
    ddc_der_put_generalized_time (value, sample->time);
  else if (flaw != UA_EMPTY_TIME)
    ddc_der_put_time (value, sample->time);
  put_attribute (&attributes, DDC_OID_SIGNING_TIME);

  for (int i = 0; i < (flaw == UA_TWO_CONTENT_STAMPS ? 2 : 1); i++)
    put_stamp (value, sample, flaw == UA_WRONG_MESSAGE_DIGEST ? sample->crl : document,
               digest_unless (flaw == UA_CONTENT_STAMP_BY_SHA256));
  put_attribute (&attributes, SMIME "20");
  ddc_der_end_sorted (set);
  return ddc_der_finish (set);
}

static void
put_certificate_reference (DdcDerWriter *writer, const UaSample *sample, const DdcTestParty *party)
{
  ddc_der_begin (writer, DDC_TAG_SEQUENCE);
  put_other_hash (writer, digest_unless (sample->flaw == UA_CERTIFICATE_BY_SHA256), party->der);
  put_issuer_serial (writer, party, TRUE);
  ddc_der_end (writer);
}

/* A CrlOcspRef with one identifier in the field [NUMBER], left open. */
static DdcDerWriter *
begin_entry (guint number)
{
  DdcDerWriter *writer = ddc_der_writer_new ();
  ddc_der_begin (writer, DDC_TAG_SEQUENCE);
  ddc_der_begin (writer, DDC_TAG_CONTEXT (number));
  for (int depth = 0; depth < 3; depth++)
    ddc_der_begin (writer, DDC_TAG_SEQUENCE);
  return writer;
}

static GBytes *
encode_answer_entry (const UaSample *sample)
{
  g_autoptr (DdcOcsp) answer = ddc_ocsp_new (sample->answer, NULL);
  g_autoptr (DdcDerWriter) writer = begin_entry (1);
  ddc_der_begin (writer, DDC_TAG_SEQUENCE);
  ddc_der_put_element (writer, ddc_ocsp_responder_id (answer));
  ddc_der_put_generalized_time (writer, ddc_ocsp_produced_at (answer)
                                          + (sample->flaw == UA_WRONG_PRODUCED_AT ? DDC_DAY : 0));
  ddc_der_end (writer);
  if (sample->flaw != UA_ANSWER_WITHOUT_HASH)
    put_other_hash (writer, digest_unless (FALSE), sample->answer);
  return ddc_der_finish (writer);
}

static GBytes *
encode_crl_entry (const UaSample *sample)
{
  g_autoptr (DdcCrl) crl = ddc_crl_new (sample->crl, NULL);
  g_autoptr (DdcDerWriter) writer = begin_entry (0);
  put_other_hash (writer, digest_unless (sample->flaw == UA_CRL_BY_SHA256), sample->crl);
  ddc_der_begin (writer, DDC_TAG_SEQUENCE);
  ddc_der_put_element (writer, ddc_crl_issuer (crl));
  ddc_der_put_time (writer,
                    ddc_crl_this_update (crl) + (sample->flaw == UA_WRONG_CRL_TIME ? DDC_DAY : 0));
  ddc_der_put_element (writer, ddc_crl_number (crl));
  return ddc_der_finish (writer);
}

static void
put_references (const Attributes *attributes, const UaSample *sample)
{
  DdcDerWriter *value = attributes->value;
  const UaFlaw flaw = sample->flaw;
  ddc_der_begin (value, DDC_TAG_SEQUENCE);
  put_certificate_reference (value, sample, sample->ca->issuing);
  if (flaw != UA_ROOT_NOT_REFERRED_TO)
    put_certificate_reference (value, sample, sample->ca->root);
  if (flaw == UA_REFERS_TO_SIGNER)
    put_certificate_reference (value, sample, sample->user);
  put_attribute (attributes, SMIME "21");
  if (flaw == UA_NO_REVOCATION_REFERENCES)
    return;

  g_autoptr (GBytes) user = encode_answer_entry (sample);
  g_autoptr (GBytes) ca = encode_crl_entry (sample);
  g_autoptr (GBytes) empty = g_bytes_new_static ("\x30\0", 2);
  ddc_der_begin (value, DDC_TAG_SEQUENCE);
  ddc_der_put_raw (value, flaw == UA_ENTRIES_SWAPPED ? ca : user);
  ddc_der_put_raw (value, flaw == UA_ENTRIES_SWAPPED ? user : flaw == UA_ENTRY_EMPTY ? empty : ca);
  if (flaw != UA_ROOT_NOT_REFERRED_TO && flaw != UA_ENTRY_MISSING)
    ddc_der_put_raw (value, empty);
  if (flaw == UA_REFERS_TO_SIGNER)
    ddc_der_put_raw (value, user);
  put_attribute (attributes, SMIME "22");
}

static void
put_list (DdcDerWriter *writer, guint number, GBytes *member)
{
  ddc_der_begin (writer, DDC_TAG_CONTEXT (number));
  ddc_der_put_bytes (writer, DDC_TAG_SEQUENCE, member);
  ddc_der_end (writer);
}

static void
put_values (const Attributes *attributes, const UaSample *sample)
{
  ddc_der_begin (attributes->value, DDC_TAG_SEQUENCE);
  ddc_der_put_raw (attributes->value, sample->ca->issuing->der);
  if (sample->flaw != UA_CERTIFICATE_VALUE_MISSING)
    ddc_der_put_raw (attributes->value, sample->ca->root->der);
  put_attribute (attributes, DDC_OID_CERTIFICATE_VALUES);
  if (sample->flaw == UA_NO_REVOCATION_VALUES)
    return;

  ddc_der_begin (attributes->value, DDC_TAG_SEQUENCE);
  if (sample->flaw != UA_CRL_VALUE_MISSING)
    put_list (attributes->value, 0, sample->crl);
  put_list (attributes->value, 1, sample->answer);
  put_attribute (attributes, DDC_OID_REVOCATION_VALUES);
}

static void
put_unsigned (DdcDerWriter *writer, const UaSample *sample, GBytes *signature)
{
  g_autoptr (DdcDerWriter) value = ddc_der_writer_new ();
  const Attributes attributes = { writer, value };
  ddc_der_begin (writer, DDC_TAG_CONTEXT (1));
  if (sample->flaw != UA_NO_STAMP)
    {
      put_stamp (value, sample, sample->flaw == UA_STAMP_OF_OTHER_DATA ? sample->crl : signature,
                 digest_unless (FALSE));
      put_attribute (&attributes, SMIME "14");
    }
  put_references (&attributes, sample);
  if (sample->form == UA_X_LONG)
    put_values (&attributes, sample);
  ddc_der_end_sorted (writer);
}

static void
put_signer (DdcDerWriter *writer, const UaSample *sample, DdcSigner *signer, GBytes *document)
{
  const UaFlaw flaw = sample->flaw;
  const DdcDigest *digest = ddc_signer_digest (signer);
  g_autoptr (DdcCertificate) certificate = ddc_certificate_new (sample->user->der, NULL);
  g_autoptr (GBytes) attributes = encode_signed (sample, digest, document);
  g_autoptr (GBytes) signature =
    ddc_signer_sign (signer, flaw == UA_WRONG_VALUE ? document : attributes, NULL);
  DdcDer set;
  DdcDer identifier;
  g_assert_true (ddc_der_parse (attributes, &set));
  g_assert_true (ddc_der_parse (ddc_signer_identifier (signer), &identifier));
  g_autofree char *algorithm = ddc_identifier_oid (&identifier);

  ddc_der_begin (writer, DDC_TAG_SEQUENCE);
  ddc_der_put_number (writer, DDC_TAG_INTEGER, flaw == UA_SIGNER_VERSION_3 ? 3 : 1);
  if (flaw == UA_KEY_IDENTIFIER || flaw == UA_SIGNER_VERSION_3)
    ddc_der_put_bytes (writer, DDC_TAG_CONTEXT_PRIMITIVE (0), ddc_certificate_key_id (certificate));
  else
    put_issuer_serial (writer, sample->user, FALSE);
  put_identifier (writer, digest->oid, flaw == UA_DIGEST_PARAMETERS);
  ddc_der_put (writer, DDC_TAG_CONTEXT (0), set.body, set.body_size);
  put_identifier (writer, algorithm, flaw == UA_ALGORITHM_PARAMETERS);
  ddc_der_put_bytes (writer, DDC_TAG_OCTET_STRING, signature);
  if (sample->form >= UA_C)
    put_unsigned (writer, sample, signature);
}

static void
put_content (DdcDerWriter *writer, const UaSample *sample)
{
  static const char plain[] = "\xa0\x0f\x04\x0d" DOCUMENT;
  static const char padded[] = "\xa0\x10\x04\x81\x0d" DOCUMENT;
  static const char indefinite[] = "\xa0\x80\x04\x0d" DOCUMENT "\0\0";
  g_autoptr (GBytes) content =
    sample->flaw == UA_LONG_LENGTH         ? g_bytes_new_static (padded, sizeof padded - 1)
    : sample->flaw == UA_INDEFINITE_LENGTH ? g_bytes_new_static (indefinite, sizeof indefinite - 1)
                                           : g_bytes_new_static (plain, sizeof plain - 1);
  ddc_der_begin (writer, DDC_TAG_SEQUENCE);
  ddc_der_put_oid (writer, content_type (sample));
  ddc_der_put_raw (writer, content);
  ddc_der_end (writer);
}

static void
put_crls (DdcDerWriter *writer, const UaSample *sample)
{
  if (sample->flaw == UA_CRL_IN_SIGNED_DATA)
    ddc_der_put_bytes (writer, DDC_TAG_CONTEXT (1), sample->crl);
  if (sample->flaw != UA_ANSWER_IN_SIGNED_DATA)
    return;
  ddc_der_begin (writer, DDC_TAG_CONTEXT (1));
  ddc_der_begin (writer, DDC_TAG_CONTEXT (1));
  ddc_der_put_oid (writer, DDC_OID_OCSP_BASIC);
  ddc_der_put_raw (writer, sample->answer);
  ddc_der_end (writer);
  ddc_der_end (writer);
}

GBytes *
ua_sample_encode (const UaSample *sample)
{
  const UaFlaw flaw = sample->flaw;
  g_autoptr (DdcSigner) signer = ddc_test_party_signer (sample->user);
  g_autoptr (GBytes) document = test_bytes (DOCUMENT);
  g_autoptr (DdcDerWriter) writer = ddc_der_writer_new ();
  ddc_der_begin (writer, DDC_TAG_SEQUENCE);
  ddc_der_put_oid (writer, DDC_OID_SIGNED_DATA);
  ddc_der_begin (writer, DDC_TAG_CONTEXT (0));
  ddc_der_begin (writer, DDC_TAG_SEQUENCE);
  ddc_der_put_number (writer, DDC_TAG_INTEGER,
                      flaw == UA_VERSION_3 || flaw == UA_OTHER_CONTENT ? 3 : 1);

  ddc_der_begin (writer, DDC_TAG_SET);
  if (flaw != UA_UNLISTED_DIGEST)
    put_identifier (writer, ddc_signer_digest (signer)->oid, FALSE);
  if (flaw == UA_UNLISTED_DIGEST || flaw == UA_TWO_DIGESTS)
    put_identifier (writer, ddc_digest_by_name ("kupyna256")->oid, FALSE);
  ddc_der_end_sorted (writer);

  put_content (writer, sample);
  if (flaw != UA_NO_OWN_CERTIFICATE)
    ddc_der_put_bytes (writer, DDC_TAG_CONTEXT (0), sample->user->der);
  put_crls (writer, sample);
  ddc_der_begin (writer, DDC_TAG_SET);
  put_signer (writer, sample, signer, document);
  return ddc_der_finish (writer);
}
