#include "card/context.h"

#include "crypto/provider.h"

struct DdcContext
{
  DdcConfig *config;
  GMutex lock; /* guards the first use of what follows */
  DdcTrust *trust;
  DdcServices *services;
  GHashTable *policies;
};

const char *
ddc_version (void)
{
  return PACKAGE_VERSION;
}

DdcContext *
ddc_context_new (const char *config_path, GError **error)
{
  DdcConfig *config = ddc_config_load (config_path, error);
  if (config == NULL)
    return NULL;

  DdcContext *context = g_atomic_rc_box_new0 (DdcContext);
  context->config = config;
  context->policies =
    g_hash_table_new_full (g_str_hash, g_str_equal, g_free, (GDestroyNotify)ddc_policy_unref);
  g_mutex_init (&context->lock);
  return context;
}

DdcContext *
ddc_context_ref (DdcContext *context)
{
  return g_atomic_rc_box_acquire (context);
}

static void
context_clear (DdcContext *context)
{
  g_clear_pointer (&context->services, ddc_services_unref);
  g_clear_pointer (&context->trust, ddc_trust_unref);
  g_hash_table_unref (context->policies);
  ddc_config_unref (context->config);
  g_mutex_clear (&context->lock);
}

void
ddc_context_unref (DdcContext *context)
{
  if (context != NULL)
    g_atomic_rc_box_release_full (context, (GDestroyNotify)context_clear);
}

DdcConfig *
ddc_context_config (const DdcContext *context)
{
  return context->config;
}

DdcTrust *
ddc_context_trust (DdcContext *context, GError **error)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&context->lock);
  if (context->trust == NULL)
    {
      ddc_crypto_init ();
      context->trust = ddc_trust_load (context->config, error);
    }
  return context->trust;
}

DdcServices *
ddc_context_services (DdcContext *context, GError **error)
{
  DdcTrust *trust = ddc_context_trust (context, error);
  if (trust == NULL)
    return NULL;

  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&context->lock);
  if (context->services == NULL)
    context->services = ddc_services_new (context->config, trust, error);
  return context->services;
}

const DdcPolicy *
ddc_context_policy (DdcContext *context, const char *name, GError **error)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&context->lock);
  DdcPolicy *policy = g_hash_table_lookup (context->policies, name);
  if (policy == NULL && (policy = ddc_policy_load (name, error)) != NULL)
    g_hash_table_insert (context->policies, g_strdup (name), policy);
  return policy;
}

gboolean
ddc_context_override (DdcContext *context, const char *group, const char *key, const char *value,
                      GError **error)
{
  return ddc_config_set (context->config, group, key, value, error);
}

gboolean
ddc_context_trust_file (DdcContext *context, const char *path, GError **error)
{
  DdcTrust *trust = ddc_context_trust (context, error);
  return trust != NULL && ddc_trust_add_path (trust, path, DDC_ANCHOR_OTHER, error);
}

const char *
ddc_context_text (const DdcContext *context, const char *group, const char *key)
{
  return ddc_config_text (context->config, group, key);
}

guint64
ddc_context_number (const DdcContext *context, const char *group, const char *key, guint64 fallback)
{
  return ddc_config_number (context->config, group, key, fallback);
}

gboolean
ddc_context_flag (const DdcContext *context, const char *group, const char *key, gboolean fallback)
{
  return ddc_config_flag (context->config, group, key, fallback);
}

const char *const *
ddc_context_warnings (const DdcContext *context)
{
  return ddc_config_warnings (context->config);
}
