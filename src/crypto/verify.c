#include "crypto/verify.h"

#include "base/bytes.h"
#include "crypto/digest.h"
#include "crypto/encoding.h"
#include "crypto/key.h"
#include "crypto/provider.h"
#include "crypto/scheme.h"

#include <openssl/rsa.h>

#define OID_MGF1 "1.2.840.113549.1.1.8"
#define MAX_SALT_SIZE 2048

/* The first fault found is the one reported. Without a NAME, the input is malformed. */
static void
refuse (DdcVerifier *verifier, const char *name)
{
  if (verifier->usable != DDC_VERIFY_VALID)
    return;
  verifier->usable = name != NULL ? DDC_VERIFY_UNSUPPORTED : DDC_VERIFY_INVALID;
  g_strlcpy (verifier->unsupported, name != NULL ? name : "", sizeof verifier->unsupported);
}

/* For a key that OpenSSL did not decode: the OID of what it lacks, or NULL if the key is bad. */
static char *
why_undecoded (const X509_PUBKEY *key, const DdcKeyFamily *family)
{
  X509_ALGOR *algorithm = NULL;

  X509_PUBKEY_get0_param (NULL, NULL, NULL, &algorithm, key);
  const int type = algorithm->parameter != NULL ? algorithm->parameter->type : V_ASN1_NULL;
  if (family->kind != DDC_KEY_RSA && type == V_ASN1_NULL)
    return ddc_key_oid (key); /* its parameters are inherited from the issuer */
  if (family->kind != DDC_KEY_ECDSA || type != V_ASN1_OBJECT)
    return NULL;

  const ASN1_OBJECT *curve = algorithm->parameter->value.object;
  g_autoptr (EC_GROUP) group = EC_GROUP_new_by_curve_name (OBJ_obj2nid (curve));
  return group == NULL ? ddc_object_oid (curve) : NULL;
}

static DdcVerifier
start (const X509_PUBKEY *key)
{
  DdcVerifier verifier = { .key = key, .usable = DDC_VERIFY_VALID };
  g_autofree char *unsupported = NULL;

  ddc_crypto_init ();
  verifier.family = ddc_key_family (key);
  if (verifier.family == NULL)
    unsupported = ddc_key_oid (key);
  else if (verifier.family->scheme != NULL)
    {
      g_autoptr (DdcNationalKey) national = ddc_national_key_from_x509 (key, &unsupported);
      verifier.bits = national != NULL ? ddc_national_key_bits (national) : 0;
    }
  else
    {
      verifier.bits = ddc_key_bits (key);
      if (verifier.bits == 0)
        unsupported = why_undecoded (key, verifier.family);
    }

  if (verifier.bits == 0)
    refuse (&verifier, unsupported);
  return verifier;
}

/* Whatever names a digest must agree with what has named one before. */
static void
name_digest (DdcVerifier *verifier, const DdcDigest *digest, const char *name)
{
  if (digest == NULL)
    refuse (verifier, name);
  else if (verifier->digest == NULL)
    verifier->digest = digest;
  else if (verifier->digest != digest)
    refuse (verifier, NULL);
}

static void
name_algorithm (DdcVerifier *verifier, const DdcSignatureAlgorithm *algorithm, const char *name)
{
  if (algorithm == NULL)
    {
      refuse (verifier, name);
      return;
    }

  verifier->layout = algorithm->layout;
  verifier->pss = algorithm->pss;
  if (ddc_key_family_by_name (algorithm->family) != verifier->family)
    refuse (verifier, NULL);
  if (algorithm->digest != NULL)
    name_digest (verifier, ddc_digest_by_name (algorithm->digest), NULL);
}

