#include "tests/gui/rig.h"

#include <cairo-pdf.h>
#include <glib/gstdio.h>

static Rig *
open_lease (TestFixtureFlags flags, const char *faults)
{
  Rig *rig = rig_new (flags);
  test_fixture_set_faults (rig->fixture, faults);
  rig_write (rig, "lease.txt", LEASE);
  rig_start (rig, FALSE);
  rig_drop (rig, "lease.txt", NULL);
  rig_expect (rig, "sign");
  rig_until (rig, keyring_keys (rig->shell->keyring) != NULL);
  rig_settle (rig);
  return rig;
}

static char *
pdf_text (const char *path)
{
  char *text = NULL;
  g_assert_cmpint (test_run (&text, "pdftotext", path, "-", NULL), ==, 0);
  return text;
}

static void
test_three_clicks (void)
{
  if (!test_need_program ("xdotool"))
    return;
  g_autoptr (Rig) rig = open_lease (TEST_FIXTURE_TOKEN, "");
  const DdcCertificateInfo *signer =
    ddc_key_certificate (keyring_keys (rig->shell->keyring)->pdata[0]);
  g_autofree char *page = rig_page_text (rig);
  test_assert_contains (page, RIG_WORDS);
  rig_assert_shows (rig, signer->name);
  rig_assert_shows (rig, signer->iin);
  rig_assert_shows (rig, "Role: ");
  rig_assert_shows (rig, "Valid until: ");
  rig_look (rig, "sign");

  /* What was previewed is what is signed, whatever becomes of the file. */
  rig_write (rig, "previewed/lease.txt", LEASE);
  rig_write (rig, "lease.txt", "The tenant pays double.\n");
  rig_point (rig, "sign", "1");
  rig_expect (rig, "consent");
  rig_assert_shows (rig, "no legal force");
  rig_look (rig, "consent");
  g_assert_cmpuint (rig_token_counts (rig).logins, ==, 0);
  rig_point (rig, "agree", "1");
  rig_expect (rig, "unlock");
  rig_look (rig, "pin");
  rig_press (rig, "1 2 3 4 5 6 7 8");
  rig_point (rig, "submit", "1");
  rig_expect (rig, "result");
  rig_assert_shows (rig, "The document is signed");
  rig_look (rig, "signed");

  g_assert_cmpuint (rig_token_counts (rig).logins, ==, 1);
  g_assert_cmpuint (rig_token_counts (rig).logouts, ==, 1);
  rig_assert_passes (rig, CARD, DDC_KIND_CARD, 1);
  rig_check_card (rig, CARD, "previewed/lease.txt");
}

static void
tab_to (Rig *rig, const char *name)
{
  for (guint presses = 0; gtk_window_get_focus (rig->shell->window) != rig_control (rig, name);
       presses++)
    {
      g_assert_cmpuint (presses, <, 20);
      rig_press (rig, "Tab");
    }
}

static void
test_keyboard_alone (void)
{
  if (!test_need_program ("xdotool"))
    return;
  g_autoptr (Rig) rig = open_lease (TEST_FIXTURE_TOKEN, "");
  rig_write (rig, CARD, "Somebody else's file");
  tab_to (rig, "sign");
  rig_press (rig, "Return");
  rig_expect (rig, "consent");
  rig_press (rig, "Escape");
  rig_expect (rig, "sign");
  rig_press (rig, "Return");
  rig_expect (rig, "consent");
  tab_to (rig, "agree");
  rig_press (rig, "space");
  rig_expect (rig, "unlock");
  rig_press (rig, "1 2 3 4 5 6 7 8 Return");
  rig_expect (rig, "result");

  g_autofree char *path = rig_path (rig, CARD);
  g_autoptr (GBytes) spared = test_read (path);
  g_assert_cmpuint (g_bytes_get_size (spared), ==, strlen ("Somebody else's file"));
  rig_assert_passes (rig, "lease.txt (2).card.pdf", DDC_KIND_CARD, 1);
}

static void
enter_pin (Rig *rig, const char *pin)
{
  rig_type (rig, "secret", pin);
  rig_click (rig, "submit");
  rig_settle (rig);
}

