#include "cli/json.h"

#include <stdio.h>

void
json_print (json_t *value)
{
  json_dumpf (value, stdout, 0);
  putchar ('\n');
  json_decref (value);
}

json_t *
json_text (const char *text)
{
  g_autofree char *valid = text != NULL ? g_utf8_make_valid (text, -1) : NULL;

  return json_string (valid);
}

json_t *
json_texts (const GPtrArray *texts)
{
  json_t *array = json_array ();

  for (guint i = 0; i < texts->len; i++)
    json_array_append_new (array, json_text (texts->pdata[i]));
  return array;
}

json_t *
json_strv (GStrv texts)
{
  json_t *array = json_array ();

  for (GStrv text = texts; *text != NULL; text++)
    json_array_append_new (array, json_text (*text));
  return array;
}

static json_t *
json_time (DdcTime time)
{
  g_autoptr (GDateTime) utc = g_date_time_new_from_unix_utc (time / G_USEC_PER_SEC);
  g_autofree char *text = utc != NULL ? g_date_time_format_iso8601 (utc) : NULL;

  return text != NULL ? json_string (text) : json_null ();
}

json_t *
json_certificate (const DdcCertificateInfo *certificate)
{
  if (certificate == NULL)
    return json_null ();
  return json_pack ("{s:o, s:o, s:o, s:o, s:o, s:o, s:s, s:s, s:o, s:o, s:o}", "name",
                    json_text (certificate->name), "iin", json_text (certificate->iin),
                    "organization", json_text (certificate->organization), "bin",
                    json_text (certificate->bin), "subject", json_text (certificate->subject),
                    "issuer", json_text (certificate->issuer), "serial", certificate->serial,
                    "sha256", certificate->sha256, "algorithm", json_text (certificate->algorithm),
                    "not_before", json_time (certificate->not_before), "not_after",
                    json_time (certificate->not_after));
}
