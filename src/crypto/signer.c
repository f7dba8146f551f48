#include "crypto/signer.h"

#include "base/bytes.h"
#include "base/error.h"
#include "base/i18n.h"
#include "crypto/digest.h"
#include "crypto/encoding.h"
#include "crypto/key.h"
#include "crypto/provider-parts.h"
#include "crypto/provider.h"
#include "crypto/verify.h"

#include <openssl/rsa.h>

#define OID_MGF1 "1.2.840.113549.1.1.8"

struct DdcSigner
{
  GBytes *certificate;
  GPtrArray *others;
  X509 *parsed;
  const DdcSignatureAlgorithm *algorithm;
  GBytes *identifier;
  DdcVerifier verifier;

  GMutex lock; /* over the backend and what is known of it */
  DdcSignFunc sign;
  gpointer backend;
  GDestroyNotify free_backend;
  gboolean proven; /* it has given a good signature, so its habits are known */
  DdcLayout layout;
  gboolean reads_backwards;
};

static void
clear (gpointer data)
{
  DdcSigner *signer = data;

  if (signer->free_backend != NULL)
    signer->free_backend (signer->backend);
  g_bytes_unref (signer->certificate);
  g_ptr_array_unref (signer->others);
  X509_free (signer->parsed);
  g_bytes_unref (signer->identifier);
  g_mutex_clear (&signer->lock);
}

DdcSigner *
ddc_signer_ref (DdcSigner *signer)
{
  return g_atomic_rc_box_acquire (signer);
}

void
ddc_signer_unref (DdcSigner *signer)
{
  if (signer != NULL)
    g_atomic_rc_box_release_full (signer, clear);
}

/* RFC 4055, 3.1; SHA-1 with a salt of its size is the default of every field. */
static GBytes *
pss_identifier (const DdcSignatureAlgorithm *algorithm, const DdcDigest *digest)
{
  g_autoptr (GBytes) hash = ddc_algorithm_identifier (digest->oid, TRUE);
  g_autoptr (DdcDerWriter) writer = ddc_der_writer_new ();

  ddc_der_begin (writer, DDC_TAG_SEQUENCE);
  ddc_der_put_oid (writer, algorithm->oid);
  ddc_der_begin (writer, DDC_TAG_SEQUENCE);
  if (g_str_equal (digest->name, "sha1"))
    return ddc_der_finish (writer);

  ddc_der_put_bytes (writer, DDC_TAG_CONTEXT (0), hash);
  ddc_der_begin (writer, DDC_TAG_CONTEXT (1));
  ddc_der_begin (writer, DDC_TAG_SEQUENCE);
  ddc_der_put_oid (writer, OID_MGF1);
  ddc_der_put_raw (writer, hash);
  ddc_der_end (writer);
  ddc_der_end (writer);
  ddc_der_begin (writer, DDC_TAG_CONTEXT (2));
  ddc_der_put_number (writer, DDC_TAG_INTEGER, digest->size);
  return ddc_der_finish (writer);
}

static GBytes *
cms_identifier (const DdcKeyFamily *family, const DdcSignatureAlgorithm *algorithm,
                const DdcDigest *digest)
{
  if (algorithm->pss)
    return pss_identifier (algorithm, digest);

  /* RFC 4490, 3.2 and TC 26's CMS profile put the key's OID here. */
  const char *oid = g_strcmp0 (family->country, "RU") == 0 ? family->key_oids[0] : algorithm->oid;
  return ddc_algorithm_identifier (oid, algorithm->null_parameters);
}

gboolean
ddc_signer_choose (DdcSigner *signer, const DdcDigest *digest, gboolean pss, GError **error)
{
  const X509_PUBKEY *key = ddc_signer_public_key (signer);
  const DdcKeyFamily *family = ddc_key_family (key);
  g_autoptr (DdcNationalKey) national = ddc_national_key_from_x509 (key, NULL);

  if (digest == NULL)
    digest = signer->verifier.digest;
  /* A certificate may restrict its RSA key to PSS. */
  pss = pss || (family->kind == DDC_KEY_RSA && EVP_PKEY_is_a (X509_PUBKEY_get0 (key), "RSA-PSS"));

  const DdcSignatureAlgorithm *algorithm = ddc_signature_algorithm_for (family, digest, pss);
  if (algorithm == NULL || (national != NULL && !ddc_national_key_takes (national, digest)))
    {
      g_autofree char *kind = ddc_key_describe (key);
      return ddc_fail (
        error, DDC_ERROR_USAGE,
        _ ("A key of the kind %s cannot sign with %s. Leave the choice of algorithm to ddcard."),
        kind, pss && family->kind != DDC_KEY_RSA ? "RSA-PSS" : digest->title);
    }

  signer->algorithm = algorithm;
  g_bytes_unref (signer->identifier);
  signer->identifier = cms_identifier (family, algorithm, digest);
  signer->verifier = ddc_verifier (key, signer->identifier, digest->oid);
  return TRUE;
}

