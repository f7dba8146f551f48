/* Key files from the NCA, from OpenSSL, and our own. */
#include "crypto/key-file.h"
#include "crypto/provider.h"
#include "tests/crypto/helpers.h"

#define PASSWORD "құпия 1"

static DdcSecret *
secret (const char *text)
{
  return text != NULL ? ddc_secret_new (text, strlen (text)) : NULL;
}

/* The signer checks its signature against the certificate, so signing proves the pair. */
static DdcSigner *
assert_opens (const char *path, const char *password)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (DdcSecret) given = secret (password);
  gboolean needs_password = FALSE;

  ddc_key_file_probe (path, &needs_password, &error);
  g_assert_no_error (error);
  g_assert_cmpint (needs_password, ==, password != NULL && *password != '\0');

  g_autoptr (GPtrArray) signers = ddc_key_file_open (path, NULL, given, &error);
  g_assert_no_error (error);
  g_assert_cmpuint (signers->len, ==, 1);

  DdcSigner *signer = signers->pdata[0];
  g_autoptr (GBytes) signature = ddc_signer_sign (signer, ddc_signer_certificate (signer), &error);
  g_assert_no_error (error);
  g_assert_nonnull (signature);
  return ddc_signer_ref (signer);
}

static void
assert_refused (const char *path, const char *password, DdcErrorCode code, const char *words)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (DdcSecret) given = secret (password);

  g_assert_null (ddc_key_file_open (path, NULL, given, &error));
  g_assert_error (error, DDC_ERROR, (gint)code);
  test_assert_contains (error->message, words);
}

static void
test_nca (void)
{
  g_autofree char *folder = test_shared_path ("corpus/kz/keys");
  if (folder == NULL)
    return;

  g_autoptr (GDir) dir = g_dir_open (folder, 0, NULL);
  guint count = 0;
  for (const char *name; (name = g_dir_read_name (dir)) != NULL; count++)
    {
      g_autofree char *path = g_build_filename (folder, name, NULL);
      g_autoptr (DdcSigner) signer =
        assert_opens (path, strstr (name, "_2022_") != NULL ? "Aa123456" : "Qwerty12");
      g_assert_true (g_str_has_prefix (name, ddc_signer_family (signer)->name));
      assert_refused (path, "qwerty12", DDC_ERROR_PIN_INCORRECT, "is wrong");
    }
  g_assert_cmpuint (count, >=, 11);
}

static void
make_openssl_key (void)
{
  run_openssl (
    "req -x509 -nodes -subj /CN=test -newkey ec -pkeyopt group:P-256 -keyout e.key -out e.crt");
}

static void
test_openssl (void)
{
  static const struct
  {
    const char *command, *password;
  } cases[] = {
    { "pkcs12 -export -inkey e.key -in e.crt", PASSWORD },
    { "pkcs12 -export -inkey e.key -in e.crt -legacy", PASSWORD },
    { "pkcs12 -export -inkey e.key -in e.crt -nomac", PASSWORD },
    { "pkcs12 -export -inkey e.key -in e.crt -keypbe NONE -certpbe NONE", PASSWORD },
    { "pkcs12 -export -inkey e.key -in e.crt", "" },
    { "pkcs8 -topk8 -in e.key", PASSWORD },
    { "pkcs8 -topk8 -in e.key -outform DER -v1 PBE-SHA1-3DES", PASSWORD },
    { "pkcs8 -topk8 -in e.key -outform DER -nocrypt", NULL },
    { "pkey -in e.key -traditional", NULL },
  };

  if (!test_need_program ("openssl"))
    return;
  make_openssl_key ();
  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      const char *password = cases[i].password;
      g_autofree char *command = g_strdup_printf (
        "%s -out e.made -passout 'pass:%s'", cases[i].command, password != NULL ? password : "");
      run_openssl (command);
      ddc_signer_unref (assert_opens ("e.made", password));
      if (password != NULL)
        assert_refused ("e.made", "other", DDC_ERROR_PIN_INCORRECT, "e.made");
    }
}

static void
test_mistakes (void)
{
  if (!test_need_program ("openssl"))
    return;
  make_openssl_key ();
  assert_refused ("e.crt", NULL, DDC_ERROR_INPUT, "no private key");
  assert_refused ("absent.p12", NULL, DDC_ERROR_FILE, "absent.p12");

  run_openssl ("pkcs12 -export -inkey e.key -in e.crt -passout pass:a -out e.p12");
  assert_refused ("e.p12", NULL, DDC_ERROR_PIN_INCORRECT, "needs a password");
  g_autoptr (GBytes) whole = test_read ("e.p12");
  g_autoptr (GBytes) half = g_bytes_new_from_bytes (whole, 0, g_bytes_get_size (whole) / 2);
  test_write ("half.p12", half);
  assert_refused ("half.p12", "a", DDC_ERROR_INPUT, "damaged");

  run_openssl ("pkey -in e.key -traditional -aes128 -passout pass:a -out e.old");
  assert_refused ("e.old", "a", DDC_ERROR_INPUT, "PKCS#8");

  run_openssl ("genpkey -algorithm ec -pkeyopt group:P-256 -out e.key");
  assert_refused ("e.key", NULL, DDC_ERROR_INPUT, "No certificate");
}

static void
test_own (void)
{
  static const char *const families[] = { "ecdsa",    "gost512",  "gost2004",
                                          "gost2012", "dstu4145", "bign" };
  g_autoptr (DdcSecret) password = secret (PASSWORD);
  g_autoptr (EVP_PKEY) issuer = generate ("ecdsa", NULL);

  for (gsize i = 0; i < G_N_ELEMENTS (families); i++)
    {
      g_autoptr (EVP_PKEY) key = generate (families[i], NULL);
      g_autoptr (GPtrArray) chain = ddc_bytes_array_new ();
      g_ptr_array_add (chain, certify (key));
      g_ptr_array_add (chain, certify (issuer));

      g_autoptr (GBytes) pkcs12 = ddc_key_file_write_pkcs12 (key, chain, password);
      g_autoptr (GBytes) pkcs8 =
        ddc_key_file_write_pkcs8 (key, chain, i % 2 == 0 ? password : NULL);
      test_write ("own.p12", pkcs12);
      test_write ("own.key", pkcs8);
      g_autoptr (DdcSigner) signer = assert_opens ("own.p12", PASSWORD);
      g_assert_true (g_bytes_equal (ddc_signer_certificate (signer), chain->pdata[0]));
      g_assert_cmpuint (ddc_signer_other_certificates (signer)->len, ==, 1);
      ddc_signer_unref (assert_opens ("own.key", i % 2 == 0 ? PASSWORD : NULL));

      if (i == 0 && test_need_program ("openssl"))
        run_openssl ("pkcs12 -in own.p12 -nodes -passin 'pass:" PASSWORD "'");
    }
}

int
main (int argc, char **argv)
{
  test_init (&argc, &argv);
  ddc_crypto_init ();
  g_test_add_func ("/key-files/opens-every-nca-file", test_nca);
  g_test_add_func ("/key-files/opens-what-openssl-writes", test_openssl);
  g_test_add_func ("/key-files/says-what-is-wrong", test_mistakes);
  g_test_add_func ("/key-files/opens-its-own", test_own);
  return g_test_run ();
}
