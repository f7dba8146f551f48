#include "card/wording.h"

#include "base/error.h"
#include "base/i18n.h"
#include "base/time.h"

static gboolean
has_catalogue (DdcLanguage language)
{
  const char *message = N_ ("Electronic document card");
  return strcmp (ddc_translate (language, message), message) != 0;
}

DdcWording *
ddc_wording_new (const DdcCardOptions *options, const DdcConfig *config, DdcTime time,
                 GError **error)
{
  g_autoptr (DdcWording) wording = g_new0 (DdcWording, 1);
  wording->blocks = g_ptr_array_new_with_free_func (g_free);
  wording->lists = g_ptr_array_new_with_free_func ((GDestroyNotify)g_strfreev);
  if (!ddc_card_choose_language (options, config, &wording->choice, error)
      || !ddc_card_choose_offset (options, config, time, &wording->offset, error))
    return NULL;

  if (wording->choice != DDC_CARD_LANGUAGE_RU)
    wording->languages[wording->n_languages++] = DDC_LANGUAGE_KK;
  if (wording->choice != DDC_CARD_LANGUAGE_KK)
    wording->languages[wording->n_languages++] = DDC_LANGUAGE_RU;
  for (guint i = 0; i < wording->n_languages; i++)
    if (!has_catalogue (wording->languages[i]))
      {
        ddc_fail (error, DDC_ERROR_CONFIG,
                  _ ("The Russian or Kazakh texts of the card are missing. Install ddcard again."));
        return NULL;
      }
  return g_steal_pointer (&wording);
}

void
ddc_wording_free (DdcWording *wording)
{
  g_ptr_array_unref (wording->blocks);
  g_ptr_array_unref (wording->lists);
  g_free (wording);
}

gpointer
ddc_wording_keep (DdcWording *wording, gpointer block)
{
  g_ptr_array_add (wording->blocks, block);
  return block;
}

const char *const *
ddc_wording_keep_list (DdcWording *wording, GStrv list)
{
  g_ptr_array_add (wording->lists, list);
  return (const char *const *)list;
}

const char *
ddc_wording_printf (DdcWording *wording, const char *format, ...)
{
  va_list arguments;
  va_start (arguments, format);
  char *text = g_strdup_vprintf (format, arguments);
  va_end (arguments);
  return ddc_wording_keep (wording, text);
}

const char *
ddc_wording_append (DdcWording *wording, const char *list, const char *separator, const char *item)
{
  if (list == NULL || item == NULL)
    return list != NULL ? list : item;
  return ddc_wording_keep (wording, g_strconcat (list, separator, item, NULL));
}

const char *
ddc_wording_join (DdcWording *wording, const char *const texts[DDC_CARD_LANGUAGES],
                  const char *separator)
{
  if (wording->n_languages == 1 || g_strcmp0 (texts[0], texts[1]) == 0)
    return texts[0];
  return ddc_wording_append (wording, texts[0], separator, texts[1]);
}

G_GNUC_PRINTF (3, 0)
static const char *
say_in_each (DdcWording *wording, const char *separator, const char *format, va_list arguments)
{
  const char *texts[DDC_CARD_LANGUAGES] = { NULL };
  for (guint i = 0; i < wording->n_languages; i++)
    {
      va_list copy;
      va_copy (copy, arguments);
      texts[i] = ddc_wording_keep (
        wording, g_strdup_vprintf (ddc_translate (wording->languages[i], format), copy));
      va_end (copy);
    }
  return ddc_wording_join (wording, texts, separator);
}

const char *
ddc_say (DdcWording *wording, const char *format, ...)
{
  va_list arguments;
  va_start (arguments, format);
  const char *text = say_in_each (wording, " / ", format, arguments);
  va_end (arguments);
  return text;
}

const char *
ddc_say_stacked (DdcWording *wording, const char *format, ...)
{
  va_list arguments;
  va_start (arguments, format);
  const char *text = say_in_each (wording, "\n", format, arguments);
  va_end (arguments);
  return text;
}

const char *
ddc_say_message (DdcWording *wording, const char *message, const char *separator)
{
  const char *texts[DDC_CARD_LANGUAGES] = { NULL };
  for (guint i = 0; i < wording->n_languages; i++)
    texts[i] = ddc_translate (wording->languages[i], message);
  return ddc_wording_join (wording, texts, separator);
}

DdcNotice
ddc_say_notice (DdcWording *wording, DdcTone tone, const char *heading, const char *text)
{
  DdcNotice notice = { .tone = tone };
  for (guint i = 0; i < wording->n_languages; i++)
    notice.columns[i] = (DdcField){ ddc_translate (wording->languages[i], heading),
                                    ddc_translate (wording->languages[i], text) };
  return notice;
}

const char *
ddc_say_time (DdcWording *wording, DdcTime time)
{
  if (time == DDC_TIME_NONE)
    return NULL;
  /* Every time on a card states its offset, even a zero. */
  const char *text = ddc_wording_keep (wording, ddc_time_format (time, wording->offset));
  return g_str_has_suffix (text, "UTC") ? ddc_wording_append (wording, text, "+", "0") : text;
}

const char *
ddc_say_size (DdcWording *wording, guint64 size)
{
  if (size < 1024)
    return ddc_say (wording, N_ ("%u B"), (guint)size);
  if (size < 10 << 20)
    return ddc_say (wording, N_ ("%u KB"), (guint)((size + 512) >> 10));
  return ddc_say (wording, N_ ("%u MB"), (guint)((size + (1 << 19)) >> 20));
}

/* Composed letters are the ones that a search for the text finds. */
static char *
make_printable (const char *text)
{
  g_autofree char *printable = ddc_text_printable (text);
  return g_utf8_normalize (printable, -1, G_NORMALIZE_NFC);
}

const char *
ddc_quote (DdcWording *wording, const char *text)
{
  if (text == NULL || text[strspn (text, " ")] == '\0')
    return NULL;
  return ddc_wording_keep (wording, make_printable (text));
}

const char *
ddc_quote_lines (DdcWording *wording, const char *text)
{
  if (text == NULL)
    return NULL;
  g_auto (GStrv) lines = g_strsplit_set (text, "\r\n", -1);
  GString *quoted = g_string_new (NULL);
  for (guint i = 0; lines[i] != NULL; i++)
    {
      g_autofree char *line = make_printable (g_strstrip (g_strdelimit (lines[i], "\t", ' ')));
      if (*line != '\0')
        g_string_append_printf (quoted, "%s%s", quoted->len > 0 ? "\n" : "", line);
    }
  gboolean empty = quoted->len == 0;
  return ddc_wording_keep (wording, g_string_free (quoted, empty));
}
