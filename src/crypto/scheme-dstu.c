/* DSTU 4145-2002 in a polynomial basis. Bit i of a number is the coefficient of t^i. */
#include "base/bytes.h"
#include "crypto/encoding.h"
#include "crypto/hash-ops.h"
#include "crypto/scheme.h"

/* The standard's range of field degrees, and its least size of the base point's order. */
#define MIN_DEGREE 163
#define MAX_DEGREE 509
#define MIN_ORDER_BITS 161

/* The trace is linear, and by Newton's identities the trace of t^i follows from the polynomial's
 * few terms, so no squaring is needed. */
static gboolean
trace (const EC_GROUP *group, const BIGNUM *element)
{
  const int degree = EC_GROUP_get_degree (group);
  int exponents[6];
  guint8 of_power[MAX_DEGREE] = { (guint8)(degree % 2) };
  gboolean result = of_power[0] && BN_is_bit_set (element, 0);

  BN_GF2m_poly2arr (EC_GROUP_get0_field (group), exponents, G_N_ELEMENTS (exponents));
  for (int i = 1; i < degree; i++)
    {
      for (int term = 1; exponents[term] > 0; term++)
        {
          const int gap = degree - exponents[term];
          if (gap <= i)
            of_power[i] = (guint8)(of_power[i] ^ (gap < i ? of_power[i - gap] : i % 2));
        }
      result ^= of_power[i] && BN_is_bit_set (element, i);
    }
  return result;
}

/* Tr (y / x), the bit that a compressed point keeps in place of y; -1 on failure. */
static int
compression_bit (const EC_GROUP *group, const EC_POINT *point)
{
  g_autoptr (BN_CTX) context = BN_CTX_new ();
  g_autoptr (BIGNUM) x = BN_new ();
  g_autoptr (BIGNUM) y = BN_new ();

  if (!EC_POINT_get_affine_coordinates (group, point, x, y, context)
      || !BN_GF2m_mod_div (y, y, x, EC_GROUP_get0_field (group), context))
    return -1;
  return trace (group, y);
}

static BIGNUM *
read_element (const DdcNationalKey *key, GBytes *octets, int degree)
{
  if (octets == NULL || g_bytes_get_size (octets) > DDC_CURVE_MAX_SIZE)
    return NULL;

  const int size = (int)g_bytes_get_size (octets);
  g_autoptr (BIGNUM) element = key->second_form ? BN_bin2bn (ddc_bytes_data (octets), size, NULL)
                                                : BN_lebin2bn (ddc_bytes_data (octets), size, NULL);
  return BN_num_bits (element) <= degree ? g_steal_pointer (&element) : NULL;
}

static EC_POINT *
decompress (const DdcNationalKey *key, GBytes *octets)
{
  g_autoptr (BIGNUM) x = read_element (key, octets, EC_GROUP_get_degree (key->group));
  g_autoptr (BIGNUM) a = BN_new ();
  if (x == NULL || BN_is_zero (x) || !EC_GROUP_get_curve (key->group, NULL, a, NULL, NULL))
    return NULL;

  /* The lowest bit of x is the one that gives x the trace of A. */
  const int wanted = BN_is_bit_set (x, 0);
  BN_clear_bit (x, 0);
  if (trace (key->group, x) != BN_is_one (a))
    BN_set_bit (x, 0);

  g_autoptr (EC_POINT) point = EC_POINT_new (key->group);
  if (BN_is_zero (x) || !EC_POINT_set_compressed_coordinates (key->group, point, x, 0, NULL))
    return NULL;
  const int bit = compression_bit (key->group, point);
  if (bit < 0 || (bit != wanted && !EC_POINT_invert (key->group, point, NULL)))
    return NULL;
  return g_steal_pointer (&point);
}

/* SEQUENCE { m, k or SEQUENCE { k, j, l } } */
static BIGNUM *
read_polynomial (const DdcDer *field)
{
  DdcDer first = ddc_der_child (field, 0), middle = ddc_der_child (field, 1);
  guint64 degree = 0;
  if (!ddc_der_number (&first, &degree) || degree < MIN_DEGREE || degree > MAX_DEGREE
      || degree % 2 == 0)
    return NULL;

  g_autoptr (BIGNUM) polynomial = BN_new ();
  BN_set_bit (polynomial, (int)degree);
  BN_set_bit (polynomial, 0);
  const gboolean pentanomial = middle.tag == DDC_TAG_SEQUENCE;
  for (guint i = 0; i < (pentanomial ? 3U : 1U); i++)
    {
      DdcDer term = pentanomial ? ddc_der_child (&middle, i) : middle;
      guint64 exponent = 0;
      if (!ddc_der_number (&term, &exponent) || exponent >= degree
          || BN_is_bit_set (polynomial, (int)exponent))
        return NULL;
      BN_set_bit (polynomial, (int)exponent);
    }
  return g_steal_pointer (&polynomial);
}

