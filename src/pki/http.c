#include "pki/http.h"

#include "base/bytes.h"
#include "base/error.h"
#include "base/i18n.h"
#include "base/secret.h"
#include "base/time.h"
#include "pki/libcurl.h"

#define DEFAULT_TIMEOUT 15
#define LONGEST_TIMEOUT 3600
#define REDIRECT_LIMIT 5
/* A download gets this many timeouts in all, provided that it never falls below the speed. */
#define DOWNLOAD_TIMEOUTS 40
#define SLOWEST_BYTES_PER_SECOND 1024L

typedef struct curl_slist Headers;

struct DdcHttp
{
  DdcRoutes *routes;
  long timeout;      /* seconds */
  GAsyncQueue *idle; /* of CURL, each with its open connections */
};

typedef struct
{
  DdcHttp *http;
  CURL *curl;
  DdcHttpRequest request;
  DdcHttpOutlook *outlook;
  GCancellable *cancellable;
  gint64 deadline; /* monotonic */
  GByteArray *received;
  gboolean is_too_large;
  char detail[CURL_ERROR_SIZE];
} Transfer;

static void
free_handle (CURL *curl)
{
  ddc_libcurl ()->easy_cleanup (curl);
}

DdcHttp *
ddc_http_new (const DdcConfig *config, GError **error)
{
  DdcRoutes *routes = ddc_routes_new (config, error);
  if (routes == NULL)
    return NULL;
  guint64 timeout = ddc_config_number (config, "services", "timeout", DEFAULT_TIMEOUT);
  DdcHttp *http = g_new (DdcHttp, 1);
  http->routes = routes;
  http->timeout = (long)MIN (timeout, LONGEST_TIMEOUT);
  http->idle = g_async_queue_new_full (free_handle);
  return http;
}

void
ddc_http_free (DdcHttp *http)
{
  if (http == NULL)
    return;
  g_async_queue_unref (http->idle);
  ddc_routes_free (http->routes);
  g_free (http);
}

const DdcRoutes *
ddc_http_routes (const DdcHttp *http)
{
  return http->routes;
}

DdcTime
ddc_http_timeout (const DdcHttp *http)
{
  return http->timeout * DDC_SECOND;
}

static CURL *
take_handle (DdcHttp *http)
{
  CURL *curl = g_async_queue_try_pop (http->idle);
  return curl != NULL ? curl : ddc_libcurl ()->easy_init ();
}

static size_t
receive (char *data, size_t size, size_t count, void *user_data)
{
  Transfer *transfer = user_data;
  size_t length = size * count;
  if (length > transfer->request.size_limit - transfer->received->len)
    {
      transfer->is_too_large = TRUE;
      return 0;
    }
  g_byte_array_append (transfer->received, (const guint8 *)data, (guint)length);
  return length;
}

static int
watch_for_cancelling (void *user_data, curl_off_t to_receive G_GNUC_UNUSED,
                      curl_off_t received G_GNUC_UNUSED, curl_off_t to_send G_GNUC_UNUSED,
                      curl_off_t sent G_GNUC_UNUSED)
{
  const Transfer *transfer = user_data;
  return g_cancellable_is_cancelled (transfer->cancellable);
}

static void
set_route (CURL *curl, const DdcRoute *route)
{
  ddc_libcurl ()->easy_setopt (curl, CURLOPT_URL, route->address);
  ddc_libcurl ()->easy_setopt (curl, CURLOPT_PROXY, route->proxy);
  ddc_libcurl ()->easy_setopt (curl, CURLOPT_NOPROXY, route->no_proxy);
  ddc_libcurl ()->easy_setopt (curl, CURLOPT_PROXYAUTH, CURLAUTH_ANY);
  if (route->proxy_user != NULL)
    ddc_libcurl ()->easy_setopt (curl, CURLOPT_PROXYUSERNAME, route->proxy_user);
  if (route->proxy_password != NULL)
    ddc_libcurl ()->easy_setopt (curl, CURLOPT_PROXYPASSWORD,
                                 ddc_secret_text (route->proxy_password));
}

