/* Writes a new PDF whose pages are layers of other PDFs' pages. Output is streamed: memory does not
 * grow with the size of what is copied. The first failure is kept and reported on finishing, so the
 * other calls cannot fail. A composer is used by one thread at a time. */
#pragma once

#include "pdf/pages.h"

typedef struct DdcPdfComposer DdcPdfComposer;

/* In points from the top left corner of the page, as in Cairo. */
typedef struct
{
  double x, y, width, height;
} DdcPdfBox;

typedef struct
{
  const char *title;    /* viewers show it in place of the file name */
  const char *language; /* BCP 47 */
  const char *creator;
  DdcTime created;
  gboolean is_card; /* marks the file as a document card, whatever happens to its attachments */
  const char *subject;
  const char *card_language; /* as the user chose it, such as "kk+ru" */
} DdcPdfInfo;

typedef enum
{
  DDC_PDF_SOURCE,     /* the original that the pages show */
  DDC_PDF_SUPPLEMENT, /* a signature */
} DdcPdfRelationship;

typedef struct
{
  const char *name;        /* UTF-8; stored in NFC */
  const char *description; /* or NULL */
  const char *mime_type;
  DdcTime modified;
  DdcPdfRelationship relationship;
  DdcContent *content;
} DdcPdfAttachment;

/* OUTPUT must be empty and outlive the composer. The caller commits it after finishing. */
DdcPdfComposer *ddc_pdf_composer_new (DdcOutput *output);
/* Writes to the empty file FD, which stays the caller's. */
DdcPdfComposer *ddc_pdf_composer_new_for_fd (int fd);
void ddc_pdf_composer_free (DdcPdfComposer *composer);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcPdfComposer, ddc_pdf_composer_free)

/* Ends the current page and starts the next. Each layer is drawn over those before it, and starts
 * from the default graphics state. */
void ddc_pdf_composer_add_page (DdcPdfComposer *composer, double width, double height);

/* A layer: page INDEX of SOURCE, upright, with its annotations, stretched to fill BOX and clipped
 * to it. A NULL box is the page's own size at the top left corner. The page becomes a form XObject
 * that is stored once however often it is placed, so a further use costs about 60 bytes. Nothing
 * active is copied. The composer keeps a reference to SOURCE. */
void ddc_pdf_composer_place (DdcPdfComposer *composer, DdcPdfPages *source, guint index,
                             const DdcPdfBox *box);
/* Stores all pages of SOURCE now, which leaves little for placing them to do. */
void ddc_pdf_composer_store (DdcPdfComposer *composer, DdcPdfPages *source);
/* Stores a square one-bit image, in rows padded to whole bytes, and gives its number. */
guint ddc_pdf_composer_store_stencil (DdcPdfComposer *composer, guint side, const GByteArray *rows);
/* A layer: black where the bits of that STENCIL are set, with hard edges, stretched to fill BOX. */
void ddc_pdf_composer_place_stencil (DdcPdfComposer *composer, guint stencil, const DdcPdfBox *box);
/* A layer of content-stream OPERATORS that need no resources, in the coordinates of a DdcPdfBox. */
void ddc_pdf_composer_draw (DdcPdfComposer *composer, const char *operators);
/* Makes BOX of the current page a link to page TARGET, counted from 0, which may come later. */
void ddc_pdf_composer_link (DdcPdfComposer *composer, const DdcPdfBox *box, guint target);

/* Adds a bookmark at any time. A NESTED one goes under the last that was not. */
void ddc_pdf_composer_bookmark (DdcPdfComposer *composer, const char *title, guint target,
                                gboolean nested);
/* Attaches a file at any time. Files are listed and stored in the order of these calls,
 * uncompressed, so that a reader can hash them where they lie. The PDF opens with the list shown.
 */
void ddc_pdf_composer_attach (DdcPdfComposer *composer, const DdcPdfAttachment *attachment);

/* Strings of INFO may be NULL, and its time DDC_TIME_NONE. */
gboolean ddc_pdf_composer_finish (DdcPdfComposer *composer, const DdcPdfInfo *info, GError **error);
