/* GOST R 34.10-2012 and 34.10-2001, and the Kazakh standards with the same mathematics. */
#include "base/bytes.h"
#include "crypto/encoding.h"
#include "crypto/scheme.h"

#include <nettle/bignum.h>
#include <nettle/ecc-curve.h>
#include <nettle/gostdsa.h>

/* A Tumar key is a CryptoAPI blob. Its header names the only curve that has been seen. */
static const guint8 tumar_header[16] = { 0x06, 0x02, 0,   0,   0x3a, 0xaa, 0, 0,
                                         0,    'E',  'C', '1', 0,    0x02, 0, 0 };

static gboolean
read_parameters (DdcNationalKey *key, const DdcDer *parameters, char **unsupported)
{
  if (key->second_form)
    return ddc_national_key_set_curve (key, key->family->curve, unsupported);

  DdcDer curve = ddc_der_child (parameters, 0);
  g_autofree char *oid = ddc_der_oid (&curve);
  return ddc_national_key_set_curve (key, oid, unsupported)
         && ddc_national_key_takes (key, ddc_digest_by_name (key->family->digest));
}

/* A second hash table is registered for these keys, and its values are not published. */
static gboolean
read_parameters_kz2004 (DdcNationalKey *key, const DdcDer *parameters, char **unsupported)
{
  DdcDer table = ddc_der_child (parameters, 1);
  g_autofree char *oid = ddc_der_oid (&table);

  if (oid != NULL && !key->second_form
      && ddc_digest_by_oid (oid) != ddc_digest_by_name (key->family->digest))
    {
      *unsupported = g_steal_pointer (&oid);
      return FALSE;
    }
  return read_parameters (key, parameters, unsupported);
}

/* RFC 9215, 4.2: the hash is left out after a curve of TC 26. */
static void
write_parameters (DdcDerWriter *writer, const DdcKeyFamily *family, const char *curve)
{
  ddc_der_begin (writer, DDC_TAG_SEQUENCE);
  ddc_der_put_oid (writer, curve);
  if (!g_str_has_prefix (curve, "1.2.643.7.1.2.1."))
    ddc_der_put_oid (writer, family->hash_parameters);
  ddc_der_end (writer);
}

static EC_POINT *
read_point (const DdcNationalKey *key, GBytes *bits)
{
  if (key->second_form)
    {
      const guint8 *blob = ddc_bytes_data (bits);
      const gsize size = g_bytes_get_size (bits);
      if (size < sizeof tumar_header || memcmp (blob, tumar_header, sizeof tumar_header) != 0)
        return NULL;
      return ddc_point_read (key->group, blob + sizeof tumar_header, size - sizeof tumar_header);
    }

  g_autoptr (GBytes) point = ddc_octets_unwrap (bits);
  return point != NULL
           ? ddc_point_read (key->group, ddc_bytes_data (point), g_bytes_get_size (point))
           : NULL;
}

static GBytes *
write_point (const DdcNationalKey *key)
{
  g_autoptr (GBytes) point = ddc_point_write (key->group, key->point);
  if (!key->second_form)
    return ddc_octets_wrap (point);

  GByteArray *blob = g_byte_array_new ();
  g_byte_array_append (blob, tumar_header, sizeof tumar_header);
  g_byte_array_append (blob, ddc_bytes_data (point), (guint)g_bytes_get_size (point));
  return g_byte_array_free_to_bytes (blob);
}

static BIGNUM *
digest_number (const EC_GROUP *group, GBytes *value, BN_CTX *context)
{
  g_autoptr (BIGNUM) e = ddc_number_from_le (ddc_bytes_data (value), g_bytes_get_size (value));

  if (!BN_nnmod (e, e, EC_GROUP_get0_order (group), context) || (BN_is_zero (e) && !BN_one (e)))
    return NULL;
  return g_steal_pointer (&e);
}

static GBytes *
sign (const DdcNationalKey *key, const DdcDigest *digest G_GNUC_UNUSED, GBytes *value,
      const BIGNUM *nonce)
{
  g_autoptr (BN_CTX) context = BN_CTX_new ();
  g_autoptr (BIGNUM) e = digest_number (key->group, value, context);
  g_autoptr (BIGNUM) r = ddc_point_x (key->group, nonce, NULL, NULL);
  if (e == NULL || r == NULL || !BN_nnmod (r, r, EC_GROUP_get0_order (key->group), context))
    return NULL;

  g_autoptr (BIGNUM) s = ddc_scalar_combine (key->group, r, key->secret, nonce, e);
  if (BN_is_zero (r) || BN_is_zero (s))
    return NULL;

  const gsize half = ddc_group_field_size (key->group);
  guint8 signature[2 * DDC_CURVE_MAX_SIZE];
  BN_bn2binpad (s, signature, (int)half);
  BN_bn2binpad (r, signature + half, (int)half);
  return g_bytes_new (signature, 2 * half);
}

