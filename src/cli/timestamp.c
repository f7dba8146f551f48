#include "cli/batch.h"

static void
stamp_file (const Invocation *invocation, Task *task, G_GNUC_UNUSED gpointer data)
{
  g_autoptr (DdcDocument) document = ddc_document_open (task->input->path, &task->error);

  if (document == NULL)
    return;

  g_autofree char *name = g_strconcat (ddc_document_name (document), ".tst", NULL);
  g_autofree char *output = NULL;
  if (input_output_path (task->input, name, &output, &task->error))
    task->outcome = ddc_stamp_document (invocation->context, document, output, invocation->options,
                                        invocation->cancellable, &task->error);
}

static int
run (Invocation *invocation, GError **error)
{
  g_autoptr (GPtrArray) inputs = inputs_collect (invocation, INPUTS_DOCUMENTS, error);

  ddc_options_set_flag (invocation->options, DDC_OPTION_SKIP_SIGNED, inputs_are_batch (invocation));
  return inputs != NULL ? batch_run (invocation, inputs, stamp_file, NULL) : 0;
}

const Command timestamp_command = {
  .name = "timestamp",
  .operands = "FILE...",
  .min_operands = 1,
  .max_operands = G_MAXUINT,
  .groups = GROUP_OUTPUT | GROUP_TSA | GROUP_POLICY | GROUP_HASH,
  .summary = N_ ("Prove that a file exists now"),
  .description = N_ ("Gets a time stamp over each FILE, checks it, and saves it as FILE.tst. Only "
                     "the file's digest is sent."),
  .run = run,
};