/* Most certificates spell out a named curve. Any other must prove its base point's prime order. */
static gboolean
is_sound (const EC_GROUP *group)
{
  const DdcCurve *curve;

  for (guint i = 0; (curve = ddc_curve_at (i)) != NULL; i++)
    if (curve->kind == DDC_KEY_DSTU
        && strlen (curve->field) == (gsize)EC_GROUP_get_degree (group) / 4 + 1)
      {
        g_autoptr (EC_GROUP) named = ddc_curve_group (curve);
        if (named != NULL && EC_GROUP_cmp (group, named, NULL) == 0)
          return TRUE;
      }
  return EC_GROUP_order_bits (group) >= MIN_ORDER_BITS
         && !BN_is_zero (EC_GROUP_get0_cofactor (group)) && EC_GROUP_check (group, NULL) == 1
         && BN_check_prime (EC_GROUP_get0_order (group), NULL, NULL) == 1;
}

static gboolean
read_explicit_curve (DdcNationalKey *key, const DdcDer *curve)
{
  DdcDerIter iter = ddc_der_children (curve);
  DdcDer version, field, a_field, b_field, order_field, base_field;
  guint64 a_value = 0;

  ddc_der_take (&iter, DDC_TAG_CONTEXT (0), &version);
  if (!ddc_der_take (&iter, DDC_TAG_SEQUENCE, &field)
      || !ddc_der_take (&iter, DDC_TAG_INTEGER, &a_field)
      || !ddc_der_take (&iter, DDC_TAG_OCTET_STRING, &b_field)
      || !ddc_der_take (&iter, DDC_TAG_INTEGER, &order_field)
      || !ddc_der_take (&iter, DDC_TAG_OCTET_STRING, &base_field)
      || !ddc_der_number (&a_field, &a_value) || a_value > 1
      || order_field.body_size > DDC_CURVE_MAX_SIZE)
    return FALSE;

  g_autoptr (BIGNUM) polynomial = read_polynomial (&field);
  if (polynomial == NULL)
    return FALSE;

  g_autoptr (GBytes) b_octets = ddc_der_body (&b_field);
  g_autoptr (BIGNUM) b = read_element (key, b_octets, BN_num_bits (polynomial) - 1);
  g_autoptr (BIGNUM) a = BN_new ();
  if (b == NULL || !BN_set_word (a, (BN_ULONG)a_value))
    return FALSE;
  key->group = EC_GROUP_new_curve_GF2m (polynomial, a, b, NULL);
  if (key->group == NULL)
    return FALSE;

  /* OpenSSL works the cofactor out from the order. */
  g_autoptr (GBytes) base_octets = ddc_der_body (&base_field);
  g_autoptr (EC_POINT) base = decompress (key, base_octets);
  g_autoptr (BIGNUM) order = BN_bin2bn (order_field.body, (int)order_field.body_size, NULL);
  return base != NULL && EC_GROUP_set_generator (key->group, base, order, NULL)
         && is_sound (key->group);
}

/* A table that loses information makes the hash forgeable: with one of zeros, the cipher inside it
 * ignores its key. Each row of a real table is a permutation. */
static gboolean
is_usable_dke (const guint8 *dke)
{
  for (gsize row = 0; row < DDC_DKE_SIZE; row += 8)
    {
      guint seen = 0;
      for (gsize i = row; i < row + 8; i++)
        seen |= 1U << (dke[i] >> 4) | 1U << (dke[i] & 15);
      if (seen != 0xffff)
        return FALSE;
    }
  return TRUE;
}

static gboolean
read_parameters (DdcNationalKey *key, const DdcDer *parameters, char **unsupported)
{
  DdcDer curve = ddc_der_child (parameters, 0), dke = ddc_der_child (parameters, 1);

  /* Bouncy Castle's private keys name the curve without the SEQUENCE. */
  if (parameters->tag == DDC_TAG_OID)
    curve = *parameters;
  if (dke.start != NULL)
    {
      if (dke.tag != DDC_TAG_OCTET_STRING || dke.body_size != DDC_DKE_SIZE)
        return FALSE;
      key->has_dke = memcmp (dke.body, ddc_dke_1, DDC_DKE_SIZE) != 0 && is_usable_dke (dke.body);
      memcpy (key->dke, dke.body, DDC_DKE_SIZE);
    }
  if (curve.tag == DDC_TAG_SEQUENCE)
    return read_explicit_curve (key, &curve);

  g_autofree char *oid = ddc_der_oid (&curve);
  return ddc_national_key_set_curve (key, oid, unsupported);
}

