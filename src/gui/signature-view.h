/* Verdicts and signatures in words, icons and colours. */
#pragma once

#include "gui/check.h"
#include "gui/widgets.h"

/* The verdict on a file as a short sentence. */
const char *verdict_title (const Check *check);
/* What limits the legal force of the signatures in REPORT, or NULL. */
const char *verdict_caveat (const DdcReport *report);
gboolean verdict_has_warnings (const DdcReport *report);
/* The band across the top of the screen. */
GtkWidget *verdict_build_banner (const Check *check);
/* What is wrong with the file as a whole, and a card for each signature, seal and lone stamp. */
void verdict_add_parts (GtkWidget *box, const Check *check);
