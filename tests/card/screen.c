#include "card/screen.h"
#include "tests/support/support.h"

#include <gio/gunixsocketaddress.h>

#define BYTES(text) (text), sizeof (text) - 1

static gboolean
screen (const char *data, gsize size, const char *name, const DdcConfig *config, GError **error)
{
  g_autoptr (GBytes) bytes = g_bytes_new (data, size);
  g_autoptr (DdcContent) content = ddc_content_new (bytes);
  return ddc_screen (content, name, config, NULL, error);
}

static void
test_executables (void)
{
  static const struct
  {
    gboolean allowed;
    const char *name;
    const char *data;
    gsize size;
  } files[] = {
    { TRUE, "a.txt", BYTES ("") },
    { TRUE, "exe", BYTES ("MZ-2025: a report") },
    { TRUE, "setup.exe.txt", BYTES ("To begin, type #!/bin/sh") },
    { TRUE, "a.html", BYTES ("<html><script>1</script>") },
    { TRUE, "a.md", BYTES ("#Договор!/") },
    { FALSE, "a.pdf", BYTES ("MZ\x90\0") },
    { FALSE, "a.pdf", BYTES ("\177ELF\2\1") },
    { FALSE, "a.pdf", BYTES ("\xcf\xfa\xed\xfe") },
    { FALSE, "a.txt", BYTES ("#! /usr/bin/env python") },
    { FALSE, "a.txt", BYTES ("\xef\xbb\xbf#!/bin/sh") },
    { FALSE, "a.txt", BYTES ("\xff\xfe@\0E\0C\0H\0O\0 \0O\0F\0F\0") },
    { FALSE, "a.html", BYTES ("<html><HTA:APPLICATION id=a>") },
    { FALSE, "a.pdf.EXE", BYTES ("text") },
    { FALSE, "a.bat. ", BYTES ("text") },
    { FALSE, "a.js::$DATA", BYTES ("text") },
    { FALSE, "a\u202Efdp.scr", BYTES ("text") },
  };
  for (gsize i = 0; i < G_N_ELEMENTS (files); i++)
    {
      g_autoptr (GError) error = NULL;
      if (screen (files[i].data, files[i].size, files[i].name, NULL, &error) != files[i].allowed)
        g_error ("file %zu, %s, is misjudged", i, files[i].name);
      if (!files[i].allowed)
        g_assert_error (error, DDC_ERROR, DDC_ERROR_INPUT);
    }
}

static gboolean
screen_archive (const char *member)
{
  g_assert_cmpint (
    test_run (NULL, "/usr/bin/python3", "-c",
              "import sys, zipfile\n"
              "with zipfile.ZipFile('a.zip', 'w') as z:\n"
              "  z.writestr('META-INF/MANIFEST.MF', ''); z.writestr(sys.argv[1], '')",
              member, NULL),
    ==, 0);
  g_autoptr (GBytes) file = test_read ("a.zip");
  return screen (g_bytes_get_data (file, NULL), g_bytes_get_size (file), "a.zip", NULL, NULL);
}

static void
test_packages (void)
{
  g_assert_true (screen_archive ("a.txt"));
  g_assert_false (screen_archive ("org/Main.class"));

  /* [MS-CFB] 2.2 and 2.6.1: sectors of 512 bytes, the first of them the directory. */
  char compound[1024] = "\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1";
  compound[30] = 9;
  g_assert_true (screen (compound, sizeof compound, "a.doc", NULL, NULL));
  static const guint8 installer[] = {
    0x84, 0x10, 0x0c, 0, 0, 0, 0, 0, 0xc0, 0, 0, 0, 0, 0, 0, 0x46
  };
  memcpy (compound + 512 + 80, installer, sizeof installer);
  g_assert_false (screen (compound, sizeof compound, "a.doc", NULL, NULL));
}

static void
test_names (void)
{
  static const char *const names[][2] = {
    { "Шарт №5 «Ә».pdf", "Шарт №5 «Ә».pdf" },
    { "и\u0306.txt", "\u0439.txt" },
    { "..\\..\\a.txt", "a.txt" },
    { "/home/.profile", "profile" },
    { "a\n\x1b\u202E.txt", "a___.txt" },
    { "\x8d\xe0\xeb\xe0.txt", "Қала.txt" },
    { "folder/..", "fallback" },
  };
  for (gsize i = 0; i < G_N_ELEMENTS (names); i++)
    {
      g_autofree char *safe = ddc_safe_file_name (names[i][0], "fallback");
      g_assert_cmpstr (safe, ==, names[i][1]);
    }

  g_autoptr (GString) name = g_string_new (".pdf");
  while (name->len < 400)
    g_string_prepend (name, "ә");
  g_autofree char *safe = ddc_safe_file_name (name->str, "fallback");
  g_assert_cmpstr (safe, ==, name->str + name->len - 254);
}

/* One conversation of clamd(8). */
typedef struct
{
  GSocketListener *listener;
  const char *reply; /* NULL to stay silent until the client leaves */
  GString *received;
} Scanner;