static void
write_parameters (DdcDerWriter *writer, const DdcKeyFamily *family G_GNUC_UNUSED, const char *curve)
{
  ddc_der_begin (writer, DDC_TAG_SEQUENCE);
  ddc_der_put_oid (writer, curve);
  ddc_der_put (writer, DDC_TAG_OCTET_STRING, ddc_dke_1, DDC_DKE_SIZE);
  ddc_der_end (writer);
}

static EC_POINT *
read_point (const DdcNationalKey *key, GBytes *bits)
{
  g_autoptr (GBytes) octets = ddc_octets_unwrap (bits);
  return decompress (key, octets);
}

static GBytes *
write_point (const DdcNationalKey *key)
{
  const gsize size = ddc_group_field_size (key->group);
  g_autoptr (GBytes) coordinates = ddc_point_write (key->group, key->point);
  guint8 x[DDC_CURVE_MAX_SIZE];

  memcpy (x, ddc_bytes_data (coordinates), size);
  x[0] = (guint8)((x[0] & 0xfe) | (compression_bit (key->group, key->point) == 1));
  g_autoptr (GBytes) little = g_bytes_new (x, size);
  g_autoptr (GBytes) ordered =
    key->second_form ? ddc_bytes_reversed (little) : g_bytes_ref (little);
  return ddc_octets_wrap (ordered);
}

static void
keep_low_bits (BIGNUM *number, int count)
{
  if (BN_num_bits (number) > count)
    BN_mask_bits (number, count);
}

/* The field product of the digest and X, cut to one bit less than the order has. */
static BIGNUM *
compute_r (const EC_GROUP *group, GBytes *value, const BIGNUM *x)
{
  g_autoptr (BN_CTX) context = BN_CTX_new ();
  g_autoptr (BIGNUM) h = ddc_number_from_le (ddc_bytes_data (value), g_bytes_get_size (value));
  g_autoptr (BIGNUM) r = BN_new ();

  keep_low_bits (h, EC_GROUP_get_degree (group));
  if (x == NULL || (BN_is_zero (h) && !BN_one (h))
      || !BN_GF2m_mod_mul (r, h, x, EC_GROUP_get0_field (group), context))
    return NULL;
  keep_low_bits (r, EC_GROUP_order_bits (group) - 1);
  return g_steal_pointer (&r);
}

static GBytes *
sign (const DdcNationalKey *key, const DdcDigest *digest G_GNUC_UNUSED, GBytes *value,
      const BIGNUM *nonce)
{
  g_autoptr (BIGNUM) x = ddc_point_x (key->group, nonce, NULL, NULL);
  g_autoptr (BIGNUM) r = compute_r (key->group, value, x);
  if (r == NULL || BN_is_zero (r))
    return NULL;
  g_autoptr (BIGNUM) s = ddc_scalar_combine (key->group, r, key->secret, nonce, BN_value_one ());
  if (BN_is_zero (s))
    return NULL;

  const gsize half = ddc_group_order_size (key->group);
  guint8 signature[2 * DDC_CURVE_MAX_SIZE];
  BN_bn2lebinpad (r, signature, (int)half);
  BN_bn2lebinpad (s, signature + half, (int)half);
  return g_bytes_new (signature, 2 * half);
}

/* The standard lets the signer pad r and s to any common length. */
static gboolean
verify (const DdcNationalKey *key, const DdcDigest *digest G_GNUC_UNUSED, GBytes *value,
        GBytes *signature)
{
  const gsize size = g_bytes_get_size (signature), half = size / 2;
  if (size == 0 || size % 2 != 0 || half > 2 * DDC_CURVE_MAX_SIZE)
    return FALSE;

  g_autoptr (BIGNUM) r = ddc_number_from_le (ddc_bytes_data (signature), half);
  g_autoptr (BIGNUM) s = ddc_number_from_le (ddc_bytes_data (signature) + half, half);
  if (!ddc_scalar_is_in_range (key->group, r) || !ddc_scalar_is_in_range (key->group, s))
    return FALSE;

  g_autoptr (BIGNUM) x = ddc_point_x (key->group, s, key->point, r);
  g_autoptr (BIGNUM) expected = compute_r (key->group, value, x);
  return expected != NULL && BN_cmp (expected, r) == 0;
}

const DdcScheme ddc_scheme_dstu = {
  read_parameters,
  write_parameters,
  read_point,
  write_point,
  sign,
  verify,
  DDC_SECRET_BARE,
  .any_digest_size = TRUE,
  .negated_point = TRUE,
  .wrapped_in_x509 = TRUE,
};
