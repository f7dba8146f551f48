/* Certificates, anchors, stores and paths. */
#include "base/bytes.h"
#include "parties.h"
#include "pki/name.h"
#include "pki/store.h"

#include <unistd.h>

#define UNMARKED "certificatePolicies="

/* A CA without the practice mark. */
static DdcTestParty *
make_ca (DdcTestParty *issuer, const char *subject, const char *extensions)
{
  g_autofree char *lines = g_strjoin ("\n", UNMARKED, extensions, NULL);
  return DDC_TEST_ISSUE (issuer, DDC_TEST_CA, .family = "ecdsa", .subject = subject,
                         .extensions = lines);
}

static DdcConfig *
make_config (void)
{
  g_autofree char *dir = test_make_dir ();
  g_autofree char *user = g_build_filename (dir, "user", "store", NULL);
  g_autofree char *system = g_build_filename (dir, "system", NULL);
  DdcConfig *config = ddc_config_new ();
  configure (config, "trust", "store", user);
  configure (config, "trust", "system-store", system);
  return config;
}

/* The paths of PARTY, with all its issuers in the pool. */
static GPtrArray *
paths_of (DdcTrust *trust, const DdcTestParty *party)
{
  g_autoptr (DdcEvidence) pool = ddc_evidence_new ();
  for (const DdcTestParty *issuer = party->issuer; issuer != NULL; issuer = issuer->issuer)
    pool_add (pool, issuer);
  g_autoptr (DdcCertificate) target = certificate_of (party);
  return ddc_paths_build (trust, pool, target);
}

static void
assert_path (DdcTrust *trust, const DdcTestParty *party, DdcPathStatus status, DdcAnchorKind kind,
             const char *words)
{
  g_autoptr (GPtrArray) paths = paths_of (trust, party);
  const DdcPath *path = paths->pdata[0];
  test_assert_contains (path->reason, words);
  g_assert_cmpint (path->status, ==, status);
  g_assert_cmpint (path->anchor_kind, ==, kind);
}

static void
test_file_forms (void)
{
  if (!test_need_program ("openssl"))
    return;
  g_autoptr (DdcTestCa) ca = ddc_test_ca_new ("ecdsa");
  g_autoptr (DdcCertificate) user = certificate_of (ca->user);
  g_autofree char *pem = ddc_certificate_to_pem (user);
  g_autofree char *base64 =
    g_base64_encode (ddc_bytes_data (ca->user->der), g_bytes_get_size (ca->user->der));
  g_assert_true (g_file_set_contents ("form.pem", pem, -1, NULL));
  g_assert_true (g_file_set_contents ("form.b64", base64, -1, NULL));
  g_assert_cmpint (test_run (NULL, "openssl", "crl2pkcs7", "-nocrl", "-certfile", "form.pem",
                             "-outform", "der", "-out", "form.p7b", NULL),
                   ==, 0);
  test_write ("form.cer", ca->user->der);

  static const char *const files[] = { "form.pem", "form.b64", "form.p7b", "form.cer" };
  for (gsize i = 0; i < G_N_ELEMENTS (files); i++)
    {
      g_autoptr (GPtrArray) loaded = ddc_certificates_load (files[i], NULL);
      g_assert_cmpuint (loaded->len, ==, 1);
      g_assert_true (ddc_certificate_equal (loaded->pdata[0], user));
    }

  g_autoptr (GBytes) cut = g_bytes_new_from_bytes (ca->user->der, 0, 300);
  g_autoptr (GError) error = NULL;
  test_write ("cut.cer", cut);
  g_assert_null (ddc_certificates_load ("cut.cer", &error));
  g_assert_error (error, DDC_ERROR, DDC_ERROR_INPUT);
  test_assert_contains (error->message, "cut.cer");
}

