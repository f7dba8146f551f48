/* New signatures and countersignatures. */
#include "cades/cades.h"

#include "base/error.h"
#include "base/i18n.h"
#include "base/time.h"
#include "cades/claims.h"
#include "cades/values.h"
#include "crypto/digest.h"

gboolean
ddc_cades_check_request (const DdcClaims *claims, DdcLevel level, GError **error)
{
  if (!ddc_claims_check (claims, error))
    return FALSE;
  if (claims->reason != NULL)
    return ddc_fail (error, DDC_ERROR_USAGE, "%s",
                     _ ("Only a PAdES signature states a reason. State a commitment instead."));
  if ((level == DDC_LEVEL_E_EPES && claims->policy_oid == NULL)
      || (level == DDC_LEVEL_E_BES && claims->policy_oid != NULL))
    return ddc_fail (error, DDC_ERROR_USAGE, "%s",
                     _ ("The level e-epes needs a signature policy, and e-bes takes none."));
  g_autoptr (DdcDerWriter) trial = ddc_der_writer_new ();
  return ddc_cades_put_claims (trial, claims, ddc_digest_by_oid (DDC_OID_SHA256), error);
}

/* The NCA's software names a certificate by SHA-256 whatever the key; other countries do not. */
static const DdcDigest *
naming_digest (const DdcSigner *signer)
{
  const char *country = ddc_signer_family (signer)->country;
  return country != NULL && !g_str_equal (country, "KZ") ? ddc_signer_digest (signer)
                                                         : ddc_digest_by_oid (DDC_OID_SHA256);
}

/* 9.2.4 */
static void
put_signing_certificate (DdcDerWriter *writer, const DdcCertificate *certificate,
                         const DdcDigest *digest)
{
  g_autoptr (GBytes) identifier = ddc_digest_identifier (digest);
  g_autoptr (GBytes) hash = ddc_digest_bytes (digest, ddc_certificate_der (certificate));
  g_autoptr (DdcDerWriter) id = ddc_der_writer_new ();
  ddc_der_begin (id, DDC_TAG_SEQUENCE);
  ddc_der_begin (id, DDC_TAG_SEQUENCE);
  ddc_der_begin (id, DDC_TAG_SEQUENCE);
  if (!g_str_equal (digest->oid, DDC_OID_SHA256))
    ddc_der_put_raw (id, identifier);
  ddc_der_put_bytes (id, DDC_TAG_OCTET_STRING, hash);
  ddc_cades_put_issuer_serial (id, certificate);
  g_autoptr (GBytes) value = ddc_der_finish (id);
  ddc_cades_put_attribute (writer, DDC_OID_SIGNING_CERTIFICATE_V2, value);
}

static gboolean
put_stamps (DdcDerWriter *writer, const char *oid, const DdcExtension *extension,
            DdcContent *message, DdcCertificate *certificate, GError **error)
{
  g_autoptr (GPtrArray) tokens = ddc_extension_stamp (extension, message, certificate, error);
  for (guint i = 0; tokens != NULL && i < tokens->len; i++)
    ddc_cades_put_attribute (writer, oid, ((const DdcTimestamp *)tokens->pdata[i])->cms->bytes);
  return tokens != NULL;
}

/* Ukraine's item 4.9 allows one, over the very value of message-digest. Both take DKE No. 1 (items
 * 1.10 and 5.3.4), whatever table the key has. */
static gboolean
put_content_stamps (DdcDerWriter *writer, const DdcCadesRequest *request, DdcContent *document,
                    DdcCertificate *certificate, GError **error)
{
  DdcExtension extension = *request->extension;
  const char *const first[] = { extension.tsas != NULL ? extension.tsas[0] : NULL, NULL };
  if (extension.validation.policy->profile == DDC_PROFILE_UA)
    {
      extension.digest = ddc_signer_digest (request->signer);
      extension.tsas = first;
    }
  return put_stamps (writer, DDC_OID_CONTENT_STAMP, &extension, document, certificate, error);
}

/* The signed time is what sets the baseline levels apart from these (annex A.2). */
static gboolean
states_time (const DdcCadesRequest *request)
{
  return !request->for_pades && request->level != DDC_LEVEL_E_BES
         && request->level != DDC_LEVEL_E_EPES && request->level != DDC_LEVEL_E_T;
}

