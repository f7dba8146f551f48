#include "pdf/cursor.h"

#define HEADER_WINDOW 1024
/* Above qpdf's own. */
#define NESTING_LIMIT 512

DdcPdfCursor
ddc_pdf_from_header (const char *data, gsize size)
{
  const char *header = memmem (data, MIN (size, HEADER_WINDOW), "%PDF-", 5);
  return (DdcPdfCursor){ header != NULL ? header : data, data + size };
}

gboolean
ddc_pdf_is_space (char c)
{
  return c == '\0' || c == '\t' || c == '\n' || c == '\f' || c == '\r' || c == ' ';
}

static gboolean
is_regular (char c)
{
  return !ddc_pdf_is_space (c) && strchr ("()<>[]{}/%", c) == NULL;
}

static gboolean
is_inside_token (const DdcPdfCursor *cursor)
{
  return cursor->at < cursor->end && is_regular (*cursor->at);
}

void
ddc_pdf_skip (DdcPdfCursor *cursor)
{
  for (gboolean in_comment = FALSE; cursor->at < cursor->end; cursor->at++)
    {
      char c = *cursor->at;
      in_comment = c == '%' || (in_comment && c != '\n' && c != '\r');
      if (!in_comment && !ddc_pdf_is_space (c))
        break;
    }
}

gboolean
ddc_pdf_take_word (DdcPdfCursor *cursor, const char *word)
{
  DdcPdfCursor next = *cursor;
  gsize size = strlen (word);
  ddc_pdf_skip (&next);
  if ((gsize)(next.end - next.at) < size || memcmp (next.at, word, size) != 0)
    return FALSE;
  next.at += size;
  if (is_regular (word[size - 1]) && is_inside_token (&next))
    return FALSE;
  *cursor = next;
  return TRUE;
}

gboolean
ddc_pdf_take_number (DdcPdfCursor *cursor, guint64 *number)
{
  DdcPdfCursor next = *cursor;
  ddc_pdf_skip (&next);
  const char *first = next.at;
  guint64 value = 0;
  for (; next.at < next.end && g_ascii_isdigit (*next.at) && value < G_MAXINT64 / 16; next.at++)
    value = value * 10 + (guint64)(*next.at - '0');
  if (next.at == first || is_inside_token (&next))
    return FALSE;
  *number = value;
  *cursor = next;
  return TRUE;
}

gboolean
ddc_pdf_take_label (DdcPdfCursor *cursor, const char *word, guint *id, guint *generation)
{
  DdcPdfCursor next = *cursor;
  guint64 first = 0, second = 0;
  if (!ddc_pdf_take_number (&next, &first) || !ddc_pdf_take_number (&next, &second)
      || first > G_MAXINT || second > G_MAXINT || !ddc_pdf_take_word (&next, word))
    return FALSE;
  *id = (guint)first;
  *generation = (guint)second;
  *cursor = next;
  return TRUE;
}

/* The rest of a literal string. */
static gboolean
skip_string (DdcPdfCursor *cursor)
{
  for (gsize open = 1; cursor->at < cursor->end;)
    {
      char c = *cursor->at++;
      if (c == '\\' && cursor->at < cursor->end)
        cursor->at++;
      else if (c == '(')
        open++;
      else if (c == ')' && --open == 0)
        return TRUE;
    }
  return FALSE;
}

typedef struct
{
  DdcPdfResolver resolves;
  gconstpointer data;
} Check;

/* CHECK may be NULL. */
static gboolean skip_value (DdcPdfCursor *cursor, guint depth, const Check *check);

static gboolean
skip_values_until (DdcPdfCursor *cursor, const char *closing, guint depth, const Check *check)
{
  while (!ddc_pdf_take_word (cursor, closing))
    if (depth == NESTING_LIMIT || !skip_value (cursor, depth + 1, check))
      return FALSE;
  return TRUE;
}

