/* Which modules there are and how to run each. Nothing is loaded here. */
#pragma once

#include "base/config.h"

typedef struct
{
  char *name;
  char *path;
  GStrv environment;      /* NAME=VALUE, for the helper */
  GHashTable *mechanisms; /* an algorithm's name -> the guint64 that replaces its usual mechanism */
  guint timeout;          /* seconds for one request */
  GError *problem;        /* why it cannot be run, or NULL */
} DdcModuleSpec;

/* The DdcModuleSpec of each configured module, then of each in p11-kit's registry, every file
 * once. With ONLY_PATH, just that file, under the name and settings it has there, if any. */
GPtrArray *ddc_module_specs (const DdcConfig *config, const char *only_path);

DdcModuleSpec *ddc_module_spec_ref (DdcModuleSpec *spec);
void ddc_module_spec_unref (DdcModuleSpec *spec);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcModuleSpec, ddc_module_spec_unref)
