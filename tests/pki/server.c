#include "server.h"

#include <arpa/inet.h>
#include <microhttpd.h>

static void
keep (char **field, const char *value)
{
  g_free (*field);
  *field = g_strdup (value);
}

static const char *
header (struct MHD_Connection *connection, const char *name)
{
  return MHD_lookup_connection_value (connection, MHD_HEADER_KIND, name);
}

static enum MHD_Result
send_reply (TestServer *server, struct MHD_Connection *connection, const TestReply *reply)
{
  if (reply->cancel != NULL)
    g_cancellable_cancel (reply->cancel);
  GPollFD stopping;
  if (reply->hangs && g_cancellable_make_pollfd (server->stopping, &stopping))
    {
      g_poll (&stopping, 1, -1);
      g_cancellable_release_fd (server->stopping);
      return MHD_NO;
    }

  gsize size = reply->body != NULL ? g_bytes_get_size (reply->body) : 0;
  g_autofree char *copy = size > 0 ? g_memdup2 (g_bytes_get_data (reply->body, NULL), size) : NULL;
  struct MHD_Response *response =
    MHD_create_response_from_buffer (size, copy, MHD_RESPMEM_MUST_COPY);
  if (reply->header != NULL)
    MHD_add_response_header (response, reply->header, reply->value);
  enum MHD_Result result = MHD_queue_response (connection, reply->status, response);
  MHD_destroy_response (response);
  return result;
}

static enum MHD_Result
answer (TestServer *server, struct MHD_Connection *connection, const char *target, GBytes *query)
{
  g_autofree char *expected = g_strconcat ("Basic ", server->proxy_credentials, NULL);
  if (server->proxy_credentials != NULL
      && g_strcmp0 (header (connection, "Proxy-Authorization"), expected) != 0)
    return send_reply (server, connection,
                       &(TestReply){ 407, NULL, "Proxy-Authenticate", "Basic realm=\"office\"" });

  g_async_queue_lock (server->script);
  server->requests++;
  keep (&server->last_target, target);
  keep (&server->last_agent, header (connection, "User-Agent"));
  keep (&server->last_type, header (connection, "Content-Type"));
  g_autofree TestReply *scripted = g_async_queue_try_pop_unlocked (server->script);
  g_async_queue_unlock (server->script);
  if (scripted != NULL)
    return send_reply (server, connection, scripted);

  g_autoptr (GBytes) body = server->answer != NULL ? server->answer (target, query) : NULL;
  return send_reply (server, connection, &(TestReply){ body != NULL ? 200 : 404, body });
}

static enum MHD_Result
handle (void *data, struct MHD_Connection *connection, const char *target,
        const char *method G_GNUC_UNUSED, const char *version G_GNUC_UNUSED, const char *upload,
        size_t *upload_size, void **state)
{
  if (*state == NULL)
    *state = g_byte_array_new ();
  else if (*upload_size > 0)
    g_byte_array_append (*state, (const guint8 *)upload, (guint)*upload_size);
  else
    {
      g_autoptr (GBytes) query = g_byte_array_free_to_bytes (g_steal_pointer (state));
      return answer (data, connection, target, query);
    }
  *upload_size = 0;
  return MHD_YES;
}

static enum MHD_Result
count_connection (void *data, const struct sockaddr *peer G_GNUC_UNUSED,
                  socklen_t size G_GNUC_UNUSED)
{
  TestServer *server = data;
  g_atomic_int_inc (&server->connections);
  return MHD_YES;
}

TestServer *
test_server_new (TestAnswerFunc answer_func)
{
  TestServer *server = g_new0 (TestServer, 1);
  server->answer = answer_func;
  server->script = g_async_queue_new_full (g_free);
  server->stopping = g_cancellable_new ();
  struct sockaddr_in loopback = { .sin_family = AF_INET, .sin_addr = { htonl (INADDR_LOOPBACK) } };
  server->daemon = MHD_start_daemon (
    MHD_USE_INTERNAL_POLLING_THREAD | MHD_USE_THREAD_PER_CONNECTION | MHD_USE_ITC, 0,
    count_connection, server, handle, server, MHD_OPTION_SOCK_ADDR, &loopback, MHD_OPTION_END);
  g_assert_nonnull (server->daemon);
  server->address = g_strdup_printf (
    "http://127.0.0.1:%d/", MHD_get_daemon_info (server->daemon, MHD_DAEMON_INFO_BIND_PORT)->port);
  return server;
}

void
test_server_free (TestServer *server)
{
  g_cancellable_cancel (server->stopping);
  MHD_stop_daemon (server->daemon);
  g_object_unref (server->stopping);
  g_async_queue_unref (server->script);
  g_free (server->address);
  g_free (server->last_target);
  g_free (server->last_agent);
  g_free (server->last_type);
  g_free (server);
}

void
test_server_queue (TestServer *server, const TestReply *reply)
{
  g_async_queue_push (server->script, g_memdup2 (reply, sizeof *reply));
}