static void
test_evidence_folder (void)
{
  g_autoptr (DdcTestCa) ca = ddc_test_ca_new ("ecdsa");
  g_autoptr (GBytes) crl = DDC_TEST_CRL (ca->issuing, NOON);
  g_autoptr (GBytes) answer = DDC_TEST_OCSP (ca->responder, ca->user, NOON);
  g_autoptr (GBytes) note = test_bytes ("not evidence");
  g_assert_cmpint (g_mkdir_with_parents ("evidence/deep/er", 0700), ==, 0);
  g_assert_cmpint (symlink ("../..", "evidence/deep/er/circle"), ==, 0);
  test_write ("evidence/deep/er/list", crl);
  test_write ("evidence/deep/answer", answer);
  test_write ("evidence/again.crl", crl);
  test_write ("evidence/note.txt", note);

  g_autoptr (DdcEvidence) pool = ddc_evidence_new ();
  g_assert_true (ddc_evidence_add_path (pool, "evidence", NULL));
  g_assert_cmpuint (ddc_evidence_crls (pool)->len, ==, 1);
  g_assert_cmpuint (ddc_evidence_ocsps (pool)->len, ==, 1);
  g_assert_cmpuint (ddc_evidence_certificates (pool)->len, ==, 1);
  g_assert_false (ddc_evidence_add_path (pool, "evidence/note.txt", NULL));
}

static void
test_names (void)
{
  g_autoptr (DdcTestParty) nameless =
    DDC_TEST_ISSUE (NULL, .family = "ecdsa", .subject = "serialNumber=IIN123456789011\nO=#A,B");
  g_autoptr (DdcCertificate) certificate = certificate_of (nameless);
  g_autoptr (DdcCertificateInfo) info = ddc_certificate_info_new (certificate);
  g_autofree char *label = ddc_certificate_label (certificate);
  g_assert_cmpstr (info->name, ==, "");
  g_assert_cmpstr (info->iin, ==, "123456789011");
  g_assert_cmpstr (info->subject, ==, "O=\\#A\\,B,serialNumber=IIN123456789011");
  test_assert_contains (label, "123456789011");

  g_autoptr (DdcTestParty) one = make_ca (NULL, "CN=Good CA", NULL);
  g_autoptr (DdcTestParty) alike = make_ca (NULL, "CN=GOOD   ca", NULL);
  g_autoptr (DdcTestParty) other = make_ca (NULL, "CN=GoodCA", NULL);
  g_autoptr (DdcCertificate) a = certificate_of (one);
  g_autoptr (DdcCertificate) b = certificate_of (alike);
  g_autoptr (DdcCertificate) c = certificate_of (other);
  g_assert_true (ddc_name_equal (ddc_certificate_subject (a), ddc_certificate_subject (b)));
  g_assert_false (ddc_name_equal (ddc_certificate_subject (a), ddc_certificate_subject (c)));
}

static void
test_failures_are_told_apart (void)
{
  g_autoptr (DdcTestParty) root = make_ca (NULL, "CN=Root", NULL);
  g_autoptr (DdcTestParty) twin = make_ca (NULL, "CN=Root", NULL);
  g_autoptr (DdcTestParty) user = DDC_TEST_ISSUE (root, .not_after = NOON);
  g_autoptr (DdcCertificate) target = certificate_of (user);
  g_autoptr (DdcTrust) trust = ddc_trust_new ();

  g_autoptr (GPtrArray) alone = ddc_paths_build (trust, NULL, target);
  g_assert_cmpint (((DdcPath *)alone->pdata[0])->status, ==, DDC_PATH_NO_ISSUER);
  trust_party (trust, twin, DDC_ANCHOR_OTHER);
  assert_path (trust, user, DDC_PATH_UNKNOWN_ROOT, DDC_ANCHOR_NONE, "\"Root\"");
  trust_party (trust, root, DDC_ANCHOR_OTHER);
  assert_path (trust, user, DDC_PATH_OK, DDC_ANCHOR_OTHER, "");

  g_autoptr (GBytes) changed = test_flip (user->der, g_bytes_get_size (user->der) - 1);
  g_autoptr (DdcCertificate) forged = ddc_certificate_new (changed, NULL);
  g_autoptr (GPtrArray) paths = ddc_paths_build (trust, NULL, forged);
  g_assert_cmpint (((DdcPath *)paths->pdata[0])->status, ==, DDC_PATH_BAD_SIGNATURE);
}

