#include "card/open.h"
#include "base/bytes.h"
#include "base/time.h"
#include "pdf/composer.h"
#include "pdf/stream.h"
#include "tests/support/pdf.h"
#include "tests/support/support.h"

/* Objects 4 and 5 are the data of an original and a signature; 6 and 7 their specifications. */
typedef struct
{
  const char *name;
  const char *tree;     /* NULL for the usual two files */
  const char *expected; /* in the refusal */
  const char *catalog;
  const char *page;
  const char *trailer;
} Shape;

#define OR(text, fallback) ((text) != NULL ? (text) : (fallback))
#define SIGNATURE "(2) 7 0 R"
#define FIRST(specification) "<</Names[(1)<<" specification ">>" SIGNATURE "]>>"
#define OTHER_FILE "<</UF(b.txt)/EF<</F 8 0 R>>>>"

static const Shape refused[] = {
  { "duplicate-keys", "<</Names[(1) 6 0 R (1) 7 0 R]>>", "same key" },
  { "keys-equal-as-text", "<</Names[(1) 6 0 R <FEFF0031> 7 0 R]>>", "same key" },
  { "first-only-unsorted", "<</Names[(3) 6 0 R " SIGNATURE "]>>", "which attachment is the first" },
  { "streams-differ", FIRST ("/UF(a.txt)/EF<</F 4 0 R/UF 8 0 R>>"), "different data" },
  { "stream-key-twice", FIRST ("/UF(a.txt)/EF<</F 8 0 R/F 4 0 R>>"), "duplicated key" },
  { "external-data", FIRST ("/FS/URL/UF(a.txt)/EF<</F 4 0 R>>"), "outside itself" },
  { "no-data", FIRST ("/UF(a.txt)"), "holds no data" },
  { "names-and-kids", "<</Names[(1) 6 0 R]/Kids[<</Names[" SIGNATURE "]>>]>>", "malformed" },
  { "odd-list", "<</Names[(1) 6 0 R " SIGNATURE "(3)]>>", "malformed" },
  { "looping-tree", "<</Kids[9 0 R]>>", "loops" },
  { "file-in-annotation", NULL, "outside the list", NULL,
    "/Annots[<</Subtype/FileAttachment/FS" OTHER_FILE ">>]" },
  { "associated-file", NULL, "outside the list", "/AF[6 0 R" OTHER_FILE "]" },
  { "file-associated-with-page", NULL, "outside the list", NULL, "/AF[" OTHER_FILE "]" },
  { "rich-media", NULL, "outside the list", NULL, "/Annots[<</RichMediaContent<<>>>>]" },
  { "two-lists", NULL, "duplicated key",
    "/N#61mes<</EmbeddedFiles<</Names[(1)" OTHER_FILE SIGNATURE "]>>>>" },
  { "reference-to-other-generation", FIRST ("/UF(a.txt)/EF<</F 4 0 R/UF 8 1 R>>"),
    "different objects" },
  { "missing-object", NULL, "different objects", NULL, "/Rotate[[99 0 R]]" },
  { "missing-object-in-trailer", NULL, "different objects", NULL, NULL, "/Other 99 0 R" },
  { "missing-object-with-sign", NULL, "different objects", NULL, "/Rotate +99 0 R" },
  { "portfolio", NULL, "portfolio", "/Collection<</D(2)>>" },
  { "second-document", "<</Names[(1) 6 0 R " SIGNATURE "(3)<</UF(b.pdf)/EF<</F 8 0 R>>>>]>>",
    "second document" },
  { "signature-named-as-text", "<</Names[(1) 6 0 R (2)<</UF(b.txt)/EF<</F 5 0 R>>>>]>>",
    "second document" },
  { "program-by-other-name", FIRST ("/UF(a.txt)/F(a.exe)/EF<</F 4 0 R>>"), "a.exe" },
  { "program-by-content", FIRST ("/UF(a.txt)/EF<</F 10 0 R>>"), "is a program" },
  { "signatures-removed", "<</Names[(1) 6 0 R]>>", "removed", NULL, NULL,
    "/Info<</DocumentCard(KZ)>>" },
};

