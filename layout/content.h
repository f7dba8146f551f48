/* Everything that a card's own pages say, as plain structures. Texts are translated and printable
 * UTF-8, in which "\n" breaks a line. Any text may be NULL, and of any length unless noted. */
#pragma once

#include <cairo.h>
#include <glib.h>

#define DDC_CARD_LANGUAGES 2
#define DDC_NOTICES 6
#define DDC_FACT_ROWS 2
#define DDC_FACTS_IN_ROW 3
#define DDC_TABLES 4
#define DDC_TABLE_FIELDS 10

/* A field without a value is left out. */
typedef struct
{
  const char *label;
  const char *value;
} DdcField;

typedef enum
{
  DDC_TONE_PLAIN,
  DDC_TONE_CAUTION,
  DDC_TONE_ALERT,
} DdcTone;

/* A paragraph under a heading, with a column for each language. */
typedef struct
{
  DdcTone tone;
  DdcField columns[DDC_CARD_LANGUAGES];
} DdcNotice;

typedef struct
{
  const char *name;
  const char *note;
  const char *details;
} DdcListedFile;

typedef enum
{
  DDC_PART_INFORMATION,
  DDC_PART_DOCUMENT,
  DDC_PART_SIGNATURES,
} DdcPart;

#define DDC_PARTS 3

typedef struct
{
  const char *office;
  cairo_surface_t *logo; /* an image surface, or NULL */
  const char *heading;
  DdcNotice standing; /* what the reader must know first */
  DdcField title;
  DdcField description;
  DdcField facts[DDC_FACTS_IN_ROW];
  const char *contents_heading;
  const char *contents[DDC_PARTS];
  const char *contents_note;
  const char *files_heading;
  const DdcListedFile *files; /* the original, then the signatures */
  guint n_files;
  DdcNotice notices[DDC_NOTICES];
} DdcInformation;

typedef struct
{
  const char *heading;
  DdcField fields[DDC_TABLE_FIELDS];
} DdcTable;

typedef struct
{
  const char *number;       /* "Signature 1 of 2" */
  const char *continuation; /* heads a further page */
  const char *signer;
  DdcField facts[DDC_FACT_ROWS][DDC_FACTS_IN_ROW];
  DdcTable tables[DDC_TABLES];
  const char *codes_heading;
  const char *codes_note;
  const char *const *codes; /* the NULL-terminated payloads of its QR codes, or NULL */
} DdcSignatureSheet;

/* What repeats around the pages. Each text but the watermark is one line that fits a page. */
typedef struct
{
  const char *headers[DDC_PARTS];
  const char *footer;
  const char *warning; /* on every page, the first too */
  const char *watermark;
} DdcFrame;

typedef struct
{
  DdcFrame frame;
  DdcInformation information;
  guint n_document_pages;
  gboolean has_portrait; /* among the document's pages */
  gboolean has_landscape;
  const DdcSignatureSheet *signatures; /* one for each signature, or none */
  guint n_signatures;
} DdcCardContent;
