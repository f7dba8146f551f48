#include "testca/encode.h"

#include "base/bytes.h"
#include "crypto/key.h"

#include <openssl/conf.h>
#include <openssl/core_names.h>
#include <openssl/rand.h>

G_DEFINE_AUTOPTR_CLEANUP_FUNC (CONF, NCONF_free)

GBytes *
ddc_test_encode (const void *value, const ASN1_ITEM *type)
{
  unsigned char *der = NULL;
  int size = ASN1_item_i2d (value, &der, type);
  GBytes *bytes = size > 0 ? g_bytes_new (der, (gsize)size) : NULL;

  OPENSSL_free (der);
  return bytes;
}

void
ddc_test_put_name (DdcDerWriter *writer, const X509_NAME *name)
{
  g_autoptr (GBytes) der = ddc_test_encode (name, ASN1_ITEM_rptr (X509_NAME));

  ddc_der_put_raw (writer, der);
}

DdcTime
ddc_test_whole_seconds (DdcTime time)
{
  return time - time % DDC_SECOND;
}

GBytes *
ddc_test_random_serial (void)
{
  guint8 serial[DDC_TEST_SERIAL_SIZE];

  if (RAND_bytes (serial, sizeof serial) != 1)
    return NULL;
  serial[0] = (serial[0] & 0x3f) | 0x40;
  return g_bytes_new (serial, sizeof serial);
}

GBytes *
ddc_test_name_hash (const X509 *certificate, const DdcDigest *digest)
{
  g_autoptr (GBytes) name =
    ddc_test_encode (X509_get_subject_name (certificate), ASN1_ITEM_rptr (X509_NAME));

  return ddc_digest_bytes (digest, name);
}

GBytes *
ddc_test_key_hash (const X509 *certificate, const DdcDigest *digest)
{
  const ASN1_BIT_STRING *key = X509_get0_pubkey_bitstr (certificate);

  return ddc_digest_data (digest, ASN1_STRING_get0_data (key), (gsize)ASN1_STRING_length (key));
}

const DdcDigest *
ddc_test_digest (const char *oid, const DdcTestParty *party)
{
  return oid != NULL ? ddc_digest_by_oid (oid)
                     : ddc_key_default_digest (X509_get_X509_PUBKEY (party->x509));
}

static gboolean
apply_line (DdcTestExtensions *extensions, const char *line)
{
  g_auto (GStrv) parts = g_strsplit (line, "=", 2);
  g_autoptr (ASN1_OBJECT) type = OBJ_txt2obj (parts[0], 0);
  if (type == NULL || parts[1] == NULL)
    return FALSE;

  X509_EXTENSION_free (
    X509v3_delete_ext (extensions, X509v3_get_ext_by_OBJ (extensions, type, -1)));
  if (parts[1][0] == '\0')
    return TRUE;

  /* Some parsers insist on a configuration even when they look nothing up in it. */
  g_autoptr (CONF) empty = NCONF_new (NULL);
  X509V3_CTX context = { 0 };
  X509V3_set_nconf (&context, empty);
  X509_EXTENSION *extension = X509V3_EXT_nconf (empty, &context, parts[0], parts[1]);
  return extension != NULL && sk_X509_EXTENSION_push (extensions, extension) > 0;
}

DdcTestExtensions *
ddc_test_extensions_new (const char *lines, const char *changes)
{
  g_autofree char *all = g_strconcat (lines, "\n", changes, NULL);
  g_auto (GStrv) split = g_strsplit (all, "\n", -1);
  g_autoptr (DdcTestExtensions) extensions = sk_X509_EXTENSION_new_null ();

  for (char **line = split; *line != NULL; line++)
    if (**line != '\0' && !apply_line (extensions, *line))
      return NULL;
  return g_steal_pointer (&extensions);
}

void
ddc_test_extensions_free (DdcTestExtensions *extensions)
{
  sk_X509_EXTENSION_pop_free (extensions, X509_EXTENSION_free);
}

void
ddc_test_put_extensions (DdcDerWriter *writer, DdcTag tag, const DdcTestExtensions *extensions)
{
  if (sk_X509_EXTENSION_num (extensions) <= 0)
    return;

  g_autoptr (GBytes) der = ddc_test_encode (extensions, ASN1_ITEM_rptr (X509_EXTENSIONS));
  ddc_der_put_bytes (writer, tag, der);
}

void
ddc_test_append_extension (GString *lines, const char *name, gboolean critical,
                           DdcDerWriter *writer)
{
  g_autoptr (GBytes) value = ddc_der_finish (writer);
  g_autofree char *hex = ddc_bytes_to_hex (value);

  g_string_append_printf (lines, "%s=%sDER:%s\n", name, critical ? "critical," : "", hex);
}

void
ddc_test_append_authority_key (GString *lines, const X509 *issuer)
{
  g_autoptr (GBytes) identifier = ddc_test_key_hash (issuer, ddc_digest_by_name ("sha1"));
  g_autoptr (DdcDerWriter) writer = ddc_der_writer_new ();

  ddc_der_begin (writer, DDC_TAG_SEQUENCE);
  ddc_der_put_bytes (writer, DDC_TAG_CONTEXT_PRIMITIVE (0), identifier);
  ddc_test_append_extension (lines, "authorityKeyIdentifier", FALSE, writer);
}

EVP_MD_CTX *
ddc_test_signing_new (EVP_PKEY *key, const char *digest)
{
  g_autoptr (EVP_MD_CTX) signing = EVP_MD_CTX_new ();
  const EVP_MD *usual = ddc_key_md (key);

  if (digest == NULL && usual != NULL)
    digest = EVP_MD_get0_name (usual);
  if (EVP_DigestSignInit_ex (signing, NULL, digest, NULL, NULL, key, NULL) != 1)
    return NULL;
  return g_steal_pointer (&signing);
}

static GBytes *
algorithm_of (EVP_MD_CTX *signing)
{
  guint8 der[128];
  OSSL_PARAM query[] = {
    OSSL_PARAM_octet_string (OSSL_SIGNATURE_PARAM_ALGORITHM_ID, der, sizeof der),
    OSSL_PARAM_END,
  };

  if (EVP_PKEY_CTX_get_params (EVP_MD_CTX_get_pkey_ctx (signing), query) != 1
      || !OSSL_PARAM_modified (query) || query[0].return_size == 0)
    return NULL;
  return g_bytes_new (der, query[0].return_size);
}

gboolean
ddc_test_put_algorithm (DdcDerWriter *writer, EVP_MD_CTX *signing)
{
  g_autoptr (GBytes) algorithm = algorithm_of (signing);

  if (algorithm != NULL)
    ddc_der_put_raw (writer, algorithm);
  return algorithm != NULL;
}

gboolean
ddc_test_put_signed (DdcDerWriter *writer, EVP_MD_CTX *signing, GBytes *body)
{
  guint8 value[2048];
  gsize size = sizeof value;

  ddc_der_put_raw (writer, body);
  if (!ddc_test_put_algorithm (writer, signing)
      || EVP_DigestSign (signing, value, &size, ddc_bytes_data (body), g_bytes_get_size (body))
           != 1)
    return FALSE;

  g_autoptr (GBytes) signature = g_bytes_new (value, size);
  ddc_der_put_bits (writer, signature);
  return TRUE;
}