static GBytes *
make_card_with (const Shape *shape, const char *signature_entries, GBytes *signature)
{
  TestPdf *pdf = test_pdf_new ();
  test_pdf_add (pdf, "<</Type/Catalog/Pages 2 0 R/Names<</EmbeddedFiles%s>>%s>>",
                OR (shape->tree, "<</Names[(1) 6 0 R " SIGNATURE "]>>"), OR (shape->catalog, ""));
  test_pdf_add (pdf, "<</Type/Pages/Count 1/Kids[3 0 R]>>");
  test_pdf_add (pdf, "<</Type/Page/Parent 2 0 R/MediaBox[0 0 9 9]%s>>", OR (shape->page, ""));
  test_pdf_add_stream (pdf, "", "the original", -1);
  test_pdf_add_stream (pdf, signature_entries, ddc_bytes_data (signature),
                       (gssize)g_bytes_get_size (signature));
  test_pdf_add (pdf, "<</UF(a.txt)/EF<</F 4 0 R>>>>");
  test_pdf_add (pdf, "<</UF(1.cms)/EF<</F 5 0 R>>>>");
  test_pdf_add_stream (pdf, "", "another text", -1);
  test_pdf_add (pdf, "<</Kids[9 0 R]>>");
  test_pdf_add_stream (pdf, "", "#!/bin/sh\n", -1);
  return test_pdf_finish (pdf, OR (shape->trailer, ""));
}

static GBytes *
make_card (const Shape *shape)
{
  g_autoptr (GBytes) signature =
    test_bytes ("\x30\x82\x01\x01\x06\x09\x2a\x86\x48\x86\xf7\x0d\x01\x07\x02 and so on");
  return make_card_with (shape, "", signature);
}

static DdcOpenedCard *
open_as (GBytes *file, DdcOpenMode mode, GError **error)
{
  g_autoptr (DdcContent) content = ddc_content_new (file);
  DdcOpenedCard *card = NULL;
  gboolean opened = ddc_card_open (content, mode, NULL, NULL, &card, error);
  g_assert_cmpint (opened, ==, *error == NULL);
  return card;
}

static DdcOpenedCard *
open_well (GBytes *file)
{
  g_autoptr (GError) error = NULL;
  DdcOpenedCard *card = open_as (file, DDC_OPEN_STRICT, &error);
  g_assert_no_error (error);
  return card;
}

static void
assert_refused (GBytes *file, const char *words)
{
  g_autoptr (GError) error = NULL;
  g_assert_null (open_as (file, DDC_OPEN_STRICT, &error));
  g_assert_error (error, DDC_ERROR, DDC_ERROR_INPUT);
  test_assert_contains (error->message, words);
}

static void
assert_holds (const DdcCardFile *file, GBytes *expected)
{
  g_autoptr (GBytes) actual = ddc_content_bytes (file->content, NULL);
  g_assert_true (g_bytes_equal (actual, expected));
}

static const DdcCardFile *
signature_at (const DdcOpenedCard *card, guint index)
{
  g_assert_cmpuint (index, <, card->signatures->len);
  return card->signatures->pdata[index];
}

static void
test_refused (gconstpointer data)
{
  const Shape *shape = data;
  g_autoptr (GBytes) file = make_card (shape);
  assert_refused (file, shape->expected);
}

static void
test_corpus (void)
{
  static const struct
  {
    const char *path;
    const char *original;
    guint signatures;
  } cards[] = {
    { "corpus/cards/template.pdf", "Концепция совершенствования применения ЭЦП.pdf", 2 },
    { "corpus/cards/ddc-mixed-pages.pdf", "different-page-configs.pdf", 2 },
    { "corpus/cards/ddc-twelve-signatures.pdf", "embed.pdf", 12 },
  };
  for (gsize i = 0; i < G_N_ELEMENTS (cards); i++)
    {
      g_autofree char *path = test_shared_path (cards[i].path);
      if (path == NULL)
        return;
      g_autoptr (GBytes) file = test_read (path);
      g_autoptr (DdcOpenedCard) card = open_well (file);
      g_assert_cmpstr (card->original->name, ==, cards[i].original);
      g_assert_cmpint (test_run (NULL, "pdfdetach", "-save", "1", "-o", "saved", path, NULL), ==,
                       0);
      g_autoptr (GBytes) original = test_read ("saved");
      assert_holds (card->original, original);
      g_assert_cmpuint (card->signatures->len, ==, cards[i].signatures);
      for (guint n = 1; n <= cards[i].signatures; n++)
        {
          g_autofree char *name = g_strdup_printf ("%u.cms", n);
          g_assert_cmpstr (signature_at (card, n - 1)->name, ==, name);
        }
    }
}

