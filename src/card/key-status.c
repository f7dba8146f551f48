/* Asking about a key before its PIN. The proof that goes into a signature is obtained later, after
 * the time stamp; this only spares the signer a signature that can never pass. */
#include "card/key.h"

#include "base/error.h"
#include "base/time.h"

/* An outage must not keep the signer waiting twice. */
#define PATIENCE (3 * DDC_SECOND)

typedef struct
{
  GAsyncQueue *finished;
  GCancellable *cancellable;
} Deadline;

static gpointer
watch_deadline (gpointer data)
{
  const Deadline *deadline = data;
  if (g_async_queue_timeout_pop (deadline->finished, PATIENCE) == NULL)
    g_cancellable_cancel (deadline->cancellable);
  return NULL;
}

static DdcStatement *
ask_briefly (DdcServices *services, const GPtrArray *chain)
{
  g_autoptr (GAsyncQueue) finished = g_async_queue_new ();
  g_autoptr (GCancellable) cancellable = g_cancellable_new ();
  g_autoptr (DdcEvidence) pool = ddc_evidence_new ();
  Deadline deadline = { finished, cancellable };

  GThread *watcher = g_thread_new ("deadline", watch_deadline, &deadline);
  DdcStatement *statement =
    ddc_status_by_ocsp (services, pool, chain->pdata[0], chain->pdata[1], cancellable, NULL);
  g_async_queue_push (finished, &deadline);
  g_thread_join (watcher);
  return statement;
}

gboolean
ddc_key_check_not_revoked (const DdcWork *work, const GPtrArray *chain, GError **error)
{
  DdcServices *services = ddc_context_services (work->context, error);
  if (services == NULL)
    return FALSE;

  g_autoptr (DdcStatement) statement = chain->len > 1 ? ask_briefly (services, chain) : NULL;
  if (statement != NULL && statement->status == DDC_CERT_REVOKED)
    return ddc_statement_require_good (statement, chain->pdata[0], error);
  return ddc_check_not_cancelled (work->cancellable, error);
}