DdcSigner *
ddc_signer_new (GBytes *certificate, const GPtrArray *others, DdcSignFunc sign, gpointer backend,
                GDestroyNotify free_backend, GError **error)
{
  g_autoptr (DdcSigner) signer = g_atomic_rc_box_new0 (DdcSigner);
  const guint8 *at = ddc_bytes_data (certificate);

  g_mutex_init (&signer->lock);
  signer->sign = sign;
  signer->backend = backend;
  signer->free_backend = free_backend;
  signer->certificate = g_bytes_ref (certificate);
  signer->others = ddc_bytes_array_new ();
  for (guint i = 0; others != NULL && i < others->len; i++)
    if (!g_bytes_equal (others->pdata[i], certificate)
        && !ddc_bytes_array_has (signer->others, others->pdata[i]))
      g_ptr_array_add (signer->others, g_bytes_ref (others->pdata[i]));

  ddc_crypto_init ();
  signer->parsed = d2i_X509 (NULL, &at, (long)g_bytes_get_size (certificate));
  if (signer->parsed == NULL)
    {
      ddc_fail (error, DDC_ERROR_INPUT, _ ("The key's certificate is damaged. Use another key."));
      return NULL;
    }

  const DdcDigest *digest = ddc_key_default_digest (ddc_signer_public_key (signer));
  if (digest == NULL)
    {
      g_autofree char *kind = ddc_key_describe (ddc_signer_public_key (signer));
      ddc_fail (error, DDC_ERROR_UNSUPPORTED,
                _ ("ddcard cannot sign with a key of the kind %s. Use another key."), kind);
      return NULL;
    }
  return ddc_signer_choose (signer, digest, FALSE, error) ? g_steal_pointer (&signer) : NULL;
}

static GBytes *
sign_with_openssl (EVP_PKEY *key, const DdcSignRequest *request)
{
  g_autoptr (EVP_PKEY_CTX) context = EVP_PKEY_CTX_new_from_pkey (NULL, key, NULL);
  g_autoptr (EVP_MD) md = EVP_MD_fetch (NULL, request->digest->name, NULL);
  gsize size = (gsize)EVP_PKEY_get_size (key);
  g_autofree guint8 *signature = g_malloc (size);

  if (context == NULL || EVP_PKEY_sign_init (context) <= 0)
    return NULL;
  if (request->pss
      && (EVP_PKEY_CTX_set_rsa_padding (context, RSA_PKCS1_PSS_PADDING) <= 0
          || EVP_PKEY_CTX_set_signature_md (context, md) <= 0
          || EVP_PKEY_CTX_set_rsa_pss_saltlen (context, (int)request->digest->size) <= 0))
    return NULL;
  if (EVP_PKEY_sign (context, signature, &size, ddc_bytes_data (request->input),
                     g_bytes_get_size (request->input))
      <= 0)
    return NULL;
  return g_bytes_new (signature, size);
}

static GBytes *
sign_in_memory (gpointer backend, const DdcSignRequest *request, GError **error)
{
  const DdcNationalKey *national = ddc_provider_unwrap (backend);
  GBytes *signature = national != NULL
                        ? ddc_national_key_sign (national, request->digest, request->value)
                        : sign_with_openssl (backend, request);
  if (signature == NULL)
    ddc_fail (error, DDC_ERROR_TOKEN, _ ("The key cannot sign with %s. Use another key or digest."),
              request->digest->title);
  return signature;
}

static void
free_key (gpointer backend)
{
  EVP_PKEY_free (backend);
}

DdcSigner *
ddc_signer_new_for_key (EVP_PKEY *key, GBytes *certificate, const GPtrArray *others, GError **error)
{
  EVP_PKEY_up_ref (key);
  return ddc_signer_new (certificate, others, sign_in_memory, key, free_key, error);
}

GBytes *
ddc_signer_certificate (const DdcSigner *signer)
{
  return signer->certificate;
}

const GPtrArray *
ddc_signer_other_certificates (const DdcSigner *signer)
{
  return signer->others;
}

const X509_PUBKEY *
ddc_signer_public_key (const DdcSigner *signer)
{
  return X509_get_X509_PUBKEY (signer->parsed);
}

const DdcKeyFamily *
ddc_signer_family (const DdcSigner *signer)
{
  return signer->verifier.family;
}

const DdcDigest *
ddc_signer_digest (const DdcSigner *signer)
{
  return signer->verifier.digest;
}

GBytes *
ddc_signer_identifier (const DdcSigner *signer)
{
  return signer->identifier;
}

const char *
ddc_signer_uri (const DdcSigner *signer)
{
  return signer->algorithm->uri;
}

static GBytes *
digest_info (const DdcDigest *digest, GBytes *value)
{
  g_autoptr (GBytes) identifier = ddc_algorithm_identifier (digest->oid, TRUE);
  g_autoptr (DdcDerWriter) writer = ddc_der_writer_new ();

  ddc_der_begin (writer, DDC_TAG_SEQUENCE);
  ddc_der_put_raw (writer, identifier);
  ddc_der_put_bytes (writer, DDC_TAG_OCTET_STRING, value);
  return ddc_der_finish (writer);
}

