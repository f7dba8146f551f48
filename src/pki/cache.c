#include "pki/cache.h"

#include "base/bytes.h"
#include "base/file.h"

#define MEMORY_LIMIT 32 /* entries */

struct DdcCache
{
  char *folder;
  GMutex lock;
  GHashTable *memory; /* file name to DdcEvidence */
};

DdcCache *
ddc_cache_new (const DdcConfig *config)
{
  const char *configured = ddc_config_text (config, "services", "cache");
  DdcCache *cache = g_new (DdcCache, 1);
  cache->folder = configured != NULL ? g_strdup (configured)
                                     : g_build_filename (g_get_user_cache_dir (), "ddcard", NULL);
  g_mutex_init (&cache->lock);
  cache->memory =
    g_hash_table_new_full (g_str_hash, g_str_equal, g_free, (GDestroyNotify)ddc_evidence_unref);
  return cache;
}

void
ddc_cache_free (DdcCache *cache)
{
  if (cache == NULL)
    return;
  g_free (cache->folder);
  g_hash_table_unref (cache->memory);
  g_mutex_clear (&cache->lock);
  g_free (cache);
}

static void
hash_bytes (GChecksum *checksum, GBytes *bytes)
{
  if (bytes != NULL && g_bytes_get_size (bytes) > 0)
    g_checksum_update (checksum, ddc_bytes_data (bytes), (gssize)g_bytes_get_size (bytes));
}

/* The CA is part of the name: one that only claims another's address cannot displace its list. */
static char *
entry_path (const DdcCache *cache, const char *address, const DdcCertificate *certificate)
{
  g_autoptr (GChecksum) checksum = g_checksum_new (G_CHECKSUM_SHA256);
  g_checksum_update (checksum, (const guchar *)address, (gssize)strlen (address) + 1);
  hash_bytes (checksum, ddc_certificate_issuer_key (certificate));
  hash_bytes (checksum, ddc_certificate_authority_key_id (certificate));
  return g_build_filename (cache->folder, g_checksum_get_string (checksum), NULL);
}

static gboolean
is_current (const DdcEvidence *contents, DdcTime now)
{
  const GPtrArray *crls = ddc_evidence_crls (contents);
  for (guint i = 0; i < crls->len; i++)
    if (ddc_crl_next_update (crls->pdata[i]) <= now)
      return FALSE;
  return TRUE;
}

static void
remember (DdcCache *cache, const char *path, DdcEvidence *contents)
{
  g_mutex_lock (&cache->lock);
  if (g_hash_table_size (cache->memory) >= MEMORY_LIMIT)
    g_hash_table_remove_all (cache->memory);
  g_hash_table_insert (cache->memory, g_strdup (path), ddc_evidence_ref (contents));
  g_mutex_unlock (&cache->lock);
}

gboolean
ddc_cache_recall (DdcCache *cache, const char *address, const DdcCertificate *certificate,
                  DdcTime now, DdcEvidence *into)
{
  g_autofree char *path = entry_path (cache, address, certificate);
  g_mutex_lock (&cache->lock);
  const DdcEvidence *known = g_hash_table_lookup (cache->memory, path);
  gboolean is_in_memory = known != NULL && is_current (known, now);
  if (is_in_memory)
    ddc_evidence_merge (into, known);
  g_mutex_unlock (&cache->lock);
  if (is_in_memory)
    return TRUE;

  g_autoptr (DdcEvidence) stored = ddc_evidence_new ();
  if (!g_file_test (path, G_FILE_TEST_IS_REGULAR) || !ddc_evidence_add_path (stored, path, NULL)
      || !is_current (stored, now))
    return FALSE;
  remember (cache, path, stored);
  ddc_evidence_merge (into, stored);
  return TRUE;
}

void
ddc_cache_keep (DdcCache *cache, const char *address, const DdcCertificate *certificate,
                GBytes *file, DdcEvidence *contents)
{
  g_autofree char *path = entry_path (cache, address, certificate);
  remember (cache, path, contents);
  if (g_mkdir_with_parents (cache->folder, 0755) == 0)
    ddc_file_write (path, file, DDC_WRITE_REPLACE, NULL);
}
