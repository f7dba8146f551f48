#include "crypto/curve.h"

#include <gmp.h>

#define LIMBS ((mp_size_t)(DDC_CURVE_MAX_SIZE / sizeof (mp_limb_t)))

static BIGNUM *
number_from_hex (const char *hex)
{
  BIGNUM *number = NULL;
  BN_hex2bn (&number, hex);
  return number;
}

EC_GROUP *
ddc_curve_group (const DdcCurve *curve)
{
  g_autoptr (BIGNUM) field = number_from_hex (curve->field);
  g_autoptr (BIGNUM) a = number_from_hex (curve->a);
  g_autoptr (BIGNUM) b = number_from_hex (curve->b);
  g_autoptr (BIGNUM) order = number_from_hex (curve->order);
  g_autoptr (BIGNUM) x = number_from_hex (curve->x);
  g_autoptr (BIGNUM) y = number_from_hex (curve->y);
  g_autoptr (BIGNUM) cofactor = BN_new ();
  g_autoptr (EC_GROUP) group = curve->kind == DDC_KEY_DSTU
                                 ? EC_GROUP_new_curve_GF2m (field, a, b, NULL)
                                 : EC_GROUP_new_curve_GFp (field, a, b, NULL);
  g_autoptr (EC_POINT) base = EC_POINT_new (group);

  /* OpenSSL multiplies in constant time only if it knows the cofactor. */
  if (base == NULL || !BN_set_word (cofactor, curve->cofactor)
      || !EC_POINT_set_affine_coordinates (group, base, x, y, NULL)
      || !EC_GROUP_set_generator (group, base, order, cofactor))
    return NULL;
  return g_steal_pointer (&group);
}

gsize
ddc_group_field_size (const EC_GROUP *group)
{
  return ((gsize)EC_GROUP_get_degree (group) + 7) / 8;
}

gsize
ddc_group_order_size (const EC_GROUP *group)
{
  return ((gsize)EC_GROUP_order_bits (group) + 7) / 8;
}

EC_POINT *
ddc_point_read (const EC_GROUP *group, const guint8 *data, gsize size)
{
  const gsize half = ddc_group_field_size (group);
  if (size != 2 * half)
    return NULL;

  const BIGNUM *prime = EC_GROUP_get0_field (group);
  g_autoptr (BIGNUM) x = ddc_number_from_le (data, half);
  g_autoptr (BIGNUM) y = ddc_number_from_le (data + half, half);
  g_autoptr (EC_POINT) point = EC_POINT_new (group);

  /* Setting the coordinates checks the curve equation. */
  if (BN_cmp (x, prime) >= 0 || BN_cmp (y, prime) >= 0
      || !EC_POINT_set_affine_coordinates (group, point, x, y, NULL))
    return NULL;
  return g_steal_pointer (&point);
}

GBytes *
ddc_point_write (const EC_GROUP *group, const EC_POINT *point)
{
  const gsize half = ddc_group_field_size (group);
  guint8 data[2 * DDC_CURVE_MAX_SIZE];
  g_autoptr (BIGNUM) x = BN_new ();
  g_autoptr (BIGNUM) y = BN_new ();

  EC_POINT_get_affine_coordinates (group, point, x, y, NULL);
  BN_bn2lebinpad (x, data, (int)half);
  BN_bn2lebinpad (y, data + half, (int)half);
  return g_bytes_new (data, 2 * half);
}

gboolean
ddc_point_is_in_subgroup (const EC_GROUP *group, const EC_POINT *point)
{
  if (EC_POINT_is_at_infinity (group, point))
    return FALSE;
  if (BN_is_one (EC_GROUP_get0_cofactor (group)))
    return TRUE;

  g_autoptr (EC_POINT) product = EC_POINT_new (group);
  return EC_POINT_mul (group, product, NULL, point, EC_GROUP_get0_order (group), NULL)
         && EC_POINT_is_at_infinity (group, product);
}

