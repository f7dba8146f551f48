/* What later revisions mean for a signature (STB 34.101.80, 11.3.3 and 11.3.4; ISO 32000-2,
 * 12.8.2.2). */
#pragma once

#include "pades/history.h"
#include "pades/pades.h"

/* Adds the faults and warnings that follow from the revisions after that of ENTRY. */
void ddc_later_judge (const DdcHistory *history, const DdcEntry *entry, DdcPadesKind kind,
                      DdcSignature *signature);
/* Whether CHANGES leave the document as it was. */
gboolean ddc_later_is_harmless (const DdcChanges *changes);
