/* From an algorithm of the table to a PKCS#11 mechanism. Digests are made in software, so only
 * mechanisms that sign a ready digest are used. */
#pragma once

#include "crypto/signer.h"
#include "pkcs11/message.h"
#include "pkcs11/registry.h"

/* Stands beside the names of key families in a module's "mechanisms". */
#define DDC_MECHANISM_PSS_NAME "rsa-pss"

/* The mechanism for keys of FAMILY. A number from the configuration is taken on trust; the usual
 * one must be among the token's OFFERED (guint64), and the error explains what is missing. */
gboolean ddc_mechanism_choose (const DdcModuleSpec *spec, const GArray *offered,
                               const DdcKeyFamily *family, gboolean pss,
                               CK_MECHANISM_TYPE *mechanism, GError **error);

/* The mechanism's parameter for REQUEST, or NULL if it takes none. */
GBytes *ddc_mechanism_parameter (const DdcSignRequest *request);
