/* Other people's certificates, CRLs and OCSP answers: each verifies against its issuer, through
 * OpenSSL and through DdcVerifier, and no longer does with one signature bit flipped. */
#include "crypto/der.h"
#include "crypto/provider.h"
#include "crypto/verify.h"
#include "tests/crypto/helpers.h"

typedef struct
{
  GPtrArray *paths;
  GPtrArray *certificates;
} Corpus;

static void
free_certificate (gpointer certificate)
{
  X509_free (certificate);
}

static GBytes *
read_object (const char *path)
{
  g_autoptr (GBytes) file = test_read (path);
  g_autoptr (GPtrArray) objects = ddc_bytes_unarmor (file);
  return g_bytes_ref (objects->pdata[0]);
}

static void
collect (Corpus *corpus, const char *folder)
{
  g_autoptr (GDir) dir = g_dir_open (folder, 0, NULL);

  for (const char *name; (name = g_dir_read_name (dir)) != NULL;)
    {
      g_autofree char *path = g_build_filename (folder, name, NULL);
      if (g_file_test (path, G_FILE_TEST_IS_DIR))
        collect (corpus, path);
      else if (g_str_has_suffix (name, ".cer"))
        {
          g_autoptr (GBytes) der = read_object (path);
          g_ptr_array_add (corpus->certificates, parse_certificate (der));
        }
      if (g_regex_match_simple ("\\.(cer|crl|ocsp|basic-ocsp)$", name, 0, 0))
        g_ptr_array_add (corpus->paths, g_steal_pointer (&path));
    }
}

/* Any of the three is SEQUENCE { body, algorithm, signature, ... }, once an OCSP answer is out of
 * its wrapper. */
static GBytes *
read_signed (const char *path)
{
  g_autoptr (GBytes) der = read_object (path);
  DdcDer element;

  if (!g_str_has_suffix (path, ".ocsp"))
    return g_steal_pointer (&der);
  g_assert_true (ddc_der_parse (der, &element));
  element = ddc_der_child (&element, 1);
  element = ddc_der_child (&element, 0);
  element = ddc_der_child (&element, 1);
  return ddc_der_octets (&element);
}

static gboolean
verifies_directly (GBytes *der, const X509 *issuer)
{
  DdcDer whole;
  g_assert_true (ddc_der_parse (der, &whole));

  DdcDer body = ddc_der_child (&whole, 0), algorithm = ddc_der_child (&whole, 1),
         bits = ddc_der_child (&whole, 2);
  g_autoptr (GBytes) message = ddc_der_bytes (&body);
  g_autoptr (GBytes) identifier = ddc_der_bytes (&algorithm);
  g_autoptr (GBytes) signature = ddc_der_bits (&bits);
  DdcVerifier verifier = ddc_verifier (X509_get_X509_PUBKEY (issuer), identifier, NULL);
  return ddc_verify (&verifier, message, signature) == DDC_VERIFY_VALID;
}

/* Through OpenSSL's own route from an OID to the provider. */
static gboolean
verifies_in_openssl (GBytes *der, const X509 *issuer)
{
  DdcDer whole;
  g_assert_true (ddc_der_parse (der, &whole));

  const guint8 *at = whole.body, *end = whole.body + whole.body_size;
  ASN1_TYPE *body = d2i_ASN1_TYPE (NULL, &at, end - at);
  g_autoptr (X509_ALGOR) algorithm = d2i_X509_ALGOR (NULL, &at, end - at);
  g_autoptr (ASN1_BIT_STRING) signature = d2i_ASN1_BIT_STRING (NULL, &at, end - at);
  const int result = ASN1_item_verify (ASN1_ITEM_rptr (ASN1_ANY), algorithm, signature, body,
                                       X509_get0_pubkey (issuer));
  ASN1_TYPE_free (body);
  return result == 1;
}

static GBytes *
flip_signature (GBytes *der)
{
  DdcDer whole;
  g_assert_true (ddc_der_parse (der, &whole));
  DdcDer bits = ddc_der_child (&whole, 2);
  return test_flip (der, (gsize)(bits.body - whole.start) + bits.body_size / 3);
}

/* Whether the object names CANDIDATE as its signer. */
static gboolean
names (const char *path, GBytes *der, X509 *candidate)
{
  const guint8 *at = ddc_bytes_data (der);
  const long size = (long)g_bytes_get_size (der);

  if (g_str_has_suffix (path, "ocsp"))
    {
      const ASN1_OCTET_STRING *key_hash = NULL;
      const X509_NAME *name = NULL;
      g_autoptr (OCSP_BASICRESP) answer = d2i_OCSP_BASICRESP (NULL, &at, size);
      OCSP_resp_get0_id (answer, &key_hash, &name);
      return name != NULL ? X509_NAME_cmp (name, X509_get_subject_name (candidate)) == 0
                          : (X509_get_extended_key_usage (candidate) & XKU_OCSP_SIGN) != 0;
    }

  /* The issuer follows the algorithm, in a certificate and in a CRL. */
  DdcDer whole, field;
  g_assert_true (ddc_der_parse (der, &whole));
  DdcDer body = ddc_der_child (&whole, 0);
  DdcDerIter iter = ddc_der_children (&body);
  while (ddc_der_next (&iter, &field) && field.tag != DDC_TAG_SEQUENCE)
    continue;
  g_assert_true (ddc_der_next (&iter, &field));
  at = field.start;
  g_autoptr (X509_NAME) issuer = d2i_X509_NAME (NULL, &at, (long)field.size);
  return X509_NAME_cmp (issuer, X509_get_subject_name (candidate)) == 0;
}

static const X509 *
find_signer (const Corpus *corpus, const char *path, GBytes *der)
{
  for (guint i = 0; i < corpus->certificates->len; i++)
    if (names (path, der, corpus->certificates->pdata[i])
        && verifies_directly (der, corpus->certificates->pdata[i]))
      return corpus->certificates->pdata[i];
  return NULL;
}

static void
check_corpus (const char *name, guint at_least)
{
  g_autofree char *folder = test_shared_path (name);
  if (folder == NULL)
    return;

  g_autoptr (GPtrArray) paths = g_ptr_array_new_with_free_func (g_free);
  g_autoptr (GPtrArray) certificates = g_ptr_array_new_with_free_func (free_certificate);
  Corpus corpus = { paths, certificates };

  collect (&corpus, folder);
  for (guint i = 0; i < paths->len; i++)
    {
      const char *path = paths->pdata[i];
      g_autoptr (GBytes) der = read_signed (path);
      g_autoptr (GBytes) flipped = flip_signature (der);
      const X509 *signer = find_signer (&corpus, path, der);

      if (signer == NULL || !verifies_in_openssl (der, signer)
          || verifies_directly (flipped, signer) || verifies_in_openssl (flipped, signer))
        {
          g_test_message ("%s: %s", path,
                          signer == NULL ? "no issuer verifies it" : "wrong result");
          g_test_fail ();
        }
    }
  g_assert_cmpuint (paths->len, >=, at_least);
}

static void
test_kazakhstan (void)
{
  check_corpus ("corpus/kz", 91);
}

static void
test_national (void)
{
  check_corpus ("corpus/national", 76);
}

int
main (int argc, char **argv)
{
  test_init (&argc, &argv);
  ddc_crypto_init ();
  g_test_add_func ("/corpus/kazakh-objects-verify", test_kazakhstan);
  g_test_add_func ("/corpus/ukrainian-belarusian-and-russian-objects-verify", test_national);
  return g_test_run ();
}