static void
test_unsupported_algorithm_is_named (void)
{
  static const guint8 ecdsa_sha256[] = { 6, 8, 0x2a, 0x86, 0x48, 0xce, 0x3d, 4, 3, 2 };
  g_autoptr (DdcTestParty) root = make_ca (NULL, "CN=Root", NULL);
  g_autoptr (DdcTestParty) user = DDC_TEST_ISSUE (root, DDC_TEST_PERSON);
  g_autoptr (GByteArray) der = g_bytes_unref_to_array (g_bytes_ref (user->der));
  for (guint8 *at; (at = memmem (der->data, der->len, ecdsa_sha256, sizeof ecdsa_sha256));)
    at[sizeof ecdsa_sha256 - 1] = 99;
  g_autoptr (GBytes) bytes = g_bytes_new (der->data, der->len);
  g_autoptr (DdcCertificate) target = ddc_certificate_new (bytes, NULL);

  g_autoptr (DdcTrust) trust = ddc_trust_new ();
  trust_party (trust, root, DDC_ANCHOR_OTHER);
  g_autoptr (GPtrArray) paths = ddc_paths_build (trust, NULL, target);
  const DdcPath *path = paths->pdata[0];
  g_assert_cmpint (path->status, ==, DDC_PATH_UNSUPPORTED);
  g_assert_cmpstr (path->algorithm, ==, "1.2.840.10045.4.3.99");
}

static void
test_constraints (void)
{
  static const struct
  {
    const char *extensions, *words;
  } cases[] = {
    { "basicConstraints=critical,CA:FALSE", "not allowed to issue" },
    { "keyUsage=critical,cRLSign", "not allowed to issue" },
    { "basicConstraints=critical,CA:TRUE,pathlen:0", "longer than it allows" },
    { "nameConstraints=critical,permitted;DNS:example.org", "may not certify" },
    { "policyConstraints=requireExplicitPolicy:0", "lacks a certificate policy" },
    { "1.2.3=critical,DER:0500", "unknown critical extension" },
    { "1.3.6.1.5.5.7.1.3=critical,DER:3000", "" },
  };
  g_autoptr (DdcTestParty) root = make_ca (NULL, "CN=Root", NULL);
  g_autoptr (DdcTrust) trust = ddc_trust_new ();
  trust_party (trust, root, DDC_ANCHOR_OTHER);
  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_autoptr (DdcTestParty) upper = make_ca (root, "CN=Upper", cases[i].extensions);
      g_autoptr (DdcTestParty) lower = make_ca (upper, "CN=Lower", NULL);
      g_autoptr (DdcTestParty) user =
        DDC_TEST_ISSUE (lower, .extensions = "subjectAltName=DNS:example.net");
      /* The second round is answered from what the first left in TRUST. */
      for (int round = 0; round < 2; round++)
        assert_path (trust, user, *cases[i].words != '\0' ? DDC_PATH_CONSTRAINT : DDC_PATH_OK,
                     DDC_ANCHOR_OTHER, cases[i].words);
    }
}

