#include "cli/ask.h"

#include "cli/print.h"

#include <errno.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <sys/prctl.h>
#include <termios.h>
#include <unistd.h>

#define LINE_SIZE 1024

gboolean
ask_is_possible (void)
{
  return isatty (STDIN_FILENO);
}

static gboolean
wait_for_input (GCancellable *cancellable)
{
  struct pollfd fds[] = { { STDIN_FILENO, POLLIN },
                          { g_cancellable_get_fd (cancellable), POLLIN } };

  while (poll (fds, G_N_ELEMENTS (fds), -1) < 0 && errno == EINTR)
    continue;
  g_cancellable_release_fd (cancellable);
  return !g_cancellable_is_cancelled (cancellable);
}

/* Reads byte by byte, so that no buffer of the C library holds a PIN. FALSE if input ends before
 * anything is typed, or on an interrupt. */
static gboolean
read_answer (const Invocation *invocation, const char *question, char line[LINE_SIZE])
{
  g_autofree char *safe = ddc_text_printable (question);
  gsize size = 0;
  char byte = '\0';

  fflush (stdout);
  fprintf (stderr, "%s ", safe);
  while (size < LINE_SIZE - 1 && wait_for_input (invocation->cancellable)
         && read (STDIN_FILENO, &byte, 1) == 1 && byte != '\n')
    line[size++] = byte;
  line[size] = '\0';
  if (byte != '\n' || !ask_is_possible ())
    fputc ('\n', stderr);
  return (byte == '\n' || size > 0) && !g_cancellable_is_cancelled (invocation->cancellable);
}

static gboolean
decline (GError **error)
{
  g_set_error_literal (error, DDC_ERROR, DDC_ERROR_CANCELLED, _ ("Nothing was signed."));
  return FALSE;
}

gboolean
ask_consent (const Invocation *invocation, const char *question, GError **error)
{
  /* In any of the three languages, since the keyboard's layout need not be that of the messages. */
  static const char *const yes[] = { "y", "yes", "д", "да", "и", "иә", NULL };
  char line[LINE_SIZE];

  if (!read_answer (invocation, question, line) && !ask_is_possible ())
    return usage_error (error, _ ("Nobody is here to consent. To sign unasked, add --yes."));

  g_autofree char *valid = g_utf8_make_valid (g_strstrip (line), -1);
  g_autofree char *answer = g_utf8_strdown (valid, -1);
  return (g_strv_contains (yes, answer) && !g_cancellable_is_cancelled (invocation->cancellable))
         || decline (error);
}

guint
ask_choice (const Invocation *invocation, const char *question, guint count, GError **error)
{
  char line[LINE_SIZE];
  guint64 number = 0;

  while (read_answer (invocation, question, line) && *g_strstrip (line) != '\0')
    if (g_ascii_string_to_unsigned (line, 10, 1, count, &number, NULL))
      return (guint)number;
  decline (error);
  return 0;
}

static DdcSecret *
read_unseen (const Invocation *invocation, const char *option, const char *question, GError **error)
{
  struct termios usual, quiet;
  char line[LINE_SIZE];

  if (tcgetattr (STDIN_FILENO, &usual) != 0)
    {
      usage_error (error,
                   _ ("There is no terminal to type the PIN or password on. Put it in a "
                      "file and add --%s."),
                   option);
      return NULL;
    }
  quiet = usual;
  quiet.c_lflag = (quiet.c_lflag & ~(tcflag_t)ECHO) | ECHONL;
  /* Flushing drops what was typed ahead, which was not meant as a PIN. */
  tcsetattr (STDIN_FILENO, TCSAFLUSH, &quiet);
  gboolean typed = read_answer (invocation, question, line) && line[0] != '\0';
  tcsetattr (STDIN_FILENO, TCSAFLUSH, &usual);

  DdcSecret *secret = typed ? ddc_secret_new (line, strlen (line)) : NULL;
  explicit_bzero (line, sizeof line);
  if (!typed)
    decline (error);
  return secret;
}

DdcSecret *
ask_secret (const Invocation *invocation, const char *option, const char *question, GError **error)
{
  const char *path = invocation_value (invocation, option);

  /* This keeps the user's other programs from reading our memory. LeakSanitizer cannot inspect a
   * process that is closed in this way. */
#ifndef __SANITIZE_ADDRESS__
  prctl (PR_SET_DUMPABLE, 0);
#endif
  if (path == NULL)
    return read_unseen (invocation, option, question, error);
  return ddc_secret_new_from_file (g_str_equal (path, "-") ? "/dev/stdin" : path, error);
}
