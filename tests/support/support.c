#include "tests/support/support.h"

#include "base/bytes.h"
#include "base/file.h"

#include <fcntl.h>
#include <glib/gstdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

static DdcScratchDir *home;
static pid_t home_owner;

static void
remove_home (void)
{
  if (getpid () == home_owner)
    g_clear_pointer (&home, ddc_scratch_dir_free);
}

void
test_init (int *argc, char ***argv)
{
  static const char *const cleared[] = {
    "DDCARD_CONFIG", "XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_CACHE_HOME", "XDG_STATE_HOME",
    "http_proxy",    "https_proxy",     "all_proxy",     "no_proxy",       "HTTP_PROXY",
    "HTTPS_PROXY",   "ALL_PROXY",       "NO_PROXY",
  };
  if (g_getenv ("DDC_TEST_BUILD") == NULL || g_getenv ("DDC_TEST_SOURCE") == NULL)
    g_error ("run the tests with make check");

  home = ddc_scratch_dir_new (NULL);
  g_assert_nonnull (home);
  home_owner = getpid ();
  g_assert_cmpint (atexit (remove_home), ==, 0);

  for (gsize i = 0; i < G_N_ELEMENTS (cleared); i++)
    g_unsetenv (cleared[i]);
  g_setenv ("HOME", ddc_scratch_dir_path (home), TRUE);
  g_setenv ("LANGUAGE", "en", TRUE);
  g_setenv ("LC_ALL", "C.UTF-8", TRUE);
  g_setenv ("PYTHONDONTWRITEBYTECODE", "1", TRUE);
  /* Corpus certificates and the defaults name real hosts; this makes the HTTP client refuse them.
   */
  g_setenv ("DDCARD_LOOPBACK_ONLY", "1", TRUE);

  g_test_init (argc, argv, NULL);
  g_assert_cmpint (g_chdir (ddc_scratch_dir_path (home)), ==, 0);
}

char *
test_shared_path (const char *name)
{
  g_autofree char *shared = g_canonicalize_filename ("../shared", g_getenv ("DDC_TEST_SOURCE"));
  if (g_file_test (shared, G_FILE_TEST_IS_DIR))
    return g_build_filename (shared, name, NULL);
  g_test_skip ("../shared is absent");
  return NULL;
}

GBytes *
test_shared_bytes (const char *name)
{
  g_autofree char *path = test_shared_path (name);
  return path != NULL ? test_read (path) : NULL;
}

char *
test_built_path (const char *name)
{
  return g_build_filename (g_getenv ("DDC_TEST_BUILD"), name, NULL);
}

char *
test_make_dir (void)
{
  char *path = g_build_filename (ddc_scratch_dir_path (home), "XXXXXX", NULL);
  g_assert_nonnull (g_mkdtemp (path));
  return path;
}

gboolean
test_need_program (const char *program)
{
  g_autofree char *path = g_find_program_in_path (program);
  if (path == NULL)
    g_test_skip_printf ("%s is not installed", program);
  return path != NULL;
}

GBytes *
test_read (const char *path)
{
  g_autoptr (GError) error = NULL;
  GBytes *bytes = ddc_file_read (path, G_MAXINT, &error);
  g_assert_no_error (error);
  return bytes;
}

void
test_write (const char *path, GBytes *bytes)
{
  ddc_autofd int fd = open (path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0644);
  g_assert_cmpint (fd, >=, 0);
  g_assert_true (ddc_fd_write_all (fd, ddc_bytes_data (bytes), g_bytes_get_size (bytes)));
}

GBytes *
test_bytes (const char *text)
{
  return g_bytes_new (text, strlen (text));
}

GBytes *
test_flip (GBytes *bytes, gsize offset)
{
  gsize size = g_bytes_get_size (bytes);
  g_assert_cmpuint (offset, <, size);
  guint8 *copy = g_memdup2 (ddc_bytes_data (bytes), size);
  copy[offset] ^= 1;
  return g_bytes_new_take (copy, size);
}

int
test_run (char **output, const char *program, ...)
{
  g_autoptr (GStrvBuilder) builder = g_strv_builder_new ();
  va_list arguments;
  va_start (arguments, program);
  for (const char *word = program; word != NULL; word = va_arg (arguments, const char *))
    g_strv_builder_add (builder, word);
  va_end (arguments);

  g_auto (GStrv) argv = g_strv_builder_end (builder);
  g_autofree char *out = NULL;
  g_autofree char *err = NULL;
  g_autoptr (GError) error = NULL;
  int status = 0;
  g_spawn_sync (NULL, argv, NULL, G_SPAWN_SEARCH_PATH, NULL, NULL, &out, &err, &status, &error);
  g_assert_no_error (error);
  if (output != NULL)
    *output = g_strconcat (out, err, NULL);
  return WIFEXITED (status) ? WEXITSTATUS (status) : 128 + WTERMSIG (status);
}
