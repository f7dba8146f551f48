/* The configuration file (ddcard.conf(5)). Group and key names ignore letter case. Every key is
 * a row of the table in config.c, and values are checked on loading, so reading cannot fail.
 * A configuration may be read from several threads once nobody sets keys any more. */
#pragma once

#include "ddcard-types.h"

typedef struct DdcConfig DdcConfig;

/* No keys set. */
DdcConfig *ddc_config_new (void);
/* PATH alone; if NULL, $DDCARD_CONFIG alone; without that, the user's file over the system's. */
DdcConfig *ddc_config_load (const char *path, GError **error);
/* Where the user's own file is, or would be. */
char *ddc_config_user_path (void);
DdcConfig *ddc_config_ref (DdcConfig *config);
void ddc_config_unref (DdcConfig *config);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcConfig, ddc_config_unref)

/* Overrides a key in memory, with the same checks as for a file. */
gboolean ddc_config_set (DdcConfig *config, const char *group, const char *key, const char *value,
                         GError **error);

/* NULL if the key is absent or empty. A path comes back absolute: a relative one starts at the
 * folder of the file that names it. */
const char *ddc_config_text (const DdcConfig *config, const char *group, const char *key);
/* The ";"-separated items of a list; never NULL. */
const char *const *ddc_config_list (const DdcConfig *config, const char *group, const char *key);
guint64 ddc_config_number (const DdcConfig *config, const char *group, const char *key,
                           guint64 fallback);
gboolean ddc_config_flag (const DdcConfig *config, const char *group, const char *key,
                          gboolean fallback);
/* The full names of groups such as [module NAME], for KIND "module". */
GStrv ddc_config_groups (const DdcConfig *config, const char *kind);
/* A sentence for each key that was ignored as unknown; never NULL. */
const char *const *ddc_config_warnings (const DdcConfig *config);
