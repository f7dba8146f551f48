/* The practice PKCS#11 module. It is read-only and single-part: it lists, logs in and signs.
 * Every call reads the token's file afresh, so faults set from outside take effect at once. */
#pragma once

#include "testca/token/attributes.h"

#define PRACTICE_PIN_TRIES 3

/* What this process remembers of a slot. */
typedef struct
{
  gboolean logged_in;
  gboolean foreign_login_ended;
  gboolean pulled; /* by TOKEN_PULLED_WHILE_SIGNING */
  guint removals;
} Reader;

typedef struct
{
  CK_SESSION_HANDLE handle; /* CK_INVALID_HANDLE while unused */
  CK_SLOT_ID slot;
  GArray *found;                /* CK_OBJECT_HANDLE, during a search */
  CK_OBJECT_HANDLE signing_key; /* during a signature */
  const DdcDigest *digest;      /* that its mechanism names, or NULL */
  gboolean authenticated;       /* for that signature */
} Session;

/* One call's hold on the module and on a token. */
typedef struct
{
  CK_RV rv; /* the other fields are good only with CKR_OK */
  StoredToken *token;
  Reader *reader;
  Session *session;
} Call;

Call call_on_slot (CK_SLOT_ID slot);
Call call_on_session (CK_SESSION_HANDLE handle);
void call_end (Call *call);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Call, call_end)

gboolean call_has (const Call *call, TokenFault fault);
/* Records the token's counts, and gives RV unless that fails. */
CK_RV call_save (const Call *call, CK_RV rv);
/* Acts out whichever of the two the token has. A hang lasts until the fault is lifted. */
void hang_or_crash (CK_SLOT_ID slot, TokenFault hang, TokenFault crash);

/* The key behind an object that the session can see, or NULL. */
const StoredKey *object_key (const Call *call, CK_OBJECT_HANDLE object, CK_OBJECT_CLASS *kind);
/* The mechanism that signs with KEY; 0 for none. */
CK_MECHANISM_TYPE key_mechanism (const Call *call, const StoredKey *key);
CK_FLAGS pin_flags (const Call *call);
