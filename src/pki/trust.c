#include "pki/trust.h"

#include "base/error.h"
#include "base/i18n.h"
#include "pki/evidence.h"
#include "pki/pins.h"
#include "pki/store.h"

/* Each table starts afresh at its limit, which bounds the memory of a batch of any length. */
#define INTERNED_LIMIT 2048
#define CHAIN_LIMIT 8192

typedef struct
{
  DdcCertificate *certificate;
  DdcAnchorKind kind;
} Entry;

struct DdcTrust
{
  GMutex lock;
  GArray *entries;      /* of Entry */
  GHashTable *interned; /* SHA-256 to DdcCertificate */
  GHashTable *chains;
};

DdcTrust *
ddc_trust_new (void)
{
  DdcTrust *trust = g_atomic_rc_box_new (DdcTrust);
  g_mutex_init (&trust->lock);
  trust->entries = g_array_new (FALSE, FALSE, sizeof (Entry));
  trust->interned =
    g_hash_table_new_full (g_str_hash, g_str_equal, g_free, (GDestroyNotify)ddc_certificate_unref);
  trust->chains = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  return trust;
}

DdcTrust *
ddc_trust_ref (DdcTrust *trust)
{
  return g_atomic_rc_box_acquire (trust);
}

static void
clear_trust (gpointer data)
{
  DdcTrust *trust = data;
  for (guint i = 0; i < trust->entries->len; i++)
    ddc_certificate_unref (g_array_index (trust->entries, Entry, i).certificate);
  g_array_unref (trust->entries);
  g_hash_table_unref (trust->interned);
  g_hash_table_unref (trust->chains);
  g_mutex_clear (&trust->lock);
}

void
ddc_trust_unref (DdcTrust *trust)
{
  if (trust != NULL)
    g_atomic_rc_box_release_full (trust, clear_trust);
}

static gboolean
add_configured (DdcTrust *trust, const DdcConfig *config, GError **error)
{
  static const struct
  {
    const char *key;
    DdcAnchorKind kind;
  } keys[] = {
    { "anchors", DDC_ANCHOR_OTHER },
    { "accredited-anchors", DDC_ANCHOR_ACCREDITED },
    { "test-anchors", DDC_ANCHOR_TEST },
    { "certificates", DDC_ANCHOR_NONE },
  };
  for (gsize i = 0; i < G_N_ELEMENTS (keys); i++)
    for (const char *const *path = ddc_config_list (config, "trust", keys[i].key); *path; path++)
      {
        g_autoptr (GError) cause = NULL;
        if (!ddc_trust_add_path (trust, *path, keys[i].kind, &cause))
          return ddc_fail (error, DDC_ERROR_CONFIG, _ ("In the configuration, [trust] %s: %s"),
                           keys[i].key, cause->message);
      }
  return TRUE;
}

DdcTrust *
ddc_trust_load (const DdcConfig *config, GError **error)
{
  g_autoptr (GPtrArray) stored = ddc_store_list (config, error);
  if (stored == NULL)
    return NULL;

  g_autoptr (DdcTrust) trust = ddc_trust_new ();
  for (guint i = 0; i < stored->len; i++)
    {
      const DdcStoreEntry *entry = stored->pdata[i];
      ddc_trust_add (trust, entry->certificate, entry->kind);
    }
  return add_configured (trust, config, error) ? g_steal_pointer (&trust) : NULL;
}

static Entry *
find_entry (DdcTrust *trust, const DdcCertificate *certificate)
{
  for (guint i = 0; i < trust->entries->len; i++)
    {
      Entry *entry = &g_array_index (trust->entries, Entry, i);
      if (ddc_certificate_equal (entry->certificate, certificate))
        return entry;
    }
  return NULL;
}

