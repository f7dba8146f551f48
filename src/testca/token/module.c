/* The module's entry point, slots and sessions. */
#include "testca/token/module.h"

#define MAX_SLOTS 64
#define MAX_SESSIONS 64
/* Few, so that a program which leaks sessions soon finds out. */
#define SESSIONS_PER_TOKEN 4
#define HANG_POLL_MICROSECONDS (50 * G_TIME_SPAN_MILLISECOND)
#define MANUFACTURER "ddcard practice CA"

/* Cryptoki has no context argument. */
static struct
{
  GMutex lock;
  char *folder; /* NULL outside C_Initialize and C_Finalize */
  Reader readers[MAX_SLOTS];
  Session sessions[MAX_SESSIONS];
  CK_SESSION_HANDLE last_handle;
} state;

static void
fill (CK_UTF8CHAR *field, gsize size, const char *text)
{
  memset (field, ' ', size);
  memcpy (field, text, strnlen (text, size));
}

#define FILL(field, text) fill (field, sizeof (field), text)

static guint
count_sessions (CK_SLOT_ID slot)
{
  guint count = 0;
  for (gsize i = 0; i < MAX_SESSIONS; i++)
    count += state.sessions[i].handle != CK_INVALID_HANDLE && state.sessions[i].slot == slot;
  return count;
}

static void
close_session (Session *session)
{
  CK_SLOT_ID slot = session->slot;
  g_clear_pointer (&session->found, g_array_unref);
  *session = (Session){ .handle = CK_INVALID_HANDLE };
  if (count_sessions (slot) == 0)
    state.readers[slot].logged_in = FALSE;
}

static void
close_sessions (CK_SLOT_ID slot)
{
  for (gsize i = 0; i < MAX_SESSIONS; i++)
    if (state.sessions[i].handle != CK_INVALID_HANDLE && state.sessions[i].slot == slot)
      close_session (&state.sessions[i]);
}

static CK_RV
reach_token (Call *call, CK_SLOT_ID slot)
{
  if (state.folder == NULL)
    return CKR_CRYPTOKI_NOT_INITIALIZED;
  call->token = slot < MAX_SLOTS ? ddc_stored_token_open (state.folder, (guint)slot, NULL) : NULL;
  if (call->token == NULL)
    return CKR_SLOT_ID_INVALID;

  call->reader = &state.readers[slot];
  gboolean absent = call->reader->pulled || call_has (call, TOKEN_UNPLUGGED);
  if (absent || call->reader->removals != call->token->removals)
    close_sessions (slot);
  call->reader->removals = call->token->removals;
  return absent ? CKR_TOKEN_NOT_PRESENT : CKR_OK;
}

Call
call_on_slot (CK_SLOT_ID slot)
{
  g_mutex_lock (&state.lock);
  Call call = { 0 };
  call.rv = reach_token (&call, slot);
  return call;
}

static Session *
find_session (CK_SESSION_HANDLE handle)
{
  for (gsize i = 0; i < MAX_SESSIONS; i++)
    if (state.sessions[i].handle == handle)
      return &state.sessions[i];
  return NULL;
}

Call
call_on_session (CK_SESSION_HANDLE handle)
{
  g_mutex_lock (&state.lock);
  Call call = { .rv = CKR_SESSION_HANDLE_INVALID, .session = find_session (handle) };
  if (handle == CK_INVALID_HANDLE || call.session == NULL)
    return call;
  if (reach_token (&call, call.session->slot) != CKR_OK)
    call.rv = CKR_DEVICE_REMOVED;
  else if (call.session->handle == handle)
    call.rv = CKR_OK;
  return call;
}

void
call_end (Call *call)
{
  g_clear_pointer (&call->token, ddc_stored_token_free);
  g_mutex_unlock (&state.lock);
}

gboolean
call_has (const Call *call, TokenFault fault)
{
  return ddc_stored_token_has (call->token, fault);
}

