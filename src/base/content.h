/* Bytes that may be too many for memory: a document, or what a signature or a stamp covers.
 * A content never changes, may be shared between threads, and remembers its digests. */
#pragma once

#include "base/file.h"

/* The largest original, also after decompression. */
#define DDC_CONTENT_LIMIT ((guint64)2 << 30)

typedef struct DdcContent DdcContent;

DdcContent *ddc_content_new (GBytes *bytes);
/* A snapshot of a file: what is shown, signed and attached stays the same if the file changes. */
DdcContent *ddc_content_new_snapshot (const char *path, GError **error);
/* A file that is only to be verified: a large one is read in place, and may be up to LIMIT. */
DdcContent *ddc_content_new_file (const char *path, guint64 limit, GError **error);
/* Reads from FD, which it takes over. Nobody may write to that file afterwards. */
DdcContent *ddc_content_new_take_fd (int fd, guint64 size);
/* Part of WHOLE; the range must lie inside it. */
DdcContent *ddc_content_new_range (DdcContent *whole, guint64 offset, guint64 size);
/* The contents in PARTS, one after another. */
DdcContent *ddc_content_new_joined (const GPtrArray *parts);
/* One that cannot be read, to be told its digest. */
DdcContent *ddc_content_new_absent (void);
DdcContent *ddc_content_ref (DdcContent *content);
void ddc_content_unref (DdcContent *content);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcContent, ddc_content_unref)

guint64 ddc_content_size (const DdcContent *content);
/* The descriptor, if the content is one whole file; otherwise -1. */
int ddc_content_fd (const DdcContent *content);
/* SIZE bytes at OFFSET, fewer at the end. */
GBytes *ddc_content_read (const DdcContent *content, guint64 offset, gsize size, GError **error);
/* Everything; a file is mapped, not copied. */
GBytes *ddc_content_bytes (const DdcContent *content, GError **error);
/* The same, or NULL unless it can be mapped. */
GBytes *ddc_content_map (const DdcContent *content);
gboolean ddc_content_save (const DdcContent *content, DdcOutput *output, GError **error);

/* The store behind ddc_digest_content. Recalling gives a new reference, or NULL. */
GBytes *ddc_content_recall_digest (DdcContent *content, const char *algorithm);
void ddc_content_remember_digest (DdcContent *content, const char *algorithm, GBytes *digest);
