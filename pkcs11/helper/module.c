/* The module, its slots, and the session. */
#include "pkcs11/helper/helper.h"

#define P11_KIT_FUTURE_UNSTABLE_API
#include <p11-kit/p11-kit.h>
#include <string.h>

#define MAX_SLOTS 1024
#define MAX_MECHANISMS 4096

gboolean
helper_check (DdcP11Reply *reply, const char *call, CK_RV rv)
{
  if (rv == CKR_OK)
    return TRUE;
  g_free (reply->call);
  reply->call = g_strdup (call);
  reply->rv = rv;
  return FALSE;
}

void
helper_load (Helper *helper, const DdcP11Request *request, DdcP11Reply *reply)
{
  gsize size;
  const char *path = g_bytes_get_data (request->data, &size);
  helper->path = g_strndup (size > 0 ? path : "", size);

  /* Unmanaged, because libp11 must meet the same instance with the same login, and because
   * p11-kit's wrappers can be configured to log every call. */
  CK_FUNCTION_LIST *module = p11_kit_module_load (helper->path, P11_KIT_MODULE_UNMANAGED);
  if (module == NULL)
    {
      helper_check (reply, p11_kit_message (), CKR_LIBRARY_LOAD_FAILED);
      return;
    }
  if (!helper_check (reply, "C_Initialize", p11_kit_module_initialize (module)))
    return;
  helper->module = module;
  CALL (helper, reply, C_GetInfo, &reply->info);
}

/* Cryptoki pads with spaces, and URIs rely on that; some modules end with a NUL instead. */
static void
pad (CK_UTF8CHAR *field, gsize size)
{
  gsize length = strnlen ((const char *)field, size);
  memset (field + length, ' ', size - length);
}

#define PAD(field) pad (field, sizeof (field))

static DdcP11Slot
read_slot (Helper *helper, CK_SLOT_ID id)
{
  DdcP11Slot slot = { .id = id };
  (void)helper->module->C_GetSlotInfo (id, &slot.info);
  slot.rv = helper->module->C_GetTokenInfo (id, &slot.token);
  PAD (slot.info.slotDescription);
  PAD (slot.info.manufacturerID);
  PAD (slot.token.label);
  PAD (slot.token.manufacturerID);
  PAD (slot.token.model);
  PAD (slot.token.serialNumber);
  return slot;
}

void
helper_slots (Helper *helper, G_GNUC_UNUSED const DdcP11Request *request, DdcP11Reply *reply)
{
  /* Only a call without a buffer makes a module look for new readers. */
  CK_ULONG count = 0;
  if (!CALL (helper, reply, C_GetSlotList, CK_TRUE, NULL, &count) || count == 0)
    return;

  CK_SLOT_ID ids[MAX_SLOTS];
  count = MAX_SLOTS;
  if (!CALL (helper, reply, C_GetSlotList, CK_TRUE, ids, &count))
    return;
  for (CK_ULONG i = 0; i < MIN (count, MAX_SLOTS); i++)
    {
      DdcP11Slot slot = read_slot (helper, ids[i]);
      g_array_append_val (reply->slots, slot);
    }
}

static void
close_session (Helper *helper)
{
  if (helper->logged_in)
    (void)helper->module->C_Logout (helper->session);
  if (helper->session != CK_INVALID_HANDLE)
    (void)helper->module->C_CloseSession (helper->session);
  helper->logged_in = FALSE;
  helper->session = CK_INVALID_HANDLE;
  helper_release_libp11 (helper);
}

void
helper_open (Helper *helper, const DdcP11Request *request, DdcP11Reply *reply)
{
  close_session (helper);
  helper->slot = request->slot;

  CK_SESSION_HANDLE session;
  if (!CALL (helper, reply, C_OpenSession, helper->slot, CKF_SERIAL_SESSION, NULL, NULL, &session))
    return;
  helper->session = session;

  CK_MECHANISM_TYPE mechanisms[MAX_MECHANISMS];
  CK_ULONG count = MAX_MECHANISMS;
  if (!CALL (helper, reply, C_GetMechanismList, helper->slot, mechanisms, &count))
    return;
  for (CK_ULONG i = 0; i < MIN (count, MAX_MECHANISMS); i++)
    {
      guint64 mechanism = mechanisms[i];
      g_array_append_val (reply->mechanisms, mechanism);
    }
}

void
helper_status (Helper *helper, G_GNUC_UNUSED const DdcP11Request *request, DdcP11Reply *reply)
{
  DdcP11Slot slot = read_slot (helper, helper->slot);
  g_array_append_val (reply->slots, slot);

  CK_SESSION_INFO info;
  if (helper_check (reply, "C_GetTokenInfo", slot.rv)
      && CALL (helper, reply, C_GetSessionInfo, helper->session, &info))
    reply->logged_in = info.state == CKS_RO_USER_FUNCTIONS || info.state == CKS_RW_USER_FUNCTIONS;
}

void
helper_login (Helper *helper, G_GNUC_UNUSED const DdcP11Request *request, DdcP11Reply *reply)
{
  CK_RV rv = helper->module->C_Login (helper->session, CKU_USER, helper->pin, helper->pin_size);

  /* Somebody else's login is no proof of this PIN, which the token has not even looked at. */
  if (rv == CKR_USER_ALREADY_LOGGED_IN)
    {
      if (!CALL (helper, reply, C_Logout, helper->session))
        return;
      rv = helper->module->C_Login (helper->session, CKU_USER, helper->pin, helper->pin_size);
    }
  helper->logged_in = helper_check (reply, "C_Login", rv);
}

void
helper_finish (Helper *helper)
{
  if (helper->module == NULL)
    return;
  close_session (helper);
  (void)p11_kit_module_finalize (helper->module);
}
