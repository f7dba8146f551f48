#include "cades/profile-ua.h"

#include "base/error.h"
#include "base/i18n.h"
#include "cades/attributes.h"
#include "crypto/digest.h"
#include "pki/name.h"

typedef struct
{
  const DdcCms *cms; /* NULL for a countersignature */
  const DdcSignerInfo *info;
} Subject;

gboolean
ddc_oid_is_ukrainian (const char *oid)
{
  return g_str_has_prefix (oid, "1.2.804.2.1.1.1.1.");
}

char *
ddc_ua_breach (const char *item, const char *words)
{
  return g_strdup_printf (_ ("The signature breaks item %s of Ukraine's format. %s"), item, words);
}

static DdcDer
signed_value (const Subject *subject, const char *oid)
{
  return ddc_attributes_find (subject->info->signed_attributes, oid);
}

static gboolean
has_unsigned (const Subject *subject, const char *oid)
{
  return ddc_cades_has (subject->info, oid);
}

static gboolean
is_x_long (const Subject *subject)
{
  return has_unsigned (subject, DDC_OID_CERTIFICATE_VALUES)
         || has_unsigned (subject, DDC_OID_REVOCATION_VALUES);
}

static gboolean
is_long_term (const Subject *subject)
{
  return is_x_long (subject) || has_unsigned (subject, DDC_OID_CERTIFICATE_REFERENCES)
         || has_unsigned (subject, DDC_OID_REVOCATION_REFERENCES);
}

static gboolean
is_number (const DdcDer *integer, guint64 expected)
{
  guint64 number = 0;
  return ddc_der_number (integer, &number) && number == expected;
}

/* Definite and shortest lengths, and strings in one piece. The order inside a SET is let be:
 * Ukrainian software in use signs its attributes unsorted. */
static gboolean
has_der_lengths (const DdcDer *der)
{
  gsize header = 2;
  for (gsize rest = der->body_size; der->body_size > 127 && rest > 0; rest >>= 8)
    header++;
  gboolean has_long_tag = (der->tag & 0x1f) == 0x1f;
  if (der->body + der->body_size != der->start + der->size
      || (!has_long_tag && der->size != header + der->body_size)
      || der->tag == (DDC_TAG_OCTET_STRING | DDC_TAG_CONSTRUCTED))
    return FALSE;

  DdcDerIter iter = ddc_der_children (der);
  for (DdcDer child; ddc_der_next (&iter, &child);)
    if (!has_der_lengths (&child))
      return FALSE;
  return TRUE;
}

static gboolean
is_der (const Subject *subject)
{
  return subject->cms == NULL || has_der_lengths (&subject->cms->root);
}

/* An algorithm that we do not know is no misfit: it leaves the signature undecided. */
static gboolean
has_national_algorithms (const Subject *subject)
{
  g_autofree char *digest = ddc_identifier_oid (&subject->info->digest_algorithm);
  g_autofree char *algorithm = ddc_identifier_oid (&subject->info->algorithm);
  return (ddc_digest_by_oid (digest) == NULL || ddc_oid_is_ukrainian (digest))
         && (ddc_signature_algorithm_by_oid (algorithm) == NULL
             || ddc_oid_is_ukrainian (algorithm));
}

static gboolean
has_parameters (const DdcDer *identifier)
{
  g_autofree char *oid = ddc_identifier_oid (identifier);
  return ddc_oid_is_ukrainian (oid) && ddc_der_child (identifier, 1).start != NULL;
}

static gboolean
digest_has_no_parameters (const Subject *subject)
{
  DdcDer listed = subject->cms != NULL ? ddc_der_child (&subject->cms->digest_algorithms, 0)
                                       : subject->info->digest_algorithm;
  return !has_parameters (&listed) && !has_parameters (&subject->info->digest_algorithm);
}

static gboolean
algorithm_has_no_parameters (const Subject *subject)
{
  return !has_parameters (&subject->info->algorithm);
}

static gboolean
has_version_of_content (const Subject *subject)
{
  const DdcCms *cms = subject->cms;
  return cms == NULL
         || is_number (&cms->version, ddc_der_is_oid (&cms->content_type, DDC_OID_DATA) ? 1 : 3);
}

static gboolean
lists_one_digest (const Subject *subject)
{
  return subject->cms == NULL || ddc_der_child (&subject->cms->digest_algorithms, 1).start == NULL;
}

static gboolean
lists_own_digest (const Subject *subject)
{
  if (subject->cms == NULL)
    return TRUE;
  DdcDer first = ddc_der_child (&subject->cms->digest_algorithms, 0);
  g_autofree char *listed = ddc_identifier_oid (&first);
  g_autofree char *own = ddc_identifier_oid (&subject->info->digest_algorithm);
  return g_str_equal (listed, own);
}

static gboolean
has_signer_version (const Subject *subject)
{
  return is_number (&subject->info->version, 1);
}

