/* libddcard: signing, electronic document cards and validation. See libddcard(3).
 *
 * Calls block, and may be made from several threads at once. Objects that are shared between
 * threads are set up first and only read afterwards; a header says where more is allowed.
 * A GCancellable may always be NULL. A call that fails sets a GError in DDC_ERROR. */
#pragma once

#include "ddcard-assembly.h"
#include "ddcard-context.h"
#include "ddcard-doctor.h"
#include "ddcard-document.h"
#include "ddcard-key.h"
#include "ddcard-options.h"
#include "ddcard-outcome.h"
#include "ddcard-report.h"
#include "ddcard-settings.h"
#include "ddcard-sign.h"
#include "ddcard-trust.h"
#include "ddcard-types.h"
#include "ddcard-verify.h"
