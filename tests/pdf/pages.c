/* A placed page must look as Poppler shows the original. */
#include "base/bytes.h"
#include "card/visualize.h"
#include "pdf/composer.h"
#include "pdf/stream.h"
#include "tests/support/pdf.h"
#include "tests/support/support.h"

#define DRAWING "1 0 0 rg 20 20 40 30 re f 0 0 1 rg 120 60 60 20 re f "

/* One page of 200 by 100 points. Object 4 is its content, 5 a green form, 6 a layer, 7 more
 * content. */
typedef struct
{
  const char *name;
  const char *page;    /* entries of the page */
  const char *content; /* after DRAWING */
  const char *tree;    /* entries of its parent */
  const char *catalog;
} Sample;

#define OR_EMPTY(text) ((text) != NULL ? (text) : "")
#define STAMP(entries) "/Annots[<</Subtype/Stamp/Rect[70 40 110 60]" entries ">>]"
#define LAYER_OFF "/OCProperties<</OCGs[6 0 R]/D<</OFF[6 0 R]>>>>"

static const Sample samples[] = {
  { "plain" },
  { "rotate-90", "/Rotate 90" },
  { "rotate-180", "/Rotate 180" },
  { "rotate-minus-90", "/Rotate -90" },
  { "crop-box-away-from-origin", "/CropBox[30 10 150 70]" },
  { "crop-box-rotated", "/CropBox[150 70 30 10]/Rotate 270" },
  { "crop-box-beyond-media-box", "/CropBox[-50 -50 150 500]" },
  { "inherited-attributes", NULL, "/Green Do", "/Rotate 90/CropBox[10 10 190 90]" },
  { "several-streams", "/Contents[4 0 R 7 0 R]", "0 1 1 rg 70 10 20" },
  { "transparency-group", "/Group<</S/Transparency/I true/CS/DeviceRGB>>",
    "/Multiply gs 1 1 0 rg 0 0 150 70 re f" },
  { "layer-off", NULL, "/OC/Layer BDC /Green Do EMC", NULL, LAYER_OFF },
  { "appearance", STAMP ("/AP<</N 5 0 R>>") },
  { "appearance-on-rotated-page", "/Rotate 90" STAMP ("/AP<</N 5 0 R>>") },
  { "appearance-kept-upright", "/Rotate 90" STAMP ("/F 16/AP<</N 5 0 R>>") },
  { "appearance-state-on", STAMP ("/AS/Yes/AP<</N<</Yes 5 0 R>>>>") },
  { "appearance-hidden", STAMP ("/F 2/AP<</N 5 0 R>>") },
  { "appearance-in-layer-off", STAMP ("/OC 6 0 R/AP<</N 5 0 R>>"), NULL, NULL, LAYER_OFF },
  { "square-without-appearance",
    "/Annots[<</Subtype/Square/Rect[70 20 110 60]/C[1 0 1]/IC[0 1 1]/BS<</W 4>>>>]" },
  { "ink-without-appearance",
    "/Annots[<</Subtype/Ink/Rect[70 20 110 90]/InkList[[90 25 90 85]]/C[0]/BS<</W 4>>>>]" },
};

static GBytes *
make_pdf (const Sample *sample)
{
  TestPdf *pdf = test_pdf_new ();
  const char *page = OR_EMPTY (sample->page);
  test_pdf_add (pdf, "<</Type/Catalog/Pages 2 0 R%s>>", OR_EMPTY (sample->catalog));
  test_pdf_add (
    pdf,
    "<</Type/Pages/Kids[3 0 R]/Count 1/MediaBox[0 0 200 100]/Resources<</XObject<</Green "
    "5 0 R>>/Properties<</Layer 6 0 R>>/ExtGState<</Multiply<</BM/Multiply>>>>>>%s>>",
    OR_EMPTY (sample->tree));
  test_pdf_add (pdf, "<</Type/Page/Parent 2 0 R%s%s>>",
                strstr (page, "/Contents[") != NULL ? "" : "/Contents 4 0 R", page);
  g_autofree char *content = g_strconcat (DRAWING, sample->content, NULL);
  test_pdf_add_stream (pdf, "", content, -1);
  test_pdf_add_stream (pdf, "/Subtype/Form/BBox[10 0 50 80]/Matrix[0 1 -1 0 100 0]/Resources<<>>",
                       "0 1 0 rg 10 0 40 60 re f", -1);
  test_pdf_add (pdf, "<</Type/OCG/Name(Layer)>>");
  test_pdf_add_stream (pdf, "/Filter/ASCIIHexDecode", "33302072652066>", -1); /* "30 re f" */
  return test_pdf_finish (pdf, "");
}

