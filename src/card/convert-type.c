#include "card/convert-type.h"

#include "base/bytes.h"
#include "card/convert-image.h"
#include "card/convert-text.h"
#include "card/screen.h"
#include "card/zip-names.h"
#include "pdf/file.h"

#include <magic.h>

#define HEAD_SIZE (64u << 10)
#define MAGIC_WINDOW (1u << 20)
#define COMPOUND_FILE "\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
#define OOXML "application/vnd.openxmlformats-officedocument."
#define ODF "application/vnd.oasis.opendocument."

static const struct
{
  const char *extension;
  const char *mime_type;
  const char *member; /* how a member that marks its ZIP archive starts, or NULL */
} office_types[] = {
  { "docx", OOXML "wordprocessingml.document", "word/document" },
  { "xlsx", OOXML "spreadsheetml.sheet", "xl/workbook" },
  { "pptx", OOXML "presentationml.presentation", "ppt/presentation" },
  { "odt", ODF "text" },
  { "ods", ODF "spreadsheet" },
  { "odp", ODF "presentation" },
  { "odg", ODF "graphics" },
  { "doc", "application/msword" },
  { "xls", "application/vnd.ms-excel" },
  { "ppt", "application/vnd.ms-powerpoint" },
  { "rtf", "application/rtf" },
};

/* A file with one of these extensions is shown as its text, even if that is HTML. */
static const struct
{
  const char *extension;
  const char *mime_type;
} text_types[] = {
  { "txt", "text/plain" },
  { "log", "text/plain" },
  { "md", "text/markdown" },
  { "csv", "text/csv" },
  { "tsv", "text/tab-separated-values" },
  { "xml", "application/xml" },
  { "json", "application/json" },
  { "yaml", "application/yaml" },
  { "yml", "application/yaml" },
};

static DdcDocumentType
type_of (DdcTypeKind kind, const char *mime_type)
{
  DdcDocumentType type = { kind };
  g_strlcpy (type.mime_type, mime_type, sizeof type.mime_type);
  return type;
}

static DdcDocumentType
type_from_mime (const char *mime_type)
{
  DdcDocumentType type = type_of (DDC_TYPE_OTHER, mime_type);
  for (gsize i = 0; i < G_N_ELEMENTS (office_types); i++)
    if (g_str_has_prefix (mime_type, office_types[i].mime_type))
      {
        type.kind = DDC_TYPE_OFFICE;
        type.extension = office_types[i].extension;
      }
  if (strcmp (mime_type, "application/encrypted") == 0)
    type.kind = DDC_TYPE_LOCKED_OFFICE;
  return type;
}

static DdcDocumentType
type_from_extension (const char *extension, DdcDocumentType fallback)
{
  for (gsize i = 0; i < G_N_ELEMENTS (office_types); i++)
    if (strcmp (extension, office_types[i].extension) == 0)
      return type_from_mime (office_types[i].mime_type);
  return fallback;
}

/* libmagic's database is large, so it is loaded only for what the quick tests leave over. */
static DdcDocumentType
ask_libmagic (DdcContent *document, gboolean whole)
{
  g_autoptr (GBytes) data =
    whole ? ddc_content_bytes (document, NULL) : ddc_content_read (document, 0, MAGIC_WINDOW, NULL);
  magic_t magic = magic_open (MAGIC_MIME_TYPE | MAGIC_NO_CHECK_COMPRESS | MAGIC_NO_CHECK_TEXT);
  const char *found = data != NULL && magic != NULL && magic_load (magic, NULL) == 0
                        ? magic_buffer (magic, ddc_bytes_data (data), g_bytes_get_size (data))
                        : NULL;
  DdcDocumentType type =
    type_from_mime (found != NULL && strchr (found, '/') ? found : "application/octet-stream");
  if (magic != NULL)
    magic_close (magic);
  return type;
}

