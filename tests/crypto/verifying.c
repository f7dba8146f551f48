/* What the verifier accepts from OpenSSL's command line, and what it must refuse. */
#include "crypto/digest.h"
#include "crypto/key-file.h"
#include "crypto/provider.h"
#include "crypto/scheme.h"
#include "crypto/verify.h"
#include "tests/crypto/helpers.h"

#define DSTU_CURVE(n) "1.2.804.2.1.1.1.1.3.1.1.2." #n
#define GOST_256_A "1.2.643.7.1.2.1.1.1"
#define GOST_256_B "1.2.643.7.1.2.1.1.2"
#define GOST_512_A "1.2.643.7.1.2.1.2.1"

static DdcVerifier
self_verifier (const X509 *certificate)
{
  return ddc_verifier_for_algor (X509_get_X509_PUBKEY (certificate),
                                 X509_get0_tbs_sigalg (certificate));
}

static DdcVerifyResult
check_self_signature (const DdcVerifier *verifier, GBytes *der)
{
  DdcDer whole;
  g_assert_true (ddc_der_parse (der, &whole));

  DdcDer body = ddc_der_child (&whole, 0), bits = ddc_der_child (&whole, 2);
  g_autoptr (GBytes) message = ddc_der_bytes (&body);
  g_autoptr (GBytes) signature = ddc_der_bits (&bits);
  return ddc_verify (verifier, message, signature);
}

static void
test_from_openssl (void)
{
  static const struct
  {
    const char *options, *description;
  } cases[] = {
    { "-newkey rsa:1024 -keyout rsa.key -md5", "RSA 1024, MD5" },
    { "-key rsa.key -sha3-256", "RSA 1024, SHA3-256" },
    { "-key rsa.key -sha512-256", "RSA 1024, SHA-512/256" },
    { "-key rsa.key -sha1 -sigopt rsa_padding_mode:pss -sigopt rsa_pss_saltlen:20",
      "RSA-PSS 1024, SHA-1" },
    { "-key rsa.key -sha384 -sigopt rsa_padding_mode:pss -sigopt rsa_mgf1_md:sha256",
      "RSA-PSS 1024, SHA-384" },
    { "-newkey rsa-pss -pkeyopt rsa_keygen_bits:1024 -keyout other.key", "RSA-PSS 1024, SHA-256" },
    { "-newkey ec -pkeyopt group:brainpoolP384r1 -keyout other.key -sha3-384",
      "ECDSA 384, SHA3-384" },
    { "-newkey ec -pkeyopt group:P-521 -keyout other.key -sha512", "ECDSA 521, SHA-512" },
    { "-newkey dsa:dsa.parameters -keyout other.key -sha1", "DSA 1024, SHA-1" },
    { "-newkey ed25519 -keyout other.key", "Ed25519 256, SHA-512" },
  };

  if (!test_need_program ("openssl"))
    return;
  run_openssl ("dsaparam -out dsa.parameters 1024");
  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_autofree char *command = g_strconcat (
        "req -x509 -nodes -subj /CN=test -outform DER -out made.cer ", cases[i].options, NULL);
      run_openssl (command);

      g_autoptr (GBytes) der = test_read ("made.cer");
      g_autoptr (GBytes) altered = test_flip (der, 20);
      g_autoptr (X509) certificate = parse_certificate (der);
      DdcVerifier verifier = self_verifier (certificate);
      g_autofree char *description = ddc_verifier_describe (&verifier);
      g_assert_cmpstr (description, ==, cases[i].description);
      g_assert_cmpint (check_self_signature (&verifier, der), ==, DDC_VERIFY_VALID);
      g_assert_cmpint (check_self_signature (&verifier, altered), ==, DDC_VERIFY_INVALID);
    }
}

