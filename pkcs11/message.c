#include "pkcs11/message.h"

#include <string.h>

#define REQUEST_TYPE "(utttayayb)"
#define OBJECT_TYPE "(tttbbayayay)"
#define REPLY_TYPE "(tsayayata" OBJECT_TYPE "ayb)"

static GVariant *
pack_raw (gconstpointer data, gsize size)
{
  return g_variant_new_fixed_array (G_VARIANT_TYPE_BYTE, data, size, 1);
}

static GVariant *
pack (GBytes *bytes)
{
  if (bytes == NULL)
    return pack_raw (NULL, 0);
  return g_variant_new_from_bytes (G_VARIANT_TYPE_BYTESTRING, bytes, TRUE);
}

static GBytes *
child_bytes (GVariant *tuple, gsize index)
{
  g_autoptr (GVariant) child = g_variant_get_child_value (tuple, index);
  return g_bytes_new (g_variant_get_data (child), g_variant_get_size (child));
}

static GBytes *
serialize (GVariant *floating)
{
  g_autoptr (GVariant) value = g_variant_ref_sink (floating);
  return g_variant_get_data_as_bytes (value);
}

/* GVariant reads anything, putting defaults in place of damage; the normal form shows damage. */
static GVariant *
deserialize (const char *type, GBytes *body)
{
  if (g_bytes_get_size (body) > DDC_FRAME_MAX_BODY)
    return NULL;
  g_autoptr (GVariant) value =
    g_variant_ref_sink (g_variant_new_from_bytes (G_VARIANT_TYPE (type), body, FALSE));
  return g_variant_is_normal_form (value) ? g_steal_pointer (&value) : NULL;
}

GBytes *
ddc_p11_request_write (const DdcP11Request *request)
{
  return serialize (g_variant_new ("(uttt@ay@ayb)", (guint32)request->kind, (guint64)request->slot,
                                   (guint64)request->key, (guint64)request->mechanism,
                                   pack (request->parameter), pack (request->data),
                                   request->authenticate));
}

DdcP11Request *
ddc_p11_request_parse (GBytes *body)
{
  g_autoptr (GVariant) value = deserialize (REQUEST_TYPE, body);
  if (value == NULL)
    return NULL;

  guint32 kind;
  guint64 slot, key, mechanism;
  gboolean authenticate;
  g_variant_get (value, REQUEST_TYPE, &kind, &slot, &key, &mechanism, NULL, NULL, &authenticate);
  if (kind >= DDC_REQUEST_KINDS)
    return NULL;

  DdcP11Request *request = g_new (DdcP11Request, 1);
  *request = (DdcP11Request){ .kind = (DdcP11RequestKind)kind,
                              .slot = (CK_SLOT_ID)slot,
                              .key = (CK_OBJECT_HANDLE)key,
                              .mechanism = (CK_MECHANISM_TYPE)mechanism,
                              .parameter = child_bytes (value, 4),
                              .data = child_bytes (value, 5),
                              .authenticate = authenticate };
  return request;
}

void
ddc_p11_request_free (DdcP11Request *request)
{
  g_bytes_unref (request->parameter);
  g_bytes_unref (request->data);
  g_free (request);
}

void
ddc_p11_object_free (DdcP11Object *object)
{
  g_bytes_unref (object->id);
  g_bytes_unref (object->label);
  g_bytes_unref (object->value);
  g_free (object);
}

static GVariant *
pack_object (const DdcP11Object *object)
{
  return g_variant_new ("(tttbb@ay@ay@ay)", (guint64)object->handle, (guint64)object->kind,
                        (guint64)object->key_type, object->can_sign, object->always_authenticate,
                        pack (object->id), pack (object->label), pack (object->value));
}

