/* Finding and reading objects. Handle 3n+1 is the certificate of key n, then come its two halves.
 */
#include "testca/token/module.h"

static const CK_OBJECT_CLASS kinds[] = { CKO_CERTIFICATE, CKO_PUBLIC_KEY, CKO_PRIVATE_KEY };
#define KIND_COUNT G_N_ELEMENTS (kinds)

const StoredKey *
object_key (const Call *call, CK_OBJECT_HANDLE object, CK_OBJECT_CLASS *kind)
{
  CK_ULONG index = (object - 1) / KIND_COUNT;
  *kind = kinds[(object - 1) % KIND_COUNT];
  if (index >= call->token->keys->len || (*kind == CKO_PRIVATE_KEY && !call->reader->logged_in)
      || (*kind == CKO_PUBLIC_KEY && call_has (call, TOKEN_NO_PUBLIC_KEYS)))
    return NULL;
  return call->token->keys->pdata[index];
}

static void
take_id_of_next_key (const Call *call, CK_OBJECT_HANDLE object, GArray *attributes)
{
  const GPtrArray *keys = call->token->keys;
  const StoredKey *next = keys->pdata[((object - 1) / KIND_COUNT + 1) % keys->len];
  g_autoptr (GArray) other = ddc_practice_attributes (next, CKO_CERTIFICATE);
  const CK_ATTRIBUTE *id = ddc_practice_attribute_find (other, CKA_ID);
  ddc_practice_attribute_set (attributes, CKA_ID, id->pValue, id->ulValueLen);
}

static GArray *
object_attributes (const Call *call, CK_OBJECT_HANDLE object)
{
  CK_OBJECT_CLASS kind;
  const StoredKey *key = object_key (call, object, &kind);
  if (key == NULL)
    return NULL;

  GArray *attributes = ddc_practice_attributes (key, kind);
  if (kind == CKO_CERTIFICATE && call_has (call, TOKEN_OTHER_ID))
    ddc_practice_attribute_set (attributes, CKA_ID, &object, sizeof object);
  if (kind == CKO_CERTIFICATE && call_has (call, TOKEN_CROSSED_IDS))
    take_id_of_next_key (call, object, attributes);
  if (kind == CKO_PRIVATE_KEY && call_has (call, TOKEN_ALWAYS_AUTHENTICATE))
    ddc_practice_attribute_set (attributes, CKA_ALWAYS_AUTHENTICATE, &(CK_BBOOL){ CK_TRUE }, 1);
  return attributes;
}

static CK_RV
give_attribute (const GArray *attributes, CK_ATTRIBUTE *wanted)
{
  const CK_ATTRIBUTE *attribute = ddc_practice_attribute_find (attributes, wanted->type);
  CK_ULONG room = wanted->ulValueLen;
  wanted->ulValueLen = CK_UNAVAILABLE_INFORMATION;
  if (attribute == NULL)
    return wanted->type == CKA_VALUE ? CKR_ATTRIBUTE_SENSITIVE : CKR_ATTRIBUTE_TYPE_INVALID;
  if (wanted->pValue != NULL && room < attribute->ulValueLen)
    return CKR_BUFFER_TOO_SMALL;
  wanted->ulValueLen = attribute->ulValueLen;
  if (wanted->pValue != NULL && attribute->ulValueLen > 0)
    memcpy (wanted->pValue, attribute->pValue, attribute->ulValueLen);
  return CKR_OK;
}

CK_RV
C_GetAttributeValue (CK_SESSION_HANDLE session, CK_OBJECT_HANDLE object, CK_ATTRIBUTE *templ,
                     CK_ULONG count)
{
  g_auto (Call) call = call_on_session (session);
  if (call.rv != CKR_OK)
    return call.rv;
  g_autoptr (GArray) attributes = object_attributes (&call, object);
  if (attributes == NULL)
    return CKR_OBJECT_HANDLE_INVALID;

  CK_RV result = CKR_OK;
  for (CK_ULONG i = 0; i < count; i++)
    {
      CK_RV rv = give_attribute (attributes, &templ[i]);
      result = rv != CKR_OK ? rv : result;
    }
  return result;
}

static gboolean
matches (const GArray *attributes, const CK_ATTRIBUTE *filter, CK_ULONG count)
{
  for (CK_ULONG i = 0; i < count; i++)
    {
      const CK_ATTRIBUTE *attribute = ddc_practice_attribute_find (attributes, filter[i].type);
      if (attribute == NULL || attribute->ulValueLen != filter[i].ulValueLen
          || (attribute->ulValueLen > 0
              && memcmp (attribute->pValue, filter[i].pValue, attribute->ulValueLen) != 0))
        return FALSE;
    }
  return TRUE;
}

CK_RV
C_FindObjectsInit (CK_SESSION_HANDLE session, CK_ATTRIBUTE *templ, CK_ULONG count)
{
  g_auto (Call) call = call_on_session (session);
  if (call.rv != CKR_OK)
    return call.rv;
  if (call.session->found != NULL)
    return CKR_OPERATION_ACTIVE;

  call.session->found = g_array_new (FALSE, FALSE, sizeof (CK_OBJECT_HANDLE));
  for (CK_OBJECT_HANDLE object = 1; object <= call.token->keys->len * KIND_COUNT; object++)
    {
      g_autoptr (GArray) attributes = object_attributes (&call, object);
      if (attributes != NULL && matches (attributes, templ, count))
        g_array_append_val (call.session->found, object);
    }
  return CKR_OK;
}

CK_RV
C_FindObjects (CK_SESSION_HANDLE session, CK_OBJECT_HANDLE *object, CK_ULONG max_object_count,
               CK_ULONG *object_count)
{
  g_auto (Call) call = call_on_session (session);
  if (call.rv != CKR_OK)
    return call.rv;
  GArray *found = call.session->found;
  if (found == NULL)
    return CKR_OPERATION_NOT_INITIALIZED;

  for (*object_count = 0; *object_count < max_object_count && found->len > 0; ++*object_count)
    {
      object[*object_count] = g_array_index (found, CK_OBJECT_HANDLE, 0);
      g_array_remove_index (found, 0);
    }
  return CKR_OK;
}

CK_RV
C_FindObjectsFinal (CK_SESSION_HANDLE session)
{
  g_auto (Call) call = call_on_session (session);
  if (call.rv != CKR_OK)
    return call.rv;
  if (call.session->found == NULL)
    return CKR_OPERATION_NOT_INITIALIZED;
  g_clear_pointer (&call.session->found, g_array_unref);
  return CKR_OK;
}
