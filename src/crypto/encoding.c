#include "crypto/encoding.h"

#include "base/bytes.h"
#include "crypto/der-writer.h"

/* Each of the fixed-size layouts is its own inverse. */
static GBytes *
rearrange (GBytes *bytes, DdcLayout layout)
{
  const guint8 *from = ddc_bytes_data (bytes);
  const gsize size = g_bytes_get_size (bytes);

  if (layout == DDC_LAYOUT_PLAIN)
    return g_bytes_ref (bytes);
  if (size % 2 != 0)
    return NULL;

  const gboolean backwards = layout != DDC_LAYOUT_HALVES_SWAPPED;
  const gsize shift = layout == DDC_LAYOUT_REVERSED ? 0 : size / 2;
  guint8 *to = g_malloc (size);
  for (gsize i = 0; i < size; i++)
    to[i] = from[((backwards ? size - 1 - i : i) + shift) % size];
  return g_bytes_new_take (to, size);
}

GBytes *
ddc_layout_encode (GBytes *plain, DdcLayout layout)
{
  const gsize size = g_bytes_get_size (plain);

  if (layout != DDC_LAYOUT_DER)
    return rearrange (plain, layout);
  if (size == 0 || size % 2 != 0)
    return NULL;

  g_autoptr (GBytes) r = g_bytes_new_from_bytes (plain, 0, size / 2);
  g_autoptr (GBytes) s = g_bytes_new_from_bytes (plain, size / 2, size / 2);
  g_autoptr (DdcDerWriter) writer = ddc_der_writer_new ();
  ddc_der_begin (writer, DDC_TAG_SEQUENCE);
  ddc_der_put_unsigned (writer, r);
  ddc_der_put_unsigned (writer, s);
  return ddc_der_finish (writer);
}

GBytes *
ddc_layout_decode (GBytes *encoded, DdcLayout layout, gsize half)
{
  if (layout != DDC_LAYOUT_DER)
    return rearrange (encoded, layout);

  const guint8 *at = ddc_bytes_data (encoded);
  g_autoptr (ECDSA_SIG) pair = d2i_ECDSA_SIG (NULL, &at, (long)g_bytes_get_size (encoded));
  g_autofree guint8 *plain = g_malloc (2 * half);
  if (pair == NULL || BN_bn2binpad (ECDSA_SIG_get0_r (pair), plain, (int)half) <= 0
      || BN_bn2binpad (ECDSA_SIG_get0_s (pair), plain + half, (int)half) <= 0)
    return NULL;
  return g_bytes_new_take (g_steal_pointer (&plain), 2 * half);
}

GBytes *
ddc_octets_wrap (GBytes *bytes)
{
  g_autoptr (DdcDerWriter) writer = ddc_der_writer_new ();
  ddc_der_put_bytes (writer, DDC_TAG_OCTET_STRING, bytes);
  return ddc_der_finish (writer);
}

GBytes *
ddc_octets_unwrap (GBytes *der)
{
  DdcDer string;

  if (!ddc_der_parse (der, &string) || string.tag != DDC_TAG_OCTET_STRING
      || string.size != g_bytes_get_size (der))
    return NULL;
  return ddc_der_body (&string);
}

typedef struct
{
  guint8 *data;
  gsize size;
} Allocation;

static void
wipe (gpointer data)
{
  Allocation *allocation = data;
  OPENSSL_clear_free (allocation->data, allocation->size);
  g_free (allocation);
}

GBytes *
ddc_bytes_take_openssl (guint8 *data, int size)
{
  if (size <= 0)
    return NULL;

  Allocation *allocation = g_new (Allocation, 1);
  allocation->data = data;
  allocation->size = (gsize)size;
  return g_bytes_new_with_free_func (data, allocation->size, wipe, allocation);
}

char *
ddc_object_oid (const ASN1_OBJECT *object)
{
  char text[128] = "";

  if (object == NULL)
    return NULL;
  OBJ_obj2txt (text, sizeof text, object, 1);
  return g_strdup (text);
}
