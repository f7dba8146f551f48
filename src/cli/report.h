/* A validation report in plain words: who signed, when, and what is wrong. */
#pragma once

#include "ddcard.h"

void report_print (const DdcReport *report, gboolean verbose);
/* One line for each signer and time stamp, to go below the name of a file just written. */
void report_print_briefly (const DdcReport *report);
