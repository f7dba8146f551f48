#include "cli/print.h"

#include "cli/inputs.h"
#include "cli/json.h"
#include "cli/report.h"

#include <stdio.h>
#include <string.h>
#include <sysexits.h>

static const struct
{
  const char *code;
  int status;
} errors[] = {
  [DDC_ERROR_USAGE] = { "usage", EX_USAGE },
  [DDC_ERROR_INPUT] = { "input", EX_DATAERR },
  [DDC_ERROR_UNSUPPORTED] = { "unsupported", EX_DATAERR },
  [DDC_ERROR_SERVICE] = { "service", EX_UNAVAILABLE },
  [DDC_ERROR_FILE] = { "file", EX_IOERR },
  [DDC_ERROR_EXISTS] = { "exists", EX_IOERR },
  [DDC_ERROR_TOKEN] = { "token", EX_NOPERM },
  [DDC_ERROR_TOKEN_REMOVED] = { "token-removed", EX_NOPERM },
  [DDC_ERROR_PIN_INCORRECT] = { "pin-incorrect", EX_NOPERM },
  [DDC_ERROR_PIN_LOCKED] = { "pin-locked", EX_NOPERM },
  [DDC_ERROR_CONFIG] = { "configuration", EX_CONFIG },
  [DDC_ERROR_FAILED] = { "failed", DDC_VERDICT_FAILED },
  [DDC_ERROR_INDETERMINATE] = { "indeterminate", DDC_VERDICT_INDETERMINATE },
  [DDC_ERROR_CANCELLED] = { "cancelled", EX_TEMPFAIL },
};

G_GNUC_PRINTF (3, 0)
static void
write_line (FILE *stream, int depth, const char *format, va_list arguments)
{
  g_autofree char *text = g_strdup_vprintf (format, arguments);
  g_autofree char *safe = ddc_text_printable (text);

  if (stream == stderr)
    fflush (stdout);
  fprintf (stream, "%*s%s\n", 2 * depth, "", g_strchomp (safe));
}

void
print_line (int depth, const char *format, ...)
{
  va_list arguments;

  va_start (arguments, format);
  write_line (stdout, depth, format, arguments);
  va_end (arguments);
}

void
print_aside (int depth, const char *format, ...)
{
  va_list arguments;

  va_start (arguments, format);
  write_line (stderr, depth, format, arguments);
  va_end (arguments);
}

void
print_warning (const char *sentence)
{
  print_aside (0, _ ("Warning: %s"), sentence);
}

void
print_warnings (const GPtrArray *sentences)
{
  for (guint i = 0; i < sentences->len; i++)
    print_warning (sentences->pdata[i]);
}

int
print_error (const Invocation *invocation, const char *file, const char *kept, const GError *error)
{
  gboolean known = error->domain == DDC_ERROR && (gsize)error->code < G_N_ELEMENTS (errors);
  int code = known ? error->code : DDC_ERROR_FILE;

  if (invocation->json)
    json_print (json_pack ("{s:o*, s:{s:s, s:i, s:o}, s:o*}", "file", json_text (file), "error",
                           "code", errors[code].code, "exit", errors[code].status, "message",
                           json_text (error->message), "kept", json_text (kept)));
  if (file == NULL || g_str_has_prefix (error->message, file)
      || (code == DDC_ERROR_FILE && kept == NULL && strstr (error->message, file) != NULL))
    print_aside (0, "ddcard: %s", error->message);
  else
    print_aside (0, "ddcard: %s: %s", file, error->message);
  return errors[code].status;
}

static void
print_outcome_json (const char *file, const DdcOutcome *outcome)
{
  g_autofree char *report = outcome->report ? ddc_report_to_json (outcome->report) : NULL;

  json_print (json_pack ("{s:o*, s:o, s:o, s:o, s:o*}", "file", json_text (file), "written",
                         json_texts (outcome->files), "warnings", json_texts (outcome->warnings),
                         "failures", json_texts (outcome->failures), "report",
                         report != NULL ? json_loads (report, 0, NULL) : NULL));
}

int
print_outcome (const Invocation *invocation, const char *file, const DdcOutcome *outcome)
{
  if (invocation->json)
    print_outcome_json (file, outcome);
  else
    {
      for (guint i = 0; i < outcome->files->len; i++)
        print_line (0, _ ("Saved: %s"), (const char *)outcome->files->pdata[i]);
      if (outcome->report != NULL && outcome->files->len > 0)
        report_print_briefly (outcome->report);
      for (guint i = 0; i < outcome->warnings->len; i++)
        {
          gboolean is_one_of_many = file != NULL && inputs_are_batch (invocation);
          g_autofree char *sentence =
            g_strconcat (is_one_of_many ? file : "", is_one_of_many ? ": " : "",
                         outcome->warnings->pdata[i], NULL);
          print_warning (sentence);
        }
    }
  for (guint i = 0; i < outcome->failures->len; i++)
    print_aside (0, "ddcard: %s", (const char *)outcome->failures->pdata[i]);
  return outcome->failures->len > 0 ? EX_DATAERR : EX_OK;
}

char *
format_holder (const DdcCertificateInfo *certificate)
{
  GString *text = g_string_new (*certificate->name ? certificate->name : certificate->subject);

  if (*certificate->iin)
    g_string_append_printf (
      text, ", %s %s", certificate->has_foreign_numbers ? _ ("ID") : _ ("IIN"), certificate->iin);
  if (*certificate->organization && !g_str_equal (certificate->organization, certificate->name))
    g_string_append_printf (text, ", %s", certificate->organization);
  if (*certificate->bin)
    g_string_append_printf (
      text, ", %s %s", certificate->has_foreign_numbers ? _ ("ID") : _ ("BIN"), certificate->bin);
  return g_string_free (text, FALSE);
}

char *
format_roles (const DdcCertificateInfo *certificate)
{
  GString *text = g_string_new (NULL);

  for (GStrv oid = certificate->extended_key_usages; *oid != NULL; oid++)
    {
      const char *role = ddc_oid_describe (*oid, ddc_language_get ());
      gboolean is_purpose = g_str_has_prefix (*oid, "1.3.6.1.5.5.7.3.");
      if (role != NULL && !is_purpose)
        g_string_append_printf (text, "%s%s", text->len > 0 ? "; " : "", role);
    }
  return g_string_free (text, FALSE);
}

char *
format_size (guint64 bytes)
{
  return g_strdup_printf (
    ddc_translate_plural (ddc_language_get (), "%llu byte", "%llu bytes", bytes),
    (unsigned long long)bytes);
}
