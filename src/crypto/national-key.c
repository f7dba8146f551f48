#include "crypto/national-key.h"

#include "base/bytes.h"
#include "base/error.h"
#include "base/i18n.h"
#include "crypto/encoding.h"
#include "crypto/hash-ops.h"
#include "crypto/scheme.h"

/* A nonce is unusable about once in 2^160; the limit only ends the loop when OpenSSL fails. */
#define SIGNING_ATTEMPTS 8

static void
clear (gpointer data)
{
  DdcNationalKey *key = data;

  g_bytes_unref (key->identifier);
  g_bytes_unref (key->public_bits);
  BN_clear_free (key->secret);
  EC_POINT_free (key->point);
  EC_GROUP_free (key->group);
  ddc_key_memory_free (key->memory);
}

DdcNationalKey *
ddc_national_key_ref (DdcNationalKey *key)
{
  return g_atomic_rc_box_acquire (key);
}

void
ddc_national_key_unref (DdcNationalKey *key)
{
  if (key != NULL)
    g_atomic_rc_box_release_full (key, clear);
}

gboolean
ddc_national_key_set_curve (DdcNationalKey *key, const char *oid, char **unsupported)
{
  key->curve = ddc_curve_by_oid (key->family->kind, oid);
  if (key->curve == NULL)
    *unsupported = g_strdup (oid);
  else
    key->group = ddc_curve_group (key->curve);
  return key->group != NULL;
}

/* A key that has its curve and no point yet. */
static DdcNationalKey *
start_key (const DdcDer *identifier, char **unsupported)
{
  DdcDer algorithm = ddc_der_child (identifier, 0), parameters = ddc_der_child (identifier, 1);
  g_autofree char *oid = ddc_der_oid (&algorithm);
  const DdcKeyFamily *family = ddc_key_family_by_oid (oid);

  if (family == NULL || family->scheme == NULL)
    {
      *unsupported = g_steal_pointer (&oid);
      return NULL;
    }

  g_autoptr (DdcNationalKey) key = g_atomic_rc_box_new0 (DdcNationalKey);
  key->family = family;
  key->memory = ddc_key_memory_new ();
  key->identifier = g_bytes_new (identifier->start, identifier->size);
  key->second_form = !g_str_equal (oid, family->key_oids[0]);
  return family->scheme->read_parameters (key, &parameters, unsupported) ? g_steal_pointer (&key)
                                                                         : NULL;
}

DdcNationalKey *
ddc_national_key_read (const DdcDer *identifier, GBytes *bits, char **unsupported)
{
  g_autoptr (DdcNationalKey) key = start_key (identifier, unsupported);
  if (key == NULL || bits == NULL)
    return NULL;

  key->public_bits = g_bytes_new (ddc_bytes_data (bits), g_bytes_get_size (bits));
  key->point = key->family->scheme->read_point (key, bits);
  return key->point != NULL ? g_steal_pointer (&key) : NULL;
}

static DdcNationalKey *
refuse (const char *unsupported, GError **error)
{
  g_autofree char *title = ddc_algorithm_title (unsupported);

  if (unsupported != NULL)
    ddc_fail (
      error, DDC_ERROR_UNSUPPORTED,
      _ ("The key uses an algorithm or a curve that ddcard does not support: %s. Use another key."),
      title);
  else
    ddc_fail (error, DDC_ERROR_INPUT, _ ("The key is damaged. Use another copy of it."));
  return NULL;
}

DdcNationalKey *
ddc_national_key_from_spki (GBytes *der, GError **error)
{
  DdcDer info;
  if (!ddc_der_parse (der, &info))
    return refuse (NULL, error);

  DdcDer identifier = ddc_der_child (&info, 0), public_key = ddc_der_child (&info, 1);
  g_autoptr (GBytes) bits = ddc_der_bits (&public_key);
  g_autofree char *unsupported = NULL;
  DdcNationalKey *key = ddc_national_key_read (&identifier, bits, &unsupported);
  return key != NULL ? key : refuse (unsupported, error);
}

/* Takes SECRET over and derives the public key. */
static gboolean
set_secret (DdcNationalKey *key, BIGNUM *secret)
{
  key->secret = secret;
  if (secret == NULL || !ddc_scalar_is_in_range (key->group, secret))
    return FALSE;

  BN_set_flags (secret, BN_FLG_CONSTTIME);
  key->point = EC_POINT_new (key->group);
  if (!EC_POINT_mul (key->group, key->point, secret, NULL, NULL, NULL)
      || (key->family->scheme->negated_point && !EC_POINT_invert (key->group, key->point, NULL)))
    return FALSE;
  key->public_bits = key->family->scheme->write_point (key);
  return TRUE;
}

