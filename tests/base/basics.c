/* Bytes, text, time, files, settings and DER. */
#include "base/bytes.h"
#include "base/child.h"
#include "base/config.h"
#include "base/content.h"
#include "base/secret.h"
#include "base/time.h"
#include "crypto/der-writer.h"
#include "tests/support/support.h"

#include <glib/gstdio.h>

static GBytes *
encoded (const char *text, const char *encoding)
{
  gsize size = 0;
  char *data = g_convert (text, -1, encoding, "UTF-8", NULL, &size, NULL);
  g_assert_nonnull (data);
  return g_bytes_new_take (data, size);
}

static void
assert_hex (GBytes *bytes, const char *expected)
{
  g_autofree char *hex = ddc_bytes_to_hex (bytes);
  g_assert_cmpstr (hex, ==, expected);
}

static const char *const encodings[] = { "UTF-8", "UTF-16", "UTF-16LE", "UTF-16BE" };

static void
unarmors_every_saved_form (void)
{
  static const char *const forms[] = {
    "MAMCAQU=",
    "MAMC\r\nAQU\r\n",
    "\xef\xbb\xbfMAMCAQU=\n",
    "Подпись:\r-----BEGIN CMS-----\rMAMCAQU=\r-----END CMS-----\r",
    "-----begin pkcs7----- MAMCAQU= -----end pkcs7-----",
  };
  for (gsize i = 0; i < G_N_ELEMENTS (forms); i++)
    for (gsize j = 0; j < G_N_ELEMENTS (encodings); j++)
      {
        if (i == 2 && j == 1)
          continue; /* iconv adds a second mark */
        g_autoptr (GBytes) file = encoded (forms[i], encodings[j]);
        g_autoptr (GPtrArray) objects = ddc_bytes_unarmor (file);
        g_assert_nonnull (objects);
        g_assert_cmpuint (objects->len, ==, 1);
        assert_hex (objects->pdata[0], "3003020105");
      }

  g_autoptr (GBytes) prose = test_bytes ("Hello, world");
  g_assert_null (ddc_bytes_unarmor (prose));
}

static void
makes_hidden_characters_visible (void)
{
  g_autofree char *shown = ddc_text_printable ("a\xe2\x80\xae"
                                               "fdp\n\x1b\xff");
  g_assert_cmpstr (shown, ==, "a<U+202E>fdp<U+000A><U+001B>\xef\xbf\xbd");
}

static void
reads_and_writes_times (void)
{
  DdcTime time = ddc_time_parse ("2024-03-01t00:00:00.25+05:00");
  g_assert_cmpint (time, ==, 1709233200250000);
  g_autofree char *utc = ddc_time_to_rfc3339 (time);
  g_assert_cmpstr (utc, ==, "2024-02-29T19:00:00.25Z");
  g_autofree char *shown = ddc_time_format (time, 19800);
  g_assert_cmpstr (shown, ==, "01.03.2024 00:30:00 UTC+5:30");
  g_assert_cmpint (ddc_time_parse ("2024-03-01T00:00:00"), ==, DDC_TIME_NONE);
}

static void
never_replaces_a_file_unasked (void)
{
  g_autofree char *folder = test_make_dir ();
  g_autofree char *path = g_build_filename (folder, "out", NULL);
  g_autoptr (GBytes) first = test_bytes ("1");
  g_autoptr (GBytes) second = test_bytes ("2");
  g_autoptr (GError) error = NULL;

  /* The other file appears while ours is being written. */
  g_autoptr (DdcOutput) output = ddc_output_new (path, DDC_WRITE_NEW, NULL);
  g_assert_true (ddc_file_write (path, first, DDC_WRITE_NEW, NULL));
  g_assert_false (ddc_output_commit (output, &error));
  g_assert_error (error, DDC_ERROR, DDC_ERROR_EXISTS);
  g_clear_pointer (&output, ddc_output_free);
  g_autoptr (GBytes) kept = test_read (path);
  assert_hex (kept, "31");

  g_assert_true (ddc_file_write (path, second, DDC_WRITE_REPLACE, NULL));
  g_autoptr (GBytes) replaced = test_read (path);
  assert_hex (replaced, "32");
  g_assert_cmpint (g_unlink (path), ==, 0);
  g_assert_cmpint (g_rmdir (folder), ==, 0);
}

