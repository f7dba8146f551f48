#include "cli/invocation.h"

#include "cli/option-table.h"
#include "cli/print.h"

#define MAX_JOBS 256
#define MAX_DEFAULT_JOBS 8

gboolean
usage_error (GError **error, const char *format, ...)
{
  va_list arguments;

  va_start (arguments, format);
  g_propagate_error (error, g_error_new_valist (DDC_ERROR, DDC_ERROR_USAGE, format, arguments));
  va_end (arguments);
  return FALSE;
}

typedef union
{
  GStrv values;
  gboolean flag;
} Slot;

static guint
count_options (void)
{
  guint count = 0;

  while (option_table[count].name != NULL)
    count++;
  return count;
}

/* Values are taken as file names, which GLib leaves as they are whatever the locale. */
static GOptionContext *
make_parser (Invocation *invocation, Slot *slots)
{
  GOptionContext *parser = g_option_context_new (NULL);
  const GOptionEntry rest[] = {
    { G_OPTION_REMAINING, 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &invocation->operands }, { 0 }
  };

  g_option_context_set_help_enabled (parser, FALSE);
  g_option_context_add_main_entries (parser, rest, NULL);
  for (guint i = 0; option_table[i].name != NULL; i++)
    {
      const Option *option = &option_table[i];
      GOptionArg type = option->argument != NULL ? G_OPTION_ARG_FILENAME_ARRAY : G_OPTION_ARG_NONE;
      const GOptionEntry entry[] = { { option->name, option->letter, 0, type, &slots[i] }, { 0 } };

      if (option->group & (invocation->command->groups | GROUP_COMMON))
        g_option_context_add_main_entries (parser, entry, NULL);
    }
  return parser;
}

/* GLib's own words for this are English wherever no locale is installed. */
static gboolean
explain_options (const Invocation *invocation, const char *const *arguments, GError **error)
{
  const Command *command = invocation->command;
  const char *last = "";

  for (const char *const *word = arguments + 1; *word != NULL; word++)
    {
      /* What follows "=", or the letter of an unknown option, may be a PIN. */
      g_autofree char *name =
        g_strndup (*word, g_str_has_prefix (*word, "--") ? strcspn (*word, "=") : 2);
      const Option *option = option_find (name);

      if (name[0] != '-' || name[1] == '\0')
        continue;
      if (option == NULL || !(option->group & (command->groups | GROUP_COMMON)))
        return usage_error (error, _ ("The command %s has no option %s. See: ddcard %s --help"),
                            command->name, name, command->name);
      last = option->name;
      if (option_takes_next_word (*word) && word[1] != NULL)
        word++;
    }
  return usage_error (error, _ ("The option --%s is incomplete or misspelt. See: ddcard %s --help"),
                      last, command->name);
}

gboolean
invocation_parse (Invocation *invocation, const char *const *arguments, GError **error)
{
  g_autofree Slot *slots = g_new0 (Slot, count_options () + 1);
  g_autoptr (GOptionContext) parser = make_parser (invocation, slots);
  g_autoptr (GStrvBuilder) builder = g_strv_builder_new ();

  for (const char *const *word = arguments; *word != NULL; word++)
    g_strv_builder_add (builder, *word);
  g_auto (GStrv) words = g_strv_builder_end (builder);
  if (!g_option_context_parse_strv (parser, &words, NULL))
    return explain_options (invocation, arguments, error);

  if (invocation->operands == NULL)
    invocation->operands = g_new0 (char *, 1);
  invocation->given =
    g_hash_table_new_full (g_str_hash, g_str_equal, g_free, (GDestroyNotify)g_strfreev);
  for (guint i = 0; option_table[i].name != NULL; i++)
    {
      const Option *option = &option_table[i];
      if (option->argument != NULL ? slots[i].values != NULL : slots[i].flag)
        g_hash_table_insert (invocation->given, g_strdup (option->name),
                             option->argument != NULL ? slots[i].values : g_new0 (char *, 1));
    }
  return TRUE;
}

gboolean
invocation_has (const Invocation *invocation, const char *option)
{
  return g_hash_table_contains (invocation->given, option);
}

const char *
invocation_value (const Invocation *invocation, const char *option)
{
  GStrv values = g_hash_table_lookup (invocation->given, option);

  return values != NULL ? values[0] : NULL;
}

gboolean
invocation_number (const Invocation *invocation, const char *option, guint max, guint *number,
                   GError **error)
{
  const char *text = invocation_value (invocation, option);
  guint64 value = 0;

  if (text == NULL)
    return TRUE;
  if (!g_ascii_string_to_unsigned (text, 10, 1, max, &value, NULL))
    return usage_error (error, _ ("--%s takes a number from 1 to %u, not \"%s\"."), option, max,
                        text);
  *number = (guint)value;
  return TRUE;
}

static gboolean
apply_option (Invocation *invocation, const Option *option, GStrv values, GError **error)
{
  if (!option->repeats && g_strv_length (values) > 1)
    return usage_error (error, _ ("Give this option only once."));

  switch (option->effect)
    {
    case SETS_FLAG:
      ddc_options_set_flag (invocation->options, (DdcFlagOption)option->target, TRUE);
      break;
    case SETS_TEXT:
      return ddc_options_set_text (invocation->options, (DdcTextOption)option->target, values[0],
                                   error);
    case APPLIED:
      for (GStrv value = values; *value != NULL; value++)
        if (!option->apply (invocation, *value, error))
          return FALSE;
      break;
    case READ_BY_COMMAND:
      break;
    }
  return TRUE;
}

gboolean
invocation_prepare (Invocation *invocation, GError **error)
{
  const Command *command = invocation->command;
  guint operands = g_strv_length (invocation->operands);

  if (operands < command->min_operands || operands > command->max_operands)
    return usage_error (error, _ ("Usage: ddcard %s [OPTION...] %s"), command->name,
                        command->operands);
  invocation->jobs = MIN (g_get_num_processors (), MAX_DEFAULT_JOBS);
  if (!invocation_number (invocation, "jobs", MAX_JOBS, &invocation->jobs, error))
    return FALSE;

  invocation->context = ddc_context_new (invocation_value (invocation, "config"), error);
  if (invocation->context == NULL)
    return FALSE;
  for (const char *const *line = ddc_context_warnings (invocation->context); *line != NULL; line++)
    print_warning (*line);

  invocation->options = ddc_options_new ();
  for (const Option *option = option_table; option->name != NULL; option++)
    {
      GStrv values = g_hash_table_lookup (invocation->given, option->name);
      if (values != NULL && !apply_option (invocation, option, values, error))
        {
          g_prefix_error (error, "--%s: ", option->name);
          return FALSE;
        }
    }
  return TRUE;
}

void
invocation_clear (Invocation *invocation)
{
  g_clear_pointer (&invocation->operands, g_strfreev);
  g_clear_pointer (&invocation->given, g_hash_table_unref);
  g_clear_pointer (&invocation->options, ddc_options_unref);
  g_clear_pointer (&invocation->context, ddc_context_unref);
}
