/* A practice CA's ddcard.conf, and the copy of it that reaches running services. */
#pragma once

#include "testca/faults.h"
#include "testca/folder.h"

/* Adds to ddcard.conf those of GROUPS, which empty lines separate, that it lacks. */
gboolean ddc_test_config_append (const DdcTestFolder *folder, const char *groups, GError **error);

typedef struct DdcTestRunConfig DdcTestRunConfig;

/* Writes a file in FOLDER that maps DDC_TEST_ADDRESS to ADDRESS. Freeing it removes the file. */
DdcTestRunConfig *ddc_test_run_config_new (const DdcTestFolder *folder, const char *address,
                                           const DdcTestFaults *faults, GError **error);
const char *ddc_test_run_config_path (const DdcTestRunConfig *config);
void ddc_test_run_config_free (DdcTestRunConfig *config);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcTestRunConfig, ddc_test_run_config_free)