static void
test_tells_cards (void)
{
  static const Shape ordinary[] = {
    { .tree = "<<>>" },
    { .tree = "<</Names[(1) 6 0 R]>>" },
    { .tree = "<</Names[(1) 6 0 R (2)" OTHER_FILE "]>>" },
  };
  for (gsize i = 0; i < G_N_ELEMENTS (ordinary); i++)
    {
      g_autoptr (GBytes) file = make_card (&ordinary[i]);
      g_assert_null (open_well (file));
    }
  g_autoptr (GBytes) text = test_bytes ("%PDF- is how a PDF starts");
  g_assert_null (open_well (text));

  g_autoptr (GBytes) nameless = make_card (&(Shape){
    .tree = "<</Kids[<</Names[(1) 6 0 R]>><</Names[(2)<</UF(Ivanov)/EF<</F 5 0 R>>>>]>>]>>" });
  g_autoptr (DdcOpenedCard) card = open_well (nameless);
  g_assert_cmpstr (signature_at (card, 0)->name, ==, "Ivanov");
}

static void
test_safe_names (void)
{
  g_autoptr (GBytes) file = make_card (
    &(Shape){ .tree = "<</Names[(1)<</F(../../\\304\\356\\343.txt)/EF<</F 4 0 R>>>>" SIGNATURE
                      "(3)<</UF(/etc/1.CMS)/EF<</F 5 0 R>>>>(4)<</UF(..)/EF<</F 5 0 R>>>>]>>" });
  g_autoptr (DdcOpenedCard) card = open_well (file);
  g_assert_cmpstr (card->original->name, ==, "Дог.txt");
  g_assert_cmpstr (signature_at (card, 1)->name, ==, "2-1.CMS");
  g_assert_cmpstr (signature_at (card, 2)->name, ==, "3.cms");
}

static void
test_shortened_name (void)
{
  g_autofree char *tree =
    g_strdup_printf ("<</Names[(1) 6 0 R (2)<</UF(%0251d.pdf%020d)/EF<</F 5 0 R>>>>]>>", 0, 0);
  g_autoptr (GBytes) file = make_card (&(Shape){ .tree = tree });
  assert_refused (file, "second document");
}

static void
test_damage (void)
{
  g_autoptr (GBytes) sound = make_card (&(Shape){ 0 });
  g_autoptr (GBytes) short_stream = test_replace (sound, "/Length 12", "/Length  3");
  assert_refused (short_stream, "needed repair");
  g_autoptr (GBytes) shifted = test_replace (sound, "2 0 obj", "% shift\n2 0 obj");
  assert_refused (shifted, "needed repair");

  g_autoptr (GError) error = NULL;
  g_autoptr (DdcOpenedCard) card = open_as (shifted, DDC_OPEN_SALVAGE, &error);
  g_autoptr (GBytes) original = test_bytes ("the original");
  assert_holds (card->original, original);
  test_assert_contains (card->warnings->pdata[0], "cannot be trusted");

  g_autoptr (GBytes) broken = test_bytes ("x\x9c\xff\xff");
  g_autoptr (GBytes) file = make_card_with (&(Shape){ 0 }, "/Filter/FlateDecode", broken);
  assert_refused (file, "cannot be unpacked");
}

#define FORGED "<</Length 6>>\nstream\nforged\nendstream"

static void
test_updates (void)
{
  g_autoptr (GBytes) sound = make_card (&(Shape){ 0 });
  g_autoptr (DdcOpenedCard) untouched = open_well (sound);
  g_assert_cmpuint (untouched->warnings->len, ==, 0);

  /* What is verified is what viewers show: the newest. */
  g_autoptr (GBytes) replaced = test_pdf_update (sound, 4, 0, FORGED, "/Size 11");
  g_autoptr (DdcOpenedCard) card = open_well (replaced);
  g_autoptr (GBytes) forged = test_bytes ("forged");
  assert_holds (card->original, forged);
  g_assert_cmpuint (card->warnings->len, ==, 1);
  test_assert_contains (card->warnings->pdata[0], "edited after");

  g_autoptr (GBytes) other_generation = test_pdf_update (sound, 4, 1, FORGED, "/Size 11");
  assert_refused (other_generation, "different objects");
  g_autoptr (GBytes) beyond_size = test_pdf_update (sound, 4, 0, FORGED, "/Size 4");
  assert_refused (beyond_size, "different objects");
  g_autoptr (GBytes) moved = test_pdf_update (sound, 8, 0, "null", "/Size 11");
  g_autoptr (GBytes) misplaced = test_replace (moved, "8 0 obj\nnull", "4 0 obj\nnull");
  assert_refused (misplaced, "different objects");
}