static void
set_limits (Transfer *transfer)
{
  CURL *curl = transfer->curl;
  long left = (long)((transfer->deadline - g_get_monotonic_time ()) / G_TIME_SPAN_MILLISECOND);
  ddc_libcurl ()->easy_setopt (curl, CURLOPT_NOSIGNAL, 1L);
  ddc_libcurl ()->easy_setopt (curl, CURLOPT_TIMEOUT_MS, MAX (left, 1L));
  ddc_libcurl ()->easy_setopt (curl, CURLOPT_CONNECTTIMEOUT, transfer->http->timeout);
  ddc_libcurl ()->easy_setopt (curl, CURLOPT_LOW_SPEED_TIME, transfer->http->timeout);
  ddc_libcurl ()->easy_setopt (curl, CURLOPT_LOW_SPEED_LIMIT, SLOWEST_BYTES_PER_SECOND);
  ddc_libcurl ()->easy_setopt (curl, CURLOPT_MAXFILESIZE_LARGE,
                               (curl_off_t)transfer->request.size_limit);
  ddc_libcurl ()->easy_setopt (curl, CURLOPT_NOPROGRESS, 0L);
  ddc_libcurl ()->easy_setopt (curl, CURLOPT_XFERINFOFUNCTION, watch_for_cancelling);
  ddc_libcurl ()->easy_setopt (curl, CURLOPT_XFERINFODATA, transfer);
}

static Headers *
set_request (CURL *curl, const DdcHttpRequest *request)
{
  Headers *headers = ddc_libcurl ()->slist_append (NULL, "Expect:");
  if (request->is_urgent)
    headers = ddc_libcurl ()->slist_append (headers, "Cache-Control: no-cache");
  if (request->body != NULL)
    {
      g_autofree char *type = g_strconcat ("Content-Type: ", request->content_type, NULL);
      headers = ddc_libcurl ()->slist_append (headers, type);
      ddc_libcurl ()->easy_setopt (curl, CURLOPT_POSTFIELDS, ddc_bytes_data (request->body));
      ddc_libcurl ()->easy_setopt (curl, CURLOPT_POSTFIELDSIZE,
                                   (long)g_bytes_get_size (request->body));
    }
  ddc_libcurl ()->easy_setopt (curl, CURLOPT_HTTPHEADER, headers);
  /* A filter in front of the NCA's responder turns away requests without one. */
  ddc_libcurl ()->easy_setopt (curl, CURLOPT_USERAGENT, PACKAGE_NAME "/" PACKAGE_VERSION);
  return headers;
}

static gboolean
fail_by_proxy (const DdcRoute *route, gboolean wants_password, GError **error)
{
  g_autofree char *proxy = ddc_address_shown (route->proxy);
  return ddc_fail (error, DDC_ERROR_SERVICE,
                   wants_password
                     ? _ ("The proxy %s wants a valid user name and password (HTTP 407). Set "
                          "proxy-user and proxy-password-file in [services].")
                     : _ ("The proxy %s cannot be reached. Check the proxy setting."),
                   proxy);
}

static gboolean
fail_by_transport (Transfer *transfer, const DdcRoute *route, CURLcode code, GError **error)
{
  if (!ddc_check_not_cancelled (transfer->cancellable, error))
    return FALSE;
  if (transfer->is_too_large || code == CURLE_FILESIZE_EXCEEDED)
    return ddc_fail (error, DDC_ERROR_SERVICE, _ ("Its answer is larger than %u MiB."),
                     (guint)(transfer->request.size_limit >> 20));

  transfer->outlook->may_pass = code != CURLE_PEER_FAILED_VERIFICATION;
  if (code == CURLE_OPERATION_TIMEDOUT)
    return ddc_fail (error, DDC_ERROR_SERVICE, _ ("It did not answer within %ld s."),
                     transfer->http->timeout);
  if (code == CURLE_COULDNT_RESOLVE_HOST)
    return ddc_fail (error, DDC_ERROR_SERVICE,
                     _ ("Its name was not found. Check the network connection and the proxy "
                        "setting."));
  if (code == CURLE_COULDNT_RESOLVE_PROXY
      || (code == CURLE_COULDNT_CONNECT && *route->proxy != '\0' && *route->no_proxy == '\0'))
    return fail_by_proxy (route, FALSE, error);

  g_autofree char *detail = ddc_text_printable (
    *transfer->detail != '\0' ? transfer->detail : ddc_libcurl ()->easy_strerror (code));
  return ddc_fail (error, DDC_ERROR_SERVICE, _ ("The connection failed (%s)."), detail);
}

/* One request, without following a redirect: each address must pass ddc_routes_find. */
static gboolean
perform (Transfer *transfer, const char *address, long *status, GError **error)
{
  g_auto (DdcRoute) route = { 0 };
  if (!ddc_routes_find (transfer->http->routes, address, &route, error))
    return FALSE;

  CURL *curl = transfer->curl;
  ddc_libcurl ()->easy_reset (curl);
  set_route (curl, &route);
  set_limits (transfer);
  Headers *headers = set_request (curl, &transfer->request);
  g_byte_array_set_size (transfer->received, 0);
  ddc_libcurl ()->easy_setopt (curl, CURLOPT_WRITEFUNCTION, receive);
  ddc_libcurl ()->easy_setopt (curl, CURLOPT_WRITEDATA, transfer);
  ddc_libcurl ()->easy_setopt (curl, CURLOPT_ERRORBUFFER, transfer->detail);
  CURLcode code = ddc_libcurl ()->easy_perform (curl);
  ddc_libcurl ()->easy_setopt (curl, CURLOPT_HTTPHEADER, NULL);
  ddc_libcurl ()->slist_free_all (headers);

  long tunnel_status = 0;
  ddc_libcurl ()->easy_getinfo (curl, CURLINFO_RESPONSE_CODE, status);
  ddc_libcurl ()->easy_getinfo (curl, CURLINFO_HTTP_CONNECTCODE, &tunnel_status);
  if (*status == 407 || tunnel_status == 407)
    return fail_by_proxy (&route, TRUE, error);
  return code == CURLE_OK || fail_by_transport (transfer, &route, code, error);
}

