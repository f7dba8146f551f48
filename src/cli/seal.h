/* The key that --seal names. */
#pragma once

#include "cli/invocation.h"

/* Finds and checks the key, and puts it into the options. SEAL stays NULL without --seal. SIGNER is
 * the key that signs the documents, or NULL. */
gboolean seal_choose (const Invocation *invocation, DdcKey *signer, DdcKey **seal, GError **error);
/* SEAL may be NULL. */
gboolean seal_login (const Invocation *invocation, const DdcKey *signer, DdcKey *seal,
                     GError **error);
/* Both steps, for a command that has no other key. */
gboolean seal_prepare (const Invocation *invocation, GError **error);