/* A key and a digest that are each known may still be a pair that the table does not have. */
static DdcVerifier
finish (DdcVerifier *verifier)
{
  if (verifier->digest == NULL)
    refuse (verifier, NULL);
  else if (ddc_signature_algorithm_for (verifier->family, verifier->digest, verifier->pss) == NULL)
    refuse (verifier, verifier->digest->oid);
  if (verifier->mgf_digest != NULL && verifier->mgf_digest->ops != NULL)
    refuse (verifier, verifier->mgf_digest->oid);
  ERR_clear_error ();
  return *verifier;
}

static char *
identifier_oid (const DdcDer *identifier)
{
  DdcDer algorithm = ddc_der_child (identifier, 0);
  return ddc_der_oid (&algorithm);
}

static gboolean
take_explicit (DdcDerIter *iter, guint number, DdcDer *inner)
{
  DdcDer outer;

  if (!ddc_der_take (iter, DDC_TAG_CONTEXT (number), &outer))
    return FALSE;
  *inner = ddc_der_child (&outer, 0);
  return TRUE;
}

/* RFC 4055, 3.1. */
static void
read_pss_parameters (DdcVerifier *verifier, const DdcDer *parameters)
{
  const DdcDigest *sha1 = ddc_digest_by_name ("sha1");
  DdcDerIter iter = ddc_der_children (parameters);
  DdcDer field;
  guint64 salt_size = 20, trailer = 1;

  g_autofree char *digest_oid =
    take_explicit (&iter, 0, &field) ? identifier_oid (&field) : g_strdup (sha1->oid);
  name_digest (verifier, ddc_digest_by_oid (digest_oid), digest_oid);

  verifier->mgf_digest = sha1;
  if (take_explicit (&iter, 1, &field))
    {
      DdcDer inner = ddc_der_child (&field, 1);
      g_autofree char *function = identifier_oid (&field);
      g_autofree char *mgf_digest_oid = identifier_oid (&inner);
      verifier->mgf_digest = ddc_digest_by_oid (mgf_digest_oid);
      if (g_strcmp0 (function, OID_MGF1) != 0)
        refuse (verifier, function);
      if (verifier->mgf_digest == NULL)
        refuse (verifier, mgf_digest_oid);
    }

  if (parameters->tag != DDC_TAG_SEQUENCE
      || (take_explicit (&iter, 2, &field) && !ddc_der_number (&field, &salt_size))
      || (take_explicit (&iter, 3, &field) && !ddc_der_number (&field, &trailer))
      || !ddc_der_at_end (&iter) || trailer != 1 || salt_size > MAX_SALT_SIZE)
    refuse (verifier, NULL);
  else
    verifier->salt_size = (int)salt_size;
}

DdcVerifier
ddc_verifier (const X509_PUBKEY *key, GBytes *identifier, const char *digest_oid)
{
  DdcVerifier verifier = start (key);
  DdcDer parsed = { 0 };

  if (identifier == NULL || !ddc_der_parse (identifier, &parsed))
    refuse (&verifier, NULL);
  if (digest_oid != NULL)
    name_digest (&verifier, ddc_digest_by_oid (digest_oid), digest_oid);

  g_autofree char *oid = identifier_oid (&parsed);
  DdcDer parameters = ddc_der_child (&parsed, 1);
  name_algorithm (&verifier, ddc_signature_algorithm_by_oid (oid), oid);
  if (verifier.pss)
    read_pss_parameters (&verifier, &parameters);
  else if (parameters.tag == DDC_TAG_OID && verifier.family != NULL
           && verifier.family->kind == DDC_KEY_BIGN)
    {
      /* "bign with a specified hash"; under the key's OID, this may be the curve instead. */
      g_autofree char *named = ddc_der_oid (&parameters);
      if (ddc_curve_by_oid (DDC_KEY_BIGN, named) == NULL)
        name_digest (&verifier, ddc_digest_by_oid (named), named);
    }
  return finish (&verifier);
}

DdcVerifier
ddc_verifier_for_algor (const X509_PUBKEY *key, const X509_ALGOR *algorithm)
{
  guint8 *der = NULL;
  const int size = i2d_X509_ALGOR (algorithm, &der);
  g_autoptr (GBytes) identifier = ddc_bytes_take_openssl (der, size);

  return ddc_verifier (key, identifier, NULL);
}

