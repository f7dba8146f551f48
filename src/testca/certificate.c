/* Certificates in the shape that NCA gives them. */
#include "base/bytes.h"
#include "crypto/key.h"
#include "crypto/provider.h"
#include "testca/encode.h"

#define SIGNING "critical,digitalSignature,nonRepudiation"
#define INDIVIDUAL "1.2.398.3.3.4.1.1"
#define LEGAL_ENTITY "1.2.398.3.3.4.1.2"
#define COMPANY "ТОО \"ТЕСТОВАЯ КОМПАНИЯ\""
#define COMPANY_BIN "000000000100"
#define OPERATOR "ddcard practice CA"
#define NCA_POLICY "certificatePolicies=1.2.398.3.3.2\n"

typedef struct
{
  const char *name, *patronymic, *iin, *organization, *bin;
  const char *key_usage, *extended_key_usage, *extensions;
} Profile;

/* No real IIN or BIN has month 00. A CA's name is made up for each. */
static const Profile profiles[] = {
  [DDC_TEST_PERSON] = { "ТЕСТОВ ТЕСТ", "ТЕСТОВИЧ", "000000000001", "", "", SIGNING,
                        "emailProtection," INDIVIDUAL, NCA_POLICY },
  [DDC_TEST_HEAD] = { "СЫНАҚОВА ӘСЕМ", "ТЕСТҚЫЗЫ", "000000000002", COMPANY, COMPANY_BIN, SIGNING,
                      "emailProtection," LEGAL_ENTITY "," LEGAL_ENTITY ".1", NCA_POLICY },
  [DDC_TEST_EMPLOYEE] = { "ҮЛГІБАЕВ ТЕСТ", "ТЕСТҰЛЫ", "000000000003", COMPANY, COMPANY_BIN, SIGNING,
                          "emailProtection," LEGAL_ENTITY "," LEGAL_ENTITY ".5", NCA_POLICY },
  [DDC_TEST_SYSTEM] = { "ТЕСТОВАЯ СИСТЕМА", "", "", COMPANY, COMPANY_BIN, SIGNING,
                        LEGAL_ENTITY "," LEGAL_ENTITY ".6", NCA_POLICY },
  [DDC_TEST_AUTHENTICATION] = { "ТЕСТОВ ТЕСТ", "ТЕСТОВИЧ", "000000000001", "", "",
                                "critical,digitalSignature,keyEncipherment",
                                "clientAuth," INDIVIDUAL, NCA_POLICY },
  [DDC_TEST_CA] = { NULL, "", "", OPERATOR, "", "critical,keyCertSign,cRLSign", "",
                    "basicConstraints=critical,CA:TRUE\n"
                    "certificatePolicies=" DDC_TEST_MARK ",anyPolicy\n" },
  [DDC_TEST_TSA] = { "TEST TIME-STAMP SERVICE", "", "", OPERATOR, "", SIGNING,
                     "critical,timeStamping", NCA_POLICY },
  [DDC_TEST_RESPONDER] = { "TEST OCSP RESPONDER", "", "", OPERATOR, "", "critical,digitalSignature",
                           "OCSPSigning", "noCheck=DER:0500\n" },
};

static const char *
either (const char *given, const char *usual)
{
  return given != NULL ? given : usual;
}

/* An empty value adds nothing. Values may exceed X.520's lengths, as real ones do. */
static gboolean
add_attribute (X509_NAME *name, const char *type, const char *prefix, const char *value)
{
  if (value[0] == '\0')
    return TRUE;

  g_autofree char *text = g_strconcat (prefix, value, NULL);
  int nid = OBJ_txt2nid (type);
  gboolean printable = nid == NID_countryName || nid == NID_serialNumber;
  return g_utf8_validate (text, -1, NULL)
         && X509_NAME_add_entry_by_txt (name, type,
                                        printable ? V_ASN1_PRINTABLESTRING : V_ASN1_UTF8STRING,
                                        (const guint8 *)text, -1, -1, 0)
              == 1;
}

static gboolean
add_written_subject (X509_NAME *name, const char *subject)
{
  g_auto (GStrv) lines = g_strsplit (subject, "\n", -1);

  for (char **line = lines; *line != NULL; line++)
    {
      g_auto (GStrv) parts = g_strsplit (*line, "=", 2);
      if (parts[0] != NULL && (parts[1] == NULL || !add_attribute (name, parts[0], "", parts[1])))
        return FALSE;
    }
  return TRUE;
}

static gboolean
add_shaped_subject (X509_NAME *name, const DdcTestCertificate *wanted, const char *common_name)
{
  const Profile *usual = &profiles[wanted->role];
  gboolean is_person = usual->iin[0] != '\0';
  g_autofree char *surname = g_strndup (common_name, is_person ? strcspn (common_name, " ") : 0);

  /* NCA keeps the patronymic in givenName. */
  return add_attribute (name, "CN", "", common_name) && add_attribute (name, "SN", "", surname)
         && add_attribute (name, "serialNumber", "IIN", either (wanted->iin, usual->iin))
         && add_attribute (name, "C", "", "KZ")
         && add_attribute (name, "O", "", either (wanted->organization, usual->organization))
         && add_attribute (name, "OU", "BIN", either (wanted->bin, usual->bin))
         && add_attribute (name, "GN", "", either (wanted->patronymic, usual->patronymic));
}

