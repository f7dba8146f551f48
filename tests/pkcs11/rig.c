#include "tests/pkcs11/rig.h"

#include "base/bytes.h"
#include "crypto/key.h"
#include "crypto/provider.h"
#include "crypto/verify.h"

#include <nettle/ecc-curve.h>
#include <nettle/gostdsa.h>
#include <nettle/gosthash94.h>
#include <nettle/nettle-meta.h>
#include <openssl/rsa.h>

static GHashTable *parties;

const DdcTestParty *
rig_party (const char *family, guint number)
{
  g_autofree char *name = g_strdup_printf ("%s %u", family, number);
  DdcTestParty *party = g_hash_table_lookup (parties, name);
  if (party == NULL)
    {
      party = DDC_TEST_ISSUE (NULL, .family = family);
      g_assert_nonnull (party);
      g_hash_table_insert (parties, g_steal_pointer (&name), party);
    }
  return party;
}

Rig *
rig_new (void)
{
  Rig *rig = g_new0 (Rig, 1);
  rig->dir = test_make_dir ();
  rig->config = ddc_config_new ();
  rig_configure (rig, "tokens", "use-registry", "false");
  return rig;
}

Rig *
rig_new_with (const char *family, const char *faults)
{
  Rig *rig = rig_new ();
  rig_add (rig, rig_party (family, 0), (DdcPracticeKey){ .store = DDC_PRACTICE_STORE_OWN });
  rig_set_faults (rig, faults);
  return rig;
}

void
rig_free (Rig *rig)
{
  g_free (rig->dir);
  ddc_config_unref (rig->config);
  g_clear_error (&rig->error);
  g_free (rig);
}

void
rig_add (Rig *rig, const DdcTestParty *party, DdcPracticeKey key)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (GBytes) own_key = ddc_key_to_pkcs8 (party->key);
  key.token = key.token != NULL ? key.token : RIG_TOKEN;
  key.label = key.label != NULL ? key.label : "key";
  key.pin = RIG_PIN;
  key.private_key = key.private_key != NULL ? key.private_key : own_key;
  key.certificate = party->der;
  ddc_practice_token_add (rig->dir, &key, &error);
  g_assert_no_error (error);

  g_autofree char *text = ddc_practice_token_config (rig->dir);
  g_autofree char *path = g_build_filename (rig->dir, "ddcard.conf", NULL);
  g_autoptr (GBytes) bytes = test_bytes (text);
  test_write (path, bytes);
  ddc_config_unref (rig->config);
  rig->config = ddc_config_load (path, &error);
  g_assert_no_error (error);
}

void
rig_configure (Rig *rig, const char *group, const char *key, const char *value)
{
  g_assert_true (ddc_config_set (rig->config, group, key, value, NULL));
}

void
rig_set_faults (Rig *rig, const char *faults)
{
  g_assert_true (ddc_practice_token_set_faults (rig->dir, RIG_TOKEN, faults, NULL));
}

DdcPracticeCounts
rig_counts (const Rig *rig)
{
  DdcPracticeCounts counts;
  g_assert_true (ddc_practice_token_counts (rig->dir, RIG_TOKEN, &counts, NULL));
  return counts;
}

DdcTokenList *
rig_list (const Rig *rig, const char *uri)
{
  g_autoptr (GError) error = NULL;
  DdcTokenList *list = ddc_tokens_list (rig->config, uri, NULL, &error);
  g_assert_no_error (error);
  return list;
}

DdcTokenKey *
rig_key (const Rig *rig, const char *uri)
{
  g_autoptr (DdcTokenList) list = rig_list (rig, uri);
  g_autoptr (GError) error = NULL;
  if (list->keys->len == 0)
    ddc_token_list_explain_empty (list, &error);
  g_assert_no_error (error);
  g_assert_cmpuint (list->keys->len, ==, 1);
  return ddc_token_key_ref (list->keys->pdata[0]);
}

DdcTokenSession *
rig_login_key (Rig *rig, DdcTokenKey *key, const char *pin)
{
  g_autoptr (DdcSecret) secret = pin != NULL ? ddc_secret_new (pin, strlen (pin)) : NULL;
  g_clear_error (&rig->error);
  return ddc_token_login (key, &(DdcTokenLogin){ .pin = secret }, NULL, &rig->error);
}

DdcTokenSession *
rig_login (Rig *rig, const char *pin)
{
  g_autoptr (DdcTokenKey) key = rig_key (rig, NULL);
  return rig_login_key (rig, key, pin);
}

DdcSigner *
rig_signer (DdcTokenSession *session)
{
  g_assert_nonnull (session);
  DdcSigner *signer = ddc_token_session_signer (session, NULL);
  g_assert_nonnull (signer);
  return signer;
}

