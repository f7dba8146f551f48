#include "xades/vocabulary.h"

#include <string.h>

static const char *const other_namespaces[] = {
  "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-secext-1.0.xsd",
  "http://www.w3.org/2001/04/xmldsig-more#",
  "http://www.w3.org/2001/10/xml-exc-c14n#",
  "http://www.w3.org/2002/06/xmldsig-filter2",
  "http://www.w3.org/2007/05/xmldsig-more#",
  "http://www.w3.org/2009/xmldsig11#",
  NULL,
};

/* Each stands between two spaces. Signed properties are among them for countersignatures. */
static const char names[] =
  " AllDataObjectsTimeStamp AllSignedDataObjects AnyValidationData ArchiveTimeStamp"
  " AttrAuthoritiesCertValues AttributeCertificateRefs AttributeCertificateRefsV2"
  " AttributeRevocationRefs AttributeRevocationValues ByKey ByName CRLIdentifier CRLRef CRLRefs"
  " CRLValues CanonicalizationMethod Cert CertDigest CertRefs CertificateValues CertifiedRole"
  " CertifiedRoles CertifiedRolesV2 City ClaimedRole ClaimedRoles CommitmentTypeId"
  " CommitmentTypeIndication CommitmentTypeQualifier CommitmentTypeQualifiers"
  " CompleteCertificateRefs CompleteCertificateRefsV2 CompleteRevocationRefs CounterSignature"
  " CountryName DEREncodedKeyValue DSAKeyValue DataObjectFormat Description DigestAlgAndValue"
  " DigestMethod DigestValue DocumentationReference DocumentationReferences DomainParameters"
  " ECDSAKeyValue ECKeyValue EncapsulatedCRLValue EncapsulatedOCSPValue EncapsulatedTimeStamp"
  " EncapsulatedX509Certificate Encoding ExplicitText Exponent G HashDataInfo Identifier Include"
  " InclusiveNamespaces IndividualDataObjectsTimeStamp IssueTime Issuer IssuerSerial"
  " IssuerSerialV2 J KeyIdentifier KeyInfo KeyName KeyValue Manifest MaskGenerationFunction"
  " MimeType Modulus NamedCurve NoticeNumbers NoticeRef Number OCSPIdentifier OCSPRef OCSPRefs"
  " OCSPResponse OCSPValues Object ObjectIdentifier ObjectReference Organization"
  " OtherCertificate OtherRef OtherRefs OtherValue OtherValues P PgenCounter PostalCode"
  " ProducedAt PublicKey Q QualifyingProperties QualifyingPropertiesReference RSAKeyValue"
  " RSAPSSParams RecomputedDigestValue Reference RefsOnlyTimeStamp RefsOnlyTimeStampV2"
  " RenewedDigests ResponderID RetrievalMethod RevocationValues SPDocSpecification SPURI"
  " SPUserNotice SaltLength SecurityTokenReference Seed SigAndRefsTimeStamp"
  " SigAndRefsTimeStampV2 SigPolDocLocalURI SigPolicyHash SigPolicyId SigPolicyQualifier"
  " SigPolicyQualifiers Signature SignatureMethod SignaturePolicyDocument SignaturePolicyId"
  " SignaturePolicyIdentifier SignaturePolicyImplied SignaturePolicyStore"
  " SignatureProductionPlace SignatureProductionPlaceV2 SignatureProperties SignatureProperty"
  " SignatureTimeStamp SignatureValue SignedDataObjectProperties SignedInfo SignedProperties"
  " SignedSignatureProperties SignerRole SignerRoleV2 SigningCertificate SigningCertificateV2"
  " SigningTime StateOrProvince StreetAddress TimeStampValidationData TrailerField Transform"
  " Transforms UnsignedDataObjectProperties UnsignedDataObjectProperty UnsignedProperties"
  " UnsignedSignatureProperties X X509CRL X509Certificate X509Data X509Digest X509IssuerName"
  " X509IssuerSerial X509SKI X509SerialNumber X509SubjectName XMLTimeStamp XPath Y int ";

gboolean
ddc_xml_is_stranger (const xmlNode *node)
{
  if (node->type != XML_ELEMENT_NODE)
    return FALSE;
  if (!ddc_xml_is (node, DDC_IN_DSIG, NULL) && !ddc_xml_is (node, DDC_IN_XADES, NULL)
      && !g_strv_contains (other_namespaces, ddc_xml_namespace (node)))
    return TRUE;
  g_autofree char *word = g_strconcat (" ", ddc_xml_name (node), " ", NULL);
  return strstr (names, word) == NULL;
}
