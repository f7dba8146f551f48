/* What counts as a statement about a certificate, and what is set aside. */
#include "base/bytes.h"
#include "parties.h"

typedef struct
{
  DdcTestCa *ca;
  DdcEvidence *pool;
  GPtrArray *found;
  GPtrArray *rejections;
} Scene;

static void
set_up (Scene *scene, gconstpointer data G_GNUC_UNUSED)
{
  scene->ca = ddc_test_ca_new ("ecdsa");
  scene->pool = ddc_evidence_new ();
  scene->found = g_ptr_array_new ();
  scene->rejections = g_ptr_array_new_with_free_func (g_free);
}

static void
tear_down (Scene *scene, gconstpointer data G_GNUC_UNUSED)
{
  ddc_test_ca_free (scene->ca);
  ddc_evidence_unref (scene->pool);
  g_ptr_array_unref (scene->found);
  g_ptr_array_unref (scene->rejections);
}

/* The best statement on PARTY, or NULL. Empties the pool. */
static const DdcStatement *
ask_about (Scene *scene, const DdcTestParty *party)
{
  g_autoptr (DdcTrust) trust = ddc_trust_new ();
  trust_party (trust, scene->ca->root, DDC_ANCHOR_TEST);
  g_autoptr (DdcCertificate) certificate = certificate_of (party);
  g_autoptr (DdcCertificate) issuer = certificate_of (party->issuer);
  g_autoptr (DdcEvidence) pool = scene->pool;
  scene->pool = ddc_evidence_new ();
  g_ptr_array_set_size (scene->rejections, 0);
  g_ptr_array_unref (scene->found);
  scene->found = ddc_statements_find (trust, pool, certificate, issuer, scene->rejections);
  return scene->found->len > 0 ? scene->found->pdata[0] : NULL;
}

/* Takes PROOF and adds it first. */
static const DdcStatement *
ask (Scene *scene, GBytes *proof)
{
  pool_take (scene->pool, proof);
  return ask_about (scene, scene->ca->user);
}

static void
assert_rejected (Scene *scene, GBytes *proof, const char *why)
{
  g_assert_null (ask (scene, proof));
  g_assert_cmpuint (scene->rejections->len, ==, 1);
  test_assert_contains (scene->rejections->pdata[0], why);
}

/* Takes BYTES, which end in a signature. */
static GBytes *
spoiled (GBytes *bytes)
{
  g_autoptr (GBytes) original = bytes;
  return test_flip (original, g_bytes_get_size (original) - 1);
}

static void
test_ocsp_signers (Scene *scene, gconstpointer data G_GNUC_UNUSED)
{
  const DdcTestCa *ca = scene->ca;
  const DdcStatement *statement = ask (scene, DDC_TEST_OCSP (ca->responder, ca->user, NOON));
  g_assert_cmpint (statement->status, ==, DDC_CERT_GOOD);
  g_assert_cmpint (statement->this_update, ==, NOON);
  g_assert_cmpint (statement->proof->role, ==, DDC_SIGNER_RESPONDER);

  g_autoptr (GBytes) basic = DDC_TEST_OCSP (ca->issuing, ca->user, NOON, .by_key = TRUE,
                                            .no_certificates = TRUE, .digest = "1.3.14.3.2.26");
  g_autoptr (GBytes) whole = ddc_test_ocsp_response (0, basic);
  statement = ask (scene, g_bytes_ref (whole));
  g_assert_cmpint (statement->proof->role, ==, DDC_SIGNER_ISSUER);
  g_assert_true (g_bytes_equal (statement->proof->bytes, basic));
  statement = ask (scene, g_bytes_ref (basic));
  g_assert_true (g_bytes_equal (ddc_ocsp_response (statement->proof->ocsp), whole));
}

