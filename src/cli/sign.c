#include "cli/ask.h"
#include "cli/batch.h"
#include "cli/keys.h"
#include "cli/print.h"
#include "cli/seal.h"

/* A prepared signing holds files open, so those of a long batch are made again in their turn. */
#define HELD_SIGNINGS 16
#define MAX_SIGNATURES 500

/* What was found out about one file before the consent. */
typedef struct
{
  DdcSigning *signing; /* or NULL if it was let go */
  DdcSigningState state;
  char *sha256; /* of what the signer consents to */
  char *output;
  GPtrArray *lines; /* that describe it to the signer */
  GError *error;
} Plan;

typedef struct
{
  DdcKey *key;
  DdcKey *seal; /* or NULL */
  DdcAnchorKind anchor;
  guint countersigned; /* from 1; 0 to sign the document */
  GBytes *digest;      /* given in place of a file */
  Plan *plans;
  guint count;
} Job;

static void
job_clear (Job *job)
{
  for (guint i = 0; i < job->count; i++)
    {
      Plan *plan = &job->plans[i];
      g_clear_pointer (&plan->signing, ddc_signing_free);
      g_clear_pointer (&plan->lines, g_ptr_array_unref);
      g_clear_error (&plan->error);
      g_free (plan->sha256);
      g_free (plan->output);
    }
  g_free (job->plans);
  g_clear_pointer (&job->digest, g_bytes_unref);
  g_clear_pointer (&job->seal, ddc_key_unref);
  g_clear_pointer (&job->key, ddc_key_unref);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Job, job_clear)

static DdcSigning *
prepare (const Invocation *invocation, const Job *job, const Input *input, GError **error)
{
  if (job->digest != NULL)
    return ddc_signing_new_digest (invocation->context, job->digest, job->key, input->output,
                                   invocation->options, invocation->cancellable, error);

  g_autoptr (DdcDocument) file = ddc_document_open (input->path, error);
  if (file == NULL)
    return NULL;

  g_autofree char *name = ddc_signing_output_name (file, invocation->options);
  g_autofree char *output = NULL;
  if (!input_output_path (input, name, &output, error))
    return NULL;
  if (job->countersigned > 0)
    return ddc_signing_new_counter (invocation->context, file, job->countersigned - 1, job->key,
                                    output, invocation->options, invocation->cancellable, error);
  return ddc_signing_new (invocation->context, file, job->key, output, invocation->options,
                          invocation->cancellable, error);
}

static GPtrArray *
describe (const Job *job, const Input *input, const DdcSigning *signing, const char *sha256)
{
  GPtrArray *lines = g_ptr_array_new_with_free_func (g_free);
  DdcDocument *document = ddc_signing_document (signing);
  const GPtrArray *companions = ddc_signing_companions (signing);
  const DdcReport *earlier = ddc_signing_earlier (signing);
  const GPtrArray *warnings = ddc_signing_warnings (signing);

  if (document == NULL)
    g_ptr_array_add (lines, g_strdup_printf (_ ("The document whose digest is %s"), input->path));
  else
    {
      g_autofree char *size = format_size (ddc_document_size (document));
      gboolean is_input = g_strcmp0 (ddc_document_path (document), input->path) == 0;

      g_ptr_array_add (lines, is_input ? g_strdup_printf ("%s (%s)", input->path, size)
                                       : g_strdup_printf ("%s: %s (%s)", input->path,
                                                          ddc_document_name (document), size));
      if (job->count == 1)
        g_ptr_array_add (lines, g_strconcat ("SHA-256: ", sha256, NULL));
    }
  for (guint i = 0; i < companions->len; i++)
    {
      g_autofree char *size = format_size (ddc_document_size (companions->pdata[i]));
      g_ptr_array_add (lines, g_strdup_printf (_ ("Together with %s (%s)"),
                                               ddc_document_name (companions->pdata[i]), size));
    }
  for (guint i = 0; earlier != NULL && i < earlier->signatures->len; i++)
    {
      const DdcSignatureReport *signature = earlier->signatures->pdata[i];
      g_autofree char *holder = signature->signer ? format_holder (signature->signer) : NULL;
      const char *label = i + 1 == job->countersigned ? _ ("You countersign the signature of")
                                                      : _ ("Signed already by");
      g_ptr_array_add (lines, g_strdup_printf ("%s: %s", label, holder ? holder : "?"));
    }
  for (guint i = 0; i < warnings->len; i++)
    g_ptr_array_add (lines, g_strdup_printf (_ ("Warning: %s"), (const char *)warnings->pdata[i]));
  return lines;
}

static char *
hash_document (const DdcSigning *signing, GError **error)
{
  DdcDocument *document = ddc_signing_document (signing);

  return document != NULL ? ddc_document_sha256 (document, error) : g_strdup ("");
}

static void
plan_file (const Invocation *invocation, Task *task, gpointer data)
{
  Job *job = data;
  Plan *plan = &job->plans[task->index];
  g_autoptr (DdcSigning) signing = prepare (invocation, job, task->input, &plan->error);

  if (signing == NULL || (plan->sha256 = hash_document (signing, &plan->error)) == NULL)
    return;
  plan->state = ddc_signing_state (signing);
  plan->output = g_canonicalize_filename (ddc_signing_output (signing), NULL);
  plan->lines = describe (job, task->input, signing, plan->sha256);
  if (task->index < HELD_SIGNINGS)
    plan->signing = g_steal_pointer (&signing);
}

