/* Opens a card by the preparatory steps of the specification: the first attachment is the original
 * and the rest are its signatures. Nothing here judges a signature. */
#pragma once

#include "base/config.h"
#include "base/content.h"

#define DDC_CARD_SIGNATURE_COUNT_LIMIT 500
#define DDC_CARD_SIGNATURE_SIZE_LIMIT ((guint64)128 << 20)

typedef struct
{
  char *name;          /* safe as a file name, and unique within the card whatever the case */
  char *description;   /* "" if there is none */
  DdcTime modified;    /* or DDC_TIME_NONE */
  DdcContent *content; /* a large one is a range of the card or a temporary file, not memory */
} DdcCardFile;

typedef struct
{
  DdcCardFile *original;
  GPtrArray *signatures; /* of DdcCardFile, in the card's order; at least one unless salvaged */
  char *title;           /* of the PDF, or "". Nobody signed it */
  char *description;     /* likewise */
  char *language;        /* likewise: "ru", "kk" or "kk+ru" in a card of ours */
  GPtrArray *warnings;   /* of sentences */
  gboolean has_signed_field;
} DdcOpenedCard;

typedef enum
{
  DDC_OPEN_STRICT,
  /* For rescuing files, never for a verdict: an ambiguous or damaged structure is only a warning.
   */
  DDC_OPEN_SALVAGE,
} DdcOpenMode;

/* Whether a file has a PDF header where viewers look for one. */
gboolean ddc_content_is_pdf (DdcContent *file);

/* Opens FILE if it is a card. For any other file, such as a PDF that merely has attachments,
 * succeeds and sets *CARD to NULL. The original has passed ddc_screen; CONFIG may be NULL.
 * DDC_ERROR_INPUT refuses a card that is over a limit, holds a program, has no signatures, or in
 * which another viewer could find a different original. */
gboolean ddc_card_open (DdcContent *file, DdcOpenMode mode, const DdcConfig *config,
                        GCancellable *cancellable, DdcOpenedCard **card, GError **error);
void ddc_opened_card_free (DdcOpenedCard *card);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcOpenedCard, ddc_opened_card_free)
