#include "crypto/der.h"

#include "base/bytes.h"
#include "base/time.h"
#include "crypto/openssl.h"

#include <string.h>

/* As ASN1_get_object, for at least two bytes. A large CRL is millions of elements with a one-byte
 * tag and a one-byte length, so those are read here. */
static int
read_header (const guint8 **at, const guint8 *end, long *length)
{
  const guint8 *header = *at;
  if ((header[0] & V_ASN1_PRIMITIVE_TAG) != V_ASN1_PRIMITIVE_TAG && header[1] < 0x80
      && header[1] <= end - header - 2)
    {
      *at += 2;
      *length = header[1];
      return header[0] & V_ASN1_CONSTRUCTED;
    }

  const guint8 *body = header;
  long size = 0;
  int number = 0;
  int class = 0;
  int form = ASN1_get_object (&body, &size, &number, &class, end - header);
  *at = body;
  *length = size;
  return form;
}

/* Reads the element at AT. One of indefinite length is walked to find its end; with THOROUGH,
 * every constructed one is. */
static gboolean
read_element (const guint8 *at, const guint8 *end, guint depth, gboolean thorough, DdcDer *der)
{
  if (end - at < 2 || at[0] == 0 || depth >= DDC_DER_NESTING_LIMIT)
    return FALSE;

  const guint8 *body = at;
  long length = 0;
  int form = read_header (&body, end, &length);
  if ((form & 0x80) != 0)
    {
      ERR_clear_error ();
      return FALSE;
    }

  gboolean indefinite = (form & 1) != 0;
  const guint8 *limit = indefinite ? end : body + length;
  const guint8 *body_end = limit;
  if (indefinite || (thorough && (form & V_ASN1_CONSTRUCTED) != 0))
    {
      DdcDer child;
      for (body_end = body; body_end < limit && !(indefinite && *body_end == 0);
           body_end += child.size)
        if (!read_element (body_end, limit, depth + 1, thorough, &child))
          return FALSE;
    }
  if (indefinite && (end - body_end < 2 || body_end[1] != 0))
    return FALSE;

  der->tag = (DdcTag)at[0];
  der->start = at;
  der->size = (gsize)(body_end - at) + (indefinite ? 2 : 0);
  der->body = body;
  der->body_size = (gsize)(body_end - body);
  return TRUE;
}

gboolean
ddc_der_parse (GBytes *bytes, DdcDer *der)
{
  *der = (DdcDer){ 0 };
  const guint8 *data = ddc_bytes_data (bytes);
  if (!read_element (data, data + g_bytes_get_size (bytes), 0, TRUE, der))
    return FALSE;
  der->owner = bytes;
  return TRUE;
}

DdcDerIter
ddc_der_children (const DdcDer *der)
{
  if ((der->tag & DDC_TAG_CONSTRUCTED) == 0)
    return (DdcDerIter){ 0 };
  return (DdcDerIter){ der->owner, der->body, der->body + der->body_size };
}

gboolean
ddc_der_at_end (const DdcDerIter *iter)
{
  return iter->at == iter->end;
}

gboolean
ddc_der_next (DdcDerIter *iter, DdcDer *der)
{
  *der = (DdcDer){ 0 };
  if (ddc_der_at_end (iter) || !read_element (iter->at, iter->end, 0, FALSE, der))
    return FALSE;
  der->owner = iter->owner;
  iter->at += der->size;
  return TRUE;
}

gboolean
ddc_der_take (DdcDerIter *iter, DdcTag tag, DdcDer *der)
{
  *der = (DdcDer){ 0 };
  return !ddc_der_at_end (iter) && *iter->at == tag && ddc_der_next (iter, der);
}

DdcDer
ddc_der_child (const DdcDer *der, guint index)
{
  DdcDerIter iter = ddc_der_children (der);
  DdcDer child;
  while (ddc_der_next (&iter, &child) && index > 0)
    index--;
  return child;
}