CK_RV
call_save (const Call *call, CK_RV rv)
{
  return ddc_stored_token_save (call->token, NULL) ? rv : CKR_DEVICE_ERROR;
}

static gboolean
slot_has (CK_SLOT_ID slot, TokenFault fault)
{
  g_auto (Call) call = call_on_slot (slot);
  return call.rv == CKR_OK && call_has (&call, fault);
}

void
hang_or_crash (CK_SLOT_ID slot, TokenFault hang, TokenFault crash)
{
  if (slot_has (slot, crash))
    abort ();
  while (slot_has (slot, hang))
    g_usleep (HANG_POLL_MICROSECONDS);
}

CK_RV
C_Initialize (G_GNUC_UNUSED void *init_args)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&state.lock);
  if (state.folder != NULL)
    return CKR_CRYPTOKI_ALREADY_INITIALIZED;
  const char *folder = g_getenv (DDC_PRACTICE_FOLDER_VARIABLE);
  state.folder = g_strdup (folder != NULL ? folder : "/nonexistent");
  return CKR_OK;
}

CK_RV
C_Finalize (G_GNUC_UNUSED void *reserved)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&state.lock);
  if (state.folder == NULL)
    return CKR_CRYPTOKI_NOT_INITIALIZED;
  for (CK_SLOT_ID slot = 0; slot < MAX_SLOTS; slot++)
    close_sessions (slot);
  g_clear_pointer (&state.folder, g_free);
  return CKR_OK;
}

CK_RV
C_GetInfo (CK_INFO *info)
{
  *info = (CK_INFO){ .cryptokiVersion = { 2, 40 }, .libraryVersion = { 1, 0 } };
  FILL (info->manufacturerID, MANUFACTURER);
  FILL (info->libraryDescription, "Practice tokens, no legal force");
  return CKR_OK;
}

/* Cryptoki's convention for lists: a NULL LIST asks for the count. */
static CK_RV
give_list (const CK_ULONG *items, CK_ULONG item_count, CK_ULONG *list, CK_ULONG *count)
{
  CK_ULONG room = *count;
  *count = item_count;
  if (list != NULL && room < item_count)
    return CKR_BUFFER_TOO_SMALL;
  if (list != NULL)
    memcpy (list, items, item_count * sizeof *list);
  return CKR_OK;
}

CK_RV
C_GetSlotList (CK_BBOOL token_present, CK_SLOT_ID *slot_list, CK_ULONG *count)
{
  CK_SLOT_ID slots[MAX_SLOTS];
  CK_ULONG found = 0;
  for (CK_SLOT_ID slot = 0;; slot++)
    {
      g_auto (Call) call = call_on_slot (slot);
      if (call.rv == CKR_SLOT_ID_INVALID)
        return give_list (slots, found, slot_list, count);
      if (call.rv == CKR_CRYPTOKI_NOT_INITIALIZED)
        return call.rv;
      if (call.rv == CKR_OK || !token_present)
        slots[found++] = slot;
    }
}

CK_RV
C_GetSlotInfo (CK_SLOT_ID slot_id, CK_SLOT_INFO *info)
{
  g_auto (Call) call = call_on_slot (slot_id);
  if (call.rv != CKR_OK && call.rv != CKR_TOKEN_NOT_PRESENT)
    return call.rv;
  g_autofree char *description = g_strdup_printf ("Practice reader %lu", slot_id);
  *info =
    (CK_SLOT_INFO){ .flags = CKF_REMOVABLE_DEVICE | (call.rv == CKR_OK ? CKF_TOKEN_PRESENT : 0) };
  FILL (info->slotDescription, description);
  FILL (info->manufacturerID, MANUFACTURER);
  return CKR_OK;
}

static guint
session_limit (const Call *call)
{
  return call_has (call, TOKEN_ONE_SESSION) ? 1 : SESSIONS_PER_TOKEN;
}

