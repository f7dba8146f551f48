/* The national digests as EVP_MD. */
#include "base/bytes.h"
#include "crypto/digest.h"
#include "crypto/hash-ops.h"
#include "crypto/provider-parts.h"

typedef struct
{
  const DdcDigest *digest;
  DdcHash *hash;
} Operation;

/* OpenSSL does not tell a digest's functions which algorithm they serve. So each national row,
 * counted in table order, has a slot with two functions of its own. */
static const DdcDigest *
digest_in_slot (guint slot)
{
  const DdcDigest *digest;

  for (guint i = 0; (digest = ddc_digest_at (i)) != NULL; i++)
    if (digest->ops != NULL && slot-- == 0)
      break;
  return digest;
}

static Operation *
new_operation (const DdcDigest *digest)
{
  Operation *operation = g_new0 (Operation, 1);
  operation->digest = digest;
  return operation;
}

static void
free_operation (Operation *operation)
{
  ddc_hash_free (operation->hash);
  g_free (operation);
}

static Operation *
duplicate (const Operation *operation)
{
  Operation *copy = new_operation (operation->digest);
  copy->hash = operation->hash != NULL ? ddc_hash_copy (operation->hash) : NULL;
  return copy;
}

static int
start (Operation *operation, const OSSL_PARAM parameters[] G_GNUC_UNUSED)
{
  ddc_hash_free (operation->hash);
  operation->hash = ddc_hash_new (operation->digest);
  return 1;
}

static int
update (Operation *operation, const guint8 *data, size_t size)
{
  ddc_hash_update (operation->hash, data, size);
  return 1;
}

static int
finish (Operation *operation, guint8 *out, size_t *size, size_t room)
{
  *size = operation->digest->size;
  if (room < *size)
    return 0;

  g_autoptr (GBytes) value = ddc_hash_finish (operation->hash);
  memcpy (out, ddc_bytes_data (value), *size);
  return 1;
}

static int
get_parameters (const DdcDigest *digest, OSSL_PARAM parameters[])
{
  OSSL_PARAM *size = OSSL_PARAM_locate (parameters, OSSL_DIGEST_PARAM_SIZE);
  OSSL_PARAM *block_size = OSSL_PARAM_locate (parameters, OSSL_DIGEST_PARAM_BLOCK_SIZE);

  return (size == NULL || OSSL_PARAM_set_size_t (size, digest->size))
         && (block_size == NULL || OSSL_PARAM_set_size_t (block_size, digest->ops->block_size));
}

/* clang-format off */
#define EACH_SLOT(DO) \
  DO (0) DO (1) DO (2) DO (3) DO (4) DO (5) DO (6) DO (7) \
  DO (8) DO (9) DO (10) DO (11) DO (12) DO (13) DO (14) DO (15)

#define SLOT_FUNCTIONS(slot) \
  static Operation * \
  new_operation_##slot (void *provider G_GNUC_UNUSED) \
  { \
    return new_operation (digest_in_slot (slot)); \
  } \
  static int \
  get_parameters_##slot (OSSL_PARAM parameters[]) \
  { \
    return get_parameters (digest_in_slot (slot), parameters); \
  }

#define SLOT_TABLE(slot) \
  { DDC_DISPATCH (DIGEST_NEWCTX, new_operation_##slot), \
    DDC_DISPATCH (DIGEST_GET_PARAMS, get_parameters_##slot), \
    DDC_DISPATCH (DIGEST_FREECTX, free_operation), \
    DDC_DISPATCH (DIGEST_DUPCTX, duplicate), \
    DDC_DISPATCH (DIGEST_INIT, start), \
    DDC_DISPATCH (DIGEST_UPDATE, update), \
    DDC_DISPATCH (DIGEST_FINAL, finish), \
    { 0 } },

EACH_SLOT (SLOT_FUNCTIONS)

static const OSSL_DISPATCH slots[][8] = { EACH_SLOT (SLOT_TABLE) };
/* clang-format on */

const OSSL_DISPATCH *
ddc_provider_digest (const DdcDigest *digest)
{
  for (guint slot = 0; slot < G_N_ELEMENTS (slots); slot++)
    if (digest_in_slot (slot) == digest)
      return slots[slot];
  return NULL;
}
