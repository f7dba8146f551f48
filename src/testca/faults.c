#include "testca/faults.h"

#include "base/error.h"
#include "base/i18n.h"
#include "testca/testca.h"
#include "testca/token/provision.h"

#define LINE "%-31s %s\n"

static const char *const services[DDC_TEST_N_SERVICES] = { "tsa", "ocsp", "crl", "aia" };

/* Each exists for every service, as SERVICE-NAME. */
static const struct
{
  const char *name;
  int value;
  const char *description;
} http_faults[] = {
  { "down", DDC_TEST_HTTP_DOWN, "closes the connection without an answer" },
  { "hang", DDC_TEST_HTTP_HANG, "never answers" },
  { "403", 403, "answers HTTP 403" },
  { "404", 404, "answers HTTP 404" },
  { "429", 429, "answers HTTP 429" },
  { "500", 500, "answers HTTP 500" },
  { "html", DDC_TEST_HTTP_HTML, "answers HTTP 200 with a web page" },
  { "truncated", DDC_TEST_HTTP_TRUNCATED, "sends half of its answer" },
  { "redirect", DDC_TEST_HTTP_REDIRECT, "answers HTTP 302 with an address that works" },
  { "redirect-loop", DDC_TEST_HTTP_REDIRECT_LOOP, "redirects for ever" },
  { "flaky", DDC_TEST_HTTP_FLAKY, "answers HTTP 503 to the first request and every other one" },
};

#define REJECTION(name, code, word)                                                                \
  {                                                                                                \
    "tsa-reject-" name, DDC_TEST_IN_TSA_FAILURE, (code) + 1, "rejects every request with " word    \
  }

