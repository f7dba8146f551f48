#include "tests/support/fixture.h"

#include "tests/support/support.h"

static void
add_users (TestFixture *fixture)
{
  g_autoptr (GError) error = NULL;
  gboolean with_files = (fixture->flags & TEST_FIXTURE_KEY_FILES) != 0;

  fixture->ca->user = ddc_test_user_issue (fixture->folder, with_files ? DDC_TEST_FIRST_USER : NULL,
                                           &(DdcTestCertificate){ 0 }, &error);
  g_assert_no_error (error);
  if (with_files)
    ddc_test_users_add_others (fixture->folder, &error);
  g_assert_no_error (error);
  if (fixture->flags & (TEST_FIXTURE_TOKEN | TEST_FIXTURE_SOFTHSM))
    ddc_test_user_put_on_token (
      fixture->folder, fixture->ca->user, DDC_TEST_FIRST_USER, DDC_TEST_TOKEN,
      fixture->flags & TEST_FIXTURE_SOFTHSM ? DDC_PRACTICE_STORE_SOFTHSM : DDC_PRACTICE_STORE_OWN,
      &error);
  g_assert_no_error (error);
}

TestFixture *
test_fixture_new (const char *family, TestFixtureFlags flags)
{
  g_autoptr (GError) error = NULL;
  TestFixture *fixture = g_new0 (TestFixture, 1);

  fixture->flags = flags;
  fixture->dir = test_make_dir ();
  fixture->pin = ddc_secret_new (DDC_TEST_PIN, strlen (DDC_TEST_PIN));
  fixture->folder = ddc_test_folder_create (fixture->dir, family, &error);
  g_assert_no_error (error);
  fixture->ca = fixture->folder->ca;
  add_users (fixture);

  fixture->server = ddc_test_server_new (fixture->dir, &error);
  g_assert_no_error (error);
  fixture->address = g_strdup (ddc_test_server_address (fixture->server));
  fixture->run_config =
    ddc_test_run_config_new (fixture->folder, fixture->address, &(DdcTestFaults){ 0 }, &error);
  g_assert_no_error (error);
  fixture->config_path = g_strdup (ddc_test_run_config_path (fixture->run_config));
  fixture->config = ddc_config_load (fixture->config_path, &error);
  g_assert_no_error (error);
  return fixture;
}

void
test_fixture_free (TestFixture *fixture)
{
  ddc_config_unref (fixture->config);
  ddc_test_run_config_free (fixture->run_config);
  ddc_test_server_free (fixture->server);
  ddc_test_folder_free (fixture->folder);
  ddc_secret_free (fixture->pin);
  g_free (fixture->config_path);
  g_free (fixture->address);
  g_free (fixture->dir);
  g_free (fixture);
}

void
test_fixture_set_faults (TestFixture *fixture, const char *names)
{
  g_autoptr (GError) error = NULL;
  g_auto (GStrv) words = g_strsplit (names, " ", -1);
  g_autoptr (GString) token_faults = g_string_new (NULL);
  DdcTestFaults faults = { 0 };

  for (char **name = words; *name != NULL; name++)
    {
      if (ddc_practice_token_is_fault (*name))
        g_string_append_printf (token_faults, "%s%s", token_faults->len > 0 ? "," : "", *name);
      else if (**name != '\0')
        ddc_test_faults_add (&faults, *name, &error);
      g_assert_no_error (error);
    }
  ddc_test_server_set_faults (fixture->server, &faults);
  if (token_faults->len > 0 || fixture->flags & TEST_FIXTURE_TOKEN)
    ddc_practice_token_set_faults (fixture->dir, DDC_TEST_TOKEN, token_faults->str, &error);
  g_assert_no_error (error);
}

DdcTestParty *
test_fixture_issue (TestFixture *fixture, const DdcTestCertificate *certificate)
{
  g_autoptr (GError) error = NULL;
  DdcTestParty *party = ddc_test_user_issue (fixture->folder, NULL, certificate, &error);

  g_assert_no_error (error);
  return party;
}

void
test_fixture_revoke (TestFixture *fixture, const DdcTestParty *party, DdcTime time, int reason)
{
  g_autoptr (GError) error = NULL;

  ddc_test_folder_revoke (fixture->folder, party->issuer,
                          &(DdcTestRevocation){ party->serial, time, reason }, &error);
  g_assert_no_error (error);
}

guint
test_fixture_requests (const TestFixture *fixture, TestService service)
{
  return ddc_test_server_requests (fixture->server, (DdcTestService)service);
}

char *
test_fixture_path (const TestFixture *fixture, const char *name)
{
  return g_build_filename (fixture->dir, name, NULL);
}
