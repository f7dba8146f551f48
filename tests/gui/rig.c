#include "tests/gui/rig.h"

#include <glib/gstdio.h>

Rig *
rig_new (TestFixtureFlags flags)
{
  Rig *rig = g_new0 (Rig, 1);
  rig->fixture = test_fixture_new ("gost512", flags);
  rig->dir = g_build_filename (g_get_home_dir (), "Documents", NULL);
  g_assert_cmpint (g_mkdir (rig->dir, 0755), ==, 0);
  ddc_language_set (DDC_LANGUAGE_EN);
  rig_configure (rig, "[services]\ntries = 1\ntimeout = 600\n[tokens]\ntimeout = 600");
  return rig;
}

void
rig_free (Rig *rig)
{
  if (rig->shell != NULL)
    rig_stop (rig);
  test_fixture_free (rig->fixture);
  g_assert_cmpint (test_run (NULL, "rm", "-r", rig->dir, NULL), ==, 0);
  g_free (rig->dir);
  g_free (rig);
}

void
rig_configure (Rig *rig, const char *format, ...)
{
  va_list arguments;
  va_start (arguments, format);
  g_autofree char *addition = g_strdup_vprintf (format, arguments);
  va_end (arguments);

  g_autofree char *before = NULL;
  g_assert_true (g_file_get_contents (rig->fixture->config_path, &before, NULL, NULL));
  g_autofree char *after = g_strconcat (before, "\n", addition, "\n", NULL);
  g_autoptr (GBytes) bytes = test_bytes (after);
  test_write (rig->fixture->config_path, bytes);
}

void
rig_start (Rig *rig, gboolean is_kiosk)
{
  rig->shell = shell_new (rig->fixture->config_path, is_kiosk);
  if (!is_kiosk && g_getenv ("DDC_TEST_SCREEN") != NULL)
    {
      g_autoptr (GdkMonitor) monitor =
        g_list_model_get_item (gdk_display_get_monitors (gdk_display_get_default ()), 0);
      GdkRectangle area;
      gdk_monitor_get_geometry (monitor, &area);
      gtk_window_set_default_size (rig->shell->window, area.width, area.height);
    }
  rig_expect (rig, is_kiosk ? "welcome" : "home");
}

void
rig_stop (Rig *rig)
{
  g_clear_pointer (&rig->shell, shell_free);
}

char *
rig_path (const Rig *rig, const char *name)
{
  return g_canonicalize_filename (name, rig->dir);
}

void
rig_write (const Rig *rig, const char *name, const char *text)
{
  g_autofree char *path = rig_path (rig, name);
  g_autofree char *folder = g_path_get_dirname (path);
  g_autoptr (GBytes) bytes = test_bytes (text);
  g_assert_cmpint (g_mkdir_with_parents (folder, 0755), ==, 0);
  test_write (path, bytes);
}

gboolean
rig_exists (const Rig *rig, const char *name)
{
  g_autofree char *path = rig_path (rig, name);
  return g_file_test (path, G_FILE_TEST_EXISTS);
}

void
rig_ddcard (const Rig *rig, const char *arguments)
{
  g_autofree char *program = test_built_path ("ddcard");
  g_autofree char *script =
    g_strdup_printf ("cd \"$1\" && CA=$2 && DDCARD_CONFIG=$3 \"$0\" %s", arguments);
  g_autofree char *output = NULL;
  if (test_run (&output, "sh", "-c", script, program, rig->dir, rig->fixture->dir,
                rig->fixture->config_path, NULL)
      != 0)
    g_error ("ddcard %s: %s", arguments, output);
}

void
rig_assert_passes (const Rig *rig, const char *name, DdcKind kind, guint signatures)
{
  g_autoptr (GError) error = NULL;
  g_autofree char *path = rig_path (rig, name);
  g_autoptr (DdcDocument) file = ddc_document_open (path, &error);
  g_assert_no_error (error);
  g_autoptr (DdcReport) report = ddc_verify_file (rig->shell->context, file, NULL, NULL, &error);
  g_assert_no_error (error);
  g_assert_cmpstr (ddc_status_name (report->status), ==, "OK");
  g_assert_cmpint (report->kind, ==, kind);
  g_assert_cmpuint (report->signatures->len, ==, signatures);
}

void
rig_check_card (const Rig *rig, const char *card, const char *original)
{
  g_autofree char *checker = test_shared_path ("tools/check-card");
  g_autofree char *card_path = rig_path (rig, card);
  g_autofree char *original_path = rig_path (rig, original);
  g_autofree char *output = NULL;
  if (checker != NULL
      && test_run (&output, "/usr/bin/python3", checker, card_path, "--original", original_path,
                   NULL)
           != 0)
    g_error ("check-card: %s", output);
}

DdcPracticeCounts
rig_token_counts (const Rig *rig)
{
  DdcPracticeCounts counts;
  g_assert_true (ddc_practice_token_counts (rig->fixture->dir, DDC_TEST_TOKEN, &counts, NULL));
  return counts;
}
