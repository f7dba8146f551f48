#include "cli/report.h"

#include "cli/print.h"

static const char *const file_verdicts[] = {
  [DDC_VERDICT_PASSED] = N_ ("Every check has passed."),
  [DDC_VERDICT_FAILED] = N_ ("Do not trust this file."),
  [DDC_VERDICT_INDETERMINATE] = N_ ("This file could not be confirmed; do not rely on it yet."),
};

static const char *const part_verdicts[] = {
  [DDC_VERDICT_PASSED] = N_ ("valid"),
  [DDC_VERDICT_FAILED] = N_ ("NOT VALID"),
  [DDC_VERDICT_INDETERMINATE] = N_ ("NOT CONFIRMED"),
};

static const char *const certificate_states[] = {
  [DDC_CERT_GOOD] = N_ ("not revoked"),
  [DDC_CERT_REVOKED] = N_ ("revoked"),
  [DDC_CERT_UNKNOWN] = N_ ("unknown to its issuer"),
  [DDC_CERT_REMOVED_FROM_CRL] = N_ ("not revoked"),
};

static void
print_field (int depth, const char *label, const char *value)
{
  if (*value != '\0')
    print_line (depth, "%s: %s", label, value);
}

static void
print_time (int depth, const char *label, DdcTime time)
{
  if (time == DDC_TIME_NONE)
    return;
  g_autofree char *text = ddc_time_describe (time);
  print_field (depth, label, text);
}

static void
print_heading (int depth, const char *label, guint number, DdcStatus status)
{
  const char *verdict = _ (part_verdicts[ddc_status_verdict (status)]);

  if (status == DDC_STATUS_OK)
    print_line (depth, "%s %u: %s", label, number, verdict);
  else
    print_line (depth, "%s %u: %s (%s)", label, number, verdict, ddc_status_name (status));
}

static void
print_notes (int depth, const GPtrArray *warnings)
{
  for (guint i = 0; i < warnings->len; i++)
    print_line (depth, _ ("Warning: %s"), (const char *)warnings->pdata[i]);
}

static void
print_stamps (int depth, const GPtrArray *stamps, gboolean verbose)
{
  for (guint i = 0; i < stamps->len; i++)
    {
      const DdcStampReport *stamp = stamps->pdata[i];

      print_heading (depth, _ ("Time stamp"), i + 1, stamp->status);
      print_field (depth + 1, _ ("Problem"), stamp->reason);
      print_time (depth + 1, _ ("Time"), stamp->time);
      if (stamp->authority != NULL)
        print_field (depth + 1, _ ("Issued by"), stamp->authority->name);
      if (verbose)
        {
          print_field (depth + 1, _ ("Kind"), ddc_stamp_kind_name (stamp->kind));
          print_field (depth + 1, _ ("Policy"), stamp->policy);
          print_field (depth + 1, _ ("Serial number"), stamp->serial);
        }
    }
}

static void
print_revocation (int depth, const DdcRevocationReport *revocation)
{
  const DdcProofReport *latest = revocation->delta ? revocation->delta : revocation->proof;
  g_autofree char *when = ddc_time_describe (latest->this_update);

  print_line (depth, "%s: %s (%s, %s)", _ ("Certificate status"),
              _ (certificate_states[revocation->status]),
              latest->kind == DDC_PROOF_OCSP ? "OCSP" : "CRL", when);
}

