#include "testca/token/faults.h"

#include "testca/token/provision.h"

static const struct
{
  const char *name;
  const char *description;
} faults[TOKEN_FAULT_COUNT] = {
  [TOKEN_UNPLUGGED] = { "token-unplugged", "the token is not in its reader" },
  [TOKEN_PULLED_WHILE_SIGNING] = { "token-pulled-while-signing",
                                   "the token is pulled out in the middle of a signature" },
  [TOKEN_HANG] = { "token-hang", "the module hangs when the token is opened" },
  [TOKEN_HANG_WHILE_SIGNING] = { "token-hang-while-signing", "the module hangs in a signature" },
  [TOKEN_CRASH] = { "token-crash", "the module crashes when the token is opened" },
  [TOKEN_CRASH_WHILE_SIGNING] = { "token-crash-while-signing",
                                  "the module crashes in a signature" },
  [TOKEN_FAILURE_AT_LOGIN] = { "token-failure-at-login", "a login gives a general error" },
  [TOKEN_FAILURE_WHILE_SIGNING] = { "token-failure-while-signing",
                                    "a signature gives a vendor's own error code" },
  [TOKEN_NO_MECHANISM] = { "token-no-mechanism", "the module offers no signing mechanism" },
  [TOKEN_VENDOR_MECHANISM] = { "token-vendor-mechanism",
                               "the only signing mechanism is number 0x8000DDC1" },
  [TOKEN_ONE_SESSION] = { "token-one-session", "the token allows a single session" },
  [TOKEN_FOREIGN_LOGIN] = { "token-foreign-login", "somebody has left the token logged in" },
  [TOKEN_FORGETS_LOGIN] = { "token-forgets-login", "each signature ends the login" },
  [TOKEN_ALWAYS_AUTHENTICATE] = { "token-always-authenticate",
                                  "the keys want the PIN for each signature" },
  [TOKEN_UNMARKED_AUTHENTICATE] = { "token-unmarked-authenticate",
                                    "the keys want the PIN for each signature and do not say so" },
  [TOKEN_OTHER_ID] = { "token-other-id", "a certificate's CKA_ID is not that of any key" },
  [TOKEN_CROSSED_IDS] = { "token-crossed-ids", "a certificate has the CKA_ID of the next key" },
  [TOKEN_NO_PUBLIC_KEYS] = { "token-no-public-keys", "the token has no public key objects" },
  [TOKEN_SIGNATURE_REVERSED] = { "token-signature-reversed", "signatures come out backwards" },
  [TOKEN_HALVES_SWAPPED] = { "token-halves-swapped", "signatures come out with r and s swapped" },
  [TOKEN_DIGEST_REVERSED] = { "token-digest-reversed", "digests are read backwards" },
  [TOKEN_BAD_SIGNATURE] = { "token-bad-signature", "signatures come out damaged" },
  [TOKEN_PIN_LOCKED] = { "pin-locked", "the PIN is locked" },
  [TOKEN_PIN_FINAL_TRY] = { "pin-final-try", "one wrong PIN locks the token" },
  [TOKEN_PIN_SILENT] = { "pin-silent", "the token's flags say nothing of wrong PINs or a lock" },
  [TOKEN_PIN_EXPIRED] = { "pin-expired", "the PIN must be changed before anything is signed" },
  [TOKEN_PIN_PAD] = { "pin-pad", "the PIN is typed, correctly, on the reader" },
};

const char *
ddc_practice_token_fault (guint index, const char **description)
{
  if (index >= TOKEN_FAULT_COUNT)
    return NULL;
  if (description != NULL)
    *description = faults[index].description;
  return faults[index].name;
}

gboolean
ddc_practice_token_is_fault (const char *name)
{
  for (guint i = 0; i < TOKEN_FAULT_COUNT; i++)
    if (g_str_equal (name, faults[i].name))
      return TRUE;
  return FALSE;
}

gboolean
ddc_practice_faults_include (const char *list, TokenFault fault)
{
  g_auto (GStrv) names = g_strsplit (list != NULL ? list : "", ",", -1);
  return g_strv_contains ((const char *const *)names, faults[fault].name);
}
