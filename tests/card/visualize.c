/* Originals other than PDF. */
#include "card/visualize.h"
#include "card/convert-sandbox.h"
#include "tests/support/pdf.h"
#include "tests/support/support.h"

#include <glib/gstdio.h>

#define KAZAKH "Шарт №5: Әлия Ұлықбекқызы, Өскемен, ғүңһі"
#define RUSSIAN "Договор поставки между сторонами заключён в городе Алматы"
/* Readable inside the sandbox, so that only the converters' own settings keep it out. */
#define LINKED_FILE "/usr/share/common-licenses/BSD"
#define LINKED_WORD "Regents"

static DdcVisual *
visualize (GBytes *file, const char *name, const DdcConfig *config)
{
  g_autoptr (DdcContent) content = ddc_content_new (file);
  g_autoptr (GError) error = NULL;
  DdcVisual *visual = ddc_visualize (content, name, config, NULL, &error);
  g_assert_no_error (error);
  return visual;
}

/* The name says nothing, so the content must. */
static DdcVisual *
visualize_file (const char *path, const DdcConfig *config)
{
  g_autoptr (GBytes) file = test_read (path);
  return visualize (file, "document", config);
}

static char *
save (const DdcVisual *visual)
{
  if (visual->pages == NULL)
    g_error ("no pages: %s", visual->warning);
  g_autoptr (DdcContent) shown = ddc_visual_to_pdf (visual, NULL);
  return test_save_content (shown);
}

static char *
text_of (const DdcVisual *visual)
{
  g_autofree char *path = save (visual);
  return g_strstrip (test_pdf_text (path));
}

static void
make_documents (const char *argument)
{
  g_autofree char *script =
    g_build_filename (g_getenv ("DDC_TEST_SOURCE"), "tests/card/make-documents.py", NULL);
  g_assert_cmpint (test_run (NULL, "/usr/bin/python3", script, argument, NULL), ==, 0);
}

static void
test_encodings (void)
{
  static const struct
  {
    const char *encoding;
    const char *text;
    const char *assumed; /* what the warning names */
  } texts[] = {
    { "UTF-8", KAZAKH },
    { "UTF-8", "\uFEFF" KAZAKH },
    { "UTF-16LE", "\uFEFF" KAZAKH },
    { "UTF-16BE", "\uFEFF" KAZAKH },
    { "UTF-16LE", "Қазақстан" },
    { "UTF-16BE", KAZAKH },
    { "RK1048", KAZAKH, "KZ-1048" },
    { "RK1048", "Ұлы дала елі туралы жазылған үлкен кітап", "KZ-1048" },
    { "WINDOWS-1251", RUSSIAN, "WINDOWS-1251" },
    { "WINDOWS-1251", "Договір між сторонами є чинним в Україні", "WINDOWS-1251" },
    { "KOI8-R", RUSSIAN, "KOI8-R" },
    { "IBM866", RUSSIAN, "IBM866" },
    { "WINDOWS-1252", "Müller café", "WINDOWS-1252" },
    { "KOI8-R", "<?xml version='1.0' encoding='koi8-r'?><a>Да &amp; нет</a>" },
    { "UTF-8", "A file starts with %PDF-1.7" },
  };
  for (gsize i = 0; i < G_N_ELEMENTS (texts); i++)
    {
      gsize size = 0;
      char *data = g_convert (texts[i].text, -1, texts[i].encoding, "UTF-8", NULL, &size, NULL);
      g_autoptr (GBytes) file = g_bytes_new_take (data, size);
      g_autoptr (DdcVisual) visual = visualize (file, "document", NULL);
      g_autofree char *shown = text_of (visual);
      g_assert_cmpstr (shown, ==,
                       texts[i].text + (g_str_has_prefix (texts[i].text, "\uFEFF") ? 3 : 0));
      if (texts[i].assumed != NULL)
        test_assert_contains (visual->warning, texts[i].assumed);
      else
        g_assert_null (visual->warning);
    }
}

