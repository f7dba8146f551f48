/* A client of ClamAV's daemon (clamd(8): PING and INSTREAM). */
#include "card/screen.h"

#include "base/error.h"
#include "base/i18n.h"

#include <gio/gunixsocketaddress.h>

#define DEFAULT_PORT 3310
#define DEFAULT_TIMEOUT_SECONDS 60
#define CHUNK_SIZE (256u << 10)
#define REPLY_LIMIT 512

static const char *
scanner_address (const DdcConfig *config)
{
  return config != NULL ? ddc_config_text (config, "antivirus", "clamd") : NULL;
}

static gboolean
is_loopback (const char *host)
{
  g_autoptr (GInetAddress) address = g_inet_address_new_from_string (host);
  return address != NULL ? g_inet_address_get_is_loopback (address)
                         : strcmp (host, "localhost") == 0;
}

/* TEXT is the path of a socket, or HOST[:PORT]. */
static GSocketConnectable *
parse_address (const char *text, GError **error)
{
  if (g_path_is_absolute (text))
    return G_SOCKET_CONNECTABLE (g_unix_socket_address_new (text));
  g_autoptr (GSocketConnectable) address = g_network_address_parse (text, DEFAULT_PORT, error);
  const char *loopback_only = g_getenv ("DDCARD_LOOPBACK_ONLY");
  if (address != NULL && loopback_only != NULL && *loopback_only != '\0'
      && strcmp (loopback_only, "0") != 0
      && !is_loopback (g_network_address_get_hostname (G_NETWORK_ADDRESS (address))))
    {
      ddc_fail (error, DDC_ERROR_SERVICE, _ ("DDCARD_LOOPBACK_ONLY forbids this address"));
      return NULL;
    }
  return g_steal_pointer (&address);
}

static gboolean
send_content (GOutputStream *out, const DdcContent *content, GCancellable *cancellable,
              GError **error)
{
  for (guint64 offset = 0; offset < ddc_content_size (content); offset += CHUNK_SIZE)
    {
      g_autoptr (GBytes) chunk = ddc_content_read (content, offset, CHUNK_SIZE, error);
      if (chunk == NULL)
        return FALSE;
      guint32 size = GUINT32_TO_BE ((guint32)g_bytes_get_size (chunk));
      GOutputVector parts[] = { { &size, sizeof size },
                                { g_bytes_get_data (chunk, NULL), g_bytes_get_size (chunk) } };
      if (!g_output_stream_writev_all (out, parts, 2, NULL, cancellable, error))
        return FALSE;
    }
  return g_output_stream_write_all (out, "\0\0\0\0", 4, NULL, cancellable, error);
}

static char *
read_reply (GInputStream *in, GCancellable *cancellable, GError **error)
{
  char reply[REPLY_LIMIT + 1] = { 0 };
  for (gsize size = 0; size < REPLY_LIMIT && strlen (reply) == size;)
    {
      gssize count = g_input_stream_read (in, reply + size, REPLY_LIMIT - size, cancellable, error);
      if (count < 0)
        return NULL;
      if (count == 0)
        break;
      size += (gsize)count;
    }
  return ddc_text_printable (g_strstrip (reply));
}

/* Sends COMMAND and CONTENT, which may be NULL, and gives the reply. */
static char *
converse (const DdcConfig *config, const char *command, const DdcContent *content,
          GCancellable *cancellable, GError **error)
{
  g_autoptr (GSocketConnectable) address = parse_address (scanner_address (config), error);
  if (address == NULL)
    return NULL;
  g_autoptr (GSocketClient) client = g_socket_client_new ();
  g_socket_client_set_enable_proxy (client, FALSE);
  g_socket_client_set_timeout (
    client, (guint)ddc_config_number (config, "antivirus", "timeout", DEFAULT_TIMEOUT_SECONDS));
  g_autoptr (GSocketConnection) connection =
    g_socket_client_connect (client, address, cancellable, error);
  if (connection == NULL)
    return NULL;

  GOutputStream *out = g_io_stream_get_output_stream (G_IO_STREAM (connection));
  GInputStream *in = g_io_stream_get_input_stream (G_IO_STREAM (connection));
  g_autoptr (GError) unsent = NULL;
  if (g_output_stream_write_all (out, command, strlen (command) + 1, NULL, cancellable, &unsent)
      && (content == NULL || send_content (out, content, cancellable, &unsent)))
    return read_reply (in, cancellable, error);

  /* Over its size limit clamd says so and hangs up. No other reply counts for a part of a file. */
  g_autofree char *reply = g_error_matches (unsent, G_IO_ERROR, G_IO_ERROR_BROKEN_PIPE)
                             ? read_reply (in, cancellable, NULL)
                             : NULL;
  if (reply != NULL && g_str_has_suffix (reply, "ERROR"))
    return g_steal_pointer (&reply);
  g_propagate_error (error, g_steal_pointer (&unsent));
  return NULL;
}

static gboolean
fail_no_verdict (const DdcConfig *config, const char *reply, const GError *cause, GError **error)
{
  if (g_error_matches (cause, G_IO_ERROR, G_IO_ERROR_CANCELLED))
    return ddc_fail (error, DDC_ERROR_CANCELLED, "%s", cause->message);
  return ddc_fail (error, DDC_ERROR_SERVICE,
                   _ ("The virus scanner at %s gave no verdict (%s). Start clamd or mend its "
                      "settings, or remove “clamd” from [antivirus] in the configuration."),
                   scanner_address (config), cause != NULL ? cause->message : reply);
}

gboolean
ddc_screen (DdcContent *content, const char *name, const DdcConfig *config,
            GCancellable *cancellable, GError **error)
{
  if (!ddc_screen_executable (content, name, error))
    return FALSE;
  if (scanner_address (config) == NULL)
    return TRUE;

  g_autoptr (GError) cause = NULL;
  g_autofree char *reply = converse (config, "zINSTREAM", content, cancellable, &cause);
  if (g_strcmp0 (reply, "stream: OK") == 0)
    return TRUE;
  if (reply == NULL || !g_str_has_prefix (reply, "stream: ") || !g_str_has_suffix (reply, " FOUND"))
    return fail_no_verdict (config, reply, cause, error);

  reply[strlen (reply) - strlen (" FOUND")] = '\0';
  g_autofree char *shown = ddc_safe_file_name (name, "document");
  return ddc_fail (error, DDC_ERROR_INPUT,
                   _ ("The virus scanner found %s in “%s”. Do not open the file."),
                   reply + strlen ("stream:") + (reply[strlen ("stream:")] == ' '), shown);
}

gboolean
ddc_screen_check_scanner (const DdcConfig *config, GError **error)
{
  if (scanner_address (config) == NULL)
    return TRUE;
  g_autoptr (GError) cause = NULL;
  g_autofree char *reply = converse (config, "zPING", NULL, NULL, &cause);
  return g_strcmp0 (reply, "PONG") == 0 || fail_no_verdict (config, reply, cause, error);
}
