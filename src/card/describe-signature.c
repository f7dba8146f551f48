#include "base/i18n.h"
#include "card/describe.h"

static const char *const key_usage_names[] = {
  "digitalSignature", "nonRepudiation", "keyEncipherment", "dataEncipherment", "keyAgreement",
  "keyCertSign",      "cRLSign",        "encipherOnly",    "decipherOnly",
};

static const char *const ocsp_statuses[] = {
  [DDC_CERT_GOOD] = N_ ("not revoked (good)"),
  [DDC_CERT_REVOKED] = N_ ("revoked after signing (revoked)"),
  [DDC_CERT_UNKNOWN] = N_ ("not known to the service (unknown)"),
  [DDC_CERT_REMOVED_FROM_CRL] = N_ ("not revoked (good)"),
};

static const char *const crl_statuses[] = {
  [DDC_CERT_GOOD] = N_ ("its serial number is not on the list"),
  [DDC_CERT_REVOKED] = N_ ("its serial number is on the list"),
  [DDC_CERT_UNKNOWN] = N_ ("the list does not cover it"),
  [DDC_CERT_REMOVED_FROM_CRL] = N_ ("listed with the reason removeFromCRL: no longer suspended"),
};

static const char *const proof_headings[] = {
  [DDC_PROOF_OCSP] = N_ ("Status answer (OCSP)"),
  [DDC_PROOF_CRL] = N_ ("Base revocation list (CRL)"),
  [DDC_PROOF_DELTA_CRL] = N_ ("Delta revocation list (CRL)"),
};

static void
add_field (DdcTable *table, const char *label, const char *value)
{
  guint free = 0;
  while (table->fields[free].label != NULL)
    free++;
  g_assert (free < DDC_TABLE_FIELDS);
  table->fields[free] = (DdcField){ label, value };
}

static const char *
or_not_stated (DdcWording *wording, const char *value)
{
  return value != NULL ? value : ddc_say (wording, N_ ("not stated in the certificate"));
}

static const char *
describe_oids (DdcWording *wording, char *const *oids)
{
  const char *list = NULL;
  for (; *oids != NULL; oids++)
    {
      const char *names[DDC_CARD_LANGUAGES] = { NULL };
      for (guint i = 0; i < wording->n_languages; i++)
        names[i] = ddc_oid_describe (*oids, wording->languages[i]);
      const char *name = ddc_wording_join (wording, names, " / ");
      const char *oid = ddc_quote (wording, *oids);
      list = ddc_wording_append (wording, list, "; ",
                                 name != NULL ? ddc_wording_printf (wording, "%s (%s)", name, oid)
                                              : oid);
    }
  return or_not_stated (wording, list);
}

static const char *
describe_key_usage (DdcWording *wording, DdcKeyUsage usage)
{
  const char *list = NULL;
  for (guint bit = 0; bit < G_N_ELEMENTS (key_usage_names); bit++)
    {
      if ((usage & 1U << bit) == 0)
        continue;
      const char *names[DDC_CARD_LANGUAGES] = { NULL };
      for (guint i = 0; i < wording->n_languages; i++)
        names[i] = ddc_key_usage_describe ((DdcKeyUsage)(1U << bit), wording->languages[i]);
      list = ddc_wording_append (wording, list, "; ",
                                 ddc_wording_printf (wording, "%s (%s)",
                                                     ddc_wording_join (wording, names, " / "),
                                                     key_usage_names[bit]));
    }
  return or_not_stated (wording, list);
}

/* The certificate with which a stamp or a proof was signed. Its holder comes first, so that nobody
 * takes the serial number for the signer's. */
static void
add_service (DdcWording *wording, DdcTable *table, const DdcCertificateInfo *certificate)
{
  if (certificate == NULL)
    return;
  add_field (table, ddc_say (wording, N_ ("Statement signed by")),
             ddc_quote (wording, certificate->subject));
  add_field (table, ddc_say (wording, N_ ("Number of its certificate")),
             ddc_quote (wording, certificate->serial));
  add_field (table, ddc_say (wording, N_ ("Certificate issuer")),
             ddc_quote (wording, certificate->issuer));
}

