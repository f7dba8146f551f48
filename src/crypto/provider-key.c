/* The provider's key manager, and SubjectPublicKeyInfo in both directions. */
#include "base/bytes.h"
#include "crypto/encoding.h"
#include "crypto/provider-parts.h"
#include "crypto/provider.h"

#include <openssl/core_object.h>

/* Far more than a key with explicit parameters takes. */
#define SPKI_LIMIT 4096

static DdcProviderKey *
new_key (void *provider G_GNUC_UNUSED)
{
  return g_new0 (DdcProviderKey, 1);
}

static void
free_key (DdcProviderKey *data)
{
  if (data != NULL)
    ddc_national_key_unref (data->key);
  g_free (data);
}

/* REFERENCE is what decode handed out. */
static DdcProviderKey *
load (const DdcProviderKey *reference, size_t size)
{
  if (size != sizeof *reference)
    return NULL;

  DdcProviderKey *data = new_key (NULL);
  data->key = ddc_national_key_ref (reference->key);
  return data;
}

static DdcProviderKey *
duplicate (const DdcProviderKey *data, int selection G_GNUC_UNUSED)
{
  return data->key != NULL ? load (data, sizeof *data) : new_key (NULL);
}

static int
import (DdcProviderKey *data, int selection G_GNUC_UNUSED, const OSSL_PARAM parameters[])
{
  const OSSL_PARAM *given = OSSL_PARAM_locate_const (parameters, DDC_PROVIDER_KEY_PARAMETER);

  if (given == NULL || given->data_size != sizeof *data || data->key != NULL)
    return 0;
  data->key = ddc_national_key_ref (((const DdcProviderKey *)given->data)->key);
  return 1;
}

static const OSSL_PARAM *
import_types (int selection G_GNUC_UNUSED)
{
  static const OSSL_PARAM types[] = {
    OSSL_PARAM_octet_string (DDC_PROVIDER_KEY_PARAMETER, NULL, 0),
    OSSL_PARAM_END,
  };
  return types;
}

static int
has (const DdcProviderKey *data, int selection)
{
  return data != NULL && data->key != NULL
         && (!(selection & OSSL_KEYMGMT_SELECT_PRIVATE_KEY) || data->key->secret != NULL);
}

static int
match (const DdcProviderKey *a, const DdcProviderKey *b, int selection G_GNUC_UNUSED)
{
  return a->key != NULL && b->key != NULL && ddc_national_key_equal (a->key, b->key);
}

static int
get_parameters (const DdcProviderKey *data, OSSL_PARAM parameters[])
{
  if (data->key == NULL)
    return 0;

  const struct
  {
    const char *name;
    int value;
  } numbers[] = {
    { OSSL_PKEY_PARAM_BITS, (int)ddc_national_key_bits (data->key) },
    { OSSL_PKEY_PARAM_SECURITY_BITS, EC_GROUP_order_bits (data->key->group) / 2 },
    { OSSL_PKEY_PARAM_MAX_SIZE, DDC_PROVIDER_MAX_SIGNATURE },
  };
  OSSL_PARAM *wanted;

  for (gsize i = 0; i < G_N_ELEMENTS (numbers); i++)
    {
      wanted = OSSL_PARAM_locate (parameters, numbers[i].name);
      if (wanted != NULL && !OSSL_PARAM_set_int (wanted, numbers[i].value))
        return 0;
    }
  wanted = OSSL_PARAM_locate (parameters, DDC_PROVIDER_KEY_PARAMETER);
  return wanted == NULL || OSSL_PARAM_set_octet_string (wanted, data, sizeof *data);
}

static const OSSL_PARAM *
gettable_parameters (void *provider G_GNUC_UNUSED)
{
  static const OSSL_PARAM types[] = {
    OSSL_PARAM_int (OSSL_PKEY_PARAM_BITS, NULL),
    OSSL_PARAM_int (OSSL_PKEY_PARAM_SECURITY_BITS, NULL),
    OSSL_PARAM_int (OSSL_PKEY_PARAM_MAX_SIZE, NULL),
    OSSL_PARAM_octet_string (DDC_PROVIDER_KEY_PARAMETER, NULL, 0),
    OSSL_PARAM_END,
  };
  return types;
}

