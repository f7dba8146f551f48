/* The properties of STB 34.101.80, 10.2 to 10.5: those that we write, and others' by xmlsec1. */
#include "tests/xades/rig.h"

#include "base/bytes.h"
#include "base/time.h"
#include "crypto/digest.h"

#include <string.h>

#define XADES "xmlns='http://uri.etsi.org/01903/v1.3.2#'"
#define TIME "<SigningTime>2030-01-31T17:00:00+05:00</SigningTime>"
#define REFERENCES                                                                                 \
  RIG_REFERENCE ("Id='r' URI='#b'", "")                                                            \
  RIG_REFERENCE ("Type='http://uri.etsi.org/01903#SignedProperties' URI='#p'", "")

/* The signed properties that name CERTIFICATE, followed by OF_SIGNATURE and OF_DATA. */
static char *
container (GBytes *certificate, const char *of_signature, const char *of_data)
{
  g_autoptr (GBytes) digest = ddc_digest_bytes (ddc_digest_by_name ("sha256"), certificate);
  g_autofree char *base64 = g_base64_encode (ddc_bytes_data (digest), g_bytes_get_size (digest));
  return g_strdup_printf (
    "<QualifyingProperties " XADES " xmlns:ds='" RIG_DSIG "' Id='q' Target='#s'>"
    "<SignedProperties Id='p'><SignedSignatureProperties><SigningCertificateV2><Cert><CertDigest>"
    "<ds:DigestMethod Algorithm='http://www.w3.org/2001/04/xmlenc#sha256'/>"
    "<ds:DigestValue>%s</ds:DigestValue></CertDigest></Cert></SigningCertificateV2>%s"
    "</SignedSignatureProperties>%s%s%s</SignedProperties></QualifyingProperties>",
    base64, of_signature, *of_data != '\0' ? "<SignedDataObjectProperties>" : "", of_data,
    *of_data != '\0' ? "</SignedDataObjectProperties>" : "");
}

static GBytes *
sign_with (const Rig *rig, GBytes *certificate, const char *of_signature, const char *of_data)
{
  g_autofree char *properties = container (certificate, of_signature, of_data);
  g_autofree char *object = g_strconcat ("<ds:Object>", properties, "</ds:Object>", NULL);
  return rig_xmlsec_sign (rig, "<a><body Id='b'>1</body>@</a>", NULL, REFERENCES, object);
}

static void
writes_and_reads_what_the_signer_states (void)
{
  static const char *const expected[][2] = {
    { "signing-time", "2030-01-31T12:00:00Z" }, { "commitment-type", "approval" },
    { "signer-location", "Астана, KZ" },        { "signer-attributes", "Director" },
    { "signature-policy", "2.999.1" },          { "signature-policy-store", "" },
    { "mime-type", "application/test+xml" },    { "signing-certificate-v2", "" },
  };
  const Rig *rig = rig_get ("ecdsa");
  g_autoptr (GBytes) policy = test_bytes ("A test policy");
  DdcXadesRequest request = rig_request (rig, DDC_LEVEL_B_B, DDC_XADES_ENVELOPED);
  request.time = ddc_time_parse (expected[0][1]);
  request.claims = (DdcClaims){ .commitment = "approval",
                                .country = "KZ",
                                .location = "Астана",
                                .role = "Director",
                                .policy_oid = "2.999.1",
                                .policy_document = policy,
                                .policy_url = "https://policy.test/?a&b",
                                .mime_type = "application/test+xml" };
  g_autoptr (GBytes) file = rig_sign (&request, RIG_ORDER);
  g_autoptr (DdcSignatureReport) report = rig_judge_alone (rig, file, rig->crls);
  rig_assert_status (report, DDC_STATUS_OK);
  for (gsize i = 0; i < G_N_ELEMENTS (expected); i++)
    g_assert_cmpstr (rig_attribute (report, expected[i][0]), ==, expected[i][1]);
  g_assert_true (rig_contains (file, "v1.2.2#ProofOfApproval<"));

  g_autoptr (GBytes) edited = rig_replace (file, "QSB0ZXN0IHBvbGljeQ==", "QW5vdGhlcg==");
  g_autoptr (DdcSignatureReport) other = rig_judge_alone (rig, edited, rig->crls);
  g_assert_cmpint (other->status, !=, DDC_STATUS_OK);
  test_assert_contains (other->reason, "policy");
}