void
ddc_trust_add (DdcTrust *trust, DdcCertificate *certificate, DdcAnchorKind kind)
{
  /* When sources differ, the more specific word counts, and "test" above all. */
  static const int precedence[] = {
    [DDC_ANCHOR_NONE] = 0,
    [DDC_ANCHOR_OTHER] = 1,
    [DDC_ANCHOR_ACCREDITED] = 2,
    [DDC_ANCHOR_TEST] = 3,
  };
  g_autoptr (DdcCertificate) shared = ddc_trust_intern (trust, certificate);

  g_mutex_lock (&trust->lock);
  Entry *known = find_entry (trust, certificate);
  if (known == NULL)
    {
      Entry entry = { ddc_certificate_ref (shared), kind };
      g_array_append_val (trust->entries, entry);
    }
  else if (precedence[kind] > precedence[known->kind])
    known->kind = kind;
  g_mutex_unlock (&trust->lock);
}

static GPtrArray *
load_certificates (const char *path, GError **error)
{
  if (!g_file_test (path, G_FILE_TEST_IS_DIR))
    return ddc_certificates_load (path, error);

  g_autoptr (DdcEvidence) folder = ddc_evidence_new ();
  if (!ddc_evidence_add_path (folder, path, error))
    return NULL;
  const GPtrArray *found = ddc_evidence_certificates (folder);
  GPtrArray *certificates = ddc_certificate_array_new ();
  for (guint i = 0; i < found->len; i++)
    g_ptr_array_add (certificates, ddc_certificate_ref (found->pdata[i]));
  return certificates;
}

gboolean
ddc_trust_add_path (DdcTrust *trust, const char *path, DdcAnchorKind kind, GError **error)
{
  g_autoptr (GPtrArray) certificates = load_certificates (path, error);
  for (guint i = 0; certificates != NULL && i < certificates->len; i++)
    ddc_trust_add (trust, certificates->pdata[i], kind);
  return certificates != NULL;
}

DdcAnchorKind
ddc_trust_anchor_kind (DdcTrust *trust, const DdcCertificate *certificate)
{
  g_mutex_lock (&trust->lock);
  const Entry *entry = find_entry (trust, certificate);
  DdcAnchorKind kind = entry != NULL ? entry->kind : DDC_ANCHOR_NONE;
  g_mutex_unlock (&trust->lock);
  return ddc_pin_overrule (certificate, kind);
}

GPtrArray *
ddc_trust_certificates (DdcTrust *trust, GBytes *subject)
{
  GPtrArray *found = ddc_certificate_array_new ();
  g_mutex_lock (&trust->lock);
  for (guint i = 0; i < trust->entries->len; i++)
    {
      DdcCertificate *certificate = g_array_index (trust->entries, Entry, i).certificate;
      if (subject == NULL || g_bytes_equal (subject, ddc_certificate_subject_key (certificate)))
        g_ptr_array_add (found, ddc_certificate_ref (certificate));
    }
  g_mutex_unlock (&trust->lock);
  return found;
}

DdcCertificate *
ddc_trust_intern (DdcTrust *trust, DdcCertificate *certificate)
{
  const char *key = ddc_certificate_sha256 (certificate);
  g_mutex_lock (&trust->lock);
  DdcCertificate *shared = g_hash_table_lookup (trust->interned, key);
  if (shared == NULL)
    {
      if (g_hash_table_size (trust->interned) >= INTERNED_LIMIT)
        g_hash_table_remove_all (trust->interned);
      shared = certificate;
      g_hash_table_insert (trust->interned, g_strdup (key), ddc_certificate_ref (shared));
    }
  ddc_certificate_ref (shared);
  g_mutex_unlock (&trust->lock);
  return shared;
}

gboolean
ddc_trust_recalls_chain (DdcTrust *trust, const char *key)
{
  g_mutex_lock (&trust->lock);
  gboolean known = g_hash_table_contains (trust->chains, key);
  g_mutex_unlock (&trust->lock);
  return known;
}

void
ddc_trust_remember_chain (DdcTrust *trust, const char *key)
{
  g_mutex_lock (&trust->lock);
  if (g_hash_table_size (trust->chains) >= CHAIN_LIMIT)
    g_hash_table_remove_all (trust->chains);
  g_hash_table_add (trust->chains, g_strdup (key));
  g_mutex_unlock (&trust->lock);
}
