/* The OCSP client (RFC 6960). */
#include "base/error.h"
#include "base/i18n.h"
#include "crypto/der-writer.h"
#include "pki/services-private.h"

#define NONCE_SIZE 16

typedef struct
{
  DdcServices *services;
  const DdcEvidence *pool;
  DdcCertificate *certificate, *issuer;
  GBytes *nonce;
} Question;

/* RFC 8954: the extension's value is itself an OCTET STRING. */
static GBytes *
wrapped_nonce_new (GError **error)
{
  g_autoptr (GBytes) nonce = ddc_nonce_new (NONCE_SIZE, error);
  if (nonce == NULL)
    return NULL;
  g_autoptr (DdcDerWriter) writer = ddc_der_writer_new ();
  ddc_der_put_bytes (writer, DDC_TAG_OCTET_STRING, nonce);
  return ddc_der_finish (writer);
}

static DdcStatement *
find_statement (const Question *question, DdcOcsp *ocsp, GError **error)
{
  g_autoptr (DdcEvidence) alone = ddc_evidence_new ();
  const GPtrArray *certificates = ddc_evidence_certificates (question->pool);
  ddc_evidence_add_ocsp (alone, ocsp);
  for (guint i = 0; i < certificates->len; i++)
    ddc_evidence_add_certificate (alone, certificates->pdata[i]);

  g_autoptr (GPtrArray) rejections = g_ptr_array_new_with_free_func (g_free);
  g_autoptr (GPtrArray) statements = ddc_statements_find (
    question->services->trust, alone, question->certificate, question->issuer, rejections);
  for (guint i = 0; i < statements->len; i++)
    {
      DdcStatement *statement = statements->pdata[i];
      const DdcProof *proof = statement->proof;
      if (proof->role == DDC_SIGNER_ISSUER
          || ddc_certificate_is_valid_at (proof->signer, proof->produced_at))
        return ddc_statement_ref (statement);
    }

  const char *why = _ ("Its answer is about another certificate.");
  if (statements->len > 0)
    why = _ ("Its own certificate has expired or is not yet valid.");
  else if (rejections->len > 0)
    why = rejections->pdata[0];
  ddc_fail (error, DDC_ERROR_SERVICE, "%s", why);
  return NULL;
}

static DdcStatement *
read_answer (const Question *question, GBytes *answer, GError **error)
{
  g_autoptr (DdcOcsp) ocsp = ddc_ocsp_new (answer, error);
  if (ocsp == NULL)
    return NULL;
  /* A responder that signs in advance echoes nothing; thisUpdate then tells the answer's age. */
  GBytes *echo = ddc_ocsp_nonce (ocsp);
  if (echo != NULL && !g_bytes_equal (echo, question->nonce))
    {
      ddc_fail (error, DDC_ERROR_SERVICE,
                _ ("Its answer belongs to another request: the nonce differs."));
      return NULL;
    }

  DdcStatement *statement = find_statement (question, ocsp, error);
  if (statement != NULL && echo != NULL)
    ddc_services_note_time (question->services, DDC_SERVICE_OCSP, statement->proof->produced_at);
  return statement;
}

static void
set_query (DdcExchange *exchange, const Question *question, const char *digest)
{
  g_autoptr (GBytes) query = ddc_ocsp_request_new (question->certificate, question->issuer,
                                                   ddc_digest_by_name (digest), question->nonce);
  ddc_exchange_set_query (exchange, query);
}

static DdcStatement *
ask (const Question *question, DdcExchange *exchange, GError **error)
{
  /* Responders of RFC 5019 know only SHA-1 identifiers and refuse any other. */
  gboolean may_use_sha1 = !ddc_certificate_is_nca (question->certificate);
  set_query (exchange, question, "sha256");
  for (GBytes *answer; (answer = ddc_exchange_next (exchange)) != NULL;)
    {
      g_autoptr (GError) fault = NULL;
      DdcStatement *statement = read_answer (question, answer, &fault);
      if (statement != NULL)
        return statement;

      DdcOcspRefusal refusal = ddc_ocsp_refusal (answer);
      if (refusal == DDC_OCSP_REFUSED && may_use_sha1)
        {
          may_use_sha1 = FALSE;
          set_query (exchange, question, "sha1");
          ddc_exchange_repeat (exchange);
        }
      else
        ddc_exchange_reject (exchange, fault->message, refusal == DDC_OCSP_BUSY);
    }
  ddc_exchange_fail (exchange, error);
  return NULL;
}

DdcStatement *
ddc_status_ask_ocsp (DdcServices *services, const DdcEvidence *pool, DdcCertificate *certificate,
                     DdcCertificate *issuer, GCancellable *cancellable, GError **error)
{
  g_autoptr (GPtrArray) addresses =
    ddc_services_addresses (services, certificate, DDC_ADDRESS_OCSP);
  if (addresses->len == 0)
    {
      ddc_fail (error, DDC_ERROR_SERVICE,
                _ ("Neither the certificate nor [services] ocsp names an OCSP service."));
      return NULL;
    }
  g_autoptr (GBytes) nonce = wrapped_nonce_new (error);
  if (nonce == NULL)
    return NULL;

  const Question question = { services, pool, certificate, issuer, nonce };
  g_autoptr (DdcExchange) exchange =
    ddc_exchange_new (services->network, DDC_SERVICE_OCSP, addresses, cancellable);
  return ask (&question, exchange, error);
}
