#include "card/document.h"

#include "base/bytes.h"
#include "base/error.h"
#include "base/i18n.h"
#include "card/format.h"
#include "card/places.h"
#include "card/screen.h"
#include "card/visualize.h"
#include "crypto/digest.h"
#include "crypto/provider.h"
#include "pdf/file.h"

/* A card holds the largest original, its pages once more, and the signatures. */
#define SIGNED_FILE_LIMIT (4 * DDC_CONTENT_LIMIT)

DdcDocument *
ddc_document_new_from_content (const char *name, DdcContent *content)
{
  DdcDocument *document = g_atomic_rc_box_new0 (DdcDocument);
  document->name = ddc_safe_file_name (name, "document");
  document->content = ddc_content_ref (content);
  g_mutex_init (&document->lock);
  ddc_crypto_init ();
  return document;
}

static DdcDocument *
open_path (const char *path, gboolean in_place, GError **error)
{
  struct stat identity;
  if (stat (path, &identity) != 0)
    {
      ddc_fail_reading (error, path);
      return NULL;
    }
  g_autoptr (DdcContent) content = in_place ? ddc_content_new_file (path, SIGNED_FILE_LIMIT, error)
                                            : ddc_content_new_snapshot (path, error);
  if (content == NULL)
    return NULL;

  g_autofree char *name = g_path_get_basename (path);
  DdcDocument *document = ddc_document_new_from_content (name, content);
  document->path = g_strdup (path);
  document->identity = identity;
  return document;
}

DdcDocument *
ddc_document_open (const char *path, GError **error)
{
  return open_path (path, FALSE, error);
}

DdcDocument *
ddc_document_open_in_place (const char *path, GError **error)
{
  return open_path (path, TRUE, error);
}

DdcDocument *
ddc_document_open_fd (int fd, const char *name, GError **error)
{
  g_autofree char *path = g_strdup_printf ("/proc/self/fd/%d", fd);
  g_autoptr (DdcContent) content = ddc_content_new_snapshot (path, error);
  return content != NULL ? ddc_document_new_from_content (name, content) : NULL;
}

DdcDocument *
ddc_document_new (const char *name, GBytes *bytes)
{
  g_autoptr (DdcContent) content = ddc_content_new (bytes);
  return ddc_document_new_from_content (name, content);
}

DdcDocument *
ddc_document_ref (DdcDocument *document)
{
  return g_atomic_rc_box_acquire (document);
}

static void
document_clear (DdcDocument *document)
{
  g_clear_pointer (&document->card, ddc_opened_card_free);
  g_clear_pointer (&document->cms, ddc_cms_free);
  g_clear_pointer (&document->xml_objects, g_ptr_array_unref);
  g_clear_error (&document->fault);
  ddc_content_unref (document->mail_part);
  ddc_content_unref (document->content);
  g_mutex_clear (&document->lock);
  g_free (document->path);
  g_free (document->name);
}

void
ddc_document_unref (DdcDocument *document)
{
  if (document != NULL)
    g_atomic_rc_box_release_full (document, (GDestroyNotify)document_clear);
}

const char *
ddc_document_name (const DdcDocument *document)
{
  return document->name;
}

const char *
ddc_document_path (const DdcDocument *document)
{
  return document->path;
}

guint64
ddc_document_size (const DdcDocument *document)
{
  return ddc_content_size (document->content);
}

char *
ddc_document_label (const DdcDocument *document)
{
  return ddc_text_printable (document->path != NULL ? document->path : document->name);
}

gboolean
ddc_document_blame (const DdcDocument *document, GError **error)
{
  g_autofree char *label = ddc_document_label (document);
  g_prefix_error (error, "%s: ", label);
  return FALSE;
}

char *
ddc_document_sha256 (DdcDocument *document, GError **error)
{
  g_autoptr (GBytes) digest =
    ddc_digest_content (ddc_digest_by_name ("sha256"), document->content, error);
  return digest != NULL ? ddc_bytes_to_hex (digest) : NULL;
}

gboolean
ddc_document_compare (DdcDocument *a, DdcDocument *b, gboolean *same, GError **error)
{
  g_autofree char *first = ddc_document_sha256 (a, error);
  g_autofree char *second = first != NULL ? ddc_document_sha256 (b, error) : NULL;
  *same = second != NULL && g_str_equal (first, second);
  return second != NULL;
}

