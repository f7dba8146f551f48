#include "gui/screens.h"

#include <glib-unix.h>
#include <locale.h>
#include <signal.h>
#include <stdio.h>
#include <sys/resource.h>
#include <sysexits.h>

typedef struct
{
  gboolean is_kiosk;
  gboolean wants_version;
  char *config_path;
  GStrv files;
} Arguments;

static void
arguments_clear (Arguments *arguments)
{
  g_free (arguments->config_path);
  g_strfreev (arguments->files);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Arguments, arguments_clear)

static gboolean
parse (Arguments *arguments, int argc, char **argv, GError **error)
{
  const GOptionEntry entries[] = {
    { "kiosk", 0, 0, G_OPTION_ARG_NONE, &arguments->is_kiosk,
      _ ("Run as a public terminal, on the whole screen") },
    { "config", 0, 0, G_OPTION_ARG_FILENAME, &arguments->config_path,
      _ ("Read this configuration file"), "FILE" },
    { "version", 0, 0, G_OPTION_ARG_NONE, &arguments->wants_version, _ ("Print the version") },
    { G_OPTION_REMAINING, 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &arguments->files, NULL, "[FILE…]" },
    G_OPTION_ENTRY_NULL,
  };
  g_autoptr (GOptionContext) options = g_option_context_new (NULL);
  g_option_context_set_summary (options, _ ("Sign documents and check signatures"));
  g_option_context_add_main_entries (options, entries, NULL);
  if (!g_option_context_parse (options, &argc, &argv, error))
    return FALSE;
  if (!arguments->is_kiosk || arguments->files == NULL)
    return TRUE;
  g_set_error_literal (error, DDC_ERROR, DDC_ERROR_USAGE,
                       _ ("A kiosk takes its files from the visitor's drive only."));
  return FALSE;
}

/* A core dump would hold PINs and documents. Every open document may hold a descriptor. */
static void
set_limits (void)
{
  struct rlimit files;
  ddc_forbid_core_dumps ();
  if (getrlimit (RLIMIT_NOFILE, &files) == 0)
    setrlimit (RLIMIT_NOFILE, &(struct rlimit){ files.rlim_max, files.rlim_max });
}

static void
open_files (Shell *shell, GStrv files)
{
  g_autoptr (GPtrArray) places = places_new ();
  for (; *files != NULL; files++)
    {
      gboolean is_uri = g_str_has_prefix (*files, "file://");
      g_autoptr (GFile) file = is_uri ? g_file_new_for_uri (*files) : g_file_new_for_path (*files);
      const char *path = g_file_peek_path (file);
      g_ptr_array_add (places, place_new (NULL, path != NULL ? path : *files));
    }
  opening_show (shell, places);
}

static gboolean
on_signal (gpointer window)
{
  gtk_widget_hide (window);
  return G_SOURCE_CONTINUE;
}

int
main (int argc, char **argv)
{
  g_auto (Arguments) arguments = { FALSE };
  g_autoptr (GError) error = NULL;
  setlocale (LC_ALL, "");
  if (!parse (&arguments, argc, argv, &error))
    {
      fprintf (stderr, "ddcard-gui: %s\n", error->message);
      return EX_USAGE;
    }
  if (arguments.wants_version)
    {
      printf ("ddcard-gui %s\n", ddc_version ());
      return EX_OK;
    }

  set_limits ();
  g_set_prgname (APPLICATION_ID);
  g_set_application_name ("ddcard");
  if (!gtk_init_check ())
    {
      fprintf (stderr, "ddcard-gui: %s\n",
               _ ("There is no display to open a window on. In a terminal, use ddcard."));
      return EX_UNAVAILABLE;
    }

  shell_init ();
  Shell *shell = shell_new (arguments.config_path, arguments.is_kiosk);
  if (arguments.files != NULL && shell->context != NULL)
    open_files (shell, arguments.files);
  guint interrupt = g_unix_signal_add (SIGINT, on_signal, shell->window);
  guint terminate = g_unix_signal_add (SIGTERM, on_signal, shell->window);
  while (gtk_widget_get_visible (GTK_WIDGET (shell->window)))
    g_main_context_iteration (NULL, TRUE);

  g_source_remove (interrupt);
  g_source_remove (terminate);
  shell_free (shell);
  return EX_OK;
}
