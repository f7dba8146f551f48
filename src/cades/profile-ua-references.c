/* The references and values of CAdES-C and X Long: items 4.11 to 4.14. */
#include "cades/profile-ua.h"

#include "base/i18n.h"
#include "cades/attributes.h"
#include "pki/name.h"

typedef struct
{
  DdcTrust *trust;
  const DdcEvidence *pool;
  DdcEvidence *values; /* of X Long; NULL for CAdES-C */
  /* The signer, then what each reference designates, or NULL if that is not at hand. */
  GPtrArray *certificates;
} Lists;

static char *
foreign_hash (const char *item)
{
  return ddc_ua_breach (item, _ ("A reference is malformed, or its hash is not Ukraine's."));
}

static gboolean
has_national_hash (const DdcReference *reference)
{
  return reference != NULL && reference->digest != NULL
         && ddc_oid_is_ukrainian (reference->algorithm);
}

static DdcCertificate *
find_certificate (const DdcReference *reference, const GPtrArray *certificates)
{
  for (guint i = 0; i < certificates->len; i++)
    if (ddc_reference_designates (reference, certificates->pdata[i]))
      return certificates->pdata[i];
  return NULL;
}

static char *
read_certificates (Lists *lists, const DdcDer *references, const GPtrArray *trusted)
{
  const DdcEvidence *source = lists->values != NULL ? lists->values : lists->pool;
  DdcDerIter iter = ddc_der_children (references);
  for (DdcDer id; ddc_der_next (&iter, &id);)
    {
      g_autoptr (DdcReference) reference = ddc_reference_from_certificate_id (&id, DDC_OID_SHA1);
      if (!has_national_hash (reference))
        return foreign_hash ("4.11");
      if (ddc_reference_designates (reference, lists->certificates->pdata[0]))
        return ddc_ua_breach ("4.11", _ ("The signer's own certificate is among the references."));

      DdcCertificate *found = find_certificate (reference, ddc_evidence_certificates (source));
      if (found == NULL && lists->values != NULL)
        return ddc_ua_breach ("4.13",
                              _ ("A certificate that it refers to is not among its values."));
      g_ptr_array_add (lists->certificates,
                       found != NULL ? found : find_certificate (reference, trusted));
    }
  return NULL;
}

static gboolean
ends_a_chain (const Lists *lists, DdcCertificate *certificate)
{
  return ddc_certificate_is_root (certificate)
         || ddc_trust_anchor_kind (lists->trust, certificate) != DDC_ANCHOR_NONE;
}

/* A certificate that is not at hand may be the one. */
static gboolean
lists_issuer_of (const Lists *lists, const DdcCertificate *certificate)
{
  for (guint i = 1; i < lists->certificates->len; i++)
    {
      const DdcCertificate *each = lists->certificates->pdata[i];
      if (each == NULL
          || g_bytes_equal (ddc_certificate_subject_key (each),
                            ddc_certificate_issuer_key (certificate)))
        return TRUE;
    }
  return FALSE;
}

/* What is known of one reference to a CRL or an OCSP answer. */
typedef enum
{
  PROOF_MALFORMED,
  PROOF_ABSENT,
  PROOF_MISDESCRIBED,
  PROOF_OF_ANOTHER,
  PROOF_FITS,
} Proof;

/* A CrlIdentifier, which may be absent, as may its crlNumber. */
static gboolean
describes_crl (const DdcDer *identifier, const DdcCrl *crl)
{
  DdcDer issuer = ddc_der_child (identifier, 0);
  DdcDer time = ddc_der_child (identifier, 1);
  DdcDer number = ddc_der_child (identifier, 2);
  return identifier->start == NULL
         || (ddc_name_equal (&issuer, ddc_crl_issuer (crl))
             && ddc_der_time (&time) == ddc_crl_this_update (crl)
             && (number.start == NULL || ddc_der_equal (&number, ddc_crl_number (crl))));
}

