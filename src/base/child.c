#include "base/child.h"

#include "base/error.h"
#include "base/file.h"
#include "base/i18n.h"

#include <fcntl.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#define POLL_MICROSECONDS 5000
#define QUOTED_OUTPUT 400

static void
prepare_child (gpointer data)
{
  const DdcChild *child = data;
  setpgid (0, 0);
  prctl (PR_SET_PDEATHSIG, SIGKILL);
  if (child->setup != NULL)
    child->setup (child->setup_data);
}

/* Leaves the child unreaped, so that its group's number cannot pass to a stranger. */
static gboolean
wait_for_exit (GPid pid, const DdcChild *child)
{
  gint64 deadline = g_get_monotonic_time () + (gint64)child->timeout_seconds * G_USEC_PER_SEC;
  while (g_get_monotonic_time () < deadline && !g_cancellable_is_cancelled (child->cancellable))
    {
      siginfo_t info = { 0 };
      if (waitid (P_PID, (id_t)pid, &info, WEXITED | WNOHANG | WNOWAIT) != 0 || info.si_pid != 0)
        return TRUE;
      g_usleep (POLL_MICROSECONDS);
    }
  return FALSE;
}

static char *
end_of_output (int fd)
{
  char tail[QUOTED_OUTPUT + 1] = { 0 };
  off_t size = lseek (fd, 0, SEEK_END);
  if (pread (fd, tail, QUOTED_OUTPUT, MAX (size - QUOTED_OUTPUT, 0)) < 0)
    return g_strdup ("");
  return ddc_text_printable (g_strstrip (g_strdelimit (tail, "\r\n\t", ' ')));
}

gboolean
ddc_child_run (const DdcChild *child, GError **error)
{
  ddc_autofd int output = ddc_file_open_scratch (error);
  if (output < 0)
    return FALSE;

  g_autofree char *name =
    g_path_get_basename (child->program != NULL ? child->program : child->argv[0]);
  g_autoptr (GError) cause = NULL;
  GPid pid = 0;
  DdcChild copy = *child;
  GSpawnFlags flags = G_SPAWN_SEARCH_PATH | G_SPAWN_DO_NOT_REAP_CHILD | G_SPAWN_STDIN_FROM_DEV_NULL;
  if (!g_spawn_async_with_pipes_and_fds (child->directory, child->argv, child->environment, flags,
                                         prepare_child, &copy, -1, output, output, NULL, NULL, 0,
                                         &pid, NULL, NULL, NULL, &cause))
    return ddc_fail (error, DDC_ERROR_SERVICE, _ ("Cannot start %s: %s"), name, cause->message);

  gboolean in_time = wait_for_exit (pid, child);
  kill (-pid, SIGKILL);
  int status = -1;
  TEMP_FAILURE_RETRY (waitpid (pid, &status, 0));

  if (!ddc_check_not_cancelled (child->cancellable, error))
    return FALSE;
  if (!in_time)
    return ddc_fail (error, DDC_ERROR_SERVICE, _ ("%s did not finish in %u s and was stopped."),
                     name, child->timeout_seconds);
  if (WIFEXITED (status) && WEXITSTATUS (status) == 0)
    return TRUE;

  g_autofree char *said = end_of_output (output);
  return ddc_fail (error, DDC_ERROR_SERVICE, _ ("%s failed with status %d: %s"), name,
                   WIFEXITED (status) ? WEXITSTATUS (status) : 128 + WTERMSIG (status), said);
}