CK_RV
C_GetTokenInfo (CK_SLOT_ID slot_id, CK_TOKEN_INFO *info)
{
  g_auto (Call) call = call_on_slot (slot_id);
  if (call.rv != CKR_OK)
    return call.rv;
  *info = (CK_TOKEN_INFO){
    .flags =
      CKF_TOKEN_INITIALIZED | CKF_USER_PIN_INITIALIZED | CKF_LOGIN_REQUIRED | pin_flags (&call),
    .ulMaxSessionCount = session_limit (&call),
    .ulSessionCount = count_sessions (slot_id),
    .ulMinPinLen = 4,
    .ulMaxPinLen = MAX (32, strlen (call.token->pin)),
  };
  FILL (info->label, call.token->label);
  FILL (info->manufacturerID, MANUFACTURER);
  FILL (info->model, "Practice token");
  FILL (info->serialNumber, call.token->serial);
  FILL (info->utcTime, "");
  return CKR_OK;
}

static GArray *
mechanisms (const Call *call)
{
  GArray *list = g_array_sized_new (FALSE, FALSE, sizeof (CK_MECHANISM_TYPE), 1);
  for (guint i = 0; i < call->token->keys->len; i++)
    {
      CK_MECHANISM_TYPE mechanism = key_mechanism (call, call->token->keys->pdata[i]);
      gboolean known = mechanism == 0;
      for (guint j = 0; j < list->len; j++)
        known |= g_array_index (list, CK_MECHANISM_TYPE, j) == mechanism;
      if (!known)
        g_array_append_val (list, mechanism);
    }
  return list;
}

CK_RV
C_GetMechanismList (CK_SLOT_ID slot_id, CK_MECHANISM_TYPE *mechanism_list, CK_ULONG *count)
{
  g_auto (Call) call = call_on_slot (slot_id);
  if (call.rv != CKR_OK)
    return call.rv;
  g_autoptr (GArray) list = mechanisms (&call);
  return give_list (&g_array_index (list, CK_MECHANISM_TYPE, 0), list->len, mechanism_list, count);
}

CK_RV
C_GetMechanismInfo (CK_SLOT_ID slot_id, CK_MECHANISM_TYPE type, CK_MECHANISM_INFO *info)
{
  g_auto (Call) call = call_on_slot (slot_id);
  if (call.rv != CKR_OK)
    return call.rv;
  *info = (CK_MECHANISM_INFO){ .flags = CKF_SIGN };
  for (guint i = 0; i < call.token->keys->len; i++)
    if (type != 0 && key_mechanism (&call, call.token->keys->pdata[i]) == type)
      return CKR_OK;
  return CKR_MECHANISM_INVALID;
}

CK_RV
C_OpenSession (CK_SLOT_ID slot_id, CK_FLAGS flags, G_GNUC_UNUSED void *application,
               G_GNUC_UNUSED CK_NOTIFY notify, CK_SESSION_HANDLE *session)
{
  hang_or_crash (slot_id, TOKEN_HANG, TOKEN_CRASH);
  g_auto (Call) call = call_on_slot (slot_id);
  if (call.rv != CKR_OK)
    return call.rv;
  if (!(flags & CKF_SERIAL_SESSION))
    return CKR_SESSION_PARALLEL_NOT_SUPPORTED;
  Session *unused = find_session (CK_INVALID_HANDLE);
  if (unused == NULL || count_sessions (slot_id) >= session_limit (&call))
    return CKR_SESSION_COUNT;

  *session = ++state.last_handle;
  *unused = (Session){ .handle = *session, .slot = slot_id };
  if (call_has (&call, TOKEN_FOREIGN_LOGIN) && !call.reader->foreign_login_ended)
    call.reader->logged_in = TRUE;
  return CKR_OK;
}

