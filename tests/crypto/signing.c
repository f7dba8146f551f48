/* The provider and DdcSigner, with every family and with tokens of every habit. */
#include "tests/crypto/helpers.h"

#include "base/error.h"
#include "crypto/curve.h"
#include "crypto/digest.h"
#include "crypto/national-key.h"
#include "crypto/provider.h"
#include "crypto/signer.h"
#include "crypto/verify.h"

static DdcVerifyResult
check (DdcSigner *signer, GBytes *message, GBytes *signature)
{
  DdcVerifier verifier =
    ddc_verifier (ddc_signer_public_key (signer), ddc_signer_identifier (signer),
                  ddc_signer_digest (signer)->oid);
  return ddc_verify (&verifier, message, signature);
}

static void
assert_signs (DdcSigner *signer)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (GBytes) message = test_bytes ("message");
  g_autoptr (GBytes) other = test_bytes ("massage");
  g_autoptr (GBytes) signature = ddc_signer_sign (signer, message, &error);

  g_assert_no_error (error);
  g_assert_cmpint (check (signer, message, signature), ==, DDC_VERIFY_VALID);
  g_assert_cmpint (check (signer, other, signature), ==, DDC_VERIFY_INVALID);
}

static void
assert_signs_crl_and_ocsp (X509 *certificate, EVP_PKEY *key)
{
  g_autoptr (X509_CRL) crl = X509_CRL_new ();
  X509_CRL_set_issuer_name (crl, X509_get_subject_name (certificate));
  X509_CRL_set1_lastUpdate (crl, X509_get0_notBefore (certificate));
  g_assert_cmpint (X509_CRL_sign (crl, key, ddc_key_md (key)), >, 0);
  g_assert_cmpint (X509_CRL_verify (crl, X509_get0_pubkey (certificate)), ==, 1);

  g_autoptr (OCSP_BASICRESP) answer = OCSP_BASICRESP_new ();
  g_assert_cmpint (OCSP_basic_sign (answer, certificate, key, ddc_key_md (key), NULL, 0), ==, 1);
  g_assert_cmpint (OCSP_basic_verify (answer, NULL, NULL, OCSP_NOVERIFY), ==, 1);
}

static void
test_family (gconstpointer name)
{
  g_autoptr (EVP_PKEY) fresh = generate (name, NULL);
  g_autoptr (GBytes) stored = ddc_key_to_pkcs8 (fresh);
  g_autoptr (EVP_PKEY) key = ddc_key_from_pkcs8 (stored, NULL);
  g_autoptr (GBytes) der = certify (fresh);
  g_autoptr (X509) certificate = parse_certificate (der);

  g_assert_cmpint (X509_verify (certificate, X509_get0_pubkey (certificate)), ==, 1);
  g_assert_cmpint (X509_check_private_key (certificate, key), ==, 1);
  assert_signs_crl_and_ocsp (certificate, key);

  g_autoptr (GBytes) altered_der = test_flip (der, g_bytes_get_size (der) - 9);
  g_autoptr (X509) altered = parse_certificate (altered_der);
  g_assert_cmpint (X509_verify (altered, X509_get0_pubkey (altered)), !=, 1);

  g_autoptr (DdcSigner) signer = ddc_signer_new_for_key (key, der, NULL, NULL);
  g_assert_cmpstr (ddc_signer_family (signer)->name, ==, name);
  assert_signs (signer);

  g_autoptr (GBytes) signature = ddc_signer_sign_xml (signer, der, NULL);
  DdcVerifier verifier =
    ddc_verifier_for_uri (ddc_signer_public_key (signer), ddc_signer_uri (signer));
  g_assert_cmpint (ddc_verify (&verifier, der, signature), ==, DDC_VERIFY_VALID);
}

static void
test_every_curve (void)
{
  const DdcCurve *curve;

  for (guint i = 0; (curve = ddc_curve_at (i)) != NULL; i++)
    {
      g_autoptr (EC_GROUP) group = ddc_curve_group (curve);
      g_assert_cmpint (EC_GROUP_check (group, NULL), ==, 1);

      const char *gost = EC_GROUP_get_degree (group) == 512 ? "gost2012-512" : "gost2012";
      const char *other = curve->kind == DDC_KEY_DSTU ? "dstu4145" : "bign";
      g_autoptr (EVP_PKEY) key =
        generate (curve->kind == DDC_KEY_GOST ? gost : other, curve->oids[0]);
      g_autoptr (GBytes) der = certify (key);
      g_autoptr (DdcSigner) signer = ddc_signer_new_for_key (key, der, NULL, NULL);
      assert_signs (signer);
    }
}