static DdcVisual *
visualize (GBytes *file)
{
  g_autoptr (DdcContent) content = ddc_content_new (file);
  g_autoptr (GError) error = NULL;
  DdcVisual *visual = ddc_visualize (content, "a.pdf", NULL, NULL, &error);
  g_assert_no_error (error);
  return visual;
}

/* The path of a PDF of FILE's pages as a card would hold them. */
static char *
show (GBytes *file)
{
  g_autoptr (DdcVisual) visual = visualize (file);
  g_assert_cmpstr (visual->warning, ==, NULL);
  g_autoptr (DdcContent) shown = ddc_visual_to_pdf (visual, NULL);
  return test_save_content (shown);
}

static void
assert_looks_like (GBytes *file, GBytes *reference)
{
  g_autofree char *path = show (file);
  g_assert_cmpint (test_run (NULL, "qpdf", "--check", path, NULL), ==, 0);
  test_write ("original.pdf", reference);
  g_autoptr (TestPicture) expected = test_pdf_render ("original.pdf", 1);
  g_autoptr (TestPicture) actual = test_pdf_render (path, 1);
  g_assert_cmpuint (actual->width, ==, expected->width);
  g_assert_cmpuint (actual->height, ==, expected->height);
  /* Edges lie on multiples of 2, and these points between them. */
  for (guint y = 3; y < expected->height; y += 10)
    for (guint x = 3; x < expected->width; x += 10)
      g_assert_cmpint (test_picture_colour (actual, x, y), ==,
                       test_picture_colour (expected, x, y));
}

static void
test_sample (gconstpointer sample)
{
  g_autoptr (GBytes) file = make_pdf (sample);
  assert_looks_like (file, file);
}

static void
test_mixed_sizes (void)
{
  TestPdf *pdf = test_pdf_new ();
  test_pdf_add (pdf, "<</Type/Catalog/Pages 2 0 R>>");
  test_pdf_add (pdf, "<</Type/Pages/Count 4/Kids[3 0 R 4 0 R 5 0 R 6 0 R]>>");
  test_pdf_add (pdf, "<</Type/Page/MediaBox[0 0 842 595]>>");
  test_pdf_add (pdf, "<</Type/Page/MediaBox[0 0 842 595]/Rotate 90>>");
  test_pdf_add (pdf, "<</Type/Page/MediaBox[-10 -10 90 40]/UserUnit 2.5>>");
  test_pdf_add (pdf, "<</Type/Page>>");
  g_autoptr (GBytes) file = test_pdf_finish (pdf, "");
  g_autoptr (DdcVisual) visual = visualize (file);
  static const double sizes[][2] = { { 842, 595 }, { 595, 842 }, { 250, 125 }, { 612, 792 } };
  g_assert_cmpuint (ddc_pdf_pages_count (visual->pages), ==, G_N_ELEMENTS (sizes));
  for (guint i = 0; i < G_N_ELEMENTS (sizes); i++)
    {
      double width = 0, height = 0;
      ddc_pdf_pages_size (visual->pages, i, &width, &height);
      g_assert_cmpfloat (width, ==, sizes[i][0]);
      g_assert_cmpfloat (height, ==, sizes[i][1]);
    }
}

/* Browsers flip the page and never flip it back. */
static void
test_state_does_not_leak (void)
{
  g_autoptr (GBytes) file = make_pdf (&(Sample){ .content = "1 0 0 -1 0 100 cm q 0 0 1 1 re W n" });
  g_autoptr (DdcVisual) visual = visualize (file);
  g_autoptr (DdcOutput) output = ddc_output_new ("layers.pdf", DDC_WRITE_REPLACE, NULL);
  g_autoptr (DdcPdfComposer) composer = ddc_pdf_composer_new (output);
  ddc_pdf_composer_add_page (composer, 200, 200);
  ddc_pdf_composer_place (composer, visual->pages, 0, &(DdcPdfBox){ 100, 150, 100, 50 });
  ddc_pdf_composer_draw (composer, "0 0 20 20 re f");
  g_assert_true (ddc_pdf_composer_finish (composer, &(DdcPdfInfo){ 0 }, NULL));
  g_assert_true (ddc_output_commit (output, NULL));

  g_autoptr (TestPicture) picture = test_pdf_render ("layers.pdf", 1);
  g_assert_cmpint (test_picture_colour (picture, 10, 10), ==, 'K');
  g_assert_cmpint (test_picture_colour (picture, 120, 182), ==, 'R');
  g_assert_cmpint (test_picture_colour (picture, 175, 165), ==, 'B');
}

