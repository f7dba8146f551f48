/* Logging in to a token and signing with one of its keys.
 *
 * A PIN that the token has not accepted is sent exactly once. After any failure of a login the
 * session is over, and every later signature fails with that same error without reaching the
 * token, so a batch cannot replay a wrong PIN. */
#pragma once

#include "crypto/signer.h"
#include "pkcs11/tokens.h"

/* Asks for the PIN once more, on the signing thread. NULL with ERROR set declines. */
typedef DdcSecret *(*DdcTokenAskAgain) (const DdcTokenKey *key, gpointer data, GError **error);

typedef struct
{
  const DdcSecret *pin; /* NULL with DDC_TOKEN_PIN_PAD or without DDC_TOKEN_NEEDS_PIN */
  /* Some keys want the PIN for every signature, and some tokens forget a login. If this is NULL,
   * the session keeps the PIN that the token accepted and presents it again on such demand. */
  DdcTokenAskAgain ask_again;
  gpointer ask_again_data; /* must outlive the session */
} DdcTokenLogin;

/* One login, in a helper process of its own. Threads may share it; they sign in turn. */
typedef struct DdcTokenSession DdcTokenSession;

/* The PIN goes only to the very token that was listed, and only if it still holds the certificate
 * and offers the mechanism. Errors: DDC_ERROR_PIN_INCORRECT, _PIN_LOCKED, _TOKEN_REMOVED, _TOKEN,
 * _CANCELLED. List again before another attempt: the PIN flags will have changed. */
DdcTokenSession *ddc_token_login (DdcTokenKey *key, const DdcTokenLogin *login,
                                  GCancellable *cancellable, GError **error);

/* A new signer, which holds a reference to SESSION. The CANCELLABLE of the login interrupts its
 * signatures too, and that ends the session. */
DdcSigner *ddc_token_session_signer (DdcTokenSession *session, GError **error);

/* Logs out, ends the helper and wipes the PIN, interrupting a signature in another thread.
 * It waits for an ask_again under way. Dropping the last reference logs out too. */
void ddc_token_logout (DdcTokenSession *session);

DdcTokenSession *ddc_token_session_ref (DdcTokenSession *session);
void ddc_token_session_unref (DdcTokenSession *session);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcTokenSession, ddc_token_session_unref)
