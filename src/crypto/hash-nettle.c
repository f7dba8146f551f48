/* Streebog and GOST R 34.11-94, from nettle. */
#include "crypto/hash-ops.h"

static void
streebog_start (DdcHashState *state, const DdcDigest *digest)
{
  if (digest->size == STREEBOG256_DIGEST_SIZE)
    streebog256_init (&state->streebog);
  else
    streebog512_init (&state->streebog);
}

static void
streebog_absorb (DdcHashState *state, const guint8 *block, gsize block_size)
{
  streebog512_update (&state->streebog, block_size, block);
}

static void
streebog_finish (DdcHashState *state, DdcHashTail *tail, guint8 *value, gsize size)
{
  streebog512_update (&state->streebog, tail->size, tail->data);
  if (size == STREEBOG256_DIGEST_SIZE)
    streebog256_digest (&state->streebog, size, value);
  else
    streebog512_digest (&state->streebog, size, value);
}

static void
gost94_start (DdcHashState *state, const DdcDigest *digest G_GNUC_UNUSED)
{
  gosthash94_init (&state->gost94);
}

static void
test_table_absorb (DdcHashState *state, const guint8 *block, gsize block_size)
{
  gosthash94_update (&state->gost94, block_size, block);
}

static void
test_table_finish (DdcHashState *state, DdcHashTail *tail, guint8 *value, gsize size)
{
  gosthash94_update (&state->gost94, tail->size, tail->data);
  gosthash94_digest (&state->gost94, size, value);
}

static void
cryptopro_absorb (DdcHashState *state, const guint8 *block, gsize block_size)
{
  gosthash94cp_update (&state->gost94, block_size, block);
}

static void
cryptopro_finish (DdcHashState *state, DdcHashTail *tail, guint8 *value, gsize size)
{
  gosthash94cp_update (&state->gost94, tail->size, tail->data);
  gosthash94cp_digest (&state->gost94, size, value);
}

const DdcHashOps ddc_hash_streebog = { 64, streebog_start, streebog_absorb, streebog_finish };
const DdcHashOps ddc_hash_gost94_test = { 32, gost94_start, test_table_absorb, test_table_finish };
const DdcHashOps ddc_hash_gost94_cryptopro = { 32, gost94_start, cryptopro_absorb,
                                               cryptopro_finish };
