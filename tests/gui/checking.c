#include "tests/gui/rig.h"

#define AS_HEAD " --yes --key $CA/keys/head.p12 --pin-file $CA/pin"

/* SIGNING is a command line for ddcard. */
static Rig *
start_with (const char *signing)
{
  Rig *rig = rig_new (TEST_FIXTURE_TOKEN | TEST_FIXTURE_KEY_FILES);
  rig_write (rig, "lease.txt", LEASE);
  rig_ddcard (rig, signing);
  rig_start (rig, FALSE);
  return rig;
}

static void
alter_card (const Rig *rig, const char *output, const char *part)
{
  g_autofree char *script =
    g_build_filename (g_getenv ("DDC_TEST_SOURCE"), "tests/gui/alter-card.py", NULL);
  g_autofree char *card = rig_path (rig, CARD);
  g_autofree char *altered = rig_path (rig, output);
  g_assert_cmpint (test_run (NULL, "/usr/bin/python3", script, card, altered, part, NULL), ==, 0);
}

static void
expect_verdict (Rig *rig, const char *colour, const char *words)
{
  rig_expect (rig, "verdict");
  GtkWidget *banner = rig_control (rig, "heading");
  GtkWidget *title = gtk_widget_get_first_child (gtk_widget_get_last_child (banner));
  g_assert_cmpstr (gtk_label_get_text (GTK_LABEL (title)), ==, words);
  g_assert_true (gtk_widget_has_css_class (banner, colour));
}

static void
assert_previews (const Rig *rig, const char *words)
{
  g_autofree char *page = rig_page_text (rig);
  test_assert_contains (page, words);
}

static void
test_good_card (void)
{
  g_autoptr (Rig) rig = start_with ("sign lease.txt" AS_HEAD);
  g_autofree char *card = rig_path (rig, CARD);
  rig_click (rig, "open");
  rig_choose_file (rig, card);
  expect_verdict (rig, "passed", "The signature is valid");
  rig_assert_shows (rig, "no legal force");
  g_assert_false (rig_shows (rig, "There are warnings"));
  g_assert_false (rig_shows (rig, "seal"));
  rig_assert_shows (rig, "BIN: ");
  assert_previews (rig, RIG_WORDS);
  rig_look (rig, "verdict-valid");

  g_assert_false (rig_shows (rig, "Serial number"));
  rig_click (rig, "details-0");
  rig_settle (rig);
  rig_assert_shows (rig, "Serial number");
  rig_assert_shows (rig, "Certificate status: not revoked");
  for (gsize i = 0; i < TEXT_LANGUAGE_COUNT; i++)
    {
      shell_set_language (rig->shell, text_languages[i].language);
      rig_settle (rig);
      rig_click (rig, "details-0");
      rig_inspect (rig, "verdict-details");
    }

  g_autofree char *lease = rig_path (rig, "lease.txt");
  g_autofree char *saved = rig_path (rig, "saved.txt");
  rig_click (rig, "save-original");
  rig_choose_file (rig, saved);
  rig_settle (rig);
  rig_assert_shows (rig, "Saved: saved.txt");
  g_assert_cmpint (test_run (NULL, "cmp", lease, saved, NULL), ==, 0);

  rig_click (rig, "add-signature");
  rig_expect (rig, "sign");
  assert_previews (rig, RIG_WORDS);
  rig_click (rig, "sign");
  rig_expect (rig, "consent");
  rig_assert_shows (rig, "Signed already by");
  rig_click (rig, "cancel");
  rig_sign (rig, DDC_TEST_PIN);
  rig_expect (rig, "result");
  rig_drop (rig, CARD, NULL);
  expect_verdict (rig, "passed", "All signatures are valid");
  rig_assert_passes (rig, CARD, DDC_KIND_CARD, 2);
}

