#include "ddcard-trust.h"

#include "base/error.h"
#include "card/context.h"
#include "crypto/provider.h"

static void
authority_free (DdcAuthority *authority)
{
  g_free (authority->name);
  g_free (authority->sha256);
  ddc_certificate_info_free (authority->certificate);
  g_free (authority);
}

static GPtrArray *
authorities_new (void)
{
  ddc_crypto_init ();
  return g_ptr_array_new_with_free_func ((GDestroyNotify)authority_free);
}

static void
add_certificate (GPtrArray *authorities, DdcCertificate *certificate, DdcAuthorityOrigin origin,
                 DdcAnchorKind kind)
{
  DdcAuthority *authority = g_new (DdcAuthority, 1);
  *authority = (DdcAuthority){ ddc_certificate_label (certificate),
                               g_strdup (ddc_certificate_sha256 (certificate)), origin, kind,
                               ddc_certificate_info_new (certificate) };
  g_ptr_array_add (authorities, authority);
}

static void
add_pin (GPtrArray *authorities, const DdcPin *pin, const GPtrArray *at_hand)
{
  DdcAuthority *authority = g_new (DdcAuthority, 1);
  *authority = (DdcAuthority){ g_strdup_printf ("%s (%s)", pin->common_name, pin->name),
                               g_strdup (pin->sha256), DDC_AUTHORITY_PINNED,
                               pin->is_root ? DDC_ANCHOR_ACCREDITED : DDC_ANCHOR_NONE };
  for (guint i = 0; i < at_hand->len && authority->certificate == NULL; i++)
    if (ddc_pin_find (at_hand->pdata[i]) == pin)
      authority->certificate = ddc_certificate_info_new (at_hand->pdata[i]);
  g_ptr_array_add (authorities, authority);
}

static gboolean
is_listed (const GPtrArray *authorities, const DdcCertificate *certificate)
{
  for (guint i = 0; i < authorities->len; i++)
    if (g_str_equal (((const DdcAuthority *)authorities->pdata[i])->sha256,
                     ddc_certificate_sha256 (certificate)))
      return TRUE;
  return FALSE;
}

static DdcAuthorityOrigin
origin_of (DdcStoreScope scope)
{
  return scope == DDC_STORE_SYSTEM ? DDC_AUTHORITY_SYSTEM : DDC_AUTHORITY_USER;
}

static DdcStoreScope
scope_of (gboolean system_wide)
{
  return system_wide ? DDC_STORE_SYSTEM : DDC_STORE_USER;
}

GPtrArray *
ddc_authorities_list (DdcContext *context, GError **error)
{
  DdcTrust *trust = ddc_context_trust (context, error);
  g_autoptr (GPtrArray) stored =
    trust != NULL ? ddc_store_list (ddc_context_config (context), error) : NULL;
  if (stored == NULL)
    return NULL;

  g_autoptr (GPtrArray) at_hand = ddc_trust_certificates (trust, NULL);
  GPtrArray *authorities = authorities_new ();
  gsize count = 0;
  const DdcPin *pins = ddc_pins (&count);
  for (gsize i = 0; i < count; i++)
    if (!pins[i].is_test)
      add_pin (authorities, &pins[i], at_hand);
  for (guint i = 0; i < stored->len; i++)
    {
      const DdcStoreEntry *entry = stored->pdata[i];
      const DdcPin *pin = ddc_pin_find (entry->certificate);
      if (pin == NULL || pin->is_test)
        add_certificate (authorities, entry->certificate, origin_of (entry->scope), entry->kind);
    }
  for (guint i = 0; i < at_hand->len; i++)
    if (!is_listed (authorities, at_hand->pdata[i]))
      add_certificate (authorities, at_hand->pdata[i], DDC_AUTHORITY_GIVEN,
                       ddc_trust_anchor_kind (trust, at_hand->pdata[i]));
  return authorities;
}

GPtrArray *
ddc_authorities_add (DdcContext *context, const char *path, DdcAnchorKind kind,
                     gboolean system_wide, GError **error)
{
  g_autoptr (GPtrArray) added = authorities_new ();
  g_autoptr (GPtrArray) certificates = ddc_certificates_load (path, error);
  if (certificates == NULL)
    return NULL;

  DdcStoreScope scope = scope_of (system_wide);
  for (guint i = 0; i < certificates->len; i++)
    {
      DdcAnchorKind stored_as = DDC_ANCHOR_NONE;
      if (!ddc_store_add (ddc_context_config (context), scope, certificates->pdata[i], kind,
                          &stored_as, error))
        return NULL;
      add_certificate (added, certificates->pdata[i], origin_of (scope), stored_as);
    }
  return g_steal_pointer (&added);
}

GPtrArray *
ddc_authorities_remove (DdcContext *context, const char *fingerprint, gboolean system_wide,
                        GError **error)
{
  /* A damaged configuration must not stand in the way of withdrawing trust. */
  DdcTrust *trust = ddc_context_trust (context, NULL);
  g_autoptr (GPtrArray) removed = authorities_new ();
  DdcStoreScope scope = scope_of (system_wide);
  g_autoptr (DdcCertificate) certificate =
    ddc_store_remove (ddc_context_config (context), scope, fingerprint, error);
  if (certificate == NULL)
    return NULL;

  add_certificate (removed, certificate, origin_of (scope),
                   trust != NULL ? ddc_trust_anchor_kind (trust, certificate) : DDC_ANCHOR_NONE);
  return g_steal_pointer (&removed);
}

GPtrArray *
ddc_authorities_update (DdcContext *context, gboolean system_wide, GStrv *failures,
                        GCancellable *cancellable, GError **error)
{
  DdcServices *services = ddc_context_services (context, error);
  if (services == NULL)
    return NULL;

  g_autoptr (GPtrArray) present = authorities_new ();
  g_autoptr (GStrvBuilder) problems = g_strv_builder_new ();
  gsize count = 0;
  const DdcPin *pins = ddc_pins (&count);
  for (const DdcPin *pin = pins; pin < pins + count; pin++)
    {
      g_autoptr (GError) problem = NULL;
      if (pin->is_test || pin->addresses[0] == NULL)
        continue;
      if (ddc_store_update (services, scope_of (system_wide), pin, NULL, cancellable, &problem))
        {
          g_autoptr (GPtrArray) at_hand =
            ddc_trust_certificates (ddc_services_trust (services), NULL);
          add_pin (present, pin, at_hand);
        }
      else if (g_error_matches (problem, DDC_ERROR, DDC_ERROR_SERVICE))
        {
          /* The NCA may well have withdrawn the file of an expired CA. */
          if (!pin->is_expired)
            g_strv_builder_add (problems, problem->message);
        }
      else
        {
          g_propagate_error (error, g_steal_pointer (&problem));
          return NULL;
        }
    }
  *failures = g_strv_builder_end (problems);
  return g_steal_pointer (&present);
}