static GBytes *
ask_backend (DdcSigner *signer, GBytes *value, GError **error)
{
  const DdcVerifier *verifier = &signer->verifier;
  const gboolean wrapped = verifier->family->kind == DDC_KEY_RSA && !verifier->pss;
  g_autoptr (GBytes) ordered =
    signer->reads_backwards ? ddc_bytes_reversed (value) : g_bytes_ref (value);
  g_autoptr (GBytes) input =
    wrapped ? digest_info (verifier->digest, ordered) : g_bytes_ref (ordered);
  const DdcSignRequest request = { verifier->family, verifier->digest, ordered, input,
                                   verifier->pss };

  return signer->sign (signer->backend, &request, error);
}

/* The size of r and of s in a DSA or ECDSA signature. */
static gsize
half_size (const DdcSigner *signer)
{
  g_autoptr (BIGNUM) order = NULL;

  if (signer->verifier.family->kind != DDC_KEY_DSA)
    return (signer->verifier.bits + 7) / 8;
  EVP_PKEY_get_bn_param (X509_get0_pubkey (signer->parsed), OSSL_PKEY_PARAM_FFC_Q, &order);
  return order != NULL ? (gsize)BN_num_bytes (order) : 0;
}

/* The plain form of ANSWER in whichever layout makes it a signature of VALUE, or NULL. */
static GBytes *
recognise (DdcSigner *signer, GBytes *answer, GBytes *value)
{
  const DdcLayout layouts[] = {
    signer->layout,      DDC_LAYOUT_PLAIN,          DDC_LAYOUT_DER,
    DDC_LAYOUT_REVERSED, DDC_LAYOUT_HALVES_SWAPPED, DDC_LAYOUT_HALVES_REVERSED
  };
  g_autoptr (GBytes) inner = ddc_octets_unwrap (answer);
  GBytes *const forms[] = { inner, answer };
  DdcVerifier verifier = signer->verifier;

  verifier.layout = DDC_LAYOUT_PLAIN;
  for (gsize form = inner != NULL ? 0 : 1; form < G_N_ELEMENTS (forms); form++)
    for (gsize i = 0; i < G_N_ELEMENTS (layouts); i++)
      {
        if (i > 0 && layouts[i] == layouts[0])
          continue;
        g_autoptr (GBytes) plain = ddc_layout_decode (forms[form], layouts[i], half_size (signer));
        if (plain != NULL && ddc_verify_digest (&verifier, value, plain) == DDC_VERIFY_VALID)
          {
            signer->layout = layouts[i];
            return g_steal_pointer (&plain);
          }
      }
  return NULL;
}

/* Whether ANSWER is a good signature of VALUE read from the other end. */
static gboolean
signed_backwards (DdcSigner *signer, GBytes *answer, GBytes *value)
{
  g_autoptr (GBytes) reversed = ddc_bytes_reversed (value);
  g_autoptr (GBytes) plain = recognise (signer, answer, reversed);
  return plain != NULL;
}

static GBytes *
sign_plain (DdcSigner *signer, GBytes *message, GError **error)
{
  DdcDigest variant;
  const DdcDigest *digest = signer->verifier.digest;
  const gboolean keyed = ddc_digest_for_key (digest, signer->verifier.key, &variant);
  g_autoptr (GBytes) value = ddc_digest_bytes (keyed ? &variant : digest, message);
  g_autoptr (GMutexLocker) locker G_GNUC_UNUSED = g_mutex_locker_new (&signer->lock);

  for (;;)
    {
      g_autoptr (GBytes) answer = ask_backend (signer, value, error);
      if (answer == NULL)
        return NULL;

      GBytes *plain = recognise (signer, answer, value);
      if (plain != NULL)
        {
          signer->proven = TRUE;
          return plain;
        }
      if (signer->proven || signer->reads_backwards || !signed_backwards (signer, answer, value))
        break;
      signer->reads_backwards = TRUE;
    }

  ddc_fail (
    error, DDC_ERROR_TOKEN,
    _ ("The key made a signature that does not match its certificate, so nothing was signed. "
       "Check that the key and the certificate belong together."));
  return NULL;
}

GBytes *
ddc_signer_sign (DdcSigner *signer, GBytes *message, GError **error)
{
  g_autoptr (GBytes) plain = sign_plain (signer, message, error);
  return plain != NULL ? ddc_layout_encode (plain, signer->algorithm->layout) : NULL;
}

GBytes *
ddc_signer_sign_xml (DdcSigner *signer, GBytes *message, GError **error)
{
  return signer->algorithm->layout == DDC_LAYOUT_DER ? sign_plain (signer, message, error)
                                                     : ddc_signer_sign (signer, message, error);
}
