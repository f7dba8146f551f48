/* The provider's signatures, in the form that certificates, CRLs and OCSP answers store. */
#include "base/bytes.h"
#include "crypto/digest.h"
#include "crypto/encoding.h"
#include "crypto/provider-parts.h"

typedef struct
{
  DdcNationalKey *key;
  const DdcDigest *digest;
} Operation;

static Operation *
new_operation (void *provider G_GNUC_UNUSED, const char *properties G_GNUC_UNUSED)
{
  return g_new0 (Operation, 1);
}

static void
free_operation (Operation *operation)
{
  ddc_national_key_unref (operation->key);
  g_free (operation);
}

/* The first name of each of our digests is its OID. */
static int
start (Operation *operation, const char *digest_name, const DdcProviderKey *data,
       const OSSL_PARAM parameters[] G_GNUC_UNUSED)
{
  if (data == NULL || data->key == NULL)
    return 0;

  ddc_national_key_unref (operation->key);
  operation->key = ddc_national_key_ref (data->key);
  operation->digest = digest_name != NULL ? ddc_digest_by_oid (digest_name)
                                          : ddc_national_key_default_digest (data->key);
  return ddc_national_key_takes (operation->key, operation->digest);
}

static const DdcSignatureAlgorithm *
algorithm_of (const Operation *operation)
{
  return ddc_signature_algorithm_for (operation->key->family, operation->digest, FALSE);
}

static GBytes *
digest_message (const Operation *operation, const guint8 *message, size_t size)
{
  DdcDigest variant;
  const gboolean keyed = ddc_national_key_digest (operation->key, operation->digest, &variant);
  return ddc_digest_data (keyed ? &variant : operation->digest, message, size);
}

static int
sign (const Operation *operation, guint8 *signature, size_t *signature_size, size_t room,
      const guint8 *message, size_t size)
{
  *signature_size = DDC_PROVIDER_MAX_SIGNATURE;
  if (signature == NULL)
    return 1;

  g_autoptr (GBytes) value = digest_message (operation, message, size);
  g_autoptr (GBytes) plain = ddc_national_key_sign (operation->key, operation->digest, value);
  if (plain == NULL)
    return 0;

  g_autoptr (GBytes) stored = operation->key->family->scheme->wrapped_in_x509
                                ? ddc_octets_wrap (plain)
                                : ddc_layout_encode (plain, algorithm_of (operation)->layout);
  *signature_size = g_bytes_get_size (stored);
  if (*signature_size > room)
    return 0;
  memcpy (signature, ddc_bytes_data (stored), *signature_size);
  return 1;
}

/* OpenSSL passes on the digest but not the OID. The two OIDs of DSTU 4145 share a digest and
 * differ in byte order, so each layout that the table has for this key and digest is tried. */
static int
verify (const Operation *operation, const guint8 *signature, size_t signature_size,
        const guint8 *message, size_t size)
{
  g_autoptr (GBytes) value = digest_message (operation, message, size);
  g_autoptr (GBytes) stored = g_bytes_new (signature, signature_size);
  const DdcSignatureAlgorithm *algorithm;
  guint tried = 0;

  for (guint i = 0; (algorithm = ddc_signature_algorithm_at (i)) != NULL; i++)
    {
      if (!g_str_equal (algorithm->family, operation->key->family->name)
          || g_strcmp0 (algorithm->digest, operation->digest->name) != 0
          || (tried & 1U << algorithm->layout))
        continue;
      if (ddc_national_key_verify_stored (operation->key, operation->digest, value, stored,
                                          algorithm->layout))
        return 1;
      tried |= 1U << algorithm->layout;
    }
  return 0;
}

static int
get_parameters (const Operation *operation, OSSL_PARAM parameters[])
{
  OSSL_PARAM *wanted = OSSL_PARAM_locate (parameters, OSSL_SIGNATURE_PARAM_ALGORITHM_ID);
  if (wanted == NULL)
    return 1;

  const DdcSignatureAlgorithm *algorithm = algorithm_of (operation);
  g_autoptr (GBytes) der = ddc_algorithm_identifier (algorithm->oid, algorithm->null_parameters);
  return OSSL_PARAM_set_octet_string (wanted, ddc_bytes_data (der), g_bytes_get_size (der));
}

static const OSSL_PARAM *
gettable_parameters (const Operation *operation G_GNUC_UNUSED, void *provider G_GNUC_UNUSED)
{
  static const OSSL_PARAM types[] = {
    OSSL_PARAM_octet_string (OSSL_SIGNATURE_PARAM_ALGORITHM_ID, NULL, 0),
    OSSL_PARAM_END,
  };
  return types;
}

const OSSL_DISPATCH ddc_provider_signature[] = {
  DDC_DISPATCH (SIGNATURE_NEWCTX, new_operation),
  DDC_DISPATCH (SIGNATURE_FREECTX, free_operation),
  DDC_DISPATCH (SIGNATURE_DIGEST_SIGN_INIT, start),
  DDC_DISPATCH (SIGNATURE_DIGEST_SIGN, sign),
  DDC_DISPATCH (SIGNATURE_DIGEST_VERIFY_INIT, start),
  DDC_DISPATCH (SIGNATURE_DIGEST_VERIFY, verify),
  DDC_DISPATCH (SIGNATURE_GET_CTX_PARAMS, get_parameters),
  DDC_DISPATCH (SIGNATURE_GETTABLE_CTX_PARAMS, gettable_parameters),
  { 0 },
};
