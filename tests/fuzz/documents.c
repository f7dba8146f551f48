/* What users bring: cards, and the PDFs, images and text that a card shows. */
#include "tests/fuzz/target.h"

#include "base/bytes.h"
#include "card/convert-image.h"
#include "card/convert-text.h"
#include "card/convert-type.h"
#include "card/open.h"
#include "card/screen.h"
#include "pdf/composer.h"
#include "pdf/xref.h"

#define PAGES_PLACED 4

static void
check_card_file (const DdcCardFile *file)
{
  g_assert_true (g_utf8_validate (file->name, -1, NULL));
  g_assert_true (*file->name != '\0' && *file->name != '.' && strchr (file->name, '/') == NULL);
  g_autoptr (GBytes) head = ddc_content_read (file->content, 0, 4096, NULL);
  g_assert_nonnull (head);
}

static gboolean
open_card (DdcContent *file, DdcOpenMode mode)
{
  g_autoptr (DdcOpenedCard) card = NULL;
  if (!ddc_card_open (file, mode, NULL, NULL, &card, NULL) || card == NULL)
    return FALSE;
  check_card_file (card->original);
  for (guint i = 0; i < card->signatures->len; i++)
    check_card_file (card->signatures->pdata[i]);
  return TRUE;
}

static gboolean
run_card (GBytes *input)
{
  g_autoptr (DdcContent) file = ddc_content_new (input);
  return open_card (file, DDC_OPEN_STRICT) || open_card (file, DDC_OPEN_SALVAGE);
}

static void
sample_card (GPtrArray *samples)
{
  g_autoptr (DdcContent) document = fuzz_text_content (FUZZ_DOCUMENT);
  g_autoptr (DdcContent) signature = fuzz_text_content ("Not judged here");
  g_autoptr (DdcOutput) output = ddc_output_new ("card.pdf", DDC_WRITE_REPLACE, NULL);
  g_autoptr (DdcPdfComposer) composer = ddc_pdf_composer_new (output);
  ddc_pdf_composer_add_page (composer, 595, 842);
  ddc_pdf_composer_attach (composer, &(DdcPdfAttachment){ "құжат.xml", "Original", "text/xml", 0,
                                                          DDC_PDF_SOURCE, document });
  ddc_pdf_composer_attach (composer, &(DdcPdfAttachment){ "1.cms", "Signature", "text/plain", 0,
                                                          DDC_PDF_SUPPLEMENT, signature });
  DdcPdfInfo info = { .title = "Title", .language = "kk", .is_card = TRUE };
  g_assert_true (ddc_pdf_composer_finish (composer, &info, NULL));
  g_assert_true (ddc_output_commit (output, NULL));
  g_ptr_array_add (samples, test_read ("card.pdf"));

  /* As other programs save it again. */
  static const char *const styles[] = { "--qdf", "--object-streams=generate" };
  for (gsize i = 0; i < G_N_ELEMENTS (styles); i++)
    {
      g_assert_cmpint (test_run (NULL, "qpdf", styles[i], "card.pdf", "again.pdf", NULL), ==, 0);
      g_ptr_array_add (samples, test_read ("again.pdf"));
    }
}

const FuzzTarget fuzz_card = { "card", run_card, sample_card };

/* Our own reading of a PDF's structure, which comes before qpdf's. */
static gboolean
run_xref (GBytes *input)
{
  DdcXref *xref = ddc_xref_new ((const char *)ddc_bytes_data (input), g_bytes_get_size (input));
  for (guint i = 0; i < xref->entries->len; i++)
    if (ddc_xref_is_live (xref, i))
      g_assert_nonnull (ddc_xref_find (xref, g_array_index (xref->entries, DdcXrefEntry, i).id));
  gboolean is_complete = xref->is_complete;
  ddc_xref_free (xref);
  return is_complete;
}

const FuzzTarget fuzz_xref = { "xref", run_xref, sample_card };

static gboolean
run_pages (GBytes *input)
{
  g_autoptr (DdcContent) file = ddc_content_new (input);
  g_autoptr (DdcPdfPages) pages = ddc_pdf_pages_new (file, NULL, NULL);
  if (pages == NULL)
    return FALSE;

  ddc_autofd int fd = ddc_file_open_scratch (NULL);
  g_autoptr (DdcPdfComposer) composer = ddc_pdf_composer_new_for_fd (fd);
  for (guint i = 0; i < MIN (ddc_pdf_pages_count (pages), PAGES_PLACED); i++)
    {
      double width, height;
      ddc_pdf_pages_size (pages, i, &width, &height);
      g_assert_true (width > 0 && height > 0);
      ddc_pdf_composer_add_page (composer, 595, 842);
      ddc_pdf_composer_place (composer, pages, i, &(DdcPdfBox){ 10, 10, 500, 700 });
    }
  return ddc_pdf_composer_finish (composer, &(DdcPdfInfo){ .created = DDC_TIME_NONE }, NULL);
}