static void
test_only_a_seal_excuses_an_update (void)
{
  static const struct
  {
    const char *catalog;
    guint warnings;
  } forms[] = {
    { "/AcroForm<</SigFlags 3/Fields[]>>", 1 },
    { "/AcroForm<</SigFlags 3/Fields[<</FT/Sig/T(a)/V<</SubFilter/ETSI.RFC3161>>>>]>>", 1 },
    { "/AcroForm<</SigFlags 3/Fields[<</FT/Sig/T(a)/V<</SubFilter/ETSI.CAdES.detached>>>>]>>", 0 },
  };
  for (gsize i = 0; i < G_N_ELEMENTS (forms); i++)
    {
      g_autoptr (GBytes) sound = make_card (&(Shape){ .catalog = forms[i].catalog });
      g_autoptr (GBytes) edited = test_pdf_update (sound, 8, 0, FORGED, "/Size 11");
      g_autoptr (DdcOpenedCard) card = open_well (edited);
      g_assert_cmpuint (card->warnings->len, ==, forms[i].warnings);
    }
}

static void
test_ambiguous_tables (void)
{
  g_autoptr (GBytes) sound = make_card (&(Shape){ 0 });
  g_autoptr (GBytes) twice = test_replace (sound, "trailer", "4 1\n0000000009 00000 n \ntrailer");
  assert_refused (twice, "different objects");

  g_autoptr (GBytes) from_one =
    test_replace (sound, "trailer", "1 1\n0000000000 65535 f \ntrailer");
  assert_refused (from_one, "different objects");

  /* The first object claims that a table follows it, and "startxref" names another. */
  g_autoptr (GBytes) linearized = make_card (&(Shape){ .catalog = "/Linearized 1/L 000000" });
  g_autofree char *length = g_strdup_printf ("/L %06zu", g_bytes_get_size (linearized));
  g_autoptr (GBytes) two_beginnings = test_replace (linearized, "/L 000000", length);
  assert_refused (two_beginnings, "different objects");
}

static void
test_rewritten (void)
{
  static const char *const options[] = { "--linearize", "--object-streams=generate", "--qdf" };
  g_autoptr (GBytes) sound = make_card (&(Shape){ 0 });
  g_autoptr (GBytes) original = test_bytes ("the original");
  for (gsize i = 0; i < G_N_ELEMENTS (options); i++)
    {
      g_autoptr (GBytes) file = test_pdf_rewrite (sound, options[i]);
      g_autoptr (DdcOpenedCard) card = open_well (file);
      assert_holds (card->original, original);
      g_assert_cmpuint (card->warnings->len, ==, 0);
    }
}

static void
test_packed_missing_object (void)
{
  g_autoptr (GBytes) sound = make_card (&(Shape){ .page = "/Other 123456" });
  g_autoptr (GBytes) packed = test_pdf_rewrite (sound, "--object-streams=generate");
  g_autoptr (GBytes) legible = test_pdf_rewrite (packed, "--qdf");
  g_autoptr (DdcOpenedCard) card = open_well (legible);
  g_assert_nonnull (card);
  g_autoptr (GBytes) dangling = test_replace (legible, "/Other 123456", "/Other 99 0 R");
  assert_refused (dangling, "different objects");
}

static GBytes *
make_tree (guint depth, guint signatures)
{
  g_autoptr (GString) tree = g_string_new ("<</Names[(0) 6 0 R");
  for (guint i = 1; i <= signatures; i++)
    g_string_append_printf (tree, "(%u) 7 0 R", i);
  g_string_append (tree, "]>>");
  for (guint i = 1; i < depth; i++)
    g_string_append (g_string_prepend (tree, "<</Kids["), "]>>");
  return make_card (&(Shape){ .tree = tree->str });
}

static void
test_limits (void)
{
  g_autoptr (GBytes) largest = make_tree (64, 500);
  g_autoptr (DdcOpenedCard) card = open_well (largest);
  g_assert_cmpuint (card->signatures->len, ==, 500);
  g_autoptr (GBytes) deep = make_tree (65, 1);
  assert_refused (deep, "64 levels");
  g_autoptr (GBytes) many = make_tree (1, 501);
  assert_refused (many, "limit is 500");
}