static void
test_ocsp_rejections (Scene *scene, gconstpointer data G_GNUC_UNUSED)
{
  const DdcTestCa *ca = scene->ca;
  g_autoptr (DdcTestParty) of_root = DDC_TEST_ISSUE (ca->root, DDC_TEST_RESPONDER);
  g_autoptr (DdcTestParty) any_usage =
    DDC_TEST_ISSUE (ca->issuing, DDC_TEST_RESPONDER, .extended_key_usage = "anyExtendedKeyUsage");
  g_autoptr (DdcTestParty) same_key =
    DDC_TEST_ISSUE (ca->issuing, DDC_TEST_RESPONDER, .key = ca->user->key);
  assert_rejected (scene, DDC_TEST_OCSP (of_root, ca->user, NOON), "did not appoint");
  assert_rejected (scene, DDC_TEST_OCSP (ca->tsa, ca->user, NOON), "not meant for");
  assert_rejected (scene, DDC_TEST_OCSP (any_usage, ca->user, NOON), "not meant for");
  assert_rejected (scene, DDC_TEST_OCSP (same_key, ca->user, NOON), "vouch for itself");
  assert_rejected (scene, DDC_TEST_OCSP (ca->responder, ca->user, NOON, .no_certificates = TRUE),
                   "was not found");
  assert_rejected (
    scene, DDC_TEST_OCSP (ca->responder, ca->user, NOON, .extensions = "1.2.3=critical,DER:0500"),
    "1.2.3");
  pool_add (scene->pool, ca->responder);
  assert_rejected (scene,
                   spoiled (DDC_TEST_OCSP (ca->responder, ca->user, NOON, .no_certificates = TRUE)),
                   "does not verify");
}

static void
test_ocsp_about_others (Scene *scene, gconstpointer data G_GNUC_UNUSED)
{
  const DdcTestCa *ca = scene->ca;
  g_autofree char *serial = ddc_bytes_to_hex (ca->user->serial);
  g_autoptr (DdcTestParty) same_serial = DDC_TEST_ISSUE (ca->root, .serial = serial);
  g_assert_null (ask (scene, DDC_TEST_OCSP (ca->responder, ca->tsa, NOON)));
  g_assert_null (ask (scene, DDC_TEST_OCSP (ca->responder, same_serial, NOON)));
}

static void
test_card_rule (Scene *scene, gconstpointer data G_GNUC_UNUSED)
{
  const DdcTestCa *ca = scene->ca;
  const DdcStatement *statement = ask (scene, DDC_TEST_OCSP (ca->responder, ca->user, NOON));
  g_assert_true (ddc_statement_fits_card (statement, NOON + 300 * DDC_SECOND));
  g_assert_true (ddc_statement_fits_card (statement, NOON - 300 * DDC_SECOND));
  g_assert_false (ddc_statement_fits_card (statement, NOON + 301 * DDC_SECOND));
  g_assert_false (ddc_statement_fits_card (statement, NOON - 301 * DDC_SECOND));

  statement = ask (scene, DDC_TEST_CRL (ca->issuing, NOON));
  g_assert_true (statement->lacks_delta);
  g_assert_false (ddc_statement_fits_card (statement, NOON));

  pool_take (scene->pool, DDC_TEST_CRL (ca->issuing, NOON));
  statement = ask (scene, DDC_TEST_CRL (ca->issuing, NOON + DDC_HOUR, .delta_of = 1));
  g_assert_true (ddc_statement_fits_card (statement, NOON + DDC_HOUR));
  g_assert_true (ddc_statement_fits_card (statement, NOON + DDC_DAY));
  g_assert_false (ddc_statement_fits_card (statement, NOON + DDC_HOUR - DDC_SECOND));
  g_assert_false (ddc_statement_fits_card (statement, NOON + DDC_DAY + DDC_SECOND));
}

static void
test_crl_rejections (Scene *scene, gconstpointer data G_GNUC_UNUSED)
{
  const DdcTestCa *ca = scene->ca;
  assert_rejected (scene, spoiled (DDC_TEST_CRL (ca->issuing, NOON)), "does not verify");
  assert_rejected (scene, DDC_TEST_CRL (ca->issuing, NOON, .extensions = "1.2.3=critical,DER:0500"),
                   "1.2.3");
  assert_rejected (scene, DDC_TEST_CRL (ca->issuing, NOON, .delta_of = 1), "base list");
  /* issuingDistributionPoint: onlyContainsCACerts; then onlySomeReasons keyCompromise. */
  assert_rejected (
    scene, DDC_TEST_CRL (ca->issuing, NOON, .extensions = "2.5.29.28=critical,DER:30038201ff"),
    "other certificates");
  assert_rejected (
    scene, DDC_TEST_CRL (ca->issuing, NOON, .extensions = "2.5.29.28=critical,DER:300483020640"),
    "only some reasons");
  g_assert_null (ask (scene, DDC_TEST_CRL (ca->root, NOON)));
}