static void
print_details (int depth, const DdcSignatureReport *signature)
{
  const DdcCertificateInfo *signer = signature->signer;

  print_line (depth, "%s: %s, %s", _ ("Format"), ddc_format_name (signature->format),
              ddc_level_name (signature->level));
  print_field (depth, _ ("File"), signature->file_name);
  if (signer != NULL)
    {
      print_field (depth, _ ("Subject"), signer->subject);
      print_field (depth, _ ("Issued by"), signer->issuer);
      print_field (depth, _ ("Serial number"), signer->serial);
      print_field (depth, _ ("Algorithm"), signer->algorithm);
      print_time (depth, _ ("Certificate valid from"), signer->not_before);
      print_time (depth, _ ("Certificate valid until"), signer->not_after);
    }
  for (guint i = 0; i < signature->attributes->len; i++)
    {
      const DdcAttributeReport *attribute = signature->attributes->pdata[i];
      print_line (depth, "%s: %s%s%s",
                  attribute->is_signed ? _ ("Signed attribute") : _ ("Unsigned attribute"),
                  attribute->name, *attribute->value ? " = " : "", attribute->value);
    }
  print_stamps (depth, signature->timestamps, TRUE);
}

static void
print_signer (int depth, const DdcSignatureReport *signature)
{
  if (signature->signer != NULL)
    {
      g_autofree char *holder = format_holder (signature->signer);
      g_autofree char *roles = format_roles (signature->signer);
      gboolean passed = signature->status == DDC_STATUS_OK;

      print_field (depth, passed ? _ ("Signed by") : _ ("In the name of"), holder);
      print_field (depth, _ ("Role"), roles);
    }
  if (signature->time != DDC_TIME_NONE)
    print_time (depth, _ ("Signed on"), signature->time);
  else
    print_time (depth, _ ("Time by the signer's own word"), signature->claimed_time);
}

static void
print_anchor (int depth, const DdcSignatureReport *signature)
{
  if (signature->anchor != NULL)
    print_field (depth, _ ("Trusted through"), signature->anchor->name);
  if (signature->anchor_kind == DDC_ANCHOR_OTHER)
    print_line (depth, _ ("That authority is not known to be accredited in Kazakhstan."));
}

static void
print_signatures (int depth, const char *label, const GPtrArray *signatures, gboolean verbose)
{
  for (guint i = 0; i < signatures->len; i++)
    {
      const DdcSignatureReport *signature = signatures->pdata[i];

      print_heading (depth, label, i + 1, signature->status);
      print_field (depth + 1, _ ("Problem"), signature->reason);
      print_field (depth + 1, _ ("What to do"), signature->advice);
      print_signer (depth + 1, signature);
      print_field (depth + 1, _ ("Covers"), signature->covers);
      if (signature->revocation != NULL)
        print_revocation (depth + 1, signature->revocation);
      if (signature->status == DDC_STATUS_OK)
        print_time (depth + 1, _ ("Its evidence lasts until"), signature->valid_until);
      if (signature->status == DDC_STATUS_OK || verbose)
        print_anchor (depth + 1, signature);
      print_notes (depth + 1, signature->warnings);
      if (verbose)
        print_details (depth + 1, signature);
      print_signatures (depth + 1, _ ("Countersignature"), signature->countersignatures, verbose);
    }
}

static gboolean
repeats (const DdcReport *report, const char *reason)
{
  return *reason != '\0' && g_str_has_suffix (report->reason, reason);
}

/* Whether the file's reason only repeats what is said below of one of its parts. */
static gboolean
reason_is_told_below (const DdcReport *report)
{
  gboolean told = FALSE;

  for (guint i = 0; i < report->signatures->len; i++)
    told |= repeats (report, ((const DdcSignatureReport *)report->signatures->pdata[i])->reason);
  for (guint i = 0; i < report->seals->len; i++)
    told |= repeats (report, ((const DdcSignatureReport *)report->seals->pdata[i])->reason);
  for (guint i = 0; i < report->timestamps->len; i++)
    told |= repeats (report, ((const DdcStampReport *)report->timestamps->pdata[i])->reason);
  return told;
}

