/* GOST 34.311-95 with any substitution table; libraries offer only the Russian tables.
 * A 256-bit value is four little-endian words. */
#include "crypto/hash-ops.h"

/* clang-format off */
const guint8 ddc_dke_1[DDC_DKE_SIZE] = {
  0xa9, 0xd6, 0xeb, 0x45, 0xf1, 0x3c, 0x70, 0x82, 0x80, 0xc4, 0x96, 0x7b, 0x23, 0x1f, 0x5e, 0xad,
  0xf6, 0x58, 0xeb, 0xa4, 0xc0, 0x37, 0x29, 0x1d, 0x38, 0xd9, 0x6b, 0xf0, 0x25, 0xca, 0x4e, 0x17,
  0xf8, 0xe9, 0x72, 0x0d, 0xc6, 0x15, 0xb4, 0x3a, 0x28, 0x97, 0x5f, 0x0b, 0xc1, 0xde, 0xa3, 0x64,
  0x38, 0xb5, 0x64, 0xea, 0x2c, 0x17, 0x9f, 0xd0, 0x12, 0x3e, 0x6d, 0xb8, 0xfa, 0xc5, 0x79, 0x04,
};
/* clang-format on */

static guint32
dke_entry (const guint8 *dke, guint row, guint index)
{
  guint32 pair = dke[row * 8 + index / 2];
  return index % 2 == 0 ? pair >> 4 : pair & 15;
}

/* Joins the rows in pairs and folds the cipher's rotation into them. */
static void
start (DdcHashState *state, const DdcDigest *digest)
{
  const guint8 *dke = digest->has_dke ? digest->dke : ddc_dke_1;

  memset (&state->gost34311, 0, sizeof state->gost34311);
  for (guint i = 0; i < 4; i++)
    for (guint byte = 0; byte < 256; byte++)
      {
        guint32 pair =
          dke_entry (dke, 2 * i, byte & 15) | dke_entry (dke, 2 * i + 1, byte >> 4) << 4;
        state->gost34311.substitution[i][byte] = ddc_rotate32 (pair << (8 * i), 11);
      }
}

/* GOST 28147 on the four words of H, each under its own key; side by side, for speed. */
static void
encipher (const DdcHashState *state, guint32 keys[4][8], const guint64 h[4], guint64 s[4])
{
  const guint32 (*table)[256] = state->gost34311.substitution;
  guint32 a[4], b[4];

  for (guint j = 0; j < 4; j++)
    {
      a[j] = (guint32)h[j];
      b[j] = (guint32)(h[j] >> 32);
    }
  for (guint round = 0; round < 32; round++)
#pragma GCC unroll 4
    for (guint j = 0; j < 4; j++)
      {
        guint32 v = a[j] + keys[j][round < 24 ? round % 8 : 31 - round];
        guint32 next = b[j] ^ table[0][v & 255] ^ table[1][v >> 8 & 255] ^ table[2][v >> 16 & 255]
                       ^ table[3][v >> 24];
        b[j] = a[j];
        a[j] = next;
      }
  for (guint j = 0; j < 4; j++)
    s[j] = (guint64)a[j] << 32 | b[j];
}

static void
transform_a (guint64 y[4])
{
  guint64 last = y[0] ^ y[1];
  y[0] = y[1];
  y[1] = y[2];
  y[2] = y[3];
  y[3] = last;
}

/* P (U xor V), as the eight words of a key. */
static void
transform_p (const guint64 u[4], const guint64 v[4], guint32 key[8])
{
  memset (key, 0, 8 * sizeof *key);
  for (guint i = 0; i < 4; i++)
    for (guint k = 0; k < 8; k++)
      key[k] |= (guint32)((u[i] ^ v[i]) >> (8 * k) & 255) << (8 * i);
}

static void
transform_psi (guint64 y[4], guint times)
{
  guint64 y0 = y[0], y1 = y[1], y2 = y[2], y3 = y[3];

  for (guint i = 0; i < times; i++)
    {
      guint64 feedback = y0 ^ y0 >> 16 ^ y0 >> 32 ^ y0 >> 48 ^ y3 ^ y3 >> 48;
      y0 = y0 >> 16 | y1 << 48;
      y1 = y1 >> 16 | y2 << 48;
      y2 = y2 >> 16 | y3 << 48;
      y3 = y3 >> 16 | feedback << 48;
    }
  y[0] = y0;
  y[1] = y1;
  y[2] = y2;
  y[3] = y3;
}

static void
xor_into (guint64 target[4], const guint64 other[4])
{
  for (guint i = 0; i < 4; i++)
    target[i] ^= other[i];
}

static void
step (DdcHashState *state, const guint64 m[4])
{
  static const guint64 c3[4] = { 0xff00ff00ff00ff00, 0x00ff00ff00ff00ff, 0xff0000ff00ffff00,
                                 0xff00ffff000000ff };
  guint64 *h = state->gost34311.h;
  guint64 u[4], v[4], s[4];
  guint32 keys[4][8];

  memcpy (u, h, sizeof u);
  memcpy (v, m, sizeof v);
  transform_p (u, v, keys[0]);
  for (guint j = 1; j < 4; j++)
    {
      transform_a (u);
      transform_a (v);
      transform_a (v);
      if (j == 2)
        xor_into (u, c3);
      transform_p (u, v, keys[j]);
    }
  encipher (state, keys, h, s);

  transform_psi (s, 12);
  xor_into (s, m);
  transform_psi (s, 1);
  xor_into (h, s);
  transform_psi (h, 61);
}

static void
absorb (DdcHashState *state, const guint8 *block, gsize block_size G_GNUC_UNUSED)
{
  guint64 *sum = state->gost34311.sum;
  guint64 m[4], carry = 0;

  ddc_load_words (m, block, 4);
  step (state, m);
  for (guint i = 0; i < 4; i++)
    {
      guint64 addend = m[i] + carry;
      sum[i] += addend;
      carry = addend < carry || sum[i] < addend;
    }
}

static void
finish (DdcHashState *state, DdcHashTail *tail, guint8 *value, gsize size)
{
  const guint64 bits[4] = { tail->message_size << 3, tail->message_size >> 61 };

  if (tail->size > 0)
    absorb (state, tail->data, 32);
  step (state, bits);
  step (state, state->gost34311.sum);
  ddc_store_words (value, state->gost34311.h, size / 8);
}

const DdcHashOps ddc_hash_gost34311 = { 32, start, absorb, finish };
