/* The surroundings of the window: a private X server, no session services, and drives. */
#include "tests/gui/rig.h"

#include <fcntl.h>
#include <glib/gstdio.h>
#include <sched.h>
#include <signal.h>
#include <sys/mount.h>
#include <sys/prctl.h>

static char temporary[] = "/tmp/ddcard-gui-test-XXXXXX";
static GSubprocess *server;
static gboolean can_mount;

static void
clean_up (void)
{
  if (server != NULL)
    gdk_display_close (gdk_display_get_default ());
  g_rmdir (temporary);
}

static void
end_with_parent (G_GNUC_UNUSED gpointer data)
{
  prctl (PR_SET_PDEATHSIG, SIGTERM);
}

static void
start_server (void)
{
  const char *size = g_getenv ("DDC_TEST_SCREEN");
  g_autofree char *screen = g_strconcat (size != NULL ? size : "1024x768", "x24", NULL);
  g_autoptr (GSubprocessLauncher) launcher =
    g_subprocess_launcher_new (G_SUBPROCESS_FLAGS_STDOUT_PIPE | G_SUBPROCESS_FLAGS_STDERR_SILENCE);
  g_autoptr (GError) error = NULL;
  g_subprocess_launcher_set_child_setup (launcher, end_with_parent, NULL, NULL);
  server = g_subprocess_launcher_spawn (launcher, &error, "Xvfb", "-displayfd", "1", "-nolisten",
                                        "tcp", "-noreset", "-screen", "0", screen, NULL);
  g_assert_no_error (error);

  g_autoptr (GDataInputStream) output =
    g_data_input_stream_new (g_subprocess_get_stdout_pipe (server));
  g_autofree char *number = g_data_input_stream_read_line (output, NULL, NULL, NULL);
  g_assert_nonnull (number);
  g_autofree char *display = g_strconcat (":", number, NULL);
  g_setenv ("DISPLAY", display, TRUE);
}

gboolean
rig_init (int *argc, char ***argv)
{
  static const char *const settings[][2] = {
    { "GDK_BACKEND", "x11" },
    { "GDK_DEBUG", "gl-disable" },
    { "GSK_RENDERER", "cairo" },
    { "GTK_A11Y", "test" },
    { "GTK_IM_MODULE", "gtk-im-context-simple" },
    { "GSETTINGS_BACKEND", "memory" },
    { "GIO_USE_VFS", "local" },
    { "GIO_USE_VOLUME_MONITOR", "unix" },
    { "ADW_DISABLE_PORTAL", "1" },
    { "DBUS_SESSION_BUS_ADDRESS", "disabled:" },
    { "DBUS_SYSTEM_BUS_ADDRESS", "disabled:" },
    { "TZ", "Asia/Almaty" },
  };

  /* The drives exist for this process and its children alone. */
  can_mount = unshare (CLONE_NEWNS) == 0 && mount (NULL, "/", NULL, MS_REC | MS_PRIVATE, NULL) == 0;
  /* The home folder goes in here too, so that one search finds all that the program leaves. */
  g_assert_nonnull (g_mkdtemp (temporary));
  g_setenv ("TMPDIR", temporary, TRUE);
  g_assert_cmpint (atexit (clean_up), ==, 0);
  test_init (argc, argv);

  g_autofree char *xvfb = g_find_program_in_path ("Xvfb");
  if (xvfb == NULL)
    return FALSE;
  for (gsize i = 0; i < G_N_ELEMENTS (settings); i++)
    g_setenv (settings[i][0], settings[i][1], TRUE);
  g_setenv ("XDG_RUNTIME_DIR", g_get_home_dir (), TRUE);
  g_autofree char *path = g_strconcat (g_get_home_dir (), "/bin:", g_getenv ("PATH"), NULL);
  g_setenv ("PATH", path, TRUE);

  start_server ();
  g_set_prgname (APPLICATION_ID);
  gtk_init ();
  shell_init ();
  g_object_set (gtk_settings_get_default (), "gtk-enable-animations", FALSE, "gtk-cursor-blink",
                FALSE, "gtk-print-backends", "file", NULL);
  return TRUE;
}

gboolean
rig_plug_drive (const char *path, guint size)
{
  g_autofree char *options = g_strdup_printf ("size=%u", size);
  g_assert_cmpint (g_mkdir_with_parents (path, 0755), ==, 0);
  if (can_mount && mount ("drive", path, "tmpfs", 0, options) == 0)
    return TRUE;
  g_test_skip ("this user may not mount a drive");
  return FALSE;
}

void
rig_unplug_drive (const char *path)
{
  g_assert_cmpint (umount2 (path, MNT_DETACH), ==, 0);
}

void
rig_fill_drive (const char *path)
{
  static const char block[4096];
  g_autofree char *filler = g_build_filename (path, ".filler", NULL);
  int fd = open (filler, O_WRONLY | O_CREAT | O_CLOEXEC, 0644);
  while (write (fd, block, sizeof block) > 0)
    ;
  g_assert_cmpint (errno, ==, ENOSPC);
  close (fd);
}
