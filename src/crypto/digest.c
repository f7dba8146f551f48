#include "crypto/digest.h"

#include "crypto/hash-ops.h"
#include "crypto/provider.h"

#include "base/bytes.h"

#define READ_SIZE (256 * 1024)

struct DdcHash
{
  gsize size;
  EVP_MD_CTX *openssl; /* or the three below */
  const DdcHashOps *ops;
  DdcHashState state;
  DdcHashTail tail;
};

/* OpenSSL's built-in digests fail only for want of memory, which GLib treats as fatal too. */
static void
require (int succeeded)
{
  if (succeeded != 1)
    g_error ("OpenSSL cannot compute a digest");
}

DdcHash *
ddc_hash_new (const DdcDigest *digest)
{
  DdcHash *hash = g_new0 (DdcHash, 1);

  hash->size = digest->size;
  hash->ops = digest->ops;
  if (hash->ops != NULL)
    {
      hash->ops->start (&hash->state, digest);
      return hash;
    }

  ddc_crypto_init ();
  g_autoptr (EVP_MD) md = EVP_MD_fetch (NULL, digest->name, NULL);
  hash->openssl = EVP_MD_CTX_new ();
  require (EVP_DigestInit_ex (hash->openssl, md, NULL));
  return hash;
}

void
ddc_hash_update (DdcHash *hash, const guint8 *data, gsize size)
{
  if (hash->openssl != NULL)
    {
      require (EVP_DigestUpdate (hash->openssl, data, size));
      return;
    }

  const gsize block_size = hash->ops->block_size;
  DdcHashTail *tail = &hash->tail;

  tail->message_size += size;
  while (size > 0)
    {
      const gsize part = MIN (size, block_size - tail->size);
      if (part == block_size)
        hash->ops->absorb (&hash->state, data, block_size);
      else
        {
          memcpy (tail->data + tail->size, data, part);
          tail->size = (tail->size + part) % block_size;
          if (tail->size == 0)
            hash->ops->absorb (&hash->state, tail->data, block_size);
        }
      data += part;
      size -= part;
    }
}

void
ddc_hash_update_bytes (DdcHash *hash, GBytes *bytes)
{
  ddc_hash_update (hash, ddc_bytes_data (bytes), g_bytes_get_size (bytes));
}

gboolean
ddc_hash_update_content (DdcHash *hash, const DdcContent *content, GError **error)
{
  for (guint64 offset = 0; offset < ddc_content_size (content); offset += READ_SIZE)
    {
      g_autoptr (GBytes) part = ddc_content_read (content, offset, READ_SIZE, error);
      if (part == NULL)
        return FALSE;
      ddc_hash_update_bytes (hash, part);
    }
  return TRUE;
}

GBytes *
ddc_hash_finish (DdcHash *hash)
{
  guint8 value[DDC_DIGEST_MAX_SIZE];

  if (hash->openssl != NULL)
    require (EVP_DigestFinal_ex (hash->openssl, value, NULL));
  else
    {
      memset (hash->tail.data + hash->tail.size, 0, sizeof hash->tail.data - hash->tail.size);
      hash->ops->finish (&hash->state, &hash->tail, value, hash->size);
    }
  return g_bytes_new (value, hash->size);
}

DdcHash *
ddc_hash_copy (const DdcHash *hash)
{
  DdcHash *copy = g_memdup2 (hash, sizeof *hash);

  if (hash->openssl != NULL)
    {
      copy->openssl = EVP_MD_CTX_new ();
      require (EVP_MD_CTX_copy_ex (copy->openssl, hash->openssl));
    }
  return copy;
}

void
ddc_hash_free (DdcHash *hash)
{
  if (hash != NULL)
    EVP_MD_CTX_free (hash->openssl);
  g_free (hash);
}

GBytes *
ddc_digest_data (const DdcDigest *digest, const guint8 *data, gsize size)
{
  g_autoptr (DdcHash) hash = ddc_hash_new (digest);
  ddc_hash_update (hash, data, size);
  return ddc_hash_finish (hash);
}

GBytes *
ddc_digest_bytes (const DdcDigest *digest, GBytes *bytes)
{
  return ddc_digest_data (digest, ddc_bytes_data (bytes), g_bytes_get_size (bytes));
}

/* The first row with the same mathematics lends its name, so that Streebog runs once whether a
 * Kazakh or a Russian OID asks for it. */
static char *
cache_key (const DdcDigest *digest)
{
  const DdcDigest *row = digest;

  if (digest->has_dke)
    return g_base64_encode (digest->dke, sizeof digest->dke);
  for (guint i = 0; digest->ops != NULL && (row = ddc_digest_at (i)) != NULL; i++)
    if (row->ops == digest->ops && row->size == digest->size)
      break;
  return g_strdup (row != NULL ? row->name : digest->name);
}

GBytes *
ddc_digest_content (const DdcDigest *digest, DdcContent *content, GError **error)
{
  g_autofree char *key = cache_key (digest);
  GBytes *value = ddc_content_recall_digest (content, key);
  if (value != NULL)
    return value;

  g_autoptr (DdcHash) hash = ddc_hash_new (digest);
  if (!ddc_hash_update_content (hash, content, error))
    return NULL;
  value = ddc_hash_finish (hash);
  ddc_content_remember_digest (content, key, value);
  return value;
}

void
ddc_digest_assume (const DdcDigest *digest, DdcContent *content, GBytes *value)
{
  g_autofree char *key = cache_key (digest);
  ddc_content_remember_digest (content, key, value);
}

GBytes *
ddc_digest_identifier (const DdcDigest *digest)
{
  return ddc_algorithm_identifier (digest->oid, digest->null_parameters);
}

const DdcDigest *
ddc_digest_by_identifier (const DdcDer *identifier)
{
  DdcDer algorithm = ddc_der_child (identifier, 0);
  g_autofree char *oid = ddc_der_oid (&algorithm);
  return ddc_digest_by_oid (oid);
}
