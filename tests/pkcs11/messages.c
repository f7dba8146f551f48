#include "tests/pkcs11/rig.h"

#include "base/bytes.h"
#include "pkcs11/message.h"

static GBytes *
sample_reply (void)
{
  g_autoptr (DdcP11Reply) reply = ddc_p11_reply_new ();
  DdcP11Object *object = g_new (DdcP11Object, 1);
  *object = (DdcP11Object){ .handle = 7,
                            .key_type = 0xD4321003,
                            .id = test_bytes ("id"),
                            .label = test_bytes (""),
                            .value = test_bytes ("value") };
  g_ptr_array_add (reply->objects, object);
  g_array_append_vals (reply->slots, &(DdcP11Slot){ .id = 3 }, 1);
  g_array_append_vals (reply->mechanisms, &(guint64){ 0xD4321006 }, 1);
  reply->rv = CKR_VENDOR_DEFINED;
  reply->call = g_strdup ("not UTF-8: \xff");
  return ddc_p11_reply_write (reply);
}

static void
test_reply_survives_the_trip (void)
{
  g_autoptr (GBytes) body = sample_reply ();
  g_autoptr (DdcP11Reply) reply = ddc_p11_reply_parse (body);
  g_assert_nonnull (reply);
  const DdcP11Object *object = reply->objects->pdata[0];
  g_assert_cmphex (reply->rv, ==, CKR_VENDOR_DEFINED);
  g_assert_cmphex (object->key_type, ==, 0xD4321003);
  g_autoptr (GBytes) value = test_bytes ("value");
  g_assert_true (g_bytes_equal (object->value, value));
  g_assert_cmpuint (g_array_index (reply->slots, DdcP11Slot, 0).id, ==, 3);
}

/* Whatever is accepted must be a message that we could have written ourselves. */
static void
test_damage_is_refused_or_harmless (void)
{
  g_autoptr (GBytes) body = sample_reply ();
  guint refused = 0;
  for (gsize at = 0; at < g_bytes_get_size (body); at++)
    {
      g_autoptr (GBytes) flipped = test_flip (body, at);
      g_autoptr (GBytes) cut = g_bytes_new (ddc_bytes_data (body), at);
      GBytes *damaged[] = { flipped, cut };
      for (gsize i = 0; i < G_N_ELEMENTS (damaged); i++)
        {
          g_autoptr (DdcP11Reply) reply = ddc_p11_reply_parse (damaged[i]);
          g_autoptr (GBytes) again = reply != NULL ? ddc_p11_reply_write (reply) : NULL;
          g_assert_true (again == NULL || g_bytes_equal (again, damaged[i]));
          refused += reply == NULL;
        }
    }
  g_assert_cmpuint (refused, >, g_bytes_get_size (body) / 2);
}

static void
test_unknown_request_is_refused (void)
{
  g_autoptr (GBytes) known = ddc_p11_request_write (&(DdcP11Request){ .kind = DDC_REQUEST_SIGN });
  g_autoptr (GBytes) unknown =
    ddc_p11_request_write (&(DdcP11Request){ .kind = DDC_REQUEST_KINDS });
  g_autoptr (DdcP11Request) request = ddc_p11_request_parse (known);
  g_assert_nonnull (request);
  g_assert_null (ddc_p11_request_parse (unknown));
}

void
add_message_tests (void)
{
  g_test_add_func ("/messages/reply-survives-the-trip", test_reply_survives_the_trip);
  g_test_add_func ("/messages/damage-is-refused-or-harmless", test_damage_is_refused_or_harmless);
  g_test_add_func ("/messages/unknown-request-is-refused", test_unknown_request_is_refused);
}
