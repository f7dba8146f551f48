#include "card/open.h"

#include "base/error.h"
#include "base/i18n.h"
#include "card/screen.h"
#include "pades/form.h"
#include "pdf/ambiguity.h"
#include "pdf/attachments.h"
#include "pdf/stream.h"
#include "pdf/writer.h"

static const char *const signature_extensions[] = {
  "cms", "p7s", "p7b", "p7m", "pkcs7", "sig", "sign", "sgn", NULL,
};

/* An unsigned attribute, or the remarks around a PEM block, can carry a second document, which a
 * viewer would open under such a name. */
static const char *const document_extensions[] = {
  "pdf",  "djvu", "xps",  "oxps", "epub",  "fb2",  "doc",   "docx", "docm", "dot", "dotx", "dotm",
  "odt",  "ott",  "fodt", "rtf",  "xls",   "xlsx", "xlsm",  "xlsb", "xltx", "ods", "ots",  "fods",
  "ppt",  "pptx", "pptm", "pps",  "ppsx",  "odp",  "odg",   "txt",  "text", "csv", "tsv",  "md",
  "json", "xml",  "htm",  "html", "xhtml", "mht",  "mhtml", "eml",  "msg",  "svg", "jpg",  "jpeg",
  "png",  "gif",  "bmp",  "webp", "tif",   "tiff", "zip",   "rar",  "7z",   NULL,
};

static void
card_file_free (gpointer data)
{
  DdcCardFile *file = data;
  g_free (file->name);
  g_free (file->description);
  g_clear_pointer (&file->content, ddc_content_unref);
  g_free (file);
}

void
ddc_opened_card_free (DdcOpenedCard *card)
{
  g_clear_pointer (&card->original, card_file_free);
  g_ptr_array_unref (card->signatures);
  g_ptr_array_unref (card->warnings);
  g_free (card->title);
  g_free (card->description);
  g_free (card->language);
  g_free (card);
}

gboolean
ddc_content_is_pdf (DdcContent *file)
{
  return ddc_pdf_recognise (file);
}

static gboolean
is_named_as (const DdcPdfEmbedded *file, const char *const *extensions)
{
  for (guint i = 0; i < file->names->len; i++)
    {
      g_autofree char *extension = ddc_file_extension (file->names->pdata[i]);
      if (g_strv_contains (extensions, extension))
        return TRUE;
    }
  return FALSE;
}

static gboolean
looks_like_signature (DdcPdf *pdf, const DdcPdfEmbedded *file)
{
  static const guint8 signed_data[] = { 6, 9, 0x2a, 0x86, 0x48, 0x86, 0xf7, 0x0d, 1, 7, 2 };
  if (is_named_as (file, signature_extensions))
    return TRUE;
  g_autoptr (DdcContent) content =
    file->stream != 0
      ? ddc_pdf_stream_extract (pdf, file->stream, DDC_CARD_SIGNATURE_SIZE_LIMIT, NULL)
      : NULL;
  g_autoptr (GBytes) head = content != NULL ? ddc_content_read (content, 0, 20, NULL) : NULL;
  return head != NULL && g_bytes_get_size (head) == 20
         && memmem (g_bytes_get_data (head, NULL), 20, signed_data, sizeof signed_data) != NULL;
}

/* The specification gives cards no mark, so other builders' cards are told by their shape: the
 * second attachment is a signature, or most of those after the first are named like one. */
static gboolean
is_card (DdcPdf *pdf, const GPtrArray *files)
{
  qpdf_oh info = ddc_pdf_get (pdf, qpdf_get_trailer (pdf->qpdf), "/Info");
  if (files->len > 0 && ddc_pdf_get (pdf, info, DDC_PDF_CARD_KEY) != 0)
    return TRUE;
  if (files->len < 2)
    return FALSE;
  guint named = 0;
  for (guint i = 1; i < files->len; i++)
    named += is_named_as (files->pdata[i], signature_extensions) ? 1 : 0;
  return 2 * named >= files->len - 1 || looks_like_signature (pdf, files->pdata[1]);
}

static gboolean
starts_as_our_card (DdcContent *file)
{
  g_autoptr (GBytes) head = ddc_content_read (file, 0, 64, NULL);
  return head != NULL
         && memmem (g_bytes_get_data (head, NULL), g_bytes_get_size (head), DDC_PDF_CARD_COMMENT,
                    strlen (DDC_PDF_CARD_COMMENT))
              != NULL;
}