static DdcP11Object *
unpack_object (GVariant *value)
{
  DdcP11Object *object = g_new0 (DdcP11Object, 1);
  guint64 handle, kind, key_type;
  g_variant_get (value, OBJECT_TYPE, &handle, &kind, &key_type, &object->can_sign,
                 &object->always_authenticate, NULL, NULL, NULL);
  object->handle = (CK_OBJECT_HANDLE)handle;
  object->kind = (CK_OBJECT_CLASS)kind;
  object->key_type = (CK_KEY_TYPE)key_type;
  object->id = child_bytes (value, 5);
  object->label = child_bytes (value, 6);
  object->value = child_bytes (value, 7);
  return object;
}

DdcP11Reply *
ddc_p11_reply_new (void)
{
  DdcP11Reply *reply = g_new0 (DdcP11Reply, 1);
  reply->slots = g_array_new (FALSE, FALSE, sizeof (DdcP11Slot));
  reply->mechanisms = g_array_new (FALSE, FALSE, sizeof (guint64));
  reply->objects = g_ptr_array_new_with_free_func ((GDestroyNotify)ddc_p11_object_free);
  return reply;
}

GBytes *
ddc_p11_reply_write (const DdcP11Reply *reply)
{
  GVariantBuilder objects;
  g_variant_builder_init (&objects, G_VARIANT_TYPE ("a" OBJECT_TYPE));
  for (guint i = 0; i < reply->objects->len; i++)
    g_variant_builder_add_value (&objects, pack_object (reply->objects->pdata[i]));

  g_autofree char *call = g_utf8_make_valid (reply->call != NULL ? reply->call : "", -1);
  GVariant *mechanisms = g_variant_new_fixed_array (G_VARIANT_TYPE_UINT64, reply->mechanisms->data,
                                                    reply->mechanisms->len, sizeof (guint64));
  return serialize (
    g_variant_new ("(ts@ay@ay@ata" OBJECT_TYPE "@ayb)", (guint64)reply->rv, call,
                   pack_raw (&reply->info, sizeof reply->info),
                   pack_raw (reply->slots->data, reply->slots->len * sizeof (DdcP11Slot)),
                   mechanisms, &objects, pack (reply->signature), reply->logged_in));
}

static gboolean
unpack_array (GVariant *tuple, gsize index, GArray *array)
{
  g_autoptr (GVariant) child = g_variant_get_child_value (tuple, index);
  gsize size = g_variant_get_size (child);
  guint element = g_array_get_element_size (array);
  if (size % element != 0)
    return FALSE;
  g_array_append_vals (array, g_variant_get_data (child), (guint)(size / element));
  return TRUE;
}

DdcP11Reply *
ddc_p11_reply_parse (GBytes *body)
{
  g_autoptr (GVariant) value = deserialize (REPLY_TYPE, body);
  if (value == NULL)
    return NULL;

  g_autoptr (DdcP11Reply) reply = ddc_p11_reply_new ();
  g_autoptr (GVariant) info = g_variant_get_child_value (value, 2);
  if (g_variant_get_size (info) != sizeof reply->info || !unpack_array (value, 3, reply->slots)
      || !unpack_array (value, 4, reply->mechanisms))
    return NULL;
  memcpy (&reply->info, g_variant_get_data (info), sizeof reply->info);

  guint64 rv;
  g_variant_get (value, REPLY_TYPE, &rv, &reply->call, NULL, NULL, NULL, NULL, NULL,
                 &reply->logged_in);
  reply->rv = (CK_RV)rv;
  reply->signature = child_bytes (value, 6);

  g_autoptr (GVariant) objects = g_variant_get_child_value (value, 5);
  for (gsize i = 0, count = g_variant_n_children (objects); i < count; i++)
    {
      g_autoptr (GVariant) object = g_variant_get_child_value (objects, i);
      g_ptr_array_add (reply->objects, unpack_object (object));
    }
  return g_steal_pointer (&reply);
}

void
ddc_p11_reply_free (DdcP11Reply *reply)
{
  g_free (reply->call);
  g_array_unref (reply->slots);
  g_array_unref (reply->mechanisms);
  g_ptr_array_unref (reply->objects);
  g_bytes_unref (reply->signature);
  g_free (reply);
}
