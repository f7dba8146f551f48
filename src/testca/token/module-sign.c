/* Signing a ready digest. */
#include "testca/token/module.h"

#include "base/bytes.h"
#include "crypto/der.h"
#include "crypto/national-key.h"

#define VENDOR_ERROR (CKR_VENDOR_DEFINED | 0xDDC2)
/* What a query for the size is told; Cryptoki allows an overestimate. */
#define MAX_SIGNATURE_SIZE 512

static gboolean
key_wants_pin (const Call *call, const StoredKey *key)
{
  return key->always_authenticate || call_has (call, TOKEN_ALWAYS_AUTHENTICATE)
         || call_has (call, TOKEN_UNMARKED_AUTHENTICATE);
}

CK_MECHANISM_TYPE
key_mechanism (const Call *call, const StoredKey *key)
{
  const DdcKeyFamily *family = ddc_practice_family (key->certificate);
  if (family == NULL || call_has (call, TOKEN_NO_MECHANISM))
    return 0;
  return call_has (call, TOKEN_VENDOR_MECHANISM) ? TOKEN_VENDOR_MECHANISM_NUMBER
                                                 : family->pkcs11_mechanism;
}

/* Only bign takes a parameter: the OID of the hash, which its signature covers. */
static gboolean
read_parameter (const StoredKey *key, const CK_MECHANISM *mechanism, const DdcDigest **digest)
{
  *digest = NULL;
  if (ddc_practice_family (key->certificate)->kind != DDC_KEY_BIGN)
    return mechanism->ulParameterLen == 0;

  g_autoptr (GBytes) parameter = g_bytes_new (mechanism->pParameter, mechanism->ulParameterLen);
  DdcDer der;
  g_autofree char *oid = ddc_der_parse (parameter, &der) ? ddc_der_oid (&der) : NULL;
  *digest = ddc_digest_by_oid (oid);
  return *digest != NULL;
}

CK_RV
C_SignInit (CK_SESSION_HANDLE session, CK_MECHANISM *mechanism, CK_OBJECT_HANDLE key)
{
  g_auto (Call) call = call_on_session (session);
  if (call.rv != CKR_OK)
    return call.rv;
  if (call.session->signing_key != CK_INVALID_HANDLE)
    return CKR_OPERATION_ACTIVE;
  if (!call.reader->logged_in)
    return CKR_USER_NOT_LOGGED_IN;
  if (call_has (&call, TOKEN_PIN_EXPIRED))
    return CKR_PIN_EXPIRED;

  CK_OBJECT_CLASS kind;
  const StoredKey *stored = object_key (&call, key, &kind);
  if (stored == NULL || kind != CKO_PRIVATE_KEY)
    return CKR_KEY_HANDLE_INVALID;
  if (mechanism->mechanism == 0 || mechanism->mechanism != key_mechanism (&call, stored))
    return CKR_MECHANISM_INVALID;
  if (!read_parameter (stored, mechanism, &call.session->digest))
    return CKR_MECHANISM_PARAM_INVALID;
  call.session->signing_key = key;
  call.session->authenticated = FALSE;
  return CKR_OK;
}

/* Without a parameter the token cannot know which hash it was, and needs only its size. */
static GBytes *
sign_national (const StoredKey *stored, const DdcDigest *digest, GBytes *input)
{
  g_autoptr (DdcNationalKey) key = ddc_national_key_from_pkcs8 (stored->private_key, NULL);
  if (key == NULL)
    return NULL;
  const DdcKeyFamily *family = ddc_national_key_family (key);
  for (guint i = 0; digest == NULL && ddc_digest_at (i) != NULL; i++)
    if (ddc_digest_at (i)->size == g_bytes_get_size (input)
        && ddc_signature_algorithm_for (family, ddc_digest_at (i), FALSE) != NULL)
      digest = ddc_digest_at (i);
  return digest != NULL ? ddc_national_key_sign (key, digest, input) : NULL;
}