static void
test_anchor_may_be_silent_but_not_deny (void)
{
  g_autoptr (DdcTestParty) silent = make_ca (NULL, "CN=Silent", "basicConstraints=\nkeyUsage=");
  g_autoptr (DdcTestParty) denying =
    make_ca (NULL, "CN=Denying", "basicConstraints=CA:FALSE\nkeyUsage=");
  g_autoptr (DdcTestParty) middle = make_ca (silent, "CN=Silent", "basicConstraints=\nkeyUsage=");
  g_autoptr (DdcTestParty) of_silent = DDC_TEST_ISSUE (silent, .extensions = UNMARKED);
  g_autoptr (DdcTestParty) of_denying = DDC_TEST_ISSUE (denying, .extensions = UNMARKED);
  g_autoptr (DdcTestParty) of_middle = DDC_TEST_ISSUE (middle, .extensions = UNMARKED);
  g_autoptr (DdcTrust) trust = ddc_trust_new ();
  trust_party (trust, silent, DDC_ANCHOR_OTHER);
  trust_party (trust, denying, DDC_ANCHOR_OTHER);
  assert_path (trust, of_silent, DDC_PATH_OK, DDC_ANCHOR_OTHER, "");
  assert_path (trust, of_denying, DDC_PATH_CONSTRAINT, DDC_ANCHOR_OTHER, "not allowed to issue");
  assert_path (trust, of_middle, DDC_PATH_CONSTRAINT, DDC_ANCHOR_OTHER, "not allowed to issue");
}

static void
test_cross_certificates (void)
{
  g_autoptr (DdcTestParty) old_root = make_ca (NULL, "CN=Old", NULL);
  g_autoptr (DdcTestParty) new_root = make_ca (NULL, "CN=New", NULL);
  g_autoptr (DdcTestParty) old_by_new = DDC_TEST_ISSUE (
    new_root, DDC_TEST_CA, .key = old_root->key, .subject = "CN=Old", .extensions = UNMARKED);
  g_autoptr (DdcTestParty) new_by_old = DDC_TEST_ISSUE (
    old_root, DDC_TEST_CA, .key = new_root->key, .subject = "CN=New", .extensions = UNMARKED);
  g_autoptr (DdcTestParty) user = DDC_TEST_ISSUE (old_root, DDC_TEST_PERSON);
  g_autoptr (DdcCertificate) target = certificate_of (user);
  g_autoptr (DdcEvidence) pool = ddc_evidence_new ();
  pool_add (pool, old_by_new);
  pool_add (pool, new_by_old);

  g_autoptr (DdcTrust) trust = ddc_trust_new ();
  g_autoptr (GPtrArray) circle = ddc_paths_build (trust, pool, target);
  g_assert_cmpint (((DdcPath *)circle->pdata[0])->status, ==, DDC_PATH_NO_ISSUER);

  trust_party (trust, old_root, DDC_ANCHOR_OTHER);
  trust_party (trust, new_root, DDC_ANCHOR_OTHER);
  g_autoptr (GPtrArray) paths = ddc_paths_build (trust, pool, target);
  for (guint i = 0; i < 2; i++)
    {
      const DdcPath *path = paths->pdata[i];
      g_assert_cmpint (path->status, ==, DDC_PATH_OK);
      g_assert_cmpuint (path->certificates->len, ==, 2 + i);
    }
}

static void
test_practice_ca_stays_test (void)
{
  g_autoptr (DdcTestCa) ca = ddc_test_ca_new ("ecdsa");
  g_autoptr (DdcTrust) by_root = ddc_trust_new ();
  g_autoptr (DdcTrust) by_issuing = ddc_trust_new ();
  trust_party (by_root, ca->root, DDC_ANCHOR_ACCREDITED);
  trust_party (by_issuing, ca->issuing, DDC_ANCHOR_ACCREDITED);
  assert_path (by_root, ca->user, DDC_PATH_OK, DDC_ANCHOR_TEST, "");
  assert_path (by_issuing, ca->user, DDC_PATH_OK, DDC_ANCHOR_TEST, "");

  g_autoptr (DdcConfig) config = make_config ();
  g_autoptr (DdcCertificate) root = certificate_of (ca->root);
  g_autoptr (GError) error = NULL;
  g_assert_false (ddc_store_add (config, DDC_STORE_USER, root, DDC_ANCHOR_TEST, NULL, &error));
  test_assert_contains (error->message, "practice CA");
}

