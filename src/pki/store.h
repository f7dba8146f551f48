/* The trust stores on disk, behind "ddcard trust". One file per certificate, written atomically,
 * so several processes may read and change a store at once. */
#pragma once

#include "base/config.h"
#include "pki/certificate.h"

typedef enum
{
  DDC_STORE_USER,   /* [trust] store, or ddcard/trust in the user's data folder */
  DDC_STORE_SYSTEM, /* [trust] system-store, or ddcard/trust in the system's configuration */
} DdcStoreScope;

typedef struct
{
  DdcCertificate *certificate;
  DdcAnchorKind kind; /* DDC_ANCHOR_NONE for an issuing CA, which is kept but not trusted */
  DdcStoreScope scope;
  char *path;
} DdcStoreEntry;

char *ddc_store_path (const DdcConfig *config, DdcStoreScope scope);
/* The DdcStoreEntry of both stores. A store that does not exist is empty. */
GPtrArray *ddc_store_list (const DdcConfig *config, GError **error);

/* Keeps a CA certificate. A root becomes an anchor of KIND, except that pins have the last word: an
 * NCA production root is accredited and an NCA test root is test. An issuing CA is kept for
 * building chains only. A practice CA and a certificate that is no CA's are DDC_ERROR_INPUT.
 * STORED_AS, unless NULL, receives the outcome. Adding again changes the kind. */
gboolean ddc_store_add (const DdcConfig *config, DdcStoreScope scope, DdcCertificate *certificate,
                        DdcAnchorKind kind, DdcAnchorKind *stored_as, GError **error);
/* Removes and returns the one certificate that SELECTOR designates: a pin's name, or 8 or more
 * leading digits of its SHA-256. None, or several, is DDC_ERROR_INPUT. */
DdcCertificate *ddc_store_remove (const DdcConfig *config, DdcStoreScope scope,
                                  const char *selector, GError **error);