static void
refuses_claims_that_xades_cannot_hold (void)
{
  const DdcClaims claims[] = { { .reason = "A reason" },
                               { .role = "\x01" },
                               { .content_hint = "x" } };
  for (gsize i = 0; i < G_N_ELEMENTS (claims); i++)
    g_assert_false (ddc_xades_check_request (&claims[i], DDC_LEVEL_B_B, NULL));
  g_assert_false (ddc_xades_check_request (&(DdcClaims){ NULL }, DDC_LEVEL_E_EPES, NULL));
  g_assert_false (ddc_xades_check_request (&(DdcClaims){ NULL }, DDC_LEVEL_CARD, NULL));
}

static void
judges_the_signed_properties_of_others (void)
{
  static const struct
  {
    const char *of_signature, *of_data;
    DdcStatus status;
    DdcLevel level;
    const char *warning;
  } cases[] = {
    { TIME,
      "<DataObjectFormat ObjectReference='#r'><MimeType>text/xml</MimeType></DataObjectFormat>",
      DDC_STATUS_OK, DDC_LEVEL_B_B },
    { TIME, "", DDC_STATUS_OK, DDC_LEVEL_E_BES },
    { "<SignaturePolicyIdentifier><SignaturePolicyImplied/></SignaturePolicyIdentifier>", "",
      DDC_STATUS_OK, DDC_LEVEL_E_EPES },
    { "<SignerRoleV2><SignedAssertions/></SignerRoleV2>", "", DDC_STATUS_OK, DDC_LEVEL_E_BES,
      "They were not checked" },
    { "<SignaturePolicyIdentifier><SignaturePolicyId><SigPolicyId><Identifier>urn:test</Identifier>"
      "</SigPolicyId><SigPolicyHash><ds:DigestMethod "
      "Algorithm='http://www.w3.org/2001/04/xmlenc#sha256'/><ds:DigestValue>QUJD</ds:DigestValue>"
      "</SigPolicyHash><SigPolicyQualifiers><SigPolicyQualifier><SPUserNotice><ExplicitText>Test "
      "only</ExplicitText></SPUserNotice></SigPolicyQualifier></SigPolicyQualifiers>"
      "</SignaturePolicyId></SignaturePolicyIdentifier>",
      "", DDC_STATUS_OK, DDC_LEVEL_E_EPES, "notice: Test only" },
    { TIME TIME, "", DDC_STATUS_FORMAT_FAILURE, DDC_LEVEL_E_BES },
    { "<SigningTime>noon</SigningTime>", "", DDC_STATUS_FORMAT_FAILURE, DDC_LEVEL_E_BES },
    { "", TIME, DDC_STATUS_FORMAT_FAILURE, DDC_LEVEL_E_BES },
    { "", "<DataObjectFormat ObjectReference='#r'/>", DDC_STATUS_FORMAT_FAILURE, DDC_LEVEL_E_BES },
    { "",
      "<CommitmentTypeIndication><CommitmentTypeId><Identifier>urn:test</Identifier>"
      "</CommitmentTypeId><ObjectReference>#none</ObjectReference></CommitmentTypeIndication>",
      DDC_STATUS_OK, DDC_LEVEL_E_BES, "commitment names an object" },
  };
  const Rig *rig = rig_get ("ecdsa");
  for (gsize i = 0; i < G_N_ELEMENTS (cases) && test_need_program ("xmlsec1"); i++)
    {
      g_autoptr (GBytes) file =
        sign_with (rig, rig->fixture->ca->user->der, cases[i].of_signature, cases[i].of_data);
      g_autoptr (DdcSignatureReport) report = rig_judge (rig, file, 0, NULL);
      rig_assert_status (report, cases[i].status);
      g_assert_cmpint (report->level, ==, cases[i].level);
      g_assert_true (cases[i].warning == NULL || rig_warns (report->warnings, cases[i].warning));
    }
}

static void
the_certificate_must_be_the_one_that_was_signed (void)
{
  if (!test_need_program ("xmlsec1"))
    return;
  const Rig *rig = rig_get ("ecdsa");
  g_autoptr (GBytes) file = sign_with (rig, ddc_signer_certificate (rig->second), TIME, "");
  rig_expect (rig, file, DDC_STATUS_NO_SIGNING_CERTIFICATE_FOUND, "");
}

static void
the_properties_must_target_their_signature (void)
{
  const Rig *rig = rig_get ("ecdsa");
  g_autoptr (GBytes) file = rig_sign_order (rig, DDC_LEVEL_B_B);
  g_autoptr (GBytes) edited = rig_replace (file, "Target=\"#", "Target=\"#other-");
  rig_expect (rig, edited, DDC_STATUS_FORMAT_FAILURE, "belong to another signature");
}