static GBytes *
deflate (GBytes *data)
{
  g_autoptr (GByteArray) array = g_bytes_unref_to_array (g_bytes_ref (data));
  return ddc_pdf_deflate (array);
}

static void
test_compressed (void)
{
  gsize size = 3 << 20;
  guint8 *data = g_malloc0 (size);
  data[1 << 20] = 1;
  g_autoptr (GBytes) large = g_bytes_new_take (data, size);
  g_autoptr (GBytes) packed = deflate (large);
  g_autoptr (GBytes) file = make_card_with (&(Shape){ 0 }, "/Filter/FlateDecode", packed);
  g_autoptr (DdcOpenedCard) card = open_well (file);
  assert_holds (signature_at (card, 0), large);
}

static void
test_bomb (void)
{
  /* Each two bytes of run-length data stand for 128 zeros. */
  gsize size = 2 * ((DDC_CARD_SIGNATURE_SIZE_LIMIT >> 7) + 1);
  guint8 *runs = g_malloc0 (size);
  for (gsize i = 0; i < size; i += 2)
    runs[i] = 129;
  g_autoptr (GBytes) inner = g_bytes_new_take (runs, size);
  g_autoptr (GBytes) packed = deflate (inner);
  g_autoptr (GBytes) file =
    make_card_with (&(Shape){ 0 }, "/Filter[/FlateDecode/RunLengthDecode]", packed);
  assert_refused (file, "take too long");
  g_autoptr (GBytes) thrice =
    make_card_with (&(Shape){ 0 }, "/Filter[/FlateDecode/FlateDecode/FlateDecode]", packed);
  assert_refused (thrice, "take too long");
}

static GBytes *
compose_card (const char *name, GBytes *original)
{
  g_autoptr (DdcOutput) output = ddc_output_new ("card.pdf", DDC_WRITE_REPLACE, NULL);
  g_autoptr (DdcPdfComposer) composer = ddc_pdf_composer_new (output);
  ddc_pdf_composer_add_page (composer, 100, 100);
  ddc_pdf_composer_link (composer, &(DdcPdfBox){ 10, 10, 50, 20 }, 1);
  ddc_pdf_composer_add_page (composer, 100, 100);
  ddc_pdf_composer_bookmark (composer, "Мазмұны", 0, FALSE);
  ddc_pdf_composer_bookmark (composer, "inner", 1, TRUE);
  ddc_pdf_composer_bookmark (composer, "last", 1, FALSE);
  g_autoptr (DdcContent) content = ddc_content_new (original);
  DdcPdfAttachment file = { name,           "Подлинник",
                            "text/plain",   ddc_time_parse ("2025-03-01T10:00:00Z"),
                            DDC_PDF_SOURCE, content };
  ddc_pdf_composer_attach (composer, &file);
  for (guint i = 1; i <= 11; i++)
    {
      g_autofree char *signature_name = g_strdup_printf ("%u.cms", i);
      g_autoptr (GBytes) bytes = test_bytes (signature_name);
      g_autoptr (DdcContent) signature = ddc_content_new (bytes);
      file = (DdcPdfAttachment){ signature_name, .relationship = DDC_PDF_SUPPLEMENT,
                                 .content = signature };
      ddc_pdf_composer_attach (composer, &file);
    }
  DdcPdfInfo info = { "Шарт (1)", "kk", .is_card = TRUE, .subject = "about",
                      .card_language = "kk+ru" };
  g_assert_true (ddc_pdf_composer_finish (composer, &info, NULL)
                 && ddc_output_commit (output, NULL));
  return test_read ("card.pdf");
}

