/* Every option of every command. Parsing and help both read this table. */
#pragma once

#include "cli/invocation.h"

typedef enum
{
  READ_BY_COMMAND,
  SETS_FLAG, /* TARGET is a DdcFlagOption */
  SETS_TEXT, /* TARGET is a DdcTextOption */
  APPLIED,   /* APPLY is called with each value */
} OptionEffect;

typedef struct
{
  const char *name;
  const char *argument; /* NULL for a flag */
  OptionGroups group;
  const char *help;
  OptionEffect effect;
  int target;
  gboolean (*apply) (Invocation *invocation, const char *value, GError **error);
  char letter;
  gboolean repeats;
} Option;

#define LEVEL_NAMES                                                                                \
  "card b-b b-t b-lt b-lta e-bes e-epes e-t e-c e-x1 e-x2 e-x-long e-x-l1 e-x-l2 e-a"

/* Ends with a row whose name is NULL. */
extern const Option option_table[];

/* The row for a WORD such as "--output" or "-o", or NULL. */
const Option *option_find (const char *word);
/* Whether WORD is an option whose value is the next word. */
gboolean option_takes_next_word (const char *word);
