#include "pki/ocsp.h"

#include "base/bytes.h"
#include "base/error.h"
#include "base/i18n.h"
#include "crypto/der-writer.h"
#include "crypto/digest.h"
#include "pki/fields.h"
#include "pki/name.h"
#include "pki/signed.h"

#define OID_ARCHIVE_CUTOFF "1.3.6.1.5.5.7.48.1.6"
#define OID_EXTENDED_REVOKE "1.3.6.1.5.5.7.48.1.9"

#define TAG_BY_NAME DDC_TAG_CONTEXT (1)
#define TAG_BY_KEY DDC_TAG_CONTEXT (2)

struct DdcOcsp
{
  GBytes *basic, *response;
  DdcSigned envelope;
  DdcDer responder_id, produced_at, singles, extensions;
  GPtrArray *certificates;
  GBytes *nonce;
  char *unknown_critical;
};

/* A SingleResponse. */
typedef struct
{
  DdcDer id, extensions;
  DdcOcspEntry entry;
} Single;

static gboolean
read_status (const DdcDer *status, DdcOcspEntry *entry)
{
  if (status->tag != DDC_TAG_CONTEXT (1))
    {
      gboolean good = status->tag == DDC_TAG_CONTEXT_PRIMITIVE (0);
      entry->status = good ? DDC_CERT_GOOD : DDC_CERT_UNKNOWN;
      return good || status->tag == DDC_TAG_CONTEXT_PRIMITIVE (2);
    }

  DdcDerIter iter = ddc_der_children (status);
  DdcDer time;
  ddc_der_next (&iter, &time);
  DdcDer reason = ddc_field_explicit (&iter, 0);
  guint64 code;
  entry->status = DDC_CERT_REVOKED;
  entry->revoked_at = ddc_der_time (&time);
  if (ddc_der_number (&reason, &code) && code <= DDC_REASON_AA_COMPROMISE)
    entry->reason = (DdcReason)code;
  return entry->revoked_at != DDC_TIME_NONE;
}

static gboolean
read_single (const DdcDer *whole, Single *single)
{
  DdcDerIter iter = ddc_der_children (whole);
  DdcDer status;
  DdcDer this_update;
  if (!ddc_der_take (&iter, DDC_TAG_SEQUENCE, &single->id) || !ddc_der_next (&iter, &status)
      || !ddc_der_next (&iter, &this_update))
    return FALSE;
  DdcDer next_update = ddc_field_explicit (&iter, 0);
  single->extensions = ddc_field_explicit (&iter, 1);
  DdcDer cutoff;
  ddc_extensions_find (&single->extensions, OID_ARCHIVE_CUTOFF, &cutoff, NULL);

  single->entry = (DdcOcspEntry){
    .revoked_at = DDC_TIME_NONE,
    .reason = DDC_REASON_NONE,
    .this_update = ddc_der_time (&this_update),
    .next_update = ddc_der_time (&next_update),
    .archive_cutoff = ddc_der_time (&cutoff),
  };
  return read_status (&status, &single->entry) && single->entry.this_update != DDC_TIME_NONE
         && (next_update.size == 0 || single->entry.next_update != DDC_TIME_NONE)
         && ddc_extensions_are_sound (&single->extensions) && ddc_der_at_end (&iter);
}

static void
note_extensions (DdcOcsp *ocsp, const DdcDer *extensions)
{
  static const char *const known[] = { DDC_OID_OCSP_NONCE, OID_ARCHIVE_CUTOFF, OID_EXTENDED_REVOKE,
                                       NULL };
  if (ocsp->unknown_critical == NULL)
    ocsp->unknown_critical = ddc_extensions_unknown_critical (extensions, known);

  DdcExtension extension;
  for (DdcDerIter iter = ddc_der_children (extensions); ddc_extension_next (&iter, &extension);)
    if (ocsp->nonce == NULL && ddc_der_is_oid (&extension.oid, DDC_OID_OCSP_NONCE))
      ocsp->nonce = ddc_der_body (&extension.octets);
}

