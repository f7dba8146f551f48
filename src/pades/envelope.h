/* One signature dictionary and the CMS in it, as a DdcSignature (STB 34.101.80, 11.2.1 and 11.3.2).
 */
#pragma once

#include "pades/history.h"
#include "validate/model.h"

/* Whatever ENTRY holds. The level is B-B if the form is that of PAdES, E-BES or E-EPES for another
 * signature that names its certificate, and otherwise none. */
DdcSignature *ddc_envelope_read (const DdcEntry *entry);
/* The element that CONTENTS starts with if only zeros follow it; else CONTENTS. */
GBytes *ddc_envelope_unpad (GBytes *contents);
