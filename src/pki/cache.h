/* Downloaded CRLs and CA certificates, in memory and in [services] cache. For src/pki alone.
 *
 * Files are replaced atomically, so processes can share the folder. Nothing is trusted for being
 * there, and a folder that cannot be used only costs downloads. Usable from several threads. */
#pragma once

#include "base/config.h"
#include "pki/evidence.h"

typedef struct DdcCache DdcCache;

DdcCache *ddc_cache_new (const DdcConfig *config);
void ddc_cache_free (DdcCache *cache);

/* Adds what was kept under ADDRESS for certificates of CERTIFICATE's issuer to INTO, unless it is a
 * list past its nextUpdate at NOW, and tells whether it did. */
gboolean ddc_cache_recall (DdcCache *cache, const char *address, const DdcCertificate *certificate,
                           DdcTime now, DdcEvidence *into);
/* CONTENTS is FILE as read, and must not change afterwards. */
void ddc_cache_keep (DdcCache *cache, const char *address, const DdcCertificate *certificate,
                     GBytes *file, DdcEvidence *contents);
