#include "tests/gui/rig.h"

#include <glib/gstdio.h>
#include <sys/stat.h>

#define DRIVE_SIZE (4 << 20)
#define ENGLISH "language-2"

/* The kiosk's clock is stopped; seconds pass only when a test says so. */
static void
start_kiosk (Rig *rig, const char *settings)
{
  rig_configure (rig, "[office]\nname = Test service centre\n[kiosk]\nmedia = %s\n%s", rig->dir,
                 settings);
  rig_start (rig, TRUE);
  g_clear_handle_id (&rig->shell->kiosk->clock, g_source_remove);
  rig_until (rig, rig->shell->kiosk->examination == NULL);
  rig_settle (rig);
}

static void
pass_seconds (Rig *rig, guint seconds)
{
  rig_settle (rig);
  for (guint i = 0; i < seconds; i++)
    kiosk_tick (rig->shell->kiosk);
  rig_until (rig, rig->shell->kiosk->examination == NULL);
  rig_settle (rig);
}

static void
pick (Rig *rig, const char *errand, const char *name)
{
  rig_click (rig, errand);
  rig_click_text (rig, name);
}

static void
touch_keys (Rig *rig, const char *text)
{
  for (const char *at = text; *at != '\0'; at = g_utf8_next_char (at))
    {
      g_autofree char *name = g_strdup_printf ("type %.*s", (int)(g_utf8_next_char (at) - at), at);
      rig_click (rig, name);
    }
}

static void
start_again (Rig *rig)
{
  rig_expect (rig, "farewell");
  pass_seconds (rig, 1);
  rig_click (rig, "start-again");
  rig_expect (rig, "welcome");
}

/* Every file in the temporary and home folders, and every open file that has lost its name; not
 * the drives, the CA's records, the journal or the font cache. */
static char *
list_traces (const Rig *rig)
{
  static const char script[] =
    "find \"$TMPDIR\" \\( -path \"$0\" -o -path \"$1\" -o -name fontconfig -o -name journal \\) "
    "-prune"
    " -o \\( ! -type d -o -name 'ddcard-*' \\) -print | sort;"
    "find /proc/$PPID/fd -lname '*(deleted)' -printf '%l\\n' 2>/dev/null | sort";
  char *traces = NULL;
  g_assert_cmpint (test_run (&traces, "sh", "-c", script, rig->dir, rig->fixture->dir, NULL), ==,
                   0);
  return traces;
}

static void
sign_as_first_visitor (Rig *rig)
{
  rig_look (rig, "kiosk-welcome");
  rig_click (rig, ENGLISH);
  rig_look (rig, "kiosk-errand");
  rig_click (rig, "to-sign");
  rig_look (rig, "kiosk-picker");
  rig_click_text (rig, "diagnosis.txt");
  rig_until (rig, rig_control (rig, "sign") != NULL);
  rig_look (rig, "kiosk-sign");
  rig_click (rig, "options");
  rig_look (rig, "kiosk-options");
  rig_click (rig, "sign");
  rig_expect (rig, "consent");
  rig_look (rig, "kiosk-consent");
  rig_click (rig, "agree");
  touch_keys (rig, "0000");
  rig_click (rig, "submit");
  rig_expect (rig, "unlock");
  rig_look (rig, "kiosk-pin");
  touch_keys (rig, DDC_TEST_PIN "9");
  rig_click (rig, "erase");
  rig_click (rig, "submit");
  rig_expect (rig, "delivery");
  rig_assert_shows (rig, "You may remove the drive now.");
  rig_assert_shows (rig, "Remember to take your token");
  rig_look (rig, "kiosk-signed");
}

static void
assert_journal (const char *expected)
{
  g_autofree char *journal = NULL;
  g_assert_true (g_file_get_contents ("journal", &journal, NULL, NULL));
  g_autoptr (GRegex) time = g_regex_new ("^[-0-9]{10}T[:0-9]{8}Z\t", G_REGEX_MULTILINE, 0, NULL);
  g_autofree char *events = g_regex_replace_literal (time, journal, -1, 0, "", 0, NULL);
  g_assert_cmpstr (events, ==, expected);
  g_unlink ("journal");
}