static void
test_wrong_pin (void)
{
  g_autoptr (Rig) rig = open_lease (TEST_FIXTURE_TOKEN, "");
  rig_sign (rig, "0000");
  rig_expect (rig, "unlock");
  rig_assert_shows (rig, "Wrong PIN");
  g_assert_cmpuint (rig_token_counts (rig).logins, ==, 1);
  g_assert_null (rig_control (rig, "submit")); /* the field is empty again */
  g_assert_false (rig_exists (rig, CARD));

  enter_pin (rig, "1111");
  rig_assert_shows (rig, ddc_key_pin_warning (DDC_KEY_PIN_FINAL_TRY));
  rig_look (rig, "pin-wrong");
  enter_pin (rig, DDC_TEST_PIN);
  rig_expect (rig, "result");
  g_assert_cmpuint (rig_token_counts (rig).logins, ==, 3);
  g_assert_true (rig_exists (rig, CARD));
}

static void
test_locked_token (void)
{
  g_autoptr (Rig) rig = open_lease (TEST_FIXTURE_TOKEN, "");
  rig_sign (rig, NULL);
  for (int i = 0; i < 3; i++)
    enter_pin (rig, "0000");
  rig_expect (rig, "notice");
  rig_assert_shows (rig, "The token is locked");
  rig_look (rig, "pin-locked");

  rig_click (rig, "dismiss");
  rig_click (rig, "sign");
  rig_expect (rig, "notice");
  rig_assert_shows (rig, "The token is locked");
  g_assert_cmpuint (rig_token_counts (rig).logins, ==, 3);
}

static void
test_pin_pad (void)
{
  g_autoptr (Rig) rig = open_lease (TEST_FIXTURE_TOKEN, "pin-pad");
  rig_sign (rig, NULL);
  g_assert_null (rig_control (rig, "secret"));
  rig_look (rig, "pin-pad");
  rig_click (rig, "submit");
  rig_expect (rig, "result");
  g_assert_true (rig_exists (rig, CARD));
}

static void
test_token_comes_and_goes (void)
{
  g_autoptr (Rig) rig = open_lease (TEST_FIXTURE_TOKEN, "token-unplugged");
  rig_assert_shows (rig, "Plug in your token");
  g_assert_null (rig_control (rig, "sign"));
  rig_look (rig, "sign-no-key");
  test_fixture_set_faults (rig->fixture, "");
  rig_until (rig, rig_control (rig, "sign") != NULL);
  test_fixture_set_faults (rig->fixture, "token-unplugged");
  rig_until (rig, rig_shows (rig, "Plug in your token"));
  g_assert_null (rig_control (rig, "sign"));
}

static void
test_token_pulled (void)
{
  g_autoptr (Rig) rig = open_lease (TEST_FIXTURE_TOKEN, "token-pulled-while-signing");
  rig_sign (rig, DDC_TEST_PIN);
  rig_expect (rig, "result");
  rig_assert_shows (rig, "The token was taken out");
  rig_assert_shows (rig, "The document is not signed.");
  g_assert_false (rig_exists (rig, CARD));
  rig_look (rig, "token-pulled");

  test_fixture_set_faults (rig->fixture, "");
  rig_click (rig, "retry");
  rig_expect (rig, "unlock");
  enter_pin (rig, DDC_TEST_PIN);
  rig_assert_passes (rig, CARD, DDC_KIND_CARD, 1);
}

static void
test_tsa_down (void)
{
  g_autoptr (Rig) rig = open_lease (TEST_FIXTURE_TOKEN, "tsa-down");
  rig_sign (rig, DDC_TEST_PIN);
  rig_expect (rig, "result");
  rig_assert_shows (rig, "A network service is not available");
  rig_assert_shows (rig, "Your signature is not lost");
  g_assert_false (rig_exists (rig, CARD));
  rig_look (rig, "tsa-down");

  test_fixture_set_faults (rig->fixture, "token-unplugged");
  rig_click (rig, "retry");
  rig_expect (rig, "result");
  rig_assert_passes (rig, CARD, DDC_KIND_CARD, 1);
  g_assert_cmpuint (rig_token_counts (rig).logins, ==, 1);
}

