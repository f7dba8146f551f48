#include "pkcs11/codes.h"

#include "base/error.h"
#include "base/i18n.h"

typedef enum
{
  MEANS_FAILURE,
  MEANS_REMOVED,
  MEANS_UNRECOGNIZED,
  MEANS_BUSY,
  MEANS_WRONG_PIN,
  MEANS_LOCKED,
  MEANS_PIN_EXPIRED,
  MEANS_NO_PIN,
  MEANS_DECLINED,
  MEANS_MECHANISM,
  MEANS_FORBIDDEN,
} Meaning;

static const struct
{
  DdcErrorCode code;
  const char *sentence;
} meanings[] = {
  [MEANS_FAILURE] = { DDC_ERROR_TOKEN,
                      N_ ("The token reported a failure. Plug it in again; if that does not help, "
                          "try the module of the token's vendor.") },
  [MEANS_REMOVED] = { DDC_ERROR_TOKEN_REMOVED,
                      N_ ("The token was removed. Plug it in and start again.") },
  [MEANS_UNRECOGNIZED] = { DDC_ERROR_TOKEN, N_ ("The module does not recognize this token. Install "
                                                "the module of the token's vendor.") },
  [MEANS_BUSY] = { DDC_ERROR_TOKEN, N_ ("The token is busy. Close other programs that use it, such "
                                        "as NCALayer, and try again.") },
  [MEANS_WRONG_PIN] = { DDC_ERROR_PIN_INCORRECT, N_ ("The PIN is wrong.") },
  [MEANS_LOCKED] = { DDC_ERROR_PIN_LOCKED,
                     N_ ("The token's PIN is locked after too many wrong attempts. Ask whoever "
                         "issued the token to unlock it.") },
  [MEANS_PIN_EXPIRED] = { DDC_ERROR_TOKEN, N_ ("The token's PIN has expired. Change it with the "
                                               "vendor's program, then sign again.") },
  [MEANS_NO_PIN] = { DDC_ERROR_TOKEN,
                     N_ ("The token has no PIN yet. Set one with the vendor's program.") },
  [MEANS_DECLINED] = { DDC_ERROR_CANCELLED, N_ ("The request was cancelled on the reader.") },
  [MEANS_MECHANISM] = { DDC_ERROR_TOKEN,
                        N_ ("The module cannot sign with this kind of key. Try the module of the "
                            "token's vendor, or set \"mechanisms\" for it in the configuration.") },
  [MEANS_FORBIDDEN] = { DDC_ERROR_TOKEN,
                        N_ ("The token does not allow this key to sign. Choose another key.") },
};

typedef struct
{
  CK_RV rv;
  const char *name;
  Meaning meaning;
} Code;

#define NAMED(rv) rv, #rv

static const Code codes[] = {
  { NAMED (CKR_CANCEL), MEANS_DECLINED },
  { NAMED (CKR_HOST_MEMORY) },
  { NAMED (CKR_SLOT_ID_INVALID), MEANS_REMOVED },
  { NAMED (CKR_GENERAL_ERROR) },
  { NAMED (CKR_FUNCTION_FAILED) },
  { NAMED (CKR_ARGUMENTS_BAD) },
  { NAMED (CKR_CANT_LOCK) },
  { NAMED (CKR_DATA_INVALID) },
  { NAMED (CKR_DATA_LEN_RANGE) },
  { NAMED (CKR_DEVICE_ERROR) },
  { NAMED (CKR_DEVICE_MEMORY) },
  { NAMED (CKR_DEVICE_REMOVED), MEANS_REMOVED },
  { NAMED (CKR_FUNCTION_CANCELED), MEANS_DECLINED },
  { NAMED (CKR_FUNCTION_NOT_SUPPORTED) },
  { NAMED (CKR_FUNCTION_REJECTED), MEANS_DECLINED },
  { NAMED (CKR_KEY_HANDLE_INVALID) },
  { NAMED (CKR_KEY_SIZE_RANGE), MEANS_MECHANISM },
  { NAMED (CKR_KEY_TYPE_INCONSISTENT), MEANS_MECHANISM },
  { NAMED (CKR_KEY_FUNCTION_NOT_PERMITTED), MEANS_FORBIDDEN },
  { NAMED (CKR_MECHANISM_INVALID), MEANS_MECHANISM },
  { NAMED (CKR_MECHANISM_PARAM_INVALID), MEANS_MECHANISM },
  { NAMED (CKR_OBJECT_HANDLE_INVALID) },
  { NAMED (CKR_OPERATION_ACTIVE) },
  { NAMED (CKR_OPERATION_NOT_INITIALIZED) },
  { NAMED (CKR_PIN_INCORRECT), MEANS_WRONG_PIN },
  { NAMED (CKR_PIN_INVALID), MEANS_WRONG_PIN },
  { NAMED (CKR_PIN_LEN_RANGE), MEANS_WRONG_PIN },
  { NAMED (CKR_PIN_EXPIRED), MEANS_PIN_EXPIRED },
  { NAMED (CKR_PIN_LOCKED), MEANS_LOCKED },
  { NAMED (CKR_SESSION_CLOSED), MEANS_REMOVED },
  { NAMED (CKR_SESSION_COUNT), MEANS_BUSY },
  { NAMED (CKR_SESSION_HANDLE_INVALID), MEANS_REMOVED },
  { NAMED (CKR_SESSION_READ_WRITE_SO_EXISTS), MEANS_BUSY },
  { NAMED (CKR_TOKEN_NOT_PRESENT), MEANS_REMOVED },
  { NAMED (CKR_TOKEN_NOT_RECOGNIZED), MEANS_UNRECOGNIZED },
  { NAMED (CKR_USER_ALREADY_LOGGED_IN), MEANS_BUSY },
  { NAMED (CKR_USER_NOT_LOGGED_IN) },
  { NAMED (CKR_USER_PIN_NOT_INITIALIZED), MEANS_NO_PIN },
  { NAMED (CKR_USER_TYPE_INVALID) },
  { NAMED (CKR_USER_ANOTHER_ALREADY_LOGGED_IN), MEANS_BUSY },
  { NAMED (CKR_BUFFER_TOO_SMALL) },
  { NAMED (CKR_CRYPTOKI_NOT_INITIALIZED) },
};

static const Code *
find_code (CK_RV rv)
{
  for (gsize i = 0; i < G_N_ELEMENTS (codes); i++)
    if (codes[i].rv == rv)
      return &codes[i];
  return NULL;
}

char *
ddc_p11_code_describe (const char *call, CK_RV rv)
{
  g_autofree char *function = ddc_text_printable (call);
  const Code *code = find_code (rv);
  if (code == NULL)
    return g_strdup_printf ("%s: 0x%lX", function, rv);
  return g_strdup_printf ("%s: %s, 0x%lX", function, code->name, rv);
}

gboolean
ddc_p11_code_fail (GError **error, DdcErrorCode code, const char *sentence, const char *module,
                   const char *call, CK_RV rv)
{
  g_autofree char *detail = ddc_p11_code_describe (call, rv);
  return ddc_fail (error, code, _ ("%s (Module %s, %s)"), sentence, module, detail);
}

gboolean
ddc_p11_code_check (const char *module, const char *call, CK_RV rv, GError **error)
{
  if (rv == CKR_OK)
    return TRUE;
  const Code *code = find_code (rv);
  Meaning meaning = code != NULL ? code->meaning : MEANS_FAILURE;
  return ddc_p11_code_fail (error, meanings[meaning].code, _ (meanings[meaning].sentence), module,
                            call, rv);
}
