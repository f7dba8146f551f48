#include "card/doctor.h"

#include "base/i18n.h"
#include "crypto/digest.h"
#include "pki/timestamp.h"
#include "pki/tsp.h"

#define NCA_TSA "http://tsp.pki.gov.kz"
#define NCA_RSA_STAMP_POLICY "1.2.398.3.3.2.6.2"

static const char *
network_advice (void)
{
  return _ ("Check the network, and the addresses and the proxy under [services] in the "
            "configuration.");
}

static void
examine_proxy (DdcExamination *exam, const DdcServices *services)
{
  g_autofree char *proxy = ddc_services_proxy (services);
  g_autoptr (GUri) address = proxy != NULL ? g_uri_parse (proxy, G_URI_FLAGS_NONE, NULL) : NULL;
  ddc_examination_hide (exam, ddc_context_text (exam->context, "services", "proxy-user"));
  ddc_examination_hide (exam, address != NULL ? g_uri_get_userinfo (address) : NULL);
  if (proxy != NULL)
    ddc_examination_note (exam, "proxy", DDC_HEALTH_GOOD, NULL,
                          _ ("Services are reached through the proxy %s."), proxy);
  else
    ddc_examination_note (exam, "proxy", DDC_HEALTH_GOOD, NULL, "%s",
                          _ ("Services are reached without a proxy."));
}

/* Asks the service that the signer would use; with no signer, the one most users will need. */
static DdcTimestamp *
examine_tsa (DdcExamination *exam, DdcServices *services)
{
  const char *digest_oid = ddc_tsp_digest_oid (exam->signer);
  g_autoptr (GBytes) digest =
    ddc_digest_data (ddc_digest_by_oid (digest_oid), (const guint8 *)"", 0);
  DdcTspRequest request = { digest_oid, digest, exam->signer };
  g_auto (GStrv) addresses = ddc_tsp_addresses (services, &request);
  if (addresses[0] == NULL && exam->signer == NULL)
    request = (DdcTspRequest){ digest_oid, digest, NULL, NCA_TSA, NCA_RSA_STAMP_POLICY };

  g_autoptr (GError) error = NULL;
  DdcTimestamp *stamp = ddc_tsp_request (services, &request, exam->cancellable, &error);
  if (stamp == NULL)
    {
      ddc_examination_note (exam, "tsp", DDC_HEALTH_PROBLEM, network_advice (), "%s",
                            error->message);
      return NULL;
    }
  DdcFinding *finding = ddc_examination_note (exam, "tsp", DDC_HEALTH_GOOD, NULL, "%s",
                                              _ ("The time-stamp service answers."));
  ddc_finding_add_detail (finding, "policy: %s", stamp->policy);
  return stamp;
}

static void
examine_clock (DdcExamination *exam, DdcServices *services)
{
  g_autofree char *warning = ddc_services_clock_warning (services);
  const char *advice = _ ("Set the date and time, best by turning on network time.");
  if (ddc_services_clock_offset (services) == DDC_TIME_NONE)
    ddc_examination_note (exam, "clock", DDC_HEALTH_WARNING, NULL, "%s",
                          _ ("The clock could not be checked, since no service answered."));
  else if (warning != NULL)
    ddc_examination_note (exam, "clock", DDC_HEALTH_WARNING, advice, "%s", warning);
  else
    ddc_examination_note (exam, "clock", DDC_HEALTH_GOOD, NULL, "%s", _ ("The clock is right."));
}

/* The issuer of CERTIFICATE, or NULL after saying why its chain does not hold. */
static DdcCertificate *
examine_chain (DdcExamination *exam, DdcServices *services, DdcCertificate *certificate)
{
  ddc_services_fetch_issuers (services, exam->pool, certificate, exam->cancellable, NULL);
  g_autoptr (GPtrArray) paths =
    ddc_paths_build (ddc_services_trust (services), exam->pool, certificate);
  const DdcPath *path = paths->pdata[0];
  if (path->status != DDC_PATH_OK)
    ddc_examination_note (exam, "trust", DDC_HEALTH_PROBLEM, path->advice, "%s", path->reason);
  return path->certificates->len > 1 ? ddc_certificate_ref (path->certificates->pdata[1]) : NULL;
}

static void
examine_status (DdcExamination *exam, DdcServices *services, DdcCertificate *certificate)
{
  g_autoptr (DdcCertificate) issuer =
    certificate != NULL ? examine_chain (exam, services, certificate) : NULL;
  if (issuer == NULL)
    {
      ddc_examination_note (exam, "ocsp", DDC_HEALTH_WARNING,
                            _ ("Plug in a token and run this check again."), "%s",
                            _ ("OCSP was not checked, for want of a certificate to ask about."));
      return;
    }

  g_autoptr (GError) error = NULL;
  g_autoptr (DdcStatement) statement =
    ddc_status_by_ocsp (services, exam->pool, certificate, issuer, exam->cancellable, &error);
  if (statement != NULL)
    {
      ddc_examination_note (exam, "ocsp", DDC_HEALTH_GOOD, NULL, "%s",
                            _ ("The certificate status service (OCSP) answers."));
      if (certificate == exam->signer
          && !ddc_statement_require_good (statement, certificate, &error))
        ddc_examination_note (exam, "tokens", DDC_HEALTH_PROBLEM, NULL, "%s", error->message);
      return;
    }

  g_autoptr (DdcStatement) listed =
    ddc_status_by_crl (services, exam->pool, certificate, issuer, exam->cancellable, NULL);
  ddc_examination_note (exam, "ocsp", listed != NULL ? DDC_HEALTH_WARNING : DDC_HEALTH_PROBLEM,
                        network_advice (), "%s %s", error->message,
                        listed != NULL
                          ? _ ("Revocation lists will be used, which makes cards large.")
                          : _ ("Revocation lists cannot be had either."));
}

void
ddc_examine_services (DdcExamination *exam)
{
  g_autoptr (GError) error = NULL;
  DdcServices *services = ddc_context_services (exam->context, &error);
  if (services == NULL)
    {
      ddc_examination_note (exam, "tsp", DDC_HEALTH_PROBLEM, NULL, "%s", error->message);
      return;
    }

  examine_proxy (exam, services);
  g_autoptr (DdcTimestamp) stamp = examine_tsa (exam, services);
  g_autoptr (DdcCertificate) tsa = NULL;
  if (stamp != NULL)
    {
      ddc_evidence_merge (exam->pool, stamp->evidence);
      tsa = ddc_basic_signature_signer (stamp->signature, NULL, exam->pool);
    }
  examine_status (exam, services, exam->signer != NULL ? exam->signer : tsa);
  examine_clock (exam, services);
}
