#include "card/disguise.h"

#include "base/bytes.h"
#include "base/i18n.h"
#include "card/screen.h"
#include "pdf/cursor.h"
#include "pdf/file.h"
#include "validate/report.h"

#include <string.h>

typedef struct
{
  const char *start, *end;
} Span;

typedef gboolean (*Finder) (Span span);

/* The first WORD in SPAN at or after FROM, or NULL. */
static const char *
find (Span span, const char *from, const char *word)
{
  return memmem (from, (gsize)(span.end - from), word, strlen (word));
}

static gboolean
follows_two_numbers (Span span, const char *at)
{
  for (int number = 0; number < 2; number++)
    {
      while (at > span.start && ddc_pdf_is_space (at[-1]))
        at--;
      const char *end = at;
      while (at > span.start && g_ascii_isdigit (at[-1]))
        at--;
      if (at == end)
        return FALSE;
    }
  return TRUE;
}

static gboolean
precedes_dictionary (Span span, const char *at)
{
  while (at < span.end && ddc_pdf_is_space (*at))
    at++;
  return at < span.end && (*at == '<' || *at == '%');
}

/* A viewer is led to a page by a cross-reference, or finds objects and a trailer by scanning. */
static gboolean
has_pdf_syntax (Span span)
{
  for (const char *at = span.start; (at = find (span, at, "obj")) != NULL; at++)
    if (follows_two_numbers (span, at))
      return TRUE;
  for (const char *at = span.start; (at = find (span, at, "trailer")) != NULL; at++)
    if (precedes_dictionary (span, at + strlen ("trailer")))
      return TRUE;
  return find (span, span.start, "startxref") != NULL;
}

static gboolean
has_zip_directory (Span span)
{
  return find (span, span.start, "PK\5\6") != NULL;
}

/* NULL if no viewer would take FILE for its own. */
static Finder
choose_finder (const DdcDocument *file)
{
  static const char *const zipped[] = { "docx", "xlsx", "pptx", "odt", "ods", "odp", "zip", NULL };
  g_autofree char *extension = ddc_file_extension (file->name);

  if (g_strv_contains (zipped, extension))
    return has_zip_directory;
  return g_str_equal (extension, "pdf") || ddc_pdf_recognise (file->content) ? has_pdf_syntax
                                                                             : NULL;
}

/* The bytes of the document that FILE holds as they stand in it; NULL if it holds none. */
static GBytes *
held_bytes (const DdcDocument *file)
{
  if (file->mail_part != NULL)
    return ddc_content_bytes (file->mail_part, NULL);
  return file->cms != NULL && file->cms->content != NULL ? ddc_der_bytes (&file->cms->encapsulated)
                                                         : NULL;
}

static gboolean
finds_outside (Finder finder, GBytes *whole, GBytes *held)
{
  const char *start = (const char *)ddc_bytes_data (whole);
  gsize size = g_bytes_get_size (whole);
  const char *inside =
    held != NULL ? memmem (start, size, ddc_bytes_data (held), g_bytes_get_size (held)) : NULL;

  if (inside == NULL)
    return finder ((Span){ start, start + size });
  return finder ((Span){ start, inside })
         || finder ((Span){ inside + g_bytes_get_size (held), start + size });
}

gboolean
ddc_disguise_check (const DdcDocument *file, DdcReport *report, GError **error)
{
  Finder finder = choose_finder (file);
  if (finder == NULL)
    return TRUE;

  g_autoptr (GBytes) whole = ddc_content_bytes (file->content, error);
  g_autoptr (GBytes) held = held_bytes (file);
  if (whole != NULL && finds_outside (finder, whole, held))
    ddc_report_add_fault (
      report, DDC_STATUS_GENERIC,
      _ ("This is a signature file with an unsigned document hidden in it. A viewer may show that "
         "document instead of the signed one."),
      _ ("Do not rely on what the file shows. Ask the sender for the genuine file."));
  return whole != NULL;
}