CK_RV
C_CloseSession (CK_SESSION_HANDLE session)
{
  g_auto (Call) call = call_on_session (session);
  if (call.rv == CKR_OK)
    close_session (call.session);
  return call.rv;
}

CK_RV
C_CloseAllSessions (CK_SLOT_ID slot_id)
{
  g_auto (Call) call = call_on_slot (slot_id);
  if (call.rv == CKR_OK)
    close_sessions (slot_id);
  return call.rv;
}

CK_RV
C_GetSessionInfo (CK_SESSION_HANDLE session, CK_SESSION_INFO *info)
{
  g_auto (Call) call = call_on_session (session);
  if (call.rv == CKR_OK)
    *info = (CK_SESSION_INFO){
      .slotID = call.session->slot,
      .state = call.reader->logged_in ? CKS_RO_USER_FUNCTIONS : CKS_RO_PUBLIC_SESSION,
      .flags = CKF_SERIAL_SESSION,
    };
  return call.rv;
}

static CK_RV
unsupported (void)
{
  return CKR_FUNCTION_NOT_SUPPORTED;
}

#define HAVE(function) .function = function
#define LACK(function) .function = (CK_##function) (GCallback)unsupported

/* clang-format off */
static CK_FUNCTION_LIST functions = {
  .version = { 2, 40 },
  HAVE (C_Initialize), HAVE (C_Finalize), HAVE (C_GetInfo), HAVE (C_GetFunctionList),
  HAVE (C_GetSlotList), HAVE (C_GetSlotInfo), HAVE (C_GetTokenInfo), HAVE (C_GetMechanismList),
  HAVE (C_GetMechanismInfo), HAVE (C_OpenSession), HAVE (C_CloseSession),
  HAVE (C_CloseAllSessions), HAVE (C_GetSessionInfo), HAVE (C_Login), HAVE (C_Logout),
  HAVE (C_GetAttributeValue), HAVE (C_FindObjectsInit), HAVE (C_FindObjects),
  HAVE (C_FindObjectsFinal), HAVE (C_SignInit), HAVE (C_Sign),

  LACK (C_InitToken), LACK (C_InitPIN), LACK (C_SetPIN), LACK (C_GetOperationState),
  LACK (C_SetOperationState), LACK (C_CreateObject), LACK (C_CopyObject), LACK (C_DestroyObject),
  LACK (C_GetObjectSize), LACK (C_SetAttributeValue), LACK (C_EncryptInit), LACK (C_Encrypt),
  LACK (C_EncryptUpdate), LACK (C_EncryptFinal), LACK (C_DecryptInit), LACK (C_Decrypt),
  LACK (C_DecryptUpdate), LACK (C_DecryptFinal), LACK (C_DigestInit), LACK (C_Digest),
  LACK (C_DigestUpdate), LACK (C_DigestKey), LACK (C_DigestFinal), LACK (C_SignUpdate),
  LACK (C_SignFinal), LACK (C_SignRecoverInit), LACK (C_SignRecover), LACK (C_VerifyInit),
  LACK (C_Verify), LACK (C_VerifyUpdate), LACK (C_VerifyFinal), LACK (C_VerifyRecoverInit),
  LACK (C_VerifyRecover), LACK (C_DigestEncryptUpdate), LACK (C_DecryptDigestUpdate),
  LACK (C_SignEncryptUpdate), LACK (C_DecryptVerifyUpdate), LACK (C_GenerateKey),
  LACK (C_GenerateKeyPair), LACK (C_WrapKey), LACK (C_UnwrapKey), LACK (C_DeriveKey),
  LACK (C_SeedRandom), LACK (C_GenerateRandom), LACK (C_GetFunctionStatus),
  LACK (C_CancelFunction), LACK (C_WaitForSlotEvent),
};
/* clang-format on */

CK_RV
C_GetFunctionList (CK_FUNCTION_LIST **function_list)
{
  *function_list = &functions;
  return CKR_OK;
}
