/* Editing a configuration file (ddcard.conf(5)) while keeping its comments. Include <ddcard.h>. */
#pragma once

#include "ddcard-types.h"

G_BEGIN_DECLS

typedef struct DdcSettings DdcSettings;

/* The file at PATH; if NULL, $DDCARD_CONFIG; without that, the user's. It need not exist yet. */
DdcSettings *ddc_settings_open (const char *path, GError **error);
void ddc_settings_free (DdcSettings *settings);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcSettings, ddc_settings_free)

/* The value as written in this file, or NULL. */
char *ddc_settings_get (const DdcSettings *settings, const char *group, const char *key);
/* The full names of groups such as [module NAME], for KIND "module". */
GStrv ddc_settings_groups (const DdcSettings *settings, const char *kind);
/* Refuses an unknown key or a bad value. NULL or "" removes the key, and its group once empty. */
gboolean ddc_settings_set (DdcSettings *settings, const char *group, const char *key,
                           const char *value, GError **error);
/* Readable by the owner alone, since a proxy's password may be in it. */
gboolean ddc_settings_save (const DdcSettings *settings, GError **error);

G_END_DECLS
