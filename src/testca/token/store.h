/* A practice token on disk: the file SLOT.token in a folder, with its PIN and keys in the clear.
 * Several processes may share it. */
#pragma once

#include "testca/token/faults.h"
#include "testca/token/provision.h"

/* Names the folder for our module. */
#define DDC_PRACTICE_FOLDER_VARIABLE "DDCARD_PRACTICE_TOKENS"

typedef struct
{
  char *label;
  GBytes *private_key;
  GBytes *certificate;
  gboolean always_authenticate;
} StoredKey;

typedef struct
{
  char *label;
  char *serial;
  char *pin;
  char *faults;
  guint removals; /* a session does not survive a change of this */
  DdcPracticeCounts counts;
  GPtrArray *keys; /* StoredKey */
  char *path;
  int lock;
} StoredToken;

/* Slots count from 0, without gaps. */
guint ddc_stored_token_count (const char *folder);

/* Both lock the folder against other processes until the token is freed. */
StoredToken *ddc_stored_token_open (const char *folder, guint slot, GError **error);
/* With PIN, a token that does not exist is made. */
StoredToken *ddc_stored_token_find (const char *folder, const char *label, const char *pin,
                                    GError **error);

void ddc_stored_token_add_key (StoredToken *token, const DdcPracticeKey *key);
/* Whether the token's file or the environment asks for FAULT. */
gboolean ddc_stored_token_has (const StoredToken *token, TokenFault fault);
gboolean ddc_stored_token_save (const StoredToken *token, GError **error);
void ddc_stored_token_free (StoredToken *token);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (StoredToken, ddc_stored_token_free)
