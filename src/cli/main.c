#include "cli/help.h"
#include "cli/option-table.h"
#include "cli/print.h"
#include "cli/process.h"

#include <stdio.h>
#include <sysexits.h>

static const Command *const commands[] = {
  &sign_command,
  &verify_command,
  &extract_command,
  &card_command,
  &recover_command,
  &extend_command,
  &timestamp_command,
  &tokens_command,
  &trust_command,
  &doctor_command,
  NULL,
};

static const Command *
find_command (const char *name, GError **error)
{
  for (const Command *const *command = commands; *command != NULL; command++)
    if (g_str_equal ((*command)->name, name))
      return *command;
  usage_error (error, _ ("There is no command \"%s\". See: ddcard --help"), name);
  return NULL;
}

/* Takes the first word that is neither an option nor its value out of WORDS. */
static const char *
take_command_name (GPtrArray *words)
{
  for (guint i = 1; words->pdata[i] != NULL; i++)
    {
      const char *word = words->pdata[i];
      if (word[0] != '-')
        return g_ptr_array_steal_index (words, i);
      if (option_takes_next_word (word) && words->pdata[i + 1] != NULL)
        i++;
    }
  return NULL;
}

static gboolean
has_word (const GPtrArray *words, const char *word)
{
  return g_strv_contains ((const char *const *)words->pdata, word);
}

static int
run (Invocation *invocation, GPtrArray *words, GError **error)
{
  const char *name = take_command_name (words);
  gboolean wants_help = g_strcmp0 (name, "help") == 0;

  if (wants_help)
    name = take_command_name (words);
  if (name == NULL)
    {
      if (has_word (words, "--version"))
        print_line (0, "ddcard %s", ddc_version ());
      else if (wants_help || has_word (words, "--help") || has_word (words, "-h"))
        help_print_overview (commands);
      else
        usage_error (error, _ ("Name a command, such as sign or verify. See: ddcard --help"));
      return EX_OK;
    }

  invocation->command = find_command (name, error);
  if (invocation->command == NULL
      || !invocation_parse (invocation, (const char *const *)words->pdata, error))
    return EX_USAGE;
  invocation->json = invocation_has (invocation, "json");
  if (wants_help || invocation_has (invocation, "help"))
    {
      help_print_command (invocation->command);
      return EX_OK;
    }
  if (!invocation_prepare (invocation, error))
    return EX_USAGE;
  return invocation->command->run (invocation, error);
}

int
main (int argc, char **argv)
{
  g_autoptr (GPtrArray) words = g_ptr_array_new ();
  g_auto (Invocation) invocation = { .cancellable = process_start () };
  g_autoptr (GError) error = NULL;

  for (int i = 0; i <= argc; i++)
    g_ptr_array_add (words, argv[i]);
  /* Known this early so that even wrong usage is reported as JSON. */
  invocation.json = has_word (words, "--json");

  int status = argc > 0 ? run (&invocation, words, &error) : EX_USAGE;
  if (error != NULL)
    status = print_error (&invocation, NULL, NULL, error);
  if (fflush (stdout) != 0 || ferror (stdout))
    {
      print_aside (0, "ddcard: %s", _ ("The results could not be written to standard output."));
      status = EX_IOERR;
    }
  process_finish ();
  return status;
}