static const struct
{
  const char *name;
  DdcTestPart part;
  int value;
  const char *description;
} content_faults[] = {
  { "clock-ahead", DDC_TEST_IN_CLOCK, 3600, "every service is an hour ahead of this machine" },
  { "clock-behind", DDC_TEST_IN_CLOCK, -3600, "every service is an hour behind this machine" },
  { "issuer-missing", DDC_TEST_IN_ISSUER, DDC_TEST_MISSING,
    "the issuing CA's certificate has to be fetched" },

  { "tsa-clock-ahead", DDC_TEST_IN_TSA_CLOCK, 3600, "the TSA alone is an hour ahead" },
  { "tsa-clock-behind", DDC_TEST_IN_TSA_CLOCK, -3600, "the TSA alone is an hour behind" },
  { "tsa-wrong-imprint", DDC_TEST_IN_TSA_IMPRINT, DDC_TEST_WRONG, "stamps another hash" },
  { "tsa-wrong-nonce", DDC_TEST_IN_TSA_NONCE, DDC_TEST_WRONG, "returns another nonce" },
  { "tsa-no-nonce", DDC_TEST_IN_TSA_NONCE, DDC_TEST_MISSING, "returns no nonce" },
  { "tsa-wrong-policy", DDC_TEST_IN_TSA_POLICY, DDC_TEST_WRONG,
    "stamps under a policy that was not asked for" },
  { "tsa-no-key-usage", DDC_TEST_IN_TSA_SIGNER, DDC_TEST_BY_UNAUTHORIZED,
    "signs with a certificate that is not for time stamping" },
  { "tsa-revoked", DDC_TEST_IN_TSA_SIGNER, DDC_TEST_BY_REVOKED,
    "signs with a certificate revoked for key compromise" },
  { "tsa-foreign", DDC_TEST_IN_TSA_SIGNER, DDC_TEST_BY_STRANGER, "belongs to an unknown root" },
  { "tsa-bad-signature", DDC_TEST_IN_TSA_SIGNATURE, DDC_TEST_WRONG, "damages its signature" },
  { "tsa-no-certificate", DDC_TEST_IN_TSA_CERTIFICATE, DDC_TEST_MISSING,
    "leaves out its certificate even when asked for it" },
  { "tsa-ess-v1", DDC_TEST_IN_TSA_ESS, DDC_TEST_ESS_V1,
    "names its certificate by ESSCertID version 1, as NCA does" },
  { "tsa-no-ess", DDC_TEST_IN_TSA_ESS, DDC_TEST_ESS_NONE, "does not name its certificate" },
  { "tsa-precise", DDC_TEST_IN_TSA_ACCURACY, 1500,
    "gives fractions of a second, accuracy, ordering and its name" },
  { "tsa-granted-with-mods", DDC_TEST_IN_TSA_STATUS, TS_STATUS_GRANTED_WITH_MODS,
    "stamps with the status grantedWithMods" },
  { "tsa-waiting", DDC_TEST_IN_TSA_STATUS, TS_STATUS_WAITING, "answers waiting" },
  { "tsa-revocation-warning", DDC_TEST_IN_TSA_STATUS, TS_STATUS_REVOCATION_WARNING,
    "answers revocationWarning" },
  { "tsa-revocation-notification", DDC_TEST_IN_TSA_STATUS, TS_STATUS_REVOCATION_NOTIFICATION,
    "answers revocationNotification" },
  REJECTION ("bad-alg", TS_INFO_BAD_ALG, "badAlg"),
  REJECTION ("bad-request", TS_INFO_BAD_REQUEST, "badRequest"),
  REJECTION ("bad-data-format", TS_INFO_BAD_DATA_FORMAT, "badDataFormat"),
  REJECTION ("time-not-available", TS_INFO_TIME_NOT_AVAILABLE, "timeNotAvailable"),
  REJECTION ("unaccepted-policy", TS_INFO_UNACCEPTED_POLICY, "unacceptedPolicy"),
  REJECTION ("unaccepted-extension", TS_INFO_UNACCEPTED_EXTENSION, "unacceptedExtension"),
  REJECTION ("info-not-available", TS_INFO_ADD_INFO_NOT_AVAILABLE, "addInfoNotAvailable"),
  REJECTION ("system-failure", TS_INFO_SYSTEM_FAILURE, "systemFailure"),

  { "ocsp-stale-300", DDC_TEST_IN_OCSP_AGE, 300, "thisUpdate is 300 s before the latest stamp" },
  { "ocsp-stale-301", DDC_TEST_IN_OCSP_AGE, 301, "thisUpdate is 301 s before the latest stamp" },
  { "ocsp-revoked", DDC_TEST_IN_OCSP_STATUS, DDC_TEST_REVOKED,
    "says that every user was revoked a day ago" },
  { "ocsp-unknown", DDC_TEST_IN_OCSP_STATUS, DDC_TEST_UNKNOWN, "knows no user" },
  { "ocsp-try-later", DDC_TEST_IN_OCSP_REFUSAL, OCSP_RESPONSE_STATUS_TRYLATER, "answers tryLater" },
  { "ocsp-unauthorized", DDC_TEST_IN_OCSP_REFUSAL, OCSP_RESPONSE_STATUS_UNAUTHORIZED,
    "answers unauthorized" },
  { "ocsp-wrong-nonce", DDC_TEST_IN_OCSP_NONCE, DDC_TEST_WRONG, "returns another nonce" },
  { "ocsp-no-nonce", DDC_TEST_IN_OCSP_NONCE, DDC_TEST_MISSING, "returns no nonce" },
  { "ocsp-foreign-responder", DDC_TEST_IN_OCSP_SIGNER, DDC_TEST_BY_STRANGER,
    "is signed by the responder of another CA" },
  { "ocsp-no-key-usage", DDC_TEST_IN_OCSP_SIGNER, DDC_TEST_BY_UNAUTHORIZED,
    "is signed with a certificate that is not for OCSP" },
  { "ocsp-by-ca", DDC_TEST_IN_OCSP_SIGNER, DDC_TEST_BY_CA, "is signed by the issuing CA itself" },

  { "crl-stale", DDC_TEST_IN_CRL_TIME, DDC_TEST_STALE, "the issuing CA's CRLs have expired" },
  { "crl-just-issued", DDC_TEST_IN_CRL_TIME, DDC_TEST_JUST_ISSUED,
    "every CRL is issued at the moment it is asked for" },
  { "crl-no-delta", DDC_TEST_IN_CRL_DELTA, DDC_TEST_MISSING, "the delta CRL is not found" },
  { "crl-bad-signature", DDC_TEST_IN_CRL_SIGNATURE, DDC_TEST_WRONG,
    "the issuing CA's CRLs have damaged signatures" },
  { "crl-huge", DDC_TEST_IN_CRL_FILLER, 400000, "the base CRL has 400,000 entries" },
};