static void
test_damaged (void)
{
  static const char *const faults[][2] = {
    { "startxref\n", "startxref\n1" },
    { "1 0 obj", "% shifts every offset\n1 0 obj" },
    { "/Length 53", "/Length 20" },
    { "%PDF", "\xef\xbb\xbf\r\n%PDF" },
  };
  g_autoptr (GBytes) sound = make_pdf (samples);
  for (gsize i = 0; i < G_N_ELEMENTS (faults); i++)
    {
      g_autoptr (GBytes) file = test_replace (sound, faults[i][0], faults[i][1]);
      assert_looks_like (file, sound);
    }
}

static void
test_damaged_object_streams (void)
{
  static const char *const faults[][2] = {
    { "startxref\n", "startxref\n1" },
    { "1 0 obj", "% shifts every offset\n1 0 obj" },
    { "startxref", "" },
  };
  g_autoptr (GBytes) sound = make_pdf (&(Sample){ .content = "/Green Do" });
  g_autoptr (GBytes) packed = test_pdf_rewrite (sound, "--object-streams=generate");
  for (gsize i = 0; i < G_N_ELEMENTS (faults); i++)
    {
      g_autoptr (GBytes) file = test_replace (packed, faults[i][0], faults[i][1]);
      assert_looks_like (file, sound);
    }
}

/* As Word writes: an object that only a cross-reference stream beside the table can find. */
static void
test_hybrid_references (void)
{
  TestPdf *pdf = test_pdf_new ();
  test_pdf_add_stream (pdf, "/Type/XRef/Size 7/W[1 1 1]/Index[6 1]", "\2\2\0", 3);
  test_pdf_add_stream (pdf, "/Type/ObjStm/N 1/First 4",
                       "6 0 <</Type/Page/Parent 4 0 R/MediaBox[0 0 200 100]/Contents 5 0 R>>", -1);
  test_pdf_add (pdf, "<</Type/Catalog/Pages 4 0 R>>");
  test_pdf_add (pdf, "<</Type/Pages/Count 1/Kids[6 0 R]>>");
  test_pdf_add_stream (pdf, "", DRAWING, -1);
  g_autoptr (GBytes) draft = test_pdf_finish (pdf, "/XRefStm 9");
  g_autoptr (GBytes) file = test_replace (draft, "/Size 6/Root 1", "/Size 7/Root 3");
  g_autoptr (GBytes) reference = make_pdf (samples);
  assert_looks_like (file, reference);
}

static GBytes *
encrypt_with (GBytes *file, const char *user_password)
{
  test_write ("plain.pdf", file);
  g_assert_cmpint (test_run (NULL, "qpdf", "--object-streams=generate", "--encrypt", user_password,
                             "owner", "128", "--use-aes=y", "--", "plain.pdf", "locked.pdf", NULL),
                   ==, 0);
  return test_read ("locked.pdf");
}

static void
assert_gap (GBytes *file, DdcVisualGap gap, const char *words)
{
  g_autoptr (DdcVisual) visual = visualize (file);
  g_assert_null (visual->pages);
  g_assert_cmpint (visual->gap, ==, gap);
  test_assert_contains (visual->warning, words);
}

static void
test_passwords (void)
{
  g_autoptr (GBytes) plain = make_pdf (&(Sample){ .content = "/Green Do" });
  g_autoptr (GBytes) restricted = encrypt_with (plain, "");
  assert_looks_like (restricted, plain);
  g_autoptr (GBytes) locked = encrypt_with (plain, "secret");
  assert_gap (locked, DDC_GAP_PASSWORD, "password");
}

