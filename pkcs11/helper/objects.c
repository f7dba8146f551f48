/* Reading certificates and keys. Attributes are asked for one at a time, so that one the token
 * does not know spoils nothing else, and key types are passed on whether we know them or not. */
#include "pkcs11/helper/helper.h"

#define MAX_OBJECTS 2048
#define MAX_ATTRIBUTE_SIZE (256 * 1024)

GBytes *
helper_attribute (Helper *helper, CK_OBJECT_HANDLE object, CK_ATTRIBUTE_TYPE type)
{
  CK_ATTRIBUTE attribute = { type, NULL, 0 };
  if (helper->module->C_GetAttributeValue (helper->session, object, &attribute, 1) != CKR_OK
      || attribute.ulValueLen == 0 || attribute.ulValueLen > MAX_ATTRIBUTE_SIZE)
    return g_bytes_new (NULL, 0);

  CK_ULONG capacity = attribute.ulValueLen;
  g_autofree guint8 *value = g_malloc0 (capacity);
  attribute.pValue = value;
  if (helper->module->C_GetAttributeValue (helper->session, object, &attribute, 1) != CKR_OK
      || attribute.ulValueLen > capacity)
    return g_bytes_new (NULL, 0);
  return g_bytes_new (value, attribute.ulValueLen);
}

static gboolean
read_flag (Helper *helper, CK_OBJECT_HANDLE object, CK_ATTRIBUTE_TYPE type, gboolean fallback)
{
  CK_BBOOL flag = CK_FALSE;
  CK_ATTRIBUTE attribute = { type, &flag, sizeof flag };
  if (helper->module->C_GetAttributeValue (helper->session, object, &attribute, 1) != CKR_OK)
    return fallback;
  return flag != CK_FALSE;
}

static CK_KEY_TYPE
read_key_type (Helper *helper, CK_OBJECT_HANDLE object)
{
  CK_KEY_TYPE type = 0;
  CK_ATTRIBUTE attribute = { CKA_KEY_TYPE, &type, sizeof type };
  if (helper->module->C_GetAttributeValue (helper->session, object, &attribute, 1) != CKR_OK)
    return CK_UNAVAILABLE_INFORMATION;
  return type;
}

static GBytes *
read_public_value (Helper *helper, const DdcP11Object *key)
{
  if (key->key_type == CKK_RSA)
    return helper_attribute (helper, key->handle, CKA_MODULUS);

  /* The CKA_VALUE of a private key is its secret. */
  g_autoptr (GBytes) point = helper_attribute (helper, key->handle, CKA_EC_POINT);
  if (g_bytes_get_size (point) > 0 || key->kind == CKO_PRIVATE_KEY)
    return g_steal_pointer (&point);
  return helper_attribute (helper, key->handle, CKA_VALUE);
}

static DdcP11Object *
read_object (Helper *helper, CK_OBJECT_CLASS kind, CK_OBJECT_HANDLE handle)
{
  DdcP11Object *object = g_new0 (DdcP11Object, 1);
  object->handle = handle;
  object->kind = kind;
  object->id = helper_attribute (helper, handle, CKA_ID);
  object->label = helper_attribute (helper, handle, CKA_LABEL);
  if (kind == CKO_CERTIFICATE)
    {
      object->value = helper_attribute (helper, handle, CKA_VALUE);
      return object;
    }

  object->key_type = read_key_type (helper, handle);
  object->value = read_public_value (helper, object);
  if (kind == CKO_PRIVATE_KEY)
    {
      object->can_sign = read_flag (helper, handle, CKA_SIGN, TRUE);
      object->always_authenticate = read_flag (helper, handle, CKA_ALWAYS_AUTHENTICATE, FALSE);
    }
  return object;
}

static gboolean
read_objects (Helper *helper, CK_OBJECT_CLASS kind, DdcP11Reply *reply)
{
  CK_ATTRIBUTE filter = { CKA_CLASS, &kind, sizeof kind };
  if (!CALL (helper, reply, C_FindObjectsInit, helper->session, &filter, 1))
    return FALSE;

  CK_OBJECT_HANDLE handles[MAX_OBJECTS];
  CK_ULONG total = 0, count = 0;
  while (total < MAX_OBJECTS
         && CALL (helper, reply, C_FindObjects, helper->session, handles + total,
                  MAX_OBJECTS - total, &count)
         && count > 0)
    total += MIN (count, MAX_OBJECTS - total);
  (void)helper->module->C_FindObjectsFinal (helper->session);

  for (CK_ULONG i = 0; i < total; i++)
    g_ptr_array_add (reply->objects, read_object (helper, kind, handles[i]));
  return reply->rv == CKR_OK;
}

void
helper_objects (Helper *helper, G_GNUC_UNUSED const DdcP11Request *request, DdcP11Reply *reply)
{
  if (!read_objects (helper, CKO_CERTIFICATE, reply)
      || !read_objects (helper, CKO_PUBLIC_KEY, reply))
    return;

  /* Before a login, some modules refuse this search where others find nothing. */
  if (!read_objects (helper, CKO_PRIVATE_KEY, reply) && reply->rv == CKR_USER_NOT_LOGGED_IN)
    reply->rv = CKR_OK;

  /* A token pulled meanwhile would otherwise pass for one whose objects have no attributes. */
  CK_SESSION_INFO info;
  CALL (helper, reply, C_GetSessionInfo, helper->session, &info);
}
