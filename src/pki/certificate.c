#include "pki/certificate.h"

#include "base/bytes.h"
#include "base/error.h"
#include "base/i18n.h"
#include "crypto/provider.h"
#include "pki/fields.h"
#include "pki/name.h"
#include "pki/signed.h"

#define OID_OCSP_NOCHECK "1.3.6.1.5.5.7.48.1.5"
#define OID_ACCESS_OCSP "1.3.6.1.5.5.7.48.1"
#define OID_ACCESS_CA_ISSUERS "1.3.6.1.5.5.7.48.2"

struct DdcCertificate
{
  GBytes *der;
  char *sha256;
  DdcSigned envelope;
  DdcDer serial, inner_algorithm, issuer, subject, spki, extensions;
  DdcTime not_before, not_after;
  char *key_oid;

  /* Each part is made on first use, so that a copy which is only interned stays cheap. */
  gsize has_details;
  GBytes *subject_key, *issuer_key, *key_id, *authority_key_id;
  GStrv extended_key_usages, policies;
  gsize has_x509;
  X509 *x509;
  gsize has_public_key;
  EVP_PKEY *public_key;
};

static gboolean
read_content (DdcCertificate *certificate)
{
  DdcDerIter iter = ddc_der_children (&certificate->envelope.content);
  DdcDer validity;
  DdcDer unique_id;
  ddc_field_explicit (&iter, 0);
  if (!ddc_der_take (&iter, DDC_TAG_INTEGER, &certificate->serial)
      || !ddc_der_take (&iter, DDC_TAG_SEQUENCE, &certificate->inner_algorithm)
      || !ddc_der_take (&iter, DDC_TAG_SEQUENCE, &certificate->issuer)
      || !ddc_der_take (&iter, DDC_TAG_SEQUENCE, &validity)
      || !ddc_der_take (&iter, DDC_TAG_SEQUENCE, &certificate->subject)
      || !ddc_der_take (&iter, DDC_TAG_SEQUENCE, &certificate->spki))
    return FALSE;
  ddc_der_take (&iter, DDC_TAG_CONTEXT_PRIMITIVE (1), &unique_id);
  ddc_der_take (&iter, DDC_TAG_CONTEXT_PRIMITIVE (2), &unique_id);
  certificate->extensions = ddc_field_explicit (&iter, 3);

  DdcDer from = ddc_der_child (&validity, 0);
  DdcDer until = ddc_der_child (&validity, 1);
  DdcDer key_algorithm = ddc_der_child (&certificate->spki, 0);
  DdcDer key_oid = ddc_der_child (&key_algorithm, 0);
  certificate->not_before = ddc_der_time (&from);
  certificate->not_after = ddc_der_time (&until);
  certificate->key_oid = ddc_der_oid (&key_oid);

  return ddc_der_at_end (&iter) && certificate->serial.body_size > 0
         && certificate->not_before != DDC_TIME_NONE && certificate->not_after != DDC_TIME_NONE
         && certificate->key_oid != NULL && ddc_extensions_are_sound (&certificate->extensions);
}

DdcCertificate *
ddc_certificate_new (GBytes *der, GError **error)
{
  g_autoptr (DdcCertificate) certificate = g_atomic_rc_box_new0 (DdcCertificate);
  /* A copy, so that a certificate kept for a batch does not keep the file it came in. */
  certificate->der = g_bytes_new (ddc_bytes_data (der), g_bytes_get_size (der));

  DdcDerIter rest;
  if (!ddc_signed_read (&certificate->envelope, certificate->der, &rest) || !ddc_der_at_end (&rest)
      || !read_content (certificate))
    {
      ddc_fail (error, DDC_ERROR_INPUT, _ ("This is not a certificate, or it is damaged."));
      return NULL;
    }
  certificate->sha256 = g_compute_checksum_for_bytes (G_CHECKSUM_SHA256, certificate->der);
  return g_steal_pointer (&certificate);
}

