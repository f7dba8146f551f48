#include "gui/signature-view.h"

typedef const char *const Words[DDC_VERDICT_INDETERMINATE + 1]; /* by DdcVerdict */

static Words signature_words = { N_ ("Valid signature"), N_ ("Signature NOT valid"),
                                 N_ ("Signature not confirmed") };
static Words countersignature_words = { N_ ("Valid countersignature"),
                                        N_ ("Countersignature NOT valid"),
                                        N_ ("Countersignature not confirmed") };
static Words seal_words = { N_ ("Valid seal on the card's pages"),
                            N_ ("Seal on the card's pages NOT valid"),
                            N_ ("Seal on the card's pages not confirmed") };
static Words stamp_words = { N_ ("Valid time stamp"), N_ ("Time stamp NOT valid"),
                             N_ ("Time stamp not confirmed") };

static const char *const certificate_states[] = {
  [DDC_CERT_GOOD] = N_ ("not revoked"),
  [DDC_CERT_REVOKED] = N_ ("revoked"),
  [DDC_CERT_UNKNOWN] = N_ ("unknown to its issuer"),
  [DDC_CERT_REMOVED_FROM_CRL] = N_ ("not revoked"),
};

const char *
verdict_title (const Check *check)
{
  if (check->report == NULL)
    return _ ("Could not be checked");
  if (check_verdict (check) == DDC_VERDICT_FAILED)
    return _ ("NOT valid");
  if (check_verdict (check) == DDC_VERDICT_INDETERMINATE)
    return _ ("Not confirmed");
  if (check->report->signatures->len == 0)
    return _ ("The time stamp is valid");
  return check->report->signatures->len == 1 ? _ ("The signature is valid")
                                             : _ ("All signatures are valid");
}

const char *
verdict_caveat (const DdcReport *report)
{
  if (report_anchor (report) == DDC_ANCHOR_TEST)
    return _ ("This is a test signature. It has no legal force.");
  if (report_anchor (report) == DDC_ANCHOR_OTHER)
    return _ ("The certification authority is not known to be accredited in Kazakhstan.");
  return NULL;
}

/* Such as that an XML signature covers only a part of its document. */
gboolean
verdict_has_warnings (const DdcReport *report)
{
  gboolean any = report->warnings->len > 0;
  for (guint i = 0; i < report->signatures->len; i++)
    {
      /* A test authority always earns one, which the caveat has told already. */
      const DdcSignatureReport *signature = report->signatures->pdata[i];
      any |= signature->warnings->len > (signature->anchor_kind == DDC_ANCHOR_TEST ? 1 : 0);
    }
  return any;
}

static const char *
verdict_meaning (const Check *check)
{
  if (check_verdict (check) == DDC_VERDICT_FAILED)
    return _ ("Do not trust this file. Ask the sender to sign the document again.");
  if (check_verdict (check) == DDC_VERDICT_INDETERMINATE)
    return _ ("Do not rely on this file until the doubt below is settled.");
  if (verdict_caveat (check->report) != NULL)
    return verdict_caveat (check->report);
  if (check->report->signatures->len == 0)
    return _ ("It shows when the document existed, not who made it.");
  return _ ("What was signed has not been changed. See that the signers are the ones you expect.");
}

GtkWidget *
verdict_build_banner (const Check *check)
{
  static const char *const classes[] = { "passed", "failed", "indeterminate" };
  DdcVerdict verdict = check_verdict (check);
  GtkWidget *banner = g_object_new (GTK_TYPE_BOX, "name", "heading", "spacing", 16, "focusable",
                                    TRUE, "accessible-role", GTK_ACCESSIBLE_ROLE_ALERT, NULL);
  ui_add (banner, ui_tone_icon (tone_of_verdict (verdict), "emblem"));
  GtkWidget *text = ui_add (banner, ui_column (2));
  gtk_widget_set_valign (text, GTK_ALIGN_CENTER);
  ui_add (text, ui_label (verdict_title (check), "headline"));
  ui_add (text, ui_label (verdict_meaning (check), "meaning"));
  if (verdict == DDC_VERDICT_PASSED && check->report->seals->len > 0)
    ui_add (text, ui_label (_ ("The card's pages are sealed, and have not been changed since."),
                            "meaning"));
  if (verdict == DDC_VERDICT_PASSED && verdict_has_warnings (check->report))
    ui_add (text, ui_label (_ ("There are warnings. Read them before you rely on it."),
                            "meaning strong"));

  g_autofree char *spoken =
    g_strconcat (verdict_title (check), ". ", verdict_meaning (check), NULL);
  ui_describe (banner, spoken);
  return ui_style (ui_style (banner, "verdict"), classes[verdict]);
}

