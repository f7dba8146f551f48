#include "pki/pins.h"

#include "pki/name.h"

#define NCA_ARC "1.2.398.3.3."

static const DdcPin pins[] = {
  { "root_gost2015_2022", "af77725f8328bb24f89d81da3acdf7cee4324248538b7ba2cd2a860517fb9dca",
    "НЕГІЗГІ КУӘЛАНДЫРУШЫ ОРТАЛЫҚ (GOST) 2022", .is_root = TRUE,
    .addresses = { "https://pki.gov.kz/cert/root_gost_2022.cer",
                   "http://root.gov.kz/cert/root_gost2015_2022.cer" } },
  { "nca_gost_2022", "32c7d233a42703a327f3025543a05b930e3f39a786c68dfa196baa86d5618524",
    "ҰЛТТЫҚ КУӘЛАНДЫРУШЫ ОРТАЛЫҚ (GOST) 2022",
    .addresses = { "https://pki.gov.kz/cert/nca_gost_2022.cer" } },
  { "root_rsa_2020", "9ba06354b626641715182e4d07c9dbaa1777720fa795d03174ffc68876535dcd",
    "НЕГІЗГІ КУӘЛАНДЫРУШЫ ОРТАЛЫҚ (RSA)", .is_root = TRUE,
    .addresses = { "https://pki.gov.kz/cert/root_rsa_2020.cer",
                   "http://root.gov.kz/cert/root_rsa_2020.cer" } },
  { "nca_rsa_2022", "84fb799a66140950818c056a5d9730acc2a7622cdd4ef0d47113b132fb892905",
    "ҰЛТТЫҚ КУӘЛАНДЫРУШЫ ОРТАЛЫҚ (RSA) 2022",
    .addresses = { "https://pki.gov.kz/cert/nca_rsa_2022.cer" } },
  { "root_gost", "9ab210e54e6b0343321131202d9edcc2598f598cfdd9ee4ec1056021ab2e9759",
    "НЕГІЗГІ КУӘЛАНДЫРУШЫ ОРТАЛЫҚ (GOST)", .is_root = TRUE, .is_expired = TRUE,
    .addresses = { "http://root.gov.kz/cert/root_gost.cer" } },
  { "nca_gost", "908521d0531e5645e64b34d3588374a3a83582c860e5f7293a04c41217e8cc18",
    "ҰЛТТЫҚ КУӘЛАНДЫРУШЫ ОРТАЛЫҚ (GOST)", .is_expired = TRUE,
    .addresses = { "https://pki.gov.kz/cert/nca_gost.crt" } },
  { "root_rsa", "a7064abc5699827f370c67b09f1a1bfd7ad5e1514d471223df209c08300ea972",
    "НЕГІЗГІ КУӘЛАНДЫРУШЫ ОРТАЛЫҚ (RSA)", .is_root = TRUE, .is_expired = TRUE,
    .addresses = { "http://root.gov.kz/cert/root_rsa.cer" } },
  { "nca_rsa", "34d1b311a9873191ae3382805df51e0a5da23315c512a8deeb885668ceeb5834",
    "ҰЛТТЫҚ КУӘЛАНДЫРУШЫ ОРТАЛЫҚ (RSA)", .is_expired = TRUE,
    .addresses = { "https://pki.gov.kz/cert/nca_rsa.crt" } },
  { "nca_rsa_2015", "aef2f2907554f12292cb3456d5110062e3581d0a05c0f03540f870f25d5b816c",
    "ҰЛТТЫҚ КУӘЛАНДЫРУШЫ ОРТАЛЫҚ (RSA)", .is_expired = TRUE },
  { "root_test_gost_2022", "b995e79e7c07429f8f79e185451e5599ce342ac720000f01b3854fdfa03031a6",
    "НЕГІЗГІ КУӘЛАНДЫРУШЫ ОРТАЛЫҚ (GOST) TEST 2022", .is_root = TRUE, .is_test = TRUE },
  { "nca_gost2022_test", "beeffc0bdb77cd798c35983eb0715f6ef0051cccb71d7cd05505e8a4fb2c6f4d",
    "ҰЛТТЫҚ КУӘЛАНДЫРУШЫ ОРТАЛЫҚ (GOST) TEST 2022", .is_test = TRUE },
  { "root_gost_test_2020", "e76d2ba06ba15f28b590f9452a7a5f1150c68dd11d09842f0b63041339048056",
    "НЕГІЗГІ КУӘЛАНДЫРУШЫ ОРТАЛЫҚ 2020 (GOST)", .is_root = TRUE, .is_test = TRUE },
  { "nca_gost_test_2023", "2e0e476ea0d25bfdc317475320444a9df6c92a198ace491baa6f427d6b47b992",
    "ҰҚО 3.0 (GOST TEST)", .is_test = TRUE },
  { "root_rsa_test_2020", "1778a7639bcbf3333e7a83461d1e126bff46a0f74b73d3345356540dad138b11",
    "НЕГІЗГІ КУӘЛАНДЫРУШЫ ОРТАЛЫҚ TEST _2020(RSA)", .is_root = TRUE, .is_test = TRUE },
  { "nca_rsa_test_2023", "5b92d85a88fdeee7ccdb06771d82fa1faae3de87839edb368ea1ac07fca04f2a",
    "ҰҚО 3.0 (RSA TEST)", .is_test = TRUE },
  { "root_gost_test_2018", "06021684f52054692a1859686d5af527eda779e6183c2f3cd4fc1278e4067beb",
    "НЕГІЗГІ КО TEST (GOST)", .is_root = TRUE, .is_test = TRUE },
  { "nca_gost_test_2019", "0307e8bdf77cb708b7c9d9a5799facdc6de7154447cb394af9ac9b528c3d82c7",
    "ҰКО 3.0 (GOST TEST)", .is_test = TRUE, .is_expired = TRUE },
  { "root_rsa_test_2018", "4d05179bcb02180bfc37618372671357df7dd8b7865973eae77b83213cae717b",
    "НЕГІЗГІ КО TEST (RSA)", .is_root = TRUE, .is_test = TRUE },
  { "nca_rsa_test_2019", "7e96a36409dc11e0fc99efae41f8c639e16a495d77c2f2278edb98580f997231",
    "ҰКО 3.0 (RSA TEST)", .is_test = TRUE, .is_expired = TRUE },
};