static void
test_two_visits (void)
{
  g_autoptr (Rig) rig = rig_new (TEST_FIXTURE_TOKEN | TEST_FIXTURE_KEY_FILES);
  g_autofree char *drive = rig_path (rig, "usb");
  if (!rig_plug_drive (drive, DRIVE_SIZE))
    return;
  rig_write (rig, "usb/diagnosis.txt", "A private matter of the first visitor.\n");
  rig_write (rig, "usb/Photos/holiday.txt", "");
  g_autofree char *settings = g_strdup_printf ("journal = %s/journal", g_get_home_dir ());
  start_kiosk (rig, settings);
  rig_until (rig, keyring_keys (rig->shell->keyring) != NULL);
  g_autofree char *iin =
    g_strdup (ddc_key_certificate (keyring_keys (rig->shell->keyring)->pdata[0])->iin);
  g_autofree char *before = list_traces (rig);

  sign_as_first_visitor (rig);
  g_autofree char *during = list_traces (rig);
  test_assert_contains (during, "diagnosis.txt.card.pdf"); /* so the search can find things */
  rig_assert_passes (rig, "usb/diagnosis.txt.card.pdf", DDC_KIND_CARD, 1);
  g_assert_cmpuint (rig_token_counts (rig).logouts, ==, 1);
  GdkClipboard *clipboard = gtk_widget_get_clipboard (rig->shell->frame);
  gdk_clipboard_set_text (clipboard, iin);

  /* The first visitor walks away, and forgets both the token and the drive. */
  rig_click (rig, "done");
  rig_expect (rig, "farewell");
  g_assert_null (rig_control (rig, "start-again"));
  pass_seconds (rig, 1);
  rig_look (rig, "kiosk-farewell");
  pass_seconds (rig, 15);
  rig_expect (rig, "welcome");
  g_autofree char *after = list_traces (rig);
  g_assert_cmpstr (after, ==, before);
  g_assert_null (gdk_clipboard_get_content (clipboard));

  rig_click (rig, ENGLISH);
  shell_go_back (rig->shell);
  rig_expect (rig, "errand");
  rig_click (rig, "to-sign");
  rig_expect (rig, "picker");
  g_assert_null (rig_control (rig, "entry-0"));
  rig_look (rig, "kiosk-forgotten-drive");

  rig_unplug_drive (drive);
  pass_seconds (rig, 1);
  g_assert_true (rig_plug_drive (drive, DRIVE_SIZE));
  rig_write (rig, "usb/claim.txt", "The second visitor's claim.\n");
  g_autofree char *key = test_fixture_path (rig->fixture, "keys/head.p12");
  g_assert_cmpint (test_run (NULL, "cp", key, drive, NULL), ==, 0);
  rig_click_text (rig, "claim.txt");
  rig_expect (rig, "sign");
  g_assert_false (rig_shows (rig, iin));
  g_assert_false (rig_shows (rig, "diagnosis"));
  g_assert_null (rig_control (rig, "sign"));
  rig_look (rig, "kiosk-forgotten-token");

  pick (rig, "key-file", "head.p12");
  rig_expect (rig, "key-file");
  rig_look (rig, "kiosk-password");
  rig_click (rig, "layout-1");
  rig_click (rig, "shift");
  touch_keys (rig, "Ә");
  rig_settle (rig);
  g_assert_cmpstr (gtk_editable_get_text (GTK_EDITABLE (rig_control (rig, "secret"))), ==, "Ә");
  rig_inspect (rig, "kiosk-cyrillic");
  rig_click (rig, "erase");
  rig_click (rig, "layout-2");
  touch_keys (rig, DDC_TEST_PIN);
  rig_click (rig, "submit");
  rig_click (rig, "sign");
  rig_click (rig, "agree");
  rig_expect (rig, "delivery");
  rig_click (rig, "more");
  pick (rig, "to-check", "claim.txt.card.pdf");
  rig_expect (rig, "verdict");
  rig_assert_shows (rig, "The signature is valid");
  rig_look (rig, "kiosk-verdict");
  rig_click (rig, "save-original");
  rig_expect (rig, "notice");
  g_assert_true (rig_exists (rig, "usb/claim (2).txt"));
  rig_click (rig, "finish");
  start_again (rig);

  g_autofree char *at_last = list_traces (rig);
  g_assert_cmpstr (at_last, ==, before);
  g_assert_cmpuint (rig_token_counts (rig).logins, ==, 2);
  assert_journal ("visit\tbegun\nsign\twrong-pin\nsign\tdone\nsave\tdone\nvisit\tfinished\n"
                  "visit\tbegun\nsign\tdone\nsave\tdone\ncheck\tPASSED\nvisit\tfinished\n");
  rig_unplug_drive (drive);
}

