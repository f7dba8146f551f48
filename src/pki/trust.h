/* Which certificates are anchors, and which other CA certificates are at hand.
 *
 * A certificate that matches the pin of an NCA production root is an anchor wherever it came from.
 * Any other is one only if a store, the configuration or the caller says so. An NCA test CA or a
 * practice root is DDC_ANCHOR_TEST however it was trusted. Usable from several threads. */
#pragma once

#include "base/config.h"
#include "pki/certificate.h"

typedef struct DdcTrust DdcTrust;

/* The pins alone. */
DdcTrust *ddc_trust_new (void);
/* The pins, both stores, and the keys of [trust]: anchors, accredited-anchors, test-anchors and
 * certificates, each a list of files or folders. */
DdcTrust *ddc_trust_load (const DdcConfig *config, GError **error);
DdcTrust *ddc_trust_ref (DdcTrust *trust);
void ddc_trust_unref (DdcTrust *trust);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcTrust, ddc_trust_unref)

/* For this object only. An anchor need not be self-signed. DDC_ANCHOR_NONE makes the certificate
 * available for chains without trusting it. */
void ddc_trust_add (DdcTrust *trust, DdcCertificate *certificate, DdcAnchorKind kind);
/* Every certificate of a file, or of the files in a folder; --trust is DDC_ANCHOR_OTHER. */
gboolean ddc_trust_add_path (DdcTrust *trust, const char *path, DdcAnchorKind kind, GError **error);

/* DDC_ANCHOR_NONE unless CERTIFICATE itself is an anchor. */
DdcAnchorKind ddc_trust_anchor_kind (DdcTrust *trust, const DdcCertificate *certificate);
/* A new array of the anchors and other certificates at hand. With SUBJECT, a ddc_name_key, only
 * those of that name. */
GPtrArray *ddc_trust_certificates (DdcTrust *trust, GBytes *subject);

/* A reference to the one object that TRUST shares for these bytes, so that its key is decoded and
 * its issuer's signature checked once for a whole batch. The number kept is bounded. */
DdcCertificate *ddc_trust_intern (DdcTrust *trust, DdcCertificate *certificate);

/* Chains that have passed ddc_paths_build's checks, under a key of its choosing. */
gboolean ddc_trust_recalls_chain (DdcTrust *trust, const char *key);
void ddc_trust_remember_chain (DdcTrust *trust, const char *key);
