/* The helper process: it loads one PKCS#11 module and keeps one session on one of its tokens.
 * It decides nothing and words nothing; it makes the calls and reports their return codes. */
#pragma once

#include "pkcs11/message.h"

typedef struct Libp11 Libp11;

typedef struct
{
  char *path;
  CK_FUNCTION_LIST *module;
  CK_SLOT_ID slot;
  CK_SESSION_HANDLE session;
  gboolean logged_in; /* by us */
  Libp11 *libp11;
  CK_UTF8CHAR *pin; /* of the request in hand; NULL if it has none */
  CK_ULONG pin_size;
} Helper;

/* Puts a failed call into REPLY. TRUE if RV is CKR_OK. */
gboolean helper_check (DdcP11Reply *reply, const char *call, CK_RV rv);
#define CALL(helper, reply, function, ...)                                                         \
  helper_check (reply, #function, (helper)->module->function (__VA_ARGS__))

/* One for each DdcP11RequestKind. */
typedef void HelperHandler (Helper *helper, const DdcP11Request *request, DdcP11Reply *reply);
HelperHandler helper_load, helper_slots, helper_open, helper_objects, helper_status, helper_login,
  helper_sign;

/* Logs out and lets go of the module. */
void helper_finish (Helper *helper);

/* Empty if the object has no such attribute or will not tell. */
GBytes *helper_attribute (Helper *helper, CK_OBJECT_HANDLE object, CK_ATTRIBUTE_TYPE type);

/* What C_Sign would give, made through libp11; NULL where libp11 cannot do it. */
GBytes *helper_sign_with_libp11 (Helper *helper, const DdcP11Request *request);
void helper_release_libp11 (Helper *helper);