static GBytes *
slice (const DdcDer *der, const guint8 *data, gsize size)
{
  if (size == 0)
    return g_bytes_new_static ("", 0);
  return g_bytes_new_from_bytes (der->owner, (gsize)(data - ddc_bytes_data (der->owner)), size);
}

GBytes *
ddc_der_bytes (const DdcDer *der)
{
  return slice (der, der->start, der->size);
}

GBytes *
ddc_der_body (const DdcDer *der)
{
  return slice (der, der->body, der->body_size);
}

static gboolean
gather_octets (const DdcDer *der, GString *octets)
{
  if (der->tag == DDC_TAG_OCTET_STRING)
    {
      g_string_append_len (octets, (const char *)der->body, (gssize)der->body_size);
      return TRUE;
    }

  DdcDerIter iter = ddc_der_children (der);
  for (DdcDer piece; ddc_der_next (&iter, &piece);)
    if (!gather_octets (&piece, octets))
      return FALSE;
  return der->tag == (DDC_TAG_OCTET_STRING | DDC_TAG_CONSTRUCTED);
}

GBytes *
ddc_der_octets (const DdcDer *der)
{
  if (der->tag == DDC_TAG_OCTET_STRING)
    return ddc_der_body (der);

  g_autoptr (GString) octets = g_string_new (NULL);
  return gather_octets (der, octets) ? g_string_free_to_bytes (g_steal_pointer (&octets)) : NULL;
}

GBytes *
ddc_der_bits (const DdcDer *der)
{
  if (der->tag != DDC_TAG_BIT_STRING || der->body_size == 0 || der->body[0] != 0)
    return NULL;
  return slice (der, der->body + 1, der->body_size - 1);
}

/* Arcs beyond 64 bits, as under 2.25, are left to OpenSSL. */
static char *
long_oid (const DdcDer *der)
{
  const guint8 *at = der->start;
  g_autoptr (ASN1_OBJECT) object = d2i_ASN1_OBJECT (NULL, &at, (long)der->size);
  char text[256];
  int length = object != NULL ? OBJ_obj2txt (text, sizeof text, object, 1) : -1;
  ERR_clear_error ();
  return length > 0 && (gsize)length < sizeof text ? g_strdup (text) : NULL;
}

static void
append_arc (GString *text, guint64 arc)
{
  if (arc >= 10)
    append_arc (text, arc / 10);
  g_string_append_c (text, (char)('0' + arc % 10));
}

char *
ddc_der_oid (const DdcDer *der)
{
  if (der->tag != DDC_TAG_OID || der->body_size == 0 || der->body[der->body_size - 1] >= 0x80)
    return NULL;

  g_autoptr (GString) text = g_string_sized_new (32);
  guint64 arc = 0;
  for (gsize i = 0; i < der->body_size; i++)
    {
      if (arc == 0 && der->body[i] == 0x80)
        return NULL;
      if (arc >> 57 != 0)
        return long_oid (der);
      arc = arc << 7 | (der->body[i] & 0x7f);
      if (der->body[i] >= 0x80)
        continue;

      if (text->len == 0)
        {
          guint64 first = MIN (arc / 40, 2);
          append_arc (text, first);
          arc -= 40 * first;
        }
      g_string_append_c (text, '.');
      append_arc (text, arc);
      arc = 0;
    }
  return g_string_free (g_steal_pointer (&text), FALSE);
}

gboolean
ddc_der_is_oid (const DdcDer *der, const char *oid)
{
  g_autofree char *text = ddc_der_oid (der);
  return text != NULL && g_str_equal (text, oid);
}

gboolean
ddc_der_number (const DdcDer *der, guint64 *number)
{
  if ((der->tag & DDC_TAG_CONSTRUCTED) != 0 || der->body_size == 0 || der->body[0] >= 0x80)
    return FALSE;

  guint64 value = 0;
  for (gsize i = 0; i < der->body_size; i++)
    {
      if (value >> 56 != 0)
        return FALSE;
      value = value << 8 | der->body[i];
    }
  *number = value;
  return TRUE;
}

