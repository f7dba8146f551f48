#include "card/describe.h"

#include "base/i18n.h"
#include "card/qr.h"
#include "layout/page.h"

/* Three sheets of codes; nobody would scan more. */
#define MOST_CODES 60

/* What may be said of legal force, by the weakest anchor under the card's signatures. */
typedef struct
{
  DdcTone tone;
  const char *heading;
  const char *text;
  const char *on_every_page;
} Standing;

static const Standing standings[] = {
  [DDC_ANCHOR_ACCREDITED] = {
    DDC_TONE_PLAIN,
    N_ ("Legal force"),
    N_ ("Under the Law of the Republic of Kazakhstan \"On electronic documents and electronic "
        "digital signatures\", the original has legal force if its signatures pass verification."),
  },
  [DDC_ANCHOR_OTHER] = {
    DDC_TONE_CAUTION,
    N_ ("The certification authority is not known as accredited"),
    N_ ("At least one signature rests on an authority that is not known to be accredited in "
        "Kazakhstan. This card makes no claim to meet the Law of the Republic of Kazakhstan \"On "
        "electronic documents and electronic digital signatures\"."),
  },
  [DDC_ANCHOR_TEST] = {
    DDC_TONE_ALERT,
    N_ ("Test card: it has no legal force"),
    N_ ("At least one signature rests on a test certification authority. The Law of the Republic "
        "of Kazakhstan \"On electronic documents and electronic digital signatures\" does not "
        "cover such a signature."),
    N_ ("Test card: it has no legal force"),
  },
};

static const char *const gaps[] = {
  [DDC_GAP_PASSWORD] = N_ ("The document is not shown on these pages, as it needs a password. Open "
                           "the attached original."),
  [DDC_GAP_TOO_LARGE] = N_ ("The document is not shown on these pages, as it is too large. Open "
                            "the attached original."),
};

static const Standing *
find_standing (const DdcCardParts *parts)
{
  DdcAnchorKind weakest = DDC_ANCHOR_ACCREDITED;
  for (guint i = 0; i < parts->n_signatures; i++)
    {
      DdcAnchorKind kind = parts->signatures[i].report->anchor_kind;
      if (kind == DDC_ANCHOR_TEST)
        return &standings[kind];
      if (kind != DDC_ANCHOR_ACCREDITED)
        weakest = DDC_ANCHOR_OTHER;
    }
  return &standings[weakest];
}

static const char *
labelled (DdcWording *wording, const char *label, const char *value)
{
  const char *quoted = ddc_quote (wording, value);
  return quoted != NULL ? ddc_wording_append (wording, label, "\u00A0", quoted) : NULL;
}

static DdcListedFile
list_signature (DdcWording *wording, const DdcSignatureReport *report, const char *file_name)
{
  const DdcCertificateInfo *signer = report->signer;
  const char *person = ddc_wording_append (
    wording, labelled (wording, ddc_describe_identifier_label (wording, signer), signer->iin),
    " · ", ddc_say_time (wording, report->time));
  const char *organization = ddc_wording_append (
    wording, ddc_quote (wording, signer->organization), " · ",
    labelled (wording, ddc_describe_business_label (wording, signer), signer->bin));
  return (DdcListedFile){
    file_name,
    ddc_wording_append (wording, ddc_say (wording, N_ ("EDS")), ": ",
                        ddc_describe_signer (wording, signer)),
    ddc_wording_append (wording, person, "\n", organization),
  };
}

static const DdcListedFile *
list_files (DdcWording *wording, const DdcCardParts *parts, const char *const *file_names)
{
  DdcListedFile *files = ddc_wording_keep (wording, g_new (DdcListedFile, parts->n_signatures + 1));
  files[0] = (DdcListedFile){
    ddc_quote (wording, file_names[0]),
    ddc_say_stacked (wording, N_ ("Original of the electronic document")),
    ddc_say_size (wording, ddc_content_size (parts->original)),
  };
  for (guint i = 0; i < parts->n_signatures; i++)
    files[i + 1] = list_signature (wording, parts->signatures[i].report, file_names[i + 1]);
  return files;
}

static const char *
describe_gap (DdcWording *wording, const DdcVisual *visual)
{
  DdcVisualGap gap = visual != NULL ? visual->gap : DDC_GAP_NONE;
  if (gap < G_N_ELEMENTS (gaps) && gaps[gap] != NULL)
    return ddc_say_message (wording, gaps[gap], "\n");
  return ddc_say_stacked (
    wording, N_ ("The document is not shown on these pages. Open the attached original."));
}