static void
follows_properties_that_are_included_indirectly (void)
{
  if (!test_need_program ("xmlsec1"))
    return;
  const Rig *rig = rig_get ("ecdsa");
  g_autofree char *properties = container (rig->fixture->ca->user->der, TIME, "");
  g_autofree char *document = g_strconcat ("<a><body Id='b'>1</body>@", properties, "</a>", NULL);
  g_autoptr (GBytes) bare =
    rig_xmlsec_sign (rig, document, NULL, REFERENCES,
                     "<ds:Object><QualifyingPropertiesReference " XADES " URI='#q'/></ds:Object>");
  g_autoptr (GBytes) file = rig_extend (rig, bare, NULL, DDC_LEVEL_E_A);
  g_autoptr (DdcSignatureReport) report = rig_judge_alone (rig, file, NULL);
  rig_assert_status (report, DDC_STATUS_OK);
  g_assert_cmpint (report->level, ==, DDC_LEVEL_E_A);
  g_assert_cmpstr (rig_attribute (report, "signing-time"), ==, "2030-01-31T12:00:00Z");

  g_autoptr (GBytes) lost = rig_replace (bare, "URI=\"#q\"", "URI=\"other.xml#q\"");
  rig_expect (rig, lost, DDC_STATUS_SIGNED_DATA_NOT_FOUND, "other.xml#q");
}

static void
a_signed_property_is_not_believed_among_the_unsigned (void)
{
  const Rig *rig = rig_get ("ecdsa");
  g_autoptr (GBytes) file = rig_sign_order (rig, DDC_LEVEL_E_T);
  g_autoptr (GBytes) edited =
    rig_replace (file, "</xades:UnsignedSignatureProperties>",
                 "<xades:SigningTime>2020-01-01T00:00:00Z</xades:SigningTime></"
                 "xades:UnsignedSignatureProperties>");
  g_autoptr (DdcSignatureReport) report = rig_judge (rig, edited, 0, NULL);
  g_assert_cmpint (report->claimed_time, ==, DDC_TIME_NONE);
  g_assert_true (rig_warns (report->warnings, "was not relied on"));
}

static void
a_stamp_from_another_signature_proves_nothing (void)
{
  const Rig *rig = rig_get ("ecdsa");
  g_autoptr (GBytes) one = rig_sign_order (rig, DDC_LEVEL_B_T);
  g_autoptr (GBytes) two = rig_sign_order (rig, DDC_LEVEL_B_T);
  g_autofree char *own = rig_excerpt (one, "<xades:EncapsulatedTimeStamp", "</");
  g_autofree char *other = rig_excerpt (two, "<xades:EncapsulatedTimeStamp", "</");
  g_autoptr (GBytes) edited = rig_replace (one, own, other);
  g_autoptr (DdcSignatureReport) report = rig_judge (rig, edited, 0, NULL);
  g_assert_false (((const DdcStampReport *)report->timestamps->pdata[0])->intact);
  g_assert_cmpint (report->time, ==, DDC_TIME_NONE);
}

static void
a_stamp_in_xml_form_proves_nothing (void)
{
  const Rig *rig = rig_get ("ecdsa");
  g_autoptr (GBytes) file = rig_sign_order (rig, DDC_LEVEL_B_T);
  g_autofree char *token =
    rig_excerpt (file, "<xades:EncapsulatedTimeStamp", "</xades:EncapsulatedTimeStamp>");
  g_autoptr (GBytes) edited =
    rig_replace (file, token, "<xades:XMLTimeStamp><time>2020</time></xades:XMLTimeStamp>");
  g_autoptr (DdcSignatureReport) report = rig_judge (rig, edited, 0, NULL);
  const DdcStampReport *stamp = report->timestamps->pdata[0];
  g_assert_false (stamp->intact);
  test_assert_contains (stamp->reason, "XML form");
  g_assert_cmpint (report->time, ==, DDC_TIME_NONE);
}

/* Among the signer's own values, which follow those for the time stamp. */
static GBytes *
rename_property (GBytes *file, const char *from, const char *to)
{
  g_autofree char *own =
    rig_excerpt (file, "</xades141:TimeStampValidationData>", "</xades:UnsignedProperties>");
  g_autoptr (GString) renamed = g_string_new (own);
  g_assert_cmpuint (g_string_replace (renamed, from, to, 0), ==, 2);
  return rig_replace (file, own, renamed->str);
}

