/* PDFs spelt out object by object, and what Poppler makes of a PDF. */
#pragma once

#include "base/content.h"

typedef struct TestPdf TestPdf;

/* Objects are numbered from 1 as they are added, and the first must be the catalog. */
TestPdf *test_pdf_new (void);
void test_pdf_add (TestPdf *pdf, const char *format, ...) G_GNUC_PRINTF (2, 3);
/* A SIZE of -1 means that DATA is text. */
void test_pdf_add_stream (TestPdf *pdf, const char *entries, const void *data, gssize size);
/* Frees PDF. TRAILER holds further entries of the trailer. */
GBytes *test_pdf_finish (TestPdf *pdf, const char *trailer);

/* FILE, made by the calls above, with an incremental update that defines object ID anew. */
GBytes *test_pdf_update (GBytes *file, guint id, guint generation, const char *value,
                         const char *trailer);
/* FILE as qpdf writes it with OPTION. */
GBytes *test_pdf_rewrite (GBytes *file, const char *option);
/* A copy of FILE with the first FROM replaced by TO. */
GBytes *test_replace (GBytes *file, const char *from, const char *to);
/* Saves CONTENT under a new name, which it returns. */
char *test_save_content (DdcContent *content);

typedef struct
{
  guint width, height;
  const guint8 *pixels; /* three bytes each */
  GBytes *file;
} TestPicture;

/* Page PAGE, counted from 1, at one pixel a point. */
TestPicture *test_pdf_render (const char *path, guint page);
void test_picture_free (TestPicture *picture);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (TestPicture, test_picture_free)

/* The nearest of "K", "R", "G", "Y", "B", "M", "C" and "W". */
char test_picture_colour (const TestPicture *picture, guint x, guint y);
char *test_pdf_text (const char *path);
