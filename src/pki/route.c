#include "pki/route.h"

#include "base/error.h"
#include "base/i18n.h"
#include "pki/libcurl.h"

#include <arpa/inet.h>

static void
free_url (CURLU *url)
{
  ddc_libcurl ()->url_cleanup (url);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC (CURLU, free_url)

struct DdcRoutes
{
  GPtrArray *rewrites; /* prefixes, each followed by its replacement */
  char *http_proxy, *https_proxy, *no_proxy;
  gboolean proxy_is_configured;
  char *proxy_user;
  DdcSecret *proxy_password;
  gboolean loopback_only;
};

/* A proxy may be given without a scheme. */
static CURLU *
parse_address (const char *address)
{
  g_autoptr (CURLU) url = ddc_libcurl () != NULL ? ddc_libcurl ()->url () : NULL;
  if (url == NULL
      || ddc_libcurl ()->url_set (url, CURLUPART_URL, address,
                                  CURLU_GUESS_SCHEME | CURLU_NON_SUPPORT_SCHEME | CURLU_ALLOW_SPACE)
           != CURLUE_OK)
    return NULL;
  return g_steal_pointer (&url);
}

static char *
address_part (const char *address, CURLUPart part)
{
  g_autoptr (CURLU) url = parse_address (address);
  char *text = NULL;
  if (url == NULL || ddc_libcurl ()->url_get (url, part, &text, 0) != CURLUE_OK)
    return NULL;
  char *copy = g_strdup (text);
  ddc_libcurl ()->free (text);
  return copy;
}

gboolean
ddc_address_is_loopback (const char *address)
{
  g_autofree char *host = address_part (address, CURLUPART_HOST);
  struct in_addr number;
  if (host == NULL)
    return FALSE;
  if (inet_pton (AF_INET, host, &number) == 1)
    return ntohl (number.s_addr) >> 24 == IN_LOOPBACKNET;
  return g_ascii_strcasecmp (host, "localhost") == 0 || g_str_equal (host, "[::1]");
}

char *
ddc_address_shown (const char *address)
{
  const char *scheme_end = strstr (address, "://");
  const char *host = scheme_end != NULL ? scheme_end + strlen ("://") : address;
  /* An unescaped password may hold any character, so only a readable address has a known end. */
  g_autoptr (CURLU) url = parse_address (address);
  const char *at = memrchr (host, '@', url != NULL ? strcspn (host, "/") : strlen (host));
  g_autofree char *text =
    g_strdup_printf ("%.*s%s", (int)(host - address), address, at != NULL ? at + 1 : host);
  return ddc_text_printable (text);
}

static char *
first_of_environment (const char *const *names)
{
  for (; *names != NULL; names++)
    {
      const char *value = g_getenv (*names);
      if (value != NULL && *value != '\0')
        return g_strdup (value);
    }
  return g_strdup ("");
}

static void
read_proxies (DdcRoutes *routes, const DdcConfig *config)
{
  /* As in curl, HTTP_PROXY does not count: a web server sets it from a request's header. */
  static const char *const http[] = { "http_proxy", "all_proxy", "ALL_PROXY", NULL };
  static const char *const https[] = { "https_proxy", "HTTPS_PROXY", "all_proxy", "ALL_PROXY",
                                       NULL };
  static const char *const exceptions[] = { "no_proxy", "NO_PROXY", NULL };

  const char *proxy = ddc_config_text (config, "services", "proxy");
  const char *no_proxy = ddc_config_text (config, "services", "no-proxy");
  if (proxy != NULL && g_ascii_strcasecmp (proxy, "none") == 0)
    proxy = "";
  routes->proxy_is_configured = proxy != NULL;
  routes->http_proxy = proxy != NULL ? g_strdup (proxy) : first_of_environment (http);
  routes->https_proxy = proxy != NULL ? g_strdup (proxy) : first_of_environment (https);
  if (no_proxy != NULL)
    routes->no_proxy = g_strdelimit (g_strdup (no_proxy), ";", ',');
  else
    routes->no_proxy = proxy != NULL ? g_strdup ("") : first_of_environment (exceptions);
  routes->proxy_user = g_strdup (ddc_config_text (config, "services", "proxy-user"));
}

static gboolean
read_rewrites (DdcRoutes *routes, const DdcConfig *config, GError **error)
{
  for (const char *const *rule = ddc_config_list (config, "services", "rewrite"); *rule; rule++)
    {
      g_auto (GStrv) words = g_strsplit_set (*rule, " \t", 2);
      if (g_strv_length (words) != 2 || g_uri_peek_scheme (words[0]) == NULL
          || g_uri_peek_scheme (g_strstrip (words[1])) == NULL)
        {
          g_autofree char *shown = ddc_text_printable (*rule);
          return ddc_fail (error, DDC_ERROR_CONFIG,
                           _ ("In the configuration, [services] rewrite: \"%s\" must be two "
                              "addresses with a space between them."),
                           shown);
        }
      g_ptr_array_add (routes->rewrites, g_strdup (words[0]));
      g_ptr_array_add (routes->rewrites, g_strdup (words[1]));
    }
  return TRUE;
}

static gboolean
read_password (DdcRoutes *routes, const DdcConfig *config, GError **error)
{
  const char *path = ddc_config_text (config, "services", "proxy-password-file");
  g_autoptr (GError) cause = NULL;
  if (path != NULL)
    routes->proxy_password = ddc_secret_new_from_file (path, &cause);
  return cause == NULL
         || ddc_fail (error, DDC_ERROR_CONFIG,
                      _ ("In the configuration, [services] proxy-password-file: %s"),
                      cause->message);
}

DdcRoutes *
ddc_routes_new (const DdcConfig *config, GError **error)
{
  g_autoptr (DdcRoutes) routes = g_new0 (DdcRoutes, 1);
  const char *loopback_only = g_getenv ("DDCARD_LOOPBACK_ONLY");
  routes->loopback_only =
    loopback_only != NULL && *loopback_only != '\0' && !g_str_equal (loopback_only, "0");
  routes->rewrites = g_ptr_array_new_with_free_func (g_free);
  read_proxies (routes, config);
  if (!read_rewrites (routes, config, error) || !read_password (routes, config, error))
    return NULL;
  return g_steal_pointer (&routes);
}

void
ddc_routes_free (DdcRoutes *routes)
{
  if (routes == NULL)
    return;
  g_ptr_array_unref (routes->rewrites);
  g_free (routes->http_proxy);
  g_free (routes->https_proxy);
  g_free (routes->no_proxy);
  g_free (routes->proxy_user);
  g_clear_pointer (&routes->proxy_password, ddc_secret_free);
  g_free (routes);
}

char *
ddc_routes_rewrite (const DdcRoutes *routes, const char *address)
{
  for (guint i = 0; i < routes->rewrites->len; i += 2)
    {
      const char *prefix = routes->rewrites->pdata[i];
      if (g_ascii_strncasecmp (address, prefix, strlen (prefix)) == 0)
        return g_strconcat (routes->rewrites->pdata[i + 1], address + strlen (prefix), NULL);
    }
  return g_strdup (address);
}

static gboolean
check_in_bounds (const DdcRoutes *routes, const char *address, GError **error)
{
  if (!routes->loopback_only || ddc_address_is_loopback (address))
    return TRUE;
  g_autofree char *shown = ddc_address_shown (address);
  return ddc_fail (error, DDC_ERROR_SERVICE,
                   _ ("%s was not contacted, because DDCARD_LOOPBACK_ONLY is set."), shown);
}

gboolean
ddc_routes_find (const DdcRoutes *routes, const char *address, DdcRoute *route, GError **error)
{
  const char *scheme = g_uri_peek_scheme (address);
  gboolean is_secure = g_strcmp0 (scheme, "https") == 0;
  g_autofree char *whole = address_part (address, CURLUPART_URL);
  if (whole == NULL || !(is_secure || g_strcmp0 (scheme, "http") == 0))
    {
      g_autofree char *shown = ddc_address_shown (address);
      return ddc_fail (error, DDC_ERROR_SERVICE, _ ("%s is not an HTTP or HTTPS address."), shown);
    }

  /* The session's proxy is for the outside world: this machine means nothing to it. */
  const char *proxy = is_secure ? routes->https_proxy : routes->http_proxy;
  if (!routes->proxy_is_configured && ddc_address_is_loopback (whole))
    proxy = "";
  if (!check_in_bounds (routes, whole, error)
      || (*proxy != '\0' && !check_in_bounds (routes, proxy, error)))
    return FALSE;

  g_auto (GStrv) pieces = g_strsplit (whole, " ", -1);
  *route = (DdcRoute){ g_strjoinv ("%20", pieces), proxy, routes->no_proxy, routes->proxy_user,
                       routes->proxy_password };
  return TRUE;
}

void
ddc_route_clear (DdcRoute *route)
{
  g_clear_pointer (&route->address, g_free);
}

char *
ddc_routes_proxy (const DdcRoutes *routes)
{
  return *routes->http_proxy != '\0' ? ddc_address_shown (routes->http_proxy) : NULL;
}