BIGNUM *
ddc_point_x (const EC_GROUP *group, const BIGNUM *u, const EC_POINT *point, const BIGNUM *v)
{
  g_autoptr (EC_POINT) sum = EC_POINT_new (group);
  g_autoptr (BIGNUM) x = BN_new ();

  if (!EC_POINT_mul (group, sum, u, point, v, NULL) || EC_POINT_is_at_infinity (group, sum)
      || !EC_POINT_get_affine_coordinates (group, sum, x, NULL, NULL))
    return NULL;
  return g_steal_pointer (&x);
}

BIGNUM *
ddc_number_from_le (const guint8 *data, gsize size)
{
  return BN_lebin2bn (data, (int)size, NULL);
}

gboolean
ddc_scalar_is_in_range (const EC_GROUP *group, const BIGNUM *number)
{
  return !BN_is_zero (number) && BN_cmp (number, EC_GROUP_get0_order (group)) < 0;
}

BIGNUM *
ddc_scalar_random (const EC_GROUP *group)
{
  g_autoptr (BIGNUM) scalar = BN_new ();

  BN_set_flags (scalar, BN_FLG_CONSTTIME);
  do
    if (!BN_priv_rand_range (scalar, EC_GROUP_get0_order (group)))
      return NULL;
  while (BN_is_zero (scalar));
  return g_steal_pointer (&scalar);
}

static void
to_limbs (const BIGNUM *number, mp_limb_t limbs[LIMBS])
{
  guint8 bytes[DDC_CURVE_MAX_SIZE];
  const int written = BN_bn2lebinpad (number, bytes, sizeof bytes);

  g_assert (written > 0);
  memset (limbs, 0, sizeof bytes);
  for (gsize i = 0; i < sizeof bytes; i++)
    limbs[i / sizeof *limbs] |= (mp_limb_t)bytes[i] << (i % sizeof *limbs * 8);
  OPENSSL_cleanse (bytes, sizeof bytes);
}

BIGNUM *
ddc_scalar_combine (const EC_GROUP *group, const BIGNUM *a, const BIGNUM *b, const BIGNUM *c,
                    const BIGNUM *d)
{
  struct
  {
    mp_limb_t left[LIMBS], right[LIMBS], product[2 * LIMBS], sum[2 * LIMBS + 1];
    guint8 bytes[DDC_CURVE_MAX_SIZE];
  } work;
  mp_limb_t order[LIMBS];
  const gsize size = ddc_group_order_size (group);
  const mp_size_t order_limbs = (mp_size_t)((size + sizeof *order - 1) / sizeof *order);
  const gsize scratch_size =
    sizeof *order
    * (gsize)MAX (mpn_sec_mul_itch (LIMBS, LIMBS), mpn_sec_div_r_itch (2 * LIMBS + 1, order_limbs));
  g_autofree mp_limb_t *scratch = g_malloc (scratch_size);

  to_limbs (a, work.left);
  to_limbs (b, work.right);
  mpn_sec_mul (work.sum, work.left, LIMBS, work.right, LIMBS, scratch);
  to_limbs (c, work.left);
  to_limbs (d, work.right);
  mpn_sec_mul (work.product, work.left, LIMBS, work.right, LIMBS, scratch);
  work.sum[2 * LIMBS] = mpn_add_n (work.sum, work.sum, work.product, 2 * LIMBS);

  to_limbs (EC_GROUP_get0_order (group), order);
  mpn_sec_div_r (work.sum, 2 * LIMBS + 1, order, order_limbs, scratch);
  for (gsize i = 0; i < size; i++)
    work.bytes[i] = (guint8)(work.sum[i / sizeof *order] >> (i % sizeof *order * 8));

  BIGNUM *result = ddc_number_from_le (work.bytes, size);
  OPENSSL_cleanse (&work, sizeof work);
  OPENSSL_cleanse (scratch, scratch_size);
  return result;
}