static void
test_openssl_accepts (void)
{
  static const struct
  {
    const char *key, *digest;
    gboolean pss;
  } cases[] = {
    { "rsa:1024", "sha3-256", FALSE },
    { "rsa:1024", "sha384", TRUE },
    { "ec -pkeyopt group:brainpoolP256r1", "sha3-512", FALSE },
  };

  if (!test_need_program ("openssl"))
    return;
  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_autofree char *make = g_strconcat (
        "req -x509 -nodes -subj /CN=test -keyout a.key -out a.crt -newkey ", cases[i].key, NULL);
      run_openssl (make);

      g_autoptr (GPtrArray) signers = ddc_key_file_open ("a.key", NULL, NULL, NULL);
      g_assert_true (ddc_signer_choose (signers->pdata[0], ddc_digest_by_name (cases[i].digest),
                                        cases[i].pss, NULL));
      g_autoptr (GBytes) message = test_read ("a.crt");
      g_autoptr (GBytes) signature = ddc_signer_sign (signers->pdata[0], message, NULL);
      test_write ("a.sig", signature);

      g_autofree char *check = g_strdup_printf (
        "dgst -%s -prverify a.key %s -signature a.sig a.crt", cases[i].digest,
        cases[i].pss ? "-sigopt rsa_padding_mode:pss -sigopt rsa_pss_saltlen:digest" : "");
      run_openssl (check);
    }
}

static void
test_algorithm_must_fit (void)
{
  static const struct
  {
    const char *signature, *digest;
    DdcVerifyResult result;
    const char *unsupported;
  } cases[] = {
    { "1.2.840.10045.4.3.2", "2.16.840.1.101.3.4.2.1", DDC_VERIFY_VALID, "" },
    { "1.2.840.10045.2.1", "2.16.840.1.101.3.4.2.1", DDC_VERIFY_VALID, "" },
    /* The key's OID with no digest, SHA-384 against SHA-256, and RSA against an EC key. */
    { "1.2.840.10045.2.1", NULL, DDC_VERIFY_INVALID, "" },
    { "1.2.840.10045.4.3.3", "2.16.840.1.101.3.4.2.1", DDC_VERIFY_INVALID, "" },
    { "1.2.840.113549.1.1.11", "2.16.840.1.101.3.4.2.1", DDC_VERIFY_INVALID, "" },
    { "2.999.1", "2.16.840.1.101.3.4.2.1", DDC_VERIFY_UNSUPPORTED, "2.999.1" },
    { "1.2.840.10045.2.1", "2.999.2", DDC_VERIFY_UNSUPPORTED, "2.999.2" },
  };
  g_autoptr (EVP_PKEY) key = generate ("ecdsa", NULL);
  g_autoptr (GBytes) der = certify (key);
  g_autoptr (X509) certificate = parse_certificate (der);

  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_autoptr (GBytes) identifier = ddc_algorithm_identifier (cases[i].signature, FALSE);
      DdcVerifier verifier =
        ddc_verifier (X509_get_X509_PUBKEY (certificate), identifier, cases[i].digest);
      g_assert_cmpint (check_self_signature (&verifier, der), ==, cases[i].result);
      g_assert_cmpstr (verifier.unsupported, ==, cases[i].unsupported);
    }
}

static void
test_unsupported_is_named (void)
{
  static const struct
  {
    const char *spki, *description;
  } cases[] = {
    { "3014 300d 060b2a86240201010101030102 0303000400",
      "DSTU 4145, optimal normal basis (1.2.804.2.1.1.1.1.3.1.2)" },
    { "3013 300c 060a2a862402010101010302 0303000400", "GOST 34.310-95 (1.2.804.2.1.1.1.1.3.2)" },
    { "3020 3019 06092a830e030a01010101 300c 060a2a830e030a0101010102 0303000400",
      "GOST 34.310-2004, GOST 34.311-95, 1.2.398.3.10.1.1.1.1.2" },
    { "3015 300e 06072a8648ce3d0201 0603883703 0303000400", "ECDSA, GOST 34.311-95, 2.999.3" },
  };
  g_autoptr (GBytes) identifier = ddc_algorithm_identifier ("1.2.398.3.10.1.1.1.2", TRUE);

  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_autoptr (GBytes) spki = ddc_bytes_from_hex (cases[i].spki);
      const guint8 *at = ddc_bytes_data (spki);
      g_autoptr (X509_PUBKEY) key = d2i_X509_PUBKEY (NULL, &at, (long)g_bytes_get_size (spki));
      g_assert_nonnull (key);

      DdcVerifier verifier = ddc_verifier (key, identifier, NULL);
      g_autofree char *description = ddc_verifier_describe (&verifier);
      g_assert_cmpint (ddc_verify (&verifier, spki, spki), ==, DDC_VERIFY_UNSUPPORTED);
      test_assert_contains (description, cases[i].description);
    }
}

