#include "tests/support/pdf.h"

#include "base/bytes.h"
#include "tests/support/support.h"

struct TestPdf
{
  GString *file;
  GString *table;
  guint count;
};

TestPdf *
test_pdf_new (void)
{
  TestPdf *pdf = g_new0 (TestPdf, 1);
  pdf->file = g_string_new ("%PDF-1.7\n");
  pdf->table = g_string_new ("0000000000 65535 f \n");
  return pdf;
}

static void
begin_object (TestPdf *pdf)
{
  g_string_append_printf (pdf->table, "%010zu 00000 n \n", pdf->file->len);
  g_string_append_printf (pdf->file, "%u 0 obj\n", ++pdf->count);
}

void
test_pdf_add (TestPdf *pdf, const char *format, ...)
{
  begin_object (pdf);
  va_list arguments;
  va_start (arguments, format);
  g_string_append_vprintf (pdf->file, format, arguments);
  va_end (arguments);
  g_string_append (pdf->file, "\nendobj\n");
}

void
test_pdf_add_stream (TestPdf *pdf, const char *entries, const void *data, gssize size)
{
  size = size < 0 ? (gssize)strlen (data) : size;
  begin_object (pdf);
  g_string_append_printf (pdf->file, "<</Length %zd%s>>\nstream\n", size, entries);
  g_string_append_len (pdf->file, data, size);
  g_string_append (pdf->file, "\nendstream\nendobj\n");
}

GBytes *
test_pdf_finish (TestPdf *pdf, const char *trailer)
{
  g_string_append_printf (
    pdf->file, "xref\n0 %u\n%strailer\n<</Size %u/Root 1 0 R%s>>\nstartxref\n%zu\n%%%%EOF\n",
    pdf->count + 1, pdf->table->str, pdf->count + 1, trailer, pdf->file->len);
  GBytes *file = g_string_free_to_bytes (pdf->file);
  g_string_free (pdf->table, TRUE);
  g_free (pdf);
  return file;
}

GBytes *
test_pdf_update (GBytes *file, guint id, guint generation, const char *value, const char *trailer)
{
  gsize size = g_bytes_get_size (file);
  GString *copy = g_string_new_len (g_bytes_get_data (file, NULL), (gssize)size);
  guint64 previous = g_ascii_strtoull (strstr (copy->str + size - 30, "startxref") + 9, NULL, 10);
  g_string_append_printf (copy, "%u %u obj\n%s\nendobj\n", id, generation, value);
  g_string_append_printf (
    copy,
    "xref\n%u 1\n%010zu %05u n \ntrailer\n<</Root 1 0 R/Prev %" G_GUINT64_FORMAT
    "%s>>\nstartxref\n%zu\n%%%%EOF\n",
    id, size, generation, previous, trailer, copy->len);
  return g_string_free_to_bytes (copy);
}

GBytes *
test_pdf_rewrite (GBytes *file, const char *option)
{
  test_write ("before.pdf", file);
  g_assert_cmpint (
    test_run (NULL, "qpdf", "--warning-exit-0", option, "before.pdf", "after.pdf", NULL), ==, 0);
  return test_read ("after.pdf");
}

GBytes *
test_replace (GBytes *file, const char *from, const char *to)
{
  GString *copy = g_string_new_len (g_bytes_get_data (file, NULL), (gssize)g_bytes_get_size (file));
  const char *found = memmem (copy->str, copy->len, from, strlen (from));
  g_assert_nonnull (found);
  gssize at = found - copy->str;
  g_string_insert (g_string_erase (copy, at, (gssize)strlen (from)), at, to);
  return g_string_free_to_bytes (copy);
}

char *
test_save_content (DdcContent *content)
{
  g_autofree char *folder = test_make_dir ();
  char *path = g_build_filename (folder, "file.pdf", NULL);
  g_autoptr (GBytes) bytes = ddc_content_bytes (content, NULL);
  test_write (path, bytes);
  return path;
}

TestPicture *
test_pdf_render (const char *path, guint page)
{
  g_autofree char *number = g_strdup_printf ("%u", page);
  g_assert_cmpint (test_run (NULL, "pdftoppm", "-cropbox", "-r", "72", "-singlefile", "-f", number,
                             path, "picture", NULL),
                   ==, 0);
  TestPicture *picture = g_new (TestPicture, 1);
  picture->file = test_read ("picture.ppm");
  char *rest = NULL;
  picture->width =
    (guint)g_ascii_strtoull ((const char *)ddc_bytes_data (picture->file) + 3, &rest, 10);
  picture->height = (guint)g_ascii_strtoull (rest, &rest, 10);
  picture->pixels = (const guint8 *)rest + strlen ("\n255\n");
  return picture;
}

void
test_picture_free (TestPicture *picture)
{
  g_bytes_unref (picture->file);
  g_free (picture);
}

char
test_picture_colour (const TestPicture *picture, guint x, guint y)
{
  g_assert_true (x < picture->width && y < picture->height);
  const guint8 *p = picture->pixels + 3 * ((gsize)y * picture->width + x);
  return "KRGYBMCW"[(p[0] >> 7) | (p[1] >> 7) << 1 | (p[2] >> 7) << 2];
}

char *
test_pdf_text (const char *path)
{
  char *text = NULL;
  g_assert_cmpint (test_run (&text, "pdftotext", "-q", "-raw", path, "-", NULL), ==, 0);
  return text;
}
