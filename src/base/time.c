#include "base/time.h"

#include <stdlib.h>

DdcTime
ddc_time_now (void)
{
  return g_get_real_time ();
}

DdcTime
ddc_time_from_date_time (GDateTime *date_time)
{
  /* GLib rounds whole seconds down, also before 1970. */
  return g_date_time_to_unix (date_time) * DDC_SECOND + g_date_time_get_microsecond (date_time);
}

GDateTime *
ddc_time_to_date_time (DdcTime time)
{
  DdcTime fraction = (time % DDC_SECOND + DDC_SECOND) % DDC_SECOND;
  gint64 seconds = time / DDC_SECOND - (time % DDC_SECOND < 0 ? 1 : 0);
  g_autoptr (GDateTime) whole = g_date_time_new_from_unix_utc (seconds);
  return whole != NULL ? g_date_time_add (whole, fraction) : NULL;
}

DdcTime
ddc_time_parse (const char *text)
{
  g_autofree char *upper = g_ascii_strup (text, -1);
  g_autoptr (GDateTime) parsed = g_date_time_new_from_iso8601 (g_strstrip (upper), NULL);
  return parsed != NULL ? ddc_time_from_date_time (parsed) : DDC_TIME_NONE;
}

char *
ddc_time_to_rfc3339 (DdcTime time)
{
  g_autoptr (GDateTime) utc = ddc_time_to_date_time (time);
  if (utc == NULL)
    return g_strdup ("");

  GString *text = g_string_new (NULL);
  g_string_printf (text, "%04d-%02d-%02dT%02d:%02d:%02d.%06d", g_date_time_get_year (utc),
                   g_date_time_get_month (utc), g_date_time_get_day_of_month (utc),
                   g_date_time_get_hour (utc), g_date_time_get_minute (utc),
                   g_date_time_get_second (utc), g_date_time_get_microsecond (utc));
  while (text->str[text->len - 1] == '0')
    g_string_truncate (text, text->len - 1);
  if (text->str[text->len - 1] == '.')
    g_string_truncate (text, text->len - 1);
  g_string_append_c (text, 'Z');
  return g_string_free (text, FALSE);
}

char *
ddc_time_format (DdcTime time, int offset)
{
  g_autoptr (GDateTime) utc = ddc_time_to_date_time (time);
  if (utc == NULL)
    return g_strdup ("");
  g_autoptr (GDateTime) shifted = g_date_time_add_seconds (utc, offset);
  /* "No expiry" is written as the last second of 9999, which no eastern zone can show. */
  if (shifted == NULL)
    {
      shifted = g_date_time_ref (utc);
      offset = 0;
    }

  GString *text = g_string_new (NULL);
  g_string_printf (text, "%02d.%02d.%04d %02d:%02d:%02d UTC",
                   g_date_time_get_day_of_month (shifted), g_date_time_get_month (shifted),
                   g_date_time_get_year (shifted), g_date_time_get_hour (shifted),
                   g_date_time_get_minute (shifted), g_date_time_get_second (shifted));
  int minutes = abs (offset) / 60;
  if (minutes != 0)
    g_string_append_printf (text, "%c%d", offset < 0 ? '-' : '+', minutes / 60);
  if (minutes % 60 != 0)
    g_string_append_printf (text, ":%02d", minutes % 60);
  return g_string_free (text, FALSE);
}

char *
ddc_time_format_local (DdcTime time)
{
  g_autoptr (GDateTime) utc = ddc_time_to_date_time (time);
  g_autoptr (GDateTime) local = utc != NULL ? g_date_time_to_local (utc) : NULL;
  DdcTime offset = local != NULL ? g_date_time_get_utc_offset (local) : 0;
  return ddc_time_format (time, (int)(offset / DDC_SECOND));
}