/* Where in FAULTS the fault called NAME goes, or NULL. */
static int *
find_fault (DdcTestFaults *faults, const char *name, int *value)
{
  for (gsize i = 0; i < G_N_ELEMENTS (content_faults); i++)
    if (g_ascii_strcasecmp (name, content_faults[i].name) == 0)
      {
        *value = content_faults[i].value;
        return &faults->in[content_faults[i].part];
      }
  for (gsize service = 0; service < G_N_ELEMENTS (services); service++)
    for (gsize i = 0; i < G_N_ELEMENTS (http_faults); i++)
      {
        g_autofree char *whole = g_strjoin ("-", services[service], http_faults[i].name, NULL);
        *value = http_faults[i].value;
        if (g_ascii_strcasecmp (name, whole) == 0)
          return &faults->http[service];
      }
  return NULL;
}

gboolean
ddc_test_faults_add (DdcTestFaults *faults, const char *name, GError **error)
{
  g_autofree char *shown = ddc_text_printable (name);
  int value = 0;
  int *place = find_fault (faults, name, &value);

  if (place == NULL)
    return ddc_fail (error, DDC_ERROR_USAGE,
                     _ ("There is no fault \"%s\". \"ddcard-testca faults\" lists them."), shown);
  if (*place != 0 && *place != value)
    return ddc_fail (error, DDC_ERROR_USAGE,
                     _ ("The fault \"%s\" contradicts an earlier one. Leave one of them out."),
                     shown);
  *place = value;
  return TRUE;
}

gboolean
ddc_test_faults_touch_cache (const DdcTestFaults *faults)
{
  static const DdcTestPart cached[] = {
    DDC_TEST_IN_CLOCK,     DDC_TEST_IN_ISSUER,        DDC_TEST_IN_CRL_TIME,
    DDC_TEST_IN_CRL_DELTA, DDC_TEST_IN_CRL_SIGNATURE, DDC_TEST_IN_CRL_FILLER,
  };

  for (gsize i = 0; i < G_N_ELEMENTS (cached); i++)
    if (faults->in[cached[i]] != 0)
      return TRUE;
  return faults->http[DDC_TEST_SERVICE_CRL] != 0 || faults->http[DDC_TEST_SERVICE_AIA] != 0;
}

char *
ddc_test_faults_describe (void)
{
  GString *text = g_string_new (NULL);
  const char *token_fault, *description;

  for (gsize service = 0; service < G_N_ELEMENTS (services); service++)
    for (gsize i = 0; i < G_N_ELEMENTS (http_faults); i++)
      {
        g_autofree char *name = g_strjoin ("-", services[service], http_faults[i].name, NULL);
        g_string_append_printf (text, LINE, name, http_faults[i].description);
      }
  for (gsize i = 0; i < G_N_ELEMENTS (content_faults); i++)
    g_string_append_printf (text, LINE, content_faults[i].name, content_faults[i].description);
  for (guint i = 0; (token_fault = ddc_practice_token_fault (i, &description)) != NULL; i++)
    g_string_append_printf (text, LINE, token_fault, description);
  return g_string_free (text, FALSE);
}
