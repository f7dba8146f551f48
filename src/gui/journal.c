#include "gui/journal.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

void
journal_append (const char *path, const char *event, const char *outcome)
{
  g_autoptr (GDateTime) now = g_date_time_new_now_utc ();
  g_autofree char *time = g_date_time_format (now, "%Y-%m-%dT%H:%M:%SZ");
  g_autofree char *line = g_strdup_printf ("%s\t%s\t%s\n", time, event, outcome);
  int fd = open (path, O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC, 0640);
  if (fd < 0 || write (fd, line, strlen (line)) != (gssize)strlen (line))
    g_printerr ("ddcard-gui: %s: %s\n", path, g_strerror (errno));
  if (fd >= 0)
    close (fd);
}

const char *
journal_outcome (const GError *error)
{
  static const char *const words[] = {
    [DDC_ERROR_USAGE] = "refused",
    [DDC_ERROR_INPUT] = "refused",
    [DDC_ERROR_UNSUPPORTED] = "refused",
    [DDC_ERROR_SERVICE] = "service-error",
    [DDC_ERROR_FILE] = "file-error",
    [DDC_ERROR_EXISTS] = "file-error",
    [DDC_ERROR_TOKEN] = "token-error",
    [DDC_ERROR_TOKEN_REMOVED] = "token-removed",
    [DDC_ERROR_PIN_INCORRECT] = "wrong-pin",
    [DDC_ERROR_PIN_LOCKED] = "pin-locked",
    [DDC_ERROR_CONFIG] = "configuration-error",
    [DDC_ERROR_FAILED] = "FAILED",
    [DDC_ERROR_INDETERMINATE] = "INDETERMINATE",
    [DDC_ERROR_CANCELLED] = "cancelled",
  };
  if (error == NULL)
    return "done";
  return error->domain == DDC_ERROR && (gsize)error->code < G_N_ELEMENTS (words)
           ? words[error->code]
           : "error";
}
