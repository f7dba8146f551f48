#include "pki/exchange.h"

#include "base/error.h"
#include "base/i18n.h"
#include "base/time.h"

#define MILLISECOND (DDC_SECOND / 1000)
#define DEFAULT_TRIES 3
#define MOST_TRIES 20
#define DEFAULT_RETRY_PAUSE_MS 500
#define DEFAULT_TSA_INTERVAL_MS 100
#define LONGEST_PAUSE_MS 60000
/* For this long an address that failed goes behind its mirrors. */
#define DISGRACE (5 * DDC_MINUTE)
#define STANDING_LIMIT 1024

static const struct
{
  const char *content_type;
  gsize size_limit;
} kinds[] = {
  [DDC_SERVICE_TSA] = { "application/timestamp-query", 1 << 20 },
  [DDC_SERVICE_OCSP] = { "application/ocsp-request", 1 << 20 },
  [DDC_SERVICE_CRL] = { NULL, 128 << 20 },
  [DDC_SERVICE_CERTIFICATE] = { NULL, 1 << 20 },
};

/* What is known of one address. Times are monotonic. */
typedef struct
{
  gint64 next_turn;
  gint64 disgraced_until;
} Standing;

struct DdcNetwork
{
  DdcHttp *http;
  guint tries;
  DdcTime retry_pause, tsa_interval, local_tsa_interval;
  GMutex lock;
  GHashTable *standings;
};

typedef struct
{
  char *original, *address;
  gboolean is_disgraced;
  guint tries;
  gboolean is_given_up;
  gint64 not_before;
  char *fault;
} Target;

struct DdcExchange
{
  DdcNetwork *network;
  DdcServiceKind kind;
  DdcHttpRequest request;
  GCancellable *cancellable;
  GArray *targets;
  Target *current;
  GBytes *answer;
};

static DdcTime
configured_pause (const DdcConfig *config, const char *key, guint64 fallback)
{
  guint64 milliseconds = ddc_config_number (config, "services", key, fallback);
  return (DdcTime)MIN (milliseconds, LONGEST_PAUSE_MS) * MILLISECOND;
}

DdcNetwork *
ddc_network_new (const DdcConfig *config, GError **error)
{
  DdcHttp *http = ddc_http_new (config, error);
  if (http == NULL)
    return NULL;
  guint64 tries = ddc_config_number (config, "services", "tries", DEFAULT_TRIES);
  DdcNetwork *network = g_new (DdcNetwork, 1);
  network->http = http;
  network->tries = (guint)MIN (tries, MOST_TRIES);
  network->retry_pause = configured_pause (config, "retry-pause", DEFAULT_RETRY_PAUSE_MS);
  network->tsa_interval = configured_pause (config, "tsa-interval", DEFAULT_TSA_INTERVAL_MS);
  network->local_tsa_interval = configured_pause (config, "tsa-interval", 0);
  g_mutex_init (&network->lock);
  network->standings = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, g_free);
  return network;
}

void
ddc_network_free (DdcNetwork *network)
{
  if (network == NULL)
    return;
  ddc_http_free (network->http);
  g_hash_table_unref (network->standings);
  g_mutex_clear (&network->lock);
  g_free (network);
}

const DdcRoutes *
ddc_network_routes (const DdcNetwork *network)
{
  return ddc_http_routes (network->http);
}

/* The caller unlocks the network. */
static Standing *
lock_standing (DdcNetwork *network, const char *address)
{
  g_mutex_lock (&network->lock);
  Standing *standing = g_hash_table_lookup (network->standings, address);
  if (standing != NULL)
    return standing;
  if (g_hash_table_size (network->standings) >= STANDING_LIMIT)
    g_hash_table_remove_all (network->standings);
  standing = g_new0 (Standing, 1);
  g_hash_table_insert (network->standings, g_strdup (address), standing);
  return standing;
}

static void
clear_target (gpointer data)
{
  Target *target = data;
  g_free (target->original);
  g_free (target->address);
  g_free (target->fault);
}

static void
add_target (DdcExchange *exchange, const char *original)
{
  g_autofree char *address = ddc_routes_rewrite (ddc_network_routes (exchange->network), original);
  for (guint i = 0; i < exchange->targets->len; i++)
    if (g_str_equal (g_array_index (exchange->targets, Target, i).address, address))
      return;

  gboolean is_disgraced =
    lock_standing (exchange->network, address)->disgraced_until > g_get_monotonic_time ();
  g_mutex_unlock (&exchange->network->lock);
  Target target = { g_strdup (original), g_steal_pointer (&address), is_disgraced };
  g_array_append_val (exchange->targets, target);
}

DdcExchange *
ddc_exchange_new (DdcNetwork *network, DdcServiceKind kind, const GPtrArray *addresses,
                  GCancellable *cancellable)
{
  DdcExchange *exchange = g_new0 (DdcExchange, 1);
  exchange->network = network;
  exchange->kind = kind;
  exchange->request.content_type = kinds[kind].content_type;
  exchange->request.size_limit = kinds[kind].size_limit;
  exchange->request.is_download = kind == DDC_SERVICE_CRL;
  exchange->cancellable = cancellable;
  exchange->targets = g_array_new (FALSE, FALSE, sizeof (Target));
  g_array_set_clear_func (exchange->targets, clear_target);
  for (guint i = 0; i < addresses->len; i++)
    add_target (exchange, addresses->pdata[i]);
  return exchange;
}

