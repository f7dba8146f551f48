#include "pdf/syntax.h"

#include "base/time.h"

#include <math.h>

#define DECIMALS 6
#define DECIMAL_SCALE 1e6
#define LARGEST_NUMBER 1e9

static void
append_digits (GString *out, guint64 value, guint at_least)
{
  char digits[20];
  guint count = 0;
  for (; value > 0 || count < at_least; value /= 10)
    digits[sizeof digits - ++count] = (char)('0' + value % 10);
  g_string_append_len (out, digits + sizeof digits - count, count);
}

static void
append_hex (GString *out, guint byte)
{
  static const char digits[] = "0123456789ABCDEF";
  g_string_append_c (out, digits[(byte >> 4) & 15]);
  g_string_append_c (out, digits[byte & 15]);
}

void
ddc_pdf_append_number (GString *out, double number)
{
  guint64 scaled = (guint64)llround (fmin (fabs (number), LARGEST_NUMBER) * DECIMAL_SCALE);
  if (number < 0 && scaled > 0)
    g_string_append_c (out, '-');
  append_digits (out, scaled / (guint64)DECIMAL_SCALE, 1);

  guint64 fraction = scaled % (guint64)DECIMAL_SCALE;
  if (fraction > 0)
    {
      guint decimals = DECIMALS;
      for (; fraction % 10 == 0; fraction /= 10)
        decimals--;
      g_string_append_c (out, '.');
      append_digits (out, fraction, decimals);
    }
  g_string_append_c (out, ' ');
}

void
ddc_pdf_append_numbers (GString *out, const double *numbers, guint count)
{
  for (guint i = 0; i < count; i++)
    ddc_pdf_append_number (out, numbers[i]);
}

void
ddc_pdf_append_reference (GString *out, guint id)
{
  append_digits (out, id, 1);
  g_string_append (out, " 0 R ");
}

void
ddc_pdf_append_name (GString *out, const char *name)
{
  g_string_append_c (out, '/');
  for (const char *c = name; *c != '\0'; c++)
    if (g_ascii_isgraph (*c) && strchr ("#()<>[]{}/%", *c) == NULL)
      g_string_append_c (out, *c);
    else
      {
        g_string_append_c (out, '#');
        append_hex (out, (guint8)*c);
      }
  g_string_append_c (out, ' ');
}

void
ddc_pdf_append_string (GString *out, const char *data, gsize size)
{
  g_string_append_c (out, '<');
  for (gsize i = 0; i < size; i++)
    append_hex (out, (guint8)data[i]);
  g_string_append (out, "> ");
}

void
ddc_pdf_append_text (GString *out, const char *text)
{
  g_autofree char *valid = g_utf8_make_valid (text, -1);
  g_autofree gunichar2 *units = g_utf8_to_utf16 (valid, -1, NULL, NULL, NULL);
  g_string_append (out, "<FEFF");
  for (const gunichar2 *unit = units; *unit != 0; unit++)
    {
      append_hex (out, *unit >> 8);
      append_hex (out, *unit);
    }
  g_string_append (out, "> ");
}

void
ddc_pdf_append_date (GString *out, DdcTime time)
{
  g_autoptr (GDateTime) moment = ddc_time_to_date_time (time);
  if (moment == NULL)
    {
      g_string_append (out, "null ");
      return;
    }
  g_string_append_printf (out, "(D:%04d%02d%02d%02d%02d%02dZ) ", g_date_time_get_year (moment),
                          g_date_time_get_month (moment), g_date_time_get_day_of_month (moment),
                          g_date_time_get_hour (moment), g_date_time_get_minute (moment),
                          g_date_time_get_second (moment));
}

/* Takes COUNT digits off *TEXT, or gives FALLBACK if they are not there. */
static int
take_digits (const char **text, guint count, int fallback)
{
  int value = 0;
  for (guint i = 0; i < count; i++)
    {
      if (!g_ascii_isdigit ((*text)[i]))
        return fallback;
      value = value * 10 + g_ascii_digit_value ((*text)[i]);
    }
  *text += count;
  return value;
}

DdcTime
ddc_pdf_parse_date (const char *text)
{
  if (text == NULL)
    return DDC_TIME_NONE;
  if (g_str_has_prefix (text, "D:"))
    text += 2;
  int year = take_digits (&text, 4, 0);
  int month = take_digits (&text, 2, 1);
  int day = take_digits (&text, 2, 1);
  int hour = take_digits (&text, 2, 0);
  int minute = take_digits (&text, 2, 0);
  int second = take_digits (&text, 2, 0);
  g_autoptr (GDateTime) moment = g_date_time_new_utc (year, month, day, hour, minute, second);
  if (moment == NULL)
    return DDC_TIME_NONE;

  DdcTime offset = 0;
  if (*text == '+' || *text == '-')
    {
      int sign = *text++ == '+' ? 1 : -1;
      offset = take_digits (&text, 2, 0) * DDC_HOUR;
      text += *text == '\'';
      offset = sign * (offset + take_digits (&text, 2, 0) * DDC_MINUTE);
    }
  return ddc_time_from_date_time (moment) - offset;
}