typedef struct
{
  DdcPdf *pdf;
  DdcOpenMode mode;
  DdcOpenedCard *card;
  GHashTable *names; /* taken so far, in folded case */
  guint64 signature_bytes;
} Opening;

static gboolean
doubt (Opening *opening, const char *reason, GError **error)
{
  if (opening->mode == DDC_OPEN_STRICT)
    return ddc_fail (
      error, DDC_ERROR_INPUT,
      _ ("The card cannot be trusted: %s. Ask the sender for the card as it was made."), reason);
  g_ptr_array_add (opening->card->warnings,
                   g_strdup_printf (_ ("The card cannot be trusted: %s."), reason));
  return TRUE;
}

static char *
take_unique_name (Opening *opening, const char *wanted, const char *fallback)
{
  g_autofree char *first = ddc_safe_file_name (wanted, fallback);
  char *name = g_strdup (first);
  for (guint n = 2; !g_hash_table_add (opening->names, g_utf8_casefold (name, -1)); n++)
    {
      g_autofree char *numbered = g_strdup_printf ("%u-%s", n, first);
      g_free (name);
      name = ddc_safe_file_name (numbered, fallback);
    }
  return name;
}

static gboolean
read_file (Opening *opening, const DdcPdfEmbedded *embedded, guint64 limit, DdcCardFile *file,
           GError **error)
{
  file->description = g_strdup (embedded->description != NULL ? embedded->description : "");
  file->modified = embedded->modified;
  if (embedded->stream == 0)
    return ddc_fail (error, DDC_ERROR_INPUT, _ ("The attachment “%s” of the card holds no data."),
                     file->name);

  g_autoptr (GError) fault = NULL;
  file->content = ddc_pdf_stream_extract (opening->pdf, embedded->stream, limit, &fault);
  if (g_error_matches (fault, DDC_ERROR, DDC_ERROR_UNSUPPORTED))
    return ddc_fail (error, DDC_ERROR_INPUT,
                     _ ("The attachment “%s” of the card is larger than the limit of %u MiB."),
                     file->name, (guint)(limit >> 20));
  if (fault != NULL)
    return ddc_fail (error, (DdcErrorCode)fault->code,
                     _ ("The attachment “%s” of the card cannot be read. %s"), file->name,
                     fault->message);

  for (guint i = 0; i < embedded->names->len; i++)
    if (!ddc_screen_executable (file->content, embedded->names->pdata[i], error))
      return FALSE;
  return TRUE;
}

static gboolean
read_signature (Opening *opening, const DdcPdfEmbedded *embedded, GError **error)
{
  DdcCardFile *file = g_new0 (DdcCardFile, 1);
  g_ptr_array_add (opening->card->signatures, file);
  g_autofree char *fallback = g_strdup_printf ("%u.cms", opening->card->signatures->len);
  file->name = take_unique_name (opening, embedded->names->pdata[0], fallback);
  if (!read_file (opening, embedded, DDC_CARD_SIGNATURE_SIZE_LIMIT, file, error))
    return FALSE;

  opening->signature_bytes += ddc_content_size (file->content);
  if (opening->signature_bytes > DDC_CONTENT_LIMIT)
    return ddc_fail (error, DDC_ERROR_INPUT,
                     _ ("The signatures of the card together are larger than the limit of %u MiB."),
                     (guint)(DDC_CONTENT_LIMIT >> 20));
  /* Shortening may have given the name another ending. */
  g_autofree char *extension = ddc_file_extension (file->name);
  if (!is_named_as (embedded, document_extensions)
      && !g_strv_contains (document_extensions, extension))
    return TRUE;
  g_autofree char *reason =
    g_strdup_printf (_ ("“%s” is a second document in the place of a signature"), file->name);
  return doubt (opening, reason, error);
}

