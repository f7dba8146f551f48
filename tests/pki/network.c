/* Mirrors, retries, redirects, proxies and limits, against scripted servers on loopback. */
#include "base/bytes.h"
#include "parties.h"
#include "pki/exchange.h"
#include "pki/fields.h"
#include "server.h"

typedef struct
{
  TestServer *server, *other;
  DdcConfig *config;
  DdcNetwork *network;
  GPtrArray *addresses;
  GCancellable *cancellable;
  GError *error;
} Scene;

static GBytes *
echo (const char *path G_GNUC_UNUSED, GBytes *query)
{
  return g_bytes_ref (query);
}

static void
set_up (Scene *scene, gconstpointer data G_GNUC_UNUSED)
{
  scene->server = test_server_new (echo);
  scene->other = test_server_new (echo);
  scene->config = ddc_config_new ();
  scene->addresses = ddc_addresses_new ();
  scene->cancellable = g_cancellable_new ();
  ddc_addresses_add (scene->addresses, scene->server->address);
  configure (scene->config, "services", "retry-pause", "0");
}

static void
tear_down (Scene *scene, gconstpointer data G_GNUC_UNUSED)
{
  ddc_network_free (scene->network);
  test_server_free (scene->server);
  test_server_free (scene->other);
  ddc_config_unref (scene->config);
  g_ptr_array_unref (scene->addresses);
  g_object_unref (scene->cancellable);
  g_clear_error (&scene->error);
}

static void
reconfigure (Scene *scene, const char *key, const char *value)
{
  configure (scene->config, "services", key, value);
  g_clear_pointer (&scene->network, ddc_network_free);
}

/* Whether the query came back. */
static gboolean
post (Scene *scene)
{
  if (scene->network == NULL)
    scene->network = ddc_network_new (scene->config, NULL);
  g_clear_error (&scene->error);
  g_autoptr (GBytes) query = test_bytes ("query");
  g_autoptr (DdcExchange) exchange =
    ddc_exchange_new (scene->network, DDC_SERVICE_TSA, scene->addresses, scene->cancellable);
  ddc_exchange_set_query (exchange, query);
  GBytes *answer = ddc_exchange_next (exchange);
  return answer != NULL ? g_bytes_equal (answer, query)
                        : ddc_exchange_fail (exchange, &scene->error);
}

static void
assert_fails (Scene *scene, const char *words)
{
  g_assert_false (post (scene));
  g_assert_error (scene->error, DDC_ERROR, DDC_ERROR_SERVICE);
  test_assert_contains (scene->error->message, words);
}

static void
test_reuses_connection (Scene *scene, gconstpointer data G_GNUC_UNUSED)
{
  for (int i = 0; i < 3; i++)
    g_assert_true (post (scene));
  g_assert_cmpint (scene->server->connections, ==, 1);
  g_assert_cmpstr (scene->server->last_type, ==, "application/timestamp-query");
  test_assert_contains (scene->server->last_agent, "ddcard/");
}

static void
test_retries (Scene *scene, gconstpointer data G_GNUC_UNUSED)
{
  static const guint passing[] = { 400, 403, 429, 500, 503 };
  for (gsize i = 0; i < G_N_ELEMENTS (passing); i++)
    {
      TEST_QUEUE (scene->server, passing[i]);
      TEST_QUEUE (scene->server, passing[i]);
      g_assert_true (post (scene));
    }

  scene->server->requests = 0;
  for (int i = 0; i < 3; i++)
    TEST_QUEUE (scene->server, 403);
  assert_fails (scene, "HTTP 403");
  test_assert_contains (scene->error->message, scene->server->address);
  TEST_QUEUE (scene->server, 404);
  assert_fails (scene, "HTTP 404");
  TEST_QUEUE (scene->server, 429, .header = "Retry-After", .value = "3600");
  assert_fails (scene, "wait 3600 s");
  g_assert_cmpint (scene->server->requests, ==, 5);
}