/* The window answers, and the work can be cancelled, while a service or the token hangs. */
static void
test_cancel (void)
{
  g_autoptr (Rig) rig = open_lease (TEST_FIXTURE_TOKEN, "token-hang-while-signing");
  rig_sign (rig, DDC_TEST_PIN);
  rig_until (rig, rig_token_counts (rig).signatures > 0);
  rig_click (rig, "stop");
  rig_expect (rig, "result");
  rig_assert_shows (rig, "The document is not signed.");

  test_fixture_set_faults (rig->fixture, "tsa-hang");
  rig_click (rig, "retry");
  rig_type (rig, "secret", DDC_TEST_PIN);
  rig_click (rig, "submit");
  rig_until (rig, rig_shows (rig, ddc_step_describe (DDC_STEP_STAMPING)));
  rig_look (rig, "progress");
  rig_click (rig, "stop");
  rig_expect (rig, "result");
  rig_assert_shows (rig, "Your signature is not lost");

  /* Even after the program has been closed. */
  guint logins = rig_token_counts (rig).logins;
  rig_stop (rig);
  test_fixture_set_faults (rig->fixture, "");
  rig_start (rig, FALSE);
  rig_drop (rig, "lease.txt", NULL);
  rig_click (rig, "sign");
  rig_expect (rig, "consent");
  rig_assert_shows (rig, "That signature will be finished");
  rig_click (rig, "agree");
  rig_expect (rig, "result");
  rig_assert_passes (rig, CARD, DDC_KIND_CARD, 1);
  g_assert_cmpuint (rig_token_counts (rig).logins, ==, logins);
}

static void
test_full_drive (void)
{
  g_autoptr (Rig) rig = rig_new (TEST_FIXTURE_TOKEN);
  g_autofree char *drive = rig_path (rig, "drive");
  g_autofree char *roomy = rig_path (rig, "roomy");
  if (!rig_plug_drive (drive, 65536))
    return;
  g_assert_cmpint (g_mkdir (roomy, 0755), ==, 0);
  rig_write (rig, "drive/lease.txt", LEASE);
  rig_fill_drive (drive);
  rig_start (rig, FALSE);
  rig_drop (rig, "drive/lease.txt", NULL);
  rig_sign (rig, DDC_TEST_PIN);
  rig_expect (rig, "result");
  rig_assert_shows (rig, "the disk is full");
  rig_assert_shows (rig, "Your signature is not lost");
  g_assert_false (rig_exists (rig, "drive/" CARD));
  rig_look (rig, "full-drive");

  rig_click (rig, "elsewhere");
  rig_choose_file (rig, roomy);
  rig_expect (rig, "result");
  rig_assert_passes (rig, "roomy/" CARD, DDC_KIND_CARD, 1);
  g_assert_cmpuint (rig_token_counts (rig).logins, ==, 1);
  rig_unplug_drive (drive);
}

static gboolean
has_printer (GtkWindow *dialog)
{
  g_autoptr (GObject) printer = NULL;
  g_object_get (dialog, "selected-printer", &printer, NULL);
  return printer != NULL
         && gtk_widget_is_sensitive (
           gtk_dialog_get_widget_for_response (GTK_DIALOG (dialog), GTK_RESPONSE_OK));
}

static gboolean
is_whole_pdf (const char *path)
{
  g_autofree char *bytes = NULL;
  gsize size = 0;
  return g_file_get_contents (path, &bytes, &size, NULL) && size > 6
         && g_str_equal (bytes + size - 6, "%%EOF\n");
}

static void
print_to_file (Rig *rig, const char *path)
{
  g_autoptr (GtkPrintSettings) settings = gtk_print_settings_new ();
  g_autofree char *uri = g_filename_to_uri (path, NULL, NULL);
  gtk_print_settings_set_printer (settings, "Print to File");
  gtk_print_settings_set (settings, GTK_PRINT_SETTINGS_OUTPUT_URI, uri);
  rig_click (rig, "print-0");
  GtkWindow *dialog = rig_dialog (rig, "GtkPrintUnixDialog");
  g_object_set (dialog, "print-settings", settings, NULL);
  rig_until (rig, has_printer (dialog));
  gtk_dialog_response (GTK_DIALOG (dialog), GTK_RESPONSE_OK);
  rig_until (rig, rig_shows (rig, "Sent to the printer") && is_whole_pdf (path));
}

static gboolean
knows_our_viewer (void)
{
  g_autoptr (GAppInfo) viewer = g_app_info_get_default_for_type ("application/pdf", FALSE);
  return viewer != NULL && g_str_equal (g_app_info_get_name (viewer), "Viewer");
}