static void
test_altered_cards (void)
{
  g_autoptr (Rig) rig = start_with ("sign lease.txt" AS_HEAD);
  alter_card (rig, "forged.pdf", "pages");
  rig_drop (rig, "forged.pdf", NULL);
  rig_expect (rig, "verdict");
  assert_previews (rig, RIG_WORDS);
  rig_assert_shows (rig, "Page 1 of 1");

  alter_card (rig, "altered.pdf", "original");
  rig_drop (rig, "altered.pdf", NULL);
  expect_verdict (rig, "failed", "NOT valid");
  rig_assert_shows (rig, "In the name of");
  rig_look (rig, "verdict-failed");

  rig_click (rig, "add-signature");
  rig_expect (rig, "notice");
  rig_assert_shows (rig, "does not pass");
  rig_look (rig, "warning-before-signing");
  rig_click (rig, "accept");
  rig_sign (rig, DDC_TEST_PIN);
  rig_expect (rig, "result");
  rig_assert_passes (rig, "lease.txt (2).card.pdf", DDC_KIND_CARD, 1);

  rig_drop (rig, CARD, "altered.pdf", "lease.txt", "missing.txt", NULL);
  rig_expect (rig, "overview");
  rig_assert_shows (rig, "Valid: 1 of 2\naltered.pdf\nNOT valid");
  rig_assert_shows (rig, "missing.txt");
  g_assert_null (rig_control (rig, "add-signature"));
  rig_look (rig, "overview");
  rig_click (rig, "file-0");
  expect_verdict (rig, "failed", "NOT valid");
}

static void
test_seal (void)
{
  g_autoptr (Rig) rig =
    start_with ("sign lease.txt --seal $CA/keys/employee.p12 --seal-pin-file $CA/pin" AS_HEAD);
  rig_drop (rig, CARD, NULL);
  expect_verdict (rig, "passed", "The signature is valid");
  rig_assert_shows (rig, "The card's pages are sealed, and have not been changed since.");
  rig_assert_shows (rig, "Valid seal on the card's pages");
  rig_look (rig, "verdict-sealed");

  alter_card (rig, "forged.pdf", "pages");
  rig_drop (rig, "forged.pdf", NULL);
  expect_verdict (rig, "failed", "NOT valid");
  rig_assert_shows (rig, "Seal on the card's pages NOT valid");
  rig_assert_shows (rig, "Valid signature");
  g_assert_false (rig_shows (rig, "have not been changed since"));
  assert_previews (rig, RIG_WORDS);
  rig_look (rig, "verdict-broken-seal");
}

static void
test_lone_signature (void)
{
  g_autoptr (Rig) rig =
    start_with ("sign lease.txt --format cades --level b-t -o alone.p7s" AS_HEAD);
  rig_write (rig, "other.txt", "Another document.\n");
  g_autofree char *other = rig_path (rig, "other.txt");
  g_autofree char *lease = rig_path (rig, "lease.txt");
  rig_drop (rig, "alone.p7s", NULL);
  expect_verdict (rig, "indeterminate", "Not confirmed");
  rig_assert_shows (rig, "This file holds only the signature");
  rig_look (rig, "verdict-no-document");

  rig_click (rig, "choose-original");
  rig_choose_file (rig, other);
  expect_verdict (rig, "failed", "NOT valid");
  rig_click (rig, "choose-original");
  rig_choose_file (rig, lease);
  expect_verdict (rig, "indeterminate", "Not confirmed");
  rig_assert_shows (rig, "What to do: Check it online.");
  g_assert_false (rig_shows (rig, "--online"));
  rig_look (rig, "verdict-in-doubt");
  rig_click (rig, "add-signature");
  rig_expect (rig, "notice");
  rig_click (rig, "dismiss");

  guint requests = test_fixture_requests (rig->fixture, TEST_SERVICE_OCSP);
  rig_click (rig, "online");
  expect_verdict (rig, "passed", "The signature is valid");
  g_assert_cmpuint (test_fixture_requests (rig->fixture, TEST_SERVICE_OCSP), >, requests);
}