const DdcPin *
ddc_pins (gsize *count)
{
  *count = G_N_ELEMENTS (pins);
  return pins;
}

const DdcPin *
ddc_pin_find (const DdcCertificate *certificate)
{
  for (gsize i = 0; i < G_N_ELEMENTS (pins); i++)
    if (g_str_equal (pins[i].sha256, ddc_certificate_sha256 (certificate)))
      return &pins[i];
  return NULL;
}

const DdcPin *
ddc_pin_guess_issuer (const DdcCertificate *certificate)
{
  g_auto (GStrv) names =
    ddc_name_values (ddc_certificate_issuer (certificate), DDC_OID_COMMON_NAME);
  for (gsize i = 0; i < G_N_ELEMENTS (pins); i++)
    if (g_strcmp0 (pins[i].common_name, names[0]) == 0)
      return &pins[i];
  return NULL;
}

gboolean
ddc_certificate_is_test_ca (const DdcCertificate *certificate)
{
  const DdcPin *pin = ddc_pin_find (certificate);
  return pin != NULL ? pin->is_test : ddc_certificate_is_practice (certificate);
}

DdcAnchorKind
ddc_pin_overrule (const DdcCertificate *certificate, DdcAnchorKind kind)
{
  const DdcPin *pin = ddc_pin_find (certificate);
  if (pin != NULL && !pin->is_test && (pin->is_root || kind != DDC_ANCHOR_NONE))
    return DDC_ANCHOR_ACCREDITED;
  if (kind == DDC_ANCHOR_NONE)
    return kind;

  /* Any certificate of a test hierarchy can be made an anchor, not only its pinned CAs. */
  const DdcPin *issuer = ddc_pin_guess_issuer (certificate);
  gboolean is_test =
    ddc_certificate_is_test_ca (certificate) || (issuer != NULL && issuer->is_test);
  return is_test ? DDC_ANCHOR_TEST : kind;
}

static gboolean
any_under_nca_arc (const char *const *oids)
{
  for (; *oids != NULL; oids++)
    if (g_str_has_prefix (*oids, NCA_ARC))
      return TRUE;
  return FALSE;
}

gboolean
ddc_certificate_is_nca (const DdcCertificate *certificate)
{
  return any_under_nca_arc (ddc_certificate_policies (certificate))
         || any_under_nca_arc (ddc_certificate_extended_key_usages (certificate))
         || ddc_pin_guess_issuer (certificate) != NULL;
}