static gboolean
read_content (DdcOcsp *ocsp)
{
  DdcDerIter iter = ddc_der_children (&ocsp->envelope.content);
  ddc_field_explicit (&iter, 0);
  if (!(ddc_der_take (&iter, TAG_BY_NAME, &ocsp->responder_id)
        || ddc_der_take (&iter, TAG_BY_KEY, &ocsp->responder_id))
      || !ddc_der_take (&iter, DDC_TAG_GENERALIZED_TIME, &ocsp->produced_at)
      || !ddc_der_take (&iter, DDC_TAG_SEQUENCE, &ocsp->singles))
    return FALSE;
  ocsp->extensions = ddc_field_explicit (&iter, 1);
  if (!ddc_der_at_end (&iter) || !ddc_extensions_are_sound (&ocsp->extensions)
      || ddc_ocsp_produced_at (ocsp) == DDC_TIME_NONE)
    return FALSE;
  note_extensions (ocsp, &ocsp->extensions);

  DdcDer whole;
  for (iter = ddc_der_children (&ocsp->singles); ddc_der_next (&iter, &whole);)
    {
      Single single;
      if (!read_single (&whole, &single))
        return FALSE;
      note_extensions (ocsp, &single.extensions);
    }
  return TRUE;
}

static gboolean
read_basic (DdcOcsp *ocsp)
{
  DdcDerIter rest;
  if (ocsp->basic == NULL || !ddc_signed_read (&ocsp->envelope, ocsp->basic, &rest)
      || !read_content (ocsp))
    return FALSE;

  DdcDer list = ddc_field_explicit (&rest, 0);
  DdcDer item;
  for (DdcDerIter iter = ddc_der_children (&list); ddc_der_next (&iter, &item);)
    {
      g_autoptr (GBytes) der = ddc_der_bytes (&item);
      DdcCertificate *certificate = ddc_certificate_new (der, NULL);
      if (certificate != NULL)
        g_ptr_array_add (ocsp->certificates, certificate);
    }
  return ddc_der_at_end (&rest);
}

static GBytes *
wrap_basic (GBytes *basic)
{
  g_autoptr (DdcDerWriter) writer = ddc_der_writer_new ();
  ddc_der_begin (writer, DDC_TAG_SEQUENCE);
  ddc_der_put_number (writer, DDC_TAG_ENUMERATED, OCSP_RESPONSE_STATUS_SUCCESSFUL);
  ddc_der_begin (writer, DDC_TAG_CONTEXT (0));
  ddc_der_begin (writer, DDC_TAG_SEQUENCE);
  ddc_der_put_oid (writer, DDC_OID_OCSP_BASIC);
  ddc_der_put_bytes (writer, DDC_TAG_OCTET_STRING, basic);
  return ddc_der_finish (writer);
}

static GBytes *
unwrap_basic (const DdcDer *response)
{
  DdcDer wrapper = ddc_field_tagged (response, DDC_TAG_CONTEXT (0));
  DdcDer typed = ddc_der_child (&wrapper, 0);
  DdcDer type = ddc_der_child (&typed, 0);
  DdcDer octets = ddc_der_child (&typed, 1);
  return ddc_der_is_oid (&type, DDC_OID_OCSP_BASIC) ? ddc_der_octets (&octets) : NULL;
}

static gboolean
read_response_status (GBytes *der, DdcDer *whole, guint64 *status)
{
  if (!ddc_der_parse (der, whole) || whole->size != g_bytes_get_size (der))
    return FALSE;
  DdcDer first = ddc_der_child (whole, 0);
  return first.tag == DDC_TAG_ENUMERATED && ddc_der_number (&first, status);
}

DdcOcspRefusal
ddc_ocsp_refusal (GBytes *der)
{
  DdcDer whole;
  guint64 status;
  if (!read_response_status (der, &whole, &status) || status == OCSP_RESPONSE_STATUS_SUCCESSFUL)
    return DDC_OCSP_NOT_REFUSED;
  return status == OCSP_RESPONSE_STATUS_TRYLATER || status == OCSP_RESPONSE_STATUS_INTERNALERROR
           ? DDC_OCSP_BUSY
           : DDC_OCSP_REFUSED;
}

static const char *
describe_refusal (guint64 status)
{
  static const char *const words[] = {
    [OCSP_RESPONSE_STATUS_MALFORMEDREQUEST] = N_ ("It did not understand the request "
                                                  "(malformedRequest)."),
    [OCSP_RESPONSE_STATUS_INTERNALERROR] = N_ ("It reports a fault of its own (internalError)."),
    [OCSP_RESPONSE_STATUS_TRYLATER] = N_ ("It asks to try again later (tryLater)."),
    [OCSP_RESPONSE_STATUS_SIGREQUIRED] = N_ ("It answers only signed requests (sigRequired)."),
    [OCSP_RESPONSE_STATUS_UNAUTHORIZED] = N_ ("It does not answer for this certificate or this "
                                              "client (unauthorized)."),
  };
  if (status < G_N_ELEMENTS (words) && words[status] != NULL)
    return _ (words[status]);
  return _ ("It refused the request with an unknown status.");
}