static void
test_choice_of_digest (void)
{
  static const struct
  {
    const char *family, *digest;
    gboolean pss, possible;
  } cases[] = {
    { "dstu4145", "kupyna256", FALSE, TRUE }, { "dstu4145", "kupyna512", FALSE, TRUE },
    { "bign", "bash256", FALSE, TRUE },       { "bign", "bash384", FALSE, FALSE },
    { "gost512", "sha512", FALSE, FALSE },    { "gost512", "streebog512", FALSE, FALSE },
    { "ecdsa", "sha3-384", FALSE, TRUE },     { "ecdsa", "sha256", TRUE, FALSE },
  };

  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_autoptr (GError) error = NULL;
      g_autoptr (EVP_PKEY) key = generate (cases[i].family, NULL);
      g_autoptr (GBytes) der = certify (key);
      g_autoptr (DdcSigner) signer = ddc_signer_new_for_key (key, der, NULL, NULL);

      ddc_signer_choose (signer, ddc_digest_by_name (cases[i].digest), cases[i].pss, &error);
      if (cases[i].possible)
        g_assert_cmpstr (ddc_signer_digest (signer)->name, ==, cases[i].digest);
      else
        g_assert_error (error, DDC_ERROR, DDC_ERROR_USAGE);
      assert_signs (signer);
    }
}

/* Ukraine's requirements, item 1.10. The key's table is the standard's test table, under which
 * GOST 34.311 is the Kazakh digest, and that one comes from nettle. */
static void
test_own_dke (void)
{
  g_autoptr (GBytes) stored = ddc_bytes_from_hex (
    "3069 020100 3060 060b2a86240201010101030101 3051 060d2a862402010101010301010206 0440"
    "4a92d80e6b1c7f53eb4c6dfa23810759581da342efc7609b7da1089fe46cb253"
    "6c715fd84a9e03b24ba0721d36859cfedb413f590ae7682c1fd057a4923e6b8c 0402 3930");
  g_autoptr (EVP_PKEY) key = ddc_key_from_pkcs8 (stored, NULL);
  g_autoptr (GBytes) der = certify (key);
  g_autoptr (DdcSigner) signer = ddc_signer_new_for_key (key, der, NULL, NULL);
  g_autoptr (GBytes) signature = ddc_signer_sign (signer, der, NULL);
  g_autoptr (GBytes) value = ddc_digest_bytes (ddc_digest_by_name ("gost34311-kz"), der);
  DdcVerifier verifier =
    ddc_verifier (ddc_signer_public_key (signer), ddc_signer_identifier (signer), NULL);

  g_assert_cmpint (ddc_verify_digest (&verifier, value, signature), ==, DDC_VERIFY_VALID);
  g_assert_cmpint (ddc_verify (&verifier, der, signature), ==, DDC_VERIFY_VALID);
}

typedef struct
{
  DdcNationalKey *key;
  DdcLayout layout;
  gboolean backwards;
  gint operations, busy;
} Token;

static GBytes *
token_sign (gpointer backend, const DdcSignRequest *request, GError **error G_GNUC_UNUSED)
{
  Token *token = backend;

  g_assert_cmpint (g_atomic_int_add (&token->busy, 1), ==, 0);
  token->operations++;
  g_autoptr (GBytes) value =
    token->backwards ? ddc_bytes_reversed (request->input) : g_bytes_ref (request->input);
  g_autoptr (GBytes) plain = ddc_national_key_sign (token->key, request->digest, value);
  g_atomic_int_add (&token->busy, -1);
  return ddc_layout_encode (plain, token->layout);
}

static void
test_token_layouts (void)
{
  g_autoptr (EVP_PKEY) key = generate ("gost2004", NULL);
  g_autoptr (DdcNationalKey) national = national_key_of (key);
  g_autoptr (GBytes) der = certify (key);

  for (DdcLayout layout = DDC_LAYOUT_PLAIN; layout <= DDC_LAYOUT_DER; layout++)
    for (gboolean backwards = FALSE; backwards <= TRUE; backwards++)
      {
        Token token = { national, layout, backwards };
        g_autoptr (DdcSigner) signer = ddc_signer_new (der, NULL, token_sign, &token, NULL, NULL);
        assert_signs (signer);
        assert_signs (signer);
        g_assert_cmpint (token.operations, ==, backwards ? 3 : 2);
      }
}

