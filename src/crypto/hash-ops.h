/* The national hash functions, as digest.c drives them. Private to src/crypto and its tests. */
#pragma once

#include "crypto/algorithm.h"

#include <nettle/gosthash94.h>
#include <nettle/streebog.h>

#define DDC_HASH_MAX_BLOCK 128

/* Holds no pointers, so it is copied by assignment. */
typedef union
{
  struct streebog512_ctx streebog;
  struct gosthash94_ctx gost94;
  struct
  {
    guint32 substitution[4][256];
    guint64 h[4], sum[4];
  } gost34311;
  struct
  {
    guint columns;
    guint64 h[16];
  } kupyna;
  struct
  {
    guint32 h[8], s[4];
  } belt;
  guint64 bash[24];
} DdcHashState;

/* What follows the last whole block. */
typedef struct
{
  guint8 data[DDC_HASH_MAX_BLOCK]; /* zeros after SIZE bytes */
  gsize size;
  guint64 message_size;
} DdcHashTail;

struct DdcHashOps
{
  gsize block_size;
  void (*start) (DdcHashState *state, const DdcDigest *digest);
  void (*absorb) (DdcHashState *state, const guint8 *block, gsize block_size);
  void (*finish) (DdcHashState *state, DdcHashTail *tail, guint8 *value, gsize size);
};

extern const DdcHashOps ddc_hash_streebog;
extern const DdcHashOps ddc_hash_gost94_test, ddc_hash_gost94_cryptopro, ddc_hash_gost34311;
extern const DdcHashOps ddc_hash_kupyna_short, ddc_hash_kupyna_long;
extern const DdcHashOps ddc_hash_belt, ddc_hash_bash256, ddc_hash_bash384, ddc_hash_bash512;

/* The default substitution table of GOST 34.311 in Ukraine, packed. */
extern const guint8 ddc_dke_1[DDC_DKE_SIZE];

/* The parts of belt-hash that STB 34.101.31 gives vectors for; all in little-endian words. */
void ddc_belt_block (guint32 block[4], const guint32 key[8]);
void ddc_belt_compress (const guint32 message[8], guint32 h[8], guint32 t[4]);

static inline guint32
ddc_rotate32 (guint32 word, guint count)
{
  return word << count | word >> (32 - count);
}

static inline void
ddc_load_words (guint64 *words, const guint8 *bytes, gsize count)
{
  memcpy (words, bytes, count * 8);
  for (gsize i = 0; i < count; i++)
    words[i] = GUINT64_FROM_LE (words[i]);
}

static inline void
ddc_store_words (guint8 *bytes, const guint64 *words, gsize count)
{
  for (gsize i = 0; i < count * 8; i++)
    bytes[i] = (guint8)(words[i / 8] >> (i % 8 * 8));
}