DdcOcsp *
ddc_ocsp_new (GBytes *der, GError **error)
{
  DdcDer whole;
  guint64 status;
  gboolean is_wrapped = read_response_status (der, &whole, &status);
  if (is_wrapped && status != OCSP_RESPONSE_STATUS_SUCCESSFUL)
    {
      ddc_fail (error, DDC_ERROR_SERVICE, "%s", describe_refusal (status));
      return NULL;
    }

  g_autoptr (DdcOcsp) ocsp = g_atomic_rc_box_new0 (DdcOcsp);
  ocsp->certificates = ddc_certificate_array_new ();
  ocsp->basic = is_wrapped ? unwrap_basic (&whole) : g_bytes_ref (der);
  if (!read_basic (ocsp))
    {
      ddc_fail (error, DDC_ERROR_INPUT, _ ("This is not an OCSP answer, or it is damaged."));
      return NULL;
    }
  ocsp->response = is_wrapped ? g_bytes_ref (der) : wrap_basic (der);
  return g_steal_pointer (&ocsp);
}

DdcOcsp *
ddc_ocsp_ref (DdcOcsp *ocsp)
{
  return g_atomic_rc_box_acquire (ocsp);
}

static void
clear_ocsp (gpointer data)
{
  DdcOcsp *ocsp = data;
  ddc_signed_clear (&ocsp->envelope);
  g_ptr_array_unref (ocsp->certificates);
  g_bytes_unref (ocsp->basic);
  g_bytes_unref (ocsp->response);
  g_bytes_unref (ocsp->nonce);
  g_free (ocsp->unknown_critical);
}

void
ddc_ocsp_unref (DdcOcsp *ocsp)
{
  if (ocsp != NULL)
    g_atomic_rc_box_release_full (ocsp, clear_ocsp);
}

GBytes *
ddc_ocsp_basic (const DdcOcsp *ocsp)
{
  return ocsp->basic;
}

GBytes *
ddc_ocsp_response (const DdcOcsp *ocsp)
{
  return ocsp->response;
}

const DdcDer *
ddc_ocsp_responder_id (const DdcOcsp *ocsp)
{
  return &ocsp->responder_id;
}

const DdcDer *
ddc_ocsp_produced_at_der (const DdcOcsp *ocsp)
{
  return &ocsp->produced_at;
}

DdcTime
ddc_ocsp_produced_at (const DdcOcsp *ocsp)
{
  return ddc_der_time (&ocsp->produced_at);
}

const DdcDer *
ddc_ocsp_signature_algorithm (const DdcOcsp *ocsp)
{
  return &ocsp->envelope.algorithm;
}

const GPtrArray *
ddc_ocsp_certificates (const DdcOcsp *ocsp)
{
  return ocsp->certificates;
}

GBytes *
ddc_ocsp_nonce (const DdcOcsp *ocsp)
{
  return ocsp->nonce;
}

const char *
ddc_ocsp_unknown_critical (const DdcOcsp *ocsp)
{
  return ocsp->unknown_critical;
}

/* Over the value of the BIT STRING, whatever that wraps. */
static GBytes *
hash_key (const DdcDigest *digest, const DdcCertificate *certificate)
{
  DdcDer bits = ddc_der_child (ddc_certificate_spki (certificate), 1);
  gsize skip = MIN (bits.body_size, 1);
  return ddc_digest_data (digest, skip != 0 ? bits.body + skip : NULL, bits.body_size - skip);
}

static GBytes *
hash_name (const DdcDigest *digest, const DdcDer *name)
{
  return ddc_digest_data (digest, name->start, name->size);
}

static gboolean
holds (const DdcDer *octets, GBytes *value)
{
  g_autoptr (GBytes) held = ddc_der_octets (octets);
  return held != NULL && value != NULL && g_bytes_equal (held, value);
}