static const struct ecc_curve *
nettle_curve (const DdcCurve *curve)
{
  if (curve == ddc_curve_by_oid (DDC_KEY_GOST, "1.2.643.7.1.2.1.2.1"))
    return nettle_get_gost_gc512a ();
  if (curve == ddc_curve_by_oid (DDC_KEY_GOST, "1.2.643.7.1.2.1.1.2"))
    return nettle_get_gost_gc256b ();
  return NULL;
}

/* nettle has the two curves that the NCA uses, and is twice as fast on them as OpenSSL's general
 * code. E is the digest as a number modulo the order. */
static gboolean
nettle_accepts (const DdcNationalKey *key, const BIGNUM *e, const guint8 *signature, gsize half)
{
  const struct ecc_curve *curve = nettle_curve (key->curve);
  guint8 digest[DDC_CURVE_MAX_SIZE];
  if (curve == NULL || BN_bn2lebinpad (e, digest, (int)half) < 0)
    return FALSE;

  g_autoptr (GBytes) coordinates = ddc_point_write (key->group, key->point);
  struct ecc_point point;
  struct dsa_signature pair;
  mpz_t x, y;
  mpz_inits (x, y, NULL);
  mpz_import (x, half, -1, 1, 0, 0, ddc_bytes_data (coordinates));
  mpz_import (y, half, -1, 1, 0, 0, ddc_bytes_data (coordinates) + half);
  ecc_point_init (&point, curve);
  dsa_signature_init (&pair);
  nettle_mpz_set_str_256_u (pair.s, half, signature);
  nettle_mpz_set_str_256_u (pair.r, half, signature + half);

  const gboolean accepted =
    ecc_point_set (&point, x, y) && gostdsa_verify (&point, half, digest, &pair);
  dsa_signature_clear (&pair);
  ecc_point_clear (&point);
  mpz_clears (x, y, NULL);
  return accepted;
}

static gboolean
verify (const DdcNationalKey *key, const DdcDigest *digest G_GNUC_UNUSED, GBytes *value,
        GBytes *signature)
{
  const gsize half = ddc_group_field_size (key->group);
  if (g_bytes_get_size (signature) != 2 * half)
    return FALSE;

  g_autoptr (BIGNUM) s = BN_bin2bn (ddc_bytes_data (signature), (int)half, NULL);
  g_autoptr (BIGNUM) r = BN_bin2bn (ddc_bytes_data (signature) + half, (int)half, NULL);
  if (!ddc_scalar_is_in_range (key->group, r) || !ddc_scalar_is_in_range (key->group, s))
    return FALSE;

  const BIGNUM *order = EC_GROUP_get0_order (key->group);
  g_autoptr (BN_CTX) context = BN_CTX_new ();
  g_autoptr (BIGNUM) e = digest_number (key->group, value, context);
  /* A refusal is not final: nettle's last addition is wrong when both points are the same. */
  if (e != NULL && nettle_accepts (key, e, ddc_bytes_data (signature), half))
    return TRUE;

  g_autoptr (BIGNUM) v = e != NULL ? BN_mod_inverse (NULL, e, order, context) : NULL;
  g_autoptr (BIGNUM) z1 = BN_new ();
  g_autoptr (BIGNUM) z2 = BN_new ();
  if (v == NULL || !BN_mod_mul (z1, s, v, order, context) || !BN_sub (z2, order, r)
      || !BN_mod_mul (z2, z2, v, order, context))
    return FALSE;

  g_autoptr (BIGNUM) x = ddc_point_x (key->group, z1, key->point, z2);
  return x != NULL && BN_nnmod (x, x, order, context) && BN_cmp (x, r) == 0;
}

const DdcScheme ddc_scheme_gost_kz2015 = {
  read_parameters, write_parameters, read_point, write_point, sign, verify, DDC_SECRET_OCTET_STRING,
};
const DdcScheme ddc_scheme_gost_kz2004 = {
  read_parameters_kz2004, write_parameters, read_point, write_point, sign, verify,
  DDC_SECRET_INTEGER,
};
const DdcScheme ddc_scheme_gost_ru = {
  read_parameters, write_parameters, read_point, write_point, sign, verify, DDC_SECRET_BARE,
};