static void
test_odd_texts (void)
{
  g_autoptr (GBytes) nothing = test_bytes ("");
  g_autoptr (DdcVisual) empty = visualize (nothing, "a.docx", NULL);
  g_assert_cmpuint (ddc_pdf_pages_count (empty->pages), ==, 1);
  test_assert_contains (empty->warning, "empty");

  g_autoptr (GBytes) markup = test_bytes ("<html><b>1</b>");
  g_autoptr (DdcVisual) uninterpreted = visualize (markup, "a.txt", NULL);
  g_autofree char *source = text_of (uninterpreted);
  g_assert_cmpstr (source, ==, "<html><b>1</b>");

  g_autoptr (GBytes) cut = test_bytes (KAZAKH "\xd0");
  g_autoptr (DdcVisual) damaged = visualize (cut, "a.txt", NULL);
  g_autofree char *rest = text_of (damaged);
  test_assert_contains (rest, KAZAKH);
  test_assert_contains (damaged->warning, "not all in that encoding");

  g_autoptr (GBytes) export = g_bytes_new_static ("name,sum\nA\0,1", 13);
  g_autoptr (DdcVisual) padded = visualize (export, "a.csv", NULL);
  g_autofree char *rows = text_of (padded);
  test_assert_contains (rows, "A<U+0000>,1");

  g_autoptr (GBytes) packed =
    g_bytes_new_static ("\x1f\x8b\x08\0\0\0\0\0\0\3\3\0\0\0\0\0\0\0\0\0", 20);
  g_autoptr (DdcVisual) unknown = visualize (packed, "a.txt", NULL);
  g_assert_cmpint (unknown->gap, ==, DDC_GAP_UNKNOWN_TYPE);
  test_assert_contains (unknown->warning, "application/gzip");
}

static void
assert_upright (const char *path)
{
  g_autoptr (DdcVisual) visual = visualize_file (path, NULL);
  g_autofree char *shown = save (visual);
  g_autoptr (TestPicture) picture = test_pdf_render (shown, 1);
  g_assert_cmpuint (picture->width, ==, 2 * picture->height);
  for (guint corner = 0; corner < 4; corner++)
    g_assert_cmpint (test_picture_colour (picture, corner & 1 ? picture->width - 5 : 5,
                                          corner & 2 ? picture->height - 5 : 5),
                     ==, corner == 0 ? 'R' : 'W');
}

static void
test_images (void)
{
  make_documents (NULL);
  for (guint i = 0; i < 16; i++)
    {
      g_autofree char *path = g_strdup_printf ("%u.%s", i % 8 + 1, i < 8 ? "jpg" : "tif");
      assert_upright (path);
    }
  assert_upright ("inks.jpg");
  assert_upright ("clear.png");

  g_autoptr (DdcVisual) fax = visualize_file ("fax.tif", NULL);
  g_assert_cmpuint (ddc_pdf_pages_count (fax->pages), ==, 3);
  g_autofree char *shown = save (fax);
  g_autoptr (TestPicture) second = test_pdf_render (shown, 2);
  g_assert_true (second->width == 72 && second->height == 72);
  g_assert_cmpint (test_picture_colour (second, 30, 30), ==, 'K');

  g_autoptr (DdcVisual) wide = visualize_file ("wide.png", NULL);
  g_assert_cmpint (wide->gap, ==, DDC_GAP_TOO_LARGE);
  static const char *const whole[] = { "1.jpg", "clear.png", "fax.tif" };
  for (gsize i = 0; i < G_N_ELEMENTS (whole); i++)
    {
      g_autoptr (GBytes) file = test_read (whole[i]);
      g_autoptr (GBytes) part = g_bytes_new_from_bytes (file, 0, g_bytes_get_size (file) / 2);
      g_autoptr (DdcVisual) damaged = visualize (part, whole[i], NULL);
      g_assert_cmpint (damaged->gap, ==, DDC_GAP_DAMAGED);
    }
}

typedef struct
{
  const char *test;
  const char *file;
  const char *shown[5];
  const char *warning;
} Converted;

static const Converted converted[] = {
  { "/visualize/docx", "a.docx" },
  { "/visualize/xlsx-beyond-its-print-area", "area.xlsx", { "unprinted" } },
  { "/visualize/odt-follows-no-link", "link.odt" },
  { "/visualize/html-whole-and-follows-no-link",
    "link.html",
    { "@media print", "folded", "scrolled", "rightmost" },
    "without its scripts" },
};

static void
test_converted (gconstpointer data)
{
  const Converted *sample = data;
  if (!test_need_program (g_str_has_suffix (sample->file, ".html") ? "chromium" : "soffice"))
    return;
  make_documents (LINKED_FILE);
  g_autoptr (DdcVisual) visual = visualize_file (sample->file, NULL);
  g_autofree char *text = text_of (visual);
  test_assert_contains (text, "Қазақстан");
  for (const char *const *word = sample->shown; *word != NULL; word++)
    test_assert_contains (text, *word);
  g_assert_null (strstr (text, LINKED_WORD));
  g_assert_null (strstr (text, "scripted"));
  if (sample->warning != NULL)
    test_assert_contains (visual->warning, sample->warning);
  else
    g_assert_null (visual->warning);
}

static char *
write_program (const char *name, const char *script)
{
  g_autofree char *folder = test_make_dir ();
  char *path = g_build_filename (folder, name, NULL);
  g_autofree char *text = g_strconcat ("#!/bin/bash\n", script, "\n", NULL);
  g_assert_true (g_file_set_contents_full (path, text, -1, G_FILE_SET_CONTENTS_NONE, 0700, NULL));
  return path;
}