static void
test_foreign_keys_are_not_accredited (void)
{
  static const char *const families[] = { "gost512", "dstu4145", "bign", "gost2012" };
  for (gsize i = 0; i < G_N_ELEMENTS (families); i++)
    {
      g_autoptr (DdcTestParty) root =
        DDC_TEST_ISSUE (NULL, DDC_TEST_CA, families[i], .extensions = "certificatePolicies=");
      g_autoptr (DdcTestParty) user = DDC_TEST_ISSUE (root, DDC_TEST_PERSON);
      g_autoptr (DdcTrust) trust = ddc_trust_new ();
      trust_party (trust, root, DDC_ANCHOR_ACCREDITED);
      assert_path (trust, user, DDC_PATH_OK, i == 0 ? DDC_ANCHOR_ACCREDITED : DDC_ANCHOR_OTHER, "");
    }
}

static void
test_foreign_numbers (void)
{
  static const struct
  {
    const char *subject;
    gboolean is_foreign;
  } cases[] = {
    { "CN=Test\nC=RU\nserialNumber=123456789012", TRUE },
    { "CN=Test\nC=RU\nserialNumber=IIN123456789012", FALSE },
    { "CN=Test\nC=KZ\nserialNumber=123456789012", FALSE },
  };
  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_autoptr (DdcTestParty) party =
        DDC_TEST_ISSUE (NULL, .family = "ecdsa", .subject = cases[i].subject);
      g_autoptr (DdcCertificate) certificate = certificate_of (party);
      g_autoptr (DdcCertificateInfo) info = ddc_certificate_info_new (certificate);
      g_assert_cmpstr (info->iin, ==, "123456789012");
      g_assert_cmpint (info->has_foreign_numbers, ==, cases[i].is_foreign);
    }
}

static gboolean
store (const DdcConfig *config, DdcStoreScope scope, const DdcTestParty *party, DdcAnchorKind kind)
{
  g_autoptr (DdcCertificate) certificate = certificate_of (party);
  return ddc_store_add (config, scope, certificate, kind, NULL, NULL);
}

static DdcAnchorKind
kind_by_stores (const DdcConfig *config, const DdcTestParty *party)
{
  g_autoptr (DdcTrust) trust = ddc_trust_load (config, NULL);
  g_autoptr (DdcCertificate) target = certificate_of (party);
  g_autoptr (GPtrArray) paths = ddc_paths_build (trust, NULL, target);
  return ((const DdcPath *)paths->pdata[0])->anchor_kind;
}

static void
test_stores (void)
{
  g_autoptr (DdcConfig) config = make_config ();
  g_autoptr (DdcTestParty) root = make_ca (NULL, "CN=Bank Root", NULL);
  g_autoptr (DdcTestParty) issuing = make_ca (root, "CN=Bank CA", NULL);
  g_autoptr (DdcTestParty) user = DDC_TEST_ISSUE (issuing, .extensions = UNMARKED);
  g_assert_false (store (config, DDC_STORE_USER, user, DDC_ANCHOR_OTHER));
  g_assert_true (store (config, DDC_STORE_SYSTEM, issuing, DDC_ANCHOR_OTHER));
  g_assert_cmpint (kind_by_stores (config, user), ==, DDC_ANCHOR_NONE);
  g_assert_true (store (config, DDC_STORE_USER, root, DDC_ANCHOR_ACCREDITED));
  g_assert_cmpint (kind_by_stores (config, user), ==, DDC_ANCHOR_ACCREDITED);
  g_assert_true (store (config, DDC_STORE_USER, root, DDC_ANCHOR_OTHER));
  g_assert_cmpint (kind_by_stores (config, user), ==, DDC_ANCHOR_OTHER);

  g_autoptr (GPtrArray) entries = ddc_store_list (config, NULL);
  g_assert_cmpuint (entries->len, ==, 2);
  const DdcStoreEntry *entry = entries->pdata[0];
  g_autofree char *selector = g_ascii_strup (ddc_certificate_sha256 (entry->certificate), 8);
  g_assert_null (ddc_store_remove (config, DDC_STORE_USER, "", NULL));
  g_assert_null (ddc_store_remove (config, DDC_STORE_SYSTEM, selector, NULL));
  g_autoptr (DdcCertificate) removed = ddc_store_remove (config, DDC_STORE_USER, selector, NULL);
  g_assert_true (g_bytes_equal (ddc_certificate_der (removed), root->der));
  g_assert_cmpint (kind_by_stores (config, user), ==, DDC_ANCHOR_NONE);

  g_autoptr (GError) error = NULL;
  g_assert_true (g_file_set_contents (entry->path, "damaged", -1, NULL));
  g_assert_null (ddc_trust_load (config, &error));
  g_assert_error (error, DDC_ERROR, DDC_ERROR_CONFIG);
  test_assert_contains (error->message, entry->path);
}

