/* Slots are polled: C_WaitForSlotEvent is optional, and misses new readers in many modules. */
#include "pkcs11/tokens.h"

#include "base/error.h"
#include "pkcs11/channel.h"
#include "pkcs11/snapshot.h"
#include "pkcs11/uri.h"

#define POLL_MICROSECONDS (400 * G_TIME_SPAN_MILLISECOND)
#define RESTART_MICROSECONDS (10 * G_TIME_SPAN_SECOND)

/* Each module has a thread, so that one which hangs does not delay news from the others. */
typedef struct
{
  DdcTokenWatch *watch;
  DdcModuleSpec *spec;
  GThread *thread;
  GStrv present; /* under the watch's lock; NULL until the module has been asked */
} Lookout;

struct DdcTokenWatch
{
  GMutex lock;
  GCond changed;
  GCancellable *stop;
  GPtrArray *lookouts;
  gboolean news;
  GHashTable *reported; /* at the last return: identities, and names of modules yet to answer */
};

static char *
identity (const DdcModuleSpec *spec, guint64 slot, const char *uri)
{
  return g_strdup_printf ("%s %" G_GUINT64_FORMAT " %s", spec->name, slot, uri);
}

static GStrv
identities (const DdcModuleSpec *spec, const DdcP11Reply *reply)
{
  g_autoptr (GStrvBuilder) builder = g_strv_builder_new ();
  for (guint i = 0; reply != NULL && i < reply->slots->len; i++)
    {
      const DdcP11Slot *slot = &g_array_index (reply->slots, DdcP11Slot, i);
      g_autofree char *uri = ddc_p11_uri_for_token (&slot->token);
      g_autofree char *text = identity (spec, slot->id, uri);
      if (ddc_p11_slot_has_token (slot))
        g_strv_builder_add (builder, text);
    }
  return g_strv_builder_end (builder);
}

/* Records what is PRESENT, then rests. FALSE once the watch is being freed. */
static gboolean
report_and_rest (Lookout *lookout, GStrv present, gint64 rest)
{
  DdcTokenWatch *watch = lookout->watch;
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&watch->lock);
  g_auto (GStrv) before = lookout->present;
  lookout->present = present;
  if (before == NULL || !g_strv_equal ((const char *const *)before, (const char *const *)present))
    {
      watch->news = TRUE;
      g_cond_broadcast (&watch->changed);
    }

  gint64 until = g_get_monotonic_time () + rest;
  while (!g_cancellable_is_cancelled (watch->stop))
    if (!g_cond_wait_until (&watch->changed, &watch->lock, until))
      return TRUE;
  return FALSE;
}

static gpointer
keep_lookout (gpointer data)
{
  Lookout *lookout = data;
  GCancellable *stop = lookout->watch->stop;
  g_autoptr (DdcChannel) channel = NULL;
  for (gboolean more = TRUE; more;)
    {
      if (channel == NULL)
        channel = ddc_channel_open (lookout->spec, NULL, stop, NULL);

      /* Modules report errors while their last reader is away; only a lost helper needs a rest. */
      DdcP11Request request = { .kind = DDC_REQUEST_SLOTS };
      g_autoptr (DdcP11Reply) reply =
        channel != NULL ? ddc_channel_ask (channel, &request, NULL, stop, NULL) : NULL;
      if (reply == NULL)
        g_clear_pointer (&channel, ddc_channel_free);
      more = report_and_rest (lookout, identities (lookout->spec, reply),
                              reply != NULL ? POLL_MICROSECONDS : RESTART_MICROSECONDS);
    }
  return NULL;
}

static void
lookout_free (Lookout *lookout)
{
  g_thread_join (lookout->thread);
  ddc_module_spec_unref (lookout->spec);
  g_strfreev (lookout->present);
  g_free (lookout);
}

DdcTokenWatch *
ddc_token_watch_new (DdcConfig *config)
{
  DdcTokenWatch *watch = g_new0 (DdcTokenWatch, 1);
  g_mutex_init (&watch->lock);
  g_cond_init (&watch->changed);
  watch->stop = g_cancellable_new ();
  watch->lookouts = g_ptr_array_new_with_free_func ((GDestroyNotify)lookout_free);
  watch->news = TRUE;
  watch->reported = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);

  g_autoptr (GPtrArray) specs = ddc_module_specs (config, NULL);
  for (guint i = 0; i < specs->len; i++)
    {
      Lookout *lookout = g_new0 (Lookout, 1);
      lookout->watch = watch;
      lookout->spec = ddc_module_spec_ref (specs->pdata[i]);
      lookout->thread = g_thread_new ("token watch", keep_lookout, lookout);
      g_ptr_array_add (watch->lookouts, lookout);
    }
  return watch;
}

static void
wake (G_GNUC_UNUSED GCancellable *cancellable, DdcTokenWatch *watch)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&watch->lock);
  g_cond_broadcast (&watch->changed);
}

static void
take_news (DdcTokenWatch *watch)
{
  watch->news = FALSE;
  g_hash_table_remove_all (watch->reported);
  for (guint i = 0; i < watch->lookouts->len; i++)
    {
      const Lookout *lookout = watch->lookouts->pdata[i];
      if (lookout->present == NULL)
        g_hash_table_add (watch->reported, g_strdup (lookout->spec->name));
      for (GStrv text = lookout->present; text != NULL && *text != NULL; text++)
        g_hash_table_add (watch->reported, g_strdup (*text));
    }
}

gboolean
ddc_token_watch_wait (DdcTokenWatch *watch, GCancellable *cancellable, GError **error)
{
  gulong handler =
    cancellable != NULL ? g_cancellable_connect (cancellable, G_CALLBACK (wake), watch, NULL) : 0;
  g_mutex_lock (&watch->lock);
  while (!watch->news && !g_cancellable_is_cancelled (cancellable))
    g_cond_wait (&watch->changed, &watch->lock);
  gboolean going_on = ddc_check_not_cancelled (cancellable, error);
  if (going_on)
    take_news (watch);
  g_mutex_unlock (&watch->lock);
  g_cancellable_disconnect (cancellable, handler);
  return going_on;
}

gboolean
ddc_token_watch_has (const DdcTokenWatch *watch, const DdcToken *token)
{
  const DdcModuleSpec *spec = ddc_module_spec (token->module);
  g_autofree char *text = identity (spec, token->slot, token->uri);
  return g_hash_table_contains (watch->reported, text)
         || g_hash_table_contains (watch->reported, spec->name);
}

void
ddc_token_watch_free (DdcTokenWatch *watch)
{
  g_cancellable_cancel (watch->stop);
  wake (NULL, watch);
  g_ptr_array_unref (watch->lookouts);
  g_hash_table_unref (watch->reported);
  g_object_unref (watch->stop);
  g_cond_clear (&watch->changed);
  g_mutex_clear (&watch->lock);
  g_free (watch);
}
