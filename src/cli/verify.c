#include "cli/batch.h"

static void
verify_file (const Invocation *invocation, Task *task, G_GNUC_UNUSED gpointer data)
{
  g_autoptr (DdcDocument) file = task_open_signed (task);

  if (file != NULL)
    task->report = ddc_verify_file (invocation->context, file, invocation->options,
                                    invocation->cancellable, &task->error);
}

static int
run (Invocation *invocation, GError **error)
{
  g_autoptr (GPtrArray) inputs = inputs_collect (invocation, INPUTS_SIGNED, error);

  return inputs != NULL ? batch_run (invocation, inputs, verify_file, NULL) : 0;
}

const Command verify_command = {
  .name = "verify",
  .operands = "FILE...",
  .min_operands = 1,
  .max_operands = G_MAXUINT,
  .groups = GROUP_DOCUMENT | GROUP_POLICY | GROUP_VERIFY,
  .summary = N_ ("Check cards, signatures and time stamps"),
  .description = N_ ("Says who signed each FILE, when, and what is wrong, without using the "
                     "network. FILE may be a folder. The exit status is 0 for PASSED, 1 for FAILED "
                     "and 2 for INDETERMINATE."),
  .run = run,
};
