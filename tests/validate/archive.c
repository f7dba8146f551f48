/* The B-LTA process (STB 34.101.80, 8.2.5) over many years. */
#include "tests/validate/scene.h"

#include "cades/reading.h"

#include <openssl/x509v3.h>

#define AT(years) (NOON + (years)*YEAR)
/* SHA-256 goes in the sixth year. */
#define POLICY "[signature]\nlevel = b-lta\n[trusted-until]\nsha256 = 2031-01-01\n"

typedef struct
{
  DdcTestParty *root, *tsa;
} Service;

/* A later time-stamp service under a root of its own, with hashes that stay trusted. */
static Service
new_service (Scene *scene, DdcTime not_after)
{
  DdcTestParty *root = ISSUE (NULL, .role = DDC_TEST_CA, .family = "gost512");
  trust_party (scene->trust, root, DDC_ANCHOR_TEST);
  return (Service){ root, ISSUE (root, .role = DDC_TEST_TSA, .not_after = not_after) };
}

static void
renew (Scene *scene, const Service *service, DdcTime time)
{
  scene_carry (scene, CRL (service->root, .this_update = time));
  scene_archive (scene, service->tsa, time, "1.2.398.3.10.1.3.3");
}

/* The signer's certificate lasts a year, and the first service three. */
static DdcTestParty *
make_b_lta (Scene *scene)
{
  DdcTestParty *tsa = ISSUE (scene->ca->issuing, .role = DDC_TEST_TSA, .not_after = AT (3));
  SIGN (ISSUE (scene->ca->issuing, .not_after = AT (1)), .level = DDC_LEVEL_B_LTA);
  STAMP (tsa, .time = NOON);
  scene_carry_crls (scene, NOON);
  scene_archive (scene, tsa, NOON + DDC_MINUTE, DDC_OID_SHA256);
  return tsa;
}

static void
test_renewed_twice (Scene *scene)
{
  make_b_lta (scene);
  EXPECT (POLICY, AT (2), OK, "");
  g_assert_cmpint (scene->report->level, ==, DDC_LEVEL_B_LTA);
  g_assert_cmpint (scene->report->valid_until, ==, AT (3));
  EXPECT (POLICY, AT (4), OUT_OF_BOUNDS_NO_POE, "");
  EXPECT (POLICY, AT (12), OUT_OF_BOUNDS_NO_POE, "");

  const Service second = new_service (scene, AT (9));
  renew (scene, &second, AT (2));
  EXPECT (POLICY, AT (8), OK, "");
  g_assert_cmpint (scene->report->valid_until, ==, AT (9));
  EXPECT (POLICY, AT (12), OUT_OF_BOUNDS_NO_POE, "");

  const Service third = new_service (scene, AT (15));
  renew (scene, &third, AT (8));
  EXPECT (POLICY, AT (12), OK, "");
  g_assert_cmpint (scene->report->time, ==, NOON);
  g_assert_cmpint (scene->report->valid_until, ==, AT (15));
}

static void
test_renewed_too_late (Scene *scene)
{
  make_b_lta (scene);
  const Service second = new_service (scene, AT (9));
  renew (scene, &second, AT (3) + DDC_SECOND);
  EXPECT (POLICY, AT (4), OUT_OF_BOUNDS_NO_POE, "");
}

static void
test_hash_retired (Scene *scene)
{
  SIGN (scene->ca->user, .level = DDC_LEVEL_B_LTA);
  STAMP (scene->ca->tsa, .time = NOON);
  scene_carry_crls (scene, NOON);
  scene_archive (scene, scene->ca->tsa, NOON, DDC_OID_SHA256);
  EXPECT (POLICY, AT (5), OK, "");
  EXPECT (POLICY, AT (6), CRYPTO_CONSTRAINTS_FAILURE_NO_POE, "SHA-256");
  const Service second = new_service (scene, AT (9));
  renew (scene, &second, AT (6));
  EXPECT (POLICY, AT (7), CRYPTO_CONSTRAINTS_FAILURE_NO_POE, "SHA-256");
}

