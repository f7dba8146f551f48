/* The commands of ddcard-testca. */
#pragma once

#include "testca/users.h"

typedef struct Command Command;
struct Command
{
  const char *name, *operands, *summary;
  /* ARGUMENTS starts with the command's name. Returns the exit status, unless it sets ERROR. */
  int (*run) (const Command *command, GStrv arguments, GError **error);
};

int command_init (const Command *command, GStrv arguments, GError **error);
int command_run (const Command *command, GStrv arguments, GError **error);
int command_issue (const Command *command, GStrv arguments, GError **error);
int command_token (const Command *command, GStrv arguments, GError **error);
int command_revoke (const Command *command, GStrv arguments, GError **error);
int command_faults (const Command *command, GStrv arguments, GError **error);

/* What is left of ARGUMENTS after the command's name and OPTIONS: exactly COUNT operands. */
GStrv command_parse (const Command *command, const GOptionEntry *options, GStrv arguments,
                     guint count, GError **error);
gboolean command_fail_usage (const Command *command, GError **error);

/* An option whose value is taken as it is, whatever the locale. */
#define TEXT_OPTION(name, variable, description, placeholder)                                      \
  {                                                                                                \
    name, 0, 0, G_OPTION_ARG_FILENAME, variable, description, placeholder                          \
  }

typedef struct
{
  const char *word;
  int value;
} Choice;

/* CHOICES ends with an empty row. A NULL WORD means the first. */
gboolean command_choose (const Choice *choices, const char *word, int *value, GError **error);
gboolean command_choose_store (const char *word, DdcPracticeStore *store, GError **error);
/* Leaves TIME alone if TEXT is NULL. */
gboolean command_parse_time (const char *text, DdcTime *time, GError **error);