static DdcNationalKey *
make_key (const char *family, const char *curve)
{
  return ddc_national_key_generate (ddc_key_family_by_name (family), curve, NULL);
}

static void
test_off_the_curve (void)
{
  static const char *const families[] = { "gost512", "gost2012", "bign" };

  for (gsize i = 0; i < G_N_ELEMENTS (families); i++)
    {
      g_autoptr (GError) error = NULL;
      g_autoptr (DdcNationalKey) key = make_key (families[i], NULL);
      g_autoptr (GBytes) spki = ddc_national_key_to_spki (key);
      g_autoptr (GBytes) altered = test_flip (spki, g_bytes_get_size (spki) - 5);
      g_assert_null (ddc_national_key_from_spki (altered, &error));
      g_assert_error (error, DDC_ERROR, DDC_ERROR_INPUT);
    }

  /* CryptoPro-B has the point (1, y); p + 1 must not pass for 1. */
  g_autoptr (EC_GROUP) group =
    ddc_curve_group (ddc_curve_by_oid (DDC_KEY_GOST, "1.2.643.2.2.35.2"));
  g_autoptr (GBytes) base = ddc_point_write (group, EC_GROUP_get0_generator (group));
  g_autoptr (BIGNUM) x = BN_dup (EC_GROUP_get0_field (group));
  g_autofree guint8 *data = g_memdup2 (ddc_bytes_data (base), 64);
  BN_add_word (x, 1);
  BN_bn2lebinpad (x, data, 32);
  g_assert_null (ddc_point_read (group, data, 64));
}

/* About half of all x belong to no point; x = 0 is the point of order two. */
static void
test_dstu_without_a_point (void)
{
  g_autoptr (DdcNationalKey) key = make_key ("dstu4145", NULL);
  guint8 compressed[33] = { 0 };
  guint refused = 0;

  for (guint8 x = 0; x < 64; x += 2)
    {
      compressed[0] = x;
      g_autoptr (GBytes) octets = g_bytes_new (compressed, sizeof compressed);
      g_autoptr (GBytes) bits = ddc_octets_wrap (octets);
      g_autoptr (EC_POINT) point = ddc_scheme_dstu.read_point (key, bits);
      g_assert_true (point == NULL
                     || (x != 0 && EC_POINT_is_on_curve (key->group, point, NULL) == 1));
      refused += point == NULL;
    }
  g_assert_cmpuint (refused, >, 8);
}

/* The order times a point of the curve has an order that divides the cofactor. */
static EC_POINT *
small_point (const EC_GROUP *group)
{
  g_autoptr (BIGNUM) x = BN_new ();
  g_autoptr (EC_POINT) any = EC_POINT_new (group);
  EC_POINT *small = EC_POINT_new (group);

  while (EC_POINT_is_at_infinity (group, small) && BN_add_word (x, 1))
    if (EC_POINT_set_compressed_coordinates (group, any, x, 0, NULL))
      EC_POINT_mul (group, small, NULL, any, EC_GROUP_get0_order (group), NULL);
  return small;
}

/* With a small point as the key, or added to it, the bare equation holds for at least a quarter of
 * the signatures. In the first case anyone can make them: the secret is zero. */
static void
assert_small_subgroup_refused (const char *family, const char *curve, gboolean mixed)
{
  g_autoptr (DdcNationalKey) key = make_key (family, curve);
  g_autoptr (EC_POINT) small = small_point (key->group);
  const DdcDigest *digest = ddc_national_key_default_digest (key);
  g_autoptr (GBytes) value = ddc_digest_data (digest, (const guint8 *)"x", 1);

  if (!mixed)
    {
      BN_zero (key->secret);
      EC_POINT_set_to_infinity (key->group, key->point);
    }
  EC_POINT_add (key->group, key->point, key->point, small, NULL);

  for (guint attempt = 0; attempt < 200; attempt++)
    {
      g_autoptr (GBytes) signature = ddc_national_key_sign (key, digest, value);
      if (key->family->scheme->verify (key, digest, value, signature))
        {
          g_assert_false (ddc_national_key_verify (key, digest, value, signature));
          return;
        }
    }
  g_assert_not_reached ();
}

