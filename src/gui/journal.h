/* The kiosk's journal: a line of time, event and outcome. Both words come from the program's own
 * tables, so nothing about a visitor or a file can get into it. */
#pragma once

#include "ddcard.h"

void journal_append (const char *path, const char *event, const char *outcome);
/* "done" for NULL; otherwise a word for the kind of ERROR. */
const char *journal_outcome (const GError *error);
