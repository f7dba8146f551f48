/* Checking that this machine is ready to sign and verify. Include <ddcard.h>. */
#pragma once

#include "ddcard-context.h"

G_BEGIN_DECLS

typedef enum
{
  DDC_HEALTH_GOOD,
  DDC_HEALTH_WARNING, /* some work will not be possible */
  DDC_HEALTH_PROBLEM, /* signing will fail */
} DdcHealth;

/* Read-only; it may grow at its end. It holds no personal data: no names, numbers of people or
 * certificates, token labels or serial numbers, and no passwords. */
typedef struct
{
  /* Never translated: "configuration", "modules", "tokens", "trust", "proxy", "tsp", "clock",
   * "ocsp", "fonts", "converters" or "scanner". Several findings may share one. */
  char *topic;
  DdcHealth health;
  char *summary;
  char *advice;  /* how to mend it, or "" */
  GStrv details; /* technical lines for a support request, never translated */
} DdcFinding;

/* An array that owns its DdcFinding. It asks the services, never for a PIN, and may take a minute
 * on a bad network. It fails only when cancelled. */
GPtrArray *ddc_doctor (DdcContext *context, GCancellable *cancellable, GError **error);

G_END_DECLS
