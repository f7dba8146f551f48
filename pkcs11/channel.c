#include "pkcs11/channel.h"

#include "base/error.h"
#include "base/i18n.h"
#include "base/resource.h"
#include "base/secret.h"
#include "pkcs11/codes.h"

#include <errno.h>
#include <sys/socket.h>

#define HELPER_NAME "ddcard-token-helper"
#define PIN_PAD_SECONDS 120
#define LOGOUT_MICROSECONDS G_USEC_PER_SEC

struct DdcChannel
{
  char *module; /* its name, for messages */
  GSubprocess *helper;
  GSocket *socket;
  guint timeout;
  gboolean pin_pad;
  gint interrupted;
};

typedef enum
{
  EXCHANGE_DONE,
  EXCHANGE_ENDED,
  EXCHANGE_LATE,
  EXCHANGE_CANCELLED,
  EXCHANGE_GARBLED,
} Exchange;

typedef struct
{
  GSocket *socket;
  gint64 deadline;
  GCancellable *cancellable;
} Wait;

static Exchange
wait_for (const Wait *wait, GIOCondition condition)
{
  gint64 left = wait->deadline - g_get_monotonic_time ();
  if (left > 0
      && g_socket_condition_timed_wait (wait->socket, condition, left, wait->cancellable, NULL))
    return EXCHANGE_DONE;
  return g_cancellable_is_cancelled (wait->cancellable) ? EXCHANGE_CANCELLED : EXCHANGE_LATE;
}

static Exchange
transmit (const Wait *wait, const void *buffer, gsize size)
{
  for (gsize done = 0; done < size;)
    {
      Exchange ready = wait_for (wait, G_IO_OUT);
      if (ready != EXCHANGE_DONE)
        return ready;
      ssize_t count = send (g_socket_get_fd (wait->socket), (const guint8 *)buffer + done,
                            size - done, MSG_NOSIGNAL);
      if (count >= 0)
        done += (gsize)count;
      else if (errno != EINTR && errno != EAGAIN)
        return EXCHANGE_ENDED;
    }
  return EXCHANGE_DONE;
}

static Exchange
receive (const Wait *wait, void *buffer, gsize size)
{
  for (gsize done = 0; done < size;)
    {
      Exchange ready = wait_for (wait, G_IO_IN);
      if (ready != EXCHANGE_DONE)
        return ready;
      ssize_t count =
        recv (g_socket_get_fd (wait->socket), (guint8 *)buffer + done, size - done, 0);
      if (count > 0)
        done += (gsize)count;
      else if (count == 0 || (errno != EINTR && errno != EAGAIN))
        return EXCHANGE_ENDED;
    }
  return EXCHANGE_DONE;
}

static Exchange
send_request (const Wait *wait, const DdcP11Request *request, const DdcSecret *pin)
{
  g_autoptr (GBytes) body = ddc_p11_request_write (request);
  DdcP11Frame frame = { .body_size = (guint32)g_bytes_get_size (body),
                        .pin_size = pin != NULL ? (guint32)ddc_secret_size (pin) : 0 };
  Exchange result = transmit (wait, &frame, sizeof frame);
  if (result == EXCHANGE_DONE)
    result = transmit (wait, g_bytes_get_data (body, NULL), frame.body_size);
  if (result == EXCHANGE_DONE && pin != NULL)
    result = transmit (wait, ddc_secret_text (pin), frame.pin_size);
  return result;
}

static Exchange
receive_reply (const Wait *wait, DdcP11Reply **reply)
{
  DdcP11Frame frame;
  Exchange result = receive (wait, &frame, sizeof frame);
  if (result != EXCHANGE_DONE)
    return result;
  if (frame.body_size > DDC_FRAME_MAX_BODY || frame.pin_size != 0)
    return EXCHANGE_GARBLED;

  guint8 *data = g_malloc (frame.body_size);
  g_autoptr (GBytes) body = g_bytes_new_take (data, frame.body_size);
  result = receive (wait, data, frame.body_size);
  if (result != EXCHANGE_DONE)
    return result;
  *reply = ddc_p11_reply_parse (body);
  return *reply != NULL ? EXCHANGE_DONE : EXCHANGE_GARBLED;
}

/* The end of its input tells the helper to log out; one that does not is killed. */
static void
end_helper (DdcChannel *channel, gint64 patience)
{
  g_autoptr (GSubprocess) helper = g_steal_pointer (&channel->helper);
  if (helper == NULL)
    return;

  shutdown (g_socket_get_fd (channel->socket), SHUT_WR);
  Wait wait = { channel->socket, g_get_monotonic_time () + patience, NULL };
  guint8 unread[256];
  while (receive (&wait, unread, sizeof unread) == EXCHANGE_DONE)
    continue;
  g_subprocess_force_exit (helper);
  g_subprocess_wait (helper, NULL, NULL);
}

static void
explain (const DdcChannel *channel, Exchange result, guint seconds, GError **error)
{
  if (result == EXCHANGE_CANCELLED || g_atomic_int_get (&channel->interrupted))
    ddc_fail (error, DDC_ERROR_CANCELLED, _ ("The work with the token was cancelled."));
  else if (result == EXCHANGE_LATE)
    ddc_fail (error, DDC_ERROR_TOKEN,
              _ ("The token module %s did not answer within %u s and was stopped. Plug the token "
                 "in again; if it is merely slow, raise \"timeout\" under [tokens] in the "
                 "configuration."),
              channel->module, seconds);
  else
    ddc_fail (error, DDC_ERROR_TOKEN,
              _ ("The token module %s crashed. Plug the token in again; if this keeps happening, "
                 "ask the token's vendor for a newer module."),
              channel->module);
}