static GBytes *
sign_common (const StoredKey *stored, GBytes *input)
{
  const guint8 *der = ddc_bytes_data (stored->private_key);
  g_autoptr (EVP_PKEY) key =
    d2i_AutoPrivateKey (NULL, &der, (long)g_bytes_get_size (stored->private_key));
  g_autoptr (EVP_PKEY_CTX) context = key != NULL ? EVP_PKEY_CTX_new (key, NULL) : NULL;
  guint8 signature[MAX_SIGNATURE_SIZE];
  gsize size = sizeof signature;
  if (context == NULL || EVP_PKEY_sign_init (context) <= 0
      || EVP_PKEY_sign (context, signature, &size, ddc_bytes_data (input), g_bytes_get_size (input))
           <= 0)
    return NULL;
  if (EVP_PKEY_is_a (key, "RSA"))
    return g_bytes_new (signature, size);

  der = signature;
  g_autoptr (ECDSA_SIG) pair = d2i_ECDSA_SIG (NULL, &der, (long)size);
  int width = (EVP_PKEY_get_bits (key) + 7) / 8;
  BN_bn2binpad (ECDSA_SIG_get0_r (pair), signature, width);
  BN_bn2binpad (ECDSA_SIG_get0_s (pair), signature + width, width);
  return g_bytes_new (signature, 2 * (gsize)width);
}

static void
give_signature (const Call *call, GBytes *plain, CK_BYTE *signature)
{
  gsize size = g_bytes_get_size (plain);
  gsize shift = call_has (call, TOKEN_HALVES_SWAPPED) ? size / 2 : 0;
  gboolean reversed = call_has (call, TOKEN_SIGNATURE_REVERSED);
  for (gsize i = 0; i < size; i++)
    signature[reversed ? size - 1 - i : i] = ddc_bytes_data (plain)[(i + shift) % size];
  if (call_has (call, TOKEN_BAD_SIGNATURE))
    signature[size / 4] ^= 1;
}

static CK_RV
sign (const Call *call, GBytes *data, CK_BYTE *signature, CK_ULONG *size)
{
  CK_OBJECT_CLASS kind;
  const StoredKey *key = object_key (call, call->session->signing_key, &kind);
  if (key == NULL || (key_wants_pin (call, key) && !call->session->authenticated))
    return CKR_USER_NOT_LOGGED_IN;
  if (call_has (call, TOKEN_FAILURE_WHILE_SIGNING))
    return VENDOR_ERROR;
  call->reader->pulled = call_has (call, TOKEN_PULLED_WHILE_SIGNING);
  if (call->reader->pulled)
    return CKR_DEVICE_ERROR;

  g_autoptr (GBytes) input =
    call_has (call, TOKEN_DIGEST_REVERSED) ? ddc_bytes_reversed (data) : g_bytes_ref (data);
  g_autoptr (GBytes) plain = ddc_practice_family (key->certificate)->scheme != NULL
                               ? sign_national (key, call->session->digest, input)
                               : sign_common (key, input);
  if (plain == NULL)
    return CKR_DATA_LEN_RANGE;
  CK_ULONG room = *size;
  *size = g_bytes_get_size (plain);
  if (room < *size)
    return CKR_BUFFER_TOO_SMALL;

  give_signature (call, plain, signature);
  call->reader->logged_in = !call_has (call, TOKEN_FORGETS_LOGIN);
  return CKR_OK;
}

/* Counted before any hang, so that a test can tell when one has begun. */
static CK_RV
begin_signature (CK_SESSION_HANDLE session, gboolean counted, CK_SLOT_ID *slot)
{
  g_auto (Call) call = call_on_session (session);
  if (call.rv != CKR_OK)
    return call.rv;
  if (call.session->signing_key == CK_INVALID_HANDLE)
    return CKR_OPERATION_NOT_INITIALIZED;
  *slot = call.session->slot;
  call.token->counts.signatures += counted ? 1 : 0;
  return call_save (&call, CKR_OK);
}

CK_RV
C_Sign (CK_SESSION_HANDLE session, CK_BYTE *data, CK_ULONG data_len, CK_BYTE *signature,
        CK_ULONG *signature_len)
{
  CK_SLOT_ID slot = 0;
  CK_RV rv = begin_signature (session, signature != NULL, &slot);
  if (signature == NULL)
    *signature_len = MAX_SIGNATURE_SIZE;
  if (rv != CKR_OK || signature == NULL)
    return rv;
  hang_or_crash (slot, TOKEN_HANG_WHILE_SIGNING, TOKEN_CRASH_WHILE_SIGNING);

  g_auto (Call) call = call_on_session (session);
  if (call.rv != CKR_OK)
    return call.rv;
  g_autoptr (GBytes) input = g_bytes_new (data, data_len);
  rv = sign (&call, input, signature, signature_len);
  if (rv != CKR_BUFFER_TOO_SMALL)
    call.session->signing_key = CK_INVALID_HANDLE;
  return rv;
}