static void
test_tsa_compromised (Scene *scene)
{
  const DdcTestParty *first = make_b_lta (scene);
  ddc_test_revoke (first, AT (2), CRL_REASON_KEY_COMPROMISE);
  scene_supply (scene, CRL (scene->ca->issuing, .this_update = AT (2) + DDC_DAY));
  EXPECT (POLICY, AT (2) + DDC_DAY, OUT_OF_BOUNDS_NO_POE, "");
  const Service second = new_service (scene, AT (9));
  renew (scene, &second, AT (2) - DDC_DAY);
  EXPECT (POLICY, AT (8), OK, "");
}

/* 9.5.1: what is added after an archive stamp does not break it, and gains nothing from it. */
static void
test_later_addition (Scene *scene)
{
  const Service second = new_service (scene, AT (9));
  DdcTestParty *tsa = ISSUE (scene->ca->issuing, .role = DDC_TEST_TSA, .not_after = AT (3));
  SIGN (ISSUE (scene->ca->issuing, .not_after = AT (1)), .level = DDC_LEVEL_B_LTA);
  scene_carry_crls (scene, NOON);
  renew (scene, &second, AT (2));
  STAMP (tsa, .time = NOON);
  EXPECT (POLICY, AT (3), OK, "");
  EXPECT (POLICY, AT (4), OUT_OF_BOUNDS_NO_POE, "");
}

static const DdcStampReport *
archive_stamp (const Scene *scene)
{
  return scene->report->timestamps->pdata[scene->report->timestamps->len - 1];
}

static void
test_listed_element_removed (Scene *scene)
{
  make_b_lta (scene);
  DdcDer crl = ddc_der_child (&scene->edit->cms->crls, 0);
  scene_supply (scene, scene_keep (scene, ddc_der_bytes (&crl)));
  ddc_cades_edit_replace (scene->edit, crl, NULL);
  EXPECT (POLICY, AT (2), SIG_CONSTRAINTS_FAILURE, "b-lta");
  test_assert_contains (archive_stamp (scene)->reason, "no longer holds");
  g_assert_true (archive_stamp (scene)->intact);
}

static void
test_stamp_of_another_signature (Scene *scene)
{
  make_b_lta (scene);
  const GArray *attributes = ddc_cades_edit_signer (scene->edit)->unsigned_attributes;
  DdcDer token = ddc_attributes_find (attributes, DDC_OID_ARCHIVE_STAMP);
  GBytes *borrowed = scene_keep (scene, ddc_der_bytes (&token));
  SIGN (scene->ca->user, .level = DDC_LEVEL_B_LTA);
  STAMP (scene->ca->tsa, .time = NOON);
  scene_carry_crls (scene, NOON);
  ddc_cades_edit_add_attribute (scene->edit, DDC_OID_ARCHIVE_STAMP, borrowed);
  EXPECT (POLICY, AT (2), SIG_CONSTRAINTS_FAILURE, "b-lta");
  g_assert_cmpint (archive_stamp (scene)->status, ==, DDC_STATUS_HASH_FAILURE);
}

static void
test_archive_before_its_contents (Scene *scene)
{
  SIGN (scene->ca->user, .level = DDC_LEVEL_B_LTA);
  STAMP (scene->ca->tsa, .time = NOON + DDC_HOUR);
  scene_carry_crls (scene, NOON);
  scene_archive (scene, scene->ca->tsa, NOON, DDC_OID_SHA256);
  EXPECT (POLICY, AT (1), TIMESTAMP_ORDER_FAILURE, "");
}