static Proof
judge_crl (const Lists *lists, const DdcDer *id, const DdcCertificate *certificate)
{
  DdcDer hash = ddc_der_child (id, 0);
  DdcDer identifier = ddc_der_child (id, 1);
  g_autoptr (DdcReference) reference = ddc_reference_from_other_hash (&hash);
  if (!has_national_hash (reference))
    return PROOF_MALFORMED;

  const GPtrArray *crls = ddc_evidence_crls (lists->values != NULL ? lists->values : lists->pool);
  for (guint i = 0; i < crls->len; i++)
    {
      const DdcCrl *crl = crls->pdata[i];
      if (!ddc_reference_matches (reference, ddc_crl_der (crl)))
        continue;
      if (!describes_crl (&identifier, crl))
        return PROOF_MISDESCRIBED;
      return certificate == NULL
                 || g_bytes_equal (ddc_crl_issuer_key (crl),
                                   ddc_certificate_issuer_key (certificate))
               ? PROOF_FITS
               : PROOF_OF_ANOTHER;
    }
  return PROOF_ABSENT;
}

static gboolean
describes_answer (const DdcDer *identifier, const DdcOcsp *answer)
{
  DdcDer responder = ddc_der_child (identifier, 0);
  DdcDer time = ddc_der_child (identifier, 1);
  return ddc_der_equal (&responder, ddc_ocsp_responder_id (answer))
         && ddc_der_time (&time) == ddc_ocsp_produced_at (answer);
}

/* Without the issuer's key nothing can be said against the answer. */
static gboolean
may_speak_of (const Lists *lists, const DdcOcsp *answer, const DdcCertificate *certificate)
{
  for (guint i = 1; certificate != NULL && i < lists->certificates->len; i++)
    {
      const DdcCertificate *issuer = lists->certificates->pdata[i];
      DdcOcspEntry entry;
      if (issuer == NULL || ddc_ocsp_find (answer, certificate, issuer, &entry))
        return TRUE;
    }
  return certificate == NULL;
}

/* The hash is optional. Ukraine's own examples take it over the BasicOCSPResponse, and ETSI over
 * the OCSPResponse. */
static Proof
judge_answer (const Lists *lists, const DdcDer *id, const DdcCertificate *certificate)
{
  DdcDer identifier = ddc_der_child (id, 0);
  DdcDer hash = ddc_der_child (id, 1);
  g_autoptr (DdcReference) reference = ddc_reference_from_other_hash (&hash);
  if (identifier.tag != DDC_TAG_SEQUENCE || (hash.start != NULL && !has_national_hash (reference)))
    return PROOF_MALFORMED;

  const GPtrArray *answers =
    ddc_evidence_ocsps (lists->values != NULL ? lists->values : lists->pool);
  Proof best = PROOF_ABSENT;
  for (guint i = 0; i < answers->len && best != PROOF_FITS; i++)
    {
      const DdcOcsp *answer = answers->pdata[i];
      gboolean described = describes_answer (&identifier, answer);
      if (reference == NULL ? !described
                            : !ddc_reference_matches (reference, ddc_ocsp_basic (answer))
                                && !ddc_reference_matches (reference, ddc_ocsp_response (answer)))
        continue;
      if (!described)
        return PROOF_MISDESCRIBED;
      best = may_speak_of (lists, answer, certificate) ? PROOF_FITS : PROOF_OF_ANOTHER;
    }
  return best;
}

static char *
describe_proof (const Lists *lists, Proof proof)
{
  switch (proof)
    {
    case PROOF_MALFORMED:
      return foreign_hash ("4.12");
    case PROOF_MISDESCRIBED:
      return ddc_ua_breach ("4.12",
                            _ ("A reference misstates the issuer, time or number of its CRL "
                               "or OCSP answer."));
    case PROOF_OF_ANOTHER:
      return ddc_ua_breach ("4.12", _ ("The revocation references are not in the order of the "
                                       "certificates, with the signer's first."));
    case PROOF_ABSENT:
      if (lists->values != NULL)
        return ddc_ua_breach ("4.14", _ ("A CRL or OCSP answer that it refers to is not among its "
                                         "values."));
      break;
    case PROOF_FITS:
      break;
    }
  return NULL;
}