static void
test_options_and_uses (void)
{
  g_autoptr (Rig) rig = open_lease (TEST_FIXTURE_TOKEN, "");
  rig_click (rig, "options");
  rig_select (rig, "card-language", "Kazakh and Russian");
  rig_type (rig, "title", "Lease <b>17</b> & annex");
  rig_click (rig, "with-qr");
  rig_look (rig, "sign-options");
  rig_sign (rig, DDC_TEST_PIN);
  rig_expect (rig, "result");

  g_autofree char *card = rig_path (rig, CARD);
  g_autofree char *printed = rig_path (rig, "printed.pdf");
  print_to_file (rig, printed);
  g_autofree char *text = pdf_text (printed);
  test_assert_contains (text, "Lease <b>17</b> & annex");
  test_assert_contains (text, "Электрондық құжат карточкасы");
  test_assert_contains (text, RIG_WORDS);

  g_autofree char *copy = rig_path (rig, "copy.pdf");
  rig_click (rig, "copy");
  rig_choose_file (rig, copy);
  rig_settle (rig);
  g_assert_cmpint (test_run (NULL, "cmp", card, copy, NULL), ==, 0);

  g_autofree char *viewer = g_strdup_printf (
    "[Desktop Entry]\nType=Application\nName=Viewer\nExec=ln -s %%f %s/viewed\n", rig->dir);
  rig_write (rig, "../.local/share/applications/viewer.desktop", viewer);
  rig_write (rig, "../.config/mimeapps.list",
             "[Default Applications]\napplication/pdf=viewer.desktop\n");
  rig_until (rig, knows_our_viewer ());
  rig_click (rig, "view-0");
  rig_until (rig, rig_exists (rig, "viewed"));
}

static void
test_key_file (void)
{
  g_autoptr (Rig) rig = open_lease (TEST_FIXTURE_KEY_FILES, "");
  g_autofree char *expired = test_fixture_path (rig->fixture, "keys/expired.p12");
  g_autofree char *head = test_fixture_path (rig->fixture, "keys/head.p12");
  rig_drop (rig, expired, NULL);
  enter_pin (rig, DDC_TEST_PIN);
  rig_assert_shows (rig, "This key has expired");
  g_assert_null (rig_control (rig, "sign"));
  rig_look (rig, "sign-expired-key");

  rig_click (rig, "key-file");
  rig_choose_file (rig, head);
  enter_pin (rig, "wrong");
  rig_assert_shows (rig, "Wrong password");
  rig_look (rig, "password-wrong");
  enter_pin (rig, DDC_TEST_PIN);
  rig_assert_shows (rig, "BIN: ");
  rig_click (rig, "sign");
  rig_click (rig, "agree");
  rig_expect (rig, "result");
  rig_assert_passes (rig, CARD, DDC_KIND_CARD, 1);

  /* A key is never offered for signing as a document. */
  rig_click (rig, "done");
  rig_drop (rig, head, NULL);
  rig_expect (rig, "notice");
  rig_assert_shows (rig, "This is a key file");
  rig_look (rig, "key-as-document");
}

static void
test_many_documents (void)
{
  g_autoptr (Rig) rig = rig_new (TEST_FIXTURE_TOKEN);
  rig_write (rig, "post/act 2.txt", "The second act.\n");
  rig_write (rig, "post/Өтініш.txt", "Өтініш мәтіні.\n");
  rig_write (rig, "post/act 10.txt", "The tenth act.\n");
  g_autofree char *program = rig_path (rig, "post/setup.exe");
  g_autoptr (GBytes) executable = test_read ("/bin/true");
  test_write (program, executable);
  rig_start (rig, FALSE);
  rig_drop (rig, "post", NULL);
  rig_expect (rig, "sign");
  rig_click (rig, "document-1");
  rig_until (rig, rig_control (rig, "sign") != NULL);
  rig_settle (rig);
  g_autofree char *page = rig_page_text (rig);
  test_assert_contains (page, "The tenth act.");
  rig_look (rig, "sign-many");

  rig_click (rig, "sign");
  rig_expect (rig, "consent");
  rig_assert_shows (rig, "Sign 3 documents?");
  rig_assert_shows (rig, "Өтініш.txt");
  rig_assert_shows (rig, "What will not be signed\nsetup.exe");
  rig_look (rig, "consent-many");
  rig_click (rig, "agree");
  enter_pin (rig, DDC_TEST_PIN);
  rig_expect (rig, "result");
  rig_assert_shows (rig, "Signed: 3 of 4");
  rig_assert_shows (rig, "setup.exe\nNot signed");
  rig_look (rig, "signed-many");
  g_assert_cmpuint (rig_token_counts (rig).logins, ==, 1);
  g_assert_false (rig_exists (rig, "post/setup.exe.card.pdf"));
  rig_assert_passes (rig, "post/Өтініш.txt.card.pdf", DDC_KIND_CARD, 1);
}

