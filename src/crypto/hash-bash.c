/* bash, STB 34.101.77. */
#include "crypto/hash-ops.h"

static inline guint64
rotate (guint64 word, guint count)
{
  return word << count | word >> (64 - count);
}

static void
permute (guint64 state[24])
{
  static const guint8 rotations[8][4] = {
    { 8, 53, 14, 1 },  { 56, 51, 34, 7 },  { 8, 37, 46, 49 }, { 56, 3, 2, 23 },
    { 8, 21, 14, 33 }, { 56, 19, 34, 39 }, { 8, 5, 46, 17 },  { 56, 35, 2, 55 },
  };
  static const guint8 source[24] = { 15, 10, 9,  12, 11, 14, 13, 8, 17, 16, 19, 18,
                                     21, 20, 23, 22, 6,  3,  0,  5, 2,  7,  4,  1 };
  guint64 constant = 0x3bf5080ac8ba94b1, mixed[24];

  for (guint round = 0; round < 24; round++)
    {
#pragma GCC unroll 8
      for (guint j = 0; j < 8; j++)
        {
          const guint64 x = state[j], y = state[8 + j], z = state[16 + j];
          const guint64 u = x ^ y ^ z;
          const guint64 t = y ^ rotate (u, rotations[j][1]);
          const guint64 v = t ^ rotate (x, rotations[j][0]);
          const guint64 w = z ^ rotate (z, rotations[j][2]) ^ rotate (t, rotations[j][3]);
          mixed[j] = u ^ (~w | v);
          mixed[8 + j] = v ^ (u | w);
          mixed[16 + j] = w ^ (u & v);
        }
#pragma GCC unroll 24
      for (guint i = 0; i < 24; i++)
        state[i] = mixed[source[i]];
      state[23] ^= constant;
      constant = constant >> 1 ^ (constant & 1 ? 0xdc2be1997fe0d8ae : 0);
    }
}

static void
start (DdcHashState *state, const DdcDigest *digest)
{
  memset (state->bash, 0, sizeof state->bash);
  state->bash[23] = digest->size;
}

/* A block replaces the start of the state. */
static void
absorb (DdcHashState *state, const guint8 *block, gsize block_size)
{
  ddc_load_words (state->bash, block, block_size / 8);
  permute (state->bash);
}

static void
finish (DdcHashState *state, DdcHashTail *tail, guint8 *value, gsize size)
{
  tail->data[tail->size] = 0x40;
  absorb (state, tail->data, sizeof state->bash - 2 * size);
  ddc_store_words (value, state->bash, size / 8);
}

const DdcHashOps ddc_hash_bash256 = { 128, start, absorb, finish };
const DdcHashOps ddc_hash_bash384 = { 96, start, absorb, finish };
const DdcHashOps ddc_hash_bash512 = { 64, start, absorb, finish };