static gboolean
skip_value (DdcPdfCursor *cursor, guint depth, const Check *check)
{
  guint id = 0, generation = 0;
  if (ddc_pdf_take_label (cursor, "R", &id, &generation))
    return check == NULL || check->resolves (check->data, id, generation);
  if (ddc_pdf_take_word (cursor, "<<"))
    return skip_values_until (cursor, ">>", depth, check);
  if (ddc_pdf_take_word (cursor, "["))
    return skip_values_until (cursor, "]", depth, check);
  if (ddc_pdf_take_word (cursor, "("))
    return skip_string (cursor);
  if (ddc_pdf_take_word (cursor, "<"))
    {
      while (cursor->at < cursor->end
             && (g_ascii_isxdigit (*cursor->at) || ddc_pdf_is_space (*cursor->at)))
        cursor->at++;
      return cursor->at < cursor->end && *cursor->at++ == '>';
    }

  ddc_pdf_skip (cursor);
  const char *first = cursor->at;
  ddc_pdf_take_word (cursor, "/");
  while (is_inside_token (cursor))
    cursor->at++;
  /* Some viewers take "+1 0 R" and "1 0R" for references too. */
  return cursor->at > first
         && (check == NULL || *first == '/'
             || memchr (first, 'R', (gsize)(cursor->at - first)) == NULL);
}

gboolean
ddc_pdf_take_resolved (DdcPdfCursor *cursor, DdcPdfResolver resolves, gconstpointer data)
{
  return skip_value (cursor, 0, &(Check){ resolves, data });
}

static char *
take_name (DdcPdfCursor *cursor)
{
  if (!ddc_pdf_take_word (cursor, "/"))
    return NULL;
  GString *name = g_string_new ("/");
  while (is_inside_token (cursor))
    {
      const char *c = cursor->at;
      gboolean escaped =
        *c == '#' && cursor->end - c > 2 && g_ascii_isxdigit (c[1]) && g_ascii_isxdigit (c[2]);
      int code = escaped ? g_ascii_xdigit_value (c[1]) * 16 + g_ascii_xdigit_value (c[2]) : *c;
      g_string_append_c (name, (char)(code != 0 ? code : '#'));
      cursor->at += escaped ? 3 : 1;
    }
  return g_string_free (name, FALSE);
}

GHashTable *
ddc_pdf_take_dictionary (DdcPdfCursor *cursor, gboolean *repeats)
{
  if (!ddc_pdf_take_word (cursor, "<<"))
    return NULL;
  g_autoptr (GHashTable) entries = g_hash_table_new_full (g_str_hash, g_str_equal, g_free, g_free);
  while (!ddc_pdf_take_word (cursor, ">>"))
    {
      g_autofree char *key = take_name (cursor);
      ddc_pdf_skip (cursor);
      DdcPdfCursor value = *cursor;
      if (key == NULL || !skip_value (cursor, 0, NULL))
        return NULL;
      value.end = cursor->at;
      if (!g_hash_table_insert (entries, g_steal_pointer (&key), g_memdup2 (&value, sizeof value)))
        *repeats = TRUE;
    }
  return g_steal_pointer (&entries);
}

GHashTable *
ddc_pdf_take_stream_head (DdcPdfCursor *cursor, guint *id, guint *generation, gboolean *repeats)
{
  g_autoptr (GHashTable) head = ddc_pdf_take_label (cursor, "obj", id, generation)
                                  ? ddc_pdf_take_dictionary (cursor, repeats)
                                  : NULL;
  if (head == NULL || !ddc_pdf_take_word (cursor, "stream"))
    return NULL;
  while (cursor->at < cursor->end && (*cursor->at == ' ' || *cursor->at == '\t'))
    cursor->at++;
  const char *line_end = cursor->at;
  for (const char *c = "\r\n"; *c != '\0'; c++)
    if (cursor->at < cursor->end && *cursor->at == *c)
      cursor->at++;
  return cursor->at > line_end ? g_steal_pointer (&head) : NULL;
}

DdcPdfCursor
ddc_pdf_entry (GHashTable *entries, const char *key)
{
  static const char nothing[] = "";
  const DdcPdfCursor *value = entries != NULL ? g_hash_table_lookup (entries, key) : NULL;
  return value != NULL ? *value : (DdcPdfCursor){ nothing, nothing };
}

gboolean
ddc_pdf_entry_number (GHashTable *entries, const char *key, guint64 *number)
{
  DdcPdfCursor value = ddc_pdf_entry (entries, key);
  return value.at == value.end || (ddc_pdf_take_number (&value, number) && value.at == value.end);
}