static void
test_failing_converters (void)
{
  static const struct
  {
    const char *script; /* NULL if the converter is missing */
    DdcVisualGap gap;
    const char *words;
  } converters[] = {
    { NULL, DDC_GAP_NO_CONVERTER, "Install LibreOffice" },
    { "exec sleep 60", DDC_GAP_CONVERTER_FAILED, "office did not finish in 1 s" },
    { "ln -s " LINKED_FILE " document.pdf", DDC_GAP_CONVERTER_FAILED, "could not open" },
  };
  g_autoptr (GBytes) file = test_bytes ("{\\rtf1 text}");
  for (gsize i = 0; i < G_N_ELEMENTS (converters); i++)
    {
      g_autofree char *program = converters[i].script != NULL
                                   ? write_program ("office", converters[i].script)
                                   : g_strdup ("/nonexistent/office");
      g_autoptr (DdcConfig) config = ddc_config_new ();
      g_assert_true (ddc_config_set (config, "converters", "office", program, NULL));
      g_assert_true (ddc_config_set (config, "converters", "timeout", i == 1 ? "1" : "60", NULL));
      g_autoptr (DdcVisual) visual = visualize (file, "a.rtf", config);
      g_assert_cmpint (visual->gap, ==, converters[i].gap);
      test_assert_contains (visual->warning, converters[i].words);
    }
}

static void
test_sandbox (gconstpointer without_bubblewrap)
{
  g_autoptr (GSocketAddress) any = g_inet_socket_address_new_from_string ("127.0.0.1", 0);
  g_autoptr (GSocketListener) listener = g_socket_listener_new ();
  g_autoptr (GSocketAddress) bound = NULL;
  g_assert_true (g_socket_listener_add_address (listener, any, G_SOCKET_TYPE_STREAM,
                                                G_SOCKET_PROTOCOL_DEFAULT, NULL, &bound, NULL));
  g_autofree char *other = write_program ("other", "");
  g_autofree char *script =
    g_strdup_printf ("echo -n ran >\"$1\"; cat %s && echo -n ' read' >>\"$1\"; echo >>%s && echo "
                     "-n ' wrote' >>\"$1\";"
                     "echo >/dev/tcp/127.0.0.1/%u && echo -n ' connected' >>\"$1\"; true",
                     other, other, g_inet_socket_address_get_port (G_INET_SOCKET_ADDRESS (bound)));
  g_autofree char *program = write_program ("converter", script);
  g_autofree char *folder = test_make_dir ();
  g_autofree char *log = g_build_filename (folder, "log", NULL);
  DdcChild child = { (const char *[]){ program, log, NULL }, NULL, folder, 60 };

  g_autofree char *unconfined = NULL, *confined = NULL;
  g_assert_true (ddc_child_run (&child, NULL)
                 && g_file_get_contents (log, &unconfined, NULL, NULL));
  g_assert_cmpstr (unconfined, ==, "ran read wrote connected");

  g_autofree char *path = g_strdup (g_getenv ("PATH"));
  g_autofree char *broken = write_program ("bwrap", "exit 1");
  g_autofree char *broken_folder = g_path_get_dirname (broken);
  g_setenv ("PATH", GPOINTER_TO_INT (without_bubblewrap) ? broken_folder : path, TRUE);
  g_autoptr (GError) error = NULL;
  ddc_sandbox_run (&child, &error);
  g_setenv ("PATH", path, TRUE);
  if (g_error_matches (error, DDC_ERROR, DDC_ERROR_UNSUPPORTED))
    {
      g_test_skip (error->message);
      return;
    }
  g_assert_no_error (error);
  g_assert_true (g_file_get_contents (log, &confined, NULL, NULL));
  g_assert_cmpstr (confined, ==, "ran");
}

int
main (int argc, char **argv)
{
  test_init (&argc, &argv);
  g_test_add_func ("/visualize/text-in-each-encoding", test_encodings);
  g_test_add_func ("/visualize/empty-damaged-and-unknown", test_odd_texts);
  g_test_add_func ("/visualize/images-upright", test_images);
  for (gsize i = 0; i < G_N_ELEMENTS (converted); i++)
    g_test_add_data_func (converted[i].test, &converted[i], test_converted);
  g_test_add_func ("/visualize/failing-converters", test_failing_converters);
  g_test_add_data_func ("/visualize/sandbox", GINT_TO_POINTER (FALSE), test_sandbox);
  g_test_add_data_func ("/visualize/sandbox-without-bubblewrap", GINT_TO_POINTER (TRUE),
                        test_sandbox);
  return g_test_run ();
}