static void
link_to (const Rig *rig, const char *target, const char *name)
{
  g_autofree char *from = rig_path (rig, name);
  g_autofree char *to = rig_path (rig, target);
  g_remove (from);
  g_assert_cmpint (symlink (to, from), ==, 0);
}

static void
test_links (void)
{
  g_autoptr (Rig) rig = rig_new (TEST_FIXTURE_TOKEN);
  rig_write (rig, "../outside/secret.txt", "The kiosk's own secret.\n");
  rig_write (rig, "usb/letter.txt", RIG_WORDS);
  rig_write (rig, "usb/swapped.txt", "");
  link_to (rig, "../outside", "usb/linked folder");
  link_to (rig, "../outside", "linked drive");
  link_to (rig, "../outside/secret.txt", "usb/linked file.txt");
  link_to (rig, "../outside/planted.pdf", "usb/letter.txt.card.pdf");
  rig_write (rig, "second drive/note.txt", "");
  rig_write (rig, "bare mount point/.hidden", "");
  g_autofree char *pipe = rig_path (rig, "usb/linked pipe");
  g_assert_cmpint (mkfifo (pipe, 0644), ==, 0);
  start_kiosk (rig, "");

  rig_click (rig, ENGLISH);
  rig_click (rig, "to-sign");
  rig_expect (rig, "picker");
  rig_assert_shows (rig, "second drive");
  g_assert_false (rig_shows (rig, "linked"));
  g_assert_false (rig_shows (rig, "bare mount point"));
  rig_click_text (rig, "usb");
  rig_settle (rig);
  rig_assert_shows (rig, "letter.txt");
  g_assert_false (rig_shows (rig, "linked"));

  /* A file that turns into a link after it was listed. The picker has no turn to notice. */
  GtkWidget *entry = rig_control (rig, "entry-1");
  link_to (rig, "../outside/secret.txt", "usb/swapped.txt");
  g_signal_emit_by_name (entry, "clicked");
  rig_expect (rig, "notice");
  rig_assert_shows (rig, "swapped.txt is no longer there");
  rig_click (rig, "dismiss");

  /* Nor is a result written through a link that bears its name. */
  pick (rig, "to-sign", "usb");
  rig_click_text (rig, "letter.txt");
  rig_sign (rig, DDC_TEST_PIN);
  rig_expect (rig, "delivery");
  g_assert_false (rig_exists (rig, "../outside/planted.pdf"));
  rig_assert_passes (rig, "usb/letter.txt (2).card.pdf", DDC_KIND_CARD, 1);

  static const char *const escapes[] = { "usb/linked folder/secret.txt", "linked drive/secret.txt",
                                         "usb/../../outside/secret.txt", "usb/linked pipe" };
  for (gsize i = 0; i < G_N_ELEMENTS (escapes); i++)
    {
      g_autoptr (Place) place = place_new (rig->dir, escapes[i]);
      g_assert_true (rig_exists (rig, escapes[i]));
      g_assert_null (place_open_document (place, NULL));
    }
}