static void
test_assembly (void)
{
  g_autoptr (Rig) rig = start_with ("sign lease.txt --format cades -o head.p7s" AS_HEAD);
  rig_ddcard (rig,
              "sign lease.txt --format cades --level b-b -o bare.p7s --yes --pin-file $CA/pin");
  rig_write (rig, "other.txt", "Another document.\n");
  rig_drop (rig, "other.txt", "head.p7s", NULL);
  rig_expect (rig, "assemble");
  rig_assert_shows (rig, "Signature NOT valid");
  g_assert_null (rig_control (rig, "assemble"));

  rig_drop (rig, "head.p7s", "lease.txt", "bare.p7s", NULL);
  rig_expect (rig, "assemble");
  assert_previews (rig, RIG_WORDS);
  rig_look (rig, "assemble");
  rig_click (rig, "assemble");
  rig_expect (rig, "result");
  rig_assert_shows (rig, "The card is ready");
  rig_assert_passes (rig, CARD, DDC_KIND_CARD, 2);
}

static void
test_odd_files (void)
{
  g_autoptr (Rig) rig = start_with ("timestamp lease.txt");
  rig_drop (rig, "lease.txt.tst", NULL);
  rig_expect (rig, "verdict");
  g_assert_null (rig_control (rig, "add-signature"));
  g_assert_false (rig_shows (rig, "signature is valid"));

  rig_write (rig, "damaged.p7s",
             "-----BEGIN CMS-----\nMIIBJAYJKoZIhvcNAQcCoIIBFTCC\n-----END CMS-----\n");
  rig_drop (rig, "damaged.p7s", NULL);
  expect_verdict (rig, "indeterminate", "Could not be checked");
  rig_look (rig, "verdict-unreadable");

  /* Markup and a right-to-left override stay text, and no name is too long for the window. */
  g_autofree char *filler = g_strnfill (200, 'W');
  g_autofree char *name = g_strconcat ("<i>&", filler, "\xe2\x80\xae", "fdp.bin", NULL);
  rig_write (rig, name, "\x01\x02\x03\x04");
  rig_drop (rig, name, NULL);
  rig_until (rig, rig_control (rig, "sign") != NULL);
  rig_settle (rig);
  rig_assert_shows (rig, "<i>&W");
  rig_assert_shows (rig, "The pages cannot be shown");
  g_assert_false (rig_shows (rig, "\xe2\x80\xae"));
  rig_look (rig, "sign-no-pages");

  rig_drop (rig, "missing.txt", NULL);
  rig_expect (rig, "notice");
  rig_assert_shows (rig, "there is no such file");
}

static void
test_paging (void)
{
  g_autoptr (Rig) rig = rig_new (TEST_FIXTURE_SERVICES);
  g_autoptr (GString) text = g_string_new (NULL);
  for (int line = 1; line <= 100; line++)
    g_string_append_printf (text, "Line %d.\n", line);
  rig_write (rig, "long.txt", text->str);
  rig_start (rig, FALSE);
  rig_drop (rig, "long.txt", NULL);
  rig_expect (rig, "sign");
  assert_previews (rig, "Line 1.");
  g_assert_null (rig_control (rig, "previous-page"));

  while (rig_control (rig, "next-page") != NULL)
    rig_click (rig, "next-page");
  rig_settle (rig);
  assert_previews (rig, "Line 100.");
  int width = gtk_widget_get_width (rig_control (rig, "sheet"));
  rig_click (rig, "zoom-in");
  rig_until (rig, rig_control (rig, "sheet")
                    && gtk_widget_get_width (rig_control (rig, "sheet")) > width);
}

void
add_checking_tests (void)
{
  g_test_add_func ("/check/passes-a-card-saves-its-original-and-adds-a-signer", test_good_card);
  g_test_add_func ("/check/fails-an-altered-card-and-never-shows-its-pages", test_altered_cards);
  g_test_add_func ("/check/shows-a-seal-and-fails-a-broken-one", test_seal);
  g_test_add_func ("/check/asks-for-the-document-of-a-lone-signature", test_lone_signature);
  g_test_add_func ("/check/assembles-a-card-from-matching-signatures-only", test_assembly);
  g_test_add_func ("/check/explains-odd-files", test_odd_files);
  g_test_add_func ("/check/turns-and-enlarges-pages", test_paging);
}