/* What we write, as pikepdf reads it. */
static void
test_structure (void)
{
  g_autoptr (GBytes) original = test_bytes ("text");
  g_autoptr (GBytes) file = compose_card ("Қаи\u0306рат е\u0308.txt", original);
  g_autofree char *report = NULL;
  test_run (
    &report, "/usr/bin/python3", "-Xutf8", "-c",
    "import pikepdf\n"
    "p = pikepdf.open('card.pdf'); names = list(p.Root.Names.EmbeddedFiles.Names); f = names[1]\n"
    "keys = [bytes(k) for k in names[::2]]; link = p.pages[0].Annots[0]\n"
    "print(p.check(), keys == sorted(keys), f.UF, bytes(f.F).decode(), f.AFRelationship,"
    " f.EF.F.Subtype, f.EF.F.Params.Size, f.EF.F.Params.ModDate, p.Root.PageMode, p.Root.Lang,"
    " p.docinfo.Title, [(i.title, len(i.children)) for i in p.open_outline().root],"
    " pikepdf.Page(link.Dest[0]).index, list(link.Rect), end='')",
    NULL);
  g_assert_cmpstr (report, ==,
                   "[] True Қа\u0439рат \u0451.txt Қа\u0439рат \u0451.txt /Source /text/plain 4 "
                   "D:20250301100000Z /UseAttachments kk Шарт (1) [('Мазмұны', 1), ('last', 0)] 1 "
                   "[10, 70, 60, 90]");

  g_autoptr (DdcOpenedCard) card = open_well (file);
  g_assert_cmpstr (card->original->name, ==, "Қа\u0439рат \u0451.txt");
  g_assert_cmpint (card->original->modified, ==, ddc_time_parse ("2025-03-01T10:00:00Z"));
  g_assert_cmpstr (card->title, ==, "Шарт (1)");
  g_assert_cmpstr (card->description, ==, "about");
  g_assert_cmpstr (card->language, ==, "kk+ru");
  g_assert_cmpstr (signature_at (card, 9)->name, ==, "10.cms");
}

static void
test_round_trip (void)
{
  static const gsize sizes[] = { 0, 1, 3 << 20 };
  for (gsize i = 0; i < G_N_ELEMENTS (sizes); i++)
    {
      g_autoptr (GString) text = g_string_new (NULL);
      while (text->len < sizes[i])
        g_string_append_printf (text, "\nendstream %zu", text->len);
      g_autoptr (GBytes) original = g_bytes_new (text->str, sizes[i]);
      g_autoptr (GBytes) file = compose_card ("a.txt", original);
      g_autoptr (DdcOpenedCard) card = open_well (file);
      assert_holds (card->original, original);
      /* A temporary copy would be a whole file. */
      g_assert_cmpint (ddc_content_fd (card->original->content), ==, -1);
    }
}

/* The original inside is stored as it is, and must not pass for the file itself. */
static void
test_truncated (void)
{
  g_autoptr (GBytes) inner = make_card (&(Shape){ 0 });
  g_autoptr (GBytes) file = compose_card ("a.pdf", inner);
  for (gsize size = 64; size < g_bytes_get_size (file) - 30; size += 97)
    {
      g_autoptr (GBytes) part = g_bytes_new_from_bytes (file, 0, size);
      assert_refused (part, "card");
    }
}

int
main (int argc, char **argv)
{
  test_init (&argc, &argv);
  for (gsize i = 0; i < G_N_ELEMENTS (refused); i++)
    {
      g_autofree char *name = g_strconcat ("/open/refuses/", refused[i].name, NULL);
      g_test_add_data_func (name, &refused[i], test_refused);
    }
  g_test_add_func ("/open/other-builders-cards-in-order", test_corpus);
  g_test_add_func ("/open/tells-cards-from-other-pdfs", test_tells_cards);
  g_test_add_func ("/open/names-are-safe-and-unique", test_safe_names);
  g_test_add_func ("/open/refuses-signature-shortened-to-a-document", test_shortened_name);
  g_test_add_func ("/open/damage-is-refused-or-salvaged", test_damage);
  g_test_add_func ("/open/incremental-updates", test_updates);
  g_test_add_func ("/open/only-a-seal-excuses-an-update", test_only_a_seal_excuses_an_update);
  g_test_add_func ("/open/refuses-ambiguous-cross-references", test_ambiguous_tables);
  g_test_add_func ("/open/rewritten-by-qpdf", test_rewritten);
  g_test_add_func ("/open/refuses-missing-object-in-object-stream", test_packed_missing_object);
  g_test_add_func ("/open/limits", test_limits);
  g_test_add_func ("/open/large-compressed-attachment", test_compressed);
  g_test_add_func ("/open/refuses-decompression-bomb", test_bomb);
  g_test_add_func ("/open/structure-and-kazakh-names-in-nfc", test_structure);
  g_test_add_func ("/open/empty-and-large-originals", test_round_trip);
  g_test_add_func ("/open/refuses-truncated-card", test_truncated);
  return g_test_run ();
}
