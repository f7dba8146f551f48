/* The files embedded in a PDF, and whether every viewer would list the same ones. */
#pragma once

#include "pdf/file.h"

typedef struct
{
  GBytes *key; /* in the name tree */
  /* Every name that some viewer would use, the preferred one first; never empty. They are as the
   * file has them, so not always UTF-8 and never safe as paths. */
  GPtrArray *names;
  char *description; /* or NULL */
  DdcTime modified;  /* or DDC_TIME_NONE */
  qpdf_oh stream;    /* 0 if the entry holds no data */
} DdcPdfEmbedded;

/* The entries of the EmbeddedFiles name tree in the file's order, as DdcPdfEmbedded. Fails if the
 * tree loops or is too deep. */
GPtrArray *ddc_pdf_list_embedded (DdcPdf *pdf, GError **error);

/* A clause that says why another viewer could show another first file than FILES has, other data
 * under one of the names, or a file that is not among them. NULL if there is no such reason.
 * Call it after reading the files' data, as reading may bring damage to light. */
char *ddc_pdf_doubt_embedded (DdcPdf *pdf, const GPtrArray *files);
