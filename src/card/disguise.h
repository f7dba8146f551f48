/* Signature files that are also documents. Anyone can add unsigned bytes to a CMS, a time stamp or
 * an XML signature, and a viewer that goes by the file's name shows those instead. */
#pragma once

#include "card/document.h"

/* Adds a fault to REPORT if a viewer would find a document outside the signed content of FILE,
 * which is of a format other than PDF. Fails only if FILE cannot be read. */
gboolean ddc_disguise_check (const DdcDocument *file, DdcReport *report, GError **error);
