/* RFC 5280, 6.1 for one given chain, by OpenSSL, without time or revocation. For src/pki alone. */
#pragma once

#include "pki/certificate.h"

/* CHAIN runs from the target to an anchor. NULL if it keeps the rules; otherwise the broken rule in
 * words, to be freed, with the position of the certificate at fault in CULPRIT. */
char *ddc_path_find_broken_rule (const GPtrArray *chain, guint *culprit);
