/* ddcard-softhsm-import MODULE FOLDER: copies the practice token in FOLDER into SoftHSM2.
 * softhsm2-util can import neither certificates nor always-authenticate keys. */
#include "testca/token/attributes.h"

#include <p11-kit/p11-kit.h>
#include <stdio.h>
#include <sysexits.h>

#define MAX_SLOTS 256

static gboolean
check (const char *call, CK_RV rv)
{
  if (rv != CKR_OK)
    fprintf (stderr, "SoftHSM2 answered %s with 0x%lX: %s\n", call, rv, p11_kit_strerror (rv));
  return rv == CKR_OK;
}

#define CALL(module, function, ...) check (#function, (module)->function (__VA_ARGS__))

/* The slot of the token with LABEL; failing that the blank one, which SoftHSM2 lists last. */
static gboolean
find_slot (CK_FUNCTION_LIST *module, const char *label, CK_SLOT_ID *slot, gboolean *blank)
{
  CK_SLOT_ID slots[MAX_SLOTS];
  CK_ULONG count = MAX_SLOTS;
  if (!CALL (module, C_GetSlotList, CK_TRUE, slots, &count))
    return FALSE;

  for (CK_ULONG i = 0; i < count; i++)
    {
      CK_TOKEN_INFO info;
      if (!CALL (module, C_GetTokenInfo, slots[i], &info))
        return FALSE;
      *slot = slots[i];
      *blank = !(info.flags & CKF_TOKEN_INITIALIZED);
      if (*blank || memcmp (info.label, label, sizeof info.label) == 0)
        return TRUE;
    }
  return check ("C_GetSlotList", CKR_TOKEN_NOT_PRESENT);
}

static gboolean
open_token (CK_FUNCTION_LIST *module, const StoredToken *token, CK_SESSION_HANDLE *session)
{
  g_autofree char *label = g_strdup_printf ("%-32s", token->label);
  CK_UTF8CHAR *pin = (CK_UTF8CHAR *)token->pin;
  CK_ULONG size = strlen (token->pin);
  CK_SLOT_ID slot = 0;
  gboolean blank = FALSE;
  if (!find_slot (module, label, &slot, &blank)
      || (blank && !CALL (module, C_InitToken, slot, pin, size, (CK_UTF8CHAR *)label))
      || !CALL (module, C_OpenSession, slot, CKF_SERIAL_SESSION | CKF_RW_SESSION, NULL, NULL,
                session))
    return FALSE;

  if (blank
      && !(CALL (module, C_Login, *session, CKU_SO, pin, size)
           && CALL (module, C_InitPIN, *session, pin, size) && CALL (module, C_Logout, *session)))
    return FALSE;
  return CALL (module, C_Login, *session, CKU_USER, pin, size);
}

static gboolean
create_object (CK_FUNCTION_LIST *module, CK_SESSION_HANDLE session, const StoredKey *key,
               CK_OBJECT_CLASS kind)
{
  g_autoptr (GArray) attributes = ddc_practice_attributes (key, kind);
  if (kind == CKO_PRIVATE_KEY)
    ddc_practice_attributes_add_secrets (attributes, key);
  CK_OBJECT_HANDLE object;
  return CALL (module, C_CreateObject, session, &g_array_index (attributes, CK_ATTRIBUTE, 0),
               attributes->len, &object);
}

static gboolean
import (CK_FUNCTION_LIST *module, const StoredToken *token)
{
  CK_SESSION_HANDLE session;
  gboolean done = open_token (module, token, &session);
  for (guint i = 0; done && i < token->keys->len; i++)
    done = create_object (module, session, token->keys->pdata[i], CKO_PRIVATE_KEY)
           && create_object (module, session, token->keys->pdata[i], CKO_PUBLIC_KEY)
           && create_object (module, session, token->keys->pdata[i], CKO_CERTIFICATE);
  return done;
}

int
main (int argc, char **argv)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (StoredToken) token = argc == 3 ? ddc_stored_token_open (argv[2], 0, &error) : NULL;
  if (token == NULL)
    {
      fprintf (stderr, "%s\n", error != NULL ? error->message : "ddcard-testca runs this itself.");
      return EX_USAGE;
    }

  CK_FUNCTION_LIST *module = p11_kit_module_load (argv[1], P11_KIT_MODULE_UNMANAGED);
  if (!check ("loading", module != NULL ? p11_kit_module_initialize (module) : CKR_GENERAL_ERROR))
    return EX_UNAVAILABLE;
  gboolean done = import (module, token);
  p11_kit_module_finalize (module);
  return done ? EX_OK : EX_SOFTWARE;
}
