/* What may be attached to a card or taken out of one: no programs, no scripts, no known viruses. */
#pragma once

#include "base/config.h"
#include "base/content.h"

/* Refuses, with DDC_ERROR_INPUT, a file that is a program or a script by its content or by the
 * extension of NAME. Reads only a little of the file. */
gboolean ddc_screen_executable (DdcContent *content, const char *name, GError **error);

/* The same, and then has clamd scan the file if [antivirus] clamd is set in CONFIG, which may be
 * NULL. A finding is DDC_ERROR_INPUT; a scanner that gives no verdict is DDC_ERROR_SERVICE.
 * Call it on an original before signing. */
gboolean ddc_screen (DdcContent *content, const char *name, const DdcConfig *config,
                     GCancellable *cancellable, GError **error);

/* Whether the configured clamd answers. TRUE if none is configured. */
gboolean ddc_screen_check_scanner (const DdcConfig *config, GError **error);

/* NAME as one harmless path component: UTF-8 in NFC, at most 255 bytes with its extension kept,
 * without folders, control or direction characters, or a leading dot. Bytes that are not UTF-8 are
 * read as KZ-1048, which covers Windows-1251's Russian. FALLBACK is used if nothing is left. */
char *ddc_safe_file_name (const char *name, const char *fallback);

/* The extension by which a desktop would open NAME, in lower case and without its dot; or "". */
char *ddc_file_extension (const char *name);