/* Besides the three forms we write, there is Tumar's and Bouncy Castle's
 * SEQUENCE { version, big-endian OCTET STRING }. A bare secret can look like DER by chance, so
 * its size decides first. */
static BIGNUM *
read_secret (const DdcNationalKey *key, GBytes *stored)
{
  const gsize size = g_bytes_get_size (stored);
  const gboolean bare =
    key->family->scheme->secret_form == DDC_SECRET_BARE
    && (size == ddc_group_order_size (key->group) || size == ddc_group_field_size (key->group));
  DdcDer form;

  if (bare || !ddc_der_parse (stored, &form) || form.size != size)
    return ddc_number_from_le (ddc_bytes_data (stored), size);
  if (form.tag == DDC_TAG_OCTET_STRING)
    return ddc_number_from_le (form.body, form.body_size);

  DdcDer number = form.tag == DDC_TAG_SEQUENCE ? ddc_der_child (&form, 1) : form;
  return number.body != NULL ? BN_bin2bn (number.body, (int)number.body_size, NULL) : NULL;
}

DdcNationalKey *
ddc_national_key_from_pkcs8 (GBytes *der, GError **error)
{
  DdcDer info;
  if (!ddc_der_parse (der, &info))
    return refuse (NULL, error);

  DdcDer identifier = ddc_der_child (&info, 1), private_key = ddc_der_child (&info, 2);
  g_autofree char *unsupported = NULL;
  g_autoptr (DdcNationalKey) key = start_key (&identifier, &unsupported);
  g_autoptr (GBytes) stored = ddc_der_octets (&private_key);
  if (key == NULL || stored == NULL || !set_secret (key, read_secret (key, stored)))
    return refuse (unsupported, error);
  return g_steal_pointer (&key);
}

DdcNationalKey *
ddc_national_key_generate (const DdcKeyFamily *family, const char *curve, GError **error)
{
  const char *oid = curve != NULL ? curve : family->curve;
  if (family->scheme == NULL || ddc_curve_by_oid (family->kind, oid) == NULL)
    return refuse (oid != NULL ? oid : family->key_oids[0], error);

  g_autoptr (DdcDerWriter) writer = ddc_der_writer_new ();
  ddc_der_begin (writer, DDC_TAG_SEQUENCE);
  ddc_der_put_oid (writer, family->key_oids[0]);
  family->scheme->write_parameters (writer, family, oid);
  g_autoptr (GBytes) encoded = ddc_der_finish (writer);

  DdcDer identifier;
  g_autofree char *unsupported = NULL;
  g_autoptr (DdcNationalKey) key =
    ddc_der_parse (encoded, &identifier) ? start_key (&identifier, &unsupported) : NULL;
  if (key == NULL || !set_secret (key, ddc_scalar_random (key->group)))
    return refuse (oid, error);
  return g_steal_pointer (&key);
}

const DdcKeyFamily *
ddc_national_key_family (const DdcNationalKey *key)
{
  return key->family;
}

guint
ddc_national_key_bits (const DdcNationalKey *key)
{
  return (guint)EC_GROUP_get_degree (key->group);
}

gboolean
ddc_national_key_takes (const DdcNationalKey *key, const DdcDigest *digest)
{
  return ddc_signature_algorithm_for (key->family, digest, FALSE) != NULL
         && (key->family->scheme->any_digest_size
             || digest->size == ddc_group_field_size (key->group));
}

const DdcDigest *
ddc_national_key_default_digest (const DdcNationalKey *key)
{
  const DdcDigest *digest = ddc_digest_by_name (key->family->digest);

  for (guint i = 0; digest != NULL && !ddc_national_key_takes (key, digest); i++)
    digest = ddc_digest_at (i);
  return digest;
}

gboolean
ddc_national_key_is_private (const DdcNationalKey *key)
{
  return key->secret != NULL;
}

gboolean
ddc_national_key_equal (const DdcNationalKey *a, const DdcNationalKey *b)
{
  return a->family == b->family && EC_GROUP_cmp (a->group, b->group, NULL) == 0
         && EC_POINT_cmp (a->group, a->point, b->point, NULL) == 0;
}

gboolean
ddc_national_key_digest (const DdcNationalKey *key, const DdcDigest *digest, DdcDigest *variant)
{
  if (!key->has_dke || digest->ops != &ddc_hash_gost34311)
    return FALSE;

  *variant = *digest;
  variant->has_dke = TRUE;
  memcpy (variant->dke, key->dke, sizeof variant->dke);
  return TRUE;
}