DdcCertificate *
ddc_certificate_new_from_x509 (X509 *x509, GError **error)
{
  unsigned char *data = NULL;
  int size = i2d_X509 (x509, &data);
  g_autoptr (GBytes) der = g_bytes_new (data, (gsize)MAX (size, 0));
  OPENSSL_free (data);
  return ddc_certificate_new (der, error);
}

DdcCertificate *
ddc_certificate_ref (DdcCertificate *certificate)
{
  return g_atomic_rc_box_acquire (certificate);
}

static void
clear_certificate (gpointer data)
{
  DdcCertificate *certificate = data;
  ddc_signed_clear (&certificate->envelope);
  g_bytes_unref (certificate->der);
  g_free (certificate->sha256);
  g_free (certificate->key_oid);
  g_bytes_unref (certificate->subject_key);
  g_bytes_unref (certificate->issuer_key);
  g_bytes_unref (certificate->key_id);
  g_bytes_unref (certificate->authority_key_id);
  g_strfreev (certificate->extended_key_usages);
  g_strfreev (certificate->policies);
  X509_free (certificate->x509);
  EVP_PKEY_free (certificate->public_key);
}

void
ddc_certificate_unref (DdcCertificate *certificate)
{
  if (certificate != NULL)
    g_atomic_rc_box_release_full (certificate, clear_certificate);
}

/* The OIDs of a list whose items are OIDs or begin with one. */
static GStrv
read_oids (const DdcCertificate *certificate, const char *extension)
{
  g_autoptr (GStrvBuilder) oids = g_strv_builder_new ();
  DdcDer list;
  DdcDer item;
  ddc_certificate_extension (certificate, extension, &list, NULL);
  for (DdcDerIter iter = ddc_der_children (&list); ddc_der_next (&iter, &item);)
    {
      DdcDer first = item.tag == DDC_TAG_SEQUENCE ? ddc_der_child (&item, 0) : item;
      g_autofree char *oid = ddc_der_oid (&first);
      if (oid != NULL)
        g_strv_builder_add (oids, oid);
    }
  return g_strv_builder_end (oids);
}

static void
read_details (DdcCertificate *certificate)
{
  DdcDer key_id;
  ddc_certificate_extension (certificate, DDC_OID_SUBJECT_KEY_ID, &key_id, NULL);
  certificate->key_id = ddc_der_octets (&key_id);
  certificate->authority_key_id = ddc_extensions_authority_key_id (&certificate->extensions);
  certificate->subject_key = ddc_name_key (&certificate->subject);
  certificate->issuer_key = ddc_name_key (&certificate->issuer);
  certificate->extended_key_usages = read_oids (certificate, DDC_OID_EXTENDED_KEY_USAGE);
  certificate->policies = read_oids (certificate, DDC_OID_POLICIES);
}

/* Filling in the details changes nothing that a caller can see, hence the const. */
static const DdcCertificate *
detailed (const DdcCertificate *certificate)
{
  union
  {
    const DdcCertificate *shown;
    DdcCertificate *own;
  } view = { certificate };
  if (g_once_init_enter (&view.own->has_details))
    {
      read_details (view.own);
      g_once_init_leave (&view.own->has_details, 1);
    }
  return certificate;
}

X509 *
ddc_certificate_x509 (DdcCertificate *certificate)
{
  if (g_once_init_enter (&certificate->has_x509))
    {
      ddc_crypto_init ();
      const unsigned char *at = ddc_bytes_data (certificate->der);
      certificate->x509 = d2i_X509 (NULL, &at, (long)g_bytes_get_size (certificate->der));
      /* Fills OpenSSL's cache of extensions while only this thread can see the object. */
      if (certificate->x509 != NULL)
        X509_check_purpose (certificate->x509, -1, 0);
      ERR_clear_error ();
      g_once_init_leave (&certificate->has_x509, 1);
    }
  return certificate->x509;
}

