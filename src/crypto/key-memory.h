/* The latest signatures that one key was found to have made. A signature is validated before and
 * after it is completed, and OpenSSL checks each link of a path again; this spares the repeated
 * arithmetic. Entries are compared byte for byte. Usable from several threads. */
#pragma once

#include "crypto/algorithm.h"

typedef struct DdcKeyMemory DdcKeyMemory;

DdcKeyMemory *ddc_key_memory_new (void);
void ddc_key_memory_free (DdcKeyMemory *memory);

/* VALUE is a digest made with DIGEST. */
void ddc_key_memory_add (DdcKeyMemory *memory, const DdcDigest *digest, GBytes *value,
                         GBytes *signature);
gboolean ddc_key_memory_has (DdcKeyMemory *memory, const DdcDigest *digest, GBytes *value,
                             GBytes *signature);
