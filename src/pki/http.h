/* One HTTP request, with its redirects, over a connection that is kept for the next one.
 * For src/pki alone; usable from several threads. */
#pragma once

#include "pki/route.h"

typedef struct DdcHttp DdcHttp;

DdcHttp *ddc_http_new (const DdcConfig *config, GError **error);
void ddc_http_free (DdcHttp *http);
const DdcRoutes *ddc_http_routes (const DdcHttp *http);
/* [services] timeout. */
DdcTime ddc_http_timeout (const DdcHttp *http);

typedef struct
{
  GBytes *body; /* NULL for GET */
  const char *content_type;
  gsize size_limit;
  gboolean is_download; /* may outlast the timeout as long as data keeps coming */
  gboolean is_urgent;   /* a proxy's stored copy will not do */
} DdcHttpRequest;

/* What to make of a failure. */
typedef struct
{
  gboolean may_pass;   /* the same request may succeed a little later */
  DdcTime retry_after; /* what the server asked for, or 0 */
} DdcHttpOutlook;

/* The body of a 200 answer that is neither empty nor a web page. An error is DDC_ERROR_CANCELLED,
 * or DDC_ERROR_SERVICE with a sentence about "it", the service. */
GBytes *ddc_http_send (DdcHttp *http, const char *address, const DdcHttpRequest *request,
                       DdcHttpOutlook *outlook, GCancellable *cancellable, GError **error);
