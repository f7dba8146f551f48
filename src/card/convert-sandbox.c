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

#define ACCESS_FILE                                                                                \
  (LANDLOCK_ACCESS_FS_EXECUTE | LANDLOCK_ACCESS_FS_WRITE_FILE | LANDLOCK_ACCESS_FS_READ_FILE)
#define ACCESS_READ                                                                                \
  (LANDLOCK_ACCESS_FS_EXECUTE | LANDLOCK_ACCESS_FS_READ_FILE | LANDLOCK_ACCESS_FS_READ_DIR)

static gboolean
allow (int ruleset, const char *path, guint64 access)
{
  ddc_autofd int fd = open (path, O_PATH | O_CLOEXEC);
  struct landlock_path_beneath_attr rule = {
    .allowed_access = g_file_test (path, G_FILE_TEST_IS_DIR) ? access : access & ACCESS_FILE,
    .parent_fd = fd,
  };
  return syscall (SYS_landlock_add_rule, ruleset, LANDLOCK_RULE_PATH_BENEATH, &rule, 0) == 0;
}

/* A descriptor of the Landlock rules, or -1 if the kernel has no Landlock. */
static int
make_ruleset (const GPtrArray *readable, const char *folder)
{
  long version = syscall (SYS_landlock_create_ruleset, NULL, 0, LANDLOCK_CREATE_RULESET_VERSION);
  /* The first version has 13 rights; the second adds moving between folders, the third truncating.
   */
  struct landlock_ruleset_attr handled = { .handled_access_fs =
                                             (1U << (12 + CLAMP (version, 1, 3))) - 1 };
  int ruleset = (int)syscall (SYS_landlock_create_ruleset, &handled, sizeof handled, 0);
  if (ruleset < 0)
    return -1;

  /* A rule that cannot be added only takes access away. */
  for (guint i = 0; i < readable->len; i++)
    allow (ruleset, readable->pdata[i], ACCESS_READ);
  allow (ruleset, folder, handled.handled_access_fs);
  allow (ruleset, "/proc", ACCESS_READ);
  allow (ruleset, "/dev/null", ACCESS_FILE);
  allow (ruleset, "/dev/urandom", ACCESS_READ);
  /* LibreOffice insists on a socket here. */
  allow (ruleset, "/tmp", LANDLOCK_ACCESS_FS_MAKE_SOCK | LANDLOCK_ACCESS_FS_REMOVE_FILE);
  return ruleset;
}

/* Runs in the child between fork and exec, so it makes system calls only. */
static void
confine (gpointer ruleset)
{
  const guint family =
    offsetof (struct seccomp_data, args) + (G_BYTE_ORDER == G_BIG_ENDIAN ? 4 : 0);
  struct sock_filter local_sockets_only[] = {
    BPF_STMT (BPF_LD | BPF_W | BPF_ABS, offsetof (struct seccomp_data, nr)),
    BPF_JUMP (BPF_JMP | BPF_JEQ | BPF_K, SYS_io_uring_setup, 3, 0),
    BPF_JUMP (BPF_JMP | BPF_JEQ | BPF_K, SYS_socket, 0, 3),
    BPF_STMT (BPF_LD | BPF_W | BPF_ABS, family),
    BPF_JUMP (BPF_JMP | BPF_JEQ | BPF_K, AF_UNIX, 1, 0),
    BPF_STMT (BPF_RET | BPF_K, SECCOMP_RET_ERRNO | EACCES),
    BPF_STMT (BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
  };
  struct sock_fprog filter = { G_N_ELEMENTS (local_sockets_only), local_sockets_only };
  struct __user_cap_header_struct header = { .version = _LINUX_CAPABILITY_VERSION_3 };
  struct __user_cap_data_struct no_capabilities[_LINUX_CAPABILITY_U32S_3] = { 0 };
  if (prctl (PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) != 0
      || syscall (SYS_capset, &header, no_capabilities) != 0
      || syscall (SYS_landlock_restrict_self, GPOINTER_TO_INT (ruleset), 0) != 0
      || prctl (PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &filter) != 0)
    _exit (126);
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
  confined.program = child->argv[0];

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

  ddc_autofd int ruleset = make_ruleset (readable, folder);
  if (ruleset < 0)
    return ddc_fail (error, DDC_ERROR_UNSUPPORTED,
                     _ ("A converter cannot be isolated on this system. Install bubblewrap, or use "
                        "a kernel with Landlock."));
  confined.setup = confine;
  confined.setup_data = GINT_TO_POINTER (ruleset);
  return ddc_child_run (&confined, error);
}
