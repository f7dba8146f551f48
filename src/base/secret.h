/* Reading a DdcSecret. Only code that hands it to a token or a key file has reason to. */
#pragma once

#include "ddcard-types.h"

/* NUL-terminated; valid until the secret is freed. */
const char *ddc_secret_text (const DdcSecret *secret);
gsize ddc_secret_size (const DdcSecret *secret);
DdcSecret *ddc_secret_copy (const DdcSecret *secret);
