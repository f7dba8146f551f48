/* What the flows take from a DdcContext. All results are borrowed. */
#pragma once

#include "base/config.h"
#include "ddcard-context.h"
#include "validate/validate.h"

DdcConfig *ddc_context_config (const DdcContext *context);
/* Both are loaded on first use. */
DdcTrust *ddc_context_trust (DdcContext *context, GError **error);
DdcServices *ddc_context_services (DdcContext *context, GError **error);
/* Each policy is read once. */
const DdcPolicy *ddc_context_policy (DdcContext *context, const char *name, GError **error);
