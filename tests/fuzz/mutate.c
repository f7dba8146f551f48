#include "tests/fuzz/mutate.h"

#include "base/bytes.h"
#include "crypto/der-writer.h"

#include <string.h>

#define GROWTH 32
#define PDF_WINDOW 16

typedef enum
{
  CHANGE_DROP,
  CHANGE_REPEAT,
  CHANGE_EMPTY,
  CHANGE_REPLACE, /* by another element of the same input */
  CHANGE_VALUE,
  CHANGE_KINDS,
} Change;

static guint
pick (GRand *random, gsize count)
{
  return (guint)g_rand_int_range (random, 0, (gint32)count);
}

static GBytes *
mutated (const void *data, gsize size, gsize limit)
{
  guint8 *copy = g_malloc0 (limit);
  memcpy (copy, data, size);
  return g_bytes_new_take (copy, LLVMFuzzerMutate (copy, size, limit));
}

typedef struct
{
  GRand *random;
  DdcDerWriter *writer;
  guint seen, chosen;
  GBytes *donor;
} Walk;

static void
change_element (Walk *walk, const DdcDer *der)
{
  g_autoptr (GBytes) value = NULL;
  switch ((Change)pick (walk->random, CHANGE_KINDS))
    {
    case CHANGE_DROP:
      break;
    case CHANGE_REPEAT:
      ddc_der_put_element (walk->writer, der);
      ddc_der_put_element (walk->writer, der);
      break;
    case CHANGE_EMPTY:
      ddc_der_put (walk->writer, der->tag, der->body, 0);
      break;
    case CHANGE_REPLACE:
      ddc_der_put_raw (walk->writer, walk->donor);
      break;
    default:
      value = mutated (der->body, der->body_size, der->body_size + GROWTH);
      ddc_der_put_bytes (walk->writer, der->tag, value);
    }
}

/* Goes into an OCTET STRING too if it holds a structure, as extensions and stamps do. */
static void
copy_element (Walk *walk, const DdcDer *der)
{
  if (walk->seen++ == walk->chosen)
    {
      change_element (walk, der);
      return;
    }
  if (walk->chosen == G_MAXUINT && pick (walk->random, walk->seen) == 0)
    {
      g_bytes_unref (walk->donor);
      walk->donor = ddc_der_bytes (der);
    }

  g_autoptr (GBytes) body = der->tag == DDC_TAG_OCTET_STRING ? ddc_der_body (der) : NULL;
  DdcDer inner = { 0 };
  gboolean wraps = body != NULL && ddc_der_parse (body, &inner) && inner.size == der->body_size;
  if (!wraps && !(der->tag & DDC_TAG_CONSTRUCTED))
    {
      ddc_der_put_element (walk->writer, der);
      return;
    }
  ddc_der_begin (walk->writer, der->tag);
  if (wraps)
    copy_element (walk, &inner);
  else
    for (DdcDerIter iter = ddc_der_children (der); ddc_der_next (&iter, &inner);)
      copy_element (walk, &inner);
  ddc_der_end (walk->writer);
}

/* The first walk counts the elements and draws a donor. */
static GBytes *
mutate_der (const DdcDer *der, GRand *random)
{
  g_autoptr (DdcDerWriter) writer = ddc_der_writer_new ();
  Walk walk = { .random = random, .writer = writer, .chosen = G_MAXUINT };
  copy_element (&walk, der);
  g_bytes_unref (ddc_der_finish (writer));

  walk.chosen = pick (random, walk.seen);
  walk.seen = 0;
  copy_element (&walk, der);
  g_bytes_unref (walk.donor);
  return ddc_der_finish (writer);
}

typedef struct
{
  gsize start, body, body_end, end;
} Span;

/* Where one of the MARKs in TEXT is, each as likely as another; or the length of TEXT. */
static gsize
pick_mark (const GString *text, char mark, GRand *random)
{
  gsize found = text->len, seen = 0;
  for (gsize i = 0; i + 1 < text->len; i++)
    if (text->str[i] == mark && g_ascii_isalpha (text->str[i + 1]) && pick (random, ++seen) == 0)
      found = i;
  return found;
}

/* Of an element without content, the attributes count as the body. */
static Span
pick_xml_element (const GString *text, GRand *random)
{
  gsize start = pick_mark (text, '<', random);
  const char *tag = text->str + start;
  gsize name = strcspn (tag, " \t\r\n/>"), head = strcspn (tag, ">");
  if (tag[head] == '\0')
    return (Span){ start, start, start, start };

  g_autofree char *closing = g_strdup_printf ("</%.*s>", (int)name - 1, tag + 1);
  const char *end = tag[head - 1] != '/' ? strstr (tag + head, closing) : NULL;
  if (end == NULL)
    return (Span){ start, start + name, start + MAX (name, head - 1), start + head + 1 };
  gsize body_end = (gsize)(end - text->str);
  return (Span){ start, start + head + 1, body_end, body_end + strlen (closing) };
}

static void
splice (GString *text, gsize start, gsize end, const void *data, gsize size)
{
  g_autofree char *copy = g_memdup2 (data, size);
  g_string_erase (text, (gssize)start, (gssize)(end - start));
  g_string_insert_len (text, (gssize)start, copy, (gssize)size);
}

static void
mutate_xml (GString *text, GRand *random)
{
  const Span at = pick_xml_element (text, random), donor = pick_xml_element (text, random);
  g_autoptr (GBytes) value = NULL;
  switch ((Change)pick (random, CHANGE_KINDS))
    {
    case CHANGE_DROP:
      splice (text, at.start, at.end, "", 0);
      break;
    case CHANGE_REPEAT:
      splice (text, at.end, at.end, text->str + at.start, at.end - at.start);
      break;
    case CHANGE_EMPTY:
      splice (text, at.body, at.body_end, "", 0);
      break;
    case CHANGE_REPLACE:
      splice (text, at.start, at.end, text->str + donor.start, donor.end - donor.start);
      break;
    default:
      value = mutated (text->str + at.body, at.body_end - at.body, at.body_end - at.body + GROWTH);
      splice (text, at.body, at.body_end, ddc_bytes_data (value), g_bytes_get_size (value));
    }
}

/* Changes what follows a name and keeps the length, so that every offset stays true. */
static void
mutate_pdf (GString *text, GRand *random)
{
  gsize start = pick_mark (text, '/', random);
  if (start < text->len && g_rand_boolean (random))
    start += 1 + strcspn (text->str + start + 1, " \r\n/<[(");
  gsize size = MIN (text->len - start, 1 + (gsize)pick (random, PDF_WINDOW));
  if (size == 0)
    return;
  g_autoptr (GBytes) value = mutated (text->str + start, size, size);
  memset (text->str + start, ' ', size);
  memcpy (text->str + start, ddc_bytes_data (value), g_bytes_get_size (value));
}

GBytes *
fuzz_mutate_structure (GBytes *input, GRand *random)
{
  DdcDer der;
  if (ddc_der_parse (input, &der) && der.tag == DDC_TAG_SEQUENCE)
    return mutate_der (&der, random);

  g_autoptr (GString) text =
    g_string_new_len ((const char *)ddc_bytes_data (input), (gssize)g_bytes_get_size (input));
  if (*text->str == '<')
    mutate_xml (text, random);
  else if (g_str_has_prefix (text->str, "%PDF"))
    mutate_pdf (text, random);
  else
    return NULL;
  return g_string_free_to_bytes (g_steal_pointer (&text));
}