/* A document and its signature, or two names that are cut to fit, lead to one output. With --force
 * the later result would take the place of the earlier. */
static void
refuse_shared_outputs (Job *job, const GPtrArray *inputs)
{
  g_autoptr (GHashTable) sources = g_hash_table_new (g_str_hash, g_str_equal);

  for (guint i = 0; i < job->count; i++)
    {
      Plan *plan = &job->plans[i];
      if (plan->output == NULL || plan->state == DDC_SIGNING_DONE)
        continue;

      const Input *earlier = g_hash_table_lookup (sources, plan->output);
      if (earlier == NULL)
        {
          g_hash_table_insert (sources, plan->output, inputs->pdata[i]);
          continue;
        }
      g_set_error (&plan->error, DDC_ERROR, DDC_ERROR_EXISTS,
                   _ ("The result would have the same name as that of %s. Sign this file by "
                      "itself, and name the result with -o."),
                   earlier->path);
      g_clear_pointer (&plan->signing, ddc_signing_free);
      g_clear_pointer (&plan->lines, g_ptr_array_unref);
    }
}

static DdcSigning *
prepare_again (const Invocation *invocation, const Job *job, const Task *task, GError **error)
{
  const Plan *plan = &job->plans[task->index];
  g_autoptr (DdcSigning) signing = prepare (invocation, job, task->input, error);
  g_autofree char *sha256 = signing != NULL ? hash_document (signing, error) : NULL;

  if (sha256 == NULL)
    return NULL;
  if (!g_str_equal (sha256, plan->sha256) || ddc_signing_state (signing) < plan->state)
    {
      g_set_error_literal (error, DDC_ERROR, DDC_ERROR_INPUT,
                           _ ("The file changed after you consented, so it was not signed."));
      return NULL;
    }
  return g_steal_pointer (&signing);
}

static void
sign_file (const Invocation *invocation, Task *task, gpointer data)
{
  Job *job = data;
  Plan *plan = &job->plans[task->index];
  g_autoptr (DdcSigning) signing = g_steal_pointer (&plan->signing);

  if (plan->error != NULL)
    task->error = g_error_copy (plan->error);
  else if (signing == NULL)
    signing = prepare_again (invocation, job, task, &task->error);
  if (signing == NULL)
    return;
  task->outcome = ddc_signing_run (signing, invocation->cancellable, &task->error);
  task->kept = g_strdup (ddc_signing_kept (signing));
}

static guint
count_plans (const Job *job, DdcSigningState state)
{
  guint count = 0;

  for (guint i = 0; i < job->count; i++)
    count += job->plans[i].lines != NULL && job->plans[i].state == state ? 1 : 0;
  return count;
}

static void
show_plans (const Job *job, DdcSigningState state, const char *heading)
{
  if (count_plans (job, state) > 0)
    print_aside (0, "%s", heading);
  for (guint i = 0; i < job->count; i++)
    {
      const Plan *plan = &job->plans[i];
      for (guint j = 0; plan->lines != NULL && plan->state == state && j < plan->lines->len; j++)
        print_aside (j == 0 ? 1 : 2, "%s", (const char *)plan->lines->pdata[j]);
    }
}

static gboolean
obtain_consent (const Invocation *invocation, const Job *job, GError **error)
{
  g_autofree char *holder = format_holder (ddc_key_certificate (job->key));
  guint to_sign = count_plans (job, DDC_SIGNING_NEEDS_KEY);
  guint to_finish = count_plans (job, DDC_SIGNING_KEPT);
  guint refused = job->count - to_sign - to_finish - count_plans (job, DDC_SIGNING_DONE);

  if (to_sign + to_finish == 0)
    return TRUE;
  show_plans (job, DDC_SIGNING_NEEDS_KEY, _ ("To be signed:"));
  show_plans (job, DDC_SIGNING_KEPT, _ ("To be finished from a signature that was kept:"));
  if (refused > 0)
    print_aside (0, _ ("Files that cannot be signed: %u. The reasons follow with the results."),
                 refused);
  print_aside (0, "%s: %s", _ ("Signer"), holder);
  keys_print_details (print_aside, 1, job->key);
  if (job->anchor == DDC_ANCHOR_TEST)
    print_aside (1, _ ("This is a test key. Its signatures have no legal force."));
  if (job->seal != NULL)
    {
      g_autofree char *office = format_holder (ddc_key_certificate (job->seal));
      print_aside (0, "%s: %s", _ ("Seal"), office);
    }
  return invocation_has (invocation, "yes") || ask_consent (invocation, _ ("Sign? [y/N]"), error);
}