static DdcDocumentType
type_of_archive (DdcContent *document, const char *extension)
{
  g_auto (GStrv) members = ddc_zip_names (document);
  const char *const *names = (const char *const *)members;
  for (gsize i = 0; i < G_N_ELEMENTS (office_types); i++)
    for (const char *const *name = names; office_types[i].member != NULL && *name != NULL; name++)
      if (g_str_has_prefix (*name, office_types[i].member))
        return type_from_mime (office_types[i].mime_type);

  DdcDocumentType type = ask_libmagic (document, FALSE);
  gboolean is_odf = g_strv_contains (names, "content.xml") && g_strv_contains (names, "mimetype");
  return type.kind == DDC_TYPE_OTHER && is_odf ? type_from_extension (extension, type) : type;
}

static DdcDocumentType
type_of_text (const GString *text, const char *extension)
{
  for (gsize i = 0; i < G_N_ELEMENTS (text_types); i++)
    if (strcmp (extension, text_types[i].extension) == 0)
      return type_of (DDC_TYPE_TEXT, text_types[i].mime_type);

  const char *start = text->str + strspn (text->str, " \t\r\n");
  gboolean named_html =
    g_strv_contains ((const char *[]){ "html", "htm", "xhtml", NULL }, extension);
  if ((named_html && strchr (start, '<') != NULL)
      || g_regex_match_simple (
        "^(?><\\?xml[^>]*>|<!--.*?-->|\\s+)*<(?:!doctype\\s+html|html)[\\s>]", start,
        G_REGEX_CASELESS | G_REGEX_DOTALL, 0))
    return type_of (DDC_TYPE_HTML, "text/html");
  return type_of (DDC_TYPE_TEXT,
                  g_str_has_prefix (start, "<?xml") ? "application/xml" : "text/plain");
}

static gboolean
starts_with (GBytes *head, const char *prefix)
{
  return g_bytes_get_size (head) >= strlen (prefix)
         && memcmp (ddc_bytes_data (head), prefix, strlen (prefix)) == 0;
}

/* A header further in may be a PDF behind a server's stray bytes, or a text that mentions one. */
static gboolean
is_shifted_pdf (DdcContent *document)
{
  g_autoptr (DdcPdf) pdf = ddc_pdf_recognise (document) ? ddc_pdf_open (document, NULL) : NULL;
  return pdf != NULL;
}

DdcDocumentType
ddc_document_type (DdcContent *document, const char *name)
{
  g_autoptr (GBytes) head = ddc_content_read (document, 0, HEAD_SIZE, NULL);
  if (head == NULL)
    return type_of (DDC_TYPE_OTHER, "application/octet-stream");
  g_autofree char *extension = ddc_file_extension (name);

  if (starts_with (head, "%PDF-"))
    return type_of (DDC_TYPE_PDF, "application/pdf");
  if (ddc_image_recognise (head))
    return type_of (DDC_TYPE_IMAGE, ddc_image_mime_type (head));
  if (starts_with (head, "{\\rtf"))
    return type_from_mime ("application/rtf");
  if (starts_with (head, "PK\3\4"))
    return type_of_archive (document, extension);
  if (starts_with (head, COMPOUND_FILE))
    {
      DdcDocumentType type = ask_libmagic (document, TRUE);
      return type.kind == DDC_TYPE_OTHER ? type_from_extension (extension, type) : type;
    }

  DdcEncoding encoding;
  gboolean is_text =
    ddc_encoding_detect (head, ddc_content_size (document) <= HEAD_SIZE, &encoding);
  gboolean named_pdf = strcmp (extension, "pdf") == 0;
  if (named_pdf ? ddc_pdf_recognise (document) : *extension == '\0' && is_shifted_pdf (document))
    return type_of (DDC_TYPE_PDF, "application/pdf");
  if (!is_text)
    return ask_libmagic (document, FALSE);
  guint invalid = 0;
  g_autoptr (GString) text = ddc_encoding_decode (&encoding, head, &invalid);
  return type_of_text (text, extension);
}
