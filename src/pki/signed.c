#include "pki/signed.h"

#include "base/bytes.h"
#include "base/error.h"
#include "base/i18n.h"
#include "crypto/verify.h"

gboolean
ddc_signed_read (DdcSigned *envelope, GBytes *bytes, DdcDerIter *rest)
{
  DdcDer whole;
  if (!ddc_der_parse (bytes, &whole) || whole.tag != DDC_TAG_SEQUENCE
      || whole.size != g_bytes_get_size (bytes))
    return FALSE;
  *rest = ddc_der_children (&whole);
  return ddc_der_take (rest, DDC_TAG_SEQUENCE, &envelope->content)
         && ddc_der_take (rest, DDC_TAG_SEQUENCE, &envelope->algorithm)
         && ddc_der_take (rest, DDC_TAG_BIT_STRING, &envelope->signature);
}

void
ddc_signed_clear (DdcSigned *envelope)
{
  g_clear_pointer (&envelope->verified_with, g_bytes_unref);
}

static DdcVerifier
verifier_for (const DdcDer *algorithm, DdcCertificate *signer)
{
  X509 *x509 = ddc_certificate_x509 (signer);
  if (x509 == NULL)
    return (DdcVerifier){ .usable = DDC_VERIFY_INVALID };
  g_autoptr (GBytes) identifier = ddc_der_bytes (algorithm);
  return ddc_verifier (X509_get_X509_PUBKEY (x509), identifier, NULL);
}

char *
ddc_signed_unsupported_oid (const DdcDer *algorithm, DdcCertificate *signer)
{
  DdcVerifier verifier = verifier_for (algorithm, signer);
  return g_strdup (verifier.unsupported[0] != '\0' ? verifier.unsupported
                                                   : ddc_certificate_key_oid (signer));
}

static DdcVerifyResult
verify (const DdcSigned *envelope, DdcCertificate *signer)
{
  DdcVerifier verifier = verifier_for (&envelope->algorithm, signer);
  if (verifier.usable != DDC_VERIFY_VALID)
    return verifier.usable;
  g_autoptr (GBytes) content = ddc_der_bytes (&envelope->content);
  g_autoptr (GBytes) signature = ddc_der_bits (&envelope->signature);
  return signature != NULL ? ddc_verify (&verifier, content, signature) : DDC_VERIFY_INVALID;
}

gboolean
ddc_signed_check (DdcSigned *envelope, DdcCertificate *signer, GError **error)
{
  g_autoptr (GBytes) key = ddc_der_bytes (ddc_certificate_spki (signer));
  GBytes *known = g_atomic_pointer_get (&envelope->verified_with);
  if (known != NULL && g_bytes_equal (known, key))
    return TRUE;

  DdcVerifyResult result = verify (envelope, signer);
  if (result == DDC_VERIFY_UNSUPPORTED)
    {
      g_autofree char *oid = ddc_signed_unsupported_oid (&envelope->algorithm, signer);
      return ddc_fail (error, DDC_ERROR_UNSUPPORTED,
                       _ ("Its signature uses an algorithm that ddcard lacks (%s)."), oid);
    }
  if (result != DDC_VERIFY_VALID)
    return ddc_fail (error, DDC_ERROR_INPUT, _ ("Its signature does not verify."));

  if (g_atomic_pointer_compare_and_exchange (&envelope->verified_with, NULL, key))
    g_bytes_ref (key);
  return TRUE;
}
