#include "cli/print.h"

static int
run (Invocation *invocation, GError **error)
{
  const char *path = invocation->operands[0];
  const char *directory = invocation_value (invocation, "directory");
  g_autoptr (DdcDocument) card = ddc_document_open_in_place (path, error);

  if (card == NULL)
    return 0;

  g_autoptr (DdcOutcome) outcome =
    ddc_extract (invocation->context, card, directory != NULL ? directory : ".",
                 invocation->options, invocation->cancellable, error);
  return outcome != NULL ? print_outcome (invocation, path, outcome) : 0;
}

const Command extract_command = {
  .name = "extract",
  .operands = "CARD",
  .min_operands = 1,
  .max_operands = 1,
  .groups = GROUP_DIRECTORY,
  .summary = N_ ("Save the original and the signatures of a card"),
  .description = N_ ("Saves the original document and the signatures that are attached to CARD, or "
                     "the document inside an attached signature. It does not verify them."),
  .run = run,
};
