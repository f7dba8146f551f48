/* Putting a card together from an original and signatures that have passed. */
#pragma once

#include "base/config.h"
#include "base/content.h"
#include "card/options.h"
#include "card/visualize.h"
#include "ddcard-report.h"

typedef struct
{
  GBytes *bytes; /* a detached CMS with one signer */
  const DdcSignatureReport *report;
} DdcCardSignature;

typedef struct
{
  DdcContent *original;
  const char *name; /* its file name, without folders */
  const char *mime_type;
  const DdcVisual *visual;            /* NULL if pages were not asked for */
  const DdcCardSignature *signatures; /* in any order */
  guint n_signatures;
  const DdcCardOptions *options;
  const DdcConfig *config; /* the groups [card] and [office] */
  DdcTime time;            /* when the card is made */
} DdcCardParts;

/* Whether the time zone, language, logo and fonts are usable. Call it before the token signs. */
gboolean ddc_card_check_options (const DdcCardOptions *options, const DdcConfig *config,
                                 GError **error);

/* Writes the card to OUTPUT and leaves committing to the caller. Signatures are attached in the
 * order of their time stamps; one whose report is not PASSED is refused. Sentences for the user,
 * such as why a signature has no QR codes, are added to WARNINGS, which frees them with g_free. */
gboolean ddc_card_assemble (const DdcCardParts *parts, DdcOutput *output, GPtrArray *warnings,
                            GError **error);