/* A wait can only come out longer than asked, so these hold on a machine of any speed. */
static void
test_waits (Scene *scene, gconstpointer data G_GNUC_UNUSED)
{
  reconfigure (scene, "tsa-interval", "30");
  gint64 start = g_get_monotonic_time ();
  for (int i = 0; i < 3; i++)
    g_assert_true (post (scene));
  g_assert_cmpint (g_get_monotonic_time () - start, >=, 60 * G_TIME_SPAN_MILLISECOND);

  TEST_QUEUE (scene->server, 429, .header = "Retry-After", .value = "1");
  start = g_get_monotonic_time ();
  g_assert_true (post (scene));
  g_assert_cmpint (g_get_monotonic_time () - start, >=, G_TIME_SPAN_SECOND);
}

static void
test_mirrors (Scene *scene, gconstpointer data G_GNUC_UNUSED)
{
  ddc_addresses_add (scene->addresses, scene->other->address);
  TEST_QUEUE (scene->server, 503);
  g_assert_true (post (scene));
  g_assert_true (post (scene));
  g_assert_cmpint (scene->server->requests, ==, 1);
  g_assert_cmpint (scene->other->requests, ==, 2);
}

static void
test_rewriting (Scene *scene, gconstpointer data G_GNUC_UNUSED)
{
  g_autofree char *rule =
    g_strdup_printf ("%s  %smoved", scene->server->address, scene->other->address);
  reconfigure (scene, "rewrite", rule);
  g_assert_true (post (scene));
  g_assert_cmpint (scene->server->requests, ==, 0);
  g_assert_cmpstr (scene->other->last_target, ==, "/moved");

  reconfigure (scene, "rewrite", scene->server->address);
  g_assert_null (ddc_network_new (scene->config, &scene->error));
  g_assert_error (scene->error, DDC_ERROR, DDC_ERROR_CONFIG);
}

static void
test_redirects (Scene *scene, gconstpointer data G_GNUC_UNUSED)
{
  TEST_QUEUE (scene->server, 302, .header = "Location", .value = scene->other->address);
  g_assert_true (post (scene));

  g_autofree char *ftp = g_strconcat ("ftp", scene->other->address + strlen ("http"), NULL);
  TEST_QUEUE (scene->server, 301, .header = "Location", .value = ftp);
  assert_fails (scene, "not an HTTP or HTTPS address");
  TEST_QUEUE (scene->server, 303);
  assert_fails (scene, "HTTP 303");
  for (int i = 0; i < 6; i++)
    TEST_QUEUE (scene->server, 307, .header = "Location", .value = "/again");
  assert_fails (scene, "in a circle");
}

static void
test_unusable_bodies (Scene *scene, gconstpointer data G_GNUC_UNUSED)
{
  g_autoptr (GBytes) page = test_bytes ("\xef\xbb\xbf\r\n<!DOCTYPE html><p>Sign in");
  g_autoptr (GBytes) huge = g_bytes_new_take (g_malloc0 ((1 << 20) + 1), (1 << 20) + 1);
  reconfigure (scene, "tries", "1");
  TEST_QUEUE (scene->server, 200, page);
  assert_fails (scene, "web page");
  TEST_QUEUE (scene->server, 200, huge);
  assert_fails (scene, "larger than 1 MiB");
  TEST_QUEUE (scene->server, 200);
  assert_fails (scene, "empty");
}

static void
test_deadline (Scene *scene, gconstpointer data G_GNUC_UNUSED)
{
  reconfigure (scene, "tries", "1");
  reconfigure (scene, "timeout", "1");
  TEST_QUEUE (scene->server, .hangs = TRUE);
  assert_fails (scene, "within 1 s");
}

