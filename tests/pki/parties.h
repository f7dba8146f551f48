/* The practice CA's objects as the readers in src/pki see them. */
#pragma once

#include "base/time.h"
#include "pki/path.h"
#include "pki/statement.h"
#include "testca/testca.h"
#include "tests/support/support.h"

/* 2025-06-15T12:00:00Z. */
#define NOON ((DdcTime)1749988800 * DDC_SECOND)

static inline DdcCertificate *
certificate_of (const DdcTestParty *party)
{
  g_assert_nonnull (party);
  DdcCertificate *certificate = ddc_certificate_new (party->der, NULL);
  g_assert_nonnull (certificate);
  return certificate;
}

/* Takes BYTES. */
static inline void
pool_take (DdcEvidence *pool, GBytes *bytes)
{
  g_assert_nonnull (bytes);
  g_assert_true (ddc_evidence_add_bytes (pool, bytes, NULL));
  g_bytes_unref (bytes);
}

static inline void
pool_add (DdcEvidence *pool, const DdcTestParty *party)
{
  pool_take (pool, g_bytes_ref (party->der));
}

static inline void
trust_party (DdcTrust *trust, const DdcTestParty *party, DdcAnchorKind kind)
{
  g_autoptr (DdcCertificate) certificate = certificate_of (party);
  ddc_trust_add (trust, certificate, kind);
}

static inline void
configure (DdcConfig *config, const char *group, const char *key, const char *value)
{
  g_autoptr (GError) error = NULL;
  ddc_config_set (config, group, key, value, &error);
  g_assert_no_error (error);
}
