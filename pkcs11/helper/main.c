#include "pkcs11/helper/helper.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sysexits.h>
#include <unistd.h>

#define LOGOUT_GRACE_SECONDS 2

static HelperHandler *const handlers[DDC_REQUEST_KINDS] = {
  [DDC_REQUEST_LOAD] = helper_load,     [DDC_REQUEST_SLOTS] = helper_slots,
  [DDC_REQUEST_OPEN] = helper_open,     [DDC_REQUEST_OBJECTS] = helper_objects,
  [DDC_REQUEST_STATUS] = helper_status, [DDC_REQUEST_LOGIN] = helper_login,
  [DDC_REQUEST_SIGN] = helper_sign,
};

static gboolean
receive (void *buffer, gsize size)
{
  for (gsize done = 0; done < size;)
    {
      ssize_t count = recv (DDC_HELPER_FD, (guint8 *)buffer + done, size - done, 0);
      if (count > 0)
        done += (gsize)count;
      else if (count == 0 || errno != EINTR)
        return FALSE;
    }
  return TRUE;
}

static gboolean
transmit (const void *buffer, gsize size)
{
  for (gsize done = 0; done < size;)
    {
      ssize_t count = send (DDC_HELPER_FD, (const guint8 *)buffer + done, size - done, 0);
      if (count >= 0)
        done += (gsize)count;
      else if (errno != EINTR)
        return FALSE;
    }
  return TRUE;
}

static gboolean
serve_one (Helper *helper, CK_UTF8CHAR pin[DDC_FRAME_MAX_PIN])
{
  DdcP11Frame frame;
  if (!receive (&frame, sizeof frame) || frame.body_size > DDC_FRAME_MAX_BODY
      || frame.pin_size > DDC_FRAME_MAX_PIN)
    return FALSE;

  guint8 *data = g_malloc (frame.body_size);
  g_autoptr (GBytes) body = g_bytes_new_take (data, frame.body_size);
  if (!receive (data, frame.body_size) || !receive (pin, frame.pin_size))
    return FALSE;
  g_autoptr (DdcP11Request) request = ddc_p11_request_parse (body);
  if (request == NULL || (request->kind == DDC_REQUEST_LOAD) != (helper->module == NULL))
    return FALSE;

  g_autoptr (DdcP11Reply) reply = ddc_p11_reply_new ();
  helper->pin = frame.pin_size > 0 ? pin : NULL;
  helper->pin_size = frame.pin_size;
  handlers[request->kind](helper, request, reply);

  g_autoptr (GBytes) answer = ddc_p11_reply_write (reply);
  frame = (DdcP11Frame){ .body_size = (guint32)g_bytes_get_size (answer) };
  return transmit (&frame, sizeof frame)
         && transmit (g_bytes_get_data (answer, NULL), frame.body_size);
}

/* A helper stuck in its module must not outlive the program that started it. */
static gpointer
exit_after_hang_up (G_GNUC_UNUSED gpointer data)
{
  struct pollfd peer = { .fd = DDC_HELPER_FD, .events = POLLRDHUP };
  while (poll (&peer, 1, -1) < 0 && errno == EINTR)
    continue;
  g_usleep (LOGOUT_GRACE_SECONDS * G_USEC_PER_SEC);
  _exit (EX_SOFTWARE);
}

/* Modules keep copies of the PIN, and modules crash. */
static gboolean
forbid_dumps (void)
{
  const struct rlimit none = { 0, 0 };
  return setrlimit (RLIMIT_CORE, &none) == 0 && prctl (PR_SET_DUMPABLE, 0) == 0;
}

int
main (void)
{
  if (fcntl (DDC_HELPER_FD, F_SETFD, FD_CLOEXEC) != 0)
    {
      fputs ("ddcard starts this program itself; to see your tokens, run: ddcard tokens\n", stderr);
      return EX_USAGE;
    }
  if (!forbid_dumps ())
    return EX_OSERR;

  /* Ctrl-C reaches the whole process group, and the login must still be ended in good order. */
  signal (SIGINT, SIG_IGN);
  signal (SIGPIPE, SIG_IGN);
  g_thread_unref (g_thread_new ("hang-up", exit_after_hang_up, NULL));

  CK_UTF8CHAR pin[DDC_FRAME_MAX_PIN];
  (void)mlock (pin, sizeof pin);

  Helper helper = { .session = CK_INVALID_HANDLE };
  for (gboolean more = TRUE; more;)
    {
      more = serve_one (&helper, pin);
      explicit_bzero (pin, sizeof pin);
    }
  helper_finish (&helper);

  /* The module's exit handlers have nothing left to do for us, and some of them hang. */
  _exit (EX_OK);
}