static gboolean
read_files (Opening *opening, const GPtrArray *files, GError **error)
{
  if (files->len - 1 > DDC_CARD_SIGNATURE_COUNT_LIMIT)
    return ddc_fail (error, DDC_ERROR_INPUT, _ ("The card has %u signatures; the limit is %u."),
                     files->len - 1, DDC_CARD_SIGNATURE_COUNT_LIMIT);
  if (files->len == 1 && !doubt (opening, _ ("its signatures were removed"), error))
    return FALSE;

  const DdcPdfEmbedded *first = files->pdata[0];
  DdcCardFile *original = opening->card->original = g_new0 (DdcCardFile, 1);
  original->name = take_unique_name (opening, first->names->pdata[0], "document");
  if (!read_file (opening, first, DDC_CONTENT_LIMIT, original, error))
    return FALSE;
  for (guint i = 1; i < files->len; i++)
    if (!read_signature (opening, files->pdata[i], error))
      return FALSE;

  g_autofree char *reason = ddc_pdf_doubt_embedded (opening->pdf, files);
  return reason == NULL || doubt (opening, reason, error);
}

static char *
text_or_empty (DdcPdf *pdf, qpdf_oh object, const char *key)
{
  char *text = ddc_pdf_text (pdf, ddc_pdf_get (pdf, object, key));
  return text != NULL ? text : g_strdup ("");
}

static DdcOpenedCard *
read_card (DdcPdf *pdf, const GPtrArray *files, DdcOpenMode mode, GError **error)
{
  g_autoptr (DdcOpenedCard) card = g_new0 (DdcOpenedCard, 1);
  card->signatures = g_ptr_array_new_with_free_func (card_file_free);
  card->warnings = g_ptr_array_new_with_free_func (g_free);
  g_autoptr (GHashTable) names = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, NULL);
  Opening opening = { pdf, mode, card, names };
  if (!read_files (&opening, files, error))
    return NULL;

  qpdf_oh info = ddc_pdf_get (pdf, qpdf_get_trailer (pdf->qpdf), "/Info");
  card->title = text_or_empty (pdf, info, "/Title");
  card->description = text_or_empty (pdf, info, "/Subject");
  card->language = text_or_empty (pdf, info, DDC_PDF_CARD_LANGUAGE_KEY);
  if (ddc_pdf_get (pdf, ddc_pdf_get (pdf, pdf->root, "/Names"), "/JavaScript") != 0
      || ddc_pdf_get (pdf, ddc_pdf_get (pdf, pdf->root, "/OpenAction"), "/JS") != 0)
    g_ptr_array_add (card->warnings,
                     g_strdup (_ ("The card holds a script that nobody signed. Do not let a viewer "
                                  "run it; extract the original instead.")));
  return g_steal_pointer (&card);
}

/* Takes PDF over. Signed fields are noted now, so that looking for a seal need not parse the card
 * again. */
static void
note_updates (DdcOpenedCard *card, DdcPdf *pdf)
{
  g_autoptr (DdcForm) form = ddc_form_new (pdf);
  gboolean has_seal = FALSE;
  for (guint i = 0; i < form->fields->len; i++)
    {
      const DdcField *field = form->fields->pdata[i];
      card->has_signed_field |= field->value != 0;
      has_seal |= field->value != 0 && !ddc_field_is_stamp (pdf, field);
    }
  /* A seal is an update too, and its own report tells of any change after it. */
  if (ddc_pdf_is_updated (pdf) && !has_seal)
    g_ptr_array_add (
      card->warnings,
      g_strdup (_ ("The card was edited after it was made. Its pages are not signed: "
                   "extract the original and read that.")));
}

gboolean
ddc_card_open (DdcContent *file, DdcOpenMode mode, const DdcConfig *config,
               GCancellable *cancellable, DdcOpenedCard **card, GError **error)
{
  *card = NULL;
  if (!ddc_pdf_recognise (file))
    return TRUE;

  g_autoptr (DdcPdf) pdf = ddc_pdf_open (file, NULL);
  g_autoptr (GPtrArray) files = pdf != NULL ? ddc_pdf_list_embedded (pdf, error) : NULL;
  if (pdf != NULL && files == NULL)
    return FALSE;
  if (pdf == NULL || !is_card (pdf, files))
    return !starts_as_our_card (file)
           || ddc_fail (error, DDC_ERROR_INPUT,
                        _ ("The card is damaged or incomplete. Ask the sender for another copy."));

  g_autoptr (DdcOpenedCard) opened = read_card (pdf, files, mode, error);
  if (opened == NULL
      || !ddc_screen (opened->original->content, opened->original->name, config, cancellable,
                      error))
    return FALSE;
  note_updates (opened, g_steal_pointer (&pdf));
  *card = g_steal_pointer (&opened);
  return TRUE;
}
