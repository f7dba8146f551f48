#include "gui/text.h"

#include <string.h>

const TextLanguage text_languages[TEXT_LANGUAGE_COUNT] = {
  { DDC_LANGUAGE_KK, "kk", "Қазақша" },
  { DDC_LANGUAGE_RU, "ru", "Русский" },
  { DDC_LANGUAGE_EN, "en", "English" },
};

typedef struct
{
  const char *title;
  const char *advice;
} Trouble;

static const Trouble troubles[] = {
  [DDC_ERROR_USAGE] = { N_ ("This cannot be done"), N_ ("Go back and change the options.") },
  [DDC_ERROR_INPUT] = { N_ ("This file cannot be used"),
                        N_ ("Choose another file, or ask the sender for a new copy.") },
  [DDC_ERROR_UNSUPPORTED] = { N_ ("This file cannot be used"),
                              N_ ("Choose another file, or ask the sender for a new copy.") },
  [DDC_ERROR_SERVICE] = { N_ ("A network service is not available"),
                          N_ ("Check the connection or wait a few minutes, then try again.") },
  [DDC_ERROR_FILE] = { N_ ("The file could not be read or saved"),
                       N_ (
                         "See that the drive is plugged in and has free space, or use another.") },
  [DDC_ERROR_EXISTS] = { N_ ("A file of this name is in the way"),
                         N_ ("Try again: the new file will get another name.") },
  [DDC_ERROR_TOKEN] = { N_ ("This key could not sign"),
                        N_ ("Plug the token in again, or use another key.") },
  [DDC_ERROR_TOKEN_REMOVED] = { N_ ("The token was taken out"),
                                N_ ("Plug it in and try again. Leave it in until the end.") },
  [DDC_ERROR_PIN_INCORRECT] = { N_ ("The PIN was not accepted"),
                                N_ ("Make sure of the PIN before you try again.") },
  [DDC_ERROR_PIN_LOCKED] = { N_ ("The token is locked"),
                             N_ ("Take it to the office that issued it to have it unlocked.") },
  [DDC_ERROR_CONFIG] = { N_ ("The program is not set up correctly"),
                         N_ ("Show this message to whoever looks after this computer.") },
  [DDC_ERROR_FAILED] = { N_ ("A signature is not valid"),
                         N_ ("The document has to be signed again, with a valid key.") },
  [DDC_ERROR_INDETERMINATE] = { N_ ("A signature could not be confirmed"), NULL },
  [DDC_ERROR_CANCELLED] = { N_ ("The work was cancelled"), NULL },
};

const TextLanguage *
text_language_by_code (const char *code)
{
  for (gsize i = 0; code != NULL && i < TEXT_LANGUAGE_COUNT; i++)
    if (g_ascii_strcasecmp (code, text_languages[i].code) == 0)
      return &text_languages[i];
  return NULL;
}

const TextLanguage *
text_language_current (void)
{
  gsize i = 0;
  while (i + 1 < TEXT_LANGUAGE_COUNT && text_languages[i].language != ddc_language_get ())
    i++;
  return &text_languages[i];
}

static char *
format_time (DdcTime time, const char *format)
{
  g_autoptr (GDateTime) local =
    time != DDC_TIME_NONE ? g_date_time_new_from_unix_local (time / G_USEC_PER_SEC) : NULL;
  return local != NULL ? g_date_time_format (local, format) : g_strdup ("");
}

char *
text_date (DdcTime time)
{
  return format_time (time, "%d.%m.%Y");
}

char *
text_time (DdcTime time)
{
  return format_time (time, "%d.%m.%Y %H:%M:%S UTC%:z");
}

char *
text_size (guint64 bytes)
{
  if (bytes < 1000)
    return g_strdup_printf (_ ("%u B"), (guint)bytes);
  if (bytes < 10000000)
    return g_strdup_printf (_ ("%u kB"), (guint)((bytes + 500) / 1000));
  return g_strdup_printf (_ ("%u MB"), (guint)((bytes + 500000) / 1000000));
}

char *
text_document (const DdcDocument *document)
{
  g_autofree char *name = ddc_text_printable (ddc_document_name (document));
  g_autofree char *size = text_size (ddc_document_size (document));
  return g_strconcat (name, ", ", size, NULL);
}

char *
text_file_name (const char *path)
{
  g_autofree char *name = g_path_get_basename (path);
  return ddc_text_printable (name);
}

char *
text_folder (const char *path)
{
  g_autofree char *home = g_strconcat (g_get_home_dir (), "/", NULL);
  g_autofree char *short_path = g_str_has_prefix (path, home)
                                  ? g_strconcat ("~/", path + strlen (home), NULL)
                                  : g_strdup (path);
  g_autofree char *folder = g_path_get_dirname (short_path);
  return g_str_equal (folder, "~") ? g_strdup (_ ("Home folder")) : ddc_text_printable (folder);
}

char *
text_holder (const DdcCertificateInfo *certificate)
{
  if (certificate == NULL)
    return g_strdup (_ ("Unknown signer"));
  return ddc_text_printable (*certificate->name ? certificate->name : certificate->subject);
}

/* "Legal entity" adds nothing to "Head of a legal entity". */
static gboolean
has_narrower (GStrv oids, const char *oid)
{
  for (; *oids != NULL; oids++)
    if (g_str_has_prefix (*oids, oid) && (*oids)[strlen (oid)] == '.'
        && ddc_oid_describe (*oids, DDC_LANGUAGE_EN) != NULL)
      return TRUE;
  return FALSE;
}

char *
text_roles (const DdcCertificateInfo *certificate)
{
  GString *text = g_string_new (NULL);
  for (GStrv oid = certificate->extended_key_usages; *oid != NULL; oid++)
    {
      const char *role = ddc_oid_describe (*oid, ddc_language_get ());
      gboolean is_purpose = g_str_has_prefix (*oid, "1.3.6.1.5.5.7.3.");
      if (role != NULL && !is_purpose && !has_narrower (certificate->extended_key_usages, *oid))
        g_string_append_printf (text, "%s%s", text->len > 0 ? "; " : "", role);
    }
  return g_string_free (text, FALSE);
}

static const Trouble *
find_trouble (const GError *error)
{
  gboolean known = error->domain == DDC_ERROR && (gsize)error->code < G_N_ELEMENTS (troubles);
  return &troubles[known ? error->code : DDC_ERROR_FILE];
}

const char *
text_error_title (const GError *error)
{
  return find_trouble (error)->title;
}

const char *
text_error_advice (const GError *error)
{
  return find_trouble (error)->advice;
}