static GBytes *
signed_attributes (const DdcCadesRequest *request, DdcCertificate *certificate,
                   DdcContent *document, gboolean is_counter, GError **error)
{
  const DdcDigest *digest = ddc_signer_digest (request->signer);
  g_autoptr (GBytes) hash = ddc_digest_content (digest, document, error);
  g_autoptr (DdcDerWriter) writer = ddc_der_writer_new ();
  ddc_der_begin (writer, DDC_TAG_SET);
  if (hash == NULL
      || !ddc_cades_put_claims (writer, &request->claims, naming_digest (request->signer), error)
      || (request->claims.content_stamp
          && !put_content_stamps (writer, request, document, certificate, error)))
    return NULL;

  if (!is_counter)
    {
      ddc_cades_begin_attribute (writer, DDC_OID_CONTENT_TYPE);
      ddc_der_put_oid (writer, DDC_OID_DATA);
      ddc_cades_end_attribute (writer);
    }
  ddc_cades_begin_attribute (writer, DDC_OID_MESSAGE_DIGEST);
  ddc_der_put_bytes (writer, DDC_TAG_OCTET_STRING, hash);
  ddc_cades_end_attribute (writer);
  if (states_time (request))
    {
      ddc_cades_begin_attribute (writer, DDC_OID_SIGNING_TIME);
      ddc_der_put_time (writer, request->time != 0 ? request->time : ddc_time_now ());
      ddc_cades_end_attribute (writer);
    }
  put_signing_certificate (writer, certificate, naming_digest (request->signer));
  ddc_der_end_sorted (writer);
  return ddc_der_finish (writer);
}

/* A card signature carries its root in certificate-values, with the chains that are added later. */
static GPtrArray *
chain_part (const DdcCadesRequest *request, DdcCertificate *own, gboolean as_values)
{
  GPtrArray *part = ddc_certificate_array_new ();
  if (!as_values)
    ddc_certificate_array_add (part, own);
  for (guint i = 0; request->chain != NULL && i < request->chain->len; i++)
    {
      DdcCertificate *each = request->chain->pdata[i];
      if (!ddc_certificate_equal (each, own)
          && as_values
               == (request->level == DDC_LEVEL_CARD && ddc_certificate_is_self_issued (each)))
        ddc_certificate_array_add (part, each);
    }
  return part;
}

static void
put_unsigned_attributes (DdcDerWriter *writer, const DdcCadesRequest *request,
                         DdcCertificate *certificate, GBytes *value, gboolean is_counter)
{
  g_autoptr (DdcDerWriter) members = ddc_der_writer_new ();
  ddc_cades_put_policy_store (members, &request->claims);
  g_autoptr (GPtrArray) roots = chain_part (request, certificate, TRUE);
  g_autoptr (GBytes) values = ddc_cades_certificate_values (roots);
  if (roots->len > 0)
    ddc_cades_put_attribute (members, DDC_OID_CERTIFICATE_VALUES, values);

  g_autoptr (DdcContent) message = ddc_content_new (value);
  g_autoptr (GError) cause = NULL;
  if (is_counter && ddc_level_rank (request->level) >= DDC_RANK_TIME
      && !put_stamps (members, DDC_OID_SIGNATURE_STAMP, request->extension, message, certificate,
                      &cause))
    {
      g_prefix_error (&cause, "%s ", _ ("The countersignature has no time stamp."));
      ddc_extension_warn (request->extension, cause->message);
    }

  g_autoptr (GBytes) attributes = ddc_der_finish (members);
  if (g_bytes_get_size (attributes) == 0)
    return;
  ddc_der_begin (writer, DDC_TAG_CONTEXT (1));
  ddc_der_put_raw (writer, attributes);
  ddc_der_end_sorted (writer);
}