static gboolean
set_names (X509 *x509, const DdcTestParty *issuer, const DdcTestCertificate *wanted,
           const char *family)
{
  g_autoptr (X509_NAME) subject = X509_NAME_new ();
  g_autofree char *ca_name = g_strdup_printf (
    "TEST %s CA (%s) %08X", issuer != NULL ? "ISSUING" : "ROOT", family, g_random_int ());
  const char *common_name = either (wanted->name, either (profiles[wanted->role].name, ca_name));

  if (!(wanted->subject != NULL ? add_written_subject (subject, wanted->subject)
                                : add_shaped_subject (subject, wanted, common_name)))
    return FALSE;
  return X509_set_subject_name (x509, subject)
         && X509_set_issuer_name (x509,
                                  issuer != NULL ? X509_get_subject_name (issuer->x509) : subject);
}

static gboolean
set_serial (X509 *x509, const char *hex)
{
  g_autoptr (BIGNUM) number = NULL;

  if (hex != NULL)
    BN_hex2bn (&number, hex);
  else
    {
      g_autoptr (GBytes) random = ddc_test_random_serial ();
      if (random != NULL)
        number = BN_bin2bn (ddc_bytes_data (random), DDC_TEST_SERIAL_SIZE, NULL);
    }
  return number != NULL && BN_to_ASN1_INTEGER (number, X509_get_serialNumber (x509)) != NULL;
}

static gboolean
set_time (ASN1_TIME *field, DdcTime time, DdcTime usual)
{
  return ASN1_TIME_set (field, (time_t)((time != 0 ? time : usual) / DDC_SECOND)) != NULL;
}

/* As with NCA, a root publishes one full CRL, and an issuing CA adds deltas and OCSP. */
static void
append_addresses (GString *lines, const DdcTestParty *issuer, const char *address)
{
  if (issuer->issuer == NULL)
    g_string_append_printf (lines,
                            "crlDistributionPoints=URI:%sroot.crl\n"
                            "authorityInfoAccess=caIssuers;URI:%sroot.cer\n",
                            address, address);
  else
    g_string_append_printf (lines,
                            "crlDistributionPoints=URI:%sissuing.crl\n"
                            "freshestCRL=URI:%sissuing-delta.crl\n"
                            "authorityInfoAccess=caIssuers;URI:%sissuing.cer,OCSP;URI:%socsp\n",
                            address, address, address, address);
}

static gboolean
add_extensions (X509 *x509, const DdcTestParty *issuer, const DdcTestCertificate *wanted)
{
  const Profile *usual = &profiles[wanted->role];
  const char *address = either (wanted->address, DDC_TEST_ADDRESS);
  g_autoptr (GBytes) key_hash = ddc_test_key_hash (x509, ddc_digest_by_name ("sha1"));
  g_autofree char *key_identifier = ddc_bytes_to_hex (key_hash);
  g_autoptr (GString) lines = g_string_new (usual->extensions);

  g_string_append_printf (lines, "keyUsage=%s\nextendedKeyUsage=%s\nsubjectKeyIdentifier=%s\n",
                          either (wanted->key_usage, usual->key_usage),
                          either (wanted->extended_key_usage, usual->extended_key_usage),
                          key_identifier);
  ddc_test_append_authority_key (lines, issuer != NULL ? issuer->x509 : x509);
  if (issuer != NULL && address[0] != '\0')
    append_addresses (lines, issuer, address);

  g_autoptr (DdcTestExtensions) extensions =
    ddc_test_extensions_new (lines->str, wanted->extensions);
  for (int i = 0; i < sk_X509_EXTENSION_num (extensions); i++)
    if (!X509_add_ext (x509, sk_X509_EXTENSION_value (extensions, i), -1))
      return FALSE;
  return extensions != NULL;
}

static EVP_PKEY *
key_for (const DdcTestCertificate *wanted, const char *family_name)
{
  if (wanted->key != NULL)
    return EVP_PKEY_up_ref (wanted->key) ? wanted->key : NULL;

  const DdcKeyFamily *family = ddc_key_family_by_name (family_name);
  return family != NULL ? ddc_key_generate (family, NULL, NULL) : NULL;
}

DdcTestParty *
ddc_test_issue (DdcTestParty *issuer, const DdcTestCertificate *certificate)
{
  ddc_crypto_init ();

  const char *family = either (certificate->family, issuer != NULL ? issuer->family : "gost512");
  g_autoptr (EVP_PKEY) key = key_for (certificate, family);
  if (key == NULL)
    return NULL;

  g_autoptr (X509) x509 = X509_new ();
  g_autoptr (EVP_MD_CTX) signing =
    ddc_test_signing_new (issuer != NULL ? issuer->key : key, certificate->digest);
  if (signing == NULL || !X509_set_version (x509, X509_VERSION_3) || !X509_set_pubkey (x509, key)
      || !set_serial (x509, certificate->serial) || !set_names (x509, issuer, certificate, family)
      || !set_time (X509_getm_notBefore (x509), certificate->not_before, DDC_TEST_NOT_BEFORE)
      || !set_time (X509_getm_notAfter (x509), certificate->not_after, DDC_TEST_NOT_AFTER)
      || !add_extensions (x509, issuer, certificate) || X509_sign_ctx (x509, signing) <= 0)
    return NULL;

  g_autoptr (GBytes) der = ddc_test_encode (x509, ASN1_ITEM_rptr (X509));
  return ddc_test_party_new (issuer, key, der);
}
