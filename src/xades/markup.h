/* Writing the markup of signatures. Names of elements and prefixes are written as they are given;
 * all else is escaped. */
#pragma once

#include "validate/gather.h"
#include "xades/tree.h"

/* Each element that is inserted into a file declares the prefixes that it uses. */
#define DDC_XMLNS_DS " xmlns:ds=\"" DDC_NS_DSIG "\""
#define DDC_XMLNS_XADES " xmlns:xades=\"" DDC_NS_XADES "\""
#define DDC_XMLNS_141 " xmlns:xades141=\"" DDC_NS_XADES_141 "\""

/* The arguments are escaped, the format is not. */
void ddc_markup_add (GString *out, const char *format, ...) G_GNUC_PRINTF (2, 3);
/* These write nothing for a TEXT of NULL, and an empty element for BYTES of NULL. */
void ddc_markup_text (GString *out, const char *name, const char *text);
void ddc_markup_bytes (GString *out, const char *name, GBytes *bytes);
void ddc_markup_base64 (GString *out, GBytes *bytes);
/* ds:DigestMethod and ds:DigestValue: with a ready VALUE, or inside NAME and taken of OBJECT. */
void ddc_markup_digest (GString *out, const DdcDigest *digest, GBytes *value);
void ddc_markup_digest_of (GString *out, const char *name, const DdcDigest *digest, GBytes *object);
/* The ds:CanonicalizationMethod of all that we write. */
void ddc_markup_canonicalization (GString *out);
/* A xades:Cert of the V2 kind. */
void ddc_markup_cert (GString *out, const DdcDigest *digest, GBytes *certificate);
/* An EncapsulatedTimeStamp for each DdcTimestamp in TOKENS. */
void ddc_markup_tokens (GString *out, const GPtrArray *tokens);

/* Whether XML 1.0 can hold TEXT. */
gboolean ddc_markup_can_hold (const char *text);
