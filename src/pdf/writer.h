/* Streams numbered objects and their cross-reference table into a new PDF file. The first failure
 * is kept, and everything after it is discarded. */
#pragma once

#include "base/content.h"

/* The third line of a card that we wrote. It tells a truncated card from other damaged files. */
#define DDC_PDF_CARD_COMMENT "%document card\n"
/* The key that says the same in the information dictionary, where it survives rewriting. */
#define DDC_PDF_CARD_KEY "/DocumentCard"
#define DDC_PDF_CARD_LANGUAGE_KEY "/DocumentCardLanguage"

typedef struct DdcPdfWriter DdcPdfWriter;

/* Writes to OUTPUT or, if that is NULL, to FD. */
DdcPdfWriter *ddc_pdf_writer_new (DdcOutput *output, int fd);
void ddc_pdf_writer_free (DdcPdfWriter *writer);

/* A new object number. Each must be written once, in any order. */
guint ddc_pdf_writer_reserve (DdcPdfWriter *writer);
void ddc_pdf_writer_object (DdcPdfWriter *writer, guint id, const GString *value);
/* ENTRIES are those of the stream's dictionary, without /Length. */
void ddc_pdf_writer_stream (DdcPdfWriter *writer, guint id, const char *entries, const guint8 *data,
                            gsize size);
void ddc_pdf_writer_content (DdcPdfWriter *writer, guint id, const char *entries,
                             const DdcContent *content);
/* Takes ERROR over as the writer's failure. */
void ddc_pdf_writer_fail (DdcPdfWriter *writer, GError *error);

gboolean ddc_pdf_writer_finish (DdcPdfWriter *writer, guint catalog, guint info, gboolean is_card,
                                GError **error);