/* The next COUNT digits as a number, or -1. */
static int
take_digits (const char **at, int count)
{
  int value = 0;
  for (int i = 0; i < count; i++)
    {
      if (!g_ascii_isdigit ((*at)[i]))
        return -1;
      value = 10 * value + ((*at)[i] - '0');
    }
  *at += count;
  return value;
}

/* "Z", "+hhmm" or "-hhmm", and nothing after it. */
static gboolean
parse_zone (const char *at, DdcTime *offset)
{
  *offset = 0;
  char sign = *at++;
  if (sign != '+' && sign != '-')
    return sign == 'Z' && *at == '\0';

  int hours = take_digits (&at, 2);
  int minutes = take_digits (&at, 2);
  *offset = (hours * DDC_HOUR + minutes * DDC_MINUTE) * (sign == '-' ? -1 : 1);
  return hours >= 0 && hours < 24 && minutes >= 0 && minutes < 60 && *at == '\0';
}

DdcTime
ddc_der_time (const DdcDer *der)
{
  gboolean is_short = der->tag == DDC_TAG_UTC_TIME;
  char text[48] = { 0 };
  if ((!is_short && der->tag != DDC_TAG_GENERALIZED_TIME) || der->body_size >= sizeof text
      || memchr (der->body, 0, der->body_size) != NULL)
    return DDC_TIME_NONE;
  memcpy (text, der->body, der->body_size);

  const char *at = text;
  int year = take_digits (&at, is_short ? 2 : 4);
  if (is_short && year >= 0)
    year += year < 50 ? 2000 : 1900;
  int month = take_digits (&at, 2);
  int day = take_digits (&at, 2);
  int hour = take_digits (&at, 2);
  int minute = take_digits (&at, 2);
  int second = g_ascii_isdigit (*at) ? take_digits (&at, 2) : 0;

  DdcTime fraction = 0;
  if (!is_short && (*at == '.' || *at == ','))
    for (DdcTime unit = DDC_SECOND / 10; g_ascii_isdigit (*++at); unit /= 10)
      fraction += unit * (*at - '0');

  DdcTime offset = 0;
  if (!parse_zone (at, &offset) || second > 60)
    return DDC_TIME_NONE;
  /* A leap second counts as the one before it. */
  g_autoptr (GDateTime) moment =
    g_date_time_new_utc (year, month, day, hour, minute, MIN (second, 59));
  return moment != NULL ? ddc_time_from_date_time (moment) + fraction - offset : DDC_TIME_NONE;
}

char *
ddc_der_text (const DdcDer *der)
{
  if (der->start == NULL || der->tag >= DDC_TAG_CONSTRUCTED || der->body_size > G_MAXINT
      || der->tag == DDC_TAG_UTC_TIME || der->tag == DDC_TAG_GENERALIZED_TIME)
    return NULL;

  /* OpenSSL does not convert VisibleString, which is ASCII like IA5String. */
  int type = (int)der->tag == V_ASN1_VISIBLESTRING ? V_ASN1_IA5STRING : (int)der->tag;
  g_autoptr (ASN1_OCTET_STRING) string = ASN1_STRING_type_new (type);
  unsigned char *utf8 = NULL;
  int size = ASN1_STRING_set (string, der->body, (int)der->body_size) == 1
               ? ASN1_STRING_to_UTF8 (&utf8, string)
               : -1;
  ERR_clear_error ();
  /* A NUL becomes U+FFFD, so it cannot hide what follows it. */
  char *text = size >= 0 ? g_utf8_make_valid (size > 0 ? (const char *)utf8 : "", size) : NULL;
  OPENSSL_free (utf8);
  return text;
}

gboolean
ddc_der_equal (const DdcDer *a, const DdcDer *b)
{
  return a->size == b->size && (a->size == 0 || memcmp (a->start, b->start, a->size) == 0);
}