static void
test_gaps (void)
{
  g_autoptr (GBytes) xfa =
    make_pdf (&(Sample){ .catalog = "/NeedsRendering true/AcroForm<</XFA 7 0 R/Fields[6 0 R]>>" });
  assert_gap (xfa, DDC_GAP_NOT_FAITHFUL, "XFA");
  g_autoptr (GBytes) portfolio = make_pdf (&(Sample){ .catalog = "/Collection<<>>" });
  assert_gap (portfolio, DDC_GAP_NOT_FAITHFUL, "portfolio");
  g_autoptr (GBytes) sound = make_pdf (samples);
  g_autoptr (GBytes) loop = test_replace (sound, "/Kids[3 0 R]", "/Kids[2 0 R]");
  assert_gap (loop, DDC_GAP_DAMAGED, "loops");
  g_autoptr (GBytes) stump = g_bytes_new_from_bytes (sound, 0, 60);
  assert_gap (stump, DDC_GAP_DAMAGED, "damaged");
}

static GBytes *
make_long_pdf (guint count)
{
  g_autoptr (GString) kids = g_string_new (NULL);
  for (guint i = 0; i < count; i++)
    g_string_append (kids, "3 0 R ");
  TestPdf *pdf = test_pdf_new ();
  test_pdf_add (pdf, "<</Type/Catalog/Pages 2 0 R>>");
  test_pdf_add (pdf, "<</Type/Pages/Count %u/Kids[%s]>>", count, kids->str);
  test_pdf_add (pdf, "<</Type/Page/MediaBox[0 0 10 10]>>");
  return test_pdf_finish (pdf, "");
}

static void
test_page_limit (void)
{
  g_autoptr (GBytes) most = make_long_pdf (10000);
  g_autoptr (DdcVisual) visual = visualize (most);
  g_assert_cmpuint (ddc_pdf_pages_count (visual->pages), ==, 10000);
  g_autoptr (GBytes) more = make_long_pdf (10001);
  assert_gap (more, DDC_GAP_TOO_LARGE, "10000 pages");
}

static void
test_values_without_appearance (void)
{
  g_autoptr (GBytes) file = make_pdf (&(Sample){
    .page = "/Annots[<</Subtype/Widget/Rect[0 80 90 100]/Parent<</FT/Tx/V<FEFF04D8043B0438044F>>>>>"
            "<</Subtype/Widget/Rect[0 60 90 80]/FT/Tx/V(fresh)/AP<</N 5 0 R>>>>"
            "<</Subtype/Widget/Rect[0 40 90 60]/FT/Ch/Ff 131072/V(kz)/Opt[[(kz)(Kazakhstan)]]>>"
            "<</Subtype/Widget/Rect[0 20 90 40]/FT/Tx/Ff 8192/V(secret)>>"
            "<</Subtype/Widget/Rect[0 0 90 20]/FT/Tx/F 2/V(hidden)>>"
            "<</Subtype/FreeText/Rect[100 0 200 30]/Contents(remark)/DA(/F 9 Tf)>>"
            "<</Subtype/Stamp/Rect[100 30 200 50]/Name/NotApproved>>"
            "<</Subtype/Highlight/Rect[100 60 140 80]/C[0 1 1]>>]",
    .catalog = "/AcroForm<</NeedAppearances true/Fields[]/DA(/Helv 10 Tf 0 g)>>" });
  g_autofree char *path = show (file);
  g_autofree char *text = test_pdf_text (path);
  static const char *const words[] = { "Әлия",   "fresh",  "Kazakhstan",
                                       "******", "remark", "NOT APPROVED" };
  for (gsize i = 0; i < G_N_ELEMENTS (words); i++)
    test_assert_contains (text, words[i]);
  g_assert_null (strstr (text, "secret"));
  g_assert_null (strstr (text, "hidden"));

  /* The highlight tints the paper and leaves what is printed under it. */
  g_autoptr (TestPicture) picture = test_pdf_render (path, 1);
  g_assert_cmpint (test_picture_colour (picture, 110, 30), ==, 'C');
  g_assert_cmpint (test_picture_colour (picture, 130, 30), ==, 'B');
}