static void
add_time (GtkWidget *box, const char *caption, DdcTime time)
{
  g_autofree char *text = text_time (time);
  ui_add_field (box, caption, text);
}

static gboolean
needs_terminal (const char *advice)
{
  return strstr (advice, "--") != NULL || strstr (advice, "ddcard ") != NULL;
}

/* Advice that names a command or an option gives way to what can be done in this window. */
static void
add_advice (GtkWidget *box, DdcStatus status, const char *advice)
{
  static const char *const substitutes[DDC_STATUS_GENERIC + 1] = {
    [DDC_STATUS_SIGNED_DATA_NOT_FOUND] = N_ ("Choose the document that was signed."),
    [DDC_STATUS_TRY_LATER] =
      N_ ("Check it online. If that does not help, try later or ask the sender for a new copy."),
    [DDC_STATUS_NO_CERTIFICATE_CHAIN_FOUND] =
      N_ ("Check it online. If that does not help, ask whoever looks after this computer whether "
          "this certification authority should be trusted."),
  };
  const char *substitute = substitutes[status] != NULL
                             ? substitutes[status]
                             : N_ ("Ask the sender to sign the document again.");
  ui_add_field (box, _ ("What to do"), needs_terminal (advice) ? _ (substitute) : advice);
}

static void
add_status (GtkWidget *box, Words words, DdcStatus status)
{
  DdcVerdict verdict = ddc_status_verdict (status);
  ui_add (box, ui_status (tone_of_verdict (verdict), _ (words[verdict]), "strong"));
}

static void
add_stamp (GtkWidget *box, const DdcStampReport *stamp)
{
  add_status (box, stamp_words, stamp->status);
  ui_add_text (box, stamp->reason, NULL);
  add_time (box, _ ("Time"), stamp->time);
  if (stamp->authority != NULL)
    ui_add_field (box, _ ("Issued by"), stamp->authority->name);
}

static void
add_certificate (GtkWidget *box, const DdcCertificateInfo *certificate)
{
  ui_add_field (box, _ ("Subject"), certificate->subject);
  ui_add_field (box, _ ("Issued by"), certificate->issuer);
  ui_add_field (box, _ ("Serial number"), certificate->serial);
  ui_add_field (box, _ ("Algorithm"), certificate->algorithm);
  add_time (box, _ ("Certificate valid from"), certificate->not_before);
  add_time (box, _ ("Certificate valid until"), certificate->not_after);
}

static void
add_revocation (GtkWidget *box, const DdcRevocationReport *revocation)
{
  const DdcProofReport *latest = revocation->delta != NULL ? revocation->delta : revocation->proof;
  g_autofree char *when = text_time (latest->this_update);
  g_autofree char *text =
    g_strdup_printf ("%s (%s, %s)", _ (certificate_states[revocation->status]),
                     latest->kind == DDC_PROOF_OCSP ? "OCSP" : "CRL", when);
  ui_add_field (box, _ ("Certificate status"), text);
}