static void
test_partitions_combine (Scene *scene, gconstpointer data G_GNUC_UNUSED)
{
  const DdcTestCa *ca = scene->ca;
  pool_take (scene->pool, DDC_TEST_CRL (ca->issuing, NOON - DDC_HOUR,
                                        .extensions = "2.5.29.28=critical,DER:300483020640"));
  const DdcStatement *statement = ask (
    scene, DDC_TEST_CRL (ca->issuing, NOON, .extensions = "2.5.29.28=critical,DER:30058303073f80"));
  g_assert_cmpuint (statement->proofs->len, ==, 2);
  g_assert_cmpint (statement->this_update, ==, NOON - DDC_HOUR);
}

static void
test_delta_numbering (Scene *scene, gconstpointer data G_GNUC_UNUSED)
{
  static const struct
  {
    guint64 number, delta_of;
    DdcTime issued;
    gboolean fits;
  } cases[] = {
    { 15, 14, NOON, TRUE },  { 10, 14, NOON, TRUE },  { 15, 13, NOON, TRUE },
    { 14, 13, NOON, FALSE }, { 16, 15, NOON, FALSE }, { 10, 14, NOON - DDC_SECOND, FALSE },
  };
  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      pool_take (scene->pool, DDC_TEST_CRL (scene->ca->issuing, NOON, .number = 14));
      const DdcStatement *statement =
        ask (scene, DDC_TEST_CRL (scene->ca->issuing, cases[i].issued, .number = cases[i].number,
                                  .delta_of = cases[i].delta_of));
      g_assert_cmpint (statement->delta != NULL, ==, cases[i].fits);
    }
}

static const DdcStatement *
ask_with_delta (Scene *scene, const DdcTestParty *party)
{
  pool_take (scene->pool, DDC_TEST_CRL (party->issuer, NOON));
  pool_take (scene->pool,
             DDC_TEST_CRL (party->issuer, NOON + DDC_HOUR, .delta_of = 1, .since = NOON));
  return ask_about (scene, party);
}

static void
test_delta_changes_status (Scene *scene, gconstpointer data G_GNUC_UNUSED)
{
  const DdcTestCa *ca = scene->ca;
  g_autoptr (DdcTestParty) held = DDC_TEST_ISSUE (ca->issuing, DDC_TEST_PERSON);
  g_autoptr (DdcTestParty) expired = DDC_TEST_ISSUE (ca->issuing, .not_after = NOON);
  ddc_test_revoke (held, NOON - DDC_HOUR, CRL_REASON_CERTIFICATE_HOLD);
  ddc_test_revoke (expired, NOON - DDC_HOUR, CRL_REASON_KEY_COMPROMISE);
  ddc_test_revoke (held, NOON + DDC_MINUTE, CRL_REASON_REMOVE_FROM_CRL);
  ddc_test_revoke (expired, NOON + DDC_MINUTE, CRL_REASON_REMOVE_FROM_CRL);
  ddc_test_revoke (ca->user, NOON + DDC_MINUTE, CRL_REASON_SUPERSEDED);

  const DdcStatement *statement = ask_with_delta (scene, held);
  g_assert_cmpint (statement->status, ==, DDC_CERT_GOOD);
  g_assert_cmpint (statement->proof->status, ==, DDC_CERT_REVOKED);
  g_assert_cmpint (statement->delta->status, ==, DDC_CERT_REMOVED_FROM_CRL);

  g_assert_cmpint (ask_with_delta (scene, expired)->status, ==, DDC_CERT_REVOKED);

  statement = ask_with_delta (scene, ca->user);
  g_assert_cmpint (statement->status, ==, DDC_CERT_REVOKED);
  g_assert_cmpint (statement->revoked_at, ==, NOON + DDC_MINUTE);
  g_assert_cmpint (statement->reason, ==, DDC_REASON_SUPERSEDED);
}

