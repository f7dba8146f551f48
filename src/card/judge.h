/* The trust, policy, evidence and services with which one piece of work validates and extends. */
#pragma once

#include "card/document.h"
#include "validate/gather.h"

#define DDC_CARD_POLICY "kz-card"

typedef struct
{
  const DdcWork *work;
  DdcEvidence *evidence;  /* the options', and what the flow adds */
  DdcExtension extension; /* for the formats; its validation may use the network */
} DdcJudge;

/* POLICY applies unless the options name one. Without ONLINE there are no services. */
DdcJudge *ddc_judge_new (const DdcWork *work, const char *policy, gboolean online, GError **error);
/* For making cards and card signatures: online, and refusing a policy without the card's rules. */
DdcJudge *ddc_judge_new_for_card (const DdcWork *work, GError **error);
/* The policy that the SIGNATURES (of DdcSignature) of FILE call for, and the evidence beside it. */
DdcJudge *ddc_judge_new_for_signatures (const DdcWork *work, const DdcDocument *file,
                                        const GPtrArray *signatures, gboolean online,
                                        GError **error);
void ddc_judge_free (DdcJudge *judge);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (DdcJudge, ddc_judge_free)

/* The same terms with no network, at the present by the best clock that the judge knows. */
DdcValidation ddc_judge_offline (const DdcJudge *judge);
/* An empty report on FILE, with ORIGINAL as its document unless that is NULL. */
DdcReport *ddc_judge_report (const DdcValidation *validation, const DdcDocument *file, DdcKind kind,
                             const DdcDocument *original);
/* The same with each of SIGNATURES validated. */
DdcReport *ddc_judge_signatures (const DdcValidation *validation, const DdcDocument *file,
                                 DdcKind kind, const DdcDocument *original,
                                 const GPtrArray *signatures);

/* Saves what an E-C or E-X signature refers to in PATH.evidence/, where verifying finds it, and
 * warns of a wrong clock. Call it after the services have answered and before committing PATH. */
gboolean ddc_judge_conclude (const DdcJudge *judge, const char *path, GError **error);
