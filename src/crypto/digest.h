/* Computing digests. Values are in the order in which CMS, TSP, OCSP and XMLDSig store them. */
#pragma once

#include "base/content.h"
#include "crypto/algorithm.h"
#include "crypto/der.h"

typedef struct DdcHash DdcHash;

DdcHash *ddc_hash_new (const DdcDigest *digest);
void ddc_hash_update (DdcHash *hash, const guint8 *data, gsize size);
void ddc_hash_update_bytes (DdcHash *hash, GBytes *bytes);
gboolean ddc_hash_update_content (DdcHash *hash, const DdcContent *content, GError **error);
/* Afterwards HASH can only be freed. */
GBytes *ddc_hash_finish (DdcHash *hash);
DdcHash *ddc_hash_copy (const DdcHash *hash);
void ddc_hash_free (DdcHash *hash);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcHash, ddc_hash_free)

GBytes *ddc_digest_data (const DdcDigest *digest, const guint8 *data, gsize size);
GBytes *ddc_digest_bytes (const DdcDigest *digest, GBytes *bytes);
/* Reads CONTENT once for each algorithm, in constant memory. Fails only if reading does. */
GBytes *ddc_digest_content (const DdcDigest *digest, DdcContent *content, GError **error);
/* Makes that call give VALUE for DIGEST. */
void ddc_digest_assume (const DdcDigest *digest, DdcContent *content, GBytes *value);

/* The DER AlgorithmIdentifier. */
GBytes *ddc_digest_identifier (const DdcDigest *digest);
/* The row that an AlgorithmIdentifier names, or NULL. */
const DdcDigest *ddc_digest_by_identifier (const DdcDer *identifier);

/* GOST 34.311 takes a substitution table, and a Ukrainian key may carry one other than DKE No. 1.
 * If that is the case for DIGEST and KEY, fills VARIANT, which every call above accepts. */
gboolean ddc_digest_for_key (const DdcDigest *digest, const X509_PUBKEY *key, DdcDigest *variant);