static const char *
operation_name (int operation)
{
  return operation == OSSL_OP_SIGNATURE ? DDC_PROVIDER_SIGNATURE : NULL;
}

const OSSL_DISPATCH ddc_provider_key_manager[] = {
  DDC_DISPATCH (KEYMGMT_NEW, new_key),
  DDC_DISPATCH (KEYMGMT_FREE, free_key),
  DDC_DISPATCH (KEYMGMT_LOAD, load),
  DDC_DISPATCH (KEYMGMT_DUP, duplicate),
  DDC_DISPATCH (KEYMGMT_IMPORT, import),
  DDC_DISPATCH (KEYMGMT_IMPORT_TYPES, import_types),
  DDC_DISPATCH (KEYMGMT_HAS, has),
  DDC_DISPATCH (KEYMGMT_MATCH, match),
  DDC_DISPATCH (KEYMGMT_GET_PARAMS, get_parameters),
  DDC_DISPATCH (KEYMGMT_GETTABLE_PARAMS, gettable_parameters),
  DDC_DISPATCH (KEYMGMT_QUERY_OPERATION_NAME, operation_name),
  { 0 },
};

/* The decoder and the encoder keep no state of their own. */
static OSSL_LIB_CTX *
new_coder (OSSL_LIB_CTX *provider)
{
  return provider;
}

static void
free_coder (OSSL_LIB_CTX *provider G_GNUC_UNUSED)
{
}

static int
does_selection (void *provider G_GNUC_UNUSED, int selection)
{
  return !(selection & OSSL_KEYMGMT_SELECT_PRIVATE_KEY)
         && (selection == 0 || (selection & OSSL_KEYMGMT_SELECT_PUBLIC_KEY));
}

/* Success without a call to DELIVER means "not a key of ours". */
static int
decode (OSSL_LIB_CTX *provider, OSSL_CORE_BIO *input, int selection G_GNUC_UNUSED,
        OSSL_CALLBACK *deliver, void *deliver_data, OSSL_PASSPHRASE_CALLBACK *ask G_GNUC_UNUSED,
        void *ask_data G_GNUC_UNUSED)
{
  g_autoptr (BIO) stream = BIO_new_from_core_bio (provider, input);
  guint8 buffer[SPKI_LIMIT];
  size_t size = 0;
  if (stream == NULL || !BIO_read_ex (stream, buffer, sizeof buffer, &size))
    return 1;

  g_autoptr (GBytes) der = g_bytes_new (buffer, size);
  g_autoptr (DdcNationalKey) key = ddc_national_key_from_spki (der, NULL);
  if (key == NULL)
    return 1;

  DdcProviderKey reference = { key };
  int type = OSSL_OBJECT_PKEY;
  g_autofree char *name = g_strdup (key->family->key_oids[0]);
  const OSSL_PARAM object[] = {
    OSSL_PARAM_construct_int (OSSL_OBJECT_PARAM_TYPE, &type),
    OSSL_PARAM_construct_utf8_string (OSSL_OBJECT_PARAM_DATA_TYPE, name, 0),
    OSSL_PARAM_construct_octet_string (OSSL_OBJECT_PARAM_REFERENCE, &reference, sizeof reference),
    OSSL_PARAM_END,
  };
  return deliver (object, deliver_data);
}

const OSSL_DISPATCH ddc_provider_decoder[] = {
  DDC_DISPATCH (DECODER_NEWCTX, new_coder),
  DDC_DISPATCH (DECODER_FREECTX, free_coder),
  DDC_DISPATCH (DECODER_DOES_SELECTION, does_selection),
  DDC_DISPATCH (DECODER_DECODE, decode),
  { 0 },
};