static void
test_configured_anchors (void)
{
  static const struct
  {
    const char *key;
    DdcAnchorKind kind;
  } cases[] = {
    { "anchors", DDC_ANCHOR_OTHER },
    { "accredited-anchors", DDC_ANCHOR_ACCREDITED },
    { "test-anchors", DDC_ANCHOR_TEST },
    { "certificates", DDC_ANCHOR_NONE },
  };
  g_autoptr (DdcTestParty) root = make_ca (NULL, "CN=Root", NULL);
  g_autofree char *folder = test_make_dir ();
  g_autofree char *file = g_build_filename (folder, "root.cer", NULL);
  test_write (file, root->der);
  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_autoptr (DdcConfig) config = make_config ();
      configure (config, "trust", cases[i].key, i % 2 == 0 ? file : folder);
      g_assert_cmpint (kind_by_stores (config, root), ==, cases[i].kind);
    }
}

typedef struct
{
  DdcTrust *trust;
  DdcTestCa *ca;
} Shared;

static gpointer
build_paths (gpointer data)
{
  const Shared *shared = data;
  for (int i = 0; i < 50; i++)
    assert_path (shared->trust, shared->ca->user, DDC_PATH_OK, DDC_ANCHOR_TEST, "");
  return NULL;
}

static void
test_threads_share_trust (void)
{
  g_autoptr (DdcTestCa) ca = ddc_test_ca_new ("gost512");
  g_autoptr (DdcTrust) trust = ddc_trust_new ();
  trust_party (trust, ca->root, DDC_ANCHOR_OTHER);
  Shared shared = { trust, ca };
  GThread *threads[4];
  for (gsize i = 0; i < G_N_ELEMENTS (threads); i++)
    threads[i] = g_thread_new ("paths", build_paths, &shared);
  for (gsize i = 0; i < G_N_ELEMENTS (threads); i++)
    g_thread_join (threads[i]);
}

int
main (int argc, char **argv)
{
  test_init (&argc, &argv);
  g_test_add_func ("/certificate/every-file-form-gives-the-same", test_file_forms);
  g_test_add_func ("/certificate/names", test_names);
  g_test_add_func ("/evidence/folder-is-searched-recursively", test_evidence_folder);
  g_test_add_func ("/path/failures-are-told-apart", test_failures_are_told_apart);
  g_test_add_func ("/path/unsupported-algorithm-is-named", test_unsupported_algorithm_is_named);
  g_test_add_func ("/path/constraints", test_constraints);
  g_test_add_func ("/path/anchor-may-be-silent-but-not-deny",
                   test_anchor_may_be_silent_but_not_deny);
  g_test_add_func ("/path/cross-certificates", test_cross_certificates);
  g_test_add_func ("/trust/practice-ca-stays-test", test_practice_ca_stays_test);
  g_test_add_func ("/trust/foreign-keys-are-not-accredited", test_foreign_keys_are_not_accredited);
  g_test_add_func ("/certificate/foreign-numbers-are-no-iin", test_foreign_numbers);
  g_test_add_func ("/trust/stores", test_stores);
  g_test_add_func ("/trust/configured-anchors", test_configured_anchors);
  g_test_add_func ("/trust/threads-share-it", test_threads_share_trust);
  return g_test_run ();
}
