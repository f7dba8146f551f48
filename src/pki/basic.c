#include "pki/basic.h"

#include "base/i18n.h"
#include "crypto/digest.h"

/* Certificates that all answer to one pointer each cost a signature check. */
#define CANDIDATE_LIMIT 16

DdcReference *
ddc_reference_new (const char *algorithm, GBytes *value)
{
  DdcReference *reference = g_new0 (DdcReference, 1);
  reference->digest = ddc_digest_by_oid (algorithm);
  if (reference->digest == NULL)
    reference->digest = ddc_digest_by_uri (algorithm);
  reference->algorithm = g_strdup (algorithm != NULL ? algorithm : "");
  reference->value = value != NULL ? g_bytes_ref (value) : g_bytes_new_static ("", 0);
  return reference;
}

void
ddc_reference_free (DdcReference *reference)
{
  if (reference == NULL)
    return;
  g_free (reference->algorithm);
  g_bytes_unref (reference->value);
  g_bytes_unref (reference->issuer);
  g_bytes_unref (reference->serial);
  ddc_content_unref (reference->content);
  g_free (reference->name);
  g_free (reference);
}

GPtrArray *
ddc_reference_array_new (void)
{
  return g_ptr_array_new_with_free_func ((GDestroyNotify)ddc_reference_free);
}

static gboolean
has_digest (GBytes *object, const DdcDigest *digest, GBytes *expected)
{
  g_autoptr (GBytes) actual = ddc_digest_bytes (digest, object);
  return g_bytes_equal (actual, expected);
}

gboolean
ddc_reference_matches (const DdcReference *reference, GBytes *object)
{
  return reference->digest != NULL && has_digest (object, reference->digest, reference->value);
}

const X509_PUBKEY *
ddc_certificate_key_info (DdcCertificate *certificate)
{
  X509 *x509 = ddc_certificate_x509 (certificate);
  return x509 != NULL ? X509_get_X509_PUBKEY (x509) : NULL;
}

static gboolean
has_issuer_serial (const DdcCertificate *certificate, GBytes *issuer, GBytes *serial)
{
  DdcDer name = *ddc_certificate_issuer (certificate);
  DdcDer number = *ddc_certificate_serial (certificate);
  return (issuer == NULL || ddc_der_parse (issuer, &name))
         && (serial == NULL || ddc_der_parse (serial, &number))
         && ddc_certificate_has_issuer_serial (certificate, &name, &number);
}

gboolean
ddc_reference_designates (const DdcReference *reference, DdcCertificate *certificate)
{
  if (reference->digest == NULL
      || !has_issuer_serial (certificate, reference->issuer, reference->serial))
    return FALSE;

  GBytes *der = ddc_certificate_der (certificate);
  if (has_digest (der, reference->digest, reference->value))
    return TRUE;
  DdcDigest variant;
  const X509_PUBKEY *key = ddc_certificate_key_info (certificate);
  return key != NULL && ddc_digest_for_key (reference->digest, key, &variant)
         && has_digest (der, &variant, reference->value);
}

DdcBasicSignature *
ddc_basic_signature_new (void)
{
  DdcBasicSignature *signature = g_new0 (DdcBasicSignature, 1);
  signature->candidates = ddc_certificate_array_new ();
  signature->bindings = ddc_reference_array_new ();
  signature->objects = ddc_reference_array_new ();
  return signature;
}

void
ddc_basic_signature_free (DdcBasicSignature *signature)
{
  if (signature == NULL)
    return;
  g_bytes_unref (signature->issuer);
  g_bytes_unref (signature->serial);
  g_bytes_unref (signature->key_id);
  g_ptr_array_unref (signature->candidates);
  g_ptr_array_unref (signature->bindings);
  g_ptr_array_unref (signature->objects);
  ddc_content_unref (signature->message);
  ddc_content_unref (signature->other_message);
  g_bytes_unref (signature->algorithm);
  g_free (signature->digest_oid);
  g_free (signature->algorithm_uri);
  g_bytes_unref (signature->value);
  g_free (signature);
}

void
ddc_basic_result_free (DdcBasicResult *result)
{
  if (result == NULL)
    return;
  g_free (result->reason);
  g_clear_pointer (&result->certificate, ddc_certificate_unref);
  g_free (result);
}

void
ddc_basic_result_fail (DdcBasicResult *result, DdcStatus status, const char *format, ...)
{
  if (result->status != DDC_STATUS_OK
      && (ddc_status_verdict (result->status) == DDC_VERDICT_FAILED
          || ddc_status_verdict (status) != DDC_VERDICT_FAILED))
    return;

  va_list arguments;
  va_start (arguments, format);
  g_free (result->reason);
  result->reason = g_strdup_vprintf (format, arguments);
  result->status = status;
  va_end (arguments);
}

