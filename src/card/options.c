#include "card/options.h"

#include "base/error.h"
#include "base/i18n.h"
#include "base/time.h"

#define DEFAULT_ZONE "Asia/Almaty"

static const struct
{
  const char *name;
  DdcCardLanguage language;
} languages[] = {
  { "ru", DDC_CARD_LANGUAGE_RU },
  { "kk", DDC_CARD_LANGUAGE_KK },
  { "kk+ru", DDC_CARD_LANGUAGE_KK_RU },
  { "ru+kk", DDC_CARD_LANGUAGE_KK_RU },
};

static gboolean
find_language (const char *name, DdcCardLanguage *language, DdcErrorCode code, GError **error)
{
  for (gsize i = 0; i < G_N_ELEMENTS (languages); i++)
    if (g_ascii_strcasecmp (name, languages[i].name) == 0)
      {
        *language = languages[i].language;
        return TRUE;
      }
  g_autofree char *shown = ddc_text_printable (name);
  return ddc_fail (error, code, _ ("A card cannot be in the language \"%s\". Use ru, kk or kk+ru."),
                   shown);
}

gboolean
ddc_card_language_parse (const char *name, DdcCardLanguage *language, GError **error)
{
  return find_language (name, language, DDC_ERROR_USAGE, error);
}

const char *
ddc_card_language_name (DdcCardLanguage language)
{
  for (gsize i = 0; i < G_N_ELEMENTS (languages); i++)
    if (languages[i].language == language)
      return languages[i].name;
  return NULL;
}

gboolean
ddc_card_choose_language (const DdcCardOptions *options, const DdcConfig *config,
                          DdcCardLanguage *language, GError **error)
{
  *language = options->language;
  if (*language != DDC_CARD_LANGUAGE_DEFAULT)
    return TRUE;
  const char *configured = ddc_config_text (config, "card", "language");
  return find_language (configured != NULL ? configured : "ru", language, DDC_ERROR_CONFIG, error);
}

/* "UTC+5" is east of Greenwich for people but west of it for POSIX, so GLib gets only "+05". */
static GTimeZone *
find_zone (const char *name)
{
  if (g_ascii_strncasecmp (name, "UTC", 3) == 0 || g_ascii_strncasecmp (name, "GMT", 3) == 0)
    name += 3;
  if (*name == '\0')
    return g_time_zone_new_utc ();
  if (*name != '+' && *name != '-')
    return g_ascii_isalpha (*name) && strchr (name, '/') != NULL ? g_time_zone_new_identifier (name)
                                                                 : NULL;

  gboolean one_digit = g_ascii_isdigit (name[1]) && !g_ascii_isdigit (name[2]);
  g_autofree char *offset = g_strdup_printf ("%c%s%s", name[0], one_digit ? "0" : "", name + 1);
  return g_time_zone_new_identifier (offset);
}

gboolean
ddc_card_choose_offset (const DdcCardOptions *options, const DdcConfig *config, DdcTime time,
                        int *offset, GError **error)
{
  const char *name = options->time_zone;
  if (name == NULL)
    name = ddc_config_text (config, "card", "time-zone");
  if (name == NULL)
    name = DEFAULT_ZONE;

  g_autoptr (GTimeZone) zone = find_zone (name);
  if (zone == NULL)
    {
      g_autofree char *shown = ddc_text_printable (name);
      return ddc_fail (error, options->time_zone != NULL ? DDC_ERROR_USAGE : DDC_ERROR_CONFIG,
                       _ ("The time zone \"%s\" is unknown. Give an offset such as UTC+5, or a "
                          "name such as Asia/Aqtobe, which needs the package tzdata."),
                       shown);
    }
  int interval = g_time_zone_find_interval (zone, G_TIME_TYPE_UNIVERSAL, time / DDC_SECOND);
  *offset = g_time_zone_get_offset (zone, interval);
  return TRUE;
}