static gboolean
is_web_page (const GByteArray *body)
{
  guint at = body->len >= 3 && memcmp (body->data, "\xef\xbb\xbf", 3) == 0 ? 3 : 0;
  while (at < body->len && g_ascii_isspace (body->data[at]))
    at++;
  return at < body->len && body->data[at] == '<';
}

static gboolean
judge_answer (Transfer *transfer, long status, GError **error)
{
  if (status != 200)
    {
      curl_off_t seconds = 0;
      ddc_libcurl ()->easy_getinfo (transfer->curl, CURLINFO_RETRY_AFTER, &seconds);
      transfer->outlook->retry_after = CLAMP (seconds, 0, G_MAXINT) * DDC_SECOND;
      /* Services under load also say 400 and 403 when they mean "not so fast". */
      transfer->outlook->may_pass =
        status == 400 || status == 403 || status == 408 || status == 429 || status >= 500;
      if (seconds > 0)
        return ddc_fail (error, DDC_ERROR_SERVICE,
                         _ ("It answered HTTP %ld and asks to wait %ld s."), status, (long)seconds);
      return ddc_fail (error, DDC_ERROR_SERVICE, _ ("It answered HTTP %ld."), status);
    }
  if (is_web_page (transfer->received))
    return ddc_fail (error, DDC_ERROR_SERVICE,
                     _ ("A web page came in place of its answer. A proxy, a filter or the "
                        "network's sign-in page may be in the way."));
  transfer->outlook->may_pass = transfer->received->len == 0;
  return transfer->received->len > 0
         || ddc_fail (error, DDC_ERROR_SERVICE, _ ("Its answer is empty."));
}

static gboolean
follow (Transfer *transfer, const char *first_address, GError **error)
{
  g_autofree char *address = g_strdup (first_address);
  for (guint hops = 0; hops <= REDIRECT_LIMIT; hops++)
    {
      long status = 0;
      char *target = NULL;
      gboolean is_answered = perform (transfer, address, &status, error);
      if (is_answered)
        ddc_libcurl ()->easy_getinfo (transfer->curl, CURLINFO_REDIRECT_URL, &target);
      if (target == NULL)
        {
          if (is_answered && judge_answer (transfer, status, error))
            return TRUE;
          g_autofree char *shown = ddc_address_shown (address);
          if (hops > 0)
            g_prefix_error (error, _ ("It redirects to %s. "), shown);
          return FALSE;
        }

      /* A moved service still needs the query; only "See Other" points to a finished answer. */
      if (status == 303)
        transfer->request.body = NULL;
      g_free (address);
      address = g_strdup (target);
    }
  return ddc_fail (error, DDC_ERROR_SERVICE, _ ("It redirects in a circle."));
}

GBytes *
ddc_http_send (DdcHttp *http, const char *address, const DdcHttpRequest *request,
               DdcHttpOutlook *outlook, GCancellable *cancellable, GError **error)
{
  *outlook = (DdcHttpOutlook){ 0 };
  if (!ddc_libcurl_require (error))
    return NULL;
  CURL *curl = take_handle (http);
  if (curl == NULL)
    {
      ddc_fail (error, DDC_ERROR_SERVICE, _ ("The connection failed (%s)."), "curl_easy_init");
      return NULL;
    }

  g_autoptr (GByteArray) received = g_byte_array_new ();
  Transfer transfer = {
    .http = http,
    .curl = curl,
    .request = *request,
    .outlook = outlook,
    .cancellable = cancellable,
    .deadline = g_get_monotonic_time ()
                + ddc_http_timeout (http) * (request->is_download ? DOWNLOAD_TIMEOUTS : 1),
    .received = received,
  };
  gboolean is_done = follow (&transfer, address, error);
  ddc_libcurl ()->easy_reset (curl);
  g_async_queue_push (http->idle, curl);
  return is_done ? g_byte_array_free_to_bytes (g_steal_pointer (&received)) : NULL;
}