static void
test_cancelling (Scene *scene, gconstpointer data G_GNUC_UNUSED)
{
  reconfigure (scene, "timeout", "3600");
  TEST_QUEUE (scene->server, .hangs = TRUE, .cancel = scene->cancellable);
  g_assert_false (post (scene));
  g_assert_error (scene->error, DDC_ERROR, DDC_ERROR_CANCELLED);
}

static void
test_proxy (Scene *scene, gconstpointer data G_GNUC_UNUSED)
{
  scene->other->proxy_credentials = "Y2xlcms6cEBzczp3b3Jk";
  reconfigure (scene, "proxy", scene->other->address);
  assert_fails (scene, "proxy-password-file");

  g_autofree char *folder = test_make_dir ();
  g_autofree char *file = g_build_filename (folder, "password", NULL);
  g_assert_true (g_file_set_contents (file, "p@ss:word\r\n", -1, NULL));
  reconfigure (scene, "proxy-user", "clerk");
  reconfigure (scene, "proxy-password-file", file);
  g_assert_true (post (scene));
  g_assert_cmpstr (scene->other->last_target, ==, scene->server->address);
  g_assert_cmpint (scene->server->connections, ==, 0);

  reconfigure (scene, "no-proxy", "localhost;127.0.0.1");
  g_assert_true (post (scene));
  g_assert_cmpint (scene->server->requests, ==, 1);
}

static void
test_password_is_not_shown (Scene *scene, gconstpointer data G_GNUC_UNUSED)
{
  g_autofree char *proxy =
    g_strconcat ("http://clerk:wrong@", scene->other->address + strlen ("http://"), NULL);
  scene->other->proxy_credentials = "Y2xlcms6cEBzczp3b3Jk";
  reconfigure (scene, "proxy", proxy);
  assert_fails (scene, scene->other->address);
  g_assert_null (strstr (scene->error->message, "wrong"));
}

/* Everything goes to our own proxy, so even a broken guard would reach nothing else. */
static void
test_loopback_only (Scene *scene, gconstpointer data G_GNUC_UNUSED)
{
  reconfigure (scene, "proxy", scene->other->address);
  TEST_QUEUE (scene->other, 302, .header = "Location", .value = "http://elsewhere.invalid/");
  assert_fails (scene, "DDCARD_LOOPBACK_ONLY");
  g_assert_cmpint (scene->other->requests, ==, 1);

  g_assert_true (ddc_address_is_loopback ("http://LOCALHOST:80/"));
  g_assert_true (ddc_address_is_loopback ("http://[::1]/"));
  g_assert_false (ddc_address_is_loopback ("http://127.0.0.1.invalid/"));
  g_assert_false (ddc_address_is_loopback ("http://127.0.0.1@elsewhere.invalid/"));
}

int
main (int argc, char **argv)
{
  static const struct
  {
    const char *name;
    void (*run) (Scene *, gconstpointer);
  } tests[] = {
    { "/network/reuses-its-connection", test_reuses_connection },
    { "/network/retries-passing-faults-a-bounded-number-of-times", test_retries },
    { "/network/paces-the-tsa-and-honours-retry-after", test_waits },
    { "/network/prefers-the-mirror-that-works", test_mirrors },
    { "/network/rewrites-retired-addresses", test_rewriting },
    { "/network/follows-only-sensible-redirects", test_redirects },
    { "/network/names-unusable-answers", test_unusable_bodies },
    { "/network/gives-up-at-the-deadline", test_deadline },
    { "/network/can-be-cancelled", test_cancelling },
    { "/network/goes-through-a-proxy-with-a-password", test_proxy },
    { "/network/keeps-the-password-out-of-messages", test_password_is_not_shown },
    { "/network/stays-on-loopback-when-told", test_loopback_only },
  };
  test_init (&argc, &argv);
  for (gsize i = 0; i < G_N_ELEMENTS (tests); i++)
    g_test_add (tests[i].name, Scene, NULL, set_up, tests[i].run, tear_down);
  return g_test_run ();
}