static void
test_idling (void)
{
  g_autoptr (Rig) rig = rig_new (TEST_FIXTURE_TOKEN);
  rig_write (rig, "usb/letter.txt", RIG_WORDS);
  start_kiosk (rig, "idle = 60\ncountdown = 20\nhide-forgotten = no");
  rig_click (rig, "language-0");
  pick (rig, "to-check", "letter.txt");
  rig_expect (rig, "notice");
  rig_look (rig, "kiosk-unsigned");

  pass_seconds (rig, 59);
  g_assert_null (rig_control (rig, "stay"));
  pass_seconds (rig, 1);
  rig_assert_shows (rig, "In 20 s");
  for (gsize i = 0; i < TEXT_LANGUAGE_COUNT; i++)
    {
      rig_click (rig, "stay");
      shell_set_language (rig->shell, text_languages[i].language);
      pass_seconds (rig, 60);
      rig_inspect (rig, "kiosk-countdown");
    }
  pass_seconds (rig, 19);
  rig_click (rig, "stay");
  pass_seconds (rig, 79);
  g_assert_cmpint (rig->shell->kiosk->phase, ==, KIOSK_IN_USE);
  pass_seconds (rig, 1);
  rig_assert_shows (rig, "no one touched the screen");
  start_again (rig);

  /* By its own clock too. */
  rig_stop (rig);
  rig_configure (rig, "idle = 1\ncountdown = 1");
  rig_start (rig, TRUE);
  rig_click (rig, "language-1");
  rig_until (rig, rig->shell->kiosk->phase != KIOSK_IN_USE);
}

static void
test_token_pulled (void)
{
  g_autoptr (Rig) rig = rig_new (TEST_FIXTURE_TOKEN);
  rig_write (rig, "usb/letter.txt", RIG_WORDS);
  start_kiosk (rig, "");
  g_autofree char *before = list_traces (rig);
  rig_click (rig, ENGLISH);
  pick (rig, "to-sign", "letter.txt");
  test_fixture_set_faults (rig->fixture, "tsa-hang");
  rig_sign (rig, DDC_TEST_PIN);
  rig_until (rig, rig_shows (rig, ddc_step_describe (DDC_STEP_STAMPING)));
  rig_look (rig, "kiosk-progress");

  test_fixture_set_faults (rig->fixture, "tsa-hang token-unplugged");
  rig_expect (rig, "farewell");
  rig_assert_shows (rig, "the token was taken out");
  start_again (rig);
  g_autofree char *after = list_traces (rig);
  g_assert_cmpstr (after, ==, before);
  g_assert_false (rig_exists (rig, "usb/letter.txt.card.pdf"));
}

static void
test_full_drive (void)
{
  g_autoptr (Rig) rig = rig_new (TEST_FIXTURE_TOKEN);
  g_autofree char *drive = rig_path (rig, "usb");
  if (!rig_plug_drive (drive, 65536))
    return;
  rig_write (rig, "usb/letter.txt", RIG_WORDS);
  rig_fill_drive (drive);
  rig_write (rig, "../bin/lp",
             "#!/bin/sh\necho \"$*\" >\"$HOME/lp-arguments\"; cat >\"$HOME/paper\"\n");
  g_assert_cmpint (g_chmod ("bin/lp", 0755), ==, 0);
  start_kiosk (rig, "printer = front-desk");

  rig_click (rig, ENGLISH);
  pick (rig, "to-sign", "letter.txt");
  rig_sign (rig, DDC_TEST_PIN);
  rig_expect (rig, "delivery");
  rig_assert_shows (rig, "Cannot write letter.txt.card.pdf: the disk is full");
  g_assert_false (rig_shows (rig, "You may remove"));
  rig_look (rig, "kiosk-full-drive");
  rig_click (rig, "back");
  rig_expect (rig, "notice");
  rig_click (rig, "dismiss");
  rig_click (rig, "finish");
  rig_expect (rig, "notice");
  rig_assert_shows (rig, "the signed file is erased");
  rig_click (rig, "dismiss");

  rig_click (rig, "print");
  rig_settle (rig);
  rig_assert_shows (rig, "Sent to the printer");
  g_assert_cmpint (test_run (NULL, "grep", "-q", "^-d front-desk -t ddcard ", "lp-arguments", NULL),
                   ==, 0);

  rig_unplug_drive (drive);
  g_assert_true (rig_plug_drive (drive, DRIVE_SIZE));
  rig_click (rig, "elsewhere");
  rig_click_text (rig, "usb");
  rig_look (rig, "kiosk-save-here");
  rig_click (rig, "here");
  rig_expect (rig, "delivery");
  rig_assert_shows (rig, "You may remove the drive now.");
  g_assert_cmpint (test_run (NULL, "cmp", "paper", "Documents/usb/letter.txt.card.pdf", NULL), ==,
                   0);

  /* With the drive gone, nothing is written into the folder that it was mounted on. */
  rig_click (rig, "more");
  pick (rig, "to-check", "letter.txt.card.pdf");
  rig_expect (rig, "verdict");
  rig_unplug_drive (drive);
  rig_click (rig, "save-original");
  rig_expect (rig, "notice");
  rig_assert_shows (rig, "usb is no longer there");
  g_assert_false (rig_exists (rig, "usb/letter.txt"));
}

