/* The text of --help, in the language of messages. */
#pragma once

#include "cli/invocation.h"

/* COMMANDS ends with NULL. */
void help_print_overview (const Command *const *commands);
void help_print_command (const Command *command);