static GtkWidget *
build_details (const DdcReport *report, const DdcSignatureReport *signature)
{
  GtkWidget *box = ui_style (ui_column (6), "small");
  g_autofree char *format = g_strconcat (ddc_format_name (signature->format), ", ",
                                         ddc_level_name (signature->level), NULL);
  g_autofree char *code = g_strconcat (ddc_verdict_name (ddc_status_verdict (signature->status)),
                                       ", ", ddc_status_name (signature->status), NULL);
  if (signature->signer != NULL)
    add_certificate (box, signature->signer);
  if (signature->revocation != NULL)
    add_revocation (box, signature->revocation);
  if (signature->anchor != NULL)
    ui_add_field (box, _ ("Trusted through"), signature->anchor->name);
  if (signature->status == DDC_STATUS_OK)
    add_time (box, _ ("Its evidence lasts until"), signature->valid_until);
  ui_add_field (box, _ ("Format"), format);
  ui_add_field (box, _ ("File"), signature->file_name);
  ui_add_field (box, _ ("Policy"), report->policy);
  ui_add_field (box, _ ("Result"), code);
  if (needs_terminal (signature->advice))
    ui_add_field (box, _ ("On the command line"), signature->advice);
  for (guint i = 0; i < signature->attributes->len; i++)
    {
      const DdcAttributeReport *attribute = signature->attributes->pdata[i];
      g_autofree char *name = ddc_text_printable (attribute->name);
      if (attribute->is_signed)
        ui_add_field (box, name, attribute->value);
    }
  for (guint i = 0; i < signature->timestamps->len; i++)
    add_stamp (box, signature->timestamps->pdata[i]);
  return box;
}

/* COUNT numbers the cards of one box. */
static void
add_signatures (GtkWidget *box, const DdcReport *report, const GPtrArray *signatures, Words words,
                guint *count)
{
  for (guint i = 0; i < signatures->len; i++)
    {
      const DdcSignatureReport *signature = signatures->pdata[i];
      GtkWidget *card = ui_add (box, ui_card ());
      add_status (card, words, signature->status);
      ui_add_note (card, tone_of_verdict (ddc_status_verdict (signature->status)),
                   signature->reason);
      add_advice (card, signature->status, signature->advice);
      if (signature->status != DDC_STATUS_OK && signature->signer != NULL)
        ui_add (card, ui_label (_ ("In the name of"), "quiet"));
      ui_add_holder (card, signature->signer);
      if (signature->time != DDC_TIME_NONE)
        add_time (card, _ ("Signed on"), signature->time);
      else
        add_time (card, _ ("Time by the signer's own word"), signature->claimed_time);
      ui_add_field (card, _ ("Covers"), signature->covers);
      ui_add_notes (card, TONE_DOUBT, signature->warnings);
      ui_add (card, ui_set_index (ui_expander ("details", _ ("Details"),
                                               build_details (report, signature), NULL),
                                  (*count)++));
      add_signatures (box, report, signature->countersignatures, countersignature_words, count);
    }
}

static gboolean
has_broken_seal (const DdcReport *report)
{
  gboolean any = FALSE;
  for (guint i = 0; i < report->seals->len; i++)
    any |= ((const DdcSignatureReport *)report->seals->pdata[i])->status != DDC_STATUS_OK;
  return any;
}

/* The reason for the file's verdict needs no repeating if the first card in sight gives it. */
static gboolean
first_signature_tells (const DdcReport *report)
{
  const GPtrArray *shown = has_broken_seal (report) ? report->seals : report->signatures;
  const DdcSignatureReport *first = shown->len > 0 ? shown->pdata[0] : NULL;
  return first != NULL && *first->reason != '\0'
         && g_str_has_suffix (report->reason, first->reason);
}

void
verdict_add_parts (GtkWidget *box, const Check *check)
{
  const DdcReport *report = check->report;
  if (report == NULL)
    {
      ui_add_note (box, TONE_DOUBT, check->error->message);
      if (text_error_advice (check->error) != NULL)
        ui_add_field (box, _ ("What to do"), _ (text_error_advice (check->error)));
      return;
    }

  if (!first_signature_tells (report))
    {
      ui_add_note (box, tone_of_verdict (check_verdict (check)), report->reason);
      add_advice (box, report->status, report->advice);
    }
  ui_add_notes (box, TONE_DOUBT, report->warnings);

  guint count = 0;
  gboolean seal_comes_first = has_broken_seal (report);
  if (seal_comes_first)
    add_signatures (box, report, report->seals, seal_words, &count);
  add_signatures (box, report, report->signatures, signature_words, &count);
  if (!seal_comes_first)
    add_signatures (box, report, report->seals, seal_words, &count);
  for (guint i = 0; i < report->timestamps->len; i++)
    add_stamp (ui_add (box, ui_card ()), report->timestamps->pdata[i]);
}
