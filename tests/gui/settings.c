#include "tests/gui/rig.h"

#include "pki/pins.h"

static void
test_first_run (void)
{
  g_autoptr (Rig) rig = rig_new (TEST_FIXTURE_TOKEN);
  /* The practice CA stands in for every address of the pinned certificates, and has none. */
  g_autoptr (GString) rules =
    g_string_new (ddc_config_text (rig->fixture->config, "services", "rewrite"));
  gsize count = 0;
  const DdcPin *pins = ddc_pins (&count);
  for (gsize i = 0; i < count; i++)
    for (gsize j = 0; j < G_N_ELEMENTS (pins[i].addresses) && pins[i].addresses[j] != NULL; j++)
      g_string_append_printf (rules, ";%s %sabsent.cer", pins[i].addresses[j],
                              rig->fixture->address);
  rig_configure (rig, "[services]\nrewrite = %s", rules->str);

  rig_start (rig, FALSE);
  rig_look (rig, "home-first-run");
  rig_click (rig, "set-up");
  rig_click (rig, "update-trust");
  rig_expect (rig, "notice");
  rig_assert_shows (rig, "Some certificates could not be downloaded");
  rig_assert_shows (rig, "404");
  rig_click (rig, "dismiss");

  test_fixture_set_faults (rig->fixture, "tsa-500");
  rig_click (rig, "doctor");
  rig_expect (rig, "doctor");
  rig_assert_shows (rig, "Signing will fail");
  rig_look (rig, "doctor");
  test_fixture_set_faults (rig->fixture, "");
  rig_click (rig, "again");
  rig_settle (rig);
  rig_assert_shows (rig, "The time-stamp service answers.");

  rig_stop (rig);
  rig_start (rig, FALSE);
  g_assert_null (rig_control (rig, "set-up"));
  rig_look (rig, "home");
}

static void
test_settings (void)
{
  g_autoptr (Rig) rig = rig_new (TEST_FIXTURE_SERVICES);
  g_autofree char *logo = rig_path (rig, "logo.png");
  g_autofree char *module = rig_path (rig, "libmaker.so");
  cairo_surface_t *picture = cairo_image_surface_create (CAIRO_FORMAT_RGB24, 8, 8);
  cairo_surface_write_to_png (picture, logo);
  cairo_surface_destroy (picture);
  rig_write (rig, "libmaker.so", "Not a module.\n");

  rig_start (rig, FALSE);
  gtk_widget_activate_action (rig->shell->frame, "win.settings", NULL);
  rig_type (rig, "office-name", "Сынақ кеңсесі №1");
  rig_click (rig, "choose-logo");
  rig_choose_file (rig, logo);
  rig_click (rig, "add-module");
  rig_choose_file (rig, module);
  rig_type (rig, "proxy", rig->fixture->address);
  rig_look (rig, "settings");
  rig_click (rig, "done");
  gtk_widget_activate_action (rig->shell->frame, "win.language", "s", "kk");

  rig_stop (rig);
  ddc_language_set (DDC_LANGUAGE_EN);
  rig_start (rig, FALSE);
  rig_assert_shows (rig, "Файлдарды ашу");
  g_assert_cmpstr (shell_setting (rig->shell, "office", "name"), ==, "Сынақ кеңсесі №1");
  g_assert_cmpstr (shell_setting (rig->shell, "office", "logo"), ==, logo);
  g_assert_cmpstr (shell_setting (rig->shell, "services", "proxy"), ==, rig->fixture->address);
  g_assert_cmpstr (shell_setting (rig->shell, "module libmaker.so", "path"), ==, module);

  gtk_widget_activate_action (rig->shell->frame, "win.settings", NULL);
  rig_click (rig, "remove-module-0");
  rig_click (rig, "remove-logo");
  g_assert_null (shell_setting (rig->shell, "module libmaker.so", "path"));
  g_assert_null (shell_setting (rig->shell, "office", "logo"));
}

static void
test_broken_configuration (void)
{
  g_autoptr (Rig) rig = rig_new (TEST_FIXTURE_SERVICES);
  g_autoptr (GBytes) sound = test_read (rig->fixture->config_path);
  rig_configure (rig, "neither a group nor a key");
  rig_start (rig, FALSE);
  rig_assert_shows (rig, "not set up correctly");
  g_assert_null (rig_control (rig, "open"));
  rig_look (rig, "home-broken");

  test_write (rig->fixture->config_path, sound);
  rig_click (rig, "retry");
  rig_until (rig, rig_control (rig, "open") != NULL);
}

void
add_settings_tests (void)
{
  g_test_add_func ("/settings/first-run-leads-to-trust-and-the-doctor", test_first_run);
  g_test_add_func ("/settings/last-from-one-run-to-the-next", test_settings);
  g_test_add_func ("/settings/a-broken-configuration-is-explained", test_broken_configuration);
}
