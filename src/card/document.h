/* The inside of a DdcDocument. */
#pragma once

#include "card/open.h"
#include "card/work.h"
#include "pki/cms.h"

#include <sys/stat.h>

typedef struct DdcFileFormat DdcFileFormat;

struct DdcDocument
{
  char *name;
  char *path; /* or NULL */
  DdcContent *content;
  struct stat identity; /* of the file at PATH when it was opened */

  /* Filled in once, by ddc_document_format, and constant afterwards. */
  GMutex lock;
  gboolean examined;
  const DdcFileFormat *format;
  GError *fault; /* why it cannot be read, although it is of that format */
  gboolean detached;
  DdcOpenedCard *card;
  DdcCms *cms;
  gboolean is_mail;       /* CMS came out of an S/MIME message */
  DdcContent *mail_part;  /* the signed part of that, or NULL */
  GPtrArray *xml_objects; /* of DdcXadesObject: what the first XML signature covers */
};

DdcDocument *ddc_document_new_from_content (const char *name, DdcContent *content);
/* NULL for an ordinary document. */
const DdcFileFormat *ddc_document_format (DdcDocument *document);
/* The same for a file that must be signed and readable. */
const DdcFileFormat *ddc_document_require_format (DdcDocument *document, GError **error);
/* Its path or else its name, printable, for a message. */
char *ddc_document_label (const DdcDocument *document);
/* Puts that before the message of ERROR, and returns FALSE. */
gboolean ddc_document_blame (const DdcDocument *document, GError **error);
/* Sets SAME to whether two documents have the same bytes. */
gboolean ddc_document_compare (DdcDocument *a, DdcDocument *b, gboolean *same, GError **error);