EVP_PKEY *
ddc_certificate_public_key (DdcCertificate *certificate)
{
  if (g_once_init_enter (&certificate->has_public_key))
    {
      X509 *x509 = ddc_certificate_x509 (certificate);
      certificate->public_key = x509 != NULL ? X509_get_pubkey (x509) : NULL;
      ERR_clear_error ();
      g_once_init_leave (&certificate->has_public_key, 1);
    }
  return certificate->public_key;
}

GBytes *
ddc_certificate_der (const DdcCertificate *certificate)
{
  return certificate->der;
}

const char *
ddc_certificate_sha256 (const DdcCertificate *certificate)
{
  return certificate->sha256;
}

gboolean
ddc_certificate_equal (const DdcCertificate *a, const DdcCertificate *b)
{
  return a == b || g_str_equal (a->sha256, b->sha256);
}

const DdcDer *
ddc_certificate_subject (const DdcCertificate *certificate)
{
  return &certificate->subject;
}

const DdcDer *
ddc_certificate_issuer (const DdcCertificate *certificate)
{
  return &certificate->issuer;
}

const DdcDer *
ddc_certificate_serial (const DdcCertificate *certificate)
{
  return &certificate->serial;
}

const DdcDer *
ddc_certificate_spki (const DdcCertificate *certificate)
{
  return &certificate->spki;
}

const DdcDer *
ddc_certificate_signature_algorithm (const DdcCertificate *certificate)
{
  return &certificate->envelope.algorithm;
}

GBytes *
ddc_certificate_key_id (const DdcCertificate *certificate)
{
  return detailed (certificate)->key_id;
}

GBytes *
ddc_certificate_authority_key_id (const DdcCertificate *certificate)
{
  return detailed (certificate)->authority_key_id;
}

const char *
ddc_certificate_key_oid (const DdcCertificate *certificate)
{
  return certificate->key_oid;
}

gboolean
ddc_certificate_has_issuer_serial (const DdcCertificate *certificate, const DdcDer *issuer,
                                   const DdcDer *serial)
{
  return ddc_integer_equal (&certificate->serial, serial)
         && ddc_name_equal (&certificate->issuer, issuer);
}

GBytes *
ddc_certificate_subject_key (const DdcCertificate *certificate)
{
  return detailed (certificate)->subject_key;
}

GBytes *
ddc_certificate_issuer_key (const DdcCertificate *certificate)
{
  return detailed (certificate)->issuer_key;
}

DdcTime
ddc_certificate_not_before (const DdcCertificate *certificate)
{
  return certificate->not_before;
}

DdcTime
ddc_certificate_not_after (const DdcCertificate *certificate)
{
  return certificate->not_after;
}

gboolean
ddc_certificate_is_valid_at (const DdcCertificate *certificate, DdcTime time)
{
  return certificate->not_before <= time && time <= certificate->not_after;
}

gboolean
ddc_certificate_extension (const DdcCertificate *certificate, const char *oid, DdcDer *value,
                           gboolean *critical)
{
  return ddc_extensions_find (&certificate->extensions, oid, value, critical);
}

DdcKeyUsage
ddc_certificate_key_usage (const DdcCertificate *certificate)
{
  DdcDer bits;
  ddc_certificate_extension (certificate, DDC_OID_KEY_USAGE, &bits, NULL);
  return (DdcKeyUsage)(bits.tag == DDC_TAG_BIT_STRING ? ddc_field_flags (&bits) & 0x1ff : 0);
}

gboolean
ddc_certificate_allows (const DdcCertificate *certificate, DdcKeyUsage usage)
{
  return (ddc_certificate_key_usage (certificate) & usage) != 0
         || !ddc_certificate_extension (certificate, DDC_OID_KEY_USAGE, NULL, NULL);
}

const char *const *
ddc_certificate_extended_key_usages (const DdcCertificate *certificate)
{
  return (const char *const *)detailed (certificate)->extended_key_usages;
}

const char *const *
ddc_certificate_policies (const DdcCertificate *certificate)
{
  return (const char *const *)detailed (certificate)->policies;
}

gboolean
ddc_certificate_has_extended_key_usage (const DdcCertificate *certificate, const char *oid)
{
  return g_strv_contains (ddc_certificate_extended_key_usages (certificate), oid);
}

