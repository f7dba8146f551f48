/* What every format needs to raise a signature's level: new time stamps, validation data, and the
 * checks before and after (STB 34.101.80, 8.1.3 to 8.1.5). */
#pragma once

#include "ddcard-options.h"
#include "validate/validate.h"

/* Everything is borrowed, and all but VALIDATION may be zero. */
typedef struct
{
  DdcValidation validation; /* with services, unless the signature needs nothing */
  const char *const *tsas;  /* stamp with each of these, in place of the configured service */
  const DdcDigest *digest;  /* for new imprints; by default the one that fits the signer's key */
  gboolean restamp;         /* for a card: replace a stamp too old to get a status proof */
  DdcProgressFunc progress;
  gpointer progress_data;
  /* Receives what an E-C or E-X signature refers to without holding it. The caller must keep that
   * and supply it as evidence to verify or extend the signature. */
  DdcEvidence *referenced;
  GPtrArray *warnings; /* receives sentences, to be freed with g_free */
} DdcExtension;

void ddc_extension_step (const DdcExtension *extension, DdcStep step);
void ddc_extension_warn (const DdcExtension *extension, const char *warning);
/* The digest for new imprints. SIGNER may be NULL, here and below. */
const DdcDigest *ddc_extension_digest (const DdcExtension *extension, DdcCertificate *signer);
/* A DdcTimestamp over MESSAGE from each TSA, with a chain to an anchor. */
GPtrArray *ddc_extension_stamp (const DdcExtension *extension, DdcContent *message,
                                DdcCertificate *signer, GError **error);
/* One token over a file, validated under the policy with the TSA's present status. */
DdcTimestamp *ddc_extension_stamp_file (const DdcExtension *extension, DdcContent *file,
                                        GError **error);

/* Before extending: the signature and each of its stamps must be intact, and it must not be FAILED.
 */
gboolean ddc_extension_check_before (const DdcExtension *extension, const DdcSignature *signature,
                                     GError **error);
/* After extending to LEVEL: the stamps must still be intact and the signature must pass, offline
 * if LEVEL carries its validation data. Below that, a status that cannot be had is a warning. */
gboolean ddc_extension_check_after (const DdcExtension *extension, const DdcSignature *signature,
                                    DdcLevel level, GError **error);

/* A certificate and the proof of its status, which is NULL for an anchor or a responder. */
typedef struct
{
  DdcCertificate *certificate;
  DdcStatement *statement;
} DdcLink;

typedef struct
{
  /* Of DdcLink, each certificate once: the signer, its issuers up to the anchor, and then the
   * chains of time-stamp services, countersigners and signers of proofs. */
  GPtrArray *links;
  DdcEvidence *all;     /* every certificate, CRL and OCSP answer needed */
  DdcEvidence *missing; /* those that the signature does not carry yet */
} DdcValidationData;

/* Everything that SIGNATURE needs to pass offline. What it carries, or the evidence holds, is used
 * if it is fresh enough; the rest is fetched. Call it again after adding an archive stamp, and add
 * what is missing for that stamp's TSA too. */
DdcValidationData *ddc_gather (const DdcExtension *extension, const DdcSignature *signature,
                               GError **error);
/* The same for a card: the chains, and for the signer alone a proof that fits the card's rule.
 * DDC_ERROR_INDETERMINATE with TOO_OLD set tells that the stamp can no longer get one. */
DdcValidationData *ddc_gather_for_card (const DdcExtension *extension,
                                        const DdcSignature *signature, gboolean *too_old,
                                        GError **error);
void ddc_validation_data_free (DdcValidationData *data);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcValidationData, ddc_validation_data_free)
