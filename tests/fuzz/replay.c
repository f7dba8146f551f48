/* Keeps the fuzz targets honest without libFuzzer, and keeps what they once found mended. */
#include "tests/fuzz/target.h"

#include "base/bytes.h"

/* A target that refused everything would never find anything. */
static void
test_reads_our_own_output (gconstpointer data)
{
  const FuzzTarget *target = data;
  g_autoptr (GPtrArray) samples = ddc_bytes_array_new ();
  target->sample (samples);
  g_assert_cmpuint (samples->len, >, 0);
  for (guint i = 0; i < samples->len; i++)
    if (!target->run (samples->pdata[i]))
      g_error ("sample %u was refused", i);

  g_autoptr (GBytes) rubbish = test_bytes ("\x01\x02\xff\x03");
  g_assert_false (target->run (rubbish));
}

static char *
findings_folder (const FuzzTarget *target)
{
  return g_build_filename (g_getenv ("DDC_TEST_SOURCE"), "tests/fuzz/findings", target->name, NULL);
}

/* The assertions are the target's own and the sanitizers'. */
static void
test_survives_past_findings (gconstpointer data)
{
  const FuzzTarget *target = data;
  g_autofree char *folder = findings_folder (target);
  g_autoptr (GDir) dir = g_dir_open (folder, 0, NULL);
  g_assert_nonnull (dir);
  for (const char *name = g_dir_read_name (dir); name != NULL; name = g_dir_read_name (dir))
    {
      g_autofree char *path = g_build_filename (folder, name, NULL);
      g_autoptr (GBytes) input = test_read (path);
      g_test_message ("%s", name);
      target->run (input);
    }
}

int
main (int argc, char **argv)
{
  test_init (&argc, &argv);
  for (gsize i = 0; fuzz_targets[i] != NULL; i++)
    {
      const FuzzTarget *target = fuzz_targets[i];
      g_autofree char *own = g_strdup_printf ("/fuzz/%s/reads-our-own-output", target->name);
      g_autofree char *past = g_strdup_printf ("/fuzz/%s/survives-past-findings", target->name);
      g_autofree char *folder = findings_folder (target);
      g_test_add_data_func (own, target, test_reads_our_own_output);
      if (g_file_test (folder, G_FILE_TEST_IS_DIR))
        g_test_add_data_func (past, target, test_survives_past_findings);
    }
  return g_test_run ();
}