static DdcTable
describe_certificate (DdcWording *wording, const DdcCertificateInfo *signer)
{
  DdcTable table = { ddc_say (wording, N_ ("Certificate of the signer")) };
  add_field (&table, ddc_say (wording, N_ ("Certificate's serial number")),
             ddc_quote (wording, signer->serial));
  add_field (&table, ddc_say (wording, N_ ("Period of validity")),
             ddc_wording_append (wording, ddc_say_time (wording, signer->not_before), " — ",
                                 ddc_say_time (wording, signer->not_after)));
  add_field (&table, ddc_say (wording, N_ ("Certificate template")),
             describe_oids (wording, signer->policies));
  add_field (&table, ddc_say (wording, N_ ("Permitted key usage")),
             describe_key_usage (wording, signer->key_usage));
  add_field (&table, ddc_say (wording, N_ ("Permitted extended key usage")),
             describe_oids (wording, signer->extended_key_usages));
  add_field (&table, ddc_say (wording, N_ ("Certificate subject")),
             ddc_quote (wording, signer->subject));
  add_field (&table, ddc_say (wording, N_ ("Certificate issuer")),
             ddc_quote (wording, signer->issuer));
  return table;
}

static DdcTable
describe_stamp (DdcWording *wording, const DdcStampReport *stamp)
{
  DdcTable table = { ddc_say (wording, N_ ("Time stamp (TSP)")) };
  add_field (&table, ddc_say (wording, N_ ("Date and time")), ddc_say_time (wording, stamp->time));
  add_service (wording, &table, stamp->authority);
  return table;
}

static DdcTable
describe_proof (DdcWording *wording, const DdcProofReport *proof)
{
  gboolean is_list = proof->kind != DDC_PROOF_OCSP;
  DdcTable table = { ddc_say_message (wording, proof_headings[proof->kind], " / ") };
  add_field (&table, ddc_say (wording, N_ ("Date and time")),
             ddc_say_time (wording, proof->this_update));
  if (is_list)
    add_field (&table, ddc_say (wording, N_ ("List valid until")),
               ddc_say_time (wording, proof->next_update));
  add_field (
    &table, ddc_say (wording, N_ ("Signer's certificate is")),
    ddc_say_message (wording, (is_list ? crl_statuses : ocsp_statuses)[proof->status], " / "));
  add_service (wording, &table, proof->signer);
  return table;
}

const char *
ddc_describe_signer (DdcWording *wording, const DdcCertificateInfo *signer)
{
  const char *name = ddc_quote (wording, signer->name);
  return name != NULL ? name : ddc_say (wording, N_ ("No name in the certificate"));
}

const char *
ddc_describe_identifier_label (DdcWording *wording, const DdcCertificateInfo *signer)
{
  if (!signer->has_foreign_numbers && strlen (signer->iin) == 12
      && strspn (signer->iin, "0123456789") == 12)
    return ddc_say (wording, N_ ("IIN"));
  return ddc_say (wording, N_ ("State identifier"));
}

const char *
ddc_describe_business_label (DdcWording *wording, const DdcCertificateInfo *signer)
{
  return ddc_say (wording, signer->has_foreign_numbers ? N_ ("State identifier") : N_ ("BIN"));
}

DdcSignatureSheet
ddc_describe_signature (DdcWording *wording, const DdcSignatureReport *report,
                        const char *file_name, guint number, guint count)
{
  const DdcCertificateInfo *signer = report->signer;
  DdcSignatureSheet sheet = {
    .number = ddc_say (wording, N_ ("Signature no. %1$u of %2$u"), number, count),
    .continuation = ddc_say (wording, N_ ("Signature no. %u, continued"), number),
    .signer = ddc_describe_signer (wording, signer),
    .facts = {
      {
        { ddc_describe_identifier_label (wording, signer), ddc_quote (wording, signer->iin) },
        { ddc_say (wording, N_ ("Date and time of signing")),
          ddc_say_time (wording, report->time) },
        { ddc_say (wording, N_ ("Attached file")), file_name },
      },
      {
        { ddc_describe_business_label (wording, signer), ddc_quote (wording, signer->bin) },
        { ddc_say (wording, N_ ("Signer's organization")),
          ddc_quote (wording, signer->organization) },
      },
    },
    .tables = {
      describe_certificate (wording, signer),
      describe_stamp (wording, report->proving_stamp),
      describe_proof (wording, report->revocation->proof),
    },
  };
  if (report->revocation->delta != NULL)
    sheet.tables[DDC_TABLES - 1] = describe_proof (wording, report->revocation->delta);
  return sheet;
}