static void
test_separate_crl_key (Scene *scene, gconstpointer data G_GNUC_UNUSED)
{
  DdcTestParty *root = scene->ca->root;
  g_autoptr (DdcTestParty) issuer =
    DDC_TEST_ISSUE (root, DDC_TEST_CA, .subject = "CN=Two Keys", .key_usage = "keyCertSign");
  g_autoptr (DdcTestParty) crl_key =
    DDC_TEST_ISSUE (root, DDC_TEST_CA, .subject = "CN=Two Keys", .key_usage = "cRLSign");
  g_autoptr (DdcTestParty) user = DDC_TEST_ISSUE (issuer, DDC_TEST_PERSON);

  pool_take (scene->pool, DDC_TEST_CRL (issuer, NOON));
  g_assert_null (ask_about (scene, user));
  test_assert_contains (scene->rejections->pdata[0], "not allowed to sign");

  pool_take (scene->pool, DDC_TEST_CRL (crl_key, NOON));
  pool_add (scene->pool, crl_key);
  g_assert_cmpint (ask_about (scene, user)->proof->role, ==, DDC_SIGNER_OTHER);

  g_autoptr (DdcTestParty) impostor =
    DDC_TEST_ISSUE (NULL, DDC_TEST_CA, "ecdsa", .subject = "CN=Two Keys");
  pool_take (scene->pool, DDC_TEST_CRL (impostor, NOON));
  pool_add (scene->pool, impostor);
  g_assert_null (ask_about (scene, user));
  test_assert_contains (scene->rejections->pdata[0], "not trusted");
}

static void
test_long_list (Scene *scene, gconstpointer data G_GNUC_UNUSED)
{
  const DdcTestCa *ca = scene->ca;
  ddc_test_revoke (ca->user, NOON, CRL_REASON_NONE);
  g_autoptr (GBytes) list = DDC_TEST_CRL (ca->issuing, NOON, .filler = 20000);
  const DdcStatement *statement = ask (scene, g_bytes_ref (list));
  g_assert_cmpint (statement->status, ==, DDC_CERT_REVOKED);
  g_assert_cmpint (statement->reason, ==, DDC_REASON_NONE);
  g_assert_true (ddc_bytes_data (statement->proof->bytes) == ddc_bytes_data (list));

  pool_take (scene->pool, g_bytes_ref (list));
  g_assert_cmpint (ask_about (scene, ca->tsa)->status, ==, DDC_CERT_GOOD);
}

static void
test_no_changed_byte_goes_unnoticed (Scene *scene, gconstpointer data G_GNUC_UNUSED)
{
  const DdcTestCa *ca = scene->ca;
  g_autoptr (DdcTrust) trust = ddc_trust_new ();
  g_autoptr (DdcCertificate) user = certificate_of (ca->user);
  g_autoptr (DdcCertificate) issuer = certificate_of (ca->issuing);
  g_autoptr (GPtrArray) proofs = ddc_bytes_array_new ();
  g_ptr_array_add (proofs, DDC_TEST_CRL (ca->issuing, NOON, .filler = 2));
  g_ptr_array_add (proofs, DDC_TEST_OCSP (ca->issuing, ca->user, NOON, .no_certificates = TRUE));
  for (guint i = 0; i < proofs->len; i++)
    for (gsize at = 0; at < g_bytes_get_size (proofs->pdata[i]); at++)
      {
        g_autoptr (GBytes) changed = test_flip (proofs->pdata[i], at);
        g_autoptr (DdcEvidence) pool = ddc_evidence_new ();
        ddc_evidence_add_bytes (pool, changed, NULL);
        g_autoptr (GPtrArray) found = ddc_statements_find (trust, pool, user, issuer, NULL);
        g_assert_cmpuint (found->len, ==, 0);
      }
}

int
main (int argc, char **argv)
{
  static const struct
  {
    const char *name;
    void (*run) (Scene *, gconstpointer);
  } tests[] = {
    { "/ocsp/signed-by-the-ca-or-its-responder", test_ocsp_signers },
    { "/ocsp/rejects-unauthorised-and-damaged-answers", test_ocsp_rejections },
    { "/ocsp/ignores-answers-about-others", test_ocsp_about_others },
    { "/card/five-minutes-or-covering-lists", test_card_rule },
    { "/crl/rejects-damaged-and-out-of-scope-lists", test_crl_rejections },
    { "/crl/partitions-combine", test_partitions_combine },
    { "/crl/delta-numbering", test_delta_numbering },
    { "/crl/delta-changes-status", test_delta_changes_status },
    { "/crl/separate-signing-key", test_separate_crl_key },
    { "/crl/long-list-is-read-in-place", test_long_list },
    { "/proofs/no-changed-byte-goes-unnoticed", test_no_changed_byte_goes_unnoticed },
  };
  test_init (&argc, &argv);
  for (gsize i = 0; i < G_N_ELEMENTS (tests); i++)
    g_test_add (tests[i].name, Scene, NULL, set_up, tests[i].run, tear_down);
  return g_test_run ();
}
