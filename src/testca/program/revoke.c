#include "base/bytes.h"
#include "base/error.h"
#include "base/i18n.h"
#include "base/time.h"
#include "testca/program/command.h"

static const Choice reasons[] = {
  { "key-compromise", CRL_REASON_KEY_COMPROMISE },
  { "ca-compromise", CRL_REASON_CA_COMPROMISE },
  { "affiliation-changed", CRL_REASON_AFFILIATION_CHANGED },
  { "superseded", CRL_REASON_SUPERSEDED },
  { "cessation-of-operation", CRL_REASON_CESSATION_OF_OPERATION },
  { "certificate-hold", CRL_REASON_CERTIFICATE_HOLD },
  { "remove-from-crl", CRL_REASON_REMOVE_FROM_CRL },
  { "privilege-withdrawn", CRL_REASON_PRIVILEGE_WITHDRAWN },
  { "unspecified", CRL_REASON_UNSPECIFIED },
  { "none", CRL_REASON_NONE },
  { NULL },
};

/* WHO is a user, one of the CA's own parties, or a file. */
static char *
certificate_path (const DdcTestFolder *folder, const char *who)
{
  static const char *const places[] = { "keys", "ca" };

  for (gsize i = 0; i < G_N_ELEMENTS (places) && strchr (who, '/') == NULL; i++)
    {
      g_autofree char *path = ddc_test_folder_path (folder, "%s/%s.pem", places[i], who);
      if (g_file_test (path, G_FILE_TEST_EXISTS))
        return g_steal_pointer (&path);
    }
  return g_strdup (who);
}

static const DdcTestParty *
issuer_of (const DdcTestCa *ca, X509 *certificate)
{
  const DdcTestParty *const candidates[] = { ca->issuing, ca->root };

  for (gsize i = 0; i < G_N_ELEMENTS (candidates) && certificate != NULL; i++)
    if (X509_verify (certificate, X509_get0_pubkey (candidates[i]->x509)) == 1)
      return candidates[i];
  return NULL;
}

static gboolean
revoke_certificate (DdcTestFolder *folder, const char *who, DdcTime time, int reason,
                    GError **error)
{
  g_autofree char *path = certificate_path (folder, who);
  g_autoptr (GBytes) der = ddc_test_read_der (path, error);
  if (der == NULL)
    return FALSE;

  const guint8 *data = ddc_bytes_data (der);
  g_autoptr (X509) certificate = d2i_X509 (NULL, &data, (long)g_bytes_get_size (der));
  const DdcTestParty *issuer = issuer_of (folder->ca, certificate);
  g_autofree char *shown = ddc_text_printable (path);
  if (issuer == NULL)
    return ddc_fail (
      error, DDC_ERROR_INPUT,
      _ ("%s is not a certificate of this practice CA, so it cannot be revoked here."), shown);

  const ASN1_INTEGER *number = X509_get0_serialNumber (certificate);
  g_autoptr (GBytes) serial =
    g_bytes_new (ASN1_STRING_get0_data (number), (gsize)ASN1_STRING_length (number));
  return ddc_test_folder_revoke (folder, issuer, &(DdcTestRevocation){ serial, time, reason },
                                 error);
}

int
command_revoke (const Command *command, GStrv arguments, GError **error)
{
  g_autofree char *reason_name = NULL, *at = NULL;
  const GOptionEntry options[] = {
    TEXT_OPTION ("reason", &reason_name, _ ("Why it is revoked"), "REASON"),
    TEXT_OPTION ("at", &at, _ ("When it was revoked; now by default"), "TIME"),
    G_OPTION_ENTRY_NULL,
  };
  g_auto (GStrv) operands = command_parse (command, options, arguments, 2, error);
  DdcTime time = ddc_time_now ();
  int reason = 0;
  if (operands == NULL || !command_choose (reasons, reason_name, &reason, error)
      || !command_parse_time (at, &time, error))
    return EXIT_FAILURE;

  g_autoptr (DdcTestFolder) folder = ddc_test_folder_open (operands[0], error);
  return folder != NULL && revoke_certificate (folder, operands[1], time, reason, error)
           ? EXIT_SUCCESS
           : EXIT_FAILURE;
}
