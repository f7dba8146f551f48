/* The keys on the tokens that are plugged in, kept up to date. */
#pragma once

#include "gui/job.h"

typedef struct Keyring Keyring;

/* TOKEN_REMOVED tells that a key which was on offer went away. */
typedef void (*KeyringFunc) (gboolean token_removed, gpointer user_data);

Keyring *keyring_new (DdcContext *context, KeyringFunc changed, gpointer user_data);
void keyring_free (Keyring *keyring);

/* Of DdcKey; NULL until the tokens have been asked for the first time. */
const GPtrArray *keyring_keys (const Keyring *keyring);
/* Why a token that is plugged in offers no key, or NULL. */
const char *keyring_problem (const Keyring *keyring);

/* Takes the present keys off offer, each until its token has been taken out. */
void keyring_set_aside (Keyring *keyring);
gboolean keyring_has_set_aside (const Keyring *keyring);

/* An empty array that owns its keys. */
GPtrArray *keys_new (void);
/* Whether A and B, from different listings, are the same key in the same place. */
gboolean key_is_same (const DdcKey *a, const DdcKey *b);
/* Why KEY cannot sign, untranslated; or NULL if it can. */
const char *key_obstacle (const DdcKey *key);