static DdcNotice
explain_verification (DdcWording *wording, const DdcConfig *config)
{
  DdcNotice notice = ddc_say_notice (
    wording, DDC_TONE_PLAIN, N_ ("How to verify the signatures"),
    N_ ("Open this PDF file in the program ddcard, or run the command \"ddcard verify\" with its "
        "name. No network is needed. A printout cannot be verified: ask for the file."));
  for (guint i = 0; i < wording->n_languages; i++)
    {
      const char *own = NULL;
      if (wording->languages[i] == DDC_LANGUAGE_KK)
        own = ddc_config_text (config, "office", "instructions-kk");
      /* Beside the Russian column, the same words again would say nothing. */
      if (own == NULL && i + 1 == wording->n_languages)
        own = ddc_config_text (config, "office", "instructions");
      notice.columns[i].value =
        ddc_wording_append (wording, notice.columns[i].value, "\n", ddc_quote_lines (wording, own));
    }
  return notice;
}

static void
explain (DdcWording *wording, const DdcCardParts *parts, DdcInformation *information)
{
  const Standing *standing = find_standing (parts);
  DdcNotice force = ddc_say_notice (wording, standing->tone, standing->heading, standing->text);
  DdcNotice *notice = information->notices;
  *notice++ = ddc_say_notice (
    wording, DDC_TONE_CAUTION, N_ ("Always verify the signatures"),
    N_ (
      "The visible part of the card is not protected from changes and has no legal significance: "
      "a fraudster can forge it. Trust only the attached original, and only after verification."));
  *notice++ = ddc_say_notice (
    wording, DDC_TONE_PLAIN, N_ ("The signatures were verified"),
    N_ ("While making this card, the program verified every signature, its time stamp and the "
        "status of its certificate, and the integrity of the signed data."));
  *notice++ = ddc_say_notice (
    wording, DDC_TONE_PLAIN, N_ ("What an electronic document card is"),
    N_ ("It is a PDF file with visible pages and attached files. The attachments can be opened "
        "and saved in Adobe Acrobat Reader, Firefox and other PDF viewers."));
  *notice++ = ddc_say_notice (
    wording, DDC_TONE_PLAIN, N_ ("What the original is"),
    N_ ("The original of the electronic document is the first attached file. It is exactly what "
        "was signed with the electronic digital signatures (EDS) in the other attached files."));
  if (standing->tone == DDC_TONE_PLAIN)
    *notice++ = force;
  else
    information->standing = force;
  *notice = explain_verification (wording, parts->config);
}

static DdcInformation
describe_information (DdcWording *wording, const DdcCardParts *parts, const char *const *file_names)
{
  const char *title = ddc_quote (wording, parts->options->title);
  /* The name as given shows its control characters; the attachment's has its encoding mended. */
  if (title == NULL && g_utf8_validate (parts->name, -1, NULL))
    title = ddc_quote (wording, parts->name);
  DdcInformation information = {
    .office = ddc_quote_lines (wording, ddc_config_text (parts->config, "office", "name")),
    .heading = ddc_say_stacked (wording, N_ ("Electronic document card")),
    .title = { ddc_say (wording, N_ ("Title of the document")),
               title != NULL ? title : ddc_quote (wording, file_names[0]) },
    .description = { ddc_say (wording, N_ ("Description of the document")),
                     ddc_quote_lines (wording, parts->options->description) },
    .facts = {
      { ddc_say_stacked (wording, N_ ("Date and time the card was made")),
        ddc_say_time (wording, parts->time) },
      { ddc_say_stacked (wording, N_ ("Information system or service")), PACKAGE_STRING },
    },
    .contents_heading = ddc_say (wording, N_ ("Contents of the card")),
    .contents = {
      ddc_say (wording, N_ ("Information block")),
      ddc_say (wording, N_ ("Visualization of the electronic document")),
      ddc_say (wording, N_ ("Visualization of the signatures")),
    },
    .files_heading = ddc_say (wording, N_ ("List of attached files")),
    .files = list_files (wording, parts, file_names),
    .n_files = parts->n_signatures + 1,
  };
  explain (wording, parts, &information);
  return information;
}