static DdcVerifier
for_xml (const X509_PUBKEY *key, const char *uri, const char *digest_uri,
         const char *mgf_digest_uri, int salt_size)
{
  DdcVerifier verifier = start (key);

  name_algorithm (&verifier, ddc_signature_algorithm_by_uri (uri), uri);
  if (verifier.layout == DDC_LAYOUT_DER)
    verifier.layout = DDC_LAYOUT_PLAIN;
  if (!verifier.pss)
    return finish (&verifier);

  if (digest_uri != NULL)
    name_digest (&verifier, ddc_digest_by_uri (digest_uri), digest_uri);
  if (verifier.digest == NULL)
    verifier.digest = ddc_digest_by_name ("sha256");
  verifier.mgf_digest =
    mgf_digest_uri != NULL ? ddc_digest_by_uri (mgf_digest_uri) : verifier.digest;
  if (verifier.mgf_digest == NULL)
    refuse (&verifier, mgf_digest_uri);
  verifier.salt_size = salt_size >= 0 ? salt_size : (int)verifier.digest->size;
  return finish (&verifier);
}

DdcVerifier
ddc_verifier_for_uri (const X509_PUBKEY *key, const char *uri)
{
  return for_xml (key, uri, NULL, NULL, -1);
}

DdcVerifier
ddc_verifier_for_xml_pss (const X509_PUBKEY *key, const char *digest_uri,
                          const char *mgf_digest_uri, int salt_size)
{
  return for_xml (key, "http://www.w3.org/2007/05/xmldsig-more#rsa-pss", digest_uri, mgf_digest_uri,
                  salt_size);
}

static gboolean
verify_with_openssl (const DdcVerifier *verifier, GBytes *value, GBytes *signature)
{
  const gboolean needs_der =
    verifier->family->kind != DDC_KEY_RSA && verifier->layout != DDC_LAYOUT_DER;
  g_autoptr (GBytes) encoded =
    ddc_layout_encode (signature, needs_der ? DDC_LAYOUT_DER : DDC_LAYOUT_PLAIN);
  g_autoptr (EVP_MD) md = EVP_MD_fetch (NULL, verifier->digest->name, NULL);
  g_autoptr (EVP_PKEY_CTX) context =
    EVP_PKEY_CTX_new_from_pkey (NULL, X509_PUBKEY_get0 (verifier->key), NULL);

  if (encoded == NULL || context == NULL || EVP_PKEY_verify_init (context) <= 0)
    return FALSE;
  if (verifier->family->kind == DDC_KEY_RSA
      && (EVP_PKEY_CTX_set_rsa_padding (context,
                                        verifier->pss ? RSA_PKCS1_PSS_PADDING : RSA_PKCS1_PADDING)
            <= 0
          || EVP_PKEY_CTX_set_signature_md (context, md) <= 0))
    return FALSE;
  if (verifier->pss
      && (EVP_PKEY_CTX_set_rsa_mgf1_md_name (context, verifier->mgf_digest->name, NULL) <= 0
          || EVP_PKEY_CTX_set_rsa_pss_saltlen (context, verifier->salt_size) <= 0))
    return FALSE;
  return EVP_PKEY_verify (context, ddc_bytes_data (encoded), g_bytes_get_size (encoded),
                          ddc_bytes_data (value), g_bytes_get_size (value))
         == 1;
}

static gboolean
verify_national (const DdcVerifier *verifier, GBytes *value, GBytes *signature)
{
  g_autoptr (DdcNationalKey) key = ddc_national_key_from_x509 (verifier->key, NULL);
  return key != NULL
         && ddc_national_key_verify_stored (key, verifier->digest, value, signature,
                                            verifier->layout);
}