gboolean
ddc_document_save (DdcDocument *document, const char *path, gboolean replace, GError **error)
{
  g_autoptr (DdcOutput) output =
    ddc_output_new (path, replace ? DDC_WRITE_REPLACE : DDC_WRITE_NEW, error);
  return output != NULL && ddc_content_save (document->content, output, error)
         && ddc_output_commit (output, error);
}

const DdcFileFormat *
ddc_document_format (DdcDocument *document)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&document->lock);
  if (!document->examined)
    document->format = ddc_file_format_recognise (document);
  document->examined = TRUE;
  return document->format;
}

/* People often ask to verify the document when they mean the card or signature beside it. */
static char *
find_signed_neighbour (const DdcDocument *document)
{
  static const char *const suffixes[] = {
    DDC_CARD_SUFFIX, ".cms", ".p7s", ".sig", ".p7m", DDC_XADES_SUFFIX, ".signed.pdf", ".tst"
  };
  for (gsize i = 0; document->path != NULL && i < G_N_ELEMENTS (suffixes); i++)
    {
      g_autofree char *path = g_strconcat (document->path, suffixes[i], NULL);
      if (g_file_test (path, G_FILE_TEST_IS_REGULAR))
        return ddc_text_printable (path);
    }
  return NULL;
}

/* Nobody can tell whether such a file is signed, so the reason is what matters. */
static gboolean
is_unreadable_pdf (DdcContent *content, GError **error)
{
  if (!ddc_pdf_recognise (content))
    return FALSE;
  g_autoptr (GError) fault = NULL;
  g_autoptr (DdcPdf) pdf = ddc_pdf_open (content, &fault);
  if (pdf == NULL)
    ddc_fail (error, DDC_ERROR_INPUT, "%s", fault->message);
  return pdf == NULL;
}

const DdcFileFormat *
ddc_document_require_format (DdcDocument *document, GError **error)
{
  const DdcFileFormat *format = ddc_document_format (document);
  if (format != NULL && document->fault == NULL)
    return format;

  g_autofree char *neighbour = find_signed_neighbour (document);
  if (format != NULL)
    g_propagate_error (error, g_error_copy (document->fault));
  else if (neighbour != NULL)
    ddc_fail (error, DDC_ERROR_INPUT,
              _ ("This file is not a card, a signature or a time stamp. Did you mean %s?"),
              neighbour);
  else if (!is_unreadable_pdf (document->content, error))
    ddc_fail (error, DDC_ERROR_INPUT, "%s",
              _ ("This file is not a card, a signature or a time stamp. If the signature came as a "
                 "file of its own, name that file."));
  ddc_document_blame (document, error);
  return NULL;
}

gboolean
ddc_document_is_signed (DdcDocument *document, DdcKind *kind)
{
  const DdcFileFormat *format = ddc_document_format (document);
  if (format != NULL && kind != NULL)
    *kind = format->kind;
  return format != NULL;
}

gboolean
ddc_document_is_detached (DdcDocument *document)
{
  return ddc_document_format (document) != NULL && document->detached;
}

DdcDocument *
ddc_document_original (DdcContext *context, DdcDocument *document, GCancellable *cancellable,
                       GError **error)
{
  g_auto (DdcWork) work = ddc_work_begin (context, NULL, cancellable);
  g_autoptr (DdcDocument) original = ddc_file_require_original (&work, document, error);
  if (original == NULL
      || !ddc_screen (original->content, original->name, ddc_context_config (context), cancellable,
                      error))
    return NULL;
  return g_steal_pointer (&original);
}

GBytes *
ddc_document_preview (DdcContext *context, DdcDocument *document, GCancellable *cancellable,
                      GError **error)
{
  g_autoptr (DdcVisual) visual = ddc_visualize (document->content, document->name,
                                                ddc_context_config (context), cancellable, error);
  if (visual == NULL)
    return NULL;
  if (visual->pages == NULL)
    {
      ddc_fail (error, DDC_ERROR_UNSUPPORTED, "%s",
                visual->warning != NULL ? visual->warning : _ ("The document has no pages."));
      return NULL;
    }
  g_autoptr (DdcContent) pdf = ddc_visual_to_pdf (visual, error);
  return pdf != NULL ? ddc_content_bytes (pdf, error) : NULL;
}
