#include "gui/keyring.h"

#include "gui/text.h"

struct Keyring
{
  KeyringFunc changed;
  gpointer user_data;
  GPtrArray *keys;
  GPtrArray *aside;
  char *problem;
  Job *job;
};

/* One wait for a change and the listing after it. The watch passes from each job to the next. */
typedef struct
{
  Job job;
  DdcKeyWatch *watch;
  DdcKeyList *list;
} Lookout;

static void look_out (Keyring *keyring, DdcContext *context, DdcKeyWatch *watch);

GPtrArray *
keys_new (void)
{
  return g_ptr_array_new_with_free_func ((GDestroyNotify)ddc_key_unref);
}

gboolean
key_is_same (const DdcKey *a, const DdcKey *b)
{
  return g_str_equal (ddc_key_address (a), ddc_key_address (b))
         && g_str_equal (ddc_key_certificate (a)->sha256, ddc_key_certificate (b)->sha256);
}

const char *
key_obstacle (const DdcKey *key)
{
  const DdcCertificateInfo *certificate = ddc_key_certificate (key);
  DdcTime now = g_get_real_time ();
  if (!ddc_key_is_for_signing (key))
    return N_ ("This key is not for signing documents.");
  if (now > certificate->not_after)
    return N_ ("This key has expired. Get a new one from its certification authority.");
  if (now < certificate->not_before)
    return N_ ("This key is not valid yet. Check the computer's date.");
  return NULL;
}

static void
lookout_work (Job *job)
{
  Lookout *self = (Lookout *)job;
  if (self->watch == NULL)
    self->watch = ddc_key_watch_new (job->context);
  if (ddc_key_watch_wait (self->watch, job->cancellable, &job->error))
    self->list = ddc_key_list (job->context, NULL, job->cancellable, &job->error);
  if (g_cancellable_is_cancelled (job->cancellable))
    g_clear_pointer (&self->watch, ddc_key_watch_free);
}

/* Whether it dropped any. */
static gboolean
drop_absent (GPtrArray *keys, const DdcKeyWatch *watch)
{
  guint before = keys->len;
  for (guint i = keys->len; i > 0; i--)
    if (!ddc_key_watch_has (watch, keys->pdata[i - 1]))
      g_ptr_array_remove_index (keys, i - 1);
  return keys->len < before;
}

static char *
find_problem (const Lookout *self)
{
  if (self->list == NULL)
    return g_strdup (self->job.error->message);
  if (self->list->keys->len > 0)
    return NULL;
  if (self->list->warnings->len > 0)
    return g_strdup (self->list->warnings->pdata[0]);
  return self->list->tokens->len > 0 ? g_strdup (self->list->advice) : NULL;
}

static void
lookout_done (Job *job)
{
  Lookout *self = (Lookout *)job;
  Keyring *keyring = job->owner;
  gboolean removed = keyring->keys != NULL && drop_absent (keyring->keys, self->watch);

  drop_absent (keyring->aside, self->watch);
  g_clear_pointer (&keyring->keys, g_ptr_array_unref);
  keyring->keys = keys_new ();
  for (guint i = 0; self->list != NULL && i < self->list->keys->len; i++)
    {
      DdcKey *key = self->list->keys->pdata[i];
      if (!g_ptr_array_find_with_equal_func (keyring->aside, key, (GEqualFunc)key_is_same, NULL))
        g_ptr_array_add (keyring->keys, ddc_key_ref (key));
    }
  g_free (keyring->problem);
  keyring->problem = find_problem (self);

  look_out (keyring, job->context, g_steal_pointer (&self->watch));
  keyring->changed (removed, keyring->user_data);
}

static void
lookout_clear (Job *job)
{
  Lookout *self = (Lookout *)job;
  g_clear_pointer (&self->list, ddc_key_list_free);
  g_clear_pointer (&self->watch, ddc_key_watch_free);
}

static void
look_out (Keyring *keyring, DdcContext *context, DdcKeyWatch *watch)
{
  static const JobType type = { sizeof (Lookout), lookout_work, lookout_done, lookout_clear,
                                .is_routine = TRUE };
  Lookout *lookout = (Lookout *)job_new (&type, context);
  lookout->watch = watch;
  job_start (&lookout->job, keyring, &keyring->job);
}

Keyring *
keyring_new (DdcContext *context, KeyringFunc changed, gpointer user_data)
{
  Keyring *keyring = g_new0 (Keyring, 1);
  keyring->changed = changed;
  keyring->user_data = user_data;
  keyring->aside = keys_new ();
  look_out (keyring, context, NULL);
  return keyring;
}

void
keyring_free (Keyring *keyring)
{
  job_abandon (&keyring->job);
  g_clear_pointer (&keyring->keys, g_ptr_array_unref);
  g_ptr_array_unref (keyring->aside);
  g_free (keyring->problem);
  g_free (keyring);
}

const GPtrArray *
keyring_keys (const Keyring *keyring)
{
  return keyring->keys;
}

const char *
keyring_problem (const Keyring *keyring)
{
  return keyring->problem;
}

void
keyring_set_aside (Keyring *keyring)
{
  while (keyring->keys != NULL && keyring->keys->len > 0)
    g_ptr_array_add (keyring->aside, g_ptr_array_steal_index (keyring->keys, 0));
  g_clear_pointer (&keyring->problem, g_free);
}

gboolean
keyring_has_set_aside (const Keyring *keyring)
{
  return keyring->aside->len > 0;
}
