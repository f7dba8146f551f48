#include "testca/server.h"

#include "base/bytes.h"
#include "base/error.h"
#include "base/i18n.h"
#include "testca/desk.h"

#include <errno.h>
#include <microhttpd.h>
#include <netinet/in.h>

#define REQUEST_LIMIT 65536
#define MOVED "/moved"

struct DdcTestServer
{
  struct MHD_Daemon *daemon;
  char *address;

  GMutex lock; /* over everything below */
  GCond changed;
  gboolean stopping;
  DdcTestDesk *desk;
  guint requests[DDC_TEST_N_SERVICES];
  gboolean flaked[DDC_TEST_N_SERVICES]; /* the last request was refused */
};

typedef struct
{
  const char *path;
  DdcTestService service;
  const char *type;
  DdcTestAnswerFunc answer;
} Route;

static const Route routes[] = {
  { "/tsa", DDC_TEST_SERVICE_TSA, "application/timestamp-reply", ddc_test_answer_tsa },
  { "/ocsp", DDC_TEST_SERVICE_OCSP, "application/ocsp-response", ddc_test_answer_ocsp },
  { "/root.crl", DDC_TEST_SERVICE_CRL, "application/pkix-crl", ddc_test_answer_root_crl },
  { "/issuing.crl", DDC_TEST_SERVICE_CRL, "application/pkix-crl", ddc_test_answer_base_crl },
  { "/issuing-delta.crl", DDC_TEST_SERVICE_CRL, "application/pkix-crl", ddc_test_answer_delta_crl },
  { "/root.cer", DDC_TEST_SERVICE_AIA, "application/pkix-cert", ddc_test_answer_root },
  { "/issuing.cer", DDC_TEST_SERVICE_AIA, "application/pkix-cert", ddc_test_answer_issuing },
};

/* With status 0, the connection is closed instead. */
typedef struct
{
  guint status;
  const char *type;
  GBytes *body;
} Reply;

static Reply
web_page (guint status)
{
  char *page = g_strdup_printf ("<!DOCTYPE html>\n<html><head><title>Practice CA</title></head>"
                                "<body><h1>%u %s</h1></body></html>\n",
                                status, MHD_get_reason_phrase_for (status));

  return (Reply){ status, "text/html", g_bytes_new_take (page, strlen (page)) };
}

/* REST receives what follows the route's own path. */
static const Route *
find_route (const char *path, const char **rest)
{
  for (gsize i = 0; i < G_N_ELEMENTS (routes); i++)
    if (g_str_has_prefix (path, routes[i].path))
      {
        *rest = path + strlen (routes[i].path);
        if (**rest == '\0' || **rest == '/')
          return &routes[i];
      }
  return NULL;
}

static Reply
answer (DdcTestDesk *desk, const Route *route, GBytes *request, gboolean truncated)
{
  if (!ddc_test_folder_refresh (desk->folder, NULL))
    return web_page (MHD_HTTP_INTERNAL_SERVER_ERROR);

  g_autoptr (GBytes) body = route->answer (desk, request);
  if (body == NULL)
    return web_page (MHD_HTTP_NOT_FOUND);
  gsize size = g_bytes_get_size (body);
  return (Reply){ MHD_HTTP_OK, route->type,
                  g_bytes_new_from_bytes (body, 0, truncated ? size / 2 : size) };
}

static Reply
serve (DdcTestServer *server, const Route *route, GBytes *request, gboolean was_redirected)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&server->lock);
  const int *fault = &server->desk->faults.http[route->service];

  server->requests[route->service]++;
  switch (*fault)
    {
    case DDC_TEST_HTTP_SOUND:
    case DDC_TEST_HTTP_TRUNCATED:
      break;
    case DDC_TEST_HTTP_HANG:
      while (*fault == DDC_TEST_HTTP_HANG && !server->stopping)
        g_cond_wait (&server->changed, &server->lock);
      return (Reply){ 0 };
    case DDC_TEST_HTTP_DOWN:
      return (Reply){ 0 };
    case DDC_TEST_HTTP_HTML:
      return web_page (MHD_HTTP_OK);
    case DDC_TEST_HTTP_REDIRECT:
    case DDC_TEST_HTTP_REDIRECT_LOOP:
      if (!was_redirected || *fault == DDC_TEST_HTTP_REDIRECT_LOOP)
        return web_page (MHD_HTTP_FOUND);
      break;
    case DDC_TEST_HTTP_FLAKY:
      server->flaked[route->service] = !server->flaked[route->service];
      if (server->flaked[route->service])
        return web_page (MHD_HTTP_SERVICE_UNAVAILABLE);
      break;
    default:
      return web_page ((guint)*fault);
    }
  return answer (server->desk, route, request, *fault == DDC_TEST_HTTP_TRUNCATED);
}

static void
release_body (void *body)
{
  g_bytes_unref (body);
}

