/* The way to an address: rewriting, the proxy, and DDCARD_LOOPBACK_ONLY. For src/pki alone.
 * Immutable, so usable from several threads. */
#pragma once

#include "base/config.h"

typedef struct DdcRoutes DdcRoutes;

/* Reads the environment once. */
DdcRoutes *ddc_routes_new (const DdcConfig *config, GError **error);
void ddc_routes_free (DdcRoutes *routes);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcRoutes, ddc_routes_free)

/* ADDRESS after the first fitting rule of [services] rewrite. */
char *ddc_routes_rewrite (const DdcRoutes *routes, const char *address);

/* How to reach one address. */
typedef struct
{
  char *address;     /* as libcurl understands it, so what was judged is what is requested */
  const char *proxy; /* "" for none */
  const char *no_proxy;
  const char *proxy_user;          /* or NULL */
  const DdcSecret *proxy_password; /* or NULL */
} DdcRoute;

/* Refuses, without touching the network, what is not HTTP or HTTPS or is out of bounds. */
gboolean ddc_routes_find (const DdcRoutes *routes, const char *address, DdcRoute *route,
                          GError **error);
void ddc_route_clear (DdcRoute *route);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (DdcRoute, ddc_route_clear)

/* The proxy for HTTP as ddc_address_shown gives it, or NULL. */
char *ddc_routes_proxy (const DdcRoutes *routes);

/* By its spelling alone: "localhost", 127.0.0.0/8 or ::1. */
gboolean ddc_address_is_loopback (const char *address);
/* Printable and without a user name or password. */
char *ddc_address_shown (const char *address);
