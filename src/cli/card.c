#include "cli/print.h"
#include "cli/seal.h"

static gboolean
is_of_kind (DdcDocument *file, DdcKind wanted)
{
  DdcKind kind = wanted;

  return ddc_document_is_signed (file, &kind) && kind == wanted;
}

static int
run (Invocation *invocation, GError **error)
{
  g_autoptr (GPtrArray) files = g_ptr_array_new_with_free_func ((GDestroyNotify)ddc_document_unref);
  g_autoptr (DdcDocument) document = NULL;

  for (GStrv path = invocation->operands; *path != NULL; path++)
    {
      DdcDocument *file = ddc_document_open (*path, error);
      if (file == NULL)
        return 0;
      g_ptr_array_add (files, file);
    }
  /* The document is the first file that is no CMS, so a wildcard may list it anywhere. */
  for (guint i = 0; document == NULL && i < files->len; i++)
    if (!is_of_kind (files->pdata[i], DDC_KIND_CADES))
      document = g_ptr_array_steal_index (files, i);
  if (files->len == 0
      && !(is_of_kind (document, DDC_KIND_CARD) && invocation_has (invocation, "seal")))
    return usage_error (error, _ ("Name the signature files after the document."));
  if (!seal_prepare (invocation, error))
    return 0;

  g_autoptr (DdcOutcome) outcome =
    ddc_make_card (invocation->context, document, files, invocation_value (invocation, "output"),
                   invocation->options, invocation->cancellable, error);
  return outcome != NULL ? print_outcome (invocation, invocation->operands[0], outcome) : 0;
}

const Command card_command = {
  .name = "card",
  .operands = "[DOCUMENT] SIGNATURE...",
  .min_operands = 1,
  .max_operands = G_MAXUINT,
  .groups =
    GROUP_OUTPUT | GROUP_PIN | GROUP_SEAL | GROUP_TSA | GROUP_RESTAMP | GROUP_POLICY | GROUP_CARD,
  .summary = N_ ("Make a card from signatures that exist"),
  .description =
    N_ ("Verifies the CMS signatures, fetches the time stamps and status proofs that they lack, "
        "and writes DOCUMENT.card.pdf. DOCUMENT may be left out if a signature holds it, and may "
        "be a card, which then gains the signatures."),
  .run = run,
};