/* The signer hashes with SHA-256, and nothing else relies on that. */
static Service
sign_with_weaker_hash (Scene *scene)
{
  const Service service = new_service (scene, AT (9));
  SIGN (ISSUE (service.root, .family = "ecdsa"), .level = DDC_LEVEL_B_LTA);
  STAMP (service.tsa, .time = NOON);
  scene_carry (scene, CRL (service.root, .this_update = NOON));
  return service;
}

static void
test_document_hash_retired (Scene *scene)
{
  const char *policy = "[trusted-until]\nsha256 = 2031-01-01\n";
  const Service service = sign_with_weaker_hash (scene);
  EXPECT (policy, AT (5), OK, "");
  g_assert_cmpint (scene->report->valid_until, ==, ddc_time_parse ("2031-01-01T00:00:00Z") - 1);
  EXPECT (policy, AT (6), CRYPTO_CONSTRAINTS_FAILURE_NO_POE, "SHA-256");
  renew (scene, &service, AT (6));
  EXPECT (policy, AT (7), CRYPTO_CONSTRAINTS_FAILURE_NO_POE, "SHA-256");

  const Service timely = sign_with_weaker_hash (scene);
  renew (scene, &timely, AT (5));
  EXPECT (policy, AT (7), OK, "");
}

/* Once an index's hash is broken, anything could be made to fit it. */
static void
test_retired_index (Scene *scene)
{
  const char *policy = "[trusted-until]\nsha512 = 2031-01-01\n";
  DdcTestParty *responder =
    ISSUE (scene->ca->issuing, .role = DDC_TEST_RESPONDER, .not_after = AT (1));
  const Service second = new_service (scene, AT (9));
  SIGN (scene->ca->user, .level = DDC_LEVEL_B_LTA);
  STAMP (scene->ca->tsa, .time = NOON);
  GBytes *answer = OCSP (responder, scene->ca->user, NOON, NOON + DDC_DAY);
  scene_carry (scene, answer);
  DdcDer stored = ddc_der_child (&scene->edit->cms->crls, 0);
  GBytes *element = scene_keep (scene, ddc_der_bytes (&stored));
  scene_carry (scene, CRL (scene->ca->root, .this_update = NOON));
  scene_carry (scene, OCSP (scene->ca->issuing, scene->ca->tsa, NOON, NOON + DDC_DAY));
  scene_archive (scene, scene->ca->tsa, NOON, OID_SHA512);

  DdcDerIter iter = ddc_der_children (&scene->edit->cms->crls);
  while (ddc_der_next (&iter, &stored) && stored.size != g_bytes_get_size (element))
    continue;
  ddc_cades_edit_replace (scene->edit, stored, NULL);
  renew (scene, &second, AT (2));
  scene_carry (scene, answer);
  EXPECT (policy, AT (5), OK, "");
  EXPECT (policy, AT (6), NO_POE, "cannot be relied on");
  renew (scene, &second, AT (5));
  EXPECT (policy, AT (6), OK, "");
}

void
archive_add_tests (void)
{
  scene_add_test ("/archive/alone-keeps-a-retired-document-hash", test_document_hash_retired);
  scene_add_test ("/archive/retired-index-proves-only-what-was-renewed", test_retired_index);
  scene_add_test ("/archive/renewed-twice-outlives-keys-and-hash", test_renewed_twice);
  scene_add_test ("/archive/renewal-after-expiry-is-too-late", test_renewed_too_late);
  scene_add_test ("/archive/renewal-after-retirement-is-too-late", test_hash_retired);
  scene_add_test ("/archive/survives-a-later-compromise-of-the-tsa", test_tsa_compromised);
  scene_add_test ("/archive/does-not-cover-later-additions", test_later_addition);
  scene_add_test ("/archive/needs-all-that-its-index-lists", test_listed_element_removed);
  scene_add_test ("/archive/stamp-of-another-signature-proves-nothing",
                  test_stamp_of_another_signature);
  scene_add_test ("/archive/must-not-predate-what-it-covers", test_archive_before_its_contents);
}