gboolean
ddc_ocsp_names_responder (const DdcOcsp *ocsp, const DdcCertificate *certificate)
{
  DdcDer id = ddc_der_child (&ocsp->responder_id, 0);
  if (ocsp->responder_id.tag == TAG_BY_NAME)
    return ddc_name_equal (&id, ddc_certificate_subject (certificate));

  /* National profiles hash the key their own way, as they do for the key identifier. */
  g_autoptr (GBytes) hash = hash_key (ddc_digest_by_name ("sha1"), certificate);
  return holds (&id, hash) || holds (&id, ddc_certificate_key_id (certificate));
}

gboolean
ddc_ocsp_check_signer (DdcOcsp *ocsp, DdcCertificate *signer, GError **error)
{
  return ddc_signed_check (&ocsp->envelope, signer, error);
}

static gboolean
id_designates (const DdcDer *id, const DdcCertificate *certificate, const DdcCertificate *issuer)
{
  DdcDer algorithm = ddc_der_child (id, 0);
  DdcDer name_hash = ddc_der_child (id, 1);
  DdcDer key_hash = ddc_der_child (id, 2);
  DdcDer serial = ddc_der_child (id, 3);
  if (!ddc_integer_equal (&serial, ddc_certificate_serial (certificate)))
    return FALSE;
  const DdcDigest *digest = ddc_digest_by_identifier (&algorithm);
  if (digest == NULL)
    return FALSE;

  /* The two certificates may encode the one name differently, and clients hash either. */
  g_autoptr (GBytes) key = hash_key (digest, issuer);
  g_autoptr (GBytes) name = hash_name (digest, ddc_certificate_issuer (certificate));
  g_autoptr (GBytes) own_name = hash_name (digest, ddc_certificate_subject (issuer));
  return holds (&key_hash, key) && (holds (&name_hash, name) || holds (&name_hash, own_name));
}

gboolean
ddc_ocsp_find (const DdcOcsp *ocsp, const DdcCertificate *certificate, const DdcCertificate *issuer,
               DdcOcspEntry *entry)
{
  gboolean found = FALSE;
  DdcDer whole;
  Single single;
  DdcDerIter iter = ddc_der_children (&ocsp->singles);
  while (ddc_der_next (&iter, &whole) && read_single (&whole, &single))
    if (id_designates (&single.id, certificate, issuer))
      {
        if (!found || entry->status == DDC_CERT_GOOD || single.entry.status == DDC_CERT_REVOKED)
          *entry = single.entry;
        found = TRUE;
      }
  return found;
}

GBytes *
ddc_ocsp_request_new (const DdcCertificate *certificate, const DdcCertificate *issuer,
                      const DdcDigest *digest, GBytes *nonce)
{
  g_autoptr (GBytes) name = hash_name (digest, ddc_certificate_issuer (certificate));
  g_autoptr (GBytes) key = hash_key (digest, issuer);
  g_autoptr (GBytes) algorithm = ddc_digest_identifier (digest);
  g_autoptr (DdcDerWriter) writer = ddc_der_writer_new ();

  ddc_der_begin (writer, DDC_TAG_SEQUENCE); /* OCSPRequest */
  ddc_der_begin (writer, DDC_TAG_SEQUENCE); /* TBSRequest */
  ddc_der_begin (writer, DDC_TAG_SEQUENCE); /* requestList */
  ddc_der_begin (writer, DDC_TAG_SEQUENCE); /* Request */
  ddc_der_begin (writer, DDC_TAG_SEQUENCE); /* CertID */
  ddc_der_put_raw (writer, algorithm);
  ddc_der_put_bytes (writer, DDC_TAG_OCTET_STRING, name);
  ddc_der_put_bytes (writer, DDC_TAG_OCTET_STRING, key);
  ddc_der_put_element (writer, ddc_certificate_serial (certificate));
  ddc_der_end (writer);
  ddc_der_end (writer);
  ddc_der_end (writer);
  if (nonce != NULL)
    {
      ddc_der_begin (writer, DDC_TAG_CONTEXT (2));
      ddc_der_begin (writer, DDC_TAG_SEQUENCE);
      ddc_der_begin (writer, DDC_TAG_SEQUENCE);
      ddc_der_put_oid (writer, DDC_OID_OCSP_NONCE);
      ddc_der_put_bytes (writer, DDC_TAG_OCTET_STRING, nonce);
    }
  return ddc_der_finish (writer);
}
