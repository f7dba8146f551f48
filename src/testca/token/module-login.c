/* The PIN and its counter. */
#include "testca/token/module.h"

static guint
tries_left (const Call *call)
{
  guint allowed = call_has (call, TOKEN_PIN_FINAL_TRY) ? 1 : PRACTICE_PIN_TRIES;
  if (call_has (call, TOKEN_PIN_LOCKED))
    return 0;
  return allowed - MIN (allowed, call->token->counts.wrong_pins);
}

CK_FLAGS
pin_flags (const Call *call)
{
  static const CK_FLAGS by_tries_left[PRACTICE_PIN_TRIES + 1] = {
    CKF_USER_PIN_LOCKED, CKF_USER_PIN_FINAL_TRY | CKF_USER_PIN_COUNT_LOW, CKF_USER_PIN_COUNT_LOW, 0
  };
  return (call_has (call, TOKEN_PIN_SILENT) ? 0 : by_tries_left[tries_left (call)])
         | (call_has (call, TOKEN_PIN_EXPIRED) ? CKF_USER_PIN_TO_BE_CHANGED : 0)
         | (call_has (call, TOKEN_PIN_PAD) ? CKF_PROTECTED_AUTHENTICATION_PATH : 0);
}

static CK_RV
check_pin (const Call *call, const CK_UTF8CHAR *pin, CK_ULONG size)
{
  StoredToken *token = call->token;
  if ((pin == NULL) != call_has (call, TOKEN_PIN_PAD))
    return CKR_ARGUMENTS_BAD;

  token->counts.logins++;
  if (call_has (call, TOKEN_FAILURE_AT_LOGIN))
    return call_save (call, CKR_GENERAL_ERROR);
  if (tries_left (call) == 0)
    return call_save (call, CKR_PIN_LOCKED);
  gboolean right = pin == NULL || (size == strlen (token->pin) && !memcmp (pin, token->pin, size));
  token->counts.wrong_pins = right ? 0 : token->counts.wrong_pins + 1;
  return call_save (call, right ? CKR_OK : CKR_PIN_INCORRECT);
}

CK_RV
C_Login (CK_SESSION_HANDLE session, CK_USER_TYPE user_type, CK_UTF8CHAR *pin, CK_ULONG pin_len)
{
  g_auto (Call) call = call_on_session (session);
  if (call.rv != CKR_OK)
    return call.rv;

  if (user_type == CKU_CONTEXT_SPECIFIC)
    {
      if (call.session->signing_key == CK_INVALID_HANDLE)
        return CKR_OPERATION_NOT_INITIALIZED;
      CK_RV rv = check_pin (&call, pin, pin_len);
      call.session->authenticated = rv == CKR_OK;
      return rv;
    }
  if (user_type != CKU_USER)
    return CKR_USER_TYPE_INVALID;
  if (call.reader->logged_in)
    return CKR_USER_ALREADY_LOGGED_IN;
  CK_RV rv = check_pin (&call, pin, pin_len);
  call.reader->logged_in = rv == CKR_OK;
  return rv;
}

CK_RV
C_Logout (CK_SESSION_HANDLE session)
{
  g_auto (Call) call = call_on_session (session);
  if (call.rv != CKR_OK)
    return call.rv;
  if (!call.reader->logged_in)
    return CKR_USER_NOT_LOGGED_IN;
  call.reader->logged_in = FALSE;
  call.reader->foreign_login_ended = TRUE;
  call.token->counts.logouts++;
  return call_save (&call, CKR_OK);
}
