#include "card/convert-sandbox.h"

#include "base/error.h"
#include "base/file.h"
#include "base/i18n.h"

#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <linux/capability.h>
#include <linux/filter.h>
#include <linux/landlock.h>
#include <linux/seccomp.h>
#include <stddef.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <unistd.h>

#define PROBE_TIMEOUT_SECONDS 10

/* Programs, libraries and fonts, with their settings. Nothing here is private. */
static const char *const system_paths[] = {
  "/usr",
  "/bin",
  "/lib*",
  "/etc/alternatives",
  "/etc/chromium*",
  "/etc/fonts",
  "/etc/ld.so.cache",
  "/etc/libreoffice",
  "/etc/localtime",
  "/etc/papersize",
  "/opt/google",
  "/opt/libreoffice*",
  "/sys/devices/system/cpu",
  "/var/cache/fontconfig",
  "/var/lib/libreoffice",
  "/var/spool/libreoffice",
};

static GPtrArray *
list_readable (const char *program)
{
  GPtrArray *paths = g_ptr_array_new_with_free_func (g_free);
  for (gsize i = 0; i < G_N_ELEMENTS (system_paths); i++)
    {
      glob_t found = { 0 };
      if (glob (system_paths[i], 0, NULL, &found) == 0)
        for (gsize j = 0; j < found.gl_pathc; j++)
          if (g_file_test (found.gl_pathv[j], G_FILE_TEST_EXISTS))
            g_ptr_array_add (paths, g_strdup (found.gl_pathv[j]));
      globfree (&found);
    }
  /* A program installed elsewhere. Its folder may hold documents, so only the file is shown. */
  if (!g_str_has_prefix (program, "/usr/") && !g_str_has_prefix (program, "/bin/"))
    g_ptr_array_add (paths, g_strdup (program));
  return paths;
}

static GStrv
wrap_in_bubblewrap (const char *bubblewrap, const GPtrArray *readable, const char *folder,
                    const char *const *argv)
{
  g_autoptr (GStrvBuilder) words = g_strv_builder_new ();
  g_strv_builder_add_many (words, bubblewrap, "--unshare-all", "--die-with-parent", "--cap-drop",
                           "ALL", "--proc", "/proc", "--dev", "/dev", "--tmpfs", "/tmp", NULL);
  for (guint i = 0; i < readable->len; i++)
    g_strv_builder_add_many (words, "--ro-bind", readable->pdata[i], readable->pdata[i], NULL);
  g_strv_builder_add_many (words, "--bind", folder, folder, "--chdir", folder, "--", NULL);
  for (; *argv != NULL; argv++)
    g_strv_builder_add (words, *argv);
  return g_strv_builder_end (words);
}

gboolean
ddc_sandbox_run (const DdcChild *child, GError **error)
{
  const char *folder = child->directory;
  g_autofree char *home = g_strconcat ("HOME=", folder, NULL);
  g_autofree char *temporary = g_strconcat ("TMPDIR=", folder, NULL);
  const char *const environment[] = { home, temporary, "PATH=/usr/bin:/bin", "LANG=C.UTF-8", NULL };
  g_autoptr (GPtrArray) readable = list_readable (child->argv[0]);
  DdcChild confined = *child;
  confined.environment = environment;

  /* Containers and hardened kernels often have bubblewrap but forbid the namespaces it needs. */
  g_autofree char *bubblewrap = g_find_program_in_path ("bwrap");
  if (bubblewrap != NULL)
    {
      g_auto (GStrv) trial =
        wrap_in_bubblewrap (bubblewrap, readable, folder, (const char *[]){ "true", NULL });
      DdcChild probe = { (const char *const *)trial, environment, folder, PROBE_TIMEOUT_SECONDS };
      if (ddc_child_run (&probe, NULL))
        {
          g_auto (GStrv) argv = wrap_in_bubblewrap (bubblewrap, readable, folder, child->argv);
          confined.argv = (const char *const *)argv;
          return ddc_child_run (&confined, error);
        }
    }

  return ddc_fail (error, DDC_ERROR_UNSUPPORTED,
                   _ ("A converter cannot be isolated on this system. Install bubblewrap."));
}