gboolean
ddc_certificate_is_tsa (const DdcCertificate *certificate)
{
  const char *const *usages = ddc_certificate_extended_key_usages (certificate);
  gboolean critical;
  ddc_certificate_extension (certificate, DDC_OID_EXTENDED_KEY_USAGE, NULL, &critical);
  return critical && g_strcmp0 (usages[0], DDC_OID_EKU_TIME_STAMPING) == 0 && usages[1] == NULL;
}

gboolean
ddc_certificate_is_ca (const DdcCertificate *certificate)
{
  DdcDer constraints;
  ddc_certificate_extension (certificate, DDC_OID_BASIC_CONSTRAINTS, &constraints, NULL);
  DdcDer flag = ddc_field_tagged (&constraints, DDC_TAG_BOOLEAN);
  return ddc_field_is_true (&flag);
}

gboolean
ddc_certificate_has_ocsp_nocheck (const DdcCertificate *certificate)
{
  return ddc_certificate_extension (certificate, OID_OCSP_NOCHECK, NULL, NULL);
}

gboolean
ddc_certificate_is_self_issued (const DdcCertificate *certificate)
{
  return g_bytes_equal (detailed (certificate)->subject_key, detailed (certificate)->issuer_key);
}

gboolean
ddc_certificate_is_root (DdcCertificate *certificate)
{
  g_autoptr (GError) cause = NULL;
  return ddc_certificate_is_self_issued (certificate)
         && (ddc_certificate_check_issuer (certificate, certificate, &cause)
             || g_error_matches (cause, DDC_ERROR, DDC_ERROR_UNSUPPORTED));
}

gboolean
ddc_certificate_is_practice (const DdcCertificate *certificate)
{
  return g_strv_contains (ddc_certificate_policies (certificate), DDC_OID_PRACTICE_POLICY);
}

gboolean
ddc_certificate_check_issuer (DdcCertificate *certificate, DdcCertificate *issuer, GError **error)
{
  if (!g_bytes_equal (detailed (certificate)->issuer_key, detailed (issuer)->subject_key))
    return ddc_fail (error, DDC_ERROR_INPUT, _ ("It names another issuer."));
  if (!ddc_der_equal (&certificate->inner_algorithm, &certificate->envelope.algorithm))
    return ddc_fail (error, DDC_ERROR_INPUT, _ ("It names two different signature algorithms."));
  return ddc_signed_check (&certificate->envelope, issuer, error);
}

GStrv
ddc_certificate_addresses (const DdcCertificate *certificate, DdcAddressKind kind)
{
  static const struct
  {
    const char *extension, *access_method;
  } sources[] = {
    [DDC_ADDRESS_OCSP] = { DDC_OID_AUTHORITY_INFO, OID_ACCESS_OCSP },
    [DDC_ADDRESS_ISSUER] = { DDC_OID_AUTHORITY_INFO, OID_ACCESS_CA_ISSUERS },
    [DDC_ADDRESS_CRL] = { DDC_OID_DISTRIBUTION_POINTS, NULL },
    [DDC_ADDRESS_DELTA_CRL] = { DDC_OID_FRESHEST_CRL, NULL },
  };
  g_autoptr (GPtrArray) addresses = ddc_addresses_new ();
  DdcDer list;
  ddc_certificate_extension (certificate, sources[kind].extension, &list, NULL);
  if (sources[kind].access_method == NULL)
    {
      ddc_addresses_add_points (addresses, &list);
      return ddc_addresses_to_strv (addresses);
    }

  DdcDer access;
  for (DdcDerIter iter = ddc_der_children (&list); ddc_der_next (&iter, &access);)
    {
      DdcDer method = ddc_der_child (&access, 0);
      DdcDer location = ddc_der_child (&access, 1);
      if (ddc_der_is_oid (&method, sources[kind].access_method))
        ddc_addresses_add_name (addresses, &location);
    }
  return ddc_addresses_to_strv (addresses);
}