/* Key and signature are pairs of little-endian numbers, and the key ends the BIT STRING. */
static gboolean
nettle_accepts (const X509 *x509, GBytes *message, GBytes *signature)
{
  gsize half = g_bytes_get_size (signature) / 2;
  const struct nettle_hash *hash = half == 64 ? &nettle_streebog512 : &nettle_gosthash94;
  g_autofree gpointer state = g_malloc (hash->context_size);
  guint8 digest[64];
  hash->init (state);
  hash->update (state, g_bytes_get_size (message), ddc_bytes_data (message));
  hash->digest (state, hash->digest_size, digest);

  const ASN1_BIT_STRING *bits = X509_get0_pubkey_bitstr (x509);
  const guint8 *xy = ASN1_STRING_get0_data (bits) + (gsize)ASN1_STRING_length (bits) - 2 * half;
  mpz_t x, y;
  struct dsa_signature pair;
  struct ecc_point point;
  mpz_inits (x, y, NULL);
  dsa_signature_init (&pair);
  ecc_point_init (&point, half == 64 ? nettle_get_gost_gc512a () : nettle_get_gost_gc256b ());
  mpz_import (x, half, -1, 1, 0, 0, xy);
  mpz_import (y, half, -1, 1, 0, 0, xy + half);
  mpz_import (pair.r, half, -1, 1, 0, 0, ddc_bytes_data (signature));
  mpz_import (pair.s, half, -1, 1, 0, 0, ddc_bytes_data (signature) + half);
  gboolean good =
    ecc_point_set (&point, x, y) && gostdsa_verify (&point, hash->digest_size, digest, &pair);
  ecc_point_clear (&point);
  dsa_signature_clear (&pair);
  mpz_clears (x, y, NULL);
  return good;
}

static gboolean
openssl_accepts (const X509 *x509, const DdcVerifier *how, GBytes *message, GBytes *signature)
{
  g_autoptr (EVP_MD_CTX) context = EVP_MD_CTX_new ();
  EVP_PKEY_CTX *settings;
  return EVP_DigestVerifyInit_ex (context, &settings, how->digest->name, NULL, NULL,
                                  X509_get0_pubkey (x509), NULL)
         && (!how->pss || EVP_PKEY_CTX_set_rsa_padding (settings, RSA_PKCS1_PSS_PADDING))
         && EVP_DigestVerify (context, ddc_bytes_data (signature), g_bytes_get_size (signature),
                              ddc_bytes_data (message), g_bytes_get_size (message))
              == 1;
}

gboolean
rig_sign (Rig *rig, DdcSigner *signer)
{
  g_autoptr (GBytes) message = test_bytes ("signed attributes");
  g_clear_error (&rig->error);
  g_autoptr (GBytes) signature = ddc_signer_sign (signer, message, &rig->error);
  if (signature == NULL)
    return FALSE;

  GBytes *certificate = ddc_signer_certificate (signer);
  const guint8 *der = ddc_bytes_data (certificate);
  g_autoptr (X509) x509 = d2i_X509 (NULL, &der, (long)g_bytes_get_size (certificate));
  DdcVerifier how = ddc_verifier (X509_get_X509_PUBKEY (x509), ddc_signer_identifier (signer),
                                  ddc_signer_digest (signer)->oid);
  if (how.family->scheme == NULL)
    g_assert_true (openssl_accepts (x509, &how, message, signature));
  else if (g_str_equal (how.family->name, "gost512") || g_str_equal (how.family->name, "gost2004"))
    g_assert_true (nettle_accepts (x509, message, signature));
  else
    g_assert_cmpint (ddc_verify (&how, message, signature), ==, DDC_VERIFY_VALID);
  return TRUE;
}

gboolean
rig_login_and_sign (Rig *rig, const char *uri, guint count)
{
  g_autoptr (DdcTokenKey) key = rig_key (rig, uri);
  g_autoptr (DdcTokenSession) session = rig_login_key (rig, key, RIG_PIN);
  g_assert_no_error (rig->error);
  g_autoptr (DdcSigner) signer = rig_signer (session);
  for (guint i = 0; i < count; i++)
    if (!rig_sign (rig, signer))
      return FALSE;
  return TRUE;
}

GPid
rig_helper (void)
{
  g_autofree char *parent = g_strdup_printf ("\nPPid:\t%d\n", (int)getpid ());
  g_autoptr (GDir) processes = g_dir_open ("/proc", 0, NULL);
  for (const char *name; (name = g_dir_read_name (processes)) != NULL;)
    {
      g_autofree char *path = g_build_filename ("/proc", name, "status", NULL);
      g_autofree char *status = NULL;
      if (g_ascii_isdigit (*name) && g_file_get_contents (path, &status, NULL, NULL)
          && strstr (status, parent) != NULL && strstr (status, "ddcard-token") != NULL)
        return (GPid)g_ascii_strtoll (name, NULL, 10);
    }
  return 0;
}

int
main (int argc, char **argv)
{
  test_init (&argc, &argv);
  ddc_crypto_init ();
  g_unsetenv (DDC_PRACTICE_FAULTS_VARIABLE);
  parties =
    g_hash_table_new_full (g_str_hash, g_str_equal, g_free, (GDestroyNotify)ddc_test_party_unref);
  add_message_tests ();
  add_listing_tests ();
  add_login_tests ();
  add_signing_tests ();
  int status = g_test_run ();
  g_hash_table_unref (parties);
  return status;
}
