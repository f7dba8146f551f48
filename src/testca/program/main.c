/* ddcard-testca(1): a practice CA with its services and tokens. */
#include "base/error.h"
#include "base/i18n.h"
#include "testca/faults.h"
#include "testca/program/command.h"

#include <locale.h>
#include <stdio.h>
#include <sysexits.h>

static const Command commands[] = {
  { "init", "DIR", N_ ("Make a practice CA with its users and a token."), command_init },
  { "run", "DIR -- COMMAND...", N_ ("Serve time stamps, OCSP and CRLs while a command runs."),
    command_run },
  { "issue", "DIR USER", N_ ("Give a new user a key and a certificate."), command_issue },
  { "token", "DIR USER", N_ ("Put a user's key on a token."), command_token },
  { "revoke", "DIR USER|CERTIFICATE", N_ ("Revoke a certificate."), command_revoke },
  { "faults", "", N_ ("List the faults that \"run\" can act out."), command_faults },
};

static void
print_help (FILE *stream)
{
  fprintf (stream, "%s\n\n",
           _ ("A certification authority for practice. Its signatures have no legal force."));
  for (gsize i = 0; i < G_N_ELEMENTS (commands); i++)
    fprintf (stream, "  ddcard-testca %-6s %-21s %s\n", commands[i].name, commands[i].operands,
             _ (commands[i].summary));
  fprintf (stream, "\n%s\n", _ ("Add --help to a command to see its options."));
}

static int
exit_status (const GError *error)
{
  static const int statuses[] = {
    [DDC_ERROR_USAGE] = EX_USAGE,          [DDC_ERROR_INPUT] = EX_DATAERR,
    [DDC_ERROR_UNSUPPORTED] = EX_DATAERR,  [DDC_ERROR_SERVICE] = EX_UNAVAILABLE,
    [DDC_ERROR_FILE] = EX_IOERR,           [DDC_ERROR_EXISTS] = EX_IOERR,
    [DDC_ERROR_TOKEN] = EX_NOPERM,         [DDC_ERROR_TOKEN_REMOVED] = EX_NOPERM,
    [DDC_ERROR_PIN_INCORRECT] = EX_NOPERM, [DDC_ERROR_PIN_LOCKED] = EX_NOPERM,
    [DDC_ERROR_CONFIG] = EX_CONFIG,
  };

  return error->domain == DDC_ERROR && (gsize)error->code < G_N_ELEMENTS (statuses)
           ? statuses[error->code]
           : EX_SOFTWARE;
}

int
command_faults (const Command *command, GStrv arguments, GError **error)
{
  g_auto (GStrv) operands = command_parse (command, NULL, arguments, 0, error);
  g_autofree char *list = ddc_test_faults_describe ();

  if (operands != NULL)
    fputs (list, stdout);
  return EX_OK;
}

int
main (int argc, char **argv)
{
  const char *word = argc > 1 ? argv[1] : "";

  setlocale (LC_ALL, "");
  if (g_str_equal (word, "--version"))
    return puts ("ddcard-testca " PACKAGE_VERSION) < 0 ? EX_IOERR : EX_OK;

  for (gsize i = 0; i < G_N_ELEMENTS (commands); i++)
    if (g_str_equal (word, commands[i].name))
      {
        g_autoptr (GError) error = NULL;
        int status = commands[i].run (&commands[i], argv + 1, &error);
        if (error == NULL)
          return status;
        fprintf (stderr, "ddcard-testca: %s\n", error->message);
        return exit_status (error);
      }

  gboolean asked = g_str_equal (word, "--help") || g_str_equal (word, "-h");
  print_help (asked ? stdout : stderr);
  return asked ? EX_OK : EX_USAGE;
}