static void
test_lists_and_signatures (void)
{
  g_autoptr (GBytes) file = make_pdf (&(Sample){
    .page =
      "/Annots[<</Subtype/Widget/Rect[70 0 110 40]/FT/Ch/V(b)/Opt[(one)[(b)(two)]]>>"
      "<</Subtype/Widget/Rect[0 80 60 100]/FT/Ch/V(z)/Opt[(far)(away)(down)[(z)(last)]]>>"
      "<</Subtype/Widget/Rect[110 0 200 50]/FT/Sig/V<</Name(Signer)/M(D:20240102030405Z)>>>>]",
    .catalog = "/AcroForm<</Fields[]/DA(/Helv 10 Tf 0 g)>>" });
  g_autofree char *path = show (file);
  g_autofree char *text = test_pdf_text (path);
  static const char *const words[] = { "one", "two", "last", "Signer", "02.01.2024" };
  for (gsize i = 0; i < G_N_ELEMENTS (words); i++)
    test_assert_contains (text, words[i]);
  g_assert_null (strstr (text, "away"));

  g_autoptr (TestPicture) picture = test_pdf_render (path, 1);
  g_assert_cmpuint (picture->pixels[3 * (65 * (gsize)picture->width + 105)], ==, 255);
  g_assert_cmpuint (picture->pixels[3 * (77 * (gsize)picture->width + 105)], <, 200);
}

static void
test_comments (void)
{
  g_autoptr (GBytes) file = make_pdf (&(Sample){
    .page = "/Rotate 90/Annots[<</Subtype/Stamp/Rect[70 40 110 60]/AP<</N 5 0 R>>/T(Clerk)"
            "/Contents<FEFF04D8043B0438044F>/A<</S/URI/URI(forbidden)>>>>"
            "<</Subtype/Text/Rect[0 0 9 9]/F 2/Contents(forbidden)>>]" });
  assert_looks_like (file, file);
  g_autofree char *path = show (file);
  g_autofree char *objects = NULL;
  g_assert_cmpint (test_run (&objects, "qpdf", "--json", path, NULL), ==, 0);
  g_autoptr (GString) compact = g_string_new (objects);
  g_string_replace (compact, " ", "", 0);
  g_string_replace (compact, "\n", "", 0);
  test_assert_contains (compact->str, "\"/Contents\":\"u:Әлия\"");
  test_assert_contains (compact->str, "\"/T\":\"u:Clerk\"");
  test_assert_contains (compact->str, "\"/Rect\":[40,90,60,130]");
  g_assert_null (strstr (objects, "forbidden"));
}

static void
test_static_xfa (void)
{
  g_autoptr (GBytes) file =
    make_pdf (&(Sample){ .catalog = "/AcroForm<</XFA 7 0 R/Fields[6 0 R]>>" });
  g_autoptr (DdcVisual) visual = visualize (file);
  g_assert_nonnull (visual->pages);
  test_assert_contains (visual->warning, "XFA");
}

static void
test_nothing_active (void)
{
  TestPdf *pdf = test_pdf_new ();
  test_pdf_add (pdf,
                "<</Type/Catalog/Pages 2 0 R/OpenAction 5 0 R/Names<</JavaScript<</Names[(a) 5 0 "
                "R]>>/EmbeddedFiles<</Names[(a) 6 0 R]>>>>>>");
  test_pdf_add (pdf, "<</Type/Pages/Count 1/Kids[3 0 R]>>");
  test_pdf_add (
    pdf, "<</Type/Page/MediaBox[0 0 200 100]/AA<</O 5 0 R>>/Resources<</XObject<</A 4 0 R>>"
         "/Properties<</P<</Up 1 0 R/Do 5 0 R/File 6 0 R/Go<</S/Launch/F(FORBIDDEN)>>>>>>>>"
         "/Annots[<</Subtype/FileAttachment/Rect[0 0 9 9]/FS 6 0 R/A 5 0 R/AP<</N 4 0 R>>>>]>>");
  test_pdf_add_stream (pdf, "/Subtype/Form/BBox[0 0 9 9]/AF[6 0 R]/Ref<</F(FORBIDDEN)/Page 0>>",
                       "% WANTED", -1);
  test_pdf_add (pdf, "<</S/JavaScript/JS(FORBIDDEN)>>");
  test_pdf_add (pdf, "<</F(FORBIDDEN)/EF<</F 7 0 R>>>>");
  test_pdf_add_stream (pdf, "", "FORBIDDEN", -1);
  g_autoptr (GBytes) file = test_pdf_finish (pdf, "");
  g_autofree char *path = show (file);
  g_autoptr (GBytes) shown = test_read (path);
  g_assert_nonnull (memmem (ddc_bytes_data (shown), g_bytes_get_size (shown), "WANTED", 6));
  g_assert_null (memmem (ddc_bytes_data (shown), g_bytes_get_size (shown), "FORBIDDEN", 9));
}