static void
test_other_key (void)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (EVP_PKEY) certified = generate ("gost2004", NULL);
  g_autoptr (EVP_PKEY) other = generate ("gost2004", NULL);
  g_autoptr (DdcNationalKey) national = national_key_of (other);
  g_autoptr (GBytes) der = certify (certified);
  Token token = { national };
  g_autoptr (DdcSigner) signer = ddc_signer_new (der, NULL, token_sign, &token, NULL, NULL);

  g_assert_null (ddc_signer_sign (signer, der, &error));
  g_assert_error (error, DDC_ERROR, DDC_ERROR_TOKEN);
  g_assert_cmpint (token.operations, ==, 1);
}

static gpointer
sign_several (gpointer signer)
{
  for (guint i = 0; i < 8; i++)
    assert_signs (signer);
  return NULL;
}

static void
test_threads (void)
{
  g_autoptr (EVP_PKEY) key = generate ("gost256", NULL);
  g_autoptr (DdcNationalKey) national = national_key_of (key);
  g_autoptr (GBytes) der = certify (key);
  Token token = { national, DDC_LAYOUT_REVERSED, TRUE };
  g_autoptr (DdcSigner) signer = ddc_signer_new (der, NULL, token_sign, &token, NULL, NULL);
  GThread *threads[4];

  for (gsize i = 0; i < G_N_ELEMENTS (threads); i++)
    threads[i] = g_thread_new ("signer", sign_several, signer);
  for (gsize i = 0; i < G_N_ELEMENTS (threads); i++)
    g_thread_join (threads[i]);
  g_assert_cmpint (token.operations, ==, 4 * 8 + 1);
}

/* The hash standard's test table, and the same with its last entry repeating the one before. */
static void
test_degenerate_dke (void)
{
  static const char *const endings[] = { "8c", "88" };
  for (gsize i = 0; i < G_N_ELEMENTS (endings); i++)
    {
      g_autofree char *hex = g_strconcat (
        "3069 020100 3060 060b2a86240201010101030101 3051 060d2a862402010101010301010206 0440"
        "4a92d80e6b1c7f53eb4c6dfa23810759581da342efc7609b7da1089fe46cb253"
        "6c715fd84a9e03b24ba0721d36859cfedb413f590ae7682c1fd057a4923e6b",
        endings[i], "0402 3930", NULL);
      g_autoptr (GBytes) stored = ddc_bytes_from_hex (hex);
      g_autoptr (DdcNationalKey) key = ddc_national_key_from_pkcs8 (stored, NULL);
      DdcDigest keyed;
      g_assert_cmpint (ddc_national_key_digest (key, ddc_digest_by_name ("gost34311"), &keyed), ==,
                       i == 0);
    }
}

int
main (int argc, char **argv)
{
  const DdcKeyFamily *family;

  test_init (&argc, &argv);
  ddc_crypto_init ();
  for (guint i = 0; (family = ddc_key_family_at (i)) != NULL; i++)
    if (family->kind != DDC_KEY_DSA && family->kind != DDC_KEY_EDDSA)
      {
        g_autofree char *path =
          g_strconcat ("/signing/certifies-and-signs-with/", family->name, NULL);
        g_test_add_data_func (path, family->name, test_family);
      }
  g_test_add_func ("/signing/signs-on-every-curve", test_every_curve);
  g_test_add_func ("/signing/takes-only-digests-that-fit-the-key", test_choice_of_digest);
  g_test_add_func ("/signing/hashes-with-the-dke-of-the-key", test_own_dke);
  g_test_add_func ("/signing/ignores-a-dke-that-is-no-permutation", test_degenerate_dke);
  g_test_add_func ("/signing/learns-a-token-layout-once", test_token_layouts);
  g_test_add_func ("/signing/refuses-a-key-that-is-not-the-certified-one", test_other_key);
  g_test_add_func ("/signing/serialises-the-backend", test_threads);
  return g_test_run ();
}