void
ddc_exchange_free (DdcExchange *exchange)
{
  if (exchange == NULL)
    return;
  g_array_unref (exchange->targets);
  g_bytes_unref (exchange->request.body);
  g_bytes_unref (exchange->answer);
  g_free (exchange);
}

void
ddc_exchange_set_query (DdcExchange *exchange, GBytes *query)
{
  g_bytes_unref (exchange->request.body);
  exchange->request.body = g_bytes_ref (query);
}

void
ddc_exchange_set_urgent (DdcExchange *exchange)
{
  exchange->request.is_urgent = TRUE;
}

/* Every mirror has its turn before any has a second. */
static Target *
choose_target (const DdcExchange *exchange)
{
  Target *best = NULL;
  for (guint i = 0; i < exchange->targets->len; i++)
    {
      Target *target = &g_array_index (exchange->targets, Target, i);
      if (!target->is_given_up
          && (best == NULL || target->tries < best->tries
              || (target->tries == best->tries && best->is_disgraced && !target->is_disgraced)))
        best = target;
    }
  return best;
}

static void
wait_until (gint64 moment, GCancellable *cancellable)
{
  GPollFD cancelled = { .fd = -1 };
  gboolean is_watched = g_cancellable_make_pollfd (cancellable, &cancelled);
  for (gint64 left;
       (left = moment - g_get_monotonic_time ()) > 0 && !g_cancellable_is_cancelled (cancellable);)
    g_poll (&cancelled, 1, (int)MIN (left / MILLISECOND + 1, LONGEST_PAUSE_MS));
  if (is_watched)
    g_cancellable_release_fd (cancellable);
}

/* Turns are handed out across threads, so a batch is as gentle as a single user. */
static void
wait_for_turn (const DdcExchange *exchange, const Target *target)
{
  DdcNetwork *network = exchange->network;
  DdcTime interval = 0;
  if (exchange->kind == DDC_SERVICE_TSA)
    interval = ddc_address_is_loopback (target->address) ? network->local_tsa_interval
                                                         : network->tsa_interval;
  wait_until (target->not_before, exchange->cancellable);

  gint64 now = g_get_monotonic_time ();
  Standing *standing = lock_standing (network, target->address);
  gint64 turn = MAX (standing->next_turn, now);
  standing->next_turn = turn + interval;
  g_mutex_unlock (&network->lock);
  wait_until (turn, exchange->cancellable);
}

static void
note_failure (DdcExchange *exchange, const char *why, DdcHttpOutlook outlook)
{
  DdcNetwork *network = exchange->network;
  Target *target = exchange->current;
  DdcTime patience = ddc_http_timeout (network->http);
  gint64 now = g_get_monotonic_time ();

  g_free (target->fault);
  target->fault = g_strdup (why);
  target->is_given_up =
    !outlook.may_pass || target->tries >= network->tries || outlook.retry_after > patience;
  target->not_before = now + MIN (network->retry_pause << (target->tries - 1), patience);

  Standing *standing = lock_standing (network, target->address);
  standing->disgraced_until = now + DISGRACE;
  if (outlook.retry_after <= patience)
    standing->next_turn = MAX (standing->next_turn, now + outlook.retry_after);
  g_mutex_unlock (&network->lock);
}

GBytes *
ddc_exchange_next (DdcExchange *exchange)
{
  g_clear_pointer (&exchange->answer, g_bytes_unref);
  while (exchange->answer == NULL && (exchange->current = choose_target (exchange)) != NULL)
    {
      wait_for_turn (exchange, exchange->current);
      if (g_cancellable_is_cancelled (exchange->cancellable))
        break;

      g_autoptr (GError) fault = NULL;
      DdcHttpOutlook outlook;
      exchange->current->tries++;
      exchange->answer =
        ddc_http_send (exchange->network->http, exchange->current->address, &exchange->request,
                       &outlook, exchange->cancellable, &fault);
      if (exchange->answer == NULL)
        note_failure (exchange, fault->message, outlook);
    }
  return exchange->answer;
}

const char *
ddc_exchange_address (const DdcExchange *exchange)
{
  return exchange->current->original;
}

void
ddc_exchange_reject (DdcExchange *exchange, const char *why, gboolean may_pass)
{
  note_failure (exchange, why, (DdcHttpOutlook){ .may_pass = may_pass });
}

void
ddc_exchange_repeat (DdcExchange *exchange)
{
  exchange->current->tries--;
}

static void
append_failure (GString *message, DdcServiceKind kind, const char *address, const char *fault)
{
  g_string_append_printf (
    message,
    kind == DDC_SERVICE_TSA    ? _ ("The time-stamp service at %s gave no stamp. %s")
    : kind == DDC_SERVICE_OCSP ? _ ("The OCSP service at %s gave no usable answer. %s")
    : kind == DDC_SERVICE_CRL  ? _ ("The server at %s gave no usable revocation list. %s")
                               : _ ("The server at %s gave no usable certificate. %s"),
    address, fault);
}

gboolean
ddc_exchange_fail (const DdcExchange *exchange, GError **error)
{
  if (!ddc_check_not_cancelled (exchange->cancellable, error))
    return FALSE;
  g_autoptr (GString) message = g_string_new (NULL);
  for (guint i = 0; i < exchange->targets->len; i++)
    {
      const Target *target = &g_array_index (exchange->targets, Target, i);
      g_autofree char *shown = ddc_address_shown (target->address);
      if (i > 0)
        g_string_append_c (message, ' ');
      append_failure (message, exchange->kind, shown, target->fault);
    }
  return ddc_fail (error, DDC_ERROR_SERVICE, "%s", message->str);
}
