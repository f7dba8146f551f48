#include "base/config.h"
#include "base/error.h"
#include "base/i18n.h"
#include "testca/program/command.h"
#include "testca/run-config.h"
#include "testca/server.h"

#include <errno.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <sys/wait.h>

/* As a shell reports them. */
#define EXIT_CANNOT_RUN 126
#define EXIT_NOT_FOUND 127
#define EXIT_SIGNALLED 128

typedef struct
{
  sigset_t awaited, original;
} Signals;

/* Before any thread starts, so that the signals wait for wait_for and we get to tidy up. */
static void
hold_signals (Signals *signals)
{
  static const int numbers[] = { SIGCHLD, SIGHUP, SIGINT, SIGQUIT, SIGTERM };

  signal (SIGCHLD, SIG_DFL);
  sigemptyset (&signals->awaited);
  for (gsize i = 0; i < G_N_ELEMENTS (numbers); i++)
    sigaddset (&signals->awaited, numbers[i]);
  pthread_sigmask (SIG_BLOCK, &signals->awaited, &signals->original);
}

static int
wait_for (pid_t child, const Signals *signals)
{
  int status = 0;
  pid_t ended;

  while ((ended = waitpid (child, &status, WNOHANG)) == 0)
    {
      siginfo_t info;
      int number = sigwaitinfo (&signals->awaited, &info);

      /* What the terminal sends has reached the child already. */
      if (number > 0 && number != SIGCHLD && info.si_code != SI_KERNEL)
        kill (child, number);
    }
  if (ended < 0)
    return EXIT_CANNOT_RUN;
  return WIFSIGNALED (status) ? EXIT_SIGNALLED + WTERMSIG (status) : WEXITSTATUS (status);
}

static int
run_child (GStrv words, GStrv environment, const Signals *signals)
{
  posix_spawnattr_t attributes;
  pid_t child;

  posix_spawnattr_init (&attributes);
  posix_spawnattr_setsigmask (&attributes, &signals->original);
  posix_spawnattr_setflags (&attributes, POSIX_SPAWN_SETSIGMASK);
  int failure = posix_spawnp (&child, words[0], NULL, &attributes, words, environment);
  posix_spawnattr_destroy (&attributes);
  if (failure == 0)
    return wait_for (child, signals);

  g_autofree char *shown = ddc_text_printable (words[0]);
  g_autofree char *message =
    g_strdup_printf (_ ("%s cannot be run: %s."), shown, g_strerror (failure));
  fprintf (stderr, "ddcard-testca: %s\n", message);
  return failure == ENOENT ? EXIT_NOT_FOUND : EXIT_CANNOT_RUN;
}

static gboolean
sort_faults (GStrv names, DdcTestFaults *services, GString *tokens, GError **error)
{
  for (char **name = names; name != NULL && *name != NULL; name++)
    {
      g_autofree char *word = g_ascii_strdown (*name, -1);
      if (ddc_practice_token_is_fault (word))
        g_string_append_printf (tokens, "%s%s", tokens->len > 0 ? "," : "", word);
      else if (!ddc_test_faults_add (services, word, error))
        return FALSE;
    }
  return TRUE;
}

/* A fault that nothing acts out would pass for a program that copes with it. */
static gboolean
check_own_token (const DdcTestRunConfig *run_config, GError **error)
{
  g_autoptr (DdcConfig) config = ddc_config_load (ddc_test_run_config_path (run_config), error);

  if (config == NULL)
    return FALSE;
  return ddc_config_text (config, "module practice", "path") != NULL
         || ddc_fail (
           error, DDC_ERROR_USAGE,
           _ ("This CA has no token that can act out faults. Make it with \"--store own\"."));
}

static int
serve_while (const char *dir, const DdcTestFaults *faults, const char *token_faults, GStrv words,
             GError **error)
{
  Signals signals;
  hold_signals (&signals);

  g_autoptr (DdcTestServer) server = ddc_test_server_new (dir, error);
  if (server == NULL)
    return EXIT_FAILURE;
  ddc_test_server_set_faults (server, faults);

  const char *address = ddc_test_server_address (server);
  g_autoptr (DdcTestRunConfig) config =
    ddc_test_run_config_new (ddc_test_server_folder (server), address, faults, error);
  if (config == NULL || (token_faults[0] != '\0' && !check_own_token (config, error)))
    return EXIT_FAILURE;

  g_auto (GStrv) environment = g_get_environ ();
  environment =
    g_environ_setenv (environment, "DDCARD_CONFIG", ddc_test_run_config_path (config), TRUE);
  environment = g_environ_setenv (environment, "DDCARD_TESTCA_URL", address, TRUE);
  if (token_faults[0] != '\0')
    environment = g_environ_setenv (environment, DDC_PRACTICE_FAULTS_VARIABLE, token_faults, TRUE);
  return run_child (words, environment, &signals);
}

int
command_run (const Command *command, GStrv arguments, GError **error)
{
  g_autoptr (GStrvBuilder) builder = g_strv_builder_new ();
  char **separator = arguments;
  for (; *separator != NULL && !g_str_equal (*separator, "--"); separator++)
    g_strv_builder_add (builder, *separator);

  g_auto (GStrv) own = g_strv_builder_end (builder);
  g_auto (GStrv) names = NULL;
  const GOptionEntry options[] = {
    { "fault", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &names, _ ("A fault to act out"), "NAME" },
    G_OPTION_ENTRY_NULL,
  };
  g_auto (GStrv) operands = command_parse (command, options, own, 1, error);
  g_autoptr (GString) token_faults = g_string_new (NULL);
  DdcTestFaults faults = { 0 };
  if (operands == NULL || !sort_faults (names, &faults, token_faults, error))
    return EXIT_FAILURE;
  if (separator[0] == NULL || separator[1] == NULL)
    {
      command_fail_usage (command, error);
      return EXIT_FAILURE;
    }
  return serve_while (operands[0], &faults, token_faults->str, separator + 1, error);
}