static DdcFrame
describe_frame (DdcWording *wording, const DdcCardParts *parts)
{
  const char *warning = find_standing (parts)->on_every_page;
  return (DdcFrame){
    .headers = {
      ddc_say (wording, N_ ("Information block")),
      ddc_say (wording, N_ ("Visualization of the electronic document")),
      ddc_say (wording, N_ ("Visualization of the digital signature")),
    },
    .footer = ddc_say (wording, N_ ("Electronic document card")),
    .warning = warning != NULL ? ddc_say_message (wording, warning, " / ") : NULL,
    .watermark = ddc_say_stacked (wording, N_ ("Visualization of the electronic document")),
  };
}

static void
describe_document (DdcWording *wording, const DdcCardParts *parts, DdcCardContent *content)
{
  if (parts->options->no_pages || parts->visual == NULL || parts->visual->pages == NULL)
    {
      content->information.contents_note = describe_gap (wording, parts->visual);
      return;
    }
  content->n_document_pages = ddc_pdf_pages_count (parts->visual->pages);
  for (guint i = 0; i < content->n_document_pages; i++)
    {
      double width = 0;
      double height = 0;
      ddc_pdf_pages_size (parts->visual->pages, i, &width, &height);
      if (ddc_page_orientation (width, height) == DDC_PAGE_LANDSCAPE)
        content->has_landscape = TRUE;
      else
        content->has_portrait = TRUE;
    }
}

static const char *
explain_no_codes (DdcWording *wording, const DdcCardSignature *signature)
{
  const char *size = ddc_say_size (wording, g_bytes_get_size (signature->bytes));
  if (signature->report->revocation->proof->kind != DDC_PROOF_OCSP)
    return ddc_say_stacked (
      wording,
      N_ ("There are no QR codes: with the revocation list in it, the signature takes %1$s and "
          "would need more than %2$u of them. It is whole in the attached file."),
      size, (guint)MOST_CODES);
  return ddc_say_stacked (wording,
                          N_ ("There are no QR codes: the signature takes %1$s and would need more "
                              "than %2$u of them. It is whole in the attached file."),
                          size, (guint)MOST_CODES);
}

static gboolean
add_codes (DdcWording *wording, DdcSignatureSheet *sheet, const DdcCardSignature *signature,
           guint number, GPtrArray *warnings, GError **error)
{
  GStrv codes = ddc_qr_pack (signature->bytes, number, signature->report->time, MOST_CODES, error);
  if (codes == NULL)
    return FALSE;
  sheet->codes = ddc_wording_keep_list (wording, codes);
  sheet->codes_heading = ddc_say (wording, N_ ("The signature in QR codes"));
  if (codes[0] != NULL)
    {
      sheet->codes_note = ddc_say_stacked (
        wording, N_ ("The command \"ddcard recover\" rebuilds the signature file from a scan of "
                     "all these codes."));
      return TRUE;
    }

  guint kilobytes = (guint)(g_bytes_get_size (signature->bytes) >> 10);
  sheet->codes_note = explain_no_codes (wording, signature);
  g_ptr_array_add (warnings,
                   g_strdup_printf (_ ("Signature %1$u takes %2$u KB, too much for QR codes, so "
                                       "it cannot be recovered from a printout. Keep the file."),
                                    number, kilobytes));
  return TRUE;
}

DdcCardContent *
ddc_describe_card (DdcWording *wording, const DdcCardParts *parts, const char *const *file_names,
                   GPtrArray *warnings, GError **error)
{
  DdcCardContent *content = ddc_wording_keep (wording, g_new0 (DdcCardContent, 1));
  content->frame = describe_frame (wording, parts);
  content->information = describe_information (wording, parts, file_names);
  describe_document (wording, parts, content);
  if (parts->options->no_signature_pages)
    return content;

  DdcSignatureSheet *sheets =
    ddc_wording_keep (wording, g_new (DdcSignatureSheet, parts->n_signatures));
  for (guint i = 0; i < parts->n_signatures; i++)
    {
      const DdcCardSignature *signature = &parts->signatures[i];
      sheets[i] = ddc_describe_signature (wording, signature->report, file_names[i + 1], i + 1,
                                          parts->n_signatures);
      if (!parts->options->no_qr
          && !add_codes (wording, &sheets[i], signature, i + 1, warnings, error))
        return NULL;
    }
  content->signatures = sheets;
  content->n_signatures = parts->n_signatures;
  return content;
}
