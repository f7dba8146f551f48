/* Finding the key that --key means, showing it, and logging in. */
#pragma once

#include "cli/invocation.h"

/* The keys in the key file that --key names, or on the tokens that it matches. */
DdcKeyList *keys_list (const Invocation *invocation, GError **error);
/* The one signing key among them. Of several, the person at the terminal picks one. */
DdcKey *keys_choose (const Invocation *invocation, GError **error);
/* Asks for the PIN if the key takes one, and makes one attempt with it. */
gboolean keys_login (const Invocation *invocation, DdcKey *key, GError **error);

typedef void (*LinePrinter) (int depth, const char *format, ...) G_GNUC_PRINTF (2, 3);
/* The role, validity and algorithm of a key. */
void keys_print_details (LinePrinter print, int depth, const DdcKey *key);
