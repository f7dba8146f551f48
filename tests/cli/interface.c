/* What the public interface promises to programs that stay running, and the command line never
 * asks of it. */
#include "ddcard.h"
#include "tests/support/fixture.h"
#include "tests/support/support.h"

#include <glib/gstdio.h>
#include <string.h>

typedef struct
{
  TestFixture *fixture;
  DdcContext *context;
  DdcKey *key;
  DdcOptions *options;
  DdcDocument *document;
  char *output;
} Desk;

static void
desk_open (Desk *desk, G_GNUC_UNUSED gconstpointer data)
{
  g_autoptr (GBytes) text = test_bytes ("A contract\n");
  g_autofree char *folder = test_make_dir ();

  desk->fixture = test_fixture_new ("gost512", TEST_FIXTURE_TOKEN);
  desk->context = ddc_context_new (desk->fixture->config_path, NULL);
  desk->document = ddc_document_new ("../a.txt", text);
  desk->output = g_build_filename (folder, "card.pdf", NULL);
  desk->options = ddc_options_new ();
  ddc_options_set_flag (desk->options, DDC_OPTION_NO_PAGES, TRUE);
  ddc_options_set_flag (desk->options, DDC_OPTION_NO_SIGNATURE_PAGES, TRUE);

  g_autoptr (DdcKeyList) list = ddc_key_list (desk->context, NULL, NULL, NULL);
  g_assert_cmpuint (list->keys->len, ==, 1);
  desk->key = ddc_key_ref (list->keys->pdata[0]);
}

static void
desk_close (Desk *desk, G_GNUC_UNUSED gconstpointer data)
{
  g_free (desk->output);
  ddc_document_unref (desk->document);
  ddc_options_unref (desk->options);
  ddc_key_unref (desk->key);
  ddc_context_unref (desk->context);
  test_fixture_free (desk->fixture);
}

static DdcSigning *
begin_signing (const Desk *desk)
{
  g_autoptr (GError) error = NULL;
  DdcSigning *signing = ddc_signing_new (desk->context, desk->document, desk->key, desk->output,
                                         desk->options, NULL, &error);

  g_assert_no_error (error);
  return signing;
}

static void
assert_run_fails (DdcSigning *signing, GCancellable *cancellable, DdcErrorCode code)
{
  g_autoptr (GError) error = NULL;

  g_assert_null (ddc_signing_run (signing, cancellable, &error));
  g_assert_error (error, DDC_ERROR, (int)code);
  g_assert_false (g_file_test (ddc_signing_output (signing), G_FILE_TEST_EXISTS));
}

static void
assert_run_makes_the_card (const Desk *desk, DdcSigning *signing)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (DdcOutcome) outcome = ddc_signing_run (signing, NULL, &error);
  g_assert_no_error (error);
  g_assert_null (ddc_signing_kept (signing));

  g_autoptr (DdcDocument) card = ddc_document_open (outcome->files->pdata[0], NULL);
  g_autoptr (DdcReport) report = ddc_verify_file (desk->context, card, NULL, NULL, NULL);
  g_assert_cmpint (report->status, ==, DDC_STATUS_OK);
  g_assert_cmpuint (report->signatures->len, ==, 1);
  g_assert_cmpstr (report->document_name, ==, "a.txt");
}

static void
test_retry (Desk *desk, G_GNUC_UNUSED gconstpointer data)
{
  g_autoptr (DdcSigning) signing = begin_signing (desk);

  assert_run_fails (signing, NULL, DDC_ERROR_TOKEN);
  g_assert_true (ddc_key_login (desk->key, desk->fixture->pin, NULL, NULL));
  test_fixture_set_faults (desk->fixture, "tsa-wrong-nonce");
  assert_run_fails (signing, NULL, DDC_ERROR_SERVICE);
  g_assert_cmpint (ddc_signing_state (signing), ==, DDC_SIGNING_KEPT);

  ddc_key_logout (desk->key);
  test_fixture_set_faults (desk->fixture, "");
  assert_run_makes_the_card (desk, signing);
}

static void
cancel_at_drawing (DdcStep step, gpointer cancellable)
{
  if (step == DDC_STEP_DRAWING)
    g_cancellable_cancel (cancellable);
}

static void
test_cancel (Desk *desk, G_GNUC_UNUSED gconstpointer data)
{
  g_autoptr (GCancellable) cancellable = g_cancellable_new ();
  ddc_options_set_progress (desk->options, cancel_at_drawing, cancellable);
  g_autoptr (DdcSigning) signing = begin_signing (desk);

  g_assert_true (ddc_key_login (desk->key, desk->fixture->pin, NULL, NULL));
  assert_run_fails (signing, cancellable, DDC_ERROR_CANCELLED);
  g_assert_true (g_file_test (ddc_signing_kept (signing), G_FILE_TEST_IS_REGULAR));
  assert_run_makes_the_card (desk, signing);
}

static void
set (DdcSettings *settings, const char *group, const char *key, const char *value)
{
  g_autoptr (GError) error = NULL;

  ddc_settings_set (settings, group, key, value, &error);
  g_assert_no_error (error);
}

static void
test_settings (void)
{
  g_autoptr (GBytes) before = test_bytes ("\xef\xbb\xbf# Ours\r\n[Services]\r\nTries = 2\r\n"
                                          "# Why\r\n[module old]\r\npath = /old.so\r\n");
  test_write ("edited.conf", before);
  g_autoptr (DdcSettings) settings = ddc_settings_open ("edited.conf", NULL);

  set (settings, "services", "tries", "5");
  set (settings, "module old", "path", NULL);
  set (settings, "office", "name", "\"Тест\"");
  g_assert_false (ddc_settings_set (settings, "services", "tries", "many", NULL));
  g_assert_false (ddc_settings_set (settings, "services", "trys", "2", NULL));
  g_assert_false (ddc_settings_set (settings, "office", "name", "a\n[trust]\nanchors=/", NULL));
  g_assert_true (ddc_settings_save (settings, NULL));

  g_autofree char *after = NULL;
  g_assert_true (g_file_get_contents ("edited.conf", &after, NULL, NULL));
  g_assert_cmpstr (after, ==,
                   "# Ours\n[Services]\ntries = 5\n# Why\n\n[office]\nname = '\"Тест\"'\n");

  g_autoptr (DdcContext) context = ddc_context_new ("edited.conf", NULL);
  g_assert_cmpstr (ddc_context_text (context, "office", "name"), ==, "\"Тест\"");
  GStatBuf status;
  g_assert_cmpint (g_stat ("edited.conf", &status), ==, 0);
  g_assert_cmpuint (status.st_mode & 0777, ==, 0600);
}

int
main (int argc, char **argv)
{
  test_init (&argc, &argv);
  g_test_add ("/interface/a-failed-signing-runs-again-without-the-token", Desk, NULL, desk_open,
              test_retry, desk_close);
  g_test_add ("/interface/cancelling-keeps-the-signature", Desk, NULL, desk_open, test_cancel,
              desk_close);
  g_test_add_func ("/interface/editing-settings-keeps-comments", test_settings);
  return g_test_run ();
}
