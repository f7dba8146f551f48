/* Names for certificate policies, roles and key usages. */
#include "base/i18n.h"
#include "pki/certificate.h"

static const struct
{
  const char *oid, *name;
} oid_names[] = {
  { "1.2.398.3.1.2", N_ ("Certificate policies of the Root CA") },
  { "1.2.398.3.3.1.1", N_ ("Practice statement of the NCA") },
  { "1.2.398.3.3.2", N_ ("Certificate policies of the NCA") },
  { "1.2.398.3.3.2.1", N_ ("Digital signature of a legal entity") },
  { "1.2.398.3.3.2.2", N_ ("Authentication of a legal entity") },
  { "1.2.398.3.3.2.3", N_ ("Digital signature of an individual") },
  { "1.2.398.3.3.2.4", N_ ("Authentication of an individual") },
  { "1.2.398.3.3.2.5", N_ ("SSL certificate of the NCA") },
  { "1.2.398.3.3.2.6", N_ ("Time-stamping policies") },
  { "1.2.398.3.3.2.6.1", N_ ("Time stamp signed with GOST 34.310-2004") },
  { "1.2.398.3.3.2.6.2", N_ ("Time stamp signed with RSA and SHA-256") },
  { "1.2.398.3.3.2.6.3", N_ ("Time stamp signed with GOST 34.310-2004 (Tumar)") },
  { "1.2.398.3.3.2.6.4", N_ ("Time stamp signed with ST RK GOST R 34.10-2015") },
  { "1.2.398.3.3.4.1.1", N_ ("Individual") },
  { "1.2.398.3.3.4.1.1.1", N_ ("Information system of an individual") },
  { "1.2.398.3.3.4.1.2", N_ ("Legal entity") },
  { "1.2.398.3.3.4.1.2.1", N_ ("Head of a legal entity") },
  { "1.2.398.3.3.4.1.2.2", N_ ("Person authorised to sign") },
  { "1.2.398.3.3.4.1.2.3", N_ ("Person authorised to sign financial documents") },
  { "1.2.398.3.3.4.1.2.4", N_ ("Personnel officer") },
  { "1.2.398.3.3.4.1.2.5", N_ ("Employee of an organisation") },
  { "1.2.398.3.3.4.1.2.6", N_ ("Information system of a legal entity") },
  { "1.2.398.3.3.4.2.1", N_ ("Administrator of the NCA") },
  { "1.2.398.3.3.4.2.2", N_ ("Manager of the NCA") },
  { "1.2.398.3.3.4.2.3", N_ ("Operator of the NCA") },
  { "1.2.398.3.3.4.3.1", N_ ("Identified at a public service centre") },
  { "1.2.398.3.3.4.3.2", N_ ("Identified remotely") },
  { "1.2.398.3.3.4.3.2.1", N_ ("Identified by Digital-ID") },
  { "1.2.398.3.3.4.3.2.2", N_ ("Identified by AI Platform") },
  { "1.2.398.5.19.1.2.2.1", N_ ("Treasury information system K2") },
  { "1.2.398.5.19.1.2.2.1.1", N_ ("Practice statement of information system K2") },
  { "1.2.398.5.19.1.2.2.1.2", N_ ("Digital signature in information system K2") },
  { "1.2.398.5.19.1.2.2.1.3", N_ ("Authentication in information system K2") },
  { "1.3.6.1.5.5.7.3.1", N_ ("Server authentication") },
  { "1.3.6.1.5.5.7.3.2", N_ ("Client authentication") },
  { "1.3.6.1.5.5.7.3.3", N_ ("Code signing") },
  { "1.3.6.1.5.5.7.3.4", N_ ("Secure e-mail") },
  { "1.3.6.1.5.5.7.3.8", N_ ("Time stamping") },
  { "1.3.6.1.5.5.7.3.9", N_ ("Signing OCSP answers") },
  { "1.3.6.1.5.5.7.3.36", N_ ("Document signing") },
  { "2.5.29.32.0", N_ ("Any policy") },
  { "2.5.29.37.0", N_ ("Any purpose") },
  { DDC_OID_PRACTICE_POLICY, N_ ("Practice CA, with no legal force") },
};

static const struct
{
  DdcKeyUsage usage;
  const char *name;
} usage_names[] = {
  { DDC_KEY_USAGE_DIGITAL_SIGNATURE, N_ ("Digital signature") },
  { DDC_KEY_USAGE_NON_REPUDIATION, N_ ("Non-repudiation") },
  { DDC_KEY_USAGE_KEY_ENCIPHERMENT, N_ ("Key encipherment") },
  { DDC_KEY_USAGE_DATA_ENCIPHERMENT, N_ ("Data encipherment") },
  { DDC_KEY_USAGE_KEY_AGREEMENT, N_ ("Key agreement") },
  { DDC_KEY_USAGE_KEY_CERT_SIGN, N_ ("Signing certificates") },
  { DDC_KEY_USAGE_CRL_SIGN, N_ ("Signing revocation lists") },
  { DDC_KEY_USAGE_ENCIPHER_ONLY, N_ ("Encipherment only") },
  { DDC_KEY_USAGE_DECIPHER_ONLY, N_ ("Decipherment only") },
};

const char *
ddc_oid_describe (const char *oid, DdcLanguage language)
{
  for (gsize i = 0; i < G_N_ELEMENTS (oid_names); i++)
    if (g_strcmp0 (oid, oid_names[i].oid) == 0)
      return ddc_translate (language, oid_names[i].name);
  return NULL;
}

const char *
ddc_key_usage_describe (DdcKeyUsage usage, DdcLanguage language)
{
  for (gsize i = 0; i < G_N_ELEMENTS (usage_names); i++)
    if (usage == usage_names[i].usage)
      return ddc_translate (language, usage_names[i].name);
  return "";
}