DdcP11Reply *
ddc_channel_ask (DdcChannel *channel, const DdcP11Request *request, const DdcSecret *pin,
                 GCancellable *cancellable, GError **error)
{
  guint seconds = channel->timeout;
  if (channel->pin_pad && (request->kind == DDC_REQUEST_LOGIN || request->kind == DDC_REQUEST_SIGN))
    seconds = MAX (seconds, PIN_PAD_SECONDS);
  Wait wait = { channel->socket, g_get_monotonic_time () + (gint64)seconds * G_USEC_PER_SEC,
                cancellable };

  DdcP11Reply *reply = NULL;
  Exchange result = channel->helper != NULL ? send_request (&wait, request, pin) : EXCHANGE_ENDED;
  if (result == EXCHANGE_DONE)
    result = receive_reply (&wait, &reply);
  if (result == EXCHANGE_DONE)
    return reply;

  explain (channel, result, seconds, error);
  end_helper (channel, result == EXCHANGE_CANCELLED ? LOGOUT_MICROSECONDS : 0);
  return NULL;
}

DdcP11Reply *
ddc_channel_require (DdcChannel *channel, DdcP11RequestKind kind, CK_SLOT_ID slot,
                     GCancellable *cancellable, GError **error)
{
  DdcP11Request request = { .kind = kind, .slot = slot };
  g_autoptr (DdcP11Reply) reply = ddc_channel_ask (channel, &request, NULL, cancellable, error);
  if (reply == NULL || !ddc_p11_code_check (channel->module, reply->call, reply->rv, error))
    return NULL;
  return g_steal_pointer (&reply);
}

/* Whatever the module prints is dropped: in a debugging mode that includes the PIN. */
static GSubprocess *
spawn_helper (const DdcModuleSpec *spec, int socket, GError **error)
{
  g_autoptr (GSubprocessLauncher) launcher = g_subprocess_launcher_new (
    G_SUBPROCESS_FLAGS_STDOUT_SILENCE | G_SUBPROCESS_FLAGS_STDERR_SILENCE);
  g_subprocess_launcher_take_fd (launcher, socket, DDC_HELPER_FD);
  for (GStrv setting = spec->environment; *setting != NULL; setting++)
    {
      g_auto (GStrv) parts = g_strsplit (*setting, "=", 2);
      g_subprocess_launcher_setenv (launcher, parts[0], parts[1], TRUE);
    }

  g_autofree char *program = ddc_resource_path (DDC_RESOURCE_HELPER, HELPER_NAME);
  g_autoptr (GError) cause = NULL;
  GSubprocess *helper = g_subprocess_launcher_spawn (launcher, &cause, program, NULL);
  if (helper == NULL)
    ddc_fail (error, DDC_ERROR_CONFIG,
              _ ("The program that talks to tokens could not be started: %s. Check that ddcard is "
                 "fully installed."),
              cause->message);
  return helper;
}

static gboolean
start (DdcChannel *channel, const DdcModuleSpec *spec, GError **error)
{
  int ends[2];
  if (socketpair (AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0)
    return ddc_fail (error, DDC_ERROR_TOKEN, _ ("The token module %s could not be loaded: %s."),
                     channel->module, g_strerror (errno));

  channel->socket = g_socket_new_from_fd (ends[0], error);
  if (channel->socket == NULL)
    {
      close (ends[0]);
      close (ends[1]);
      return FALSE;
    }
  channel->helper = spawn_helper (spec, ends[1], error);
  return channel->helper != NULL;
}

static gboolean
load (DdcChannel *channel, const char *path, CK_INFO *info, GCancellable *cancellable,
      GError **error)
{
  g_autoptr (GBytes) data = g_bytes_new (path, strlen (path));
  DdcP11Request request = { .kind = DDC_REQUEST_LOAD, .data = data };
  g_autoptr (DdcP11Reply) reply = ddc_channel_ask (channel, &request, NULL, cancellable, error);
  if (reply == NULL)
    return FALSE;

  if (reply->rv != CKR_OK)
    {
      g_autofree char *cause = reply->rv == CKR_LIBRARY_LOAD_FAILED
                                 ? ddc_text_printable (reply->call)
                                 : ddc_p11_code_describe (reply->call, reply->rv);
      return ddc_fail (error, DDC_ERROR_TOKEN,
                       _ ("The token module %s could not be loaded: %s. Check that the token's "
                          "driver is installed and is built for this system."),
                       channel->module, cause);
    }
  if (info != NULL)
    *info = reply->info;
  return TRUE;
}

DdcChannel *
ddc_channel_open (const DdcModuleSpec *spec, CK_INFO *info, GCancellable *cancellable,
                  GError **error)
{
  if (spec->problem != NULL)
    {
      g_propagate_error (error, g_error_copy (spec->problem));
      return NULL;
    }

  g_autoptr (DdcChannel) channel = g_new0 (DdcChannel, 1);
  channel->module = ddc_text_printable (spec->name);
  channel->timeout = spec->timeout;
  if (!start (channel, spec, error) || !load (channel, spec->path, info, cancellable, error))
    return NULL;
  return g_steal_pointer (&channel);
}

void
ddc_channel_allow_for_pin_pad (DdcChannel *channel)
{
  channel->pin_pad = TRUE;
}

void
ddc_channel_interrupt (DdcChannel *channel)
{
  g_atomic_int_set (&channel->interrupted, TRUE);
  shutdown (g_socket_get_fd (channel->socket), SHUT_WR);
}

void
ddc_channel_close (DdcChannel *channel)
{
  end_helper (channel, LOGOUT_MICROSECONDS);
}

void
ddc_channel_free (DdcChannel *channel)
{
  ddc_channel_close (channel);
  g_clear_object (&channel->socket);
  g_free (channel->module);
  g_free (channel);
}
