#include "pdf/operation.h"

#define OPERAND_LIMIT 32768

static void
operand_clear (DdcPdfOperand *operand)
{
  g_free (operand->name);
  if (operand->string != NULL)
    g_string_free (operand->string, TRUE);
}

DdcPdfOperation
ddc_pdf_operation_begin (void)
{
  DdcPdfOperation operation = { "", g_array_new (FALSE, FALSE, sizeof (DdcPdfOperand)) };
  g_array_set_clear_func (operation.operands, (GDestroyNotify)operand_clear);
  return operation;
}

void
ddc_pdf_operation_clear (DdcPdfOperation *operation)
{
  g_array_unref (operation->operands);
}

const DdcPdfOperand *
ddc_pdf_operand (const DdcPdfOperation *operation, guint index)
{
  static const DdcPdfOperand absent = { 0 };
  return index < operation->operands->len
           ? &g_array_index (operation->operands, DdcPdfOperand, index)
           : &absent;
}

static gboolean
is_at (const DdcPdfCursor *cursor, const char *choices)
{
  return cursor->at < cursor->end && *cursor->at != '\0' && strchr (choices, *cursor->at) != NULL;
}

static void
take_escape (DdcPdfCursor *cursor, GString *string)
{
  static const char letters[] = "nrtbf", meanings[] = "\n\r\t\b\f";
  const char *first = cursor->at;
  guint code = 0;
  while (cursor->at - first < 3 && is_at (cursor, "01234567"))
    code = code * 8 + (guint)(*cursor->at++ - '0');
  if (cursor->at > first)
    g_string_append_c (string, (char)code);
  else if (is_at (cursor, letters))
    g_string_append_c (string, meanings[strchr (letters, *cursor->at++) - letters]);
  else if (is_at (cursor, "\r\n"))
    cursor->at += cursor->end - first > 1 && memcmp (first, "\r\n", 2) == 0 ? 2 : 1;
  else if (cursor->at < cursor->end)
    g_string_append_c (string, *cursor->at++);
}

static GString *
take_literal (DdcPdfCursor *cursor)
{
  GString *string = g_string_new (NULL);
  for (gsize open = 1; cursor->at < cursor->end;)
    {
      char c = *cursor->at++;
      open += c == '(' ? 1 : 0;
      if (c == ')' && --open == 0)
        break;
      if (c == '\\')
        take_escape (cursor, string);
      else
        g_string_append_c (string, c);
    }
  return string;
}

static GString *
take_hex (DdcPdfCursor *cursor)
{
  GString *string = g_string_new (NULL);
  for (gsize count = 0; cursor->at < cursor->end && *cursor->at != '>'; cursor->at++)
    {
      int digit = g_ascii_xdigit_value (*cursor->at);
      if (digit >= 0 && count++ % 2 == 0)
        g_string_append_c (string, (char)(digit << 4));
      else if (digit >= 0)
        string->str[string->len - 1] = (char)(string->str[string->len - 1] | digit);
    }
  return string;
}

/* The token that starts one byte before the cursor, with the escapes of a name undone. */
static char *
take_token (DdcPdfCursor *cursor)
{
  const char *first = cursor->at - 1;
  while (cursor->at < cursor->end && !ddc_pdf_is_space (*cursor->at)
         && !is_at (cursor, "()<>[]{}/%"))
    cursor->at++;
  char *token = g_strndup (first, (gsize)(cursor->at - first)), *out = token;
  for (const char *in = token; *in != '\0'; in++)
    if (*in == '#' && g_ascii_isxdigit (in[1]) && g_ascii_isxdigit (in[2]))
      {
        *out++ = (char)(g_ascii_xdigit_value (in[1]) << 4 | g_ascii_xdigit_value (in[2]));
        in += 2;
      }
    else
      *out++ = *in;
  *out = '\0';
  return token;
}

/* The end marker can occur in the data, but hardly with nothing but text after it. */
static void
skip_image (DdcPdfCursor *cursor)
{
  for (; cursor->end - cursor->at >= 4; cursor->at++)
    {
      const char *at = cursor->at;
      gboolean ends = at[1] == 'E' && at[2] == 'I' && ddc_pdf_is_space (at[3]);
      for (const char *next = at + 3; ends && next < cursor->end && next - at < 12; next++)
        ends = g_ascii_isprint (*next) || g_ascii_isspace (*next);
      if (ends)
        {
          cursor->at += 3;
          return;
        }
    }
  cursor->at = cursor->end;
}

gboolean
ddc_pdf_take_operation (DdcPdfCursor *cursor, DdcPdfOperation *operation)
{
  gboolean in_array = FALSE;
  g_array_set_size (operation->operands, 0);
  for (ddc_pdf_skip (cursor); cursor->at < cursor->end; ddc_pdf_skip (cursor))
    {
      char c = *cursor->at++;
      DdcPdfOperand operand = { .in_array = in_array };
      if (strchr ("[]{})>", c) != NULL || (c == '<' && is_at (cursor, "<")))
        {
          cursor->at += c == '<' ? 1 : 0;
          in_array = c == '[' || (in_array && c != ']');
          continue;
        }

      g_autofree char *token = c != '(' && c != '<' ? take_token (cursor) : NULL;
      if (token == NULL)
        operand.string = c == '(' ? take_literal (cursor) : take_hex (cursor);
      else if (c == '/')
        operand.name = g_steal_pointer (&token);
      else if (strchr ("+-.0123456789", c) != NULL)
        operand.number = g_ascii_strtod (token, NULL);
      else
        {
          g_strlcpy (operation->name, token, sizeof operation->name);
          if (g_str_equal (token, "ID"))
            skip_image (cursor);
          return TRUE;
        }
      if (operation->operands->len < OPERAND_LIMIT)
        g_array_append_val (operation->operands, operand);
      else
        operand_clear (&operand);
    }
  return FALSE;
}
