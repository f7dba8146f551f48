/* Texts in a card's languages. Every string and block it gives lives as long as the wording.
 * MESSAGE and FORMAT are English, marked with N_. */
#pragma once

#include "card/options.h"
#include "layout/content.h"

typedef struct
{
  DdcCardLanguage choice;
  DdcLanguage languages[DDC_CARD_LANGUAGES]; /* the state language first */
  guint n_languages;
  int offset; /* of every time on the card, in seconds east of UTC */
  GPtrArray *blocks;
  GPtrArray *lists;
} DdcWording;

DdcWording *ddc_wording_new (const DdcCardOptions *options, const DdcConfig *config, DdcTime time,
                             GError **error);
void ddc_wording_free (DdcWording *wording);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcWording, ddc_wording_free)

/* Take over a block from g_malloc, or a list of strings. */
gpointer ddc_wording_keep (DdcWording *wording, gpointer block);
const char *const *ddc_wording_keep_list (DdcWording *wording, GStrv list);

/* One text for each language, joined by SEPARATOR; a text that both share stands once. */
const char *ddc_wording_join (DdcWording *wording, const char *const texts[DDC_CARD_LANGUAGES],
                              const char *separator);
/* The languages side by side, for a label. */
const char *ddc_say (DdcWording *wording, const char *format, ...) G_GNUC_PRINTF (2, 3);
/* The languages one below the other, for a sentence. */
const char *ddc_say_stacked (DdcWording *wording, const char *format, ...) G_GNUC_PRINTF (2, 3);
/* For a message from a table. */
const char *ddc_say_message (DdcWording *wording, const char *message, const char *separator);
DdcNotice ddc_say_notice (DdcWording *wording, DdcTone tone, const char *heading, const char *text);

/* NULL for DDC_TIME_NONE. */
const char *ddc_say_time (DdcWording *wording, DdcTime time);
const char *ddc_say_size (DdcWording *wording, guint64 size);
/* Somebody's own words, made printable; NULL if there are none. */
const char *ddc_quote (DdcWording *wording, const char *text);
/* The same, keeping line ends. */
const char *ddc_quote_lines (DdcWording *wording, const char *text);
/* Not translated. */
const char *ddc_wording_printf (DdcWording *wording, const char *format, ...) G_GNUC_PRINTF (2, 3);
/* LIST, SEPARATOR and ITEM; whichever of LIST and ITEM is not NULL if the other is. */
const char *ddc_wording_append (DdcWording *wording, const char *list, const char *separator,
                                const char *item);