/* What the file's pages are worth. */
static void
print_what_to_read (const DdcReport *report)
{
  const GPtrArray *over_pages = report->kind == DDC_KIND_CARD ? report->seals : report->signatures;
  const DdcSignatureReport *last = NULL;
  gboolean passed = report->status == DDC_STATUS_OK, changed = FALSE;

  for (guint i = 0; i < over_pages->len; i++)
    {
      const DdcSignatureReport *signature = over_pages->pdata[i];
      last = signature->format == DDC_FORMAT_PADES ? signature : last;
      changed |= signature->changed;
    }
  if (report->kind == DDC_KIND_PADES && last != NULL && last->changed && last->intact)
    print_line (1, _ ("To see the file as it was last signed, use: ddcard extract"));
  if (report->kind != DDC_KIND_CARD)
    return;

  if (changed)
    print_line (1, _ ("The card's pages are not as they were sealed. Do not rely on them."));
  if (passed && last != NULL)
    print_line (1, _ ("The card's pages have not changed since they were sealed."));
  else if (passed || last != NULL)
    print_line (1, _ ("The signatures cover the attached document, not the card's pages. To read "
                      "what was signed, use: ddcard extract"));
}

void
report_print (const DdcReport *report, gboolean verbose)
{
  DdcVerdict verdict = ddc_status_verdict (report->status);

  print_line (0, "%s: %s. %s", report->file, ddc_verdict_name (verdict),
              _ (file_verdicts[verdict]));
  if (!reason_is_told_below (report))
    {
      print_field (1, _ ("Problem"), report->reason);
      print_field (1, _ ("What to do"), report->advice);
    }
  if (report->has_document)
    {
      g_autofree char *size = format_size (report->document_size);
      print_line (1, "%s: %s (%s)", _ ("Document"), report->document_name, size);
    }
  if (verbose)
    {
      print_field (1, _ ("Policy"), report->policy);
      print_time (1, _ ("Judged as of"), report->validation_time);
    }
  print_signatures (1, _ ("Signature"), report->signatures, verbose);
  print_signatures (1, _ ("Seal"), report->seals, verbose);
  print_stamps (1, report->timestamps, verbose);
  print_notes (1, report->warnings);
  print_what_to_read (report);
}

/* Tells whether any of SIGNATURES rests on a test authority. */
static gboolean
list_signers (int depth, const char *label, const GPtrArray *signatures)
{
  gboolean is_test = FALSE;

  for (guint i = 0; i < signatures->len; i++)
    {
      const DdcSignatureReport *signature = signatures->pdata[i];
      g_autofree char *holder = signature->signer ? format_holder (signature->signer) : NULL;
      g_autofree char *when =
        signature->time != DDC_TIME_NONE ? ddc_time_describe (signature->time) : NULL;

      print_line (depth, "%s %u: %s; %s", label, i + 1, holder != NULL ? holder : "?",
                  when != NULL ? when : _ ("no time stamp"));
      if (signature->status == DDC_STATUS_OK
          && (signature->level == DDC_LEVEL_B_LTA || signature->level == DDC_LEVEL_E_A))
        print_time (depth + 1, _ ("Its evidence lasts until"), signature->valid_until);
      is_test |= signature->anchor_kind == DDC_ANCHOR_TEST;
      is_test |= list_signers (depth + 1, _ ("Countersignature"), signature->countersignatures);
    }
  return is_test;
}

void
report_print_briefly (const DdcReport *report)
{
  gboolean is_test = list_signers (1, _ ("Signature"), report->signatures);

  for (guint i = 0; i < report->seals->len; i++)
    {
      const DdcSignatureReport *seal = report->seals->pdata[i];
      g_autofree char *holder = seal->signer ? format_holder (seal->signer) : NULL;
      print_field (1, _ ("Seal"), holder != NULL ? holder : "?");
    }
  for (guint i = 0; i < report->timestamps->len; i++)
    {
      const DdcStampReport *stamp = report->timestamps->pdata[i];
      print_time (1, _ ("Time stamp"), stamp->time);
    }
  if (is_test)
    print_line (1, _ ("This is a test signature. It has no legal force."));
}
