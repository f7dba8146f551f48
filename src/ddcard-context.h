/* The configuration, the trusted certificates, the services and the caches that all work shares.
 * Include <ddcard.h>. */
#pragma once

#include "ddcard-types.h"

G_BEGIN_DECLS

/* Such as "1.2.0". */
const char *ddc_version (void);

typedef struct DdcContext DdcContext;

/* Reads CONFIG_PATH; if NULL, $DDCARD_CONFIG; without that, the user's file over the system's.
 * Everything else is loaded when first needed. After changing settings or trust, make a new one. */
DdcContext *ddc_context_new (const char *config_path, GError **error);
DdcContext *ddc_context_ref (DdcContext *context);
void ddc_context_unref (DdcContext *context);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcContext, ddc_context_unref)

/* These two change this context alone, and must come before any work with it. */
gboolean ddc_context_override (DdcContext *context, const char *group, const char *key,
                               const char *value, GError **error);
gboolean ddc_context_trust_file (DdcContext *context, const char *path, GError **error);

/* The value in force of a key of ddcard.conf(5); NULL or FALLBACK if it is not set. */
const char *ddc_context_text (const DdcContext *context, const char *group, const char *key);
guint64 ddc_context_number (const DdcContext *context, const char *group, const char *key,
                            guint64 fallback);
gboolean ddc_context_flag (const DdcContext *context, const char *group, const char *key,
                           gboolean fallback);
/* A sentence for each line of the configuration that was ignored; never NULL. */
const char *const *ddc_context_warnings (const DdcContext *context);

G_END_DECLS