static void
test_small_subgroup (void)
{
  for (gboolean mixed = FALSE; mixed <= TRUE; mixed++)
    {
      assert_small_subgroup_refused ("gost2012", GOST_256_A, mixed);
      assert_small_subgroup_refused ("gost2012-512", "1.2.643.7.1.2.1.2.3", mixed);
      assert_small_subgroup_refused ("dstu4145", DSTU_CURVE (6), mixed);
    }
}

/* SIGNATURE with the number in one half raised by the order, or set to zero. */
static GBytes *
spoil_half (const DdcNationalKey *key, GBytes *signature, gsize which, gboolean zero)
{
  const gsize size = g_bytes_get_size (signature), half = size / 2;
  g_autoptr (GBytes) little =
    key->family->kind == DDC_KEY_GOST ? ddc_bytes_reversed (signature) : g_bytes_ref (signature);
  guint8 *data = g_memdup2 (ddc_bytes_data (little), size);
  g_autoptr (BIGNUM) number = ddc_number_from_le (data + which * half, half);

  BN_add (number, number, EC_GROUP_get0_order (key->group));
  if (zero)
    BN_zero (number);
  g_assert_cmpint (BN_bn2lebinpad (number, data + which * half, (int)half), >, 0);
  g_autoptr (GBytes) spoilt = g_bytes_new_take (data, size);
  return key->family->kind == DDC_KEY_GOST ? ddc_bytes_reversed (spoilt) : g_bytes_ref (spoilt);
}

/* On these curves a number plus the order still fits, and is the same modulo the order. */
static void
test_out_of_range (void)
{
  static const char *const curves[][2] = { { "gost2012", GOST_256_A },
                                           { "dstu4145", DSTU_CURVE (0) } };

  for (gsize i = 0; i < G_N_ELEMENTS (curves); i++)
    {
      g_autoptr (DdcNationalKey) key = make_key (curves[i][0], curves[i][1]);
      const DdcDigest *digest = ddc_national_key_default_digest (key);
      g_autoptr (GBytes) value = ddc_digest_data (digest, (const guint8 *)"x", 1);
      g_autoptr (GBytes) signature = ddc_national_key_sign (key, digest, value);

      g_assert_true (ddc_national_key_verify (key, digest, value, signature));
      for (gsize variant = 0; variant < 4; variant++)
        {
          g_autoptr (GBytes) spoilt = spoil_half (key, signature, variant % 2, variant >= 2);
          g_assert_false (ddc_national_key_verify (key, digest, value, spoilt));
        }
    }
}

/* S1 + q fits only if S1 is tiny, so the secret is chosen to make it zero:
 * d = (k - H) / (S0 + 2^128). */
static void
test_bign_out_of_range (void)
{
  g_autoptr (DdcNationalKey) key = make_key ("bign", NULL);
  const BIGNUM *order = EC_GROUP_get0_order (key->group);
  const DdcDigest *digest = ddc_national_key_default_digest (key);
  g_autoptr (GBytes) value = ddc_digest_data (digest, (const guint8 *)"x", 1);
  g_autoptr (BIGNUM) nonce = ddc_scalar_random (key->group);
  g_autoptr (GBytes) first = ddc_scheme_bign.sign (key, digest, value, nonce);
  g_autoptr (BIGNUM) factor = ddc_number_from_le (ddc_bytes_data (first), 16);
  g_autoptr (BIGNUM) h = ddc_number_from_le (ddc_bytes_data (value), 32);
  g_autoptr (BN_CTX) context = BN_CTX_new ();

  BN_set_bit (factor, 128);
  g_autoptr (BIGNUM) inverse = BN_mod_inverse (NULL, factor, order, context);
  BN_mod_sub (key->secret, nonce, h, order, context);
  BN_mod_mul (key->secret, key->secret, inverse, order, context);
  EC_POINT_mul (key->group, key->point, key->secret, NULL, NULL, context);

  guint8 data[48] = { 0 };
  memcpy (data, ddc_bytes_data (first), 16);
  g_autoptr (GBytes) with_zero = g_bytes_new (data, sizeof data);
  BN_bn2lebinpad (order, data + 16, 32);
  g_autoptr (GBytes) with_order = g_bytes_new (data, sizeof data);
  g_assert_true (ddc_national_key_verify (key, digest, value, with_zero));
  g_assert_false (ddc_national_key_verify (key, digest, value, with_order));
}

