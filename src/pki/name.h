/* X.500 names, read in place. NAME is always a whole Name element. */
#pragma once

#include "crypto/der.h"

#define DDC_OID_COMMON_NAME "2.5.4.3"

/* Bytes that are equal for names that match by RFC 5280, 7.1: string types, the case of ASCII
 * letters and runs of spaces make no difference. */
GBytes *ddc_name_key (const DdcDer *name);
/* The same for NAME followed by one more relative name, whatever its tag. */
GBytes *ddc_name_key_extended (const DdcDer *name, const DdcDer *relative);
gboolean ddc_name_equal (const DdcDer *a, const DdcDer *b);

/* RFC 4514, in UTF-8. */
char *ddc_name_to_text (const DdcDer *name);
/* The values of every attribute of type OID, in stored order; never NULL. */
GStrv ddc_name_values (const DdcDer *name, const char *oid);
/* The common name, or else the whole name, printable, for a message. */
char *ddc_name_label (const DdcDer *name);
