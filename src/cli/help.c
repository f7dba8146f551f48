#include "cli/help.h"

#include "cli/option-table.h"
#include "cli/print.h"

#include <stdio.h>

#define WIDTH 80
#define OPTION_COLUMN 28
#define COMMAND_COLUMN 14

/* Prints TERM, then TEXT in a column that starts at COLUMN, breaking lines between words. */
static void
print_wrapped (const char *term, int column, const char *text)
{
  g_auto (GStrv) words = g_strsplit (text, " ", -1);
  glong used = printf ("%s", term);

  if (used > 0 && used + 2 > column)
    {
      putchar ('\n');
      used = 0;
    }
  printf ("%*s%s", column - (int)used, "", words[0]);
  used = column + g_utf8_strlen (words[0], -1);
  for (GStrv word = words + 1; *word != NULL; word++)
    {
      glong length = g_utf8_strlen (*word, -1);
      if (used + 1 + length > WIDTH)
        {
          printf ("\n%*s%s", column, "", *word);
          used = column + length;
        }
      else
        {
          printf (" %s", *word);
          used += 1 + length;
        }
    }
  putchar ('\n');
}

static void
print_options (const char *heading, OptionGroups groups)
{
  if (groups == 0)
    return;
  printf ("\n%s\n", heading);
  for (const Option *option = option_table; option->name != NULL; option++)
    if (option->group & groups)
      {
        const char letter[] = { '-', option->letter, ',', '\0' };
        g_autofree char *term =
          g_strdup_printf ("  %3s --%s%s%s", option->letter ? letter : "", option->name,
                           option->argument ? " " : "", option->argument ? option->argument : "");
        print_wrapped (term, OPTION_COLUMN, _ (option->help));
      }
}

void
help_print_overview (const Command *const *commands)
{
  print_line (0, _ ("Usage: ddcard COMMAND [OPTION...] [FILE...]"));
  print_wrapped ("", 0, _ ("Signs documents, and makes and verifies electronic document cards."));
  printf ("\n%s\n", _ ("Commands:"));
  for (const Command *const *command = commands; *command != NULL; command++)
    {
      g_autofree char *term = g_strconcat ("  ", (*command)->name, NULL);
      print_wrapped (term, COMMAND_COLUMN, _ ((*command)->summary));
    }
  print_options (_ ("Options of every command:"), GROUP_COMMON);
  print_wrapped ("      --version", OPTION_COLUMN, _ ("Show the version"));
  putchar ('\n');
  print_wrapped ("", 0, _ ("For a command's own options, run: ddcard COMMAND --help"));
}

void
help_print_command (const Command *command)
{
  const OptionGroups listed_apart = GROUP_CARD | GROUP_STATEMENT;

  print_line (0, _ ("Usage: ddcard %s [OPTION...] %s"), command->name, command->operands);
  print_wrapped ("", 0, _ (command->description));
  print_options (_ ("Options:"), command->groups & ~listed_apart);
  print_options (_ ("How the card looks:"), command->groups & GROUP_CARD);
  print_options (_ ("What the signer states:"), command->groups & GROUP_STATEMENT);
  print_options (_ ("Options of every command:"), GROUP_COMMON);
  if (command->groups & GROUP_LEVEL)
    {
      printf ("\n%s\n", _ ("Levels:"));
      print_wrapped ("", 2, LEVEL_NAMES);
    }
}