static void
test_content_bomb (void)
{
  g_autoptr (GByteArray) spaces = g_byte_array_set_size (g_byte_array_new (), 1 << 20);
  memset (spaces->data, ' ', spaces->len);
  g_autoptr (GBytes) packed = ddc_pdf_deflate (spaces);
  g_autoptr (GString) streams = g_string_new (NULL);
  for (guint i = 0; i < 10000; i++)
    g_string_append (streams, "4 0 R ");
  TestPdf *pdf = test_pdf_new ();
  test_pdf_add (pdf, "<</Type/Catalog/Pages 2 0 R>>");
  test_pdf_add (pdf, "<</Type/Pages/Count 1/Kids[3 0 R]>>");
  test_pdf_add (pdf, "<</Type/Page/Contents[%s]>>", streams->str);
  test_pdf_add_stream (pdf, "/Filter/FlateDecode", ddc_bytes_data (packed),
                       (gssize)g_bytes_get_size (packed));
  g_autoptr (GBytes) file = test_pdf_finish (pdf, "");
  assert_gap (file, DDC_GAP_TOO_LARGE, "128 MiB");
}

static void
test_annotation_bomb (void)
{
  g_autoptr (GString) references = g_string_new (NULL);
  for (guint i = 0; i < 1000; i++)
    g_string_append (references, "4 0 R ");
  g_autofree char *text = g_strnfill (10000, 'a');
  TestPdf *pdf = test_pdf_new ();
  test_pdf_add (pdf, "<</Type/Catalog/Pages 2 0 R>>");
  test_pdf_add (pdf, "<</Type/Pages/Count 1/Kids[3 0 R]>>");
  test_pdf_add (pdf, "<</Type/Page/Annots[%s]>>", references->str);
  test_pdf_add (pdf, "<</Subtype/FreeText/Rect[0 0 99 99]/Contents(%s)>>", text);
  g_autoptr (GBytes) file = test_pdf_finish (pdf, "");
  assert_gap (file, DDC_GAP_TOO_LARGE, "too many comments");
}

int
main (int argc, char **argv)
{
  test_init (&argc, &argv);
  for (gsize i = 0; i < G_N_ELEMENTS (samples); i++)
    {
      g_autofree char *name = g_strconcat ("/pdf/looks-like-original/", samples[i].name, NULL);
      g_test_add_data_func (name, &samples[i], test_sample);
    }
  g_test_add_func ("/pdf/each-page-has-its-own-size", test_mixed_sizes);
  g_test_add_func ("/pdf/graphics-state-does-not-leak", test_state_does_not_leak);
  g_test_add_func ("/pdf/shows-damaged-files", test_damaged);
  g_test_add_func ("/pdf/shows-damaged-files-with-object-streams", test_damaged_object_streams);
  g_test_add_func ("/pdf/refuses-annotation-bomb", test_annotation_bomb);
  g_test_add_func ("/pdf/shows-hybrid-references", test_hybrid_references);
  g_test_add_func ("/pdf/owner-password-is-no-obstacle", test_passwords);
  g_test_add_func ("/pdf/says-why-there-are-no-pages", test_gaps);
  g_test_add_func ("/pdf/page-limit", test_page_limit);
  g_test_add_func ("/pdf/shows-values-without-appearance", test_values_without_appearance);
  g_test_add_func ("/pdf/shows-lists-and-signatures-without-appearance", test_lists_and_signatures);
  g_test_add_func ("/pdf/keeps-comments-readable", test_comments);
  g_test_add_func ("/pdf/warns-of-a-static-xfa-form", test_static_xfa);
  g_test_add_func ("/pdf/copies-nothing-active", test_nothing_active);
  g_test_add_func ("/pdf/refuses-content-bomb", test_content_bomb);
  return g_test_run ();
}
