/* Reading whole files, and writing so that a crash or a full disk never leaves part of one. */
#pragma once

#include "ddcard-types.h"

typedef enum
{
  DDC_WRITE_NEW = 0,          /* fail with DDC_ERROR_EXISTS rather than replace a file */
  DDC_WRITE_REPLACE = 1 << 0, /* replace what is there */
  DDC_WRITE_PRIVATE = 1 << 1, /* readable by the owner alone */
} DdcWriteFlags;

/* A file of at most LIMIT bytes; a larger one is DDC_ERROR_INPUT. */
GBytes *ddc_file_read (const char *path, guint64 limit, GError **error);
gboolean ddc_file_write (const char *path, GBytes *bytes, DdcWriteFlags flags, GError **error);

/* A file under construction. It appears under its name, synced, only on commit; freeing it
 * without that leaves nothing behind. Open it early: that tells whether the place is writable. */
typedef struct DdcOutput DdcOutput;

DdcOutput *ddc_output_new (const char *path, DdcWriteFlags flags, GError **error);
/* Open for reading and writing; owned by OUTPUT. */
int ddc_output_fd (const DdcOutput *output);
const char *ddc_output_path (const DdcOutput *output);
gboolean ddc_output_write (DdcOutput *output, const guint8 *data, gsize size, GError **error);
gboolean ddc_output_commit (DdcOutput *output, GError **error);
void ddc_output_free (DdcOutput *output);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcOutput, ddc_output_free)

/* These set an error about PATH, the first two from errno, and return FALSE. */
gboolean ddc_fail_reading (GError **error, const char *path);
gboolean ddc_fail_writing (GError **error, const char *path);
gboolean ddc_fail_too_large (GError **error, const char *path, guint64 limit);

/* "ddc_autofd int fd" is closed at the end of its scope, unless negative. */
#define ddc_autofd __attribute__ ((cleanup (ddc_fd_close)))
void ddc_fd_close (const int *fd);
/* Reads SIZE bytes, fewer only at the end of the file; -1 and errno on failure. */
gssize ddc_fd_read (int fd, guint8 *data, gsize size);
/* Writes all of DATA; on failure errno says why. */
gboolean ddc_fd_write_all (int fd, const guint8 *data, gsize size);
/* A descriptor of a nameless temporary file, or -1. */
int ddc_file_open_scratch (GError **error);

/* A private temporary folder, removed with all it holds when freed. */
typedef struct DdcScratchDir DdcScratchDir;

DdcScratchDir *ddc_scratch_dir_new (GError **error);
const char *ddc_scratch_dir_path (const DdcScratchDir *dir);
void ddc_scratch_dir_free (DdcScratchDir *dir);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcScratchDir, ddc_scratch_dir_free)
