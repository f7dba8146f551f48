/* Signed PDFs: whole files, and what an incremental update may put on top of one. */
#include "tests/fuzz/target.h"

#include "base/bytes.h"
#include "pades/pades.h"
#include "pdf/stream.h"
#include "pdf/update.h"
#include "tests/support/pdf.h"

#define PAGE_CONTENT "0 0 50 50 re f"
#define OBJECT_LIMIT 64

static DdcContent *
sign (const FuzzWorld *world, DdcContent *file, DdcLevel level)
{
  g_autoptr (GError) error = NULL;
  DdcPadesRequest request = {
    .cades = { .signer = world->signer, .level = level, .extension = &world->extension },
  };
  g_autoptr (DdcContent) bare = ddc_pades_sign (&request, file, &error);
  g_assert_no_error (error);
  DdcContent *complete =
    ddc_pades_complete (bare, DDC_PADES_DOCUMENT, level, &world->extension, &error);
  g_assert_no_error (error);
  return complete;
}

static DdcContent *
make_form (void)
{
  TestPdf *pdf = test_pdf_new ();
  test_pdf_add (pdf, "<</Type/Catalog/Pages 2 0 R/AcroForm<</Fields[5 0 R]>>"
                     "/Names<</EmbeddedFiles<</Names[(a)<</F(a.xml)/EF<</F 6 0 R>>>>]>>>>>>");
  test_pdf_add (pdf, "<</Type/Pages/Count 1/Kids[3 0 R]>>");
  test_pdf_add (pdf, "<</Type/Page/Parent 2 0 R/MediaBox[0 0 595 842]/Resources<<>>"
                     "/Contents 4 0 R/Annots[5 0 R]>>");
  test_pdf_add_stream (pdf, "", PAGE_CONTENT, -1);
  test_pdf_add (pdf, "<</Subtype/Widget/FT/Tx/T(a)/V(1)/Rect[9 60 90 80]>>");
  test_pdf_add_stream (pdf, "", FUZZ_DOCUMENT, -1);
  g_autoptr (GBytes) bytes = test_pdf_finish (pdf, "");
  return ddc_content_new (bytes);
}

static gboolean
run_file (GBytes *input)
{
  g_autoptr (DdcContent) file = ddc_content_new (input);
  DdcPadesKind kind = g_bytes_get_size (input) % 2 ? DDC_PADES_CARD : DDC_PADES_DOCUMENT;
  if (!ddc_pades_detect (file, kind))
    return FALSE;
  g_autoptr (DdcContent) revision = ddc_pades_last_signed (file);
  g_assert_cmpuint (ddc_content_size (revision), <=, ddc_content_size (file));
  ddc_pades_check_request (&(DdcPadesRequest){ .cades.level = DDC_LEVEL_B_B }, file, NULL);

  g_autoptr (DdcPades) pades = ddc_pades_read (file, kind, NULL);
  for (guint i = 0; pades != NULL && i < pades->stamps->len; i++)
    fuzz_judge_stamp (pades->stamps->pdata[i]);
  return pades != NULL && fuzz_judge (pades->signatures, input);
}

static void
sample_file (GPtrArray *samples)
{
  g_autoptr (FuzzWorld) world = fuzz_world_new ("ecdsa");
  g_autoptr (DdcContent) form = make_form ();
  g_autoptr (DdcContent) once = sign (world, form, DDC_LEVEL_B_B);
  g_autoptr (DdcContent) twice = sign (world, once, DDC_LEVEL_B_B);
  g_autoptr (DdcContent) archived = sign (world, form, DDC_LEVEL_B_LTA);
  g_ptr_array_add (samples, ddc_content_bytes (once, NULL));
  g_ptr_array_add (samples, ddc_content_bytes (twice, NULL));
  g_ptr_array_add (samples, ddc_content_bytes (archived, NULL));
}

const FuzzTarget fuzz_pades = { "pades", run_file, sample_file };

static DdcContent *
signed_form (void)
{
  static DdcContent *file;
  if (file == NULL)
    {
      g_autoptr (FuzzWorld) world = fuzz_world_new ("ecdsa");
      g_autoptr (DdcContent) form = make_form ();
      file = sign (world, form, DDC_LEVEL_B_B);
    }
  return file;
}

/* Each line of TEXT that starts with a number becomes that object, in an update whose
 * cross-references are right. A "|" stands for a line end. NULL if there is no such line. */
