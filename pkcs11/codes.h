/* Cryptoki's return codes in words. Only a code that says so is ever called a wrong PIN. */
#pragma once

#include "ddcard-types.h"

#include <p11-kit/pkcs11.h>

/* "C_Login: CKR_DEVICE_ERROR, 0x30". */
char *ddc_p11_code_describe (const char *call, CK_RV rv);

/* TRUE for CKR_OK. Otherwise sets an error that says what happened and what to do, and ends with
 * the MODULE's name, the CALL and the code. */
gboolean ddc_p11_code_check (const char *module, const char *call, CK_RV rv, GError **error);

/* Sets an error made of SENTENCE and that same ending. Returns FALSE. */
gboolean ddc_p11_code_fail (GError **error, DdcErrorCode code, const char *sentence,
                            const char *module, const char *call, CK_RV rv);
