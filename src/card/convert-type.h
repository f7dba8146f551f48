/* What kind of document a file is. The content decides; the name only settles a tie. */
#pragma once

#include "base/content.h"

typedef enum
{
  DDC_TYPE_OTHER,
  DDC_TYPE_PDF,
  DDC_TYPE_IMAGE,
  DDC_TYPE_TEXT,
  DDC_TYPE_HTML,
  DDC_TYPE_OFFICE,
  DDC_TYPE_LOCKED_OFFICE, /* needs a password */
} DdcTypeKind;

typedef struct
{
  DdcTypeKind kind;
  char mime_type[128];
  const char *extension; /* the usual one of an office file */
} DdcDocumentType;

DdcDocumentType ddc_document_type (DdcContent *document, const char *name);