static void
test_states (void)
{
  g_autoptr (Rig) rig = rig_new (TEST_FIXTURE_SERVICES);
  test_fixture_set_faults (rig->fixture, "tsa-down");
  g_autofree char *settings = g_strdup_printf ("media = %s/late", rig->dir);
  start_kiosk (rig, settings);
  rig_assert_shows (rig, "Out of service");
  g_assert_null (rig_control (rig, ENGLISH));
  rig_look (rig, "kiosk-out-of-service");

  rig_write (rig, "late/.keep", "");
  pass_seconds (rig, 30);
  rig_assert_shows (rig, "Signing is not available");
  rig_look (rig, "kiosk-services-down");
  rig_click (rig, ENGLISH);
  rig_expect (rig, "errand");
  g_assert_null (rig_control (rig, "to-sign"));
  rig_look (rig, "kiosk-check-only");
  rig_click (rig, "to-check");
  rig_expect (rig, "picker");
  rig_assert_shows (rig, "Plug in your USB drive");
  rig_click (rig, "finish");
  start_again (rig);

  test_fixture_set_faults (rig->fixture, "");
  pass_seconds (rig, 30);
  g_assert_false (rig_shows (rig, "Signing is not available"));
}

static gboolean
has_popover (GtkWidget *widget)
{
  gboolean found = GTK_IS_POPOVER (widget) && gtk_widget_get_visible (widget);
  for (GtkWidget *child = gtk_widget_get_first_child (widget); child != NULL;
       child = gtk_widget_get_next_sibling (child))
    found |= has_popover (child);
  return found;
}

static void
test_no_way_out (void)
{
  if (!test_need_program ("xdotool"))
    return;
  g_autoptr (Rig) rig = rig_new (TEST_FIXTURE_TOKEN);
  rig_write (rig, "usb/letter.txt", RIG_WORDS);
  start_kiosk (rig, "");
  guint windows = g_list_model_get_n_items (gtk_window_get_toplevels ());
  rig_point (rig, ENGLISH, "1");
  pick (rig, "to-sign", "letter.txt");
  rig_sign (rig, NULL);

  pass_seconds (rig, 100);
  rig_press (rig,
             "ctrl+o ctrl+comma ctrl+q ctrl+period ctrl+shift+i ctrl+shift+d F10 shift+F10 Menu 7");
  g_assert_cmpuint (rig->shell->kiosk->seconds_in_phase, ==, 0);
  rig_point (rig, "secret", "3");
  gtk_window_close (rig->shell->window);
  rig_expect (rig, "unlock");
  g_assert_cmpstr (gtk_editable_get_text (GTK_EDITABLE (rig_control (rig, "secret"))), ==, "7");
  g_assert_cmpuint (g_list_model_get_n_items (gtk_window_get_toplevels ()), ==, windows);
  g_assert_false (has_popover (GTK_WIDGET (rig->shell->window)));
  g_assert_false (gtk_widget_activate_action (rig->shell->frame, "win.settings", NULL));
}

void
add_kiosk_tests (void)
{
  g_test_add_func ("/kiosk/the-second-visit-finds-nothing-of-the-first", test_two_visits);
  g_test_add_func ("/kiosk/links-lead-nowhere-off-the-drive", test_links);
  g_test_add_func ("/kiosk/idling-ends-the-visit-after-a-countdown", test_idling);
  g_test_add_func ("/kiosk/pulling-the-token-ends-the-visit-and-its-work", test_token_pulled);
  g_test_add_func ("/kiosk/a-full-drive-leaves-the-printer-and-another-drive", test_full_drive);
  g_test_add_func ("/kiosk/tells-out-of-service-and-services-down-and-recovers", test_states);
  g_test_add_func ("/kiosk/keys-and-buttons-open-no-way-out", test_no_way_out);
}