static gpointer
serve (gpointer data)
{
  Scanner *scanner = data;
  g_autoptr (GSocketConnection) connection =
    g_socket_listener_accept (scanner->listener, NULL, NULL, NULL);
  g_autoptr (GDataInputStream) in =
    g_data_input_stream_new (g_io_stream_get_input_stream (G_IO_STREAM (connection)));
  g_autofree char *command = g_data_input_stream_read_upto (in, "", 1, NULL, NULL, NULL);
  g_assert_cmpstr (command, ==, "zINSTREAM");
  g_data_input_stream_read_byte (in, NULL, NULL);
  for (guint32 size; (size = g_data_input_stream_read_uint32 (in, NULL, NULL)) > 0;)
    {
      g_string_set_size (scanner->received, scanner->received->len + size);
      g_input_stream_read_all (G_INPUT_STREAM (in),
                               scanner->received->str + scanner->received->len - size, size, NULL,
                               NULL, NULL);
    }
  if (scanner->reply == NULL)
    g_data_input_stream_read_byte (in, NULL, NULL);
  else
    g_output_stream_write_all (g_io_stream_get_output_stream (G_IO_STREAM (connection)),
                               scanner->reply, strlen (scanner->reply) + 1, NULL, NULL, NULL);
  return NULL;
}

/* The error of screening a file against a scanner that answers REPLY. */
static GError *
scan (gboolean over_tcp, const char *reply)
{
  g_autofree char *folder = test_make_dir ();
  g_autofree char *path = g_build_filename (folder, "clamd", NULL);
  g_autoptr (GSocketAddress) wanted = over_tcp
                                        ? g_inet_socket_address_new_from_string ("127.0.0.1", 0)
                                        : g_unix_socket_address_new (path);
  g_autoptr (GSocketListener) listener = g_socket_listener_new ();
  g_autoptr (GSocketAddress) bound = NULL;
  g_assert_true (g_socket_listener_add_address (listener, wanted, G_SOCKET_TYPE_STREAM,
                                                G_SOCKET_PROTOCOL_DEFAULT, NULL, &bound, NULL));
  g_autofree char *address = g_socket_connectable_to_string (G_SOCKET_CONNECTABLE (bound));
  g_autoptr (DdcConfig) config = ddc_config_new ();
  g_assert_true (ddc_config_set (config, "antivirus", "clamd", over_tcp ? address : path, NULL));
  g_assert_true (ddc_config_set (config, "antivirus", "timeout", reply != NULL ? "60" : "1", NULL));

  g_autoptr (GString) received = g_string_new (NULL);
  Scanner scanner = { listener, reply, received };
  GThread *thread = g_thread_new ("clamd", serve, &scanner);
  g_autofree char *document = g_strnfill (600000, 'a');
  GError *error = NULL;
  gboolean passed = screen (document, strlen (document), "a.txt", config, &error);
  g_thread_join (thread);
  g_assert_cmpint (passed, ==, error == NULL);
  g_assert_true (reply == NULL || strcmp (received->str, document) == 0);
  return error;
}

static void
test_scanner (void)
{
  g_assert_null (scan (FALSE, "stream: OK"));
  g_assert_null (scan (TRUE, "stream: OK"));
  g_autoptr (GError) found = scan (FALSE, "stream: Test.Signature FOUND");
  g_assert_error (found, DDC_ERROR, DDC_ERROR_INPUT);
  test_assert_contains (found->message, "found Test.Signature in");
}

static void
test_no_verdict (void)
{
  static const char *const replies[] = { "INSTREAM size limit exceeded. ERROR", "", NULL };
  for (gsize i = 0; i < G_N_ELEMENTS (replies); i++)
    {
      g_autoptr (GError) error = scan (FALSE, replies[i]);
      g_assert_error (error, DDC_ERROR, DDC_ERROR_SERVICE);
    }

  g_autofree char *folder = test_make_dir ();
  g_autofree char *path = g_build_filename (folder, "absent", NULL);
  g_autoptr (DdcConfig) config = ddc_config_new ();
  g_assert_true (ddc_config_set (config, "antivirus", "clamd", path, NULL));
  g_autoptr (GError) error = NULL;
  g_assert_false (screen (BYTES ("text"), "a.txt", config, &error));
  g_assert_error (error, DDC_ERROR, DDC_ERROR_SERVICE);
  g_assert_false (ddc_screen_check_scanner (config, NULL));
}

int
main (int argc, char **argv)
{
  test_init (&argc, &argv);
  g_test_add_func ("/screen/programs-by-content-and-name", test_executables);
  g_test_add_func ("/screen/packaged-programs", test_packages);
  g_test_add_func ("/screen/safe-names", test_names);
  g_test_add_func ("/screen/clamd-verdicts", test_scanner);
  g_test_add_func ("/screen/clamd-without-verdict-stops-the-job", test_no_verdict);
  return g_test_run ();
}
