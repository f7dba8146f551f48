/* Practice tokens for one test. Any failure here ends the test. */
#pragma once

#include "pkcs11/session.h"
#include "testca/testca.h"
#include "testca/token/provision.h"
#include "tests/support/support.h"

#define RIG_TOKEN "Test token"
#define RIG_PIN "right-pin-7391"
#define RIG_WRONG_PIN "wrong-pin"

typedef struct
{
  char *dir;
  DdcConfig *config;
  GError *error; /* of the last rig_login or rig_sign */
} Rig;

/* One of a few users of each family, made once for the whole program. Borrowed. */
const DdcTestParty *rig_party (const char *family, guint number);

Rig *rig_new (void);
/* With user 0 of FAMILY on RIG_TOKEN in our own module, which has the comma-separated FAULTS. */
Rig *rig_new_with (const char *family, const char *faults);
void rig_free (Rig *rig);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (Rig, rig_free)

/* KEY's token and label default to RIG_TOKEN and "key". Reloads the configuration. */
void rig_add (Rig *rig, const DdcTestParty *party, DdcPracticeKey key);
void rig_configure (Rig *rig, const char *group, const char *key, const char *value);
void rig_set_faults (Rig *rig, const char *faults);
DdcPracticeCounts rig_counts (const Rig *rig);

DdcTokenList *rig_list (const Rig *rig, const char *uri);
/* The only key that URI, which may be NULL, selects. */
DdcTokenKey *rig_key (const Rig *rig, const char *uri);

/* PIN may be NULL. */
DdcTokenSession *rig_login_key (Rig *rig, DdcTokenKey *key, const char *pin);
DdcTokenSession *rig_login (Rig *rig, const char *pin);
DdcSigner *rig_signer (DdcTokenSession *session);
/* Whether SIGNER signs. What it gives must satisfy OpenSSL, or nettle for Kazakh GOST. */
gboolean rig_sign (Rig *rig, DdcSigner *signer);
/* Logs in with the right PIN, which must work, and tells whether COUNT signatures do. */
gboolean rig_login_and_sign (Rig *rig, const char *uri, guint count);

/* The process of the one helper that is running, or 0. */
GPid rig_helper (void);

void add_listing_tests (void);
void add_login_tests (void);
void add_signing_tests (void);
void add_message_tests (void);
