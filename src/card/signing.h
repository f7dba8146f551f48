/* The inside of a DdcSigning, which the flow in signing.c shares with the formats. */
#pragma once

#include "card/draft.h"
#include "card/format.h"
#include "card/key.h"
#include "card/places.h"
#include "validate/claims.h"

#define DDC_NOT_COUNTERSIGNING (-1)

struct DdcSigning
{
  /* Set before the format prepares. */
  DdcWork work;
  const DdcFileFormat *format;
  DdcKey *key;
  GPtrArray *chain; /* of DdcCertificate, from the signer's towards its root */
  DdcLevel level;
  DdcClaims claims;
  DdcJudge *judge;
  DdcDocument *file; /* as given; NULL for a digest */
  GBytes *digest;    /* or NULL */
  int countersigned; /* an index, or DDC_NOT_COUNTERSIGNING */

  /* Set by the format. All belong to the signing. */
  DdcDocument *document; /* what the signer is shown; NULL for a digest */
  DdcContent *content;   /* what the signature covers */
  GPtrArray *companions; /* of DdcDocument: what else it covers */
  gboolean updates_file; /* the output holds all of FILE, and may take its place */
  DdcReport *earlier;    /* on the signatures that the output takes over, or NULL */
  DdcDraft *draft;       /* for a card */

  /* The flow's own. */
  char *path;
  DdcDestination *destination;
  DdcSigningState state;
  GBytes *bare; /* once the key has signed */
  char *kept_path;
  gboolean is_kept; /* BARE is on disk */
  GError *cause;    /* of the last failure to finish */
};

/* Refuses a file whose earlier signatures are as many as a file may have. */
gboolean ddc_signing_check_room (const DdcSigning *signing, GError **error);

/* The same, and one in which an earlier signature is broken. Warns of those not confirmed. */
gboolean ddc_signing_check_earlier (const DdcSigning *signing, GError **error);

/* The calls of format-cades.c that a card shares. The first tells a CMS file with signers. */
gboolean ddc_file_takes_cosigner (DdcDocument *file);
GBytes *ddc_signing_sign_cades (DdcSigning *signing, DdcSigner *signer, GError **error);
gboolean ddc_signing_owns_cades (DdcSigning *signing, GBytes *bare);