static void
refuses_a_file_over_the_limit (void)
{
  g_autoptr (GError) error = NULL;
  g_assert_null (ddc_file_read ("/dev/zero", 10000, &error));
  g_assert_error (error, DDC_ERROR, DDC_ERROR_INPUT);
}

static void
snapshot_outlives_a_change (void)
{
  gsize size = 9 << 20;
  g_autoptr (GBytes) large = g_bytes_new_take (g_strnfill (size, 'a'), size);
  g_autoptr (GBytes) other = test_bytes ("bc");
  test_write ("large", large);
  g_autoptr (DdcContent) snapshot = ddc_content_new_snapshot ("large", NULL);
  test_write ("large", other);

  g_autoptr (DdcContent) tail = ddc_content_new_range (snapshot, size - 3, 3);
  g_autoptr (DdcContent) small = ddc_content_new (other);
  g_autoptr (GPtrArray) parts = g_ptr_array_new ();
  g_ptr_array_add (parts, tail);
  g_ptr_array_add (parts, small);
  g_autoptr (DdcContent) joined = ddc_content_new_joined (parts);
  g_autoptr (GBytes) read = ddc_content_read (joined, 1, 100, NULL);
  assert_hex (read, "61616263");
}

static void
reads_a_password_however_saved (void)
{
  for (gsize i = 0; i < G_N_ELEMENTS (encodings); i++)
    {
      g_autoptr (GBytes) file = encoded ("Құпия 12\r\nsecond line\r\n", encodings[i]);
      test_write ("pin", file);
      g_autoptr (DdcSecret) secret = ddc_secret_new_from_file ("pin", NULL);
      g_assert_cmpstr (ddc_secret_text (secret), ==, "Құпия 12");
    }
}

static void
stops_a_child_at_its_deadline (void)
{
  const char *const argv[] = { "sleep", "1000", NULL };
  DdcChild child = { .argv = argv, .timeout_seconds = 1 };
  g_autoptr (GError) error = NULL;
  g_assert_false (ddc_child_run (&child, &error));
  test_assert_contains (error->message, "did not finish");
}

static void
reads_configuration_however_saved (void)
{
  static const char *const saved_as[] = { "UTF-8", "UTF-16", "RK1048" };
  for (gsize i = 0; i < G_N_ELEMENTS (saved_as); i++)
    {
      g_autoptr (GBytes) file = encoded ("[Office]\r\nInstructions_KK = \"Қала\" \r\nemblem = x\r\n"
                                         "[services]\r\ntries=2\r\ncache = a/b\r\n",
                                         saved_as[i]);
      test_write ("a.conf", file);
      g_autoptr (GError) error = NULL;
      g_autoptr (DdcConfig) config = ddc_config_load ("a.conf", &error);
      g_assert_no_error (error);
      g_autofree char *cache = g_canonicalize_filename ("a/b", NULL);
      g_assert_cmpstr (ddc_config_text (config, "office", "instructions-kk"), ==, "Қала");
      g_assert_cmpstr (ddc_config_text (config, "services", "cache"), ==, cache);
      g_assert_cmpuint (ddc_config_number (config, "services", "tries", 3), ==, 2);
      test_assert_contains (ddc_config_warnings (config)[0], "line 3");
      if (g_str_equal (saved_as[i], "RK1048"))
        test_assert_contains (ddc_config_warnings (config)[1],
                              "line 2: the file is not in Unicode");
      else
        g_assert_null (ddc_config_warnings (config)[1]);
    }
}