static gboolean
is_bound (const DdcBasicSignature *signature, DdcCertificate *certificate)
{
  for (guint i = 0; i < signature->bindings->len; i++)
    if (ddc_reference_designates (signature->bindings->pdata[i], certificate))
      return TRUE;
  return signature->bindings->len == 0;
}

static gboolean
is_pointed_at (const DdcBasicSignature *signature, DdcCertificate *certificate)
{
  if (signature->serial != NULL)
    return has_issuer_serial (certificate, signature->issuer, signature->serial);
  if (signature->key_id != NULL)
    return ddc_certificate_key_id (certificate) != NULL
           && g_bytes_equal (ddc_certificate_key_id (certificate), signature->key_id);
  return signature->bindings->len > 0 && is_bound (signature, certificate);
}

/* Those that the signed binding designates come first. */
static void
add_candidate (GPtrArray *found, const DdcBasicSignature *signature, DdcTrust *trust,
               DdcCertificate *certificate)
{
  DdcCertificate *shared =
    trust != NULL ? ddc_trust_intern (trust, certificate) : ddc_certificate_ref (certificate);
  gboolean first = signature->bindings->len > 0 && is_bound (signature, shared);
  g_ptr_array_insert (found, first ? 0 : -1, shared);
}

static void
add_pointed_at (GPtrArray *found, const DdcBasicSignature *signature, DdcTrust *trust,
                const GPtrArray *certificates)
{
  for (guint i = 0; i < certificates->len && found->len < CANDIDATE_LIMIT; i++)
    if (is_pointed_at (signature, certificates->pdata[i]))
      add_candidate (found, signature, trust, certificates->pdata[i]);
}

static GPtrArray *
find_candidates (const DdcBasicSignature *signature, DdcTrust *trust, const DdcEvidence *pool)
{
  GPtrArray *found = ddc_certificate_array_new ();
  for (guint i = 0; i < MIN (signature->candidates->len, CANDIDATE_LIMIT); i++)
    add_candidate (found, signature, trust, signature->candidates->pdata[i]);
  if (pool != NULL)
    add_pointed_at (found, signature, trust, ddc_evidence_certificates (pool));
  if (trust != NULL && found->len == 0)
    {
      g_autoptr (GPtrArray) known = ddc_trust_certificates (trust, NULL);
      add_pointed_at (found, signature, trust, known);
    }
  return found;
}

DdcCertificate *
ddc_basic_signature_signer (const DdcBasicSignature *signature, DdcTrust *trust,
                            const DdcEvidence *pool)
{
  g_autoptr (GPtrArray) found = find_candidates (signature, trust, pool);
  if (found->len == 0)
    return NULL;

  /* An unbound list may be a whole chain in any order. */
  for (guint i = 0; i < found->len && signature->bindings->len == 0; i++)
    if (!ddc_certificate_is_ca (found->pdata[i]))
      return ddc_certificate_ref (found->pdata[i]);
  return ddc_certificate_ref (found->pdata[0]);
}

static void
fail_unsupported (DdcBasicResult *result, const char *algorithm)
{
  g_autofree char *title = ddc_algorithm_title (algorithm);
  g_autofree char *both = g_str_equal (title, algorithm)
                            ? g_strdup (algorithm)
                            : g_strdup_printf ("%s (%s)", title, algorithm);
  g_autofree char *shown = ddc_text_printable (both);
  ddc_basic_result_fail (result, DDC_STATUS_CRYPTO_CONSTRAINTS_FAILURE,
                         _ ("The algorithm %s is not supported, so the signature cannot be "
                            "checked."),
                         shown);
}

static void
fail_not_found (DdcBasicResult *result, const char *name, const GError *cause)
{
  g_autofree char *shown = ddc_text_printable (name);
  if (cause != NULL)
    ddc_basic_result_fail (result, DDC_STATUS_SIGNED_DATA_NOT_FOUND, "%s", cause->message);
  else if (name != NULL)
    ddc_basic_result_fail (result, DDC_STATUS_SIGNED_DATA_NOT_FOUND,
                           _ ("The signed object \"%s\" is needed to check this signature."),
                           shown);
  else
    ddc_basic_result_fail (result, DDC_STATUS_SIGNED_DATA_NOT_FOUND, "%s",
                           _ ("The signed document is needed to check this signature."));
}