/* A key remembers what it has verified, and that must vouch for nothing else. */
static void
test_after_a_valid_one (void)
{
  static const char *const curves[][2] = { { "gost2012", GOST_256_B },
                                           { "gost2012-512", GOST_512_A } };

  for (gsize i = 0; i < G_N_ELEMENTS (curves); i++)
    {
      g_autoptr (DdcNationalKey) key = make_key (curves[i][0], curves[i][1]);
      g_autoptr (DdcNationalKey) stranger = make_key (curves[i][0], curves[i][1]);
      const DdcDigest *digest = ddc_national_key_default_digest (key);
      g_autoptr (GBytes) value = ddc_digest_data (digest, (const guint8 *)"x", 1);
      g_autoptr (GBytes) signature = ddc_national_key_sign (key, digest, value);
      g_autoptr (GBytes) other_value = test_flip (value, 1);
      g_autoptr (GBytes) other_signature = test_flip (signature, 1);

      for (guint round = 0; round < 2; round++)
        {
          g_assert_true (ddc_national_key_verify (key, digest, value, signature));
          g_assert_false (ddc_national_key_verify (key, digest, other_value, signature));
          g_assert_false (ddc_national_key_verify (key, digest, value, other_signature));
          g_assert_false (ddc_national_key_verify (stranger, digest, value, signature));
        }
    }
}

/* With the secret -K E / 2 R, the verifier's two points are both K/2 times the base point. */
static void
test_equal_points (void)
{
  g_autoptr (DdcNationalKey) key = make_key ("gost2012-512", GOST_512_A);
  const DdcDigest *digest = ddc_national_key_default_digest (key);
  const BIGNUM *order = EC_GROUP_get0_order (key->group);
  g_autoptr (GBytes) value = ddc_digest_data (digest, (const guint8 *)"x", 1);
  g_autoptr (BN_CTX) context = BN_CTX_new ();
  g_autoptr (BIGNUM) e = ddc_number_from_le (ddc_bytes_data (value), digest->size);
  g_autoptr (BIGNUM) nonce = ddc_scalar_random (key->group);
  g_autoptr (BIGNUM) r = ddc_point_x (key->group, nonce, NULL, NULL);

  BN_mod_add (r, r, r, order, context);
  g_autoptr (BIGNUM) inverse = BN_mod_inverse (NULL, r, order, context);
  BN_mod_mul (key->secret, nonce, e, order, context);
  BN_mod_mul (key->secret, key->secret, inverse, order, context);
  BN_sub (key->secret, order, key->secret);
  EC_POINT_mul (key->group, key->point, key->secret, NULL, NULL, context);

  g_autoptr (GBytes) signature = key->family->scheme->sign (key, digest, value, nonce);
  g_assert_true (ddc_national_key_verify (key, digest, value, signature));
}

int
main (int argc, char **argv)
{
  test_init (&argc, &argv);
  ddc_crypto_init ();
  g_test_add_func ("/verifying/accepts-what-openssl-signs", test_from_openssl);
  g_test_add_func ("/verifying/openssl-accepts-pss-sha3-and-brainpool", test_openssl_accepts);
  g_test_add_func ("/verifying/algorithm-must-fit-key-and-digest", test_algorithm_must_fit);
  g_test_add_func ("/verifying/names-what-is-unsupported", test_unsupported_is_named);
  g_test_add_func ("/verifying/refuses-points-off-the-curve", test_off_the_curve);
  g_test_add_func ("/verifying/refuses-dstu-keys-without-a-point", test_dstu_without_a_point);
  g_test_add_func ("/verifying/refuses-small-subgroups", test_small_subgroup);
  g_test_add_func ("/verifying/refuses-r-and-s-out-of-range", test_out_of_range);
  g_test_add_func ("/verifying/refuses-bign-s1-out-of-range", test_bign_out_of_range);
  g_test_add_func ("/verifying/a-valid-signature-vouches-for-no-other", test_after_a_valid_one);
  g_test_add_func ("/verifying/accepts-gost-with-equal-points", test_equal_points);
  return g_test_run ();
}