static void
values_for_attribute_certificates_serve_as_evidence (void)
{
  const Rig *rig = rig_get ("ecdsa");
  g_autoptr (GBytes) file = rig_sign_order (rig, DDC_LEVEL_B_LT);
  g_autoptr (GBytes) half =
    rename_property (file, "CertificateValues", "AttrAuthoritiesCertValues");
  g_autoptr (GBytes) moved =
    rename_property (half, "RevocationValues", "AttributeRevocationValues");
  g_autoptr (DdcSignatureReport) report = rig_judge_alone (rig, moved, NULL);
  rig_assert_status (report, DDC_STATUS_OK);
  g_assert_nonnull (rig_attribute (report, "attribute-certificate-values"));
  g_assert_nonnull (rig_attribute (report, "attribute-revocation-values"));

  g_autoptr (GBytes) lost = rename_property (half, "RevocationValues", "Unknown");
  g_autoptr (DdcSignatureReport) without = rig_judge_alone (rig, lost, NULL);
  g_assert_cmpint (without->status, !=, DDC_STATUS_OK);
}

#define SOME_DIGEST                                                                                \
  "<ds:DigestMethod Algorithm='http://www.w3.org/2001/04/xmlenc#sha256'/>"                         \
  "<ds:DigestValue>QUJD</ds:DigestValue>"

static void
references_for_attribute_certificates_are_stamped (void)
{
  static const char *const ends[] = { "</AttributeCertificateRefsV2>",
                                      "</AttributeRevocationRefs>" };
  const Rig *rig = rig_get ("ecdsa");
  g_autoptr (GBytes) dated = rig_sign_order (rig, DDC_LEVEL_E_T);
  g_autoptr (GBytes) referring = rig_replace (
    dated, "</xades:UnsignedSignatureProperties>",
    "<AttributeCertificateRefsV2 xmlns='http://uri.etsi.org/01903/v1.4.1#'><CertRefs><xades:Cert>"
    "<xades:CertDigest>" SOME_DIGEST "</xades:CertDigest></xades:Cert></CertRefs>"
    "</AttributeCertificateRefsV2><AttributeRevocationRefs " XADES "><CRLRefs><CRLRef>"
    "<DigestAlgAndValue>" SOME_DIGEST "</DigestAlgAndValue></CRLRef></CRLRefs>"
    "</AttributeRevocationRefs></xades:UnsignedSignatureProperties>");
  g_autoptr (GBytes) file = rig_extend (rig, referring, NULL, DDC_LEVEL_E_X_L2);
  g_autoptr (DdcSignatureReport) report = rig_judge_alone (rig, file, NULL);
  rig_assert_status (report, DDC_STATUS_OK);
  g_assert_cmpstr (rig_attribute (report, "attribute-certificate-references"), ==, "1");
  g_assert_cmpstr (rig_attribute (report, "attribute-revocation-references"), ==, "1");
  g_assert_true (((const DdcStampReport *)report->timestamps->pdata[1])->intact);

  for (gsize i = 0; i < G_N_ELEMENTS (ends); i++)
    {
      g_autofree char *padded = g_strconcat (" ", ends[i], NULL);
      g_autoptr (GBytes) edited = rig_replace (file, ends[i], padded);
      g_autoptr (DdcSignatureReport) after = rig_judge_alone (rig, edited, NULL);
      g_assert_false (((const DdcStampReport *)after->timestamps->pdata[1])->intact);
    }
}

void
add_property_tests (void)
{
  g_test_add_func ("/properties/a-stamp-in-xml-form-proves-nothing",
                   a_stamp_in_xml_form_proves_nothing);
  g_test_add_func ("/properties/values-for-attribute-certificates-serve-as-evidence",
                   values_for_attribute_certificates_serve_as_evidence);
  g_test_add_func ("/properties/references-for-attribute-certificates-are-stamped",
                   references_for_attribute_certificates_are_stamped);
  g_test_add_func ("/properties/writes-and-reads-what-the-signer-states",
                   writes_and_reads_what_the_signer_states);
  g_test_add_func ("/properties/refuses-claims-that-xades-cannot-hold",
                   refuses_claims_that_xades_cannot_hold);
  g_test_add_func ("/properties/judges-the-signed-properties-of-others",
                   judges_the_signed_properties_of_others);
  g_test_add_func ("/properties/the-certificate-must-be-the-one-that-was-signed",
                   the_certificate_must_be_the_one_that_was_signed);
  g_test_add_func ("/properties/the-properties-must-target-their-signature",
                   the_properties_must_target_their_signature);
  g_test_add_func ("/properties/follows-properties-that-are-included-indirectly",
                   follows_properties_that_are_included_indirectly);
  g_test_add_func ("/properties/a-signed-property-is-not-believed-among-the-unsigned",
                   a_signed_property_is_not_believed_among_the_unsigned);
  g_test_add_func ("/properties/a-stamp-from-another-signature-proves-nothing",
                   a_stamp_from_another_signature_proves_nothing);
}
