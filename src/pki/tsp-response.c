#include "pki/tsp-response.h"

#include "base/error.h"
#include "base/i18n.h"
#include "pki/fields.h"

#define STATUS_TEXT_LIMIT 300 /* characters */

static const char *const status_words[] = {
  [TS_STATUS_REJECTION] = N_ ("It rejected the request."),
  [TS_STATUS_WAITING] = N_ ("It has not dealt with the request yet (waiting)."),
  [TS_STATUS_REVOCATION_WARNING] =
    N_ ("It warns that its certificate is about to be revoked (revocationWarning)."),
  [TS_STATUS_REVOCATION_NOTIFICATION] =
    N_ ("It reports that its certificate has been revoked (revocationNotification)."),
};

static const struct
{
  DdcTspFailure bit;
  const char *words;
} failure_words[] = {
  { DDC_TSP_BAD_ALG, N_ ("It does not support the hash algorithm (badAlg).") },
  { DDC_TSP_BAD_REQUEST, N_ ("It does not permit or support such a request (badRequest).") },
  { DDC_TSP_BAD_DATA_FORMAT, N_ ("It finds the request malformed (badDataFormat).") },
  { DDC_TSP_TIME_NOT_AVAILABLE, N_ ("Its time source is unavailable (timeNotAvailable).") },
  { DDC_TSP_UNACCEPTED_POLICY,
    N_ ("It does not support the policy (unacceptedPolicy). Check [services] tsa-policy.") },
  { DDC_TSP_UNACCEPTED_EXTENSION,
    N_ ("It does not support an extension of the request (unacceptedExtension).") },
  { DDC_TSP_ADD_INFO_NOT_AVAILABLE,
    N_ ("It cannot give the additional information (addInfoNotAvailable).") },
  { DDC_TSP_SYSTEM_FAILURE, N_ ("It reports a fault of its own (systemFailure).") },
};

static void
append_failures (GString *message, guint failures)
{
  for (gsize i = 0; i < G_N_ELEMENTS (failure_words); i++)
    if ((failures & failure_words[i].bit) != 0)
      {
        g_string_append_printf (message, " %s", _ (failure_words[i].words));
        failures &= ~(guint)failure_words[i].bit;
      }
  if (failures != 0)
    g_string_append_printf (message, " %s", _ ("It gives an unknown failure code."));
}

static void
append_free_text (GString *message, const DdcDer *lines)
{
  g_autoptr (GString) joined = g_string_new (NULL);
  DdcDer line;
  for (DdcDerIter iter = ddc_der_children (lines); ddc_der_next (&iter, &line);)
    {
      g_autofree char *text = ddc_der_text (&line);
      if (text != NULL)
        g_string_append_printf (joined, "%s%s", joined->len > 0 ? " " : "", text);
    }
  if (joined->len == 0)
    return;
  g_autofree char *cut =
    g_utf8_substring (joined->str, 0, MIN (g_utf8_strlen (joined->str, -1), STATUS_TEXT_LIMIT));
  g_autofree char *shown = ddc_text_printable (cut);
  g_string_append_c (message, ' ');
  g_string_append_printf (message, _ ("Its own words: \"%s\"."), shown);
}

static void
fail_by_status (const DdcDer *info, guint64 status, DdcTspRefusal *refusal, GError **error)
{
  DdcDer lines = ddc_field_tagged (info, DDC_TAG_SEQUENCE);
  DdcDer bits = ddc_field_tagged (info, DDC_TAG_BIT_STRING);
  guint failures = ddc_field_flags (&bits);
  if (refusal != NULL)
    *refusal = (DdcTspRefusal){
      failures,
      status == TS_STATUS_WAITING
        || (failures & (DDC_TSP_TIME_NOT_AVAILABLE | DDC_TSP_SYSTEM_FAILURE)) != 0,
    };

  g_autoptr (GString) message = g_string_new (
    status < G_N_ELEMENTS (status_words) ? _ (status_words[status])
                                         : _ ("It refused the request with an unknown status."));
  append_failures (message, failures);
  append_free_text (message, &lines);
  ddc_fail (error, DDC_ERROR_SERVICE, "%s", message->str);
}

GBytes *
ddc_tsp_response_token (GBytes *response, DdcTspRefusal *refusal, GError **error)
{
  DdcDer whole;
  if (!ddc_der_parse (response, &whole))
    whole = (DdcDer){ 0 };
  DdcDer info = ddc_der_child (&whole, 0);
  DdcDer code = ddc_der_child (&info, 0);
  DdcDer token = ddc_der_child (&whole, 1);

  guint64 status;
  if (code.tag != DDC_TAG_INTEGER || !ddc_der_number (&code, &status))
    ddc_fail (error, DDC_ERROR_INPUT, _ ("This is not a time-stamp response, or it is damaged."));
  else if (status > TS_STATUS_GRANTED_WITH_MODS)
    fail_by_status (&info, status, refusal, error);
  else if (token.tag != DDC_TAG_SEQUENCE)
    ddc_fail (error, DDC_ERROR_SERVICE, _ ("It granted the request, but sent no stamp."));
  else
    return ddc_der_bytes (&token);
  return NULL;
}