/* Without a cross-reference table, so that changes of length do no harm. */
static const char form_page[] =
  "%PDF-1.7\n"
  "1 0 obj <</Type/Catalog/Pages 2 0 R/AcroForm<</Fields[6 0 R]/NeedAppearances true"
  "/DA(/F 9 Tf)>>/OCProperties<</OCGs[7 0 R]/D<</OFF[7 0 R]>>>>>> endobj\n"
  "2 0 obj <</Type/Pages/Count 1/Kids[3 0 R]/MediaBox[0 0 200 300]/Rotate 90>> endobj\n"
  "3 0 obj <</Type/Page/Parent 2 0 R/CropBox[5 5 190 290]/UserUnit 2/Contents[4 0 R 4 0 R]"
  "/Resources<</XObject<</X 5 0 R>>/Properties<</L 7 0 R>>>>/Annots[6 0 R"
  "<</Subtype/Stamp/F 4/Rect[9 9 50 50]/AS/On/AP<</N<</On 5 0 R>>>>/OC 7 0 R>>"
  "<</Subtype/Highlight/Rect[1 1 9 9]/C[1 1 0]/QuadPoints[1 9 9 9 1 1 9 1]>>"
  "<</Subtype/Ink/Rect[1 1 9 9]/InkList[[1 1 5 5]]/BS<</W 2>>>>"
  "<</Subtype/FreeText/Rect[1 1 90 20]/Contents(Note)/DA(/F 9 Tf)>>]>> endobj\n"
  "4 0 obj <</Length 9>> stream\nq /X Do Q\nendstream endobj\n"
  "5 0 obj <</Subtype/Form/BBox[0 0 9 9]/Matrix[1 0 0 1 2 2]/Length 12>> stream\n"
  "0 0 5 5 re f\nendstream endobj\n"
  "6 0 obj <</Subtype/Widget/FT/Tx/T(a)/V(Value)/Rect[9 60 90 80]/MK<</R 90>>>> endobj\n"
  "7 0 obj <</Type/OCG/Name(Layer)>> endobj\n"
  "trailer <</Root 1 0 R/Size 8>>\n%%EOF\n";

static void
sample_pages (GPtrArray *samples)
{
  g_ptr_array_add (samples, test_bytes (form_page));
  sample_card (samples);
}

const FuzzTarget fuzz_pages = { "pages", run_pages, sample_pages };

static gboolean
decode_image (GBytes *input)
{
  g_autoptr (DdcImageReader) reader = ddc_image_reader_new (input, NULL);
  g_autoptr (DdcImage) image = reader != NULL ? ddc_image_reader_get (reader, 0, NULL) : NULL;
  g_assert_true (image == NULL || (image->orientation >= 1 && image->orientation <= 8));
  return image != NULL;
}

static gboolean
decode_text (GBytes *input)
{
  DdcEncoding encoding;
  if (!ddc_encoding_detect (input, TRUE, &encoding))
    return FALSE;
  g_autoptr (GString) text = ddc_encoding_decode (&encoding, input, &(guint){ 0 });
  g_assert_true (g_utf8_validate (text->str, -1, NULL));
  return TRUE;
}

static gboolean
run_document (GBytes *input)
{
  g_autofree char *claimed = g_strndup (g_bytes_get_data (input, NULL), g_bytes_get_size (input));
  g_autofree char *name = ddc_safe_file_name (claimed != NULL ? claimed : "", "document");
  g_assert_true (g_utf8_validate (name, -1, NULL) && strlen (name) <= 255);
  g_assert_true (*name != '\0' && *name != '.' && strchr (name, '/') == NULL);

  g_autoptr (DdcContent) file = ddc_content_new (input);
  ddc_screen_executable (file, "document", NULL);
  ddc_document_type (file, name);
  return ddc_image_recognise (input) ? decode_image (input) : decode_text (input);
}

static void
sample_document (GPtrArray *samples)
{
  static const char images[] = "from PIL import Image\n"
                               "image, exif = Image.new('RGB', (9, 5), 'red'), Image.Exif()\n"
                               "exif[274] = 6\n"
                               "for name in 'a.jpg', 'a.png', 'a.tif':\n"
                               "    image.save(name, exif=exif, dpi=(200, 100))\n";
  static const char *const names[] = { "a.jpg", "a.png", "a.tif" };
  g_assert_cmpint (test_run (NULL, "/usr/bin/python3", "-c", images, NULL), ==, 0);
  for (gsize i = 0; i < G_N_ELEMENTS (names); i++)
    g_ptr_array_add (samples, test_read (names[i]));

  g_ptr_array_add (samples, test_bytes ("\xef\xbb\xbfҚұжат.txt"));
  g_ptr_array_add (samples,
                   test_bytes ("<?xml version='1.0' encoding='windows-1251'?><a>\xe0</a>"));
  g_ptr_array_add (samples, test_bytes ("<!DOCTYPE html><meta charset=koi8-r><p>\xc1\xc2"));
}

const FuzzTarget fuzz_document = { "document", run_document, sample_document };