/* One CrlOcspRef. CERTIFICATE is NULL if it is not at hand. */
static char *
check_entry (const Lists *lists, const DdcDer *entry, DdcCertificate *certificate)
{
  guint count = 0;
  DdcDerIter fields = ddc_der_children (entry);
  for (DdcDer field; ddc_der_next (&fields, &field) && field.tag != DDC_TAG_CONTEXT (2);)
    {
      DdcDer wrapper = ddc_der_child (&field, 0);
      DdcDer list = ddc_der_child (&wrapper, 0);
      DdcDerIter ids = ddc_der_children (&list);
      for (DdcDer id; ddc_der_next (&ids, &id); count++)
        {
          char *misfit = describe_proof (lists, field.tag == DDC_TAG_CONTEXT (0)
                                                  ? judge_crl (lists, &id, certificate)
                                                  : judge_answer (lists, &id, certificate));
          if (misfit != NULL)
            return misfit;
        }
    }
  if (count == 0 && certificate != NULL && !ends_a_chain (lists, certificate))
    return ddc_ua_breach ("4.12", _ ("A certificate other than the root has no reference to a CRL "
                                     "or an OCSP answer."));
  return NULL;
}

static char *
check_lists (const Lists *lists, const DdcDer *entries)
{
  const GPtrArray *certificates = lists->certificates;
  for (guint i = 0; i < certificates->len; i++)
    if (certificates->pdata[i] != NULL && !ends_a_chain (lists, certificates->pdata[i])
        && !lists_issuer_of (lists, certificates->pdata[i]))
      return ddc_ua_breach ("4.11", _ ("The references leave out a certification authority."));

  if (ddc_der_child (entries, certificates->len - 1).start == NULL
      || ddc_der_child (entries, certificates->len).start != NULL)
    return ddc_ua_breach ("4.12", _ ("There must be one revocation reference for the signer and "
                                     "one for each certificate reference."));

  char *misfit = NULL;
  DdcDerIter iter = ddc_der_children (entries);
  DdcDer entry;
  for (guint i = 0; misfit == NULL && ddc_der_next (&iter, &entry); i++)
    misfit = check_entry (lists, &entry, certificates->pdata[i]);
  return misfit;
}

static DdcEvidence *
read_values (const GArray *attributes)
{
  if (ddc_attributes_count (attributes, DDC_OID_CERTIFICATE_VALUES) == 0)
    return NULL;
  DdcEvidence *values = ddc_evidence_new ();
  for (guint i = 0; i < attributes->len; i++)
    ddc_cms_collect_attribute (&g_array_index (attributes, DdcAttribute, i), values);
  return values;
}

char *
ddc_cades_ua_references_misfit (GBytes *signer_info, DdcCertificate *signer, DdcTrust *trust,
                                const DdcEvidence *pool)
{
  DdcDer der;
  ddc_der_parse (signer_info, &der);
  g_autoptr (DdcSignerInfo) info = ddc_signer_info_new (&der);
  const GArray *attributes = info->unsigned_attributes;
  DdcDer references = ddc_attributes_find (attributes, DDC_OID_CERTIFICATE_REFERENCES);
  DdcDer entries = ddc_attributes_find (attributes, DDC_OID_REVOCATION_REFERENCES);

  g_autoptr (DdcEvidence) values = read_values (attributes);
  g_autoptr (GPtrArray) trusted = ddc_trust_certificates (trust, NULL);
  g_autoptr (GPtrArray) certificates = g_ptr_array_new ();
  g_ptr_array_add (certificates, signer);
  Lists lists = { trust, pool, values, certificates };
  char *misfit = read_certificates (&lists, &references, trusted);
  return misfit != NULL ? misfit : check_lists (&lists, &entries);
}