typedef struct
{
  const char *label;
  DdcKind kind;
  const char *input;
  const char *output;
} Format;

/* Makes the format, opens what it made, and adds a second signature to it. */
static void
test_format (gconstpointer data)
{
  const Format *format = data;
  g_autoptr (Rig) rig = rig_new (TEST_FIXTURE_TOKEN);
  g_autofree char *pdf = rig_path (rig, "lease.pdf");
  cairo_surface_t *surface = cairo_pdf_surface_create (pdf, 595, 842);
  cairo_t *cr = cairo_create (surface);
  cairo_move_to (cr, 72, 72);
  cairo_show_text (cr, RIG_WORDS);
  cairo_destroy (cr);
  cairo_surface_destroy (surface);
  rig_write (rig, "lease.xml", "<lease>\n" RIG_WORDS "\n</lease>\n");

  rig_start (rig, FALSE);
  rig_drop (rig, format->input, NULL);
  rig_click (rig, "options");
  rig_select (rig, "kind", format->label);
  rig_sign (rig, DDC_TEST_PIN);
  rig_expect (rig, "result");
  rig_assert_passes (rig, format->output, format->kind, 1);

  rig_drop (rig, format->output, NULL);
  rig_expect (rig, "verdict");
  rig_assert_shows (rig, "The signature is valid");
  g_autofree char *page = rig_page_text (rig);
  test_assert_contains (page, RIG_WORDS);
  g_autofree char *picture = g_strconcat ("verdict-", ddc_kind_name (format->kind), NULL);
  rig_look (rig, picture);
  rig_click (rig, "add-signature");
  rig_sign (rig, DDC_TEST_PIN);
  rig_expect (rig, "result");
  rig_assert_passes (rig, format->output, format->kind, 2);
}

void
add_signing_tests (void)
{
  static const Format formats[] = {
    { "Signature file (CAdES)", DDC_KIND_CADES, "lease.pdf", "lease.pdf.p7s" },
    { "Signed PDF (PAdES)", DDC_KIND_PADES, "lease.pdf", "lease.pdf.signed.pdf" },
    { "Signed XML (XAdES)", DDC_KIND_XADES, "lease.xml", "lease.xml.xades.xml" },
  };
  g_test_add_func ("/sign/takes-three-clicks-and-signs-what-was-previewed", test_three_clicks);
  g_test_add_func ("/sign/works-by-keyboard-and-replaces-no-file", test_keyboard_alone);
  g_test_add_func ("/sign/sends-a-wrong-pin-once-and-warns-of-the-last", test_wrong_pin);
  g_test_add_func ("/sign/asks-no-pin-of-a-locked-token", test_locked_token);
  g_test_add_func ("/sign/leaves-the-pin-to-a-keypad", test_pin_pad);
  g_test_add_func ("/sign/follows-the-token-in-and-out", test_token_comes_and_goes);
  g_test_add_func ("/sign/recovers-from-a-token-pulled-midway", test_token_pulled);
  g_test_add_func ("/sign/finishes-without-the-token-after-the-tsa-was-down", test_tsa_down);
  g_test_add_func ("/sign/can-be-cancelled-and-loses-no-signature", test_cancel);
  g_test_add_func ("/sign/saves-elsewhere-when-the-drive-is-full", test_full_drive);
  g_test_add_func ("/sign/applies-options-and-prints-copies-and-opens", test_options_and_uses);
  g_test_add_func ("/sign/takes-key-files", test_key_file);
  g_test_add_func ("/sign/many-documents-with-one-consent-and-pin", test_many_documents);
  for (gsize i = 0; i < G_N_ELEMENTS (formats); i++)
    {
      g_autofree char *name =
        g_strconcat ("/sign/makes-opens-and-cosigns/", ddc_kind_name (formats[i].kind), NULL);
      g_test_add_data_func (name, &formats[i], test_format);
    }
}