static int
encode (OSSL_LIB_CTX *provider, OSSL_CORE_BIO *output, const DdcProviderKey *data,
        const OSSL_PARAM abstract[] G_GNUC_UNUSED, int selection G_GNUC_UNUSED,
        OSSL_PASSPHRASE_CALLBACK *ask G_GNUC_UNUSED, void *ask_data G_GNUC_UNUSED)
{
  if (data == NULL || data->key == NULL)
    return 0;

  g_autoptr (BIO) stream = BIO_new_from_core_bio (provider, output);
  g_autoptr (GBytes) der = ddc_national_key_to_spki (data->key);
  size_t written = 0;
  return stream != NULL
         && BIO_write_ex (stream, ddc_bytes_data (der), g_bytes_get_size (der), &written);
}

const OSSL_DISPATCH ddc_provider_encoder[] = {
  DDC_DISPATCH (ENCODER_NEWCTX, new_coder),
  DDC_DISPATCH (ENCODER_FREECTX, free_coder),
  DDC_DISPATCH (ENCODER_DOES_SELECTION, does_selection),
  DDC_DISPATCH (ENCODER_ENCODE, encode),
  { 0 },
};

DdcNationalKey *
ddc_provider_unwrap (const EVP_PKEY *key)
{
  DdcProviderKey data = { NULL };

  EVP_PKEY_get_octet_string_param (key, DDC_PROVIDER_KEY_PARAMETER, (guint8 *)&data, sizeof data,
                                   NULL);
  return data.key;
}

/* The key that OpenSSL decoded along with the certificate, if it is these very bytes. Sharing it
 * spares setting up the curve again, and it remembers what it has verified. */
static DdcNationalKey *
decoded_before (const X509_PUBKEY *key, GBytes *identifier, GBytes *bits)
{
  ERR_set_mark ();
  const EVP_PKEY *decoded = X509_PUBKEY_get0 (key);
  DdcNationalKey *national = decoded != NULL ? ddc_provider_unwrap (decoded) : NULL;
  ERR_pop_to_mark ();

  if (national == NULL || national->secret != NULL
      || !g_bytes_equal (national->identifier, identifier)
      || !g_bytes_equal (national->public_bits, bits))
    return NULL;
  return ddc_national_key_ref (national);
}

DdcNationalKey *
ddc_national_key_from_x509 (const X509_PUBKEY *key, char **unsupported)
{
  const guint8 *data = NULL;
  int size = 0;
  X509_ALGOR *algorithm = NULL;
  guint8 *encoded = NULL;

  X509_PUBKEY_get0_param (NULL, &data, &size, &algorithm, key);
  const int encoded_size = i2d_X509_ALGOR (algorithm, &encoded);
  g_autoptr (GBytes) der = ddc_bytes_take_openssl (encoded, encoded_size);
  g_autoptr (GBytes) bits = g_bytes_new (data, (gsize)size);
  g_autofree char *ignored = NULL;
  DdcDer identifier;
  if (der == NULL || !ddc_der_parse (der, &identifier))
    return NULL;

  DdcNationalKey *shared = decoded_before (key, der, bits);
  if (shared != NULL)
    return shared;
  return ddc_national_key_read (&identifier, bits, unsupported != NULL ? unsupported : &ignored);
}

EVP_PKEY *
ddc_provider_wrap (DdcNationalKey *key)
{
  DdcProviderKey data = { key };
  OSSL_PARAM parameters[] = {
    OSSL_PARAM_construct_octet_string (DDC_PROVIDER_KEY_PARAMETER, &data, sizeof data),
    OSSL_PARAM_END,
  };
  EVP_PKEY *wrapped = NULL;

  ddc_crypto_init ();
  g_autoptr (EVP_PKEY_CTX) context =
    EVP_PKEY_CTX_new_from_name (NULL, key->family->key_oids[0], NULL);
  if (context != NULL && EVP_PKEY_fromdata_init (context) == 1)
    EVP_PKEY_fromdata (context, &wrapped, EVP_PKEY_KEYPAIR, parameters);
  return wrapped;
}
