/* A file as it was when it was opened. What is previewed, signed and attached are the same bytes,
 * whatever happens to the file meanwhile. Include <ddcard.h>. */
#pragma once

#include "ddcard-context.h"
#include "ddcard-report.h"

G_BEGIN_DECLS

/* Any file: something to sign, a card, a signature or a time stamp. It never changes. */
typedef struct DdcDocument DdcDocument;

DdcDocument *ddc_document_open (const char *path, GError **error);
/* For verifying and extracting: a large file is read where it is, and must not change meanwhile. */
DdcDocument *ddc_document_open_in_place (const char *path, GError **error);
/* These two have no path, so nothing is ever looked for beside them. FD stays the caller's. */
DdcDocument *ddc_document_open_fd (int fd, const char *name, GError **error);
DdcDocument *ddc_document_new (const char *name, GBytes *bytes);
DdcDocument *ddc_document_ref (DdcDocument *document);
void ddc_document_unref (DdcDocument *document);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcDocument, ddc_document_unref)

/* A file name in UTF-8 that holds no folder. */
const char *ddc_document_name (const DdcDocument *document);
/* As it was given to ddc_document_open, or NULL. */
const char *ddc_document_path (const DdcDocument *document);
guint64 ddc_document_size (const DdcDocument *document);
/* Lower-case hexadecimal. */
char *ddc_document_sha256 (DdcDocument *document, GError **error);
gboolean ddc_document_save (DdcDocument *document, const char *path, gboolean replace,
                            GError **error);

/* Whether the content is something that ddc_verify_file reads, and then its KIND (which may be
 * NULL). FALSE for an ordinary document. */
gboolean ddc_document_is_signed (DdcDocument *document, DdcKind *kind);
/* Whether it is a signature or a time stamp that does not hold what it covers. */
gboolean ddc_document_is_detached (DdcDocument *document);

/* What was signed: the original attached to a card, the content of an attached signature, or the
 * file beside a detached one. Nothing is verified here. An executable is refused. */
DdcDocument *ddc_document_original (DdcContext *context, DdcDocument *document,
                                    GCancellable *cancellable, GError **error);

/* A PDF that shows the document as its card would. If it cannot be shown, the error says why or
 * what to install; it can be signed all the same. To preview a card, preview its original. */
GBytes *ddc_document_preview (DdcContext *context, DdcDocument *document, GCancellable *cancellable,
                              GError **error);

G_END_DECLS
