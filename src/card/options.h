/* What the user may choose about a card's pages. */
#pragma once

#include "base/config.h"

/* The language of a card's pages, which does not follow the language of messages. */
typedef enum
{
  DDC_CARD_LANGUAGE_DEFAULT, /* as configured, else Russian */
  DDC_CARD_LANGUAGE_RU,
  DDC_CARD_LANGUAGE_KK,
  DDC_CARD_LANGUAGE_KK_RU,
} DdcCardLanguage;

/* Reads "ru", "kk" or "kk+ru"; anything else is DDC_ERROR_USAGE. */
gboolean ddc_card_language_parse (const char *name, DdcCardLanguage *language, GError **error);
/* The reverse; NULL for DDC_CARD_LANGUAGE_DEFAULT. */
const char *ddc_card_language_name (DdcCardLanguage language);

/* All zeroes is the usual card. */
typedef struct
{
  DdcCardLanguage language;
  const char *title;       /* NULL for the original's file name */
  const char *description; /* or NULL */
  const char *time_zone;   /* "Asia/Aqtobe", "UTC+5" or "+05:00"; NULL as configured, else Almaty */
  gboolean no_pages;       /* leave out the visualization of the document */
  gboolean no_signature_pages;
  gboolean no_qr;
} DdcCardOptions;

/* The options' choice, else the configured one. */
gboolean ddc_card_choose_language (const DdcCardOptions *options, const DdcConfig *config,
                                   DdcCardLanguage *language, GError **error);
/* OFFSET receives the seconds east of UTC that the chosen zone has at TIME. */
gboolean ddc_card_choose_offset (const DdcCardOptions *options, const DdcConfig *config,
                                 DdcTime time, int *offset, GError **error);
