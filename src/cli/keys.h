/* Finding a key, showing it, and logging in. OPTION, such as "key", names the key, and PIN_OPTION
 * the file with its PIN or password. */
#pragma once

#include "cli/invocation.h"

/* The keys in the key file that OPTION names, or on the tokens that it matches. */
DdcKeyList *keys_list (const Invocation *invocation, const char *option, const char *pin_option,
                       GError **error);
/* The one signing key among them. Of several, the person at the terminal picks one. */
DdcKey *keys_choose (const Invocation *invocation, const char *option, const char *pin_option,
                     GError **error);
/* Asks for the PIN if the key takes one, and makes one attempt with it. */
gboolean keys_login (const Invocation *invocation, DdcKey *key, const char *pin_option,
                     GError **error);

typedef void (*LinePrinter) (int depth, const char *format, ...) G_GNUC_PRINTF (2, 3);
/* The role, validity and algorithm of a key. */
void keys_print_details (LinePrinter print, int depth, const DdcKey *key);
