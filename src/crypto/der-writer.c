#include "crypto/der-writer.h"

#include "base/bytes.h"
#include "base/time.h"
#include "crypto/openssl.h"

#include <string.h>

struct DdcDerWriter
{
  GString *bytes;
  GArray *open; /* where the contents of each unfinished element start */
};

DdcDerWriter *
ddc_der_writer_new (void)
{
  DdcDerWriter *writer = g_new0 (DdcDerWriter, 1);
  writer->bytes = g_string_new (NULL);
  writer->open = g_array_new (FALSE, FALSE, sizeof (gsize));
  return writer;
}

void
ddc_der_writer_free (DdcDerWriter *writer)
{
  if (writer == NULL)
    return;
  g_string_free (writer->bytes, TRUE);
  g_array_unref (writer->open);
  g_free (writer);
}

GBytes *
ddc_der_finish (DdcDerWriter *writer)
{
  while (writer->open->len > 0)
    ddc_der_end (writer);
  GBytes *result = g_string_free_to_bytes (writer->bytes);
  writer->bytes = g_string_new (NULL);
  return result;
}

static void
append (DdcDerWriter *writer, const guint8 *data, gsize size)
{
  if (size > 0)
    g_string_append_len (writer->bytes, (const char *)data, (gssize)size);
}

static void
insert_length (DdcDerWriter *writer, gsize position, gsize length)
{
  guint8 octets[1 + sizeof length];
  gsize first = sizeof octets;
  for (gsize rest = length; length >= 0x80 && rest > 0; rest >>= 8)
    octets[--first] = (guint8)rest;
  guint8 lead = (guint8)(length < 0x80 ? length : 0x80 | (sizeof octets - first));
  octets[--first] = lead;
  g_string_insert_len (writer->bytes, (gssize)position, (const char *)octets + first,
                       (gssize)(sizeof octets - first));
}

void
ddc_der_begin (DdcDerWriter *writer, DdcTag tag)
{
  g_string_append_c (writer->bytes, (char)tag);
  g_array_append_val (writer->open, writer->bytes->len);
}

static gsize
innermost (const DdcDerWriter *writer)
{
  g_assert (writer->open->len > 0);
  return g_array_index (writer->open, gsize, writer->open->len - 1);
}

void
ddc_der_end (DdcDerWriter *writer)
{
  gsize start = innermost (writer);
  g_array_set_size (writer->open, writer->open->len - 1);
  insert_length (writer, start, writer->bytes->len - start);
}

static int
compare_encodings (gconstpointer first, gconstpointer second)
{
  const DdcDer *a = first;
  const DdcDer *b = second;
  /* No encoding is the start of another, so equal prefixes mean equal elements. */
  return memcmp (a->start, b->start, MIN (a->size, b->size));
}

void
ddc_der_end_sorted (DdcDerWriter *writer)
{
  gsize start = innermost (writer);
  g_autoptr (GBytes) body = g_bytes_new (writer->bytes->str + start, writer->bytes->len - start);
  const guint8 *data = ddc_bytes_data (body);
  DdcDerIter iter = { body, data, data + g_bytes_get_size (body) };

  g_autoptr (GArray) elements = g_array_new (FALSE, FALSE, sizeof (DdcDer));
  for (DdcDer element; ddc_der_next (&iter, &element);)
    g_array_append_val (elements, element);
  g_assert (ddc_der_at_end (&iter));
  g_array_sort (elements, compare_encodings);

  g_string_truncate (writer->bytes, start);
  for (guint i = 0; i < elements->len; i++)
    ddc_der_put_element (writer, &g_array_index (elements, DdcDer, i));
  ddc_der_end (writer);
}

void
ddc_der_put_raw (DdcDerWriter *writer, GBytes *encoded)
{
  append (writer, ddc_bytes_data (encoded), g_bytes_get_size (encoded));
}

void
ddc_der_put_element (DdcDerWriter *writer, const DdcDer *der)
{
  append (writer, der->start, der->size);
}

void
ddc_der_put (DdcDerWriter *writer, DdcTag tag, const guint8 *body, gsize size)
{
  g_string_append_c (writer->bytes, (char)tag);
  insert_length (writer, writer->bytes->len, size);
  append (writer, body, size);
}

