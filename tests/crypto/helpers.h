/* Small things that the tests of src/crypto share. */
#pragma once

#include "base/bytes.h"
#include "crypto/encoding.h"
#include "crypto/key.h"
#include "crypto/national-key.h"
#include "tests/support/support.h"

static inline void
assert_hex (GBytes *bytes, const char *expected)
{
  g_assert_nonnull (bytes);
  g_autofree char *hex = ddc_bytes_to_hex (bytes);
  g_assert_cmpstr (hex, ==, expected);
}

static inline X509 *
parse_certificate (GBytes *der)
{
  const guint8 *at = ddc_bytes_data (der);
  return d2i_X509 (NULL, &at, (long)g_bytes_get_size (der));
}

static inline GBytes *
encode_certificate (const X509 *certificate)
{
  guint8 *der = NULL;
  const int size = i2d_X509 (certificate, &der);
  return ddc_bytes_take_openssl (der, size);
}

/* A self-signed certificate, as DER. */
static inline GBytes *
certify (EVP_PKEY *key)
{
  g_autoptr (X509) certificate = X509_new ();
  X509_NAME *name = X509_get_subject_name (certificate);

  X509_NAME_add_entry_by_txt (name, "CN", MBSTRING_ASC, (const guint8 *)"test", -1, -1, 0);
  X509_set_version (certificate, X509_VERSION_3);
  X509_set_issuer_name (certificate, name);
  ASN1_INTEGER_set (X509_get_serialNumber (certificate), 1);
  X509_gmtime_adj (X509_getm_notBefore (certificate), -3600);
  X509_gmtime_adj (X509_getm_notAfter (certificate), 3600);
  g_assert_cmpint (X509_set_pubkey (certificate, key), ==, 1);
  g_assert_cmpint (X509_sign (certificate, key, ddc_key_md (key)), >, 0);
  return encode_certificate (certificate);
}

static inline EVP_PKEY *
generate (const char *family, const char *curve)
{
  g_autoptr (GError) error = NULL;
  EVP_PKEY *key = ddc_key_generate (ddc_key_family_by_name (family), curve, &error);
  g_assert_no_error (error);
  g_assert_nonnull (key);
  return key;
}

static inline DdcNationalKey *
national_key_of (const EVP_PKEY *key)
{
  g_autoptr (GBytes) stored = ddc_key_to_pkcs8 (key);
  return ddc_national_key_from_pkcs8 (stored, NULL);
}

/* Runs the openssl command with arguments split as a shell would. */
static inline void
run_openssl (const char *arguments)
{
  g_autofree char *command = g_strconcat ("openssl ", arguments, NULL);
  g_autofree char *output = NULL;

  if (test_run (&output, "sh", "-c", command, NULL) != 0)
    g_error ("%s: %s", command, output);
}