static gboolean
verify_eddsa (const DdcVerifier *verifier, GBytes *message, GBytes *signature)
{
  g_autoptr (EVP_MD_CTX) context = EVP_MD_CTX_new ();

  return EVP_DigestVerifyInit (context, NULL, NULL, NULL, X509_PUBKEY_get0 (verifier->key)) == 1
         && EVP_DigestVerify (context, ddc_bytes_data (signature), g_bytes_get_size (signature),
                              ddc_bytes_data (message), g_bytes_get_size (message))
              == 1;
}

static DdcVerifyResult
conclude (gboolean valid)
{
  ERR_clear_error ();
  return valid ? DDC_VERIFY_VALID : DDC_VERIFY_INVALID;
}

DdcVerifyResult
ddc_verify_digest (const DdcVerifier *verifier, GBytes *value, GBytes *signature)
{
  if (verifier->usable != DDC_VERIFY_VALID)
    return verifier->usable;
  if (verifier->family->kind == DDC_KEY_EDDSA)
    return DDC_VERIFY_UNSUPPORTED;
  if (signature == NULL || g_bytes_get_size (value) != verifier->digest->size)
    return DDC_VERIFY_INVALID;
  return conclude (verifier->family->scheme != NULL
                     ? verify_national (verifier, value, signature)
                     : verify_with_openssl (verifier, value, signature));
}

gboolean
ddc_verify_content (const DdcVerifier *verifier, DdcContent *message, GBytes *signature,
                    DdcVerifyResult *result, GError **error)
{
  *result =
    verifier->usable == DDC_VERIFY_UNSUPPORTED ? DDC_VERIFY_UNSUPPORTED : DDC_VERIFY_INVALID;
  if (verifier->usable != DDC_VERIFY_VALID || signature == NULL)
    return TRUE;

  if (verifier->family->kind == DDC_KEY_EDDSA)
    {
      g_autoptr (GBytes) whole = ddc_content_bytes (message, error);
      *result = conclude (whole != NULL && verify_eddsa (verifier, whole, signature));
      return whole != NULL;
    }

  /* Ukraine's requirements prescribe the key's own DKE in item 1.10 and DKE No. 1 in item 5.3.4,
   * so a key with another table may have signed with either. */
  DdcDigest variant;
  const gboolean keyed = ddc_digest_for_key (verifier->digest, verifier->key, &variant);
  const DdcDigest *const digests[] = { &variant, verifier->digest };
  for (gsize i = keyed ? 0 : 1; i < G_N_ELEMENTS (digests) && *result != DDC_VERIFY_VALID; i++)
    {
      g_autoptr (GBytes) value = ddc_digest_content (digests[i], message, error);
      if (value == NULL)
        return FALSE;
      *result = ddc_verify_digest (verifier, value, signature);
    }
  return TRUE;
}

DdcVerifyResult
ddc_verify (const DdcVerifier *verifier, GBytes *message, GBytes *signature)
{
  g_autoptr (DdcContent) content = ddc_content_new (message);
  DdcVerifyResult result;

  return ddc_verify_content (verifier, content, signature, &result, NULL) ? result
                                                                          : DDC_VERIFY_INVALID;
}

char *
ddc_verifier_describe (const DdcVerifier *verifier)
{
  g_autofree char *key = verifier->pss ? g_strdup_printf ("RSA-PSS %u", verifier->bits)
                                       : ddc_key_describe (verifier->key);
  GString *text = g_string_new (key);

  if (verifier->digest != NULL)
    g_string_append_printf (text, ", %s", verifier->digest->title);
  if (verifier->usable == DDC_VERIFY_UNSUPPORTED
      && strstr (text->str, verifier->unsupported) == NULL)
    {
      g_autofree char *title = ddc_algorithm_title (verifier->unsupported);
      g_autofree char *printable = ddc_text_printable (title);
      g_string_append_printf (text, ", %s", printable);
    }
  return g_string_free (text, FALSE);
}