/* RFC 5652, 11.4 forbids content-type in a countersignature. */
static gboolean
has_mandatory_attributes (const Subject *subject)
{
  return (subject->cms == NULL || signed_value (subject, DDC_OID_CONTENT_TYPE).start != NULL)
         && signed_value (subject, DDC_OID_MESSAGE_DIGEST).start != NULL
         && signed_value (subject, DDC_OID_SIGNING_CERTIFICATE_V2).start != NULL;
}

/* Walks the set itself, as an attribute without a value is not among the signed attributes. */
static gboolean
has_single_values (const Subject *subject)
{
  static const char *const single[] = { DDC_OID_MESSAGE_DIGEST, DDC_OID_CONTENT_TYPE,
                                        DDC_OID_SIGNING_TIME, DDC_OID_CONTENT_STAMP };
  DdcDerIter iter = ddc_der_children (&subject->info->signed_set);
  for (DdcDer attribute; ddc_der_next (&iter, &attribute);)
    for (gsize i = 0; i < G_N_ELEMENTS (single); i++)
      {
        DdcDer type = ddc_der_child (&attribute, 0);
        if (ddc_der_is_oid (&type, single[i])
            && (ddc_der_child (&attribute, 1).body_size == 0
                || ddc_attributes_count (subject->info->signed_attributes, single[i]) > 1))
          return FALSE;
      }
  return TRUE;
}

static DdcReference *
signer_reference (const Subject *subject)
{
  DdcDer value = signed_value (subject, DDC_OID_SIGNING_CERTIFICATE_V2);
  DdcDer list = ddc_der_child (&value, 0);
  DdcDer first = ddc_der_child (&list, 0);
  return ddc_reference_from_certificate_id (&first, "");
}

static gboolean
names_certificate_in_full (const Subject *subject)
{
  g_autoptr (DdcReference) reference = signer_reference (subject);
  return reference != NULL && reference->algorithm[0] != '\0' && reference->issuer != NULL
         && reference->serial != NULL;
}

static gboolean
names_the_same_signer (const Subject *subject)
{
  const DdcDer *sid = &subject->info->sid;
  g_autoptr (DdcReference) reference = signer_reference (subject);
  DdcDer stated_issuer = ddc_der_child (sid, 0);
  DdcDer stated_serial = ddc_der_child (sid, 1);
  DdcDer issuer;
  DdcDer serial;
  return sid->tag != DDC_TAG_SEQUENCE
         || (ddc_der_parse (reference->issuer, &issuer)
             && ddc_der_parse (reference->serial, &serial)
             && ddc_name_equal (&issuer, &stated_issuer)
             && ddc_der_equal (&serial, &stated_serial));
}

static gboolean
has_explicit_policy (const Subject *subject)
{
  DdcDer policy = signed_value (subject, DDC_OID_SIGNATURE_POLICY);
  return policy.start == NULL || ddc_der_child (&policy, 0).tag == DDC_TAG_OID;
}

static gboolean
has_usual_time_form (const Subject *subject)
{
  const DdcTime year_2050 = (DdcTime)2524608000 * G_USEC_PER_SEC;
  DdcDer time = signed_value (subject, DDC_OID_SIGNING_TIME);
  if (time.tag == DDC_TAG_GENERALIZED_TIME)
    return ddc_der_time (&time) >= year_2050;
  return time.start == NULL
         || (ddc_der_time (&time) != DDC_TIME_NONE && time.body_size == strlen ("YYMMDDHHMMSSZ")
             && time.body[time.body_size - 1] == 'Z');
}

/* The validator compares both values with the document, and reports an unreadable stamp. */
static gboolean
content_stamp_has_message_digest (const Subject *subject)
{
  DdcDer value = signed_value (subject, DDC_OID_CONTENT_STAMP);
  if (value.start == NULL)
    return TRUE;
  g_autofree char *digest = ddc_identifier_oid (&subject->info->digest_algorithm);
  g_autoptr (GBytes) token = ddc_der_bytes (&value);
  g_autoptr (DdcTimestamp) stamp = ddc_timestamp_new (token, NULL);
  return stamp == NULL || g_str_equal (digest, stamp->imprint->algorithm);
}

static gboolean
has_attributes_of_c (const Subject *subject)
{
  const GArray *attributes = subject->info->unsigned_attributes;
  return !is_long_term (subject)
         || (has_unsigned (subject, DDC_OID_SIGNATURE_STAMP)
             && ddc_attributes_count (attributes, DDC_OID_CERTIFICATE_REFERENCES) == 1
             && ddc_attributes_count (attributes, DDC_OID_REVOCATION_REFERENCES) == 1);
}

static gboolean
has_attributes_of_x_long (const Subject *subject)
{
  return has_unsigned (subject, DDC_OID_CERTIFICATE_VALUES)
         == has_unsigned (subject, DDC_OID_REVOCATION_VALUES);
}

static gboolean
holds_own_certificate (const Subject *subject)
{
  if (subject->cms == NULL || !is_long_term (subject))
    return TRUE;
  g_autoptr (DdcReference) reference = signer_reference (subject);
  DdcDerIter iter = ddc_der_children (&subject->cms->certificates);
  for (DdcDer certificate; ddc_der_next (&iter, &certificate);)
    {
      g_autoptr (GBytes) bytes = ddc_der_bytes (&certificate);
      if (reference->digest == NULL || ddc_reference_matches (reference, bytes))
        return TRUE;
      /* Item 1.10 also lets the hash be taken with the DKE of the certificate's key. */
      g_autoptr (DdcCertificate) parsed = ddc_certificate_new (bytes, NULL);
      if (parsed != NULL && ddc_reference_designates (reference, parsed))
        return TRUE;
    }
  return FALSE;
}