/* Ukraine's item 1.10 lets a document be hashed with the key's own DKE as well as with No. 1. */
static void
check_object (DdcBasicResult *result, const DdcReference *object)
{
  if (object->digest == NULL)
    {
      fail_unsupported (result, object->algorithm);
      return;
    }

  g_autoptr (GError) error = NULL;
  g_autoptr (GBytes) actual = NULL;
  if (object->content != NULL)
    actual = ddc_digest_content (object->digest, object->content, &error);
  DdcDigest variant;
  if (actual != NULL && !g_bytes_equal (actual, object->value) && result->verifier.key != NULL
      && ddc_digest_for_key (object->digest, result->verifier.key, &variant))
    {
      g_bytes_unref (actual);
      actual = ddc_digest_content (&variant, object->content, &error);
    }

  g_autofree char *shown = ddc_text_printable (object->name);
  if (actual == NULL)
    fail_not_found (result, object->name, error);
  else if (g_bytes_equal (actual, object->value))
    return;
  else if (object->name != NULL)
    ddc_basic_result_fail (result, DDC_STATUS_HASH_FAILURE,
                           _ ("The signed object \"%s\" has been changed since it was signed."),
                           shown);
  else
    ddc_basic_result_fail (result, DDC_STATUS_HASH_FAILURE, "%s",
                           _ ("The document is not the one that was signed, or has been changed "
                              "since."));
}

static DdcVerifier
verifier_for (const DdcBasicSignature *signature, DdcCertificate *certificate)
{
  const X509_PUBKEY *key = ddc_certificate_key_info (certificate);
  if (key == NULL || (signature->algorithm == NULL && signature->algorithm_uri == NULL))
    return (DdcVerifier){ .usable = DDC_VERIFY_INVALID };
  return signature->algorithm != NULL
           ? ddc_verifier (key, signature->algorithm, signature->digest_oid)
           : ddc_verifier_for_uri (key, signature->algorithm_uri);
}

static gboolean
verify_value (const DdcBasicSignature *signature, const DdcVerifier *verifier,
              DdcVerifyResult *outcome, GError **error)
{
  *outcome = signature->value != NULL ? verifier->usable : DDC_VERIFY_INVALID;
  if (*outcome != DDC_VERIFY_VALID)
    return TRUE;
  if (signature->message == NULL
      || !ddc_verify_content (verifier, signature->message, signature->value, outcome, error))
    return FALSE;
  return *outcome != DDC_VERIFY_INVALID || signature->other_message == NULL
         || ddc_verify_content (verifier, signature->other_message, signature->value, outcome,
                                error);
}

DdcBasicResult *
ddc_basic_signature_check (const DdcBasicSignature *signature, DdcTrust *trust,
                           const DdcEvidence *pool)
{
  DdcBasicResult *result = g_new0 (DdcBasicResult, 1);
  g_autoptr (GPtrArray) candidates = find_candidates (signature, trust, pool);
  if (candidates->len == 0)
    {
      ddc_basic_result_fail (result, DDC_STATUS_NO_SIGNING_CERTIFICATE_FOUND, "%s",
                             _ ("The certificate that it was signed with is missing."));
      return result;
    }

  /* The signer is the first candidate whose key made the value, or else simply the first. */
  g_autoptr (GError) error = NULL;
  DdcVerifyResult outcome = DDC_VERIFY_INVALID;
  gboolean readable = TRUE;
  for (guint i = 0; i < candidates->len && readable && outcome != DDC_VERIFY_VALID; i++)
    {
      DdcVerifier verifier = verifier_for (signature, candidates->pdata[i]);
      DdcVerifyResult own = DDC_VERIFY_INVALID;
      readable = verify_value (signature, &verifier, &own, &error);
      if (i > 0 && own != DDC_VERIFY_VALID)
        continue;
      g_clear_pointer (&result->certificate, ddc_certificate_unref);
      result->certificate = ddc_certificate_ref (candidates->pdata[i]);
      result->verifier = verifier;
      outcome = own;
    }

  for (guint i = 0; i < signature->objects->len; i++)
    check_object (result, signature->objects->pdata[i]);
  /* A list of certificates may lack the signer's, and a stranger's key says nothing of the value.
   */
  gboolean is_stranger =
    signature->candidates->len > 0 && !is_bound (signature, result->certificate);
  if (!readable)
    fail_not_found (result, NULL, error);
  else if (outcome == DDC_VERIFY_UNSUPPORTED)
    fail_unsupported (result, result->verifier.unsupported);
  else if (outcome != DDC_VERIFY_VALID && !is_stranger)
    ddc_basic_result_fail (result, DDC_STATUS_SIG_CRYPTO_FAILURE, "%s",
                           _ ("The signature value does not match the certificate: the signature "
                              "is damaged or forged."));
  result->intact = result->status == DDC_STATUS_OK && outcome == DDC_VERIFY_VALID;

  if (is_bound (signature, result->certificate))
    return result;
  const DdcReference *binding = signature->bindings->pdata[0];
  if (binding->digest == NULL)
    fail_unsupported (result, binding->algorithm);
  ddc_basic_result_fail (result, DDC_STATUS_NO_SIGNING_CERTIFICATE_FOUND, "%s",
                         _ ("The certificate at hand is not the one that the signed attributes "
                            "name."));
  return result;
}