static DdcContent *
append_objects (DdcContent *file, const char *text)
{
  g_autoptr (GString) tail = g_string_new ("\n");
  g_autoptr (GString) table = g_string_new (NULL);
  g_auto (GStrv) lines = g_strsplit (text, "\n", -1);
  g_autoptr (DdcPdf) older = ddc_pdf_open (file, NULL);
  guint64 size = older->xref->size;
  for (gsize i = 0; lines[i] != NULL; i++)
    {
      char *value = NULL;
      guint64 id = g_ascii_strtoull (lines[i], &value, 10);
      if (id == 0 || id > OBJECT_LIMIT)
        continue;
      size = MAX (size, id + 1);
      g_string_append_printf (table, "%u 1\n%010u 00000 n \n", (guint)id,
                              (guint)(ddc_content_size (file) + tail->len));
      g_string_append_printf (tail, "%u 0 obj\n%s\nendobj\n", (guint)id,
                              g_strdelimit (value, "|", '\n'));
    }
  if (table->len == 0)
    return NULL;

  g_string_append_printf (
    tail, "xref\n%strailer <</Root 1 0 R/Size %u/Prev %u>>\nstartxref\n%u\n%%%%EOF\n", table->str,
    (guint)size, (guint)older->xref->start, (guint)(ddc_content_size (file) + tail->len));
  g_autoptr (GBytes) bytes = test_bytes (tail->str);
  return ddc_pdf_append (file, bytes, NULL);
}

static void
assert_page_is_as_signed (DdcContent *file)
{
  g_autoptr (DdcPdf) pdf = ddc_pdf_open (file, NULL);
  g_autoptr (GArray) pages = ddc_pdf_list_pages (pdf, 1, NULL);
  g_assert_true (pages != NULL && pages->len == 1);
  qpdf_oh contents = ddc_pdf_get (pdf, g_array_index (pages, qpdf_oh, 0), "/Contents");
  g_autoptr (GByteArray) drawn = g_byte_array_new ();
  g_assert_true (ddc_pdf_stream_append (pdf, contents, drawn, G_MAXUINT16, NULL));
  g_assert_true (drawn->len == strlen (PAGE_CONTENT)
                 && memcmp (drawn->data, PAGE_CONTENT, drawn->len) == 0);
}

static gboolean
run_update (GBytes *input)
{
  g_autofree char *text =
    g_strndup ((const char *)ddc_bytes_data (input), g_bytes_get_size (input));
  g_autoptr (DdcContent) file = append_objects (signed_form (), text);
  g_autoptr (DdcPades) pades =
    file != NULL ? ddc_pades_read (file, DDC_PADES_DOCUMENT, NULL) : NULL;
  if (pades == NULL || pades->signatures->len == 0)
    return FALSE;
  const DdcSignature *first = pades->signatures->pdata[0];
  if (pades->fault == DDC_STATUS_OK && first->fault == DDC_STATUS_OK)
    assert_page_is_as_signed (file);
  return TRUE;
}

static void
append_object (GString *text, DdcPdf *pdf, guint id)
{
  qpdf_oh object = qpdf_get_object_by_id (pdf->qpdf, (int)id, 0);
  g_string_append_printf (text, "%u %s\n", id, qpdf_oh_unparse_resolved (pdf->qpdf, object));
}

/* The catalog and the page are written again as they are, beside what editors add. */
static void
sample_update (GPtrArray *samples)
{
  static const char *const edits[] = {
    "4 <</Length 14>>stream|" PAGE_CONTENT "|endstream\n",
    "5 <</Subtype/Widget/FT/Tx/T(a)/V(2)/Rect[9 60 90 80]/AP<</N 20 0 R>>>>\n"
    "20 <</Subtype/Form/BBox[0 0 9 9]/Length 3>>stream|q Q|endstream\n",
    "5 <</Subtype/Text/Rect[1 1 9 9]/Contents(Note)/F 4/P 3 0 R/Popup 20 0 R>>\n",
    "5 <</Subtype/Widget/FT/Sig/T(b)/Rect[0 0 9 9]/Lock<</Action/Include/Fields[(a)]>>/V 20 0 R>>\n"
    "20 <</Type/DocTimeStamp/SubFilter/ETSI.RFC3161/Contents<3000>/ByteRange[0 9 20 30]"
    "/Reference[<</TransformMethod/DocMDP/TransformParams<</P 2>>>>]>>\n",
    "3 <</Type/Page/Contents 4 0 R/Annots[20 0 R]>>\n20 <</FT/Sig/Rect[0 0 9 9]>>\n",
    "2 <</Type/Pages/Count 1/Kids[3 0 R]>>\n"
    "1 <</Type/Catalog/Pages 2 0 R/Metadata 6 0 R/DSS<</Certs[6 0 R]/VRI<</A<</OCSP[6 0 R]>>>>>>"
    "/Perms<</DocMDP 7 0 R>>/AcroForm<</Fields[5 0 R 8 0 R]/XFA[(a)6 0 R]>>>>\n",
  };
  g_autoptr (DdcPdf) pdf = ddc_pdf_open (signed_form (), NULL);
  for (gsize i = 0; i < G_N_ELEMENTS (edits); i++)
    {
      g_autoptr (GString) text = g_string_new (edits[i]);
      if (strstr (edits[i], "/Catalog") == NULL)
        append_object (text, pdf, 1);
      append_object (text, pdf, 3);
      g_ptr_array_add (samples, test_bytes (text->str));
    }
}

const FuzzTarget fuzz_update = { "update", run_update, sample_update };
