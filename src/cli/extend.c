#include "cli/batch.h"
#include "cli/seal.h"

static void
extend_file (const Invocation *invocation, Task *task, G_GNUC_UNUSED gpointer data)
{
  g_autoptr (DdcDocument) file = task_open_signed (task);
  g_autofree char *output = NULL;

  if (file != NULL
      && input_output_path (task->input, ddc_document_name (file), &output, &task->error))
    task->outcome = ddc_extend (invocation->context, file, output, invocation->options,
                                invocation->cancellable, &task->error);
}

static int
run (Invocation *invocation, GError **error)
{
  if (!invocation_has (invocation, "level"))
    return usage_error (error, _ ("Say with --level which level to extend to."));

  g_autoptr (GPtrArray) inputs = inputs_collect (invocation, INPUTS_SIGNED, error);
  ddc_options_set_flag (invocation->options, DDC_OPTION_SKIP_SIGNED, inputs_are_batch (invocation));
  return inputs != NULL && seal_prepare (invocation, error)
           ? batch_run (invocation, inputs, extend_file, NULL)
           : 0;
}

const Command extend_command = {
  .name = "extend",
  .operands = "--level LEVEL FILE...",
  .min_operands = 1,
  .max_operands = G_MAXUINT,
  .groups = GROUP_OUTPUT | GROUP_PIN | GROUP_SEAL | GROUP_LEVEL | GROUP_DOCUMENT | GROUP_TSA
            | GROUP_POLICY | GROUP_CARD,
  .summary = N_ ("Add time stamps and evidence, so that signatures last longer"),
  .description = N_ ("Verifies the signatures in each FILE and raises them to LEVEL. Extending to "
                     "b-lta or e-a again renews the archive stamp; a card takes e-a. FILE is "
                     "updated in place unless -o is given, and may be a folder."),
  .run = run,
};
