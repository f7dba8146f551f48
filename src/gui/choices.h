/* What to make and how a card is to look: the options of signing and of assembling. */
#pragma once

#include "gui/shell.h"

#define CHOICES_KIND_LIMIT 4

typedef struct
{
  DdcKind kinds[CHOICES_KIND_LIMIT]; /* on offer */
  guint kind_count;
  guint kind; /* an index into them */
  guint language;
  gboolean is_card_already;
  gboolean with_pages;
  gboolean with_signature_pages;
  gboolean with_qr;
  gboolean is_visible;
  char *title;
  char *description;
  gboolean is_open;
  gboolean takes_text; /* a title is for one document, and needs a keyboard */
} Choices;

/* Offers the kinds that suit all of DOCUMENTS. ADDS_SIGNER tells that they are signed files whose
 * signatures are to be kept. */
void choices_init (Choices *self, const Shell *shell, const GPtrArray *documents,
                   gboolean adds_signer);
/* Offers only a card, of DOCUMENT or of the original in it. */
void choices_init_assembly (Choices *self, const Shell *shell, DdcDocument *document);
void choices_clear (Choices *self);
GtkWidget *choices_build (Choices *self);

DdcKind choices_kind (const Choices *self);
DdcOptions *choices_to_options (const Choices *self);
/* Untranslated. */
const char *kind_label (DdcKind kind);