static gboolean
x_long_has_no_crls (const Subject *subject)
{
  return subject->cms == NULL || !is_x_long (subject) || subject->cms->crls.start == NULL;
}

static gboolean
crls_are_lists (const Subject *subject)
{
  if (subject->cms == NULL)
    return TRUE;
  DdcDerIter iter = ddc_der_children (&subject->cms->crls);
  for (DdcDer list; ddc_der_take (&iter, DDC_TAG_SEQUENCE, &list);)
    continue;
  return ddc_der_at_end (&iter);
}

/* A rule may count on those before it. */
static const struct
{
  const char *item;
  gboolean (*holds) (const Subject *subject);
  const char *words;
} rules[] = {
  { "1.8", has_national_algorithms, N_ ("Its algorithms are not Ukraine's.") },
  { "1.4", is_der, N_ ("It is not encoded in DER.") },
  { "1.10", digest_has_no_parameters, N_ ("The hash algorithm must have no parameters.") },
  { "2.3.3", has_mandatory_attributes,
    N_ ("It must have content-type, message-digest and signing-certificate-v2.") },
  { "4.2.1", has_version_of_content, N_ ("The version of SignedData does not fit its content.") },
  { "4.2.2", lists_one_digest, N_ ("The file lists more than one hash algorithm.") },
  { "4.3.1", has_signer_version, N_ ("The version of SignerInfo must be 1.") },
  { "4.3.3", lists_own_digest, N_ ("The file does not list the signer's hash algorithm.") },
  { "4.3.5", algorithm_has_no_parameters, N_ ("The signature algorithm must have no parameters.") },
  { "4.4-4.9", has_single_values,
    N_ ("A signed attribute that must have one value has none, or several.") },
  { "4.6", names_certificate_in_full,
    N_ ("signing-certificate-v2 must state hashAlgorithm and issuerSerial.") },
  { "4.6", names_the_same_signer,
    N_ ("signing-certificate-v2 and SignerInfo name different certificates.") },
  { "4.7", has_explicit_policy, N_ ("The signature policy must be named by its identifier.") },
  { "4.8", has_usual_time_form, N_ ("Until 2050, signing-time must be written YYMMDDHHMMSSZ.") },
  { "4.9", content_stamp_has_message_digest,
    N_ ("The content time stamp is not over the value of message-digest.") },
  { "2.5.1", has_attributes_of_c,
    N_ ("A long-term signature must have a time stamp, one list of certificate references and one "
        "of revocation references.") },
  { "2.5.2", has_attributes_of_x_long,
    N_ ("X Long must have both certificate-values and revocation-values.") },
  { "4.2.4", holds_own_certificate,
    N_ ("A long-term signature must hold the signer's certificate in SignedData.") },
  { "4.2.5", x_long_has_no_crls, N_ ("X Long must not have the field crls.") },
  { "4.2.5", crls_are_lists, N_ ("The field crls may hold only CRLs.") },
};

char *
ddc_cades_ua_misfit (const DdcCms *cms, const DdcSignerInfo *info)
{
  const Subject subject = { cms, info };
  for (gsize i = 0; i < G_N_ELEMENTS (rules); i++)
    if (!rules[i].holds (&subject))
      return ddc_ua_breach (rules[i].item, _ (rules[i].words));
  return NULL;
}

gboolean
ddc_cades_ua_check_request (const DdcKeyFamily *family, const DdcDigest *digest, DdcLevel level,
                            const DdcCms *beside, GError **error)
{
  if (family->kind != DDC_KEY_DSTU)
    return ddc_fail (error, DDC_ERROR_USAGE,
                     _ ("Ukraine's format takes a DSTU 4145 key, and this one is %s."),
                     family->title);
  if (level == DDC_LEVEL_B_LT || level == DDC_LEVEL_B_LTA)
    return ddc_fail (error, DDC_ERROR_USAGE,
                     _ ("Ukraine's format has no level %s. Choose e-bes, e-epes, e-c or e-x-long."),
                     ddc_level_name (level));
  if (beside == NULL)
    return TRUE;
  if (beside->crls.start != NULL && ddc_level_rank (level) >= DDC_RANK_LONG_TERM)
    return ddc_fail (error, DDC_ERROR_USAGE, "%s", _ ("X Long must not have the field crls."));

  DdcDer listed = ddc_der_child (&beside->digest_algorithms, 0);
  const DdcDigest *earlier = ddc_digest_by_identifier (&listed);
  return earlier == NULL || earlier == digest
         || ddc_fail (error, DDC_ERROR_USAGE,
                      _ ("In Ukraine's format all signers of a file use one hash. Sign with "
                         "--hash %s."),
                      earlier->name);
}
