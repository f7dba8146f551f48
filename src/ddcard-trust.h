/* The certification authorities that are trusted from one run to the next. Include <ddcard.h>. */
#pragma once

#include "ddcard-context.h"
#include "ddcard-report.h"

G_BEGIN_DECLS

typedef enum
{
  DDC_AUTHORITY_PINNED, /* known to the program by its SHA-256 */
  DDC_AUTHORITY_SYSTEM, /* added for everyone on this machine */
  DDC_AUTHORITY_USER,   /* added by this user */
  DDC_AUTHORITY_GIVEN,  /* named by the configuration or by ddc_context_trust_file */
} DdcAuthorityOrigin;

/* Read-only; it may grow at its end. */
typedef struct
{
  char *name;
  char *sha256;
  DdcAuthorityOrigin origin;
  DdcAnchorKind kind;              /* DDC_ANCHOR_NONE for an issuing CA, which only links chains */
  DdcCertificateInfo *certificate; /* NULL for a pin whose certificate is not on this machine */
} DdcAuthority;

/* Each of these gives an array of DdcAuthority that owns its elements. SYSTEM_WIDE chooses the
 * machine's store, which takes an administrator, over the user's. */
GPtrArray *ddc_authorities_list (DdcContext *context, GError **error);
/* Adds the certificates in a file. KIND is DDC_ANCHOR_ACCREDITED, DDC_ANCHOR_OTHER or
 * DDC_ANCHOR_TEST; a known test root is marked as test whatever KIND says. */
GPtrArray *ddc_authorities_add (DdcContext *context, const char *path, DdcAnchorKind kind,
                                gboolean system_wide, GError **error);
/* Removes the added certificate whose SHA-256 begins with FINGERPRINT, 8 digits or more. */
GPtrArray *ddc_authorities_remove (DdcContext *context, const char *fingerprint,
                                   gboolean system_wide, GError **error);
/* Downloads the pinned certificates and keeps those that match their pins. FAILURES receives a
 * sentence for each current one that could not be had. */
GPtrArray *ddc_authorities_update (DdcContext *context, gboolean system_wide, GStrv *failures,
                                   GCancellable *cancellable, GError **error);

G_END_DECLS
