#include "cli/print.h"

static int
run (Invocation *invocation, GError **error)
{
  const char *directory = invocation_value (invocation, "directory");
  g_autoptr (DdcOutcome) outcome = ddc_recover (
    invocation->context, (const char *const *)invocation->operands,
    directory != NULL ? directory : ".", invocation->options, invocation->cancellable, error);

  if (outcome == NULL)
    return 0;

  int status = print_outcome (invocation, NULL, outcome);
  if (outcome->files->len > 0 && !invocation->json)
    print_aside (0, _ ("To restore the card, run: ddcard card DOCUMENT SIGNATURE..."));
  return status;
}

const Command recover_command = {
  .name = "recover",
  .operands = "SCAN...",
  .min_operands = 1,
  .max_operands = G_MAXUINT,
  .groups = GROUP_DIRECTORY,
  .summary = N_ ("Rebuild signatures from the QR codes of a printed card"),
  .description = N_ ("Reads QR codes from scans or photos (PDF, JPEG, PNG or TIFF) in any order, "
                     "saves each signature as NUMBER.cms, and names the codes that are missing."),
  .run = run,
};
