/* bign, STB 34.101.45. All numbers are little-endian. */
#include "base/bytes.h"
#include "crypto/digest.h"
#include "crypto/scheme.h"

/* STB 34.101.78 allows named curves only; explicit and inherited ones are not read. */
static gboolean
read_parameters (DdcNationalKey *key, const DdcDer *parameters, char **unsupported)
{
  g_autofree char *oid = ddc_der_oid (parameters);
  return ddc_national_key_set_curve (key, oid != NULL ? oid : key->family->key_oids[0],
                                     unsupported);
}

static void
write_parameters (DdcDerWriter *writer, const DdcKeyFamily *family G_GNUC_UNUSED, const char *curve)
{
  ddc_der_put_oid (writer, curve);
}

static EC_POINT *
read_point (const DdcNationalKey *key, GBytes *bits)
{
  return ddc_point_read (key->group, ddc_bytes_data (bits), g_bytes_get_size (bits));
}

static GBytes *
write_point (const DdcNationalKey *key)
{
  return ddc_point_write (key->group, key->point);
}

/* S0 is the start of this hash, which is belt-hash at every level. */
static GBytes *
commitment (const DdcDigest *digest, const BIGNUM *x, GBytes *value)
{
  g_autoptr (DdcDerWriter) writer = ddc_der_writer_new ();
  ddc_der_put_oid (writer, digest->oid);
  g_autoptr (GBytes) oid = ddc_der_finish (writer);
  g_autoptr (DdcHash) hash = ddc_hash_new (ddc_digest_by_name ("belt-hash"));
  guint8 coordinate[DDC_CURVE_MAX_SIZE];

  BN_bn2lebinpad (x, coordinate, (int)digest->size);
  ddc_hash_update_bytes (hash, oid);
  ddc_hash_update (hash, coordinate, digest->size);
  ddc_hash_update_bytes (hash, value);
  return ddc_hash_finish (hash);
}

/* S0 + 2^l. */
static BIGNUM *
challenge (const guint8 *s0, gsize size)
{
  g_autoptr (BIGNUM) number = ddc_number_from_le (s0, size);
  return BN_set_bit (number, (int)size * 8) ? g_steal_pointer (&number) : NULL;
}

static GBytes *
sign (const DdcNationalKey *key, const DdcDigest *digest, GBytes *value, const BIGNUM *nonce)
{
  const gsize size = digest->size, half = size / 2;
  g_autoptr (BIGNUM) x = ddc_point_x (key->group, nonce, NULL, NULL);
  if (x == NULL)
    return NULL;

  const BIGNUM *order = EC_GROUP_get0_order (key->group);
  g_autoptr (GBytes) s0 = commitment (digest, x, value);
  g_autoptr (BIGNUM) factor = challenge (ddc_bytes_data (s0), half);
  if (factor == NULL || !BN_sub (factor, order, factor))
    return NULL;

  /* S1 + H is as public as S1, so H is taken off with ordinary arithmetic. */
  g_autoptr (BIGNUM) s1 =
    ddc_scalar_combine (key->group, factor, key->secret, nonce, BN_value_one ());
  g_autoptr (BIGNUM) h = ddc_number_from_le (ddc_bytes_data (value), size);
  g_autoptr (BN_CTX) context = BN_CTX_new ();
  if (!BN_mod_sub (s1, s1, h, order, context))
    return NULL;

  guint8 signature[2 * DDC_CURVE_MAX_SIZE];
  memcpy (signature, ddc_bytes_data (s0), half);
  BN_bn2lebinpad (s1, signature + half, (int)size);
  return g_bytes_new (signature, half + size);
}

static gboolean
verify (const DdcNationalKey *key, const DdcDigest *digest, GBytes *value, GBytes *signature)
{
  const gsize size = digest->size, half = size / 2;
  if (g_bytes_get_size (signature) != half + size)
    return FALSE;

  const BIGNUM *order = EC_GROUP_get0_order (key->group);
  const guint8 *s0 = ddc_bytes_data (signature);
  g_autoptr (BIGNUM) factor = challenge (s0, half);
  g_autoptr (BIGNUM) s1 = ddc_number_from_le (s0 + half, size);
  g_autoptr (BIGNUM) h = ddc_number_from_le (ddc_bytes_data (value), size);
  g_autoptr (BN_CTX) context = BN_CTX_new ();
  if (factor == NULL || BN_cmp (s1, order) >= 0 || !BN_mod_add (s1, s1, h, order, context))
    return FALSE;

  g_autoptr (BIGNUM) x = ddc_point_x (key->group, s1, key->point, factor);
  if (x == NULL)
    return FALSE;
  g_autoptr (GBytes) expected = commitment (digest, x, value);
  return memcmp (ddc_bytes_data (expected), s0, half) == 0;
}

const DdcScheme ddc_scheme_bign = {
  read_parameters, write_parameters, read_point, write_point, sign, verify, DDC_SECRET_BARE,
};