static GBytes *
make_signer_info (const DdcCadesRequest *request, DdcCertificate *certificate, DdcContent *document,
                  gboolean is_counter, GError **error)
{
  g_autoptr (GBytes) attributes =
    signed_attributes (request, certificate, document, is_counter, error);
  g_autoptr (GBytes) value =
    attributes != NULL ? ddc_signer_sign (request->signer, attributes, error) : NULL;
  if (value == NULL)
    return NULL;

  DdcDer set;
  ddc_der_parse (attributes, &set);
  g_autoptr (GBytes) digest = ddc_digest_identifier (ddc_signer_digest (request->signer));
  g_autoptr (DdcDerWriter) writer = ddc_der_writer_new ();
  ddc_der_begin (writer, DDC_TAG_SEQUENCE);
  ddc_der_put_number (writer, DDC_TAG_INTEGER, 1);
  ddc_der_begin (writer, DDC_TAG_SEQUENCE);
  ddc_der_put_element (writer, ddc_certificate_issuer (certificate));
  ddc_der_put_element (writer, ddc_certificate_serial (certificate));
  ddc_der_end (writer);
  ddc_der_put_raw (writer, digest);
  ddc_der_put (writer, DDC_TAG_CONTEXT (0), set.body, set.body_size);
  ddc_der_put_raw (writer, ddc_signer_identifier (request->signer));
  ddc_der_put_bytes (writer, DDC_TAG_OCTET_STRING, value);
  put_unsigned_attributes (writer, request, certificate, value, is_counter);
  return ddc_der_finish (writer);
}

GBytes *
ddc_cades_sign (const DdcCadesRequest *request, DdcContent *document, GError **error)
{
  g_autoptr (DdcCertificate) certificate =
    ddc_certificate_new (ddc_signer_certificate (request->signer), error);
  g_autoptr (GBytes) content = NULL;
  if (certificate == NULL
      || (request->attached && (content = ddc_content_bytes (document, error)) == NULL))
    return NULL;
  g_autoptr (GBytes) signer_info = make_signer_info (request, certificate, document, FALSE, error);
  if (signer_info == NULL)
    return NULL;

  g_autoptr (GBytes) digest = ddc_digest_identifier (ddc_signer_digest (request->signer));
  g_autoptr (DdcDerWriter) writer = ddc_der_writer_new ();
  ddc_der_begin (writer, DDC_TAG_SEQUENCE);
  ddc_der_put_oid (writer, DDC_OID_SIGNED_DATA);
  ddc_der_begin (writer, DDC_TAG_CONTEXT (0));
  ddc_der_begin (writer, DDC_TAG_SEQUENCE);
  ddc_der_put_number (writer, DDC_TAG_INTEGER, 1);
  ddc_der_put_bytes (writer, DDC_TAG_SET, digest);

  ddc_der_begin (writer, DDC_TAG_SEQUENCE);
  ddc_der_put_oid (writer, DDC_OID_DATA);
  if (content != NULL)
    {
      ddc_der_begin (writer, DDC_TAG_CONTEXT (0));
      ddc_der_put_bytes (writer, DDC_TAG_OCTET_STRING, content);
      ddc_der_end (writer);
    }
  ddc_der_end (writer);

  g_autoptr (GPtrArray) certificates = chain_part (request, certificate, FALSE);
  ddc_der_begin (writer, DDC_TAG_CONTEXT (0));
  for (guint i = 0; i < certificates->len; i++)
    ddc_der_put_raw (writer, ddc_certificate_der (certificates->pdata[i]));
  ddc_der_end_sorted (writer);
  ddc_der_put_bytes (writer, DDC_TAG_SET, signer_info);
  return ddc_der_finish (writer);
}

GBytes *
ddc_cades_countersign (const DdcCadesRequest *request, const DdcCms *cms, guint index,
                       GError **error)
{
  g_autoptr (DdcCertificate) certificate =
    ddc_certificate_new (ddc_signer_certificate (request->signer), error);
  if (certificate == NULL || !ddc_cades_check_open (cms, error))
    return NULL;
  g_autoptr (DdcCadesEdit) edit = ddc_cades_edit_new (cms, index);
  g_autoptr (DdcContent) value = ddc_content_new (ddc_cades_edit_signer (edit)->value);
  g_autoptr (GBytes) signer_info = make_signer_info (request, certificate, value, TRUE, error);
  if (signer_info == NULL)
    return NULL;

  ddc_cades_edit_add_attribute (edit, DDC_OID_COUNTERSIGNATURE, signer_info);
  g_autoptr (GPtrArray) certificates = chain_part (request, certificate, FALSE);
  for (guint i = 0; i < certificates->len; i++)
    ddc_cades_edit_add_certificate (edit, ddc_certificate_der (certificates->pdata[i]));
  return ddc_cades_edit_finish (edit, error);
}
