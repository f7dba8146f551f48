/* The syntax shared by the configuration and the policies: "[group]" lines, "key = value" lines
 * and "#" comments, as any editor saves them. Values are taken literally, with no escapes. */
#pragma once

#include "ddcard-types.h"

typedef struct
{
  char *group; /* its first word in lower case */
  char *key;   /* in lower case, with "-" for "_" */
  char *value; /* without surrounding spaces or quotes */
  guint line;
  gboolean is_guessed; /* the value depends on a code page that the file does not name */
} DdcSetting;

/* The DdcSetting of each key, in order. NAME is the file's, for DDC_ERROR_CONFIG messages. */
GPtrArray *ddc_settings_parse (GBytes *file, const char *name, GError **error);
GPtrArray *ddc_settings_read (const char *path, GError **error);
/* Puts "FILE, line N: " before the message of ERROR, and returns FALSE. */
gboolean ddc_settings_locate_error (GError **error, const char *name, guint line);

char *ddc_settings_normal_group (const char *group);
char *ddc_settings_normal_key (const char *key);
/* The non-empty ";"-separated items. */
GStrv ddc_settings_split (const char *value);
/* true, yes, on or 1 and their opposites, in any letter case. */
gboolean ddc_settings_parse_flag (const char *value, gboolean *flag);
