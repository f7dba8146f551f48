/* Getting one usable answer from a service: mirrors, retries, back-off and pacing.
 * For src/pki alone.
 *
 *   while ((answer = ddc_exchange_next (exchange)) != NULL)
 *     if (usable) return ...; else ddc_exchange_reject (exchange, why, may_pass);
 *   ddc_exchange_fail (exchange, error); */
#pragma once

#include "pki/http.h"

/* What the exchanges of a batch share, from any thread. */
typedef struct DdcNetwork DdcNetwork;

DdcNetwork *ddc_network_new (const DdcConfig *config, GError **error);
void ddc_network_free (DdcNetwork *network);
const DdcRoutes *ddc_network_routes (const DdcNetwork *network);

typedef enum
{
  DDC_SERVICE_TSA,
  DDC_SERVICE_OCSP,
  DDC_SERVICE_CRL,
  DDC_SERVICE_CERTIFICATE,
} DdcServiceKind;

typedef struct DdcExchange DdcExchange;

/* ADDRESSES holds strings, in order of preference. */
DdcExchange *ddc_exchange_new (DdcNetwork *network, DdcServiceKind kind, const GPtrArray *addresses,
                               GCancellable *cancellable);
void ddc_exchange_free (DdcExchange *exchange);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcExchange, ddc_exchange_free)

/* What to post from now on. Without it the requests are downloads. */
void ddc_exchange_set_query (DdcExchange *exchange, GBytes *query);
/* Asks proxies not to answer from their stores. */
void ddc_exchange_set_urgent (DdcExchange *exchange);

/* The next answer, borrowed until the next call; NULL when nothing is left to try. */
GBytes *ddc_exchange_next (DdcExchange *exchange);
/* The member of ADDRESSES that gave the latest answer. */
const char *ddc_exchange_address (const DdcExchange *exchange);
/* WHY is a sentence about "it". With MAY_PASS the address is asked again while tries remain. */
void ddc_exchange_reject (DdcExchange *exchange, const char *why, gboolean may_pass);
/* Asks the same address again without counting a try, after the query has been changed. */
void ddc_exchange_repeat (DdcExchange *exchange);
/* DDC_ERROR_CANCELLED, or DDC_ERROR_SERVICE with what went wrong at each address. */
gboolean ddc_exchange_fail (const DdcExchange *exchange, GError **error);