/* A kept signature needs no key, but its card still needs the seal. */
static gboolean
log_in (const Invocation *invocation, const Job *job, GError **error)
{
  gboolean signs = count_plans (job, DDC_SIGNING_NEEDS_KEY) > 0;
  gboolean seals = signs ? job->seal != job->key : count_plans (job, DDC_SIGNING_KEPT) > 0;

  return (!signs || keys_login (invocation, job->key, "pin-file", error))
         && (!seals || seal_login (invocation, job->key, job->seal, error));
}

static gboolean
check_format (const Invocation *invocation, GError **error)
{
  const char *format = invocation_value (invocation, "format");

  if (format == NULL)
    format = invocation_has (invocation, "digest") || invocation_has (invocation, "countersign")
               ? "cades"
               : "card";
  if (invocation_has (invocation, "seal") && g_ascii_strcasecmp (format, "card") != 0)
    return usage_error (error, _ ("Only a card can be sealed."));
  if (invocation_has (invocation, "visible") && g_ascii_strcasecmp (format, "pades") != 0)
    return usage_error (error, _ ("--visible needs --format pades."));
  return TRUE;
}

static GBytes *
parse_digest (const char *hex, GError **error)
{
  g_autoptr (GByteArray) digest = g_byte_array_new ();

  for (const char *at = hex; *at != '\0'; at += 2)
    {
      if (!g_ascii_isxdigit (at[0]) || !g_ascii_isxdigit (at[1]))
        {
          usage_error (error, _ ("--digest takes pairs of hexadecimal digits."));
          return NULL;
        }
      guint8 byte = (guint8)(g_ascii_xdigit_value (at[0]) << 4 | g_ascii_xdigit_value (at[1]));
      g_byte_array_append (digest, &byte, 1);
    }
  return g_byte_array_free_to_bytes (g_steal_pointer (&digest));
}

/* A countersignature is of the format that it goes into. PATH may be NULL. */
static DdcKind
implied_kind (const char *path)
{
  g_autoptr (DdcDocument) file = path != NULL ? ddc_document_open_in_place (path, NULL) : NULL;
  DdcKind kind = DDC_KIND_CADES;

  return file != NULL && ddc_document_is_signed (file, &kind) && kind == DDC_KIND_XADES
           ? DDC_KIND_XADES
           : DDC_KIND_CADES;
}

static GPtrArray *
collect (const Invocation *invocation, Job *job, GError **error)
{
  const char *digest = invocation_value (invocation, "digest");
  const char *output = invocation_value (invocation, "output");

  if (!check_format (invocation, error)
      || !invocation_number (invocation, "countersign", MAX_SIGNATURES, &job->countersigned, error))
    return NULL;
  if ((digest != NULL || job->countersigned > 0) && !invocation_has (invocation, "format"))
    ddc_options_set_kind (invocation->options, implied_kind (invocation->operands[0]));

  if (digest == NULL && invocation->operands[0] != NULL)
    return inputs_collect (invocation, INPUTS_DOCUMENTS, error);
  if (digest == NULL)
    usage_error (error, _ ("Usage: ddcard %s [OPTION...] %s"), "sign", sign_command.operands);
  else if (output == NULL || invocation->operands[0] != NULL || job->countersigned > 0)
    usage_error (error, _ ("--digest takes the place of FILE, and needs -o."));
  else if ((job->digest = parse_digest (digest, error)) != NULL)
    return inputs_new_single (digest, output);
  return NULL;
}

static int
run (Invocation *invocation, GError **error)
{
  g_auto (Job) job = { NULL };
  g_autoptr (GPtrArray) inputs = collect (invocation, &job, error);

  if (inputs == NULL || (job.key = keys_choose (invocation, "key", "pin-file", error)) == NULL
      || !ddc_key_choose_algorithm (job.key, invocation_value (invocation, "hash"),
                                    invocation_has (invocation, "pss"), error)
      || !ddc_key_check (invocation->context, job.key, invocation->options, &job.anchor,
                         invocation->cancellable, error)
      || !seal_choose (invocation, job.key, &job.seal, error))
    return 0;

  ddc_options_set_flag (invocation->options, DDC_OPTION_SKIP_SIGNED, inputs_are_batch (invocation));
  job.count = inputs->len;
  job.plans = g_new0 (Plan, job.count);
  batch_run_quietly (invocation, inputs, plan_file, &job);
  refuse_shared_outputs (&job, inputs);

  if (!obtain_consent (invocation, &job, error) || !log_in (invocation, &job, error))
    return 0;
  return batch_run (invocation, inputs, sign_file, &job);
}

const Command sign_command = {
  .name = "sign",
  .operands = "FILE...",
  .max_operands = G_MAXUINT,
  .groups = GROUP_OUTPUT | GROUP_KEY | GROUP_PIN | GROUP_SEAL | GROUP_SIGN | GROUP_HASH
            | GROUP_LEVEL | GROUP_DOCUMENT | GROUP_TSA | GROUP_POLICY | GROUP_CARD
            | GROUP_STATEMENT,
  .summary = N_ ("Sign documents and make their cards"),
  .description =
    N_ ("Signs each FILE with a token or a key file and writes FILE.card.pdf. A card or a "
        "signature gains one more signer. FILE may be a folder: the PIN is asked for once, and "
        "running the same command again signs only what is left."),
  .run = run,
};
