#include "crypto/key-memory.h"

#include "base/bytes.h"

#define CAPACITY 16

typedef struct
{
  const char *digest_oid;
  GBytes *value, *signature;
} Entry;

struct DdcKeyMemory
{
  GMutex lock;
  Entry ring[CAPACITY];
  guint next;
};

DdcKeyMemory *
ddc_key_memory_new (void)
{
  DdcKeyMemory *memory = g_new0 (DdcKeyMemory, 1);
  g_mutex_init (&memory->lock);
  return memory;
}

static void
clear_entry (Entry *entry)
{
  g_clear_pointer (&entry->value, g_bytes_unref);
  g_clear_pointer (&entry->signature, g_bytes_unref);
}

void
ddc_key_memory_free (DdcKeyMemory *memory)
{
  if (memory == NULL)
    return;
  for (guint i = 0; i < CAPACITY; i++)
    clear_entry (&memory->ring[i]);
  g_mutex_clear (&memory->lock);
  g_free (memory);
}

/* Copies, because a slice would keep alive the whole file that it came in. */
void
ddc_key_memory_add (DdcKeyMemory *memory, const DdcDigest *digest, GBytes *value, GBytes *signature)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&memory->lock);
  Entry *entry = &memory->ring[memory->next];

  memory->next = (memory->next + 1) % CAPACITY;
  clear_entry (entry);
  entry->digest_oid = digest->oid;
  entry->value = g_bytes_new (ddc_bytes_data (value), g_bytes_get_size (value));
  entry->signature = g_bytes_new (ddc_bytes_data (signature), g_bytes_get_size (signature));
}

gboolean
ddc_key_memory_has (DdcKeyMemory *memory, const DdcDigest *digest, GBytes *value, GBytes *signature)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&memory->lock);

  for (guint i = 0; i < CAPACITY; i++)
    {
      const Entry *entry = &memory->ring[i];
      if (entry->value != NULL && g_bytes_equal (entry->value, value)
          && g_bytes_equal (entry->signature, signature)
          && g_str_equal (entry->digest_oid, digest->oid))
        return TRUE;
    }
  return FALSE;
}
