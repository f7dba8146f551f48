/* One run of the program: its command, its options and what they stand for. */
#pragma once

#include "ddcard.h"

#define _(message) ddc_translate (ddc_language_get (), message)
#define N_(message) (message)

/* The sets in which commands take options and help lists them. */
typedef enum
{
  GROUP_COMMON = 1 << 0,
  GROUP_OUTPUT = 1 << 1,
  GROUP_DIRECTORY = 1 << 2,
  GROUP_KEY = 1 << 3,
  GROUP_SIGN = 1 << 4,
  GROUP_LEVEL = 1 << 5,
  GROUP_DOCUMENT = 1 << 6,
  GROUP_TSA = 1 << 7,
  GROUP_RESTAMP = 1 << 8,
  GROUP_POLICY = 1 << 9,
  GROUP_VERIFY = 1 << 10,
  GROUP_TRUST = 1 << 11,
  GROUP_CARD = 1 << 12,
  GROUP_STATEMENT = 1 << 13,
  GROUP_HASH = 1 << 14,
  GROUP_PIN = 1 << 15,
  GROUP_SEAL = 1 << 16,
} OptionGroups;

typedef struct Invocation Invocation;

typedef struct
{
  const char *name;
  const char *operands; /* as the usage line shows them */
  guint min_operands, max_operands;
  OptionGroups groups;
  const char *summary;
  const char *description;
  /* Returns the exit status, unless it sets ERROR. */
  int (*run) (Invocation *invocation, GError **error);
} Command;

extern const Command card_command, doctor_command, extend_command, extract_command, recover_command,
  sign_command, timestamp_command, tokens_command, trust_command, verify_command;

struct Invocation
{
  const Command *command;
  GStrv operands;
  GHashTable *given; /* an option's name to the GStrv of its values, which is empty for a flag */
  gboolean json;
  guint jobs;
  DdcContext *context;
  DdcOptions *options;
  GCancellable *cancellable;
};

/* Reads ARGUMENTS, whose first is the program's name, into OPERANDS and GIVEN. */
gboolean invocation_parse (Invocation *invocation, const char *const *arguments, GError **error);
/* Checks the operands, loads the configuration, and makes CONTEXT and OPTIONS. */
gboolean invocation_prepare (Invocation *invocation, GError **error);
void invocation_clear (Invocation *invocation);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Invocation, invocation_clear)

gboolean invocation_has (const Invocation *invocation, const char *option);
/* NULL if the option was not given. */
const char *invocation_value (const Invocation *invocation, const char *option);
/* A whole number from 1 to MAX. NUMBER keeps its value if the option was not given. */
gboolean invocation_number (const Invocation *invocation, const char *option, guint max,
                            guint *number, GError **error);

/* Sets DDC_ERROR_USAGE and returns FALSE. */
gboolean usage_error (GError **error, const char *format, ...) G_GNUC_PRINTF (2, 3);
