/* How a card looks, and what recovery from paper finds. Include <ddcard.h>. */
#pragma once

#include "ddcard-types.h"

G_BEGIN_DECLS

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

/* One signature of which QR codes were seen. It is read-only. */
typedef struct
{
  char *id;          /* its signId, fit to be part of a file name */
  char *file_name;   /* "<id>.cms", unique among those recovered together */
  guint total;       /* how many codes it has */
  GArray *missing;   /* of guint: the numbers of the codes not read, from 1 */
  GBytes *signature; /* NULL if it could not be rebuilt */
  char *problem;     /* why not, and what to do, as sentences; else "" */
} DdcRecovered;

G_END_DECLS