void
ddc_der_put_bytes (DdcDerWriter *writer, DdcTag tag, GBytes *body)
{
  ddc_der_put (writer, tag, ddc_bytes_data (body), g_bytes_get_size (body));
}

void
ddc_der_put_text (DdcDerWriter *writer, DdcTag tag, const char *text)
{
  ddc_der_put (writer, tag, (const guint8 *)text, strlen (text));
}

static void
put_magnitude (DdcDerWriter *writer, DdcTag tag, const guint8 *data, gsize size)
{
  for (; size > 0 && *data == 0; size--)
    data++;
  ddc_der_begin (writer, tag);
  if (size == 0 || *data >= 0x80)
    g_string_append_c (writer->bytes, 0);
  append (writer, data, size);
  ddc_der_end (writer);
}

void
ddc_der_put_number (DdcDerWriter *writer, DdcTag tag, guint64 number)
{
  guint64 big_endian = GUINT64_TO_BE (number);
  put_magnitude (writer, tag, (const guint8 *)&big_endian, sizeof big_endian);
}

void
ddc_der_put_unsigned (DdcDerWriter *writer, GBytes *magnitude)
{
  put_magnitude (writer, DDC_TAG_INTEGER, ddc_bytes_data (magnitude), g_bytes_get_size (magnitude));
}

void
ddc_der_put_bits (DdcDerWriter *writer, GBytes *bits)
{
  ddc_der_begin (writer, DDC_TAG_BIT_STRING);
  g_string_append_c (writer->bytes, 0);
  ddc_der_put_raw (writer, bits);
  ddc_der_end (writer);
}

void
ddc_der_put_boolean (DdcDerWriter *writer, gboolean value)
{
  guint8 octet = value ? 0xff : 0;
  ddc_der_put (writer, DDC_TAG_BOOLEAN, &octet, 1);
}

void
ddc_der_put_null (DdcDerWriter *writer)
{
  ddc_der_put (writer, DDC_TAG_NULL, NULL, 0);
}

void
ddc_der_put_oid (DdcDerWriter *writer, const char *oid)
{
  g_autoptr (ASN1_OBJECT) object = OBJ_txt2obj (oid, 1);
  g_assert (object != NULL);
  ddc_der_put (writer, DDC_TAG_OID, OBJ_get0_data (object), OBJ_length (object));
}

gboolean
ddc_oid_is_valid (const char *oid)
{
  /* OpenSSL forgives spaces and leading zeros; the text it gives back has none. */
  g_autoptr (ASN1_OBJECT) object = OBJ_txt2obj (oid, 1);
  char text[256];
  gboolean valid =
    object != NULL && OBJ_obj2txt (text, sizeof text, object, 1) > 0 && g_str_equal (text, oid);
  ERR_clear_error ();
  return valid;
}

/* "20261221091500.5Z" */
static GString *
compact_time (DdcTime time)
{
  g_autofree char *rfc3339 = ddc_time_to_rfc3339 (time);
  g_assert (*rfc3339 != '\0');
  GString *text = g_string_new (NULL);
  for (const char *at = rfc3339; *at != '\0'; at++)
    if (strchr ("-T:", *at) == NULL)
      g_string_append_c (text, *at);
  return text;
}

void
ddc_der_put_time (DdcDerWriter *writer, DdcTime time)
{
  g_autoptr (GString) text = compact_time (time - (time % DDC_SECOND + DDC_SECOND) % DDC_SECOND);
  if (strcmp (text->str, "1950") > 0 && strcmp (text->str, "2050") < 0)
    ddc_der_put_text (writer, DDC_TAG_UTC_TIME, text->str + 2);
  else
    ddc_der_put_text (writer, DDC_TAG_GENERALIZED_TIME, text->str);
}

void
ddc_der_put_generalized_time (DdcDerWriter *writer, DdcTime time)
{
  g_autoptr (GString) text = compact_time (time);
  ddc_der_put_text (writer, DDC_TAG_GENERALIZED_TIME, text->str);
}