GBytes *
ddc_national_key_to_spki (const DdcNationalKey *key)
{
  g_autoptr (DdcDerWriter) writer = ddc_der_writer_new ();

  ddc_der_begin (writer, DDC_TAG_SEQUENCE);
  ddc_der_put_raw (writer, key->identifier);
  ddc_der_put_bits (writer, key->public_bits);
  return ddc_der_finish (writer);
}

/* The contents of privateKey, in OUT; gives their size. */
static gsize
write_secret (const DdcNationalKey *key, guint8 *out)
{
  const DdcSecretForm form = key->family->scheme->secret_form;
  const int size = form == DDC_SECRET_INTEGER ? BN_num_bits (key->secret) / 8 + 1
                                              : (int)ddc_group_order_size (key->group);

  if (form == DDC_SECRET_BARE)
    return (gsize)BN_bn2lebinpad (key->secret, out, size);

  out[0] = form == DDC_SECRET_INTEGER ? DDC_TAG_INTEGER : DDC_TAG_OCTET_STRING;
  out[1] = (guint8)size;
  if (form == DDC_SECRET_INTEGER)
    BN_bn2binpad (key->secret, out + 2, size);
  else
    BN_bn2lebinpad (key->secret, out + 2, size);
  return (gsize)size + 2;
}

/* The structure is written around zeros and the secret put in last, so that no copy of it stays
 * behind in the writer's memory. */
GBytes *
ddc_national_key_to_pkcs8 (const DdcNationalKey *key)
{
  static const guint8 zeros[DDC_CURVE_MAX_SIZE + 3];
  guint8 secret[sizeof zeros];

  if (key->secret == NULL)
    return NULL;

  const gsize secret_size = write_secret (key, secret);
  g_autoptr (DdcDerWriter) writer = ddc_der_writer_new ();
  ddc_der_begin (writer, DDC_TAG_SEQUENCE);
  ddc_der_put_number (writer, DDC_TAG_INTEGER, 0);
  ddc_der_put_raw (writer, key->identifier);
  ddc_der_put (writer, DDC_TAG_OCTET_STRING, zeros, secret_size);
  g_autoptr (GBytes) frame = ddc_der_finish (writer);

  const gsize size = g_bytes_get_size (frame);
  guint8 *data = OPENSSL_memdup (ddc_bytes_data (frame), size);
  memcpy (data + size - secret_size, secret, secret_size);
  OPENSSL_cleanse (secret, sizeof secret);
  return ddc_bytes_take_openssl (data, (int)size);
}

GBytes *
ddc_national_key_point (const DdcNationalKey *key)
{
  return key->family->kind == DDC_KEY_DSTU ? ddc_octets_unwrap (key->public_bits)
                                           : ddc_point_write (key->group, key->point);
}

GBytes *
ddc_national_key_sign (const DdcNationalKey *key, const DdcDigest *digest, GBytes *value)
{
  GBytes *signature = NULL;

  if (key->secret == NULL || !ddc_national_key_takes (key, digest)
      || g_bytes_get_size (value) != digest->size)
    return NULL;

  for (guint attempt = 0; signature == NULL && attempt < SIGNING_ATTEMPTS; attempt++)
    {
      g_autoptr (BIGNUM) nonce = ddc_scalar_random (key->group);
      if (nonce != NULL)
        signature = key->family->scheme->sign (key, digest, value, nonce);
    }
  return signature;
}

gboolean
ddc_national_key_verify (const DdcNationalKey *key, const DdcDigest *digest, GBytes *value,
                         GBytes *signature)
{
  if (!ddc_national_key_takes (key, digest) || g_bytes_get_size (value) != digest->size)
    return FALSE;
  if (ddc_key_memory_has (key->memory, digest, value, signature))
    return TRUE;
  if (!key->family->scheme->verify (key, digest, value, signature)
      || !ddc_point_is_in_subgroup (key->group, key->point))
    return FALSE;
  ddc_key_memory_add (key->memory, digest, value, signature);
  return TRUE;
}

gboolean
ddc_national_key_verify_stored (const DdcNationalKey *key, const DdcDigest *digest, GBytes *value,
                                GBytes *stored, DdcLayout layout)
{
  g_autoptr (GBytes) inner =
    key->family->scheme->wrapped_in_x509 ? ddc_octets_unwrap (stored) : NULL;
  GBytes *const forms[] = { inner, stored };

  for (gsize i = 0; i < G_N_ELEMENTS (forms); i++)
    {
      g_autoptr (GBytes) plain = forms[i] != NULL ? ddc_layout_decode (forms[i], layout, 0) : NULL;
      if (plain != NULL && ddc_national_key_verify (key, digest, value, plain))
        return TRUE;
    }
  return FALSE;
}