/* Takes the reply's body. LOCATION goes with a redirect. */
static enum MHD_Result
send_reply (struct MHD_Connection *connection, Reply reply, const char *location)
{
  if (reply.status == 0)
    return MHD_NO;

  const struct MHD_IoVec body = { ddc_bytes_data (reply.body), g_bytes_get_size (reply.body) };
  struct MHD_Response *response =
    MHD_create_response_from_iovec (&body, 1, release_body, reply.body);
  if (response == NULL)
    {
      g_bytes_unref (reply.body);
      return MHD_NO;
    }
  MHD_add_response_header (response, MHD_HTTP_HEADER_CONTENT_TYPE, reply.type);
  if (reply.status == MHD_HTTP_FOUND)
    MHD_add_response_header (response, MHD_HTTP_HEADER_LOCATION, location);
  enum MHD_Result result = MHD_queue_response (connection, reply.status, response);
  MHD_destroy_response (response);
  return result;
}

/* RFC 6960, A.1: a request without a body has it in the path, in base64. */
static GBytes *
request_of (const GByteArray *body, const char *rest)
{
  if (body->len > 0 || rest[0] == '\0')
    return g_bytes_new (body->data, body->len);

  gsize size = 0;
  guint8 *decoded = g_base64_decode (rest + 1, &size);
  return g_bytes_new_take (decoded, size);
}

static enum MHD_Result
dispatch (DdcTestServer *server, struct MHD_Connection *connection, const char *url,
          const GByteArray *body)
{
  gboolean was_redirected = g_str_has_prefix (url, MOVED "/");
  const char *path = was_redirected ? url + strlen (MOVED) : url;
  const char *rest = NULL;
  const Route *route = find_route (path, &rest);
  if (route == NULL)
    return send_reply (connection, web_page (MHD_HTTP_NOT_FOUND), NULL);

  g_autoptr (GBytes) request = request_of (body, rest);
  g_autofree char *escaped = g_uri_escape_string (path, "/", FALSE);
  g_autofree char *location = g_strconcat (MOVED, escaped, NULL);
  return send_reply (connection, serve (server, route, request, was_redirected), location);
}

/* Called once for the headers, once for each piece of the body, and once more at its end. */
static enum MHD_Result
on_request (void *server, struct MHD_Connection *connection, const char *url,
            G_GNUC_UNUSED const char *method, G_GNUC_UNUSED const char *version, const char *piece,
            size_t *piece_size, void **state)
{
  GByteArray *body = *state;

  if (body == NULL)
    {
      *state = g_byte_array_new ();
      return MHD_YES;
    }
  if (*piece_size == 0)
    return dispatch (server, connection, url, body);
  if (*piece_size > REQUEST_LIMIT - body->len)
    return MHD_NO;
  g_byte_array_append (body, (const guint8 *)piece, (guint)*piece_size);
  *piece_size = 0;
  return MHD_YES;
}

static void
on_completed (G_GNUC_UNUSED void *server, G_GNUC_UNUSED struct MHD_Connection *connection,
              void **state, G_GNUC_UNUSED enum MHD_RequestTerminationCode code)
{
  if (*state != NULL)
    g_byte_array_unref (g_steal_pointer (state));
}

DdcTestServer *
ddc_test_server_new (const char *dir, GError **error)
{
  g_autoptr (DdcTestServer) server = g_new0 (DdcTestServer, 1);
  struct sockaddr_in loopback = { .sin_family = AF_INET,
                                  .sin_addr.s_addr = htonl (INADDR_LOOPBACK) };

  g_mutex_init (&server->lock);
  g_cond_init (&server->changed);
  server->desk = ddc_test_desk_new (dir, error);
  if (server->desk == NULL)
    return NULL;

  server->daemon =
    MHD_start_daemon (MHD_USE_POLL_INTERNAL_THREAD | MHD_USE_THREAD_PER_CONNECTION | MHD_USE_ITC, 0,
                      NULL, NULL, on_request, server, MHD_OPTION_SOCK_ADDR, &loopback,
                      MHD_OPTION_NOTIFY_COMPLETED, on_completed, NULL, MHD_OPTION_END);
  if (server->daemon == NULL)
    {
      ddc_fail (error, DDC_ERROR_SERVICE,
                _ ("The practice services cannot listen on 127.0.0.1: %s."), g_strerror (errno));
      return NULL;
    }
  server->address = g_strdup_printf (
    "http://127.0.0.1:%u/", MHD_get_daemon_info (server->daemon, MHD_DAEMON_INFO_BIND_PORT)->port);
  return g_steal_pointer (&server);
}

void
ddc_test_server_free (DdcTestServer *server)
{
  g_mutex_lock (&server->lock);
  server->stopping = TRUE;
  g_cond_broadcast (&server->changed);
  g_mutex_unlock (&server->lock);

  g_clear_pointer (&server->daemon, MHD_stop_daemon);
  g_clear_pointer (&server->desk, ddc_test_desk_free);
  g_cond_clear (&server->changed);
  g_mutex_clear (&server->lock);
  g_free (server->address);
  g_free (server);
}

const char *
ddc_test_server_address (const DdcTestServer *server)
{
  return server->address;
}

void
ddc_test_server_set_faults (DdcTestServer *server, const DdcTestFaults *faults)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&server->lock);

  server->desk->faults = *faults;
  memset (server->flaked, 0, sizeof server->flaked);
  g_cond_broadcast (&server->changed);
}

guint
ddc_test_server_requests (DdcTestServer *server, DdcTestService service)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&server->lock);

  return server->requests[service];
}

const DdcTestFolder *
ddc_test_server_folder (const DdcTestServer *server)
{
  return server->desk->folder;
}