static void
names_the_line_of_a_bad_value (void)
{
  g_autoptr (GBytes) file = test_bytes ("[services]\n\ntimeout = soon\n");
  test_write ("bad.conf", file);
  g_autoptr (GError) error = NULL;
  g_assert_null (ddc_config_load ("bad.conf", &error));
  g_assert_error (error, DDC_ERROR, DDC_ERROR_CONFIG);
  test_assert_contains (error->message, "bad.conf, line 3: timeout");
}

static void
reads_indefinite_lengths (void)
{
  g_autoptr (GBytes) ber = ddc_bytes_from_hex ("3080 2480 040161 040162 0000 0603883703 0000");
  DdcDer der;
  g_assert_true (ddc_der_parse (ber, &der));
  DdcDer pieces = ddc_der_child (&der, 0);
  DdcDer oid = ddc_der_child (&der, 1);
  g_autoptr (GBytes) octets = ddc_der_octets (&pieces);
  assert_hex (octets, "6162");
  g_assert_true (ddc_der_is_oid (&oid, "2.999.3")); /* the example of X.690, 8.19.5 */
}

static void
refuses_malformed_encodings (void)
{
  static const char *const cases[] = { "", "30", "3003 0205 00", "3080 0500", "0480 0000" };
  DdcDer der;
  for (gsize i = 0; i < G_N_ELEMENTS (cases); i++)
    {
      g_autoptr (GBytes) bytes = ddc_bytes_from_hex (cases[i]);
      g_assert_false (ddc_der_parse (bytes, &der));
    }

  g_autoptr (DdcDerWriter) writer = ddc_der_writer_new ();
  for (int depth = DDC_DER_NESTING_LIMIT; depth <= DDC_DER_NESTING_LIMIT + 1; depth++)
    {
      for (int i = 0; i < depth; i++)
        ddc_der_begin (writer, DDC_TAG_SEQUENCE);
      g_autoptr (GBytes) nested = ddc_der_finish (writer);
      g_assert_cmpint (ddc_der_parse (nested, &der), ==, depth == DDC_DER_NESTING_LIMIT);
    }
}

static void
writes_sets_in_order (void)
{
  g_autoptr (DdcDerWriter) writer = ddc_der_writer_new ();
  ddc_der_begin (writer, DDC_TAG_SET);
  ddc_der_put_time (writer, ddc_time_parse ("2050-01-01T00:00:00.5Z"));
  ddc_der_put_number (writer, DDC_TAG_INTEGER, 128);
  ddc_der_put_number (writer, DDC_TAG_INTEGER, 0);
  ddc_der_end_sorted (writer);
  g_autoptr (GBytes) bytes = ddc_der_finish (writer);
  assert_hex (bytes, "311802010002020080180f32303530303130313030303030305a");
}

int
main (int argc, char **argv)
{
  test_init (&argc, &argv);
  g_test_add_func ("/bytes/unarmors-every-saved-form", unarmors_every_saved_form);
  g_test_add_func ("/text/makes-hidden-characters-visible", makes_hidden_characters_visible);
  g_test_add_func ("/time/reads-and-writes", reads_and_writes_times);
  g_test_add_func ("/file/never-replaces-unasked", never_replaces_a_file_unasked);
  g_test_add_func ("/file/refuses-over-the-limit", refuses_a_file_over_the_limit);
  g_test_add_func ("/content/snapshot-outlives-a-change", snapshot_outlives_a_change);
  g_test_add_func ("/secret/reads-a-password-however-saved", reads_a_password_however_saved);
  g_test_add_func ("/child/stops-at-its-deadline", stops_a_child_at_its_deadline);
  g_test_add_func ("/config/reads-however-saved", reads_configuration_however_saved);
  g_test_add_func ("/config/names-the-line-of-a-bad-value", names_the_line_of_a_bad_value);
  g_test_add_func ("/der/reads-indefinite-lengths", reads_indefinite_lengths);
  g_test_add_func ("/der/refuses-malformed-encodings", refuses_malformed_encodings);
  g_test_add_func ("/der/writes-sets-in-order", writes_sets_in_order);
  return g_test_run ();
}
